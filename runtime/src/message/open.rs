//! From bytes to checked trees.

use super::kind::detect;
use super::{Kind, Message, Reading, Tree};
use crate::envelope::{self, Content, Payload};
use crate::fhir::{narrative, recognise};
use crate::report::Notice;
use crate::source::{Lines, Source};
use crate::{Element, Finding, Options, Report, Severity, json};

/// The kinds that a document may be.
#[derive(Clone, Copy)]
pub(crate) enum Expected<'a> {
    Any(&'a [Kind]),
    Only(Kind),
}

impl Expected<'_> {
    pub fn name(self) -> Option<&'static str> {
        if let Self::Only(kind) = self { Some(kind.name()) } else { None }
    }

    pub fn identify(self, element: Element) -> Result<Tree, Notice> {
        let (kind, root) = match self {
            Self::Any(kinds) => {
                detect(kinds, &element).or_else(|refusal| recognise::release(kinds, &element, refusal))?
            }
            Self::Only(kind) => (kind, kind.root_for(&element).ok_or_else(|| kind.refusal(&element, None))?),
        };
        Ok(Tree { element, kind: kind.tables(), root })
    }
}

/// One part of the input, and what was found in it.
pub(crate) struct Opened {
    pub outcome: Outcome,
    pub report: Report,
}

pub(crate) enum Outcome {
    Message(Tree),
    Refused,
    /// A payload that is no message, or not of the one kind expected.
    Aside,
}

/// Calls `each` for every message in the input, and at least once.
pub(crate) fn open(bytes: &[u8], expected: Expected, options: &Options, each: &mut dyn FnMut(Opened)) {
    let mut source = Source::decode(bytes, options);
    let parsed = parse(&mut source, expected, options);
    let mut opener = Opener { expected, options, lines: Lines::new(&source.text) };
    match parsed {
        Ok(Parsed::Message(tree)) => each(opener.check(Ok(tree), source.notices)),
        Ok(Parsed::Envelope(root)) => opener.payloads(root, source.notices, each),
        Err(refusal) => each(opener.check(Err(refusal), Vec::new())),
    }
}

enum Parsed {
    Message(Tree),
    Envelope(Element),
}

fn parse(source: &mut Source, expected: Expected, options: &Options) -> Result<Parsed, Notice> {
    if let Some(refusal) = source.refusal.take() {
        return Err(refusal);
    }
    if json::is_json(&source.text) {
        return recognise::open_json(&source.text, expected, options, &mut source.notices)
            .map(Parsed::Message);
    }
    let mut root = crate::xml::parse(&source.text, options, &mut source.notices)?;
    if envelope::is_envelope(&root) {
        return Ok(Parsed::Envelope(root));
    }
    narrative::keep_spellings(&mut root, &source.text);
    expected.identify(root).map(Parsed::Message)
}

struct Opener<'a> {
    expected: Expected<'a>,
    options: &'a Options,
    lines: Lines<'a>,
}

impl Opener<'_> {
    fn under_policy(&self, notices: Vec<Notice>) -> Vec<(usize, Finding)> {
        let kept = notices.into_iter().filter(|notice| !self.options.allows(notice.rule, &notice.path));
        kept.map(|notice| {
            Notice { severity: self.options.severity(notice.severity), ..notice }.into_finding()
        })
        .collect()
    }

    /// No policy lifts a refusal.
    fn check(&mut self, tree: Result<Tree, Notice>, notices: Vec<Notice>) -> Opened {
        let mut findings = self.under_policy(notices);
        let (kind, outcome) = match tree {
            Ok(tree) => {
                findings.extend(tree.check(self.options, tree.local_prefix()));
                (Some(tree.kind.name), Outcome::Message(tree))
            }
            Err(refusal) => {
                findings.push(refusal.into_finding());
                (self.expected.name(), Outcome::Refused)
            }
        };
        Opened { outcome, report: Report { kind, findings: self.lines.locate(findings) } }
    }

    fn payloads(&mut self, root: Element, mut outer: Vec<Notice>, each: &mut dyn FnMut(Opened)) {
        // Where one kind is expected, another is a fault only if the envelope has none of that kind.
        let (mut others, mut has_expected) = (Vec::new(), false);
        for Payload { content, offset, mut notices } in envelope::unwrap(root, self.options) {
            if !matches!(content, Content::Attachment(_)) {
                notices.append(&mut outer);
            }
            let opened = match content {
                Content::Inline(element) => self.check(self.expected.identify(element), notices),
                Content::Decoded(bytes) => self.decoded(&bytes, offset, notices),
                Content::Unreadable(refusal) => self.check(Err(refusal), notices),
                Content::Attachment(notice) => {
                    notices.push(notice);
                    let findings = self.under_policy(notices);
                    Opened {
                        outcome: Outcome::Aside,
                        report: Report { kind: None, findings: self.lines.locate(findings) },
                    }
                }
            };
            has_expected |= matches!(opened.outcome, Outcome::Message(_));
            match opened.report.findings.iter().any(|finding| finding.rule == "wrong-kind") {
                true => others.push(opened),
                false => each(opened),
            }
        }
        for mut other in others {
            if has_expected {
                for finding in other.report.findings.iter_mut().filter(|finding| finding.rule == "wrong-kind")
                {
                    (finding.severity, finding.rule) = (Severity::Info, "not-checked");
                    finding.message = "this payload is of another kind, and is not checked".to_owned();
                }
                (other.outcome, other.report.kind) = (Outcome::Aside, None);
            }
            each(other);
        }
    }

    /// A decoded payload has no lines in the outer text, so its findings stand at the payload's element.
    fn decoded(&mut self, bytes: &[u8], offset: usize, notices: Vec<Notice>) -> Opened {
        let mut source = Source::decode(bytes, self.options);
        let tree = parse(&mut source, self.expected, self.options).and_then(|parsed| match parsed {
            Parsed::Message(tree) => Ok(tree),
            Parsed::Envelope(_) => {
                Err(Notice::error("envelope", 0, "expected a message, but this is another envelope"))
            }
        });
        let mut opened = Opener { lines: Lines::new(&source.text), ..*self }.check(tree, source.notices);
        let moved = opened.report.findings.drain(..).map(|mut finding| {
            finding.message += &format!(" (at {}:{} of the decoded payload)", finding.line, finding.column);
            (offset, finding)
        });
        let findings = self.under_policy(notices).into_iter().chain(moved).collect();
        opened.report.findings = self.lines.locate(findings);
        opened
    }
}

/// The input's one message, with the findings on all of the input.
pub(super) fn open_one(
    bytes: &[u8],
    expected: Expected,
    options: &Options,
) -> Result<(Tree, Report), Report> {
    let (mut first, mut count, mut all) = (None, 0, Report::default());
    open(bytes, expected, options, &mut |Opened { outcome, report }| {
        all.merge(report, options);
        if let Outcome::Message(tree) = outcome {
            first.get_or_insert(tree);
            count += 1;
        }
    });
    match first {
        Some(tree) if count == 1 => Ok((tree, all)),
        Some(_) => {
            let message =
                format!("the envelope holds {count} messages where one was expected; read each in turn");
            let findings = Lines::new("").locate(vec![Notice::error("envelope", 0, message).into_finding()]);
            Err(Report { findings, ..all })
        }
        None => Err(all),
    }
}

/// A typed message, if the tree's root is its model. A kind may have several roots.
pub(super) fn typed<M: Message>(tree: Tree, report: Report) -> Result<Reading<M>, Report> {
    if std::ptr::eq(tree.root.model, M::MODEL) {
        return Ok(Reading { message: M::from_element(tree.element), report });
    }
    let wanted = tree.kind.roots.iter().find(|root| std::ptr::eq(root.model, M::MODEL));
    let findings = Lines::new("").locate(vec![M::KIND.refusal(&tree.element, wanted).into_finding()]);
    Err(Report { findings, ..report })
}
