//! What FHIR demands of a primitive's value beyond the pattern of its type.

use super::{contained, urls};
use crate::engine::{Engine, Fault, Place, Spot, is_uuid};
use crate::tables::Model;
use crate::{Severity, lanes};

const MOST_CHARACTERS: usize = 1024 * 1024;

#[inline]
pub(super) fn inspect<'e>(
    engine: &mut Engine<'e>,
    place: &Place<'e, '_>,
    model: &'static Model,
    value: &'e str,
) {
    let spot = Spot::attribute(place.element, "value");
    match model.name {
        "string" | "markdown" | "code" => string(engine, spot, value),
        "uri" | "url" | "canonical" => uri(engine, place, spot, value),
        "integer" | "positiveInt" | "unsignedInt" if value.parse::<i32>().is_err() => {
            engine.findings.error(spot, Fault::Value, "value-format", "expected a 32-bit integer");
        }
        _ => {}
    }
}

#[inline]
fn string<'e>(engine: &mut Engine<'e>, spot: Spot<'e>, value: &str) {
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    let (severity, rule, message) =
        if value.len() > MOST_CHARACTERS && value.chars().count() > MOST_CHARACTERS {
            (Severity::Error, "value-format", "a string may have at most 1,048,576 characters")
        } else if !value.starts_with(|c: char| c.is_ascii_graphic()) && value.trim_start().is_empty() {
            (Severity::Warning, "empty-value", "a string should hold more than spaces")
        } else if lanes::any(value.as_bytes(), |byte| byte < b' ') && value.bytes().any(is_control) {
            (
                Severity::Warning,
                "control-character",
                "a string should hold no control character but tabs and line ends",
            )
        } else {
            return;
        };
    engine.findings.general(spot, Fault::Value, severity, rule, message);
}

#[inline(never)]
fn uri<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, spot: Spot<'e>, uri: &'e str) {
    if let Some(uuid) = uri.strip_prefix("urn:uuid:") {
        if !is_uuid(uuid) {
            engine.findings.error(spot, Fault::Value, "uuid", "expected a UUID after `urn:uuid:`");
        } else if lanes::any(uuid.as_bytes(), |byte| byte.wrapping_sub(b'A') < 26) {
            engine.findings.warning(spot, Fault::Value, "uuid", "a UUID should be in lower case");
        }
        return;
    }
    match place.element.name() {
        "system" | "fullUrl" if !is_absolute(uri) => relative(engine, spot),
        "system" => {
            if let Some(current) = engine.kind.respelled(uri) {
                engine.warn_of_spelling(spot, &|| format!("this system as `{current}`"));
            }
        }
        "profile" if place.is_in("meta") => urls::inspect_claim(engine, place, uri),
        _ => contained::note(engine, place, uri),
    }
}

/// Whether a URI starts with a scheme.
#[inline]
pub(super) fn is_absolute(uri: &str) -> bool {
    let end = uri.bytes().find(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte));
    end == Some(b':') && uri.starts_with(|c: char| c.is_ascii_alphabetic())
}

#[cold]
pub(super) fn relative<'e>(engine: &mut Engine<'e>, spot: Spot<'e>) {
    let message = "expected an absolute URL or URN, which starts with its scheme";
    engine.findings.general(spot, Fault::Value, Severity::Error, "relative-url", message);
}
