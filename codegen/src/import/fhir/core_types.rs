//! The resources and data types of a release, as closed types.

use std::collections::BTreeSet;

use super::base::{Base, Member};
use super::invariant::{Translator, built_in};
use super::library::Node;
use super::output::{ENFORCED, NOT_CHECKABLE, join, model, row};
use super::types::{CONTAINER, CORE, type_cell, type_codes};
use super::{Reading, capitalised, last_segment, modifiers, primitives, quoted, terminology};
use crate::fault::Faults;
use crate::spec::{ModelTable, Pack};

/// Imports these definitions and the types that they use.
pub(super) fn import<'a>(from: Reading<'a>, wanted: &[&'a Node], release: &str) -> Result<Pack, Faults> {
    let pending = wanted.iter().map(|definition| (definition.text("id").to_owned(), *definition)).collect();
    let kind = format!("fhir-{}", release.to_lowercase());
    let mut importer = Importer { from, kind, pending, invariants: Vec::new(), faults: Faults::default() };
    importer.import_types();
    importer.container(release);
    // Only from R4 on may a contained resource refer to its container.
    if release == "STU3" && importer.from.out.pack.model("Reference").is_some() {
        let message = "no contained resource has this id";
        importer.from.out.rule("ref-1", ("Reference", "reference/@value"), "error", ". != '#'", message);
    }
    let Importer { from, invariants, faults, .. } = importer;
    // An invariant may speak of any type.
    let base = Base::of(from.out.pack.clone());
    let mut from = Reading { base: &base, ..from };
    for Invariant { definition, element, place } in invariants {
        let (table, path) = (&*place.0, &*place.1);
        let resource = Some(definition.text("id")).filter(|_| definition.text("kind") == "resource");
        let members = base.members(&Member::of_type(table));
        let is_here = |member: &Member| member.steps == path || member.steps.starts_with(&format!("{path}/"));
        let places = match path {
            "" => vec![(String::new(), Member::of_type(table))],
            _ => members.into_iter().filter(is_here).map(|member| (member.steps.clone(), member)).collect(),
        };
        for (path, member) in places {
            let mut translator = Translator { from: &mut from, context: &[member], resource, is_core: true };
            for invariant in element.all("constraint") {
                match invariant.text("key") {
                    key if built_in::expressions(key).is_some() => {
                        translator.from.out.cover(key, (table, &path), ENFORCED, "by the runtime");
                    }
                    _ => translator.import(invariant, (table, &path)),
                }
            }
        }
    }
    faults.or(from.out.pack)
}

struct Importer<'a> {
    from: Reading<'a>,
    kind: String,
    /// Types that are used, each with a definition that uses it.
    pending: Vec<(String, &'a Node)>,
    invariants: Vec<Invariant<'a>>,
    faults: Faults,
}

/// An element's definition, with the table and the row that its invariants are on.
struct Invariant<'a> {
    definition: &'a Node,
    element: &'a Node,
    place: (String, String),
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
    fn import_types(&mut self) {
        let mut done = BTreeSet::new();
        while let Some((name, user)) = self.pending.pop() {
            if !done.insert(name.clone()) {
                continue;
            }
            match self.definition(&name) {
                Some(definition) if definition.text("kind") == "primitive-type" => {
                    primitives::import(definition, &mut self.from.out);
                }
                Some(definition) => self.import_type(definition),
                None => {
                    let cause = format!("`{}` uses the type `{name}`, which is not defined", user.text("id"));
                    self.faults.push(
                        self.from.library.fault(user, cause).suggest("name its definition with `--with`"),
                    );
                }
            }
        }
    }

    fn definition(&self, name: &str) -> Option<&'a Node> {
        let by_id =
            || self.from.library.all("StructureDefinition").find(|definition| definition.text("id") == name);
        self.from.library.find("StructureDefinition", &format!("{CORE}{name}")).or_else(by_id)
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
            self.faults.push(self.from.library.fault(definition, format!("`{name}` has no differential")));
        }
        let mut tables = vec![table];
        for element in &elements {
            let (path, (mut owner, mut row)) = (element.text("path"), place_of(element.text("path")));
            match tables.iter_mut().find(|table| table.name == owner) {
                _ if row.is_empty() => name.clone_into(&mut owner),
                Some(table) => self.import_element(definition, element, table),
                None => {
                    self.faults.push(self.from.library.fault(definition, format!("`{path}` has no parent")))
                }
            }
            if is_backbone(element) {
                (owner, row) = (class_name(path), String::new());
                tables.push(model(&owner, &[("Title", path), ("Extends", type_codes(element)[0])]));
            } else if type_codes(element) == [primitives::XHTML] {
                row.insert_str(0, "xhtml:");
            }
            self.invariants.push(Invariant { definition, element, place: (owner, row) });
        }
        self.from.out.pack.models.extend(tables);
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
            self.faults.push(self.from.library.fault(definition, format!("`{full_path}` has no type")));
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
            let set = self.from.out.pack.value_set(binding.trim_start_matches("required "));
            let codes: Vec<_> = set
                .iter()
                .flat_map(|set| &set.rows)
                .filter(|row| !row.is_excluded())
                .map(|member| &*member.code)
                .collect();
            typed.modifier = modifiers::cell(element, code, &codes);
            typed.type_name = match code {
                _ if is_attribute => primitives::simple_type(code),
                "BackboneElement" | "Element" => class_name(full_path),
                _ => type_cell(element, code),
            };
            // A profile of a data type, such as SimpleQuantity, is its type and some invariants.
            let profiles =
                element.all("type").filter(|kind| kind.text("code") == code).map(|kind| kind.text("profile"));
            for profile in profiles.filter_map(|url| self.from.library.find("StructureDefinition", url)) {
                let place = (table.name.clone(), path.clone());
                self.invariants.extend(elements(profile).first().map(|element| Invariant {
                    definition,
                    element,
                    place,
                }));
            }
        }
    }

    fn binding(&mut self, element: &Node, place: (&str, &str)) -> String {
        if let Some(set) = terminology::maximum_set(element) {
            let reason = format!("profiles replace this binding, so its maximum {set} is left to them");
            self.from.out.cover(&format!("{} maximum", element.text("path")), place, NOT_CHECKABLE, &reason);
        }
        if element.text("binding.strength") == "extensible" {
            let reason = "the extensible bindings of the core are not imported";
            self.from.out.cover(&format!("{} binding", element.text("path")), place, NOT_CHECKABLE, reason);
        }
        if element.text("binding.strength") != "required" {
            return String::new();
        }
        match self.from.value_set(terminology::bound_set(element)) {
            Ok(set) => format!("required {set}"),
            Err(reason) => {
                self.from.out.cover(
                    &format!("{} binding", element.text("path")),
                    place,
                    NOT_CHECKABLE,
                    &reason,
                );
                String::new()
            }
        }
    }

    fn container(&mut self, release: &str) {
        let is_root = |model: &&ModelTable| !model.property("Root").is_empty();
        let resources: BTreeSet<_> =
            self.from.out.pack.models.iter().filter(is_root).map(|m| m.name.clone()).collect();
        let properties = [("Wrapper", "yes"), ("Title", "Resource"), ("x-release", release)];
        let mut table = model(CONTAINER, &properties);
        row(&mut table, "(resource)").card = "1..1".to_owned();
        for name in resources.iter().map(String::as_str).chain(["*"]) {
            let choice = row(&mut table, &join("(resource)", name));
            choice.card = "0..1".to_owned();
            choice.type_name = name.trim_matches('*').to_owned();
        }
        self.from.out.pack.models.push(table);

        let Some(all) = self.from.library.find("CodeSystem", "http://hl7.org/fhir/resource-types") else {
            return;
        };
        let is_abstract = |name: &str| self.definition(name).is_some_and(|d| d.text("abstract") == "true");
        let names = all.all("concept").map(|concept| concept.text("code")).filter(|name| !is_abstract(name));
        let others = names.filter(|name| !resources.iter().any(|known| known == name));
        let test =
            format!("not(*[not(named({}))])", quoted(resources.iter().map(String::as_str).chain(others)));
        let message = format!("expected a resource of FHIR {}", release);
        self.from.out.rule("resource-type", (CONTAINER, ""), "error", &test, &message);
    }
}
