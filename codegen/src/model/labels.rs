//! What a composed narrative calls a CDA template and its parts.

use heck::ToTitleCase;

use super::Builder;
use super::ir::{Row, TypeId};
use crate::spec::Family;

impl Builder {
    pub(super) fn add_labels(&mut self) {
        for id in 0..self.model.types.len() {
            let declared = &self.model.types[id];
            if declared.is_template && declared.message.is_none() && self.model.family(id) == Family::Cda {
                self.model.types[id].labels = self.labels(id);
            }
        }
    }

    /// Each is under the slice or else the name of its row. The template's own is under no name.
    fn labels(&self, id: TypeId) -> Vec<(String, String)> {
        let declared = &self.model.types[id];
        let names = &self.model.packs[declared.pack].names.rows;
        let given = |path: &str| {
            let mut own = names.iter().filter(|own| own.table == declared.name && own.row == path);
            own.find(|own| !own.label.is_empty()).map(|own| own.label.clone())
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
