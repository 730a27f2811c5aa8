//! The test that tells a slice's elements from the others.

use super::choices::Alternative;
use super::rows::{At, Rows};
use super::tree::Part;
use super::values::{test_of, under};
use crate::import::fhir::base::Member;
use crate::import::fhir::library::{Node, unversioned};
use crate::import::fhir::types::{CONTAINER, code_of};
use crate::import::fhir::{distinct, literal, quoted};

/// Profiles may name each other in a circle.
const DEEPEST: usize = 12;

/// What a discriminator looks at, and the steps that still lead there.
#[derive(Clone, Copy)]
struct Asked<'s> {
    kind: &'s str,
    steps: &'s [&'s str],
    depth: usize,
}

fn joined(tests: impl IntoIterator<Item = String>, word: &str) -> Option<String> {
    let tests = distinct(tests);
    let is_bare = |test: &String| tests.len() == 1 || word == "or" || !test.contains(" or ");
    let tests: Vec<_> =
        tests.iter().map(|test| if is_bare(test) { test.clone() } else { format!("({test})") }).collect();
    (!tests.is_empty()).then(|| tests.join(&format!(" {word} ")))
}

/// The steps of a discriminator's path. A dot in a URL parts none.
fn steps_of(path: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = |c| {
        is_quoted ^= c == '\'' || c == '"';
        c == '.' && !is_quoted
    };
    path.split(parts).map(str::trim).filter(|step| *step != "$this" && !step.is_empty()).collect()
}

fn argument<'s>(step: &'s str, function: &str) -> Option<&'s str> {
    Some(step.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')?.trim_matches(['\'', '"']))
}

impl<'a> Rows<'_, 'a> {
    /// Without a discriminator that tells, a slice is known by the values that it demands.
    pub fn selection(&mut self, slice: &Part<'a>, slicing: Option<&Node>, at: &At) -> Option<String> {
        let mut tests =
            Vec::from_iter((at.member.code() == "Extension").then(|| self.by_url(slice, at)).flatten());
        for discriminator in slicing.into_iter().flat_map(|slicing| slicing.all("discriminator")) {
            let steps = steps_of(discriminator.text("path"));
            if !(at.member.code() == "Extension" && steps == ["url"]) {
                tests.extend(self.ask(
                    slice,
                    at,
                    Asked { kind: discriminator.text("type"), steps: &steps, depth: 0 },
                ));
            }
        }
        joined(tests, "and").or_else(|| self.by_values(slice, at, 0))
    }

    /// The URL of the extensions in a slice.
    pub fn url_of<'p>(&self, slice: &'p Part<'a>) -> Option<&'p str> {
        let fixed = slice
            .parts
            .iter()
            .find(|own| own.name == "url")
            .and_then(Part::value)
            .map(|value| &*value.0.value);
        let named = slice.types().find_map(|kind| kind.at("profile")).map(|url| unversioned(&url.value));
        named.or(fixed).or(Some(&*slice.slice).filter(|name| !name.contains('/')))
    }

    fn by_url(&mut self, slice: &Part<'a>, at: &At) -> Option<String> {
        let urls = self.profile_urls(slice, &at.member);
        let test = |url: &Node| match self.from.profile(&url.value) {
            Ok(known) if known.is_template() && known.code == "Extension" => {
                Some(format!("is({})", known.name))
            }
            _ => Some(format!("@url = {}", literal(unversioned(&url.value)).ok()?)),
        };
        let named = joined(urls.into_iter().filter_map(test), "or");
        named.or_else(|| Some(format!("@url = {}", literal(self.url_of(slice)?).ok()?)))
    }

    fn by_values(&mut self, part: &Part<'a>, at: &At, depth: usize) -> Option<String> {
        let here = |kind| Asked { kind, steps: &[], depth };
        if at.member.type_name == CONTAINER {
            return self.ask(part, at, here("profile"));
        }
        let mut tests =
            Vec::from_iter(self.ask(part, at, here("value")).or_else(|| self.ask(part, at, here("profile"))));
        for name in part
            .parts
            .iter()
            .map(|child| &child.name)
            .filter(|_| depth < DEEPEST && tests.is_empty())
            .collect::<Vec<_>>()
        {
            for (child, at) in self.children(part, at, name).into_iter().take(1) {
                tests.extend(
                    self.by_values(&child, &at, depth + 1).map(|test| under(at.member.name(), &test)),
                );
            }
        }
        joined(tests, "and")
    }

    /// What is said of a part's child, for each type that it may have.
    fn children(&self, part: &Part<'a>, at: &At, name: &str) -> Vec<(Part<'a>, At)> {
        let members = self.from.base.named(&at.member, name);
        let Some(choice) = members.first().and_then(Member::choice) else {
            let child = part.parts.iter().find(|own| own.name == name).cloned();
            return child.zip(members.first().map(|member| at.child(member))).into_iter().collect();
        };
        let alternatives = self.alternatives(part, &at.member, choice).1.into_iter();
        let named = alternatives.filter(|own| members.contains(&own.member));
        named.map(|Alternative { member, part }| (part, at.child(&member))).collect()
    }

    fn ask(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Option<String> {
        let Some((step, rest)) = asked.steps.split_first() else { return self.ask_here(part, at, asked) };
        let next = Asked { steps: rest, depth: asked.depth + 1, ..asked };
        if asked.depth > DEEPEST {
            return None;
        } else if *step == "resolve()" {
            return self.ask_target(part, at, next);
        } else if let Some(code) = argument(step, "ofType").or(argument(step, "as")) {
            return self.from.base.is_a(&at.member, code).then(|| self.ask(part, at, next))?;
        } else if at.member.type_name == CONTAINER {
            let members = self.resource_types(part, at);
            let tests =
                members.iter().map(|own| Some(under(own.name(), &self.ask(part, &at.child(own), asked)?)));
            return joined(tests.collect::<Option<Vec<_>>>()?, "or");
        }
        let own = match argument(step, "extension") {
            Some(url) => self.ask_extension(part, at, url, next),
            None => self.ask_child(part, at, step, next),
        };
        let in_value = || self.ask_value(part.value()?.0, &at.member, asked);
        own.or_else(in_value).or_else(|| self.ask_profiles(part, at, Asked { depth: next.depth, ..asked }))
    }

    fn ask_child(&mut self, part: &Part<'a>, at: &At, name: &str, asked: Asked) -> Option<String> {
        let (children, members) = (self.children(part, at, name), self.from.base.named(&at.member, name));
        let is_choice = members.len() > 1;
        if asked.steps.is_empty() && (asked.kind == "exists" || (asked.kind == "type" && is_choice)) {
            let step = crate::import::fhir::any_of(children.iter().map(|(_, at)| at.member.name()));
            let is_absent = |(child, _): &(Part, At)| child.text("max") == "0";
            return match asked.kind {
                _ if !children.is_empty() && children.iter().all(is_absent) => Some(format!("not({step})")),
                "exists" => children.iter().any(|(child, _)| child.min() > 0).then_some(step),
                _ => (!children.is_empty() && children.len() < members.len()).then_some(step),
            };
        }
        let mut tests = Vec::new();
        for (child, at) in &children {
            // A value may be given in a slice of the child, as a code is among codings.
            let required = child.slices.iter().filter(|slice| slice.min() > 0);
            let each = [child].into_iter().chain(required).filter_map(|own| self.ask(own, at, asked));
            let each: Vec<_> = each.map(|test| under(at.member.name(), &test)).collect();
            let is_absent = child.text("max") == "0";
            tests.extend(if is_absent {
                Some(format!("not({})", at.member.name()))
            } else {
                joined(each, "and")
            });
        }
        joined(tests, "or")
    }

    fn ask_extension(&mut self, part: &Part<'a>, at: &At, url: &str, asked: Asked) -> Option<String> {
        let (extensions, at) = self.children(part, at, "extension").pop()?;
        let slice = extensions.slices.iter().find(|slice| self.url_of(slice) == Some(url))?;
        let step = format!("extension[@url = {}]", literal(url).ok()?);
        match (asked.kind, asked.steps) {
            ("exists", []) if slice.text("max") == "0" => Some(format!("not({step})")),
            ("exists", []) => (slice.min() > 0).then_some(step),
            _ => Some(under(&step, &self.ask(slice, &at, asked)?)),
        }
    }

    /// Follows the steps into a fixed value or a pattern.
    fn ask_value(&self, value: &Node, member: &Member, asked: Asked) -> Option<String> {
        let Some((name, steps)) = asked.steps.split_first() else {
            return ["value", "pattern"]
                .contains(&asked.kind)
                .then(|| test_of(self.from.base, value, member, false).ok())?;
        };
        let tests = self.from.base.named(member, name).into_iter().flat_map(|own| {
            let children =
                value.children.iter().filter(|child| child.name == own.name().trim_start_matches('@'));
            children
                .filter_map(|child| {
                    Some(under(own.name(), &self.ask_value(child, &own, Asked { steps, ..asked })?))
                })
                .collect::<Vec<_>>()
        });
        joined(tests, "and")
    }

    /// Asks each of the profiles at some URLs, and gives nothing unless all of them tell.
    fn ask_each(&mut self, urls: Vec<&'a Node>, at: &At, asked: Asked, is_target: bool) -> Option<String> {
        let mut tests = Vec::new();
        for url in urls {
            let definition = self.from.library.find("StructureDefinition", &url.value)?;
            let tree = self.borrowed_part(url).unwrap_or_else(|| self.from.tree_of(definition).0);
            let member = if is_target { Member::of_type(definition.text("type")) } else { at.member.clone() };
            tests.push(self.ask(&tree, &At { member, ..at.clone() }, asked)?);
        }
        joined(tests, "or")
    }

    fn ask_profiles(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Option<String> {
        (asked.depth <= DEEPEST)
            .then(|| self.ask_each(self.profile_urls(part, &at.member), at, asked, false))?
    }

    fn ask_target(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Option<String> {
        at.member.targets()?;
        if !asked.steps.is_empty() {
            let urls = part.types().flat_map(|kind| kind.all("targetProfile")).collect();
            return Some(under("resolve()", &self.ask_each(urls, at, asked, true)?));
        }
        let known = self.target_tables(part, at);
        let by_type = distinct(
            known.iter().filter(|own| asked.kind != "profile" || !own.is_template()).map(|own| &*own.code),
        );
        let by_profile = known.iter().filter(|own| !by_type.contains(&&*own.code));
        let mut tests: Vec<_> = by_profile.map(|own| format!("resolve()[conforms({})]", own.name)).collect();
        if !by_type.is_empty() {
            // Where the target is not at hand, the reference may still say its type.
            let said = format!("reference[matches(., '(.*/)?({})/.*')]", by_type.join("|"));
            tests.extend([format!("resolve()[named({})]", quoted(&by_type)), said]);
        }
        joined(tests, "or")
    }

    fn ask_here(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Option<String> {
        match asked.kind {
            "type" | "profile" if at.member.type_name == CONTAINER => {
                let members = self.resource_types(part, at);
                let test = |own: &Member| {
                    let profile =
                        self.ask_here(part, &at.child(own), asked).filter(|_| asked.kind == "profile");
                    under(own.name(), profile.as_deref().unwrap_or("."))
                };
                joined(members.iter().map(test).collect::<Vec<_>>(), "or")
            }
            "profile"
                if at.member.targets().is_some() && part.types().all(|kind| kind.at("profile").is_none()) =>
            {
                self.ask_target(part, at, asked)
            }
            "profile" => {
                let urls =
                    self.profile_urls(part, &at.member).into_iter().filter(|url| url.children.is_empty());
                let known = urls.map(|url| self.from.profile(&url.value).ok()).collect::<Option<Vec<_>>>()?;
                let fitting = known
                    .iter()
                    .filter(|own| own.is_template() && self.from.base.is_a(&at.member, &own.code));
                joined(fitting.map(|own| format!("conforms({})", own.name)), "or")
            }
            "type" => part.types().any(|kind| code_of(kind) == at.member.code()).then(|| ".".to_owned()),
            "value" | "pattern" => match (part.value(), Self::bound(part)) {
                (Some((value, is_exact)), _) => test_of(self.from.base, value, &at.member, is_exact).ok(),
                (None, ("required", url)) if self.can_be_bound(&at.member) => {
                    Some(format!("member(., {})", self.from.value_set(url).ok()?))
                }
                _ => self.ask_profiles(part, at, Asked { depth: asked.depth + 1, ..asked }),
            },
            _ => None,
        }
    }
}
