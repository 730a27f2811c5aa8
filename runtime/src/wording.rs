//! The words for values that all families share.

/// A value in words.
pub struct Words {
    pub(crate) text: String,
    /// The children that the text says in full.
    #[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "only the view asks"))]
    pub(crate) parts: &'static [&'static str],
}

/// An interval with one end or both.
pub(crate) fn span(low: Option<String>, high: Option<String>) -> Option<String> {
    match (low, high) {
        (Some(low), Some(high)) => Some(format!("from {low} to {high}")),
        (Some(low), None) => Some(format!("from {low}")),
        (None, high) => Some(format!("up to {}", high?)),
    }
}

/// A value with the scheme that gives it meaning.
pub(crate) fn identifier(value: &str, scheme: Option<&str>) -> String {
    scheme.map_or_else(|| value.to_owned(), |scheme| format!("{value} ({scheme})"))
}

/// The pieces that are not blank, on one line.
pub(crate) fn joined(pieces: &mut dyn Iterator<Item = &str>, separator: &str) -> String {
    let mut line = String::new();
    for piece in pieces {
        for (index, word) in piece.split_ascii_whitespace().enumerate() {
            if !line.is_empty() {
                line.push_str(if index == 0 { separator } else { " " });
            }
            line.push_str(word);
        }
    }
    line
}

/// A text, unless it is blank.
pub(crate) fn said(text: Option<&str>) -> Option<&str> {
    text.filter(|text| !text.trim_ascii().is_empty())
}

/// `HeartRate` as `heart rate`.
pub(crate) fn lower_words(name: &str) -> String {
    let mut words = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !words.is_empty() {
            words.push(' ');
        }
        words.push(letter.to_ascii_lowercase());
    }
    words
}
