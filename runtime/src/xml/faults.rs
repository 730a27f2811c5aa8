//! The refusals of XML that is not well-formed.

use crate::report::{Notice, shown};

/// A refusal is boxed, so that a result fits in registers.
pub(super) type Parsed<T> = Result<T, Box<Notice>>;

#[cold]
pub(super) fn malformed(offset: usize, message: impl Into<String>) -> Notice {
    Notice::error("not-well-formed", offset, message)
}

#[cold]
pub(super) fn repeated(offset: usize, name: &str) -> Notice {
    malformed(offset, format!("the attribute `{}` occurs twice", shown(name)))
}

#[cold]
pub(super) fn bad_reference(offset: usize) -> Notice {
    malformed(offset, "expected a character reference or one of &amp; &lt; &gt; &quot; &apos;")
}

#[cold]
pub(super) fn undeclared(offset: usize, prefix: &str) -> Notice {
    malformed(offset, format!("the prefix `{}` is not declared", shown(prefix)))
}

#[cold]
pub(super) fn expected(text: &str, at: usize, what: &str) -> Box<Notice> {
    let cut = if at >= text.len() { "the message is cut short: " } else { "" };
    malformed(at, format!("{cut}expected {what}")).into()
}
