//! The templates that a guide takes from another, and the part of a guide that is asked for.

use std::collections::BTreeSet;

use super::guide::{Guide, Template, letters};
use super::placing;
use super::statement::Reference;
use crate::fault::Fault;
use crate::import::Import;
use crate::spec::{Family, ModelTable, Pack};

/// The ids that the guide's statements name, and that none of its own templates has.
fn wanted(guide: &Guide) -> Vec<Reference> {
    let named = guide.templates.iter().flat_map(Template::all_items).filter_map(placing::demanded);
    let is_lacking = |reference: &&Reference| guide.templates.iter().all(|own| own.root != reference.oid);
    named.filter(|reference| !reference.oid.is_empty()).filter(is_lacking).cloned().collect()
}

/// Keeps some templates, and all that they lead to.
fn keep(guide: &mut Guide, mut waiting: Vec<String>) {
    let (mut templates, mut sets) = (BTreeSet::new(), BTreeSet::new());
    while let Some(name) = waiting.pop() {
        let Some(template) =
            guide.templates.iter().find(|own| own.name == name).filter(|_| templates.insert(name))
        else {
            continue;
        };
        let held = template.all_items().filter_map(placing::demanded).filter_map(|held| guide.template(held));
        waiting.extend(held.map(|held| held.name.clone()));
        sets.extend(
            template.bound_sets().filter_map(|named| guide.value_set(named)).map(|set| set.name.clone()),
        );
    }
    guide.templates.retain(|template| templates.contains(&template.name));
    guide.value_sets.retain(|set| sets.contains(&set.name));
    (guide.appendices, guide.numbers, guide.lost) = Default::default();
}

pub(super) fn limit(guide: &mut Guide, import: &Import) -> Result<(), Fault> {
    let name = |wanted: &String| {
        let found =
            guide.templates.iter().find(|own| own.root == *wanted || letters(&own.name) == letters(wanted));
        let unknown = || {
            let names = guide.templates.iter().map(|own| &*own.name);
            Fault::in_file(&import.source, format!("has no template `{wanted}`")).suggest_closest(
                wanted,
                names,
                "give its title or its id",
            )
        };
        found.map(|own| own.name.clone()).ok_or_else(unknown)
    };
    let names = import.messages.iter().map(name).collect::<Result<Vec<_>, _>>()?;
    if !names.is_empty() {
        keep(guide, names);
    }
    Ok(())
}

/// Copies the templates that the guide builds on. A guide with mostly the same titles is an earlier edition, and is
/// given back.
pub(super) fn take_from(guide: &mut Guide, mut other: Guide) -> Option<Guide> {
    let wanted = wanted(guide);
    let offered =
        other.templates.iter().filter(|own| wanted.iter().any(|reference| reference.oid == own.root));
    let names: Vec<_> = offered.map(|own| own.name.clone()).collect();
    let shared = other.templates.iter().filter(|old| guide.templates.iter().any(|own| own.name == old.name));
    if names.is_empty() || 2 * shared.count() > guide.templates.len() {
        return Some(other);
    }
    keep(&mut other, names);
    guide
        .templates
        .extend(other.templates.into_iter().map(|template| Template { is_borrowed: true, ..template }));
    other.value_sets.retain(|set| guide.value_sets.iter().all(|own| own.oid != set.oid));
    guide.value_sets.extend(other.value_sets);
    guide.name_tables();
    None
}

/// Lets statements name the templates of other packs.
pub(super) fn refer_to(guide: &mut Guide, packs: &[Pack], own_name: &str) {
    for reference in wanted(guide) {
        let usable = packs
            .iter()
            .filter(|pack| pack.family == Family::Cda && pack.uses.iter().all(|used| used != own_name));
        let mut templates = usable.flat_map(|pack| pack.models.iter().map(move |model| (pack, model)));
        let has_id =
            |model: &ModelTable| model.property("Id").split([' ', ';']).next() == Some(&reference.oid);
        let Some((pack, model)) = templates.find(|(_, model)| has_id(model)) else { continue };
        let class = pack.narrowed(model).strip_prefix("cda::").unwrap_or_default();
        let id = model.property("Id").split(';').next().unwrap_or_default();
        let template = Template {
            name: format!("{}::{}", pack.name, model.name),
            title: model.property("Title").to_owned(),
            class: class.to_owned(),
            root: reference.oid.clone(),
            extension: id.split_once(' ').unwrap_or_default().1.to_owned(),
            is_borrowed: true,
            ..Template::default()
        };
        if guide.foreign.iter().all(|known| known.name != template.name) {
            guide.foreign.push(template);
        }
    }
}
