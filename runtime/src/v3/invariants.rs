//! What the data types demand of their values in every v3 standard, and no schema can say.

use super::content::{has_content, has_own_text};
use crate::calendar::Moment;
use crate::document::{Name, Node};
use crate::engine::{Engine, Fault, Location};
use crate::tables::Model;
use crate::{Severity, contact, simd};

/// The data types, as far as their invariants differ.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    /// It has either a value or a null flavor.
    Plain,
    /// A time, a quantity or an interval, which its parts may give.
    Measure,
    Url,
    Identifier,
    Code,
    /// A name or an address.
    Parts,
    Text,
    Other,
}

impl Sort {
    fn of(model: &'static Model) -> Self {
        let known = |model: &Model| match model.name {
            "BL" | "BN" | "INT" | "REAL" => Some(Self::Plain),
            "PQ" | "TS" | "MO" | "SXCM_INT" | "SXCM_REAL" => Some(Self::Measure),
            "URL" | "TEL" => Some(Self::Url),
            "II" => Some(Self::Identifier),
            "CD" | "CE" | "CV" | "CS" => Some(Self::Code),
            "EN" | "AD" => Some(Self::Parts),
            "BIN" | "ED" | "ST" => Some(Self::Text),
            _ => None,
        };
        model.lineage().find_map(known).unwrap_or(Self::Other)
    }

    /// The attribute that holds the value.
    fn heart(self) -> &'static str {
        match self {
            Self::Identifier => "root",
            Self::Code => "code",
            _ => "value",
        }
    }
}

pub(super) fn inspect<'e>(engine: &mut Engine<'e>, element: Node<'e>, model: Option<&'static Model>) {
    let Some(model) = model else { return };
    // Nearly every value is ordinary, and shows it without a look at its type.
    let (mut is_null, mut has_value) = (false, false);
    for own in element.attribute_data() {
        let (is, value) = (
            #[cfg_attr(not(debug_assertions), inline(always))]
            |name| element.is_named(own, Name::new(name)),
            || element.value_of(own),
        );
        has_value |= is("value") || is("code") || is("root");
        is_null |= is("nullFlavor");
        if is("value") && !matches!(value().as_bytes(), all @ [b'0'..=b'9', ..] if all.len() < 19) {
            unusual_value(engine, element, value().trim_ascii(), model);
        } else if is("extension") && value().trim_ascii().is_empty() && !value().is_empty() {
            let message = "a blank extension identifies nothing";
            engine.findings.warning(Location::attribute(element, "extension").wrong(), EMPTY, message);
        } else if is("representation") && value().trim_ascii() == "B64" {
            base64(engine, element);
        }
    }
    if !model.is_data_type {
        if is_null && has_content(element, false) {
            let message = "a null should have no content; its fields hold the content all the same";
            engine.findings.warning(
                Location::attribute(element, "nullFlavor").distinct(),
                "null-with-content",
                message,
            );
        }
    } else if is_null {
        null(engine, element, Sort::of(model));
    } else if !element.is_empty()
        && let Some((low, high)) = element.child("low").zip(element.child("high"))
    {
        interval(engine, low, high, model);
    } else if !has_value && element.children().next().is_none() && !has_own_text(element) {
        empty(engine, element, Sort::of(model));
    }
}

const EMPTY: &str = "empty-value";

#[inline(never)]
fn null<'e>(engine: &mut Engine<'e>, element: Node<'e>, sort: Sort) {
    // An identifier that is null may still say of what kind it would be, and a code what was said.
    let heart = if sort == Sort::Identifier { "extension" } else { sort.heart() };
    let is_given = |part: Node| super::content::says_something(part, &|_, _| true);
    let location = match sort {
        _ if element.attribute(heart).is_some() => Location::attribute(element, heart),
        Sort::Parts | Sort::Text if has_own_text(element) => Location::text(element),
        Sort::Parts | Sort::Measure
            if element.children().any(|part| part.name() != "translation" && is_given(part)) =>
        {
            Location::element(element)
        }
        _ => return,
    };
    let is_forbidden =
        matches!(sort, Sort::Plain | Sort::Measure | Sort::Url) && element.attribute(heart).is_some();
    let (severity, message) = match is_forbidden {
        true => (Severity::Error, "a null may not have a value as well"),
        false => (engine.gravity(element), "a null should not have a value as well, and is read as null"),
    };
    engine.findings.add(location.wrong(), severity, "null-with-value", message);
}

#[cold]
fn empty<'e>(engine: &mut Engine<'e>, element: Node<'e>, sort: Sort) {
    let (severity, location) = match sort {
        Sort::Text | Sort::Other => return,
        // An update that removes a value need not repeat it.
        _ if element.attribute("updateMode") == Some("removed") => return,
        Sort::Plain => (Severity::Error, Location::attribute(element, "value")),
        Sort::Parts => (Severity::Warning, Location::text(element)),
        _ => (Severity::Warning, Location::attribute(element, sort.heart())),
    };
    let message = "expected a value, or a null flavor that says why there is none";
    engine.findings.general(location.absent(), severity, EMPTY, message);
}

#[inline(never)]
fn unusual_value<'e>(engine: &mut Engine<'e>, element: Node<'e>, value: &str, model: &'static Model) {
    let location = Location::attribute(element, "value");
    let is_whole = || model.lineage().any(|own| own.name == "INT");
    let is_too_large = || value.len() > 18 && is_whole() && value.parse::<i64>().is_err();
    if (matches!(value, "NaN" | "INF" | "-INF") && Sort::of(model) != Sort::Url) || is_too_large() {
        // A schema lets these pass, so one that was received does not refuse its message.
        let severity = engine.gravity(element);
        let message = "expected a finite number that can be read, or a null flavor";
        engine.findings.general(location.wrong(), severity, "not-a-number", message);
    } else if let Some(fault) =
        value.split_once(':').and_then(|(scheme, address)| contact::fault(scheme, address))
    {
        engine.findings.general(location.wrong(), Severity::Warning, contact::RULE, fault);
    }
}

#[cold]
fn base64<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    // A value with another type on the wire is visited twice.
    if engine.note(element, "base64", "") && !is_base64(element.content().filter_map(Node::as_text)) {
        engine.findings.error(
            Location::text(element).wrong(),
            "value-format",
            "expected base64, as `representation` says",
        );
    }
}

/// Whether some texts together are base64, with any spaces. An attachment is large, so it is not decoded.
fn is_base64<'t>(texts: impl Iterator<Item = &'t str>) -> bool {
    let is_no_digit =
        |byte: u8| ((byte | 0x20).wrapping_sub(b'a') >= 26) & (byte.wrapping_sub(b'/') > 10) & (byte != b'+');
    let (mut digits, mut padding, mut last) = (0, 0, b'A');
    for mut rest in texts.map(str::as_bytes) {
        loop {
            let (run, after) = rest.split_at(simd::next(rest, 0, is_no_digit));
            match run.last() {
                Some(_) if padding > 0 => return false,
                Some(digit) => (digits, last) = (digits + run.len(), *digit),
                None => {}
            }
            rest = match after.trim_ascii_start() {
                [] => break,
                [b'=', after @ ..] => {
                    padding += 1;
                    after
                }
                trimmed if trimmed.len() < after.len() => trimmed,
                _ => return false,
            };
        }
    }
    // The bits that the padding leaves over must be zeros.
    match (digits % 4, padding) {
        (0, 0) => true,
        (2, 2) => b"AQgw".contains(&last),
        (3, 1) => b"AEIMQUYcgkosw048".contains(&last),
        _ => false,
    }
}

#[inline(never)]
fn interval<'e>(engine: &mut Engine<'e>, low: Node<'e>, high: Node<'e>, model: &'static Model) {
    let known = |bound: Node<'e>| bound.attribute("value").filter(|_| !bound.is_null());
    let Some((start, end)) = known(low).zip(known(high)) else { return };
    let is_reversed = if model.lineage().any(|own| own.name == "TS") {
        Moment::parse(start)
            .ok()
            .zip(Moment::parse(end).ok())
            .is_some_and(|(start, end)| start.is_after(&end))
    } else {
        let number = |text: &str| text.trim_ascii().parse::<f64>().ok();
        low.attribute("unit") == high.attribute("unit")
            && number(start).zip(number(end)).is_some_and(|(start, end)| start > end)
    };
    if is_reversed {
        engine.findings.warning(
            Fault::element(high),
            "reversed-interval",
            "the interval ends before it starts",
        );
    }
}

#[cfg(test)]
mod tests {
    use base64::Engine as _;

    #[test]
    fn base64_is_what_a_decoder_takes() {
        let letters = ["A", "B", "E", "+/9z", "=", " ", ":", "\n", "QUJDREVGR0hJSktMTU5P"];
        for number in 0..letters.len().pow(5) {
            let pieces =
                [0, 1, 2, 3, 4].map(|place| letters[number / letters.len().pow(place) % letters.len()]);
            let packed: String = pieces.concat().split_ascii_whitespace().collect();
            let is_decoded = base64::engine::general_purpose::STANDARD.decode(packed).is_ok();
            assert_eq!(super::is_base64(pieces.into_iter()), is_decoded, "{pieces:?}");
            assert_eq!(super::is_base64([&*pieces.concat()].into_iter()), is_decoded, "{pieces:?}");
        }
    }
}
