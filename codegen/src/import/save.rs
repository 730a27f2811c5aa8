//! Writes what an importer found into a pack's folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::settle::settle;
use super::taken::can_name_a_file;
use super::{Imported, ORIGIN, is_imported, members};
use crate::fault::{Fault, Faults};
use crate::spec::omissions::LEFT_OUT;
use crate::spec::{self, CoverageRow, FORMAT, Family, ModelTable, Pack, Record, Table};
use crate::{input, output, text};

pub(super) fn save(
    mut pack: Pack,
    out: &Path,
    neighbours: Vec<Pack>,
    renews_names: bool,
) -> Result<Imported, Faults> {
    let mut faults = Faults::default();
    let earlier = if out.join("pack.md").exists() { Pack::read(out)? } else { Pack::default() };
    for file in
        hand_written(&earlier.models, &pack.models).chain(hand_written(&earlier.value_sets, &pack.value_sets))
    {
        faults.push(
            Fault::in_file(file, "was not imported, so it will not be replaced").suggest("move it away"),
        );
    }
    std::mem::take(&mut faults).or(())?;
    pack.name = Pack::name_of(out);
    let new_uses: Vec<_> = pack.uses.iter().filter(|used| !earlier.uses.contains(used)).cloned().collect();
    pack.uses = [&earlier.uses[..], &new_uses].concat();
    let mut kept_names = Vec::new();
    for set in &mut pack.value_sets {
        kept_names.extend(members::name(set, earlier.value_set(&set.name), renews_names));
    }
    if pack.family == Family::Cda {
        let released = earlier.clone().amended(&mut Faults::default());
        pack.models.iter_mut().for_each(|model| keep_released_order(model, &released));
    }
    leave_out_unsavable(&mut pack);
    let used = spec::used_by(&pack, neighbours);
    settle(&mut pack, &earlier, &used);
    let mut files = BTreeMap::new();
    let mut lowercase_paths = BTreeSet::new();
    let mut add = |folder: &str, name: &str, extension: &str, text: String| {
        let path = out.join(folder).join(format!("{name}.{extension}"));
        if !lowercase_paths.insert(path.to_string_lossy().to_lowercase()) {
            faults.push(Fault::in_file(&path, "the source gives this name to two tables"));
        }
        files.insert(path, text);
    };
    for model in &mut pack.models {
        model.set_property(ORIGIN, "yes");
        add("models", &model.name, "md", model.to_sheet().to_markdown(&model.name));
    }
    for set in &mut pack.value_sets {
        set.set_property(ORIGIN, "yes");
        add("value-sets", &set.name, "csv", set.to_sheet().to_csv());
    }
    for (name, sheet) in &pack.lookups {
        add("lookups", name, "csv", sheet.to_csv());
    }
    if !pack.simple_types.rows.is_empty() {
        add("", "simple-types", "md", pack.simple_types.to_sheet().to_markdown("Simple types"));
    }
    if !pack.imported_rules.rows.is_empty() {
        add("", "imported-rules", "md", pack.imported_rules.to_sheet().to_markdown("Imported rules"));
    }
    if !pack.coverage.rows.is_empty() {
        add("", "coverage", "csv", pack.coverage.to_sheet().to_csv());
    }
    if !out.join("pack.md").exists() {
        add("", "pack", "md", manifest(&pack));
    } else if !new_uses.is_empty() {
        let old = input::read(&out.join("pack.md"))?;
        let kept =
            old.lines().filter(|line| !line.to_lowercase().replace([' ', '-', '*'], "").starts_with("uses:"));
        add(
            "",
            "pack",
            "md",
            format!("{}\n- Uses: {}\n", kept.collect::<Vec<_>>().join("\n"), pack.uses.join(", ")),
        );
    }
    faults.or(())?;

    let mut replaceable: Vec<_> =
        imported_files(&earlier.models).chain(imported_files(&earlier.value_sets)).collect();
    let parts = [&earlier.imported_rules.place, &earlier.coverage.place];
    replaceable.extend(parts.map(|place| place.file.clone()).into_iter().filter(|file| file.is_file()));
    replaceable.iter().filter(|file| !files.contains_key(*file)).try_for_each(|file| output::remove(file))?;
    files.iter().try_for_each(|(file, text)| output::write(file, text))?;

    let notes = notes(&pack)
        .into_iter()
        .chain(kept_names)
        .map(|note| text::printable(note.trim_start_matches(": ")))
        .collect();
    Ok(Imported { models: pack.models.len(), value_sets: pack.value_sets.len(), notes })
}

/// Each place where the source disagrees with itself, all that is left out, and for FHIR each reason why something is not enforced.
fn notes(pack: &Pack) -> Vec<String> {
    let place = |row: &CoverageRow| format!("{} {}", row.table, row.row).trim().to_owned();
    let with = |status: &'static str| pack.coverage.rows.iter().filter(move |row| row.status == status);
    let mut notes: Vec<_> =
        with("disagreement").map(|row| format!("{}: {}", place(row), row.reason)).collect();
    let mut left_out: Vec<_> = with(LEFT_OUT).collect();
    left_out.dedup_by_key(|row| (&row.table, &row.reason));
    notes.extend(
        left_out.iter().map(|row| {
            format!("{LEFT_OUT}: {}: {}", format!("{} {}", row.table, row.item).trim(), row.reason)
        }),
    );
    let mut unenforced: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in with("not checkable").filter(|_| pack.family == Family::Fhir) {
        unenforced.entry(&row.reason).or_default().push(row);
    }
    notes.extend(unenforced.into_iter().map(|(reason, rows)| {
        let owner = if rows[0].table.is_empty() { String::new() } else { format!(" in {}", rows[0].table) };
        let more = if rows.len() > 1 { format!(" and {} more", rows.len() - 1) } else { String::new() };
        format!("not enforced: {}{owner}{more}: {reason}", rows[0].item)
    }));
    notes
}

fn imported_files<R: Record>(tables: &[Table<R>]) -> impl Iterator<Item = PathBuf> {
    tables.iter().filter(|table| is_imported(table)).map(|table| table.place.file.clone())
}

/// The files that a person wrote under the names of imported tables.
fn hand_written<'a, R: Record>(
    earlier: &'a [Table<R>],
    imported: &'a [Table<R>],
) -> impl Iterator<Item = &'a PathBuf> {
    let own = earlier.iter().filter(|table| !is_imported(table));
    own.filter(|table| imported.iter().any(|new| new.name == table.name)).map(|table| &table.place.file)
}

fn leave_out_unsavable(pack: &mut Pack) {
    let mut is_savable = |name: &str| {
        let can_be_saved = can_name_a_file(name);
        if !can_be_saved {
            let [source, item, status, reason] =
                ["import", name, LEFT_OUT, "its name cannot name a file"].map(str::to_owned);
            pack.coverage.rows.push(CoverageRow { source, item, status, reason, ..CoverageRow::default() });
        }
        can_be_saved
    };
    pack.models.retain(|model| is_savable(&model.name));
    pack.value_sets.retain(|set| is_savable(&set.name));
    pack.lookups.retain(|name, _| is_savable(name));
}

fn manifest(pack: &Pack) -> String {
    let lines = [
        ("Format", FORMAT),
        ("Title", &pack.title),
        ("Family", spec::family_name(pack.family)),
        ("Uses", &pack.uses.join(", ")),
    ];
    let lines =
        lines.iter().filter(|line| !line.1.is_empty()).map(|(key, value)| format!("- {key}: {value}\n"));
    format!("# Pack\n\n{}", lines.collect::<String>())
}

/// A template's rows may come in any order, but theirs is that of the parameters of `new`. So the rows that it had keep
/// their order, and new ones follow their siblings.
fn keep_released_order(model: &mut ModelTable, released: &Pack) {
    let Some(old) = released.model(&model.name).filter(|old| !old.property("Constrains").is_empty()) else {
        return;
    };
    let mut ranks = BTreeMap::new();
    for (rank, row) in old.rows.iter().chain(&model.rows).enumerate() {
        ranks.entry(row.path.clone()).or_insert(rank);
    }
    model.rows.sort_by_cached_key(|row| {
        let steps = spec::steps(&row.path);
        (1..=steps.len()).map(|count| ranks.get(&steps[..count].join("/")).copied()).collect::<Vec<_>>()
    });
}
