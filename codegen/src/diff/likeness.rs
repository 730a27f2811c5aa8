//! Which changes are one change, made in many places.

use super::Change;

/// Changes of these kinds are alike whatever the table holds.
const WHOLE: &[&str] = &["template added", "template removed", "value set added", "value set removed"];
/// Changes of these kinds are alike whatever their row.
const ANYWHERE: &[&str] = &["code system changed", "condition changed"];

/// What is left of a change without what belongs to its place.
pub(super) fn likeness(change: &Change) -> Change {
    let (old, new) =
        if change.row.is_empty() && WHOLE.contains(&change.kind) { Default::default() } else { gist(change) };
    let is_anywhere = ANYWHERE.contains(&change.kind) || old.ends_with('…');
    let row = if is_anywhere { String::new() } else { change.row.clone() };
    Change { table: String::new(), row, old, new, ..change.clone() }
}

/// An id's change without the arcs at its end that stay, so that a change of a whole arc reads as one.
fn gist(change: &Change) -> (String, String) {
    if ["template renamed", "value set renamed"].contains(&change.kind) || change.old.contains("://") {
        return starts(&change.old, &change.new);
    }
    if ["rule added", "rule removed"].contains(&change.kind) {
        return (demand(&change.old), demand(&change.new));
    }
    let [(old, old_rest), (new, new_rest)] =
        [&change.old, &change.new].map(|id| id.split_once(' ').unwrap_or((id, "")));
    let shared = old.rsplit('.').zip(new.rsplit('.')).take_while(|(old, new)| old == new).count().min(2);
    if change.kind != "id changed" || shared == 0 {
        return (change.old.clone(), change.new.clone());
    }
    let short = |id: &str, rest: &str| {
        format!("{}.… {rest}", id.rsplitn(shared + 1, '.').last().unwrap_or(id)).trim().to_owned()
    };
    (short(old, old_rest), short(new, new_rest))
}

/// Two names or URLs without the words at their ends that are the same.
fn starts(old: &str, new: &str) -> (String, String) {
    let is_url = old.contains("://");
    let is_start = |at: usize| match is_url {
        true => old[..at].ends_with(['/', '-']),
        false => old[at..].starts_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit()),
    };
    let mut places = old.char_indices().map(|(at, _)| at).filter(|at| *at > 0 && is_start(*at));
    match places.find_map(|at| Some((&old[..at], new.strip_suffix(&old[at..])?))) {
        Some((old, new)) => (format!("{old}…"), format!("{new}…")),
        None => (old.to_owned(), new.to_owned()),
    }
}

/// A rule without its number, and without the last arc of each OID, as each template has its own.
fn demand(rule: &str) -> String {
    let Some((head, message)) = rule.split_once(": ") else { return rule.to_owned() };
    let is_oid =
        |word: &str| word.split('.').count() > 3 && word.split('.').all(|arc| arc.parse::<u64>().is_ok());
    let words = message.split(' ').map(|word| match word.rsplit_once('.') {
        Some((arcs, _)) if is_oid(word) => format!("{arcs}.…"),
        _ => word.to_owned(),
    });
    format!("{}: {}", head.split(' ').next().unwrap_or(head), words.collect::<Vec<_>>().join(" "))
}
