//! Every entry, resource or payload of a message that was read is in a field or named by a finding.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use bluelight::ads::AdsBundle;
use bluelight::ems::PatientCareReport;
use bluelight::iuc::AmbulanceRequest;
use bluelight::uec::{ValidationRequest, ValidationResponse};
use bluelight::{Detail, Element, Envelope, Kind, Message, Options, Severity};
use bluelight_runtime::support::example;
use fastrand::Rng;

use crate::page::{Page, is_entry};
use crate::reflection::{Struct, Value};

const ROUNDS: usize = 25;

/// The indexes of the children on the way to each entry.
fn ways(element: &Element, way: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
    for (index, child) in element.children().enumerate() {
        way.push(index);
        found.extend(is_entry(child).then(|| way.clone()));
        ways(child, way, found);
        way.pop();
    }
}

fn at<'e>(root: &'e mut Element, way: &[usize]) -> &'e mut Element {
    way.iter().fold(root, |parent, index| parent.children_mut().nth(*index).unwrap())
}

fn any_entry(root: &Element, dice: &mut Rng) -> Vec<usize> {
    let mut found = Vec::new();
    ways(root, &mut Vec::new(), &mut found);
    dice.choice(found).unwrap()
}

/// Puts a new entry next to one that is there, so that the order of elements stays right.
fn add_beside(root: &mut Element, way: &[usize], mut new: Element) {
    let (index, above) = way.split_last().unwrap();
    let parent = at(root, above);
    let mut children: Vec<_> = parent.children().cloned().collect();
    new.set_name(children[*index].name());
    children.insert(index + 1, new);
    parent.retain_children(|_| false);
    children.into_iter().for_each(|child| parent.push(child));
}

/// One of the things that senders do to an entry of a v3 message or a document.
fn spoil_statement(root: &mut Element, dice: &mut Rng) {
    let way = any_entry(root, dice);
    if dice.u8(..3) == 0 {
        let source = if dice.bool() { way.clone() } else { any_entry(root, dice) };
        let copy = at(root, &source).clone();
        return add_beside(root, &way, copy);
    }
    let Some(statement) = at(root, &way).children_mut().last() else { return };
    let mut set = |child: &str, name: &str, value: &str| {
        statement
            .children_mut()
            .filter(|own| own.name() == child)
            .for_each(|own| own.set_attribute(name, value));
    };
    match dice.u8(..7) {
        0 => set("templateId", "root", "2.16.840.1.113883.19.9"),
        1 => set("code", "code", "0000-0"),
        2 => set("statusCode", "code", "aborted"),
        3 => statement.set_attribute("negationInd", "true"),
        4 => statement.set_attribute("moodCode", "INT"),
        5 => statement.retain_children(|child| child.name() != "templateId"),
        _ => statement.retain_children(|child| !["templateId", "code"].contains(&child.name())),
    }
}

/// Calls `visit` with a value, and with each struct in its fields.
fn each_struct(of: &Struct, value: &mut dyn Value, visit: &mut dyn FnMut(&mut dyn Value)) {
    visit(value);
    for name in of.fields {
        value.with_field(name, &mut |field| {
            let Some(inner) = Struct::named(field.item()) else { return };
            field.get().into_iter().for_each(|item| each_struct(inner, &mut *(inner.read)(item), visit));
        });
    }
}

fn struct_of<M>() -> &'static Struct {
    Struct::named(std::any::type_name::<M>()).unwrap()
}

/// Spoils a kind's full example in many ways, and gives the count of entries that were then in no field.
fn statements_are_held_or_named<M: Message + Value>(lists_them: bool) -> usize {
    let (mut dice, full, mut count) = (crate::dice(), example(M::KIND, Detail::Full).unwrap(), 0);
    for _ in 0..ROUNDS {
        let mut root = full.clone();
        (0..8).for_each(|_| spoil_statement(&mut root, &mut dice));
        let page = Page::of(&root, M::KIND);
        let mut reading = M::read_with(&page.text, &Options::new().max_findings(usize::MAX)).unwrap();
        let mut left = Vec::new();
        each_struct(struct_of::<M>(), &mut reading.message, &mut |value| {
            let rest = value.rest();
            let around = rest.wrappers().flat_map(Element::children);
            left.extend(rest.children().chain(around).filter(|child| is_entry(child)).cloned());
        });
        let listed = reading.unread();
        for entry in &left {
            let copies = left.iter().filter(|other| *other == entry).count();
            assert!(page.named(&reading.report, |own| own == entry) >= copies, "no finding names {entry:?}");
            assert!(!lists_them || listed.contains(entry), "`unread` leaves out {entry:?}");
        }
        assert!(!lists_them || listed.len() == left.len(), "`unread` lists more: {listed:#?}");
        count += left.len();
    }
    count
}

#[test]
fn in_a_patient_care_report() {
    assert!(statements_are_held_or_named::<PatientCareReport>(true) > ROUNDS);
}

#[test]
fn in_an_ambulance_request() {
    assert!(statements_are_held_or_named::<AmbulanceRequest>(false) > ROUNDS);
}

fn id_of(entry: &Element) -> &str {
    let resource = entry.child("resource").and_then(|holder| holder.children().next());
    resource.and_then(|resource| resource.child("id")?.attribute("value")).unwrap()
}

/// Adds entries to a kind's full example: copies of its own, and one of each type that the core has.
fn resources_are_held_or_named<M: Message + Value>(core: Kind) {
    let (mut dice, full, mut left) = (crate::dice(), example(M::KIND, Detail::Full).unwrap(), 0);
    let core = example(core, Detail::Full).unwrap();
    let all: Vec<_> = full.children_named("entry").chain(core.children_named("entry")).collect();
    for (serial, &source) in all.iter().enumerate() {
        let (mut root, mut entry) = (full.clone(), source.clone());
        let id = format!("00000000-0000-4000-8000-9{serial:011}");
        at(&mut entry, &[0]).set_attribute("value", format!("urn:uuid:{id}"));
        at(&mut entry, &[1, 0, 0]).set_attribute("value", &id);
        let places = full.children().enumerate().filter(|(_, child)| child.name() == "entry");
        add_beside(&mut root, &[dice.choice(places.collect::<Vec<_>>()).unwrap().0], entry);

        let page = Page::of(&root, M::KIND);
        let mut reading = M::read_with(&page.text, &Options::new()).unwrap();
        let mut held = String::new();
        for name in struct_of::<M>().fields {
            reading.message.with_field(name, &mut |field| write!(held, "{:?}", field.get()).unwrap());
        }
        let listed = reading.unread();
        for entry in root.children_named("entry") {
            let is_held = held.contains(&format!("<id value=\"{}\"/>", id_of(entry)));
            assert!(
                is_held || page.named(&reading.report, |own| own == entry) > 0,
                "no finding names {entry:?}"
            );
            assert_eq!(listed.iter().any(|own| id_of(own) == id_of(entry)), !is_held, "{entry:?}");
            left += usize::from(!is_held);
        }
    }
    assert!(left > 0);
}

#[test]
fn in_a_validation_request() {
    resources_are_held_or_named::<ValidationRequest>(bluelight::fhir_stu3::FHIR_STU3);
}

#[test]
fn in_a_validation_response() {
    resources_are_held_or_named::<ValidationResponse>(bluelight::fhir_stu3::FHIR_STU3);
}

#[test]
fn in_an_ambulance_data_set() {
    resources_are_held_or_named::<AdsBundle>(bluelight::fhir_r4::FHIR_R4);
}

#[test]
fn in_the_messages_of_bars() {
    use bluelight::bars;
    resources_are_held_or_named::<bars::ValidationRequest>(bluelight::fhir_r4::FHIR_R4);
    resources_are_held_or_named::<bars::ReferralResponse>(bluelight::fhir_r4::FHIR_R4);
}

/// A payload's entry in the manifest and its content, by number. The first is an Ambulance Request.
fn payload(sort: u8, dice: &mut Rng) -> (&'static str, String) {
    let mut request = || {
        let xml = bluelight_tests::random_request(dice.u64(..)).to_xml().unwrap();
        xml.split_once("?>").unwrap().1.to_owned()
    };
    match sort {
        0 => (r#"mimetype="text/xml""#, request()),
        1 => (r#"mimetype="text/xml" base64="true""#, BASE64_STANDARD.encode(request())),
        2 => (r#"mimetype="application/pdf" base64="true""#, BASE64_STANDARD.encode("%PDF-1.4")),
        3 => (r#"mimetype="text/xml" base64="true""#, "not base64!".into()),
        4 => (r#"mimetype="text/xml""#, r#"<ClinicalDocument xmlns="urn:hl7-org:v3"/>"#.into()),
        5 => (r#"mimetype="text/xml""#, r#"<other xmlns="urn:example"/>"#.into()),
        6 => (r#"mimetype="text/plain""#, "A note".into()),
        _ => (r#"mimetype="text/xml""#, String::new()),
    }
}

#[test]
fn in_an_envelope() {
    let mut dice = crate::dice();
    let envelope =
        Envelope::new(bluelight::uuid::Uuid::nil()).wrap(&bluelight_tests::random_request(1)).unwrap();
    let header =
        envelope.split_once("<itk:manifest").unwrap().0.replace("<itk:", "<").replace("xmlns:itk", "xmlns");
    for _ in 0..4 * ROUNDS {
        let payloads: Vec<_> = (0..dice.u8(1..5)).map(|_| payload(dice.u8(..8), &mut dice)).collect();
        let mut text = format!("{header}<manifest count=\"{}\">", payloads.len());
        for (id, (item, _)) in payloads.iter().enumerate() {
            write!(text, "<manifestitem id=\"p{id}\" {item}/>").unwrap();
        }
        write!(text, "</manifest></header><payloads count=\"{}\">", payloads.len()).unwrap();
        let mut spans = Vec::new();
        for (id, (_, content)) in payloads.iter().enumerate() {
            let first = text.lines().count() + 1;
            write!(text, "\n<payload id=\"p{id}\">{content}</payload>").unwrap();
            spans.push(first..=text.lines().count());
        }
        text += "\n</payloads></DistributionEnvelope>";

        let readings = AmbulanceRequest::read_each(&text, &Options::new());
        let reports =
            readings.iter().map(|reading| reading.as_ref().map_or_else(|report| report, |own| &own.report));
        let findings: Vec<_> = reports.flatten().collect();
        let named = spans.iter().filter(|lines| findings.iter().any(|finding| lines.contains(&finding.line)));
        let read = readings.iter().flatten().count();
        assert_eq!(read + named.count(), payloads.len(), "{findings:#?}\n{text}");

        // Whoever asks for one request learns that there is more.
        let alone =
            AmbulanceRequest::read_lenient(&text).map_or_else(|report| report, |reading| reading.report);
        let least = if read > 1 { Severity::Warning } else { Severity::Info };
        assert!(payloads.len() == 1 || alone.into_iter().any(|finding| finding.severity >= least), "{text}");
    }
}
