//! The extensions that a page names: by their definitions, or from what little it says of them.

use super::library::Node;
use super::output::{DEFINITIONS, PROVISIONAL, join, model, row};
use super::{Reading, capitalised, last_segment, squashed};
use crate::naming;
use crate::spec::ModelTable;

/// The name of an extension's template, from its id.
pub(super) fn template_name(id: &str) -> String {
    let id = in_words(id);
    let words = id.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words
        .filter(|word| {
            !(word.eq_ignore_ascii_case("Extension") || (word.len() == 1 && word.parse::<u8>().is_ok()))
        })
        .collect();
    format!("{}Extension", naming::type_name(&words.join(" ")).trim_end_matches("Extension"))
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

impl<'a> Reading<'a> {
    pub(super) fn definition_called(&self, name: &str) -> Option<&'a Node> {
        let extensions = self.library.all("StructureDefinition").filter(|d| d.text("type") == "Extension");
        let called = extensions.filter(|d| is_called(&self.abbreviated(d.text("url")), name));
        called.min_by_key(|d| d.text("url").len())
    }

    /// The template of an extension that a page uses, which has a struct.
    pub(super) fn extension(&mut self, url: &str) -> Option<String> {
        self.typed.push(url.to_owned());
        let page = std::mem::replace(&mut self.out.source, DEFINITIONS.to_owned());
        let known = self.profile(url);
        self.out.source = page;
        Some(known.ok()?.name)
    }

    /// The template of the extension that a page calls by a name. Without a definition it is provisional, and an
    /// example supplies what it can.
    pub(super) fn extension_called(&mut self, name: &str) -> String {
        if let Some(template) = self.definition_called(name).and_then(|own| self.extension(own.text("url"))) {
            return template;
        }
        let mut used =
            self.library.resources().filter(|r| r.name != "StructureDefinition").flat_map(Node::descendants);
        let example = used.find(|node| node.name.ends_with("xtension") && is_called(node.text("url"), name));
        let (template, models) = (template_name(name), &mut self.out.pack.models);
        if let Some(known) = models.iter().find(|known| known.name.eq_ignore_ascii_case(&template)) {
            return known.name.clone();
        }
        let url = example.map_or(stand_in_ids(name), |example| format!("{}; {name}", example.text("url")));
        let mut table =
            model(&template, &[("Constrains", "Extension"), ("Id", &url), ("Status", PROVISIONAL)]);
        if let Some(value) = example.and_then(|example| example.choice("value")) {
            require_value(&mut table, "", &value.name["value".len()..]);
            row(&mut table, &join("(value)", &value.name)).status = PROVISIONAL.to_owned();
        }
        models.push(table);
        template
    }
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
