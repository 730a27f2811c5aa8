//! What a composed narrative calls a CDA template and its parts.

use heck::ToTitleCase;

use super::Builder;
use super::ir::{PackId, Row, Shape, TypeId};
use crate::fault::Fault;
use crate::spec::{Family, NameRow};

/// The children of a statement that a narrative gives on the statement's own line.
const ON_ITS_LINE: [&str; 4] = ["code", "value", "consumable", "product"];

/// The children of a statement that a narrative leaves out.
const LEFT_OUT: [&str; 5] = ["realmCode", "typeId", "templateId", "id", "languageCode"];

impl Builder {
    pub(super) fn add_labels(&mut self) {
        for id in 0..self.model.types.len() {
            if self.has_labels(id) {
                self.model.types[id].labels = self.labels(id);
            }
        }
    }

    fn has_labels(&self, id: TypeId) -> bool {
        let declared = &self.model.types[id];
        declared.is_template && declared.message.is_none() && self.model.family(id) == Family::Cda
    }

    /// Refuses a label that no narrative would show, or could hold.
    pub(super) fn check_label(&self, pack: PackId, given: &NameRow) -> Result<(), Fault> {
        if given.label.is_empty() {
            return Ok(());
        } else if let Some(c) = given.label.chars().find(|c| c.is_control()) {
            // No document with such a narrative could be written.
            let cause = format!("the label has the control character U+{:04X}", u32::from(c));
            return Err(given.place.fault(cause).suggest("remove that character"));
        }
        let table = self.names.types[pack].get(&given.table).copied();
        let unused = |why: String| {
            let fault =
                given.place.fault(format!("no narrative would show the label `{}`: {why}", given.label));
            Err(fault.echo_if(table.is_some_and(|id| self.is_incomplete(id))).suggest("clear `Label`"))
        };
        // In CDA, the clinical statements are the classes that may have a precondition.
        let is_statement = |id: TypeId| {
            self.model.types[self.model.closed(id)].member(Shape::Element, "precondition").is_some()
        };
        let Some(id) = table.filter(|id| self.has_labels(*id) && is_statement(*id)) else {
            return unused(format!("`{}` is no template of a CDA clinical statement", given.table));
        };
        let path = &given.row;
        match self.model.types[id]
            .rows
            .iter()
            .find(|row| row.path == *path)
            .map(|row| (row.shape, &*row.name))
        {
            _ if path.is_empty() => Ok(()),
            Some((Shape::Element, name)) if ON_ITS_LINE.contains(&name) => {
                unused(format!("`{path}` stands under the label of `{}` itself", given.table))
            }
            Some((Shape::Element, name)) if LEFT_OUT.contains(&name) => {
                unused(format!("`{path}` is left out"))
            }
            Some((Shape::Element, _) | (Shape::Attribute, "negationInd")) => Ok(()),
            _ => unused(format!("`{path}` is neither a child of `{}` nor its `@negationInd`", given.table)),
        }
    }

    /// Each is under the slice or else the name of its row. The template's own is under no name.
    fn labels(&self, id: TypeId) -> Vec<(String, String)> {
        let declared = &self.model.types[id];
        let given = |path: &str| {
            let own = self.name_row(declared.pack, &declared.name, path);
            own.map(|own| own.label.clone()).filter(|label| !label.is_empty())
        };
        let title = match self.model.property(id, "Title") {
            "" => declared.name.to_title_case(),
            title => title.to_owned(),
        };
        let title = title.strip_suffix(" Observation").or(title.strip_suffix(" Organizer")).unwrap_or(&title);
        let own = given("").unwrap_or_else(|| sentence(title));
        // A row that holds a template takes that one's label.
        let is_named = |row: &Row| {
            !["", "-"].contains(&&*row.given_name)
                && row.descendants().into_iter().all(|own| own.template.is_none())
        };
        let parts = declared.rows.iter().filter_map(|row| {
            let label = given(&row.path)
                .or_else(|| is_named(row).then(|| sentence(&row.given_name.replace('_', " "))));
            Some((if row.slice.is_empty() { &row.name } else { &row.slice }.clone(), label?))
        });
        [(String::new(), own)].into_iter().chain(parts).collect()
    }
}

/// `EMS Heart Rate` as `EMS heart rate`, and `airway device` as `Airway device`.
fn sentence(title: &str) -> String {
    let is_plain = |word: &str| word.len() > 1 && !word.chars().skip(1).any(char::is_uppercase);
    let words: Vec<_> = title
        .split(' ')
        .map(|word| if is_plain(word) { word.to_lowercase() } else { word.to_owned() })
        .collect();
    let text = words.join(" ");
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
