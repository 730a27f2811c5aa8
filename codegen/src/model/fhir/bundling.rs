//! The demand that a reference leads to an entry of its own bundle.
//!
//! The model holds it as two rules, which the docs and the proof treat as any others. The tables hold it as one
//! property of the reference's row, since a message makes this demand of most of its references.

use bluelight_runtime::Severity;

use crate::model::ir::{Row, Rule};

/// The path of each rule from the reference, and its test.
pub(super) const RULES: [(&str, &str); 2] =
    [("", "reference or not(*)"), ("/reference/@value", "../../resolve()")];

impl Row {
    /// The id of the two rules, if they are all that this row asks of its element's content.
    pub fn bundling_id(&self) -> Option<&str> {
        let ([outer], [url]) = (&self.rules[..], &self.rows[..]) else { return None };
        let ([], [value]) = (&url.rules[..], &url.rows[..]) else { return None };
        let [inner] = &value.rules[..] else { return None };
        let is_plain = |rule: &Rule, test: &str| {
            (&*rule.test.text, &*rule.message) == (test, bluelight_runtime::tables::NOT_BUNDLED)
                && (&rule.id, rule.severity) == (&outer.id, Severity::Error)
                && rule.trace.is_empty()
        };
        // A row that was only added to carry a rule has that rule's place.
        let are_carriers = url.place == inner.place && value.place == inner.place;
        (are_carriers && is_plain(outer, RULES[0].1) && is_plain(inner, RULES[1].1)).then_some(&outer.id)
    }
}
