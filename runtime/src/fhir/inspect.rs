//! What FHIR demands of every release and no table says: the invariants beyond the rule form, among others.

use std::collections::BTreeSet;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::{
    bundle, concept, contained, extension, is_kept, narrative, questionnaire, references, value_of, values,
};
use crate::document::{Node, key};
use crate::engine::{Engine, Fault, Location, Suggestion};
use crate::tables::search::last_segment;
use crate::tables::{Model, Shape};
use crate::{Severity, contact, simd};

/// Checks what holds for every element of a FHIR message, after its type and templates.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, element: Node<'e>, model: Option<&'static Model>) {
    let Some(model) = model else { return wildcard(engine, element) };
    if let [only] = element.attribute_data()
        && only.key == key("value")
        && model.is_data_type
        && model.name != "xhtml"
    {
        return values::inspect(engine, element, model, element.value_of(only));
    }
    complex(engine, element, model);
}

#[inline(never)]
fn complex<'e>(engine: &mut Engine<'e>, element: Node<'e>, model: &'static Model) {
    if model.attribute_count == 0 {
        match element.name() {
            "Bundle" => bundle::inspect(engine, element),
            "Questionnaire" => questionnaire::inspect(engine, element),
            _ => {}
        }
        return contained::inspect(engine, element);
    }
    if let Some(id) = element.attribute("id").filter(|_| model.name != "xhtml") {
        values::id(engine, element, element, id);
    }
    if let Some(url) = element.attribute("url") {
        extension::inspect(engine, element, url);
    }
    match (model.name, element.attribute("value")) {
        ("xhtml", _) => return narrative::inspect(engine, element),
        (_, Some(value)) if model.is_data_type => return values::inspect(engine, element, model, value),
        ("Reference", _) => reference(engine, element),
        ("Coding", _) if !engine.kind.systems.is_empty() => concept::inspect(engine, element),
        ("Identifier", _) => identifier(engine, element),
        ("Meta", _) if element.child("tag").or(element.child("security")).is_some() => {
            labels(engine, element)
        }
        ("Attachment", _) => attachment(engine, element),
        ("ContactPoint", _) => contact_point(engine, element),
        _ => {}
    }
    if element.is("modifierExtension") {
        extension::modifier(engine, element);
    }
    // Where something is required or was put in the wrong place, that finding says more.
    let is_reported = || {
        model.members().iter().any(|row| row.min > 0) || element.attributes().any(|(name, _)| name != "id")
    };
    if element.is_empty() && !is_reported() {
        let message = "expected a value or children";
        engine.findings.error(Location::element(element).absent(), "ele-1", message);
    }
}

/// Lets JSON that was kept as it came stay, since its reader has reported it.
pub(super) fn tolerates<'e>(engine: &mut Engine<'e>, element: Node<'e>, _: Location<'e>, name: &str) -> bool {
    if name == element.name() {
        contained::note_unchecked(engine, element);
    }
    let is_kept = is_kept(element);
    if let Some((parent, key)) = element.parent().zip(element.attribute("key"))
        && is_kept
        && !engine.is_written
        && let Some(meant) =
            engine.scope.type_at(parent).and_then(|model| Suggestion::by(key, Shape::Element, model))
    {
        engine.excuse(parent, meant, &["json-shape", "txt-1", "unknown-element"]);
    }
    is_kept
}

#[inline(never)]
fn wildcard<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    if !element.is_in(narrative::DIV) {
        contained::note_unchecked(engine, element);
        let message = "this type of resource is not generated, so it is kept as it came and not checked";
        let location = Location::element(element);
        engine.findings.add(location.wrong(), Severity::Info, "not-checked", message);
    }
}

#[inline(never)]
fn identifier<'e>(engine: &mut Engine<'e>, identifier: Node<'e>) {
    if value_of(identifier, "system") == Some("urn:ietf:rfc:3986")
        && let Some(holder) = identifier.child("value")
        && holder.attribute("value").is_some_and(|value| !values::is_absolute(value))
    {
        let (location, message) =
            (Location::attribute(holder, "value"), "the system says that this is an absolute URI");
        engine.findings.general(location.wrong(), values::unless_usable(engine), "relative-url", message);
    }
}

/// Tags are a set, and so are security labels.
#[inline(never)]
fn labels<'e>(engine: &mut Engine<'e>, meta: Node<'e>) {
    let mut seen = BTreeSet::new();
    for label in meta.children().filter(|own| matches!(own.name(), "security" | "tag")) {
        if value_of(label, "code")
            .is_some_and(|code| !seen.insert((label.name(), value_of(label, "system"), code)))
        {
            // A second tag is no more than idle.
            let severity = if label.is("tag") { Severity::Warning } else { values::unless_usable(engine) };
            let message = "an earlier one has the same system and code";
            engine.findings.general(Fault::element(label), severity, "duplicate-label", message);
        }
    }
}

#[inline(never)]
fn attachment<'e>(engine: &mut Engine<'e>, attachment: Node<'e>) {
    let decoded = |text: &str| STANDARD.decode(text.split_ascii_whitespace().collect::<String>()).ok();
    let is_described = attachment.child("size").or(attachment.child("hash")).is_some();
    let Some(data) = value_of(attachment, "data").filter(|_| is_described).and_then(decoded) else { return };
    let size = value_of(attachment, "size").and_then(|size| size.parse().ok());
    let hash = value_of(attachment, "hash").and_then(decoded);
    let faults = [
        ("size", "number of bytes", size.is_some_and(|size: usize| size != data.len())),
        ("hash", "SHA-1", hash.is_some_and(|hash| hash != sha1_smol::Sha1::from(&data).digest().bytes())),
    ];
    for (holder, words) in
        faults.iter().filter(|own| own.2).filter_map(|own| Some((attachment.child(own.0)?, own.1)))
    {
        let message = format!("expected the {words} of `data`, once that is decoded");
        engine.findings.error(Fault::value(holder), "attachment", message);
    }
}

#[inline(never)]
fn contact_point<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    let Some((system, holder)) = value_of(element, "system").zip(element.child("value")) else {
        return;
    };
    if let Some(fault) = holder.attribute("value").and_then(|address| contact::fault(system, address)) {
        engine.findings.general(Fault::value(holder), Severity::Warning, contact::RULE, fault);
    }
}

#[inline(never)]
fn reference<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    if let Some(stated) = element.child("type") {
        reference_type(engine, element, stated);
    }
    let Some(holder) = element.child("reference") else { return };
    let url = holder.attribute("value").unwrap_or_default();
    if !url.starts_with("urn:uuid:") {
        reference_form(engine, element, holder, url);
    }
    // A URN names nothing outside its bundle, whereas a URL may name a resource on a server.
    let (severity, rule, message) = match url {
        "#" => (Severity::Error, "ref-1", "only a contained resource may refer to its container"),
        _ if url.starts_with('#') => (Severity::Error, "ref-1", "no contained resource has this id"),
        _ if bundle::is_in_composition(element) => {
            (Severity::Error, "reference", "a document must hold all that its Composition refers to")
        }
        _ if bundle::is_focus(element) && !url.starts_with("urn:") => (
            values::unless_usable(engine),
            "reference",
            "a message must hold the resources that are its focus",
        ),
        _ if url.starts_with("urn:") && engine.scope.root.is("Bundle") => {
            let is_self_contained = engine.kind.roots.iter().any(|root| root.model.is_self_contained);
            (
                match is_self_contained {
                    true => Severity::Error,
                    false if bundle::is_focus(element) => values::unless_usable(engine),
                    false => Severity::Warning,
                },
                "reference",
                "no entry of the bundle has this `fullUrl`",
            )
        }
        _ => return,
    };
    contained::note(engine, element, url);
    if references::resolve(element).is_none() {
        engine.findings.add(Fault::value(holder), severity, rule, message);
    }
}

#[inline(never)]
fn reference_type<'e>(engine: &mut Engine<'e>, element: Node<'e>, holder: Node<'e>) {
    let Some(stated) = holder.attribute("value") else { return };
    let (stated, scope) = (last_segment(stated), &engine.scope);
    let is_type = |name: &str| references::is_resource_type(scope, name);
    // A URL may end in any word with a capital and one more step.
    let in_url =
        || Some(references::type_and_id(value_of(element, "reference")?)?.0).filter(|name| is_type(name));
    let (severity, message) = match references::resolve(element).map(|target| target.name()).or_else(in_url) {
        Some(actual) if stated != actual => {
            (Severity::Error, "the reference points to a resource of another type than this")
        }
        // Only the container of resources lists their types.
        None if !is_type(stated) && scope.type_named("ResourceContainer").is_some() => {
            (values::unless_usable(engine), "expected a type of resource")
        }
        _ => return,
    };
    let location = Location::attribute(holder, "value");
    engine.findings.add(location.wrong(), severity, "reference-type", message);
}

#[inline(never)]
fn reference_form<'e>(engine: &mut Engine<'e>, element: Node<'e>, holder: Node<'e>, url: &str) {
    // A search may hold anything.
    let (path, is_search) = url.split_once('?').map_or((url, false), |(path, _)| (path, true));
    let is_relative = !is_search && !url.starts_with('#') && !values::is_absolute(url);
    let (rule, message) = match references::type_and_id(url) {
        _ if simd::any(path.as_bytes(), |byte| byte <= b' ') => {
            ("reference", "expected a URL, which has no spaces")
        }
        Some((name, id)) if is_relative && url.starts_with(name) && !id.is_empty() => {
            if references::namesake(element).is_none_or(|own| own.name() == name) {
                return;
            }
            ("reference-type", "the entry with this id holds another type of resource")
        }
        // A guide may put an id of its own here.
        _ if is_relative && !engine.model.is_template && references::entry_around(element).is_some() => {
            ("reference", "in a bundle, expected an absolute URL, or a resource's type and id")
        }
        _ => return,
    };
    engine.findings.general(Fault::value(holder), values::unless_usable(engine), rule, message);
}
