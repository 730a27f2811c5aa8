//! The methods that get, set and remove a FHIR profile's item where no field holds it.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{self, Docs};
use super::imports::Imports;
use super::tokens::ident;
use crate::model::api::{Count, Field};
use crate::model::{Model, TypeId};

/// The items of a profile that get methods on its base: those that are no field of the base itself.
fn items<'a>(model: &Model, id: TypeId, fields: &'a [Field<'a>]) -> Vec<&'a Field<'a>> {
    if !model.has_accessors(id) {
        return Vec::new();
    }
    let own = model.fields(model.closed(id));
    let has = |own: &Field, field: &Field| {
        own.name == field.name || own.row.alternatives().iter().any(|row| std::ptr::eq(row, field.row))
    };
    fields.iter().filter(|field| !own.iter().any(|own| has(own, field))).collect()
}

fn changers(field: &Field) -> [String; 2] {
    ["set", "remove"].map(|verb| format!("{verb}_{}", field.name))
}

pub(super) fn of_profile(model: &Model, id: TypeId, fields: &[Field], imports: &Imports) -> TokenStream {
    let items = items(model, id, fields);
    if items.is_empty() {
        return TokenStream::new();
    }
    let docs = Docs::from(format!("The items of [`{}`].", model.types[id].rust_name));
    let base = imports.rust_type(&model.type_of(model.closed(id)));
    let methods = items.iter().map(|field| of_field(model, id, field, fields, imports));
    quote!(#docs impl #base { #(#methods)* })
}

/// Each method's type, its name and what it does.
pub(super) fn listed(model: &Model, id: TypeId) -> Vec<(TypeId, String, String)> {
    let mut methods = Vec::new();
    for field in items(model, id, &model.fields(id)) {
        let (place, [set, remove]) = (field.paths.join(" or "), changers(field));
        let verbs = [(field.name.clone(), "Gets"), (set, "Sets"), (remove, "Removes")];
        methods.extend(verbs.map(|(name, verb)| (model.closed(id), name, format!("{verb} {place}"))));
    }
    methods
}

fn of_field(model: &Model, id: TypeId, field: &Field, fields: &[Field], imports: &Imports) -> TokenStream {
    let (name, item) = (ident(&field.name), imports.rust_type(&field.item));
    let (table, paths, count) = (
        ident(&model.static_name(id)),
        &field.paths,
        ident(if matches!(field.count, Count::List | Count::NonEmpty) { "list" } else { "optional" }),
    );
    let place = |count| quote!(rt::fhir_field!(tables::#table, #count [#(#paths),*]));
    let (every, place) = (place(ident("list")), place(count));
    let (got, get, taken, given) = match field.count {
        Count::Required | Count::Optional => {
            (quote!(Option), quote!(get_one), quote!(impl Into<#item>), quote!(&[value.into()]))
        }
        Count::List | Count::NonEmpty => (quote!(Vec), quote!(get), quote!(&[#item]), quote!(value)),
    };
    let (docs, aliases) =
        (docs::of_field(model, id, field, fields, imports), docs::field_aliases(model, field));
    let [sets, removes] =
        ["Sets", "Removes"].map(|verb| Docs::from(format!("{verb} [`{name}`](Self::{name}).")));
    let [set, remove] = changers(field).map(|name| ident(&name));
    quote! {
        #docs
        #aliases
        pub fn #name(&self) -> #got<#item> {
            rt::fhir::profile::#get(self, #place)
        }

        #sets
        pub fn #set(&mut self, value: #taken) {
            rt::fhir::profile::set(self, #place, #given);
        }

        #removes
        pub fn #remove(&mut self) {
            rt::fhir::profile::set::<_, rt::Element>(self, #every, &[]);
        }
    }
}
