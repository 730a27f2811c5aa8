//! What FHIR demands of any extension, defined or not.

use super::values;
use crate::document::Node;
use crate::engine::{Engine, Location};
use crate::tables::search::last_segment;

/// How the URL of an extension that stands for an element names the element's release.
const RELEASES: [&str; 7] = ["1.0", "1.4", "3.0", "4.0", "4.3", "5.0", "6.0"];

/// The release and the rest, if a URL is that of an element of some release.
fn other_release(url: &str) -> Option<(&str, &str)> {
    let rest = url
        .strip_prefix("http://hl7.org/fhir/")
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    rest?.split_once("/StructureDefinition/extension-")
}

/// Whether FHIR could call an element so.
fn is_element_name(name: &str) -> bool {
    let name = name.trim_end_matches("[x]").trim_end_matches("%5Bx%5D");
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, element: Node<'e>, url: &str) {
    let Some(parent) = element.parent() else { return };
    let location = Location::attribute(element, "url");
    let message = if values::is_absolute(url) {
        match other_release(url) {
            Some((release, _)) if !RELEASES.contains(&release) => "FHIR has no release with this number",
            Some((_, path)) if !path.split('.').all(is_element_name) => {
                "expected the path of an element at the end"
            }
            _ if memchr::memchr(b'|', url.as_bytes()).is_some() => "an extension's URL names no version",
            _ => return,
        }
    } else {
        // Only a part of a complex extension may go by a bare name.
        match parent.attribute("url") {
            None => return values::relative(engine, location),
            Some(whole) if other_release(whole).is_some() && !is_element_name(url) && url != "_datatype" => {
                "the extension around it stands for an element, so expected the name of a child of that"
            }
            Some(_) => return,
        }
    };
    engine.findings.error(location.wrong(), "extension-url", message);
}

#[cold]
pub(super) fn modifier<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    let name = last_segment(element.attribute("url").unwrap_or_default());
    let mut templates = engine.kind.listed(name).1.iter();
    if !templates.any(|(_, template)| engine.scope.claims(element, template)) {
        let message = "this modifier extension is not known, and it may change the meaning of what holds it";
        engine.findings.error(Location::element(element).wrong(), "unknown-modifier", message);
    }
}
