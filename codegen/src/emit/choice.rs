//! The enum for a choice of elements.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::imports::Imports;
use super::tokens::{aliases, ident};
use crate::model::api::Variant;
use crate::model::{Model, Row, RustType, TypeId};
use crate::naming::UNLISTED;
use crate::spec::family_name;
use crate::text::code_span;

pub(super) fn items(model: &Model, owner: TypeId, choice: &Row, imports: &Imports) -> TokenStream {
    let (name, variants, unlisted) =
        (ident(&choice.given_type_name), model.variants(choice), ident(UNLISTED));
    let docs =
        Docs::described(model.choice_description(choice), format!("The choice {}.", code_span(&choice.path)));
    let definitions = variants.iter().map(|variant| definition(model, variant, imports));
    let names = variants.iter().map(|variant| ident(&variant.name));
    let elements = variants.iter().map(|Variant { row, .. }| {
        let (name, slice) = (&row.name, row.is_namesake().then_some(&row.slice).into_iter());
        quote!(#name #(in #slice)*)
    });
    let selector = choice.rows.iter().any(Row::is_namesake).then(|| {
        let (family, table) = (ident(family_name(model.family(owner))), ident(&model.static_name(owner)));
        quote!(= #family(tables::#table))
    });
    let has_own_type =
        |variant: &&Variant| variants.iter().filter(|other| other.item == variant.item).count() == 1;
    let conversions = variants.iter().filter(has_own_type).map(|variant| {
        let (variant, item) = (ident(&variant.name), imports.rust_type(&variant.item));
        quote!(rt::variant_from!(#name::#variant(#item));)
    });
    quote! {
        #docs
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum #name {
            #(#definitions,)*
            /// Another element, or the placeholder for an absent one.
            #unlisted(rt::Element),
        }

        rt::choice! { #name #selector { #(#names = #elements,)* } }

        #(#conversions)*
    }
}

fn definition(model: &Model, variant: &Variant, imports: &Imports) -> TokenStream {
    let (name, item, element) = (ident(&variant.name), imports.rust_type(&variant.item), &variant.row.name);
    let is_boxed = match &variant.item {
        RustType::Coded(_, carrier) => matches!(**carrier, RustType::Struct(_)),
        item => matches!(item, RustType::Struct(_)),
    };
    let item = if is_boxed { quote!(Box<#item>) } else { item };
    let docs = Docs::described(model.variant_description(variant), format!("{}.", code_span(element)));
    let aliases = aliases(&variant.name, [&**element]);
    quote!(#docs #aliases #name(#item))
}
