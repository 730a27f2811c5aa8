//! Finds the templates that an element claims, wherever it stands.

use smallvec::SmallVec;

use super::{Claim, Engine, Fault, Location, STAND_IN};
use crate::Severity;
use crate::document::{Decision, Node};
use crate::tables::Model;

/// In place of the mark of an element's one template, which is odd.
const NONE: u32 = 2;
pub(super) const SEVERAL: u32 = 4;

const SPELLING: &str = "template-id-spelling";

impl<'e> Engine<'e> {
    /// Adds the templates that an element follows to those that enclose its children. Tells whether the sender
    /// may not have meant it to follow one.
    pub(super) fn recognise_templates(&mut self, element: Node<'e>, model: &'static Model) -> bool {
        let index = self.kind.templates;
        self.scope.decide(element, |own| Decision { template: SEVERAL, ..own });
        // Each template claimed, the id that claims it, and whether any id is the one to write.
        let mut claimed = SmallVec::<[(&'static Model, Node, bool); 2]>::new();
        let (way, mut unknown, mut is_stand_in) = (self.scope.dialect.claim, None, false);
        way.any(element, |id| {
            let key = way.key(id.root);
            let (first, listed) = self.kind.listed(key);
            for (_, template) in listed {
                let Some(spelling) = id.spelling(template) else { continue };
                let is_current = spelling == 0 || (template.is_profile && id.root == template.ids[0].0);
                match claimed.iter_mut().find(|claim| claim.0.key() == template.key()) {
                    Some(claim) => claim.2 |= is_current,
                    None if !self.scope.is_selected(element, template) => {}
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
            if let Some(severity) = self.adopt(element, model, &claimed, id_name) {
                return severity != Severity::Error;
            }
        }
        let template = match claimed.as_slice() {
            [] => NONE,
            [only] => only.0.mark(),
            _ => SEVERAL,
        };
        self.scope.decide(element, |own| Decision { template, ..own });
        if let Some(id) = unknown {
            let message = "this id is in the guide's own arc, but no template of the guide has it";
            self.findings.warning(Fault::element(id), "unknown-template", message);
        }
        // Whoever wrote a stand-in for a URL that is known by now did not have its definition.
        let is_doubtful = is_stand_in && claimed.iter().all(|claim| !claim.0.is_provisional);
        for (template, id, is_spelled_as_written) in claimed {
            if !is_spelled_as_written && !template.is_provisional {
                self.warn_of_spelling(Location::element(id), &|| {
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
                self.findings.error(Location::element(element).wrong(), "wrong-type", message);
            }
        }
        is_doubtful
    }

    /// Checks an element against the templates that were recognised on it, which follow the `outer` ones.
    pub(super) fn apply_recognised(&mut self, element: Node<'e>, outer: usize, is_doubtful: bool) {
        let first = self.findings.len();
        for index in outer..self.enclosing.len() {
            self.apply(element, self.enclosing[index].1);
        }
        self.enclosing.truncate(outer);
        // No clause binds an element to a template that it neither claims nor has to follow.
        if is_doubtful {
            self.findings.soften_since(first);
        }
    }

    /// Warns once a document of what the guide spells in another way.
    #[cold]
    pub(crate) fn warn_of_spelling(&mut self, location: Location<'e>, spelled: &dyn Fn() -> String) {
        if self.is_first(SPELLING) {
            let message = format!("the guide spells {}; other such ids are not reported", spelled());
            self.findings.warning(location.distinct(), SPELLING, message);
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
