//! Which rules exist, so that an option cannot name another in silence.

use super::general_rules::GENERAL_RULES;
use super::{Kind, Vocabulary};
use crate::report::{Notice, shown};
use crate::{Finding, Options};

/// Whether a finding on one of some kinds can have an id.
pub fn is_rule(kinds: &[Kind], id: &str) -> bool {
    let has = |kind: &Kind| Vocabulary::of(kind.tables()).has_rule(id);
    GENERAL_RULES.iter().any(|rule| rule.0 == id) || kinds.iter().any(has)
}

/// A warning for each rule that is allowed and does not exist. The fault is not the message's, so it is never an error.
pub(super) fn unknown_rules(kinds: &[Kind], options: &Options) -> Vec<(usize, Finding)> {
    const RULE: &str = "unknown-rule";
    let unknown =
        options.allowed_rules().filter(|id| !options.allows_everywhere(RULE) && !is_rule(kinds, id));
    let warning =
        |id| format!("the options allow `{}`, but there is no such rule for this kind of message", shown(id));
    unknown.map(|id| Notice::warning(RULE, 0, warning(id)).into_finding()).collect()
}
