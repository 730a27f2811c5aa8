//! The crate's root module.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs;
use super::files::Crate;
use super::manifest::feature;
use super::tokens::ident;
use crate::model::Model;
use crate::naming;

pub(super) fn file(model: &Model, target: &Crate) -> TokenStream {
    let (mut modules, mut kinds) = (TokenStream::new(), Vec::new());
    for (id, pack) in model.packs.iter().enumerate() {
        let (module, feature) = (ident(&model.pack_module(id)), feature(&pack.name));
        let gate = (!target.is_included).then(|| quote!(#[cfg(feature = #feature)]));
        // The shapes that these lints object to are the standards' own.
        modules.extend(quote! {
            #[allow(clippy::enum_variant_names, clippy::module_inception, clippy::large_enum_variant)]
            #[rustfmt::skip]
            #gate
            pub mod #module;
        });
        let own = model.kinds(id).into_keys().map(|kind| ident(&naming::constant_name(kind)));
        kinds.extend(own.map(|kind| quote!(#gate #module::#kind)));
    }
    let senders = model.itk_packs().map(|id| feature(&model.packs[id].name)).collect::<Vec<_>>();
    if !senders.is_empty() {
        let features = quote!(#(feature = #senders),*);
        let any = if senders.len() == 1 { features } else { quote!(any(#features)) };
        let gate = (!target.is_included).then(|| quote!(#[cfg(#any)]));
        kinds.push(quote!(#gate bluelight_runtime::itk::ITK_REPLY));
    }
    let docs = (!target.is_included).then(|| docs::of_crate(target).inner());
    quote! {
        #docs

        #[doc(hidden)]
        pub use bluelight_runtime::support as tables;
        pub use bluelight_runtime::*;

        #modules

        /// Every kind of message that this build knows.
        pub const KINDS: &[Kind] = &[#(#kinds,)*];

        /// A validator for all of [`KINDS`], to which limits, a policy or one kind can be given.
        pub fn validator() -> Validator {
            Validator::new(KINDS)
        }

        /// Checks a message, or each one in an envelope. The content decides the kind.
        pub fn validate(bytes: impl AsRef<[u8]>) -> Report {
            validator().validate(bytes)
        }

        /// The kind with a name.
        pub fn kind(name: &str) -> Option<Kind> {
            KINDS.iter().copied().find(|kind| kind.name() == name)
        }
    }
}
