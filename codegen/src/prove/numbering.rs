//! Gives every row and rule its index for an id, so that a finding names the one that it comes from.

use crate::fault::Place;
use crate::model::{Model, Row, Shape, Step, Test, TypeId};

/// A row or a rule.
pub(super) struct Demand {
    pub place: Place,
    /// The row and those that it competes with.
    pub rows: Vec<String>,
    /// The builder meets it whenever it can be met.
    pub is_plain: bool,
    /// It asks for something outside its element.
    pub looks_around: bool,
}

pub(super) fn numbered(model: &Model, demands: &mut Vec<Demand>) -> Model {
    let mut numbered = model.clone();
    for (id, declared) in numbered.types.iter_mut().enumerate() {
        number(model, Some(model.closed(id)), &mut declared.rows, &mut declared.rules, true, demands);
    }
    numbered
}

fn number(
    model: &Model,
    parent: Option<TypeId>,
    rows: &mut [Row],
    rules: &mut [crate::model::Rule],
    is_plain: bool,
    demands: &mut Vec<Demand>,
) {
    for rule in rules {
        rule.id = demands.len().to_string();
        let mut steps = rule.test.test.terms().into_iter().flat_map(Test::paths).flatten();
        let looks_around =
            steps.any(|step| matches!(step, Step::Parent | Step::Root | Step::Resolve | Step::Nearest(_)));
        demands.push(Demand { place: rule.place.clone(), rows: Vec::new(), is_plain: false, looks_around });
    }
    let siblings = rows.to_vec();
    for row in rows {
        let rivals = || {
            siblings.iter().filter(|other| {
                other.path == row.path || other.card.min > 0 && compete(model, parent, row, other)
            })
        };
        let has_plain_tests = |row: &Row| {
            row.copies.is_none()
                && row.when.is_none()
                && row.select.iter().all(|select| is_conjunction(&select.test))
        };
        let is_plain = is_plain && rivals().all(has_plain_tests);
        let rows = rivals().map(|row| format!("`{}`", row.path)).collect();
        row.ids = demands.len().to_string();
        demands.push(Demand {
            place: row.place.clone(),
            rows,
            is_plain,
            looks_around: !row.targets.is_empty(),
        });
        let inside = if row.shape == Shape::Choice { parent } else { row.model };
        number(model, inside, &mut row.rows, &mut row.rules, is_plain, demands);
    }
}

/// Whether two rows speak of the same children, or of the alternatives of one choice.
fn compete(model: &Model, parent: Option<TypeId>, row: &Row, other: &Row) -> bool {
    let choice = |row: &Row| Some(&model.types[parent?].member(row.shape, &row.name)?.1?.path);
    (row.shape, &row.name) == (other.shape, &other.name)
        || choice(row).is_some() && choice(row) == choice(other)
}

/// Whether there is just one way to pass a test.
fn is_conjunction(test: &Test) -> bool {
    let is_plain = |step: &Step| match step {
        Step::Filter(test) => is_conjunction(test),
        step => matches!(step, Step::Child(_) | Step::Attribute(_) | Step::Text),
    };
    let is_single = |term: &&Test| {
        matches!(term, Test::All(_) | Test::Exists(_) | Test::Is(_))
            || matches!(term, Test::In(_, values) if values.len() == 1)
    };
    test.terms().iter().all(|term| is_single(term) && term.paths().into_iter().flatten().all(is_plain))
}
