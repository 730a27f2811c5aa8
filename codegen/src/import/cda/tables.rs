//! Turns a guide into a pack.

use heck::ToKebabCase;

use super::guide::{Guide, Template};
use super::value_sets::{self, Systems};
use super::{appendix, placing, template};
use crate::spec::{Family, ModelTable, Pack};

pub(super) fn build(guide: &Guide) -> Pack {
    let mut pack = Pack {
        title: guide.title.clone(),
        family: Family::Cda,
        uses: vec!["cda".to_owned()],
        ..Pack::default()
    };
    let systems = Systems::new(guide);
    value_sets::add(guide, &systems, &mut pack);
    for template in &guide.templates {
        let model = template::convert(guide, &systems, template, heading(guide, template), &mut pack);
        pack.models.push(model);
    }
    pack.lookups.extend(guide.appendices.iter().filter_map(appendix::lookup));
    pack
}

/// A template's table without its rows.
fn heading(guide: &Guide, template: &Template) -> ModelTable {
    let class = placing::class_of(template);
    let mut model = ModelTable::new(&*template.name);
    model.set_property("Title", &*template.title);
    model.set_property("Constrains", format!("cda::{class}"));
    model.set_property("Id", format!("{} {}", template.root, template.extension).trim());
    model.set_property("Where", distinction(guide, template).unwrap_or_default());
    if class == "ClinicalDocument" {
        model.set_property("Message", template.title.to_kebab_case());
        model.set_property("Root", class);
    }
    model
}

/// Tells a template from those with the same id: by its code, and for any other code by its place.
fn distinction(guide: &Guide, template: &Template) -> Option<String> {
    let by_code = format!("code/@code = '{}'", template.code()?);
    if template.root.is_empty() {
        return Some(by_code);
    }
    let is_rival = |other: &&Template| {
        other.name != template.name
            && (&other.root, &other.extension) == (&template.root, &template.extension)
    };
    let rivals = guide.templates.iter().filter(is_rival).filter_map(Template::code);
    let rivals: Vec<_> = rivals.map(|code| format!("'{code}'")).collect();
    let holds_it = |holder: &&Template| {
        let mut held =
            holder.all_items().filter_map(placing::demanded).filter_map(|held| guide.template(held));
        held.any(|held| held.name == template.name)
    };
    let places: Vec<_> =
        guide.templates.iter().filter(holds_it).map(|holder| format!("is({})", holder.name)).collect();
    match (rivals.join(", "), places.join(" or ")) {
        (rivals, _) if rivals.is_empty() => None,
        (_, places) if places.is_empty() => Some(by_code),
        (rivals, places) => Some(format!("{by_code} or (not(code/@code in ({rivals})) and ../..[{places}])")),
    }
}
