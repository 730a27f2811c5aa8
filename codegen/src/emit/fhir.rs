//! What this family adds to the generated crate: JSON, and the mapping of a profile's fields.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::accessors;
use super::docs::Docs;
use super::imports::Imports;
use super::tokens::{ident, number};
use crate::model::api::Field;
use crate::model::fhir::{Link, Target};
use crate::model::{Assigned, Assignment, Model, Operation, RustType, TypeId};
use crate::naming::{self, UNLISTED};
use crate::spec::Family;
use crate::text::{code_span, markdown};

/// Items that follow a struct in its module.
pub(super) fn beside_struct(model: &Model, id: TypeId, imports: &Imports) -> TokenStream {
    let declared = &model.types[id];
    let (name, table) = (ident(&declared.rust_name), ident(&model.static_name(id)));
    let closed = &*model.types[model.closed(id)].name;
    let message = declared.message.as_ref().map(|_| quote!(rt::fhir_message!(#name);));
    let value =
        (message.is_some() || closed == "Extension").then(|| quote!(rt::fhir_value!(#name, tables::#table);));
    let more = match closed {
        _ if declared.is_template => profile(model, id, imports),
        "Coding" => quote!(rt::fhir_concept!(#name, Coding);),
        "CodeableConcept" => quote!(rt::fhir_concept!(#name, CodeableConcept);),
        _ => TokenStream::new(),
    };
    let is_resource = model.lineage(id).any(|own| model.types[own].name == "Resource") && closed != "Bundle";
    let reference = model.closed_named(id, "Reference").filter(|_| is_resource).map(|reference| {
        let reference = imports.rust_type(&model.type_of(reference));
        quote!(rt::fhir_target!(#name, #closed, #reference);)
    });
    let display = wording(model, id).map(|wording| quote!(rt::fhir_display!(#name, #wording);));
    quote!(#message #value #reference #display #more)
}

/// The runtime's function that puts a data type into words, if it has one.
pub(super) fn wording(model: &Model, id: TypeId) -> Option<proc_macro2::Ident> {
    const WORDED: [&str; 11] = [
        "Address",
        "CodeableConcept",
        "Coding",
        "ContactPoint",
        "HumanName",
        "Identifier",
        "Period",
        "Quantity",
        "Range",
        "Ratio",
        "Reference",
    ];
    let mut names = model.lineage(id).map(|own| &*model.types[own].name);
    let name = names.find(|name| model.family(id) == Family::Fhir && WORDED.contains(name))?;
    Some(ident(&naming::field_name(name)))
}

/// Where each of a profile's fields lies.
pub(super) fn mapping(model: &Model, id: TypeId, fields: &[Field]) -> TokenStream {
    let (name, table) = (ident(&model.types[id].rust_name), ident(&model.static_name(id)));
    let links = model.is_bundle_profile(id).then(|| quote!(, links::ALL));
    // One field may lie inside another's value, and is then written after it.
    let mut fields: Vec<_> = fields.iter().collect();
    fields.sort_by_key(|field| field.paths.first().map(|path| path.matches('/').count()));
    let fields = fields.iter().map(|Field { name, count, paths, .. }| {
        let (name, count) = (ident(name), ident(count.method()));
        quote!(#name: #count [#(#paths),*])
    });
    quote!(rt::fields! { #name = tables::#table #links { #(#fields,)* } })
}

fn profile(model: &Model, id: TypeId, imports: &Imports) -> TokenStream {
    let name = ident(&model.types[id].rust_name);
    let (base, fields) = (imports.rust_type(&model.type_of(model.closed(id))), model.fields(id));
    // Any extension would pass for this one, so that way is left to the getters.
    let ways =
        if model.types[id].ids.is_empty() || model.types[id].is_profile { quote!(<=>) } else { quote!(=>) };
    let url = model.types[id].ids.iter().take(1).map(|id| &id.0);
    let chosen = fields.iter().filter_map(|field| chosen(model, id, field));
    let message = model.is_bundle_profile(id).then(|| message(model, id, imports));
    let accessors = accessors::of_profile(model, id, &fields, imports);
    quote! {
        #(impl #name {
            /// The URL that is written for it.
            pub const URL: &str = #url;
        })*
        rt::fhir_narrows!(#name #ways #base);
        #(#chosen)*
        #message
        #accessors
    }
}

/// The enum for a reference that points to one of the message's own resources.
fn chosen(model: &Model, owner: TypeId, field: &Field) -> Option<TokenStream> {
    let (RustType::Choice(_, name), choices @ [_, ..]) = (&field.item, model.choices_of(field)) else {
        return None;
    };
    let (name, unlisted) = (ident(name), ident(UNLISTED));
    let docs = Docs::described(
        model.field_description(owner, field),
        format!("What {} points to.", code_span(&field.row.path)),
    );
    let variants: Vec<_> = choices.iter().map(|choice| ident(&naming::type_name(choice))).collect();
    let summaries = choices.iter().map(|choice| Docs::from(format!("The message's {}.", markdown(choice))));
    Some(quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name {
            #(#summaries #variants,)*
            /// Something else, or nothing in the message. The reference stays as it was read.
            #unlisted,
        }

        rt::fhir_chosen!(#name: #(#variants),*);
    })
}

fn message(model: &Model, id: TypeId, imports: &Imports) -> TokenStream {
    let name = ident(&model.types[id].rust_name);
    let all = model.links(id).unwrap_or_default();
    let links = all.iter().map(|Link { from, path: at, to, slice, .. }| {
        let to = match to {
            Target::Held(name) => quote!(Held(#name)),
            Target::Chosen(slots) => quote!(Chosen(&[#(#slots),*])),
            Target::Single(name) => quote!(Single(#name)),
            Target::Each(names) => quote!(Each(&[#(#names),*])),
            Target::SameAs(index) => {
                let (resource, at) = (&model.types[model.closed(all[*index].from)].name, &all[*index].path);
                quote!(SameAs(#resource, #at))
            }
        };
        let table = table_in_crate(model, *from);
        let within = (!slice.is_empty()).then(|| quote!(.within(#slice)));
        quote!(Link::new(&#table, #at, Target::#to) #within)
    });
    let operations = model.fhir.operations.iter().filter(|operation| operation.message == id);
    let operations: TokenStream = operations.map(|step| operation(model, step, imports)).collect();
    let (resolver, count) = (resolver(model, id, imports), number(all.len() as u64));
    let uses = (!all.is_empty()).then(|| {
        quote!(
            use bluelight_runtime::fhir::profile::Target;
        )
    });
    quote! {
        impl #name {
            #operations
            #resolver
        }

        pub(crate) mod links {
            use bluelight_runtime::fhir::profile::Link;
            #uses

            pub(crate) static ALL: [Link; #count] = [#(#links,)*];
        }
    }
}

pub(super) fn table_in_crate(model: &Model, id: TypeId) -> TokenStream {
    let (pack, table) = (ident(&model.pack_module(model.types[id].pack)), ident(&model.static_name(id)));
    quote!(crate::#pack::tables::#table)
}

fn resolver(model: &Model, id: TypeId, imports: &Imports) -> Option<TokenStream> {
    let reference = imports.rust_type(&model.type_of(model.closed_named(id, "Reference")?));
    let field = |owner: TypeId, name: &str| model.fields(owner).into_iter().find(|field| field.name == name);
    let resource = imports.rust_type(&field(field(model.closed(id), "entry")?.row.model?, "resource")?.item);
    Some(quote! {
        /// The entry that a reference points to, for the references that no field resolves.
        pub fn resolve(&self, reference: &#reference) -> Option<#resource> {
            rt::fhir::profile::resolve(self, reference)
        }
    })
}

fn operation(model: &Model, operation: &Operation, imports: &Imports) -> TokenStream {
    let (mut parameters, mut body, mut copies) = (BTreeMap::new(), TokenStream::new(), TokenStream::new());
    for (position, Assignment { field, is_optional, value }) in operation.sets.iter().enumerate() {
        let is_copy = matches!(value, Some(Assigned::Copied(..)));
        let is_wrapped = *is_optional && !matches!(value, Some(Assigned::Copied(_, true)));
        let value = value.as_ref().map(|value| match value {
            Assigned::Member(set, variant) => {
                let (set, variant) = (imports.value_set(*set), ident(variant));
                quote!(#set::#variant.into())
            }
            Assigned::Parameter(name, item) => {
                parameters.entry(name).or_insert((position, item));
                let name = ident(name);
                quote!(rt::Part::convert(&#name))
            }
            Assigned::Copied(source, _) => {
                let names = source.split('.').map(ident);
                quote!(self #(.#names)* .clone())
            }
            Assigned::Blank(id) => {
                let table = table_in_crate(model, *id);
                quote!(rt::fhir::profile::blank(&#table))
            }
        });
        let (names, value) = (
            field.split('.').map(ident),
            value.map_or(quote!(None), |own| if is_wrapped { quote!(Some(#own)) } else { own }),
        );
        if is_copy { &mut copies } else { &mut body }.extend(quote!(next #(.#names)* = #value;));
    }
    let mut parameters = Vec::from_iter(parameters);
    parameters.sort_by_key(|(_, (position, _))| *position);
    let (names, types): (Vec<_>, Vec<_>) =
        parameters.into_iter().map(|(name, (_, item))| (ident(name), imports.rust_type(item))).unzip();
    let (result, start, more) = if operation.result == operation.message {
        // What is copied may be an id that is to stay.
        body.extend(quote!(next = rt::fhir::profile::renewed(&next);));
        (quote!(Self), quote!(self.clone()), " Its other resources keep theirs.")
    } else {
        let result = imports.rust_type(&RustType::Struct(operation.result));
        let carried = operation.carried.iter().map(|(resource, renamed)| {
            let renamed = renamed.iter().map(|(old, new)| quote!((#old, #new)));
            quote!((#resource, &[#(#renamed),*]))
        });
        let module = model.table_module(operation.result);
        let module = module.split("::").map(ident);
        let start = quote!(rt::fhir::profile::answer::<Self, #result>(self, &[#(#carried),*], &crate #(::#module)* ::links::ALL));
        (result, start, " The resources that it takes over keep theirs.")
    };
    let docs = Docs::from(format!("{}.", markdown(&operation.summary)));
    let more = match operation.sets.iter().any(|set| set.field == "id") {
        true => Docs::from("It has the same id, and so do its resources but for the header.".to_owned()),
        false => Docs::from(format!("It is a new message, with ids of its own.{more}")),
    };
    let name = ident(&operation.name);
    quote! {
        #docs
        ///
        #more
        #[must_use]
        pub fn #name(&self #(, #names: impl Into<#types>)*) -> #result {
            #(let #names: #types = #names.into();)*
            let mut next = #start;
            #body
            #copies
            next
        }
    }
}
