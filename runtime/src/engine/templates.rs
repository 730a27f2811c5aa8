//! Finds the templates that an element claims, wherever it stands.

use smallvec::SmallVec;

use super::{Claim, Engine, Fault, Place, STAND_IN, Spot};
use crate::element::Marks;
use crate::tables::Model;
use crate::{Element, Severity};

const SPELLING: &str = "template-id-spelling";

impl<'e> Engine<'e> {
    /// Adds the templates that an element follows to those that enclose its children. Tells whether the sender
    /// may not have meant it to follow one.
    pub(super) fn recognise_templates(&mut self, place: &Place<'e, '_>, model: &'static Model) -> bool {
        let (element, index) = (place.element, self.kind.templates);
        element.0.marks.set_template(0);
        element.0.history.set_adopted(0);
        // Each template claimed, the id that claims it, and whether any id is the one to write.
        let mut claimed = SmallVec::<[(&'static Model, &Element, bool); 2]>::new();
        let (way, mut unknown, mut is_stand_in) = (self.scope.dialect.claim, None, false);
        way.any(element, |id| {
            let key = way.key(id.root);
            let (first, listed) = self.kind.listed(key);
            for (_, template) in listed {
                let Some(spelling) = id.spelling(template) else { continue };
                let is_current = spelling == 0 || (template.is_profile && id.root == template.ids[0].0);
                match claimed.iter_mut().find(|claim| claim.0.key() == template.key()) {
                    Some(claim) => claim.2 |= is_current,
                    None if !self.scope.is_selected(place, template) => {}
                    None => claimed.push((template, id.holder, is_current)),
                }
            }
            is_stand_in |= id.root.starts_with(STAND_IN);
            if listed.is_empty()
                && matches!(way, Claim::Children(_))
                && is_unknown_in_own_arc(index, first, key)
            {
                unknown.get_or_insert(id.holder);
            }
            false
        });
        if let Claim::Children(id_name) = way {
            let claimed: SmallVec<[_; 2]> = claimed.iter().map(|claim| claim.0).collect();
            if let Some(severity) = self.adopt(place, model, &claimed, id_name) {
                return severity != Severity::Error;
            }
        }
        element.0.marks.set_template(match claimed.as_slice() {
            [] => Marks::NO_TEMPLATE,
            [only] => only.0.mark(),
            _ => 0,
        });
        if let Some(id) = unknown {
            let message = "this id is in the guide's own arc, but no template of the guide has it";
            self.findings.warning(Spot::element(id), Fault::Distinct, "unknown-template", message);
        }
        // Whoever wrote a stand-in for a URL that is known by now did not have its definition.
        let is_doubtful = is_stand_in && claimed.iter().all(|claim| !claim.0.is_provisional);
        for (template, id, is_spelled_as_written) in claimed {
            if !is_spelled_as_written && !template.is_provisional {
                self.warn_of_spelling(Spot::element(id), &|| {
                    format!("the id of {} as {}", template.name, template.spelled_id())
                });
            }
            if model.is_a(template.closed()) {
                self.enclosing.push((element, template));
            } else {
                let message = format!(
                    "the template {} is for {}, not {}",
                    template.name,
                    template.closed().name,
                    model.name
                );
                self.findings.error(Spot::element(element), Fault::Value, "wrong-type", message);
            }
        }
        is_doubtful
    }

    /// Notes which template an element's children claim, once each has been recognised.
    #[inline]
    pub(super) fn mark_inner_template(&self, element: &Element) {
        let mut found = Marks::NO_TEMPLATE;
        for child in element.children() {
            found = match child.0.marks.template() {
                Marks::NO_TEMPLATE => found,
                0 if !self.scope.dialect.claim.is_made(child) && child.0.history.adopted() == 0 => found,
                mark if found == Marks::NO_TEMPLATE => mark,
                _ => 0,
            };
        }
        element.0.marks.set_inner_template(found);
    }

    /// Checks an element against the templates that were recognised on it, which follow the `outer` ones.
    pub(super) fn apply_recognised(&mut self, place: &Place<'e, '_>, outer: usize, is_doubtful: bool) {
        let first = self.findings.len();
        for index in outer..self.enclosing.len() {
            self.apply(place, self.enclosing[index].1);
        }
        self.enclosing.truncate(outer);
        // No clause binds an element to a template that it neither claims nor has to follow.
        if is_doubtful {
            self.findings.soften_since(first);
        }
    }

    /// Warns once a document of what the guide spells in another way.
    #[cold]
    pub(crate) fn warn_of_spelling(&mut self, spot: Spot<'e>, spelled: &dyn Fn() -> String) {
        if self.is_first(SPELLING) {
            let message = format!("the guide spells {}; other such ids are not reported", spelled());
            self.findings.warning(spot, Fault::Distinct, SPELLING, message);
        }
    }
}

/// Whether an unknown id that would be listed at an index lies in an arc that holds several known ones.
#[inline]
fn is_unknown_in_own_arc(known: &[(&str, &Model)], index: usize, id: &str) -> bool {
    fn arc(id: &str) -> &str {
        &id[..id.rfind('.').map_or(id.len(), |dot| dot + 1)]
    }
    let is_shared = |own: &str| known.iter().filter(|other| arc(other.0) == own).nth(1).is_some();
    known[index.saturating_sub(1)..]
        .iter()
        .take(2)
        .any(|near| id.starts_with(arc(near.0)) && is_shared(arc(near.0)))
}
