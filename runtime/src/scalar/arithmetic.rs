//! Operators and functions on numbers, quantities and times.

use std::cmp::Ordering;

use super::number::{Number, Rounding};
use super::{Outcome, Quantity, Scalar, Undecided};

/// A boundary has this many places unless it is asked for others, and never more than the second.
const PLACES: (i32, i64) = (8, 28);

fn fitting<T>(result: Option<T>) -> Outcome<T> {
    result.ok_or(Undecided::Digits)
}

impl Scalar {
    fn amount(&self) -> Outcome<Number> {
        if let Self::Quantity(quantity) = self {
            Ok(quantity.amount)
        } else {
            self.number().ok_or(Undecided::Type)
        }
    }

    fn is_whole(&self) -> bool {
        self.integer().is_ok()
    }

    /// A value like this one with another amount.
    fn with_amount(&self, amount: Option<Number>, is_whole: bool) -> Outcome<Self> {
        let amount = fitting(amount)?;
        Ok(match self {
            Self::Quantity(quantity) => Self::Quantity(Quantity { amount, unit: quantity.unit.clone() }),
            _ if is_whole => Self::Integer(fitting(amount.to_integer(Rounding::TowardZero))?),
            _ => Self::Decimal(amount),
        })
    }

    pub fn negated(&self) -> Outcome<Self> {
        self.with_amount(Some(self.amount()?.negated()), self.is_whole())
    }

    pub fn abs(&self) -> Outcome<Self> {
        self.with_amount(Some(self.amount()?.abs()), self.is_whole())
    }

    pub fn plus(self, other: Self) -> Outcome<Option<Self>> {
        match self.typed_alike(other) {
            (Self::Temporal(time), Self::Quantity(length)) => Ok(Some(Self::Temporal(length.after(time)?))),
            (Self::Quantity(this), Self::Quantity(that)) => {
                let Some([this, that]) = this.in_one_unit(&that, false)? else { return Ok(None) };
                Ok(Some(Self::Quantity(Quantity { amount: fitting(this.amount.plus(that.amount))?, ..this })))
            }
            (this, that) if let Some((left, right)) = this.number().zip(that.number()) => {
                this.with_amount(left.plus(right), this.is_whole() && that.is_whole()).map(Some)
            }
            (this, that) => Ok(Some(Self::string([this.text()?, that.text()?].concat()))),
        }
    }

    /// The value that a product or a quotient is like, which for two quantities has a new unit.
    fn carrier(&self, sign: char, other: &Self) -> Self {
        match (self, other) {
            (Self::Untyped(_) | Self::Integer(_) | Self::Decimal(_), Self::Quantity(_)) if sign == '.' => {
                other.clone()
            }
            (_, Self::Quantity(that)) if let Some(this) = self.quantity() => {
                let unit = format!("({}){sign}({})", this.definite().unit, that.definite().unit);
                Self::Quantity(Quantity { unit, ..this })
            }
            _ => self.clone(),
        }
    }

    pub fn times(&self, other: &Self) -> Outcome<Self> {
        let product = self.amount()?.times(other.amount()?);
        self.carrier('.', other).with_amount(product, self.is_whole() && other.is_whole())
    }

    /// Nothing is divided by zero.
    pub fn divided(&self, other: &Self) -> Outcome<Option<Self>> {
        let (this, that) = (self.amount()?, other.amount()?);
        (!that.is_zero()).then(|| self.carrier('/', other).with_amount(this.divided(that), false)).transpose()
    }

    /// The whole quotient, and what remains.
    pub fn divided_whole(&self, other: &Self) -> Outcome<Option<(Self, Self)>> {
        let (this, that) = self.number().zip(other.number()).ok_or(Undecided::Type)?;
        if that.is_zero() {
            return Ok(None);
        }
        let ((quotient, rest), are_whole) =
            (fitting(this.divided_whole(that))?, self.is_whole() && other.is_whole());
        Ok(Some((self.with_amount(Some(quotient), true)?, self.with_amount(Some(rest), are_whole)?)))
    }

    /// The whole number below it, above it, or for `Equal` nearer to zero.
    pub fn whole(&self, side: Ordering) -> Outcome<Self> {
        self.with_amount(self.amount()?.rounded(0, toward(side)), true)
    }

    pub fn rounded(&self, places: i64) -> Outcome<Self> {
        let places = u8::try_from(places).map_err(|_| Undecided::Digits)?;
        let amount = self.amount()?;
        self.with_amount(amount.rounded(amount.places().min(places.into()), Rounding::Nearest), false)
    }

    /// The result of a function on floats, unless that is no real number.
    pub fn inexact(&self, other: &Self, function: fn(f64, f64) -> f64) -> Outcome<Option<Self>> {
        let (this, that) = self.number().zip(other.number()).ok_or(Undecided::Type)?;
        Ok(Number::from_f64(function(this.to_f64(), that.to_f64())).map(Self::Decimal))
    }

    pub fn power(&self, exponent: &Self) -> Outcome<Option<Self>> {
        match (self.integer(), exponent.integer().map(u32::try_from)) {
            (Ok(base), Ok(Ok(exponent))) => Ok(Some(Self::Integer(fitting(base.checked_pow(exponent))?))),
            _ => self.inexact(exponent, f64::powf),
        }
    }

    /// The least or the greatest value that it may stand for, to some precision.
    pub fn boundary(&self, side: Ordering, precision: Option<i64>) -> Outcome<Option<Self>> {
        if let Self::Temporal(time) = self {
            return Ok(time.boundary(side, precision).map(Self::Temporal));
        }
        let exact = fitting(self.amount()?.boundary(side))?;
        let places = match precision {
            None => exact.places().max(PLACES.0),
            Some(places) if (0..=PLACES.1).contains(&places) => places as i32,
            Some(_) => return Ok(None),
        };
        self.with_amount(exact.rounded(places, toward(side)), false).map(Some)
    }

    pub fn precision(&self) -> Outcome<i64> {
        if let Self::Temporal(time) = self {
            Ok(time.precision())
        } else {
            Ok(self.amount()?.places().into())
        }
    }

    /// Whether two quantities are known to be of one kind.
    pub fn is_comparable(&self, other: &Self) -> Outcome<bool> {
        let (this, that) = self.quantity().zip(other.quantity()).ok_or(Undecided::Type)?;
        Ok(matches!(this.commensurate(&that), Ok(Some(_))))
    }
}

fn toward(side: Ordering) -> Rounding {
    match side {
        Ordering::Less => Rounding::Down,
        Ordering::Equal => Rounding::TowardZero,
        Ordering::Greater => Rounding::Up,
    }
}
