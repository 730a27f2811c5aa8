//! FHIR: its own definitions, and the pages that narrow them.

mod base;
mod core_types;
mod coverage;
mod data_set;
mod data_set_text;
mod definitions;
mod demands;
mod extensions;
mod guidance;
mod invariant;
mod library;
mod message_definition;
mod modifiers;
mod other_release;
mod output;
mod page;
mod page_rows;
mod page_text;
mod payload;
mod primitives;
mod profile;
mod terminology;
mod types;
mod vital_signs;

use std::collections::BTreeMap;

pub(super) use coverage::{check_yield, itemise};
pub(super) use data_set::import_extensions;
pub(super) use definitions::import_definitions;
pub(super) use page::import_page;

use crate::spec::Pack;

/// The error is the reason why something cannot be enforced.
type Outcome<T> = Result<T, String>;

/// An import under way.
struct Reading<'a> {
    library: &'a library::Library,
    base: &'a base::Base,
    out: output::Output,
    /// The profiles that have been begun, by URL.
    profiles: BTreeMap<String, profile::Known>,
    /// How many of them are not finished, each waiting for the next.
    open_profiles: usize,
    /// Whether the source's own definitions get structs.
    is_own_typed: bool,
    /// The URLs of the others that do.
    typed: Vec<String>,
    /// Whether a profile is claimed only by its own version, also where no other is at hand.
    tells_versions: bool,
    /// Whether the library is that of another release than the core, whose URLs then mean other things.
    is_other_release: bool,
    /// A word in the ids of definitions, and what stands for it in the names of tables.
    abbreviation: Option<(String, String)>,
}

impl<'a> Reading<'a> {
    fn new(library: &'a library::Library, base: &'a base::Base, source: impl Into<String>) -> Self {
        let mut out = output::Output::new(source);
        out.pack.uses.extend(base.name());
        Self {
            library,
            base,
            out,
            profiles: BTreeMap::new(),
            open_profiles: 0,
            is_own_typed: true,
            typed: Vec::new(),
            tells_versions: false,
            is_other_release: false,
            abbreviation: None,
        }
    }

    fn abbreviated(&self, id: &str) -> String {
        self.abbreviation
            .as_ref()
            .map_or(id.to_owned(), |(long, short)| id.replace(long, &format!("-{short}-")))
    }

    /// The name of a table in another pack, which this one then uses.
    fn borrowed(&mut self, pack: &Pack, table: &str) -> String {
        if !self.out.pack.uses.contains(&pack.name) && !pack.name.is_empty() {
            self.out.pack.uses.push(pack.name.clone());
        }
        table.to_owned()
    }

    /// The first of some names that no table has, here or in the core.
    fn free_name(&self, names: impl IntoIterator<Item = String>) -> String {
        let is_free = |name: &String| {
            let is_it = |other: &String| other.eq_ignore_ascii_case(name);
            let has = |pack: &Pack| {
                pack.models.iter().any(|own| is_it(&own.name))
                    || pack.value_sets.iter().any(|own| is_it(&own.name))
            };
            !has(&self.out.pack)
                && !self.base.packs().iter().take(1).any(has)
                && !self.profiles.values().any(|known| is_it(&known.name))
        };
        let mut last = String::new();
        for name in names {
            last = name;
            if is_free(&last) {
                return last;
            }
        }
        std::iter::successors(Some(last), |name| Some(format!("{name}Again")))
            .find(is_free)
            .unwrap_or_default()
    }
}

/// Letters and digits in lower case, so that `Episode of care` finds `EpisodeOfCare`.
fn squashed(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

fn last_segment(url: &str) -> &str {
    url.rsplit('/').next().unwrap_or(url)
}

/// Texts as the arguments of `named` or `in`.
fn quoted<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> String {
    texts.into_iter().map(|text| format!("'{}'", text.as_ref())).collect::<Vec<_>>().join(", ")
}

/// A text as a rule writes it, unless a table would change it.
fn literal(text: &str) -> Outcome<String> {
    let quote =
        ['\'', '"'].into_iter().find(|quote| !text.contains(*quote) && crate::text::plain(text) == text);
    quote
        .map(|quote| format!("{quote}{text}{quote}"))
        .ok_or_else(|| "a table cannot hold its text as it is".to_owned())
}

/// The step to the children that have one of some names.
fn any_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    match distinct(names)[..] {
        [only] => only.to_owned(),
        ref names => format!("*[named({})]", quoted(names)),
    }
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
