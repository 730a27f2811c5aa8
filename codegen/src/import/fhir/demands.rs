//! The values that a page's guidance demands in so many words. A word in quotes is not one just for being quoted.

use crate::import::pattern;

use super::distinct;

/// Values of which an element has one.
#[derive(Debug, PartialEq)]
pub(super) struct Demand<'a> {
    pub values: Vec<&'a str>,
    /// The sentence that names the first.
    pub sentence: &'a str,
}

pub(super) fn sentences(guidance: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = pattern!(r"(?:[^g]|[^.]g)\. +|<br ?/?>").find_iter(guidance).map(|end| end.end());
    ends.chain([guidance.len()]).map(move |end| &guidance[std::mem::replace(&mut start, end)..end])
}

/// Whether a sentence holds only in some cases, gives an example, or says what a value is not.
pub(super) fn is_qualified(sentence: &str) -> bool {
    let unquoted = pattern!(r#"(^|[\s(])['"]+[^'"]+['"]|https?://\S+"#).replace_all(sentence, " ");
    let words = pattern!(
        r"(?i)\b(when|where|if|unless|except|otherwise|else|(must|should|shall|but|and) not|never|other than|for example|such as)\b|e\.g\."
    );
    words.is_match(&unquoted)
}

/// Nothing, if no sentence names a value, or one that does is qualified.
pub(super) fn read(guidance: &str) -> Option<Demand<'_>> {
    let first = pattern!(concat!(
        r"(?i)(?:\b(?:populated with|set to|must be|should be|a status of|a code of)(?: either)?",
        r#"(?: (?:the )?(?:value|code|display)| one of \w+ values:)?|fixed value:?) +['"]+([^'"]+)['"]"#,
    ));
    let next = pattern!(r#"^(?:[\w ]*(?:,| or| and))+ +['"]([^'"]+)['"]"#);
    // A noun after it, as in `'hazard' code`, makes it a name for something else.
    let end = pattern!(r"(?i)^\s*(?:$|[^\w\s]|fixed value|must be assigned|(?:as|in|for|from|to|see)\b)");
    let mut demand: Option<Demand> = None;
    for sentence in sentences(guidance) {
        let (mut values, mut rest, mut wanted) = (Vec::new(), sentence, first);
        while let Some(found) = wanted.captures(rest) {
            values.push(found.get(1)?.as_str());
            (rest, wanted) = (&rest[found.get(0)?.end()..], next);
        }
        if values.is_empty() {
            continue;
        }
        let has_alternative = pattern!(r"(?i)\bor\b").is_match(rest);
        let is_another = demand.as_ref().is_some_and(|earlier| earlier.values != values);
        if is_qualified(sentence) || !end.is_match(rest) || has_alternative || is_another {
            return None;
        }
        demand.get_or_insert(Demand { values, sentence });
    }
    demand.map(|own| Demand { values: distinct(own.values), ..own })
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_value_that_is_named_as_one_is_demanded() {
        for (guidance, values) in [
            ("This MUST be populated with 'open' - FIXED VALUE", &["open"][..]),
            ("This MUST be populated with Code 'A'. See the list 'kinds'", &["A"]),
            ("It MUST be set to 'not-done'.", &["not-done"]),
            (
                "This MUST be populated with one of three values: 'a', 'b' or 'c'. 'c' is used when it is late",
                &["a", "b", "c"],
            ),
            ("This MUST be populated with the code of the 'hazard'", &[]),
            ("This MUST be populated with the 'hazard'", &[]),
            ("This MUST be populated with 'hazard' codes", &[]),
            ("This MUST match the 'reason' and the 'kind'", &[]),
            ("This MUST NOT be populated with 'draft'", &[]),
            ("This MUST be populated with 'a' or a local code", &[]),
            (
                "This MUST be populated with 'a' when it is late<br>This MUST be populated with 'b' when it is early",
                &[],
            ),
            ("This MUST be populated with a code, e.g. set to 'a'", &[]),
        ] {
            assert_eq!(super::read(guidance).map_or(Vec::new(), |own| own.values), values, "{guidance}");
        }
    }
}
