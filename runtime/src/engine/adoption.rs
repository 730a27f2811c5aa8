//! Recognises an entry whose template id is missing or wrong, by its place and by what its template fixes.

use super::{Engine, Location};
use crate::Severity;
use crate::document::{Decision, Node, key, same};
use crate::tables::{Model, Row, Shape};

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
fn agrees(element: Node, rows: &[Row]) -> bool {
    let fits = |row: &Row| {
        row.fixed
            .is_none_or(|fixed| element.attribute(row.name).is_none_or(|own| same(fixed, own.trim_ascii())))
    };
    rows.iter().filter(|row| row.shape == Shape::Attribute).all(fits)
}

/// Whether an element has the codes that a template fixes for its `code` and `value`, if it fixes any.
fn has_codes_of(element: Node, template: &Model) -> Option<bool> {
    let is_fixed = |row: &&Row| {
        row.shape == Shape::Element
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
        element: Node<'e>,
        model: &'static Model,
        claimed: &[&'static Model],
        id_name: &str,
    ) -> Option<Severity> {
        let is_own = |template: &&'static Model| {
            model.is_a(template.closed()) && has_codes_of(element, template) != Some(false)
        };
        // What has no mood is a link or a role, which no code identifies. A section may leave its mood out.
        if !model.plan().attributes.iter().any(|own| own.0.key == key("moodCode"))
            || claimed.iter().any(is_own)
        {
            return None;
        }
        let slot = self.only_slot(element, claimed)?;
        let holder = element.lineage().nth(slot.height)?;
        if slot.row.max == 1 && self.is_taken(holder, slot) {
            return None;
        }
        let is_breach = (slot.row.min > 0 && slot.row.severity == Severity::Error) || !claimed.is_empty();
        let severity = if is_breach { Severity::Error } else { Severity::Warning };
        let (template, location) =
            (slot.template, Location::element(element.child(id_name).unwrap_or(element)));
        let message =
            format!("this was read as {}, whose template id is {}", template.name, template.spelled_id());
        self.findings.add_amended(location.distinct(), severity, "template-id", message, &|pending| {
            pending.finding.trace = template.trace;
        });
        self.scope.decide(element, |own| Decision { template: template.mark(), is_adopted: true, ..own });
        self.enclosing.push((element, template));
        Some(severity)
    }

    /// The one slot that an element fits. If it claims a template that may stand here, its id and its code
    /// disagree, and nobody can tell which is meant.
    fn only_slot(&self, element: Node<'e>, claimed: &[&'static Model]) -> Option<Slot> {
        let (owner, _) = *self.enclosing.last()?;
        let way = element.lineage().take_while(|own| !own.is_same(owner));
        let mut names: Vec<_> = way.map(|own| own.name()).collect();
        names.reverse();
        let mut found = Vec::new();
        for (_, template) in self.enclosing.iter().rev().take_while(|own| own.0.is_same(owner)) {
            slots(template.rows, &names, None, &mut found);
        }
        if found.iter().any(|slot| claimed.iter().any(|own| own.key() == slot.template.key())) {
            return None;
        }
        found.retain(|slot| self.fits(element, slot.template));
        let first = *found.first()?;
        found.iter().all(|slot| slot.template.key() == first.template.key()).then_some(first)
    }

    /// A template that fixes no code, as an organizer's may not, is known by an entry of its own inside.
    fn fits(&self, element: Node<'e>, template: &'static Model) -> bool {
        let holds_own = |link: Node<'e>, entry: Node<'e>| {
            let mut found = Vec::new();
            slots(template.rows, &[link.name(), entry.name()], None, &mut found);
            found.iter().any(|slot| {
                self.scope.claims(entry, slot.template) || has_codes_of(entry, slot.template) == Some(true)
            })
        };
        agrees(element, template.rows)
            && has_codes_of(element, template).unwrap_or_else(|| {
                element.children().any(|link| link.children().any(|entry| holds_own(link, entry)))
            })
    }

    /// Whether a slot for one entry has one already. After this call it has.
    fn is_taken(&mut self, holder: Node<'e>, slot: Slot) -> bool {
        let is_first = self.note(holder, "slot", slot.template.name);
        let is_claimed =
            |test| holder.children_named(slot.row.name).any(|own| self.scope.passes(own, None, test));
        !is_first || slot.row.select.is_some_and(is_claimed)
    }
}
