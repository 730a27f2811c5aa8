//! The rows and rules for what a profile says of an element, where that is more than the core does.

use super::Known;
use super::tree::Part;
use crate::import::fhir::base::Member;
use crate::import::fhir::invariant::Translator;
use crate::import::fhir::library::Node;
use crate::import::fhir::output::{join, row};
use crate::import::fhir::types::{CONTAINER, CORE, code_of};
use crate::import::fhir::{Outcome, Reading, distinct, quoted};
use crate::model::cells::stated_card;
use crate::model::{Card, MANY};
use crate::spec::{ModelRow, ModelTable};

pub(super) struct Rows<'r, 'a> {
    pub from: &'r mut Reading<'a>,
    pub table: ModelTable,
    /// The table of another pack that this one narrows.
    pub inherited: Option<&'a ModelTable>,
    /// The type that the profile narrows.
    pub code: &'r str,
    pub is_resource: bool,
    pub has_struct: bool,
    /// The invariants that come from FHIR's own profiles, such as that of the vital signs.
    pub core_keys: Vec<&'a str>,
}

/// A row's path, and the element that the core declares there.
#[derive(Clone)]
pub(super) struct At {
    pub path: String,
    pub member: Member,
}

impl At {
    pub fn root(code: &str) -> Self {
        Self { path: String::new(), member: Member::of_type(code) }
    }

    pub fn child(&self, member: &Member) -> Self {
        Self { path: join(&self.path, &member.steps), member: member.clone() }
    }
}

/// The id of the findings on a row. All who speak of one element give the same, so that a fault is one finding.
pub(in crate::import::fhir) fn rule_id(code: &str, path: &str) -> String {
    let steps =
        [code].into_iter().chain(path.split('/').filter(|step| !step.is_empty() && *step != "@value"));
    let steps: Vec<_> = steps.collect();
    let named = steps.iter().enumerate().filter_map(|(index, step)| match step.strip_prefix('(') {
        Some(choice) if index + 1 == steps.len() => Some(choice.replace(')', "")),
        Some(_) => None,
        None => Some(step.trim_start_matches('@').replace('#', ":")),
    });
    named.collect::<Vec<_>>().join(".")
}

impl<'a> Rows<'_, 'a> {
    /// The row at a path, which is about to demand something. An extension's findings have the engine's own ids.
    pub fn row(&mut self, path: &str) -> &mut ModelRow {
        let id = if self.code == "Extension" { String::new() } else { rule_id(self.code, path) };
        let own = row(&mut self.table, path);
        own.rule = id;
        own
    }

    pub fn id_of_rule(&self, at: &At, ending: &str) -> String {
        let owner = if self.code == "Extension" { &self.table.name } else { self.code };
        format!("{}.{ending}", rule_id(owner, &at.path))
    }

    pub fn rule(&mut self, at: &At, ending: &str, test: &str, message: &str) {
        let id = self.id_of_rule(at, ending);
        self.from.out.rule(&id, (&self.table.name, &at.path), "error", test, message);
    }

    /// The cardinality of a part, within the one that it narrows.
    pub fn narrowed(&mut self, part: &Part, at: &At, declared: Card) -> Card {
        let inherited =
            self.inherited.and_then(|table| table.row(&at.path)).filter(|row| !row.card.is_empty());
        let outer = inherited.map_or(declared, |row| stated_card(&row.card));
        let own = Card {
            min: part.min().max(outer.min),
            max: part.text("max").parse().unwrap_or(MANY).min(outer.max),
        };
        if own.min > own.max {
            self.skip(at, &format!("its cardinality does not fit into {outer}"));
        }
        if own.min > own.max { outer } else { own }
    }

    fn element(&mut self, part: &Part<'a>, at: &At) {
        let declared = stated_card(&at.member.card);
        // A lone slice of what cannot repeat, and is not sliced, only gives it a name.
        if let ([only], 1, None) = (&part.slices[..], declared.max, part.get("slicing")) {
            let mut whole = Part { slices: Vec::new(), ..part.clone() };
            whole.absorb(only);
            return self.element(&whole, at);
        }
        let mut own = self.narrowed(part, at, declared);
        // A slice that is missing is one fault.
        let in_slices: u32 = part.slices.iter().filter(|own| !own.slice.contains('/')).map(Part::min).sum();
        if own.min <= in_slices && own.min > declared.min && self.selects_all(part, at) {
            own.min = declared.min;
        }
        if own != declared {
            self.row(&at.path).card = own.to_string();
        }
        if own.max > 0 {
            self.content(part, at);
            self.slices(part, at, own.max);
        }
    }

    pub fn content(&mut self, part: &Part<'a>, at: &At) {
        if at.member.type_name == CONTAINER {
            return self.resources(part, at);
        }
        self.profiles(part, at);
        self.targets(part, at);
        self.value(part, at);
        self.binding(part, at);
        self.limits(part, at);
        self.invariants(part, at);
        let mut choices = Vec::new();
        for child in &part.parts {
            let members = self.from.base.named(&at.member, &child.name);
            match members.first().map(|first| (first, first.choice())) {
                None if at.member.code() == "xhtml" => {}
                None => self.skip(at, &format!("{} has no element `{}`", at.member.code(), child.name)),
                // The template's id or its slice's test is what holds an extension's URL.
                Some((url, _)) if url.steps == "@url" => {}
                Some((_, Some(choice))) if choices.iter().any(|done| done == choice) => {}
                Some((_, Some(choice))) => {
                    choices.push(choice.to_owned());
                    self.choice(part, at, choice);
                }
                Some((only, None)) => self.element(child, &at.child(only)),
            }
        }
    }

    /// The profiles that a part names for one of its types.
    pub fn profile_urls(&self, part: &Part<'a>, member: &Member) -> Vec<&'a Node> {
        let is_for_it = |kind: &&Node| {
            let code = code_of(kind);
            code.is_empty() || self.from.base.is_a(member, code)
        };
        part.types().filter(is_for_it).flat_map(|kind| kind.all("profile")).collect()
    }

    /// The element of another profile that a profile's URL stands for, if it names one.
    pub fn borrowed_part(&self, url: &Node) -> Option<Part<'a>> {
        let id = url.extension("elementdefinition-profile-element")?;
        Some(self.from.tree_of(self.from.library.find("StructureDefinition", &url.value)?).0.with_id(id))
    }

    fn profiles(&mut self, part: &Part<'a>, at: &At) {
        let urls = self.profile_urls(part, &at.member);
        if let [only] = urls[..]
            && let Some(other) = self.borrowed_part(only)
        {
            // Such an element may name itself again further down.
            return if at.path.matches('/').count() < 8 {
                self.content(&other, at)
            } else {
                self.skip(at, "it lies too deep")
            };
        }
        let known: Result<Vec<_>, _> = urls.iter().map(|url| self.from.profile(&url.value)).collect();
        let Some(mut known) = self.or_skip(at, known).filter(|known| !known.is_empty()) else { return };
        known.retain(|own| self.from.base.is_a(&at.member, &own.code));
        match &known[..] {
            _ if at.path.is_empty() || !known.iter().all(Known::is_template) => {}
            _ if at.member.is_attribute() => self.skip(at, "an attribute follows no profile"),
            [] => self.skip(at, "its profile is for another type"),
            [only] => self.row(&at.path).type_name.clone_from(&only.name),
            _ => {
                let names = distinct(known.iter().map(|own| &*own.name));
                let tests: Vec<_> = names.iter().map(|name| format!("conforms({name})")).collect();
                self.rule(
                    at,
                    "profile",
                    &tests.join(" or "),
                    &format!("expected this to follow {}", names.join(" or ")),
                );
            }
        }
    }

    /// What a reference may point to, unless that is anything.
    pub fn target_tables(&mut self, part: &Part<'a>, at: &At) -> Outcome<Vec<Known>> {
        let mut known = Vec::new();
        for url in part
            .types()
            .filter(|kind| code_of(kind) == "Reference")
            .flat_map(|kind| kind.all("targetProfile"))
        {
            known.push(self.from.target(&url.value)?);
            // Its type may be known all the same.
            if let Err(reason) = self.from.profile(&url.value).map(drop)
                && !url.value.starts_with(CORE)
            {
                self.skip(at, &reason);
            }
        }
        let mut known = distinct(known);
        let plain: Vec<_> =
            known.iter().filter(|own| !own.is_template()).map(|own| own.code.clone()).collect();
        known.retain(|own| {
            !plain.iter().any(|code| code == "Resource" || (own.is_template() && *code == own.code))
        });
        Ok(known)
    }

    fn targets(&mut self, part: &Part<'a>, at: &At) {
        let Some(declared) = at.member.targets() else { return };
        let known = self.target_tables(part, at);
        let known = self.or_skip(at, known).unwrap_or_default();
        let names: Vec<_> = known.iter().map(|own| &*own.name).collect();
        let is_as_declared =
            names.len() == declared.len() && names.iter().all(|name| declared.contains(name));
        if names.is_empty() || is_as_declared {
        } else if !at.path.is_empty() && self.table.row(&at.path).is_none_or(|row| row.type_name.is_empty()) {
            self.row(&at.path).type_name = format!("Reference({})", names.join(", "));
        } else {
            // The cell for its type is taken by a profile of Reference.
            let follows = |own: &Known| match own.is_template() {
                true => format!("conforms({})", own.name),
                false => format!("named('{}')", own.code),
            };
            let codes = quoted(distinct(known.iter().map(|own| &own.code)));
            let any = known.iter().map(follows).collect::<Vec<_>>().join(" or ");
            let test = format!("refers-to({codes}) and not(resolve()[not({any})])");
            self.rule(at, "target", &test, &format!("expected a reference to {}", names.join(" or ")));
        }
        for (versioning, test, words) in [
            ("specific", "matches(reference, '#.*|.*/_history/.*')", "one version"),
            ("independent", "not(reference[matches(., '.*/_history/.*')])", "no version"),
        ] {
            if part.types().any(|kind| kind.text("versioning") == versioning) {
                self.rule(at, "versioning", test, &format!("expected a reference that names {words}"));
            }
        }
        let modes: Vec<_> =
            part.types().flat_map(|kind| kind.all("aggregation")).map(|mode| &*mode.value).collect();
        let (test, place) = match ["contained", "referenced", "bundled"].map(|mode| modes.contains(&mode)) {
            [true, false, false] => ("matches(reference, '#.*')", "a contained resource"),
            [false, false, true] => ("resolve() and matches(reference, '[^#].*')", "an entry of the bundle"),
            [true, false, true] => ("resolve()", "a contained resource or an entry of the bundle"),
            [false, true, _] => ("matches(reference, '[^#].*')", "a resource that is not contained"),
            _ => return,
        };
        self.rule(
            at,
            "aggregation",
            &format!("if reference then {test}"),
            &format!("expected a reference to {place}"),
        );
    }

    fn invariants(&mut self, part: &Part<'a>, at: &At) {
        let mut seen = Vec::new();
        for invariant in part.said.iter().flat_map(|element| element.all("constraint")) {
            let (key, expression) = (invariant.text("key"), invariant.text("expression"));
            let is_own = !expression.is_empty() && !invariant.text("source").starts_with(CORE);
            let owner = Some(&at.member).filter(|_| is_own);
            let (context, resource) =
                (std::slice::from_ref(&at.member), self.is_resource.then_some(self.code));
            let has_core_key = self.from.base.has_invariant(owner, self.code, key);
            let reuses_key = has_core_key
                && is_own
                && Translator { from: self.from, context, resource, is_core: true }.reuses_key(invariant);
            if (has_core_key && !reuses_key) || seen.contains(&(key, expression)) {
                continue;
            }
            seen.push((key, expression));
            let is_core = !is_own || (!reuses_key && self.core_keys.contains(&key));
            Translator { from: self.from, context, resource, is_core }
                .import(invariant, (&self.table.name, &at.path));
        }
    }
}
