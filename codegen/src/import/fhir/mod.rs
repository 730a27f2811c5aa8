//! FHIR: its own definitions, and the pages that narrow them.

mod base;
mod data_set;
mod data_set_text;
mod definitions;
mod extensions;
mod fhirpath;
mod guidance;
mod invariants;
mod library;
mod output;
mod page;
mod page_rows;
mod page_text;
mod primitives;
mod terminology;
mod types;

pub(super) use data_set::import_extensions;
pub(super) use definitions::import_definitions;
pub(super) use page::import_page;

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
