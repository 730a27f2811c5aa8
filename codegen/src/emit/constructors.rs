//! The functions that build a value without its OID or URL.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::fhir::table_in_crate;
use super::imports::Imports;
use super::tokens::{ident, number};
use crate::model::{Constructor, Model, PackId};
use crate::naming;
use crate::text::markdown;

/// The module `constructors`, if the pack has any.
pub(super) fn file(model: &Model, pack: PackId) -> Option<TokenStream> {
    let imports = Imports::new(model, None, []);
    let mut constructors: Vec<_> =
        model.constructors.iter().filter(|constructor| constructor.pack == pack).collect();
    constructors.sort_by_key(|constructor| &constructor.name);
    let functions: TokenStream =
        constructors.iter().map(|constructor| functions(model, constructor, &imports)).collect();
    let uses = imports.private();
    (!constructors.is_empty()).then(|| {
        quote! {
            //! Values that are made without typing an OID or a URL.
            #uses
            #functions
        }
    })
}

/// The name of each function of a constructor, and what it gives.
pub(super) fn listed(constructor: &Constructor) -> impl Iterator<Item = (String, String)> {
    let Constructor { name, summary, .. } = constructor;
    let finder = finder(constructor).map(|own| (own.name, finder_summary(&own.found.join(" and "), name)));
    [(name.clone(), summary.clone())].into_iter().chain(finder)
}

fn functions(model: &Model, constructor: &Constructor, imports: &Imports) -> TokenStream {
    let (name, item) = (ident(&constructor.name), imports.rust_type(&model.type_of(constructor.model)));
    let summary = markdown(constructor.summary.trim_end_matches('.'));
    let start = if summary.starts_with(char::is_alphabetic) { "" } else { "The value " };
    let docs = Docs::from(format!("{start}{summary}."));
    let parameters = constructor.parameters.iter().map(|(name, is_number)| {
        let name = ident(name);
        if *is_number { quote!(#name: u32) } else { quote!(#name: impl std::fmt::Display) }
    });
    let sets = pairs(&constructor.sets);
    let finder = finder(constructor).map(|Finder { name: own, found, result, search, body }| {
        let (own, found) = (ident(&own), format!("`{}`", found.join("` and `")));
        let more = if constructor.is_unique { " There is none if two such items differ." } else { "" };
        let docs = Docs::from(finder_summary(&found, &format!("[`{name}`]")) + "." + more);
        let (table, is_unique) = (table_in_crate(model, constructor.model), constructor.is_unique);
        quote! {
            #docs
            pub fn #own<'a>(items: impl IntoIterator<Item = &'a #item>) -> Option<#result> {
                let search = rt::support::find::Search { model: &#table, #search, is_unique: #is_unique };
                #body
            }
        }
    });
    quote! {
        #docs
        pub fn #name(#(#parameters),*) -> #item {
            rt::support::construct(#sets)
        }
        #finder
    }
}

fn pairs<'a>(sets: impl IntoIterator<Item = &'a (Vec<String>, String)>) -> TokenStream {
    let pairs = sets.into_iter().map(|(path, value)| match value.contains('{') {
        true => quote!((&[#(#path),*], &format!(#value))),
        false => quote!((&[#(#path),*], #value)),
    });
    quote!(&[#(#pairs),*])
}

/// The function that reads a constructor's first value with a parameter back.
struct Finder<'a> {
    name: String,
    /// The parameters that it reads.
    found: Vec<&'a str>,
    result: TokenStream,
    /// The fixed values and the path, as fields of the runtime's search.
    search: TokenStream,
    body: TokenStream,
}

fn finder_summary(found: &str, constructor: &str) -> String {
    format!("The {found} of the first item that is like those from {constructor}")
}

/// Nothing, unless the value is one text or only numbers.
fn finder(Constructor { name, sets, parameters, .. }: &Constructor) -> Option<Finder<'_>> {
    let (variable, mut fixed): (Vec<_>, Vec<_>) = sets.iter().partition(|(_, value)| value.contains('{'));
    let (path, value) = variable.first()?;
    let (mut form, mut found) = (value.clone(), Vec::new());
    for piece in value.split('{').skip(1) {
        let own = piece.split('}').next()?;
        found.push(parameters.iter().find(|(parameter, _)| parameter == own)?);
        form = form.replacen(&format!("{{{own}}}"), "{}", 1);
    }
    if form != "{}" {
        // The words around the numbers say what they are, whatever use a sender gives them.
        fixed.retain(|(path, _)| *path != ["@use"]);
    } else if fixed.is_empty() {
        return None;
    }
    let fixed = pairs(fixed);
    let (search, arguments) = (quote!(fixed: #fixed, path: &[#(#path),*]), quote!(items, &search));
    let numbers = quote!(rt::support::find::numbers(#arguments, #form));
    let (result, body) = match found.as_slice() {
        [(_, false)] if form == "{}" => (quote!(String), quote!(rt::support::find::text(#arguments))),
        [(_, true)] => (quote!(rt::Decimal), quote!(#numbers.map(|[number]| number))),
        all if all.iter().all(|(_, is_number)| *is_number) => {
            let count = number(all.len() as u64);
            (quote!([rt::Decimal; #count]), numbers)
        }
        _ => return None,
    };
    let found = found.iter().map(|(parameter, _)| parameter.as_str()).collect();
    Some(Finder { name: naming::finder_name(name), found, result, search, body })
}
