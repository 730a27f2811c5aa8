//! The places where a view and its schema say different things of one row.

use super::view::Entry;
use crate::spec::ModelRow;

pub(super) fn disagreements(entry: &Entry, row: &ModelRow, under: &[ModelRow]) -> Vec<String> {
    let mut found = Vec::new();
    if entry.card != row.card {
        found.push(format!("the view says {} but the schema {}", entry.card, row.card));
    }
    if entry.conf == "M" && row.conf.contains("nillable") {
        found.push("the view says mandatory but the schema nillable".to_owned());
    }
    let is_value = |row: &&ModelRow| {
        ["@code", "@value", "@extension", "text()"].iter().any(|step| row.path.ends_with(step))
    };
    let fixed = [row]
        .into_iter()
        .chain(under.iter().filter(is_value))
        .map(|row| &row.fixed)
        .find(|fixed| !fixed.is_empty());
    match fixed {
        Some(fixed) if *fixed != entry.fixed => {
            let said = if entry.fixed.is_empty() { "no value" } else { &entry.fixed };
            found.push(format!("the view fixes {said} but the schema {fixed}"));
        }
        None if !entry.fixed.is_empty() => {
            found.push(format!("the view fixes {} but the schema no value", entry.fixed))
        }
        _ => {}
    }
    let is_flavour = row.type_name.split('.').next() == Some(&entry.type_name)
        || row.type_name.starts_with(&format!("{}_", entry.type_name));
    let is_data_type =
        entry.type_name.len() > 1 && entry.type_name.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    let is_comparable = is_data_type && entry.type_name != "SET" && !row.path.contains(['@', ':']);
    if is_comparable && !is_flavour {
        found.push(format!("the view says {} but the schema {}", entry.type_name, row.type_name));
    }
    found
}
