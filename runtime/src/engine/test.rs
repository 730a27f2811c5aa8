//! Evaluates the tests of rules and slices.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::claim::Id;
use super::templates::SEVERAL;
use super::{Scope, checks, compare};
use crate::document::{Digest, Node, key, same};
use crate::tables::{Model, Path, Step, Test, bit, is_of_choice, names_in, search};

/// Called with each element or value that a path finds, until it returns `true`.
type Visitor<'v, 'e> = &'v mut dyn FnMut(Node<'e>, Option<&str>) -> bool;

impl<'e> Scope<'e> {
    /// Whether an element claims a template.
    #[inline]
    pub fn claims(&self, element: Node<'e>, template: &'static Model) -> bool {
        match self.decision(element).map_or(0, |own| own.get().template) {
            decided @ (0 | SEVERAL) => {
                self.dialect.claim.is_possible(element) && self.claims_by_id(element, template, decided == 0)
            }
            mark => mark == template.mark(),
        }
    }

    /// What was taken for a template when it was read stays that, until a check says otherwise.
    #[inline(never)]
    fn claims_by_id(&self, element: Node<'e>, template: &'static Model, is_unchecked: bool) -> bool {
        match element.original().and_then(Node::decision).filter(|own| own.is_adopted && is_unchecked) {
            Some(adopted) => adopted.template == template.mark(),
            None => {
                let is_own = |id: Id| id.spelling(template).is_some();
                self.dialect.claim.any(element, is_own) && self.is_selected(element, template)
            }
        }
    }

    /// Whether an element that has a template's id is meant to follow it. A profile's test only recognises messages.
    pub(super) fn is_selected(&self, element: Node<'e>, template: &Model) -> bool {
        template.is_profile || template.select.is_none_or(|select| self.passes(element, None, select))
    }

    pub(super) fn count_of_id(&self, id: &str) -> usize {
        let ids = self.known().ids.get_or_init(|| {
            let mut ids = HashMap::default();
            for id in
                self.root.elements().filter_map(|own| own.attribute("ID").or_else(|| own.attribute("id")))
            {
                *ids.entry(id.trim_ascii()).or_default() += 1;
            }
            ids
        });
        ids.get(id).copied().unwrap_or(0)
    }

    /// Whether a test passes on an element, or on a value of it.
    #[inline(never)]
    pub fn passes(&self, element: Node<'e>, value: Option<&str>, test: &Test) -> bool {
        // Most tests only join others or look for a child, and need none of the walk's bookkeeping.
        match test {
            Test::Not(test) => !self.passes(element, value, test),
            Test::All(tests) => tests.iter().all(|test| self.passes(element, value, test)),
            Test::Any(tests) => tests.iter().any(|test| self.passes(element, value, test)),
            Test::Either([this, that]) => {
                self.passes(element, value, this) != self.passes(element, value, that)
            }
            Test::Holds(expression) => self.holds(element, value, expression),
            Test::Exists(path) if value.is_none() && !climbs(path) => self.finds(element, path),
            Test::In(path, values) if value.is_none() && is_direct(path) => is_listed(element, path, values),
            Test::Is(template) => self.claims(element, template.get()),
            Test::Named(names) => is_among_names(names, element.name()),
            Test::RefersTo(types) => (self.dialect.forbidden_target)(self, element, types).is_none(),
            _ => self.passes_far(element, value, test),
        }
    }

    #[inline(never)]
    fn passes_far(&self, element: Node<'e>, value: Option<&str>, test: &Test) -> bool {
        let run = || self.passes_on_path(element, value, test);
        match test.only_path() {
            Some(path) if climbs(path) => self.outcome(element, value.is_some(), test, path, &run),
            _ => run(),
        }
    }

    /// Whether a path finds anything. The commonest steps are followed here, without a visitor.
    #[inline(never)]
    fn finds(&self, element: Node<'e>, mut path: &[Step]) -> bool {
        while let [Step::Filter(test), rest @ ..] = path {
            if !self.passes(element, None, test) {
                return false;
            }
            path = rest;
        }
        let enter = |child, rest: &[Step]| rest.is_empty() || self.finds(child, rest);
        match path {
            [] => true,
            [Step::Attribute(name)] => element.attribute(name).is_some(),
            [Step::Child(name), rest @ ..] => any_named(element, name, |child| enter(child, rest)),
            [Step::AnyChild, rest @ ..] => element.children().any(|child| enter(child, rest)),
            [Step::Choice(name), rest @ ..] => {
                element.children().any(|child| is_of_choice(child.name(), name) && enter(child, rest))
            }
            _ => self.walk(element, None, path, &mut |_, _| true),
        }
    }

    #[inline(never)]
    fn passes_on_path(&self, element: Node<'e>, value: Option<&str>, test: &Test) -> bool {
        let any_value = |path, test: &mut dyn FnMut(&str) -> bool| {
            self.walk(element, value, path, &mut |element, value| {
                value_of(element, value).is_some_and(|value| test(&value))
            })
        };
        match test {
            Test::Exists(path) => self.walk(element, value, path, &mut |_, _| true),
            Test::In(path, values) => any_value(path, &mut |value| is_among(values, value)),
            Test::NotIn(path, values) => any_value(path, &mut |value| !is_among(values, value)),
            Test::Share(left, right) => {
                let collect = |path| {
                    let mut values = HashSet::default();
                    any_value(path, &mut |value| {
                        values.insert(value.to_owned());
                        false
                    });
                    values
                };
                let remembered = |path| self.values(element, value.is_some(), path, &|| collect(path));
                let (values, other) = match remembered(right) {
                    Some(values) => (values, left),
                    None => (remembered(left).unwrap_or_else(|| collect(left).into()), right),
                };
                !values.is_empty() && any_value(other, &mut |value| values.contains(value))
            }
            Test::Exceeds(left, right) => self.walk(element, value, left, &mut |this, _| {
                self.walk(element, value, right, &mut |that, _| compare::exceeds(this, that))
            }),
            Test::Compares(path, side, limit) => {
                any_value(path, &mut |value| compare::lies(value, *side, limit))
            }
            Test::Length(path, min, max) => !any_value(path, &mut |value| {
                !(*min as usize..=*max as usize).contains(&value.chars().count())
            }),
            Test::Ordered(path, tests) => {
                let mut last = 0;
                !self.walk(element, value, path, &mut |element, value| {
                    let rank = tests.iter().position(|test| self.passes(element, value, test));
                    rank.is_some_and(|rank| rank < std::mem::replace(&mut last, rank))
                })
            }
            Test::Count(path, min, max) => {
                let mut count = 0;
                self.walk(element, value, path, &mut |_, _| {
                    count += 1;
                    count > *max
                });
                (*min..=*max).contains(&count)
            }
            Test::Matches(path, pattern) => !any_value(path, &mut |value| !pattern.matches(value)),
            Test::Passes(path, check) => {
                !any_value(path, &mut |value| checks::run(*check, value, self).is_err())
            }
            Test::Member(path, list) => self.walk(element, value, path, &mut |element, value| match value {
                Some(code) => list.contains(code.trim_ascii(), None),
                None => {
                    (self.dialect.codes)(element).iter().any(|found| list.contains(found.code, found.system))
                }
            }),
            Test::Same(path) => {
                let mut first: Option<String> = None;
                !any_value(path, &mut |value| {
                    let value = value.split_ascii_whitespace().collect();
                    first.replace(value).is_some_and(|earlier| Some(earlier) != first)
                })
            }
            Test::Unique(path) => {
                let mut seen = HashSet::default();
                !any_value(path, &mut |value| !seen.insert(value.to_owned()))
            }
            Test::Typed(model) => self.type_at(element).is_some_and(|own| own.is_a(model.get())),
            Test::Conforms(template) => self.conforms(element, template.get()),
            Test::Is(_) | Test::Named(_) | Test::RefersTo(_) | Test::Holds(_) => {
                self.passes(element, value, test)
            }
            Test::Not(_) | Test::All(_) | Test::Any(_) | Test::Either(_) => self.passes(element, value, test),
        }
    }

    /// The first element that any of some paths to modifiers finds.
    #[inline]
    pub fn modifier(&self, element: Node<'e>, paths: &[Path]) -> Option<Node<'e>> {
        let present = if paths.is_empty() { 0 } else { names_in(element) };
        let may_find =
            |path: &&Path| !matches!(path, [Step::Child(name), ..] if present & bit(key(name)) == 0);
        let mut found = None;
        paths.iter().filter(may_find).any(|path| {
            self.walk(element, None, path, &mut |element, _| {
                found = Some(element);
                true
            })
        });
        found
    }

    pub fn first_value(&self, element: Node<'e>, path: Path) -> Option<String> {
        let mut first = None;
        self.walk(element, None, path, &mut |element, value| {
            first = value_of(element, value).map(|value| (*value).into());
            first.is_some()
        });
        first
    }

    /// Follows a path, and tells whether the visitor stopped it.
    pub fn walk(
        &self,
        element: Node<'e>,
        value: Option<&str>,
        path: &[Step],
        visit: Visitor<'_, 'e>,
    ) -> bool {
        let Some((step, rest)) = path.split_first() else { return visit(element, value) };
        let mut enter = |child| self.walk(child, None, rest, visit);
        match step {
            Step::Filter(test) => self.passes(element, value, test) && self.walk(element, value, rest, visit),
            Step::Root => self.walk(self.root, None, rest, visit),
            Step::Parent if value.is_some() => self.walk(element, None, rest, visit),
            _ if value.is_some() => false,
            Step::Parent => element.parent().is_some_and(|parent| self.walk(parent, None, rest, visit)),
            Step::Child(name) => any_named(element, name, enter),
            Step::FirstChild("*") => element.children().next().is_some_and(enter),
            Step::FirstChild(name) => element.child(name).is_some_and(enter),
            Step::AnyChild => element.children().any(enter),
            Step::Choice(name) => {
                element.children().filter(|child| is_of_choice(child.name(), name)).any(enter)
            }
            Step::Descendant(name) => {
                element.elements().skip(1).filter(|own| *name == "*" || same(own.name(), name)).any(enter)
            }
            Step::Attribute(name) => {
                element.attribute(name).is_some_and(|value| self.walk(element, Some(value), rest, visit))
            }
            Step::Text => {
                let text = element.text();
                !text.trim_ascii().is_empty() && self.walk(element, Some(&text), rest, visit)
            }
            Step::Nearest(test) => element
                .lineage()
                .find(|around| self.passes(*around, None, test))
                .is_some_and(|around| self.walk(around, None, rest, visit)),
            Step::Content => self.walk(element, Some(&Digest::of(element).0.to_string()), rest, visit),
            Step::Node => self.walk(element, Some(&element.address().to_string()), rest, visit),
            Step::Resolve => (self.dialect.resolve)(element).is_some_and(&mut enter),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn any_named<'e>(parent: Node<'e>, name: &str, mut test: impl FnMut(Node<'e>) -> bool) -> bool {
    for child in parent.children_named(name) {
        if test(child) {
            return true;
        }
    }
    false
}

#[inline]
fn climbs(path: &[Step]) -> bool {
    matches!(path, [Step::Parent | Step::Root, ..])
}

#[inline]
fn is_among(values: &[&str], value: &str) -> bool {
    is_among_names(values, value.trim_ascii())
}

#[inline(never)]
fn is_among_names(names: &[&str], name: &str) -> bool {
    search::named(names, |listed| listed, name).is_some()
}

/// Whether a path only goes down, by names.
#[inline]
fn is_direct(path: &[Step]) -> bool {
    let ([children @ .., Step::Attribute(_)] | children) = path;
    children.iter().all(|step| matches!(step, Step::Child(_)))
}

/// Whether any value at such a path is listed.
fn is_listed(element: Node, path: &[Step], values: &[&str]) -> bool {
    let [Step::Child(name), rest @ ..] = path else {
        return match (path, element.attribute("value")) {
            ([Step::Attribute(name)], _) => {
                element.attribute(name).is_some_and(|value| is_among(values, value))
            }
            (_, Some(value)) => is_among(values, value),
            _ => value_of(element, None).is_some_and(|value| is_among(values, &value)),
        };
    };
    any_named(element, name, |child| is_listed(child, rest, values))
}

/// An element's value is its `value` attribute, or else its text.
fn value_of<'a>(element: Node<'a>, value: Option<&'a str>) -> Option<Cow<'a, str>> {
    let text = || Some(element.text()).filter(|text| !text.is_empty());
    value.or_else(|| element.attribute("value")).map(Cow::Borrowed).or_else(text)
}
