//! The files that a pack has once.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{self, Docs};
use super::files::{Crate, Files};
use super::places::Places;
use super::tokens::ident;
use super::{constructors, coverage, lookup, tables};
use crate::model::{Model, PackId};
use crate::naming;
use crate::spec::family_name;

pub(super) fn add_files(files: &mut Files, places: &Places, pack: PackId) {
    let (model, spec, folder) = (places.model, &places.model.packs[pack], places.model.pack_module(pack));
    let optional = [
        ("value_sets::mod", value_sets(model, pack)),
        ("constructors", constructors::file(model, pack)),
        ("lookups", lookup::file(model, pack)),
    ];
    let mut own: Vec<_> =
        optional.into_iter().filter_map(|(name, file)| Some((name.to_owned(), file?))).collect();
    let names = own.iter().map(|(name, _)| name.trim_end_matches("::mod").to_owned()).collect();
    own.push(("mod".to_owned(), module(places, pack, names, files.target)));
    for (name, tokens) in own.into_iter().chain(tables::of_pack(places, pack)) {
        files.module(&format!("{folder}::{name}"), &spec.name, tokens);
    }
    files.add(&format!("coverage/{folder}.md"), &spec.name, &coverage::page(spec));
}

/// The kinds and the types that a program names, then the modules.
fn module(places: &Places, pack: PackId, mut modules: BTreeSet<String>, target: &Crate) -> TokenStream {
    let (model, family) = (places.model, ident(family_name(places.model.packs[pack].family)));
    let constructors = modules.contains("constructors").then(|| {
        quote!(
            #[doc(no_inline)]
            pub use constructors::*;
        )
    });
    let mut exports = BTreeMap::new();
    for table in model.tables[pack].values().filter(|table| places.is_public(**table)) {
        let (declared, module) = (&model.types[*table], naming::module_name(&model.types[*table].rust_name));
        exports.extend(declared.has_struct().then(|| (ident(&module), ident(&declared.rust_name))));
        modules.insert(module);
    }
    let kinds = model.kinds(pack).into_keys().map(|kind| {
        let (docs, name) = (Docs::from(format!("The kind of message `{kind}`.")), naming::constant_name(kind));
        let (name, tables) = (ident(&name), ident(&tables::kind_name(kind)));
        quote! {
            #docs
            pub const #name: rt::Kind = rt::support::kind(|| &tables::#tables, &rt::support::#family::CONVENTIONS);
        }
    });
    let kinds: TokenStream = kinds.collect();
    let uses = (!kinds.is_empty()).then(|| {
        quote!(
            use bluelight_runtime as rt;
        )
    });
    let (docs, modules) =
        (docs::of_pack(model, pack, target).inner(), modules.iter().map(|name| ident(name)));
    let exports = exports.iter().map(|(module, name)| quote!(#[doc(no_inline)] pub use #module::#name;));
    quote! {
        #docs
        #uses
        #kinds
        #constructors
        #(#exports)*
        #(pub mod #modules;)*
        pub(crate) mod tables;
    }
}

fn value_sets(model: &Model, pack: PackId) -> Option<TokenStream> {
    let sets = model.value_sets.iter().filter(|set| set.pack == pack);
    let sets: BTreeMap<_, _> =
        sets.map(|set| (ident(&naming::module_name(&set.rust_name)), ident(&set.rust_name))).collect();
    let (modules, names): (Vec<_>, Vec<_>) = sets.into_iter().unzip();
    (!modules.is_empty()).then(|| {
        quote! {
            //! The value sets of this pack.
            #(pub(crate) mod #modules;)*
            #(pub use #modules::#names;)*
        }
    })
}
