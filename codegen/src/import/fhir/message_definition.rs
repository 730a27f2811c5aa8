//! A MessageDefinition as a template of the bundles whose headers name it.

use heck::ToLowerCamelCase;

use super::library::Node;
use super::output::{ENFORCED, NOT_CHECKABLE, fix, join, model, resource_path, row, rule_path};
use super::profile::{Known, rule_id};
use super::{Outcome, Reading, last_segment, squashed};
use crate::spec::ModelTable;

/// The entries of a message that have one purpose.
#[derive(Default)]
pub(super) struct Slot {
    pub resource: String,
    /// What tells it from others of its type, in words.
    pub purpose: String,
    pub card: String,
    pub template: Option<String>,
    /// The test that tells its resources from the others of their type.
    pub telling: Option<String>,
}

impl Reading<'_> {
    pub(super) fn message_definition(&mut self, definition: &Node) -> Outcome<Known> {
        let url = definition.text("url");
        if self.library.canonical(definition) != url {
            return Err("a message is held to the newest version of its definition".to_owned());
        } else if let Some(known) = self.profiles.get(url) {
            return Ok(known.clone());
        } else if !self.base.is_type("MessageHeader") || url.is_empty() {
            return Err("it needs a URL, and a core pack with MessageHeader".to_owned());
        }
        let known = Known { name: self.name_for(definition, "Bundle"), code: "Bundle".to_owned() };
        self.profiles.insert(url.to_owned(), known.clone());
        let mut table = model(&known.name, &[("Constrains", "Bundle"), ("Profile", url), ("Struct", "no")]);
        let mut slots: Vec<_> =
            definition.all("focus").filter_map(|focus| self.focus(focus, &known.name)).collect();
        if let Some(bundle) =
            slots.iter().position(|slot| slot.resource == "Bundle").map(|index| slots.remove(index))
        {
            table.set_property("Constrains", bundle.template.unwrap_or(bundle.resource));
        }
        // FHIR means the resources that the header's `focus` points to. One that lists the header means the entries.
        let foci = if slots.iter().any(|slot| slot.resource == "MessageHeader") {
            Vec::new()
        } else {
            let header = Slot { resource: "MessageHeader".into(), card: "1..*".into(), ..Slot::default() };
            std::mem::replace(&mut slots, vec![header])
        };
        self.add_slots(&mut table, &slots);
        let header = resource_path("entry#messageHeader", "MessageHeader");
        for Slot { resource, card, template, .. } in foci {
            let own = row(&mut table, &join(&header, &format!("focus#{}", resource.to_lower_camel_case())));
            (own.card, own.select) = (card, format!("resolve()[named('{resource}')]"));
            own.type_name = format!("Reference({})", template.as_ref().unwrap_or(&resource));
        }
        let coding = self
            .base
            .named(&super::base::Member::of_type("MessageHeader"), "event")
            .into_iter()
            .find(|own| own.code() == "Coding");
        let event = definition.at("eventCoding").or(definition.at("event"));
        for (coding, part) in coding.iter().flat_map(|coding| ["system", "code"].map(|part| (coding, part))) {
            if let Some(value) = event.and_then(|event| event.at(part)) {
                let path = join(&coding.steps, part);
                fix(&mut table, &join(&header, &path), &value.value);
                row(&mut table, &format!("{header}/{path}/@value")).rule = rule_id("MessageHeader", &path);
            }
        }
        if let Some(event) = definition.at("eventUri") {
            fix(&mut table, &join(&header, "(event)/eventUri"), &event.value);
            "1..1".clone_into(&mut row(&mut table, &join(&header, "(event)/eventUri")).card);
        }
        self.out.cover(last_segment(url), (&known.name, ""), ENFORCED, "");
        self.out.pack.models.push(table);
        Ok(known)
    }

    fn focus(&mut self, focus: &Node, table: &str) -> Option<Slot> {
        let (resource, url) = (
            focus.text("code"),
            focus.at("profile.reference").or(focus.at("profile")).map_or("", |url| &url.value),
        );
        let known = match url {
            _ if !self.base.is_type(resource) => Err(format!("the core pack has no {resource}")),
            "" => Ok(None),
            _ => self
                .profile(url)
                .map(|known| Some(known).filter(|known| known.is_template() && known.code == resource)),
        };
        let known = known.unwrap_or_else(|reason| {
            self.out.cover(&format!("focus {resource}"), (table, ""), NOT_CHECKABLE, &reason);
            None
        });
        let purpose = last_segment(url).split_once(resource).map_or("", |split| split.1).to_owned();
        let max = Some(focus.text("max")).filter(|max| !max.is_empty()).unwrap_or("*");
        let card = format!("{}..{max}", focus.text("min").parse().unwrap_or(0_u32));
        let template = known.map(|known| known.name);
        let telling = template.as_ref().filter(|_| !purpose.is_empty()).and_then(|name| self.telling(name));
        let slot = Slot { resource: resource.to_owned(), purpose, card, template, telling };
        self.base.is_type(resource).then_some(slot)
    }

    /// The test that a resource has the codes that its template fixes.
    pub(super) fn telling(&self, template: &str) -> Option<String> {
        let table = self.out.pack.model(template)?;
        let codes =
            table.rows.iter().filter(|row| !row.fixed.is_empty() && row.path.ends_with("coding/code/@value"));
        let tests = codes.map(|row| {
            format!("{} = '{}'", rule_path(table, row.path.trim_end_matches("/@value")), row.fixed)
        });
        Some(tests.collect::<Vec<_>>().join(" and ")).filter(|test| !test.is_empty())
    }

    /// Adds a slice of entries for each slot, and gives their paths. Of several with one type, those with a
    /// purpose are told by their codes, and the last takes the rest.
    pub(super) fn add_slots(&mut self, message: &mut ModelTable, slots: &[Slot]) -> Vec<String> {
        let mut paths = Vec::new();
        for slot in slots {
            let Slot { resource, purpose, .. } = slot;
            let alike: Vec<_> = slots.iter().filter(|other| other.resource == *resource).collect();
            let others: Vec<_> = alike.iter().filter_map(|other| other.telling.as_deref()).collect();
            let (name, test) = match slot.telling.as_ref().filter(|_| alike.len() > 1) {
                Some(test) if squashed(purpose).contains(&squashed(resource)) => {
                    (purpose.clone(), format!("[{test}]"))
                }
                Some(test) => (format!("{purpose} {resource}"), format!("[{test}]")),
                None if alike.len() > 1 && !others.is_empty() => {
                    (resource.clone(), format!("[not({})]", others.join(" or ")))
                }
                None => (resource.clone(), String::new()),
            };
            let (path, name) =
                (format!("entry#{}", name.to_lower_camel_case()), crate::naming::type_name(&name));
            if message.row(&path).is_some() {
                let reason =
                    "no code tells it from the other of its type, so their number and profiles are left open";
                self.out.cover(
                    &format!("{resource} {purpose}"),
                    (&message.name, &path),
                    NOT_CHECKABLE,
                    reason,
                );
                message.rows.retain(|own| own.path == path || !crate::spec::is_within(&own.path, &path));
                "0..*".clone_into(&mut row(message, &path).card);
            } else {
                let entry = row(message, &path);
                (entry.card, entry.select) = (slot.card.clone(), format!("resource/{resource}{test}"));
                entry.rule = format!("Bundle.entry:{name}");
                if let Some(template) = &slot.template {
                    row(message, &resource_path(&path, resource)).type_name.clone_from(template);
                }
            }
            paths.push(path);
        }
        paths
    }
}
