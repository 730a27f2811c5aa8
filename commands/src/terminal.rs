//! Keeps a message from acting on a terminal.

/// Whether a terminal would act on a character, or reorder the text around it.
pub fn acts(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text with whatever a terminal would act on escaped.
pub fn printable(text: &str) -> String {
    // Nearly all text is plain, and a test without an early exit looks at many bytes at once.
    if text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let mut printable = String::with_capacity(text.len());
    text.chars().for_each(|c| if acts(c) { printable.extend(c.escape_default()) } else { printable.push(c) });
    printable
}
