//! The form `ads-page`: a data set's extensions, and the items that they carry on each resource.

use std::collections::BTreeSet;

use heck::{ToKebabCase, ToLowerCamelCase, ToTitleCase};
use regex::Regex;

use super::base::Base;
use super::data_set_text::{self, Described, Item, Noted, Notes};
use super::library::{Library, Node};
use super::output::{
    DEFINITIONS, DISAGREEMENT, ENFORCED, NOT_CHECKABLE, PROVISIONAL, fix, join, model, resource_path, row,
};
use super::page_text::{capture, is_page};
use super::types::CORE;
use super::{Reading, extensions, profile, squashed, terminology};
use crate::fault::{Fault, Faults};
use crate::import::Import;
use crate::naming;
use crate::spec::{ModelRow, ModelTable, Pack, ValueSetTable};

pub(in crate::import) fn import_extensions(import: &Import) -> Result<Pack, Faults> {
    let (described, release) = data_set_text::read(&import.source)?;
    let mut notes = Notes::default();
    for file in import.companions.iter().filter(|file| is_page(file)) {
        notes.add(file)?;
        if ![0, described.len()].contains(&notes.extensions.len()) {
            let cause =
                format!("lists {} extensions, and the page has {}", notes.extensions.len(), described.len());
            return Err(Fault::in_file(file, cause).into());
        }
    }
    let ids = described.iter().flat_map(|extension| &extension.items).map(|item| &*item.id);
    let prefix = ids.filter_map(|id| capture("^([A-Za-z]+)", id)).next().unwrap_or("DataSet");
    let release = release.unwrap_or("R4");
    let library = Library::read(import.companions.iter().find(|path| !is_page(path)), &import.companions)?;
    let base = Base::find(import, Some(release));
    let mut from = Reading::new(&library, &base, format!("{prefix} extensions page"));
    from.out.pack.uses = vec![base.name().unwrap_or(format!("fhir-{}", release.to_lowercase()))];
    from.abbreviation = spelled_out(prefix, &library).map(|long| (long.to_owned(), prefix.to_owned()));
    let mut importer = Importer { from, prefix: naming::type_name(prefix), notes };
    for (index, extension) in described.iter().enumerate() {
        let noted = importer.notes.extensions.get(index).cloned().unwrap_or_default();
        importer.import(extension, noted);
    }
    if importer.from.abbreviation.is_some() {
        DEFINITIONS.clone_into(&mut importer.from.out.source);
        importer.from.import_all(library.own());
        importer.import_national_profiles();
        importer.from.add_kind(import);
    }
    importer.add_bundle();
    Ok(importer.from.out.pack)
}

/// The word in the ids of the data set's own definitions whose capitals are its abbreviation.
fn spelled_out<'a>(abbreviation: &str, library: &'a Library) -> Option<&'a str> {
    let mut words = library.own().flat_map(|own| super::last_segment(own.text("url")).split('-'));
    words.find(|word| word.chars().filter(char::is_ascii_uppercase).eq(abbreviation.chars()))
}

struct Importer<'a> {
    from: Reading<'a>,
    notes: Notes,
    /// What the items' ids begin with, which names the data set.
    prefix: String,
}

/// A name for an extension whose heading is lost, from the best that the text still holds.
fn name_in_text(extension: &Described) -> String {
    let purpose = capture(r"exchange of (?:the |an? )?((?:\w+ ){1,10})", &extension.introduction);
    let candidates = [
        capture(r"Extension-([\w-]+)", &extension.introduction),
        extension.structure.strip_prefix("Extension"),
        extension.items.first().map(|item| &*item.name),
        purpose,
    ];
    candidates.into_iter().flatten().next().unwrap_or(&extension.introduction).trim().replace(' ', "-")
}

/// The `path = value` pairs of a cell of conformance rules. A display term runs to the next sentence.
fn assignments(rules: &str) -> Vec<(String, String)> {
    let Ok(pattern) = Regex::new(r"([\w.]+) ?= ?") else { return Vec::new() };
    let starts: Vec<_> =
        pattern.captures_iter(rules).filter_map(|found| Some((found.get(0)?, found.get(1)?))).collect();
    let ends = starts.iter().skip(1).map(|next| next.0.start()).chain([rules.len()]);
    let pair = |((whole, path), end): (&(regex::Match, regex::Match), usize)| {
        let rest = &rules[whole.end()..end];
        let value = rest.split(if path.as_str().ends_with("display") { " The " } else { " " }).next();
        (path.as_str().to_owned(), value.unwrap_or_default().trim().to_owned())
    };
    starts.iter().zip(ends).map(pair).collect()
}

impl Importer<'_> {
    fn import(&mut self, extension: &Described, mut noted: Noted) {
        if noted.name.is_empty() {
            noted.name = name_in_text(extension);
        }
        let contexts: Vec<_> = extension.contexts.iter().map(String::as_str).collect();
        let defined =
            self.from.definition_called(&noted.name).and_then(|own| self.from.extension(own.text("url")));
        let template = defined.unwrap_or_else(|| self.add_provisional(extension, &noted));
        // The page may allow an extension in fewer places than its definition.
        let rules = &mut self.from.out.pack.imported_rules.rows;
        rules.retain(|rule| contexts.is_empty() || rule.id != format!("{template}.context"));
        profile::on_elements(self.from.base, &template, &contexts, &mut self.from.out);
        for context in &contexts {
            self.from.out.cover(&format!("{} context {context}", noted.name), (&template, ""), ENFORCED, "");
        }
        self.compare_structure(extension, &noted.name, &template);
        let items =
            extension.items.iter().map(|item| &*item.id).chain([&*noted.item]).filter(|id| !id.is_empty());
        let trace = items.collect::<Vec<_>>().join(", ");
        self.table(&template).set_property("Trace", &*trace);
        for context in contexts {
            match context.split_once('.') {
                Some((resource, element)) => self.use_on_element(extension, &template, resource, element),
                None => self.use_on_resource(extension, &noted, (&template, &trace), context),
            }
        }
    }

    fn table(&mut self, name: &str) -> &mut ModelTable {
        let models = &mut self.from.out.pack.models;
        let index = models.iter().position(|model| model.name == name).unwrap_or_else(|| {
            models.push(ModelTable::new(name));
            models.len() - 1
        });
        &mut models[index]
    }

    /// The name of the template for a resource that carries the data set.
    fn profile(&mut self, resource: &str) -> String {
        let (name, kind) = (format!("{}{resource}", self.prefix), self.prefix.to_kebab_case());
        for (key, value) in [("Constrains", resource), ("Message", &kind), ("Root", resource)] {
            self.table(&name).set_property(key, value);
        }
        name
    }

    fn add_provisional(&mut self, extension: &Described, noted: &Noted) -> String {
        let name = extensions::template_name(&noted.name);
        let mut table = model(
            &name,
            &[
                ("Constrains", "Extension"),
                ("Id", &extensions::stand_in_ids(&noted.name)),
                ("Status", PROVISIONAL),
            ],
        );
        for part in &extension.parts {
            let item = extension.items.iter().find(|item| item.target == part.name);
            let card = item.map_or(&part.card, |item| &item.card);
            let path = extensions::add_part(&mut table, "", &part.name, &part.name, card);
            let value = extensions::require_value(&mut table, &path, &part.value_type);
            if part.value_type == "CodeableConcept" {
                row(&mut table, &value).binding = self.part_binding(extension, &part.name, &noted.name);
            }
        }
        if !extension.parts.is_empty() {
            row(&mut table, "(value)").card = "0..0".to_owned();
        } else if noted.value_type.is_empty() {
            let value = row(&mut table, "(value)");
            value.card = "1..1".to_owned();
            value.status = "unresolved: the page does not give the value's type".to_owned();
        } else {
            let value = extensions::require_value(&mut table, "", &noted.value_type);
            let named = extension.items.iter().find_map(|item| capture(r"ValueSet ([\w-]+)", &item.rules));
            row(&mut table, &value).binding = named.map(|set| self.value_set(set)).unwrap_or_default();
        }
        self.from.out.pack.models.push(table);
        name
    }

    /// A part is bound to the value set that the items name for it, or to the codes that they fix.
    fn part_binding(&mut self, extension: &Described, part: &str, extension_name: &str) -> String {
        let mut codes = Vec::new();
        for item in &extension.items {
            let pattern =
                if item.target == part { String::new() } else { format!(r"{part}\.\w+ is a code from ") };
            if let Some(set) = capture(&format!(r"{pattern}ValueSet ([\w-]+)"), &item.rules) {
                return self.value_set(set);
            }
            codes.extend(fixed_code(item).filter(|fixed| fixed.0 == part).map(|fixed| fixed.1));
        }
        let Some(first) = codes.first() else { return String::new() };
        let named = Some(super::last_segment(&first.system)).filter(|name| !name.is_empty());
        let name = naming::type_name(named.unwrap_or(&format!("{extension_name} {part}")));
        self.from.out.pack.value_sets.push(ValueSetTable { rows: codes, ..ValueSetTable::new(&name) });
        format!("required {name}")
    }

    /// A value set that the page only names stays open, whatever codes the notes suggest for it.
    fn value_set(&mut self, name: &str) -> String {
        let mut set = ValueSetTable::new(naming::type_name(name));
        set.set_property("Title", name);
        set.set_property("Status", PROVISIONAL);
        for list in self.notes.code_lists.iter().filter(|list| list.value_set == name) {
            set.rows.extend(
                list.codes.iter().map(|(code, display)| terminology::code(code, &list.system, display)),
            );
        }
        if set.rows.is_empty() {
            set.rows.push(terminology::code("*", "", ""));
        }
        let binding = format!("extensible {}", set.name);
        if self.from.out.pack.value_set(&set.name).is_none() {
            let reason = "its members are not published with the page";
            self.from.out.cover(&format!("ValueSet {name}"), (&set.name, ""), NOT_CHECKABLE, reason);
            self.from.out.pack.value_sets.push(set);
        }
        binding
    }

    fn compare_structure(&mut self, extension: &Described, name: &str, template: &str) {
        if extension.structure_rows > 0 {
            let item = format!("{name} structure ({} rows)", extension.structure_rows);
            self.from.out.cover(&item, (template, ""), ENFORCED, "");
        }
        for part in &extension.parts {
            let path = format!("extension#{}", part.name);
            let value = join(&path, &format!("(value)/value{}", super::capitalised(&part.value_type)));
            let (status, reason) = match self.table(template).row(&value) {
                Some(_) => (ENFORCED, ""),
                None => (DISAGREEMENT, "the extension's definition has no such part"),
            };
            self.from.out.cover(&format!("{name} part {}", part.name), (template, &path), status, reason);
            let Some(item) = extension.items.iter().find(|item| item.target == part.name) else { continue };
            self.from.out.cover(&item.id, (template, &path), status, reason);
            let Some(slice) = self.table(template).rows.iter_mut().find(|row| row.path == path) else {
                continue;
            };
            (slice.trace, slice.rule) = (item.id.clone(), item.id.clone());
            if item.card != part.card || item.card != slice.card {
                let reason = format!(
                    "the structure says {}, item {} {} and the table {}",
                    part.card, item.id, item.card, slice.card
                );
                self.from.out.cover(
                    &format!("{} cardinality", item.id),
                    (template, &path),
                    DISAGREEMENT,
                    &reason,
                );
            }
        }
    }

    fn use_on_resource(
        &mut self,
        extension: &Described,
        noted: &Noted,
        (template, trace): (&str, &str),
        resource: &str,
    ) {
        let profile = self.profile(resource);
        let is_told_apart = |item: &&Item| item.card.is_empty() || fixed_code(item).is_some();
        let (by_code, whole): (Vec<_>, Vec<_>) = extension.items.iter().partition(is_told_apart);
        if by_code.is_empty() {
            let name = extensions::in_words(noted.name.split_once('-').map_or(&*noted.name, |split| split.1))
                .to_title_case();
            let card = if noted.card.is_empty() { "0..*" } else { &noted.card };
            let path = add_slice(self.table(&profile), "", &name, template, card);
            let slice = row(self.table(&profile), &path);
            slice.trace = trace.to_owned();
            slice.rule = trace.split(',').next().unwrap_or_default().to_owned();
            for item in whole.iter().filter(|item| item.target.is_empty()) {
                self.from.out.cover(&item.id, (&profile, &path), ENFORCED, "");
            }
        }
        for item in by_code {
            let path = self.add_coded_item(item, &profile, template);
            self.from.out.cover(&format!("{} on {resource}", item.id), (&profile, &path), ENFORCED, "");
        }
    }

    /// Adds the slice for an item that is told from others by the code in one part of its extension.
    fn add_coded_item(&mut self, item: &Item, profile: &str, template: &str) -> String {
        let bound =
            self.table(template).rows.iter().find(|row| !row.binding.is_empty()).cloned().unwrap_or_default();
        let set = self.from.out.pack.value_set(bound.binding.rsplit(' ').next().unwrap_or_default());
        let by_name =
            set.and_then(|set| set.rows.iter().find(|code| squashed(&code.display) == squashed(&item.name)));
        let code = fixed_code(item).map(|fixed| fixed.1).or(by_name.cloned()).map(|code| code.code);

        let table = self.table(profile);
        let is_listed_only = item.card.is_empty();
        let path =
            add_slice(table, "", &item.name, template, if is_listed_only { "0..1" } else { &item.card });
        let slice = row(table, &path);
        (slice.trace, slice.rule) = (item.id.clone(), item.id.clone());
        if is_listed_only {
            // The page gives no cardinality, but of two such values a reader could use only one.
            (slice.conf, slice.name) = ("SHOULD".to_owned(), format!("{} {}", item.id, item.name));
        }
        match code {
            Some(code) => slice.fixed = code,
            None => slice.status = "unresolved: no code has this item's name".to_owned(),
        }
        path
    }

    fn use_on_element(&mut self, extension: &Described, template: &str, resource: &str, element: &str) {
        let profile = self.profile(resource);
        for item in &extension.items {
            let table = self.table(&profile);
            let path = format!("{element}#{}", item.name.to_lower_camel_case());
            let slice = row(table, &path);
            (slice.card, slice.trace, slice.rule) = (item.card.clone(), item.id.clone(), item.id.clone());
            let value = row(table, &join(&path, "value"));
            *value = ModelRow {
                card: "1..1".into(),
                name: item.name.clone(),
                trace: item.id.clone(),
                ..value.clone()
            };
            let inner = add_slice(table, &path, template.trim_end_matches("Extension"), template, "1..1");
            row(table, &inner).name.clear();
            for (dotted, value) in assignments(&item.rules) {
                let Some((owner, steps)) = dotted.split_once('.') else { continue };
                let at = match owner.starts_with("value") {
                    true => join(&inner, &format!("(value)/{}", dotted.replace('.', "/"))),
                    false => join(&path, &steps.replace('.', "/")),
                };
                if steps.ends_with("display") {
                    row(table, &join(&at, "@value")).default = value;
                    continue;
                }
                if !owner.starts_with("value") {
                    row(table, &path).select = format!("{} = '{value}'", steps.replace('.', "/"));
                }
                row(table, &at).card = "1..1".to_owned();
                fix(table, &at, &value);
            }
            for row in table.rows.iter_mut().filter(|row| crate::spec::is_within(&row.path, &path)) {
                row.rule.clone_from(&item.id);
            }
            self.from.out.cover(&item.id, (&profile, &path), ENFORCED, "");
        }
    }

    /// Where the data set extends a resource and has no profile of it, instances claim that of its companions.
    fn import_national_profiles(&mut self) {
        let roots = self.from.out.pack.models.iter().map(|model| format!("{CORE}{}", model.property("Root")));
        let roots: Vec<_> = roots.collect();
        let is_wanted = |own: &&Node| {
            !own.text("url").starts_with(CORE) && roots.iter().any(|root| root == own.text("baseDefinition"))
        };
        self.from.import_all(self.from.library.all("StructureDefinition").filter(is_wanted));
    }

    /// A bundle holds each of the data set's resources to its template.
    fn add_bundle(&mut self) {
        let roots = self
            .from
            .out
            .pack
            .models
            .iter()
            .map(|model| (model.property("Root").to_owned(), model.name.clone()));
        let roots: Vec<_> = roots.filter(|root| !["", "*"].contains(&&*root.0)).collect();
        let is_own = |model: &&ModelTable| model.property("Status") == PROVISIONAL;
        let own = self.from.out.pack.models.iter().filter(is_own).map(|model| format!("is({})", model.name));
        let own = Some(own.collect::<Vec<_>>().join(" or ")).filter(|tests| !tests.is_empty());
        let tests =
            [self.from.recognition()].into_iter().chain(own.map(|tests| format!("extension[{tests}]")));
        let carries = tests.filter(|test| !test.is_empty()).collect::<Vec<_>>().join(" or ");
        let is_of_bundle =
            |model: &&ModelTable| model.property("Constrains") == "Bundle" && self.from.is_own(model);
        let claims: String = self
            .from
            .out
            .pack
            .models
            .iter()
            .filter(is_of_bundle)
            .map(|own| format!("is({}) or ", own.name))
            .collect();
        let bundle = self.profile("Bundle");
        self.table(&bundle).set_property("Where", format!("{claims}entry/resource/*[{carries}]"));
        for (resource, template) in roots {
            self.table(&template).set_property("Where", &*carries);
            self.table(&template).set_property("x-accessors", "yes");
            let slot = format!("entry#{}", resource.to_lower_camel_case());
            let entry = row(self.table(&bundle), &slot);
            (entry.card, entry.select) = ("0..*".to_owned(), format!("resource/{resource}"));
            entry.name.clone_from(&resource);
            row(self.table(&bundle), &resource_path(&slot, &resource)).type_name = template;
        }
        // The data set's profiles hold wherever they are claimed, so what has one needs only a field.
        let is_profile = |table: &&ModelTable| !table.property("Profile").is_empty();
        let profiled =
            self.from.out.pack.models.iter().filter(is_profile).map(|table| table.property("Constrains"));
        let resources: BTreeSet<_> = profiled
            .filter(|name| *name != "Bundle" && self.from.base.is_resource(name))
            .map(str::to_owned)
            .collect();
        for resource in resources {
            let entry = row(self.table(&bundle), &format!("entry#{}", resource.to_lower_camel_case()));
            (entry.card, entry.select, entry.name) =
                ("0..*".to_owned(), format!("resource/{resource}"), resource);
        }
    }
}

fn add_slice(table: &mut ModelTable, parent: &str, name: &str, template: &str, card: &str) -> String {
    let path = join(parent, &format!("extension#{}", name.to_lower_camel_case()));
    let slice = row(table, &path);
    (slice.card, slice.type_name, slice.name) = (card.to_owned(), template.to_owned(), name.to_owned());
    slice.select = format!("is({template})");
    path
}

/// The part of the extension whose code an item fixes, and that code.
fn fixed_code(item: &Item) -> Option<(String, crate::spec::CodeRow)> {
    let pairs = assignments(&item.rules);
    let value = |ending: &str| pairs.iter().find(|pair| pair.0.ends_with(ending)).map_or("", |pair| &pair.1);
    let (path, code) = pairs.iter().find(|pair| pair.0.ends_with(".coding.code"))?;
    let part = path.split('.').next()?.to_owned();
    Some((part, terminology::code(code, value(".coding.system"), value(".coding.display"))))
}
