//! The table format: a pack's files as rows of text, before they mean anything.

pub(crate) mod built_in;
pub(crate) mod codes;
pub(crate) mod coverage;
mod errata;
mod files;
mod grid;
mod lines;
mod markdown;
pub(crate) mod omissions;
mod records;
mod sheet;
mod table;
#[cfg(feature = "workbooks")]
mod workbook;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) use bluelight_runtime::tables::Family;
use files::{EXAMPLE, MANIFEST, Source, Sources};
pub(crate) use lines::same_heading;
pub(crate) use records::*;
pub(crate) use sheet::{Property, Sheet};
pub(crate) use table::Table;

use crate::fault::{Fault, Faults};
use crate::input;

/// The version of the table format that this release writes.
pub(crate) const FORMAT: &str = "1";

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
    folders.iter().map(|folder| Pack::read_keeping(folder, faults).amended(faults)).collect()
}

/// Those of some packs that one uses, directly or through another.
pub(crate) fn used_by(pack: &Pack, mut others: Vec<Pack>) -> Vec<Pack> {
    let mut used: Vec<Pack> = Vec::new();
    while let Some(index) =
        others.iter().position(|other| used.iter().chain([pack]).any(|user| user.uses.contains(&other.name)))
    {
        used.push(others.remove(index));
    }
    used
}

impl Pack {
    /// Reads what a folder holds of a pack, without its errata. It may lack a manifest, or not be there at all.
    pub fn read(folder: &Path) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let pack = match folder.join(MANIFEST).exists() {
            true => Self::read_keeping(folder, &mut faults),
            // It is no pack yet, so it may hold anything.
            false => Pack { folder: folder.to_owned(), ..Pack::default() }
                .with_tables(Sources::in_folder(folder, &mut Faults::default()), &mut Faults::default()),
        };
        faults.or(pack)
    }

    /// The pack with its errata applied, and without what its import left out.
    pub fn amended(mut self, faults: &mut Faults) -> Self {
        errata::apply(&mut self, faults);
        omissions::apply(&mut self);
        self
    }

    pub fn name_of(folder: &Path) -> String {
        let absolute = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        absolute.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn read_keeping(folder: &Path, faults: &mut Faults) -> Self {
        let mut pack = Pack { name: Self::name_of(folder), folder: folder.to_owned(), ..Pack::default() };
        let manifest = pack.read_manifest();
        if faults.keep(manifest).is_none() {
            pack.unread.insert(MANIFEST.to_owned());
            return pack;
        }
        pack.example = program(&folder.join(EXAMPLE), faults);
        pack.with_tables(Sources::in_folder(folder, faults), faults)
    }

    fn with_tables(mut self, mut sources: Sources, faults: &mut Faults) -> Self {
        self.models = sources.each("models", faults, model);
        self.value_sets = sources.each("value-sets", faults, Source::table);
        self.lookups = sources.each("lookups", faults, lookup).into_iter().collect();
        self.simple_types = sources.part("simple-types", faults);
        self.imported_rules = sources.part("imported-rules", faults);
        self.coverage = sources.part("coverage", faults);
        self.errata = sources.part("errata", faults);
        self.rules = sources.part("rules", faults);
        self.names = sources.part("names", faults);
        self.constructors = sources.part("constructors", faults);
        self.descriptions = sources.part("descriptions", faults);
        self.examples = sources.part("example-values", faults);
        self.spellings = sources.part("spellings", faults);
        repeat(&mut self.examples.rows, |row| &mut row.table);
        repeat(&mut self.errata.rows, |row| &mut row.table);
        repeat(&mut self.rules.rows, |row| &mut row.model);
        repeat(&mut self.names.rows, |row| &mut row.table);
        repeat(&mut self.descriptions.rows, |row| &mut row.table);
        Self { unread: sources.unread, ..self }
    }

    /// Whether a name may be missing only because a file could not be read.
    pub fn may_hide(&self, name: &str) -> bool {
        self.unread.contains(name.trim_start_matches("value-sets/")) || self.unread.contains(MANIFEST)
    }

    fn read_manifest(&mut self) -> Result<(), Faults> {
        let file = self.folder.join(MANIFEST);
        if !file.exists() {
            let help = format!("write one with the lines `- Format: {FORMAT}` and `- Family: v3`");
            return Err(Fault::in_file(&file, "is missing").suggest(help).into());
        }
        let sheet = Sheet::parse(&input::read(&file)?.replace([',', ';', '\t'], " "), &file, None)?;
        let manifest = Table::<NameRow>::from_sheet(MANIFEST, sheet)?;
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

    /// The name that the names table gives a table, or else its own.
    pub fn rust_name<'a>(&'a self, table: &'a str) -> &'a str {
        let given = self.names.rows.iter().find(|given| given.table == table && given.row.is_empty());
        given.and_then(NameRow::rust_name).unwrap_or(table)
    }

    /// A type and those that it derives from, as far as this pack has them.
    pub fn lineage(&self, name: &str) -> impl Iterator<Item = &ModelTable> + use<'_> {
        let base = |model: &&ModelTable| {
            ["Extends", "Restricts"].iter().find_map(|key| self.model(model.property(key)))
        };
        std::iter::successors(self.model(name), base).take(self.models.len())
    }

    /// The type that a template narrows, through the other templates of this pack.
    pub fn narrowed<'a>(&'a self, model: &'a ModelTable) -> &'a str {
        let templates = std::iter::successors(Some(model), |own| self.model(own.property("Constrains")));
        let bases = templates.take(self.models.len()).map(|own| own.property("Constrains"));
        bases.filter(|base| !base.is_empty()).last().unwrap_or_default()
    }

    pub fn value_set(&self, name: &str) -> Option<&ValueSetTable> {
        self.value_sets.iter().find(|set| set.name == name)
    }
}

impl ModelTable {
    /// The names of the types and templates that it builds on or holds.
    pub fn names_used(&self) -> impl Iterator<Item = &str> {
        let bases = ["Extends", "Restricts", "Constrains"].map(|key| self.property(key));
        self.rows.iter().flat_map(ModelRow::type_names).chain(bases).filter(|name| !name.is_empty())
    }
}

fn model(source: &Source) -> Result<ModelTable, Faults> {
    let model = source.table()?;
    match model.rows.is_empty() && model.properties.is_empty() {
        true => Err(Fault::in_file(&source.file, "the model is empty")
            .suggest("give it rows, or remove it")
            .into()),
        false => Ok(model),
    }
}

/// A table with any columns, of which it needs two to map anything.
fn lookup(source: &Source) -> Result<(String, Sheet), Faults> {
    let sheet = source.sheet(None)?;
    let fault = || {
        Fault::in_file(&source.file, "a look-up needs two columns or more")
            .suggest("name the columns above the first row")
    };
    if sheet.columns.is_empty() { Err(fault().into()) } else { Ok((source.name.clone(), sheet)) }
}

/// The text of a file of Rust, if it is there and parses.
fn program(file: &Path, faults: &mut Faults) -> Option<String> {
    let text = file.exists().then(|| faults.keep(input::read(file)))??;
    let parsed = syn::parse_file(&text).map_err(|error| {
        Fault::in_file(file, format!("is no Rust program: {error}")).suggest("correct it, or remove the file")
    });
    faults.keep(parsed).map(|_| text)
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

/// The steps of a path that a message has, which are all but its choices.
pub(crate) fn element_steps(path: &str) -> impl Iterator<Item = &str> {
    steps(path).into_iter().filter(|step| !step.starts_with('('))
}

/// `id[2]` as `id` and `2`.
pub(crate) fn split_position(step: &str) -> (&str, Option<&str>) {
    let parts = step.strip_suffix(']').and_then(|step| step.rsplit_once('['));
    parts.map_or((step, None), |(name, number)| (name, Some(number)))
}

/// Whether a path is another, or lies under it.
pub(crate) fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
