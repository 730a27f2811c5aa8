//! The variants of a value set. A name has the whole of its term, since any word of it may be the one that matters.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::{UNLISTED, case_of, distinct, type_name, unaccented};

/// The signs that a term's meaning rests on, beside those that every name spells out. Longer ones come first.
const SIGNS: &[(&str, &str)] = &[
    ("+/-", " plus minus "),
    ("->", " to "),
    ("<>", "!="),
    ("=<", "<="),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("±", " plus minus "),
    ("−", " minus "),
    ("×", " times "),
    ("°", " degrees "),
    ("~", " about "),
    ("^", " power "),
    ("#", " hash "),
    ("µ", " micro "),
    ("μ", " micro "),
    ("α", " alpha "),
    ("β", " beta "),
    ("γ", " gamma "),
    ("‐", "-"),
    ("‑", "-"),
    ("–", "-"),
    ("—", " "),
    ("⁄", "/"),
    ("‘", "'"),
    ("’", "'"),
    ("“", " "),
    ("”", " "),
    ("®", " "),
    ("™", " "),
];

/// The signs that are named only where nothing else tells two terms apart.
const PUNCTUATION: &[(&str, &str)] = &[
    ("-", " dash "),
    ("/", " slash "),
    ("&", " and "),
    (":", " colon "),
    (",", " comma "),
    (".", " dot "),
    ("*", " star "),
    ("?", " query "),
];

/// A member of a value set that needs a name.
pub(crate) struct Member<'a> {
    pub code: &'a str,
    pub system: &'a str,
    pub term: &'a str,
}

fn replaced(text: &str, signs: &[(&str, &str)]) -> String {
    let present = signs.iter().filter(|(sign, _)| text.contains(sign));
    present.fold(text.to_owned(), |text, (sign, word)| text.replace(sign, word))
}

/// A text in ASCII, with its signs in words. A character that has no such spelling stays.
fn spelled(text: &str) -> String {
    // A raised digit or a fraction is no part of the number before it.
    let apart = |c: char| match c {
        _ if c.is_whitespace() => " ".to_owned(),
        _ if c.is_numeric() && !c.is_ascii() => format!(" {} ", c.nfkd().collect::<String>()),
        _ => c.to_string(),
    };
    let text = replaced(&unaccented(text).chars().map(apart).collect::<String>(), SIGNS);
    let sign = |(at, own): (usize, char)| {
        let (before, after) = (&text[..at], &text[at + own.len_utf8()..]);
        let starts_word = !before.ends_with(char::is_alphanumeric);
        let starts_number = after.trim_start_matches('.').starts_with(char::is_numeric);
        let is_last = after.is_empty() || after.starts_with([')', ']']);
        let last_word = before.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let follows_number = last_word.parse::<u64>().is_ok();
        match own {
            '.' if starts_number && !before.ends_with(char::is_alphabetic) => " point ",
            '-' if starts_number && starts_word && !before.trim_end().ends_with(char::is_numeric) => {
                " minus "
            }
            // After a bare number it may also leave a range open.
            '-' if is_last && follows_number => " dash ",
            '-' if is_last => " minus ",
            '!' if starts_word && after.starts_with(char::is_alphanumeric) => " not ",
            '?' if starts_word && !after.is_empty() => " query ",
            '\'' if starts_number => " ",
            _ => &text[at..at + own.len_utf8()],
        }
    };
    text.char_indices().map(sign).collect()
}

/// The variant for a name, a term or a code.
pub(crate) fn variant_name(text: &str) -> String {
    type_name(&spelled(text))
}

/// Whether two terms differ in nothing but case and punctuation that has no meaning.
pub(crate) fn is_same_term(one: &str, other: &str) -> bool {
    let words = |term: &str| {
        let term = spelled(term).to_lowercase().replace('&', " and ");
        let is_gap = |c: char| " -,.:;()".contains(c);
        term.split(is_gap).filter(|word| !word.is_empty()).map(str::to_owned).collect::<Vec<_>>()
    };
    !one.is_empty() && words(one) == words(other)
}

/// A name for each member, which is none of those that are taken and joins them.
pub(crate) fn fresh_variants(members: &[Member], taken: &mut BTreeSet<String>) -> Vec<String> {
    taken.insert(UNLISTED.to_owned());
    let texts = members.iter().flat_map(|member| [member.term, member.code]);
    let with_plus = texts.flat_map(str::split_whitespace).filter(|word| word.contains('+')).collect();
    distinct(members.iter().map(|member| candidates(member, &with_plus).into_iter()).collect(), taken)
}

/// A hyphen is a minus in a word that the set also has with a plus, such as `O-` or `-ve`.
fn with_minus(text: &str, with_plus: &BTreeSet<&str>) -> String {
    let signed = |word: &str| {
        let is_twin = |plus: &&str| plus.replace('+', "-") == word.replace(['+', '–'], "-");
        let is_signed = word.len() > 1 && with_plus.iter().any(is_twin);
        if is_signed { word.replace(['-', '–'], "−") } else { word.to_owned() }
    };
    text.split_whitespace().map(signed).collect::<Vec<_>>().join(" ")
}

/// Each tells the member from more others than the one before.
fn candidates(Member { code, system, term }: &Member, with_plus: &BTreeSet<&str>) -> [String; 6] {
    let [term, own] = [term, code].map(|text| spelled(&with_minus(text, with_plus)));
    // Part of a term could say the opposite of the whole, so one that cannot be spelled gives way to the code.
    let has_term =
        term.is_ascii() && term.contains(|c: char| c.is_ascii_alphanumeric() || "<>=+%".contains(c));
    let text = match (has_term, term.trim_start().starts_with(char::is_numeric)) {
        // `Code12` would claim to be the code.
        (true, true) => format!("_{}", term.trim_start()),
        (true, false) => term,
        (false, _) => own.clone(),
    };
    let coded = if has_term { format!("{text} code {own}") } else { own };
    let bytes: String = code.bytes().map(|byte| format!("{byte:02x}")).collect();
    let texts = [
        text.clone(),
        replaced(text.trim_end_matches('.'), PUNCTUATION),
        coded.clone(),
        format!("{coded} {}", case_of(code)),
        format!("{coded} in {}", system.rsplit('/').next().unwrap_or_default()),
        format!("{coded} x{bytes} in {system}"),
    ];
    // Single letters run together, as in `AB`, and the table's name is read through `type_name` once more.
    texts.map(|text| type_name(&type_name(&text)))
}
