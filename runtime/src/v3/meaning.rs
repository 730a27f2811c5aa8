//! The attributes that change what a whole statement says.
//!
//! Templates are open, so a valid entry may be negated, only planned, stopped, taken back or about someone else
//! where its template does not mention that. A typed field would then state what was not sent, so it does not take
//! such an entry.

use crate::document::{Node, same};
use crate::engine::Location;
use crate::tables::{Role, Row, Shape};

/// What a `negationInd` says. Only `No` lets a statement pass for a fact.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Negation {
    No,
    Yes,
    /// It is malformed, and may mean either.
    Unclear,
}

impl Negation {
    #[inline]
    pub fn of(element: Node) -> Self {
        match element.attribute("negationInd").map(str::trim_ascii) {
            None | Some("false") => Self::No,
            Some("true" | "1") => Self::Yes,
            Some(_) => Self::Unclear,
        }
    }
}

/// Whether a status leaves an act as it is stated, and neither stops it nor takes it back.
#[inline]
pub(crate) fn is_standing(status: &str) -> bool {
    matches!(status, "completed" | "active" | "normal")
}

/// Whether a value is the code that its rows give it: that code, in no other system, and not null.
#[inline]
pub(crate) fn has_given_code(value: Node, rows: &[Row], counts_default: bool) -> bool {
    let given = |name, counts_default| {
        let mut own = rows.iter().filter(|row| row.shape == Shape::Attribute && row.name == name);
        own.find_map(|row| row.fixed.or(row.default.filter(|_| counts_default)))
    };
    let (code, system) = (given("code", counts_default), given("codeSystem", true));
    !value.is_null()
        && code.is_some()
        && code == value.attribute("code").map(str::trim_ascii)
        && system.zip(value.attribute("codeSystem")).is_none_or(|(given, own)| given == own)
}

/// The attribute by which an element says something that the field for its row could not show.
pub(super) fn unforeseen_modifier<'e>(element: Node<'e>, row: &'static Row) -> Option<Location<'e>> {
    if row.template.is_none() && (row.role != Role::Wrapper || row.rows.is_empty()) {
        return None;
    }
    let own = |name: &str| {
        let template = row.template().map_or(&[][..], |template| template.rows);
        let is_own = |own: &&Row| own.role != Role::Kept && same(own.name, name);
        row.rows.iter().find(is_own).or_else(|| template.iter().find(is_own))
    };
    if Negation::of(element) != Negation::No && own("negationInd").is_none() {
        return Some(Location::attribute(element, "negationInd"));
    }
    // Another mood than a fixed one is an error, and so never passes unseen.
    let mood = || {
        let mood = element.attribute("moodCode").filter(|mood| !same(mood, "EVN"))?.trim_ascii();
        let own = own("moodCode").filter(|own| own.role == Role::Supplied && own.fixed.is_none())?;
        let is_listed = own.binding.is_some_and(|binding| binding.list.contains(mood, None));
        (mood != own.default? && !is_listed).then(|| Location::attribute(element, "moodCode"))
    };
    let status = || {
        let status = element.child("statusCode")?;
        let code = status.attribute("code")?.trim_ascii();
        let is_shown = |own: &Row| {
            own.is_field() || own.rows.iter().any(|inner| inner.fixed.or(inner.default) == Some(code))
        };
        let is_foreseen = is_standing(code) || own("statusCode").is_some_and(is_shown);
        (!is_foreseen).then(|| Location::attribute(status, "code"))
    };
    // A statement with a subject of its own is about someone else than the patient.
    let subject = || element.child("subject").filter(|_| own("subject").is_none()).map(Location::element);
    mood().or_else(status).or_else(subject)
}
