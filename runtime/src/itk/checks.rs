//! Holds envelopes and replies to their tables, and to what no table can say.

use std::convert::identity;

use foldhash::HashSet;

use super::{InfrastructureResponse, RULE, Timestamp, schema, soap};
use crate::document::Node;
use crate::engine::{Check, Claim, Dialect, Engine, Fault, Location, is_uuid};
use crate::message::Vocabulary;
use crate::report::{Notice, redacted};
use crate::tables::{ExampleXml, Family, KindTables, Model, Root};
use crate::{Element, Finding, Options, Severity};

pub(super) static DIALECT: Dialect = Dialect {
    inspect: Some(inspect),
    // SOAP lets its own elements have any attribute from a namespace.
    tolerates: |_, element, _, name| {
        let owner = element.name();
        owner.starts_with("soap") && owner != name && name.contains(':')
    },
    ..Dialect::plain(None, Claim::Children(""))
};

static TABLES: KindTables = KindTables {
    name: "",
    family: Family::V3,
    roots: &[
        Root { name: "itk:DistributionEnvelope", model: &schema::ENVELOPE, select: None, rewrite: identity },
        Root { name: "soap:Envelope", model: &schema::SOAP, select: None, rewrite: identity },
        Root { name: "soap12:Envelope", model: &schema::SOAP, select: None, rewrite: identity },
    ],
    types: &[],
    templates: &[],
    systems: &[],
    spellings: &[],
    catalogues: &[],
    minimal_example: ExampleXml::Compiled(""),
    full_example: ExampleXml::Compiled(""),
};

/// Whether a name is one that the ITK or SOAP gives to a part of an envelope.
pub(super) fn has_name(name: &str) -> bool {
    Vocabulary::of(&TABLES).has_name(name) || soap::has_name(name)
}

/// The findings on a Distribution Envelope or a SOAP envelope, but not on what it carries.
pub(super) fn envelope(root: &Element, options: &Options) -> Vec<Notice> {
    const OWN_RULES: [&str; 5] =
        ["file-name", "limit-findings", "must-understand", "not-checked", "timestamp"];
    let model = if root.name() == "itk:DistributionEnvelope" { &schema::ENVELOPE } else { &schema::SOAP };
    let unjudged = Options::new().max_findings(options.max_findings);
    let findings = Check {
        kind: &TABLES,
        model,
        dialect: &DIALECT,
        options: &unjudged,
        max_findings: options.max_findings,
    }
    .read(root.snapshot().node())
    .0
    .into_iter();
    let unprefixed = |path: &str| {
        ["/itk:", "/soap:", "/soap12:"].iter().fold(path.to_owned(), |path, step| path.replace(step, "/"))
    };
    let notice = |(offset, Finding { severity, rule, path, message, .. })| {
        let rule = if OWN_RULES.contains(&rule) { rule } else { RULE };
        let is_allowed = options.allows(rule, &unprefixed(&path));
        let path = unprefixed(&redacted(&path, &has_name));
        (!is_allowed).then_some(Notice { severity, rule, offset, path, message })
    };
    findings.filter_map(notice).collect()
}

fn inspect<'e>(engine: &mut Engine<'e>, element: Node<'e>, model: Option<&'static Model>) {
    let is = |own: &Model| model.is_some_and(|model| std::ptr::eq(model, own));
    if is(&schema::ENVELOPE) {
        distribution(engine, element);
    } else if is(&schema::SOAP_HEADER) {
        soap_header(engine, element);
    } else if (is(&schema::RESPONSE) && !says_ok(&element.text()))
        || (is(&schema::INFRASTRUCTURE_RESPONSE)
            && !InfrastructureResponse::from_element(&element.to_element()).is_ok())
    {
        let message = "the reply does not say `OK`, so the message may not have been accepted";
        engine.findings.warning(Fault::element(element), "fault", message);
    }
}

/// The schema allows any text. Receivers write `OK`, and then perhaps an id.
pub(super) fn says_ok(text: &str) -> bool {
    text.trim_ascii_start()
        .split(|c: char| !c.is_alphanumeric())
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("OK"))
}

fn distribution<'e>(engine: &mut Engine<'e>, envelope: Node<'e>) {
    let mut demand = |element: Node<'e>, name: &'static str, holds: &dyn Fn(&str) -> bool, message: &str| {
        if element.attribute(name).is_some_and(|value| !holds(value)) {
            engine.findings.error(Location::attribute(element, name).wrong(), RULE, message);
        }
    };
    let header = envelope.child("itk:header");
    if let Some(header) = header {
        demand(
            header,
            "service",
            &|service| !service.trim_ascii().is_empty(),
            "the header must name a service",
        );
        let is_capitals = |id: &str| is_uuid(id) && !id.contains(char::is_lowercase);
        demand(header, "trackingid", &is_capitals, "expected a UUID in capitals");
    }
    let lists = [
        (
            header.and_then(|header| header.child("itk:manifest")),
            "itk:manifestitem",
            "no payload has this id",
        ),
        (envelope.child("itk:payloads"), "itk:payload", "the manifest has no item with this id"),
    ];
    let id_of = |item: Node<'e>| item.attribute("id").map(str::trim_ascii);
    let ids = lists.map(|(list, name, _)| {
        list.map(|list| list.children_named(name).filter_map(id_of).collect::<HashSet<_>>())
    });
    for ((list, name, unmatched), others) in lists.into_iter().zip(ids.iter().rev()) {
        let Some(list) = list else { continue };
        let (count, mut seen) = (list.children_named(name).count(), HashSet::default());
        let message = format!("expected {count}, the number of `{name}` elements");
        demand(list, "count", &|stated| stated.trim_ascii().parse() == Ok(count), &message);
        for (item, id) in list.children_named(name).filter_map(|item| Some((item, id_of(item)?))) {
            let fault = if !crate::xml::is_local_name(id) {
                "expected an XML name, such as a UUID with `uuid_` before it"
            } else if !seen.insert(id) {
                "an earlier one has this id"
            } else if others.as_ref().is_some_and(|others| !others.contains(id)) {
                unmatched
            } else {
                continue;
            };
            demand(item, "id", &|_| false, fault);
        }
    }
}

fn soap_header<'e>(engine: &mut Engine<'e>, header: Node<'e>) {
    let mut seen = HashSet::default();
    for block in header.children().filter(|block| soap::is_for_receiver(&block.to_element())) {
        if !soap::is_known(&block.to_element()) {
            unread(engine, block, block);
        } else if !seen.insert(block.name()) && block.name() != "wsa:RelatesTo" {
            engine.findings.error(Location::element(block).excess(), RULE, "this header may occur only once");
        } else if block.is("wsse:Security") {
            block
                .children()
                .filter(|part| !soap::is_known(&part.to_element()))
                .for_each(|part| unread(engine, block, part));
            block.children_named("wsu:Timestamp").for_each(|element| timestamp(engine, element));
        } else {
            block
                .children()
                .filter(|part| part.name() != "wsa:Address")
                .for_each(|part| unread(engine, block, part));
        }
    }
    let has_addressing = seen.iter().any(|name| name.starts_with("wsa:"));
    if has_addressing && header.child("wsa:Action").is_none_or(|action| action.text().trim_ascii().is_empty())
    {
        let message = "a message with WS-Addressing headers should have an action";
        engine.findings.warning(Fault::missing(header, "wsa:Action"), RULE, message);
    }
}

/// Reports a block of the header, or a part of one, that nothing here acts on.
fn unread<'e>(engine: &mut Engine<'e>, block: Node, part: Node<'e>) {
    let is_demanded = ["soap:mustUnderstand", "soap12:mustUnderstand", "mustUnderstand"];
    let (severity, rule, message) = match is_demanded
        .iter()
        .any(|name| block.attribute(name).is_some_and(|own| matches!(own.trim_ascii(), "true" | "1")))
    {
        true => (
            Severity::Error,
            "must-understand",
            "the sender demands that this be acted on, and it is not known",
        ),
        false => {
            (Severity::Info, "not-checked", "this part of the SOAP header is neither checked nor acted on")
        }
    };
    engine.findings.add(Fault::element(part), severity, rule, message);
}

/// No clock is read, so that a message gets the same findings on any day.
fn timestamp<'e>(engine: &mut Engine<'e>, element: Node<'e>) {
    let timestamp = Timestamp::from_element(&element.to_element());
    let is_repeated = |name: &&str| element.children_named(name).nth(1).is_some();
    let (severity, message) = if timestamp.is_unreadable() {
        (Severity::Error, "expected real times such as 2026-01-02T03:04:05Z")
    } else if ["wsu:Created", "wsu:Expires"].iter().any(is_repeated) {
        (Severity::Error, "each time of a timestamp may occur only once")
    } else if timestamp.is_reversed() {
        (Severity::Warning, "the timestamp expires before it was created")
    } else {
        return;
    };
    engine.findings.add(Fault::element(element), severity, "timestamp", message);
}
