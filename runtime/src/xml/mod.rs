//! XML 1.0 with namespaces, to and from the tree.

mod escape;
mod faults;
mod names;
mod namespaces;
mod parse;
mod prolog;
mod scan;
mod write;

pub(crate) use names::{is_local_name, is_space};
pub(crate) use parse::parse;
pub(crate) use write::{Verbatim, write};
