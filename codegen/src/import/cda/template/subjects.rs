//! Finds the element that a statement names as its subject.

use super::Builder;
use super::rows::{join, last_name};
use crate::import::cda::base::{self, Child, descend};
use crate::import::cda::guide::{Item, letters};
use crate::import::cda::statement::{Meaning, Sort};
use crate::spec::{ModelRow, is_within};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    /// Among the elements that statements have named.
    Named,
    /// Among their children too.
    Anywhere,
}

fn is_named(word: &str, name: &str) -> bool {
    let (word, name) = (letters(word), letters(name));
    !name.is_empty() && word.strip_prefix(&name).is_some_and(|ending| ["", "s"].contains(&ending))
}

impl Builder<'_> {
    /// The subject's path, for which there is a row from then on.
    pub(super) fn subject(&mut self, parent: &str, item: &Item, search: Search) -> Option<String> {
        let statement = &item.statement;
        // An attribute stands for its element.
        let mut names =
            statement.subject.path.split('/').filter(|name| !name.starts_with('@') && !name.is_empty());
        let (first, rest) = (names.next().unwrap_or_default(), names.collect::<Vec<_>>().join("/"));
        let is_coded = |type_name| base::child(type_name, "@code").is_some() || type_name == "ANY";
        let suits = |path: &str, type_name: &'static str| match &statement.meaning {
            Meaning::Contains(own) if own.name.is_empty() => is_coded(type_name),
            Meaning::Contains(own) => {
                let name = own.name.split('/').next().unwrap_or_default();
                path == parent && !is_named(name, first)
                    || base::child(type_name, name).is_some()
                    || is_named(name, last_name(path))
            }
            Meaning::Passes(demand) if matches!(demand.sort, Sort::LocalReference) => {
                base::child(type_name, "@value").is_some()
            }
            _ => true,
        };
        let is_identifier = matches!(&statement.meaning, Meaning::Passes(demand) if matches!(demand.sort, Sort::Identifier(_)));
        // `@code` alone is that of the element's own `code`.
        let binds_code = statement.subject.path == "@code"
            && statement.name().is_empty()
            && !is_coded(self.type_at(parent));
        if first.is_empty() && !binds_code || is_identifier && first == "id" {
            return Some(parent.to_owned());
        }
        let word = if binds_code { "code" } else { first };
        let found = self.candidates(parent, word, &statement.subject.target, search).into_iter().find_map(
            |(path, way)| {
                let start = way.map_or(self.type_at(&path), |child| child.type_name);
                let steps: Vec<_> = way.into_iter().chain(descend(start, &rest)?).collect();
                let end = steps.iter().fold(path.clone(), |path, step| join(&path, step.name));
                suits(&end, self.types.get(&end).copied().or(steps.last().map(|last| last.type_name))?)
                    .then_some((path, steps))
            },
        );
        let (mut path, steps) = found?;
        for step in steps {
            path = join(&path, step.name);
            self.types.entry(path.clone()).or_insert(step.type_name);
            self.put(ModelRow { path: path.clone(), ..ModelRow::default() });
        }
        Some(path)
    }

    /// The elements with a name, the likeliest first. Each is a row, or a child of one.
    fn candidates(
        &self,
        parent: &str,
        word: &str,
        target: &str,
        search: Search,
    ) -> Vec<(String, Option<Child>)> {
        let holds = |path: &str, wanted: &str| {
            let is_it = |row: &ModelRow| {
                is_named(wanted, row.type_name.rsplit("::").next().unwrap_or_default())
                    || row.path != path && is_named(wanted, last_name(&row.path))
            };
            self.model.rows.iter().any(|row| {
                is_within(&row.path, path) && row.path[path.len()..].matches('/').count() <= 1 && is_it(row)
            })
        };
        let is_it = |path: &&String| match path.is_empty() {
            true => is_named(word, self.type_at("")) || is_named(word, &self.template.title),
            false if !target.is_empty() => {
                holds(path, target)
                    && (is_named(word, last_name(path))
                        || word.starts_with(char::is_uppercase) && !path.contains('/'))
            }
            false => is_named(word, last_name(path)) || word.contains(' ') && holds(path, word),
        };
        let (own, root) = (parent.to_owned(), String::new());
        let inside = |path: &str| parent.is_empty() || is_within(path, parent);
        let mut paths: Vec<_> = [&own].into_iter().chain(self.recent.iter().rev()).chain([&root]).collect();
        let is_own_child = |path: &str| path.rsplit_once('/').unwrap_or_default().0 == parent;
        paths.sort_by_key(|path| (**path != own, !is_own_child(path), !inside(path)));
        let named = |is_inside| {
            paths
                .iter()
                .copied()
                .filter(is_it)
                .filter(move |path| inside(path) == is_inside)
                .map(|path| (path.clone(), None))
        };
        let child = |path: &&String| {
            Some((
                (*path).clone(),
                Some(
                    *base::children(self.type_at(path))
                        .iter()
                        .find(|child| is_named(word, child.name) && !child.name.starts_with('@'))?,
                ),
            ))
        };
        // What a statement has not named is first looked for in the element itself, and then in what was named last.
        let holders = [&own].into_iter().chain(self.recent.iter().rev().filter(|path| inside(path)));
        let unnamed: Vec<_> = holders.filter(|_| target.is_empty()).filter_map(|path| child(&path)).collect();
        match search {
            Search::Named => named(true)
                .filter(|(path, _)| {
                    *path == own
                        || is_own_child(path)
                        || !target.is_empty()
                        || child(&&own).is_none()
                        || base::child(self.type_at(parent), word).is_some_and(|own| !own.class.is_empty())
                })
                .collect(),
            Search::Anywhere => unnamed.into_iter().chain(named(true)).chain(named(false)).collect(),
        }
    }
}
