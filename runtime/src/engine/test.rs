//! Evaluates the tests of rules and slices.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::claim::Id;
use super::{Place, Scope, checks, compare};
use crate::Element;
use crate::element::{Node, Text, content, same, sieve};
use crate::tables::{Model, Path, Row, Step, Test, id_ending, is_of_choice, search};

/// Called with each element or value that a path finds, until it returns `true`.
type Visitor<'v, 'e> = &'v mut dyn FnMut(&Place<'e, '_>, Option<&str>) -> bool;

impl<'e> Scope<'e> {
    /// Whether an element claims a template.
    #[inline]
    pub fn claims(&self, place: &Place<'e, '_>, template: &'static Model) -> bool {
        match place.element.0.marks.template() {
            0 => self.dialect.claim.is_possible(place.element) && self.claims_by_id(place, template),
            mark => mark == template.mark(),
        }
    }

    /// How the ids end that an element claims. This rules out most of many templates at once.
    #[inline(never)]
    pub(super) fn id_endings(&self, element: &Element) -> u64 {
        let mut endings = if element.0.history.adopted() == 0 { 0 } else { u64::MAX };
        self.dialect.claim.any(element, |id| {
            endings |= id_ending(id.root);
            false
        });
        endings
    }

    fn claims_by_id(&self, place: &Place<'e, '_>, template: &'static Model) -> bool {
        match place.element.0.history.adopted() {
            0 => {
                let is_own =
                    |id: Id| template.id_endings & id_ending(id.root) != 0 && id.spelling(template).is_some();
                self.dialect.claim.any(place.element, is_own) && self.is_selected(place, template)
            }
            mark => mark == template.mark(),
        }
    }

    /// Whether an element that has a template's id is meant to follow it. A profile's test only recognises messages.
    pub(super) fn is_selected(&self, place: &Place<'e, '_>, template: &Model) -> bool {
        template.is_profile || template.select.is_none_or(|select| self.passes(place, None, select))
    }

    pub(super) fn count_of_id(&self, id: &str) -> usize {
        fn collect<'e>(element: &'e Element, ids: &mut HashMap<&'e str, usize>) {
            if let Some(id) = element.attribute("ID").or_else(|| element.attribute("id")) {
                *ids.entry(id.trim_ascii()).or_default() += 1;
            }
            element.children().for_each(|child| collect(child, ids));
        }
        let ids = self.known().ids.get_or_init(|| {
            let mut ids = HashMap::new();
            collect(self.root, &mut ids);
            ids
        });
        ids.get(id).copied().unwrap_or(0)
    }

    /// Whether a test passes on an element, or on a value of it.
    #[inline(never)]
    pub fn passes(&self, place: &Place<'e, '_>, value: Option<&str>, test: &Test) -> bool {
        // Most tests only join others or look for a child, and need none of the walk's bookkeeping.
        match test {
            Test::Not(test) => !self.passes(place, value, test),
            Test::All(tests) => !self.any_is(false, place, value, tests),
            Test::Any(tests) => self.any_is(true, place, value, tests),
            Test::Either([this, that]) => self.passes(place, value, this) != self.passes(place, value, that),
            Test::Holds(expression) => self.holds(place, value, expression),
            Test::Exists(path) if value.is_none() && !climbs(path) => self.finds(place, path),
            // This is how a reference's value is held to its target.
            Test::Exists([Step::Parent, Step::Parent, Step::Resolve, rest @ ..]) if value.is_some() => {
                place.parent.is_some_and(|reference| self.finds_in_target(reference, rest))
            }
            Test::In(path, values) if value.is_none() && is_direct(path) => {
                is_listed(place.element, path, values)
            }
            Test::Is(template) => self.claims(place, template.get()),
            Test::Named(names) => is_among_names(names, place.element.name()),
            Test::RefersTo(types) => (self.dialect.forbidden_target)(self, place, types).is_none(),
            _ => self.passes_far(place, value, test),
        }
    }

    /// Whether any of some tests has an outcome.
    #[inline(never)]
    fn any_is(&self, outcome: bool, place: &Place<'e, '_>, value: Option<&str>, tests: &[Test]) -> bool {
        // A kind is recognised by any of many templates.
        let endings = if let [Test::Is(_), Test::Is(_), ..] = tests {
            self.id_endings(place.element)
        } else {
            u64::MAX
        };
        for test in tests {
            let (inner, wanted) =
                if let Test::Not(inner) = test { (*inner, !outcome) } else { (test, outcome) };
            let is_ruled_out = match inner {
                Test::Exists([Step::Child(name), ..]) => !place.element.may_have(sieve(name)),
                Test::Is(template) => template.id_endings & endings == 0,
                _ => false,
            };
            if wanted == (!is_ruled_out && self.passes(place, value, inner)) {
                return true;
            }
        }
        false
    }

    #[inline(never)]
    fn passes_far(&self, place: &Place<'e, '_>, value: Option<&str>, test: &Test) -> bool {
        let run = || self.passes_on_path(place, value, test);
        match test.only_path() {
            Some(path) if climbs(path) => self.outcome(place, value.is_some(), test, path, &run),
            _ => run(),
        }
    }

    /// Whether a child passes a row's `select`, if that has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn selects(&self, place: &Place<'e, '_>, row: &Row) -> bool {
        row.select.is_none_or(|select| row.may_select(place.element) && self.passes(place, None, select))
    }

    #[inline(never)]
    fn finds_in_target(&self, reference: &Place<'e, '_>, path: &[Step]) -> bool {
        self.resolve(reference)
            .is_some_and(|element| self.finds(&Place { element, parent: Some(reference) }, path))
    }

    /// Whether a path finds anything. The commonest steps are followed here, without a visitor.
    #[inline(never)]
    fn finds(&self, place: &Place<'e, '_>, mut path: &[Step]) -> bool {
        while let [Step::Filter(test), rest @ ..] = path {
            if !self.passes(place, None, test) {
                return false;
            }
            path = rest;
        }
        let enter = |element, rest: &[Step]| {
            rest.is_empty() || self.finds(&Place { element, parent: Some(place) }, rest)
        };
        match path {
            [] => true,
            [Step::Attribute(name)] => place.element.attribute(name).is_some(),
            [Step::Child(name), rest @ ..] => {
                any_child(place.element, name, rest, |child| enter(child, rest))
            }
            [Step::AnyChild, rest @ ..] => place.element.children().any(|child| enter(child, rest)),
            [Step::Choice(name), rest @ ..] => {
                place.element.children().any(|child| is_of_choice(child.name(), name) && enter(child, rest))
            }
            _ => self.walk(place, None, path, &mut |_, _| true),
        }
    }

    #[inline(never)]
    fn passes_on_path(&self, place: &Place<'e, '_>, value: Option<&str>, test: &Test) -> bool {
        let any_value = |path, test: &mut dyn FnMut(&str) -> bool| {
            self.walk(place, value, path, &mut |place, value| {
                value_of(place.element, value).is_some_and(|value| test(&value))
            })
        };
        match test {
            Test::Exists(path) => self.walk(place, value, path, &mut |_, _| true),
            Test::In(path, values) => any_value(path, &mut |value| is_among(values, value)),
            Test::NotIn(path, values) => any_value(path, &mut |value| !is_among(values, value)),
            Test::Share(left, right) => {
                let collect = |path| {
                    let mut values = HashSet::new();
                    any_value(path, &mut |value| {
                        values.insert(value.to_owned());
                        false
                    });
                    values
                };
                let remembered = |path| self.values(place, value.is_some(), path, &|| collect(path));
                let (values, other) = match remembered(right) {
                    Some(values) => (values, left),
                    None => (remembered(left).unwrap_or_else(|| collect(left).into()), right),
                };
                !values.is_empty() && any_value(other, &mut |value| values.contains(value))
            }
            Test::Exceeds(left, right) => self.walk(place, value, left, &mut |this, _| {
                self.walk(place, value, right, &mut |that, _| compare::exceeds(this.element, that.element))
            }),
            Test::Compares(path, side, limit) => {
                any_value(path, &mut |value| compare::lies(value, *side, limit))
            }
            Test::Length(path, min, max) => !any_value(path, &mut |value| {
                !(*min as usize..=*max as usize).contains(&value.chars().count())
            }),
            Test::Ordered(path, tests) => {
                let mut last = 0;
                !self.walk(place, value, path, &mut |place, value| {
                    let rank = tests.iter().position(|test| self.passes(place, value, test));
                    rank.is_some_and(|rank| rank < std::mem::replace(&mut last, rank))
                })
            }
            Test::Count(path, min, max) => {
                let mut count = 0;
                self.walk(place, value, path, &mut |_, _| {
                    count += 1;
                    count > *max
                });
                (*min..=*max).contains(&count)
            }
            Test::Matches(path, pattern) => !any_value(path, &mut |value| !pattern.matches(value)),
            Test::Passes(path, check) => {
                !any_value(path, &mut |value| checks::run(*check, value, self).is_err())
            }
            Test::Member(path, list) => self.walk(place, value, path, &mut |place, value| match value {
                Some(code) => list.contains(code.trim_ascii(), None),
                None => (self.dialect.codes)(place.element)
                    .iter()
                    .any(|found| list.contains(found.code, found.system)),
            }),
            Test::Same(path) => {
                let mut first: Option<Text> = None;
                !any_value(path, &mut |value| {
                    let value = value.split_ascii_whitespace().collect();
                    first.replace(value).is_some_and(|earlier| Some(earlier) != first)
                })
            }
            Test::Unique(path) => {
                let mut seen = HashSet::new();
                !any_value(path, &mut |value| !seen.insert(value.to_owned()))
            }
            Test::Typed(model) => self.type_at(place).is_some_and(|own| own.is_a(model.get())),
            Test::Conforms(template) => self.conforms(place, template.get()),
            Test::Is(_) | Test::Named(_) | Test::RefersTo(_) | Test::Holds(_) => {
                self.passes(place, value, test)
            }
            Test::Not(_) | Test::All(_) | Test::Any(_) | Test::Either(_) => self.passes(place, value, test),
        }
    }

    /// The first element that any of some paths to modifiers finds.
    #[inline]
    pub fn modifier(&self, place: &Place<'e, '_>, paths: &[Path]) -> Option<&'e Element> {
        let mut found = None;
        let may_find =
            |path: &&Path| !matches!(path, [Step::Child(name), ..] if !place.element.may_have(sieve(name)));
        paths.iter().filter(may_find).any(|path| {
            self.walk(place, None, path, &mut |place, _| {
                found = Some(place.element);
                true
            })
        });
        found
    }

    pub fn first_value(&self, place: &Place<'e, '_>, path: Path) -> Option<Text> {
        let mut first = None;
        self.walk(place, None, path, &mut |place, value| {
            first = value_of(place.element, value).map(|value| (*value).into());
            first.is_some()
        });
        first
    }

    /// Follows a path, and tells whether the visitor stopped it.
    pub fn walk(
        &self,
        place: &Place<'e, '_>,
        value: Option<&str>,
        path: &[Step],
        visit: Visitor<'_, 'e>,
    ) -> bool {
        let Some((step, rest)) = path.split_first() else { return visit(place, value) };
        let element = place.element;
        let mut enter = |child| self.walk(&Place { element: child, parent: Some(place) }, None, rest, visit);
        match step {
            Step::Filter(test) => self.passes(place, value, test) && self.walk(place, value, rest, visit),
            Step::Root => self.walk(&Place { element: self.root, parent: None }, None, rest, visit),
            Step::Parent if value.is_some() => self.walk(place, None, rest, visit),
            _ if value.is_some() => false,
            Step::Parent => place.parent.is_some_and(|parent| self.walk(parent, None, rest, visit)),
            Step::Child(name) => any_child(element, name, rest, enter),
            Step::FirstChild("*") => element.children().next().is_some_and(enter),
            Step::FirstChild(name) => element.child(name).is_some_and(enter),
            Step::AnyChild => element.children().any(enter),
            Step::Choice(name) => {
                element.children().filter(|child| is_of_choice(child.name(), name)).any(enter)
            }
            Step::Descendant(name) => element.children().any(|child| {
                let child_place = Place { element: child, parent: Some(place) };
                (*name == "*" || same(child.name(), name)) && self.walk(&child_place, None, rest, visit)
                    || (!child.0.nodes.is_empty() && self.walk(&child_place, None, path, visit))
            }),
            Step::Attribute(name) => {
                element.attribute(name).is_some_and(|value| self.walk(place, Some(value), rest, visit))
            }
            Step::Text => {
                let text = element.text();
                !text.trim_ascii().is_empty() && self.walk(place, Some(&text), rest, visit)
            }
            Step::Nearest(test) => place
                .lineage()
                .find(|around| self.passes(around, None, test))
                .is_some_and(|around| self.walk(around, None, rest, visit)),
            Step::Content => self.walk(place, Some(&content(element).to_string()), rest, visit),
            Step::Node => self.walk(place, Some(&element.address().to_string()), rest, visit),
            Step::Resolve => self.resolve(place).is_some_and(&mut enter),
        }
    }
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
fn is_listed(element: &Element, path: &[Step], values: &[&str]) -> bool {
    let [Step::Child(name), rest @ ..] = path else {
        return match (path, element.attribute("value")) {
            ([Step::Attribute(name)], _) => {
                element.attribute(name).is_some_and(|value| is_among(values, value))
            }
            (_, Some(value)) => is_among(values, value),
            _ => value_of(element, None).is_some_and(|value| is_among(values, &value)),
        };
    };
    any_child(element, name, rest, |child| is_listed(child, rest, values))
}

/// Whether any child with a name passes a test, leaving out those that lack what the next steps go down to.
#[cfg_attr(not(debug_assertions), inline(always))]
fn any_child<'e>(
    parent: &'e Element,
    name: &str,
    next: &[Step],
    mut test: impl FnMut(&'e Element) -> bool,
) -> bool {
    let own = sieve(name);
    if !parent.may_have(own) {
        return false;
    }
    let (inner, inmost) = match next {
        [Step::Child(inner), Step::Child(inmost), ..] => (sieve(inner), sieve(inmost)),
        [Step::Child(inner), ..] => (sieve(inner), 0),
        _ => (0, 0),
    };
    if inner & !parent.0.marks.grandchildren() != 0 {
        return false;
    }
    for node in &parent.0.nodes {
        if let Node::Element(child) = node
            && (inner & !child.0.marks.children()) | (inmost & !child.0.marks.grandchildren()) == 0
            && child.0.name.is(name, own)
            && test(child)
        {
            return true;
        }
    }
    false
}

/// An element's value is its `value` attribute, or else its text.
fn value_of<'a>(element: &'a Element, value: Option<&'a str>) -> Option<Cow<'a, str>> {
    let text = || Some(element.text()).filter(|text| !text.is_empty());
    value.or_else(|| element.attribute("value")).map(Cow::Borrowed).or_else(text)
}
