//! Which children each CDA class has. A guide's statements are placed by it.
//!
//! The built-in `cda` pack says, so that a guide imports the same way with or without one beside it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::spec::built_in::CDA;
use crate::spec::{ModelRow, ModelTable, same_heading, steps};

#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    pub name: &'static str,
    /// Empty for an attribute or a data type.
    pub class: &'static str,
    /// Its class or its data type.
    pub type_name: &'static str,
    pub is_required: bool,
    pub repeats: bool,
    pub is_fixed: bool,
    pub is_alternative: bool,
}

fn is_class(model: &ModelTable) -> bool {
    ["Extends", "Restricts", "Data type"].iter().all(|key| model.property(key).is_empty())
}

static TYPES: LazyLock<BTreeMap<&str, Vec<Child>>> =
    LazyLock::new(|| CDA.models.iter().map(|model| (&*model.name, members(model))).collect());

/// A type's own members, and those that it inherits.
fn members(model: &'static ModelTable) -> Vec<Child> {
    let own = |row: &'static ModelRow| match steps(&row.path)[..] {
        [name] if !name.starts_with('(') => Some((name, row)),
        [choice, name] if choice.starts_with('(') => Some((name, row)),
        _ => None,
    };
    let rows: Vec<_> = model.rows.iter().filter_map(own).collect();
    let mut all = CDA.lineage(&model.name).nth(1).map(members).unwrap_or_default();
    let is_extended = !model.property("Extends").is_empty();
    all.retain(|child| {
        (is_extended || child.name.starts_with('@')) && rows.iter().all(|own| own.0 != child.name)
    });
    all.extend(rows.into_iter().filter(|(_, row)| row.card != "0..0").map(|(name, row)| Child {
        name,
        class: CDA.model(&row.type_name).filter(|model| is_class(model)).map_or("", |model| &model.name),
        type_name: if name.starts_with('@') { "" } else { &row.type_name },
        is_required: !row.card.starts_with('0'),
        repeats: row.card.ends_with('*'),
        is_fixed: !row.fixed.is_empty(),
        is_alternative: row.path.starts_with('('),
    }));
    all
}

pub(super) fn classes() -> impl Iterator<Item = &'static str> {
    CDA.models.iter().filter(|model| is_class(model)).map(|model| &*model.name)
}

/// A class by its name in any case, with or without spaces, or by the name of its element.
pub(super) fn class(name: &str) -> Option<&'static str> {
    let name = name.replace(' ', "");
    let by_element = || {
        TYPES
            .values()
            .flatten()
            .find(|child| child.name == name && !child.class.is_empty())
            .map(|child| child.class)
    };
    classes().find(|class| class.eq_ignore_ascii_case(&name)).or_else(by_element)
}

/// The name of a class or a data type, if CDA has it.
pub(super) fn known(name: &str) -> Option<&'static str> {
    TYPES.get_key_value(name).map(|known| *known.0)
}

pub(super) fn children(type_name: &str) -> &'static [Child] {
    TYPES.get(type_name).map_or(&[], Vec::as_slice)
}

/// A child by its name, however a modelling tool spells it: `classCode`, `sDTCRaceCode`.
pub(super) fn child(type_name: &str, name: &str) -> Option<Child> {
    let all = children(type_name).iter();
    let spelled = |child: &&Child| {
        same_heading(child.name, name) && (child.name.starts_with('@') || !name.starts_with('@'))
    };
    all.clone().find(|child| child.name == name).or_else(|| all.clone().find(spelled)).copied()
}

/// The children along a path from a type.
pub(super) fn descend(type_name: &str, path: &str) -> Option<Vec<Child>> {
    let mut steps: Vec<Child> = Vec::new();
    for name in path.split('/').filter(|name| !name.is_empty()) {
        steps.push(child(steps.last().map_or(type_name, |last| last.type_name), name)?);
    }
    Some(steps)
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
