//! Lays out a table's tokens: on one line where they fit, and one item a line where a list ends in a comma.

use proc_macro2::{Delimiter, TokenStream};

use super::pieces::{Group, Item, Part, items};
use crate::text;

/// The columns that an item of a list, such as a row, may take.
pub(super) const WIDE: usize = 160;
/// The columns for what is nested, as a test is, and so reads better in short lines.
const NARROW: usize = 120;
const INDENT: usize = 4;

/// The lines for the value of a static, whose `head` starts at the column `indent`.
pub(super) fn value(head: &str, indent: usize, tokens: TokenStream) -> String {
    Page { text: head.to_owned(), adds_commas: true }.lay_out(indent, tokens)
}

/// The lines for a macro's call or an attribute.
pub(super) fn line(indent: usize, tokens: TokenStream) -> String {
    Page { text: " ".repeat(indent), adds_commas: false }.lay_out(indent, tokens)
}

struct Page {
    text: String,
    /// After the last item in brackets that are broken. A macro may not allow one.
    adds_commas: bool,
}

impl Page {
    fn lay_out(mut self, indent: usize, tokens: TokenStream) -> String {
        for item in items(tokens).0 {
            self.item(&item, indent, if item.parts.len() > 1 { WIDE } else { NARROW });
        }
        self.text.trim_end().to_owned()
    }

    fn column(&self) -> usize {
        self.text.len() - self.text.rfind('\n').map_or(0, |end| end + 1)
    }

    /// A column is kept for the comma or the semicolon.
    fn fits(&self, length: usize, width: usize) -> bool {
        self.column() + length < width
    }

    fn line(&mut self, indent: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
    }

    fn item(&mut self, item: &Item, indent: usize, width: usize) {
        for line in item
            .comment
            .iter()
            .flat_map(|comment| text::wrap(comment, WIDE.saturating_sub(indent + "// ".len()), |_| true))
        {
            self.text += &format!("// {line}");
            self.line(indent);
        }
        let mut own_indent = indent;
        for part in &item.parts {
            if part.words.starts_with('.')
                && !self.fits(part.first_line(), width)
                && self.column() > indent + INDENT
            {
                own_indent = indent + INDENT;
                self.line(own_indent);
            }
            match (part.flat().filter(|flat| self.fits(flat.len(), width)), &part.group) {
                (Some(flat), _) => self.text += &flat,
                (None, Some(group)) => {
                    self.text += &part.words;
                    self.group(group, own_indent);
                }
                (None, None) => self.words(&part.words, own_indent + INDENT),
            }
        }
    }

    fn group(&mut self, group: &Group, indent: usize) {
        let [open, close] = group.brackets();
        let first_line = |(before, own, _): &(String, &Item, String)| {
            let [earlier @ .., part] = &own.parts[..] else { return 0 };
            let last = if part.flat().is_some() { part.words.len() } else { part.first_line() };
            open.len() + before.len() + earlier.iter().map(Part::first_line).sum::<usize>() + last
        };
        if let Some((before, own, after)) =
            group.opener().filter(|opener| self.fits(first_line(opener), WIDE))
        {
            self.text += &format!("{open}{before}");
            self.item(own, indent, if own.flat().is_some() { NARROW } else { WIDE });
            self.text += &format!("{after}{close}");
            return;
        }
        self.text += open.trim();
        let fills =
            !group.is_list && group.delimiter != Delimiter::Brace && group.items.iter().all(Item::is_plain);
        for (index, item) in group.items.iter().enumerate() {
            match item.flat().filter(|flat| fills && index > 0 && self.fits(flat.len() + 1, NARROW)) {
                Some(_) => self.text.push(' '),
                None => self.line(indent + INDENT),
            }
            self.item(item, indent + INDENT, if group.is_list { WIDE } else { NARROW });
            if group.is_list || self.adds_commas || index + 1 < group.items.len() {
                self.text.push(',');
            }
        }
        self.line(indent);
        self.text += close.trim();
    }

    /// Words that pass the margin end in a string, which a backslash continues on the next line.
    fn words(&mut self, words: &str, indent: usize) {
        let start = words.find('"').filter(|_| !self.fits(words.len(), WIDE)).unwrap_or(words.len());
        let (head, mut rest) = words.split_at(start);
        self.text += head;
        while let Some(first) = rest.chars().next() {
            let length = match rest.as_bytes() {
                [b'\\', b'u', ..] => rest.find('}').map_or(rest.len(), |end| end + 1),
                [b'\\', b'x', ..] => 4,
                [b'\\', ..] => 2,
                _ => first.len_utf8(),
            };
            // A continuation swallows the spaces after it.
            let margin = if self.text.ends_with(' ') { NARROW } else { WIDE - 16 };
            if self.column() > margin && !first.is_whitespace() && rest.len() < words.len() - start {
                self.text.push('\\');
                self.line(indent);
            }
            self.text += &rest[..length];
            rest = &rest[length..];
        }
    }
}
