//! Finds the rows of example values that no example shows, and those that give an example an error.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use bluelight_runtime::tables::{ExampleValue, KindTables};
use bluelight_runtime::{Detail, Finding, support};

use crate::fault::Fault;
use crate::lower::Lowered;
use crate::model::{Model, PackId, TypeId};
use crate::run;
use crate::spec::Family;

/// A row of example values, by its table and its index among that table's.
#[derive(Clone, Copy)]
struct Given {
    table: TypeId,
    index: usize,
    value: ExampleValue,
}

/// One example, by its indexes in any lowering of the model.
#[derive(Clone, Copy)]
struct Example {
    pack: PackId,
    kind: usize,
    root: usize,
    detail: Detail,
}

impl Example {
    /// The rows that it shows, and its errors. `kinds` are those of its pack.
    fn build(self, kinds: &[&'static KindTables]) -> (Vec<&'static str>, Vec<Finding>) {
        let tables = kinds[self.kind];
        let (kind, root) = (run::kind(tables), &tables.roots[self.root]);
        let (element, shown) = support::shown_rows(kind, root, self.detail);
        // Only checking finds a breach of the tables, and only sending finds what XML cannot carry.
        let unsendable = support::received(kind, root.model, &element).err();
        let reports = [support::check(kind, root.model, &element)].into_iter().chain(unsendable);
        (shown, reports.flat_map(|report| report.errors().cloned().collect::<Vec<_>>()).collect())
    }
}

pub(crate) fn faults(model: &Model, lowered: &Lowered) -> Vec<Fault> {
    let source = |row: &Given| &model.types[row.table].examples[row.index];
    let rows = lowered.models.iter().enumerate().flat_map(|(table, lowered)| {
        let lines = lowered.examples.iter().enumerate();
        lines.map(move |(index, line)| Given { table, index, value: ExampleValue::parse(line) })
    });
    let rows: Vec<_> = rows.filter(|row| !model.packs[source(row).pack].is_built_in()).collect();

    let rows_for =
        |visible: &Vec<PackId>| rows.iter().filter(|row| visible.contains(&source(row).pack)).collect();
    let rows_by_pack: Vec<Vec<&Given>> = model.visible.iter().map(rows_for).collect();

    // Rows may read alike, so each is known by the address of its line.
    let mut left: HashSet<_> = rows.iter().map(|row| row.value.line.as_ptr()).collect();
    let mut spoilers = BTreeMap::new();
    for example in examples(lowered) {
        let kind = lowered.kinds[example.pack][example.kind];
        let is_due = |row: &Given| {
            row.value.is_for(kind.name) && (example.detail == Detail::Minimal || !row.value.is_minimal)
        };
        let due: Vec<_> = rows_by_pack[example.pack].iter().map(|row| **row).filter(is_due).collect();
        let is_slow = model.packs[example.pack].family == Family::Fhir;
        let is_worth_building = due.iter().any(|row| !is_slow || left.contains(&row.value.line.as_ptr()));
        if !is_worth_building {
            continue;
        }
        let (shown, errors) = example.build(&lowered.kinds[example.pack]);
        for line in shown {
            left.remove(&line.as_ptr());
        }
        for (row, Finding { path, message, .. }) in blame(model, lowered, example, &due, errors) {
            let detail = if example.detail == Detail::Minimal { "minimal" } else { "full" };
            let cause =
                format!("with this row, the {detail} example of `{}` fails at {path}: {message}", kind.name);
            spoilers.entry(&source(&row).place).or_insert(cause);
        }
    }

    let help = "remove the row, or check that an example has this part, that the value is valid there, \
        and that no other row replaces it";
    let unshown = rows.iter().filter(|row| left.contains(&row.value.line.as_ptr()));
    let unused = unshown.filter(|row| !spoilers.contains_key(&source(row).place)).map(|row| {
        let cause = format!("no example of `{}` shows this row", model.types[row.table].name);
        source(row).place.fault(cause).suggest(help)
    });
    let invalid =
        spoilers.iter().map(|(place, cause)| place.fault(cause).suggest("correct the row, or remove it"));
    unused.chain(invalid).collect()
}

/// FHIR's examples are slow to find, so the likeliest come first, and the rest serve only while rows are left for them.
fn examples(lowered: &Lowered) -> Vec<Example> {
    let mut all = Vec::new();
    for (pack, kinds) in lowered.kinds.iter().enumerate() {
        for (kind, tables) in kinds.iter().enumerate() {
            for root in 0..tables.roots.len() {
                all.extend([Detail::Full, Detail::Minimal].map(|detail| Example {
                    pack,
                    kind,
                    root,
                    detail,
                }));
            }
        }
    }
    all.sort_by_key(|example| (example.detail == Detail::Minimal, example.root > 0));
    all
}

/// Pairs each error with the row that brings it, by building the example again from only the first so many.
/// An error that is there without any row is the builder's own, and `instances` tells of it.
fn blame(
    model: &Model,
    lowered: &Lowered,
    example: Example,
    rows: &[Given],
    errors: Vec<Finding>,
) -> Vec<(Given, Finding)> {
    let mut known = BTreeMap::new();
    let mut arises = |count: usize, error: &Finding| {
        let errors = known.entry(count).or_insert_with(|| {
            let dropped: BTreeSet<_> = rows[count..].iter().map(|row| (row.table, row.index)).collect();
            let keeps = |table, index| !dropped.contains(&(table, index));
            example.build(&lowered.kinds_keeping(model, example.pack, &keeps)).1
        });
        errors.iter().any(|other| is_same(error, other))
    };
    let counts: Vec<_> = (1..rows.len()).collect();
    let with_row = |error: Finding| match arises(0, &error) {
        true => None,
        false => Some((rows[counts.partition_point(|count| !arises(*count, &error))], error)),
    };
    errors.into_iter().filter_map(with_row).collect()
}

/// Positions do not count, since rows with one path take turns, and so move as their number changes.
fn is_same(one: &Finding, other: &Finding) -> bool {
    let names = |error: &Finding| error.path.split(['[', ']']).step_by(2).collect::<String>();
    (one.rule, &one.message) == (other.rule, &other.message) && names(one) == names(other)
}
