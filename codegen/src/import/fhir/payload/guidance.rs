//! What the set phrases in a row's guidance say.

use std::sync::LazyLock;

use regex::Regex;

use crate::import::fhir::{demands, distinct};

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns in this file are sound")
}

static URL: LazyLock<Regex> = LazyLock::new(|| pattern(r#"https?://[^\s'"]*[^\s'".,]"#));
static DEMAND: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\bmust\b|fixed value"));
static EXCUSE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?i)\b(must|should|will) only\b|populated only\b|\b(must|should) not be populated|^this (may|could) be populated",
        r"|be populated (when|if|for the rank)\b|^when (passing|the)\b.* should be populated",
    ))
});
static SYSTEM: LazyLock<Regex> = LazyLock::new(|| pattern(r"\* ([^*]+?)(?: MUST)? use '([^']+)'"));

/// Whether an element is asked for only in some cases, whatever its necessity.
pub(super) fn is_conditional(guidance: &str) -> bool {
    EXCUSE.is_match(guidance)
}

/// Whether the guidance demands more than that its element is there.
pub(super) fn demands_more(guidance: &str) -> bool {
    demands::sentences(guidance).any(|own| {
        own.contains("MUST") && !own.trim_end_matches(['.', ' ']).ends_with("This MUST be populated")
    })
}

/// The code systems that an element may have, each after its name.
pub(super) fn systems(guidance: &str) -> Vec<(&str, &str)> {
    SYSTEM.captures_iter(guidance).map(|found| found.extract().1).map(|[name, url]| (name, url)).collect()
}

/// The URLs that the guidance demands, leaving out those of pages to read.
pub(super) fn urls(guidance: &str) -> Vec<&str> {
    let is_link = |at: usize| {
        [" see ", " at ", " in "]
            .iter()
            .any(|word| format!(" {}", guidance[..at].to_lowercase()).ends_with(word))
    };
    let urls = URL.find_iter(guidance).filter(|found| !is_link(found.start())).map(|found| found.as_str());
    let urls = urls.filter(|url| {
        !url.contains("simplifier.net") && !url.contains(".html") && !url.contains("/ValueSet/")
    });
    let urls = distinct(urls);
    let is_conditional =
        |sentence: &str| urls.iter().any(|url| sentence.contains(url)) && demands::is_qualified(sentence);
    let is_demanded =
        DEMAND.is_match(guidance) && !guidance.contains("e.g.") && !guidance.contains("for example");
    if is_demanded && !demands::sentences(guidance).any(is_conditional) { urls } else { Vec::new() }
}

pub(super) fn is_fixed(guidance: &str) -> bool {
    guidance.to_lowercase().contains("fixed value")
}

/// The values of which the guidance demands one.
pub(super) fn values<'a>(guidance: &'a str, example: &'a str) -> Vec<&'a str> {
    match demands::read(guidance) {
        Some(demand) if is_fixed(guidance) || DEMAND.is_match(demand.sentence) => demand.values,
        None if is_fixed(guidance)
            && !example.is_empty()
            && !demands::sentences(guidance).any(demands::is_qualified) =>
        {
            vec![example]
        }
        _ => Vec::new(),
    }
}
