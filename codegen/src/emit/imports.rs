//! The names that a generated module uses, and the `use` lines that bring them in.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::path;
use crate::model::{Model, RustType, SetId, TypeId};
use crate::naming;

pub(super) struct Imports<'a> {
    model: &'a Model,
    table: Option<TypeId>,
    local: BTreeSet<String>,
    /// Each imported name, and the module that it is from.
    imported: RefCell<BTreeMap<String, String>>,
}

impl<'a> Imports<'a> {
    pub fn new(model: &'a Model, table: Option<TypeId>, local: impl IntoIterator<Item = String>) -> Self {
        Self { model, table, local: local.into_iter().collect(), imported: RefCell::default() }
    }

    /// The item's name, or its whole path if the name is taken.
    fn item(&self, module: &str, name: &str) -> String {
        let is_free = !self.local.contains(name) && !naming::is_reserved(name);
        let mut imported = self.imported.borrow_mut();
        if is_free && imported.entry(name.to_owned()).or_insert_with(|| module.to_owned()) == module {
            return name.to_owned();
        }
        format!("{module}::{name}")
    }

    /// An item of the runtime, such as `v3::Cd`.
    pub fn runtime(&self, item: &str) -> TokenStream {
        let item = format!("rt::{item}");
        let (module, name) = item.rsplit_once("::").unwrap_or_default();
        path(&self.item(module, name))
    }

    fn set_module(&self, id: SetId) -> String {
        format!("crate::{}::value_sets", self.model.pack_module(self.model.value_sets[id].pack))
    }

    pub fn value_set(&self, id: SetId) -> TokenStream {
        path(&self.item(&self.set_module(id), &self.model.value_sets[id].rust_name))
    }

    /// A link in the docs, for which nothing is imported.
    pub fn link_to_set(&self, id: SetId) -> String {
        let (module, name) = (self.set_module(id), &self.model.value_sets[id].rust_name);
        match self.imported.borrow().get(name) == Some(&module) {
            true => format!("[`{name}`]"),
            false => format!("[`{name}`]({module}::{name})"),
        }
    }

    fn generated(&self, table: TypeId, name: &str) -> String {
        if self.table == Some(table) {
            name.to_owned()
        } else {
            self.item(&format!("crate::{}", self.model.table_module(table)), name)
        }
    }

    pub fn struct_name(&self, id: TypeId) -> String {
        self.generated(self.model.types[id].table, &self.model.types[id].rust_name)
    }

    pub fn rust_type(&self, item: &RustType) -> TokenStream {
        match item {
            RustType::String => quote!(String),
            RustType::Runtime(item) => self.runtime(item),
            RustType::Struct(id) => path(&self.struct_name(*id)),
            RustType::Choice(table, name) => path(&self.generated(*table, name)),
            RustType::Coded(set, carrier) => {
                let (coded, set) = (self.runtime("Coded"), self.value_set(*set));
                let is_default = matches!(&**carrier, RustType::Runtime(item) if item == "v3::Cd");
                let carrier = (!is_default).then(|| self.rust_type(carrier)).into_iter();
                quote!(#coded<#set #(, #carrier)*>)
            }
        }
    }

    /// A module re-exports what its fields hold, so that one glob import is enough to build its types.
    pub fn exported(&self) -> TokenStream {
        self.uses(&quote!(#[doc(no_inline)] pub))
    }

    pub fn private(&self) -> TokenStream {
        self.uses(&TokenStream::new())
    }

    /// One line a name, so that a new one changes no other.
    fn uses(&self, visibility: &TokenStream) -> TokenStream {
        let imported = self.imported.borrow();
        let items: BTreeSet<_> = imported.iter().map(|(name, module)| format!("{module}::{name}")).collect();
        let items = items.iter().map(|item| path(item));
        quote! {
            use bluelight_runtime as rt;
            #(#visibility use #items;)*
        }
    }
}
