//! Applies a pack's corrections to its imported tables.

use std::collections::BTreeMap;

use super::{ErratumRow, Pack, Record, Table, is_within, steps};
use crate::fault::{Fault, Faults};

const STALE: &str = "remove the erratum if the source is now right, or bring it up to date";

/// The positions of tables, by name.
type Index = BTreeMap<String, usize>;

fn index<R>(tables: &[Table<R>]) -> Index {
    tables.iter().enumerate().map(|(at, table)| (table.name.clone(), at)).collect()
}

pub(super) fn apply(pack: &mut Pack, faults: &mut Faults) {
    let (models, sets) = (index(&pack.models), index(&pack.value_sets));
    for erratum in pack.errata.rows.clone() {
        if erratum.reason.is_empty() {
            faults.push(erratum.place.fault("the erratum gives no reason").suggest("fill in `Reason`"));
        }
        let is_echo = pack.may_hide(&erratum.table);
        faults.keep(apply_one(pack, &models, &sets, &erratum).map_err(|fault| fault.echo_if(is_echo)));
    }
}

fn apply_one(pack: &mut Pack, models: &Index, sets: &Index, erratum: &ErratumRow) -> Result<(), Fault> {
    let name = erratum.table.as_str();
    let set_name = name.strip_prefix("value-sets/").unwrap_or(name);
    if name.starts_with("source:") {
        Ok(())
    } else if name == "simple-types" {
        patch(&mut pack.simple_types, erratum)
    } else if name == "imported-rules" {
        patch(&mut pack.imported_rules, erratum)
    } else if let Some(at) = models.get(name) {
        patch(&mut pack.models[*at], erratum)
    } else if let Some(at) = sets.get(set_name) {
        patch(&mut pack.value_sets[*at], erratum)
    } else {
        let names = models.keys().chain(sets.keys()).map(String::as_str);
        Err(erratum
            .place
            .fault(format!("stale erratum: there is no table `{name}`"))
            .suggest_closest(name, names, STALE))
    }
}

fn patch<R: Record>(table: &mut Table<R>, erratum: &ErratumRow) -> Result<(), Fault> {
    if erratum.row.is_empty() {
        expect(table.property(&erratum.column), erratum)?;
        table.set_property(&erratum.column, &*erratum.now);
        return Ok(());
    }
    if erratum.column == "(add)" {
        return add(table, erratum);
    }
    let index = position(table, &erratum.row, erratum)?;
    let covers = |key: &str| if is_tree::<R>() { is_within(key, &erratum.row) } else { key == erratum.row };
    if erratum.column == "(remove)" {
        table.rows.retain(|row| !covers(row.key()));
        return Ok(());
    }
    let column = column::<R>(&erratum.column, erratum)?;
    // Rows may share a key, such as one code in two systems.
    let is_meant = |row: &R| row.key() == erratum.row && *row.cells()[column] == erratum.was;
    let index = table.rows.iter().position(is_meant).unwrap_or(index);
    expect(table.rows[index].cells()[column], erratum)?;
    *table.rows[index].cells_mut()[column] = erratum.now.clone();
    if column == 0 && is_tree::<R>() {
        let below = table
            .rows
            .iter_mut()
            .skip(index + 1)
            .take_while(|row| covers(row.key()) && row.key() != erratum.row);
        for row in below {
            row.cells_mut()[0].replace_range(..erratum.row.len(), &erratum.now);
        }
    }
    Ok(())
}

fn is_tree<R: Record>() -> bool {
    R::COLUMNS[0] == "Path"
}

fn add<R: Record>(table: &mut Table<R>, erratum: &ErratumRow) -> Result<(), Fault> {
    // One code may stand in two systems.
    let has_other_system = |old: &R| {
        let system = Table::<R>::column("System").map(|column| format!("System={};", old.cells()[column]));
        system.is_some_and(|system| {
            erratum.now.contains("System=") && !format!("{};", erratum.now).contains(&system)
        })
    };
    if table.rows.iter().any(|old| old.key() == erratum.row && !has_other_system(old)) {
        let cause = format!("stale erratum: `{}` already has the row `{}`", table.name, erratum.row);
        return Err(erratum.place.fault(cause).suggest(STALE));
    }
    let mut row = R::default();
    *row.place_mut() = erratum.place.clone();
    *row.cells_mut()[0] = erratum.row.clone();
    let mut last = None;
    for part in erratum.now.split(';').filter(|part| !part.trim().is_empty()) {
        let (heading, value) = part.split_once('=').unwrap_or((part, ""));
        match (column::<R>(heading.trim(), erratum), last) {
            (Ok(column), _) => {
                *row.cells_mut()[column] = value.trim().to_owned();
                last = Some(column);
            }
            // A cell such as `Rule` has semicolons of its own.
            (Err(_), Some(column)) if !part.contains('=') => *row.cells_mut()[column] += &format!(";{part}"),
            (Err(fault), _) => return Err(fault),
        }
    }
    let after = match erratum.was.as_str() {
        "" if is_tree::<R>() => {
            steps(&erratum.row).split_last().map_or(String::new(), |(_, parent)| parent.join("/"))
        }
        "" => String::new(),
        sibling => position(table, sibling, erratum).map(|_| sibling.to_owned())?,
    };
    let index = table.rows.iter().rposition(|row| !after.is_empty() && is_within(row.key(), &after));
    table.rows.insert(index.map_or(table.rows.len(), |index| index + 1), row);
    Ok(())
}

fn position<R: Record>(table: &Table<R>, key: &str, erratum: &ErratumRow) -> Result<usize, Fault> {
    table.rows.iter().position(|row| row.key() == key).ok_or_else(|| {
        let fault = erratum.place.fault(format!("stale erratum: `{}` has no row `{key}`", table.name));
        fault.suggest_closest(key, table.rows.iter().map(R::key), STALE)
    })
}

fn column<R: Record>(heading: &str, erratum: &ErratumRow) -> Result<usize, Fault> {
    Table::<R>::column(heading).ok_or_else(|| {
        let fault = erratum.place.fault(format!("`{}` has no column `{heading}`", erratum.table));
        fault.suggest_closest(heading, R::COLUMNS.iter().copied(), "name a column, `(add)` or `(remove)`")
    })
}

fn expect(found: &str, erratum: &ErratumRow) -> Result<(), Fault> {
    if found == erratum.was {
        return Ok(());
    }
    let ErratumRow { table, column, was, .. } = erratum;
    let cause = format!("stale erratum: `{column}` in `{table}` is `{found}`, not `{was}`");
    Err(erratum.place.fault(cause).suggest(STALE))
}
