//! From one type to another. A value that does not convert gives nothing.

use super::{Outcome, Quantity, Scalar, Span, Temporal, plain_decimal};

const TRUE: [&str; 6] = ["true", "t", "yes", "y", "1", "1.0"];
const FALSE: [&str; 6] = ["false", "f", "no", "n", "0", "0.0"];

impl Scalar {
    pub fn to_boolean(&self) -> Option<Self> {
        let is = |words: [&str; 6], number: i64| match self.text() {
            Ok(text) => words.iter().any(|word| word.eq_ignore_ascii_case(text)),
            Err(_) => self.as_decimal().is_some_and(|own| own == number.into()),
        };
        (is(TRUE, 1) || is(FALSE, 0)).then(|| Self::Boolean(is(TRUE, 1)))
    }

    pub fn to_integer(&self) -> Option<Self> {
        match self {
            Self::Boolean(value) => Some((*value).into()),
            Self::Integer(value) => Some(*value),
            _ => self.text().ok()?.parse().ok(),
        }
        .map(Self::Integer)
    }

    fn as_decimal(&self) -> Option<super::Number> {
        match self {
            Self::Boolean(value) => plain_decimal(if *value { "1.0" } else { "0.0" }),
            Self::String(text) => plain_decimal(text),
            _ => self.number(),
        }
    }

    pub fn to_decimal(&self) -> Option<Self> {
        self.as_decimal().map(Self::Decimal)
    }

    pub fn to_temporal(&self, span: Span) -> Option<Self> {
        match self {
            Self::Temporal(time) => time.converted(span),
            _ => Temporal::parse(span, self.text().ok()?),
        }
        .map(Self::Temporal)
    }

    pub fn to_quantity(&self, unit: Option<&str>) -> Outcome<Option<Self>> {
        let quantity = match self.text() {
            Ok(text) => Quantity::parse(text),
            Err(_) => self.quantity().or_else(|| self.to_decimal()?.quantity()),
        };
        Ok(match (quantity, unit) {
            (Some(quantity), Some(unit)) => quantity.converted(unit)?,
            (quantity, _) => quantity,
        }
        .map(Self::Quantity))
    }
}
