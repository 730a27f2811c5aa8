//! Makes one table of a view and its schema. The schema gives names, order and flavours, and wins where they
//! differ. The view adds what may be null, bindings, and the facts in its prose.

use std::collections::{BTreeMap, BTreeSet};

use super::content_id::CONTENT_ID;
use super::disagreements::disagreements;
use super::dms::{Dms, is_wire_form, split_type};
use super::view::{Entry, View};
use crate::fault::{Fault, Faults};
use crate::import::left_out;
use crate::import::taken::Taken;
use crate::import::xsd::{Converter, Schema};
use crate::naming;
use crate::spec::{CoverageRow, ModelRow, ModelTable, Pack, RuleRow, is_within, steps};

/// What every class of a schema has, and no view shows.
const UNSHOWN: [&str; 5] = ["@nullFlavor", "@updateMode", "@type", "@typeID", "@realmCode"];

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

fn local_name(step: &str) -> &str {
    step.rsplit(['@', ':', '}']).next().unwrap_or(step)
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

    fn add_class(
        &mut self,
        draft: &mut Draft<'_, 'a>,
        type_name: &str,
        entries: Option<&'a [Entry]>,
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
            let inherited = draft.view.into_iter().flat_map(|view| view.shared_with(class));
            let mut named =
                entries.into_iter().flatten().chain(inherited).filter(|entry| entry.name == local_name(step));
            let entry = named.clone().find(|entry| !entry.is_shadow()).or(named.next());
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
                self.note(draft, &item, &row.path, "", String::new());
                let (in_prose, differences) = entry.as_in_prose();
                for reason in disagreements(entry, &row, &under).into_iter().chain(differences) {
                    self.note(draft, &item, &row.path, "disagreement", reason);
                }
                self.add_facts(draft, &in_prose, &mut row, &mut under);
            } else if entries.is_some() && !is_template && !UNSHOWN.contains(&step) {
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
            let item = format!("{class}.{}", entry.name);
            // The schema names an element for the class or the common type at its other end.
            let end = entry.alternative().unwrap_or(&entry.type_name);
            let leads_there = |row: &&ModelRow| {
                self.is_class(&row.type_name) && <[&str; 2]>::from(split_type(&row.type_name)).contains(&end)
            };
            match declared.iter().find(leads_there) {
                Some(row) => self.note(draft, &item, &format!("{parent}{}", row.path), "", String::new()),
                None => {
                    let what = entry
                        .alternative()
                        .map_or("this".to_owned(), |class| format!("a choice with {class}"));
                    let reason = format!("the view has {what}, but the schema does not, so no message can");
                    self.note(draft, &item, "", "disagreement", reason);
                }
            }
        }
        Ok(())
    }

    fn add_member(
        &mut self,
        draft: &mut Draft<'_, 'a>,
        mut row: ModelRow,
        under: Vec<ModelRow>,
        entry: Option<&'a Entry>,
    ) -> Result<(), Faults> {
        let (type_name, path) = (row.type_name.clone(), row.path.clone());
        let (id, class) = split_type(&type_name);
        let is_in_place = self.is_class(&type_name) && id == draft.id && !draft.shared.contains(&type_name);
        if is_in_place {
            row.type_name = format!("class {class}");
        } else if self.is_class(&type_name) {
            if let Some(link) = entry.filter(|link| id == draft.id && !link.children.is_empty()) {
                self.links.entry(type_name.clone()).or_insert(&link.children);
            }
            row.type_name = self.table_for(&type_name, Some((draft.id, &draft.table.name)));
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
            // Views spell one vocabulary in several ways.
            let name = if set.chars().all(|c| c.is_alphanumeric() || "._-".contains(c)) {
                set.to_owned()
            } else {
                naming::type_name(set)
            };
            let is_same =
                |known: &&String| naming::item_name(known).eq_ignore_ascii_case(&naming::item_name(&name));
            let name = self.bound.keys().find(is_same).cloned().unwrap_or(name);
            row.binding = entry.binding.replacen(&format!(" {set}"), &format!(" {name}"), 1);
            self.bound.entry(name).or_insert_with(|| set.to_owned());
        }
        let mut added = entry.describe(row);
        if row.fixed.is_empty() && row.default.is_empty() && entry.fixed.is_empty() && !is_attribute {
            // An address whose parts may be codes can do without text.
            let says_all =
                |own: &ModelRow| !own.path.ends_with("text()") || !self.schema.has_coded_part(&row.type_name);
            added.extend(content_rows(entry, row).into_iter().filter(says_all));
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
        let page = self.dms.file(&format!("{}.html", list.replace('#', "_")));
        let listed =
            page.and_then(|page| super::html::read_template_list(page).ok()).filter(|ids| !ids.is_empty());
        if let Some(listed) = listed.map(BTreeSet::from_iter) {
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
