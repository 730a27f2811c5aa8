//! Says in words what a regular expression takes, so that no finding has to quote one.

use regex_syntax::hir::{Class, Hir, HirKind, Look, Repetition};

use super::pattern::Pattern;
use super::pattern_classes::with_own_classes;
use super::standard_forms;

/// Beyond this, an example says more.
const LONGEST: usize = 200;

/// The words for the pattern of a simple type, which may have a named check as well.
pub(super) fn of_type(pattern: &Pattern, check: &str) -> String {
    standard_forms::words(pattern, check).unwrap_or_else(|| of_pattern(pattern))
}

pub(crate) fn of_pattern(pattern: &Pattern) -> String {
    in_words(pattern, parsed(pattern).map(|hir| without(&hir, &[Look::Start, Look::End])))
}

/// What is said of a value in which a pattern is found, and of one in which it is not.
pub(crate) fn of_search(pattern: &Pattern) -> [String; 2] {
    let hir = parsed(pattern);
    let at_start = hir.iter().any(|hir| hir.properties().look_set_prefix().contains(Look::Start));
    let at_end = hir.iter().any(|hir| hir.properties().look_set_suffix().contains(Look::End));
    let (verbs, said): (_, &[_]) = match (at_start, at_end) {
        (true, true) => (["is", "is not"], &[Look::Start, Look::End]),
        (true, false) => (["starts with", "does not start with"], &[Look::Start]),
        (false, true) => (["ends with", "does not end with"], &[Look::End]),
        (false, false) => (["contains", "does not contain"], &[]),
    };
    let words = in_words(pattern, hir.map(|hir| without(&hir, said)));
    verbs.map(|verb| format!("{verb} {words}"))
}

fn parsed(pattern: &Pattern) -> Option<Hir> {
    regex_automata::util::syntax::parse(&with_own_classes(&pattern.source)).ok()
}

/// Takes out the anchors that go without saying.
fn without(hir: &Hir, anchors: &[Look]) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(|part| without(part, anchors)).collect();
    match hir.kind() {
        HirKind::Look(look) if anchors.contains(look) => Hir::empty(),
        HirKind::Capture(group) => without(&group.sub, anchors),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(without(&repetition.sub, anchors)))
        }
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        _ => hir.clone(),
    }
}

fn in_words(pattern: &Pattern, hir: Option<Hir>) -> String {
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
        HirKind::Empty => "nothing".to_owned(),
        HirKind::Look(Look::Start) => "its start".to_owned(),
        HirKind::Look(Look::End) => "its end".to_owned(),
        HirKind::Look(_) => "the edge of a word or line".to_owned(),
        HirKind::Literal(literal) => format!("`{}`", String::from_utf8_lossy(&literal.0)),
        HirKind::Class(class) => format!("one {}", characters(class, "")),
        HirKind::Capture(group) => words(&group.sub),
        HirKind::Repetition(repetition) => repeated(repetition),
        HirKind::Concat(parts) => joined(parts, ", then "),
        HirKind::Alternation(parts) => joined(parts, " or "),
    }
}

fn joined(parts: &[Hir], joint: &str) -> String {
    parts.iter().map(enclosed).collect::<Vec<_>>().join(joint)
}

fn enclosed(hir: &Hir) -> String {
    match hir.kind() {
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
    match sub.kind() {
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
    // Only a class that takes everything beyond ASCII is told by what it lacks.
    let is_open = ['é', '×', '\u{a0}'].into_iter().all(has);
    // The long s and the kelvin sign come with any test that ignores case.
    let has_more = matches!(class, Class::Unicode(own) if own.iter().any(|range| !range.end().is_ascii() && !"\u{17f}\u{212a}".contains(range.start())));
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
    if !is_open && has_more {
        names.push("some beyond ASCII".to_owned());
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
    use super::{Pattern, of_search, of_type};

    fn compiled(regex: &str) -> Pattern {
        Pattern::compile(regex, regex).unwrap()
    }

    #[test]
    fn a_pattern_is_put_into_words() {
        for (regex, words) in [
            ("[0-9]{8}", "8 digits"),
            (r"[A-Za-z0-9\-\.]{1,64}", "1 to 64 letters, digits, `-` or `.`"),
            ("^[A-Z]([A-Za-z0-9_]){0,254}$", "one capital letter, then up to 254 letters, digits or `_`"),
            (r"yes|no|X[0-5]?", "`yes` or `no` or (`X`, then perhaps one of `0` to `5`)"),
            (
                r"[^\s:]+(:.*)?",
                "one or more characters other than spaces or `:`, then perhaps (`:`, then any number of characters)",
            ),
            (
                &"[0-9]+-".repeat(9),
                "a value in the form that the specification gives, such as `1-1-1-1-1-1-1-1-1-`",
            ),
        ] {
            assert_eq!(of_type(&compiled(regex), ""), words);
        }
    }

    #[test]
    fn a_standard_form_is_known_by_what_it_takes() {
        for (regex, check, words) in [
            ("[0-9]{4}(-[0-9]{2}){0,2}", "", "a date such as 1961-01-02"),
            (r"-?\d+", "", "a whole number such as 42"),
            ("[0-9]{2}", "", "2 digits"),
            ("[a-z]+", "", "one or more small letters"),
            ("false|no", "", "`false` or `no`"),
            (r"\d+(\.\d+)*", "", "an OID such as 2.999.1"),
            (r"\S+", "", "a code without spaces, such as H"),
            (r"\S+", "uri", "a URL without spaces, such as https://example.org/a"),
        ] {
            assert_eq!(of_type(&compiled(regex), check), words);
        }
    }

    #[test]
    fn a_search_says_where_its_anchors_hold_it() {
        for (regex, words) in [
            ("[A-Z]", "contains one capital letter"),
            ("^[A-Z]", "starts with one capital letter"),
            (r"\d{2}$", "ends with 2 digits"),
            ("^(Mr|Dr)$", "is `Mr` or `Dr`"),
            ("^Mr|^Dr", "starts with `Mr` or `Dr`"),
            (r"^a\$", "starts with `a$`"),
            ("^Mr|Jr$", "contains (its start, then `Mr`) or (`Jr`, then its end)"),
        ] {
            assert_eq!(of_search(&compiled(regex))[0], words);
        }
        assert_eq!(of_search(&compiled("^a"))[1], "does not start with `a`");
    }
}
