//! A pack's mapping tables, as arrays with look-up functions.

use crate::model::{Model, PackId};

/// The text of the module `lookups`, which is empty if the pack has none.
pub(super) fn file(_model: &Model, _pack: PackId) -> String {
    String::new()
}
