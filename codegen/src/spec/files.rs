//! Finds the tables in a pack's folder, and lets no file be skipped quietly.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::grid::Grid;
use super::records::*;
use super::{Sheet, Table};
use crate::fault::{Fault, Faults};
use crate::input;
use crate::limits::ROWS;

const TEXT: &[&str] = &["md", "csv", "tsv", "txt"];
const WORKBOOKS: &[&str] = &["xlsx", "xlsm", "xls", "ods"];

/// The folders of a pack, in which each table has a name of its author's choice.
const FOLDERS: [&str; 3] = ["models", "value-sets", "lookups"];

/// The tables at the top of a pack.
const PARTS: [&str; 10] = [
    "simple-types",
    "imported-rules",
    "coverage",
    "errata",
    "rules",
    "names",
    "constructors",
    "descriptions",
    "example-values",
    "spellings",
];

/// The columns of each of those.
const TOP_COLUMNS: [&[&str]; 9] = [
    SimpleTypeRow::COLUMNS,
    RuleRow::COLUMNS,
    CoverageRow::COLUMNS,
    ErratumRow::COLUMNS,
    NameRow::COLUMNS,
    ConstructorRow::COLUMNS,
    DescriptionRow::COLUMNS,
    ExampleRow::COLUMNS,
    SpellingRow::COLUMNS,
];

pub(super) const MANIFEST: &str = "pack.md";
pub(super) const EXAMPLE: &str = "example.rs";

/// The files and folders that are for people, whatever their extension.
const FOR_PEOPLE: [&str; 7] = ["readme", "license", "licence", "notice", "changelog", "notes", "docs"];

/// One table as it was saved.
pub(super) struct Source {
    /// One of [`FOLDERS`], or empty.
    pub folder: &'static str,
    pub name: String,
    pub file: PathBuf,
    pub content: Content,
}

pub(super) enum Content {
    Text(String),
    Grid(Grid),
}

/// All that a pack's folder holds, beside its manifest and its example.
#[derive(Default)]
pub(super) struct Sources {
    pub tables: Vec<Source>,
    /// The names of the tables that could not be read.
    pub unread: BTreeSet<String>,
}

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| input::has_extension(file, extension))
}

impl Source {
    pub fn sheet(&self, key: Option<&str>) -> Result<Sheet, Faults> {
        match &self.content {
            Content::Text(text) => Sheet::parse(text, &self.file, key),
            Content::Grid(grid) => grid.sheet(&self.file, key),
        }
    }

    pub fn table<R: Record>(&self) -> Result<Table<R>, Faults> {
        let sheet = self.sheet(Some(R::COLUMNS[0]))?;
        ROWS.check(if self.folder == "models" { sheet.rows.len() } else { 0 }, &sheet.header)?;
        Table::from_sheet(&self.name, sheet)
    }
}

impl Sources {
    pub fn in_folder(pack: &Path, faults: &mut Faults) -> Self {
        let mut sources = Self::default();
        for folder in FOLDERS.into_iter().chain([""]).filter(|folder| pack.join(folder).is_dir()) {
            let entries = faults.keep(input::entries(&pack.join(folder))).unwrap_or_default();
            for entry in entries.iter().filter(|entry| !is_no_table(folder, entry)) {
                match faults.keep(read(folder, entry, &entries)) {
                    Some(tables) => sources.tables.extend(tables),
                    None => drop(sources.unread.insert(input::stem(entry))),
                }
            }
        }
        sources
    }

    /// Reads each table of a folder.
    pub fn each<T>(
        &mut self,
        folder: &str,
        faults: &mut Faults,
        read: impl Fn(&Source) -> Result<T, Faults>,
    ) -> Vec<T> {
        self.read(faults, |source| source.folder == folder, read)
    }

    /// A table at the top of the pack, which may be in several files or in none.
    pub fn part<R: Record>(&mut self, name: &str, faults: &mut Faults) -> Table<R> {
        let mut table = Table::new(name);
        for read in
            self.read(faults, |source| source.folder.is_empty() && source.name == name, Source::table::<R>)
        {
            table.place = read.place;
            table.rows.extend(read.rows);
        }
        table
    }

    fn read<T>(
        &mut self,
        faults: &mut Faults,
        is_wanted: impl Fn(&&Source) -> bool,
        read: impl Fn(&Source) -> Result<T, Faults>,
    ) -> Vec<T> {
        let mut tables = Vec::new();
        for source in self.tables.iter().filter(is_wanted) {
            match faults.keep(read(source)) {
                Some(table) => tables.push(table),
                None => drop(self.unread.insert(source.name.clone())),
            }
        }
        tables
    }
}

fn is_no_table(folder: &str, entry: &Path) -> bool {
    let (name, stem) = (entry.file_name().unwrap_or_default(), input::stem(entry).to_lowercase());
    let is_own =
        || name == MANIFEST || name == EXAMPLE || FOLDERS.iter().any(|own| name == *own && entry.is_dir());
    // A model may well be called `Notes`.
    stem == FOR_PEOPLE[0]
        || ["Thumbs.db", "desktop.ini"].iter().any(|own| name == *own)
        || folder.is_empty() && (is_own() || FOR_PEOPLE.contains(&&*stem))
}

/// The tables in one entry of a folder.
fn read(folder: &'static str, file: &Path, siblings: &[PathBuf]) -> Result<Vec<Source>, Faults> {
    if file.is_dir() || !has_extension(file, &[TEXT, WORKBOOKS].concat()) {
        checked_name(folder, &file.file_name().unwrap_or_default().to_string_lossy(), file)?;
        let help = "a table ends in .md, .csv, .tsv, .txt or .xlsx; anything else belongs in the pack's folder `docs`";
        return Err(Fault::in_file(file, "is not read").suggest(help).into());
    } else if has_extension(file, TEXT) {
        let name = checked_name(folder, &input::stem(file), file)?;
        return Ok(vec![Source {
            folder,
            name,
            file: file.to_owned(),
            content: Content::Text(input::read(file)?),
        }]);
    }
    let is_copy = |other: &&PathBuf| has_extension(other, TEXT) && other.file_stem() == file.file_stem();
    if let Some(copy) = siblings.iter().find(is_copy) {
        return check_copy(folder, file, copy).map(|()| Vec::new());
    }
    let sheets = without_helpers(folder, file, sheets(file)?);
    if sheets.is_empty() {
        return Err(Fault::in_file(file, "the workbook is empty").suggest("fill it in, or remove it").into());
    }
    let own = own_sheet(folder, file, &sheets);
    let named = |(index, grid): (usize, Grid)| {
        let name = checked_name(
            folder,
            &if own == Some(index) { input::stem(file) } else { grid.name.clone() },
            file,
        )?;
        Ok(Source { folder, name, file: file.to_owned(), content: Content::Grid(grid) })
    };
    Ok(sheets.into_iter().enumerate().map(named).collect::<Result<_, Fault>>()?)
}

fn is_part(folder: &str, sheet: &Grid) -> bool {
    folder.is_empty() && PARTS.contains(&&*sheet.name.to_lowercase())
}

/// A sheet of notes or of choices for a list has no header of a table. If no sheet has one, the faults must say so.
fn without_helpers(folder: &str, file: &Path, mut sheets: Vec<Grid>) -> Vec<Grid> {
    let headers: &[&[&str]] = match folder {
        "models" => &[ModelRow::COLUMNS],
        "value-sets" => &[CodeRow::COLUMNS],
        _ => &TOP_COLUMNS,
    };
    let is_table = |sheet: &Grid| match folder {
        "lookups" => super::sheet::header(&sheet.lines, None).is_some(),
        _ => is_part(folder, sheet) || headers.iter().any(|columns| sheet.has_header(columns)),
    };
    if sheets.iter().any(is_table) {
        sheets.retain(|sheet| is_table(sheet) || sheet.name == input::stem(file));
    }
    sheets
}

/// The sheet that is named by its file: the only one in view, or else the only one that nobody has named.
fn own_sheet(folder: &str, file: &Path, sheets: &[Grid]) -> Option<usize> {
    let only = |is_wanted: fn(&Grid) -> bool| {
        let mut wanted = (0..sheets.len()).filter(|index| is_wanted(&sheets[*index]));
        wanted.next().filter(|_| wanted.next().is_none())
    };
    let is_unnamed =
        |sheet: &Grid| sheet.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ') == "Sheet";
    let own = only(|sheet| !sheet.is_hidden).or(only(is_unnamed)).or(only(|_| true));
    own.filter(|own| {
        !is_part(folder, &sheets[*own]) && sheets.iter().all(|sheet| sheet.name != input::stem(file))
    })
}

#[cfg(feature = "workbooks")]
use super::workbook::sheets;

#[cfg(not(feature = "workbooks"))]
fn sheets(file: &Path) -> Result<Vec<Grid>, Fault> {
    let help = "turn on the feature `workbooks` of bluelight-codegen, or save it as CSV beside this file";
    Err(Fault::in_file(file, "a workbook cannot be read").suggest(help))
}

/// Of a workbook and its text copy the copy is read, so it must not lack the workbook's last changes.
fn check_copy(folder: &str, workbook: &Path, copy: &Path) -> Result<(), Faults> {
    let saved = |file: &Path| file.metadata().and_then(|file| file.modified()).ok();
    let cells = |sheet: Sheet| {
        let rows = sheet.rows.into_iter().map(|row| row.1).chain([sheet.columns]);
        let properties = sheet.properties.into_iter().map(|property| vec![property.key, property.value]);
        rows.chain(properties).map(|cells| cells.join("\t").trim_end().to_owned()).collect::<BTreeSet<_>>()
    };
    let is_same = || {
        let [grid] = <[_; 1]>::try_from(without_helpers(folder, workbook, sheets(workbook).ok()?)).ok()?;
        let text = Sheet::parse(&input::read(copy).ok()?, copy, None).ok()?;
        Some(cells(grid.sheet(workbook, None).ok()?) == cells(text))
    };
    if saved(workbook) <= saved(copy) || is_same() == Some(true) {
        return Ok(());
    }
    let cause = format!(
        "the workbook is newer than its text copy `{}`, and differs",
        copy.file_name().unwrap_or_default().display()
    );
    Err(Fault::in_file(workbook, cause).suggest("keep only one of them, or save the copy again").into())
}

/// The name of a table, unless it is no part's, or one that a download or an export gave it.
fn checked_name(folder: &str, name: &str, file: &Path) -> Result<String, Fault> {
    let lower = name.to_lowercase();
    let own = lower.split([' ', '(']).next().unwrap_or_default();
    if folder.is_empty() {
        let cause = if *name == input::stem(file) || file.ends_with(name) {
            "is no part of a pack".to_owned()
        } else {
            format!("the sheet `{name}` is no part of a pack")
        };
        let help = "see the table format for the parts; anything else belongs in the pack's folder `docs`";
        let meant = own.split('.').next().unwrap_or_default();
        let fault =
            Fault::in_file(file, cause).suggest_closest(meant, PARTS.into_iter().chain(FOLDERS), help);
        return Some(lower.clone()).filter(|name| PARTS.contains(&&**name)).ok_or(fault);
    }
    let added = lower[own.len()..].trim_matches(|c: char| c.is_ascii_digit() || " -".contains(c));
    let is_copy = added.ends_with(')') && added.trim_matches(|c: char| !c.is_alphabetic()).is_empty()
        || ["copy", "sheet"].contains(&added)
        || has_extension(Path::new(name), TEXT);
    match is_copy {
        true => Err(Fault::in_file(file, format!("`{name}` looks like the name of a copy or an export"))
            .suggest("give the table its own name, and remove any older file")),
        false => Ok(name.to_owned()),
    }
}
