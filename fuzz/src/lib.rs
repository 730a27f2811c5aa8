//! The properties that the targets share.

pub mod messages;
pub mod packs;
