//! Every Rust name that is made from a name in a table.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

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

/// A struct, enum or variant. A name that is one already stays as it is.
pub(crate) fn type_name(text: &str) -> String {
    let text = &unaccented(text);
    let is_camel = text.starts_with(|c: char| c.is_ascii_uppercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric())
        && !text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_uppercase));
    match if is_camel { text.to_owned() } else { words(text).to_upper_camel_case() } {
        name if name == "Self" => "Itself".to_owned(),
        name if starts_with_letter(&name) => name,
        name => format!("Code{name}"),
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

/// A static that is named after the first of `names` that is free. Schemas tell some names apart by case alone.
pub(crate) fn fresh_static(names: &[&str], suffix: &str, taken: &mut BTreeSet<String>) -> String {
    let mut stem = String::new();
    for name in names {
        stem = constant_name(name);
        if !taken.contains(&format!("{stem}_{suffix}")) {
            break;
        }
    }
    while !taken.insert(format!("{stem}_{suffix}")) {
        stem += "_AGAIN";
    }
    format!("{stem}_{suffix}")
}

/// A variant for a newly imported code, from its display term where that is short and free.
pub(crate) fn fresh_variant(code: &str, display: &str, taken: &BTreeSet<String>) -> String {
    let term = words(display).split_whitespace().take(8).collect::<Vec<_>>().join(" ");
    let term = if term.is_empty() { code } else { &term };
    let case = if code.chars().any(|c| c.is_ascii_uppercase()) { "upper" } else { "lower" };
    let spelled: String = code.bytes().map(|byte| format!("{byte:02x}")).collect();
    let candidates =
        [term.to_owned(), format!("{term} {code}"), format!("{term} {case}"), format!("{term} x{spelled}")];
    let numbered = (2..).map(|count| format!("{term} {code} no {count}"));
    let mut names = candidates.into_iter().chain(numbered).map(|name| type_name(&type_name(&name)));
    names.find(|name| name != UNLISTED && !taken.contains(name)).unwrap_or_default()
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
