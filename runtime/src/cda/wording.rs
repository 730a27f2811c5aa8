//! Data values as a clinician writes them. Unlike a value's `Display`, this drops no qualifier and no schedule.

use crate::Element;
use crate::tables::Model;
use crate::v3::{NullFlavor, Ts};

/// Gives the term that a value set has for a code of a system.
type Terms<'a> = &'a dyn Fn(&str, Option<&str>) -> Option<&'static str>;

/// A data value of a type. Without a type, only a null says anything.
pub(super) fn value(element: &Element, model: Option<&'static Model>, terms: Terms) -> Option<String> {
    if let Some(flavor) = NullFlavor::of(element) {
        let known = aside(element).into_iter().chain([format!("({flavor:#})")]);
        return Some(known.collect::<Vec<_>>().join(" "));
    }
    let model = model?;
    let type_name = element.attribute("xsi:type").unwrap_or(model.name);
    let text = match (element.attribute("value").map(str::trim_ascii), element.attribute("code")) {
        (Some(value), _) if type_name.ends_with("TS") => time(value),
        (Some("true"), _) => "yes".to_owned(),
        (Some("false"), _) => "no".to_owned(),
        // A reference to the narrative itself has nothing to add to it.
        (Some(value), _) if element.name() == "reference" && value.starts_with('#') => return None,
        (Some(value), _) => quantity(value.strip_prefix("tel:").unwrap_or(value), element.attribute("unit")),
        (_, Some(code)) if element.name() == "statusCode" => code.to_owned(),
        (_, Some(code)) => coded(element, code.trim_ascii(), terms),
        _ if element.attribute("representation") == Some("B64") => "(binary data)".to_owned(),
        _ if element.attribute("root").is_some() => {
            element.attribute("extension").or(element.attribute("root"))?.to_owned()
        }
        _ => composite(element, model, type_name),
    };
    Some(text).filter(|text| !text.trim().is_empty())
}

/// What a coded value says beside its code: the sender's own words, or else another code for it.
fn aside(element: &Element) -> Option<String> {
    let original = element.child("originalText").map(|text| text.text().trim().to_owned());
    original.filter(|text| !text.is_empty()).or_else(|| {
        let other = element.child("translation")?;
        Some(coded(other, other.attribute("code")?, &|_, _| None))
    })
}

/// The term, and whatever qualifies it, such as a side of the body.
fn coded(element: &Element, code: &str, terms: Terms) -> String {
    let system = element.attribute("codeSystem");
    let display = element.attribute("displayName").map(str::trim).filter(|term| !term.is_empty());
    let mut text = match (display.or_else(|| terms(code, system)), aside(element)) {
        (Some(term), Some(said))
            if element.child("originalText").is_some() && !said.eq_ignore_ascii_case(term) =>
        {
            format!("{term} ({said})")
        }
        (Some(term), _) => term.to_owned(),
        (None, Some(said)) if element.child("originalText").is_some() => said,
        (None, said) => {
            let system = element.attribute("codeSystemName").or(system.map(system_name));
            let code = system.map_or(format!("code {code}"), |system| format!("code {code} in {system}"));
            said.map_or(code.clone(), |said| format!("{said} ({code})"))
        }
    };
    for qualifier in element.children_named("qualifier") {
        let word = |own: &Element| Some(coded(own, own.attribute("code")?, &|_, _| None));
        let words: Vec<_> =
            qualifier.children().filter_map(|own| word(own).or_else(|| value(own, None, terms))).collect();
        text += &format!(" ({})", words.join(": "));
    }
    text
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

/// An interval, a ratio, a name or a text.
fn composite(element: &Element, model: &'static Model, type_name: &str) -> String {
    let piece = |content| match content {
        crate::Content::Text(text) => Some(text.trim().to_owned()),
        crate::Content::Element(part) => {
            let is_time = type_name.ends_with("TS") && part.attribute("unit").is_none();
            let declared = model.member(part.name(), 0).and_then(|(_, row)| row.model());
            let text = part
                .attribute("value")
                .filter(|_| is_time)
                .map(time)
                .or_else(|| value(part, declared.or(Some(model)), &|_, _| None))?;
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
                "denominator" => format!("per {text}"),
                _ => text,
            })
        }
    };
    element.content().filter_map(piece).filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ")
}

fn time(value: &str) -> String {
    format!("{:#}", Ts::new(value))
}
