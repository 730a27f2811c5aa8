//! Which rows of an imported profile are fields of its struct.

use std::collections::{BTreeMap, BTreeSet};

use crate::import::fhir::base::{Base, Member};
use crate::import::fhir::output::row;
use crate::naming;
use crate::spec::{ModelTable, is_within};

/// No slice of a profile has such a name, since a `-` in one stands between words.
const REMAINDER: &str = "#-others";

/// Where an element's slices are fields, what is in none of them needs one too.
fn add_remainders(table: &mut ModelTable) {
    let mut tests: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for slice in table.rows.iter().filter(|row| !row.path.contains('/')) {
        let element =
            slice.path.split_once('#').filter(|split| !split.0.to_lowercase().ends_with("extension"));
        element
            .into_iter()
            .for_each(|split| tests.entry(split.0.to_owned()).or_default().push(slice.select.clone()));
    }
    for (element, tests) in tests {
        let others = row(table, &format!("{element}{REMAINDER}"));
        others.select = format!("not({})", tests.join(" or "));
    }
}

/// Names the fields of an extension or a resource, and tells whether the table is one of those.
pub(super) fn name(table: &mut ModelTable, base: &Base, code: &str) -> bool {
    let is_resource = base.is_resource(code) && code != "Bundle";
    if is_resource {
        add_remainders(table);
    }
    let paths: Vec<_> = table.rows.iter().map(|row| row.path.clone()).collect();
    let alternatives = |choice: &str| {
        paths.iter().filter(|path| path.rsplit_once('/').is_some_and(|split| split.0 == choice)).count()
    };
    let required =
        base.members(&Member::of_type(code)).into_iter().filter(|member| member.card.starts_with('1'));
    let unsaid = required.filter(|member| !paths.iter().any(|path| is_within(path, &member.steps)));
    let mut taken: BTreeSet<_> = unsaid.map(|member| naming::field_name(member.name())).collect();
    taken.extend((!is_resource && alternatives("(value)") > 0).then(|| "value".to_owned()));
    for row in &mut table.rows {
        let name = match row.path.split('/').collect::<Vec<_>>()[..] {
            // One field cannot hold values of several types.
            [.., choice] if choice == "(value)" && alternatives(&row.path) > 1 => "-",
            _ if row.card.ends_with("..0")
                || row.select.contains("conforms(")
                || row.select.contains("resolve()") =>
            {
                continue;
            }
            [step] if step.ends_with(REMAINDER) => step.trim_end_matches(REMAINDER),
            [step] if step.contains('#') => step.rsplit('#').next().unwrap_or(step),
            [step]
                if is_resource
                    && !step.starts_with('(')
                    && step != "meta"
                    && !paths.iter().any(|path| path.starts_with(&format!("{step}#"))) =>
            {
                step
            }
            [choice, step] if is_resource && choice.starts_with('(') => step,
            _ => continue,
        };
        if name == "-" || taken.insert(naming::field_name(name)) {
            row.name = name.to_owned();
        }
    }
    if is_resource && table.row("meta/profile").is_none() {
        let url = table.property("Profile").rsplit("; ").next().unwrap_or_default().replace(' ', "|");
        row(table, "meta/profile/@value").default = url;
        table.set_property("x-references", "plain");
    }
    is_resource || code == "Extension"
}
