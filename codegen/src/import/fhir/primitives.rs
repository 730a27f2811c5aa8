//! Primitive types: a model for the element, and a simple type for its value.

use super::library::Node;
use super::output::{Output, model, row};
use crate::spec::{ModelTable, SimpleTypeRow};

/// The type of a narrative's `div`, which is no element of FHIR's own.
pub(super) const XHTML: &str = "xhtml";

const INSTANT: &str = concat!(
    r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[1-2][0-9]|3[0-1])T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?",
    r"(Z|(\+|-)((0[0-9]|1[0-3]):[0-5][0-9]|14:00))",
);

/// The simple type of a primitive's value, named as FHIR's schemas name it.
pub(super) fn simple_type(primitive: &str) -> String {
    format!("{primitive}-primitive")
}

pub(super) fn import(definition: &Node, out: &mut Output) {
    let name = definition.text("id");
    if name == XHTML {
        return out.pack.models.push(narrative());
    }
    let mut table = model(name, &[("Extends", "Element"), ("Data type", "yes")]);
    let value = row(&mut table, "@value");
    value.card = "0..1".to_owned();
    value.type_name = simple_type(name);
    out.pack.models.push(table);

    let mut types = definition.descendants().into_iter().rev().filter(|node| node.name == "type");
    let published = types.find_map(|node| node.extension("regex"));
    out.pack.simple_types.rows.push(SimpleTypeRow {
        name: simple_type(name),
        form: "string".to_owned(),
        pattern: pattern(name, published).to_owned(),
        check: check(name).to_owned(),
        ..SimpleTypeRow::default()
    });
}

/// The runtime checks the markup inside it.
fn narrative() -> ModelTable {
    let mut table = model(XHTML, &[("Data type", "yes")]);
    for name in ["id", "class", "style", "title", "lang", "xml:lang", "dir"] {
        let attribute = row(&mut table, &format!("@{name}"));
        (attribute.card, attribute.type_name) = ("0..1".to_owned(), simple_type("string"));
    }
    row(&mut table, "*").card = "0..*".to_owned();
    row(&mut table, "text()").card = "0..1".to_owned();
    table
}

/// The published pattern, completed from what both wire formats demand of every release.
fn pattern<'a>(primitive: &str, published: Option<&'a str>) -> &'a str {
    match (primitive, published) {
        // No value may be empty.
        (_, Some(r"\S*")) | ("uri", None) => r"\S+",
        ("base64Binary", _) => {
            r"\s*(([0-9a-zA-Z+/]\s*){4})*([0-9a-zA-Z+/]\s*){2}(([0-9a-zA-Z+/]\s*){2}|[0-9a-zA-Z+/]\s*=\s*|=\s*=\s*)"
        }
        (_, Some(pattern)) => pattern,
        ("boolean", None) => "true|false",
        ("instant", None) => INSTANT,
        (_, None) => r"[\s\S]+",
    }
}

fn check(primitive: &str) -> &'static str {
    match primitive {
        "date" | "dateTime" | "instant" => "date",
        "uri" | "url" | "canonical" => "uri",
        _ => "",
    }
}
