//! The test that tells a slice's elements from the others.

use super::choices::Alternative;
use super::rows::{At, Rows};
use super::tree::Part;
use super::values::{test_of, under};
use crate::import::fhir::base::Member;
use crate::import::fhir::library::{Node, unversioned};
use crate::import::fhir::types::{CONTAINER, code_of};
use crate::import::fhir::{Outcome, any_of, distinct, literal, quoted};
use crate::spec::coverage::PARTLY;

/// Profiles may name each other in a circle.
const DEEPEST: usize = 12;

/// What a discriminator looks at, and the steps that still lead there.
#[derive(Clone, Copy)]
struct Asked<'s> {
    kind: &'s str,
    steps: &'s [&'s str],
    depth: usize,
}

/// A test, or none if the slice says nothing there. What it says and no test can is an error.
type Told = Outcome<Option<String>>;

fn joined(tests: impl IntoIterator<Item = String>, word: &str) -> Option<String> {
    let tests = distinct(tests);
    let is_bare = |test: &String| tests.len() == 1 || word == "or" || !test.contains(" or ");
    let tests: Vec<_> =
        tests.iter().map(|test| if is_bare(test) { test.clone() } else { format!("({test})") }).collect();
    (!tests.is_empty()).then(|| tests.join(&format!(" {word} ")))
}

/// Alternatives say nothing unless each of them says something.
fn either(tests: impl IntoIterator<Item = Told>) -> Told {
    let tests = tests.into_iter().collect::<Outcome<Vec<_>>>()?;
    Ok(tests.into_iter().collect::<Option<Vec<_>>>().and_then(|tests| joined(tests, "or")))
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
    pub fn selection(&mut self, slice: &Part<'a>, slicing: Option<&Node>, at: &At) -> Outcome<String> {
        let is_extension = at.member.code() == "Extension";
        let mut tests = Vec::from_iter(if is_extension { self.by_url(slice, at)? } else { None });
        for discriminator in slicing.into_iter().flat_map(|slicing| slicing.all("discriminator")) {
            let (kind, steps) = (discriminator.text("type"), &steps_of(discriminator.text("path")));
            if !(is_extension && *steps == ["url"]) {
                tests.extend(self.ask(slice, at, Asked { kind, steps, depth: 0 })?);
            }
        }
        if tests.is_empty() {
            tests.extend(self.by_values(slice, at, 0)?);
            if !tests.is_empty() {
                self.record(at, PARTLY, "no discriminator tells this slice, so its values do");
            }
        }
        joined(tests, "and")
            .ok_or_else(|| "nothing that the profile says tells this slice from the others".to_owned())
    }

    /// The URL of the extensions in a slice. That of an extension's own part is its name, unless it has another.
    pub fn url_of<'p>(&self, slice: &'p Part<'a>, at: &At) -> Option<&'p str> {
        let is_part = self.code == "Extension"
            || at.path.rsplit('/').nth(1).is_some_and(|own| own.contains("xtension#"));
        let fixed = slice
            .parts
            .iter()
            .find(|own| own.name == "url")
            .and_then(Part::value)
            .map(|value| &*value.0.value);
        let named = slice.types().find_map(|kind| kind.at("profile")).map(|url| unversioned(&url.value));
        named.or(fixed).or(Some(&*slice.slice).filter(|name| is_part && !name.contains('/')))
    }

    fn by_url(&mut self, slice: &Part<'a>, at: &At) -> Told {
        let is = |url: &str| Ok(Some(format!("@url = {}", literal(url)?)));
        let urls = self.profile_urls(slice, &at.member);
        if urls.is_empty() {
            return self.url_of(slice, at).map_or(Ok(None), is);
        }
        either(urls.into_iter().map(|url| match self.from.profile(&url.value) {
            Ok(known) if known.is_template() && known.code == "Extension" => {
                Ok(Some(format!("is({})", known.name)))
            }
            _ => is(unversioned(&url.value)),
        }))
    }

    fn by_values(&mut self, part: &Part<'a>, at: &At, depth: usize) -> Told {
        let here = |kind| Asked { kind, steps: &[], depth };
        for kind in ["value", "profile"] {
            if let Some(test) = self.ask(part, at, here(kind))? {
                return Ok(Some(test));
            }
        }
        let mut tests = Vec::new();
        for name in part.parts.iter().map(|child| &child.name).filter(|_| at.member.type_name != CONTAINER) {
            for (child, at) in self.children(part, at, name).into_iter().take(1) {
                tests.extend(
                    self.by_values(&child, &at, depth + 1)?.map(|test| under(at.member.name(), &test)),
                );
            }
        }
        Ok(joined(tests, "and"))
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

    fn ask(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Told {
        if asked.depth > DEEPEST {
            return Err("what tells this slice from the others lies too deep".to_owned());
        }
        let Some((step, rest)) = asked.steps.split_first() else { return self.ask_here(part, at, asked) };
        let next = Asked { steps: rest, depth: asked.depth + 1, ..asked };
        if *step == "resolve()" {
            return self.ask_target(part, at, next);
        } else if let Some(code) = argument(step, "ofType").or(argument(step, "as")) {
            return if self.from.base.is_a(&at.member, code) { self.ask(part, at, next) } else { Ok(None) };
        } else if at.member.type_name == CONTAINER {
            return self.ask_resources(part, at, |rows, at| rows.ask(part, at, asked));
        }
        let mut test = match argument(step, "extension") {
            Some(url) => self.ask_extension(part, at, url, next)?,
            None if step.contains('(') => return Err(format!("a discriminator may not use `{step}`")),
            None => self.ask_child(part, at, step, next)?,
        };
        if let (None, Some((value, _))) = (&test, part.value()) {
            test = self.ask_value(value, &at.member, asked)?;
        }
        if test.is_some() { Ok(test) } else { self.ask_profiles(part, at, asked) }
    }

    /// Asks for each type of resource that a part may hold.
    fn ask_resources(&mut self, part: &Part<'a>, at: &At, ask: impl Fn(&mut Self, &At) -> Told) -> Told {
        let members = self.resource_types(part, at)?;
        either(members.iter().map(|own| Ok(ask(self, &at.child(own))?.map(|test| under(own.name(), &test)))))
    }

    fn ask_child(&mut self, part: &Part<'a>, at: &At, name: &str, asked: Asked) -> Told {
        let (children, members) = (self.children(part, at, name), self.from.base.named(&at.member, name));
        let is_choice = members.len() > 1;
        if asked.steps.is_empty() && (asked.kind == "exists" || (asked.kind == "type" && is_choice)) {
            let step = any_of(children.iter().map(|(_, at)| at.member.name()));
            let is_absent = |(child, _): &(Part, At)| child.text("max") == "0";
            return Ok(match asked.kind {
                _ if !children.is_empty() && children.iter().all(is_absent) => Some(format!("not({step})")),
                "exists" => children.iter().any(|(child, _)| child.min() > 0).then_some(step),
                _ => (!children.is_empty() && children.len() < members.len()).then_some(step),
            });
        }
        let mut tests = Vec::new();
        for (child, at) in &children {
            let (step, mut each) = (at.member.name(), Vec::new());
            if child.text("max") == "0" {
                tests.push(format!("not({step})"));
                continue;
            }
            // A value may be given in a slice of the child, as a code is among codings.
            for own in [child].into_iter().chain(child.slices.iter().filter(|slice| slice.min() > 0)) {
                each.extend(self.ask(own, at, asked)?.map(|test| under(step, &test)));
            }
            tests.extend(joined(each, "and"));
        }
        Ok(joined(tests, "or"))
    }

    fn ask_extension(&mut self, part: &Part<'a>, at: &At, url: &str, asked: Asked) -> Told {
        let Some((extensions, at)) = self.children(part, at, "extension").pop() else { return Ok(None) };
        let Some(slice) = extensions.slices.iter().find(|slice| self.url_of(slice, &at) == Some(url)) else {
            return Ok(None);
        };
        let step = format!("extension[@url = {}]", literal(url)?);
        Ok(match (asked.kind, asked.steps) {
            ("exists", []) if slice.text("max") == "0" => Some(format!("not({step})")),
            ("exists", []) => (slice.min() > 0).then_some(step),
            _ => self.ask(slice, &at, asked)?.map(|test| under(&step, &test)),
        })
    }

    /// Follows the steps into a fixed value or a pattern.
    fn ask_value(&self, value: &Node, member: &Member, asked: Asked) -> Told {
        let Some((name, steps)) = asked.steps.split_first() else {
            let is_asked = ["value", "pattern"].contains(&asked.kind);
            return is_asked.then(|| test_of(self.from.base, value, member, false)).transpose();
        };
        let mut tests = Vec::new();
        for own in self.from.base.named(member, name) {
            for child in value.all(own.name().trim_start_matches('@')) {
                let test = self.ask_value(child, &own, Asked { steps, ..asked })?;
                tests.extend(test.map(|test| under(own.name(), &test)));
            }
        }
        Ok(joined(tests, "and"))
    }

    /// Asks the profiles at some URLs, of which an element follows one.
    fn ask_each(&mut self, urls: Vec<&'a Node>, at: &At, asked: Asked, is_target: bool) -> Told {
        either(urls.into_iter().map(|url| {
            let Some(definition) = self.from.library.find("StructureDefinition", &url.value) else {
                let is_type = self.from.profile(&url.value).is_ok_and(|known| !known.is_template());
                return if is_type { Ok(None) } else { Err(format!("{} is not at hand", url.value)) };
            };
            let tree = self.borrowed_part(url).unwrap_or_else(|| self.from.tree_of(definition).0);
            let member = if is_target { Member::of_type(definition.text("type")) } else { at.member.clone() };
            self.ask(&tree, &At { member, ..at.clone() }, Asked { depth: asked.depth + 1, ..asked })
        }))
    }

    fn ask_profiles(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Told {
        self.ask_each(self.profile_urls(part, &at.member), at, asked, false)
    }

    fn ask_target(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Told {
        if at.member.targets().is_none() {
            return Ok(None);
        } else if !asked.steps.is_empty() {
            let urls = part.types().flat_map(|kind| kind.all("targetProfile")).collect();
            return Ok(self.ask_each(urls, at, asked, true)?.map(|test| under("resolve()", &test)));
        }
        let known = self.target_tables(part, at)?;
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
        Ok(joined(tests, "or"))
    }

    fn ask_here(&mut self, part: &Part<'a>, at: &At, asked: Asked) -> Told {
        match asked.kind {
            "type" | "profile" if at.member.type_name == CONTAINER => {
                self.ask_resources(part, at, |rows, at| {
                    let profile =
                        if asked.kind == "profile" { rows.ask_here(part, at, asked)? } else { None };
                    Ok(profile.or_else(|| Some(".".to_owned())))
                })
            }
            _ if at.member.type_name == CONTAINER => Ok(None),
            "profile"
                if at.member.targets().is_some() && part.types().all(|kind| kind.at("profile").is_none()) =>
            {
                self.ask_target(part, at, asked)
            }
            "profile" => {
                let urls =
                    self.profile_urls(part, &at.member).into_iter().filter(|url| url.children.is_empty());
                let known = urls.map(|url| self.from.profile(&url.value)).collect::<Outcome<Vec<_>>>()?;
                let fitting = known.iter().filter(|own| self.from.base.is_a(&at.member, &own.code));
                either(fitting.map(|own| Ok(own.is_template().then(|| format!("conforms({})", own.name)))))
            }
            "type" => Ok(part.types().any(|kind| code_of(kind) == at.member.code()).then(|| ".".to_owned())),
            "value" | "pattern" => match (part.value(), Self::bound(part)) {
                // An extension on a primitive is the slice's fault to find, and no reason to leave the slice.
                (Some((value, is_exact)), _) => {
                    test_of(self.from.base, value, &at.member, is_exact && !at.member.is_primitive())
                        .map(Some)
                }
                (None, ("required", url)) if self.can_be_bound(&at.member) => {
                    Ok(Some(format!("member(., {})", self.from.exact_value_set(url)?)))
                }
                _ => self.ask_profiles(part, at, asked),
            },
            "exists" => Ok(None),
            other => Err(format!("R4 has no discriminator of the type `{other}`")),
        }
    }
}
