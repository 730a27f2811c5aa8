//! Collects faults as the engine meets them, and keeps each once.

use foldhash::HashSet;

use super::Scope;
use super::location::{Fault, Location, Sort};
use crate::tables::Row;
use crate::{Finding, Options, Severity};

pub(crate) struct Pending<'e> {
    fault: Fault<'e>,
    /// The rule is the guide's, which says more than the engine's own.
    is_specific: bool,
    is_general: bool,
    /// The message names the profile that makes the demand.
    is_credited: bool,
    /// It is never shown, and only stands in for those on the same fault.
    is_excuse: bool,
    pub finding: Finding,
}

pub(crate) struct Findings<'e> {
    pub options: &'e Options,
    /// How many there may be.
    room: usize,
    pending: Vec<Pending<'e>>,
    /// The faults that have been counted against the limit.
    counted: HashSet<(Key<'e>, &'static str)>,
    counted_up_to: usize,
    is_full: bool,
}

type Key<'e> = (u32, &'static str, &'e str, &'static str, Sort);

impl<'e> Pending<'e> {
    fn key(&self) -> Key<'e> {
        let Location { element, sigil, part, slice } = self.fault.location;
        (element.index(), sigil, part, slice, self.fault.sort)
    }

    /// Whether it says that a named part is missing, or else that the element has nothing.
    fn lacks(&self, part: bool) -> bool {
        self.fault.sort == Sort::Missing
            && part != (self.fault.location.part.is_empty() && self.fault.location.slice.is_empty())
    }

    fn weight(&self) -> (bool, Severity, bool, bool) {
        (self.is_excuse, self.finding.severity, self.is_specific, !self.is_general)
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
    pub fn new(options: &'e Options, room: usize) -> Self {
        Self {
            options,
            room,
            pending: Vec::new(),
            counted: HashSet::default(),
            counted_up_to: 0,
            is_full: false,
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.pending.len()
    }

    #[cold]
    pub fn error(&mut self, fault: Fault<'e>, rule: &'static str, message: impl Into<String>) {
        self.add(fault, Severity::Error, rule, message);
    }

    #[cold]
    pub fn warning(&mut self, fault: Fault<'e>, rule: &'static str, message: impl Into<String>) {
        self.add(fault, Severity::Warning, rule, message);
    }

    /// A breach of what holds for every value of a type. A table's finding on the same fault says more.
    #[cold]
    pub fn general(&mut self, fault: Fault<'e>, severity: Severity, rule: &'static str, message: &str) {
        self.add_amended(fault, severity, rule, message.to_owned(), &|pending| pending.is_general = true);
    }

    /// Drops the findings that something is missing at a location.
    pub fn excuse(&mut self, location: Location<'e>) {
        self.add_amended(location.absent(), Severity::Info, "", String::new(), &|pending| {
            pending.is_excuse = true
        });
    }

    /// A breach of a row, at the row's severity.
    #[cold]
    pub fn breach(&mut self, fault: Fault<'e>, row: &Row, rule: &'static str, message: String) {
        let part = match rule {
            "fixed-value" => "fixed",
            "wrong-type" => "type",
            _ => "",
        };
        self.add_amended(fault, row.severity, rule, message, &|pending| pending.of_row(row, part));
    }

    #[cold]
    pub fn add(
        &mut self,
        fault: Fault<'e>,
        severity: Severity,
        rule: &'static str,
        message: impl Into<String>,
    ) {
        self.add_amended(fault, severity, rule, message.into(), &|_| {});
    }

    #[cold]
    pub fn add_amended(
        &mut self,
        fault: Fault<'e>,
        severity: Severity,
        rule: &'static str,
        message: String,
        amend: &dyn Fn(&mut Pending<'e>),
    ) {
        if self.is_full {
            return;
        }
        let finding = Finding { severity, rule, path: String::new(), line: 0, column: 0, message, trace: "" };
        if self.pending.is_empty() {
            self.pending.reserve(16);
        }
        let mut pending = Pending {
            fault,
            is_specific: false,
            is_general: false,
            is_credited: false,
            is_excuse: false,
            finding,
        };
        amend(&mut pending);
        // An allowed finding is kept for now, since it may stand for a plainer one of the same fault.
        self.pending.push(pending);
        // Telling faults apart costs a hash each, and matters only near the limit.
        if self.pending.len() > self.room {
            let uncounted = self.pending[self.counted_up_to..].iter();
            let uncounted =
                uncounted.filter(|own| !own.is_excuse && !self.options.allows_everywhere(own.finding.rule));
            self.counted.extend(uncounted.map(|pending| {
                (pending.key(), if pending.fault.sort == Sort::Distinct { pending.finding.rule } else { "" })
            }));
            self.is_full = self.counted.len() > self.room;
            self.pending.truncate(self.pending.len() - usize::from(self.is_full));
            self.counted_up_to = self.pending.len();
        }
    }

    /// Gives a trace to the findings since the `first` that have none. Mostly there are none, and then the trace is
    /// not even fetched from its row.
    #[inline]
    pub fn trace_since(&mut self, first: usize, trace: &&'static str) {
        if self.pending.len() == first || trace.is_empty() {
            return;
        }
        for pending in self.pending[first..].iter_mut().filter(|pending| pending.finding.trace.is_empty()) {
            pending.finding.trace = trace;
        }
    }

    /// Names a profile in the findings since the `first` that name none.
    #[cold]
    pub fn credit_since(&mut self, first: usize, profile: &str) {
        for pending in self.pending[first..].iter_mut().filter(|pending| !pending.is_credited) {
            pending.finding.message.extend([" (", profile, ")"]);
            pending.is_credited = true;
        }
    }

    pub fn has_errors(&self) -> bool {
        self.pending.iter().any(|pending| pending.finding.severity == Severity::Error)
    }

    /// Makes warnings of the errors since the `first`.
    pub fn soften_since(&mut self, first: usize) {
        for Pending { finding, .. } in &mut self.pending[first..] {
            finding.severity = finding.severity.min(Severity::Warning);
        }
    }

    /// The indexes of the findings that stand for each fault, in the order of their elements.
    fn each_once(&self) -> Vec<usize> {
        let pending = &self.pending;
        let element = |index: &usize| pending[*index].fault.location.element.address();
        let mut order: Vec<_> = (0..pending.len()).collect();
        order.sort_by_key(element);
        let (mut kept, mut rules) = (Vec::with_capacity(pending.len()), Vec::new());
        for on_element in order.chunk_by_mut(|a, b| element(a) == element(b)) {
            if let [only] = on_element {
                kept.push(*only);
                continue;
            }
            let first = kept.len();
            // That an element lacks some part says more than that it is empty, or has no code.
            let parts = on_element.iter().map(|index| &pending[*index]).filter(|own| own.lacks(true));
            let gravest =
                parts.map(|own| if own.is_excuse { Severity::Error } else { own.finding.severity }).max();
            on_element.sort_by_key(|index| pending[*index].key());
            for group in on_element.chunk_by(|a, b| pending[*a].key() == pending[*b].key()) {
                let heaviest = group.iter().map(|index| pending[*index].weight()).max();
                rules.clear();
                for index in group {
                    let own = &pending[*index];
                    let is_distinct = own.fault.sort == Sort::Distinct;
                    let rule = match own.finding.rule {
                        // Each of these is about another rule.
                        "not-checked" if is_distinct => &own.finding.message,
                        rule if own.is_specific || is_distinct => rule,
                        _ => "",
                    };
                    let is_outdone = own.lacks(false) && gravest >= Some(own.finding.severity);
                    if !is_outdone
                        && !rules.contains(&rule)
                        && (is_distinct || Some(own.weight()) == heaviest)
                    {
                        rules.push(rule);
                        kept.push(*index);
                    }
                }
            }
            kept[first..].sort_unstable();
        }
        kept
    }

    /// Each fault once, with its path and its element's offset, in document order.
    pub fn finish(self, scope: &Scope<'e>) -> Vec<(usize, Finding)> {
        let (kept, mut paths) = (self.each_once(), super::paths::Paths::new(scope));
        let mut pending: Vec<_> = self.pending.into_iter().map(Some).collect();
        let kept = kept.into_iter().filter_map(|index| pending[index].take().filter(|own| !own.is_excuse));
        let mut found: Vec<_> = kept.map(|own| paths.locate(own.fault.location, own.finding)).collect();
        found.retain(|(_, finding)| !self.options.allows(finding.rule, &finding.path));
        found.iter_mut().for_each(|(_, finding)| finding.severity = self.options.severity(finding.severity));
        if self.is_full {
            let last = found.iter().map(|(offset, _)| *offset).max().unwrap_or(0);
            found.truncate(self.room);
            found.push(
                crate::report::Notice::too_many_findings(last, self.options.max_findings).into_finding(),
            );
        }
        found
    }
}
