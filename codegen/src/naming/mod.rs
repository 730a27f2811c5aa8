//! Every Rust name that is made from a name in a table.

mod variants;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
pub(crate) use variants::{Member, fresh_variants, is_same_term, variant_name};

/// The variant that every value set and choice has for what it does not list.
pub(crate) const UNLISTED: &str = "Unlisted";

static KEYWORDS: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
    "abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield".split_whitespace().collect()
});

static RESERVED: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
    "Box Clone Debug Default Eq Err From Hash Into None Ok Option PartialEq Required Result Some String Vec"
        .split_whitespace()
        .collect()
});

/// The last four cannot name a file on Windows.
static TAKEN_MODULES: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
    "tables value_sets constructors lookups patterns rt v3 fhir lib std core bluelight_runtime aux con nul prn"
        .split_whitespace().collect()
});

/// Spells out the signs that carry meaning, and drops the rest.
fn words(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.to_owned();
    }
    let signs =
        [("<=", " at most "), (">=", " at least "), ("!=", " not equal "), ("<", " under "), (">", " over ")];
    let more = [("=", " equal "), ("+", " plus "), ("%", " percent "), ("'", "")];
    let present = signs.iter().chain(&more).filter(|(sign, _)| text.contains(sign));
    let text = present.fold(text.to_owned(), |text, (sign, word)| text.replace(sign, word));
    unaccented(&text).chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' }).collect()
}

/// The same for both of Unicode's spellings of an accented letter.
pub(crate) fn unaccented(text: &str) -> String {
    const WHOLE: [(char, &str); 13] = [
        ('ß', "ss"),
        ('æ', "ae"),
        ('Æ', "Ae"),
        ('œ', "oe"),
        ('Œ', "Oe"),
        ('ø', "o"),
        ('Ø', "O"),
        ('ł', "l"),
        ('Ł', "L"),
        ('đ', "d"),
        ('Đ', "D"),
        ('ð', "d"),
        ('þ', "th"),
    ];
    if text.is_ascii() {
        return text.to_owned();
    }
    let letters: String = text.nfd().filter(|c| !is_combining_mark(*c)).collect();
    WHOLE.iter().fold(letters, |text, (letter, spelled)| text.replace(*letter, spelled))
}

fn starts_with_letter(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
}

fn starts_with_digit(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a text is a type's name already. An underscore may stand before a first digit, or between two digits.
fn is_camel(text: &str) -> bool {
    let keeps_apart = |(at, _): (usize, &str)| {
        starts_with_digit(&text[at + 1..]) && (at == 0 || text[..at].ends_with(|c: char| c.is_ascii_digit()))
    };
    let has_capitals = || text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_uppercase));
    text.starts_with(|c: char| c.is_ascii_uppercase() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && text.match_indices('_').all(keeps_apart)
        && (text.contains('_') || !has_capitals())
}

/// Digits that were apart get an underscore between them, so that `5(4)` does not read as 54.
fn camel(text: &str) -> String {
    let mut name = if text.strip_prefix('_').is_some_and(starts_with_digit) { "_" } else { "" }.to_owned();
    for word in words(text).split_whitespace() {
        if name.ends_with(|c: char| c.is_ascii_digit()) && starts_with_digit(word) {
            name.push('_');
        }
        name += &word.to_upper_camel_case();
    }
    name
}

/// A struct, enum or variant. A name that is one already stays as it is.
pub(crate) fn type_name(text: &str) -> String {
    let text = &unaccented(text);
    match if is_camel(text) { text.to_owned() } else { camel(text) } {
        name if name == "Self" => "Itself".to_owned(),
        name if name.is_empty() || starts_with_digit(&name) => format!("Code{name}"),
        name => name,
    }
}

/// A field, function or module.
pub(crate) fn field_name(text: &str) -> String {
    match words(text).to_snake_case() {
        name if KEYWORDS.contains(&*name) => name + "_",
        name if starts_with_letter(&name) => name,
        name => format!("n{name}"),
    }
}

/// A constant or static.
pub(crate) fn constant_name(text: &str) -> String {
    match words(text).to_shouty_snake_case() {
        name if starts_with_letter(&name) => name,
        name => format!("N{name}"),
    }
}

/// The static of a model. It shares its scope with those of value sets, kinds, simple types and patterns.
pub(crate) fn model_static_name(type_name: &str) -> String {
    let name = constant_name(type_name);
    let is_taken =
        ["_CODES", "_KIND", "_FORM", "_PATTERN", "_MODEL"].iter().any(|suffix| name.ends_with(suffix))
            || ["MANY", "ALL_TYPES", "ALL_TEMPLATES", "ALL_SPELLINGS"].contains(&&*name);
    if is_taken { name + "_MODEL" } else { name }
}

/// For each thing, the first of its names that is free and that no other wants at the same turn. So of two things
/// with one name neither gets it, whichever comes first. Only when its names run out is a thing's last one lengthened.
fn distinct(things: Vec<impl Iterator<Item = String>>, taken: &mut BTreeSet<String>) -> Vec<String> {
    let mut names = vec![String::new(); things.len()];
    let mut waiting: Vec<_> = things.into_iter().map(Iterator::fuse).enumerate().collect();
    while !waiting.is_empty() {
        let mut wanted: BTreeMap<_, usize> = BTreeMap::new();
        for (at, own) in &mut waiting {
            let is_free = |name: &String| !taken.contains(name) && !wanted.contains_key(name);
            let mut longer = std::iter::successors(Some(names[*at].clone()), |name| Some(format!("{name}_")));
            names[*at] = own.next().or_else(|| longer.find(is_free)).unwrap_or_default();
            *wanted.entry(names[*at].clone()).or_default() += 1;
        }
        waiting.retain(|(at, _)| wanted[&names[*at]] > 1 || !taken.insert(names[*at].clone()));
    }
    names
}

/// Enough for most of what a static holds to be said whole.
const WORDS_AT_A_TIME: usize = 6;

/// What a static may be called.
pub(crate) struct StaticNames<'a> {
    /// Its owner, in ever more detail.
    pub owner: Vec<&'a str>,
    /// What it holds. Its words are added while the owner leaves the name in doubt.
    pub content: &'a str,
}

/// A name for each static, which is none of those that are taken and joins them.
pub(crate) fn fresh_statics(
    statics: &[StaticNames],
    suffix: &str,
    taken: &mut BTreeSet<String>,
) -> Vec<String> {
    let each = statics.iter().map(|StaticNames { owner, content }| {
        let last = owner.last().copied().unwrap_or_default();
        let ends = content
            .match_indices(' ')
            .map(|(at, _)| at)
            .skip(WORDS_AT_A_TIME - 1)
            .step_by(WORDS_AT_A_TIME)
            .chain([content.len()]);
        let longer = ends.map(move |end| format!("{last} {}", &content[..end]));
        let texts = owner.iter().map(|name| (*name).to_owned()).chain(longer);
        texts.map(move |text| format!("{}_{suffix}", constant_name(&text)))
    });
    distinct(each.collect(), taken)
}

/// The word for the case of a text's letters, as schemas and value sets tell some names apart by that alone.
pub(crate) fn case_of(text: &str) -> &'static str {
    match [char::is_uppercase, char::is_lowercase].map(|is_in_case| text.contains(is_in_case)) {
        [true, false] => "upper",
        [false, true] => "lower",
        _ => "",
    }
}

/// Whether generated code needs a name for something else.
pub(crate) fn is_reserved(name: &str) -> bool {
    RESERVED.contains(name)
}

/// A struct or enum, which may not hide a name that generated code needs.
pub(crate) fn item_name(text: &str) -> String {
    let name = type_name(text);
    if is_reserved(&name) { name + "Type" } else { name }
}

/// The function that reads back what a constructor was given.
pub(crate) fn finder_name(constructor: &str) -> String {
    format!("find_{constructor}")
}

/// The module of a model, a value set or a pack.
pub(crate) fn module_name(text: &str) -> String {
    let name = field_name(text);
    if TAKEN_MODULES.contains(&*name) { name + "_" } else { name }
}
