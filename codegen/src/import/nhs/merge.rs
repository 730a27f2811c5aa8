//! Makes one table of a view and its schema. The schema gives names, order and flavours, and wins where they
//! differ. The view adds what may be null, bindings, and the facts in its prose.

use std::collections::{BTreeMap, BTreeSet};

use super::content_id::CONTENT_ID;
use super::disagreements::disagreements;
use super::dms::{Dms, split_type};
use super::view::{Entry, View};
use crate::fault::{Fault, Faults};
use crate::import::xsd::{Converter, Schema};
use crate::naming;
use crate::spec::{CoverageRow, ModelRow, ModelTable, Pack, RuleRow, is_within, steps};

pub(super) struct Merge<'a> {
    dms: &'a Dms,
    schema: &'a Schema,
    converter: Converter<'a>,
    pub pack: Pack,
    classes: BTreeMap<String, ModelTable>,
    /// The table of each schema type that has its own.
    tables: BTreeMap<String, String>,
    waiting: Vec<String>,
    /// The names of the vocabularies that rows are bound to.
    bound: BTreeSet<String>,
}

/// The table that rows are being added to.
struct Draft<'a> {
    table: ModelTable,
    /// The id of the message or template.
    id: &'a str,
    view: Option<&'a View>,
    /// The types that its schema uses more than once, which therefore get tables of their own.
    shared: BTreeSet<String>,
}

fn local_name(step: &str) -> &str {
    step.rsplit(['@', ':', '}']).next().unwrap_or(step)
}

impl<'a> Merge<'a> {
    pub fn new(dms: &'a Dms, schema: &'a Schema, converter: Converter<'a>) -> Self {
        let (classes, tables) = Default::default();
        Self {
            dms,
            schema,
            converter,
            pack: Pack::default(),
            classes,
            tables,
            waiting: Vec::new(),
            bound: BTreeSet::new(),
        }
    }

    /// Adds the templates that the messages reach.
    pub fn finish(mut self) -> Result<(Pack, Converter<'a>, BTreeSet<String>), Faults> {
        while let Some(type_name) = self.waiting.pop() {
            self.add_table(&type_name, &self.tables[&type_name].clone(), &[])?;
        }
        self.pack.coverage.rows.sort_by(|a, b| a.table.cmp(&b.table));
        self.pack.imported_rules.rows.sort_by(|a, b| a.model.cmp(&b.model));
        Ok((self.pack, self.converter, self.bound))
    }

    fn class(&mut self, type_name: &str) -> Result<ModelTable, Fault> {
        if !self.classes.contains_key(type_name) {
            self.classes.insert(type_name.to_owned(), self.converter.model(type_name)?);
        }
        Ok(self.classes[type_name].clone())
    }

    /// Whether a type is a class of a message or template that has a view.
    fn is_class(&self, type_name: &str) -> bool {
        self.dms.views.contains_key(split_type(type_name).0)
            && !self.schema.is_data_type(type_name)
            && self.schema.type_names().any(|name| name == type_name)
    }

    fn shared_classes(&mut self, root: &str) -> Result<BTreeSet<String>, Fault> {
        let (mut seen, mut shared, mut queue) = (BTreeSet::new(), BTreeSet::new(), vec![root.to_owned()]);
        while let Some(type_name) = queue.pop() {
            if !seen.insert(type_name.clone()) {
                shared.insert(type_name);
                continue;
            }
            let class = self.class(&type_name)?;
            if !class.property("Content").is_empty() {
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
        let view = self.dms.views.get(id);
        self.tables.insert(type_name.to_owned(), name.to_owned());
        let mut draft =
            Draft { table: ModelTable::new(name), id, view, shared: self.shared_classes(type_name)? };
        let content = self.class(type_name)?.property("Content").to_owned();
        let own = [
            ("Title", view.map_or("", |view| &view.title)),
            ("Schema type", type_name),
            ("Content", &content),
        ];
        own.iter().chain(properties).for_each(|(key, value)| draft.table.set_property(key, *value));
        let entries = view.and_then(|view| view.class(class)).map(|class| &class.entries[..]);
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

    /// The name of a type's own table, which is made later if it is new.
    fn table_for(&mut self, type_name: &str, draft: &Draft) -> String {
        if let Some(name) = self.tables.get(type_name) {
            return name.clone();
        }
        let (id, class) = split_type(type_name);
        let name = if id == draft.id {
            format!("{}{}", draft.table.name, naming::type_name(class))
        } else {
            self.dms.template_name(id)
        };
        self.tables.insert(type_name.to_owned(), name.clone());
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

    fn add_class(
        &mut self,
        draft: &mut Draft,
        type_name: &str,
        entries: Option<&[Entry]>,
        parent: &str,
    ) -> Result<(), Faults> {
        let (declared, class) = (self.class(type_name)?.rows, split_type(type_name).1);
        let to_templates = entries.and_then(|entries| {
            entries.iter().find(|entry| draft.view.is_some_and(|view| view.leads_to_templates(entry)))
        });
        let is_member =
            |row: &&ModelRow| steps(&row.path).iter().rev().skip(1).all(|step| step.starts_with('('));
        let mut matched = Vec::new();
        for member in declared.iter().filter(is_member) {
            let step = steps(&member.path).pop().unwrap_or_default();
            let id = split_type(&member.type_name).0;
            let is_template = id != draft.id && (id.contains("_MT") || id.contains("_TP"));
            let stands_for_templates = step.starts_with('(') || (is_template && step == member.path);
            let entry =
                entries.and_then(|entries| entries.iter().find(|entry| entry.name == local_name(step)));
            let entry = entry.or(to_templates.filter(|_| stands_for_templates));
            let placed = |row: &ModelRow| {
                let path = to_templates.map_or(row.path.clone(), |entry| {
                    row.path.replacen("(choice)", &format!("({})", entry.name), 1)
                });
                ModelRow { path: format!("{parent}{path}"), ..row.clone() }
            };
            let mut row = placed(member);
            let is_under = |other: &&ModelRow| {
                !step.starts_with('(') && other.path != member.path && is_within(&other.path, &member.path)
            };
            let mut under: Vec<_> = declared.iter().filter(is_under).map(placed).collect();
            let item = format!("{class}.{}", entry.map_or(local_name(step), |entry| &entry.name));
            if let Some(entry) = entry {
                matched.push(&entry.name);
                self.note(draft, &item, &row.path, "enforced", String::new());
                let (in_prose, differences) = entry.as_in_prose();
                for reason in disagreements(entry, &row, &under).into_iter().chain(differences) {
                    self.note(draft, &item, &row.path, "disagreement", reason);
                }
                self.add_facts(draft, &in_prose, &mut row, &mut under);
            } else if entries.is_some() && !is_template && !matches!(step, "@nullFlavor" | "@updateMode") {
                self.note(
                    draft,
                    &item,
                    &row.path,
                    "disagreement",
                    "the schema has this, but the view does not".to_owned(),
                );
            }
            if step == CONTENT_ID {
                let list = entry.map_or("", |entry| &entry.template_list);
                under.extend(self.content_id_rows(draft, &row, &declared, list)?);
            }
            self.add_member(draft, row, under, entry)?;
        }
        for entry in entries.into_iter().flatten().filter(|entry| !matched.contains(&&entry.name)) {
            let reason = "the view has this, but the schema does not, so no message can".to_owned();
            self.note(draft, &format!("{class}.{}", entry.name), "", "disagreement", reason);
        }
        Ok(())
    }

    fn add_member(
        &mut self,
        draft: &mut Draft,
        mut row: ModelRow,
        under: Vec<ModelRow>,
        entry: Option<&Entry>,
    ) -> Result<(), Faults> {
        let (type_name, path) = (row.type_name.clone(), row.path.clone());
        let (id, class) = split_type(&type_name);
        let is_in_place = self.is_class(&type_name) && id == draft.id && !draft.shared.contains(&type_name);
        if is_in_place {
            row.type_name = format!("class {class}");
        } else if self.is_class(&type_name) {
            row.type_name = self.table_for(&type_name, draft);
            // A template's element is named for its id, which says nothing to a reader.
            if id != draft.id {
                row.name.clone_from(&row.type_name);
            }
        } else if id.contains("_MT") && id != draft.id {
            // A whole document of another schema is checked in full, but is one value in Rust.
            self.converter.include(&type_name, true)?;
        }
        let index = draft.table.rows.len();
        draft.table.rows.push(row);
        draft.table.rows.extend(under);
        if is_in_place {
            let of_class = |name: &str| draft.view?.class(name).map(|class| &class.entries[..]);
            let entries = match entry {
                Some(link) if !link.children.is_empty() => Some(&link.children[..]),
                _ => of_class(class).or_else(|| of_class(&entry?.type_name)),
            };
            self.add_class(draft, &type_name, entries, &format!("{path}/"))?;
            name_link(&mut draft.table.rows[index..]);
        }
        Ok(())
    }

    fn add_facts(&mut self, draft: &Draft, entry: &Entry, row: &mut ModelRow, under: &mut Vec<ModelRow>) {
        let is_attribute = row.path.rsplit('/').next().is_some_and(|step| step.starts_with('@'));
        if !is_attribute && !row.path.ends_with(')') {
            row.conf = format!("{} {}", entry.conf, row.conf.replace('M', "")).trim().to_owned();
        }
        // The schema has a structural attribute's codes, and the DMS has no page for most of them.
        if let Some(set) = entry.value_set().filter(|_| !is_attribute) {
            self.bound.insert(set.to_owned());
            row.binding.clone_from(&entry.binding);
        }
        let mut added = entry.describe(row);
        if row.fixed.is_empty() && row.default.is_empty() && entry.fixed.is_empty() && !is_attribute {
            added.extend(content_rows(entry, row));
        }
        for new in added {
            match under.iter_mut().find(|old| old.path == new.path) {
                Some(old) if old.card == "0..1" && old.fixed.is_empty() && !new.card.is_empty() => {
                    (old.card, old.conf) = (new.card, new.conf)
                }
                Some(old) if old.card != "0..0" && old.binding.is_empty() && old.fixed.is_empty() => {
                    old.binding = new.binding
                }
                Some(_) => {}
                None => under.push(new),
            }
        }
        let times: &[&str] = match &*entry.type_name {
            "TS" if entry.notes.needs_offset => &["@value"],
            "IVL_TS" if entry.notes.needs_offset => &["@value", "low/@value", "high/@value"],
            _ => &[],
        };
        self.pack.imported_rules.rows.extend(times.iter().map(|time| RuleRow {
            id: "time-offset".to_owned(),
            model: draft.table.name.clone(),
            path: format!("{}/{time}", row.path),
            severity: "error".to_owned(),
            test: "check(., time-offset)".to_owned(),
            message: "a time with hours needs an offset, such as +0000".to_owned(),
            ..RuleRow::default()
        }));
    }

    /// A `contentId` repeats the template id of the class that follows it.
    fn content_id_rows(
        &mut self,
        draft: &Draft,
        row: &ModelRow,
        siblings: &[ModelRow],
        list: &str,
    ) -> Result<Vec<ModelRow>, Faults> {
        let mut ids = Vec::new();
        for sibling in siblings.iter().filter(|sibling| self.is_class(&sibling.type_name)).collect::<Vec<_>>()
        {
            ids.extend(
                self.class(&sibling.type_name)?
                    .row("templateId/@extension")
                    .map(|id| id.fixed.clone())
                    .filter(|id| !id.is_empty()),
            );
        }
        if let Some(page) = self.dms.file(&format!("{}.html", list.replace('#', "_"))) {
            let listed: BTreeSet<_> = super::html::read_template_list(page)?.into_iter().collect();
            let in_schema: BTreeSet<_> =
                ids.iter().filter_map(|id| Some(id.split_once('#')?.0.to_owned())).collect();
            for id in listed.symmetric_difference(&in_schema) {
                self.note(
                    draft,
                    list,
                    &row.path,
                    "disagreement",
                    format!("only one of the list {list} and the schema has {id}"),
                );
            }
        }
        let fixed = match &ids[..] {
            [] => String::new(),
            [only] => only.clone(),
            // The filter leaves a template id that is itself wrong to its own finding.
            _ => format!("=*/templateId/@extension[. in ('{}')]", ids.join("', '")),
        };
        let under = |step: &str, fixed| ModelRow {
            path: format!("{}/{step}", row.path),
            fixed,
            ..ModelRow::default()
        };
        Ok(vec![under("@root", String::new()), under("@extension", fixed)])
    }
}

/// A link around one template would take the template's name as its own. Only a numbered link is the better for it.
fn name_link(rows: &mut [ModelRow]) {
    let Some((link, inside)) = rows.split_first_mut() else { return };
    let name = link.path.rsplit('/').next().unwrap_or_default();
    let is_child =
        |row: &&mut ModelRow| steps(&row.path).len() == steps(&link.path).len() + 1 && !row.name.is_empty();
    let says_little = name.ends_with(|c: char| c.is_ascii_digit()) || name == "pertinentInformation";
    for template in inside.iter_mut().filter(is_child).filter(|row| row.type_name == row.name) {
        if !says_little {
            template.name = name.to_owned();
        }
    }
}

/// A schema lets a value be empty without being null. That says nothing, and must not pass for an answer.
fn content_rows(entry: &Entry, row: &ModelRow) -> Vec<ModelRow> {
    let is_required = !row.card.starts_with('0');
    let steps: &[&str] = match &*entry.type_name {
        _ if row.path.ends_with(CONTENT_ID) => &[],
        "BL" | "TS" | "INT" | "TEL" => &["@value"],
        "CV" | "CE" | "CD" => &["@code", "@codeSystem"],
        "CS" => &["@code"],
        "II" => &["@root"],
        "ST" | "PN" | "ON" | "TN" | "EN" | "AD" if is_required => &["text()"],
        _ => &[],
    };
    let conf = if is_required { "" } else { "SHOULD" };
    let under = |step| ModelRow {
        path: format!("{}/{step}", row.path),
        card: "1..1".to_owned(),
        conf: conf.to_owned(),
        ..ModelRow::default()
    };
    steps.iter().map(under).collect()
}
