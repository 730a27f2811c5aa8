//! ValueSets, expanded into their codes.

use super::library::{Library, Node};
use super::output::Output;
use crate::naming;
use crate::spec::{CodeRow, ValueSetTable};

/// Adds a value set to the pack and gives its name, unless the library lacks it.
pub(super) fn import(library: &Library, canonical: &str, out: &mut Output) -> Option<String> {
    let set = library.find("ValueSet", canonical)?;
    let url = set.text("url");
    let sets = &mut out.pack.value_sets;
    if let Some(known) = sets.iter().find(|known| known.property("Id") == url) {
        return Some(known.name.clone());
    }
    let is_free = |name: &String| {
        !sets.iter().any(|known| known.name.eq_ignore_ascii_case(name))
            && !library.all("StructureDefinition").any(|definition| definition.text("id") == name)
    };
    let names = [set.text("name"), set.text("id"), url].into_iter().filter(|name| !name.is_empty());
    let mut table = ValueSetTable::new(names.map(naming::type_name).find(is_free)?);
    table.set_property("Id", url);
    table.rows = expand(library, set, &mut vec![url]);
    sets.push(table);
    sets.last().map(|set| set.name.clone())
}

/// The URL of the value set in an element's binding, in the spelling of any release.
pub(super) fn bound_set(element: &Node) -> &str {
    let spellings = ["binding.valueSet", "binding.valueSetUri", "binding.valueSetReference.reference"];
    spellings.iter().map(|path| element.text(path)).find(|url| !url.is_empty()).unwrap_or_default()
}

pub(super) fn code(code: &str, system: &str, display: &str) -> CodeRow {
    CodeRow { code: code.into(), system: system.into(), display: display.into(), ..CodeRow::default() }
}

fn expand<'a>(library: &'a Library, set: &'a Node, open: &mut Vec<&'a str>) -> Vec<CodeRow> {
    let Some(compose) = set.at("compose") else {
        let listed = set.descendants().into_iter().filter(|node| node.name == "contains");
        let listed: Vec<_> =
            listed.map(|c| code(c.text("code"), c.text("system"), c.text("display"))).collect();
        return if listed.is_empty() { vec![code("*", "", "")] } else { listed };
    };
    let excluded: Vec<_> = compose.all("exclude").flat_map(|part| codes_of(library, part, open)).collect();
    let mut codes: Vec<CodeRow> = Vec::new();
    for new in compose.all("include").flat_map(|part| codes_of(library, part, open)) {
        let is_same = |old: &CodeRow| old.code == new.code && old.system == new.system;
        // An exclusion whose members are not known must not close an open set.
        if !codes.iter().any(is_same) && (new.code == "*" || !excluded.iter().any(is_same)) {
            codes.push(new);
        }
    }
    codes
}

/// The codes of one `include` or `exclude`, or `*` where they cannot be listed.
fn codes_of<'a>(library: &'a Library, part: &'a Node, open: &mut Vec<&'a str>) -> Vec<CodeRow> {
    let url = part.text("system");
    if url.is_empty() {
        let mut codes = Vec::new();
        for inner in part.all("valueSet") {
            match library.find("ValueSet", &inner.value).filter(|set| !open.contains(&set.text("url"))) {
                Some(set) => {
                    open.push(set.text("url"));
                    codes.extend(expand(library, set, open));
                    open.pop();
                }
                None => codes.push(code("*", "", "")),
            }
        }
        return codes;
    }
    let system = library.find("CodeSystem", url);
    let concepts = system.map(Node::descendants).unwrap_or_default();
    let concepts = || concepts.iter().filter(|node| node.name == "concept");
    if part.at("concept").is_some() {
        let listed = |concept: &Node| {
            let defined = concepts().find(|defined| defined.text("code") == concept.text("code"));
            let display = concept.at("display").or(defined.and_then(|defined| defined.at("display")));
            code(concept.text("code"), url, display.map_or("", |display| &display.value))
        };
        return part.all("concept").map(listed).collect();
    }
    if part.at("filter").is_some() || system.is_none_or(|system| system.text("content") != "complete") {
        return vec![code("*", url, "")];
    }
    let is_abstract = |concept: &Node| {
        concept.all("property").any(|p| p.text("code") == "notSelectable" && p.text("valueBoolean") == "true")
    };
    concepts().filter(|c| !is_abstract(c)).map(|c| code(c.text("code"), url, c.text("display"))).collect()
}
