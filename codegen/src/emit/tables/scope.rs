//! A module of statics: the way from it to other tables, and the names that it gives to long values.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::places::{Places, Static};
use crate::emit::tokens::{ident, path};
use crate::model::{PackId, TypeId};
use crate::naming::{self, StaticNames};

/// A value whose text is longer than this gets a static of its own, so that its row stays short.
const MOST_IN_PLACE: usize = 64;

/// What a long value's static would be called.
pub(super) struct Label<'a> {
    names: StaticNames<'a>,
    suffix: &'a str,
}

impl<'a> Label<'a> {
    pub fn new(owner: &[&'a str], content: &'a str, suffix: &'a str) -> Self {
        Self { names: StaticNames { owner: owner.to_vec(), content }, suffix }
    }
}

pub(super) struct Scope<'a> {
    pub places: &'a Places<'a>,
    table: Option<TypeId>,
    packs: RefCell<BTreeSet<PackId>>,
    taken: RefCell<BTreeSet<String>>,
    /// The name of each long value, by its text.
    names: RefCell<BTreeMap<String, String>>,
    /// Their statics, by name.
    statics: RefCell<BTreeMap<String, TokenStream>>,
}

impl<'a> Scope<'a> {
    /// `taken` are the names of the module's other statics.
    pub fn new(places: &'a Places, table: Option<TypeId>, taken: impl Iterator<Item = String>) -> Self {
        let taken = RefCell::new(taken.collect());
        Self {
            places,
            table,
            packs: RefCell::default(),
            taken,
            names: RefCell::default(),
            statics: RefCell::default(),
        }
    }

    /// A reference to the static that holds a lowered value.
    pub fn reference<T>(&self, value: &'static T) -> Option<TokenStream> {
        let Static { pack, name, of_type } = self.places.static_of(value)?;
        let (model, name) = (self.places.model, ident(name));
        Some(match of_type.map(|id| (id, model.types[id].table)) {
            Some((_, table)) if Some(table) == self.table => quote!(&#name),
            Some((id, table)) if id != table => {
                let module = path(&self.places.statics_module(table));
                quote!(&crate::#module::#name)
            }
            _ => {
                self.packs.borrow_mut().insert(*pack);
                let pack = ident(&model.pack_module(*pack));
                quote!(&#pack::#name)
            }
        })
    }

    /// A reference to a value: in place if it is short, and else to a static with `note` above it.
    pub fn named(
        &self,
        value: TokenStream,
        item: &str,
        label: Label,
        note: Option<TokenStream>,
    ) -> TokenStream {
        let text = value.to_string();
        if text.bytes().filter(|byte| *byte != b' ').count() <= MOST_IN_PLACE {
            return quote!(&#value);
        }
        let mut names = self.names.borrow_mut();
        let name = names.entry(text).or_insert_with(|| {
            let name =
                naming::fresh_statics(&[label.names], label.suffix, &mut self.taken.borrow_mut()).concat();
            let (own, item) = (ident(&name), ident(item));
            self.statics.borrow_mut().insert(name.clone(), quote!(#note static #own: #item = #value;));
            name
        });
        let name = ident(name);
        quote!(&#name)
    }

    /// The module's items: what it imports, then `items`, then the long values that they refer to.
    pub fn around(self, items: TokenStream) -> TokenStream {
        let packs =
            self.packs.into_inner().into_iter().map(|pack| ident(&self.places.model.pack_module(pack)));
        let statics = self.statics.into_inner().into_values();
        quote! {
            use bluelight_runtime::tables::notation::*;
            #(use crate::#packs::tables as #packs;)*
            #items
            #(#statics)*
        }
    }
}
