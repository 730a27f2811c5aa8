//! Where an extension may stand.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::base::{Base, Member};
use crate::import::fhir::invariant::Translator;
use crate::import::fhir::library::{Node, unversioned};
use crate::import::fhir::output::Output;
use crate::import::fhir::types::CORE;
use crate::import::fhir::{Outcome, distinct, literal, quoted};
use crate::spec::coverage::{CORRECTED, PARTLY};

/// R4 uses these outside their contexts, in every snapshot among other places.
const ALSO_USED_ON: [(&str, &[&str]); 3] = [
    ("regex", &["ElementDefinition.type"]),
    ("structuredefinition-fhir-type", &["ElementDefinition.type"]),
    (
        "structuredefinition-normative-version",
        &["CapabilityStatement", "CodeSystem", "ElementDefinition", "OperationDefinition", "ValueSet"],
    ),
];

/// The test that an extension is on the element at a dotted path, and that element. There is none if the core
/// pack lacks the path's type, for nothing of that type is then checked.
fn on_element(base: &Base, dotted: &str) -> Outcome<Option<(String, Vec<Member>)>> {
    let dotted = dotted.rsplit('#').next().unwrap_or(dotted);
    let mut names = dotted.split('.').map(|step| step.split(':').next().unwrap_or(step));
    let owner = names.next().unwrap_or_default();
    let on = |code: &str| match base.is_resource(code) {
        true => format!("..[named('{code}')]"),
        false => {
            let tests: Vec<_> = base.with_specialisations(code).map(|own| format!("typed({own})")).collect();
            format!("..[{}]", tests.join(" or "))
        }
    };
    if ["CanonicalResource", "MetadataResource"].contains(&owner) && !base.is_type(owner) {
        return Err(format!("the context {dotted} is no type of this release"));
    } else if !base.is_type(owner) {
        return Ok(None);
    }
    let (mut test, mut members) = (on(owner), vec![Member::of_type(owner)]);
    for name in names {
        members = members.iter().flat_map(|parent| base.named(parent, name)).collect();
        test = match &members[..] {
            [] => return Err(format!("the context {dotted} is no element")),
            // Such a class has one path, or that and the same again inside itself.
            [only]
                if base.is_backbone(only)
                    && !base.model(only.code()).is_some_and(|own| own.property("Title").is_empty()) =>
            {
                on(only.code())
            }
            _ => format!("..[named({})]/{test}", quoted(distinct(members.iter().map(Member::name)))),
        };
    }
    Ok(Some((test, members)))
}

fn limit(template: &str, tests: &[String], contexts: &[&str], out: &mut Output) {
    let test =
        if tests.is_empty() { "not(.)".to_owned() } else { distinct(tests.iter().cloned()).join(" or ") };
    let message = format!("expected this extension only on {}", contexts.join(" or "));
    out.rule(&format!("{template}.context"), (template, ""), "error", &test, &message);
}

/// Allows an extension only on the elements that these dotted paths name.
pub(in crate::import::fhir) fn on_elements(base: &Base, template: &str, contexts: &[&str], out: &mut Output) {
    let tests: Outcome<Vec<_>> = contexts.iter().map(|dotted| on_element(base, dotted)).collect();
    let tests: Vec<_> = tests.into_iter().flatten().flatten().map(|found| found.0).collect();
    if !tests.is_empty() {
        limit(template, &tests, contexts, out);
    }
}

impl<'a> Rows<'_, 'a> {
    pub fn contexts(&mut self, definition: &'a Node, tree: &Part<'a>) {
        let (root, name) = (At::root(self.code), self.table.name.clone());
        let (own, other) = match tree.text("isModifier") {
            "true" => ("modifierExtension", "changes"),
            _ => ("extension", "does not change"),
        };
        // The parts of a modifier are plain extensions, and STU3's definitions are lax about the flag.
        if !definition.text("fhirVersion").starts_with('3') && definition.at("contextType").is_none() {
            let message = format!("expected this in `{own}`, since it {other} the meaning of what holds it");
            self.rule(&root, "modifier", &format!("named('{own}')"), &message);
        }
        let placed = self.placed(definition);
        let Some((tests, members)) = self.or_skip(&root, placed) else { return };
        if let Some(tests) = tests {
            let contexts: Vec<_> = definition.all("context").map(expression).collect();
            limit(&name, &tests, &contexts, &mut self.from.out);
        }
        for invariant in definition.all("contextInvariant") {
            let test = Translator { from: self.from, context: &members, resource: None, is_core: false }
                .on_parent(&invariant.value);
            if let Some(test) = self.or_skip(&root, test) {
                let message = format!("expected this extension only where {}", test.words);
                self.rule(&root, "context", &test.test, &message);
            }
        }
    }

    /// The tests for an extension's contexts, unless one is everywhere, and the elements that they name.
    fn placed(&mut self, definition: &Node) -> Outcome<(Option<Vec<String>>, Vec<Member>)> {
        let (mut tests, mut members, base) = (Vec::new(), Vec::new(), self.from.base);
        for context in definition.all("context") {
            match (
                context.at("type").map_or(definition.text("contextType"), |kind| &kind.value),
                expression(context),
            ) {
                (_, "Element" | "*") => return Ok((None, Vec::new())),
                ("extension", url) => {
                    let url = unversioned(url);
                    let is_it = match url.split_once('#') {
                        Some((whole, part)) => {
                            format!("@url = {} and ../@url = {}", literal(part)?, literal(whole)?)
                        }
                        None => format!("@url = {}", literal(url)?),
                    };
                    // An extension's value is a part of it.
                    tests.push(format!("..[{is_it}] or ..[not(@url)]/..[{is_it}]"));
                    members.push(Member::of_type("Extension"));
                }
                ("fhirpath", expression) => {
                    let resource =
                        expression.trim_start_matches('(').split(['.', ' ']).next().unwrap_or_default();
                    let context =
                        &[Member::of_type(if base.is_type(resource) { resource } else { "Resource" })];
                    let test = Translator { from: self.from, context, resource: None, is_core: false }
                        .finds_this(expression)?;
                    tests.push(format!("..[{test}]"));
                }
                (_, dotted) => {
                    if dotted.contains([':', '#']) {
                        let reason = format!("of its context {dotted}, only the element is checked");
                        self.record(&At::root(self.code), PARTLY, &reason);
                    }
                    if let Some((test, named)) = on_element(base, dotted)? {
                        tests.push(test);
                        members.extend(named);
                    }
                }
            }
        }
        let own = definition.text("url").strip_prefix(CORE);
        for (_, places) in ALSO_USED_ON.iter().filter(|used| Some(used.0) == own) {
            self.record(
                &At::root(self.code),
                CORRECTED,
                "it is also allowed where FHIR's own definitions use it",
            );
            for dotted in *places {
                tests.extend(on_element(base, dotted)?.map(|found| found.0));
            }
        }
        Ok((definition.at("context").map(|_| tests), members))
    }
}

fn expression(context: &Node) -> &str {
    context.at("expression").map_or(&context.value, |expression| &expression.value)
}
