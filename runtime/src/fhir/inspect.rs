//! What FHIR demands of every release and no table says: the invariants beyond the rule form, among others.

use std::collections::BTreeSet;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::{
    bundle, concept, contained, extension, is_kept, is_resource_name, narrative, questionnaire, references,
    value_of, values,
};
use crate::engine::{Engine, Fault, Meant, Place, Spot};
use crate::tables::search::last_segment;
use crate::tables::{Model, Shape};
use crate::{Element, Severity, contact, lanes};

/// Checks what holds for every element of a FHIR message, after its type and templates.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, model: Option<&'static Model>) {
    let Some(model) = model else { return wildcard(engine, place) };
    let element = place.element;
    if model.attribute_count == 0 {
        match element.name() {
            "Bundle" => bundle::inspect(engine, place),
            "Questionnaire" => questionnaire::inspect(engine, element),
            _ => {}
        }
        return contained::inspect(engine, element);
    }
    if let Some(id) = element.attribute("id").filter(|_| model.name != "xhtml") {
        values::id(engine, place, place.element, id);
    }
    if let Some(url) = element.attribute("url") {
        extension::inspect(engine, place, url);
    }
    match (model.name, element.attribute("value")) {
        ("xhtml", _) => return narrative::inspect(engine, place),
        (_, Some(value)) if model.is_data_type => return values::inspect(engine, place, model, value),
        ("Reference", _) => reference(engine, place),
        ("Coding", _) if !engine.kind.systems.is_empty() => concept::inspect(engine, element),
        ("Identifier", _) => identifier(engine, element),
        ("Meta", _) if element.child("tag").or(element.child("security")).is_some() => {
            labels(engine, element)
        }
        ("Attachment", _) => attachment(engine, element),
        ("ContactPoint", _) => contact_point(engine, place),
        _ => {}
    }
    if element.name() == "modifierExtension" {
        extension::modifier(engine, place);
    }
    // Where something is required or was put in the wrong place, that finding says more.
    let is_reported = || model.demanding != 0 || element.attributes().any(|(name, _)| name != "id");
    if element.0.nodes.is_empty() && !is_reported() {
        let message = "expected a value or children";
        engine.findings.error(Spot::element(element), Fault::Missing, "ele-1", message);
    }
}

/// Lets JSON that was kept as it came stay, since its reader has reported it.
pub(super) fn tolerates<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, _: Spot<'e>, name: &str) -> bool {
    if name == place.element.name() {
        contained::note_unchecked(engine, place, place.element);
    }
    let is_kept = is_kept(place.element);
    if let Some((parent, key)) = place.parent.zip(place.element.attribute("key"))
        && is_kept
        && !engine.is_written
        && let Some(meant) =
            engine.scope.type_at(parent).and_then(|model| Meant::by(key, Shape::Element, model))
    {
        engine.excuse(parent.element, meant, &["json-shape", "txt-1", "unknown-element"]);
    }
    is_kept
}

#[inline(never)]
fn wildcard<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    if !place.is_in(narrative::DIV) {
        contained::note_unchecked(engine, place, place.element);
        let message = "this type of resource is not generated, so it is kept as it came and not checked";
        let spot = Spot::element(place.element);
        engine.findings.add(spot, Fault::Value, Severity::Info, "not-checked", message.to_owned());
    }
}

#[inline(never)]
fn identifier<'e>(engine: &mut Engine<'e>, identifier: &'e Element) {
    if value_of(identifier, "system") == Some("urn:ietf:rfc:3986")
        && let Some(holder) = identifier.child("value")
        && holder.attribute("value").is_some_and(|value| !values::is_absolute(value))
    {
        let (spot, message) =
            (Spot::attribute(holder, "value"), "the system says that this is an absolute URI");
        engine.findings.general(spot, Fault::Value, values::unless_usable(engine), "relative-url", message);
    }
}

/// Tags are a set, and so are security labels.
#[inline(never)]
fn labels<'e>(engine: &mut Engine<'e>, meta: &'e Element) {
    let mut seen = BTreeSet::new();
    for label in meta.children().filter(|own| matches!(own.name(), "security" | "tag")) {
        if value_of(label, "code")
            .is_some_and(|code| !seen.insert((label.name(), value_of(label, "system"), code)))
        {
            // A second tag is no more than idle.
            let severity =
                if label.name() == "tag" { Severity::Warning } else { values::unless_usable(engine) };
            let message = "an earlier one has the same system and code";
            engine.findings.general(
                Spot::element(label),
                Fault::Distinct,
                severity,
                "duplicate-label",
                message,
            );
        }
    }
}

#[inline(never)]
fn attachment<'e>(engine: &mut Engine<'e>, attachment: &'e Element) {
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
        engine.findings.error(Spot::attribute(holder, "value"), Fault::Value, "attachment", message);
    }
}

#[inline(never)]
fn contact_point<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let Some((system, holder)) = value_of(place.element, "system").zip(place.element.child("value")) else {
        return;
    };
    if let Some(fault) = holder.attribute("value").and_then(|address| contact::fault(system, address)) {
        engine.findings.general(
            Spot::attribute(holder, "value"),
            Fault::Value,
            Severity::Warning,
            contact::RULE,
            fault,
        );
    }
}

#[inline(never)]
fn reference<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    if let Some(stated) = place.element.child("type") {
        reference_type(engine, place, stated);
    }
    let Some(holder) = place.element.child("reference") else { return };
    let url = holder.attribute("value").unwrap_or_default();
    if !url.starts_with("urn:uuid:") {
        reference_form(engine, place, holder, url);
    }
    // A URN names nothing outside its bundle, whereas a URL may name a resource on a server.
    let (severity, rule, message) = match url {
        "#" => (Severity::Error, "ref-1", "only a contained resource may refer to its container"),
        _ if url.starts_with('#') => (Severity::Error, "ref-1", "no contained resource has this id"),
        _ if bundle::is_in_composition(place) => {
            (Severity::Error, "reference", "a document must hold all that its Composition refers to")
        }
        _ if bundle::is_focus(place) && !url.starts_with("urn:") => (
            values::unless_usable(engine),
            "reference",
            "a message must hold the resources that are its focus",
        ),
        _ if url.starts_with("urn:") && engine.scope.root.name() == "Bundle" => {
            let is_self_contained = engine.kind.roots.iter().any(|root| root.model.is_self_contained);
            (
                match is_self_contained {
                    true => Severity::Error,
                    false if bundle::is_focus(place) => values::unless_usable(engine),
                    false => Severity::Warning,
                },
                "reference",
                "no entry of the bundle has this `fullUrl`",
            )
        }
        _ => return,
    };
    contained::note(engine, place, url);
    if engine.scope.resolve(place).is_none() {
        engine.findings.add(
            Spot::attribute(holder, "value"),
            Fault::Value,
            severity,
            rule,
            message.to_owned(),
        );
    }
}

#[inline(never)]
fn reference_type<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, holder: &'e Element) {
    let Some(stated) = holder.attribute("value") else { return };
    let (stated, scope) = (last_segment(stated), &engine.scope);
    let is_type = |name: &str| {
        (is_resource_name(name) && engine.kind.named(name).is_some_and(|own| own.attribute_count == 0))
            || references::is_resource_type(scope, name)
    };
    // A URL may end in any word with a capital and one more step.
    let in_url = || {
        Some(references::type_and_id(value_of(place.element, "reference")?)?.0).filter(|name| is_type(name))
    };
    let (severity, message) = match scope.resolve(place).map(|target| target.name()).or_else(in_url) {
        Some(actual) if stated != actual => {
            (Severity::Error, "the reference points to a resource of another type than this")
        }
        // Only the container of resources lists their types.
        None if !is_type(stated) && scope.type_named("ResourceContainer").is_some() => {
            (values::unless_usable(engine), "expected a type of resource")
        }
        _ => return,
    };
    let spot = Spot::attribute(holder, "value");
    engine.findings.add(spot, Fault::Value, severity, "reference-type", message.to_owned());
}

#[inline(never)]
fn reference_form<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, holder: &'e Element, url: &str) {
    // A search may hold anything.
    let (path, is_search) = url.split_once('?').map_or((url, false), |(path, _)| (path, true));
    let is_relative = !is_search && !url.starts_with('#') && !values::is_absolute(url);
    let (rule, message) = match references::type_and_id(url) {
        _ if lanes::any(path.as_bytes(), |byte| byte <= b' ') => {
            ("reference", "expected a URL, which has no spaces")
        }
        Some((name, id)) if is_relative && url.starts_with(name) && !id.is_empty() => {
            let namesake = references::by_uuid(&engine.scope, place, id);
            if namesake.is_none_or(|own| own.name() == name) || engine.scope.resolve(place).is_some() {
                return;
            }
            ("reference-type", "the entry with this id holds another type of resource")
        }
        // A guide may put an id of its own here.
        _ if is_relative && !engine.model.is_template && references::entry_around(place).is_some() => {
            ("reference", "in a bundle, expected an absolute URL, or a resource's type and id")
        }
        _ => return,
    };
    engine.findings.general(
        Spot::attribute(holder, "value"),
        Fault::Value,
        values::unless_usable(engine),
        rule,
        message,
    );
}
