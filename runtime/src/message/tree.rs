//! Checking and writing a message's tree.

use super::kind::about;
use super::rules::unknown_rules;
use super::{Kind, Syntax, Tree};
use crate::engine::Engine;
use crate::report::Notice;
use crate::tables::Root;
use crate::{Element, Finding, Options, Report, xml};

impl Tree {
    pub fn new(mut element: Element, kind: Kind, root: &'static Root) -> Self {
        element.set_name(root.name);
        element.0.home = kind.dialect().home;
        Self { element, kind, root }
    }

    pub fn engine<'e>(&'e self, options: &'e Options) -> Engine<'e> {
        Engine::new(&self.element, self.root.model, self.kind.tables(), self.kind.dialect(), options)
    }

    /// The findings with their offsets.
    pub fn check(&self, options: &Options) -> Vec<(usize, Finding)> {
        self.engine(options).check()
    }

    /// The report on a tree that was written from typed values.
    pub fn validate(&self, options: &Options) -> Report {
        let mut findings = unknown_rules(&[self.kind], options);
        findings.extend(self.unknown_edition(options).map(Notice::into_finding));
        findings.extend(self.engine(options).check_written());
        let mut report = self.kind.report(findings);
        // A root with a test of its own borrows a type that stands for more than this kind.
        if !report.has_errors() && self.root.select.is_none() {
            report.findings.extend(self.wrong_kind().map(|notice| notice.into_finding().1));
        }
        report
    }

    /// The refusal of a value that a receiver would take for another kind of message.
    fn wrong_kind(&self) -> Option<Notice> {
        let other = self.kind.misfit(&self.element, self.kind.root_for(&self.element)?, self.root)?;
        let message =
            format!("a receiver would read this as {other}; build it with the type that stands for that");
        Some(about(&self.element, Notice::error("wrong-kind", 0, message)))
    }

    pub fn write_valid(mut self, syntax: Syntax, options: &Options) -> Result<String, Report> {
        self.validate(options).or(|| {
            self.give_urls(options);
            self.write(syntax)
        })
    }

    pub fn write(&self, syntax: Syntax) -> Result<String, Report> {
        let (element, conventions) = (&self.element, self.kind.conventions);
        let written = match (syntax, &conventions.json) {
            (Syntax::Xml, json) => xml::write(element, true, conventions.verbatim).map_err(|refusal| {
                json.as_ref().and_then(|json| (json.refusal_of_xml)(element)).unwrap_or(refusal)
            }),
            (Syntax::Json, Some(json)) => (json.write)(element, self.root.model.closed()),
            (Syntax::Json, None) => {
                Err(Notice::error("unwritable", 0, format!("{} has no JSON form", self.kind)))
            }
        };
        written.map_err(|refusal| self.kind.report(vec![refusal.into_finding()]))
    }
}
