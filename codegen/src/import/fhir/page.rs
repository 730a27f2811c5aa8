//! The form `fhir-page`: a message bundle, from a page with a table for each of its resources.

use heck::{ToKebabCase, ToLowerCamelCase};

use super::base::Base;
use super::guidance::mentioned;
use super::library::Library;
use super::output::keep_once;
use super::output::{ENFORCED, NOT_CHECKABLE, Output, model, resource_path, row};
use super::page_rows::Profile;
use super::page_text::is_page;
use super::page_text::{self, Page, Section};
use super::{Reading, payload};
use crate::fault::Faults;
use crate::import::Import;
use crate::spec::{ModelRow, ModelTable, Pack};
use crate::{input, naming};

/// Further pages among the companions become further messages of the pack.
pub(in crate::import) fn import_page(import: &Import) -> Result<Pack, Faults> {
    let files: Vec<_> =
        [&import.source].into_iter().chain(import.companions.iter().filter(|path| is_page(path))).collect();
    if payload::is_payload(&input::read(&import.source)?) {
        return payload::import(import, &files);
    }
    let pages = files.iter().map(|file| page_text::read(file)).collect::<Result<Vec<_>, _>>()?;
    let library = Library::read(None, &import.companions)?;
    let base = Base::find(import, pages[0].release);
    let mut from = Reading::new(&library, &base, "");
    from.out.pack.uses =
        vec![base.name().unwrap_or(format!("fhir-{}", pages[0].release.unwrap_or("R4").to_lowercase()))];
    for page in &pages {
        from.out.source = format!("{} page", page.title);
        import_message(page, &mut from);
    }
    Ok(from.out.pack)
}

/// The resource that a section is about. Without core definitions it is a guess from the heading's shape.
fn resource_of(section: &Section, base: &Base) -> String {
    let known: Vec<_> = base.resources().collect();
    let mut words = section.heading.split(['-', ' ']).filter(|word| word.starts_with(char::is_alphabetic));
    let guess = if section.link.is_empty() { words.next() } else { words.next_back() };
    let guess = guess.unwrap_or(&section.heading);
    let exact = known.iter().copied().find(|name| name.eq_ignore_ascii_case(guess));
    exact.or(mentioned(&section.heading, &known).pop()).unwrap_or(guess).to_owned()
}

fn import_message(page: &Page, from: &mut Reading) {
    let base = from.base;
    let name = naming::type_name(&page.title);
    let kind = page.title.to_kebab_case();
    let properties =
        [("Title", &*page.title), ("Constrains", "Bundle"), ("Message", &kind), ("Root", "Bundle")];
    let mut message = model(&name, &properties);
    message.set_property("x-references", "bundled");
    let resources: Vec<_> = page.sections.iter().map(|section| resource_of(section, base)).collect();
    let slots: Vec<_> =
        resources.iter().zip(&page.sections).map(|(name, section)| (&**name, &*section.card)).collect();
    for (resource, section) in resources.iter().zip(&page.sections) {
        let slot = format!("entry#{}", resource.to_lower_camel_case());
        let mut profile = Profile { from, slots: &slots, resource, table: message.clone() };
        if resource == "Bundle" {
            section.rows.iter().for_each(|row| profile.add(row));
            message = profile.table;
            from.out.cover(&section.heading, (&name, ""), ENFORCED, "");
            continue;
        }
        profile.table = model(&format!("{name}{resource}"), &[("Constrains", resource)]);
        let marks = profile.from.out.marks();
        section.rows.iter().for_each(|row| profile.add(row));
        let table = profile.table;
        let template =
            if section.rows.is_empty() { String::new() } else { keep_once(table, marks, &mut from.out) };

        let entry = row(&mut message, &slot);
        *entry = ModelRow {
            card: section.card.clone(),
            select: format!("resource/{resource}"),
            rule: format!("Bundle.entry:{resource}"),
            name: resource.clone(),
            ..entry.clone()
        };
        if !base.is_resource(resource) {
            entry.status = format!("unresolved: no pack beside this one defines {resource}");
        }
        if !template.is_empty() {
            row(&mut message, &resource_path(&slot, resource)).type_name = template;
        }
        from.out.cover(&section.heading, (&name, &slot), ENFORCED, "");
    }
    for value in &page.listed_values {
        cover_listed_value(value, &name, &mut from.out);
    }
    message.set_property("Where", recognition(&message, &from.out));
    from.out.pack.models.push(message);
}

/// A table that only lists values is enforced if a bound value set has them.
fn cover_listed_value(value: &str, message: &str, out: &mut Output) {
    let mut sets = out.pack.value_sets.iter().filter(|set| set.row(value).is_some());
    match sets.next().map(|set| set.name.clone()) {
        Some(set) => out.cover(&format!("Value {value}"), (&set, value), ENFORCED, ""),
        None => {
            out.cover(&format!("Value {value}"), (message, ""), NOT_CHECKABLE, "no bound value set has it")
        }
    }
}

/// What tells this message from other bundles: its header's fixed event and the type of its focus.
fn recognition(message: &ModelTable, out: &Output) -> String {
    let header = message.rows.iter().find(|row| row.path.ends_with("/MessageHeader"));
    let rows =
        header.and_then(|header| out.pack.model(&header.type_name)).into_iter().flat_map(|table| &table.rows);
    let test = |row: &ModelRow| match (&*row.path, row.type_name.strip_prefix("Reference(")) {
        ("event/code/@value", _) => Some(format!("[event/code = '{}']", row.fixed)),
        ("focus", Some(targets)) => Some(format!(
            "[focus/resolve()[named({})]]",
            super::quoted(targets.trim_end_matches(')').split(", "))
        )),
        _ => None,
    };
    format!("entry/resource/MessageHeader{}", rows.filter_map(test).collect::<String>())
}
