//! Importers: one module for each form in which standards are published.

mod cda;
mod fhir;
mod members;
mod nhs;
mod ownership;
mod save;
mod settle;
mod sharing;
mod taken;
mod xsd;

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::fault::{Fault, Faults};
use crate::spec::omissions::LEFT_OUT;
use crate::spec::{self, CoverageRow, Family, Pack};

/// A form in which a standard is published.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// The folder of an NHS Domain Message Specification.
    NhsDms,
    /// An NHS tabular view, as text pasted from a browser.
    TabularText,
    /// The CDA schema.
    CdaSchema,
    /// The DITA source of a CDA implementation guide.
    CdaDita,
    /// The text of a CDA implementation guide.
    CdaText,
    /// FHIR StructureDefinitions, ValueSets and CodeSystems.
    FhirDefinitions,
    /// A Markdown page whose tables describe a FHIR message.
    FhirPage,
    /// The text of a page of FHIR extensions.
    AdsPage,
    /// A CDA implementation guide as a Word document.
    CdaWord,
}

const FORMS: &[(&str, Form)] = &[
    ("nhs-dms", Form::NhsDms),
    ("tabular-text", Form::TabularText),
    ("cda-schema", Form::CdaSchema),
    ("cda-dita", Form::CdaDita),
    ("cda-text", Form::CdaText),
    ("cda-word", Form::CdaWord),
    ("fhir-definitions", Form::FhirDefinitions),
    ("fhir-page", Form::FhirPage),
    ("ads-page", Form::AdsPage),
];

impl Form {
    /// The names that [`FromStr`] accepts.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMS.iter().map(|(name, _)| *name)
    }
}

impl FromStr for Form {
    type Err = UnknownForm;

    fn from_str(name: &str) -> Result<Self, UnknownForm> {
        FORMS
            .iter()
            .find(|form| form.0 == name)
            .map(|form| form.1)
            .ok_or_else(|| UnknownForm(name.to_owned()))
    }
}

/// A name that is no [`Form`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownForm(String);

impl fmt::Display for UnknownForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} is no form; the forms are {}", self.0, Form::names().collect::<Vec<_>>().join(", "))
    }
}

impl std::error::Error for UnknownForm {}

/// One import of a published source into a pack's folder.
#[derive(Clone, Debug)]
pub struct Import {
    form: Form,
    source: PathBuf,
    out: PathBuf,
    messages: Vec<String>,
    companions: Vec<PathBuf>,
    renews_names: bool,
}

/// What an import did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Imported {
    /// The number of models written.
    pub models: usize,
    /// The number of value sets written.
    pub value_sets: usize,
    /// What a person should look at, such as each place where the source disagrees with itself.
    pub notes: Vec<String>,
}

impl Import {
    /// An import of `source` into the pack folder `out`.
    pub fn new(form: Form, source: impl Into<PathBuf>, out: impl Into<PathBuf>) -> Self {
        Self {
            form,
            source: source.into(),
            out: out.into(),
            messages: Vec::new(),
            companions: Vec::new(),
            renews_names: false,
        }
    }

    /// Limits the import to this message, template or resource and what it uses. Call it once for each.
    #[must_use]
    pub fn message(mut self, id: impl Into<String>) -> Self {
        self.messages.push(id.into());
        self
    }

    /// Adds a file or folder that the source leans on, such as another edition, its value sets or a guide that it builds on.
    #[must_use]
    pub fn with(mut self, companion: impl Into<PathBuf>) -> Self {
        self.companions.push(companion.into());
        self
    }

    /// Whether to name the members of value sets as a first import would. By default each keeps its earlier name.
    #[must_use]
    pub fn renew_names(mut self, renew: bool) -> Self {
        self.renews_names = renew;
        self
    }

    /// Replaces the pack's imported tables. Its errata, rules, names and constructors stay.
    ///
    /// A part of the source that cannot be read, or that no crate could be made with, is left out with a note.
    ///
    /// # Errors
    /// The faults of a source from which nothing can be imported, a file in the way that no import wrote, or one that
    /// cannot be written. The pack is then left as it was.
    pub fn run(&self) -> Result<Imported, Faults> {
        let (mut pack, neighbours) = (self.read()?, self.neighbours());
        if pack.family == Family::Fhir {
            fhir::check_yield(&pack, &self.source)?;
            fhir::itemise(&mut pack, &neighbours);
        }
        save::save(pack, &self.out, neighbours, self.renews_names)
    }

    /// The items of the coverage, from a read of the source that writes and checks nothing. It is for fuzzing.
    #[doc(hidden)]
    pub fn items(&self) -> Result<Vec<String>, Faults> {
        Ok(self.read()?.coverage.rows.into_iter().map(|row| row.item).collect())
    }

    fn read(&self) -> Result<Pack, Faults> {
        match self.form {
            Form::NhsDms => nhs::import_dms(self),
            Form::TabularText => nhs::import_text(self),
            Form::CdaSchema => cda::import_schema(self),
            Form::CdaDita | Form::CdaText | Form::CdaWord => cda::import_guide(self),
            Form::FhirDefinitions => fhir::import_definitions(self),
            Form::FhirPage => fhir::import_page(self),
            Form::AdsPage => fhir::import_extensions(self),
        }
    }

    /// The packs beside the one being written, with their errata, for a source that builds on one.
    fn neighbours(&self) -> Vec<Pack> {
        let out = std::path::absolute(&self.out).unwrap_or_else(|_| self.out.clone());
        let folders = crate::input::entries(out.parent().unwrap_or(Path::new("."))).unwrap_or_default();
        let others = folders.iter().filter(|folder| **folder != out && folder.join("pack.md").exists());
        others.filter_map(|folder| spec::load(folder).ok()).flatten().collect()
    }
}

/// The row of the coverage for an item that a fault in its source has cost.
fn left_out(item: &str, fault: &Fault) -> CoverageRow {
    let source = fault.file().file_name().unwrap_or_default().to_string_lossy().into_owned();
    let line = fault.line().map_or(String::new(), |line| format!(":{line}"));
    // An error of the system's differs between machines.
    let cause = fault.cause().split(" (os error").next().unwrap_or_default();
    let (item, status, reason) = (item.to_owned(), LEFT_OUT.to_owned(), format!("{source}{line}: {cause}"));
    CoverageRow { source, item, status, reason, ..CoverageRow::default() }
}

/// A regular expression that is compiled once.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($text).expect("the pattern is a literal"));
        &*PATTERN
    }};
}
use pattern;
