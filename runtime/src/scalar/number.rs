//! Decimal arithmetic that is exact, or gives nothing.

use std::cmp::Ordering;
use std::fmt;

/// `digits` with `scale` of them after the point. `1.0` equals `1`, but keeps its precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    digits: i128,
    scale: i32,
}

#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Down,
    Up,
    TowardZero,
    /// A half goes away from zero.
    Nearest,
}

/// No exponent is larger, so that a number's text stays short.
const MOST_SCALE: i32 = 1000;

/// A quotient stops at this size, which leaves room to multiply it.
const QUOTIENT: u128 = 10_u128.pow(18);

impl From<i64> for Number {
    fn from(whole: i64) -> Self {
        Self { digits: whole.into(), scale: 0 }
    }
}

impl Number {
    fn new(digits: i128, scale: i32) -> Option<Self> {
        (scale.abs() <= MOST_SCALE && digits != i128::MIN).then_some(Self { digits, scale })
    }

    /// It takes an exponent, and at most 38 digits.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut digits = (whole.len() + fraction.len() > 0).then_some(0_i128)?;
        for c in whole.chars().chain(fraction.chars()) {
            digits = digits.checked_mul(10)?.checked_add(c.to_digit(10)?.into())?;
        }
        let scale = i32::try_from(fraction.len()).ok()? - i32::from(exponent.parse::<i16>().ok()?);
        Self::new(if number.starts_with('-') { -digits } else { digits }, scale)
    }

    /// The digits of a float that can be trusted.
    pub fn from_f64(float: f64) -> Option<Self> {
        Self::parse(&format!("{float:.14e}")).map(Self::trimmed)
    }

    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits, -self.scale).parse().unwrap_or(f64::NAN)
    }

    pub fn to_integer(self, rounding: Rounding) -> Option<i64> {
        self.rounded(0, rounding)?.digits.try_into().ok()
    }

    /// The number of digits after the point.
    pub fn places(self) -> i32 {
        self.scale.max(0)
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// Without zeros at the end of its fraction.
    pub fn trimmed(mut self) -> Self {
        while self.scale > 0 && self.digits % 10 == 0 {
            self = Self { digits: self.digits / 10, scale: self.scale - 1 };
        }
        self
    }

    fn digits_at(self, scale: i32) -> Option<i128> {
        match self.digits {
            0 => Some(0),
            digits => digits.checked_mul(10_i128.checked_pow((scale - self.scale).try_into().ok()?)?),
        }
    }

    pub fn rounded(self, scale: i32, rounding: Rounding) -> Option<Self> {
        if scale >= self.scale {
            return Self::new(self.digits_at(scale)?, scale);
        }
        let unit = 10_i128.checked_pow(self.scale.abs_diff(scale));
        let (kept, rest) = unit.map_or((0, self.digits), |unit| (self.digits / unit, self.digits % unit));
        let moves = match rounding {
            Rounding::Down => rest < 0,
            Rounding::Up => rest > 0,
            Rounding::TowardZero => false,
            Rounding::Nearest => unit.is_some_and(|unit| rest.abs() >= unit / 2),
        };
        Self::new(kept + i128::from(moves) * rest.signum(), scale)
    }

    /// The least or the greatest number that it may have been rounded from.
    pub fn boundary(self, side: Ordering) -> Option<Self> {
        self.plus(Self::new(5 * side as i128, self.scale + 1)?)
    }

    pub fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    pub fn abs(self) -> Self {
        Self { digits: self.digits.abs(), ..self }
    }

    /// The digits of two numbers at one scale.
    fn aligned(self, other: Self) -> Option<(i128, i128, i32)> {
        let scale = self.scale.max(other.scale);
        Some((self.digits_at(scale)?, other.digits_at(scale)?, scale))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let (this, that, scale) = self.aligned(other)?;
        Self::new(this.checked_add(that)?, scale)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        Self::new(self.digits.checked_mul(other.digits)?, self.scale + other.scale)
    }

    /// The whole quotient, and what remains.
    pub fn divided_whole(self, other: Self) -> Option<(Self, Self)> {
        let (this, that, scale) = self.aligned(other)?;
        Self::new(this.checked_div(that)?, 0).zip(Self::new(this.checked_rem(that)?, scale))
    }

    /// A quotient that does not end is rounded to 18 digits.
    pub fn divided(self, other: Self) -> Option<Self> {
        let (mut digits, mut rest) = (self.digits.checked_div(other.digits)?, self.digits % other.digits);
        let mut scale = self.scale - other.scale;
        while rest != 0 && digits.unsigned_abs() < QUOTIENT {
            rest = rest.checked_mul(10)?;
            (digits, rest, scale) = (digits * 10 + rest / other.digits, rest % other.digits, scale + 1);
        }
        Self::new(digits, scale)?.rounded(scale - i32::from(rest != 0), Rounding::Nearest)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(*other) {
            Some((this, that, _)) => this.cmp(&that),
            // The one that would need too many digits is the further from zero.
            None if self.scale < other.scale => self.digits.cmp(&0),
            None => 0.cmp(&other.digits),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, places) = (if self.digits < 0 { "-" } else { "" }, self.places() as usize);
        let digits = format!("{:01$}", self.digits.abs(), places + 1);
        match digits.split_at(digits.len() - places) {
            ("0", "") => f.write_str("0"),
            (whole, "") => write!(f, "{sign}{whole}{}", "0".repeat(self.scale.unsigned_abs() as usize)),
            (whole, fraction) => write!(f, "{sign}{whole}.{fraction}"),
        }
    }
}
