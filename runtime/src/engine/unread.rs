//! Reports what no field of the typed value holds.

use super::{Engine, Fault, Location};
use crate::Severity;
use crate::document::{Node, same};
use crate::tables::{Candidate, Model, Plan, Role};

/// The children in which a family's templates hold their statements.
#[derive(Clone, Copy)]
pub(crate) struct Entries {
    pub names: &'static [&'static str],
    /// How grave it is that no field holds one.
    pub weight: fn(Node) -> Severity,
    /// Whether a reader would miss another child that no field holds.
    pub is_missed: fn(Node) -> bool,
}

impl<'e> Engine<'e> {
    /// Checks that the field for a row can show all that its element says.
    #[inline]
    pub(super) fn field(&mut self, element: Node<'e>, row: &Candidate) {
        if let Some(location) = (self.scope.dialect.changed_meaning)(element, row.row) {
            let message =
                "the template does not foresee this change of meaning, so no typed field holds the entry";
            self.findings.warning(location.distinct(), "changed-meaning", message);
        } else if self.scope.dialect.entries.is_some()
            && (row.role == Role::Wrapper || row.row.template.is_some())
            && let Some(plan) = row.inner()
        {
            self.entries(element, plan, row.model);
        }
    }

    /// Reports a value whose type has parts that its field's lacks, as an interval has beside a time.
    #[cold]
    pub(super) fn derived_parts(&mut self, value: Node<'e>, shown: &'static Model) {
        let is_hidden = |part: &Node| !shown.is_abstract && shown.member(part.name(), 0).is_none();
        if let Some(part) = value.children().find(is_hidden) {
            let message = format!("the field is of the type {}, which does not show this part", shown.name);
            self.findings.warning(Fault::element(part), "unread", message);
        }
    }

    /// Reports the entries of an element that belong to none of its rows, and the other parts of its type that do not.
    pub(super) fn entries(&mut self, parent: Node<'e>, plan: &Plan, model: Option<&Model>) {
        let Some(Entries { names, weight, is_missed }) = self.scope.dialect.entries else { return };
        let mut filled = Vec::new();
        for child in parent.children().filter(|child| !child.is("templateId")) {
            let is_entry = || names.iter().any(|name| same(name, child.name()));
            match self.scope.field_of(plan, child, 0) {
                None if is_entry() => self.unread(child, weight(child)),
                None if is_missed(child)
                    && model.is_some_and(|own| own.member(child.name(), 0).is_some()) =>
                {
                    self.unread_part(child);
                }
                // Such an entry has a finding of its own.
                Some(row) if self.unread.is_some() && row.is_field() && is_entry() => {
                    match self.scope.value_in(child, row).is_some() && !filled.contains(&row.index) {
                        true => filled.extend((row.max == 1).then_some(row.index)),
                        false => self.list_as_unread(child),
                    }
                }
                _ => {}
            }
        }
    }

    #[cold]
    pub(crate) fn unread(&mut self, entry: Node<'e>, severity: Severity) {
        let message = "no typed field holds this entry, so it stays in `rest`".to_owned();
        self.findings.add(Fault::element(entry), severity, "unread", message);
        self.list_as_unread(entry);
    }

    /// A program knows what it has put in `rest` itself.
    #[cold]
    pub(crate) fn unread_part(&mut self, part: Node<'e>) {
        if !part.is_built() {
            let message = "no typed field holds this, so it stays in `rest`";
            self.findings.general(Location::element(part).excess(), Severity::Warning, "unread", message);
        }
    }

    /// Reports a modifier for which a value stays out of its field. A finding on the modifier's own value says more.
    #[cold]
    pub(crate) fn withheld(&mut self, modifier: Node<'e>, severity: Severity) {
        let message = "this changes the meaning of what holds it in a way that no typed field shows, so that stays in `rest`";
        let location = if modifier.attribute("value").is_some() {
            Location::attribute(modifier, "value")
        } else {
            Location::element(modifier)
        };
        self.findings.general(location.wrong(), severity, "changed-meaning", message);
    }

    pub(crate) fn list_as_unread(&mut self, entry: Node) {
        if let Some(unread) = &mut self.unread {
            unread.push(entry.index());
        }
    }
}
