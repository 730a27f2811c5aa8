//! What the set phrases in a row's guidance say.

use std::sync::LazyLock;

use regex::Regex;

use crate::import::fhir::distinct;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns in this file are sound")
}

static QUOTED: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?:^|[\s(])['"]([^'"]+)['"]"#));
static URL: LazyLock<Regex> = LazyLock::new(|| pattern(r#"https?://[^\s'"]*[^\s'".,]"#));
static DEMAND: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\bmust\b|fixed value"));
static CONDITION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)\b(when|where|if|unless|e\.g\.|for example|such as)\b|e\.g\."));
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
    let count = guidance.matches("MUST").count();
    count > 1
        || (count == 1 && !guidance.starts_with("This MUST be populated. ") && CONDITION.is_match(guidance))
}

/// The code systems that an element may have, each after its name.
pub(super) fn systems(guidance: &str) -> Vec<(&str, &str)> {
    SYSTEM.captures_iter(guidance).map(|found| found.extract().1).map(|[name, url]| (name, url)).collect()
}

/// The URLs that the guidance demands, leaving out those of pages to read.
pub(super) fn urls(guidance: &str) -> Vec<&str> {
    let urls = URL.find_iter(guidance).map(|found| found.as_str());
    let urls = urls.filter(|url| {
        !url.contains("simplifier.net") && !url.contains(".html") && !url.contains("/ValueSet/")
    });
    if DEMAND.is_match(guidance) && !guidance.contains("e.g.") && !guidance.contains("for example") {
        distinct(urls)
    } else {
        Vec::new()
    }
}

pub(super) fn is_fixed(guidance: &str) -> bool {
    guidance.to_lowercase().contains("fixed value")
}

/// The values of which the guidance demands one.
pub(super) fn values<'a>(guidance: &'a str, example: &'a str) -> Vec<&'a str> {
    let quoted = QUOTED.captures_iter(guidance).map(|found| found.extract::<1>().1[0]);
    let quoted = distinct(quoted.filter(|value| !value.contains("://")));
    let is_fixed = is_fixed(guidance);
    match quoted.len() {
        0 if is_fixed && !example.is_empty() => vec![example],
        1 if is_fixed => quoted,
        _ if !DEMAND.is_match(guidance) || guidance.contains("SHOULD") || guidance.contains("e.g.") => {
            Vec::new()
        }
        1 if CONDITION.is_match(guidance) => Vec::new(),
        _ => quoted,
    }
}
