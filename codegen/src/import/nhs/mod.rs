//! NHS Domain Message Specifications (DMS): tabular views, vocabularies and schemas.

mod content_id;
mod disagreements;
mod dms;
mod html;
mod merge;
mod messages;
mod names;
mod page;
mod pasted;
mod view;
mod vocabulary;
mod wire;

pub(super) use messages::import as import_dms;
pub(super) use pasted::import as import_text;
