//! The form `fhir-definitions`: StructureDefinitions, with the ValueSets and CodeSystems that they bind.

use std::collections::BTreeSet;

use super::base::Base;
use super::invariants::{self, Scope};
use super::library::{Library, Node};
use super::output::{ENFORCED, NOT_CHECKABLE, Output, join, model, row};
use super::types::{CONTAINER, type_cell, type_codes};
use super::{capitalised, extensions, last_segment, primitives, quoted, terminology};
use crate::fault::{Fault, Faults};
use crate::import::Import;
use crate::spec::{ModelTable, Pack};

/// The invariants that are beyond the rule form, and that the runtime checks for every release.
const BUILT_IN: &[&str] = &["bdl-7", "dom-3", "ele-1", "ref-1", "txt-1", "txt-2"];

pub(in crate::import) fn import_definitions(import: &Import) -> Result<Pack, Faults> {
    let library = Library::read([&import.source].into_iter().chain(&import.companions))?;
    let definitions: Vec<_> = library.all("StructureDefinition").collect();
    let Some(version) = definitions.iter().map(|d| d.text("fhirVersion")).max() else {
        return Err(Fault::in_file(&import.source, "holds no StructureDefinition in JSON or XML").into());
    };
    let mut importer = Importer {
        library: &library,
        out: Output::new(format!("FHIR {version}")),
        kind: format!("fhir-{}", release(version).to_lowercase()),
        pending: Vec::new(),
        faults: Faults::default(),
    };
    let mut wanted = Vec::new();
    for id in &import.messages {
        let ids = definitions.iter().map(|definition| definition.text("id"));
        let unknown = || {
            Fault::in_file(&import.source, format!("defines no `{id}`")).suggest_closest(
                id,
                ids,
                "name a StructureDefinition's id",
            )
        };
        wanted.extend(
            importer
                .faults
                .keep(definitions.iter().copied().find(|d| d.text("id") == id).ok_or_else(unknown)),
        );
    }
    if import.messages.is_empty() {
        wanted.extend(
            definitions.iter().filter(|d| d.text("kind") == "resource" || d.text("type") == "Extension"),
        );
    }
    importer.import_all(&wanted);
    importer.out.pack.title = format!("FHIR {}", release(version));
    if importer.out.pack.model("Element").is_none() {
        importer.out.pack.uses.extend(Base::find(import, Some(release(version))).name());
    } else {
        importer.container(version);
    }
    importer.faults.or(importer.out.pack)
}

/// The name by which people know a FHIR version.
pub(super) fn release(version: &str) -> &str {
    let names = [("3.0", "STU3"), ("4.0", "R4"), ("4.3", "R4B"), ("5.0", "R5")];
    names.iter().find(|(start, _)| version.starts_with(start)).map_or(version, |(_, name)| name)
}

struct Importer<'a> {
    library: &'a Library,
    out: Output,
    kind: String,
    /// Types that are used, each with a definition that uses it.
    pending: Vec<(String, &'a Node)>,
    faults: Faults,
}

fn elements(definition: &Node) -> Vec<&Node> {
    definition.at("differential").into_iter().flat_map(|differential| differential.all("element")).collect()
}

/// The table and the row for an element's path. Each backbone element has a table of its own.
fn place_of(path: &str) -> (String, String) {
    match path.rsplit_once('.') {
        Some((parent, name)) => (
            class_name(parent),
            name.strip_suffix("[x]").map_or(name.to_owned(), |choice| format!("({choice})")),
        ),
        None => (path.to_owned(), String::new()),
    }
}

fn is_backbone(element: &Node) -> bool {
    matches!(type_codes(element)[..], ["BackboneElement" | "Element"])
}

fn class_name(path: &str) -> String {
    path.split('.').map(capitalised).collect()
}

impl<'a> Importer<'a> {
    fn import_all(&mut self, wanted: &[&'a Node]) {
        for &definition in wanted {
            match (definition.text("derivation"), definition.text("type")) {
                ("constraint", "Extension") => {
                    drop(extensions::import(self.library, definition, &mut self.out))
                }
                ("constraint", _) => {
                    let reason = "profiles of resources are not imported";
                    self.out.cover(definition.text("id"), ("", ""), NOT_CHECKABLE, reason);
                }
                _ => self.pending.push((definition.text("id").to_owned(), definition)),
            }
        }
        let mut done = BTreeSet::new();
        while let Some((name, user)) = self.pending.pop() {
            if !done.insert(name.clone()) {
                continue;
            }
            match self.definition(&name) {
                Some(definition) if definition.text("kind") == "primitive-type" => {
                    primitives::import(definition, &mut self.out);
                }
                Some(definition) => self.import_type(definition),
                None => {
                    let cause = format!("`{}` uses the type `{name}`, which is not defined", user.text("id"));
                    self.faults
                        .push(self.library.fault(user, cause).suggest("name its definition with `--with`"));
                }
            }
        }
        let pack = &mut self.out.pack;
        pack.models.sort_by(|a, b| a.name.cmp(&b.name));
        pack.simple_types.rows.sort_by(|a, b| a.name.cmp(&b.name));
        pack.imported_rules.rows.sort_by(|a, b| (&a.model, &a.path, &a.id).cmp(&(&b.model, &b.path, &b.id)));
        pack.coverage.rows.sort_by(|a, b| (&a.table, &a.item).cmp(&(&b.table, &b.item)));
    }

    fn definition(&self, name: &str) -> Option<&'a Node> {
        self.library.all("StructureDefinition").find(|definition| definition.text("id") == name)
    }

    fn import_type(&mut self, definition: &'a Node) {
        let (name, base) = (definition.text("id"), last_segment(definition.text("baseDefinition")));
        let mut table = model(name, &[("Extends", base)]);
        if definition.text("abstract") == "true" {
            table.set_property("Abstract", "yes");
        } else if definition.text("kind") == "resource" {
            table.set_property("Message", &*self.kind);
            table.set_property("Root", name);
        }
        if !base.is_empty() {
            self.pending.push((base.to_owned(), definition));
        }
        let elements = elements(definition);
        if elements.is_empty() {
            self.faults.push(self.library.fault(definition, format!("`{name}` has no differential")));
        }
        let mut tables = vec![table];
        for element in &elements {
            let (path, (mut owner, mut row)) = (element.text("path"), place_of(element.text("path")));
            match tables.iter_mut().find(|table| table.name == owner) {
                _ if row.is_empty() => name.clone_into(&mut owner),
                Some(table) => self.import_element(definition, element, table),
                None => self.faults.push(self.library.fault(definition, format!("`{path}` has no parent"))),
            }
            if is_backbone(element) {
                (owner, row) = (class_name(path), String::new());
                tables.push(model(&owner, &[("Title", path), ("Extends", type_codes(element)[0])]));
            } else if type_codes(element) == [primitives::XHTML] {
                row.insert_str(0, "xhtml:");
            }
            self.import_invariants(definition, element, (&owner, &row));
        }
        self.out.pack.models.extend(tables);
    }

    fn import_element(&mut self, definition: &'a Node, element: &'a Node, table: &mut ModelTable) {
        let (full_path, codes) = (element.text("path"), type_codes(element));
        let mut path = place_of(full_path).1;
        let is_attribute = element.text("representation") == "xmlAttr";
        if is_attribute {
            path.insert(0, '@');
        } else if codes == [primitives::XHTML] {
            let name = path.clone();
            path.insert_str(0, "xhtml:");
            row(table, &path).name = name;
        }
        let binding = self.binding(element, (&table.name, &path));
        row(table, &path).card = format!("{}..{}", element.text("min"), element.text("max"));
        if let Some((_, target)) = element.text("contentReference").split_once('#') {
            row(table, &path).type_name = class_name(target);
        } else if codes.is_empty() {
            self.faults.push(self.library.fault(definition, format!("`{full_path}` has no type")));
        }
        for code in codes {
            self.pending.push((code.to_owned(), definition));
            let path = match full_path.rsplit('.').next().and_then(|name| name.strip_suffix("[x]")) {
                Some(choice) => join(&path, &format!("{choice}{}", capitalised(code))),
                None => path.clone(),
            };
            let typed = row(table, &path);
            if typed.card.is_empty() {
                typed.card = "0..1".to_owned();
            }
            if ["code", "Coding", "CodeableConcept"].contains(&code) {
                typed.binding.clone_from(&binding);
            }
            typed.type_name = match code {
                _ if is_attribute => primitives::simple_type(code),
                "BackboneElement" | "Element" => class_name(full_path),
                _ => type_cell(element, code),
            };
            // A profile of a data type, such as SimpleQuantity, is its type and some invariants.
            let profiles =
                element.all("type").filter(|kind| kind.text("code") == code).map(|kind| kind.text("profile"));
            for profile in profiles.filter_map(|url| self.library.find("StructureDefinition", url)) {
                for root in elements(profile).iter().take(1) {
                    self.import_invariants(profile, root, (&table.name, &path));
                }
            }
        }
    }

    fn binding(&mut self, element: &Node, place: (&str, &str)) -> String {
        if element.text("binding.strength") != "required" {
            return String::new();
        }
        let url = terminology::bound_set(element);
        let set = terminology::import(self.library, url, &mut self.out);
        if set.is_none() {
            let reason = format!("the value set {url} is not among the definitions");
            self.out.cover(&format!("{} binding", element.text("path")), place, NOT_CHECKABLE, &reason);
        }
        set.map(|set| format!("required {set}")).unwrap_or_default()
    }

    fn import_invariants(&mut self, definition: &Node, element: &Node, place: (&str, &str)) {
        let siblings = elements(definition);
        let choice = |dotted: &str| {
            let path = format!("{}.{dotted}[x]", element.text("path"));
            let name = dotted.rsplit('.').next().unwrap_or_default();
            let codes =
                siblings.iter().filter(|other| other.text("path") == path).flat_map(|e| type_codes(e));
            codes.map(|code| format!("{name}{}", capitalised(code))).collect()
        };
        let is_resource = definition.text("kind") == "resource";
        let scope =
            Scope { choice: &choice, depth: is_resource.then(|| element.text("path").matches('.').count()) };
        for invariant in element.all("constraint") {
            let key = invariant.text("key");
            if BUILT_IN.contains(&key) {
                self.out.cover(key, place, ENFORCED, "by the runtime");
                continue;
            }
            // Advice on good practice would put a warning on nearly every message.
            let test = match invariant.extension("bestpractice") {
                Some("true") => Err("it is advice on good practice".to_owned()),
                _ => invariants::translate(invariant.text("expression"), &scope),
            };
            match test {
                Ok(test) => {
                    let message = format!("expected that {}", test.words);
                    self.out.rule(key, place, invariant.text("severity"), &test.test, &message);
                    self.out.cover(key, place, ENFORCED, "");
                }
                Err(reason) => self.out.cover(key, place, NOT_CHECKABLE, &reason),
            }
        }
    }

    fn container(&mut self, version: &str) {
        let is_root = |model: &&ModelTable| !model.property("Root").is_empty();
        let resources: Vec<_> = self.out.pack.models.iter().filter(is_root).map(|m| m.name.clone()).collect();
        let properties = [("Wrapper", "yes"), ("Title", "Resource"), ("x-release", release(version))];
        let mut table = model(CONTAINER, &properties);
        row(&mut table, "(resource)").card = "1..1".to_owned();
        for name in resources.iter().map(String::as_str).chain(["*"]) {
            let choice = row(&mut table, &join("(resource)", name));
            choice.card = "0..1".to_owned();
            choice.type_name = name.trim_matches('*').to_owned();
        }
        self.out.pack.models.push(table);

        let Some(all) = self.library.find("CodeSystem", "http://hl7.org/fhir/resource-types") else { return };
        let is_abstract = |name: &str| self.definition(name).is_some_and(|d| d.text("abstract") == "true");
        let names = all.all("concept").map(|concept| concept.text("code")).filter(|name| !is_abstract(name));
        let others = names.filter(|name| !resources.iter().any(|known| known == name));
        let test =
            format!("not(*[not(named({}))])", quoted(resources.iter().map(String::as_str).chain(others)));
        let message = format!("expected a resource of FHIR {}", release(version));
        self.out.rule("resource-type", (CONTAINER, ""), "error", &test, &message);
    }
}
