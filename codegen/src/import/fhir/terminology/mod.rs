//! ValueSets and CodeSystems as tables.

mod codes;
mod compose;
mod system;

use codes::{Codes, Membership};
use compose::Expansion;
use system::{System, ignores_case};

use super::library::{Library, Node, asks_for_release, unversioned};
use super::output::DISAGREEMENT;
use super::types::CORE;
use super::{Outcome, Reading, last_segment};
use crate::naming;
use crate::spec::codes::WHOLE_SYSTEM;
use crate::spec::coverage::PARTLY;
use crate::spec::{CodeRow, Pack, ValueSetTable};

impl<'a> Reading<'a> {
    /// The name of the table for a value set, which is added to the pack unless another has it.
    ///
    /// The table has all that may be a member. Where that is more than the members, the coverage says why.
    pub(super) fn value_set(&mut self, canonical: &str) -> Outcome<String> {
        let (library, set) = (self.library, self.terminology("ValueSet", canonical));
        let id = set.map_or(canonical.to_owned(), |set| match self.is_other_release {
            true => format!("{}|{}", set.text("url"), set.text("version")),
            false => library.canonical(set),
        });
        if let Some(known) = self.out.pack.value_sets.iter().find(|own| own.property("Id") == id) {
            return Ok(known.name.clone());
        } else if let Some((pack, table)) = self.lent_set("Id", &id)
            // The core comes before what was given, and that before other packs.
            && (set.is_none() || Some(&pack.name) == self.base.name().as_ref())
        {
            return Ok(self.borrowed(pack, &table.name));
        }
        let set = set.ok_or_else(|| format!("the value set {canonical} is not at hand"))?;
        let codes = Expansion::new(self).value_set(set);
        Ok(self.add_set(&[set.text("name"), set.text("id"), &id], &id, codes))
    }

    /// The same where it matters that a code is no member, as it does to a slice or under a `not`.
    pub(super) fn exact_value_set(&mut self, canonical: &str) -> Outcome<String> {
        let name = self.value_set(canonical)?;
        match self.exact_table(&name).is_some() {
            true => Ok(name),
            false => Err(format!("the members of {} cannot be listed", unversioned(canonical))),
        }
    }

    /// A value set's table, unless that lets in codes that exist and are no members.
    pub(super) fn exact_table(&self, name: &str) -> Option<&ValueSetTable> {
        let table =
            [&self.out.pack].into_iter().chain(self.base.packs()).find_map(|pack| pack.value_set(name));
        table.filter(|table| !Codes::of_table(table).is_partial())
    }

    /// The name of the table for all the codes of a system.
    pub(super) fn code_system(&mut self, url: &str) -> Outcome<String> {
        let definition = self
            .library
            .find("CodeSystem", url)
            .ok_or_else(|| format!("the code system {url} is not at hand"))?;
        if let Some(known) = self.out.pack.value_sets.iter().find(|set| set.property("Id") == url) {
            return Ok(known.name.clone());
        }
        Ok(self.add_set(&[last_segment(url), definition.text("name"), url], url, all_codes(definition)))
    }

    /// Holds every Coding of a complete system to its codes. Of several versions, a Coding may mean any.
    pub(super) fn enforce_code_systems(&mut self, definitions: &[&'a Node]) {
        for system in
            definitions.iter().filter(|own| own.name == "CodeSystem" && own.text("content") == "complete")
        {
            if system.at("concept").is_some()
                && self.library.versions("CodeSystem", system.text("url")).count() == 1
            {
                self.enforce_code_system(system);
            }
        }
    }

    /// A value set that has just the system's codes serves as its table.
    fn enforce_code_system(&mut self, definition: &'a Node) {
        let (url, mut all) = (definition.text("url"), ValueSetTable::new(String::new()));
        all_codes(definition).fill(&mut all);
        let is_same = |(own, other): (&CodeRow, &CodeRow)| {
            (&own.code, &own.system, &own.status) == (&other.code, &other.system, &other.status)
        };
        let is_whole = |set: &&ValueSetTable| {
            set.property("Status") == all.property("Status")
                && set.rows.len() == all.rows.len()
                && set.rows.iter().zip(&all.rows).all(is_same)
        };
        let whole = self.out.pack.value_sets.iter().find(is_whole).map(|set| set.name.clone());
        let name = whole.map_or_else(|| self.code_system(url), Ok);
        let table = self.out.pack.value_sets.iter_mut().find(|set| Ok(&set.name) == name.as_ref());
        table.into_iter().for_each(|table| table.set_property(WHOLE_SYSTEM, url));
    }

    /// The table takes the first of some names that is free.
    fn add_set(&mut self, names: &[&str], id: &str, codes: Codes) -> String {
        let is_type =
            |name: &String| self.library.find("StructureDefinition", &format!("{CORE}{name}")).is_some();
        let names = names
            .iter()
            .filter(|name| !name.is_empty())
            .map(|name| naming::type_name(&self.abbreviated(name)));
        let mut table = ValueSetTable::new(self.free_name(names.filter(|name| !is_type(name))));
        table.set_property("Id", id);
        let (doubts, name) = (codes.fill(&mut table), table.name.clone());
        if !doubts.is_empty() {
            self.out.cover(last_segment(id), (&name, ""), PARTLY, &doubts.join("; "));
        }
        self.out.pack.value_sets.push(table);
        name
    }

    /// The table of another pack that has a URL as a property.
    ///
    /// A table tells no version. One is asked for in vain, unless it is that of the core's own.
    fn lent_set(&self, key: &str, canonical: &str) -> Option<(&'a Pack, &'a ValueSetTable)> {
        let is_the_releases = |index: usize| {
            index == 0 && (canonical.starts_with("http://hl7.org/fhir/") || asks_for_release(canonical))
        };
        self.base.packs().iter().enumerate().filter(|_| !self.is_other_release).find_map(|(index, pack)| {
            let url = if is_the_releases(index) { unversioned(canonical) } else { canonical };
            Some((pack, pack.value_sets.iter().find(|set| set.property(key) == url && !url.is_empty())?))
        })
    }

    /// A source may refer to its own terminology by another path on the same host.
    fn terminology(&mut self, kind: &str, canonical: &str) -> Option<&'a Node> {
        let (library, url): (&'a Library, _) = (self.library, unversioned(canonical));
        if library.find(kind, url).is_some() {
            return library.find(kind, canonical);
        }
        let ends = |url: &'_ str| (url.split('/').nth(2).map(str::to_owned), last_segment(url).to_owned());
        let mut alike = library.own().filter(|own| own.name == kind && ends(own.text("url")) == ends(url));
        let is_web = url.starts_with("http") && !url.contains("hl7.org/");
        let found = is_web.then(|| alike.next().filter(|_| alike.next().is_none()))??;
        let reason = format!("{url} is taken to be {}", found.text("url"));
        if self.out.pack.coverage.rows.iter().all(|row| row.reason != reason) {
            self.out.cover(last_segment(url), ("", ""), DISAGREEMENT, &reason);
        }
        Some(found)
    }
}

fn all_codes(definition: &Node) -> Codes {
    let url = definition.text("url");
    let mut codes = match System::of(definition) {
        system if system.is_complete() => system.codes(|_| true),
        _ => Codes::unlisted(url, Membership::Yes, format!("the codes of {url} are not at hand")),
    };
    codes.any_case.extend(ignores_case(definition).then(|| url.to_owned()));
    codes
}

/// The URL of the value set in an element's binding, in the spelling of any release.
pub(super) fn bound_set(element: &Node) -> &str {
    let spellings = ["binding.valueSet", "binding.valueSetUri", "binding.valueSetReference.reference"];
    spellings.iter().map(|path| element.text(path)).find(|url| !url.is_empty()).unwrap_or_default()
}

/// The URL of the value set beyond which a weaker binding may not be extended.
pub(super) fn maximum_set(element: &Node) -> Option<&str> {
    let value =
        element.at("binding")?.extensions("/elementdefinition-maxValueSet").next()?.choice("value")?;
    Some(&value.at("reference").unwrap_or(value).value)
}

pub(super) fn code(code: &str, system: &str, display: &str) -> CodeRow {
    CodeRow { code: code.trim().into(), system: system.into(), display: display.into(), ..CodeRow::default() }
}
