//! What FHIR demands of a primitive's value beyond the pattern of its type.

use super::{contained, is_resource_name, urls};
use crate::document::Node;
use crate::engine::{Engine, Location, is_uuid};
use crate::tables::Model;
use crate::{Severity, simd};

const MOST_CHARACTERS: usize = 1024 * 1024;

#[inline]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, element: Node<'e>, model: &'static Model, value: &'e str) {
    let location = Location::attribute(element, "value");
    match model.name {
        "string" | "markdown" | "code" => string(engine, location, value),
        "canonical" if !value.starts_with('#') && !is_absolute(value) => {
            let message = "expected an absolute URL, or `#` and the id of a contained resource";
            engine.findings.general(location.wrong(), unless_usable(engine), "relative-url", message);
        }
        "uri" | "url" | "canonical" => uri(engine, element, location, value),
        "integer" | "positiveInt" | "unsignedInt" if value.parse::<i32>().is_err() => {
            engine.findings.error(location.wrong(), "value-format", "expected a 32-bit integer");
        }
        _ => {}
    }
}

#[inline]
fn string<'e>(engine: &mut Engine<'e>, location: Location<'e>, value: &str) {
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    let (severity, rule, message) =
        if value.len() > MOST_CHARACTERS && value.chars().count() > MOST_CHARACTERS {
            (Severity::Error, "value-format", "a string may have at most 1,048,576 characters")
        } else if !value.starts_with(|c: char| c.is_ascii_graphic()) && value.trim_start().is_empty() {
            (Severity::Warning, "empty-value", "a string should hold more than spaces")
        } else if simd::any(value.as_bytes(), |byte| byte < b' ') && value.bytes().any(is_control) {
            (
                Severity::Warning,
                "control-character",
                "a string should hold no control character but tabs and line ends",
            )
        } else {
            return;
        };
    engine.findings.general(location.wrong(), severity, rule, message);
}

#[inline(never)]
fn uri<'e>(engine: &mut Engine<'e>, element: Node<'e>, location: Location<'e>, uri: &'e str) {
    if let Some(uuid) = uri.strip_prefix("urn:uuid:") {
        if !is_uuid(uuid) {
            engine.findings.error(location.wrong(), "uuid", "expected a UUID after `urn:uuid:`");
        } else if simd::any(uuid.as_bytes(), |byte| byte.wrapping_sub(b'A') < 26) {
            engine.findings.general(
                location.wrong(),
                unless_usable(engine),
                "uuid",
                "a UUID should be in lower case",
            );
        }
        return;
    }
    if !uri.starts_with('h') && is_misspelled_urn(uri) {
        let message = "expected `urn:oid:` and an OID, or `urn:uuid:` and a UUID";
        engine.findings.general(location.wrong(), unless_usable(engine), "value-format", message);
    }
    match element.name() {
        // A value set may take its codes from a system that it contains.
        "system"
            if uri.starts_with('#')
                && ["include", "exclude", "contains"].iter().any(|own| element.is_in(own)) =>
        {
            contained::note(engine, element, uri);
        }
        "system" | "fullUrl" if !is_absolute(uri) => relative(engine, location),
        "system" if is_hl7_value_set(uri) && !is_in_identifier(engine, element) => {
            let message = "expected the URL of a code system, and not that of a value set";
            engine.findings.general(location.wrong(), unless_usable(engine), "unknown-code", message);
        }
        "system" => {
            if let Some(current) = engine.kind.respelled(uri) {
                engine.warn_of_spelling(location, &|| format!("this system as `{current}`"));
            }
        }
        "profile" if element.is_in("meta") => urls::inspect_claim(engine, element, uri),
        _ => contained::note(engine, element, uri),
    }
}

/// Checks the id of an element, or of some markup in it. The two have names of their own.
#[cold]
pub(super) fn id<'e>(engine: &mut Engine<'e>, element: Node<'e>, holder: Node<'e>, id: &'e str) {
    // A definition's two lists of elements describe the same elements, by the same ids.
    let is_scope = |name| is_resource_name(name) || matches!(name, "snapshot" | "differential");
    let scope = element.lineage().skip(1).find(|own| is_scope(own.name()));
    let (sort, severity) = match holder.name().starts_with("xhtml:") {
        true => ("markup id", unless_usable(engine)),
        false => ("id", Severity::Error),
    };
    if !engine.note(scope.unwrap_or(engine.scope.root), sort, id) {
        let message = "another element of this resource has this id";
        engine.findings.general(Location::attribute(holder, "id").wrong(), severity, "duplicate-id", message);
    }
}

/// Other publishers have given their code systems URLs of this form.
fn is_hl7_value_set(uri: &str) -> bool {
    uri.starts_with("http://hl7.org/fhir/ValueSet/")
        || uri.starts_with("http://terminology.hl7.org/ValueSet/")
}

/// An Identifier goes by many names, such as `valueIdentifier`.
#[cold]
fn is_in_identifier<'e>(engine: &Engine<'e>, element: Node<'e>) -> bool {
    element
        .parent()
        .and_then(|parent| engine.scope.type_at(parent))
        .is_some_and(|own| own.name == "Identifier")
}

fn is_misspelled_urn(uri: &str) -> bool {
    let is_arc = |arc: &str| {
        matches!(arc.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) && arc.bytes().all(|byte| byte.is_ascii_digit())
    };
    match uri.strip_prefix("urn:oid:") {
        Some(oid) => !matches!(oid.as_bytes(), [b'0'..=b'2', b'.', ..]) || !oid.split('.').all(is_arc),
        None => uri.starts_with("oid:") || uri.starts_with("uuid:"),
    }
}

/// The severity of a breach that does not hinder reading. A typed message is not refused for one.
pub(super) fn unless_usable(engine: &Engine) -> Severity {
    if engine.model.is_template { Severity::Warning } else { Severity::Error }
}

/// Whether a URI starts with a scheme.
#[inline]
pub(super) fn is_absolute(uri: &str) -> bool {
    let end = uri.bytes().find(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte));
    end == Some(b':') && uri.starts_with(|c: char| c.is_ascii_alphabetic())
}

#[cold]
pub(super) fn relative<'e>(engine: &mut Engine<'e>, location: Location<'e>) {
    let message = "expected an absolute URL or URN, which starts with its scheme";
    engine.findings.general(location.wrong(), Severity::Error, "relative-url", message);
}
