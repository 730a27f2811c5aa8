//! What FHIR demands of a Questionnaire's items and of the conditions that name them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::value_of;
use crate::Element;
use crate::engine::{Engine, Fault, Spot};

/// Lists the items in the document's order, each with the places of itself and of all in it.
fn collect<'e>(owner: &'e Element, items: &mut Vec<(&'e Element, Range<usize>)>) {
    for item in owner.children_named("item") {
        let place = items.len();
        items.push((item, place..place));
        collect(item, items);
        items[place].1.end = items.len();
    }
}

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, questionnaire: &'e Element) {
    let mut items = Vec::new();
    collect(questionnaire, &mut items);
    let mut places = BTreeMap::new();
    for (item, own) in &items {
        if let Some((holder, id)) = item.child("linkId").zip(value_of(item, "linkId"))
            && *places.entry(id).or_insert(own.start) != own.start
        {
            let message = "an earlier item has this `linkId`";
            engine.findings.error(Spot::attribute(holder, "value"), Fault::Value, "que-2", message);
        }
    }
    // Only from R4 on does an item say how its conditions combine.
    let can_combine =
        engine.kind.named("QuestionnaireItem").is_some_and(|own| own.member("enableBehavior", 0).is_some());
    for (item, own) in &items {
        // The invariant's FHIRPath starts at three conditions, and its description at two.
        if can_combine
            && item.children_named("enableWhen").count() == 2
            && item.child("enableBehavior").is_none()
        {
            let message = "an item with more than one `enableWhen` needs an `enableBehavior`";
            engine.findings.error(Spot::element(item), Fault::Distinct, "que-12", message);
        }
        for question in item.children_named("enableWhen").filter_map(|condition| condition.child("question"))
        {
            let message = match question.attribute("value").map(|id| places.get(id)) {
                Some(None) => "no item has this `linkId`",
                Some(Some(place)) if own.contains(place) => {
                    "an item cannot depend on itself, or on an item in it"
                }
                _ => continue,
            };
            engine.findings.error(Spot::attribute(question, "value"), Fault::Value, "enable-when", message);
        }
    }
}
