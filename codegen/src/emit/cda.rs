//! What this family adds to the generated crate.

use proc_macro2::TokenStream;
use quote::quote;

use super::imports::Imports;
use super::tokens::ident;
use crate::model::{Model, TypeId};

/// Items that follow a struct in its module.
pub(super) fn beside_struct(model: &Model, id: TypeId, imports: &Imports) -> Option<TokenStream> {
    let declared = &model.types[id];
    let function = if declared.message.is_some() && declared.ids.len() > 1 {
        respelling(imports)
    } else {
        is_nullable_section(model, id).then(|| null_section(imports))?
    };
    let name = ident(&declared.rust_name);
    Some(quote!(impl #name { #function }))
}

fn respelling(imports: &Imports) -> TokenStream {
    let spelling = imports.runtime("v3::TemplateIds");
    quote! {
        /// The document with every template id of its guide in one spelling. Call it last: parts that you add
        /// afterwards get the release's.
        #[must_use]
        pub fn with_template_ids(&self, spelling: #spelling) -> Self {
            rt::support::cda::respell(self, spelling)
        }
    }
}

/// Whether a template of a section needs nothing but its narrative, once it is null.
fn is_nullable_section(model: &Model, id: TypeId) -> bool {
    let fields = model.fields(id);
    let required = fields.iter().filter(|field| field.count.is_required());
    model.types[id].is_template
        && model.types[model.closed(id)].name == "Section"
        && required.map(|field| &*field.row.name).eq(["text"])
}

fn null_section(imports: &Imports) -> TokenStream {
    let (flavor, narrative) = (imports.runtime("v3::NullFlavor"), imports.runtime("v3::Narrative"));
    quote! {
        /// A section that has no information, and so needs no entries. Giving it one ends the null.
        pub fn null(flavor: #flavor) -> Self {
            Self { rest: rt::support::cda::null_rest(flavor), ..Self::new(#narrative::from_entries()) }
        }
    }
}
