//! The commands that work on messages, for any kinds: those of a generated crate, or tables that run in process.
//!
//! This is no public API: it changes in step with `bluelight` and `bluelight-codegen`.
#![allow(missing_docs)]

mod arguments;
mod batch;
mod explain;
mod inputs;
mod ndjson;
mod output;
mod show;
mod single;
mod status;
mod terminal;

pub use arguments::{Convert, Example, Explain, Show, Validate, with_kinds};
pub use batch::validate;
pub use explain::Explainer;
pub use show::show;
pub use single::{convert, example, explain};
pub use status::{Status, print, say};
