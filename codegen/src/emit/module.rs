//! One table's file: its structs and enums, then its statics.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::imports::Imports;
use super::places::Places;
use super::{cda, choice, class, docs, fhir, tables};
use crate::model::{Row, Shape, TypeId};
use crate::spec::Family;

pub(super) fn file(places: &Places, table: TypeId) -> TokenStream {
    let (model, ids) = (places.model, &places.declared[&table]);
    let (summary, statics) = (docs::of_module(model, table).inner(), tables::of_table(places, table));
    if !places.is_public(table) {
        return quote!(#summary #statics);
    }
    let is_own_choice = |row: &&Row| row.shape == Shape::Choice && row.is_field() && row.table == table;
    let choices_of = |id: &TypeId| {
        let (owner, rows) = (*id, model.types[*id].rows.iter().flat_map(Row::descendants));
        rows.filter(is_own_choice).map(move |row| (&row.given_type_name, (owner, row)))
    };
    let choices: BTreeMap<_, _> = ids.iter().flat_map(choices_of).collect();
    let mut structs: Vec<_> = ids.iter().copied().filter(|id| model.types[*id].has_struct()).collect();
    structs.sort_by_key(|id| (*id != table, &model.types[*id].rust_name));

    let names = structs.iter().flat_map(|id| [model.types[*id].rust_name.clone(), model.required_name(*id)]);
    let imports = Imports::new(model, Some(table), names.chain(choices.keys().map(|name| (*name).clone())));
    let mut items = TokenStream::new();
    for id in structs {
        items.extend(class::items(model, id, &imports));
        items.extend(match model.family(id) {
            Family::Fhir => Some(fhir::beside_struct(model, id, &imports)),
            Family::Cda => cda::beside_struct(model, id, &imports),
            Family::V3 => None,
        });
    }
    items.extend(choices.values().map(|(owner, row)| choice::items(model, *owner, row, &imports)));
    let uses = (!items.is_empty()).then(|| imports.exported());
    // Without a struct, nothing in this crate need refer to the table.
    let allowed = (!model.types[table].has_struct()).then(|| quote!(#[allow(dead_code)]));
    quote! {
        #summary
        #uses
        #items
        #allowed
        pub(crate) mod tables { #statics }
    }
}
