//! Which field a child belongs to. The reader, the writer and the check for unread entries all ask here.

use super::{Engine, Fault, Place, Scope, Spot};
use crate::element::{Node, same};
use crate::tables::{Clue, Model, Role, Row};
use crate::{Element, Severity};

/// The children in which a family's templates hold their statements.
#[derive(Clone, Copy)]
pub(crate) struct Entries {
    pub names: &'static [&'static str],
    /// How grave it is that no field holds one.
    pub weight: fn(&Element) -> Severity,
    /// Whether a reader would miss another child that no field holds.
    pub is_missed: fn(&Place) -> bool,
}

impl<'e> Scope<'e> {
    /// The index of the row that a child belongs to. A slice comes before the row that it is cut from.
    #[inline]
    pub fn row_of(
        &self,
        rows: &'static [Row],
        place: &Place<'e, '_>,
        from: usize,
        has_slices: bool,
    ) -> Option<usize> {
        let (name, mut whole, mut endings) = (&place.element.0.name, None, None);
        // A tree that has not been checked has no marks to say which template a child's own child claims.
        let mut lacks_template = |row: &Row| match row.clue {
            Clue::Template(template) if place.element.0.marks.inner_template() == 0 => {
                let all = || place.element.children().fold(0, |all, inner| all | self.id_endings(inner));
                template.id_endings & *endings.get_or_insert_with(all) == 0
            }
            _ => false,
        };
        for (start, rows) in [(from, &rows[from..]), (0, &rows[..from])] {
            for (index, row) in rows.iter().enumerate() {
                if row.names & name.sieve() == 0
                    || row.role == Role::Kept
                    || (row.is_conditional && (!row.may_select(place.element) || lacks_template(row)))
                    || row.naming_sieved(name, name.sieve()).is_none()
                {
                    continue;
                }
                match row.is_conditional.then_some(row.select).flatten() {
                    Some(select) if !self.passes(place, None, select) => {}
                    None if has_slices => whole = Some(start + index),
                    _ => return Some(start + index),
                }
            }
        }
        whole.or_else(|| rows.iter().position(|row| row.is_field() && row.wildcard_for(name).is_some()))
    }

    /// The index of the member that declares a child, and the row or alternative that does.
    pub fn declaring(&self, members: &'static [Row], place: &Place<'e, '_>) -> Option<(usize, &'static Row)> {
        let takes = |row: &&Row| row.name == place.element.name() && self.selects(place, row);
        members
            .iter()
            .enumerate()
            .find_map(|(index, member)| Some((index, member.alternatives().iter().find(takes)?)))
    }

    /// Whether a child of a model's element belongs to a row.
    pub fn belongs(&self, place: &Place<'e, '_>, model: &Model, row: &'static Row) -> bool {
        let found = self.row_of(model.rows, place, model.attribute_count, model.has_slices);
        found.is_some_and(|index| model.rows[index].key() == row.key())
    }

    /// The node and the row of the field inside a wrapper.
    pub fn inner_field(&self, wrapper: &Place<'e, '_>, row: &'static Row) -> Option<(usize, &'static Row)> {
        let rows = row.inner();
        let field = rows.iter().position(Row::is_field)?;
        let is_field = |node: &'e Node| match node {
            Node::Element(element) => {
                self.row_of(rows, &Place { element, parent: Some(wrapper) }, field, false) == Some(field)
            }
            _ => false,
        };
        Some((wrapper.element.0.nodes.iter().position(is_field)?, &rows[field]))
    }

    /// Whether a child that belongs to a row has a value that the row's field can take.
    #[inline]
    pub fn holds_value(&self, place: &Place<'e, '_>, row: &'static Row) -> bool {
        let is_changed = row.asks_more && (self.dialect.changed_meaning)(place.element, row).is_some();
        !is_changed && (row.role == Role::Field || self.wraps_value(place, row))
    }

    fn wraps_value(&self, place: &Place<'e, '_>, row: &'static Row) -> bool {
        self.inner_field(place, row).is_some_and(|(node, inner)| {
            matches!(&place.element.0.nodes[node], Node::Element(element)
                    if self.holds_value(&Place { element, parent: Some(place) }, inner))
        })
    }
}

impl<'e> Engine<'e> {
    /// Checks that the field for a row can show all that its element says.
    #[inline]
    pub(super) fn field(&mut self, place: &Place<'e, '_>, row: &'static Row) {
        if let Some(spot) = (self.scope.dialect.changed_meaning)(place.element, row) {
            let message =
                "the template does not foresee this change of meaning, so no typed field holds the entry";
            self.findings.warning(spot, Fault::Distinct, "changed-meaning", message);
        } else if row.role == Role::Wrapper || row.template.is_some() {
            self.entries(place, row.inner(), row.model());
        }
    }

    /// Reports a value whose type has parts that its field's lacks, as an interval has beside a time.
    #[cold]
    pub(super) fn derived_parts(&mut self, value: &'e Element, shown: &'static Model) {
        let is_hidden = |part: &&Element| !shown.is_abstract && shown.member(part.name(), 0).is_none();
        if let Some(part) = value.children().find(is_hidden) {
            let message = format!("the field is of the type {}, which does not show this part", shown.name);
            self.findings.warning(Spot::element(part), Fault::Distinct, "unread", message);
        }
    }

    /// Reports the entries of an element that belong to none of its rows, and the other parts of its type that do not.
    pub(super) fn entries(&mut self, place: &Place<'e, '_>, rows: &'static [Row], model: Option<&Model>) {
        let Some(Entries { names, weight, is_missed }) = self.scope.dialect.entries else { return };
        let (mut from, mut filled) = (0, Vec::new());
        for element in place.element.children().filter(|child| !same(child.name(), "templateId")) {
            let child = Place { element, parent: Some(place) };
            let is_entry = || names.iter().any(|name| same(name, element.name()));
            let Some(index) = self.scope.row_of(rows, &child, from, false) else {
                if is_entry() {
                    self.unread(element, weight(element));
                } else if is_missed(&child)
                    && model.is_some_and(|own| own.member(element.name(), 0).is_some())
                {
                    self.unread_part(element);
                }
                continue;
            };
            from = index;
            // Such an entry has a finding of its own.
            if self.unread.is_some() && rows[index].is_field() && is_entry() {
                match self.scope.holds_value(&child, &rows[index]) && !filled.contains(&index) {
                    true => filled.extend((rows[index].max == 1).then_some(index)),
                    false => self.list_as_unread(element),
                }
            }
        }
    }

    #[cold]
    pub(crate) fn unread(&mut self, entry: &'e Element, severity: Severity) {
        let message = "no typed field holds this entry, so it stays in `rest`".to_owned();
        self.findings.add(Spot::element(entry), Fault::Distinct, severity, "unread", message);
        self.list_as_unread(entry);
    }

    /// A program knows what it has put in `rest` itself.
    #[cold]
    pub(crate) fn unread_part(&mut self, part: &'e Element) {
        if !part.is_built() {
            let message = "no typed field holds this, so it stays in `rest`";
            self.findings.general(Spot::element(part), Fault::Excess, Severity::Warning, "unread", message);
        }
    }

    /// Reports a modifier for which a value stays out of its field. A finding on the modifier's own value says more.
    #[cold]
    pub(crate) fn withheld(&mut self, modifier: &'e Element, severity: Severity) {
        let message = "this changes the meaning of what holds it in a way that no typed field shows, so that stays in `rest`";
        let spot = if modifier.attribute("value").is_some() {
            Spot::attribute(modifier, "value")
        } else {
            Spot::element(modifier)
        };
        self.findings.general(spot, Fault::Value, severity, "changed-meaning", message);
    }

    pub(crate) fn list_as_unread(&mut self, entry: &Element) {
        if let Some(unread) = &mut self.unread {
            unread.insert(entry.address());
        }
    }
}
