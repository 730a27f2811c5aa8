//! The view of FHIR's primitives.

use super::node::{Node, Value};
use super::rest::{Held, Taken};
use crate::fhir::{self, FhirString, Xhtml, display};
use crate::{Element, Part, Rest};

pub(super) fn primitive(element: Element, name: &str) -> Taken {
    if name == "Xhtml" {
        let text = Some(element.convert::<Xhtml>().text().into_owned());
        return (
            Node { text, ..Node::default() }.with_said("markup", element),
            Rest::default(),
            Held::default(),
        );
    }
    let value: Value = match name {
        "Boolean" => element.convert::<fhir::Boolean>().value().into(),
        "Integer" => element.convert::<fhir::Integer>().value().map(i64::from).into(),
        "UnsignedInt" | "PositiveInt" => element.convert::<fhir::UnsignedInt>().value().map(i64::from).into(),
        "Decimal" => element.convert::<fhir::Decimal>().value().map(|number| number.to_string()).into(),
        _ => element.attribute("value").into(),
    };
    // What is not of its type stays in `rest`.
    let attributes = if matches!(value, Value::None) { Vec::new() } else { vec!["value"] };
    let null = display::absence(&element).filter(|_| element.attribute("value").is_none()).map(str::to_owned);
    let node = Node { text: Some(format!("{:#}", element.convert::<FhirString>())), null, ..Node::default() };
    (node.with_said("value", value), Rest::of(element), Held { attributes, ..Held::default() })
}

/// The code and the words for why a struct has no value. `is_wordless` tells that its `Display` finds none.
pub(super) fn null(element: &Element, is_wordless: bool) -> Option<(String, String)> {
    let is_empty = is_wordless || element.children().all(|child| matches!(child.name(), "extension" | "id"));
    Some((display::absence(element).filter(|_| is_empty)?.to_owned(), display::missing(element)))
}
