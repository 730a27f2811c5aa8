//! Finds the templates that an element claims, wherever it stands.

use smallvec::SmallVec;

use super::value::last_segment;
use super::{Engine, Fault, Place, Scope, Spot};
use crate::tables::{Family, Model};
use crate::{Element, Severity};

/// The mark of an element that was found to claim no template.
const NO_TEMPLATE: u32 = u32::MAX;

/// The roots and extensions of an element's `templateId`s, or its URL if it is a FHIR extension.
fn claimed_ids(element: &Element) -> impl Iterator<Item = (&Element, &str, &str)> {
    let url = matches!(element.name(), "extension" | "modifierExtension")
        .then(|| element.attribute("url"))
        .flatten();
    let template_ids = element.children_named("templateId");
    let template_ids = template_ids
        .filter_map(|id| Some((id, id.attribute("root")?, id.attribute("extension").unwrap_or(""))));
    url.map(|url| (element, url, "")).into_iter().chain(template_ids)
}

/// The index of the template's id that a root and extension spell.
fn spelling(template: &Model, root: &str, extension: &str) -> Option<usize> {
    template.ids.iter().position(|id| {
        (id.0 == root || (template.is_provisional && last_segment(id.0) == last_segment(root)))
            && (id.1.is_empty() || id.1 == extension)
    })
}

#[inline]
pub(crate) fn claims<'e>(scope: &Scope<'e>, place: &Place<'e, '_>, template: &'static Model) -> bool {
    match place.element.0.marks.template() {
        0 => {
            claimed_ids(place.element)
                .any(|(_, root, extension)| spelling(template, root, extension).is_some())
                && template.select.is_none_or(|select| scope.passes(place, None, select))
        }
        key => key == template.key,
    }
}

impl<'e> Engine<'e> {
    pub(super) fn recognise_templates(&mut self, place: &Place<'e, '_>, model: &'static Model) {
        let (element, index) = (place.element, self.kind.templates);
        element.0.marks.set_template(0);
        // Each template claimed, the id that claims it, and whether any id is the one to write.
        let mut claimed = SmallVec::<[(&'static Model, &Element, bool); 2]>::new();
        for (id, root, extension) in claimed_ids(element) {
            let key = if self.kind.family == Family::Fhir { last_segment(root) } else { root };
            let listed = index[index.partition_point(|entry| entry.0 < key)..]
                .iter()
                .take_while(|entry| entry.0 == key);
            for (_, template) in listed {
                let Some(spelling) = spelling(template, root, extension) else { continue };
                match claimed.iter_mut().find(|claim| claim.0.key == template.key) {
                    Some(claim) => claim.2 |= spelling == 0,
                    None if template.select.is_some_and(|select| !self.scope.passes(place, None, select)) => {
                    }
                    None => claimed.push((template, id, spelling == 0)),
                }
            }
        }
        element.0.marks.set_template(match claimed.as_slice() {
            [] => NO_TEMPLATE,
            [only] => only.0.key,
            _ => 0,
        });
        for (template, id, is_spelled_as_written) in claimed {
            if !is_spelled_as_written && !template.is_provisional && !self.has_warned_of_spelling {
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
        self.has_warned_of_spelling = true;
        let spelled = match template.ids[0] {
            (root, "") => format!("`{root}`"),
            (root, extension) => format!("`{root}` with the extension `{extension}`"),
        };
        let message = format!(
            "the guide spells the id of {} as {spelled}; other such ids are not reported",
            template.name
        );
        self.findings.add(
            Spot::element(id),
            Fault::Distinct,
            Severity::Warning,
            "template-id-spelling",
            message,
            |_| {},
        );
    }
}
