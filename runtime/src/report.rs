//! What validation tells its caller.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::document::Node;
use crate::simd;

/// How grave a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something could not be checked.
    Info,
    /// A SHOULD is broken.
    Warning,
    /// A SHALL or MUST is broken.
    Error,
}

impl Severity {
    /// `error`, `warning` or `info`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One fault in a message, or one thing that could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// How grave it is.
    pub severity: Severity,
    /// A stable id: the guide's own where it has one.
    pub rule: &'static str,
    /// The place in the message, with the position of each step that may repeat. A name that the specification does
    /// not have is `*`, since it may be a sender's own words.
    pub path: String,
    /// The line on which the element starts, from 1. It is 0 in a message that was not read from text.
    pub line: usize,
    /// The column on that line, in characters from 1.
    pub column: usize,
    /// What was expected. It quotes the specification's values, never the message's.
    pub message: String,
    /// The data-set items at this place, separated by commas. It may be empty.
    pub trace: &'static str,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line > 0 {
            write!(f, "{}:{}: ", self.line, self.column)?;
        }
        write!(f, "{}[{}] {}: {}", self.severity, self.rule, self.path, self.message)?;
        if self.trace.is_empty() { Ok(()) } else { write!(f, " ({})", self.trace) }
    }
}

/// All the findings on a message, in the order of their places.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) kind: Option<&'static str>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) wrapping: Aside,
}

/// The envelopes that a message came in, which only the layer that unwraps them can read.
pub(crate) type Wrapping = Arc<dyn Any + Send + Sync + RefUnwindSafe>;

/// A wrapping that takes no part in comparing. Two reports are equal if they say the same, whatever their messages came in.
#[derive(Clone, Default)]
pub(crate) struct Aside(pub Option<Wrapping>);

impl PartialEq for Aside {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Aside {}

impl Report {
    /// The report on something that was not read from text, and so has no lines.
    pub(crate) fn of(kind: Option<&'static str>, notices: impl IntoIterator<Item = Notice>) -> Self {
        Self {
            kind,
            findings: notices.into_iter().map(|notice| notice.into_finding().1).collect(),
            wrapping: Aside(None),
        }
    }

    /// The kind that the message was checked as, if it got that far.
    pub fn kind(&self) -> Option<&'static str> {
        self.kind
    }

    /// Every finding.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// The findings that are warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Warning)
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// Adds the report on another payload of one envelope.
    pub(crate) fn merge(&mut self, other: Report, max_findings: usize) {
        self.kind = self.kind.or(other.kind);
        self.wrapping.0 = self.wrapping.0.take().or(other.wrapping.0);
        if self.findings.is_empty() {
            self.findings = other.findings;
        } else if self.findings.len() <= max_findings {
            self.findings.extend(other.findings);
            if self.findings.len() > max_findings {
                self.findings.truncate(max_findings);
                let (line, column) = self.findings.last().map_or((1, 1), |last| (last.line, last.column));
                self.findings.push(Finding {
                    line,
                    column,
                    ..Notice::too_many_findings(0, max_findings).into_finding().1
                });
            }
        }
    }

    pub(crate) fn redacted(mut self, is_known: &dyn Fn(&str) -> bool) -> Self {
        redact(&mut self.findings.iter_mut(), is_known);
        self
    }

    /// Adds findings from elsewhere in the same text.
    pub(crate) fn add_in_place(&mut self, findings: Vec<Finding>) {
        self.findings.extend(findings);
        self.findings.sort_by_key(|own| (own.line, own.column));
    }

    pub(crate) fn or<T>(self, value: impl FnOnce() -> Result<T, Report>) -> Result<T, Report> {
        if self.has_errors() { Err(self) } else { value() }
    }
}

impl<'a> IntoIterator for &'a Report {
    type Item = &'a Finding;
    type IntoIter = std::slice::Iter<'a, Finding>;

    fn into_iter(self) -> Self::IntoIter {
        self.findings.iter()
    }
}

/// One line a finding.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, others)) = self.findings.split_first() else { return f.write_str("no findings") };
        write!(f, "{first}")?;
        others.iter().try_for_each(|finding| write!(f, "\n{finding}"))
    }
}

// `unwrap` and a `main` that returns an error print this form, so it is as readable as `Display`.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "report on {}:\n{self}", self.kind.unwrap_or("a message"))
    }
}

impl std::error::Error for Report {}

/// A finding on the text of a message, which has an offset where others have an element.
#[derive(Clone, Debug)]
pub(crate) struct Notice {
    pub severity: Severity,
    pub rule: &'static str,
    pub offset: usize,
    pub path: String,
    pub message: String,
}

impl Notice {
    pub fn error(rule: &'static str, offset: usize, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, rule, offset, path: "/".to_owned(), message: message.into() }
    }

    pub fn warning(rule: &'static str, offset: usize, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(rule, offset, message) }
    }

    pub fn at(self, path: impl Into<String>) -> Self {
        Self { path: path.into(), ..self }
    }

    /// The same with an element as the first step of its path. That has a position if others have its name.
    #[cold]
    pub fn inside(self, element: Node) -> Self {
        let namesakes = || element.parent().into_iter().flat_map(|own| own.children_named(element.name()));
        let position = namesakes().nth(1).and_then(|_| namesakes().position(|own| own.is_same(element)));
        let position = position.map(|before| format!("[{}]", before + 1)).unwrap_or_default();
        let path = format!("/{}{position}{}", shown(element.name()), self.path.trim_end_matches('/'));
        self.at(path)
    }

    pub fn too_large(limit: usize) -> Self {
        Self::error("limit-size", 0, format!("the message is larger than the size limit of {limit} bytes"))
    }

    pub fn too_deep(offset: usize, limit: usize) -> Self {
        Self::error("limit-depth", offset, format!("the message is nested beyond the depth limit of {limit}"))
    }

    pub fn too_many_elements(offset: usize, limit: usize) -> Self {
        Self::error(
            "limit-elements",
            offset,
            format!("the message passes the limit of {limit} elements and attributes"),
        )
    }

    pub fn too_many_findings(offset: usize, limit: usize) -> Self {
        Self::error("limit-findings", offset, format!("checking stopped at the limit of {limit} findings"))
    }

    pub fn into_finding(self) -> (usize, Finding) {
        let Self { severity, rule, offset, path, message } = self;
        (offset, Finding { severity, rule, path, line: 0, column: 0, message, trace: "" })
    }
}

/// A name as a step of a path: cut short, and with nothing that acts on a terminal or passes for a position.
pub(crate) fn shown(name: &str) -> Cow<'_, str> {
    const LONGEST: usize = 100;
    if name.len() <= LONGEST && !simd::any(name.as_bytes(), |byte| simd::is_invisible(byte) | (byte == b'['))
    {
        return Cow::Borrowed(name);
    }
    let is_plain = |c: char| (c.is_ascii_graphic() && c != '[') || c.is_alphanumeric();
    let mut shown = String::new();
    for c in name.chars().take(LONGEST) {
        if is_plain(c) { shown.push(c) } else { shown.extend(c.escape_unicode()) }
    }
    Cow::Owned(shown + if name.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// A path with `*` for each name that is not known. It is the last thing done to one, since options may name any.
pub(crate) fn redacted(path: &str, is_known: &dyn Fn(&str) -> bool) -> String {
    let mut path = path.to_owned();
    redact_from(&mut path, 0, is_known);
    path
}

fn redact_from(path: &mut String, mut start: usize, is_known: &dyn Fn(&str) -> bool) {
    while start < path.len() {
        let (bytes, first) = (path.as_bytes(), start + usize::from(path.as_bytes()[start] == b'@'));
        let mut name = simd::next(bytes, first, |byte| (byte == b'/') | (byte == b'[') | (byte == b'{'));
        // A namespace has slashes of its own.
        while bytes.get(name) == Some(&b'{') {
            let local = simd::next(bytes, name, |byte| byte == b'}');
            name = simd::next(bytes, local, |byte| (byte == b'/') | (byte == b'[') | (byte == b'{'));
        }
        let end = simd::next(bytes, name, |byte| byte == b'/');
        if end == start || is_known(path[first..name].trim_start_matches('@')) {
            start = end + 1;
        } else {
            path.replace_range(first..end, "*");
            start = first + "*/".len();
        }
    }
}

/// Redacts the paths of findings. Neighbours start alike, and the steps that they share are looked up once.
pub(crate) fn redact(findings: &mut dyn Iterator<Item = &mut Finding>, is_known: &dyn Fn(&str) -> bool) {
    let mut last = "";
    for Finding { path, .. } in findings {
        let (own, other) = (path.as_bytes().as_chunks::<8>().0, last.as_bytes().as_chunks::<8>().0);
        let shared = 8 * own.iter().zip(other).take_while(|(own, other)| own == other).count();
        let start = path.as_bytes()[..shared].iter().rposition(|byte| *byte == b'/').unwrap_or(0);
        redact_from(path, start, is_known);
        last = path;
    }
}

/// A finding's path without the positions of its steps.
pub(crate) fn without_positions(path: &str) -> String {
    path.split('[').map(|part| part.split_once(']').map_or(part, |cut| cut.1)).collect()
}
