//! The HL7 v3 data types, which CDA shares.
//!
//! Any value can be null, and a null is never read as something else: each accessor gives `None` for it.
//! So does that of a number, a time or a boolean whose `xsi:type` is of another kind.
//!
//! Constructors do not check their input. Validation does, when the message is written.

mod any;
mod concept;
mod contact;
pub(crate) mod content;
pub(crate) mod descriptions;
pub(crate) mod dialect;
mod display;
mod identifier;
mod invariants;
pub(crate) mod meaning;
mod name;
mod null;
mod quantity;
mod text;
mod time;
mod timing;

pub use crate::calendar::Precision;
pub use any::{Any, DataType};
pub use concept::Cd;
pub(crate) use contact::is_for_machines;
pub use contact::{Ad, Tel};
pub use identifier::Ii;
pub use name::En;
pub use null::NullFlavor;
pub use quantity::{Bl, Int, IvlInt, IvlPq, Pq, Real};
pub use text::{Ed, Narrative, St};
pub use time::{IvlTs, Ts};
pub use timing::Timing;

/// A spelling of a guide's template ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TemplateIds {
    /// As the published release has them. Values that you build get these.
    Release,
    /// As the earlier edition has them, for a receiver that knows only those.
    Earlier,
}

/// Declares a v3 data type, with its names in `xsi:type`: first the one to write.
macro_rules! data_type {
    ($(#[$attribute:meta])* $name:ident $(, text = $text:literal)? $(: $($xsi:literal)|+)?) => {
        $crate::bind::value_type!($(#[$attribute])* $($(#[doc(alias = $xsi)])+)? $name $(, text = $text)?);

        impl $name {
            /// A null.
            pub fn null(flavor: $crate::v3::NullFlavor) -> Self {
                Self($crate::Element::unnamed().with_attribute("nullFlavor", flavor.code()))
            }

            /// Why the value is null, if it is. An absent placeholder has no information.
            pub fn null_flavor(&self) -> Option<$crate::v3::NullFlavor> {
                $crate::v3::NullFlavor::of(&self.0)
            }

            /// Whether the value is null.
            pub fn is_null(&self) -> bool {
                self.null_flavor().is_some()
            }
        }

        impl From<$crate::v3::NullFlavor> for $name {
            fn from(flavor: $crate::v3::NullFlavor) -> Self {
                Self::null(flavor)
            }
        }

        $(
            impl $crate::v3::DataType for $name {
                const NAMES: &[&str] = &[$($xsi),+];
            }

            impl From<$name> for $crate::v3::Any {
                fn from(value: $name) -> Self {
                    Self::new(&value)
                }
            }
        )?
    };
}

use data_type;

use crate::Element;

/// An attribute of a value that is not null.
fn known<'a>(element: &'a Element, attribute: &str) -> Option<&'a str> {
    element.attribute(attribute).filter(|_| !element.is_null())
}

/// The `value` of a number, a time or a boolean. There is none if it is null, if it is excluded from a set, or if
/// its `xsi:type` is of another kind, whose value would mean something else.
fn scalar<'a>(element: &'a Element, kinds: &[&str]) -> Option<&'a str> {
    let is_own = |name: &str| name.split(['_', '.', ':']).any(|word| kinds.contains(&word));
    let is_plain = element.attribute("xsi:type").is_none_or(is_own) && !is_excluded(element);
    known(element, "value").filter(|_| is_plain)
}

pub(crate) fn is_excluded(element: &Element) -> bool {
    element.attribute("operator").is_some_and(|operator| operator.trim_ascii() == "E")
}

fn of_value(value: impl AsRef<str>) -> Element {
    Element::unnamed().with_attribute("value", value)
}

/// The texts of the parts with a name, in a name or an address that is not null.
fn parts<'a>(element: &'a Element, name: &str) -> impl Iterator<Item = std::borrow::Cow<'a, str>> {
    element.children_named(name).filter(|part| !element.is_null() && !part.is_null()).map(Element::text)
}

/// A value that is about to be given content, and so is null no longer.
fn with_content(mut element: Element) -> Element {
    element.remove_attribute("nullFlavor");
    element
}

fn with_part(element: Element, name: &str, text: impl AsRef<str>) -> Element {
    let mut element = with_content(element).with_child(Element::new(name).with_text(text));
    let follows_the_end =
        element.children().any(|child| matches!(child.name(), "useablePeriod" | "validTime" | "id"));
    element.note(crate::document::Notes::UNORDERED, follows_the_end);
    element
}

fn with_use(element: Element, code: &str) -> Element {
    if uses(&element).any(|own| own == code) {
        return element;
    }
    let uses = element.attribute("use").map_or_else(|| code.to_owned(), |uses| format!("{uses} {code}"));
    element.with_attribute("use", uses)
}

fn uses(element: &Element) -> impl Iterator<Item = &str> {
    element.attribute("use").unwrap_or_default().split_ascii_whitespace()
}
