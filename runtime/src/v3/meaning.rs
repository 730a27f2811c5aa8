//! The attributes that change what a whole statement says.
//!
//! Templates are open, so a valid entry may be negated, only planned, stopped, taken back or about someone else
//! where its template does not mention that. A typed field would then state what was not sent, so it does not take
//! such an entry.

use crate::Element;
use crate::engine::Spot;
use crate::tables::{Role, Row};

/// The attribute by which an element says something that the field for its row could not show.
pub(super) fn unforeseen_modifier<'e>(element: &'e Element, row: &'static Row) -> Option<Spot<'e>> {
    if row.template.is_none() && (row.role != Role::Wrapper || row.rows.is_empty()) {
        return None;
    }
    let own = |name: &str| {
        let template = row.template().into_iter().flat_map(|template| template.rows);
        row.rows.iter().chain(template).find(|own| own.name == name && own.role != Role::Kept)
    };
    let attribute = element.attributes().find_map(|(name, value)| match name {
        "negationInd" if value.trim_ascii() != "false" && own(name).is_none() => Some("negationInd"),
        // Another mood than a fixed one is an error, and so never passes unseen.
        "moodCode" if value != "EVN" => {
            let own = own(name).filter(|own| own.role == Role::Supplied && own.fixed.is_none())?;
            let is_listed =
                own.binding.is_some_and(|binding| binding.list.contains(value.trim_ascii(), None));
            (value.trim_ascii() != own.default? && !is_listed).then_some("moodCode")
        }
        _ => None,
    });
    let status = || {
        let status = element.child("statusCode")?;
        let code = status.attribute("code")?.trim_ascii();
        let is_shown = |own: &Row| {
            own.is_field() || own.rows.iter().any(|inner| inner.fixed.or(inner.default) == Some(code))
        };
        let is_foreseen =
            matches!(code, "completed" | "active" | "normal") || own("statusCode").is_some_and(is_shown);
        (!is_foreseen).then(|| Spot::attribute(status, "code"))
    };
    // A statement with a subject of its own is about someone else than the patient.
    let subject = || element.child("subject").filter(|_| own("subject").is_none()).map(Spot::element);
    attribute.map(|attribute| Spot::attribute(element, attribute)).or_else(status).or_else(subject)
}
