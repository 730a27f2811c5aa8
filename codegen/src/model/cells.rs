//! The small grammars of single cells.

use super::ir::{Card, MANY, Row, Shape, Strength};
use crate::fault::{Fault, Place};

/// A path's last step as its shape, name and slice.
pub(crate) fn step(step: &str) -> (Shape, &str, &str) {
    if let Some(name) = step.strip_prefix('@') {
        return (Shape::Attribute, name, "");
    }
    if let Some(name) = step.strip_prefix('(').and_then(|name| name.strip_suffix(')')) {
        return (Shape::Choice, name, "");
    }
    match step {
        "text()" => (Shape::Text, step, ""),
        "*" => (Shape::AnyElement, step, ""),
        "*other" => (Shape::ForeignElement, step, ""),
        _ => match step.rsplit_once('#').filter(|(_, slice)| !slice.contains('}')) {
            Some((name, slice)) => (Shape::Element, name, slice),
            None => (Shape::Element, step, ""),
        },
    }
}

pub(super) fn check_name(row: &Row) -> Result<(), Fault> {
    let local = row.name.rsplit(['}', ':']).next().unwrap_or_default();
    let is_name = local.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && local.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    let prefix = row.name.split_once(':').map(|name| name.0).filter(|_| !row.name.starts_with('{'));
    match (row.shape, prefix) {
        (Shape::Attribute | Shape::Element, _) if !is_name => Err(row
            .place
            .fault(format!("`{}` is no XML name", row.name))
            .suggest("see Paths in the table format")),
        (_, Some(prefix)) if !["sdtc", "npfitlc", "xsi", "xml", "xhtml"].contains(&prefix) => Err(row
            .place
            .fault(format!("unknown prefix `{prefix}`"))
            .suggest(format!("write the name as `{{uri}}{local}`"))),
        _ => Ok(()),
    }
}

/// An empty cell has none.
pub(crate) fn card(cell: &str, place: &Place) -> Result<Option<Card>, Fault> {
    if cell.is_empty() {
        return Ok(None);
    }
    let text = cell.replace('…', "..").replace([' ', '[', ']'], "");
    let bound = |text: &str| if matches!(text, "*" | "n") { Some(MANY) } else { text.parse().ok() };
    let parsed =
        text.split_once("..").and_then(|(min, max)| Some(Card { min: min.parse().ok()?, max: bound(max)? }));
    match parsed {
        Some(Card { min, max }) if min > max => Err(place
            .fault(format!("the minimum of `{cell}` is above its maximum"))
            .suggest(format!("did you mean `{max}..{min}`?"))),
        Some(card) => Ok(Some(card)),
        None => {
            Err(place.fault(format!("`{cell}` is no cardinality")).suggest("write it as `0..1` or `1..*`"))
        }
    }
}

/// Applies a `Conf.` cell to a row whose `checked` is set.
pub(super) fn conformance(cell: &str, row: &mut Row) -> Result<(), Fault> {
    for word in cell.split([' ', ',']).filter(|word| !word.is_empty()) {
        match word.to_ascii_uppercase().as_str() {
            "M" => row.is_mandatory = true,
            "SHOULD" => row.is_should = true,
            "MAY" => row.checked.min = 0,
            "CLOSED" if row.shape == Shape::Choice => row.is_closed = true,
            "NILLABLE" => row.is_nillable = true,
            "R" | "O" | "SHALL" => {}
            _ => {
                let fault = row.place.fault(format!("unknown conformance `{word}`"));
                return Err(fault.suggest("write M, R, O, SHALL, SHOULD or MAY, and perhaps nillable"));
            }
        }
    }
    Ok(())
}

/// A `Binding` cell as its strength and what follows.
pub(crate) fn strength<'a>(cell: &'a str, place: &Place) -> Result<(Strength, &'a str), Fault> {
    let (word, codes) = cell.split_once([' ', ':']).unwrap_or((cell, ""));
    let strength = match word.to_ascii_lowercase().as_str() {
        "cne" | "shall" | "required" => Strength::Required,
        "should" => Strength::Should,
        "cwe" | "extensible" => Strength::Extensible,
        "may" | "preferred" | "example" => Strength::Example,
        _ => {
            let fault = place.fault(format!("the binding `{cell}` does not start with a strength"));
            return Err(fault.suggest(format!("write `CNE {cell}` or `CWE {cell}`")));
        }
    };
    Ok((strength, codes.trim()))
}

/// The codes of a list in place, in order.
pub(crate) fn listed_codes(text: &str) -> Option<Vec<String>> {
    let list = text.strip_prefix('{')?.strip_suffix('}')?;
    let codes: std::collections::BTreeSet<_> = list.split(',').map(|code| code.trim().to_owned()).collect();
    Some(codes.into_iter().collect())
}

/// A `Modifier` cell as the values that leave a meaning as it is.
pub(super) fn neutral_values(cell: &str, place: &Place) -> Result<Option<Vec<String>>, Fault> {
    let lower = cell.to_ascii_lowercase();
    let listed =
        lower.strip_prefix("unless").and_then(|rest| listed_codes(cell[cell.len() - rest.len()..].trim()));
    match listed {
        Some(values) => Ok(Some(values)),
        None => yes(cell, place).map(|is_modifier| is_modifier.then(Vec::new)).map_err(|_| {
            place
                .fault(format!("`{cell}` does not say when this is a modifier"))
                .suggest("write `yes` or `unless {a, b}`")
        }),
    }
}

pub(super) fn yes(cell: &str, place: &Place) -> Result<bool, Fault> {
    match cell.to_ascii_lowercase().as_str() {
        "yes" | "true" => Ok(true),
        "no" | "false" | "" => Ok(false),
        _ => Err(place
            .fault(format!("expected `yes` or `no`, but found `{cell}`"))
            .suggest("write one of them")),
    }
}

/// Refuses a code that a spreadsheet has taken for a number or a date.
pub(crate) fn undamaged(code: &str, place: &Place) -> Result<(), Fault> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |text: &str| {
        text.len() == 3
            && "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(' ').any(|month| month == text)
    };
    let is_rounded = code.to_ascii_uppercase().split_once("E+").is_some_and(|(mantissa, exponent)| {
        is_digits(&mantissa.replace(['.', ','], "")) && is_digits(exponent)
    });
    let is_date = match code.split(['-', '/']).collect::<Vec<_>>().as_slice() {
        [a, b] => (is_month(a) && is_digits(b)) || (is_digits(a) && is_month(b)),
        parts @ [_, _, year] => {
            code.contains('/') && year.len() == 4 && parts.iter().all(|part| is_digits(part))
        }
        _ => false,
    };
    let cause = match (is_rounded, is_date) {
        (true, _) => "a spreadsheet has rounded it as a number, and its digits are lost",
        (_, true) => "a spreadsheet has turned it into a date",
        _ => return undamaged_in("", code, place),
    };
    Err(no_code(code, cause, place))
}

/// Refuses what only a code's system shows to be damaged.
pub(super) fn undamaged_in(system: &str, code: &str, place: &Place) -> Result<(), Fault> {
    super::snomed::damage(code, system).map_or(Ok(()), |cause| Err(no_code(code, cause, place)))
}

fn no_code(code: &str, cause: &str, place: &Place) -> Fault {
    place.fault(format!("`{code}` is no code: {cause}")).suggest(AS_TEXT)
}

pub(super) const AS_TEXT: &str = "restore it from the source, and format the column as text before saving";

/// The bounds that a cell states. One that is empty or faulty bounds nothing.
#[cfg(any(feature = "diff", feature = "import"))]
pub(crate) fn stated_card(cell: &str) -> Card {
    card(cell, &Place::default()).ok().flatten().unwrap_or(Card { min: 0, max: MANY })
}
