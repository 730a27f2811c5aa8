//! The small pieces that every emitter quotes.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::text;

/// The name must come from `naming`, which makes only valid ones.
pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Names with `::` between them.
pub(super) fn path(path: &str) -> TokenStream {
    let names = path.split("::").map(ident);
    quote!(#(#names)::*)
}

/// The variant of one of the runtime's plain enums.
pub(super) fn variant(value: impl std::fmt::Debug) -> Ident {
    ident(&format!("{value:?}"))
}

pub(super) fn number(number: impl Into<u64>) -> Literal {
    Literal::u64_unsuffixed(number.into())
}

/// An attribute that the printer turns into a `//` comment.
pub(super) fn comment(text: &str) -> TokenStream {
    let text = text::printable(text);
    quote!(#[comment = #text])
}

/// A `#[doc(alias)]` for the terms that rustdoc accepts and that differ from the item's name.
pub(super) fn aliases<'a>(own_name: &str, terms: impl IntoIterator<Item = &'a str>) -> Option<TokenStream> {
    let is_usable = |term: &&str| {
        !term.is_empty()
            && *term != own_name
            && term.chars().all(|c| c.is_ascii_graphic() && !"\"'\\".contains(c))
    };
    let terms: BTreeSet<_> = terms.into_iter().map(str::trim).filter(is_usable).collect();
    (!terms.is_empty()).then(|| quote!(#[doc(alias(#(#terms),*))]))
}
