//! Which children each CDA class has. A guide's statements are placed by it.
//!
//! The outline is built in, so that a guide imports the same way with or without a `cda` pack.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// A line is a class and its children, each as `name`, its marks and `=Type`. The marks are `?`
/// (optional), `*` (repeats) and `!` (has one possible value).
const OUTLINE: &str = include_str!("classes.txt");

/// The children that every class has, which the outline leaves out.
const COMMON: &str = "@nullFlavor? realmCode?* typeId? templateId?*";

#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    pub name: &'static str,
    /// Empty for an attribute or a data type.
    pub class: &'static str,
    pub is_required: bool,
    pub repeats: bool,
    pub is_fixed: bool,
}

static CLASSES: LazyLock<BTreeMap<&str, Vec<Child>>> = LazyLock::new(|| {
    let child = |text: &'static str| {
        let (marked, class) = text.split_once('=').unwrap_or((text, ""));
        Child {
            name: marked.trim_end_matches(['?', '*', '!']),
            class,
            is_required: !marked.contains('?'),
            repeats: marked.contains('*'),
            is_fixed: marked.contains('!'),
        }
    };
    let lines = OUTLINE.lines().filter_map(|line| line.split_once(": "));
    lines.map(|(class, own)| (class, own.split(' ').chain(COMMON.split(' ')).map(child).collect())).collect()
});

pub(super) fn classes() -> impl Iterator<Item = &'static str> {
    CLASSES.keys().copied()
}

/// A class by its name in any case, with or without spaces.
pub(super) fn class(name: &str) -> Option<&'static str> {
    let name = name.replace(' ', "");
    classes().find(|class| class.eq_ignore_ascii_case(&name))
}

pub(super) fn children(class: &str) -> &'static [Child] {
    CLASSES.get(class).map_or(&[], Vec::as_slice)
}

/// A child by its name, however a modelling tool spells it: `classCode`, `sDTCRaceCode`.
pub(super) fn child(class: &str, name: &str) -> Option<Child> {
    let all = children(class).iter();
    let spelled = |child: &&Child| {
        let (prefix, local) = child
            .name
            .trim_start_matches('@')
            .split_once(':')
            .unwrap_or(("", child.name.trim_start_matches('@')));
        name.split_at_checked(prefix.len())
            .is_some_and(|(start, end)| start.eq_ignore_ascii_case(prefix) && end.eq_ignore_ascii_case(local))
    };
    all.clone().find(|child| child.name == name).or_else(|| all.clone().find(spelled)).copied()
}

/// The value that a required attribute or part has in a record of events, unless a guide says otherwise.
pub(super) fn usual_values(class: &str) -> &'static [(&'static str, &'static str)] {
    const EVENT: (&str, &str) = ("@moodCode", "EVN");
    match class {
        "ClinicalDocument" => &[("typeId/@extension", "POCD_HD000040")],
        "Act" => &[("@classCode", "ACT"), EVENT],
        "Encounter" => &[("@classCode", "ENC"), EVENT],
        "Observation" | "ObservationMedia" => &[("@classCode", "OBS"), EVENT],
        "Organizer" => &[("@classCode", "CLUSTER"), EVENT, ("statusCode/@code", "completed")],
        "Procedure" => &[("@classCode", "PROC"), EVENT],
        "SubstanceAdministration" | "Supply" => &[EVENT],
        "EntryRelationship" => &[("@typeCode", "COMP")],
        "Performer1" => &[("@typeCode", "PRF")],
        _ => &[],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::{ModelRow, ModelTable, Pack};

    #[test]
    fn the_outline_is_that_of_the_cda_pack() {
        let here = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
        let pack = Pack::read(&here.join("../model-specs/cda")).unwrap();
        let is_class = |model: &ModelTable| {
            ["Extends", "Restricts", "Data type"].iter().all(|key| model.property(key).is_empty())
        };
        let child = |row: &ModelRow| {
            let name = row.path.rsplit('/').next().unwrap();
            let marks = [
                (row.card.starts_with('0'), "?"),
                (row.card.ends_with('*'), "*"),
                (!row.fixed.is_empty(), "!"),
            ];
            let marks: String = marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
            let class = pack.model(&row.type_name).filter(|model| is_class(model));
            let is_common = COMMON.split(' ').any(|common| common.trim_end_matches(['?', '*']) == name);
            let class = class.map_or(String::new(), |class| format!("={}", class.name));
            (!is_common && !name.starts_with('(')).then(|| format!(" {name}{marks}{class}"))
        };
        let line = |model: &ModelTable| {
            format!("{}:{}\n", model.name, model.rows.iter().filter_map(child).collect::<String>())
        };
        let outline: String = pack.models.iter().filter(|model| is_class(model)).map(line).collect();
        if outline != OUTLINE {
            std::fs::write(here.join("src/import/cda/classes.txt"), outline).unwrap();
            panic!("classes.txt was out of date and is now rewritten: run the tests again");
        }
    }
}
