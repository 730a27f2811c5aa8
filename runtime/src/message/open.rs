//! From bytes to checked trees.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::rules::unknown_rules;
use super::{Carried, Content, Envelopes, Expected, Kind, Tree};
use crate::document::Shared;
use crate::engine::Check;
use crate::report::{Notice, redact};
use crate::source::{Lines, Source};
use crate::{Element, Options, Report, Severity, json};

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
    let mut on_options = unknown_rules(expected.kinds(), options);
    let each = &mut |mut opened: Opened| {
        if !on_options.is_empty() && !matches!(opened.outcome, Outcome::Aside) {
            opened.report.findings.splice(..0, Lines::new("").locate(std::mem::take(&mut on_options)));
        }
        each(opened);
    };
    let (mut source, mut room) = (Source::decode(bytes, options), options.max_elements);
    let mut parsed = parse(&mut source, expected, options, &mut room);
    if let Some(kind) = kind_for_profile(&parsed, expected, options) {
        (source, room) = (Source::decode(bytes, options), options.max_elements);
        parsed = parse(&mut source, Expected::Only(kind), options, &mut room);
    }
    let mut opener =
        Opener { expected, options, room, findings: options.max_findings, lines: Lines::new(&source.text) };
    match parsed {
        Ok(Parsed::Message(tree)) => each(opener.check(Ok(tree), source.notices)),
        Ok(Parsed::Envelope(root, envelopes)) => {
            opener.payloads((envelopes.unwrap)(root, options), source.notices, each)
        }
        Err(refusal) => each(opener.check(Err(refusal), Vec::new())),
    }
}

/// The most general kind that has the caller's profile, where the content leads to none that has.
fn kind_for_profile<'k>(
    parsed: &Result<Parsed, Notice>,
    expected: Expected<'k>,
    options: &Options,
) -> Option<&'k Kind> {
    let url = options.profile.as_deref()?;
    let has_profile = |kind: &&Kind| kind.tables().profile(url).is_some();
    let is_lacking = match parsed {
        Ok(Parsed::Message(tree)) => !has_profile(&&tree.kind),
        Ok(Parsed::Envelope(..)) => false,
        Err(refusal) => refusal.rule == "unknown-kind",
    };
    let generality = |kind: &&Kind| (kind.tables().roots.len(), Reverse(kind.tables().templates.len()));
    expected.kinds().iter().filter(has_profile).max_by_key(generality).filter(|_| is_lacking)
}

enum Parsed {
    Message(Tree),
    Envelope(Element, &'static Envelopes),
}

fn parse(
    source: &mut Source,
    expected: Expected,
    options: &Options,
    room: &mut usize,
) -> Result<Parsed, Notice> {
    if let Some(refusal) = source.refusal.take() {
        return Err(refusal);
    }
    if json::is_json(&source.text) {
        return open_json(source, expected, options, room).map(Parsed::Message);
    }
    let root = Shared::from(crate::xml::parse(&source.text, options, room, &mut source.notices)?);
    let element = Element::from(root.clone());
    match expected.kinds().iter().find(|kind| (kind.envelopes.is_envelope)(&element, expected.kinds())) {
        Some(kind) => Ok(Parsed::Envelope(element, kind.envelopes)),
        None => expected.identify(root).map(Parsed::Message),
    }
}

fn open_json(
    source: &mut Source,
    expected: Expected,
    options: &Options,
    room: &mut usize,
) -> Result<Tree, Notice> {
    let document = json::Document::parse(&source.text, options, room)?;
    match (expected.kinds().iter().find_map(|kind| kind.conventions.json.as_ref()), expected) {
        (Some(json), _) => (json.open)(document.root(), expected, options, room, &mut source.notices),
        (None, Expected::Only(kind) | Expected::Typed(kind, _)) => {
            Err(Notice::error("wrong-kind", document.root().offset(), format!("{kind} has no JSON form")))
        }
        (None, Expected::Any(_)) => Err(expected.unknown()),
    }
}

struct Opener<'a> {
    expected: Expected<'a>,
    options: &'a Options,
    /// How many more elements and findings the input may have, in all its payloads together.
    room: usize,
    findings: usize,
    lines: Lines<'a>,
}

impl Opener<'_> {
    /// No policy lifts a refusal.
    fn check(&mut self, tree: Result<Tree, Notice>, notices: Vec<Notice>) -> Opened {
        let mut findings = self.options.judge(notices);
        if let Some((offset, _)) =
            findings.get(self.findings).filter(|_| self.findings < self.options.max_findings)
        {
            let last = Notice::too_many_findings(*offset, self.options.max_findings).into_finding();
            findings.splice(self.findings.., [last]);
        }
        let admitted = tree.and_then(|mut tree| {
            tree.take_urls(self.options);
            self.expected.admit(tree)
        });
        let (kind, outcome) = match admitted {
            Ok(mut tree) => {
                let check = Check { max_findings: self.findings, ..tree.check(self.options) };
                let (found, decisions) = check.read(tree.element.node());
                tree.element.document_mut().decisions = decisions;
                findings.extend(found);
                // The envelope has names of its own, and has redacted its paths.
                let is_inside = |path: &str| path.trim_start_matches('/').starts_with(tree.root.name);
                let inside = findings.iter_mut().map(|own| &mut own.1).filter(|own| is_inside(&own.path));
                let mut inside = inside.peekable();
                if inside.peek().is_some() {
                    redact(&mut inside, &tree.kind.names());
                }
                (Some(tree.kind.name()), Outcome::Message(tree))
            }
            Err(refusal) => {
                findings.push(refusal.into_finding());
                (self.expected.name(), Outcome::Refused)
            }
        };
        self.findings = self.findings.saturating_sub(findings.len());
        Opened {
            outcome,
            report: Report { kind, findings: self.lines.locate(findings), ..Report::default() },
        }
    }

    fn payloads(&mut self, payloads: Vec<Carried>, mut outer: Vec<Notice>, each: &mut dyn FnMut(Opened)) {
        // Where one kind is expected, another is a fault only if the envelope has none of that kind.
        let (mut others, mut has_expected) = (Vec::new(), false);
        // Payloads share a header, whose faults are reported once.
        let mut said = HashSet::default();
        for Carried { content, offset, mut notices, suits, wrapping } in payloads {
            if !matches!(content, Content::Attachment(_)) {
                notices.append(&mut outer);
            }
            let notices_on = |tree: Option<&Tree>| {
                let unsuited = tree.zip(suits).into_iter().flat_map(|(tree, suits)| suits(tree.root.model));
                notices.extend(unsuited.filter(|notice| said.insert((notice.offset, notice.rule))));
                notices
            };
            let mut opened = match content {
                Content::Inline(element) => {
                    let tree = self.expected.identify(element.into_original());
                    let notices = notices_on(tree.as_ref().ok());
                    self.check(tree, notices)
                }
                Content::Decoded(bytes) => self.decoded(&bytes, offset, notices_on),
                Content::Unreadable(refusal) => self.check(Err(refusal), notices_on(None)),
                Content::Attachment(notice) => {
                    let findings =
                        self.lines.locate(self.options.judge([notices_on(None), vec![notice]].concat()));
                    Opened { outcome: Outcome::Aside, report: Report { findings, ..Report::default() } }
                }
            };
            opened.report.wrapping.0 = wrapping;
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
    fn decoded(
        &mut self,
        bytes: &[u8],
        offset: usize,
        notices_on: impl FnOnce(Option<&Tree>) -> Vec<Notice>,
    ) -> Opened {
        let mut source = Source::decode(bytes, self.options);
        let tree =
            parse(&mut source, self.expected, self.options, &mut self.room).and_then(|parsed| match parsed {
                Parsed::Message(tree) => Ok(tree),
                Parsed::Envelope(..) => {
                    Err(Notice::error("envelope", 0, "expected a message, but this is another envelope"))
                }
            });
        let notices = notices_on(tree.as_ref().ok());
        let mut inner = Opener { lines: Lines::new(&source.text), ..*self };
        let mut opened = inner.check(tree, source.notices);
        self.findings = inner.findings;
        let moved = opened.report.findings.drain(..).map(|mut finding| {
            finding.message += &format!(" (at {}:{} of the decoded payload)", finding.line, finding.column);
            (offset, finding)
        });
        let findings = self.options.judge(notices).into_iter().chain(moved).collect();
        opened.report.findings = self.lines.locate(findings);
        opened
    }
}

/// The input's one message, with the findings on all of the input.
pub(crate) fn open_one(
    bytes: &[u8],
    expected: Expected,
    options: &Options,
) -> Result<(Tree, Report), Report> {
    let (mut first, mut count, mut all) = (None, 0, Report::default());
    open(bytes, expected, options, &mut |Opened { outcome, report }| {
        all.merge(report, options.max_findings);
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
