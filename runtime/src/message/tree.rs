//! Checking and writing a message's tree.

use super::kind::about;
use super::rules::unknown_rules;
use super::{Kind, Syntax, Tree};
use crate::engine::{self, Check};
use crate::report::Notice;
use crate::tables::Root;
use crate::{Element, Options, Report, xml};

impl Tree {
    /// That of an element which was written from typed values. What its changes have left stale is remade or marked.
    pub fn written(mut element: Element, kind: Kind, root: &'static Root) -> Self {
        element.set_name(root.name);
        element.set_home(kind.dialect().home);
        let mut element = element.into_root();
        engine::settle(&mut element, kind.dialect());
        Self { element, kind, root }
    }

    pub fn check<'a>(&self, options: &'a Options) -> Check<'a> {
        Check {
            kind: self.kind.tables(),
            model: self.root.model,
            dialect: self.kind.dialect(),
            options,
            max_findings: options.max_findings,
        }
    }

    /// The report on a tree that was written from typed values.
    pub fn validate(&self, options: &Options) -> Report {
        let mut findings = unknown_rules(&[self.kind], options);
        findings.extend(self.unknown_edition(options).map(Notice::into_finding));
        findings.extend(self.check(options).written(self.element.node()));
        let mut report = self.kind.report(findings);
        // A root with a test of its own borrows a type that stands for more than this kind.
        if !report.has_errors() && self.root.select.is_none() {
            report.findings.extend(self.wrong_kind().map(|notice| notice.into_finding().1));
        }
        report
    }

    /// The refusal of a value that a receiver would take for another kind of message.
    fn wrong_kind(&self) -> Option<Notice> {
        let other =
            self.kind.misfit(self.element.node(), self.kind.root_for(self.element.node())?, self.root)?;
        let message =
            format!("a receiver would read this as {other}; build it with the type that stands for that");
        Some(about(self.element.node(), Notice::error("wrong-kind", 0, message)))
    }

    pub fn write_valid(mut self, syntax: Syntax, options: &Options) -> Result<String, Report> {
        self.validate(options).or(|| {
            self.give_urls(options);
            self.write(syntax)
        })
    }

    pub fn write(&self, syntax: Syntax) -> Result<String, Report> {
        let (element, conventions) = (self.element.node(), self.kind.conventions);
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
