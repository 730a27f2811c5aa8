//! The lowered tables as statics, one line a row.

mod catalogue;
mod expression;
mod models;
mod scope;
mod shared;

pub(super) use models::of_table;
pub(super) use shared::{kind_name, of_pack};
