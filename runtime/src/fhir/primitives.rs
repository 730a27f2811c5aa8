//! The primitives that hold text, numbers and truth values.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::narrative;
use crate::document::{BUILT, Builder, Shared};
use crate::{CodeCarrier, Concept, Element, InvalidValue, Options};

/// Declares a primitive: a value, extensions, or both.
macro_rules! primitive {
    ($(#[$attribute:meta])* $name:ident) => {
        $crate::bind::value_type!($(#[$attribute])* $name);

        impl $name {
            /// No value, for a primitive that will have only extensions, such as a reason for its absence.
            pub fn without_value() -> Self {
                Self($crate::Element::unnamed())
            }

            /// The value as it is written, even if it is not of this type.
            pub fn as_str(&self) -> Option<&str> {
                self.0.attribute("value")
            }

            /// The extensions on the value.
            pub fn extensions<T: $crate::Part>(&self) -> impl Iterator<Item = T> {
                self.0.children_named("extension").map($crate::Part::convert)
            }

            /// The value with an extension added.
            #[must_use]
            pub fn with_extension(self, extension: &impl $crate::Part) -> Self {
                Self(self.0.with_child($crate::bind::named("extension", extension)))
            }

            fn written(value: impl AsRef<str>) -> Self {
                Self($crate::Element::unnamed().with_attribute("value", value))
            }
        }

        /// The value as it is written, or nothing. With `{:#}`, a missing value is its reason in brackets.
        impl std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::fhir::display::write_primitive(&self.0, f)
            }
        }
    };
}

/// Declares primitives whose values are text.
macro_rules! textual {
    ($($(#[$attribute:meta])* $name:ident)*) => {$(
        $crate::fhir::primitives::primitive!($(#[$attribute])* $name);

        impl $name {
            /// A value. It is checked when the message is validated or written.
            pub fn new(value: impl AsRef<str>) -> Self {
                Self::written(value)
            }

            /// The value, if there is one.
            pub fn value(&self) -> Option<&str> {
                self.as_str()
            }
        }

        impl From<&str> for $name {
            fn from(value: &str) -> Self {
                Self::written(value)
            }
        }

        impl From<String> for $name {
            fn from(value: String) -> Self {
                Self::written(value)
            }
        }

        impl PartialEq<&str> for $name {
            fn eq(&self, other: &&str) -> bool {
                self.as_str() == Some(other)
            }
        }
    )*};
}

pub(super) use {primitive, textual};

textual! {
    /// Text.
    #[doc(alias = "string")]
    FhirString
    /// Text in Markdown.
    Markdown
    /// A code, whose system follows from where it stands.
    Code
    /// An id of up to 64 letters, digits, hyphens and full stops.
    Id
    /// A URI.
    Uri
    /// A URL.
    Url
    /// The canonical URL of a definition.
    Canonical
    /// An OID as a URI, such as `urn:oid:1.2.3`.
    Oid
    /// A UUID as a URI, which starts with `urn:uuid:`.
    Uuid
    /// Bytes, in base64.
    Base64Binary
}

macro_rules! parsed {
    ($($(#[$attribute:meta])* $name:ident: $type:ty;)*) => {$(
        primitive!($(#[$attribute])* $name);

        impl $name {
            /// A value. It is checked when the message is validated or written.
            pub fn new(value: $type) -> Self {
                Self::written(value.to_string())
            }

            /// The value, if there is one and it is of this type.
            pub fn value(&self) -> Option<$type> {
                self.as_str()?.parse().ok()
            }
        }

        impl From<$type> for $name {
            fn from(value: $type) -> Self {
                Self::new(value)
            }
        }
    )*};
}

parsed! {
    /// True or false. It may also have no value, which is neither.
    Boolean: bool;
    /// A 32-bit integer.
    Integer: i32;
    /// An integer from 0.
    UnsignedInt: u32;
    /// An integer from 1.
    PositiveInt: u32;
    /// A number that keeps its digits. Parse a string to choose them.
    Decimal: crate::Decimal;
}

impl From<f64> for Decimal {
    fn from(number: f64) -> Self {
        Self::new(number.into())
    }
}

impl From<i32> for Decimal {
    fn from(number: i32) -> Self {
        Self::new(number.into())
    }
}

impl FromStr for Decimal {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        text.parse().map(Self::new)
    }
}

impl CodeCarrier for Code {
    const DISPLAYS_AS_CODE: bool = true;

    fn from_concept(concept: &Concept) -> Self {
        Self::new(concept.code())
    }

    fn concepts(&self) -> Vec<Concept> {
        self.value().map(|code| Concept::new(code, "")).into_iter().collect()
    }
}

impl Base64Binary {
    /// The value for some bytes.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Self {
        Self::new(STANDARD.encode(bytes))
    }

    /// The bytes, if there is a value and it is base64.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        STANDARD.decode(self.value()?.split_ascii_whitespace().collect::<String>()).ok()
    }
}

#[cfg(feature = "uuid")]
macro_rules! from_uuid {
    ($($name:ident: $prefix:literal),*) => {$(
        impl From<uuid::Uuid> for $name {
            fn from(uuid: uuid::Uuid) -> Self {
                Self::new(format!("{}{uuid}", $prefix))
            }
        }

        impl $name {
            /// The UUID, if the value is one.
            pub fn to_uuid(&self) -> Option<uuid::Uuid> {
                self.value()?.strip_prefix($prefix).filter(|text| crate::engine::is_uuid(text))?.parse().ok()
            }
        }
    )*};
}

#[cfg(feature = "uuid")]
from_uuid!(Id: "", FhirString: "", Uri: "urn:uuid:", Uuid: "urn:uuid:");

crate::bind::value_type! {
    /// The `div` of a narrative. Parse a string for markup, or convert one for plain text.
    Xhtml
}

impl Xhtml {
    /// A narrative of plain text, in which `<` and `&` stand for themselves.
    pub fn from_text(text: impl AsRef<str>) -> Self {
        Self(Element::new(narrative::DIV).with_text(text))
    }

    /// Its text, with a line for each paragraph, item or row and a tab between cells.
    pub fn text(&self) -> Cow<'_, str> {
        crate::markup::text(&self.0)
    }
}

impl From<&str> for Xhtml {
    fn from(text: &str) -> Self {
        Self::from_text(text)
    }
}

/// Reads `<div xmlns="http://www.w3.org/1999/xhtml">…</div>`.
impl FromStr for Xhtml {
    type Err = InvalidValue;

    fn from_str(markup: &str) -> Result<Self, InvalidValue> {
        let holder = narrative::parse(markup, &Options::new(), &mut Options::DEFAULT_MAX_ELEMENTS.clone());
        let holder =
            holder.map_err(|_| InvalidValue("expected one well-formed `div` in the XHTML namespace"))?;
        let mut builder = Builder::new("");
        narrative::add(&mut builder, &holder, markup, BUILT);
        Ok(Self(Shared::from(builder.finish()).into()))
    }
}

/// The markup, or nothing if it holds a character that XML cannot carry.
impl fmt::Display for Xhtml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&narrative::text(self.0.snapshot().node()).unwrap_or_default())
    }
}
