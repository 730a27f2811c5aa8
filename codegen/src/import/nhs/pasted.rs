//! A tabular view as text pasted from a browser. It holds the message's own classes and nothing else.

use super::view::{self, Entry, Line, Notes, View};
use super::{names, wire};
use crate::fault::{Faults, Place};
use crate::import::Import;
use crate::spec::{CoverageRow, Family, ModelRow, ModelTable, Pack};
use crate::text::plain;
use crate::{input, naming};

/// What v3 writes as attributes. A view does not say, and there is no schema to ask.
const ATTRIBUTES: &[(&str, &str)] = &[
    ("classCode", "cs"),
    ("moodCode", "cs"),
    ("typeCode", "cs"),
    ("determinerCode", "cs"),
    ("contextControlCode", "cs"),
    ("contextConductionInd", "bl"),
    ("inversionInd", "bl"),
    ("negationInd", "bl"),
];

pub(in crate::import) fn import(import: &Import) -> Result<Pack, Faults> {
    let view = read(&input::read(&import.source)?, &import.source)?;
    let root = &view.classes[0];
    let name = if root.name == wire::ROOT && !view.title.is_empty() {
        naming::type_name(&view.title)
    } else {
        root.name.clone()
    };
    let kind = names::kind(&name);
    let mut table = ModelTable::new(&name);
    for (key, value) in
        [("Title", &*view.title), ("Message", &kind), ("Root", &root.name), ("Status", "partial")]
    {
        table.set_property(key, value);
    }
    let mut pack = Pack { title: view.title.clone(), ..Pack::default() };
    let mut walk =
        Walk { view: &view, table, coverage: Vec::new(), open: vec![&root.name], reached: Vec::new() };
    walk.add(&root.entries, "");
    for class in view.classes[1..].iter().filter(|class| !walk.reached.contains(&&*class.name)) {
        let reason = "no row leads to this class".to_owned();
        walk.coverage.push(CoverageRow {
            item: class.name.clone(),
            status: "disagreement".into(),
            reason,
            ..CoverageRow::default()
        });
    }
    let source = import.source.file_name().unwrap_or_default().to_string_lossy();
    pack.coverage.rows = walk
        .coverage
        .into_iter()
        .map(|row| CoverageRow { source: source.to_string(), table: name.clone(), ..row })
        .collect();
    pack.models.push(walk.table);
    // The data types and vocabularies that the view names come from a DMS.
    let has_data_types = |other: &Pack| other.family == Family::V3 && other.model("ANY").is_some();
    pack.uses.extend(import.neighbours().into_iter().find(has_data_types).map(|other| other.name));
    Ok(pack)
}

fn read(text: &str, file: &std::path::Path) -> Result<View, Faults> {
    // Cells end at a bar or a tab, as browsers differ.
    let first_cell =
        |line: &str| plain(line.split(['|', '\t']).find(|cell| !cell.trim().is_empty()).unwrap_or_default());
    let cells: Vec<_> = text.lines().map(first_cell).collect();
    let mut lines: Vec<(Line, Place)> = Vec::new();
    // A class is a lone name, and only its prose stands between that and its "Used by".
    let mut lone_name = None;
    for (index, (cell, whole)) in cells.iter().zip(text.lines()).enumerate() {
        let place = Place::new(file, index + 1);
        let is_name = cell.starts_with(char::is_uppercase)
            && !cell.ends_with('.')
            && cell.chars().all(|c| c.is_alphanumeric() || "._".contains(c));
        if view::is_row(cell) {
            lone_name = None;
            lines.push((Line::Row(cell.clone(), Notes::default()), place));
        } else if cell.starts_with("Used by") {
            lines.extend(lone_name.take());
        } else if is_name {
            lone_name = Some((Line::Class(cell.clone()), place));
        }
        if let Some((Line::Row(_, notes), _)) = lines.last_mut() {
            notes.read_prose(whole);
        }
    }
    let title = cells.iter().find(|cell| cell.ends_with("Tabular View"));
    let view = View::new(view::title(title.map_or("", String::as_str)), lines, Place::new(file, 0))?;
    // No schema stands in for a row that is lost here.
    let mut faults = Faults::default();
    view.faults.iter().for_each(|fault| faults.push(fault.clone()));
    faults.or(view)
}

struct Walk<'a> {
    view: &'a View,
    table: ModelTable,
    coverage: Vec<CoverageRow>,
    /// The classes around the rows being added.
    open: Vec<&'a str>,
    reached: Vec<&'a str>,
}

impl<'a> Walk<'a> {
    fn add(&mut self, entries: &'a [Entry], parent: &str) {
        for entry in entries {
            let attribute = ATTRIBUTES.iter().find(|attribute| attribute.0 == entry.name);
            let class = self.view.class(&entry.type_name);
            let is_open = self.view.leads_to_templates(entry)
                || class.is_some_and(|class| self.open.contains(&&*class.name));
            let step = match &*entry.name {
                name if attribute.is_some() => format!("@{name}"),
                name if is_open => format!("({name})"),
                name @ ("contentId" | "messageType" | "recipientRoleCode") => format!("npfitlc:{name}"),
                name => name.to_owned(),
            };
            let path = format!("{parent}{step}");
            let mut row = ModelRow {
                path: path.clone(),
                card: entry.card.clone(),
                conf: entry.conf.clone(),
                ..ModelRow::default()
            };
            let under = entry.describe(&mut row);
            match (attribute, class) {
                (Some((_, simple)), _) => row.type_name = (*simple).to_owned(),
                (_, Some(_)) if is_open => {}
                (_, Some(class)) => row.type_name = format!("class {}", class.name),
                (_, None) => (row.type_name, row.binding) = (entry.type_name.clone(), entry.binding.clone()),
            }
            self.table.rows.push(row);
            self.table.rows.extend(under);
            let item = format!("line {}", entry.place.line);
            self.coverage.push(CoverageRow { item, row: path.clone(), ..CoverageRow::default() });
            self.reached.extend(class.map(|class| &*class.name));
            match class {
                _ if is_open => self.table.rows.push(ModelRow {
                    path: format!("{path}/*"),
                    card: "0..1".to_owned(),
                    ..ModelRow::default()
                }),
                Some(class) => {
                    self.open.push(&class.name);
                    self.add(&class.entries, &format!("{path}/"));
                    self.open.pop();
                }
                None => self.add(&entry.children, &format!("{path}/")),
            }
        }
    }
}
