//! XML 1.0 with namespaces, to and from a document.

mod escape;
mod faults;
mod names;
mod namespaces;
mod parse;
mod prolog;
mod tag;
mod write;

pub(crate) use names::{is_blank, is_local_name, namespace_of};
pub(crate) use parse::parse;
pub(crate) use write::{Verbatim, write};
