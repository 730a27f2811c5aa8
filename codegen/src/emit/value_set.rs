//! The enum and the code list for a value set.

use bluelight_runtime::tables::{self as rt, Status};
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::places::Places;
use super::tokens::{aliases, ident};
use crate::model::{Member, SetId, ValueSet};
use crate::naming::UNLISTED;
use crate::text::{code_span, markdown};

pub(super) fn file(places: &Places, id: SetId) -> TokenStream {
    let (set, list) = (&places.model.value_sets[id], places.lowered.lists[id]);
    let (name, list_name, unlisted) = (ident(&set.rust_name), ident(places.name_of(list)), ident(UNLISTED));
    let docs = Docs::described(places.model.set_description(id), summary(set));
    let aliases = aliases(&set.rust_name, [&*set.name, &set.id]);
    let members = || set.members.iter().filter(|member| member.alias_of.is_none());
    let (variants, names) = (members().map(variant), members().map(|member| ident(&member.variant)));
    let list = code_list(list);
    quote! {
        use bluelight_runtime as rt;

        #docs
        #aliases
        #[derive(Clone, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name {
            #(#variants,)*
            /// A code that is not listed here.
            #unlisted(rt::Concept),
        }

        rt::value_set! { #name = #list_name { #(#names,)* } }

        pub(crate) static #list_name: rt::tables::CodeList = #list;
    }
}

fn summary(set: &ValueSet) -> String {
    let id = if set.id.is_empty() { String::new() } else { format!(", with the id {}", code_span(&set.id)) };
    let title = markdown(if set.title.is_empty() { &set.name } else { &set.title });
    let open = if set.open_systems.is_empty() { "" } else { " It has members that are not listed." };
    format!("The value set {title}{id}.{open}{}", if set.is_provisional { " It is provisional." } else { "" })
}

fn variant(member: &Member) -> TokenStream {
    let display =
        if member.display.is_empty() { String::new() } else { format!(": {}", markdown(&member.display)) };
    let docs = Docs::from(format!("Code {}{display}", code_span(&member.code)));
    let deprecated = member.is_withdrawn.then(|| quote!(#[deprecated = "withdrawn from the value set"]));
    let name = ident(&member.variant);
    quote!(#docs #deprecated #name)
}

fn code_list(
    rt::CodeList { name, id, rust, members, open, excluded, caseless }: &rt::CodeList,
) -> TokenStream {
    let members = members.iter().map(|rt::Member { code, system, display, status }| {
        let status = match status {
            Status::Active => None,
            Status::Withdrawn => Some(quote!(.status(rt::tables::Status::Withdrawn))),
            Status::Alias(code) => Some(quote!(.status(rt::tables::Status::Alias(#code)))),
        };
        quote!(rt::tables::Member::new(#code, #system, #display) #status)
    });
    let excluded = excluded.iter().map(|(code, system)| quote!((#code, #system)));
    quote! {
        rt::tables::CodeList {
            name: #name, id: #id, rust: #rust, members: &[#(#members,)*], open: &[#(#open),*],
            excluded: &[#(#excluded,)*], caseless: &[#(#caseless),*],
        }
    }
}
