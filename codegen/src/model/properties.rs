//! What the properties above a table say.

use super::api::ANY_ROOT;
use super::ir::{PackId, Type, TypeId};
use super::{Builder, cells};
use crate::fault::Fault;
use crate::naming;
use crate::spec::{ModelTable, Property, same_heading};

const PROPERTIES: &[&str] = &[
    "Title",
    "Extends",
    "Restricts",
    "Constrains",
    "Follows",
    "Severity",
    "Data type",
    "Abstract",
    "Wrapper",
    "Schema type",
    "Content",
    "Id",
    "Profile",
    "Struct",
    "Where",
    "Message",
    "Root",
    "Trace",
    "Status",
    "Imported",
    "ITK service",
    "ITK interaction",
    "ITK profile",
    "ITK requires",
];

/// The parts of an envelope that a message may demand of its sender.
const ITK_PARTS: [&str; 2] = ["interaction", "audit identity"];

fn is_advice(table: &ModelTable) -> Result<bool, Fault> {
    match &*table.property("Severity").to_lowercase() {
        "" | "error" => Ok(false),
        "warning" => Ok(true),
        other => Err(table
            .property_place("Severity")
            .fault(format!("unknown severity `{other}`"))
            .suggest("write error or warning")),
    }
}

impl Builder {
    pub(super) fn header(&self, pack: PackId, id: TypeId, table: &ModelTable) -> Type {
        self.check_properties(&table.properties);
        let flag =
            |key| self.keep(cells::yes(table.property(key), table.property_place(key))).unwrap_or(false);
        let or_name = |text: &str| if text.is_empty() { table.name.clone() } else { text.to_owned() };
        let spelling = |id: &str| {
            id.trim()
                .split_once(' ')
                .map_or((id.trim().to_owned(), String::new()), |(a, b)| (a.into(), b.into()))
        };
        let kind = table.property("Message");
        if !kind.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-') {
            let fault =
                table.property_place("Message").fault(format!("`{kind}` cannot name a kind of message"));
            self.report(fault.suggest("use small letters, digits and hyphens"));
        }
        for part in table.property("ITK requires").split(';').map(str::trim) {
            if !part.is_empty() && !ITK_PARTS.contains(&part) {
                let fault =
                    table.property_place("ITK requires").fault(format!("`{part}` cannot be required"));
                self.report(fault.suggest("write `interaction`, `audit identity`, or both with `;` between"));
            }
        }
        let is_profile = !table.property("Profile").is_empty();
        Type {
            pack,
            table: id,
            name: table.name.clone(),
            title: table.property("Title").to_owned(),
            schema_name: or_name(table.property("Schema type")),
            rust_name: naming::item_name(self.given_name(pack, &table.name, "").unwrap_or(&table.name)),
            is_template: !table.property("Constrains").is_empty(),
            is_abstract: flag("Abstract"),
            is_data_type: flag("Data type"),
            is_wrapper: flag("Wrapper"),
            is_provisional: table.property("Status").contains("provisional"),
            is_profile,
            is_advice: self.keep(is_advice(table)).unwrap_or(false),
            needs_no_struct: table.property("Root") == ANY_ROOT
                || !(table.property("Struct").is_empty() || flag("Struct")),
            ids: table
                .property(if is_profile { "Profile" } else { "Id" })
                .split(';')
                .filter(|id| !id.trim().is_empty())
                .map(spelling)
                .collect(),
            message: (!kind.is_empty()).then(|| (kind.to_owned(), or_name(table.property("Root")))),
            trace: table.property("Trace").to_owned(),
            properties: table.properties.clone(),
            place: table.place.clone(),
            ..Type::default()
        }
    }

    fn check_properties(&self, properties: &[Property]) {
        for (index, Property { key, place, .. }) in
            properties.iter().enumerate().filter(|(_, property)| !property.key.starts_with("x-"))
        {
            if !PROPERTIES.iter().any(|known| same_heading(known, key)) {
                let fault = place.fault(format!("unknown property `{key}`"));
                self.report(fault.suggest_closest(
                    key,
                    PROPERTIES.iter().copied(),
                    "see Models in the table format",
                ));
            } else if let Some(earlier) =
                properties[..index].iter().find(|earlier| same_heading(&earlier.key, key))
            {
                self.report(
                    place
                        .fault(format!("the property `{key}` is also on line {}", earlier.place.line))
                        .suggest("remove one"),
                );
            }
        }
    }
}
