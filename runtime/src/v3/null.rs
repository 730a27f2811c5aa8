//! The reasons that a value can be missing.

use crate::{Element, Rest};

macro_rules! flavors {
    ($($(#[$doc:meta])* $variant:ident = $code:literal,)*) => {
        /// Why a value is null.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum NullFlavor {
            $($(#[$doc])* #[doc(alias = $code)] $variant,)*
        }

        impl NullFlavor {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code, such as `UNK`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)*
                }
            }

            /// The flavor with a code.
            pub fn from_code(code: &str) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

flavors! {
    /// Nothing is said, not even why. A flavor that is not known reads as this.
    NoInformation = "NI",
    /// No value could apply.
    NotApplicable = "NA",
    /// There is a value, but it is not known.
    Unknown = "UNK",
    /// Nobody asked.
    NotAsked = "NASK",
    /// Somebody asked, and did not find out.
    AskedButUnknown = "ASKU",
    /// It is expected later.
    TemporarilyUnavailable = "NAV",
    /// It is outside what the type or value set allows.
    Other = "OTH",
    /// Greater than any number.
    PositiveInfinity = "PINF",
    /// Less than any number.
    NegativeInfinity = "NINF",
    /// It is withheld.
    Masked = "MSK",
    /// More than zero, but too little to measure.
    Trace = "TRC",
    /// It is not in the message.
    NotPresent = "NP",
}

impl NullFlavor {
    pub(crate) fn of(element: &Element) -> Option<Self> {
        match element.attribute("nullFlavor") {
            Some(code) => Some(Self::from_code(code.trim_ascii()).unwrap_or(Self::NoInformation)),
            None => element.is_absent().then_some(Self::NoInformation),
        }
    }
}

impl Rest {
    /// Why the whole class is null, if it is. An absent placeholder has no information.
    pub fn null_flavor(&self) -> Option<NullFlavor> {
        NullFlavor::of(self.element()?)
    }
}

impl std::str::FromStr for NullFlavor {
    type Err = crate::InvalidValue;

    fn from_str(code: &str) -> Result<Self, Self::Err> {
        Self::from_code(code).ok_or(crate::InvalidValue("expected the code of a null flavor"))
    }
}

/// The code, or with `{:#}` its meaning in words.
impl std::fmt::Display for NullFlavor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if f.alternate() {
            f.pad(&crate::wording::lower_words(&format!("{self:?}")))
        } else {
            f.pad(self.code())
        }
    }
}

/// Lets an `Option` of whatever converts into a data type convert too.
macro_rules! from_option {
    ($($name:ident)*) => {$(
        /// `None` is the null `UNK`.
        impl<T: Into<Self>> From<Option<T>> for super::$name {
            fn from(value: Option<T>) -> Self {
                value.map_or_else(|| Self::null(NullFlavor::Unknown), T::into)
            }
        }
    )*};
}

from_option!(Ad Any Cd Ed En Ii Int IvlInt IvlPq IvlTs Pq Real St Tel Timing Ts);
