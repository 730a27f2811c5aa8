//! Lays out a table's tokens: on one line where they fit, and one item a line where a list ends in a comma.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use crate::text;

/// The attribute that is printed as a `//` comment.
pub(super) const COMMENT: &str = "comment";
/// The columns that an item of a list, such as a row, may take.
pub(super) const WIDE: usize = 160;
/// The columns for what is nested, as a test is, and so reads better in short lines.
const NARROW: usize = 120;
const INDENT: usize = 4;
/// More text than this would be missed after a closing bracket.
const MOST_AFTER: usize = 16;

/// What stands between two commas.
#[derive(Default)]
struct Item {
    comment: Option<String>,
    parts: Vec<Part>,
}

/// Some words, and the brackets after them. A line may break before one that starts with a dot.
#[derive(Default)]
struct Part {
    words: String,
    group: Option<Group>,
}

struct Group {
    delimiter: Delimiter,
    items: Vec<Item>,
    /// It ends in a comma.
    is_list: bool,
    /// It has no one-line form if it is a list or holds one.
    flat: Option<String>,
}

/// The lines for the value of a static, whose `head` starts at the column `indent`.
pub(super) fn value(head: &str, indent: usize, tokens: TokenStream) -> String {
    Page { text: head.to_owned(), adds_commas: true }.lay_out(indent, tokens)
}

/// The lines for a macro's call or an attribute.
pub(super) fn line(indent: usize, tokens: TokenStream) -> String {
    Page { text: " ".repeat(indent), adds_commas: false }.lay_out(indent, tokens)
}

/// The items, and whether a comma ends them.
fn items(tokens: TokenStream) -> (Vec<Item>, bool) {
    let (mut items, mut item, mut part) = (Vec::new(), Item::default(), Part::default());
    // Whether a word or an opening bracket needs a space before it.
    let mut follows_word = false;
    let mut sign = String::new();
    for token in tokens {
        let space = if follows_word { " " } else { "" };
        follows_word = !matches!(token, TokenTree::Punct(_));
        match token {
            TokenTree::Punct(punct) => {
                sign.push(punct.as_char());
                if sign == "<="
                    || (punct.spacing() == Spacing::Joint && ["=", ":", "<", "|"].contains(&&*sign))
                {
                    continue;
                }
                match &*std::mem::take(&mut sign) {
                    "," => {
                        item.end(&mut part);
                        items.push(std::mem::take(&mut item));
                    }
                    "." => {
                        item.end(&mut part);
                        part.words.push('.');
                    }
                    sign @ (":" | "||") => part.words += &format!("{sign} "),
                    sign @ ("=" | "=>" | "<=>") => part.words += &format!(" {sign} "),
                    sign => part.words += sign,
                }
            }
            TokenTree::Group(group) => match comment(&group.stream()).filter(|_| part.words == "#") {
                Some(comment) => {
                    (item.comment, part.words, follows_word) = (Some(comment), String::new(), false)
                }
                None => {
                    part.words += match group.delimiter() {
                        Delimiter::Brace => " ",
                        Delimiter::Bracket => space,
                        _ => "",
                    };
                    part.group = Some(Group::new(group.delimiter(), group.stream()));
                    item.end(&mut part);
                }
            },
            word => part.words += &format!("{space}{word}"),
        }
    }
    item.end(&mut part);
    let is_list = item.parts.is_empty() && !items.is_empty();
    items.extend((!item.parts.is_empty() || item.comment.is_some()).then_some(item));
    (items, is_list)
}

/// The text of an attribute, if it is a comment.
fn comment(attribute: &TokenStream) -> Option<String> {
    let mut tokens = attribute.clone().into_iter();
    tokens.next().filter(|name| matches!(name, TokenTree::Ident(name) if name == COMMENT))?;
    syn::parse2::<syn::LitStr>(tokens.skip(1).collect()).ok().map(|text| text.value())
}

impl Item {
    fn is_plain(&self) -> bool {
        self.parts.iter().all(|part| part.group.is_none())
    }

    fn end(&mut self, part: &mut Part) {
        if !part.words.is_empty() || part.group.is_some() {
            self.parts.push(std::mem::take(part));
        }
    }

    fn flat(&self) -> Option<String> {
        self.parts.iter().map(Part::flat).collect::<Option<_>>().filter(|_| self.comment.is_none())
    }
}

impl Part {
    fn flat(&self) -> Option<String> {
        Some(format!(
            "{}{}",
            self.words,
            self.group.as_ref().map_or(Some(""), |group| group.flat.as_deref())?
        ))
    }

    /// The columns that it takes before any list in it begins.
    fn first_line(&self) -> usize {
        let of_item = |item: &Item| item.parts.iter().map(Part::first_line).sum::<usize>() + 2;
        self.words.len()
            + match &self.group {
                None => 0,
                Some(Group { flat: Some(flat), .. }) => flat.len(),
                Some(Group { is_list: true, .. }) => 1,
                Some(group) => group.items.iter().map(of_item).sum(),
            }
    }
}

impl Group {
    fn new(delimiter: Delimiter, tokens: TokenStream) -> Self {
        let (items, is_list) = items(tokens);
        let mut group = Self { delimiter, items, is_list, flat: None };
        if !is_list {
            let [open, close] = group.brackets();
            let items: Option<Vec<_>> = group.items.iter().map(Item::flat).collect();
            group.flat = items.map(|items| format!("{open}{}{close}", items.join(", ")));
        }
        group
    }

    fn brackets(&self) -> [&'static str; 2] {
        match self.delimiter {
            Delimiter::Parenthesis => ["(", ")"],
            Delimiter::Bracket => ["[", "]"],
            Delimiter::Brace if self.items.is_empty() => ["{", "}"],
            Delimiter::Brace => ["{ ", " }"],
            Delimiter::None => ["", ""],
        }
    }

    /// The one item that can open on the same line, as the rows of a model do, between the texts of the others.
    fn opener(&self) -> Option<(String, &Item, String)> {
        let at = self.items.iter().rposition(|item| !item.is_plain()).filter(|_| !self.is_list)?;
        let (before, own, after) = (&self.items[..at], &self.items[at], &self.items[at + 1..]);
        let inner = own.parts.last()?.group.as_ref()?;
        let is_array = inner.delimiter == Delimiter::Bracket && self.delimiter == Delimiter::Parenthesis;
        let opens = inner.flat.is_none() || is_array || (self.items.len() == 1 && own.parts.len() == 1);
        let before: Option<String> = before.iter().map(|item| Some(item.flat()? + ", ")).collect();
        let after: Option<String> = after.iter().map(|item| Some(format!(", {}", item.flat()?))).collect();
        Some((before.filter(|_| opens)?, own, after.filter(|after| after.len() < MOST_AFTER)?))
    }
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
