//! Checks codes against value sets.

use super::{Engine, Fault, Spot};
use crate::element::Home;
use crate::tables::{Binding, CodeList, Row, Status, Strength};
use crate::{Element, Severity};

const RULE: &str = "value-set";

/// A code in a message, with the element that holds it.
#[derive(Clone, Copy)]
pub(super) struct Found<'e> {
    holder: &'e Element,
    pub code: &'e str,
    pub system: Option<&'e str>,
}

/// The codes of a v3 concept, or of a FHIR code, Coding or CodeableConcept.
pub(super) fn codes(element: &Element, home: Home) -> impl Iterator<Item = Found<'_>> {
    let is_fhir = home == Home::Fhir;
    let codings = element.children().filter(move |child| is_fhir && child.name() == "coding");
    std::iter::once(element).chain(codings).filter_map(move |element| {
        if !is_fhir {
            let code = element.attribute("code")?.trim_ascii();
            return Some(Found { holder: element, code, system: element.attribute("codeSystem") });
        }
        if let Some(code) = element.attribute("value") {
            return Some(Found { holder: element, code, system: None });
        }
        let holder = element.child("code")?;
        let system = element.child("system").and_then(|system| system.attribute("value"));
        Some(Found { holder, code: holder.attribute("value")?, system: Some(system.unwrap_or_default()) })
    })
}

impl<'e> Engine<'e> {
    /// Checks a bare code, and tells whether it passed.
    #[inline]
    pub(super) fn code(&mut self, spot: Spot<'e>, code: &str, row: &Row, binding: Binding) -> bool {
        let list = binding.list;
        match list.position(code, None) {
            Some(index) => self.member_status(spot, row, binding, index),
            None if list.is_open_to(None) => true,
            None => self.outside(spot, Fault::Value, row, binding, || expected(list)),
        }
    }

    pub(super) fn coded_element(&mut self, element: &'e Element, row: &'static Row, binding: Binding) {
        let (home, list) = (self.kind.family.home(), binding.list);
        if binding.strength == Strength::Example || element.is_null() {
            return;
        }
        let code_spot = |found: &Found<'e>| {
            Spot::attribute(found.holder, if home == Home::V3 { "code" } else { "value" })
        };
        let is_open = binding.strength == Strength::Extensible;
        let Some(found) = codes(element, home).max_by_key(|found| closeness(found, list)) else {
            // A FHIR primitive may give an extension in place of its value.
            if !is_open && (home == Home::V3 || row.model.is_some_and(|model| !model.is_data_type)) {
                let spot =
                    if home == Home::V3 { Spot::attribute(element, "code") } else { Spot::element(element) };
                self.outside(spot, Fault::Missing, row, binding, || expected(list));
            }
            return;
        };
        let system_spot =
            if home == Home::V3 { Spot::attribute(element, "codeSystem") } else { Spot::element(element) };
        let wrong_system = || format!("expected the code system {}", listing(list.systems()));
        match list.position(found.code, found.system) {
            Some(index) if home == Home::V3 && found.system.is_none() && needs_system(row, list, index) => {
                self.outside(system_spot, Fault::Missing, row, binding, wrong_system)
            }
            Some(index) => self.member_status(code_spot(&found), row, binding, index),
            // A code of an open set means nothing without its system.
            None if home == Home::V3
                && found.system.is_none()
                && list.open.iter().any(|open| !open.is_empty()) =>
            {
                self.outside(system_spot, Fault::Missing, row, binding, wrong_system)
            }
            None if list.is_open_to(found.system) => true,
            None if closeness(&found, list) > 0 => {
                self.outside(code_spot(&found), Fault::Value, row, binding, || expected(list))
            }
            None => is_open || self.outside(system_spot, Fault::Value, row, binding, wrong_system),
        };
    }

    #[inline]
    fn member_status(&mut self, spot: Spot<'e>, row: &Row, binding: Binding, index: usize) -> bool {
        let member = &binding.list.members[index];
        match member.status {
            Status::Active => true,
            Status::Alias(current) if current == member.code => true,
            Status::Withdrawn => self.outside(spot, Fault::Value, row, binding, || {
                format!("the code `{}` has been withdrawn from {}", member.code, binding.list.name)
            }),
            Status::Alias(current) => {
                let message =
                    format!("`{}` is another spelling of `{current}`, and was read as that", member.code);
                self.findings.add(spot, Fault::Value, Severity::Warning, "code-spelling", message, |_| {});
                true
            }
        }
    }

    /// Reports a code outside its set, and tells whether the binding lets it pass.
    #[cold]
    fn outside(
        &mut self,
        spot: Spot<'e>,
        fault: Fault,
        row: &Row,
        binding: Binding,
        message: impl FnOnce() -> String,
    ) -> bool {
        let severity = match binding.strength {
            Strength::Required => Severity::Error,
            Strength::Should | Strength::Extensible => Severity::Warning,
            Strength::Example => return true,
        };
        self.findings.add(spot, fault, severity, RULE, message(), |pending| pending.of_row(row, "binding"));
        false
    }
}

/// 2 for a member, 1 for another code of the set's systems, and 0 for one of another system.
fn closeness(found: &Found, list: &CodeList) -> u8 {
    let is_own = |system| list.systems().next().is_none() || list.systems().any(|own| own == system);
    if list.contains(found.code, found.system) { 2 } else { u8::from(found.system.is_none_or(is_own)) }
}

/// A simple code takes its system from where it stands.
fn needs_system(row: &Row, list: &CodeList, index: usize) -> bool {
    !list.members[index].system.is_empty()
        && row.model.is_some_and(|model| model.lineage().all(|model| model.name != "CS"))
}

fn expected(list: &CodeList) -> String {
    let active = list.members.iter().filter(|member| member.status == Status::Active);
    match (list.name, listing(active.map(|member| member.code))) {
        ("", codes) => format!("expected {codes}"),
        (name, _) if list.members.is_empty() => format!("expected a code from {name}"),
        (name, codes) if !list.open.is_empty() => {
            format!(
                "expected a code from {name}: any of the system {}, or {codes}",
                listing(list.open.iter().copied())
            )
        }
        (name, codes) => format!("expected a code from {name}: {codes}"),
    }
}

/// `a`, `b` or `c`, without repeats and cut short if long.
pub(super) fn listing<'a>(items: impl Iterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut distinct = Vec::<&str>::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
        if distinct.len() > MOST {
            return format!("`{}` and more", distinct[..MOST].join("`, `"));
        }
    }
    let quoted: Vec<_> = distinct.iter().map(|item| format!("`{item}`")).collect();
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}
