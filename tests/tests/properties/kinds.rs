//! No message reads as another kind's type.

use bluelight::Element;
use bluelight_runtime::tables::Test;
use fastrand::Rng;

use crate::page::Page;
use crate::reflection::{MESSAGES, MessageType};

/// Whether a type stands for all that another does, as `Bundle` does for any bundle. A document does not say which
/// release or schema its base type is of.
fn is_more_general(general: &MessageType, of: &MessageType) -> bool {
    let root_name = |own: &MessageType| own.root().name;
    let is_same_root = root_name(general) == root_name(of);
    let (general, of) = ((general.model)(), (of.model)());
    of.is_a(general)
        || (is_same_root && !general.is_template && matches!(general.select, None | Some(Test::Exists(_))))
        || of.follows.iter().any(|own| std::ptr::eq(own.get(), general))
}

/// Removes an element, more often from the head of a message, where its kind is said.
fn thin(element: &mut Element, dice: &mut Rng) {
    let count = element.children().count();
    let Some(chosen) = (count > 0).then(|| dice.usize(..count).min(dice.usize(..count))) else { return };
    let child = element.children_mut().nth(chosen).unwrap();
    if child.children().next().is_some() && dice.u8(..4) > 0 {
        return thin(child, dice);
    }
    let mut indexes = 0..;
    element.retain_children(|_| indexes.next() != Some(chosen));
}

#[test]
fn whatever_it_leaves_out() {
    let (mut dice, mut faults, mut refused) = (crate::dice(), Vec::new(), 0);
    for own in MESSAGES
        .iter()
        .filter(|own| !MESSAGES.iter().any(|other| other.path != own.path && is_more_general(own, other)))
    {
        let mut sample = own.sample();
        for round in 0..12 {
            let mut thinner = sample.clone();
            (0..round.min(3)).for_each(|_| thin(&mut thinner, &mut dice));
            let text = Page::of(&thinner, own.kind).text;
            if !(own.read)(&text).is_ok_and(|opened| round == 0 || !opened.report.has_errors()) {
                assert!(round > 0, "{} does not read its own sample", own.path);
                continue;
            }
            let is_rival = |other: &&MessageType| {
                round == 0 || (other.model)().closed().name == (own.model)().closed().name
            };
            for other in MESSAGES
                .iter()
                .filter(|other| other.path != own.path && !is_more_general(other, own))
                .filter(is_rival)
            {
                match (other.read)(&text) {
                    Ok(_) => faults.push(format!("{} reads as {} in round {round}", own.path, other.path)),
                    Err(_) => refused += 1,
                }
            }
            sample = thinner;
        }
    }
    assert!(refused > 0 && faults.is_empty(), "{}", faults.join("\n"));
}
