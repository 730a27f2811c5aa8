//! Booleans, numbers, physical quantities and their intervals.

use super::{NullFlavor, data_type, of_value, scalar};
use crate::Decimal;

data_type! {
    /// True, false or null. There is no conversion to `bool`, so unknown is never taken for false.
    Bl: "BL" | "BN"
}

impl Bl {
    /// The null for a value that is not known. It converts into a `Bl`.
    pub const UNKNOWN: NullFlavor = NullFlavor::Unknown;

    /// True or false.
    #[inline]
    pub fn new(value: bool) -> Self {
        Self(of_value(if value { "true" } else { "false" }))
    }

    /// The value. It is `None` for a null, and for anything but `true` and `false`.
    #[inline]
    pub fn value(&self) -> Option<bool> {
        scalar(&self.0, &["BL", "BN"])?.trim_ascii().parse().ok()
    }
}

impl From<bool> for Bl {
    #[inline]
    fn from(value: bool) -> Self {
        Self::new(value)
    }
}

/// `None` is the null `UNK`. Only `bool` converts, so a bare `None` needs no type.
impl From<Option<bool>> for Bl {
    #[inline]
    fn from(value: Option<bool>) -> Self {
        value.map_or_else(|| Self::UNKNOWN.into(), Self::new)
    }
}

data_type! {
    /// A whole number.
    Int: "INT" | "sdtc:INT_POS"
}

impl Int {
    /// A number.
    #[inline]
    pub fn new(value: i64) -> Self {
        Self(of_value(value.to_string()))
    }

    /// The number.
    #[inline]
    pub fn value(&self) -> Option<i64> {
        scalar(&self.0, &["INT", "REAL"])?.trim_ascii().parse().ok()
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Self {
        Self::new(value)
    }
}

impl From<i32> for Int {
    #[inline]
    fn from(value: i32) -> Self {
        Self::new(value.into())
    }
}

data_type! {
    /// A number with a fraction.
    Real: "REAL"
}

impl Real {
    /// A number.
    pub fn new(value: impl Into<Decimal>) -> Self {
        Self(of_value(value.into().as_str()))
    }

    /// The number, with its digits.
    #[inline]
    pub fn value(&self) -> Option<Decimal> {
        scalar(&self.0, &["REAL", "INT"])?.trim_ascii().parse().ok()
    }
}

impl From<Decimal> for Real {
    #[inline]
    fn from(value: Decimal) -> Self {
        Self::new(value)
    }
}

data_type! {
    /// A number with a UCUM unit.
    Pq: "PQ"
}

impl Pq {
    /// A quantity.
    pub fn new(value: impl Into<Decimal>, unit: impl AsRef<str>) -> Self {
        Self(Real::new(value).0.with_attribute("unit", unit))
    }

    /// The number, in whatever [`unit`](Self::unit) the sender chose. See [`value_in`](Self::value_in).
    #[inline]
    pub fn value(&self) -> Option<Decimal> {
        scalar(&self.0, &["PQ"])?.trim_ascii().parse().ok()
    }

    /// The number, if it is in just this unit. Nothing is converted.
    #[inline]
    pub fn value_in(&self, unit: &str) -> Option<Decimal> {
        self.value().filter(|_| self.unit() == unit)
    }

    /// The unit, which is `1` if none is given.
    #[inline]
    pub fn unit(&self) -> &str {
        self.0.attribute("unit").map_or("1", str::trim_ascii)
    }
}

macro_rules! interval {
    ($(#[$doc:meta])* $name:ident of $point:ident: $($xsi:literal)|+) => {
        $crate::v3::data_type! {
            $(#[$doc])* $name: $($xsi)|+
        }

        impl $name {
            /// From one value to another.
            pub fn new(low: impl Into<$point>, high: impl Into<$point>) -> Self {
                Self(Self::starting(low).0.with_child(Self::bound("high", high.into())))
            }

            /// With a start and no end.
            pub fn starting(low: impl Into<$point>) -> Self {
                Self($crate::Element::unnamed().with_child(Self::bound("low", low.into())))
            }

            /// With an end and no start.
            pub fn ending(high: impl Into<$point>) -> Self {
                Self($crate::Element::unnamed().with_child(Self::bound("high", high.into())))
            }

            fn bound(name: &str, mut point: $point) -> $crate::Element {
                point.0.set_name(name);
                point.0.remove_attribute("xsi:type");
                point.0
            }

            /// Whether it is neither null nor an interval to leave out.
            fn is_given(&self) -> bool {
                !self.is_null() && !$crate::v3::is_excluded(&self.0)
            }

            /// The start.
            pub fn low(&self) -> Option<$point> {
                self.0.child("low").filter(|_| self.is_given()).cloned().map($point)
            }

            /// The end.
            pub fn high(&self) -> Option<$point> {
                self.0.child("high").filter(|_| self.is_given()).cloned().map($point)
            }

            /// The single value, if that is given in place of an interval.
            pub fn point(&self) -> Option<$point> {
                self.0.attribute("value").filter(|_| self.is_given()).map(|_| $point(self.0.clone()))
            }
        }

        /// A single value in place of an interval.
        impl From<$point> for $name {
            fn from(mut point: $point) -> Self {
                point.0.remove_attribute("xsi:type");
                Self(point.0)
            }
        }
    };
}

pub(super) use interval;

interval! {
    /// A range of quantities.
    IvlPq of Pq: "IVL_PQ"
}

interval! {
    /// A range of whole numbers.
    IvlInt of Int: "IVL_INT"
}
