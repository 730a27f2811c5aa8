//! Text made plain, or safe for where it is shown.

/// Single spaces and straight quotes, whatever a word processor made of them.
pub(crate) fn plain(text: &str) -> String {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') && !text.contains("  ");
    if is_plain {
        return text.trim_ascii().to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !plain.is_empty() {
            plain.push(' ');
        }
        plain.extend(word.chars().filter_map(|c| match c {
            '‘' | '’' => Some('\''),
            '“' | '”' => Some('"'),
            '\u{200b}' | '\u{feff}' => None,
            c => Some(c),
        }));
    }
    plain
}

/// Escapes what a terminal or an editor would act on.
pub(crate) fn printable(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut printable = String::with_capacity(text.len());
    for c in text.chars() {
        if acts(c) { printable.extend(c.escape_default()) } else { printable.push(c) }
    }
    printable
}

/// Text that Markdown, and so rustdoc, shows as it is.
pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>|&~#$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped.replace("://", "\\://")
}

/// A Markdown code span that its content cannot close.
pub(crate) fn code_span(text: &str) -> String {
    let text = printable(text);
    match text.split(|c| c != '`').map(str::len).max().unwrap_or(0) {
        0 => format!("`{text}`"),
        run => format!("{0} {text} {0}", "`".repeat(run + 1)),
    }
}

/// Lines of at most `width` bytes, where the words allow. One breaks only before a word that `may_start` it.
pub(crate) fn wrap(text: &str, width: usize, may_start: impl Fn(&str) -> bool) -> Vec<String> {
    let mut units: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|_| !text.is_empty()) {
        match units.last_mut().filter(|_| word.is_empty() || !may_start(word)) {
            Some(unit) => unit.extend([" ", word]),
            None => units.push(word.to_owned()),
        }
    }
    let mut lines: Vec<String> = Vec::new();
    for unit in units {
        match lines.last_mut().filter(|line| line.len() + unit.len() < width) {
            Some(line) => line.extend([" ", &unit]),
            None => lines.push(unit),
        }
    }
    lines
}
