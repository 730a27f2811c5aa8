//! The properties that the targets share.

#[cfg(feature = "messages")]
pub mod messages;
pub mod packs;
pub mod sources;
