//! What the set phrases in a row's guidance demand.

use regex::Regex;

use super::page_text::capture;
use super::{demands, squashed};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Guidance {
    /// The one value that the element has, and whether that is a MUST.
    pub value: Option<(String, bool)>,
    /// The display term and code system that go with a fixed code.
    pub display: Option<String>,
    pub system: Option<String>,
    pub is_forbidden: bool,
    pub is_expected: bool,
    /// A value set, and whether one value from it among others is enough.
    pub value_set: Option<(String, bool)>,
    /// The code systems that the element may have, each after its name.
    pub systems: Vec<(String, String)>,
    /// The number of MUSTs and SHALLs that none of the above stands for.
    pub unread_demands: usize,
}

impl Guidance {
    pub fn read(text: &str) -> Self {
        let demand = demands::read(text)
            .and_then(|own| Some((*own.values.first().filter(|_| own.values.len() == 1)?, own.sentence)));
        let said = |verb: &str| demand.filter(|own| capture(verb, own.1).is_some()).map(|own| own.0);
        let unquoted = |sentence| {
            capture(r"(?i:MUST be populated with) ([A-Z][\w ]*)(?:\.|$)", sentence)
                .or(capture(r"(?i)Fixed value: `?([\w.-]+)", sentence))
        };
        let must = said(r"((?i:MUST be populated with))")
            .or(demands::sentences(text).filter(|own| !demands::is_qualified(own)).find_map(unquoted));
        let should = said(r"((?:SHOULD|^To) be populated with)");
        let value_set =
            capture(r"(?:SHALL|MUST) (?:include|use) a value from[^\[]*\[[^\]]*\]\((.*?)\)", text);
        let systems = Regex::new(r"\* ([^*]+?) use '([^']+)'").into_iter().flat_map(|pattern| {
            pattern
                .captures_iter(text)
                .map(|found| (found[1].to_owned(), found[2].to_owned()))
                .collect::<Vec<_>>()
        });
        let count = |pattern: &str| Regex::new(pattern).map_or(0, |pattern| pattern.find_iter(text).count());
        let read =
            count(r"MUST (reference|be a )") + usize::from(must.is_some()) + usize::from(value_set.is_some());
        Self {
            value: must
                .map(|value| (value.to_owned(), true))
                .or(should.map(|value| (value.to_owned(), false))),
            display: capture(r"(?i)Fixed value: \S+ \((.*?)\)", text).map(str::to_owned),
            system: capture(r"(?i)Fixed value: .*\]\((.*?)\)", text).map(str::to_owned),
            is_forbidden: text.starts_with("Do not populate"),
            is_expected: text.contains("SHOULD be populated") && should.is_none(),
            value_set: value_set.map(|url| (url.to_owned(), text.contains(" include a value"))),
            systems: systems.collect(),
            unread_demands: count("MUST|SHALL").saturating_sub(read),
        }
    }
}

/// The resources that a text names, however it spaces or spells them.
pub(super) fn mentioned<'a>(text: &str, resources: &[&'a str]) -> Vec<&'a str> {
    let mut text = squashed(text).replace("isation", "ization");
    let mut by_length = resources.to_vec();
    by_length.sort_by_key(|name| std::cmp::Reverse(name.len()));
    // A longer name uses up its text, so that `PractitionerRole` does not name `Practitioner` too.
    by_length.retain(|name| {
        let rest = text.replace(&squashed(name), " ");
        std::mem::replace(&mut text, rest) != text
    });
    resources.iter().copied().filter(|name| by_length.contains(name)).collect()
}
