//! Everything in the generated tables, as flat lists to search.

use std::collections::{HashMap, HashSet};
use std::ptr;

use bluelight_runtime::Kind;
use bluelight_runtime::tables::{CodeList, Model, Row, Rule, Shape, Step, Test};

/// A row, with its model and its path there.
pub struct Placed {
    pub model: &'static Model,
    pub path: String,
    pub row: &'static Row,
}

#[derive(Default)]
pub struct Index {
    pub models: Vec<&'static Model>,
    pub rows: Vec<Placed>,
    /// Each with its model and path.
    pub rules: Vec<(&'static Model, String, &'static Rule)>,
    pub lists: Vec<&'static CodeList>,
    /// By a model's key, the indexes of the rows that have it as their type or template.
    pub users: HashMap<usize, Vec<usize>>,
    seen: HashSet<*const ()>,
}

impl Index {
    pub fn new(kinds: &[Kind]) -> Self {
        let mut index = Self::default();
        kinds.iter().flat_map(|kind| kind.tables().models()).for_each(|model| index.add_model(model));
        index
    }

    /// The rows that carry a guide's id.
    pub fn rows_with(&self, id: &str) -> impl Iterator<Item = &Placed> {
        self.rows
            .iter()
            .filter(move |Placed { row, .. }| row.ids.contains(id) && row.all_ids().any(|own| own == id))
    }

    fn is_new<T>(&mut self, item: &'static T) -> bool {
        self.seen.insert(ptr::from_ref(item).cast())
    }

    fn add_model(&mut self, model: &'static Model) {
        if self.is_new(model) {
            self.models.push(model);
            self.rules.extend(model.rules.iter().map(|rule| (model, String::new(), rule)));
            self.add_rows(model, "", model.rows);
        }
    }

    fn add_rows(&mut self, model: &'static Model, parent: &str, rows: &'static [Row]) {
        for row in rows {
            let path = match row.shape {
                Shape::Attribute => format!("{parent}/@{}", row.name),
                Shape::Choice => format!("{parent}/({})", row.name),
                _ if row.slice.is_empty() => format!("{parent}/{}", row.name),
                _ => format!("{parent}/{}#{}", row.name, row.slice),
            };
            self.rules.extend(row.rules.iter().map(|rule| (model, path.clone(), rule)));
            if let Some(rule) = row.bundling_rule() {
                self.rules.push((model, path.clone(), Box::leak(Box::new(rule))));
            }
            for used in [row.template(), row.model()].into_iter().flatten() {
                self.users.entry(used.key()).or_default().push(self.rows.len());
            }
            self.rows.push(Placed { model, path: path.clone(), row });
            if let Some(list) = list_of(row).filter(|list| !list.name.is_empty() && self.is_new(*list)) {
                self.lists.push(list);
            }
            self.add_rows(model, &path, row.rows);
            let targets = row.targets.iter().map(|link| link.get());
            [row.template(), row.model()]
                .into_iter()
                .flatten()
                .chain(targets)
                .for_each(|inner| self.add_model(inner));
        }
    }
}

/// The codes that a row is bound to, itself or through its simple type.
pub fn list_of(row: &Row) -> Option<&'static CodeList> {
    row.binding.or(row.simple.and_then(|simple| simple.binding)).map(|binding| binding.list)
}

/// Whether a test compares anything with this value.
pub fn mentions(test: &Test, value: &str) -> bool {
    let in_path =
        |path: &[Step]| path.iter().any(|step| matches!(step, Step::Filter(test) if mentions(test, value)));
    match test {
        Test::In(path, values) | Test::NotIn(path, values) => values.contains(&value) || in_path(path),
        Test::Exists(path) | Test::Count(path, ..) => in_path(path),
        Test::Not(test) => mentions(test, value),
        Test::All(tests) | Test::Any(tests) => tests.iter().any(|test| mentions(test, value)),
        _ => false,
    }
}
