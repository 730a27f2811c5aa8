//! The table format: a pack's files as rows of text, before they mean anything.

mod errata;
mod files;
mod lines;
mod records;
mod sheet;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) use bluelight_runtime::tables::Family;
use files::Reader;
pub(crate) use files::table_files;
pub(crate) use records::*;
pub(crate) use sheet::{Property, Sheet, same_heading};
pub(crate) use table::Table;

use crate::fault::{Fault, Faults};
use crate::input;

/// The version of the table format that this release writes.
pub(crate) const FORMAT: &str = "1";

const MANIFEST: &str = "pack";

pub(crate) type ModelTable = Table<ModelRow>;
pub(crate) type ValueSetTable = Table<CodeRow>;

/// Each family with its name in a `pack.md`, which is also that of its feature and its module in the runtime.
const FAMILIES: [(Family, &str); 3] = [(Family::V3, "v3"), (Family::Cda, "cda"), (Family::Fhir, "fhir")];

pub(crate) fn family_name(family: Family) -> &'static str {
    FAMILIES.iter().find(|known| known.0 == family).map_or("", |known| known.1)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pack {
    pub name: String,
    pub folder: PathBuf,
    pub title: String,
    pub family: Family,
    pub uses: Vec<String>,
    pub models: Vec<ModelTable>,
    pub value_sets: Vec<ValueSetTable>,
    pub lookups: BTreeMap<String, Sheet>,
    pub simple_types: Table<SimpleTypeRow>,
    pub imported_rules: Table<RuleRow>,
    pub coverage: Table<CoverageRow>,
    pub errata: Table<ErratumRow>,
    pub rules: Table<RuleRow>,
    pub names: Table<NameRow>,
    pub constructors: Table<ConstructorRow>,
    pub descriptions: Table<DescriptionRow>,
    pub examples: Table<ExampleRow>,
    pub spellings: Table<SpellingRow>,
    /// The program that opens the pack's documentation.
    pub example: Option<String>,
    /// The names of the files that could not be read, without their extensions.
    pub unread: BTreeSet<String>,
}

/// Loads every pack of a folder, with its errata applied. The folder may also be one pack.
pub(crate) fn load(folder: &Path) -> Result<Vec<Pack>, Faults> {
    let mut faults = Faults::default();
    let packs = load_keeping(folder, &mut faults);
    faults.or(packs)
}

/// Loads what it can, so that later checks can add their faults to the same run.
pub(crate) fn load_keeping(folder: &Path, faults: &mut Faults) -> Vec<Pack> {
    let is_pack =
        |folder: &Path| ["pack.md", "models", "value-sets"].iter().any(|name| folder.join(name).exists());
    let folders = match is_pack(folder) {
        true => vec![folder.to_owned()],
        false => match faults.keep(input::entries(folder)) {
            Some(entries) => entries.into_iter().filter(|entry| is_pack(entry)).collect(),
            None => return Vec::new(),
        },
    };
    if folders.is_empty() {
        faults.push(Fault::in_file(folder, "holds no pack").suggest("a pack is a folder with a `pack.md`"));
    }
    let load = |folder: &PathBuf| {
        let mut pack = Pack::read_keeping(folder, faults);
        errata::apply(&mut pack, faults);
        pack
    };
    folders.iter().map(load).collect()
}

impl Pack {
    /// Reads a pack as it was imported, without its errata.
    pub fn read(folder: &Path) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let pack = Self::read_keeping(folder, &mut faults);
        faults.or(pack)
    }

    fn read_keeping(folder: &Path, faults: &mut Faults) -> Self {
        let absolute = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let name = absolute.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut pack = Pack { name, folder: folder.to_owned(), ..Pack::default() };
        let manifest = pack.read_manifest();
        if faults.keep(manifest).is_none() {
            pack.unread.insert(MANIFEST.to_owned());
            return pack;
        }
        let mut reader = Reader { faults, unread: BTreeSet::new() };
        pack.models = reader.each(&folder.join("models"), Table::read);
        pack.value_sets = reader.each(&folder.join("value-sets"), Table::read);
        let lookup = |file: &Path| Ok((input::stem(file), Sheet::read_lookup(file)?));
        pack.lookups = reader.each(&folder.join("lookups"), lookup).into_iter().collect();
        let files = table_files(folder, reader.faults);
        pack.simple_types = reader.optional(&files, "simple-types");
        pack.imported_rules = reader.optional(&files, "imported-rules");
        pack.coverage = reader.optional(&files, "coverage");
        pack.errata = reader.optional(&files, "errata");
        pack.rules = reader.optional(&files, "rules");
        pack.names = reader.optional(&files, "names");
        pack.constructors = reader.optional(&files, "constructors");
        pack.descriptions = reader.optional(&files, "descriptions");
        pack.examples = reader.optional(&files, "example-values");
        repeat(&mut pack.examples.rows, |row| &mut row.table);
        repeat(&mut pack.errata.rows, |row| &mut row.table);
        repeat(&mut pack.rules.rows, |row| &mut row.model);
        repeat(&mut pack.names.rows, |row| &mut row.table);
        repeat(&mut pack.descriptions.rows, |row| &mut row.table);
        pack.spellings = reader.optional(&files, "spellings");
        pack.example = reader.program(&folder.join("example.rs"));
        reader.refuse_misnamed(folder);
        pack.unread = reader.unread;
        pack
    }

    /// Whether a name may be missing only because a file could not be read.
    pub fn may_hide(&self, name: &str) -> bool {
        self.unread.contains(name.trim_start_matches("value-sets/")) || self.unread.contains(MANIFEST)
    }

    fn read_manifest(&mut self) -> Result<(), Faults> {
        let file = self.folder.join("pack.md");
        if !file.exists() {
            let help = format!("write one with the lines `- Format: {FORMAT}` and `- Family: v3`");
            return Err(Fault::in_file(&file, "is missing").suggest(help).into());
        }
        let sheet = Sheet::parse(&input::read(&file)?.replace([',', ';', '\t'], " "), &file, None)?;
        let manifest = Table::<NameRow>::from_sheet(sheet)?;
        let wrong = |key: &str, help: String| {
            let cause =
                format!("`{}` is no {} that this release knows", manifest.property(key), key.to_lowercase());
            Faults::from(manifest.property_place(key).fault(cause).suggest(help))
        };
        if manifest.property("Format") != FORMAT {
            return Err(wrong(
                "Format",
                format!("write `- Format: {FORMAT}`, or use a newer bluelight-codegen"),
            ));
        }
        self.family = FAMILIES
            .into_iter()
            .find_map(|(family, name)| {
                name.eq_ignore_ascii_case(manifest.property("Family")).then_some(family)
            })
            .ok_or_else(|| wrong("Family", "the families are v3, cda and fhir".to_owned()))?;
        self.title = manifest.property("Title").to_owned();
        self.uses = manifest.property("Uses").split_whitespace().map(str::to_owned).collect();
        Ok(())
    }

    pub fn model(&self, name: &str) -> Option<&ModelTable> {
        self.models.iter().find(|model| model.name == name)
    }

    pub fn value_set(&self, name: &str) -> Option<&ValueSetTable> {
        self.value_sets.iter().find(|set| set.name == name)
    }
}

/// Gives a row that lists several tables once for each.
fn repeat<R: Clone>(rows: &mut Vec<R>, cell: fn(&mut R) -> &mut String) {
    for mut row in std::mem::take(rows) {
        let listed = cell(&mut row).clone();
        for name in listed.split(|c| c == ',' && !listed.starts_with("source:")) {
            name.trim().clone_into(cell(&mut row));
            rows.push(row.clone());
        }
    }
}

/// Splits a path into its steps. A `/` inside `{uri}` does not count.
pub(crate) fn steps(path: &str) -> Vec<&str> {
    let mut in_uri = false;
    let splits = |c| {
        in_uri = c == '{' || (in_uri && c != '}');
        c == '/' && !in_uri
    };
    path.split(splits).filter(|step| !step.is_empty()).collect()
}

/// Whether a path is another, or lies under it.
pub(crate) fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
