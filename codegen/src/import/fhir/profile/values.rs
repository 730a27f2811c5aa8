//! Fixed values, patterns and bindings.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::base::{Base, Member};
use crate::import::fhir::library::Node;
use crate::import::fhir::output::join;
use crate::import::fhir::{Outcome, literal, terminology};
use crate::model::cells;

/// The test that an element has all that a value has, and with `is_exact` no more.
pub(super) fn test_of(base: &Base, value: &Node, member: &Member, is_exact: bool) -> Outcome<String> {
    let mut tests = Vec::new();
    if !value.value.is_empty() {
        tests.push(format!(". = {}", literal(&value.value)?));
    }
    let mut count = 0;
    for child in &value.children {
        let members = base.named(member, &child.name);
        let own =
            members.first().ok_or_else(|| format!("{} has no element `{}`", member.code(), child.name))?;
        count += usize::from(!own.is_attribute());
        tests.push(under(own.name(), &test_of(base, child, own, is_exact)?));
    }
    if is_exact && count > 0 {
        tests.push(format!("count(*) = {count}"));
    }
    if tests.is_empty() { Err("its value is empty".to_owned()) } else { Ok(tests.join(" and ")) }
}

/// The test that something at a path passes another.
pub(super) fn under(path: &str, test: &str) -> String {
    match test.strip_prefix(". = ").filter(|value| !value.contains(" and ") && !value.contains(" or ")) {
        Some(value) => format!("{path} = {value}"),
        None if test == "." => path.to_owned(),
        None => format!("{path}[{test}]"),
    }
}

/// A value's own values, in the order in which it has them.
fn words(value: &Node) -> String {
    let leaves = value.descendants().into_iter().filter(|leaf| !leaf.value.is_empty());
    let own = Some(format!("`{}`", value.value)).filter(|_| !value.value.is_empty());
    own.into_iter()
        .chain(leaves.map(|leaf| format!("{} `{}`", leaf.name, leaf.value)))
        .collect::<Vec<_>>()
        .join(", ")
}

impl<'a> Rows<'_, 'a> {
    pub fn value(&mut self, part: &Part<'a>, at: &At) {
        let Some((value, is_exact)) = part.value() else { return };
        let Some(test) = self.or_skip(at, test_of(self.from.base, value, &at.member, is_exact)) else {
            return;
        };
        let is_cell =
            !value.value.starts_with('=') && cells::undamaged(&value.value, &Default::default()).is_ok();
        if at.member.is_primitive() && value.children.is_empty() && is_cell {
            let path = if at.member.is_attribute() { at.path.clone() } else { join(&at.path, "@value") };
            let own = self.row(&path);
            own.fixed.clone_from(&value.value);
            own.card.extend((!at.member.is_attribute()).then_some("1..1").filter(|_| own.card.is_empty()));
        } else if !at.member.is_primitive() && !value.value.is_empty() {
            self.skip(at, "its value is of another type");
        } else {
            let more = if is_exact && !value.children.is_empty() { ", and nothing else" } else { "" };
            self.rule(
                at,
                if is_exact { "fixed" } else { "pattern" },
                &test,
                &format!("expected {}{more}", words(value)),
            );
        }
    }

    pub fn can_be_bound(&self, member: &Member) -> bool {
        let types = ["code", "Coding", "CodeableConcept", "Quantity", "string", "uri"];
        !member.is_attribute() && types.iter().any(|code| self.from.base.is_a(member, code))
    }

    /// A part's strength of binding and the URL of its value set. A profile may change one and keep the other.
    pub fn bound(part: &Part<'a>) -> (&'a str, &'a str) {
        let url =
            part.said.iter().rev().map(|element| terminology::bound_set(element)).find(|url| !url.is_empty());
        (part.text("binding.strength"), url.unwrap_or_default())
    }

    pub fn binding(&mut self, part: &Part<'a>, at: &At) {
        let Some(binding) = part.get("binding").filter(|_| self.can_be_bound(&at.member)) else { return };
        let (strength, url) = Self::bound(part);
        // A snapshot repeats the core's own weak bindings, which the core pack leaves out.
        let is_repeated = part.get("base").is_some()
            && url.contains("hl7.org/")
            && binding.extension("bindingName").is_some();
        // A weaker binding only chooses the type of a field.
        let is_wanted = strength == "required"
            || (strength == "extensible" && !is_repeated)
            || (self.has_struct && self.code == "Extension" && ["preferred", "example"].contains(&strength));
        match (is_wanted && !url.is_empty()).then(|| self.from.value_set(url)) {
            Some(Ok(set)) if at.member.binding == format!("{strength} {set}") => {}
            Some(Ok(set)) if at.path.is_empty() && strength == "required" => self.membership(at, &set),
            Some(Ok(set)) if !at.path.is_empty() => self.row(&at.path).binding = format!("{strength} {set}"),
            Some(Err(reason)) if strength == "required" || self.has_struct => self.skip(at, &reason),
            _ => {}
        }
        let additional = binding
            .extensions("ElementDefinition.binding.additional")
            .chain(binding.extensions("/additional-binding"));
        for own in additional.filter(|own| matches!(own.extension("purpose"), Some("required" | "maximum"))) {
            let set = match own.extensions("usage").next() {
                Some(_) => Err("a further binding holds only in some uses".to_owned()),
                None => self.from.value_set(own.extension("valueSet").unwrap_or_default()),
            };
            self.or_skip(at, set).into_iter().for_each(|set| self.membership(at, &set));
        }
    }

    fn membership(&mut self, at: &At, set: &str) {
        self.rule(at, "binding", &format!("member(., {set})"), &format!("expected a code from {set}"));
    }
}
