//! What the generator knows of FHIR's data types.

use super::ir::{Model, TypeId};
use crate::naming;

/// The path of a primitive's struct in the runtime.
pub(super) fn runtime_type(model: &Model, id: TypeId) -> String {
    format!("fhir::{}", naming::type_name(&model.types[id].name))
}

/// Whether `Coded<V, _>` can wrap the type.
pub(super) fn carries_codes(model: &Model, id: TypeId) -> bool {
    model.types[id].name == "code"
}
