//! What HL7 v3 does in its own way.

use super::meaning::{has_given_code, unforeseen_modifier};
use crate::Element;
use crate::document::{Home, Node, Notes};
use crate::engine::{Claim, Code, Codes, Dialect, Location};
use crate::message::Conventions;
use crate::tables::{Model, Row, Shape};

#[doc(hidden)]
pub static DIALECT: Dialect = dialect();
#[doc(hidden)]
pub static CONVENTIONS: Conventions = conventions(&DIALECT);

pub(crate) const fn conventions(dialect: &'static Dialect) -> Conventions {
    Conventions { resembles: has_own_code, ..Conventions::plain(dialect) }
}

/// A document whose id is missing or wrong is still known by a code that its table fixes.
fn has_own_code(document: Node, model: &'static Model) -> bool {
    let layers = model.rows.iter().filter(|row| row.name == "code").flat_map(Row::layers);
    document
        .child("code")
        .is_some_and(|code| layers.into_iter().any(|rows| has_given_code(code, rows, false)))
}

pub(crate) const fn dialect() -> Dialect {
    Dialect {
        codes,
        missing_code: |element, _| Some(Location::attribute(element, "code")),
        implies_system: |model| model.lineage().any(|model| model.name == "CS"),
        inspect: Some(super::invariants::inspect),
        description: super::descriptions::description,
        equivalents: super::descriptions::equivalents,
        end_null: super::content::end_null,
        changed_meaning: unforeseen_modifier,
        adapt: drop_unwanted_suggestions,
        // A null data value needs none of its usual attributes. A null class still needs its own.
        null_excuses: |row| {
            row.is_narrowing && !matches!(row.name, "classCode" | "moodCode" | "typeCode" | "determinerCode")
        },
        ..Dialect::plain(Some(Home::V3), Claim::Children("templateId"))
    }
}

fn codes(element: Node<'_>) -> Codes<'_> {
    let mut codes = Codes::new();
    if let Some(code) = element.attribute("code") {
        let (code, system) = (code.trim_ascii(), element.attribute("codeSystem"));
        codes.push(Code {
            code,
            system,
            holder: (element, "code"),
            display: Some((element, "displayName")),
            system_attribute: Some("codeSystem"),
        });
    }
    codes
}

/// Whether a code means the same without its system, where a row gives the system or allows none.
fn is_system_implied(element: &Element, row: &'static Row) -> bool {
    let (Some(code), Some(system)) = (element.attribute("code"), element.attribute("codeSystem")) else {
        return true;
    };
    let rows = |name: &'static str| row.layers().into_iter().flatten().filter(move |own| own.name == name);
    let own_bindings = rows("code").filter_map(|own| own.binding.or(own.simple?.binding));
    let lists = row.binding.into_iter().chain(own_bindings).map(|binding| binding.list);
    let mut members = lists.filter_map(|list| {
        list.members.get(list.position(code, Some(system)).or(list.position(code, None))?)
    });
    let implied =
        rows("codeSystem").find_map(|own| own.fixed).or_else(|| members.next().map(|member| member.system));
    implied.is_none_or(|implied| implied.is_empty() || implied == system)
}

/// A code system and a display name that came from a value set give way to what the row allows.
fn drop_unwanted_suggestions(element: &mut Element, row: &'static Row) {
    if !element.has(Notes::SUGGESTED) {
        return;
    }
    // A type that is only named by `xsi:type` says nothing of what its declared type lacks.
    let is_open = row.model().is_some_and(|model| model.is_abstract);
    let is_allowed = |name: &str| {
        let mut is_declared = false;
        for own in row.layers().into_iter().flatten() {
            if own.shape == Shape::Attribute && own.name == name {
                if own.max == 0 || own.fixed.is_some() {
                    return false;
                }
                is_declared = true;
            }
        }
        is_declared || is_open
    };
    let keeps_system = is_allowed("codeSystem") || !is_system_implied(element, row);
    element.edit().attributes.retain(|(name, _)| match &**name {
        "codeSystem" => keeps_system,
        "displayName" => is_allowed(name),
        _ => true,
    });
}
