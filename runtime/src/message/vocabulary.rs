//! The rule ids and the names that tables have. A finding may quote no other name.
//!
//! Text that its sender did not escape, such as `<Tregellis/>` in a note, looks like a name, and findings go into logs.

use std::sync::{PoisonError, RwLock};

use foldhash::HashSet;

use super::Kind;
use crate::tables::{KindTables, Link, Model, Row, Step, Test};

#[derive(Default)]
pub(crate) struct Vocabulary {
    rules: HashSet<&'static str>,
    names: HashSet<&'static str>,
    models: HashSet<usize>,
}

impl Vocabulary {
    /// That of some models, and of all that they hold.
    pub fn new(models: impl IntoIterator<Item = &'static Model>) -> Self {
        let mut all = Self::default();
        all.names.extend(["text()", "xsi:nil", "xsi:type"]);
        models.into_iter().for_each(|model| all.add_model(model));
        all
    }

    /// Walking a kind's tables takes longer than checking a message, so it is done once.
    pub fn of(kind: &'static KindTables) -> &'static Self {
        type Known = (&'static KindTables, &'static Vocabulary);
        static KNOWN: RwLock<Vec<Known>> = RwLock::new(Vec::new());
        let find = |all: &[Known]| all.iter().find(|own| std::ptr::eq(own.0, kind)).map(|own| own.1);
        let known = find(&KNOWN.read().unwrap_or_else(PoisonError::into_inner));
        known.unwrap_or_else(|| {
            let mut all = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
            find(&all).unwrap_or_else(|| {
                let mut new = Self::new(kind.models());
                new.names.extend(kind.roots.iter().map(|root| root.name));
                all.push_mut((kind, Box::leak(Box::new(new)))).1
            })
        })
    }

    fn add_model(&mut self, model: &'static Model) {
        if self.models.insert(model.key()) {
            self.rules.extend(model.rules.iter().map(|rule| rule.id));
            model.rules.iter().for_each(|rule| self.add_test(rule.test));
            self.add_rows(model.rows);
        }
    }

    /// A rule may list elements that have no rows, as FHIR's does the resources that are not generated.
    fn add_test(&mut self, test: &'static Test) {
        match test {
            Test::Named(names) => self.names.extend(*names),
            Test::Not(test) | Test::Exists([.., Step::Filter(test)]) => self.add_test(test),
            _ => {}
        }
    }

    fn add_rows(&mut self, rows: &'static [Row]) {
        for row in rows {
            self.rules.extend(row.all_ids().chain(row.rules.iter().map(|rule| rule.id)));
            self.rules.extend(Some(row.bundled).filter(|id| !id.is_empty()));
            self.names.insert(row.name);
            self.add_rows(row.rows);
            for model in [row.template, row.model, row.sent_as].into_iter().flatten().map(Link::get) {
                self.add_model(model);
            }
        }
    }

    pub fn has_rule(&self, id: &str) -> bool {
        self.rules.contains(id)
    }

    /// JSON puts `_` before the name of a primitive's extensions.
    pub fn has_name(&self, name: &str) -> bool {
        name != "*" && self.names.contains(name.strip_prefix('_').unwrap_or(name))
    }
}

impl Kind {
    /// Whether a name is the specification's, and so none of a sender's own words.
    pub(crate) fn has_name(self, name: &str) -> bool {
        self.names()(name)
    }

    /// The same test, for many names.
    pub(crate) fn names(self) -> impl Fn(&str) -> bool {
        let vocabulary = Vocabulary::of(self.tables());
        move |name| vocabulary.has_name(name) || (self.conventions.has_name)(name)
    }
}
