//! The entries of an example bundle, and how example values refer to them.

use bluelight_runtime::tables::{Model, Row, Step, Test};

use crate::example::example_values::Pass;
use crate::example::{Builder, placeholders};
use crate::spec;

pub(super) struct Entry {
    /// The resource's template, or else its type.
    pub table: &'static Model,
    pub id: String,
}

impl Entry {
    pub fn resource_type(&self) -> &'static str {
        self.table.closed().name
    }

    pub fn url(&self) -> String {
        format!("urn:uuid:{}", self.id)
    }
}

/// The entries of a bundle, or `None` for any other model.
///
/// A table has a resource for each `id` among its example values, if its slice has room. Without such rows, its
/// resources have the same ids in every message.
pub(super) fn of(builder: Builder, model: &'static Model) -> Option<Vec<Entry>> {
    let (_, entry) = model.closed().member("entry", 0).filter(|_| model.closed().name == "Bundle")?;
    let container = entry.model()?.member("resource", 0)?.1.model()?;
    let ids = |table| {
        let rows = builder.example_values(table, Pass::Add).into_iter();
        rows.filter(|row| row.path == "id").map(|row| &row.value).collect::<Vec<_>>()
    };
    let copies = |slice: &'static Row| {
        let Some(Test::Exists([_, Step::Child(resource), ..])) = slice.select else { return None };
        let table = slice.inner_template().or(container.member(resource, 0)?.1.model())?;
        Some(vec![table; ids(table).len().min(slice.max as usize).max(slice.min.max(1) as usize)])
    };
    let resources = container.members().iter().flat_map(|choice| choice.rows).filter_map(|row| row.model());
    let tables: Vec<_> = match model.is_template {
        true => model.rows.iter().filter_map(copies).flatten().collect(),
        false => resources.filter(|resource| resource.name != "Bundle").collect(),
    };
    let entry = |(index, table): (usize, &&'static Model)| {
        let copy = tables[..index].iter().filter(|other| other.key() == table.key()).count();
        let given = ids(table).get(copy).map(|id| (*id).clone());
        Entry { table, id: given.unwrap_or_else(|| placeholders::uuid(table.name, copy as u32)) }
    };
    Some(tables.iter().enumerate().map(entry).collect())
}

/// The type and the number of the resource that an example value such as `Patient` or `Encounter[2]` refers to.
pub(super) fn target<'v>(element: &str, value: &'v str) -> Option<(&'v str, usize)> {
    let (name, number) = spec::split_position(value);
    let number = number.unwrap_or("1").parse().ok().filter(|number| *number > 0)?;
    let is_type = name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_ascii_alphanumeric());
    (element == "reference" && is_type).then_some((name, number))
}

/// The URL of the entry that an example value refers to.
pub(super) fn url_of_target(entries: &[Entry], element: &str, value: &str) -> Option<String> {
    let (target, number) = target(element, value)?;
    entries.iter().filter(|entry| entry.resource_type() == target).nth(number - 1).map(Entry::url)
}
