//! A tabular view as its classes and their rows, whether it came as HTML or as pasted text.

use crate::fault::{Fault, Place};
use crate::import::pattern;
use crate::spec::ModelRow;

#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub title: String,
    /// The first is the entry point.
    pub classes: Vec<Class>,
    /// The rows that could not be read.
    pub faults: Vec<Fault>,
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
    /// No more rows of its link follow it.
    pub ends_link: bool,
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
    EndOfLink,
}

pub(super) fn is_row(text: &str) -> bool {
    pattern!(r"^(?:\[\s*[0-9]|[.…\s]+or[.…\s]*:|or\s*:)").is_match(text)
}

/// The class that a row `either : Class` or `... or ... : Class` names.
pub(super) fn alternative(text: &str) -> Option<&str> {
    let row = pattern!(r"^(?:(?:\[[^\]]*\]\s*)*either|[.…\s]*or[.…\s]*)\s*:\s*([\w.]+)");
    Some(row.captures(text)?.get(1)?.as_str())
}

/// A heading without the words that every view has.
pub(super) fn title(heading: &str) -> String {
    pattern!(r"(?i)[\s-]*tabular view$").replace(heading, "").trim().to_owned()
}

impl Notes {
    pub fn read_prose(&mut self, prose: &str) {
        let lower = prose.to_lowercase();
        self.needs_offset |= lower.contains("time zone offset must");
        self.allows_other_vocabulary |= lower.contains("an alternative vocabulary");
        let carried =
            pattern!(r#"\b(root|extension) ?shall (?:carry|contain) the (?:OID|value) ?" ?([^" ]+) ?""#);
        for found in carried.captures_iter(prose) {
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
        if let Some(class) = alternative(text) {
            return Ok(Self { name: format!(": {class}"), notes, place, ..Self::default() });
        }
        let row = pattern!(concat!(
            r"^\[\s*(?<min>\d+)\s*\.\.\s*(?<max>\d+|\*)\s*\]\s*(?:\[\s*(?<conf>\w+)\s*\]\s*)?(?<name>:\s*[\w.]+|[\w.:]+)\s*",
            r"(?:\[\s*CMET\s*:\s*(?:[^\]]*/)?(?<cmet>\w+)\s*\]\s*)?(?:\(\s*(?<type>[\w.<>,\s]*?)\s*(?:\)\s*\()?",
            r"(?:\{\s*(?<strength>\w+)\s*:\s*(?<set>[^{}\s]*)\s*\}\s*)?\)[\s)]*)?",
            r#"(?:\{\s*(?:(?<kind>Fixed|Default)\s*=\s*)?"\s*(?<value>[^"]*?)\s*"\s*\})?$"#,
        ));
        let found = row.captures(text).ok_or_else(unclear)?;
        let part = |name| found.name(name).map_or("", |part| part.as_str());
        let value_if = |kind| if part("kind") == kind { part("value").to_owned() } else { String::new() };
        let type_name = [part("cmet"), part("type")].concat().replace(' ', "");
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
            ends_link: false,
            children: Vec::new(),
            place,
        })
    }

    /// A choice lists its members as `: Name`.
    pub fn is_alternative(&self) -> bool {
        self.name.starts_with(':')
    }

    /// The class or the common type that it offers.
    pub fn alternative(&self) -> Option<&str> {
        self.name.strip_prefix(':').map(str::trim)
    }

    fn is_link(&self) -> bool {
        self.type_name.is_empty() && !self.is_alternative()
    }

    /// A link that is shown in full elsewhere in the view.
    pub fn is_shadow(&self) -> bool {
        self.type_name == "Shadow"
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
        } else if row.fixed.is_empty()
            && (row.default.is_empty() || self.fixed.is_empty() || row.default == self.fixed)
        {
            (row.fixed, row.default) = (self.fixed.clone(), self.default.clone());
        }
        rows
    }
}

impl View {
    pub fn new(title: String, lines: Vec<(Line, Place)>, place: Place) -> Result<Self, Fault> {
        let (mut faults, mut classes) = (Vec::new(), Vec::<Class>::new());
        // The class whose alternatives are being listed, each with its own rows.
        let mut choice = None;
        let mut lines = lines.into_iter().peekable();
        while let Some((line, place)) = lines.next() {
            match (line, classes.len().checked_sub(1)) {
                (Line::Class(name), _) => classes.push(Class { name, entries: Vec::new() }),
                (Line::Row(text, notes), Some(mut class)) => {
                    if alternative(&text).is_some() && lines.peek().is_some_and(|next| next.1 == place) {
                        class = *choice.insert(choice.filter(|_| !text.contains("either")).unwrap_or(class));
                    }
                    match Entry::parse(&text, notes, place) {
                        Ok(entry) => classes[class].entries.push(entry),
                        Err(fault) => faults.push(fault),
                    }
                }
                (Line::Row(..), None) => faults.push(
                    place.fault("this row comes before any class").suggest("include the top of the view"),
                ),
                (Line::EndOfLink, _) => classes
                    .last_mut()
                    .and_then(|class| class.entries.last_mut())
                    .into_iter()
                    .for_each(|last| last.ends_link = true),
            }
        }
        if classes.iter().all(|class| class.entries.is_empty()) {
            let none = || place.fault("this is no tabular view: it has no rows such as `[1..1] [M] id (II)`");
            return Err(faults.into_iter().next().unwrap_or_else(none));
        }
        let names: Vec<_> = classes.iter().map(|class| class.name.clone()).collect();
        classes
            .iter_mut()
            .for_each(|class| class.entries = nested(std::mem::take(&mut class.entries), &names));
        Ok(Self { title, classes, faults, place })
    }

    pub fn class(&self, name: &str) -> Option<&Class> {
        self.classes.iter().find(|class| class.name == name)
    }

    /// The rows that a class has from the choices that offer it.
    pub fn shared_with<'v>(&'v self, class: &str) -> impl Iterator<Item = &'v Entry> + Clone {
        let offers =
            move |choice: &&Class| choice.entries.iter().any(|entry| entry.alternative() == Some(class));
        self.classes.iter().filter(offers).flat_map(|choice| &choice.entries)
    }

    /// Whether a row only leads to templates, which have views of their own.
    pub fn leads_to_templates(&self, entry: &Entry) -> bool {
        self.class(&entry.type_name)
            .is_some_and(|class| !class.entries.is_empty() && class.entries.iter().all(Entry::is_alternative))
    }
}

/// A link's rows follow it, up to the one that names the class at its other end.
fn nested(flat: Vec<Entry>, class_names: &[String]) -> Vec<Entry> {
    let (mut entries, mut is_in_link) = (Vec::<Entry>::new(), false);
    for entry in flat {
        match entries.last_mut().filter(|_| is_in_link && !entry.is_link() && !entry.is_shadow()) {
            Some(link) => {
                is_in_link = !entry.ends_link
                    && !class_names.contains(&entry.type_name)
                    && !entry.type_name.contains("_MT");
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
