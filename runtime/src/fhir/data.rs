//! FHIR's elements as rules see them, which is how FHIRPath does and not how XML does.

use super::{is_kept, is_resource_name, narrative, references, value_of};
use crate::document::Node;
use crate::engine::{DataModel, Part, Scope};
use crate::scalar::{Number, Outcome, Quantity, Scalar, Span, Temporal, Undecided};
use crate::tables::{Shape, is_of_choice};

const UCUM: &str = "http://unitsofmeasure.org";

pub(super) const DATA: DataModel = DataModel {
    children,
    target,
    value,
    attribute: Scalar::String,
    is_primitive: |scope, element| match type_name(scope, element) {
        Some(name) => name.starts_with(|c: char| c.is_ascii_lowercase()),
        None => element.attribute("value").is_some(),
    },
    type_name,
    derives,
};

/// A resource without tables is still known by its name.
fn type_name<'e>(scope: &Scope<'e>, element: Node<'e>) -> Option<&'e str> {
    let name = element.name();
    if is_resource_name(name) { Some(name) } else { scope.type_at(element).map(|model| model.name) }
}

fn derives(scope: &Scope, own: &str, name: &str) -> bool {
    let specialised = match own {
        "code" | "id" | "markdown" => "string",
        "canonical" | "oid" | "url" | "uuid" => "uri",
        "positiveInt" | "unsignedInt" => "integer",
        _ => own,
    };
    [own, specialised].contains(&name)
        || match scope.type_named(own) {
            Some(model) => model.lineage().any(|base| base.name == name),
            None if matches!(own, "Binary" | "Bundle" | "Parameters") => name == "Resource",
            None => matches!(name, "Resource" | "DomainResource"),
        }
}

fn children<'e>(
    scope: &Scope<'e>,
    element: Node<'e>,
    name: Option<&str>,
    add: &mut dyn FnMut(Part<'e>),
) -> Outcome<()> {
    if element.is("xhtml:div") {
        return Ok(());
    }
    let may_hide = |kept: Node| kept.attributes().any(|(_, json)| json.contains(name.unwrap_or_default()));
    if name != Some("id") && element.children().any(|child| is_kept(child) && may_hide(child)) {
        return Err(if scope.type_at(element).is_some() { Undecided::Malformed } else { Undecided::Unread });
    }
    if name == Some("value")
        && element.attribute("value").is_some()
        && let Ok(Some(value)) = value(scope, element)
    {
        add(Part::Value(value));
    }
    let is_asked = |own: &str| name.is_none_or(|name| own == name);
    for (own, value) in element.attributes() {
        if matches!(own, "id" | "url") && is_asked(own) {
            add(Part::Attribute(value));
        }
    }
    let is_choice = |own: &str, name: &str| match scope.type_at(element) {
        Some(model) => {
            model.member(own, 0).is_some_and(|(index, _)| model.members()[index].shape == Shape::Choice)
        }
        None => type_of_choice(scope, &own[name.len()..]),
    };
    for child in element.children() {
        let own = child.name();
        if is_asked(own)
            || own.strip_prefix("xhtml:").is_some_and(is_asked)
            || name.is_some_and(|name| is_of_choice(own, name) && is_choice(own, name))
        {
            add(Part::Element(
                child.children().next().filter(|inner| is_resource_name(inner.name())).unwrap_or(child),
            ));
        }
    }
    Ok(())
}

/// Whether the end of a name is that of a type, as `DateTime` is in `onsetDateTime`.
fn type_of_choice(scope: &Scope, ending: &str) -> bool {
    let primitive = ending[..1].to_ascii_lowercase() + &ending[1..];
    scope.type_named(ending).or(scope.type_named(&primitive)).is_some()
}

/// What a Reference, or the URL in one, points to.
fn target<'e>(_: &Scope<'e>, element: Node<'e>) -> Outcome<Option<Node<'e>>> {
    let reference = match element.attribute("value") {
        Some(_) => element.parent().filter(|_| element.is("reference")).ok_or(Undecided::Reference)?,
        None => element,
    };
    match (references::resolve(reference), value_of(reference, "reference")) {
        (None, Some(url)) if !url.starts_with('#') => Err(Undecided::Reference),
        (target, _) => Ok(target),
    }
}

fn value<'e>(scope: &Scope<'e>, element: Node<'e>) -> Outcome<Option<Scalar>> {
    let own = type_name(scope, element);
    let Some(text) = element.attribute("value") else {
        return match own {
            Some("xhtml") => {
                narrative::text(element).map(|text| Some(Scalar::string(text))).or(Err(Undecided::Malformed))
            }
            Some(own) if derives(scope, own, "Quantity") => quantity(element),
            _ => Ok(None),
        };
    };
    let time = |span| Temporal::parse(span, text).map(Scalar::Temporal);
    let value = match own {
        None => Some(Scalar::Untyped(text.into())),
        Some("boolean") => text.parse().ok().map(Scalar::Boolean),
        Some("integer" | "integer64" | "positiveInt" | "unsignedInt") => {
            text.parse().ok().map(Scalar::Integer)
        }
        Some("decimal") => Some(Scalar::Decimal(decimal(text)?)),
        Some("date") => time(Span::Date),
        Some("dateTime" | "instant") => time(Span::DateTime),
        Some("time") => time(Span::Time),
        Some(_) => Some(Scalar::string(text)),
    };
    value.map(Some).ok_or(Undecided::Malformed)
}

fn decimal(text: &str) -> Outcome<Number> {
    let is_number = || text.parse::<crate::Decimal>().is_ok();
    Number::parse(text).ok_or_else(|| if is_number() { Undecided::Digits } else { Undecided::Malformed })
}

fn quantity(element: Node) -> Outcome<Option<Scalar>> {
    let part = |name| value_of(element, name);
    let Some(amount) = part("value") else { return Ok(None) };
    let unit = match (part("system"), part("code"), part("unit")) {
        _ if part("comparator").is_some() => return Err(Undecided::Type),
        (Some(UCUM), Some(code), _) => code.into(),
        (_, None, None) => "1".into(),
        // No UCUM code starts with a bar, so this is only the same as itself.
        (system, code, unit) => {
            format!("|{}|{}", system.unwrap_or_default(), code.or(unit).unwrap_or_default())
        }
    };
    Ok(Some(Scalar::Quantity(Quantity { amount: decimal(amount)?, unit })))
}
