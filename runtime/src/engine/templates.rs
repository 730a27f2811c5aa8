//! Finds the templates that an element claims, wherever it stands.

use smallvec::SmallVec;

use super::{Engine, Fault, Place, Spot};
use crate::tables::Model;
use crate::{Element, Severity};

/// The mark of an element that was found to claim no template.
const NO_TEMPLATE: usize = usize::MAX;

const SPELLING: &str = "template-id-spelling";

impl<'e> Engine<'e> {
    pub(super) fn recognise_templates(&mut self, place: &Place<'e, '_>, model: &'static Model) {
        let (element, index) = (place.element, self.kind.templates);
        element.0.marks.set_template(0);
        // Each template claimed, the id that claims it, and whether any id is the one to write.
        let mut claimed = SmallVec::<[(&'static Model, &Element, bool); 2]>::new();
        let way = self.scope.dialect.claim;
        way.any(element, |id| {
            let key = way.key(id.root);
            let listed = index[index.partition_point(|entry| entry.0 < key)..]
                .iter()
                .take_while(|entry| entry.0 == key);
            for (_, template) in listed {
                let Some(spelling) = id.spelling(template) else { continue };
                match claimed.iter_mut().find(|claim| claim.0.key() == template.key()) {
                    Some(claim) => claim.2 |= spelling == 0,
                    None if template.select.is_some_and(|select| !self.scope.passes(place, None, select)) => {
                    }
                    None => claimed.push((template, id.holder, spelling == 0)),
                }
            }
            false
        });
        element.0.marks.set_template(match claimed.as_slice() {
            [] => NO_TEMPLATE,
            [only] => only.0.key(),
            _ => 0,
        });
        for (template, id, is_spelled_as_written) in claimed {
            if !is_spelled_as_written && !template.is_provisional && self.is_first(SPELLING) {
                self.warn_of_spelling(id, template);
            }
            if model.is_a(template.closed()) {
                self.apply(place, template);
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
    }

    #[cold]
    fn warn_of_spelling(&mut self, id: &'e Element, template: &Model) {
        let spelled = match template.ids[0] {
            (root, "") => format!("`{root}`"),
            (root, extension) => format!("`{root}` with the extension `{extension}`"),
        };
        let message = format!(
            "the guide spells the id of {} as {spelled}; other such ids are not reported",
            template.name
        );
        self.findings.add(Spot::element(id), Fault::Distinct, Severity::Warning, SPELLING, message, |_| {});
    }
}
