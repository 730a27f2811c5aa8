//! What FHIR demands of every release and no table says: the invariants beyond the rule form, among others.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::{bundle, contained, is_kept, narrative, references, value_of, values};
use crate::engine::{Engine, Fault, Meant, Place, Spot, last_segment};
use crate::tables::{Model, Shape};
use crate::{Element, Severity, contact};

/// Checks what holds for every element of a FHIR message, after its type and templates.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, model: Option<&'static Model>) {
    let Some(model) = model else { return wildcard(engine, place) };
    let element = place.element;
    if model.attribute_count == 0 {
        if element.name() == "Bundle" {
            bundle::inspect(engine, place);
        }
        return contained::inspect(engine, element);
    }
    if let Some(id) = element.attribute("id").filter(|_| model.name != "xhtml") {
        element_id(engine, place, id);
    }
    if let Some(url) = element.attribute("url") {
        extension(engine, place, url);
    }
    match (model.name, element.attribute("value")) {
        ("xhtml", _) => return narrative::inspect(engine, place),
        (_, Some(value)) if model.is_data_type => return values::inspect(engine, place, model, value),
        ("Reference", _) => reference(engine, place),
        ("Attachment", _) => attachment(engine, element),
        ("ContactPoint", _) => contact_point(engine, place),
        _ => {}
    }
    if element.name() == "modifierExtension" {
        modifier(engine, place);
    }
    // Where something is required or was put in the wrong place, that finding says more.
    let is_reported = || model.demands_content || element.attributes().any(|(name, _)| name != "id");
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

#[cold]
fn element_id<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, id: &'e str) {
    let resource = place.lineage().find(|own| super::is_resource_name(own.element.name()));
    if !engine.note(resource.map_or(engine.scope.root, |own| own.element), "id", id) {
        let message = "another element of this resource has this id";
        engine.findings.error(Spot::attribute(place.element, "id"), Fault::Value, "duplicate-id", message);
    }
}

/// Only a part of a complex extension may go by a bare name.
#[inline(never)]
fn extension<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, url: &str) {
    if place.parent.is_some()
        && !values::is_absolute(url)
        && !place.is_in("extension")
        && !place.is_in("modifierExtension")
    {
        values::relative(engine, Spot::attribute(place.element, "url"));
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
    let Some(holder) = place.element.child("reference") else { return };
    let url = holder.attribute("value").unwrap_or_default();
    if let Some(stated) = place.element.child("type") {
        let actual = engine.scope.resolve(place).map(|target| target.name());
        let actual = actual.or_else(|| Some(references::type_and_id(url)?.0));
        if stated
            .attribute("value")
            .zip(actual)
            .is_some_and(|(stated, actual)| last_segment(stated) != actual)
        {
            let message = "the reference points to a resource of another type than this";
            engine.findings.error(Spot::attribute(stated, "value"), Fault::Value, "reference-type", message);
        }
    }
    // A URN names nothing outside its bundle, whereas a URL may name a resource on a server.
    let (severity, rule, message) = match url {
        "#" => (Severity::Error, "ref-1", "only a contained resource may refer to its container"),
        _ if url.starts_with('#') => (Severity::Error, "ref-1", "no contained resource has this id"),
        _ if bundle::is_in_composition(place) => {
            (Severity::Error, "reference", "a document must hold all that its Composition refers to")
        }
        _ if url.starts_with("urn:") && engine.scope.root.name() == "Bundle" => {
            let is_self_contained = engine.kind.roots.iter().any(|root| root.model.is_self_contained);
            (
                if is_self_contained { Severity::Error } else { Severity::Warning },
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

#[cold]
fn modifier<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let name = last_segment(place.element.attribute("url").unwrap_or_default());
    let mut templates = engine.kind.listed(name).1.iter();
    if !templates.any(|(_, template)| engine.scope.claims(place, template)) {
        let message = "this modifier extension is not known, and it may change the meaning of what holds it";
        engine.findings.error(Spot::element(place.element), Fault::Value, "unknown-modifier", message);
    }
}
