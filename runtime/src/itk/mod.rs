//! The NHS Interoperability Toolkit: the Distribution Envelope, the SOAP around it, and replies.
//!
//! To send, start at [`Envelope`]. To answer what was received, start at [`Reply`].
//! Nothing here opens a connection: an address in a message is only ever text.

mod agreement;
mod answer;
mod checks;
mod encoded;
mod envelope;
mod error_info;
mod infrastructure;
mod payload;
mod reply;
mod schema;
mod soap;
mod timestamp;
mod unwrap;
mod wrap;

pub use answer::ErrorCode;
pub use envelope::{Address, Envelope, Handling};
pub use error_info::ErrorInfo;
pub use infrastructure::InfrastructureResponse;
pub use payload::{Payload, PayloadContent};
pub use reply::{Fault, Reply, ReplyBody};
pub use soap::{Soap, SoapVersion};
pub use timestamp::Timestamp;

use crate::Element;
use crate::message::{Conventions, Envelopes, Kind, Tables};

/// The kind `itk-reply`: a [`Reply`].
pub const ITK_REPLY: Kind =
    Kind { tables: Tables::Compiled(|| &reply::TABLES), conventions: &CONVENTIONS, envelopes: &ENVELOPES };

static CONVENTIONS: Conventions =
    Conventions { has_name: checks::has_name, ..Conventions::plain(&checks::DIALECT) };

pub(crate) static ENVELOPES: Envelopes = Envelopes {
    is_envelope: |root, kinds| {
        unwrap::is_envelope(root) && !(reply::is_reply(root) && kinds.contains(&ITK_REPLY))
    },
    unwrap: unwrap::unwrap,
};

/// The rule of every breach of an envelope's schema, manifest or counts.
const RULE: &str = "envelope";

/// A name without its prefix or namespace.
pub(crate) fn local_name(element: &Element) -> &str {
    element.name().rsplit([':', '}']).next().unwrap_or_default()
}

/// The child with one of some names, in whatever namespace, since senders often put a fault's parts in the wrong one.
fn child<'e>(element: &'e Element, names: &[&str]) -> Option<&'e Element> {
    element.children().find(|child| names.contains(&local_name(child)))
}

fn attribute(element: &Element, name: &str) -> Option<String> {
    element.attribute(name).map(|value| value.trim_ascii().to_owned())
}

fn trimmed_text(element: &Element) -> String {
    element.text().trim_ascii().to_owned()
}

fn is_true(element: &Element, attribute: &str) -> bool {
    element.attribute(attribute).is_some_and(|value| matches!(value.trim_ascii(), "true" | "1"))
}

fn with_text(name: &str, text: &str) -> Element {
    Element::new(name).with_text(text)
}

fn texts<'a>(
    fields: impl IntoIterator<Item = (&'a str, &'a Option<String>)>,
) -> impl Iterator<Item = Element> {
    fields.into_iter().filter_map(|(name, text)| Some(with_text(name, text.as_ref()?)))
}

fn with_children(name: &str, children: impl IntoIterator<Item = Element>) -> Element {
    children.into_iter().fold(Element::new(name), Element::with_child)
}

fn into_children(element: Element) -> impl Iterator<Item = Element> {
    element.children().cloned().collect::<Vec<_>>().into_iter()
}
