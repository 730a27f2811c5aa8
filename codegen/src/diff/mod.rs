//! What changed between two editions of a standard, in the standard's own terms.
//!
//! It compares tables after their errata, and not the IR, so that it also serves an import that does not
//! generate yet. Where both editions do generate, the effect on the Rust API is worked out exactly.

mod api;
mod codes;
mod likeness;
mod models;
mod others;
mod renames;
mod report;
mod rows;
mod sections;
mod uses;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::fault::Faults;
use crate::spec::{self, Pack, Record};
use uses::Uses;

/// One difference between two editions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The pack.
    pub pack: String,
    /// The model, value set or other table.
    pub table: String,
    /// The path, code or id in the table. It is empty for the table as a whole.
    pub row: String,
    /// Such as `element added` or `cardinality narrowed`.
    pub kind: &'static str,
    /// What the old edition has. It may be empty.
    pub old: String,
    /// What the new edition has. It may be empty.
    pub new: String,
    /// A message that was valid may now fail.
    pub valid_messages_may_fail: bool,
    /// A receiver on the old edition may reject a message that is now valid.
    pub old_receivers_may_reject: bool,
    /// A program that uses the generated crate may no longer compile.
    pub breaks_api: bool,
}

/// What a change may do to the set of valid messages. Whatever is not known to do less, shifts.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Neutral,
    Narrows,
    Widens,
    Shifts,
}

impl Effect {
    fn of(narrows: bool, widens: bool) -> Self {
        [[Self::Neutral, Self::Widens], [Self::Narrows, Self::Shifts]][usize::from(narrows)]
            [usize::from(widens)]
    }

    /// The effect of undoing a change.
    fn reversed(self) -> Self {
        Self::of(matches!(self, Self::Widens | Self::Shifts), matches!(self, Self::Narrows | Self::Shifts))
    }

    fn only_if(self, matters: bool) -> Self {
        if matters { self } else { Self::Neutral }
    }
}

impl Change {
    fn new(kind: &'static str, old: &str, new: &str, effect: Effect) -> Self {
        Self {
            kind,
            old: old.to_owned(),
            new: new.to_owned(),
            valid_messages_may_fail: matches!(effect, Effect::Narrows | Effect::Shifts),
            old_receivers_may_reject: matches!(effect, Effect::Widens | Effect::Shifts),
            ..Self::default()
        }
    }

    fn at(self, table: &str, row: &str) -> Self {
        Self { table: table.to_owned(), row: row.to_owned(), ..self }
    }

    /// The likely effect on the API, which stands unless the exact one can be worked out.
    fn breaking_api(self, breaks_api: bool) -> Self {
        Self { breaks_api, ..self }
    }

    /// Whether those who take the new edition must act: their messages may fail, or their code.
    pub fn is_breaking(&self) -> bool {
        self.valid_messages_may_fail || self.breaks_api
    }
}

/// The changes from one edition to another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diff {
    changes: Vec<Change>,
    notes: Vec<String>,
}

/// The two editions of one pack.
#[derive(Clone, Copy)]
struct Editions<'a> {
    old: &'a Pack,
    new: &'a Pack,
    uses: &'a Uses,
}

/// The two editions of one model.
struct Models<'a> {
    editions: Editions<'a>,
    old: &'a spec::ModelTable,
    new: &'a spec::ModelTable,
    is_partial: bool,
}

/// Pairs items by a key, in order of key.
fn paired<'a, T, K: Ord>(
    old: &'a [T],
    new: &'a [T],
    key: impl Fn(&'a T) -> K,
) -> Vec<(Option<&'a T>, Option<&'a T>)> {
    let mut pairs: BTreeMap<K, (Option<&T>, Option<&T>)> = BTreeMap::new();
    old.iter().for_each(|item| pairs.entry(key(item)).or_default().0 = Some(item));
    new.iter().for_each(|item| pairs.entry(key(item)).or_default().1 = Some(item));
    pairs.into_values().collect()
}

/// A record's cells after its key, as one text.
fn summary<R: Record>(record: &R) -> String {
    record.cells().into_iter().skip(1).filter(|cell| !cell.is_empty()).cloned().collect::<Vec<_>>().join(", ")
}

fn is_partial(pack: &Pack) -> bool {
    pack.models.iter().any(|model| model.property("Status").contains("partial"))
}

/// An import of another source than `other`'s, on which nobody has worked yet.
fn is_fresh_import(pack: &Pack, other: &Pack) -> bool {
    let is_worked_on = |pack: &Pack| !pack.errata.rows.is_empty() || !pack.rules.rows.is_empty();
    let sources =
        |pack: &Pack| pack.coverage.rows.iter().map(|row| row.source.clone()).collect::<BTreeSet<_>>();
    !is_worked_on(pack) && is_worked_on(other) && sources(pack) != sources(other)
}

fn either_is_fresh(old: &Pack, new: &Pack) -> bool {
    is_fresh_import(old, new) || is_fresh_import(new, old)
}

/// If a folder is itself a pack, keeps the one other that it has most in common with, whatever its name.
fn keep_counterpart(folder: &Path, packs: &[Pack], others: &mut Vec<Pack>) -> bool {
    let Some(lone) = packs.first().filter(|pack| pack.folder == folder) else { return false };
    let shared = |other: &Pack| {
        (
            other.models.iter().filter(|model| lone.model(&model.name).is_some()).count(),
            other.name == lone.name,
        )
    };
    *others = Vec::from_iter(std::mem::take(others).into_iter().max_by_key(shared));
    true
}

impl Diff {
    /// Compares two packs, or two folders of packs.
    ///
    /// # Errors
    /// Every fault that keeps a table from being read.
    pub fn between(old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let [mut old_packs, mut new_packs] =
            [old.as_ref(), new.as_ref()].map(|folder| spec::load_keeping(folder, &mut faults));
        faults.or(())?;
        let is_lone = keep_counterpart(old.as_ref(), &old_packs, &mut new_packs)
            || keep_counterpart(new.as_ref(), &new_packs, &mut old_packs);
        let mut diff = Self::default();
        let mut surfaces = None;
        diff.align(&mut old_packs, &new_packs, is_lone);
        let uses = &Uses::of(&old_packs.iter().chain(&new_packs).collect::<Vec<_>>());
        for pair in paired(&old_packs, &new_packs, |pack| if is_lone { "" } else { &pack.name }) {
            let changes = match pair {
                (Some(old), Some(new)) if either_is_fresh(old, new) => {
                    diff.notes.push(format!("One edition of {} is a fresh import, so both are compared without errata, rules and names.", new.name));
                    let (mut old, new) = (as_imported(old)?, as_imported(new)?);
                    let (_, mut changes) = renames::align(&mut old, &new);
                    changes.extend(diff.pack(Editions { old: &old, new: &new, uses }));
                    changes
                }
                (Some(old), Some(new)) => {
                    let mut changes = diff.pack(Editions { old, new, uses });
                    match surfaces.get_or_insert_with(|| api::Surface::of(&old_packs).zip(api::Surface::of(&new_packs))) {
                        Some((before, after)) => api::judge(&mut changes, before.of_pack(&old.name), after.of_pack(&new.name)),
                        None if changes.is_empty() => {}
                        None => diff.notes.push(format!("An edition of {} does not generate, so the effect on the Rust API is an estimate.", new.name)),
                    }
                    changes
                }
                (Some(_), None) => {
                    vec![Change::new("pack removed", "", "", Effect::Narrows).breaking_api(true)]
                }
                (None, new) => {
                    let has_message =
                        new.iter().flat_map(|new| &new.models).any(|own| models::what(own) == "message");
                    vec![Change::new("pack added", "", "", Effect::Widens.only_if(has_message))]
                }
            };
            let name = pair.1.or(pair.0).map_or("", |pack| &pack.name);
            diff.changes.extend(changes.into_iter().map(|change| Change { pack: name.to_owned(), ..change }));
        }
        diff.changes.sort_by(|a, b| (&a.pack, &a.table, &a.row).cmp(&(&b.pack, &b.table, &b.row)));
        Ok(diff)
    }

    /// Notes what has only been renamed, so that the rest is compared under one name.
    fn align(&mut self, old: &mut [Pack], new: &[Pack], is_lone: bool) {
        for after in new {
            let is_its =
                |own: &&mut Pack| (is_lone || own.name == after.name) && !either_is_fresh(own, after);
            let Some(before) = old.iter_mut().find(is_its) else { continue };
            let (names, changes) = renames::align(before, after);
            let users = old.iter_mut().filter(|pack| pack.uses.contains(&after.name));
            users.for_each(|user| renames::rename(user, &names));
            self.changes
                .extend(changes.into_iter().map(|change| Change { pack: after.name.clone(), ..change }));
        }
    }

    fn pack(&mut self, editions: Editions) -> Vec<Change> {
        let mut changes = models::changes(editions);
        if is_partial(editions.old) || is_partial(editions.new) {
            self.notes.push(format!(
                "One edition holds only a part of {}. What it leaves out is not compared.",
                editions.new.name
            ));
        } else {
            changes.extend(codes::changes(editions));
            changes.extend(others::changes(editions));
        }
        for change in changes.iter_mut().filter(|change| editions.uses.is_tested(&change.table)) {
            let has_effect = change.valid_messages_may_fail || change.old_receivers_may_reject;
            (change.valid_messages_may_fail, change.old_receivers_may_reject) = (has_effect, has_effect);
        }
        changes
    }

    /// The changes, by pack, table and row.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// What a reader should know about how the comparison was made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether any change [is breaking](Change::is_breaking).
    pub fn is_breaking(&self) -> bool {
        self.changes.iter().any(Change::is_breaking)
    }
}

fn as_imported(pack: &Pack) -> Result<Pack, Faults> {
    Ok(Pack { rules: Default::default(), constructors: Default::default(), ..Pack::read(&pack.folder)? })
}
