//! Says in words what a regular expression takes, so that no finding has to quote one.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::pattern::{Pattern, with_ascii_classes};

/// The simple types of XML Schema, HL7 v3 and FHIR, each with its words and then an example that ends them.
const STANDARD: &[(&[&str], &str, &str)] = &[
    (&["bl", "boolean", "xs.boolean"], "true or", "false"),
    (&["cs"], "a code without spaces, such as", "H"),
    (&["code"], "a code with no spaces around it and no two together, such as", "active"),
    (&["ts"], "a time as YYYYMMDDHHMMSS+ZZZZ, which may stop after any whole field, such as", "19610102"),
    (&["date"], "a date such as", "1961-01-02"),
    (
        &["dateTime"],
        "a date such as 1961-01-02, or a time with seconds and a zone such as",
        "1961-01-02T09:30:00+00:00",
    ),
    (&["instant"], "a time with seconds and a zone, such as", "1961-01-02T09:30:00+00:00"),
    (&["time"], "a time of day with seconds, such as", "09:30:00"),
    (&["int", "integer", "xs.integer"], "a whole number such as", "42"),
    (&["int_pos", "positiveInt"], "a whole number above zero, such as", "42"),
    (&["unsignedInt"], "a whole number without a sign, such as", "42"),
    (&["real", "decimal", "xs.decimal", "xs.double"], "a number such as", "37.5"),
    (&["probability"], "a number from 0 to 1, such as", "0.25"),
    (&["oid", "II.NPfIT.root.oid"], "an OID such as", "2.999.1"),
    (&["oid"], "an OID as a URN, such as", "urn:oid:2.999.1"),
    (&["uuid"], "a UUID in lower case as a URN, such as", "urn:uuid:0b5e6f7a-1c2d-4e3f-8a9b-0c1d2e3f4a5b"),
    (&["uuid", "II.NPfIT.root.uuid"], "a UUID in capitals, such as", "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B"),
    (&["uid"], "an OID such as 2.999.1, or a UUID such as", "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B"),
    (&["url", "uri", "canonical"], "a URL without spaces, such as", "https://example.org/a"),
    (&["base64Binary", "xs.base64Binary"], "base64 in groups of four characters, such as", "SGk="),
    (&["xs.ID"], "a name that starts with a letter and has no spaces, such as", "note1"),
    (&["xs.NMTOKEN"], "a word of letters, digits, `.`, `:`, `-` and `_`, such as", "Bold"),
    (&["xs.NMTOKENS"], "words of letters, digits, `.`, `:`, `-` and `_`, such as", "Bold Italics"),
];

/// Beyond this, an example says more.
const LONGEST: usize = 200;

/// The words for the pattern of a simple type. A standard name counts only if the pattern takes its example.
pub(super) fn of_type(name: &str, pattern: &Pattern) -> String {
    let name = name.trim_end_matches("-primitive");
    match STANDARD.iter().find(|(names, _, example)| names.contains(&name) && pattern.matches(example)) {
        Some((_, words, example)) => format!("{words} {example}"),
        None => of_pattern(pattern),
    }
}

pub(crate) fn of_pattern(pattern: &Pattern) -> String {
    let hir = regex_automata::util::syntax::parse(&with_ascii_classes(&pattern.source)).ok();
    match (hir.map(|hir| words(&hir)).filter(|words| words.len() <= LONGEST), pattern.example()) {
        (Some(words), _) => words,
        (None, Some(example)) => {
            format!("a value in the form that the specification gives, such as `{example}`")
        }
        (None, None) => "a value in the form that the specification gives".to_owned(),
    }
}

fn words(hir: &Hir) -> String {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => "nothing".to_owned(),
        HirKind::Literal(literal) => format!("`{}`", String::from_utf8_lossy(&literal.0)),
        HirKind::Class(class) => format!("one {}", characters(class, "")),
        HirKind::Capture(group) => words(&group.sub),
        HirKind::Repetition(repetition) => repeated(repetition),
        HirKind::Concat(parts) => {
            joined(parts.iter().filter(|part| !matches!(part.kind(), HirKind::Look(_))), ", then ")
        }
        HirKind::Alternation(parts) => joined(parts.iter(), " or "),
    }
}

fn joined<'h>(parts: impl Iterator<Item = &'h Hir>, joint: &str) -> String {
    parts.map(enclosed).collect::<Vec<_>>().join(joint)
}

fn inner(hir: &Hir) -> &HirKind {
    if let HirKind::Capture(group) = hir.kind() { inner(&group.sub) } else { hir.kind() }
}

fn enclosed(hir: &Hir) -> String {
    match inner(hir) {
        HirKind::Concat(_) | HirKind::Alternation(_) => format!("({})", words(hir)),
        _ => words(hir),
    }
}

fn repeated(Repetition { min, max, sub, .. }: &Repetition) -> String {
    let count = match (min, max) {
        (0, Some(1)) => return format!("perhaps {}", enclosed(sub)),
        (0, None) => "any number of".to_owned(),
        (1, None) => "one or more".to_owned(),
        (min, None) => format!("{min} or more"),
        (0, Some(max)) => format!("up to {max}"),
        (min, Some(max)) if min == max => min.to_string(),
        (min, Some(max)) => format!("{min} to {max}"),
    };
    match inner(sub) {
        HirKind::Class(class) => format!("{count} {}", characters(class, "s")),
        _ => format!("{count} times {}", enclosed(sub)),
    }
}

/// A class as a noun, with the ending of its number.
fn characters(class: &Class, plural: &str) -> String {
    let has = |c: char| match class {
        Class::Unicode(class) => class.iter().any(|range| (range.start()..=range.end()).contains(&c)),
        Class::Bytes(class) => {
            class.iter().any(|range| (range.start().into()..=range.end().into()).contains(&c))
        }
    };
    let is_open = has('é');
    let mut left: Vec<_> = (' '..='~').filter(|c| has(*c) != is_open).collect();
    let sorts = [
        ("letter", char::is_ascii_alphabetic as fn(&char) -> bool),
        ("capital letter", char::is_ascii_uppercase),
        ("small letter", char::is_ascii_lowercase),
        ("digit", char::is_ascii_digit),
        ("space", char::is_ascii_whitespace),
    ];
    let mut names = Vec::new();
    for (name, is_of_sort) in sorts {
        if (' '..='~').filter(is_of_sort).all(|c| left.contains(&c)) {
            left.retain(|c| !is_of_sort(c));
            names.push(format!("{name}{}", if is_open { "s" } else { plural }));
        }
    }
    let is_named = !names.is_empty();
    for run in left
        .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric() && *a as u8 + 1 == *b as u8)
    {
        names.push(if let [first, .., last] = run {
            format!("`{first}` to `{last}`")
        } else {
            format!("`{}`", run[0])
        });
    }
    let list = match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    };
    match is_open {
        true if list.is_empty() => format!("character{plural}"),
        true => format!("character{plural} other than {list}"),
        false if is_named => list,
        false => format!("of {list}"),
    }
}

#[cfg(test)]
mod tests {
    use super::{Pattern, of_type};

    #[test]
    fn a_pattern_is_put_into_words() {
        for (name, regex, words) in [
            ("date-primitive", "[0-9]{4}(-[0-9]{2}){0,2}", "a date such as 1961-01-02"),
            ("date", "[0-9]{8}", "8 digits"),
            ("id", r"[A-Za-z0-9\-\.]{1,64}", "1 to 64 letters, digits, `-` or `.`"),
            (
                "a",
                "^[A-Z]([A-Za-z0-9_]){0,254}$",
                "one capital letter, then up to 254 letters, digits or `_`",
            ),
            ("a", r"yes|no|X[0-5]?", "`yes` or `no` or (`X`, then perhaps one of `0` to `5`)"),
            (
                "a",
                r"[^\s:]+(:.*)?",
                "one or more characters other than spaces or `:`, then perhaps (`:`, then any number of characters)",
            ),
            (
                "a",
                &"[0-9]+-".repeat(9),
                "a value in the form that the specification gives, such as `1-1-1-1-1-1-1-1-1-`",
            ),
        ] {
            assert_eq!(of_type(name, &Pattern::compile(regex, regex).unwrap()), words);
        }
    }
}
