//! Finds the rows of example values that no example shows, and those that give an example an error.

use std::collections::{BTreeMap, HashSet};

use bluelight_runtime::tables::{KindTables, Root};
use bluelight_runtime::{Detail, Finding, support};

use crate::example::{Builder, Example, Examples};
use crate::fault::Fault;
use crate::lower::{self, ExampleValues, Lowered, address};
use crate::model::{ExampleValue, Model, PackId};
use crate::spec::Family;

/// One example to check.
#[derive(Clone, Copy)]
struct Case<'a> {
    pack: PackId,
    kind: &'static KindTables,
    root: &'static Root,
    detail: Detail,
    /// The examples of a kind's first root are already built, for the crate.
    built: Option<&'a Example>,
}

impl Case<'_> {
    fn build(self, values: &ExampleValues) -> Example {
        Builder { kind: lower::kind(self.kind), values }.example(self.root, self.detail)
    }

    /// Only checking finds a breach of the tables, and only writing finds what XML cannot carry.
    fn errors(self, example: &Example) -> Vec<Finding> {
        let kind = lower::kind(self.kind);
        let unwritable = support::to_xml(kind, &example.element).err();
        let reports = [support::check(kind, self.root.model, &example.element)].into_iter().chain(unwritable);
        reports.flat_map(|report| report.errors().cloned().collect::<Vec<_>>()).collect()
    }
}

pub(crate) fn faults(model: &Model, lowered: &Lowered, examples: &[Vec<Examples>]) -> Vec<Fault> {
    let values = &lowered.example_values;
    let tables = model.types.iter().zip(&lowered.models);
    let rows = tables.flat_map(|(declared, table)| values.of(table).iter().map(|row| (&declared.name, *row)));
    let rows: Vec<_> = rows.filter(|(_, row)| !model.packs[row.pack].is_built_in()).collect();

    let rows_for = |visible: &Vec<PackId>| {
        rows.iter().map(|(_, row)| *row).filter(|row| visible.contains(&row.pack)).collect()
    };
    let rows_by_pack: Vec<Vec<&ExampleValue>> = model.visible.iter().map(rows_for).collect();

    // Rows may read alike, so each is known by its address.
    let mut unshown: HashSet<_> = rows.iter().map(|(_, row)| address(*row)).collect();
    let mut invalid = BTreeMap::new();
    for case in cases(lowered, examples) {
        let is_due = |row: &&ExampleValue| {
            row.is_for(case.kind.name) && (case.detail == Detail::Minimal || !row.is_minimal)
        };
        let due: Vec<_> = rows_by_pack[case.pack].iter().copied().filter(is_due).collect();
        let is_slow = case.kind.family == Family::Fhir;
        if !due.iter().any(|row| !is_slow || unshown.contains(&address(*row))) {
            continue;
        }
        let example = case.built.cloned().unwrap_or_else(|| case.build(values));
        for row in example.shown_rows() {
            unshown.remove(&address(row));
        }
        for (row, Finding { path, message, .. }) in blame(case, values, &due, case.errors(&example)) {
            let (detail, kind) =
                (if case.detail == Detail::Minimal { "minimal" } else { "full" }, case.kind.name);
            let cause = format!("with this row, the {detail} example of `{kind}` fails at {path}: {message}");
            invalid.entry(&row.place).or_insert(cause);
        }
    }

    let help = "remove the row, or check that an example has this part, that the value is valid there, \
        and that no other row replaces it";
    let unused =
        rows.iter().filter(|(_, row)| unshown.contains(&address(*row)) && !invalid.contains_key(&row.place));
    let unused = unused
        .map(|(table, row)| row.place.fault(format!("no example of `{table}` shows this row")).suggest(help));
    let invalid =
        invalid.iter().map(|(place, cause)| place.fault(cause).suggest("correct the row, or remove it"));
    unused.chain(invalid).collect()
}

/// FHIR's examples are slow to build, so the likeliest come first, and the rest serve only while rows are left for them.
fn cases<'a>(lowered: &Lowered, examples: &'a [Vec<Examples>]) -> Vec<Case<'a>> {
    let mut all = Vec::new();
    for (pack, (kinds, examples)) in lowered.kinds.iter().zip(examples).enumerate() {
        for (&kind, examples) in kinds.iter().zip(examples) {
            for (index, root) in kind.roots.iter().enumerate() {
                all.extend([Detail::Full, Detail::Minimal].map(|detail| Case {
                    pack,
                    kind,
                    root,
                    detail,
                    built: (index == 0).then(|| examples.get(detail)),
                }));
            }
        }
    }
    all.sort_by_key(|case| (case.detail == Detail::Minimal, case.built.is_none()));
    all
}

/// Pairs each error with the row that brings it, by building the example again from only the first so many.
/// An error that is there without any row is the builder's own, and `instances` tells of it.
fn blame(
    case: Case,
    values: &ExampleValues,
    rows: &[&'static ExampleValue],
    errors: Vec<Finding>,
) -> Vec<(&'static ExampleValue, Finding)> {
    let mut known = BTreeMap::new();
    let mut arises = |count: usize, error: &Finding| {
        let errors = known.entry(count).or_insert_with(|| {
            let dropped: HashSet<_> = rows[count..].iter().map(|row| address(*row)).collect();
            case.errors(&case.build(&values.filtered(|row| !dropped.contains(&address(row)))))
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
