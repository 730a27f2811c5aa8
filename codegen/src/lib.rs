//! Turns the published tables of messaging standards into a Rust crate.

mod fault;
mod import;
mod naming;
mod output;
mod spec;
mod text;

pub use fault::{Fault, Faults};
pub use import::{Form, Import, Imported, UnknownForm};
