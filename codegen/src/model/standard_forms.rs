//! Knows the simple types of XML Schema, HL7 v3 and FHIR by what their patterns take. A name proves nothing.

use std::sync::OnceLock;

use super::pattern::Pattern;

struct Form {
    /// The example ends them.
    words: &'static str,
    example: &'static str,
    /// All that the words promise. A pattern must take it.
    least: &'static str,
    /// A pattern may take no more than this. The editions of a standard lie between the two.
    most: &'static str,
    /// The named check that the type must have too, where only that tells two forms apart.
    check: &'static str,
}

const fn form(words: &'static str, example: &'static str, [least, most]: [&'static str; 2]) -> Form {
    Form { words, example, least, most, check: "" }
}

/// What `<NAME>` stands for in the patterns below.
const PARTS: [(&str, &str); 7] = [
    ("<day>", r"(19|20)\d\d-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])"),
    ("<time>", r"([01]\d|2[0-3]):[0-5]\d:[0-5]\d"),
    ("<zone>", r"(Z|[+-]0\d:[03]0)"),
    ("<any time>", r"\d\d:\d\d:\d\d(\.\d+)?"),
    ("<any zone>", r"(Z|[+-]\d\d:\d\d)"),
    ("<oid>", r"[0-2](\.(0|[1-9]\d*))+"),
    ("<uuid>", "[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}"),
];

const URL: &str = "https://example.org/a";
const UUID: &str = "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B";
const INSTANT: &str = "1961-01-02T09:30:00+00:00";
const URN: &str = "urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}";

/// The first that fits is taken.
#[rustfmt::skip]
const FORMS: &[Form] = &[
    form("true or", "false", ["true|false", "true|false|1|0"]),
    Form { check: "uri", ..form("a URL without spaces, such as", URL, [r"\S+", r"\S*"]) },
    form("a URL without spaces, such as", URL, [r"[a-z]+:\S+", r"[\w+.-]+:.*"]),
    form("a code without spaces, such as", "H", [r"\S+", r"\S*"]),
    form("a code with no spaces around it and no two together, such as", "active", [r"\S+( \S+)*", r"\S+(\s\S+)*"]),
    form("a time as YYYYMMDDHHMMSS+ZZZZ, which may stop after any whole field, such as", "19610102",
        [r"\d{4}(\d\d){0,5}|\d{14}[+-]\d{4}", r"\d{1,14}(\.\d+)?([+-]\d{1,4})?"]),
    form("a date such as", "1961-01-02", ["<day>", r"-?\d{4}(-\d\d){0,2}"]),
    form("a date such as 1961-01-02, or a time with seconds and a zone such as", INSTANT,
        ["<day>(T<time><zone>)?", r"-?\d{4}(-\d\d){0,2}(T<any time><any zone>)?"]),
    form("a time with seconds and a zone, such as", INSTANT,
        ["<day>T<time><zone>", r"-?\d{4}-\d\d-\d\dT<any time><any zone>"]),
    form("a time of day with seconds, such as", "09:30:00", ["<time>", "<any time>"]),
    form("a whole number such as", "42", [r"0|-?[1-9]\d*", r"[+-]?\d+"]),
    form("a whole number above zero, such as", "42", [r"[1-9]\d*", r"\+?0*[1-9]\d*"]),
    form("a whole number without a sign, such as", "42", [r"0|[1-9]\d*", r"\d+"]),
    form("a number such as", "37.5",
        [r"-?(0|[1-9]\d*)(\.\d+)?", r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|-?INF|NaN"]),
    form("a number from 0 to 1, such as", "0.25", [r"0|1|0\.\d+", r"\+?(0*\.\d+|0+\.?|0*1(\.0*)?)|-[0.]+|[^eE]*[eE].*"]),
    form("an OID such as", "2.999.1", ["<oid>", r"\d+(\.\d+)*"]),
    form("an OID as a URN, such as", "urn:oid:2.999.1", ["urn:oid:<oid>", r"urn:oid:\d+(\.\d+)*"]),
    form("a UUID in lower case as a URN, such as", "urn:uuid:0b5e6f7a-1c2d-4e3f-8a9b-0c1d2e3f4a5b", [URN, URN]),
    form("a UUID in capitals, such as", UUID, ["<uuid>", r"\w{8}(-\w{4}){3}-\w{12}"]),
    form("an OID such as 2.999.1, or a UUID such as", UUID,
        ["<oid>|<uuid>", r"\d+(\.\d+)*|\w{8}(-\w{4}){3}-\w{12}|[A-Za-z][A-Za-z0-9-]*"]),
    form("base64 in groups of four characters, such as", "SGk=",
        ["([A-Za-z0-9+/]{4})+", r"\s*(([A-Za-z0-9+/=]\s*){4})*"]),
    form("a name that starts with a letter and has no spaces, such as", "note1",
        [r"[A-Za-z][\w.-]*", r"([A-Za-z_]|[^\x00-\x7F])([\w.-]|[^\x00-\x7F])*"]),
    form("a word of letters, digits, `.`, `:`, `-` and `_`, such as", "Bold",
        [r"[\w.:-]+", r"([\w.:-]|[^\x00-\x7F])+"]),
    form("words of letters, digits, `.`, `:`, `-` and `_`, such as", "Bold Italics",
        [r"[\w.:-]+( [\w.:-]+)*", r"([\w.:\s-]|[^\x00-\x7F])+"]),
];

/// The words for a pattern, if it is that of a standard type.
pub(super) fn words(pattern: &Pattern, check: &str) -> Option<String> {
    static BOUNDS: [OnceLock<[Pattern; 2]>; FORMS.len()] = [const { OnceLock::new() }; FORMS.len()];
    let fits = |(form, bounds): &(&Form, &OnceLock<[Pattern; 2]>)| {
        ["", check].contains(&form.check) && pattern.matches(form.example) && {
            let [least, most] = bounds.get_or_init(|| [form.least, form.most].map(compiled));
            pattern.takes_all_of(least) && most.takes_all_of(pattern)
        }
    };
    FORMS.iter().zip(&BOUNDS).find(fits).map(|(form, _)| format!("{} {}", form.words, form.example))
}

fn compiled(source: &str) -> Pattern {
    let regex = PARTS.iter().fold(source.to_owned(), |regex, (name, part)| regex.replace(name, part));
    Pattern::compile(source, &regex).expect("a test compiles each form")
}

#[cfg(test)]
mod tests {
    use super::{FORMS, compiled};

    #[test]
    fn each_form_has_room_between_its_bounds_for_its_example() {
        for form in FORMS {
            let most = compiled(form.most);
            assert!(most.matches(form.example) && most.takes_all_of(&compiled(form.least)), "{}", form.words);
        }
    }
}
