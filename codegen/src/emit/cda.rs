//! What this family adds to the generated crate.

use super::Imports;
use crate::model::{Model, PackId, TypeId};

/// Items that follow a struct in its module.
pub(super) fn beside_struct(_model: &Model, _id: TypeId, _imports: &mut Imports) -> String {
    String::new()
}

/// Further public modules of a pack, each as its name and text.
pub(super) fn modules(_model: &Model, _pack: PackId) -> Vec<(String, String)> {
    Vec::new()
}
