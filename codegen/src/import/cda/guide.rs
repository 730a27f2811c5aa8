//! An implementation guide, whichever form it was read from.

use super::statement::{Reference, Statement};
use crate::spec::CoverageRow;

#[derive(Clone, Debug, Default)]
pub(super) struct Guide {
    /// What the coverage table calls this source.
    pub source: String,
    pub title: String,
    pub templates: Vec<Template>,
    pub value_sets: Vec<ValueSet>,
    pub appendices: Vec<Appendix>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Template {
    /// The name of its table.
    pub name: String,
    pub title: String,
    /// The [`letters`] of its title.
    key: String,
    /// The CDA class, if the guide states it.
    pub class: String,
    pub root: String,
    pub extension: String,
    pub items: Vec<Item>,
}

/// One entry of a template's list of statements.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub statement: Statement,
    /// The prose under it.
    pub notes: String,
    pub children: Vec<Item>,
    /// What the importer had to mend, for the coverage table.
    pub correction: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ValueSet {
    /// The name of its table.
    pub name: String,
    pub title: String,
    /// The name by which statements refer to it.
    pub label: String,
    pub oid: String,
    pub system_name: String,
    pub system: String,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Member {
    pub code: String,
    pub system_name: String,
    pub display: String,
}

/// A mapping table. The first row is its header.
#[derive(Clone, Debug, Default)]
pub(super) struct Appendix {
    pub title: String,
    pub rows: Vec<Vec<String>>,
}

/// A title as the name of a table.
pub(super) fn table_name(title: &str) -> String {
    let capital = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
    title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).map(capital).collect()
}

/// Text without its case, spaces and punctuation, for matching names and terms.
pub(super) fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Item {
    pub fn new(text: &str) -> Self {
        let statement = Statement::parse(text);
        Self { statement, notes: String::new(), children: Vec::new(), correction: String::new() }
    }

    /// The item and all those under it.
    pub fn all(&self) -> Vec<&Item> {
        std::iter::once(self).chain(self.children.iter().flat_map(Item::all)).collect()
    }
}

impl Template {
    /// Takes the id from the `templateId` statement, and from the heading where that is missing.
    pub fn new(title: &str, heading: &str, items: Vec<Item>) -> Self {
        let heading =
            super::pattern!(r"^\[ ?(\w+) ?: ?templateId:? ?([0-9.]*)(?::([\w-]+))?").captures(heading);
        let stated =
            |group| heading.as_ref().and_then(|found| found.get(group)).map_or("", |part| part.as_str());
        let claim = items.iter().find(|item| item.statement.name() == "templateId");
        let claimed = |name: &str| {
            let parts = claim.iter().flat_map(|claim| &claim.children);
            parts.filter_map(|part| part.statement.constraint()).find(|part| part.name == name)?.fixed.clone()
        };
        Self {
            name: table_name(title),
            title: title.to_owned(),
            key: letters(title),
            class: stated(1).to_owned(),
            root: claimed("@root").map_or(stated(2).to_owned(), |fixed| fixed.value),
            extension: claimed("@extension").map_or(stated(3).to_owned(), |fixed| fixed.value),
            items,
        }
    }

    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().flat_map(Item::all)
    }

    /// The fixed value of its `code`.
    pub fn code(&self) -> Option<&str> {
        let code = self.items.iter().find(|item| item.statement.name() == "code")?;
        Some(&code.statement.constraint()?.code.as_ref()?.value)
    }
}

impl ValueSet {
    pub fn new(title: &str) -> Self {
        Self { name: table_name(title), title: title.to_owned(), ..Self::default() }
    }

    /// Takes a row of the table that describes the set, or of the one that lists it.
    pub fn add_row(&mut self, cells: &[String]) {
        let name_and_oid =
            |cell: &str| match super::pattern!(r"^(.*?) ?- ?([0-9]+(?:\.[0-9]+)+)$").captures(cell) {
                Some(found) => (found[1].to_owned(), found[2].to_owned()),
                None => (cell.to_owned(), String::new()),
            };
        match cells {
            [key, cell, ..] if key == "Value Set" => (self.label, self.oid) = name_and_oid(cell),
            [key, cell, ..] if key == "Code System" => (self.system_name, self.system) = name_and_oid(cell),
            [key, ..]
                if ["Definition", "Description", "Version", "Source", "Source URL"].contains(&&**key) => {}
            [code, system, display, ..] if !code.is_empty() && code != "Code" => {
                // A cell that was typed twice holds the code last.
                let code = code.rsplit(' ').next().unwrap_or(code).to_owned();
                self.members.push(Member { code, system_name: system.clone(), display: display.clone() });
            }
            [_, _, rest, ..] if cells[0].is_empty() && !rest.is_empty() => {
                self.members.last_mut().into_iter().for_each(|last| last.display += &format!(" {rest}"));
            }
            _ => {}
        }
    }
}

impl Guide {
    /// By its title, or else by its id, or else by a title that is one slip away.
    pub fn template(&self, reference: &Reference) -> Option<&Template> {
        let title = letters(&reference.title);
        let find = |test: &dyn Fn(&Template) -> bool| self.templates.iter().find(|template| test(template));
        find(&|template| template.key == title)
            .or_else(|| find(&|template| !reference.oid.is_empty() && template.root == reference.oid))
            .or_else(|| find(&|template| strsim::levenshtein(&template.key, &title) <= 1))
    }

    /// By its name and id, or else by either.
    pub fn value_set(&self, reference: &Reference) -> Option<&ValueSet> {
        let title = letters(&reference.title);
        let score = |set: &ValueSet| {
            let is_named =
                !title.is_empty() && [&set.label, &set.title].iter().any(|name| letters(name) == title);
            2 * u8::from(is_named) + u8::from(!set.oid.is_empty() && set.oid == reference.oid)
        };
        self.value_sets.iter().filter(|set| score(set) > 0).min_by_key(|set| std::cmp::Reverse(score(set)))
    }

    pub fn coverage(&self, item: &str, table: &str, row: &str, status: &str, reason: &str) -> CoverageRow {
        let [source, item, table, row, status, reason] =
            [&*self.source, item, table, row, status, reason].map(str::to_owned);
        CoverageRow { source, item, table, row, status, reason, ..CoverageRow::default() }
    }
}
