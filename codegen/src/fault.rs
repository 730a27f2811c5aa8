//! Faults in tables and sources, each with its place.

use std::fmt;
use std::path::{Path, PathBuf};

/// A line of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub file: PathBuf,
    /// Counted from 1, and 0 for the file as a whole.
    pub line: usize,
}

impl Place {
    pub fn new(file: impl AsRef<Path>, line: usize) -> Self {
        Self { file: file.as_ref().to_owned(), line }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { place: self.clone(), cause: cause.into(), suggestion: None, is_echo: false }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file.display()),
            line => write!(f, "{}:{line}", self.file.display()),
        }
    }
}

/// One thing that is wrong with a table or a source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    place: Place,
    cause: String,
    suggestion: Option<String>,
    is_echo: bool,
}

impl Fault {
    pub(crate) fn in_file(file: impl AsRef<Path>, cause: impl fmt::Display) -> Self {
        Place::new(file, 0).fault(cause.to_string())
    }

    pub(crate) fn suggest(mut self, suggestion: impl Into<String>) -> Self {
        self.suggestion = Some(suggestion.into());
        self
    }

    /// Marks a fault that may only follow from another, so that it is not shown until the others are mended.
    pub(crate) fn echo_if(self, is_echo: bool) -> Self {
        Self { is_echo, ..self }
    }

    /// Suggests the candidate that is closest to a name, or `otherwise` if none is close.
    pub(crate) fn suggest_closest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
        otherwise: &str,
    ) -> Self {
        let lower = name.to_lowercase();
        let distance = |candidate: &str| {
            let candidate = candidate.to_lowercase();
            let is_cut_short = lower.len().min(candidate.len()) > 2
                && (candidate.starts_with(&lower) || lower.starts_with(&candidate));
            let edits = strsim::damerau_levenshtein(&lower, &candidate);
            (if is_cut_short { edits.min(1) } else { edits }, edits)
        };
        match candidates.into_iter().map(|candidate| (distance(candidate), candidate)).min() {
            Some(((distance, _), closest)) if distance <= 1 + name.chars().count() / 4 => {
                self.suggest(format!("did you mean `{closest}`?"))
            }
            _ => self.suggest(otherwise),
        }
    }

    pub(crate) fn place(&self) -> &Place {
        &self.place
    }

    /// The file that holds the fault.
    pub fn file(&self) -> &Path {
        &self.place.file
    }

    /// The line, counted from 1, unless the fault is the whole file's.
    pub fn line(&self) -> Option<usize> {
        Some(self.place.line).filter(|line| *line > 0)
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What would mend it.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, crate::text::printable(&self.cause))?;
        self.suggestion.iter().try_for_each(|text| write!(f, "\n  help: {}", crate::text::printable(text)))
    }
}

impl std::error::Error for Fault {}

/// Every fault that one run found.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Faults(Vec<Fault>);

impl Faults {
    pub(crate) fn push(&mut self, fault: Fault) {
        self.0.push(fault);
    }

    /// Keeps the faults of a step that failed, so that the run can go on and find more.
    pub(crate) fn keep<T>(&mut self, result: Result<T, impl Into<Faults>>) -> Option<T> {
        result.map_err(|faults| self.0.extend(faults.into().0)).ok()
    }

    /// The value, unless a fault was found.
    pub(crate) fn or<T>(mut self, value: T) -> Result<T, Faults> {
        if self.0.iter().any(|fault| !fault.is_echo) {
            self.0.retain(|fault| !fault.is_echo);
        }
        self.0.sort();
        self.0.dedup();
        if self.0.is_empty() { Ok(value) } else { Err(self) }
    }

    /// The faults, by file and line.
    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Fault::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

// A build script's `?` and `unwrap` print this form.
impl fmt::Debug for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Faults {}
