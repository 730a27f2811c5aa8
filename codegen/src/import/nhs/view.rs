//! A tabular view as its classes and their rows, whether it came as HTML or as pasted text.

use std::sync::LazyLock;

use heck::ToKebabCase;
use regex::Regex;

use crate::fault::{Fault, Faults, Place};
use crate::spec::ModelRow;

#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub title: String,
    /// The first is the entry point.
    pub classes: Vec<Class>,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Class {
    pub name: String,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub name: String,
    pub card: String,
    pub conf: String,
    /// Without `SET<>`. It is empty for a link, whose rows follow it as its children.
    pub type_name: String,
    pub binding: String,
    pub fixed: String,
    pub default: String,
    /// The list of templates that a `contentId` may name.
    pub template_list: String,
    pub notes: Notes,
    pub children: Vec<Entry>,
    pub place: Place,
}

/// The facts in the prose beside a row.
#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    pub uses: Vec<String>,
    pub null_flavors: Vec<String>,
    pub needs_offset: bool,
    pub allows_other_vocabulary: bool,
    /// The root and the extension that an identifier is told to carry.
    pub identifier: [String; 2],
}

/// One line of a view.
pub(super) enum Line {
    Class(String),
    Row(String, Notes),
}

static ROW: LazyLock<Regex> = LazyLock::new(|| {
    let head = r"^\[\s*(?<min>\d+)\s*\.\.\s*(?<max>\d+|\*)\s*\]\s*(?:\[\s*(?<conf>\w+)\s*\]\s*)?(?<name>:\s*[\w.]+|[\w.:]+)\s*";
    let binding = r"(?:\{\s*(?<strength>\w+)\s*:\s*(?<set>[\w.]*)\s*\}\s*)?";
    let value = r#"(?:\{\s*(?:(?<kind>Fixed|Default)\s*=\s*)?"\s*(?<value>[^"]*?)\s*"\s*\})?$"#;
    Regex::new(&format!(r"{head}(?:\(\s*(?<type>[\w.<>,\s]*?)\s*{binding}\)\s*)?{value}"))
        .expect("a valid pattern")
});

static CARRIED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\b(root|extension) ?shall (?:carry|contain) the (?:OID|value) ?" ?([^" ]+) ?""#)
        .expect("a valid pattern")
});

pub(super) fn is_row(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

impl Notes {
    pub fn read_prose(&mut self, prose: &str) {
        let lower = prose.to_lowercase();
        self.needs_offset |= lower.contains("time zone offset must");
        self.allows_other_vocabulary |= lower.contains("an alternative vocabulary");
        for found in CARRIED.captures_iter(prose) {
            self.identifier[usize::from(&found[1] == "extension")] = found[2].to_owned();
        }
    }
}

impl Entry {
    fn parse(text: &str, notes: Notes, place: Place) -> Result<Self, Fault> {
        let unclear = || {
            place
                .fault(format!("cannot read the row `{text}`"))
                .suggest("expected a row such as `[1..1] [M] id (II)`")
        };
        let found = ROW.captures(text).ok_or_else(unclear)?;
        let part = |name| found.name(name).map_or("", |part| part.as_str());
        let value_if = |kind| if part("kind") == kind { part("value").to_owned() } else { String::new() };
        let type_name = part("type").replace(' ', "");
        let item = ["SET", "LIST", "BAG"]
            .iter()
            .find_map(|collection| type_name.strip_prefix(collection)?.strip_prefix('<')?.strip_suffix('>'));
        Ok(Self {
            name: part("name").to_owned(),
            card: format!("{}..{}", part("min"), part("max")),
            conf: part("conf").to_owned(),
            type_name: item.unwrap_or(&type_name).replace(['<', ','], "_").replace('>', ""),
            binding: if part("set").is_empty() {
                String::new()
            } else {
                format!("{} {}", part("strength"), part("set"))
            },
            fixed: value_if("Fixed"),
            default: value_if("Default"),
            template_list: value_if(""),
            notes,
            children: Vec::new(),
            place,
        })
    }

    /// A choice lists its members as `: Name`.
    pub fn is_alternative(&self) -> bool {
        self.name.starts_with(':')
    }

    fn is_link(&self) -> bool {
        self.type_name.is_empty() && !self.is_alternative()
    }

    /// The row as its prose has it, with each place where the two differ. The prose is what senders follow.
    pub fn as_in_prose(&self) -> (Self, Vec<String>) {
        let (mut entry, mut differences) = (self.clone(), Vec::new());
        if let Some(set) = self.binding.strip_prefix("CNE ").filter(|_| self.notes.allows_other_vocabulary) {
            entry.binding = format!("CWE {set}");
            differences.push("the row says CNE but its prose allows another vocabulary".to_owned());
        }
        let extension = &self.notes.identifier[1];
        if self.type_name == "II"
            && !self.fixed.is_empty()
            && !extension.is_empty()
            && *extension != self.fixed
        {
            differences.push(format!("the row fixes {} but its prose {extension}", self.fixed));
            entry.fixed.clone_from(extension);
        }
        (entry, differences)
    }

    pub fn value_set(&self) -> Option<&str> {
        self.binding.split_once(' ').map(|binding| binding.1)
    }

    /// Puts the view's binding and value on a row, and gives the rows that its notes add under it.
    pub fn describe(&self, row: &mut ModelRow) -> Vec<ModelRow> {
        let under = |step: &str| ModelRow { path: format!("{}/{step}", row.path), ..ModelRow::default() };
        let lists = [("@use", &self.notes.uses), ("@nullFlavor", &self.notes.null_flavors)];
        let advised = |(step, codes): &(&str, &Vec<String>)| ModelRow {
            binding: format!("SHOULD {{{}}}", codes.join(", ")),
            ..under(step)
        };
        let mut rows: Vec<_> = lists.iter().filter(|list| !list.1.is_empty()).map(advised).collect();
        // An identifier's fixed value is its extension.
        if self.type_name == "II" && !self.fixed.is_empty() {
            rows.push(ModelRow { card: "1..1".to_owned(), fixed: self.fixed.clone(), ..under("@extension") });
            let root = Some(&self.notes.identifier[0]).filter(|root| !root.is_empty());
            rows.extend(root.map(|root| ModelRow {
                card: "1..1".to_owned(),
                fixed: root.clone(),
                ..under("@root")
            }));
        } else if row.fixed.is_empty() {
            (row.fixed, row.default) = (self.fixed.clone(), self.default.clone());
        }
        rows
    }
}

impl View {
    /// `title` is the page's heading.
    pub fn new(title: &str, lines: Vec<(Line, Place)>, place: Place) -> Result<Self, Faults> {
        let (mut faults, mut classes) = (Faults::default(), Vec::<Class>::new());
        for (line, place) in lines {
            match (line, classes.last_mut()) {
                (Line::Class(name), _) => classes.push(Class { name, entries: Vec::new() }),
                (Line::Row(text, notes), Some(class)) => {
                    class.entries.extend(faults.keep(Entry::parse(&text, notes, place)))
                }
                (Line::Row(..), None) => faults.push(
                    place.fault("this row comes before any class").suggest("include the top of the view"),
                ),
            }
        }
        if classes.iter().all(|class| class.entries.is_empty()) {
            faults.push(place.fault("this is no tabular view: it has no rows such as `[1..1] [M] id (II)`"));
        }
        let names: Vec<_> = classes.iter().map(|class| class.name.clone()).collect();
        classes
            .iter_mut()
            .for_each(|class| class.entries = nested(std::mem::take(&mut class.entries), &names));
        faults.or(Self { title: title.trim_end_matches("Tabular View").trim().to_owned(), classes, place })
    }

    pub fn class(&self, name: &str) -> Option<&Class> {
        self.classes.iter().find(|class| class.name == name)
    }

    /// Whether a row only leads to templates, which have views of their own.
    pub fn leads_to_templates(&self, entry: &Entry) -> bool {
        self.class(&entry.type_name)
            .is_some_and(|class| !class.entries.is_empty() && class.entries.iter().all(Entry::is_alternative))
    }

    /// The message's table name and kind. Many documents share the root that CDA gives them.
    pub fn message_names(&self, root: &str) -> (String, String) {
        let name = if root == "ClinicalDocument" && !self.title.is_empty() {
            crate::naming::type_name(&self.title)
        } else {
            root.to_owned()
        };
        let kind = name.to_kebab_case();
        (name, kind)
    }
}

/// A link's rows follow it, up to the one that names the class at its other end.
fn nested(flat: Vec<Entry>, class_names: &[String]) -> Vec<Entry> {
    let (mut entries, mut is_in_link) = (Vec::<Entry>::new(), false);
    for entry in flat {
        match entries.last_mut().filter(|_| is_in_link && !entry.is_link()) {
            Some(link) => {
                is_in_link = !class_names.contains(&entry.type_name);
                link.children.push(entry);
            }
            None => {
                is_in_link = entry.is_link();
                entries.push(entry);
            }
        }
    }
    entries
}
