//! Which rules exist, so that an option cannot name another in silence.

use std::collections::HashSet;
use std::sync::{PoisonError, RwLock};

use super::Kind;
use super::general_rules::GENERAL_RULES;
use crate::report::{Notice, shown};
use crate::tables::{KindTables, Model, Row};
use crate::{Finding, Options};

#[derive(Default)]
struct Collector {
    ids: HashSet<&'static str>,
    models: HashSet<usize>,
}

impl Collector {
    fn ids_of(kind: &KindTables) -> HashSet<&'static str> {
        let mut all = Self::default();
        kind.models().for_each(|model| all.model(model));
        all.ids
    }

    fn model(&mut self, model: &'static Model) {
        if self.models.insert(model.key()) {
            self.ids.extend(model.rules.iter().map(|rule| rule.id));
            self.rows(model.rows);
        }
    }

    fn rows(&mut self, rows: &'static [Row]) {
        for row in rows {
            self.ids.extend(row.all_ids().chain(row.rules.iter().map(|rule| rule.id)));
            self.rows(row.rows);
            [row.template(), row.model()].into_iter().flatten().for_each(|model| self.model(model));
        }
    }
}

/// Whether a finding on one of some kinds can have an id.
pub fn is_rule(kinds: &[Kind], id: &str) -> bool {
    // Walking a kind's tables takes longer than checking a message, so it is done once.
    static IDS: RwLock<Vec<(Kind, HashSet<&str>)>> = RwLock::new(Vec::new());
    let has = |kind: &Kind| {
        let look = |all: &[(Kind, HashSet<&str>)]| {
            all.iter().find(|own| std::ptr::eq(own.0.tables(), kind.tables())).map(|own| own.1.contains(id))
        };
        let known = look(&IDS.read().unwrap_or_else(PoisonError::into_inner));
        known.unwrap_or_else(|| {
            let mut all = IDS.write().unwrap_or_else(PoisonError::into_inner);
            look(&all)
                .unwrap_or_else(|| all.push_mut((*kind, Collector::ids_of(kind.tables()))).1.contains(id))
        })
    };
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
