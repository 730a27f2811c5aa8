//! Recognises an entry whose template id is missing or wrong, by its place and by what its template fixes.

use super::{Engine, Fault, Place, Spot};
use crate::element::{same, sieve_of};
use crate::tables::{Model, Row, Shape};
use crate::{Element, Severity};

/// A template that may stand at some place.
#[derive(Clone, Copy)]
struct Slot {
    template: &'static Model,
    /// The innermost slice on the way to it, which says how often it occurs.
    row: &'static Row,
    /// How many steps that slice's parent lies above the template's element.
    height: usize,
}

/// The slots at the end of a path of names. `above` is the slice that the rows lie in.
fn slots(rows: &'static [Row], names: &[&str], above: Option<(&'static Row, usize)>, found: &mut Vec<Slot>) {
    let Some((name, rest)) = names.split_first() else { return };
    for row in rows.iter().filter_map(|row| row.naming(name)).filter(|row| row.max > 0) {
        let (slice, height) = above.filter(|_| row.slice.is_empty()).unwrap_or((row, names.len()));
        match row.template() {
            Some(template) if template.ids.is_empty() => {
                slots(template.rows, rest, Some((slice, height)), found)
            }
            Some(template) if rest.is_empty() => found.push(Slot { template, row: slice, height }),
            Some(_) => {}
            None => slots(row.rows, rest, Some((slice, height)), found),
        }
    }
}

/// Whether the attributes that some rows fix have those values, where the element has them at all.
fn agrees(element: &Element, rows: &[Row]) -> bool {
    let fits = |row: &Row| {
        row.fixed.zip(element.attribute(row.name)).is_none_or(|(fixed, own)| fixed == own.trim_ascii())
    };
    rows.iter().filter(|row| row.shape == Shape::Attribute).all(fits)
}

/// Whether an element has the codes that a template fixes for its `code` and `value`, if it fixes any.
fn has_codes_of(element: &Element, template: &Model) -> Option<bool> {
    let is_fixed = |row: &&Row| {
        row.names & const { sieve_of(&["code", "value"]) } != 0
            && matches!(row.name, "code" | "value")
            && row.rows.iter().any(|own| own.name == "code" && own.fixed.is_some())
    };
    let has = |row: &Row| {
        element.child(row.name).is_some_and(|own| own.attribute("code").is_some() && agrees(own, row.rows))
    };
    template.rows.iter().filter(is_fixed).map(has).reduce(|all, own| all && own)
}

impl<'e> Engine<'e> {
    /// Takes an element for the one template that it can be, if it claims none that is its own. Gives the
    /// severity of the finding on that.
    #[inline]
    pub(super) fn adopt(
        &mut self,
        place: &Place<'e, '_>,
        model: &'static Model,
        claimed: &[&'static Model],
        id_name: &str,
    ) -> Option<Severity> {
        let element = place.element;
        let is_own = |template: &&'static Model| {
            model.is_a(template.closed()) && has_codes_of(element, template) != Some(false)
        };
        // What has no mood is a link or a role, which no code identifies. A section may leave its mood out.
        if !model.attributes().iter().any(|row| same(row.name, "moodCode")) || claimed.iter().any(is_own) {
            return None;
        }
        let slot = self.only_slot(place, claimed)?;
        let holder = place.lineage().nth(slot.height)?.element;
        if slot.row.max == 1 && self.is_taken(holder, slot) {
            return None;
        }
        let is_breach = (slot.row.min > 0 && slot.row.severity == Severity::Error) || !claimed.is_empty();
        let severity = if is_breach { Severity::Error } else { Severity::Warning };
        let (template, spot) = (slot.template, Spot::element(element.child(id_name).unwrap_or(element)));
        let message =
            format!("this was read as {}, whose template id is {}", template.name, template.spelled_id());
        self.findings.add_amended(spot, Fault::Distinct, severity, "template-id", message, &|pending| {
            pending.finding.trace = template.trace;
        });
        element.0.marks.set_template(template.mark());
        element.0.history.set_adopted(template.mark());
        self.enclosing.push((element, template));
        Some(severity)
    }

    /// The one slot that an element fits. If it claims a template that may stand here, its id and its code
    /// disagree, and nobody can tell which is meant.
    fn only_slot(&self, place: &Place<'e, '_>, claimed: &[&'static Model]) -> Option<Slot> {
        let (owner, _) = *self.enclosing.last()?;
        let way = place.lineage().take_while(|own| own.element.address() != owner.address());
        let mut names: Vec<_> = way.map(|own| own.element.name()).collect();
        names.reverse();
        let mut found = Vec::new();
        for (_, template) in self.enclosing.iter().rev().take_while(|own| own.0.address() == owner.address())
        {
            slots(template.rows, &names, None, &mut found);
        }
        if found.iter().any(|slot| claimed.iter().any(|own| own.key() == slot.template.key())) {
            return None;
        }
        found.retain(|slot| self.fits(place.element, slot.template));
        let first = *found.first()?;
        found.iter().all(|slot| slot.template.key() == first.template.key()).then_some(first)
    }

    /// A template that fixes no code, as an organizer's may not, is known by an entry of its own inside.
    fn fits(&self, element: &'e Element, template: &'static Model) -> bool {
        let holds_own = |link: &'e Element, entry: &'e Element| {
            let mut found = Vec::new();
            slots(template.rows, &[link.name(), entry.name()], None, &mut found);
            found.iter().any(|slot| {
                self.scope.claims(&Place { element: entry, parent: None }, slot.template)
                    || has_codes_of(entry, slot.template) == Some(true)
            })
        };
        agrees(element, template.rows)
            && has_codes_of(element, template).unwrap_or_else(|| {
                element.children().any(|link| link.children().any(|entry| holds_own(link, entry)))
            })
    }

    /// Whether a slot for one entry has one already. After this call it has.
    fn is_taken(&mut self, holder: &'e Element, slot: Slot) -> bool {
        let is_first = self.note(holder, "slot", slot.template.name);
        let place = Place { element: holder, parent: None };
        let is_claimed = |element| self.scope.selects(&Place { element, parent: Some(&place) }, slot.row);
        !is_first || (slot.row.select.is_some() && holder.children_named(slot.row.name).any(is_claimed))
    }
}
