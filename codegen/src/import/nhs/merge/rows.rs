//! Pairs the members of a schema's class with the entries of its view, and makes a row of each.

use super::{Draft, Merge};
use crate::fault::Faults;
use crate::import::nhs::content_id::CONTENT_ID;
use crate::import::nhs::disagreements::disagreements;
use crate::import::nhs::dms::split_type;
use crate::import::nhs::view::Entry;
use crate::spec::{ModelRow, is_within, steps};

/// What every class of a schema has, and no view shows.
const UNSHOWN: [&str; 5] = ["@nullFlavor", "@updateMode", "@type", "@typeID", "@realmCode"];

fn local_name(step: &str) -> &str {
    step.rsplit(['@', ':', '}']).next().unwrap_or(step)
}

impl<'a> Merge<'a> {
    pub(super) fn add_class(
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
