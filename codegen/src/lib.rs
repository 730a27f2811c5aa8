//! Turns the published tables of messaging standards into a Rust crate.

mod diff;
mod emit;
mod fault;
mod generate;
mod import;
mod model;
mod naming;
mod output;
mod spec;
mod text;

pub use diff::{Change, Diff};
pub use fault::{Fault, Faults};
pub use generate::Generator;
pub use import::{Form, Import, Imported, UnknownForm};
