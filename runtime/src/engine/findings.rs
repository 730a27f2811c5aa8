//! Collects faults as the engine meets them, and works out their paths afterwards.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use crate::report::shown;
use crate::tables::{Row, Shape};
use crate::{Element, Finding, Options, Severity};

/// An element, or an attribute, missing child or text of one.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'e> {
    element: &'e Element,
    sigil: &'static str,
    part: &'e str,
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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Missing,
    Excess,
    Value,
    /// One that only its own rule reports.
    Distinct,
}

pub(crate) struct Pending<'e> {
    spot: Spot<'e>,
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
    is_full: bool,
}

type Key<'e> = (*const (), &'static str, &'e str, &'static str, Fault);

fn address(element: &Element) -> *const () {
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
        Self { options, pending: Vec::new(), counted: HashSet::new(), is_full: false }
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
        if !self.options.allows_everywhere(pending.finding.rule) {
            self.counted
                .insert((pending.key(), if fault == Fault::Distinct { pending.finding.rule } else { "" }));
            self.is_full = self.counted.len() > self.options.max_findings;
        }
        if !self.is_full {
            self.pending.push(pending);
        }
    }

    /// Gives a trace to the findings since the `first` that have none.
    #[inline]
    pub fn trace_since(&mut self, first: usize, trace: &'static str) {
        for pending in self.pending[first..].iter_mut().filter(|pending| pending.finding.trace.is_empty()) {
            pending.finding.trace = trace;
        }
    }

    /// Each fault once, with its path and its element's offset, in document order.
    pub fn finish(self, root: &Element) -> Vec<(usize, Finding)> {
        let mut heaviest = HashMap::new();
        for pending in self.pending.iter().filter(|pending| pending.fault != Fault::Distinct) {
            let weight = heaviest.entry(pending.key()).or_insert(pending.weight());
            *weight = pending.weight().max(*weight);
        }
        let mut reported = HashSet::new();
        let mut waiting = Vec::new();
        for pending in self.pending {
            let is_own_fault = pending.is_specific || pending.fault == Fault::Distinct;
            if heaviest.get(&pending.key()).is_none_or(|weight| *weight == pending.weight())
                && reported.insert((pending.key(), if is_own_fault { pending.finding.rule } else { "" }))
            {
                waiting.push((address(pending.spot.element), Some(pending)));
            }
        }
        waiting.sort_by_key(|(address, _)| *address);
        let mut paths = Paths { left: waiting.len(), waiting, ancestors: Vec::new(), found: Vec::new() };
        paths.walk(root, 0);
        let mut found = paths.found;
        found.retain(|(_, finding)| !self.options.allows(finding.rule, &finding.path));
        found.iter_mut().for_each(|(_, finding)| finding.severity = self.options.severity(finding.severity));
        if self.is_full {
            let message = format!("checking stopped at the limit of {} findings", self.options.max_findings);
            let last = found.iter().map(|(offset, _)| *offset).max().unwrap_or(0);
            found.truncate(self.options.max_findings);
            found.push(crate::report::Notice::error("limit-findings", last, message).into_finding());
        }
        found
    }
}

struct Paths<'e, 't> {
    /// In order of their elements' addresses.
    waiting: Vec<(*const (), Option<Pending<'e>>)>,
    left: usize,
    /// The elements down to this one, each with its index among its parent's nodes.
    ancestors: Vec<Ancestor<'t>>,
    found: Vec<(usize, Finding)>,
}

struct Ancestor<'t> {
    element: &'t Element,
    index: usize,
    /// For each child, its position among those of its name, or 0 if that goes unsaid. Made on first need.
    positions: Vec<usize>,
}

impl<'t> Paths<'_, 't> {
    fn walk(&mut self, element: &'t Element, index: usize) {
        if self.left == 0 {
            return;
        }
        self.ancestors.push(Ancestor { element, index, positions: Vec::new() });
        let mut at = self.waiting.partition_point(|waiting| waiting.0 < address(element));
        while let Some((_, pending)) =
            self.waiting.get_mut(at).filter(|waiting| waiting.0 == address(element))
        {
            if let Some(Pending { spot, finding, .. }) = pending.take() {
                let path = self.path() + spot.sigil + &shown(spot.part);
                let read = self.ancestors.iter().rev().find(|ancestor| !ancestor.element.is_built());
                let offset = read.map_or(0, |ancestor| ancestor.element.0.offset as usize);
                self.found.push((offset, Finding { path, ..finding }));
                self.left -= 1;
            }
            at += 1;
        }
        element.children().enumerate().for_each(|(index, child)| self.walk(child, index));
        self.ancestors.pop();
    }

    fn path(&mut self) -> String {
        let mut path = String::new();
        for depth in 0..self.ancestors.len() {
            let Ancestor { element, index, .. } = self.ancestors[depth];
            path = path + "/" + &shown(element.name());
            let Some(parent) = depth.checked_sub(1).map(|parent| &mut self.ancestors[parent]) else {
                continue;
            };
            if parent.positions.is_empty() {
                parent.positions = positions(parent.element);
            }
            if parent.positions[index] > 0 {
                let _ = write!(path, "[{}]", parent.positions[index]);
            }
        }
        path
    }
}

fn positions(parent: &Element) -> Vec<usize> {
    let mut counts = std::collections::BTreeMap::new();
    let position = |child| {
        let count = counts.entry(Element::name(child)).or_insert(0);
        *count += 1;
        if *count > 1 || child.0.marks.repeats() { *count } else { 0 }
    };
    parent.children().map(position).collect()
}
