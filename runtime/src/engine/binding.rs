//! Checks codes against value sets.

use super::wording::{self, expected_code, listing};
use super::{Code, Engine, Fault, Location, suggestions};
use crate::Severity;
use crate::document::Node;
use crate::tables::{Binding, CodeList, Member, Row, Status, Strength};

const RULE: &str = "value-set";

impl<'e> Engine<'e> {
    /// Checks a bare code, and tells whether it passed.
    #[inline(never)]
    pub(super) fn code(&mut self, holder: Node<'e>, code: &str, row: &'static Row, binding: Binding) -> bool {
        let (list, location) = (binding.list, || Location::of_row(holder, row));
        match list.position(code, None) {
            Some(index) if list.members[index].status == Status::Active => true,
            Some(index) => self.member_status(location(), row, binding, index),
            None if list.is_open_to(code, None) => true,
            None => self.outside(location().wrong(), row, binding, &|| {
                expected_code(list, suggestions::member(list, code, None))
            }),
        }
    }

    pub(super) fn coded_element(&mut self, element: Node<'e>, row: &'static Row, binding: Binding) {
        let (dialect, list) = (self.scope.dialect, binding.list);
        if binding.strength == Strength::Example || element.is_null() {
            return;
        }
        let is_open = binding.strength == Strength::Extensible;
        let codes = (dialect.codes)(element);
        let closest = match &codes[..] {
            [only] => Some(only),
            codes => codes.iter().max_by_key(|found| closeness(found, list)),
        };
        let Some(found) = closest else {
            if let Some(location) = (dialect.missing_code)(element, row).filter(|_| !is_open) {
                self.outside(location.absent(), row, binding, &|| expected_code(list, None));
            }
            return;
        };
        let code_location = Location::attribute(found.holder.0, found.holder.1);
        let system_location = found
            .system_attribute
            .map_or(Location::element(element), |name| Location::attribute(element, name));
        let lacks_system = found.system.is_none() && found.system_attribute.is_some();
        let can_have_system = || {
            let is_forbidden = |own: &Row| own.max == 0 && Some(own.name) == found.system_attribute;
            row.model().is_some_and(|model| !(dialect.implies_system)(model))
                && !row.layers().into_iter().flatten().any(is_forbidden)
        };
        let needs_system = |index: usize| !list.members[index].system.is_empty() && can_have_system();
        let wrong_system = &|| format!("expected the code system {}", listing(&mut list.systems()));
        match list.position(found.code, found.system) {
            Some(index) if lacks_system && needs_system(index) => {
                self.outside(system_location.absent(), row, binding, wrong_system)
            }
            Some(index) => {
                self.display(found, list, index);
                self.member_status(code_location, row, binding, index)
            }
            // A code of an open set means nothing without its system.
            None if lacks_system && list.open.iter().any(|open| !open.is_empty()) && can_have_system() => {
                self.outside(system_location.absent(), row, binding, wrong_system)
            }
            None if list.is_open_to(found.code, found.system) => true,
            None if closeness(found, list) > 0 => {
                let term = || found.display.and_then(|(holder, name)| holder.attribute(name));
                self.outside(code_location.wrong(), row, binding, &|| {
                    expected_code(list, suggestions::member(list, found.code, term()))
                })
            }
            None => is_open || self.outside(system_location.wrong(), row, binding, wrong_system),
        };
    }

    /// People read the term and programs the code, so the two must not name different members.
    #[inline]
    fn display(&mut self, found: &Code<'e>, list: &CodeList, index: usize) {
        let Some((holder, attribute)) = found.display else { return };
        let (shown, own) =
            (holder.attribute(attribute).unwrap_or_default().trim_ascii(), &list.members[index]);
        let is_shown = |member: &Member| !shown.is_empty() && member.display.eq_ignore_ascii_case(shown);
        if !is_shown(own) && list.members.iter().any(|other| is_shown(other) && is_other(other, own)) {
            let message =
                format!("this is the term of another code in {}, and the code is what was read", list.name);
            let (location, severity) = (Location::attribute(holder, attribute), self.gravity(holder));
            self.findings.add(location.distinct(), severity, "wrong-display", message);
        }
    }

    #[inline]
    fn member_status(&mut self, location: Location<'e>, row: &Row, binding: Binding, index: usize) -> bool {
        let member = &binding.list.members[index];
        match member.status {
            Status::Active => true,
            Status::Alias(current) if current == member.code => true,
            Status::Withdrawn => self.outside(location.wrong(), row, binding, &|| {
                format!("the code {} has been withdrawn from {}", wording::code(member), binding.list.name)
            }),
            Status::Alias(current) => {
                let display =
                    binding.list.position(current, None).map_or("", |own| binding.list.members[own].display);
                let current = wording::code(&Member::new(current, "", display));
                let message =
                    format!("`{}` is another spelling of {current}, and was read as that", member.code);
                self.findings.warning(location.wrong(), "code-spelling", message);
                true
            }
        }
    }

    /// Reports a code outside its set, and tells whether the binding lets it pass.
    #[cold]
    fn outside(
        &mut self,
        fault: Fault<'e>,
        row: &Row,
        binding: Binding,
        message: &dyn Fn() -> String,
    ) -> bool {
        let severity = match binding.strength {
            Strength::Required => Severity::Error,
            Strength::Should | Strength::Extensible => Severity::Warning,
            Strength::Example => return true,
        };
        self.findings
            .add_amended(fault, severity, RULE, message(), &|pending| pending.of_row(row, "binding"));
        false
    }
}

/// Whether two members are not spellings of one.
fn is_other(one: &Member, other: &Member) -> bool {
    let code = |member: &Member| if let Status::Alias(code) = member.status { code } else { member.code };
    code(one) != code(other)
}

/// 2 for a member, 1 for another code of the set's systems, and 0 for one of another system.
fn closeness(found: &Code, list: &CodeList) -> u8 {
    let is_own = |system| list.systems().next().is_none() || list.systems().any(|own| own == system);
    if list.contains(found.code, found.system) { 2 } else { u8::from(found.system.is_none_or(is_own)) }
}
