//! Data values and names, as a person reads them.

use crate::Element;
use crate::tables::Model;
use crate::v3::NullFlavor;

/// `EMSHeartRate` as `EMS Heart Rate`.
pub(super) fn words(name: &str) -> String {
    let letters: Vec<_> = name.rsplit(':').next().unwrap_or(name).chars().collect();
    let mut words = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let is_lower = |index: usize| letters.get(index).is_some_and(|letter| letter.is_lowercase());
        if index > 0 && !letter.is_lowercase() && (is_lower(index - 1) || is_lower(index + 1)) {
            words.push(' ');
        }
        words.push(*letter);
    }
    words
}

pub(super) fn reason(flavor: NullFlavor) -> String {
    words(&format!("{flavor:?}")).to_lowercase()
}

/// A data value of a type. Without a type, only a null says anything.
pub(super) fn value(element: &Element, model: Option<&'static Model>) -> Option<String> {
    let original =
        || element.child("originalText").map(|text| text.text().into_owned()).filter(|text| !text.is_empty());
    if let Some(flavor) = NullFlavor::of(element) {
        let reason = reason(flavor);
        return Some(original().map_or_else(|| format!("({reason})"), |text| format!("{text} ({reason})")));
    }
    let model = model?;
    let type_name = element.attribute("xsi:type").unwrap_or(model.name);
    let text = match (element.attribute("value"), element.attribute("code")) {
        (Some(value), _) if type_name.ends_with("TS") => time(value),
        (Some("true"), _) => "yes".to_owned(),
        (Some("false"), _) => "no".to_owned(),
        (Some(value), _) => match element.attribute("unit").filter(|unit| *unit != "1") {
            Some(unit) => format!("{value} {unit}"),
            None => value.to_owned(),
        },
        (_, Some(code)) => {
            element.attribute("displayName").map(str::to_owned).or_else(original).unwrap_or_else(|| {
                let system = element.attribute("codeSystemName").or(element.attribute("codeSystem"));
                system.map_or(code.to_owned(), |system| format!("code {code} in {system}"))
            })
        }
        _ if element.attribute("representation") == Some("B64") => "(binary data)".to_owned(),
        _ => composite(element, model, type_name),
    };
    Some(text).filter(|text| !text.trim().is_empty())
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
                .or_else(|| value(part, declared.or(Some(model))))?;
            Some(match part.name() {
                "low" => format!("from {text}"),
                "high" => format!("to {text}"),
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

/// `202601020304+0000` as `2026-01-02 03:04 +0000`.
fn time(value: &str) -> String {
    let (digits, offset) = value.split_at(value.find(['+', '-']).unwrap_or(value.len()));
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        match index {
            4 | 6 => text.push('-'),
            8 => text.push(' '),
            10 | 12 => text.push(':'),
            _ => {}
        }
        text.push(digit);
    }
    format!("{text} {offset}").trim_end().to_owned()
}
