//! Keeps a message from acting on a terminal.

/// Whether a terminal would act on a character, or reorder the text around it.
pub fn acts(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text with whatever a terminal would act on escaped.
pub fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    text.chars().for_each(|c| if acts(c) { printable.extend(c.escape_default()) } else { printable.push(c) });
    printable
}
