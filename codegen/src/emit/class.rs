//! The struct for a type or template, with its constants and its constructor.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{self, Docs};
use super::imports::Imports;
use super::tokens::{aliases, ident};
use super::{fhir, flag};
use crate::model::api::{Count, Field};
use crate::model::{Model, Role, Row, RustType, SetId, Shape, TypeId};
use crate::naming;
use crate::spec::family_name;
use crate::text::code_span;

/// With more required parts than this, `new` takes them by name.
const MOST_BY_POSITION: usize = 3;

struct Class<'a> {
    model: &'a Model,
    id: TypeId,
    fields: Vec<Field<'a>>,
    imports: &'a Imports<'a>,
}

pub(super) fn items(model: &Model, id: TypeId, imports: &Imports) -> TokenStream {
    let class = Class { model, id, fields: model.fields(id), imports };
    let optional =
        [class.message(), flag::conversion(model, id, &class.fields, imports)].into_iter().flatten();
    [class.definition(), class.constructor(), class.mapping()].into_iter().chain(optional).collect()
}

impl Class<'_> {
    fn name(&self) -> proc_macro2::Ident {
        ident(&self.model.types[self.id].rust_name)
    }

    fn table(&self) -> TokenStream {
        let name = ident(&self.model.static_name(self.id));
        quote!(tables::#name)
    }

    fn definition(&self) -> TokenStream {
        let (declared, name) = (&self.model.types[self.id], self.name());
        let ids = declared.ids.iter().map(|id| &*id.0);
        let terms = [&*declared.name, &declared.schema_name].into_iter().chain(ids);
        let aliases = aliases(&declared.rust_name, terms.chain(declared.trace.split(',')));
        let docs = docs::of_struct(self.model, self.id, &self.fields);
        let fields = self.fields.iter().map(|field| {
            let (name, item) = (ident(&field.name), self.field_type(field));
            let (docs, aliases) = (self.field_docs(field), docs::field_aliases(self.model, field));
            quote!(#docs #aliases pub #name: #item)
        });
        quote! {
            #docs
            #aliases
            #[derive(Clone, Debug)]
            #[non_exhaustive]
            pub struct #name {
                #(#fields,)*
                /// All else that the element holds.
                pub rest: rt::Rest,
            }
        }
    }

    fn field_docs(&self, field: &Field) -> Docs {
        docs::of_field(self.model, self.id, field, &self.fields, self.imports)
    }

    fn field_type(&self, field: &Field) -> TokenStream {
        let item = self.imports.rust_type(&field.item);
        let item = if self.model.is_recursive(self.id, field.row) { quote!(Box<#item>) } else { item };
        let holder = match field.count {
            Count::Required => return item,
            Count::Optional => quote!(Option),
            Count::List => quote!(Vec),
            Count::NonEmpty => self.imports.runtime("NonEmpty"),
        };
        quote!(#holder<#item>)
    }

    fn constants(&self) -> TokenStream {
        let (declared, mut fixed) = (&self.model.types[self.id], BTreeMap::new());
        constants(&declared.rows, &[], &mut fixed);
        let constant = |(name, (path, value)): (&String, &(&str, &str))| {
            let path = path.strip_prefix(&declared.path).unwrap_or(path).trim_start_matches('/');
            let (docs, name) = (Docs::from(format!("What is written at {}.", code_span(path))), ident(name));
            quote!(#docs pub const #name: &str = #value;)
        };
        fixed.iter().map(constant).collect()
    }

    fn constructor(&self) -> TokenStream {
        let (name, table, constants) = (self.name(), self.table(), self.constants());
        let required: Vec<_> = self.fields.iter().filter(|field| field.is_parameter()).collect();
        let by_name = (required.len() > MOST_BY_POSITION).then(|| ident(&self.model.required_name(self.id)));
        let parameters = match &by_name {
            Some(parts) => quote!(required: #parts),
            None => {
                let names = required.iter().map(|field| ident(&field.name));
                let items = required.iter().map(|field| self.field_type(field));
                quote!(#(#names: impl Into<#items>),*)
            }
        };
        let is_profile = self.model.is_profile(self.id);
        let fields = self.fields.iter().filter(|field| !is_profile || field.is_parameter()).map(|field| {
            let name = ident(&field.name);
            match field.count {
                Count::Optional => quote!(#name: None),
                Count::List => quote!(#name: Vec::new()),
                _ if by_name.is_none() => quote!(#name: #name.into()),
                _ if bare_member(field).is_some() => quote!(#name: required.#name.into()),
                _ => quote!(#name: required.#name),
            }
        });
        let others = if is_profile {
            quote!(..rt::fhir::profile::blank(&#table))
        } else {
            quote!(rest: rt::Rest::default())
        };
        let (summary, beside) = match &by_name {
            _ if required.is_empty() => (
                "A value with nothing set.",
                quote!(impl Default for #name { fn default() -> Self { Self::new() } }),
            ),
            parts => {
                let beside = parts.iter().map(|parts| self.required_parts(parts, &required));
                ("A value with its required parts.", beside.collect())
            }
        };
        let docs = Docs::from(summary);
        quote! {
            impl #name {
                #constants
                #docs
                pub fn new(#parameters) -> Self {
                    Self { #(#fields,)* #others }
                }
            }
            #beside
        }
    }

    fn required_parts(&self, name: &proc_macro2::Ident, required: &[&Field]) -> TokenStream {
        let docs = Docs::from(format!("The parts that every [`{}`] has.", self.name()));
        let fields = required.iter().map(|field| {
            let item =
                bare_member(field).map_or_else(|| self.field_type(field), |set| self.imports.value_set(set));
            let (docs, name) = (self.field_docs(field), ident(&field.name));
            quote!(#docs pub #name: #item)
        });
        quote! {
            #docs
            #[derive(Clone, Debug)]
            pub struct #name { #(#fields,)* }
        }
    }

    /// Binds the fields to the rows.
    fn mapping(&self) -> TokenStream {
        if self.model.is_profile(self.id) {
            return fhir::mapping(self.model, self.id, &self.fields);
        }
        let (name, table) = (self.name(), self.table());
        let family = ident(family_name(self.model.runtime_family(self.id)));
        let fields = self.fields.iter().map(|field| {
            let (name, count, path) = (ident(&field.name), ident(field.count.method()), row_path(field.row));
            quote!(#name: #count [#path])
        });
        quote!(rt::fields! { #name = #family(#table) { #(#fields,)* } })
    }

    fn message(&self) -> Option<TokenStream> {
        let declared = &self.model.types[self.id];
        let kind = ident(&naming::constant_name(&declared.message.as_ref()?.0));
        let (name, table, pack) = (self.name(), self.table(), ident(&self.model.pack_module(declared.pack)));
        // With the trait in the message's module, one glob import is enough to ask a code for its text.
        self.imports.runtime("ValueSet");
        Some(quote!(rt::message!(#name, crate::#pack::#kind, #table);))
    }
}

/// Each value that the writer supplies, with its path, by the name of its constant.
fn constants<'a>(rows: &'a [Row], prefix: &[&str], found: &mut BTreeMap<String, (&'a str, &'a str)>) {
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        let mut steps = prefix.to_vec();
        // `code/@codeSystem` is CODE_SYSTEM, and `title/text()` is TITLE.
        steps.pop_if(|last| row.name.starts_with(*last));
        if row.shape != Shape::Text {
            steps.push(row.name.rsplit([':', '}']).next().unwrap_or_default());
        }
        if let Some(value) = row.fixed.as_ref().or(row.default.as_ref()) {
            found.entry(naming::constant_name(&steps.join(" "))).or_insert((&row.path, value));
        }
        constants(&row.rows, &steps, found);
    }
}

/// The value set of a code that cannot be null, which is then given as a plain member.
fn bare_member(field: &Field) -> Option<SetId> {
    let is_never_null = field.value.is_mandatory || field.value.shape == Shape::Attribute;
    match &field.item {
        RustType::Coded(set, carrier) if field.count == Count::Required => {
            let is_fhir_code = matches!(&**carrier, RustType::Runtime(path) if path.starts_with("fhir::"));
            (is_never_null || is_fhir_code).then_some(*set)
        }
        _ => None,
    }
}

/// How the runtime finds a field's row among its model's.
fn row_path(row: &Row) -> String {
    bluelight_runtime::tables::path_of(
        row.shape,
        &row.name,
        if row.select.is_some() { &row.slice } else { "" },
    )
}
