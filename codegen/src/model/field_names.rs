//! Gives each row the name of the Rust field that holds it, so that the runtime can tell what is read, and a
//! finding can name a field.

use std::collections::BTreeMap;

use bluelight_runtime::tables::{LIST_ITEM, plain_field_name};

use super::Builder;
use super::api::{Count, Field};
use super::ir::{Model, Row, Shape, TypeId};

impl Builder {
    pub(super) fn name_fields(&mut self) {
        for id in 0..self.model.types.len() {
            if self.model.types[id].has_struct() {
                let names = self.model.field_names(id);
                // The rows under a class's field are another struct's.
                let is_deep = self.model.is_profile(id);
                name(&mut self.model.types[id].rows, &names, is_deep);
            }
        }
    }
}

fn name(rows: &mut [Row], names: &BTreeMap<String, String>, is_deep: bool) {
    for row in rows {
        row.field_name = names.get(&row.path).cloned().unwrap_or_default();
        if is_deep {
            name(&mut row.rows, names, is_deep);
        }
    }
}

impl Model {
    /// By the paths of their rows.
    fn field_names(&self, id: TypeId) -> BTreeMap<String, String> {
        let in_findings = |field: &Field| match field.count {
            Count::List | Count::NonEmpty => format!("{}{LIST_ITEM}", field.name),
            Count::Required | Count::Optional => field.name.clone(),
        };
        let fields = self.fields(id);
        if self.is_profile(id) {
            let rows = self.rows_of_fields(id, &fields).into_iter();
            return rows.map(|(row, field)| (row.path.clone(), in_findings(field))).collect();
        }
        let is_plain = |field: &Field| {
            in_findings(field) == plain_field_name(&field.row.name, field.row.checked.max > 1)
        };
        let own = fields.iter().filter(|field| field.row.shape != Shape::Attribute && !is_plain(field));
        own.map(|field| (field.row.path.clone(), in_findings(field))).collect()
    }
}
