//! Validation of messages whose kind is not known beforehand.

use super::open::{Opened, open, open_one};
use super::{Expected, Kind, Reading, Syntax, Tree};
use crate::{Finding, Options, Report};

/// Validates and converts messages of any kind that a generated crate knows. The crate's `validator()` makes one.
#[derive(Clone, Debug)]
pub struct Validator {
    kinds: &'static [Kind],
    only: Option<Kind>,
    options: Options,
}

impl Validator {
    /// A validator that tells these kinds apart by their content.
    pub fn new(kinds: &'static [Kind]) -> Self {
        Self { kinds, only: None, options: Options::new() }
    }

    /// Takes every message as this kind.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { only: Some(kind), ..self }
    }

    /// Sets the limits and the policy.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    fn expected(&self) -> Expected<'_> {
        self.only.as_ref().map_or(Expected::Any(self.kinds), Expected::Only)
    }

    pub(crate) fn open_each(&self, bytes: &[u8], each: &mut dyn FnMut(Opened)) {
        open(bytes, self.expected(), &self.options, each);
    }

    /// One report for each message in the input. Only an envelope has more than one, and none has none.
    pub fn validate_each(&self, bytes: impl AsRef<[u8]>) -> Vec<Report> {
        let mut reports = Vec::new();
        self.open_each(bytes.as_ref(), &mut |opened| reports.push(opened.report));
        reports
    }

    /// One report on all the input.
    pub fn validate(&self, bytes: impl AsRef<[u8]>) -> Report {
        let mut all = Report::default();
        self.open_each(bytes.as_ref(), &mut |opened| all.merge(opened.report, self.options.max_findings));
        all
    }

    /// Reads a message leniently into its types, and writes it from them.
    ///
    /// # Errors
    /// A report, if the input is not one well-formed message or cannot be written in that syntax.
    pub fn convert(&self, bytes: impl AsRef<[u8]>, to: Syntax) -> Result<Reading<String>, Report> {
        let (Tree { element, kind, root }, report) =
            open_one(bytes.as_ref(), self.expected(), &self.options)?;
        let mut tree = Tree::written((root.rewrite)(element.into()), kind, root);
        if let Some(refusal) = tree.unknown_edition(&self.options) {
            return Err(Report::of(Some(kind.name()), [refusal]));
        }
        tree.give_urls(&self.options);
        match tree.write(to) {
            Ok(message) => Ok(Reading { message, report }),
            Err(mut refusal) => {
                // What cannot be written was mostly faulty when it was read, and that finding has the cause.
                let place = |finding: &Finding| finding.path.replace("[1]", "");
                let places: Vec<_> = refusal.errors().map(place).collect();
                let causes = report.errors().filter(|own| places.contains(&place(own)));
                refusal.findings.splice(..0, causes.cloned());
                Err(refusal)
            }
        }
    }
}
