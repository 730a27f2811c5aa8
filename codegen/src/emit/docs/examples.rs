//! The docs of a pack and of the crate, which open with an example that rustdoc compiles.

use quote::quote;

use super::page::Docs;
use crate::emit::files::Crate;
use crate::emit::print;
use crate::emit::tokens::ident;
use crate::model::{Model, PackId};
use crate::text::{code_span, markdown};

pub(in crate::emit) fn of_crate(target: &Crate) -> Docs {
    let program = print::file(quote! {
        use crate::validate;

        /// Logs every finding, and says whether the message has no errors.
        fn accept(received: &[u8]) -> bool {
            let report = validate(received);
            for finding in &report {
                eprintln!("{finding}");
            }
            !report.has_errors()
        }

        fn main() {
            assert!(!accept(b"<Nothing/>"));
        }
    });
    Docs::from(
        "Types, validators and serializers for messages, with one module and one feature for each pack.",
    )
    .program(&from_outside(&program, target, ""))
    .paragraph(
        "[`validate()`] checks a message of any kind. To build or read one, start at its pack's module.",
    )
}

pub(in crate::emit) fn of_pack(model: &Model, pack: PackId, target: &Crate) -> Docs {
    let spec = &model.packs[pack];
    let title = if spec.title.is_empty() { String::new() } else { format!(": {}", markdown(&spec.title)) };
    let name = format!("The pack {}{title}.", code_span(&spec.name));
    let docs = Docs::from(name).description(model.pack_description(pack));
    // The name of a crate that includes the code is not known, so no example could use it.
    match spec.example.clone().or_else(|| receiver(model, pack)).filter(|_| !target.is_included) {
        Some(program) => docs.program(&from_outside(&program, target, &model.pack_module(pack))),
        None => docs,
    }
}

/// The example for a pack that has a message, and no example of its own.
fn receiver(model: &Model, pack: PackId) -> Option<String> {
    let (_, roots) = model.kinds(pack).pop_first()?;
    let message = ident(&model.types[roots.first().filter(|root| root.id == root.table)?.id].rust_name);
    Some(print::file(quote! {
        use self::#message;

        /// Gives the typed message even if it has faults, and logs them.
        fn receive(received: &[u8]) -> Option<#message> {
            let reading = #message::read_lenient(received).ok()?;
            eprintln!("{}", reading.report);
            Some(reading.message)
        }
    }))
}

/// An example imports from `crate` and `self`, so that it serves under any name of the crate and the pack.
fn from_outside(program: &str, target: &Crate, pack: &str) -> String {
    let name = target.name.replace('-', "_");
    let line = |line: &str| match (line.strip_prefix("use crate::"), line.strip_prefix("use self::")) {
        (Some(rest), _) => format!("use {name}::{rest}\n"),
        (_, Some(rest)) => format!("use {name}::{pack}::{rest}\n"),
        _ => format!("{line}\n"),
    };
    program.lines().map(line).collect()
}
