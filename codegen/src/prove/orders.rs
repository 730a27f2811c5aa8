//! Finds the rows that require or forbid children in a way that their type's `Content` has no order for.

use std::collections::BTreeSet;

use crate::model::pattern::Pattern;
use crate::model::{Model, Row, Shape, TypeId};

/// Each set of rows that no order suits, with their parent's type and whether every instance has that parent.
pub(super) fn without_order<'a>(
    model: &'a Model,
    closed: TypeId,
    rows: &'a [Row],
    is_minimal: bool,
) -> Vec<(TypeId, Vec<&'a Row>, bool)> {
    let mut found = Vec::new();
    for row in rows.iter().flat_map(Row::alternatives).filter(|row| row.card.max > 0) {
        let inline = row.template.filter(|id| model.types[*id].table != *id).map(|id| &model.types[id].rows);
        let inside = inline.unwrap_or(&row.rows);
        found.extend(
            row.model.iter().flat_map(|id| without_order(model, *id, inside, is_minimal && row.card.min > 0)),
        );
    }
    let Some(content) = model.types[closed].content else { return found };
    let members: Vec<_> =
        model.types[closed].rows.iter().filter(|row| row.shape != Shape::Attribute).collect();
    let is_binding = |row: &&Row| {
        row.is_narrowing
            && row.shape == Shape::Element
            && (row.card.min > 0 || row.card.max == 0 && row.slice.is_empty())
    };
    let bound: Vec<_> = rows.iter().filter(is_binding).collect();
    let symbols = |is_required: bool| {
        let own = bound.iter().filter(|row| (row.card.min > 0) == is_required);
        own.filter_map(|row| members.iter().position(|member| member.name == row.name)).collect()
    };
    if !bound.is_empty()
        && !has_order(&model.patterns[content].pattern, members.len(), symbols(true), &symbols(false))
    {
        found.push((closed, bound, is_minimal));
    }
    found
}

/// Whether some run of members that a pattern takes has all the required ones and no forbidden one.
fn has_order(
    pattern: &Pattern,
    members: usize,
    required: BTreeSet<usize>,
    forbidden: &BTreeSet<usize>,
) -> bool {
    /// Past this many, the rows are taken to fit.
    const MOST_STATES: usize = 10_000;
    let first = (pattern.start(), required);
    let (mut seen, mut waiting) = (BTreeSet::from([first.clone()]), vec![first]);
    while let Some((state, missing)) = waiting.pop() {
        if missing.is_empty() && pattern.accepts(state) || seen.len() > MOST_STATES {
            return true;
        }
        for symbol in (0..members.min(128)).filter(|symbol| !forbidden.contains(symbol)) {
            let next = (
                pattern.step(state, char::from(symbol as u8)),
                missing.iter().copied().filter(|own| *own != symbol).collect(),
            );
            if next.0 != 0 && seen.insert(next.clone()) {
                waiting.push(next);
            }
        }
    }
    false
}
