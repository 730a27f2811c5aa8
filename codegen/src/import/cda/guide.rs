//! An implementation guide, whichever form it was read from.

use std::collections::BTreeMap;

use super::statement::{Meaning, Reference, Statement, reference};
use crate::import::taken::Taken;
use crate::naming;
use crate::spec::CoverageRow;

#[derive(Clone, Debug, Default)]
pub(super) struct Guide {
    /// What the coverage table calls this source.
    pub source: String,
    pub title: String,
    pub templates: Vec<Template>,
    /// The templates of other packs that its statements name. Their own statements are not at hand.
    pub foreign: Vec<Template>,
    pub value_sets: Vec<ValueSet>,
    pub appendices: Vec<Appendix>,
    /// Every CONF number anywhere in the source, each with the reason to give if no template has it.
    pub numbers: BTreeMap<String, &'static str>,
    /// The parts of the source that could not be read.
    pub lost: Vec<CoverageRow>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Template {
    /// The name of its table.
    pub name: String,
    pub title: String,
    /// The [`letters`] of its title.
    pub key: String,
    /// The CDA class, if the guide states it.
    pub class: String,
    pub root: String,
    pub extension: String,
    pub items: Vec<Item>,
    /// It is another guide's.
    pub is_borrowed: bool,
    /// Another template conforms to it.
    pub is_parent: bool,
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
    /// Its table shows only the first of its members.
    pub is_cut_short: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Member {
    pub code: String,
    pub system_name: String,
    /// Where its row gives that too.
    pub system: String,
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
    naming::unaccented(title)
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(capital)
        .collect()
}

/// Text without its case, spaces and punctuation, for matching names and terms.
pub(super) fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Item {
    pub fn new(text: &str) -> Self {
        let (statement, notes) = Statement::parse(text);
        Self { statement, notes: notes + " ", children: Vec::new(), correction: String::new() }
    }

    pub fn with_notes(self, notes: &str) -> Self {
        Self { notes: self.notes + notes, ..self }
    }

    /// The item and all those under it.
    pub fn all(&self) -> Vec<&Item> {
        std::iter::once(self).chain(self.children.iter().flat_map(Item::all)).collect()
    }
}

impl Template {
    /// Takes the id from the `templateId` statement, and from the heading where that is missing.
    pub fn new(title: &str, heading: &str, items: Vec<Item>) -> Self {
        let heading = super::pattern!(
            r"^\[ ?(\w+) ?: ?(?:templateId|identifier):? ?(?:urn:\w+:)?([0-9.]*)(?::([\w-]+))?"
        )
        .captures(heading);
        let stated =
            |group| heading.as_ref().and_then(|found| found.get(group)).map_or("", |part| part.as_str());
        let claims = || items.iter().filter(|item| item.statement.name() == "templateId");
        // It may ask for the ids of other templates too.
        let states = |item: &Item| {
            item.statement
                .constraint()
                .and_then(|part| part.fixed.as_ref())
                .is_some_and(|fixed| fixed.value == stated(2))
        };
        let claim = claims().find(|claim| claim.children.iter().any(states)).or(claims().next());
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
            ..Self::default()
        }
    }

    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().flat_map(Item::all)
    }

    /// The fixed value of its `code`.
    pub fn code(&self) -> Option<&str> {
        let code = self.items.iter().find(|item| item.statement.name() == "code")?;
        let part = || {
            code.children
                .iter()
                .find(|part| part.statement.name() == "@code")?
                .statement
                .constraint()?
                .fixed
                .as_ref()
        };
        Some(&code.statement.constraint()?.code.as_ref().or_else(part)?.value)
    }

    /// The value sets that its statements name.
    pub fn bound_sets(&self) -> impl Iterator<Item = &Reference> {
        let bindings = self.all_items().filter_map(|item| item.statement.constraint()?.binding.as_ref());
        bindings
            .flat_map(|binding| &binding.value)
            .filter(|codes| !codes.is_system)
            .map(|codes| &codes.reference)
    }

    /// The templates that it conforms to itself.
    pub fn parents(&self) -> impl Iterator<Item = &Reference> {
        self.items.iter().filter_map(|item| match &item.statement.meaning {
            Meaning::ConformsTo(reference) => Some(reference),
            _ => None,
        })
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
            [whole, ..] if whole.starts_with("Value Set:") => {
                let end = super::pattern!(r"[0-2](?:\.[0-9]+){3,}")
                    .find(whole)
                    .map_or(whole.len(), |oid| oid.end());
                Reference { title: self.label, oid: self.oid, .. } =
                    reference(&whole["Value Set:".len()..end]);
                (self.name, self.title) = (table_name(&self.label), self.label.clone());
            }
            [first, ..] if ["...", "…"].contains(&&**first) => self.is_cut_short = true,
            [key, cell, ..] if key == "Code System" => (self.system_name, self.system) = name_and_oid(cell),
            [key, ..]
                if ["Definition", "Description", "Version", "Source", "Source URL"].contains(&&**key) => {}
            [code, system_name, third, rest @ ..] if !code.is_empty() && code != "Code" => {
                let system = Some(reference(third).oid).filter(|_| !rest.is_empty()).unwrap_or_default();
                let display = rest.first().filter(|_| !system.is_empty()).unwrap_or(third).clone();
                // A cell that was typed twice holds the code last.
                let code = code.rsplit(' ').next().unwrap_or(code).to_owned();
                self.members.push(Member { code, system_name: system_name.clone(), system, display });
            }
            [_, _, rest, ..] if cells[0].is_empty() && !rest.is_empty() => {
                self.members.last_mut().into_iter().for_each(|last| last.display += &format!(" {rest}"));
            }
            _ => {}
        }
    }
}

impl Guide {
    /// Titles that would give one name are told apart by their ids.
    pub fn name_tables(&mut self) {
        let claim = |taken: &mut Taken, index: usize, title: &str, id: &str| {
            let name = Some(table_name(title))
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| "Untitled".to_owned());
            let arcs: Vec<_> =
                id.split(|c: char| !c.is_ascii_alphanumeric()).filter(|arc| !arc.is_empty()).collect();
            let tails =
                (1..=arcs.len()).map(|count| format!("{name}Id{}", arcs[arcs.len() - count..].join("x")));
            taken.claim(&format!("{name} again {index}"), [name.clone()].into_iter().chain(tails))
        };
        // A guide may print a value set beside each template that uses it.
        let mut seen = std::collections::BTreeSet::new();
        self.value_sets.retain(|set| seen.insert((set.title.clone(), set.oid.clone())));
        let (mut templates, mut sets) = (Taken::default(), Taken::default());
        for (index, own) in self.templates.iter_mut().enumerate() {
            own.name = claim(
                &mut templates,
                index,
                &own.title,
                &format!("{} {}", own.root, own.extension.replace('-', "")),
            );
        }
        for (index, own) in self.value_sets.iter_mut().enumerate() {
            own.name = claim(&mut sets, index, &own.title, &own.oid);
        }
    }

    pub fn mark_parents(&mut self) {
        let parents =
            self.templates.iter().flat_map(Template::parents).filter_map(|parent| self.template(parent));
        let parents: Vec<_> = parents.map(|parent| parent.name.clone()).collect();
        self.templates.iter_mut().for_each(|own| own.is_parent = parents.contains(&own.name));
    }

    /// By its title and id, or else by its title, its id, or a title that is one edit away. Only its id finds another guide's.
    pub fn template(&self, reference: &Reference) -> Option<&Template> {
        let title = letters(&reference.title);
        let has_id = |own: &Template| !reference.oid.is_empty() && own.root == reference.oid;
        let all = || self.templates.iter().chain(&self.foreign);
        let find = |test: &dyn Fn(&Template) -> bool| {
            all().filter(|own| test(own)).min_by_key(|own| own.extension != reference.version)
        };
        find(&|own| has_id(own) && (own.key == title || own.is_borrowed))
            .or_else(|| find(&|own| own.key == title && !title.is_empty()))
            .or_else(|| find(&has_id))
            .or_else(|| {
                find(&|own| {
                    title.len() > 4
                        && own.key.len().abs_diff(title.len()) <= 1
                        && strsim::levenshtein(&own.key, &title) <= 1
                })
            })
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
