//! The resources of an example bundle, and how example values refer to them.

use crate::Kind;
use crate::fhir::is_resource_name;
use crate::fhir::placement::resource_of;
use crate::sample::setting::split_position;
use crate::sample::story::{self, Pass};
use crate::sample::values;
use crate::tables::{Model, Row};

pub(super) struct Entry {
    /// The resource's template, or else its type.
    pub table: &'static Model,
    pub id: String,
}

impl Entry {
    pub fn resource(&self) -> &'static str {
        self.table.closed().name
    }

    pub fn url(&self) -> String {
        format!("urn:uuid:{}", self.id)
    }
}

/// Nothing, if the model is no bundle. A table has an instance for each id in its example values, if there is room.
/// Without such rows, its resources have the same ids in every message.
pub(super) fn of(kind: Kind, model: &'static Model) -> Option<Vec<Entry>> {
    let (_, entry) = model.closed().member("entry", 0).filter(|_| model.closed().name == "Bundle")?;
    let container = entry.model()?.member("resource", 0)?.1.model()?;
    let ids = |table| {
        let rows = story::rows(kind, table, Pass::Adding).into_iter();
        rows.filter(|row| row.path == "id").map(|row| row.value).collect::<Vec<_>>()
    };
    let copies = |slice: &'static Row| {
        let table = slice.inner_template().or(container.member(resource_of(slice)?, 0)?.1.model())?;
        Some(vec![table; ids(table).len().min(slice.max as usize).max(slice.min.max(1) as usize)])
    };
    let resources = container.members().iter().flat_map(|choice| choice.rows).filter_map(|row| row.model());
    let tables: Vec<_> = match model.is_template {
        true => model.rows.iter().filter_map(copies).flatten().collect(),
        false => resources.filter(|resource| resource.name != "Bundle").collect(),
    };
    let entry = |(index, table): (usize, &&'static Model)| {
        let turn = tables[..index].iter().filter(|other| std::ptr::eq(**other, *table)).count();
        let given = ids(table).get(turn).map(|id| (*id).to_owned());
        Entry { table, id: given.unwrap_or_else(|| values::uuid(table.name, turn as u32)) }
    };
    Some(tables.iter().enumerate().map(entry).collect())
}

/// The type and the number of the resource that a `reference` such as `Patient` or `Encounter[2]` means.
pub(super) fn target<'v>(element: &str, value: &'v str) -> Option<(&'v str, usize)> {
    let (name, number) = split_position(value);
    let number = number.unwrap_or("1").parse().ok().filter(|number| *number > 0)?;
    (element == "reference" && is_resource_name(name)).then_some((name, number))
}
