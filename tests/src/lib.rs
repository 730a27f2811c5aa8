//! What the tests and examples share.

#[cfg(doctest)]
mod docs;
mod random;

pub use random::{SEEDS, random_report, random_request};

use bluelight::Report;

/// The text with its one occurrence of `old` replaced, so that an edit cannot miss or hit twice.
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "`{old}` must occur once");
    text.replacen(old, new, 1)
}

/// Each finding as `severity rule last-step`.
pub fn brief(report: &Report) -> Vec<String> {
    let last_step = |path: &str| path.rsplit('/').next().unwrap_or_default().to_owned();
    report
        .into_iter()
        .map(|finding| {
            format!("{} {} {}", finding.severity, finding.rule, last_step(&finding.path)).trim().to_owned()
        })
        .collect()
}

/// The compiler holds a request to its model. This compiles:
///
/// ```
/// use bluelight::iuc::ambulance_request::*;
/// fn rebuild(parts: Required) -> Required {
///     Required { fire_flag: FireFlag::new(true), ..parts }
/// }
/// let _ = Note::new(NoteKind::Rationale, "text");
/// ```
///
/// One flag cannot stand for another:
///
/// ```compile_fail,E0308
/// use bluelight::iuc::ambulance_request::*;
/// fn rebuild(parts: Required) -> Required {
///     Required { fire_flag: TraumaFlag::new(true), ..parts }
/// }
/// ```
///
/// A required part cannot be left out, by name or by position:
///
/// ```compile_fail,E0063
/// use bluelight::iuc::ambulance_request::*;
/// fn rebuild(parts: EncounterEventRequired) -> EncounterEventRequired {
///     let EncounterEventRequired { effective_time, id, patient_role, .. } = parts;
///     EncounterEventRequired { effective_time, id, patient_role }
/// }
/// ```
///
/// ```compile_fail,E0061
/// use bluelight::iuc::ambulance_request::*;
/// let _ = Note::new(NoteKind::Rationale);
/// ```
///
/// A flag that may be unknown is no `bool`:
///
/// ```compile_fail,E0277
/// use bluelight::iuc::ambulance_request::*;
/// let _: bool = FireFlag::new(true).value.into();
/// ```
#[cfg(doctest)]
pub struct CompileTimeChecks;
