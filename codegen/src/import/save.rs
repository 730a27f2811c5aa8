//! Writes what an importer found into a pack's folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::ownership::{self, ORIGIN};
use super::settle::settle;
use super::taken::can_name_a_file;
use super::{Imported, members};
use crate::fault::{Fault, Faults, Place};
use crate::limits::ROWS;
use crate::output::{self, Changes};
use crate::spec::coverage::PARTLY;
use crate::spec::omissions::LEFT_OUT;
use crate::spec::{self, CoverageRow, FORMAT, Family, ModelTable, Pack, Record, Table};
use crate::{input, text};

pub(super) fn save(
    mut pack: Pack,
    out: &Path,
    neighbours: Vec<Pack>,
    renews_names: bool,
) -> Result<Imported, Faults> {
    let mut faults = Faults::default();
    let earlier = Pack::read(out)?;
    let (imported, own) = ownership::split(&earlier, &pack);
    let lookups =
        own.lookups.iter().filter(|own| pack.lookups.contains_key(own.0)).map(|own| &own.1.header.file);
    let simple_types = own.simple_types.rows.iter().filter(|own| pack.simple_types.row(&own.name).is_some());
    namesakes(&own.models, &pack.models)
        .chain(namesakes(&own.value_sets, &pack.value_sets))
        .chain(lookups)
        .chain(simple_types.map(|row| &row.place.file))
        .for_each(|file| faults.push(in_the_way(file)));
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
    for model in &pack.models {
        ROWS.check(model.rows.len(), &Place::new(out.join(ownership::model_file(&model.name)), 0))?;
    }
    leave_out_unsavable(&mut pack);
    let used = spec::used_by(&pack, neighbours);
    settle(&mut pack, &own, &used);
    if pack.models.is_empty() && pack.value_sets.is_empty() {
        let why = notes(&pack).into_iter().next().map_or(String::new(), |note| format!(": {note}"));
        return Err(Fault::in_file(out, format!("the source gives no table{why}")).into());
    }
    let mut changes: Changes = imported.iter().map(|file| (file.clone(), None)).collect();
    let mut lowercase_paths = BTreeSet::new();
    for (path, text) in files(&mut pack) {
        let file = out.join(&path);
        // Where names have no case, the file may be there under another spelling.
        let is_same = |old: &&PathBuf| old.as_os_str().eq_ignore_ascii_case(&file);
        let old = file.exists().then(|| imported.get(&file).or_else(|| imported.iter().find(is_same)));
        if !lowercase_paths.insert(path.to_lowercase()) {
            faults.push(Fault::in_file(&file, "the source gives this name to two tables"));
        } else if let Some(old) = old {
            match old {
                Some(old) => drop(changes.remove(old)),
                None if input::read(&file).is_ok_and(|old| old == text || old.is_empty()) => {}
                None => faults.push(in_the_way(&file)),
            }
        }
        changes.insert(file, Some(text));
    }
    let file = out.join("pack.md");
    if !file.exists() {
        changes.insert(file, Some(manifest(&pack)));
    } else if !new_uses.is_empty() {
        let old = input::read(&file)?;
        let kept =
            old.lines().filter(|line| !line.to_lowercase().replace([' ', '-', '*'], "").starts_with("uses:"));
        let text = format!("{}\n- Uses: {}\n", kept.collect::<Vec<_>>().join("\n"), pack.uses.join(", "));
        changes.insert(file, Some(text));
    }
    faults.or(())?;
    output::apply(&changes)?;

    let notes = notes(&pack)
        .into_iter()
        .chain(kept_names)
        .map(|note| text::printable(note.trim_start_matches(": ")))
        .collect();
    Ok(Imported { models: pack.models.len(), value_sets: pack.value_sets.len(), notes })
}

/// Each place where the source disagrees with itself, all that is left out, and for FHIR or a schema each reason why something is not enforced.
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
    let wide_sets = with(PARTLY).filter(|row| pack.value_set(&row.table).is_some());
    for row in with("not checkable")
        .chain(wide_sets)
        .filter(|row| pack.family == Family::Fhir || row.source == "schema")
    {
        unenforced.entry(&row.reason).or_default().push(row);
    }
    notes.extend(unenforced.into_iter().map(|(reason, rows)| {
        let owner = if rows[0].table.is_empty() { String::new() } else { format!(" in {}", rows[0].table) };
        let more = if rows.len() > 1 { format!(" and {} more", rows.len() - 1) } else { String::new() };
        let status = if rows[0].status == PARTLY { PARTLY } else { "not enforced" };
        format!("{status}: {}{owner}{more}: {reason}", rows[0].item)
    }));
    notes
}

/// The text of each table, by its path in the pack.
fn files(pack: &mut Pack) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for model in &mut pack.models {
        model.set_property(ORIGIN, "yes");
        files.push((ownership::model_file(&model.name), model.to_sheet().to_markdown(&model.name)));
    }
    for set in &mut pack.value_sets {
        set.set_property(ORIGIN, "yes");
        files.push((ownership::value_set_file(&set.name), set.to_sheet().to_csv()));
    }
    files.extend(pack.lookups.iter().map(|(name, sheet)| (ownership::lookup_file(name), sheet.to_csv())));
    files.extend(ownership::parts(pack));
    files
}

/// The files that a person wrote under the names of imported tables.
fn namesakes<'a, R: Record>(
    own: &'a [Table<R>],
    imported: &'a [Table<R>],
) -> impl Iterator<Item = &'a PathBuf> {
    own.iter()
        .filter(|table| imported.iter().any(|new| new.name == table.name))
        .map(|table| &table.place.file)
}

fn in_the_way(file: &Path) -> Fault {
    let help = match file.ends_with(ownership::SIMPLE_TYPES) {
        true => "rename it simple-types.txt, which is read beside the imported one",
        false => "move it away",
    };
    Fault::in_file(file, "was not imported, so it will not be replaced").suggest(help)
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
