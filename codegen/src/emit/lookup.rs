//! A pack's mapping tables, as arrays with look-up functions.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::tokens::ident;
use crate::model::{Model, PackId};
use crate::naming;
use crate::spec::Sheet;
use crate::text::code_span;

/// With a longer key than this, a table has no `find`.
const MOST_KEY_COLUMNS: usize = 3;

/// The module `lookups`, if the pack has any.
pub(super) fn file(model: &Model, pack: PackId) -> Option<TokenStream> {
    let lookups = &model.packs[pack].lookups;
    let modules = lookups.iter().map(|(name, sheet)| module(model, pack, name, sheet));
    (!lookups.is_empty()).then(|| {
        quote! {
            //! Mapping tables. Searches ignore ASCII case.
            #(#modules)*
        }
    })
}

struct Column<'a> {
    heading: &'a str,
    field: String,
    cells: Vec<&'a str>,
}

impl Column<'_> {
    fn is_optional(&self) -> bool {
        self.cells.contains(&"")
    }

    fn definition(&self) -> TokenStream {
        let (docs, field) =
            (Docs::from(format!("The column {}.", code_span(self.heading))), ident(&self.field));
        let item = if self.is_optional() { quote!(Option<&'static str>) } else { quote!(&'static str) };
        quote!(#docs pub #field: #item)
    }

    fn cell(&self, row: usize) -> TokenStream {
        let field = ident(&self.field);
        match self.cells[row] {
            "" => quote!(#field: None),
            cell if self.is_optional() => quote!(#field: Some(#cell)),
            cell => quote!(#field: #cell),
        }
    }
}

fn columns(sheet: &Sheet) -> Vec<Column<'_>> {
    let mut taken = BTreeSet::new();
    let headings = sheet.columns.iter().enumerate().filter(|(_, heading)| !heading.is_empty());
    let column = |(index, heading): (usize, &String)| {
        let mut field = naming::field_name(heading);
        while !taken.insert(field.clone()) {
            field = format!("{}_again", field.trim_end_matches('_'));
        }
        let cells = sheet.rows.iter().map(|(_, cells)| &*cells[index]).collect();
        Column { heading: &sheet.columns[index], field, cells }
    };
    headings.map(column).collect()
}

/// The first columns that tell every row from the others.
fn key<'a, 'b>(columns: &'a [Column<'b>], rows: usize) -> Option<&'a [Column<'b>]> {
    let is_key = |key: &&[Column]| {
        let of_row =
            |row: usize| key.iter().map(|column| column.cells[row].to_ascii_lowercase()).collect::<Vec<_>>();
        !key.iter().any(Column::is_optional) && (0..rows).map(of_row).collect::<BTreeSet<_>>().len() == rows
    };
    (1..columns.len().min(MOST_KEY_COLUMNS + 1)).map(|count| &columns[..count]).find(is_key)
}

fn module(model: &Model, pack: PackId, name: &str, sheet: &Sheet) -> TokenStream {
    let docs =
        Docs::described(model.lookup_description(pack, name), format!("The table {}.", code_span(name)));
    let name = ident(&naming::module_name(model.packs[pack].rust_name(name)));
    let columns = columns(sheet);
    let fields = columns.iter().map(Column::definition);
    let rows = (0..sheet.rows.len()).map(|row| {
        let cells = columns.iter().map(|column| column.cell(row));
        quote!(Row { #(#cells),* })
    });
    let find = key(&columns, sheet.rows.len()).map(find);
    quote! {
        #docs
        pub mod #name {
            /// One row.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct Row { #(#fields,)* }

            /// Every row, in the table's order.
            pub static ROWS: &[Row] = &[#(#rows,)*];

            #find
        }
    }
}

fn find(key: &[Column]) -> TokenStream {
    // No field's name starts with an underscore, so this one hides no parameter.
    let row = ident(if key.iter().any(|column| column.field == "row") { "_row" } else { "row" });
    let fields: Vec<_> = key.iter().map(|column| ident(&column.field)).collect();
    quote! {
        /// The row with this key.
        pub fn find(#(#fields: &str),*) -> Option<&'static Row> {
            ROWS.iter().find(|#row| #(#row.#fields.eq_ignore_ascii_case(#fields))&&*)
        }
    }
}
