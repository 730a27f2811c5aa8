//! Turns a guide into a pack.

use std::collections::BTreeSet;

use heck::ToKebabCase;

use super::guide::{Guide, Template, table_name};
use super::value_sets::{self, Systems};
use super::{appendix, placing, template};
use crate::spec::coverage::NOT_CHECKABLE;
use crate::spec::{Family, ModelTable, Pack};

pub(super) fn build(guide: &Guide) -> Pack {
    let mut pack = Pack {
        title: guide.title.clone(),
        family: Family::Cda,
        uses: vec!["cda".to_owned()],
        ..Pack::default()
    };
    let packs: BTreeSet<_> =
        guide.foreign.iter().filter_map(|template| template.name.split("::").next()).collect();
    pack.uses.extend(packs.into_iter().map(str::to_owned));
    let systems = Systems::new(guide);
    value_sets::add(guide, &systems, &mut pack);
    for template in &guide.templates {
        let model = template::convert(guide, &systems, template, heading(guide, template), &mut pack);
        pack.models.push(model);
    }
    pack.lookups.extend(guide.appendices.iter().filter_map(appendix::lookup));
    let accounted: BTreeSet<_> = pack.coverage.rows.iter().map(|row| row.item.clone()).collect();
    let stray = guide.numbers.iter().filter(|(id, _)| !accounted.contains(*id));
    pack.coverage.rows.extend(stray.map(|(id, reason)| guide.coverage(id, "", "", NOT_CHECKABLE, reason)));
    pack.coverage.rows.extend(guide.lost.iter().cloned());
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
    // A document that others build on is claimed beside them, so it cannot be a kind too.
    if class == "ClinicalDocument" && !template.is_parent && !template.is_borrowed {
        model.set_property(
            "Message",
            if table_name(&template.title) == template.name {
                crate::naming::unaccented(&template.title)
            } else {
                template.name.clone()
            }
            .to_kebab_case(),
        );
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
