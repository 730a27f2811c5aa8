//! FHIR's regular expressions as those of a table, which are for the whole value.

use crate::import::fhir::{Outcome, literal};
use crate::model::pattern::Pattern;
use crate::model::pattern_words;

/// The pattern for a search, or for a match of the whole value. A dot takes a line end too.
pub(super) fn searching(regex: &str, is_whole: bool) -> Outcome<String> {
    match is_whole || is_anchored(regex) {
        true if regex.replace("\\.", "").contains('.') => compiled(&format!("(?s){regex}")),
        true => compiled(regex),
        false => compiled(&format!("(?s).*(?:{regex}).*")),
    }
}

fn is_anchored(regex: &str) -> bool {
    regex.starts_with('^') && regex.ends_with('$') && !regex.ends_with("\\$") && !regex.contains('|')
}

/// The pattern for `contains`, `startsWith` or `endsWith`.
pub(super) fn containing(function: &str, part: &str) -> Outcome<String> {
    let (before, after) =
        (if function == "startsWith" { "" } else { ".*" }, if function == "endsWith" { "" } else { ".*" });
    compiled(&format!("(?s){before}{}{after}", regex::escape(part)))
}

/// What a value is that has a match, and what one is that has none.
pub(super) fn both_in_words(regex: &str, is_whole: bool) -> Outcome<[String; 2]> {
    match is_whole || is_anchored(regex) {
        true => in_words(regex).map(|words| [format!("is {words}"), format!("is not {words}")]),
        false => Ok(pattern_words::of_search(&pattern(regex)?)),
    }
}

/// A regular expression as a rule writes it, if the generator can compile it.
pub(in crate::import::fhir) fn compiled(regex: &str) -> Outcome<String> {
    pattern(regex)?;
    literal(&spelled(regex))
}

pub(in crate::import::fhir) fn in_words(regex: &str) -> Outcome<String> {
    Ok(pattern_words::of_pattern(&pattern(regex)?))
}

/// Without what a table's cell would change, and without the escapes and pairs that mean more to our compiler.
fn spelled(regex: &str) -> String {
    let (mut text, mut chars) = (String::new(), regex.chars());
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next() } else { None };
        let own = escaped.unwrap_or(c);
        let is_doubled = matches!(own, ' ' | '~') && text.ends_with(own);
        match own == '\'' || own.is_ascii_control() || is_doubled || matches!(escaped, Some('<' | '>')) {
            true => text += &format!("\\x{:02X}", u32::from(own)),
            false => text.extend([Some(c), escaped].into_iter().flatten()),
        }
    }
    text
}

fn pattern(regex: &str) -> Outcome<Pattern> {
    Pattern::compile(regex, &spelled(regex))
        .map_err(|cause| format!("its regular expression cannot be used: {cause}"))
}
