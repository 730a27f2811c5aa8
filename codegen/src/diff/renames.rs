//! Finds the tables and slices that only have another name, and gives the old edition the new names.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use heck::ToSnakeCase;

use super::models::{ids, what};
use super::{Change, Effect};
use crate::spec::{self, ExampleRow, ModelRow, ModelTable, Pack, Record, Table, is_within};

type Names = BTreeMap<String, String>;

/// A model and a value set may share a name, and only one of them be renamed.
pub(super) struct Renamed {
    models: Names,
    sets: Names,
}

/// How alike two things are. Any evidence of identity outweighs all resemblance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    has_same_id: bool,
    /// The words with which both names end.
    words: usize,
    /// The rows that both have, in percent of those that either has.
    shared: usize,
}

impl Likeness {
    fn of<R: Record>(old: &Table<R>, new: &Table<R>, has_same_id: bool) -> Self {
        let [before, after] = [old, new].map(|table| table.name.to_snake_case());
        let words = before.rsplit('_').zip(after.rsplit('_')).take_while(|(a, b)| a == b).count();
        let [before, after] = [old, new].map(|table| table.rows.iter().map(R::key).collect::<BTreeSet<_>>());
        let shared = (100 * before.intersection(&after).count()).checked_div(before.union(&after).count());
        Self { has_same_id, words, shared: shared.unwrap_or(100) }
    }
}

/// Pairs the things that only one side has, the most alike first.
fn pairs<'a, T, L: Ord>(
    [old, new]: [Vec<&'a T>; 2],
    key: impl Fn(&'a T) -> &'a str,
    likeness: impl Fn(&'a T, &'a T) -> Option<L>,
) -> Names {
    let lone = |own: &[&'a T], other: &[&'a T]| {
        let taken: BTreeSet<_> = other.iter().map(|item| key(item)).collect();
        own.iter().copied().filter(|item| !taken.contains(key(item))).collect::<Vec<_>>()
    };
    let (gone, come, mut candidates) = (lone(&old, &new), lone(&new, &old), Vec::new());
    for old in gone {
        candidates
            .extend(come.iter().filter_map(|new| Some((Reverse(likeness(old, new)?), key(old), key(new)))));
    }
    candidates.sort();
    let (mut names, mut taken) = (Names::new(), BTreeSet::new());
    for (_, old, new) in candidates {
        if !names.contains_key(old) && taken.insert(new) {
            names.insert(old.to_owned(), new.to_owned());
        }
    }
    names
}

fn renamed_models(old: &Pack, new: &Pack) -> Names {
    let likeness = |before: &ModelTable, after: &ModelTable| {
        let roots = |model| ids(model).filter_map(|id| id.split(' ').next()).collect::<BTreeSet<_>>();
        let likeness = Likeness::of(before, after, !roots(before).is_disjoint(&roots(after)));
        // A type's name is all that a schema knows it by.
        let is_alike = what(before) != "type" && old.narrowed(before) == new.narrowed(after);
        (is_alike && (likeness.has_same_id || (likeness.words >= 2 && likeness.shared > 0)))
            .then_some(likeness)
    };
    pairs([old, new].map(|pack| pack.models.iter().collect()), |model| &model.name, likeness)
}

fn renamed_sets(old: &Pack, new: &Pack) -> Names {
    pairs(
        [old, new].map(|pack| pack.value_sets.iter().collect()),
        |set| &set.name,
        |before, after| {
            let id = before.property("Id");
            let likeness = Likeness::of(before, after, !id.is_empty() && id == after.property("Id"));
            (likeness.has_same_id || (likeness.words >= 2 && likeness.shared >= 50)).then_some(likeness)
        },
    )
}

/// The slices of one element that have the same statement number, or else hold the same template.
fn renamed_slices(old: &ModelTable, new: &ModelTable) -> Names {
    let is_slice = |row: &&ModelRow| row.path.rsplit('/').next().is_some_and(|step| step.contains('#'));
    let element = |row: &ModelRow| row.path.rsplit_once('#').map(|split| split.0.to_owned());
    let number = |row: &ModelRow| row.rule.split(';').next().filter(|id| !id.is_empty()).map(str::to_owned);
    let template = |table: &ModelTable, slice: &ModelRow| {
        let mut under = table.rows.iter().filter(|row| is_within(&row.path, &slice.path));
        under.find(|row| row.select.contains("is(")).map(|row| row.select.clone())
    };
    pairs(
        [old, new].map(|table| table.rows.iter().filter(is_slice).collect()),
        |row| &row.path,
        |before, after| {
            let is_same = |[a, b]: [Option<String>; 2]| a.is_some() && a == b;
            let evidence = (
                is_same([number(before), number(after)]),
                is_same([template(old, before), template(new, after)]),
            );
            (element(before) == element(after) && evidence != (false, false)).then_some(evidence)
        },
    )
}

/// Replaces the names in a cell, but not in its quotes. `names` is given the text before each.
fn rename_in<'n>(cell: &mut String, names: impl Fn(&str) -> &'n Names) {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let (mut renamed, mut is_quoted) = (String::new(), false);
    for piece in cell.split_inclusive(|c| !is_in_name(c)) {
        let word = piece.trim_end_matches(|c| !is_in_name(c));
        let name = names(&renamed).get(word).filter(|_| !is_quoted).map_or(word, String::as_str);
        is_quoted ^= piece.ends_with('\'');
        renamed.extend([name, &piece[word.len()..]]);
    }
    *cell = renamed;
}

/// Gives a pack's tables, and all that refers to them, other names.
pub(super) fn rename(pack: &mut Pack, Renamed { models, sets }: &Renamed) {
    let known: BTreeSet<_> = pack.models.iter().map(|model| model.name.clone()).collect();
    let in_test = |before: &str| if before.ends_with('(') { models } else { sets };
    let (mut of_models, mut of_sets, mut tests) = (Vec::new(), Vec::new(), Vec::new());
    for model in &mut pack.models {
        // A message's root is its table's name unless it is given.
        if models.contains_key(&model.name) && what(model) == "message" && model.property("Root").is_empty() {
            model.set_property("Root", model.name.clone());
        }
        for key in ["Constrains", "Follows", "Where"] {
            let mut value = model.property(key).to_owned();
            rename_in(&mut value, |before| if key == "Where" { in_test(before) } else { models });
            model.set_property(key, value);
        }
        of_models.push(&mut model.name);
        for row in &mut model.rows {
            of_models.push(&mut row.type_name);
            of_sets.push(&mut row.binding);
            tests.extend([&mut row.select, &mut row.when]);
        }
    }
    for rule in pack.imported_rules.rows.iter_mut().chain(&mut pack.rules.rows) {
        of_models.extend([&mut rule.id, &mut rule.model]);
        tests.push(&mut rule.test);
    }
    of_sets.extend(pack.value_sets.iter_mut().map(|set| &mut set.name));
    of_sets.extend(pack.simple_types.rows.iter_mut().map(|row| &mut row.binding));
    of_models.extend(pack.constructors.rows.iter_mut().map(|row| &mut row.type_name));
    let tables = (pack.names.rows.iter_mut().map(|row| &mut row.table))
        .chain(pack.descriptions.rows.iter_mut().map(|row| &mut row.table))
        .chain(pack.examples.rows.iter_mut().map(|row| &mut row.table))
        .chain(pack.coverage.rows.iter_mut().map(|row| &mut row.table));
    for table in tables {
        if known.contains(table) { &mut of_models } else { &mut of_sets }.push(table);
    }
    of_models.into_iter().for_each(|cell| rename_in(cell, |_| models));
    of_sets.into_iter().for_each(|cell| rename_in(cell, |_| sets));
    tests.into_iter().for_each(|cell| rename_in(cell, in_test));
}

fn rename_slice(pack: &mut Pack, table: &str, from: &str, to: &str) {
    let rules = pack.imported_rules.rows.iter_mut().chain(&mut pack.rules.rows);
    let models = pack.models.iter_mut().filter(|model| model.name == table);
    let paths = (models.flat_map(|model| &mut model.rows).map(|row| &mut row.path))
        .chain(rules.filter(|rule| rule.model == table).map(|rule| &mut rule.path))
        .chain(pack.names.rows.iter_mut().filter(|row| row.table == table).map(|row| &mut row.row))
        .chain(pack.descriptions.rows.iter_mut().filter(|row| row.table == table).map(|row| &mut row.row));
    paths.filter(|path| is_within(path, from)).for_each(|path| path.replace_range(..from.len(), to));
    for row in pack.examples.rows.iter_mut().filter(|row| row.table == table) {
        rename_slice_in_example(row, from, to);
    }
}

/// The paths of example values may leave out choices and count elements, and those of `Sets` go on from `Row`.
fn rename_slice_in_example(row: &mut ExampleRow, from: &str, to: &str) {
    let bare = |path: &str| {
        spec::element_steps(path).map(|step| spec::split_position(step).0.to_owned()).collect::<Vec<_>>()
    };
    let (from, to) = (bare(from), bare(to));
    let renamed = |before: &str, path: &str| {
        let mut steps: Vec<_> = spec::steps(path).into_iter().map(str::to_owned).collect();
        for end in 0..steps.len() {
            if let ([.., old], [.., new]) = (&from[..], &to[..])
                && bare(&format!("{before}/{}", steps[..=end].join("/"))) == from
            {
                steps[end] = steps[end].replacen(old, new, 1);
            }
        }
        steps.join("/")
    };
    let set = |set: &str| match set.split_once('=') {
        Some((path, value)) => format!("{}={value}", renamed(&row.row, path.trim())),
        None => set.to_owned(),
    };
    row.sets = row.sets.split(';').map(set).collect::<Vec<_>>().join("; ");
    row.row = renamed("", &row.row);
}

/// Gives the old edition the names of the new. Tells the tables' new names, and each change of name.
pub(super) fn align(old: &mut Pack, new: &Pack) -> (Renamed, Vec<Change>) {
    let names = Renamed { models: renamed_models(old, new), sets: renamed_sets(old, new) };
    let change = |kind, table: &str, (from, to): (&String, &String)| {
        let has_type = old.model(from).is_none_or(|model| model.property("Struct") != "no");
        let breaks_api = has_type && old.rust_name(from) != new.rust_name(to);
        Change::new(kind, from, to, Effect::Neutral).at(&format!("{table}{to}"), "").breaking_api(breaks_api)
    };
    let mut changes: Vec<_> = names.models.iter().map(|pair| change("template renamed", "", pair)).collect();
    changes.extend(names.sets.iter().map(|pair| change("value set renamed", "value-sets/", pair)));
    rename(old, &names);
    for after in &new.models {
        let slices = old.model(&after.name).map(|before| renamed_slices(before, after)).unwrap_or_default();
        for (from, to) in slices {
            rename_slice(old, &after.name, &from, &to);
            let is_unnamed = after.row(&to).is_some_and(|row| row.name.is_empty());
            let change = Change::new("slice renamed", &from, &to, Effect::Neutral).at(&after.name, &to);
            changes.push(change.breaking_api(is_unnamed && new.family != crate::spec::Family::Fhir));
        }
    }
    (names, changes)
}
