//! What CDA documents need beyond the v3 data types.

mod meaning;
mod narrative;
mod spelling;
mod wording;

pub(crate) use meaning::unforeseen_modifier;
pub(crate) use narrative::compose;
pub use spelling::{TemplateIds, respell};
