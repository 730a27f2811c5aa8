//! A table's tokens as the pieces between which a line may break.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// The attribute that is printed as a `//` comment.
pub(super) const COMMENT: &str = "comment";
/// More text than this would be missed after a closing bracket.
const MOST_AFTER: usize = 16;

/// What stands between two commas.
#[derive(Default)]
pub(super) struct Item {
    pub comment: Option<String>,
    pub parts: Vec<Part>,
}

/// Some words, and the brackets after them. A line may break before one that starts with a dot.
#[derive(Default)]
pub(super) struct Part {
    pub words: String,
    pub group: Option<Group>,
}

pub(super) struct Group {
    pub delimiter: Delimiter,
    pub items: Vec<Item>,
    /// It ends in a comma.
    pub is_list: bool,
    /// It has no one-line form if it is a list or holds one.
    pub flat: Option<String>,
}

/// The items, and whether a comma ends them.
pub(super) fn items(tokens: TokenStream) -> (Vec<Item>, bool) {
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
    pub fn is_plain(&self) -> bool {
        self.parts.iter().all(|part| part.group.is_none())
    }

    fn end(&mut self, part: &mut Part) {
        if !part.words.is_empty() || part.group.is_some() {
            self.parts.push(std::mem::take(part));
        }
    }

    pub fn flat(&self) -> Option<String> {
        self.parts.iter().map(Part::flat).collect::<Option<_>>().filter(|_| self.comment.is_none())
    }
}

impl Part {
    pub fn flat(&self) -> Option<String> {
        Some(format!(
            "{}{}",
            self.words,
            self.group.as_ref().map_or(Some(""), |group| group.flat.as_deref())?
        ))
    }

    /// The columns that it takes before any list in it begins.
    pub fn first_line(&self) -> usize {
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

    pub fn brackets(&self) -> [&'static str; 2] {
        match self.delimiter {
            Delimiter::Parenthesis => ["(", ")"],
            Delimiter::Bracket => ["[", "]"],
            Delimiter::Brace if self.items.is_empty() => ["{", "}"],
            Delimiter::Brace => ["{ ", " }"],
            Delimiter::None => ["", ""],
        }
    }

    /// The one item that can open on the same line, as the rows of a model do, between the texts of the others.
    pub fn opener(&self) -> Option<(String, &Item, String)> {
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
