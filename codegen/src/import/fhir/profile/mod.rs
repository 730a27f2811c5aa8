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
use super::definitions::is_type;
use super::library::{Node, unversioned};
use super::output::{ENFORCED, NOT_CHECKABLE, model};
use super::types::CORE;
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
    pack.models
        .iter()
        .find(|table| ["Id", "Profile"].iter().any(|key| table.property(key).split(';').next() == Some(url)))
}

impl<'a> Reading<'a> {
    /// The table for a StructureDefinition, which is added to the pack unless another has it.
    pub(super) fn profile(&mut self, canonical: &str) -> Outcome<Known> {
        let url = unversioned(canonical);
        if let Some(known) = self.profiles.get(url) {
            return Ok(known.clone());
        } else if let Some(name) = url.strip_prefix(CORE).filter(|name| self.base.is_type(name)) {
            return Ok(Known { name: name.to_owned(), code: name.to_owned() });
        } else if let Some((pack, table)) = self.lender(url) {
            let tables = std::iter::successors(Some(table), |own| {
                pack.model(own.property("Constrains")).or(self.base.model(own.property("Constrains")))
            });
            let code = tables.take(LONGEST_CHAIN).last().unwrap_or(table).name.clone();
            return Ok(Known { name: self.borrowed(pack, &table.name), code });
        }
        let definition =
            self.library.find("StructureDefinition", url).ok_or_else(|| format!("{url} is not at hand"))?;
        let code =
            definition.at("type").map_or(last_segment(definition.text("baseDefinition")), |code| &code.value);
        if is_type(definition) || !self.base.is_type(code) {
            return Err(format!("the core pack has no {code}"));
        }
        let known = Known { name: self.name_for(definition, code), code: code.to_owned() };
        self.profiles.insert(url.to_owned(), known.clone());
        self.import_profile(definition, &known);
        Ok(known)
    }

    /// The same for what a reference points to, which may be a resource that the core pack leaves out.
    fn target(&mut self, canonical: &str) -> Outcome<Known> {
        self.profile(canonical).or_else(|reason| {
            let defined =
                self.library.find("StructureDefinition", canonical).map(|definition| definition.text("type"));
            let code = defined.or(unversioned(canonical)
                .strip_prefix(CORE)
                .filter(|name| name.starts_with(char::is_uppercase)));
            code.map(|code| Known { name: code.to_owned(), code: code.to_owned() }).ok_or(reason)
        })
    }

    /// The pack that has a definition's table. The core comes before what was given, and that before other packs.
    fn lender(&self, url: &str) -> Option<(&'a Pack, &'a ModelTable)> {
        let is_given = self.library.find("StructureDefinition", url).is_some();
        let packs = self.base.packs().iter().take(if is_given { 1 } else { usize::MAX });
        packs.into_iter().find_map(|pack| Some((pack, with_url(pack, url)?)))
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
        self.free_name([own, definition.text("name"), url].into_iter().filter(|id| !id.is_empty()).map(name))
    }

    /// A profile's elements over those of its bases, the table of another pack that it narrows, and what is missing.
    fn tree_of(&self, definition: &'a Node) -> (Part<'a>, Option<&'a str>, Vec<String>) {
        let (mut lists, mut narrowed, mut gaps) = (Vec::new(), None, Vec::new());
        let mut next = Some(definition);
        while let Some(own) = next.take().filter(|_| lists.len() < LONGEST_CHAIN) {
            let url = unversioned(own.text("baseDefinition"));
            let is_type = url.strip_prefix(CORE).is_some_and(|name| self.base.is_type(name));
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
        let mut tree = Part::default();
        for list in lists.into_iter().rev() {
            gaps.extend(tree.add(list).into_iter().map(|path| format!("{path} lies too deep")));
        }
        (tree, narrowed, gaps)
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
        let table = model(name, &[("Constrains", &base), (if is_extension { "Id" } else { "Profile" }, url)]);
        let is_resource = self.base.is_a(&Member::of_type(code), "Resource");
        let has_struct = self.has_struct(url);
        let mut rows = Rows { from: self, table, inherited, code, is_resource, has_struct };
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
        let item = rule_id(self.code, &at.path);
        let is_it =
            |row: &CoverageRow| row.table == self.table.name && row.row == at.path && row.reason == reason;
        if !self.from.out.pack.coverage.rows.iter().any(is_it) {
            self.from.out.cover(&item, (&self.table.name, &at.path), NOT_CHECKABLE, reason);
        }
    }

    fn or_skip<T>(&mut self, at: &At, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|reason| self.skip(at, &reason)).ok()
    }
}
