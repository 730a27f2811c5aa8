//! Refuses to write what a receiver would read otherwise than the program set it.

use foldhash::HashSet;

use super::field_paths::FieldPath;
use super::{Fault, Findings, Location, STAND_IN, Scope};
use crate::Severity;
use crate::document::{Doubt, Node, Notes};
use crate::tables::Model;

/// Reports the doubts that the writer had about a tree of a type, and the stand-ins in it.
pub(crate) fn review<'e>(scope: &Scope<'e>, model: &'static Model, findings: &mut Findings<'e>) {
    let mut review = Review { scope, model, findings, said: HashSet::default() };
    for element in scope.root.elements() {
        if let Some(doubt) = element.doubt() {
            review.doubt(element, doubt);
        }
        if let Some(url) = element.attribute("url").filter(|url| url.starts_with(STAND_IN)) {
            review.stand_in(element, url);
        }
    }
}

struct Review<'a, 'e> {
    scope: &'a Scope<'e>,
    model: &'static Model,
    findings: &'a mut Findings<'e>,
    said: HashSet<String>,
}

impl<'e> Review<'_, 'e> {
    /// One that the counterpart sent is one that it knows.
    #[cold]
    fn stand_in(&mut self, element: Node<'e>, url: &str) {
        if self.findings.options.urls.iter().any(|pair| pair.0 == url) {
            return;
        }
        let is_ours = element.has(Notes::EXCHANGED) || element.elements().any(Node::is_built);
        let message = format!(
            "{} is written under a stand-in, since its URL is not known; give the one that your counterpart \
             uses with `Options::url`, or remove it",
            FieldPath::of(self.scope, self.model, element)
        );
        let severity = if is_ours { Severity::Error } else { Severity::Warning };
        self.findings.add(
            Location::attribute(element, "url").distinct(),
            severity,
            "provisional-url",
            message,
        );
    }

    #[cold]
    fn doubt(&mut self, element: Node<'e>, doubt: Doubt) {
        let path = FieldPath::of(self.scope, self.model, element);
        let (clear, confirm) = (path.how_to_clear(), path.how_to_confirm());
        let (rule, words) = match doubt {
            Doubt::Stale => (
                "stale",
                format!("describes a value that has changed since it was read; {clear}, or if it still holds {confirm}"),
            ),
            Doubt::Outdated => (
                "stale",
                format!(
                    "is as it was read, while a value that says the same in another way has changed; {clear}, or if \
                     it still holds {confirm}"
                ),
            ),
            Doubt::Misplaced(_) => (
                "misplaced",
                "holds a value that a receiver would not find there; put it in the field that suits it, or remove it"
                    .to_owned(),
            ),
            Doubt::Contested => (
                "misplaced",
                "lies inside the value of another field, which says otherwise; make the two agree".to_owned(),
            ),
            Doubt::Redirected | Doubt::Relisted => (
                "misplaced",
                format!(
                    "referred to a resource that is not in this message; if the message's own is meant, {confirm}"
                ),
            ),
        };
        let message = format!("{path} {words}");
        // Several parts of one field are one fault.
        if self.said.insert(message.clone()) || path.is_in_list() {
            // Nothing is lost when a list of what the message holds is made anew.
            let severity = if doubt == Doubt::Relisted { Severity::Warning } else { Severity::Error };
            self.findings.add(Fault::element(element), severity, rule, message);
        }
    }
}
