//! The extensions that stand for the elements of another release, made from that release's own definitions.

use serde_json::{Value, json};

use super::base::{Base, Member};
use super::library::{Library, Node};
use super::output::NOT_CHECKABLE;
use super::types::{CORE, code_of, is_type, type_codes};
use super::{Reading, terminology};

/// One type's elements, and the core that may lack some.
struct Elements<'e> {
    all: Vec<&'e Node>,
    base: &'e Base,
}

/// Adds an extension to another release's library for each element that the core cannot hold, and gives their URLs.
pub(super) fn define(other: &mut Library, base: &Base) -> Vec<String> {
    let mut made = Vec::new();
    for definition in
        other.all("StructureDefinition").filter(|own| is_type(own) && base.is_type(own.text("id")))
    {
        let release = definition.text("fhirVersion").split('.').take(2).collect::<Vec<_>>().join(".");
        let all = definition.at("differential").into_iter().flat_map(|list| list.all("element")).collect();
        let elements = Elements { all, base };
        let lacked = elements
            .all
            .iter()
            .filter(|own| definition.text("kind") != "primitive-type" && elements.is_lacked(own));
        made.extend(lacked.map(|element| elements.extension(element, &release)));
    }
    let urls = made.iter().filter_map(|own| Some(own["url"].as_str()?.to_owned())).collect();
    other.extend(made);
    urls
}

impl Elements<'_> {
    /// Whether the core has an element's parent, and no room there for all that the element may hold.
    fn is_lacked(&self, element: &Node) -> bool {
        let Some((owner, name)) = element.text("path").rsplit_once('.') else { return false };
        let mut steps = owner.split('.');
        let root = steps.next().map(Member::of_type);
        let Some(parent) =
            root.and_then(|root| steps.try_fold(root, |own, step| self.base.named(&own, step).pop()))
        else {
            return false;
        };
        let members = self.base.named(&parent, name);
        let has = |code: &&str| {
            ["BackboneElement", "Element", "Resource"].contains(code)
                || members.iter().any(|own| own.code() == *code)
        };
        members.first().is_none_or(|own| own.max() == "1" && element.text("max") != "1")
            || !type_codes(element).iter().all(has)
    }

    fn extension(&self, element: &Node, release: &str) -> Value {
        let path = element.text("path").trim_end_matches("[x]");
        let mut list =
            vec![json!({ "id": "Extension", "path": "Extension", "isModifier": element.text("isModifier") })];
        self.content(element, "Extension", &mut list);
        json!({
            "resourceType": "StructureDefinition",
            "url": format!("http://hl7.org/fhir/{release}/StructureDefinition/extension-{path}"),
            "name": format!("{path} of {release}"),
            "type": "Extension",
            "derivation": "constraint",
            "baseDefinition": format!("{CORE}Extension"),
            "context": [{ "type": "element", "expression": path.rsplit_once('.').map(|split| split.0) }],
            "differential": { "element": list },
        })
    }

    /// An element's children are the extension's parts. One of a type that the core lacks may hold anything.
    fn content(&self, element: &Node, id: &str, list: &mut Vec<Value>) {
        let add = |list: &mut Vec<Value>, id: &str, mut said: Value| {
            let steps: Vec<_> = id.split('.').filter_map(|step| step.split(':').next()).collect();
            (said["id"], said["path"]) = (json!(id), json!(steps.join(".")));
            list.push(said);
        };
        let (value, before) = (format!("{id}.value[x]"), list.len());
        for child in &self.all {
            if let Some((_, name)) =
                child.text("path").rsplit_once('.').filter(|split| split.0 == element.text("path"))
            {
                let slice = format!("{id}.extension:{}", name.trim_end_matches("[x]"));
                add(list, &slice, json!({ "min": child.text("min"), "max": child.text("max") }));
                self.content(child, &slice, list);
            }
        }
        let values = self.base.named(&Member::of_type("Extension"), "value");
        let codes = type_codes(element);
        if list.len() > before {
            add(list, &value, json!({ "max": "0" }));
        } else if !codes.is_empty() && codes.iter().all(|code| values.iter().any(|own| own.code() == *code)) {
            let types: Vec<_> = element.all("type").map(|kind| json!({ "code": code_of(kind) })).collect();
            let mut said = json!({ "min": 1, "type": types });
            if element.text("binding.strength") == "required" {
                said["binding"] =
                    json!({ "strength": "required", "valueSet": terminology::bound_set(element) });
            }
            add(list, &value, said);
        }
    }
}

impl Reading<'_> {
    /// Imports those of the extensions that the source does not define itself.
    pub(super) fn import_other_release(&mut self, library: &Library, urls: &[String]) {
        let mut other = Reading { is_other_release: true, ..Reading::new(library, self.base, "") };
        std::mem::swap(&mut self.out, &mut other.out);
        std::mem::swap(&mut self.profiles, &mut other.profiles);
        for url in urls.iter().filter(|url| self.library.find("StructureDefinition", url).is_none()) {
            if let Err(reason) = other.profile(url) {
                other.out.cover(url, ("", ""), NOT_CHECKABLE, &reason);
            }
        }
        (self.out, self.profiles) = (other.out, other.profiles);
    }
}
