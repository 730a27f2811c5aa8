//! Extensions as templates: from their StructureDefinitions, or from what little a page says of them.

use super::library::{Library, Node};
use super::output::{NOT_CHECKABLE, Output, PROVISIONAL, join, model, row};
use super::types::{type_cell, type_codes};
use super::{capitalised, last_segment, squashed, terminology};
use crate::naming;
use crate::spec::ModelTable;

/// The name of an extension's template, from its id.
pub(super) fn template_name(id: &str) -> String {
    let id = in_words(id);
    let words = id.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words
        .filter(|word| *word != "Extension" && !(word.len() == 1 && word.parse::<u8>().is_ok()))
        .collect();
    format!("{}Extension", naming::type_name(&words.join(" ")))
}

/// The ids of an extension of which only the name is known: a URL that is plainly no real one, and the other
/// last segments that publishers make of a name.
pub(super) fn stand_in_ids(name: &str) -> String {
    format!("https://provisional.invalid/StructureDefinition/Extension-{name}; Extension-{name}-1; {name}")
}

/// Parts a word from the number before it, as in `123Flag`, which a change of case would run together.
pub(super) fn in_words(name: &str) -> String {
    let joints = regex::Regex::new("([0-9])([A-Z])");
    joints.map_or(name.to_owned(), |joints| joints.replace_all(name, "$1 $2").into_owned())
}

/// Whether an extension's id or URL ends in a name that a page uses for it.
fn is_called(url: &str, name: &str) -> bool {
    let id = squashed(last_segment(url));
    !name.is_empty() && id.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(&squashed(name))
}

pub(super) fn definition_called<'a>(library: &'a Library, name: &str) -> Option<&'a Node> {
    let extensions = library.all("StructureDefinition").filter(|d| d.text("type") == "Extension");
    extensions.filter(|d| is_called(d.text("url"), name)).min_by_key(|d| d.text("url").len())
}

/// The template of the extension that a page calls by a name. Without a definition it is provisional, and an
/// example supplies what it can.
pub(super) fn import_called(library: &Library, name: &str, out: &mut Output) -> String {
    if let Some(definition) = definition_called(library, name) {
        return import(library, definition, out);
    }
    let mut used =
        library.resources().filter(|r| r.name != "StructureDefinition").flat_map(Node::descendants);
    let example = used.find(|node| node.name.ends_with("xtension") && is_called(node.text("url"), name));
    let template = template_name(name);
    if let Some(known) = out.pack.models.iter().find(|known| known.name.eq_ignore_ascii_case(&template)) {
        return known.name.clone();
    }
    let url = example.map_or(stand_in_ids(name), |example| format!("{}; {name}", example.text("url")));
    let mut table = model(&template, &[("Constrains", "Extension"), ("Id", &url), ("Status", PROVISIONAL)]);
    if let Some(value) = example.and_then(|example| example.choice("value")) {
        require_value(&mut table, "", &value.name["value".len()..]);
        row(&mut table, &join("(value)", &value.name)).status = PROVISIONAL.to_owned();
    }
    out.pack.models.push(table);
    template
}

/// Requires the extension at a path to have a value of one type, and gives the value's path.
pub(super) fn require_value(table: &mut ModelTable, extension: &str, type_name: &str) -> String {
    let path = join(extension, &format!("(value)/value{}", capitalised(type_name)));
    row(table, &path).card = "1..1".to_owned();
    path
}

/// Adds the slice for a part of a complex extension, and gives its path.
pub(super) fn add_part(table: &mut ModelTable, parent: &str, name: &str, url: &str, card: &str) -> String {
    let path = join(parent, &format!("extension#{name}"));
    let slice = row(table, &path);
    slice.card = card.to_owned();
    slice.select = format!("@url = '{url}'");
    slice.name = name.to_owned();
    let attribute = row(table, &join(&path, "@url"));
    attribute.card = "1..1".to_owned();
    attribute.fixed = url.to_owned();
    path
}

/// Allows an extension only on the elements that these dotted paths name.
pub(super) fn limit_contexts(template: &str, contexts: &[&str], out: &mut Output) {
    let is_everywhere = |context: &&str| ["Element", "Resource", "DomainResource", "*"].contains(context);
    let is_data_type = |context: &&str| !context.starts_with(|c: char| c.is_ascii_uppercase());
    if contexts.is_empty() || contexts.iter().any(|context| is_everywhere(context) || is_data_type(context)) {
        return;
    }
    let test =
        |context: &&str| context.rsplit('.').map(|step| format!("..[named('{step}')]")).collect::<Vec<_>>();
    let test = contexts.iter().map(|context| test(context).join("/")).collect::<Vec<_>>().join(" or ");
    let message = format!("expected this extension only on {}", contexts.join(" or "));
    out.rule(&format!("{template}.context"), (template, ""), "error", &test, &message);
}

pub(super) fn import(library: &Library, definition: &Node, out: &mut Output) -> String {
    let name = import_without_contexts(library, definition, out);
    if !out.pack.imported_rules.rows.iter().any(|rule| rule.model == name) {
        // A rule knows an element's name and not its type, so it cannot hold a context that is a data type.
        let kinds = library.find("CodeSystem", "http://hl7.org/fhir/data-types").map(Node::descendants);
        let is_type = |name: &str| kinds.iter().flatten().any(|node| node.text("code") == name);
        let contexts: Vec<_> =
            definition.all("context").map(|c| c.at("expression").map_or(&*c.value, |e| &e.value)).collect();
        if definition.text("contextType") != "datatype" && !contexts.iter().any(|context| is_type(context)) {
            limit_contexts(&name, &contexts, out);
        }
    }
    name
}

pub(super) fn import_without_contexts(library: &Library, definition: &Node, out: &mut Output) -> String {
    let name = template_name(last_segment(definition.text("url")));
    if out.pack.model(&name).is_some() {
        return name;
    }
    let mut table = model(&name, &[("Constrains", "Extension"), ("Id", definition.text("url"))]);
    let elements: Vec<_> = definition.at("differential").into_iter().flat_map(|d| d.all("element")).collect();
    for element in &elements {
        let id = element.text("id");
        let Some(path) = path_of(id, element) else { continue };
        let (min, max) = (element.text("min"), element.text("max"));
        if let Some((_, part)) = last_segment(&path).split_once('#') {
            let url = elements.iter().find(|other| other.text("id") == format!("{id}.url"));
            let url = url.and_then(|url| url.choice("fixed")).map_or(part, |url| &url.value);
            let card = format!("{}..{}", or(min, "0"), or(max, "*"));
            add_part(&mut table, path.rsplit_once('/').map_or("", |split| split.0), part, url, &card);
            continue;
        }
        // The parts' own minimums add up to the whole's.
        if !(min.is_empty() && max.is_empty() || last_segment(&path) == "extension" && max != "0") {
            let repeats = ["extension", "coding"].contains(&last_segment(&path));
            row(&mut table, &path).card =
                format!("{}..{}", or(min, "0"), or(max, if repeats { "*" } else { "1" }));
        }
        if type_codes(element) == ["Reference"] {
            row(&mut table, &path).type_name = type_cell(element, "Reference");
        }
        if let Some(fixed) = element.choice("fixed").filter(|fixed| !fixed.value.is_empty()) {
            super::output::fix(&mut table, &path, &fixed.value);
        }
        let (url, strength) = (terminology::bound_set(element), element.text("binding.strength"));
        match terminology::import(library, url, out) {
            Some(set) => row(&mut table, &path).binding = format!("{strength} {set}"),
            None if url.is_empty() => {}
            None => {
                out.cover(id, (&name, &path), NOT_CHECKABLE, &format!("the value set {url} is not at hand"))
            }
        }
    }
    out.pack.models.push(table);
    name
}

fn or<'a>(text: &'a str, otherwise: &'a str) -> &'a str {
    if text.is_empty() { otherwise } else { text }
}

/// The row for an element's id, such as `Extension.extension:part.value[x]`, unless it needs none.
fn path_of(id: &str, element: &Node) -> Option<String> {
    let steps: Vec<_> = id.split('.').skip(1).collect();
    let step = |(index, step): (usize, &&str)| match (step.split_once(':'), &type_codes(element)[..]) {
        (Some(("extension", part)), _) => format!("extension#{part}"),
        (Some((_, typed)), _) if typed.starts_with("value") => format!("(value)/{typed}"),
        (_, [only]) if *step == "value[x]" && index + 1 == steps.len() => {
            format!("(value)/value{}", capitalised(only))
        }
        _ if *step == "value[x]" => "(value)".to_owned(),
        _ if step.len() > "value".len() && step.starts_with("value") => format!("(value)/{step}"),
        (Some((name, _)), _) => name.to_owned(),
        _ => (*step).to_owned(),
    };
    let path = steps.iter().enumerate().map(step).collect::<Vec<_>>().join("/");
    // Without its type, a value's children have no row to stand under.
    let is_lost = steps.iter().rev().skip(1).any(|step| *step == "value[x]");
    (!["", "url", "id"].contains(&last_segment(&path)) && !is_lost).then_some(path)
}
