//! The lines of a doc comment.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::text::{self, code_span, markdown};

const WIDTH: usize = 110;

/// Markdown, in blocks. What is added must be escaped already.
#[derive(Default)]
pub(in crate::emit) struct Docs {
    lines: Vec<String>,
}

impl<T: AsRef<str>> From<T> for Docs {
    fn from(paragraph: T) -> Self {
        Self::default().paragraph(paragraph.as_ref())
    }
}

impl Docs {
    /// A description from a table, if there is one, and then the facts.
    pub fn described(description: Option<&str>, facts: impl AsRef<str>) -> Self {
        Self::default().description(description).paragraph(facts.as_ref())
    }

    pub fn description(self, description: Option<&str>) -> Self {
        self.paragraph(&prose(description.unwrap_or_default()))
    }

    fn block(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        let mut lines = lines.into_iter().peekable();
        if lines.peek().is_some() && !self.lines.is_empty() {
            self.lines.push(String::new());
        }
        self.lines.extend(lines);
        self
    }

    pub fn paragraph(self, text: &str) -> Self {
        self.block(wrap(text, WIDTH))
    }

    pub fn bullets(self, items: impl IntoIterator<Item = String>) -> Self {
        let marks = || std::iter::once("- ").chain(std::iter::repeat("  "));
        let lines =
            |item: String| marks().zip(wrap(&item, WIDTH - 2)).map(|(mark, line)| format!("{mark}{line}"));
        self.block(items.into_iter().flat_map(lines))
    }

    /// Rust that rustdoc compiles and runs.
    pub fn program(self, program: &str) -> Self {
        let longest_run = program.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        let lines = program.trim().lines().map(|line| text::printable(&line.replace('\t', "    ")));
        self.block([fence.clone()].into_iter().chain(lines).chain([fence]))
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        self.lines.iter().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") })
    }

    /// As the docs of the module that they stand in.
    pub fn inner(&self) -> TokenStream {
        let lines = self.texts();
        quote!(#(#![doc = #lines])*)
    }
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let lines = self.texts();
        tokens.extend(quote!(#(#[doc = #lines])*));
    }
}

/// Where in a word the sign is that would open a list or underline a heading, if it started a line.
fn opening_sign(word: &str) -> Option<usize> {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    let is_sign =
        if digits > 0 { [".", ")"].contains(&&word[digits..]) } else { word.starts_with(['-', '+', '=']) };
    is_sign.then_some(digits)
}

/// No line may start a block. Inside a code span nothing is escaped, so only plain words start one.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut text = text.trim().to_owned();
    if let Some(sign) = text.split(' ').next().and_then(opening_sign) {
        text.insert(sign, '\\');
    }
    text::wrap(&text, width, |word| {
        let start = word.trim_start_matches(['[', '(']);
        let start = start.strip_prefix('`').filter(|inner| !inner.starts_with('`')).map_or(start, |_| "a");
        start.starts_with(char::is_alphanumeric) && opening_sign(word).is_none()
    })
}

/// A table's sentence, in which only a pair of backticks means anything.
pub(super) fn prose(text: &str) -> String {
    let pieces: Vec<_> = text.split('`').collect();
    if pieces.len() % 2 == 0 || text.contains("``") {
        return markdown(text);
    }
    let piece =
        |(index, piece): (usize, &&str)| if index % 2 == 0 { markdown(piece) } else { code_span(piece) };
    pieces.iter().enumerate().map(piece).collect()
}

/// Such as `a, b or c`.
pub(super) fn either(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} or {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
