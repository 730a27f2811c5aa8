//! Collects faults as the engine meets them, and keeps each once.

use std::collections::HashSet;

use crate::tables::{Row, Shape};
use crate::{Element, Finding, Options, Severity};

/// An element, or an attribute, missing child or text of one.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'e> {
    element: &'e Element,
    pub(super) sigil: &'static str,
    pub(super) part: &'e str,
    slice: &'static str,
}

impl<'e> Spot<'e> {
    pub fn element(element: &'e Element) -> Self {
        Self { element, sigil: "", part: "", slice: "" }
    }

    pub fn attribute(element: &'e Element, name: &'e str) -> Self {
        Self { element, sigil: "/@", part: name, slice: "" }
    }

    pub fn text(element: &'e Element) -> Self {
        Self { element, sigil: "/", part: "text()", slice: "" }
    }

    /// Where a row's attribute, text or child is, or would be.
    pub fn of_row(element: &'e Element, row: &'static Row) -> Self {
        match row.shape {
            Shape::Attribute => Self::attribute(element, row.name),
            Shape::Text => Self::text(element),
            Shape::Element => Self { element, sigil: "/", part: row.name, slice: row.slice },
            _ => Self { slice: row.name, ..Self::element(element) },
        }
    }
}

/// What is wrong. Two findings of one sort at one spot are one fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Fault {
    Missing,
    Excess,
    Value,
    /// One that only its own rule reports.
    Distinct,
}

pub(crate) struct Pending<'e> {
    pub(super) spot: Spot<'e>,
    fault: Fault,
    /// The rule is the guide's, which says more than the engine's own.
    is_specific: bool,
    pub finding: Finding,
}

pub(crate) struct Findings<'e> {
    options: &'e Options,
    pending: Vec<Pending<'e>>,
    /// The spots and sorts that have been counted against the limit.
    counted: HashSet<(Key<'e>, &'static str)>,
    counted_up_to: usize,
    is_full: bool,
}

type Key<'e> = (*const (), &'static str, &'e str, &'static str, Fault);

pub(super) fn address(element: &Element) -> *const () {
    std::ptr::from_ref(&*element.0).cast()
}

impl<'e> Pending<'e> {
    fn key(&self) -> Key<'e> {
        (address(self.spot.element), self.spot.sigil, self.spot.part, self.spot.slice, self.fault)
    }

    fn weight(&self) -> (Severity, bool) {
        (self.finding.severity, self.is_specific)
    }

    /// Gives the finding the guide's id for a part of a row, and the row's trace.
    pub fn of_row(&mut self, row: &Row, part: &str) {
        self.finding.trace = row.trace;
        if let Some(id) = row.id(part) {
            self.of_guide(id);
        }
    }

    pub fn of_guide(&mut self, id: &'static str) {
        self.finding.rule = id;
        self.is_specific = true;
    }
}

impl<'e> Findings<'e> {
    pub fn new(options: &'e Options) -> Self {
        Self { options, pending: Vec::new(), counted: HashSet::new(), counted_up_to: 0, is_full: false }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    pub fn len(&self) -> usize {
        self.pending.len()
    }

    #[cold]
    pub fn error(&mut self, spot: Spot<'e>, fault: Fault, rule: &'static str, message: impl Into<String>) {
        self.add(spot, fault, Severity::Error, rule, message.into(), |_| {});
    }

    /// A breach of a row, at the row's severity.
    #[cold]
    pub fn breach(&mut self, spot: Spot<'e>, fault: Fault, row: &Row, rule: &'static str, message: String) {
        let part = match rule {
            "fixed-value" => "fixed",
            "wrong-type" => "type",
            _ => "",
        };
        self.add(spot, fault, row.severity, rule, message, |pending| pending.of_row(row, part));
    }

    #[cold]
    pub fn add(
        &mut self,
        spot: Spot<'e>,
        fault: Fault,
        severity: Severity,
        rule: &'static str,
        message: String,
        amend: impl FnOnce(&mut Pending<'e>),
    ) {
        if self.is_full {
            return;
        }
        let finding = Finding { severity, rule, path: String::new(), line: 0, column: 0, message, trace: "" };
        let mut pending = Pending { spot, fault, is_specific: false, finding };
        amend(&mut pending);
        // An allowed finding is kept for now, since it may stand for a plainer one of the same fault.
        self.pending.push(pending);
        // Telling faults apart costs a hash each, and matters only near the limit.
        if self.pending.len() > self.options.max_findings {
            let uncounted = self.pending[self.counted_up_to..].iter();
            let uncounted = uncounted.filter(|pending| !self.options.allows_everywhere(pending.finding.rule));
            self.counted.extend(uncounted.map(|pending| {
                (pending.key(), if pending.fault == Fault::Distinct { pending.finding.rule } else { "" })
            }));
            self.is_full = self.counted.len() > self.options.max_findings;
            self.pending.truncate(self.pending.len() - usize::from(self.is_full));
            self.counted_up_to = self.pending.len();
        }
    }

    /// Gives a trace to the findings since the `first` that have none.
    #[inline]
    pub fn trace_since(&mut self, first: usize, trace: &'static str) {
        if self.pending.len() == first || trace.is_empty() {
            return;
        }
        for pending in self.pending[first..].iter_mut().filter(|pending| pending.finding.trace.is_empty()) {
            pending.finding.trace = trace;
        }
    }

    /// Each fault once, with its path and its element's offset, in document order.
    pub fn finish(self, root: &Element) -> Vec<(usize, Finding)> {
        let mut by_fault: Vec<_> = self.pending.iter().zip(0usize..).collect();
        by_fault.sort_by(|a, b| a.0.key().cmp(&b.0.key()));
        let mut kept = Vec::<(_, _, &str)>::with_capacity(by_fault.len());
        for group in by_fault.chunk_by(|a, b| a.0.key() == b.0.key()) {
            let (heaviest, first) = (group.iter().map(|(pending, _)| pending.weight()).max(), kept.len());
            for (pending, index) in group {
                let is_distinct = pending.fault == Fault::Distinct;
                let rule = if pending.is_specific || is_distinct { pending.finding.rule } else { "" };
                let is_new = kept[first..].iter().all(|(.., earlier)| *earlier != rule);
                if is_new && (is_distinct || Some(pending.weight()) == heaviest) {
                    kept.push((address(pending.spot.element), *index, rule));
                }
            }
        }
        kept.sort_unstable();
        let mut pending: Vec<_> = self.pending.into_iter().map(Some).collect();
        let mut found = super::paths::resolve(
            root,
            kept.into_iter().map(|(address, index, _)| (address, pending[index].take())).collect(),
        );
        found.retain(|(_, finding)| !self.options.allows(finding.rule, &finding.path));
        found.iter_mut().for_each(|(_, finding)| finding.severity = self.options.severity(finding.severity));
        if self.is_full {
            let last = found.iter().map(|(offset, _)| *offset).max().unwrap_or(0);
            found.truncate(self.options.max_findings);
            found.push(
                crate::report::Notice::too_many_findings(last, self.options.max_findings).into_finding(),
            );
        }
        found
    }
}
