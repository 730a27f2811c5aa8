//! Makes one table of a view and its schema. The schema gives names, order and flavours, and wins where they
//! differ. The view adds what may be null, bindings, and the facts in its prose.

mod facts;
mod rows;

use std::collections::{BTreeMap, BTreeSet};

use super::dms::{Dms, is_wire_form, split_type};
use super::view::{Entry, View};
use crate::fault::{Fault, Faults};
use crate::import::left_out;
use crate::import::taken::Taken;
use crate::import::xsd::{Converter, Schema};
use crate::naming;
use crate::spec::{CoverageRow, ModelTable, Pack};

pub(super) struct Merge<'a> {
    dms: &'a Dms,
    schema: &'a Schema,
    converter: Converter<'a>,
    pub pack: Pack,
    classes: BTreeMap<String, ModelTable>,
    /// The table of each schema type that has its own.
    tables: BTreeMap<String, String>,
    waiting: Vec<String>,
    /// The rows of the links that have tables of their own. A view shows those in place.
    links: BTreeMap<String, &'a [Entry]>,
    taken: Taken,
    /// The value sets that rows are bound to, each with the name of its page.
    bound: BTreeMap<String, String>,
    /// The ids of the views whose faults have been noted.
    noted: BTreeSet<String>,
}

/// The table that rows are being added to.
struct Draft<'i, 'a> {
    table: ModelTable,
    /// The id of the message or template.
    id: &'i str,
    view: Option<&'a View>,
    /// The types that its schema uses more than once, which therefore get tables of their own.
    shared: BTreeSet<String>,
}

impl<'a> Merge<'a> {
    pub fn new(dms: &'a Dms, schema: &'a Schema, converter: Converter<'a>) -> Self {
        let (pack, classes, tables, waiting, links, bound, noted) = Default::default();
        let mut taken = Taken::default();
        schema
            .type_names()
            .filter(|name| !name.contains('.'))
            .for_each(|name| drop(taken.claim(name, [name.to_owned()])));
        Self { dms, schema, converter, pack, classes, tables, waiting, links, taken, bound, noted }
    }

    /// Gives a type's table the first of some names that is free.
    pub fn claim(&mut self, type_name: &str, names: impl IntoIterator<Item = String>) -> String {
        let name = self.taken.claim(type_name, names);
        self.waiting.retain(|waiting| waiting != type_name);
        self.tables.entry(type_name.to_owned()).or_insert(name).clone()
    }

    /// The types by which a common type is entered: those of the group with its id, or else of its view's first class.
    pub fn entry_classes(&self, id: &str) -> Vec<String> {
        let mut classes = self.schema.types_in_group(id);
        if let Some(Ok(View { classes: shown, .. })) = self.dms.view(id).filter(|_| classes.is_empty()) {
            let alternatives = shown[0].entries.iter().filter_map(Entry::alternative);
            classes.extend(
                [&*shown[0].name].into_iter().chain(alternatives).map(|class| format!("{id}.{class}")),
            );
        }
        classes.retain(|class| self.is_class(class));
        if classes.is_empty() {
            classes.extend(
                self.schema
                    .type_names()
                    .filter(|name| split_type(name).0 == id && self.is_class(name))
                    .map(str::to_owned),
            );
        }
        classes
    }

    /// A view, if it can be read. What cannot is noted once.
    fn view(&mut self, id: &str) -> Option<&'a View> {
        let view = self.dms.view(id)?;
        let faults = view.map_or_else(std::slice::from_ref, |view| &view.faults);
        if self.noted.insert(id.to_owned()) {
            self.pack.coverage.rows.extend(faults.iter().map(|fault| left_out(id, fault)));
        }
        view.ok()
    }

    /// Adds the templates that the messages reach.
    pub fn finish(mut self) -> Result<(Pack, Converter<'a>, BTreeMap<String, String>), Faults> {
        while let Some(type_name) = self.waiting.pop() {
            self.add_table(&type_name, &self.tables[&type_name].clone(), &[])?;
        }
        self.pack.coverage.rows.sort_by(|a, b| a.table.cmp(&b.table));
        self.pack.imported_rules.rows.sort_by(|a, b| a.model.cmp(&b.model));
        Ok((self.pack, self.converter, self.bound))
    }

    fn class(&mut self, type_name: &str) -> Result<ModelTable, Fault> {
        if !self.classes.contains_key(type_name) {
            self.classes.insert(type_name.to_owned(), self.converter.whole_model(type_name)?);
        }
        Ok(self.classes[type_name].clone())
    }

    /// Whether a type is a class of a message or a template. Those of the CDA that is sent are not.
    fn is_class(&self, type_name: &str) -> bool {
        let id = split_type(type_name).0;
        let is_described =
            !self.dms.title(id).is_empty() || ["_MT", "_TP", "_IN"].iter().any(|form| id.contains(form));
        is_described
            && !is_wire_form(id)
            && self.schema.has_type(type_name)
            && !self.schema.is_data_type(type_name)
    }

    fn shared_classes(&mut self, root: &str, table: &str) -> Result<BTreeSet<String>, Fault> {
        let (mut seen, mut shared, mut queue) = (BTreeSet::new(), BTreeSet::new(), vec![root.to_owned()]);
        while let Some(type_name) = queue.pop() {
            if !seen.insert(type_name.clone()) {
                shared.insert(type_name);
                continue;
            }
            let class = self.class(&type_name)?;
            let is_namesake =
                type_name != root && naming::item_name(split_type(&type_name).1) == naming::item_name(table);
            if is_namesake || !class.property("Content").is_empty() {
                shared.insert(type_name);
            }
            let is_own = |name: &String| split_type(name).0 == split_type(root).0 && self.is_class(name);
            queue.extend(class.rows.into_iter().map(|row| row.type_name).filter(is_own));
        }
        Ok(shared)
    }

    pub fn add_table(
        &mut self,
        type_name: &str,
        name: &str,
        properties: &[(&str, &str)],
    ) -> Result<(), Faults> {
        let (id, class) = split_type(type_name);
        let view = self.view(id);
        let mut draft =
            Draft { table: ModelTable::new(name), id, view, shared: self.shared_classes(type_name, name)? };
        let content = self.class(type_name)?.property("Content").to_owned();
        let own = [
            ("Title", view.map_or("", |view| &view.title)),
            ("Schema type", type_name),
            ("Content", &content),
        ];
        own.iter().chain(properties).for_each(|(key, value)| draft.table.set_property(key, *value));
        let entries = view
            .and_then(|view| view.class(class))
            .map(|class| &class.entries[..])
            .or(self.links.get(type_name).copied());
        if entries.is_none() {
            self.note(
                &draft,
                type_name,
                "",
                "disagreement",
                "the schema has this class, but no view does".to_owned(),
            );
        }
        self.add_class(&mut draft, type_name, entries, "")?;
        self.pack.models.push(draft.table);
        Ok(())
    }

    /// The name of a type's own table, which is made later if it is new. `owner` is the id and the table that need it.
    pub fn table_for(&mut self, type_name: &str, owner: Option<(&str, &str)>) -> String {
        if let Some(name) = self.tables.get(type_name) {
            return name.clone();
        }
        let (id, class) = split_type(type_name);
        let (whole, class) = (self.dms.template_name(id), naming::type_name(class));
        let first = match owner.filter(|owner| owner.0 == id) {
            Some((_, table)) => format!("{table}{class}"),
            None if id.contains("_MT") && self.entry_classes(id) != [type_name] => format!("{whole}{class}"),
            None => whole.clone(),
        };
        let name = self.claim(type_name, [first, format!("{whole}{class}")]);
        self.waiting.push(type_name.to_owned());
        name
    }

    fn note(&mut self, draft: &Draft, item: &str, row: &str, status: &str, reason: String) {
        let source = draft
            .view
            .and_then(|view| view.place.file.file_name())
            .map_or(format!("{}.xsd", draft.id), |name| name.to_string_lossy().into());
        let (item, table, row, status) =
            (item.to_owned(), draft.table.name.clone(), row.to_owned(), status.to_owned());
        self.pack.coverage.rows.push(CoverageRow {
            source,
            item,
            table,
            row,
            status,
            reason,
            ..CoverageRow::default()
        });
    }
}
