//! Equality, equivalence and order.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::number::{Number, Rounding};
use super::{Outcome, Scalar, Span, Temporal, Undecided};

impl Scalar {
    /// There is none for times whose precisions overlap, or for quantities of different kinds.
    pub fn order(self, other: Self) -> Outcome<Option<Ordering>> {
        match self.typed_alike(other) {
            (Self::Untyped(this), Self::Untyped(that)) => order_by_form(&this, &that),
            (Self::Temporal(this), Self::Temporal(that))
                if (this.span == Span::Time) == (that.span == Span::Time) =>
            {
                Ok(this.order(that))
            }
            (Self::String(this) | Self::Untyped(this), Self::String(that) | Self::Untyped(that)) => {
                Ok(Some(this.cmp(&that)))
            }
            (this, that) => {
                let (this, that) = this.quantity().zip(that.quantity()).ok_or(Undecided::Type)?;
                Ok(this.commensurate(&that)?.map(|[this, that]| this.cmp(&that)))
            }
        }
    }

    /// Values of different types are not equal.
    pub fn equals(self, other: Self) -> Outcome<Option<bool>> {
        match self.typed_alike(other) {
            (Self::Boolean(this), Self::Boolean(that)) => Ok(Some(this == that)),
            (Self::Untyped(this), Self::Untyped(that)) => Ok(Some(this == that)),
            (this, that) => match this.order(that) {
                Err(Undecided::Type) => Ok(Some(false)),
                order => Ok(order?.map(Ordering::is_eq)),
            },
        }
    }

    /// Case and the kind of space do not count, nor digits that only one of two numbers has.
    pub fn equivalent(self, other: Self) -> Outcome<bool> {
        let (this, that) = self.typed_alike(other);
        if let (Ok(this), Ok(that)) = (this.text(), that.text()) {
            let plain = |text: &str| text.to_lowercase().replace(['\t', '\n', '\r'], " ");
            return Ok(plain(this) == plain(that));
        }
        let Some((this, that)) = this.quantity().zip(that.quantity()) else {
            return Ok(this.equals(that)? == Some(true));
        };
        let Some([this, that]) = this.definite().in_one_unit(&that.definite(), true)? else {
            return Ok(false);
        };
        let places = this.amount.trimmed().places().min(that.amount.trimmed().places());
        Ok(this.amount.rounded(places, Rounding::Nearest) == that.amount.rounded(places, Rounding::Nearest))
    }

    /// Equal values feed a hasher the same.
    pub fn digest(&self, hasher: &mut impl Hasher) {
        let float = |number: Number| number.to_f64().to_bits();
        match self {
            Self::Boolean(value) => value.to_string().hash(hasher),
            // Untyped text may equal a number or a time, and a string may equal it.
            Self::String(text) | Self::Untyped(text) => match Number::parse(text) {
                None if let Some(time) = Temporal::parse(Span::DateTime, text) => time.start().hash(hasher),
                None => text.hash(hasher),
                Some(number) => float(number).hash(hasher),
            },
            Self::Temporal(time) => time.start().hash(hasher),
            Self::Quantity(quantity) => float(quantity.magnitude()).hash(hasher),
            Self::Integer(_) | Self::Decimal(_) => self.number().map_or(0, float).hash(hasher),
        }
    }
}

/// The order of two texts that are both numbers, both dates or both times.
fn order_by_form(this: &str, that: &str) -> Outcome<Option<Ordering>> {
    let (this, that) = (this.trim_ascii(), that.trim_ascii());
    let times = |span| Some(Temporal::parse(span, this)?.order(Temporal::parse(span, that)?));
    let numbers = || Some(Some(Number::parse(this)?.cmp(&Number::parse(that)?)));
    numbers().or_else(|| times(Span::DateTime)).or_else(|| times(Span::Time)).ok_or(Undecided::Type)
}
