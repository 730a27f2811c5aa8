//! ValueSets, expanded into their codes.

use std::collections::BTreeSet;

use super::library::{Library, Node, unversioned};
use super::output::DISAGREEMENT;
use super::types::CORE;
use super::{Outcome, Reading, last_segment};
use crate::model::cells;
use crate::naming;
use crate::spec::{CodeRow, Pack, ValueSetTable};

impl Reading<'_> {
    /// The name of the table for a value set, which is added to the pack unless another has it.
    pub(super) fn value_set(&mut self, canonical: &str) -> Outcome<String> {
        let (library, packs) = (self.library, self.base.packs());
        let set = self.terminology("ValueSet", canonical);
        let url = set.map_or(unversioned(canonical), |set| set.text("url"));
        let name_in =
            |pack: &Pack| Some(pack.value_sets.iter().find(|set| set.property("Id") == url)?.name.clone());
        // The core comes before what was given, and that before other packs.
        let lenders = &packs[..if set.is_some() { packs.len().min(1) } else { packs.len() }];
        if let Some(name) = name_in(&self.out.pack) {
            return Ok(name);
        } else if let Some((pack, name)) = lenders.iter().find_map(|pack| Some((pack, name_in(pack)?))) {
            return Ok(self.borrowed(pack, &name));
        }
        let set = set.ok_or_else(|| format!("the value set {url} is not at hand"))?;
        let is_type = |name: &String| library.find("StructureDefinition", &format!("{CORE}{name}")).is_some();
        let names = [set.text("name"), set.text("id"), url].into_iter().filter(|name| !name.is_empty());
        let names =
            names.map(|name| naming::type_name(&self.abbreviated(name))).filter(|name| !is_type(name));
        let mut table = ValueSetTable::new(self.free_name(names));
        table.set_property("Id", url);
        table.rows = self.expand(set, &mut vec![set.text("url")]);
        Ok(self.add_set(table))
    }

    /// The same for the set of all the codes of a system.
    pub(super) fn code_system(&mut self, url: &str) -> Outcome<String> {
        let system = self
            .library
            .find("CodeSystem", url)
            .ok_or_else(|| format!("the code system {url} is not at hand"))?;
        if let Some(known) = self.out.pack.value_sets.iter().find(|set| set.property("Id") == url) {
            return Ok(known.name.clone());
        }
        let mut table = ValueSetTable::new(self.free_name([naming::type_name(last_segment(url))]));
        table.set_property("Id", url);
        table.rows = all_codes(Some(system), url);
        Ok(self.add_set(table))
    }

    fn add_set(&mut self, mut table: ValueSetTable) -> String {
        let is_unfit =
            |row: &CodeRow| row.code.is_empty() || cells::undamaged(&row.code, &row.place).is_err();
        // What a table cannot list must not be refused.
        let open: Vec<_> =
            table.rows.extract_if(.., |row| is_unfit(row)).map(|row| code("*", &row.system, "")).collect();
        table.rows.extend(super::distinct(open));
        if table.rows.is_empty() {
            table.rows.push(code("*", "", ""));
        }
        self.out.pack.value_sets.push(table.clone());
        table.name
    }
}

impl<'a> Reading<'a> {
    /// A source may refer to its own terminology by another path on the same host.
    fn terminology(&mut self, kind: &str, canonical: &str) -> Option<&'a Node> {
        let (library, url): (&'a Library, _) = (self.library, unversioned(canonical));
        library.find(kind, url).or_else(|| {
            let ends =
                |url: &'_ str| (url.split('/').nth(2).map(str::to_owned), last_segment(url).to_owned());
            let mut alike =
                library.own().filter(|own| own.name == kind && ends(own.text("url")) == ends(url));
            let found = alike.next().filter(|_| !url.contains("hl7.org/") && alike.next().is_none())?;
            let reason = format!("{url} is taken to be {}", found.text("url"));
            if self.out.pack.coverage.rows.iter().all(|row| row.reason != reason) {
                self.out.cover(last_segment(url), ("", ""), DISAGREEMENT, &reason);
            }
            Some(found)
        })
    }

    fn expand(&mut self, set: &'a Node, open: &mut Vec<&'a str>) -> Vec<CodeRow> {
        let Some(compose) = set.at("compose") else {
            let listed = set
                .descendants()
                .into_iter()
                .filter(|node| node.name == "contains" && node.at("code").is_some());
            return distinct_codes(
                listed.map(|c| code(c.text("code"), c.text("system"), c.text("display"))),
                &[],
            );
        };
        let excluded: Vec<_> = compose.all("exclude").flat_map(|part| self.codes_of(part, open)).collect();
        distinct_codes(compose.all("include").flat_map(|part| self.codes_of(part, open)), &excluded)
    }

    /// The codes of one `include` or `exclude`, or `*` where they cannot be listed.
    fn codes_of(&mut self, part: &'a Node, open: &mut Vec<&'a str>) -> Vec<CodeRow> {
        if part.text("system").is_empty() {
            let mut codes = Vec::new();
            for inner in part.all("valueSet") {
                match self
                    .terminology("ValueSet", &inner.value)
                    .filter(|set| !open.contains(&set.text("url")))
                {
                    Some(set) => {
                        open.push(set.text("url"));
                        codes.extend(self.expand(set, open));
                        open.pop();
                    }
                    None => codes.push(code("*", "", "")),
                }
            }
            return codes;
        }
        let system = self.terminology("CodeSystem", part.text("system"));
        let url = system.map_or(part.text("system"), |system| system.text("url"));
        let concepts = concepts(system);
        let defined = |code: &str| concepts.iter().copied().find(|defined| defined.text("code") == code);
        if part.at("concept").is_some() {
            let listed = |concept: &Node| {
                let display =
                    concept.at("display").or(defined(concept.text("code")).and_then(|own| own.at("display")));
                code(concept.text("code"), url, display.map_or("", |display| &display.value))
            };
            return part.all("concept").map(listed).collect();
        }
        let mut codes = all_codes(system, url);
        for filter in part.all("filter") {
            // A hierarchy that is told by properties, and not by nesting, is not followed.
            let is_nested =
                |top: &&Node| top.at("concept").is_some() && !concepts.iter().any(|own| has_relatives(own));
            let top = defined(filter.text("value"))
                .filter(is_nested)
                .filter(|_| filter.text("property") == "concept");
            let under =
                |top| self::concepts(Some(top)).into_iter().map(|concept: &Node| concept.text("code"));
            let kept: Vec<_> = match (filter.text("op"), top) {
                ("is-a", Some(top)) => under(top).chain([top.text("code")]).collect(),
                ("descendent-of", Some(top)) => under(top).collect(),
                _ => return vec![code("*", url, "")],
            };
            codes.retain(|row| row.code == "*" || kept.contains(&&*row.code));
        }
        codes
    }
}

/// The URL of the value set in an element's binding, in the spelling of any release.
pub(super) fn bound_set(element: &Node) -> &str {
    let spellings = ["binding.valueSet", "binding.valueSetUri", "binding.valueSetReference.reference"];
    spellings.iter().map(|path| element.text(path)).find(|url| !url.is_empty()).unwrap_or_default()
}

pub(super) fn code(code: &str, system: &str, display: &str) -> CodeRow {
    // A table is read without its padding, and no code may have any.
    CodeRow { code: code.trim().into(), system: system.into(), display: display.into(), ..CodeRow::default() }
}

fn distinct_codes(codes: impl Iterator<Item = CodeRow>, excluded: &[CodeRow]) -> Vec<CodeRow> {
    let key = |row: &CodeRow| (row.code.clone(), row.system.clone());
    // An exclusion whose members are not known must not close an open set.
    let mut seen: BTreeSet<_> = excluded.iter().filter(|row| row.code != "*").map(key).collect();
    codes.filter(|row| seen.insert(key(row))).collect()
}

fn concepts(owner: Option<&Node>) -> Vec<&Node> {
    owner
        .map(Node::descendants)
        .unwrap_or_default()
        .into_iter()
        .filter(|node| node.name == "concept")
        .collect()
}

fn has_relatives(concept: &Node) -> bool {
    concept.all("property").any(|own| ["parent", "child", "subsumedBy"].contains(&own.text("code")))
}

fn all_codes(system: Option<&Node>, url: &str) -> Vec<CodeRow> {
    if system.is_none_or(|system| system.text("content") != "complete") {
        return vec![code("*", url, "")];
    }
    let is_abstract = |concept: &Node| {
        concept.all("property").any(|p| p.text("code") == "notSelectable" && p.text("valueBoolean") == "true")
    };
    let concrete = concepts(system).into_iter().filter(|concept| !is_abstract(concept));
    distinct_codes(concrete.map(|concept| code(concept.text("code"), url, concept.text("display"))), &[])
}
