//! The typed values that rules compute with. They behave as FHIRPath's do.

mod arithmetic;
mod comparison;
mod conversion;
mod number;
mod quantity;
mod temporal;
mod unit;

use std::fmt;

pub(crate) use number::Number;
pub(crate) use quantity::Quantity;
pub(crate) use temporal::{FURTHEST_ZONES, Span, Temporal};

#[derive(Clone)]
pub(crate) enum Scalar {
    Boolean(bool),
    Integer(i64),
    Decimal(Number),
    String(String),
    /// Text of a message whose type the tables do not give. It takes the type of what it meets.
    Untyped(String),
    Temporal(Temporal),
    Quantity(Quantity),
}

/// Why an expression has no result, not even an empty one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undecided {
    Several,
    Type,
    Unit,
    Digits,
    Reference,
    Unread,
    /// A value does not have the form of its type, which is reported where it stands.
    Malformed,
    /// The document has used up the work that its rules may take.
    Exhausted,
}

pub(crate) type Outcome<T> = Result<T, Undecided>;

impl Undecided {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Several => "it expects one value where there are several",
            Self::Type | Self::Malformed => "it expects a value of another type",
            Self::Unit => "it compares units that cannot be converted here",
            Self::Digits => "a number or a time is out of range",
            Self::Reference => "it follows a reference to something outside the message",
            Self::Unread => "it looks into a resource that has no tables",
            Self::Exhausted => "it takes too many steps",
        }
    }
}

impl Scalar {
    pub fn string(text: impl AsRef<str>) -> Self {
        Self::String(text.as_ref().into())
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Boolean(_) => "Boolean",
            Self::Integer(_) => "Integer",
            Self::Decimal(_) => "Decimal",
            Self::String(_) | Self::Untyped(_) => "String",
            Self::Temporal(Temporal { span: Span::Date, .. }) => "Date",
            Self::Temporal(Temporal { span: Span::DateTime, .. }) => "DateTime",
            Self::Temporal(_) => "Time",
            Self::Quantity(_) => "Quantity",
        }
    }

    /// A whole number if the text has no point.
    pub fn parse_number(text: &str) -> Option<Self> {
        text.parse().map(Self::Integer).ok().or_else(|| Number::parse(text).map(Self::Decimal))
    }

    pub fn text(&self) -> Outcome<&str> {
        if let Self::String(text) | Self::Untyped(text) = self { Ok(text) } else { Err(Undecided::Type) }
    }

    pub fn integer(&self) -> Outcome<i64> {
        match self {
            Self::Integer(whole) => Ok(*whole),
            Self::Untyped(text) => text.trim_ascii().parse().map_err(|_| Undecided::Type),
            _ => Err(Undecided::Type),
        }
    }

    fn number(&self) -> Option<Number> {
        match self {
            Self::Integer(whole) => Some((*whole).into()),
            Self::Decimal(number) => Some(*number),
            Self::Untyped(text) => Number::parse(text.trim_ascii()),
            _ => None,
        }
    }

    /// A number counts as a quantity of the unit `1`.
    fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Quantity(quantity) => Some(quantity.clone()),
            _ => self.number().map(|amount| Quantity { amount, unit: "1".into() }),
        }
    }

    /// Untyped text as the type of another value, if it has that form.
    fn typed_like(self, other: &Self) -> Self {
        let Self::Untyped(text) = &self else { return self };
        let time = |span| Temporal::parse(span, text.trim_ascii()).map(Self::Temporal);
        let typed = match other {
            Self::Boolean(_) => text.trim_ascii().parse().ok().map(Self::Boolean),
            Self::Integer(_) | Self::Decimal(_) => Self::parse_number(text.trim_ascii()),
            Self::Temporal(Temporal { span: Span::Time, .. }) => time(Span::Time),
            Self::Temporal(_) | Self::Quantity(_) => time(Span::DateTime),
            Self::String(_) | Self::Untyped(_) => None,
        };
        typed.unwrap_or(self)
    }

    fn typed_alike(self, other: Self) -> (Self, Self) {
        let this = self.typed_like(&other);
        let that = other.typed_like(&this);
        (this, that)
    }
}

/// A number with no exponent, and with digits on both sides of any point.
fn plain_decimal(text: &str) -> Option<Number> {
    let mut parts = text.strip_prefix(['+', '-']).unwrap_or(text).split('.');
    let is_plain = parts.all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()));
    Number::parse(text).filter(|_| is_plain)
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Decimal(value) => value.fmt(f),
            Self::String(value) | Self::Untyped(value) => value.fmt(f),
            Self::Temporal(value) => value.fmt(f),
            Self::Quantity(value) => value.fmt(f),
        }
    }
}
