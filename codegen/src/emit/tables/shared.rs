//! A pack's folder `tables`: its kinds, its simple types and its patterns, and a short name for every other table.

use std::collections::{BTreeMap, BTreeSet};

use bluelight_runtime::Detail;
use bluelight_runtime::tables::{KindTables, Pattern, Root, Simple, Spelling};
use proc_macro2::TokenStream;
use quote::quote;

use super::catalogue;
use super::models::Chain;
use super::scope::Scope;
use crate::emit::examples;
use crate::emit::places::Places;
use crate::emit::tokens::{comment, ident, number, path, variant};
use crate::model::PackId;
use crate::naming;

pub(in crate::emit) fn kind_name(kind: &str) -> String {
    format!("{}_KIND", naming::constant_name(kind))
}

/// The files, by their modules' paths in the pack.
pub(in crate::emit) fn of_pack(places: &Places, pack: PackId) -> Vec<(String, TokenStream)> {
    let (model, lowered) = (places.model, places.lowered);
    let (mut exports, mut folders) = (BTreeSet::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for table in model.tables[pack].values() {
        exports.insert(format!("{}::{}", places.statics_module(*table), model.static_name(*table)));
        if let Some(folder) = places.folder(*table) {
            folders
                .entry(folder)
                .or_default()
                .insert(ident(&naming::module_name(&model.types[*table].rust_name)));
        }
    }
    for id in (0..model.value_sets.len()).filter(|id| model.value_sets[*id].pack == pack) {
        exports.insert(format!("{}::{}", places.set_module(id), places.name_of(lowered.lists[id])));
    }
    let leaves = [
        ("simple_types", simple_types(places, &own(places, pack, &lowered.simples))),
        ("patterns", patterns(places, &own(places, pack, &lowered.patterns))),
    ];
    let leaves: Vec<_> = leaves.into_iter().filter_map(|(name, file)| Some((name, file?))).collect();
    let (folder_names, leaf_names) =
        (folders.keys().map(|name| ident(name)), leaves.iter().map(|leaf| ident(leaf.0)));
    let (leaf_names, exports): (Vec<_>, _) = (leaf_names.collect(), exports.iter().map(|item| path(item)));
    let kinds = kinds(places, pack);
    let index = quote! {
        //! What the engine walks: the pack's kinds, and each table under a short name.
        #![allow(dead_code, unused_imports)]

        #(pub(crate) mod #folder_names;)*
        #(mod #leaf_names;)*
        bluelight_runtime::with_view!(mod catalogue);

        #(pub(crate) use #leaf_names::*;)*
        #(pub(crate) use crate::#exports;)*

        #kinds
    };
    let folders =
        folders.iter().map(|(name, modules)| (format!("{name}::mod"), quote!(#(pub(crate) mod #modules;)*)));
    let leaves = leaves.into_iter().map(|(name, file)| (name.to_owned(), file));
    let files = folders
        .chain(leaves)
        .chain([("catalogue".to_owned(), catalogue::file(places, pack)), ("mod".to_owned(), index)]);
    files.map(|(name, file)| (format!("tables::{name}"), file)).collect()
}

/// Those of the values that lie in a pack, by the names of their statics.
fn own<'a, T>(places: &'a Places, pack: PackId, values: &[&'static T]) -> BTreeMap<&'a str, &'static T> {
    let placed = values.iter().filter_map(|value| Some((places.static_of(*value)?, *value)));
    placed.filter(|(own, _)| own.pack == pack).map(|(own, value)| (&*own.name, value)).collect()
}

/// A pack's kinds share their lists of types and templates.
fn kinds(places: &Places, pack: PackId) -> Option<TokenStream> {
    let (model, kinds) = (places.model, &places.lowered.kinds[pack]);
    let packs: Vec<_> = model.visible[pack].iter().map(|own| ident(&model.pack_module(*own))).collect();
    let (first, scope) = (kinds.first()?, Scope::new(places, None, std::iter::empty()));
    let types = first.types.iter().map(|model| scope.reference(*model));
    let templates = first.templates.iter().map(|(key, template)| {
        let template = scope.reference(*template);
        quote!((#key, #template))
    });
    let systems = first.systems.iter().map(|(url, list)| {
        let list = scope.reference(*list);
        quote!((#url, #list))
    });
    let spellings = first
        .spellings
        .iter()
        .map(|Spelling { url, current, edition }| quote!(rt::Spelling::new(#url, #current, #edition)));
    let kinds = kinds.iter().map(|KindTables { name, family, roots, .. }| {
        // The roots that a kind takes from another pack share a test.
        let shared = ident(&format!("{}_WHERE", kind_name(name)));
        let test = roots.iter().find_map(|root| root.select).map(|test| scope.test(test)).into_iter();
        let roots = roots.iter().map(|Root { name, model, select, .. }| {
            let (rust, model) = (path(model.rust), scope.reference(*model));
            let select = select.map_or(quote!(None), |_| quote!(Some(&#shared)));
            quote!(rt::Root { name: #name, model: #model, select: #select, rewrite: rt::rewrite::<crate::#rust> })
        });
        let (own, family) = (ident(&kind_name(name)), variant(family));
        let [minimal, full] = [Detail::Minimal, Detail::Full].map(|detail| format!("../{}", examples::path(name, detail)));
        quote! {
            pub(crate) static #own: rt::KindTables = rt::KindTables {
                name: #name,
                family: rt::Family::#family,
                roots: &[#(#roots,)*],
                types: ALL_TYPES,
                templates: ALL_TEMPLATES,
                systems: ALL_SYSTEMS,
                spellings: ALL_SPELLINGS,
                catalogues: bluelight_runtime::with_view!(&[#(&crate::#packs::tables::catalogue::CATALOGUE),*]),
                minimal_example: rt::ExampleXml::Compiled(include_str!(#minimal)),
                full_example: rt::ExampleXml::Compiled(include_str!(#full)),
            };
            #(static #shared: Test = #test;)*
        }
    });
    let items = quote! {
        use bluelight_runtime::support as rt;
        #(#kinds)*
        static ALL_TYPES: &[&Model] = &[#(#types,)*];
        static ALL_TEMPLATES: &[(&str, &Model)] = &[#(#templates,)*];
        static ALL_SYSTEMS: &[(&str, &CodeList)] = &[#(#systems,)*];
        static ALL_SPELLINGS: &[rt::Spelling] = &[#(#spellings,)*];
    };
    Some(scope.around(items))
}

fn simple_types(places: &Places, simples: &BTreeMap<&str, &'static Simple>) -> Option<TokenStream> {
    let scope = Scope::new(places, None, simples.keys().map(|name| (*name).to_owned()));
    let statics = simples.iter().map(|(own, Simple { name, form, patterns, binding, checks })| {
        let (own, form) = (ident(own), variant(form));
        let (patterns, checks) =
            (patterns.iter().map(|own| scope.reference(*own)), checks.iter().map(variant));
        let Chain(simple) = Chain(quote!(Simple::new(#name, Form::#form)))
            .call("patterns", (patterns.len() > 0).then(|| quote!(&[#(#patterns),*])))
            .call("bound", binding.map(|binding| scope.binding(binding, &[name])))
            .call("checks", (checks.len() > 0).then(|| quote!(&[#(Check::#checks),*])));
        quote!(pub(crate) static #own: Simple = #simple;)
    });
    let statics = statics.collect();
    let items = scope.around(statics);
    (!simples.is_empty()).then(|| {
        quote! {
            //! The forms of attribute values and text.
            #items
        }
    })
}

fn patterns(places: &Places, patterns: &BTreeMap<&str, &'static Pattern>) -> Option<TokenStream> {
    let statics = patterns.iter().map(|(name, pattern)| {
        let Pattern { words, classes, others, width, next, takes_any_word } = pattern;
        // A comment is broken at its spaces, and a regular expression may have none.
        let source: Vec<_> = places.lowered.source_of(pattern).chars().collect();
        let source = source.chunks(150).map(|line| comment(&String::from_iter(line)));
        let states = next.chunks(usize::from(*width)).map(|state| {
            let cells = state.iter().copied().map(number);
            quote!([#(#cells),*])
        });
        // Numbers fill their lines, where pairs would take one each.
        let runs = others.as_flattened().iter().copied().map(number);
        let others = if others.is_empty() { quote!(&[]) } else { quote!([#(#runs),*].as_chunks().0) };
        let (name, classes, width) = (ident(name), classes.iter().copied().map(number), number(*width));
        quote! {
            #(#source)*
            pub(crate) static #name: Pattern = Pattern {
                words: #words,
                classes: &[#(#classes),*],
                others: #others,
                width: #width,
                next: [#(#states,)*].as_flattened(),
                takes_any_word: #takes_any_word,
            };
        }
    });
    (!patterns.is_empty()).then(|| {
        quote! {
            //! Regular expressions and orders of children as state machines, one state a line.
            use bluelight_runtime::tables::Pattern;
            #(#statics)*
        }
    })
}
