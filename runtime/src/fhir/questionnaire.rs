//! What FHIR demands of a Questionnaire's items and of the conditions that name them.

use std::collections::BTreeMap;

use super::value_of;
use crate::document::Node;
use crate::engine::{Engine, Fault};

/// Lists the items in the document's order.
fn collect<'e>(owner: Node<'e>, items: &mut Vec<Node<'e>>) {
    for item in owner.children_named("item") {
        items.push(item);
        collect(item, items);
    }
}

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, questionnaire: Node<'e>) {
    let mut items = Vec::new();
    collect(questionnaire, &mut items);
    let mut by_id = BTreeMap::new();
    for item in &items {
        if let Some((holder, id)) = item.child("linkId").zip(value_of(*item, "linkId"))
            && !by_id.entry(id).or_insert(*item).is_same(*item)
        {
            let message = "an earlier item has this `linkId`";
            engine.findings.error(Fault::value(holder), "que-2", message);
        }
    }
    // Only from R4 on does an item say how its conditions combine.
    let can_combine =
        engine.kind.named("QuestionnaireItem").is_some_and(|own| own.member("enableBehavior", 0).is_some());
    for item in &items {
        // The invariant's FHIRPath starts at three conditions, and its description at two.
        if can_combine
            && item.children_named("enableWhen").count() == 2
            && item.child("enableBehavior").is_none()
        {
            let message = "an item with more than one `enableWhen` needs an `enableBehavior`";
            engine.findings.error(Fault::element(*item), "que-12", message);
        }
        for question in item.children_named("enableWhen").filter_map(|condition| condition.child("question"))
        {
            let message = match question.attribute("value").map(|id| by_id.get(id)) {
                Some(None) => "no item has this `linkId`",
                Some(Some(other)) if item.holds(*other) => {
                    "an item cannot depend on itself, or on an item in it"
                }
                _ => continue,
            };
            engine.findings.error(Fault::value(question), "enable-when", message);
        }
    }
}
