//! The refusals of XML that is not well-formed. None quotes a name, which may be text that was not escaped.

use crate::report::Notice;
use crate::source::Lines;

/// A refusal is boxed, so that a result fits in registers.
pub(super) type Parsed<T> = Result<T, Box<Notice>>;

#[cold]
pub(super) fn malformed(offset: usize, message: impl Into<String>) -> Notice {
    Notice::error("not-well-formed", offset, message)
}

#[cold]
pub(super) fn repeated(offset: usize) -> Notice {
    malformed(offset, "an attribute of this tag occurs twice")
}

#[cold]
pub(super) fn bad_reference(offset: usize) -> Notice {
    malformed(offset, "expected a character reference or one of &amp; &lt; &gt; &quot; &apos;")
}

#[cold]
pub(super) fn undeclared(offset: usize) -> Notice {
    malformed(offset, "a prefix in this tag is not declared")
}

#[cold]
pub(super) fn unclosed(text: &str, at: usize, start: usize) -> Box<Notice> {
    let (line, column) = Lines::new(text).position(start);
    expected(text, at, &format!("the end tag of the element that starts at {line}:{column}"))
}

#[cold]
pub(super) fn expected(text: &str, at: usize, what: &str) -> Box<Notice> {
    let cut = if at >= text.len() { "the message is cut short: " } else { "" };
    malformed(at, format!("{cut}expected {what}")).into()
}
