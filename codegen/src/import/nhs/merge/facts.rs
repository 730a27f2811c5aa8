//! What a view says of a row beyond its schema: what may be null, bindings, and the facts in its prose.

use std::collections::BTreeSet;

use super::{Draft, Merge};
use crate::fault::Faults;
use crate::import::nhs::content_id::CONTENT_ID;
use crate::import::nhs::html::read_template_list;
use crate::import::nhs::view::Entry;
use crate::import::taken;
use crate::naming;
use crate::spec::{ModelRow, RuleRow};

impl Merge<'_> {
    pub(super) fn add_facts(
        &mut self,
        draft: &Draft,
        entry: &Entry,
        row: &mut ModelRow,
        under: &mut Vec<ModelRow>,
    ) {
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
            let key = taken::key(&name);
            let name = self.bound.keys().find(|known| taken::key(known) == key).cloned().unwrap_or(name);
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
    pub(super) fn content_id_rows(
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
        let listed = page.and_then(|page| read_template_list(page).ok()).filter(|ids| !ids.is_empty());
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
