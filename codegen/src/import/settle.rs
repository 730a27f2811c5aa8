//! Makes sure that an import generates. What stands in the way costs one item, and the coverage says so.

use std::collections::BTreeMap;
use std::path::Path;

use heck::ToKebabCase;

use crate::fault::{Fault, Faults, Place};
use crate::lower::Lowered;
use crate::model::{self, COLLISION};
use crate::prove::instances;
use crate::spec::coverage::{Ledger, PARTLY, RULE};
use crate::spec::omissions::{self, LEFT_OUT};
use crate::spec::{CoverageRow, ModelRow, ModelTable, Pack, Record, Table, is_within, steps};

/// Each round mends every fault that it sees, and a mended fault may uncover others.
const MOST_ROUNDS: usize = 64;

/// What is tried on a row, in turn, until its fault is gone. The empty column is the whole row.
const CELLS: [&str; 6] = ["Default", "Binding", "Fixed", "Type", "Card.", ""];

/// Where an imported row or property stands, before it has a file.
const UNSAVED: &str = "(imported)";

struct Settling<'a> {
    pack: &'a mut Pack,
    /// What people wrote in the pack: its errata, its rules and any tables of their own.
    own: &'a Pack,
    used: &'a [Pack],
    /// How many remedies each place has had.
    tries: BTreeMap<Place, usize>,
    lost: Vec<CoverageRow>,
}

/// `used` are the packs beside this one.
pub(super) fn settle(pack: &mut Pack, own: &Pack, used: &[Pack]) {
    number(&mut pack.models, "models");
    number(&mut pack.value_sets, "value-sets");
    number(std::slice::from_mut(&mut pack.simple_types), "");
    number(std::slice::from_mut(&mut pack.imported_rules), "rules");
    let mut settling = Settling { pack, own, used, tries: BTreeMap::new(), lost: Vec::new() };
    for _ in 0..MOST_ROUNDS {
        let mut faults = settling.faults();
        faults.dedup_by(|a, b| a.place() == b.place());
        if faults.iter().filter(|fault| settling.mend(fault)).count() == 0 {
            break;
        }
    }
    settling.account();
}

fn number<R: Record>(tables: &mut [Table<R>], folder: &str) {
    for table in tables {
        let file = Path::new(UNSAVED).join(folder).join(&table.name);
        let mut places = (1..).map(|line| Place::new(&file, line));
        let properties = table.properties.iter_mut().map(|property| &mut property.place);
        let all =
            [&mut table.place].into_iter().chain(properties).chain(table.rows.iter_mut().map(R::place_mut));
        all.zip(&mut places).for_each(|(own, place)| *own = place);
    }
}

/// Removes the row at a place, and gives its key.
fn remove_row<R: Record>(table: &mut Table<R>, place: &Place) -> Option<String> {
    let index = table.rows.iter_mut().position(|row| row.place_mut() == place)?;
    Some(table.rows.remove(index).key().to_owned())
}

impl Settling<'_> {
    /// The pack as the generator will have it.
    fn whole(&self) -> Pack {
        let (imported, mut whole) = (self.pack.clone(), self.own.clone());
        whole.models.extend(imported.models);
        whole.value_sets.extend(imported.value_sets);
        whole.lookups.extend(imported.lookups);
        whole.simple_types.rows.extend(imported.simple_types.rows);
        whole.imported_rules.rows.extend(imported.imported_rules.rows);
        let Pack { name, family, uses, .. } = imported;
        // A stale erratum is its author's to mend.
        Pack { name, family, uses, ..whole }.amended(&mut Faults::default())
    }

    fn faults(&self) -> Vec<Fault> {
        let packs = self.used.iter().cloned().chain([self.whole()]).collect();
        match model::build_packs(packs, Faults::default()) {
            Err(faults) => faults.iter().cloned().collect(),
            Ok(model) => {
                let failures = instances::failures(&model, &Lowered::of(&model)).into_iter();
                failures.filter(|failure| failure.is_contradiction).map(|failure| failure.fault).collect()
            }
        }
    }

    /// Tells whether the fault was in an imported table, and something was tried.
    fn mend(&mut self, fault: &Fault) -> bool {
        let (place, pack) = (fault.place(), &mut *self.pack);
        let mut lose_at = |table: &str, item: &str, row: &str| {
            let [table, item, row, status, reason] =
                [table, item, row, LEFT_OUT, fault.cause()].map(str::to_owned);
            self.lost.push(CoverageRow { table, item, row, status, reason, ..CoverageRow::default() });
            true
        };
        if let Some(index) = pack.imported_rules.rows.iter().position(|rule| rule.place == *place) {
            let rule = pack.imported_rules.rows.remove(index);
            return crate::spec::coverage::ids(&rule.id)
                .filter(|id| lose_at(&rule.model, id, &rule.path))
                .count()
                > 0;
        }
        let mut lose = |table: &str, item: &str| lose_at(table, item, "");
        if let Some(simple) = pack.simple_types.rows.iter_mut().find(|row| row.place == *place) {
            let cells = [&mut simple.pattern, &mut simple.binding, &mut simple.base];
            return cells.into_iter().find(|cell| !cell.is_empty()).map(String::clear).is_some()
                && lose("simple-types", &simple.name);
        } else if let Some(index) = pack.value_sets.iter().position(|set| set.place.file == place.file) {
            let set = &mut pack.value_sets[index];
            let name = format!("value-sets/{}", set.name);
            return match remove_row(set, place) {
                Some(code) => lose(&name, &code),
                None if !set.property("Id").is_empty() => {
                    set.set_property("Id", "");
                    lose(&name, "Id")
                }
                None => lose(&name, &pack.value_sets.remove(index).name),
            };
        }
        let Some(index) = pack.models.iter().position(|model| model.place.file == place.file) else {
            return false;
        };
        let model = &mut pack.models[index];
        if let Some(row) = model.rows.iter().position(|row| row.place == *place) {
            let tries = self.tries.entry(place.clone()).or_default();
            return !omissions::is_amended(self.own, &model.name, &model.rows[row].path)
                && mend_row(model, row, fault, tries);
        }
        if fault.cause().starts_with("the message") {
            // A pasted view is there to be compared with the message whose kind it has.
            let is_own =
                model.property("Status") != "partial" && !model.property("Message").starts_with(&pack.name);
            let kind = format!("{} {}", pack.name, model.property("Message")).to_kebab_case();
            return is_own.then(|| model.set_property("Message", kind)).is_some();
        }
        // The table's own place stands for what recognises it.
        let is_blamed = |key: &str| *place == model.place && ["Where", "Id", "Message"].contains(&key);
        let is_base = |key: &str| ["Constrains", "Extends", "Restricts"].contains(&key);
        match model
            .properties
            .iter()
            .rposition(|own| own.place == *place && !is_base(&own.key) || is_blamed(&own.key))
        {
            Some(at) if !fault.cause().starts_with(COLLISION) => {
                lose(&model.name.clone(), &model.properties.remove(at).key)
            }
            _ => {
                let name = pack.models.remove(index).name;
                lose(&name, &name)
            }
        }
    }

    /// Gives each item of the coverage the status that the tables bear out.
    fn account(mut self) {
        for model in &self.pack.models {
            for (row, column) in model.rows.iter().filter_map(|row| Some((row, omissions::column(row)?))) {
                let (status, reason) = if column.is_empty() {
                    (LEFT_OUT, row.status.split_once(": ").map_or("", |status| status.1))
                } else {
                    (PARTLY, &*row.status)
                };
                let is_hit = |item: &&mut CoverageRow| {
                    item.table == model.name
                        && item.is_claimed()
                        && (item.row == row.path || column.is_empty() && is_within(&item.row, &row.path))
                };
                let mut items: Vec<_> = self.pack.coverage.rows.iter_mut().filter(is_hit).collect();
                items
                    .iter_mut()
                    .for_each(|item| (item.status, item.reason) = (status.to_owned(), reason.to_owned()));
                if items.is_empty() || !column.is_empty() {
                    let [table, item, status, reason] =
                        [&*model.name, &row.path, LEFT_OUT, reason].map(str::to_owned);
                    self.lost.push(CoverageRow {
                        table,
                        row: item.clone(),
                        item,
                        status,
                        reason,
                        ..CoverageRow::default()
                    });
                }
            }
        }
        for lost in self.lost {
            let rows = &mut self.pack.coverage.rows;
            // One invariant may stand on several rows.
            let is_it = |item: &&mut CoverageRow| {
                (&*item.table, item.item.trim_end_matches(RULE)) == (&*lost.table, &*lost.item)
                    && item.is_claimed()
            };
            match rows.iter_mut().filter(is_it).min_by_key(|item| item.row != lost.row) {
                Some(item) => (item.status, item.reason) = (lost.status, lost.reason),
                None => rows.push(CoverageRow { source: "import".to_owned(), ..lost }),
            }
        }
        let tables = self.pack.clone().amended(&mut Faults::default());
        let ledger = Ledger::of(&tables);
        for (item, claimed) in self.pack.coverage.rows.iter_mut().zip(&tables.coverage.rows) {
            let (status, reason) = ledger.outcome(claimed);
            (item.status, item.reason) = (status.to_owned(), reason.to_owned());
        }
    }
}

/// A row whose name collides takes that of its owner too. Any other loses a cell, or at last itself.
fn mend_row(model: &mut ModelTable, index: usize, fault: &Fault, tries: &mut usize) -> bool {
    let is_open = !model.property("Constrains").is_empty();
    let row = &mut model.rows[index];
    let steps = steps(&row.path);
    let owned = (1..=steps.len())
        .map(|count| steps[steps.len() - count..].join(" "))
        .chain([format!("{} {}", model.name, row.path)]);
    let mut names: Vec<_> =
        owned.map(|words| crate::naming::type_name(&words.replace(['#', '@'], " "))).collect();
    names.drain(..names.iter().rposition(|name| *name == row.name).map_or(0, |tried| tried + 1));
    if let Some(name) = names.first().filter(|_| fault.cause().starts_with(COLLISION)) {
        row.name.clone_from(name);
        return true;
    }
    let can_go = |column: &str, row: &ModelRow| match ModelTable::column(column) {
        // A row that its importer could not resolve goes as a whole.
        Some(_) if row.status.starts_with("unresolved") => false,
        Some(cell) => {
            !row.cells()[cell].is_empty()
                && (is_open || !["Type", "Card."].contains(&column) || row.path.contains('@'))
        }
        None => true,
    };
    let Some(next) = (*tries..CELLS.len()).find(|next| can_go(CELLS[*next], row)) else { return false };
    // What a remedy leads to says less than the first cause.
    let first = omissions::column(row).and(row.status.split_once(": ")).map(|status| status.1.to_owned());
    (row.status, *tries) =
        (omissions::mark(CELLS[next], first.as_deref().unwrap_or(fault.cause())), next + 1);
    true
}
