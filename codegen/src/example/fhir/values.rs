//! Makes up FHIR's primitives, codes and references.

use bluelight_runtime::Element;
use bluelight_runtime::tables::{Check, Member, Row, Test};

use super::entries::Entry;
use crate::example::placeholders::{self, BASE64_TEXT, DATE, INSTANT, NHS_NUMBER, PHONE, TEXT, URL};
use crate::example::plan::Plan;
use crate::example::requirements::{self, Need};

pub(super) fn primitive(name: &str, value: &str) -> Element {
    Element::new(name).with_attribute("value", value)
}

pub(super) fn of_primitive(plan: &Plan, person: usize) -> Element {
    if plan.model.name == "xhtml" {
        return Element::new(plan.name).with_text(TEXT);
    }
    let rules = plan.narrowing.iter().flat_map(|row| row.rules);
    let requirements = rules.flat_map(|rule| requirements::of(rule.test));
    let required = requirements.filter(|own| own.path.is_empty()).find_map(|own| match own.need {
        Need::Value(value) => Some(value),
        Need::Checked(Check::NhsNumber) => Some(NHS_NUMBER),
        _ => None,
    });
    let value = (given(plan, "value").or(required).or(bound_member(plan).map(|member| member.code)))
        .or(placeholders::personal_detail(plan.name, person));
    primitive(plan.name, value.unwrap_or(placeholder(plan.name, plan.model.name)))
}

fn placeholder(name: &str, type_name: &str) -> &'static str {
    match type_name {
        "boolean" => placeholders::flag(name),
        "integer" | "positiveInt" | "unsignedInt" | "decimal" => "1",
        "date" if name == "birthDate" => "1970-06-15",
        "date" => DATE,
        "dateTime" | "instant" if name == "end" => "2026-01-02T04:04:05Z",
        "dateTime" | "instant" => INSTANT,
        "time" => "03:04:05",
        "uri" | "url" | "canonical" => URL,
        "base64Binary" => BASE64_TEXT,
        _ => TEXT,
    }
}

/// A reference to an entry of a type that the rows allow. An optional one is left out if there is no such entry.
pub(super) fn reference(plan: &Plan, entries: &[Entry]) -> Option<Element> {
    let element = Element::new(plan.name);
    if let [_declared] = plan.own_rows[..] {
        return Some(element.with_child(primitive("display", TEXT)));
    }
    let rules = plan.own_rows.iter().flat_map(|row| row.rules);
    let named =
        rules.rev().find_map(|rule| if let Test::RefersTo(types) = rule.test { Some(*types) } else { None });
    let allowed = named.map_or_else(|| entries.iter().map(Entry::resource_type).collect(), <[_]>::to_vec);
    let targets =
        allowed.iter().filter_map(|name| entries.iter().find(|entry| entry.resource_type() == *name));
    let url = match targets.cycle().nth(plan.copy) {
        Some(entry) => entry.url(),
        None => format!("{}/1", allowed.first().filter(|_| plan.own_rows.iter().any(|row| row.min > 0))?),
    };
    Some(element.with_child(primitive("reference", &url)))
}

/// A `Coding` or a `CodeableConcept` from the element's value set, unless its rows say what the coding holds.
pub(super) fn coded(plan: &Plan) -> Option<Element> {
    let is_described = plan.narrowing.iter().any(|row| row.name == "coding" && gives_more_than_system(row));
    let member = bound_member(plan).filter(|_| !is_described)?;
    let parts = [("system", member.system), ("code", member.code), ("display", member.display)];
    let parts =
        parts.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| primitive(name, value));
    Some(match plan.model.name {
        "Coding" => parts.fold(Element::new(plan.name), Element::with_child),
        _ => Element::new(plan.name).with_child(parts.fold(Element::new("coding"), Element::with_child)),
    })
}

fn gives_more_than_system(row: &Row) -> bool {
    let is_given = row.fixed.or(row.default).is_some() || !row.slice.is_empty();
    row.name != "system" && (is_given || row.rows.iter().any(gives_more_than_system))
}

/// Gives an extension its URL, and a contact point an address that suits its system.
pub(super) fn finish(plan: &Plan, element: &mut Element) {
    if let Some(url) = plan.own_rows.iter().find_map(|row| row.template()?.needed_id()).or(given(plan, "url"))
    {
        element.set_attribute("url", url);
    }
    if plan.model.name == "ContactPoint" {
        let is_email = element.child("system").and_then(|system| system.attribute("value")) == Some("email");
        for value in element.children_mut().filter(|child| child.name() == "value") {
            value.set_attribute("value", if is_email { "someone@example.org" } else { PHONE });
        }
    }
}

/// The fixed or default value of one of the element's attributes.
fn given(plan: &Plan, name: &str) -> Option<&'static str> {
    plan.narrowing.iter().filter(|row| row.name == name).find_map(|row| row.fixed.or(row.default))
}

/// The first member of the narrowest value set.
fn bound_member(plan: &Plan) -> Option<&'static Member> {
    placeholders::active_members(plan.own_rows.iter().rev().find_map(|row| row.binding)?.list).next()
}
