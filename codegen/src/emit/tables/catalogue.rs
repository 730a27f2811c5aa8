//! A pack's Rust names as a table, for the view and for `explain`. Only a build that asks for those reads it.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::Scope;
use crate::emit::places::Places;
use crate::emit::tokens::{ident, path};
use crate::emit::{accessors, constructors, fhir};
use crate::model::api::{Field, Variant};
use crate::model::{PackId, RustType, TypeId};
use crate::naming;

pub(super) fn file(places: &Places, pack: PackId) -> TokenStream {
    let (model, lowered, scope) =
        (places.model, places.lowered, Scope::new(places, None, std::iter::empty()));
    let has_struct = |id: &TypeId| model.types[*id].pack == pack && model.types[*id].has_struct();
    let structs: BTreeMap<_, _> =
        (0..model.types.len()).filter(has_struct).map(|id| (lowered.models[id].rust, id)).collect();
    let layouts: Vec<_> = structs.values().map(|id| layout(&scope, *id)).collect();
    let sets = model.value_sets.iter().zip(&lowered.lists).filter(|(set, _)| set.pack == pack);
    let sets: BTreeSet<_> = sets.map(|(_, list)| list.rust).collect();
    let enums = sets.into_iter().map(path).map(|set| quote!(Enum::of::<crate::#set>()));
    let functions = functions(places, pack, &Vec::from_iter(structs.into_values()));
    let functions = functions.into_iter().map(|(path, summary)| quote!(Function(#path, #summary)));
    let (name, coverage) =
        (&model.packs[pack].name, format!("../../../coverage/{}.md", model.pack_module(pack)));
    let items = quote! {
        use bluelight_runtime::support::view::catalogue::{Catalogue, Enum, Function, Item, Variant, layout, list, non_empty, optional, required};
        pub(crate) static CATALOGUE: Catalogue = Catalogue {
            pack: #name,
            layouts: &[#(#layouts,)*],
            enums: &[#(#enums,)*],
            functions: &[#(#functions,)*],
            coverage: bluelight_runtime::coverage!(#coverage),
        };
    };
    let items = scope.around(items);
    quote! {
        //! The pack's Rust names, for the view and for `explain`.
        #items
    }
}

/// The summary of each constructor, finder, accessor and operation, by its path.
fn functions(
    Places { model, lowered, .. }: &Places,
    pack: PackId,
    structs: &[TypeId],
) -> BTreeMap<String, String> {
    let constructors =
        model.constructors.iter().filter(|own| own.pack == pack).flat_map(constructors::listed);
    let free = constructors.map(|(name, summary)| (format!("{}::{name}", model.pack_module(pack)), summary));
    let profiles = structs.iter().copied().filter(|id| model.is_profile(*id));
    let operations = model.fhir.operations.iter().filter(|own| structs.contains(&own.message));
    let methods = profiles
        .flat_map(|id| accessors::listed(model, id))
        .chain(operations.map(|own| (own.message, own.name.clone(), own.summary.clone())))
        .map(|(owner, name, summary)| (format!("{}::{name}", lowered.models[owner].rust), summary));
    free.chain(methods).collect()
}

fn layout(scope: &Scope, id: TypeId) -> TokenStream {
    let model = scope.places.model;
    let slots = model.fields(id).into_iter().map(|field| {
        let (count, item, name) = (ident(field.count.method()), field_item(scope, &field), &field.name);
        quote!(#count(#name, #item))
    });
    let wording =
        fhir::wording(model, id).map(|wording| quote!(.worded(bluelight_runtime::fhir::display::#wording)));
    let own = path(scope.places.lowered.models[id].rust);
    let table = scope.reference(scope.places.lowered.models[id]);
    quote!(layout::<crate::#own>(#table, &[#(#slots,)*]) #wording)
}

fn field_item(scope: &Scope, field: &Field) -> TokenStream {
    let model = scope.places.model;
    let RustType::Choice(table, name) = &field.item else { return item(scope, &field.item) };
    let path = format!("{}::{name}", model.table_module(*table));
    match model.choices_of(field) {
        [] => {
            let variants = model.variants(field.value).into_iter().map(|Variant { name, row, item: own }| {
                let (element, slice) = (&row.name, if row.is_namesake() { &row.slice } else { "" });
                let own = item(scope, &own);
                quote!(Variant(#name, #element, #slice, #own))
            });
            quote!(Item::Choice(#path, &[#(#variants,)*]))
        }
        choices => {
            let names = choices.iter().map(|choice| naming::type_name(choice));
            quote!(Item::Chosen(#path, &[#(#names),*]))
        }
    }
}

fn item(scope: &Scope, of: &RustType) -> TokenStream {
    let lowered = scope.places.lowered;
    match of {
        RustType::String => quote!(Item::Data("String")),
        RustType::Runtime(path) => quote!(Item::Data(#path)),
        RustType::Struct(id) => {
            let table = scope.reference(lowered.models[*id]);
            quote!(Item::Struct(#table))
        }
        RustType::Coded(set, carrier) => {
            let (list, carrier) = (scope.reference(lowered.lists[*set]), item(scope, carrier));
            quote!(Item::Coded(#list, &#carrier))
        }
        RustType::Choice(..) => unreachable!("only a field holds a choice"),
    }
}
