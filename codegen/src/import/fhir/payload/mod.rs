//! Messages from payload pages, together with the definitions that those build on.

mod guidance;
mod items;
mod rows;
mod text;

use std::path::PathBuf;

use heck::ToKebabCase;
use items::Item;
use rows::Template;
pub(super) use text::is_payload;
use text::{Page, Section};

use super::definitions::core_for;
use super::guidance::mentioned;
use super::library::{Library, Node};
use super::message_definition::Slot;
use super::output::keep_once;
use super::output::{DEFINITIONS, ENFORCED, model, resource_path, row};
use super::page_text::is_page;
use super::{Reading, squashed};
use crate::fault::Faults;
use crate::import::Import;
use crate::naming;
use crate::spec::{ModelTable, Pack, SpellingRow};

/// The first companion that is no page holds the guide's own definitions, which are all imported.
pub(super) fn import(import: &Import, files: &[&PathBuf]) -> Result<Pack, Faults> {
    let pages = files.iter().map(|file| text::read(file)).collect::<Result<Vec<_>, _>>()?;
    let library = Library::read(import.companions.iter().find(|path| !is_page(path)), &import.companions)?;
    let base = core_for(import, "")?;
    let spellings = if import.out.join("pack.md").exists() {
        Pack::read(&import.out)?.spellings.rows
    } else {
        Vec::new()
    };
    let mut from = Reading { is_own_typed: false, ..Reading::new(&library, &base, "") };
    // A page's extensions have structs, so they must be known before a profile brings them in.
    let rows = pages.iter().flat_map(|page| &page.sections).flat_map(|section| &section.rows);
    from.typed.extend(rows.filter(|row| row.item.ends_with(".url")).map(|row| row.example.clone()));
    DEFINITIONS.clone_into(&mut from.out.source);
    from.import_all(library.own());
    for system in library.own().filter(|own| own.name == "CodeSystem") {
        from.code_system(system.text("url")).ok();
    }
    for page in &pages {
        from.out.source = format!("{} page", page.title);
        add_message(page, &spellings, &mut from);
    }
    from.add_kind(import);
    Ok(from.out.pack)
}

/// The MessageDefinition that a page's header names.
fn definition_of<'a>(page: &Page, library: &'a Library) -> Option<&'a Node> {
    let row = page
        .sections
        .iter()
        .flat_map(|section| &section.rows)
        .find(|row| row.item.ends_with("Header.definition"))?;
    [&*row.example]
        .into_iter()
        .chain(guidance::urls(&row.guidance))
        .find_map(|url| library.find("MessageDefinition", url))
}

/// What a section is about. Its heading may be misspelt, or add a purpose to the resource's name.
fn slot_of(section: &Section, from: &Reading) -> Slot {
    let known: Vec<_> = from.base.resources().collect();
    let said = section.rows.first().and_then(|row| row.item.split('.').next()).unwrap_or(&section.head.item);
    let found = [said, &section.head.item, &section.profile]
        .into_iter()
        .find_map(|text| mentioned(text, &known).pop());
    let resource = found.unwrap_or(said).to_owned();
    let has_purpose =
        section.head.item.contains(&resource) && squashed(&section.head.item) != squashed(&resource);
    let purpose = if has_purpose { section.head.item.replace(&resource, "") } else { String::new() };
    Slot { resource, purpose, card: section.head.card.clone(), ..Slot::default() }
}

/// The profile for a slot. A definition is better evidence than what a page shows.
fn profile_of<'a>(slot: &Slot, shown: &'a str, definition: Option<&'a Node>) -> &'a str {
    let foci = definition
        .into_iter()
        .flat_map(|own| own.all("focus"))
        .filter(|focus| focus.text("code") == slot.resource);
    let urls: Vec<_> = foci.map(|focus| focus.text("profile")).collect();
    let has_purpose = |url: &&str| squashed(url).contains(&squashed(&slot.purpose));
    let url = if slot.purpose.is_empty() { urls.last().copied() } else { urls.into_iter().find(has_purpose) };
    url.filter(|url| !url.is_empty()).unwrap_or(shown)
}

fn add_message(page: &Page, spellings: &[SpellingRow], from: &mut Reading) {
    let (name, kind) = (naming::type_name(&page.title), page.title.to_kebab_case());
    let definition = definition_of(page, from.library);
    let mut message = model(
        &name,
        &[("Title", &page.title), ("Constrains", "Bundle"), ("Message", &kind), ("Root", "Bundle")],
    );
    let select = definition.map(|own| format!("[definition = '{}']", own.text("url"))).unwrap_or_default();
    for (key, value) in [
        ("Where", &*format!("entry/resource/MessageHeader{select}")),
        ("x-references", "bundled"),
        ("x-stamped", "yes"),
    ] {
        message.set_property(key, value);
    }
    let mut slots: Vec<_> = page.sections.iter().map(|section| slot_of(section, from)).collect();
    for (index, section) in page.sections.iter().enumerate() {
        let (Slot { resource, purpose, card, .. }, marks) = (&slots[index], from.out.marks());
        let profile = profile_of(&slots[index], &section.profile, definition);
        let own = naming::type_name(&format!("{name} {purpose} {resource}"));
        let table =
            if resource == "Bundle" { message.clone() } else { model(&own, &[("Constrains", resource)]) };
        let mut template = Template {
            from,
            slots: &slots,
            spellings,
            resource,
            heading: &section.head.item,
            profile,
            table,
        };
        template.add_section(section);
        let mut table = template.table;
        name_fields(&mut table);
        if resource == "Bundle" {
            message = table;
            continue;
        } else if !card.ends_with("..1") && purpose.is_empty() {
            table.set_property("Struct", "no");
        }
        let (template, has_purpose) = (keep_once(table, marks, &mut from.out), !purpose.is_empty());
        let tables = [template.clone()].into_iter().chain(from.profile(profile).ok().map(|known| known.name));
        slots[index].telling = tables.filter(|_| has_purpose).find_map(|name| from.telling(&name));
        slots[index].template = Some(template);
    }
    if let Some(version) =
        definition.map(|own| own.text("version")).filter(|_| message.row("meta/versionId").is_some())
    {
        version.clone_into(&mut row(&mut message, "meta/versionId/@value").default);
    }
    let (entries, sections): (Vec<_>, Vec<_>) =
        slots.into_iter().zip(&page.sections).filter(|(slot, _)| slot.resource != "Bundle").unzip();
    for ((path, slot), section) in from.add_slots(&mut message, &entries).iter().zip(&entries).zip(sections) {
        row(&mut message, path).name = path.trim_start_matches("entry#").to_owned();
        from.out.cover(&section.head.item, (&name, path), ENFORCED, "");
        if !from.base.is_type(&slot.resource) {
            row(&mut message, path).status =
                format!("unresolved: no pack beside this one defines {}", slot.resource);
            message.rows.retain(|own| own.path != resource_path(path, &slot.resource));
        }
    }
    for section in
        page.sections.iter().filter(|section| slot_of(section, from).resource == "Bundle").collect::<Vec<_>>()
    {
        from.out.cover(&section.head.item, (&name, ""), ENFORCED, "");
    }
    from.out.pack.models.push(message);
}

impl Template<'_, '_> {
    fn add_section(&mut self, section: &Section) {
        let mut root = Item::default();
        for page_row in &section.rows {
            let Some(path) = items::resolve(self.from.base, self.resource, &page_row.item) else {
                let step: String =
                    page_row.item.chars().filter(|c| c.is_alphanumeric() || *c == '.').collect();
                row(&mut self.table, &step).status =
                    format!("unresolved: {} has no such element", self.resource);
                self.from.out.cover(
                    &format!("{}: {}", self.heading, page_row.item),
                    (&self.table.name, &step),
                    ENFORCED,
                    "",
                );
                continue;
            };
            let names = path.iter().map(|member| member.name().trim_matches(['@', '(', ')']));
            let meant = [self.resource].into_iter().chain(names).collect::<Vec<_>>().join(".");
            if !meant.eq_ignore_ascii_case(page_row.item.trim_end_matches("(s)")) {
                let item = format!("{}: {}, path", self.heading, page_row.item);
                self.from.out.cover(
                    &item,
                    (&self.table.name, ""),
                    "corrected",
                    &format!("it is taken to be {meant}"),
                );
            }
            root.add(&path, page_row);
        }
        self.add_all(&root, "");
    }
}

/// Makes a field of each of the resource's own elements, or of the slices in it that are not wholly fixed.
fn name_fields(table: &mut ModelTable) {
    let rows = table.rows.clone();
    let under = |path: &str| {
        let start = format!("{path}/");
        rows.iter().filter(move |row| row.path.starts_with(&start))
    };
    for own in table.rows.iter_mut().filter(|row| row.name.is_empty() && row.status.is_empty()) {
        let steps: Vec<_> = own.path.split('/').filter(|step| !step.starts_with('(')).collect();
        let has_codings = under(&own.path).any(|row| row.path.contains("coding#"));
        own.name = match steps[..] {
            ["id" | "meta" | "entry"] => continue,
            [step] if !has_codings && !own.path.ends_with(')') => {
                step.rsplit('#').next().unwrap_or(step).to_owned()
            }
            [.., step] if step.starts_with("coding#") && !own.binding.is_empty() => {
                step["coding#".len()..].to_owned()
            }
            _ => continue,
        };
    }
}
