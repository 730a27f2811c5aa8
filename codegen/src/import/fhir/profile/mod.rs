//! Profiles and extensions as templates.

mod choices;
mod contexts;
mod fields;
mod limits;
mod rows;
mod selection;
mod slicing;
mod tree;
mod values;

pub(super) use contexts::on_elements;
pub(super) use rows::rule_id;
use rows::{At, Rows};
use tree::Part;

use super::base::Member;
use super::library::{Node, unversioned};
use super::output::{ENFORCED, NOT_CHECKABLE, model};
use super::types::{CORE, is_type};
use super::{Outcome, Reading, extensions, last_segment};
use crate::naming;
use crate::spec::{CoverageRow, ModelTable, Pack};

/// A table that stands for a StructureDefinition.
#[derive(Clone, PartialEq)]
pub(super) struct Known {
    pub name: String,
    /// The core type that it is or narrows.
    pub code: String,
}

impl Known {
    pub fn is_template(&self) -> bool {
        self.name != self.code
    }
}

/// Ends the search in profiles that derive from each other.
const LONGEST_CHAIN: usize = 32;

fn with_url<'p>(pack: &'p Pack, url: &str) -> Option<&'p ModelTable> {
    let id = url.replace('|', " ");
    pack.models.iter().find(|table| {
        table.property("Id").split(';').next() == Some(url)
            || table.property("Profile").split("; ").any(|own| own == id)
    })
}

impl<'a> Reading<'a> {
    /// The table for a StructureDefinition, which is added to the pack unless another has it.
    pub(super) fn profile(&mut self, canonical: &str) -> Outcome<Known> {
        let (library, url) = (self.library, unversioned(canonical));
        let newest = library.find("StructureDefinition", url);
        // A message does not say which version of an extension it means.
        let is_extension = newest.is_some_and(|own| own.text("type") == "Extension");
        let definition = if is_extension { newest } else { library.find("StructureDefinition", canonical) };
        let key = definition.map_or(canonical.to_owned(), |own| library.canonical(own));
        if let Some(known) = self.profiles.get(&key) {
            return Ok(known.clone());
        } else if let Some(name) = url.strip_prefix(CORE).filter(|name| self.base.is_type(name)) {
            return Ok(Known { name: name.to_owned(), code: name.to_owned() });
        } else if let Some((pack, table)) = self.lender(&key) {
            let tables = std::iter::successors(Some(table), |own| {
                pack.model(own.property("Constrains")).or(self.base.model(own.property("Constrains")))
            });
            let code = tables.take(LONGEST_CHAIN).last().unwrap_or(table).name.clone();
            return Ok(Known { name: self.borrowed(pack, &table.name), code });
        }
        let definition = definition.ok_or_else(|| format!("{canonical} is not at hand"))?;
        let code =
            definition.at("type").map_or(last_segment(definition.text("baseDefinition")), |code| &code.value);
        if is_type(definition) || !self.base.is_type(code) {
            return Err(format!("the core pack has no {code}"));
        } else if self.open_profiles == crate::limits::DEPTH.most {
            return Err(format!(
                "it lies at the end of a chain of {} profiles, which is the limit",
                self.open_profiles
            ));
        }
        let known = Known { name: self.name_for(definition, code), code: code.to_owned() };
        self.profiles.insert(key, known.clone());
        self.open_profiles += 1;
        self.import_profile(definition, &known);
        self.open_profiles -= 1;
        Ok(known)
    }

    /// The same for what a reference points to, which may be a resource that the core pack leaves out.
    fn target(&mut self, canonical: &str) -> Outcome<Known> {
        self.profile(canonical).or_else(|reason| {
            let defined =
                self.library.find("StructureDefinition", unversioned(canonical)).map(|own| own.text("type"));
            let code = defined.or(unversioned(canonical)
                .strip_prefix(CORE)
                .filter(|name| name.starts_with(char::is_uppercase)));
            code.map(|code| Known { name: code.to_owned(), code: code.to_owned() }).ok_or(reason)
        })
    }

    /// The pack that has a definition's table. The core comes before what was given, and that before other packs.
    fn lender(&self, canonical: &str) -> Option<(&'a Pack, &'a ModelTable)> {
        let is_given = self.library.find("StructureDefinition", canonical).is_some();
        let packs = self.base.packs().iter().take(if is_given { 1 } else { usize::MAX });
        packs.into_iter().find_map(|pack| {
            // A table that tells no version stands for any.
            let any = || {
                with_url(pack, unversioned(canonical)).filter(|own| !own.property("Profile").contains(';'))
            };
            Some((pack, with_url(pack, canonical).or_else(any)?))
        })
    }

    /// The ids by which a resource claims a profile. Without a version it claims the newest.
    fn claims(&self, definition: &Node) -> String {
        let (url, version) = (definition.text("url"), definition.text("version"));
        let is_alone = self.library.versions("StructureDefinition", url).count() == 1;
        // The release's own profiles are claimed with any of its numbers, and a page names no version of its own.
        if version.is_empty() || (is_alone && (url.starts_with(CORE) || !self.tells_versions)) {
            return url.to_owned();
        }
        let newest =
            if self.library.canonical(definition) == url { format!("; {url}") } else { String::new() };
        format!("{url} {version}{newest}")
    }

    pub(super) fn name_for(&self, definition: &Node, code: &str) -> String {
        let url = definition.text("url");
        let own = if url.starts_with("urn:") { definition.text("name") } else { last_segment(url) };
        let name = |id: &str| match code {
            "Extension" => extensions::template_name(&self.abbreviated(id)),
            _ => {
                let name = naming::type_name(&extensions::in_words(&self.abbreviated(id)));
                let ending = if definition.name == "StructureDefinition" { "Profile" } else { "Definition" };
                format!("{}{ending}", name.trim_end_matches(ending))
            }
        };
        let is_older = self.library.canonical(definition) != url;
        let own = &*if is_older {
            format!("{own} v{}", definition.text("version").replace('.', "x"))
        } else {
            own.to_owned()
        };
        self.free_name([own, definition.text("name"), url].into_iter().filter(|id| !id.is_empty()).map(name))
    }

    /// A profile's elements over those of its bases, the table of another pack that it narrows, and what is missing.
    fn tree_of(&self, definition: &'a Node) -> (Part<'a>, Option<&'a str>, Vec<String>) {
        let (mut lists, mut narrowed, mut gaps) = (Vec::new(), None, Vec::new());
        let mut next = Some(definition);
        for _ in 0..LONGEST_CHAIN {
            let Some(own) = next.take() else { break };
            let url = own.text("baseDefinition");
            let is_type = unversioned(url).strip_prefix(CORE).is_some_and(|name| self.base.is_type(name));
            let base = self.library.find("StructureDefinition", url).filter(|_| !is_type);
            match (own.at("differential"), own.at("snapshot")) {
                (Some(list), snapshot) if is_type || base.is_some() || snapshot.is_none() => {
                    lists.push(list);
                    next = base;
                    if !is_type && base.is_none() {
                        narrowed = self.lender(url).map(|_| url);
                        gaps.extend(narrowed.is_none().then(|| format!("its base {url} is not at hand")));
                    }
                }
                (_, snapshot) => {
                    lists.extend(snapshot);
                    next = base.filter(|_| snapshot.is_none());
                }
            }
        }
        gaps.extend(next.map(|_| "its chain of bases is too long, or a circle".to_owned()));
        let mut tree = Part::default();
        for list in lists.into_iter().rev() {
            gaps.extend(tree.add(list).into_iter().map(|path| format!("{path} lies too deep")));
        }
        (tree, narrowed, gaps)
    }

    /// The keys of the invariants that FHIR's own profiles give a definition, or that it has as one of those.
    fn core_keys(&self, definition: &'a Node) -> Vec<&'a str> {
        let base = |own: &&'a Node| self.library.find("StructureDefinition", own.text("baseDefinition"));
        let is_core = |own: &&Node| {
            !is_type(own)
                && own.text("url").starts_with(CORE)
                && own.at("version").is_some_and(|version| version.value == own.text("fhirVersion"))
        };
        let profiles = std::iter::successors(Some(definition), base).take(LONGEST_CHAIN).filter(is_core);
        let elements = profiles.filter_map(|own| own.at("differential")).flat_map(|list| list.all("element"));
        elements.flat_map(|own| own.all("constraint")).map(|own| own.text("key")).collect()
    }

    /// Whether a definition gets a Rust type, and is not only checked.
    fn has_struct(&self, url: &str) -> bool {
        let is_own =
            self.library.find("StructureDefinition", url).is_some_and(|own| self.library.is_own(own));
        (self.is_own_typed && is_own) || self.typed.iter().any(|own| own == url)
    }

    fn import_profile(&mut self, definition: &'a Node, Known { name, code }: &Known) {
        let (url, (tree, narrowed, gaps)) = (definition.text("url"), self.tree_of(definition));
        let inherited = narrowed.and_then(|url| self.lender(url)).map(|(_, table)| table);
        let base = narrowed.and_then(|url| self.profile(url).ok()).map_or(code.clone(), |known| known.name);
        // Whoever may claim a profile may claim its base.
        self.profile(definition.text("baseDefinition")).ok();
        let is_extension = code == "Extension";
        let claims = self.claims(definition);
        let table = model(
            name,
            &[("Constrains", &base), if is_extension { ("Id", url) } else { ("Profile", &claims) }],
        );
        let is_resource = self.base.is_a(&Member::of_type(code), "Resource");
        let has_struct = self.has_struct(url);
        let core_keys = self.core_keys(definition);
        let mut rows = Rows { from: self, table, inherited, code, is_resource, has_struct, core_keys };
        gaps.iter().for_each(|gap| rows.skip(&At::root(code), gap));
        rows.content(&tree, &At::root(code));
        for imposed in
            definition.extensions("/structuredefinition-imposeProfile").filter_map(|own| own.choice("value"))
        {
            let known = rows.from.profile(&imposed.value);
            if let Some(Known { name, .. }) = rows.or_skip(&At::root(code), known).filter(Known::is_template)
            {
                rows.rule(
                    &At::root(code),
                    "profile",
                    &format!("conforms({name})"),
                    &format!("expected this to follow {name}"),
                );
            }
        }
        if is_extension {
            rows.contexts(definition, &tree);
            rows.own_parts(&tree, &At::root(code));
        }
        let mut table = rows.table;
        if !(has_struct && fields::name(&mut table, self.base, code)) {
            table.set_property("Struct", "no");
        }
        self.out.cover(last_segment(url), (name, ""), ENFORCED, "");
        self.out.pack.models.push(table);
    }
}

impl Rows<'_, '_> {
    /// Records what cannot be enforced.
    fn skip(&mut self, at: &At, reason: &str) {
        self.record(at, NOT_CHECKABLE, reason);
    }

    fn record(&mut self, at: &At, status: &str, reason: &str) {
        let item = rule_id(self.code, &at.path);
        let is_it =
            |row: &CoverageRow| row.table == self.table.name && row.row == at.path && row.reason == reason;
        if !self.from.out.pack.coverage.rows.iter().any(is_it) {
            self.from.out.cover(&item, (&self.table.name, &at.path), status, reason);
        }
    }

    fn or_skip<T>(&mut self, at: &At, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|reason| self.skip(at, &reason)).ok()
    }
}
