//! What CDA documents need beyond HL7 v3.

mod narrative;
mod spelling;
mod wording;

pub use spelling::respell;

use crate::engine::{Dialect, Engine, Fault, Spot};
use crate::message::Conventions;
use crate::v3::dialect::{code_paths, dialect};
use crate::{Element, Severity};

#[doc(hidden)]
pub static DIALECT: Dialect = Dialect { tolerates: is_local, refresh: Some(narrative::compose), ..dialect() };
#[doc(hidden)]
pub static CONVENTIONS: Conventions = Conventions::plain(&DIALECT, code_paths);

/// Plain CDA lets a realm add elements in a namespace of its own, and the NHS does.
fn is_local<'e>(engine: &mut Engine<'e>, element: &'e Element) -> bool {
    const RULE: &str = "not-checked";
    let is_local = !engine.model.is_template && element.name().starts_with("npfitlc:");
    if is_local && engine.is_first(RULE) {
        let message = "the elements of this namespace are kept, and not checked".to_owned();
        engine.findings.add(Spot::element(element), Fault::Distinct, Severity::Info, RULE, message, |_| {});
    }
    is_local
}
