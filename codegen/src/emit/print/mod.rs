//! From tokens to text. `syn` parses each file and `prettyplease` prints it.
//!
//! prettyplease would give each call of a row a line of its own. So the values of statics, the bodies of macros and
//! the lists in attributes are lifted out of the syntax tree first, and [`layout`] puts them back.

mod layout;
mod pieces;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, ImplItem, Item, Meta, parse_quote};

/// Stands where something was lifted out. Text from a table never holds it, as control characters are escaped.
const GAP: &str = "\"\u{1}\"";
/// Stays on the line of its `use`, so that each name that a module re-exports is one line of diff.
const NO_INLINE: &str = "#[doc(no_inline)]";

enum Lifted {
    /// The value of a static or a constant, which ends its line.
    Value(TokenStream),
    /// A macro's call or an attribute, which has its line to itself.
    Line(TokenStream),
    Blank,
}

/// Lifts pieces out in the order in which they are printed.
struct Lifter {
    gap: Expr,
    lifted: Vec<Lifted>,
}

pub(super) fn file(tokens: TokenStream) -> String {
    let mut file: syn::File = syn::parse2(tokens).expect("the emitters quote valid Rust");
    let gap: proc_macro2::Literal = GAP.parse().expect("it is a string literal");
    let mut lifter = Lifter { gap: parse_quote!(#gap), lifted: Vec::new() };
    file.attrs.iter_mut().for_each(|attribute| lifter.visit_attribute_mut(attribute));
    lifter.items(&mut file.items, !file.attrs.is_empty());

    let (mut text, mut lifted) = (String::new(), lifter.lifted.into_iter());
    for line in prettyplease::unparse(&file).lines() {
        let indent = line.len() - line.trim_start().len();
        match line.split_once(GAP).and_then(|around| Some((around, lifted.next()?))) {
            Some(((head, end), Lifted::Value(tokens))) => {
                text += &(layout::value(head, indent, tokens) + end)
            }
            Some((_, Lifted::Line(tokens))) => text += &layout::line(indent, tokens),
            Some((_, Lifted::Blank)) => {}
            None => {
                if text.ends_with(&format!("\n{NO_INLINE}\n")) && NO_INLINE.len() + line.len() < layout::WIDE
                {
                    text.replace_range(text.len() - 1.., " ");
                }
                text += line;
            }
        }
        text.push('\n');
    }
    text
}

/// Items of one group follow each other without a blank line.
fn group(item: &Item) -> Option<String> {
    match item {
        Item::Use(item) => Some(format!("use {}", item.vis.to_token_stream())),
        Item::Mod(item) if item.content.is_none() && item.attrs.is_empty() => Some("mod".to_owned()),
        Item::Macro(item) if !matches!(item.mac.delimiter, syn::MacroDelimiter::Brace(_)) => {
            Some("call".to_owned())
        }
        _ => None,
    }
}

impl Lifter {
    fn line<T: syn::parse::Parse>(&mut self, lifted: Lifted) -> T {
        self.lifted.push(lifted);
        let gap = &self.gap;
        parse_quote!(const _: () = #gap;)
    }

    fn value(&mut self, attributes: &mut [Attribute], value: &mut Expr) {
        attributes.iter_mut().for_each(|attribute| self.visit_attribute_mut(attribute));
        self.lifted.push(Lifted::Value(std::mem::replace(value, self.gap.clone()).into_token_stream()));
    }

    fn items(&mut self, items: &mut Vec<Item>, follows_docs: bool) {
        let mut last = follows_docs.then_some(None);
        for mut item in std::mem::take(items) {
            let own = group(&item);
            if last.is_some_and(|last| own.is_none() || last != own) {
                items.push(self.line(Lifted::Blank));
            }
            last = Some(own);
            self.visit_item_mut(&mut item);
            items.push(item);
        }
    }
}

impl VisitMut for Lifter {
    fn visit_item_mut(&mut self, item: &mut Item) {
        match item {
            Item::Static(item) => self.value(&mut item.attrs, &mut item.expr),
            Item::Const(item) => self.value(&mut item.attrs, &mut item.expr),
            Item::Macro(call) => *item = self.line(Lifted::Line(call.to_token_stream())),
            Item::Mod(syn::ItemMod { attrs, content: Some((_, items)), .. }) => {
                attrs.iter_mut().for_each(|attribute| self.visit_attribute_mut(attribute));
                self.items(items, false);
            }
            _ => visit_mut::visit_item_mut(self, item),
        }
    }

    fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
        block.attrs.iter_mut().for_each(|attribute| self.visit_attribute_mut(attribute));
        for mut item in std::mem::take(&mut block.items) {
            if let ImplItem::Const(item) = &mut item {
                self.value(&mut item.attrs, &mut item.expr);
            } else {
                if !block.items.is_empty() {
                    block.items.push(self.line(Lifted::Blank));
                }
                self.visit_impl_item_mut(&mut item);
            }
            block.items.push(item);
        }
    }

    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        let is_list = matches!(attribute.meta, Meta::List(_)) && !attribute.path().is_ident("derive");
        if is_list || attribute.path().is_ident(pieces::COMMENT) {
            self.lifted.push(Lifted::Line(attribute.to_token_stream()));
            let gap = &self.gap;
            attribute.meta = parse_quote!(lifted = #gap);
        }
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    #[track_caller]
    fn check(tokens: proc_macro2::TokenStream, expected: &str) {
        assert_eq!(super::file(tokens), expected.trim_start_matches('\n'));
    }

    #[test]
    fn items_stand_apart_and_a_row_is_one_line() {
        let tokens = quote! {
            use a::b;
            use a::c;
            #[doc(no_inline)] pub use a::D;
            impl D { const A: u8 = 1; const B: u8 = 2; fn new() {} }
            static M: Model = Model::new("M", &[row("a", 0, 1).field(), row("b", 1, 1),]).rules(&[
                #[comment = "a or b"] error("id", &Any(&[A, B])),
            ]);
        };
        let expected = r#"
use a::b;
use a::c;

#[doc(no_inline)] pub use a::D;

impl D {
    const A: u8 = 1;
    const B: u8 = 2;

    fn new() {}
}

static M: Model = Model::new("M", &[
    row("a", 0, 1).field(),
    row("b", 1, 1),
]).rules(&[
    // a or b
    error("id", &Any(&[A, B])),
]);
"#;
        check(tokens, expected);
    }

    #[test]
    fn a_long_text_is_broken_and_stays_the_same() {
        for text in
            ["word ".repeat(90), "\u{202e}\\\"".repeat(90), "x".repeat(450), format!("a{}b", " ".repeat(30))]
        {
            let printed = super::file(quote!(static A: &[&str] = &[#text,];));
            assert!(printed.lines().all(|line| line.len() <= 160), "{printed}");
            let literal = &printed[printed.find('"').unwrap()..=printed.rfind('"').unwrap()];
            assert_eq!(syn::parse_str::<syn::LitStr>(literal).unwrap().value(), text);
        }
    }
}
