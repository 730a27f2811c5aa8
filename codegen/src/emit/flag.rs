//! The conversion from `bool` for a struct that needs nothing but a yes or a no.

use proc_macro2::TokenStream;
use quote::quote;

use super::imports::Imports;
use super::tokens::ident;
use crate::model::api::{Count, Field};
use crate::model::{Model, RustType, TypeId};

pub(super) fn conversion(
    model: &Model,
    id: TypeId,
    fields: &[Field],
    imports: &Imports,
) -> Option<TokenStream> {
    let parameters: Vec<_> = fields.iter().filter(|field| field.is_parameter()).collect();
    let [field] = parameters[..] else { return None };
    let name = ident(&model.types[id].rust_name);
    let set = match &field.item {
        _ if field.count != Count::Required || !field.value.name.starts_with("value") => return None,
        RustType::Runtime(path) if path == "v3::Bl" => {
            return Some(quote!(rt::flag!(#name from bool, Option<bool>);));
        }
        RustType::Runtime(path) if path == "fhir::Boolean" => {
            return Some(quote!(rt::flag!(#name from bool);));
        }
        RustType::Coded(set, _) => *set,
        _ => return None,
    };
    // Only a term says which code is which.
    let variant = |term: &str| {
        let members =
            model.value_sets[set].members.iter().filter(|own| own.alias_of.is_none() && !own.is_withdrawn);
        let mut members = members.filter(|member| member.display.eq_ignore_ascii_case(term));
        members.next().filter(|_| members.next().is_none()).map(|member| ident(&member.variant))
    };
    let (yes, no) = (variant("yes")?, variant("no")?);
    let set = imports.value_set(set);
    Some(quote!(rt::flag!(#name, #set::#yes, #set::#no);))
}
