//! Finds the rows of example values that no example shows.

use bluelight_runtime::tables::ExampleValue;
use bluelight_runtime::{Detail, support};

use crate::fault::Fault;
use crate::lower::Lowered;
use crate::model::Model;
use crate::run;

pub(crate) fn unused(model: &Model, lowered: &Lowered) -> Vec<Fault> {
    let tables = model.types.iter().zip(&lowered.models);
    let rows = tables.flat_map(|(table, lowered)| {
        table
            .examples
            .iter()
            .zip(lowered.examples)
            .map(move |(row, line)| (table, row, ExampleValue::parse(line)))
    });
    let mut left: Vec<_> = rows.filter(|(_, row, _)| !model.packs[row.pack].is_built_in()).collect();

    let kinds = lowered
        .kinds
        .iter()
        .enumerate()
        .flat_map(|(pack, kinds)| kinds.iter().map(move |kind| (pack, *kind)));
    let roots =
        kinds.flat_map(|(pack, kind)| kind.roots.iter().enumerate().map(move |root| (pack, kind, root)));
    let mut examples: Vec<_> = roots.flat_map(|own| [(own, Detail::Full), (own, Detail::Minimal)]).collect();
    // FHIR's examples are slow to find, so the likeliest come first and the rest only while rows are left for them.
    examples.sort_by_key(|((_, _, (index, _)), detail)| (*detail == Detail::Minimal, *index > 0));
    for ((pack, kind, (_, root)), detail) in examples {
        let visible = model.visible_packs(pack);
        let is_needed = left.iter().any(|(_, row, value)| {
            visible.contains(&row.pack)
                && value.is_for(kind.name)
                && (detail == Detail::Minimal || !value.is_minimal)
        });
        if is_needed {
            let shown = support::shown_rows(run::kind(kind), root, detail);
            left.retain(|(.., value)| !shown.iter().any(|line| std::ptr::eq(*line, value.line)));
        }
    }
    let help = "remove the row, or check that an example has this part, that the value is valid there, \
        and that no other row replaces it";
    left.into_iter()
        .map(|(table, row, _)| {
            row.place.fault(format!("no example of `{}` shows this row", table.name)).suggest(help)
        })
        .collect()
}
