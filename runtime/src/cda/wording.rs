//! Data values as a clinician writes them. Unlike a value's `Display`, this drops no qualifier and no schedule.

use crate::bind::term_and_words;
use crate::tables::{CodeList, Model};
use crate::v3::{NullFlavor, Ts, is_excluded};
use crate::wording::said;
use crate::{Concept, Content, Element};

/// The value sets that a value is bound to.
type Lists<'a> = &'a [&'static CodeList];

/// A data value of a type. Without a type, only a null says anything.
pub(super) fn value(element: &Element, model: Option<&'static Model>, lists: Lists) -> Option<String> {
    match model {
        None if NullFlavor::of(element).is_none() => None,
        _ => words(element, model, model.is_some_and(is_time_type), lists),
    }
}

fn is_time_type(model: &Model) -> bool {
    model.name.ends_with("TS")
}

/// `model` is the declared type, so it may lack the parts of one that `xsi:type` names.
fn words(element: &Element, model: Option<&'static Model>, is_time: bool, lists: Lists) -> Option<String> {
    let is_time = element.attribute("unit").is_none()
        && element.attribute("xsi:type").map_or(is_time, |name| name.ends_with("TS"));
    let has = |name| element.attribute(name).is_some();
    let (main, further) = match (NullFlavor::of(element), element.attribute("value").map(str::trim_ascii)) {
        (Some(flavor), _) => (coded(element, lists), Some(format!("({flavor:#})"))),
        // A reference to the narrative itself has nothing to add to it.
        (_, Some(value)) if element.name() == "reference" && value.starts_with('#') => return None,
        (_, Some(value)) => (Some(scalar(element, value, is_time)), composite(element, model, is_time)),
        _ if element.name() == "statusCode" => (element.attribute("code").map(str::to_owned), None),
        _ if has("code") || has("displayName") => (coded(element, lists), None),
        _ if element.attribute("representation") == Some("B64") => (Some("(binary data)".to_owned()), None),
        _ if has("root") => {
            (element.attribute("extension").or(element.attribute("root")).map(str::to_owned), None)
        }
        _ => (composite(element, model, is_time), None),
    };
    let text = spaced(main.into_iter().chain(further))?;
    Some(if is_excluded(element) { format!("except {text}") } else { text })
}

fn spaced(pieces: impl Iterator<Item = String>) -> Option<String> {
    let pieces: Vec<_> = pieces.filter(|piece| !piece.trim().is_empty()).collect();
    (!pieces.is_empty()).then(|| pieces.join(" "))
}

fn scalar(element: &Element, value: &str, is_time: bool) -> String {
    match value {
        _ if is_time => format!("{:#}", Ts::new(value)),
        "true" => "yes".to_owned(),
        "false" => "no".to_owned(),
        _ => {
            let unit = element.attribute("unit").or(element.attribute("currency"));
            quantity(value.strip_prefix("tel:").unwrap_or(value), unit)
        }
    }
}

/// Another code for a concept, or a quantity in a unit that is given as a code.
fn translation(other: &Element) -> Option<String> {
    spaced(other.attribute("value").map(str::to_owned).into_iter().chain(coded(other, &[])))
}

/// The value set's term with the sender's other words, or else the sender's display name.
fn term(element: &Element, code: Option<&str>, lists: Lists) -> Option<String> {
    let (display, system) = (said(element.attribute("displayName")), element.attribute("codeSystem"));
    let listed = code.and_then(|code| {
        let has_term = |list: &&&CodeList| {
            list.position(code, system).is_some_and(|at| !list.members[at].display.is_empty())
        };
        let concept = Concept::new(code, system.unwrap_or_default());
        term_and_words(display.unwrap_or_default(), lists.iter().find(has_term)?, &[concept], None)
    });
    listed.or(display.map(|own| own.trim().to_owned()))
}

/// The term, and whatever qualifies it, such as a side of the body. A null has no code, but may have words.
fn coded(element: &Element, lists: Lists) -> Option<String> {
    let code = element.attribute("code").map(str::trim_ascii).filter(|_| !element.is_null());
    // A string with a code has its words as its own text.
    let string = code.filter(|_| element.children().next().is_none()).map(|_| element);
    let original = element.child("originalText").or(string).map(Element::text);
    let mut text = match (term(element, code, lists), said(original.as_deref()).map(str::trim)) {
        (Some(term), Some(own)) if !own.eq_ignore_ascii_case(&term) => format!("{term} ({own})"),
        (Some(term), _) => term,
        (None, Some(words)) => words.to_owned(),
        (None, None) => {
            let system =
                element.attribute("codeSystemName").or(element.attribute("codeSystem").map(system_name));
            let code = code.map(|code| {
                system.map_or(format!("code {code}"), |system| format!("code {code} in {system}"))
            });
            match (element.children_named("translation").find_map(translation), code) {
                (Some(other), Some(code)) => format!("{other} ({code})"),
                (other, code) => other.or(code)?,
            }
        }
    };
    for qualifier in element.children_named("qualifier") {
        let words: Vec<_> = qualifier.children().filter_map(|own| words(own, None, false, &[])).collect();
        text += &format!(" ({})", words.join(": "));
    }
    Some(text)
}

/// The names of the systems that HL7 registers and whose members no guide lists.
fn system_name(oid: &str) -> &str {
    match oid.strip_prefix("2.16.840.1.113883.6.") {
        Some("1") => "LOINC",
        Some("4") => "ICD-10-PCS",
        Some("88") => "RxNorm",
        Some("90") => "ICD-10-CM",
        Some("96") => "SNOMED CT",
        _ => oid,
    }
}

/// A number with its UCUM unit as it is written on a chart. Micrograms and units are spelled out, so that none is misread.
fn quantity(number: &str, unit: Option<&str>) -> String {
    let Some(unit) = unit.map(str::trim_ascii).filter(|unit| *unit != "1") else { return number.to_owned() };
    let mut text = number.to_owned();
    for (index, atom) in unit.split('/').enumerate() {
        let (word, is_counted) = match atom {
            "mm[Hg]" => ("mmHg", false),
            "Cel" => ("°C", false),
            "[degF]" => ("°F", false),
            "[ft_i]" => ("ft", false),
            "[lb_av]" => ("lb", false),
            "dl" => ("dL", false),
            "ml" => ("mL", false),
            "l" => ("L", false),
            "deg" => ("degree", true),
            "[mi_i]" => ("mile", true),
            "[in_i]" => ("in", false),
            "ug" => ("microgram", true),
            "[iU]" | "[IU]" => ("international unit", true),
            "a" => ("year", true),
            "mo" => ("month", true),
            "wk" => ("week", true),
            "d" => ("day", true),
            "h" => ("hour", true),
            _ => (atom.strip_prefix('{').and_then(|note| note.strip_suffix('}')).unwrap_or(atom), false),
        };
        text.push_str(match word {
            _ if index > 0 => "/",
            "" | "%" => "",
            _ => " ",
        });
        text.push_str(word);
        text.extend((is_counted && index == 0 && number != "1").then_some('s'));
    }
    text
}

/// The content of an interval, a schedule, a ratio, a name or a text.
fn composite(element: &Element, model: Option<&'static Model>, is_time: bool) -> Option<String> {
    let piece = |content| match content {
        Content::Text(text) => Some(text.trim().to_owned()),
        Content::Element(other) if other.name() == "translation" => {
            let is_aside = element.attribute("value").is_some()
                || element.children().any(|own| own.name() != "translation");
            translation(other).map(|text| if is_aside { format!("({text})") } else { text })
        }
        Content::Element(part) => {
            let declared = model.and_then(|model| model.member(part.name(), 0)?.1.model());
            let is_duration = matches!(part.name(), "width" | "period" | "offset");
            let is_time = declared.map_or(is_time && !is_duration, is_time_type);
            let text = words(part, declared, is_time, &[])?;
            let is_open = part.attribute("inclusive").is_some_and(|flag| flag.trim_ascii() == "false");
            Some(match part.name() {
                "low" if is_open => format!("{} {text}", if is_time { "after" } else { "above" }),
                "high" if is_open => format!("{} {text}", if is_time { "before" } else { "below" }),
                "low" => format!("from {text}"),
                "high" if element.child("low").is_some() => format!("to {text}"),
                "high" => format!("up to {text}"),
                "center" => format!("around {text}"),
                "width" => format!("over {text}"),
                "period" => format!("every {text}"),
                "offset" => format!("offset {text}"),
                "denominator" => format!("per {text}"),
                _ => text,
            })
        }
    };
    spaced(element.content().filter_map(piece))
}
