//! Turns the published tables of messaging standards into a Rust crate.
//!
//! [`Generator`] is all that a build script needs. The default features add the rest: `import` for the importers,
//! `diff` for the comparison of packs, `prove` to run the tables before emitting them, `workbooks` for `.xlsx`, and `command` for the program `bluelight-codegen`.

// The importers write what the generator reads, so without them half of the table format is unused.
#![cfg_attr(not(feature = "command"), allow(dead_code, unused_imports))]

#[cfg(any(feature = "import", feature = "workbooks"))]
mod archive;
#[cfg(feature = "diff")]
mod diff;
mod emit;
mod example;
mod fault;
mod generate;
#[cfg(feature = "import")]
mod import;
mod input;
mod limits;
mod lower;
mod model;
mod naming;
mod output;
mod parallel;
#[cfg(feature = "prove")]
mod prove;
#[cfg(feature = "prove")]
mod run;
mod spec;
mod starter;
mod text;
#[cfg(any(feature = "import", feature = "workbooks"))]
mod xml;

#[cfg(feature = "diff")]
pub use diff::{Change, Diff};
pub use fault::{Fault, Faults};
pub use generate::Generator;
#[cfg(feature = "import")]
pub use import::{Form, Import, Imported, UnknownForm};
#[cfg(feature = "prove")]
pub use prove::Proof;
#[cfg(feature = "prove")]
#[doc(hidden)]
pub use run::{Instances, check_tables, kinds};
pub use starter::new_pack;
