//! No description of an old value is sent.

use bluelight::ems::{PatientCareReport, rx_norm};
use bluelight::fhir::Xhtml;
use bluelight::fhir_stu3::value_sets::NarrativeStatus;
use bluelight::fhir_stu3::{self, CodeableConcept, Coding};
use bluelight::iuc::{self, incident_location};
use bluelight::uec::value_sets::CareConnectNhsNumberVerificationStatus;
use bluelight::uec::{ValidationRequest, person_name};
use bluelight::v3::{Narrative, NullFlavor, Pq};
use bluelight::{Concept, Detail, Part, Syntax, bars};

use crate::{
    bundle, medications, patient_care_report, refused, report, request, sent, span, validation_request,
};

const ASPIRIN: &str = r#"displayName="aspirin"/>"#;
const NARRATIVE: &str = "`sections.medications_administered.text`";
const SECTION: &str = "EMS Medications Administered Section";

fn give_morphine(report: &mut PatientCareReport) {
    let given = &mut medications(report)[0];
    given.medication = rx_norm("7052").with_display("morphine").into();
    given.dose_quantity = Some(Pq::new(5, "mg").into());
}

fn with_narrative(text: &str) -> PatientCareReport {
    let xml = patient_care_report::run().to_xml().unwrap();
    report(&[(span(&xml, SECTION, "</text>"), &format!("{SECTION}</title><text>{text}</text>"))], &[])
}

#[test]
fn a_narrative_that_was_composed_follows_its_entries() {
    let mut read = report(&[], &[]);
    give_morphine(&mut read);
    let xml = sent(&read, &[]);
    let narrative = span(&xml, SECTION, "</text>");
    assert!(narrative.contains("Dose: 5 mg") && !narrative.contains("aspirin"), "{narrative}");
}

#[test]
fn a_sender_s_narrative_stops_the_writing_until_the_program_chooses() {
    let mut read = with_narrative("Aspirin 324 mg, chewed");
    assert!(sent(&read, &[]).contains("chewed"));
    give_morphine(&mut read);
    refused(&read, "stale", &[NARRATIVE]);
    assert!(read.to_xml_unchecked().unwrap().contains("chewed"));
    let mut confirmed = read.clone();
    confirmed.sections.medications_administered.as_mut().unwrap().text.confirm();
    assert!(sent(&confirmed, &[]).contains("chewed"));
    for (text, words) in
        [(Narrative::from_entries(), "Dose: 5 mg"), ("Morphine 5 mg".into(), "Morphine 5 mg")]
    {
        read.sections.medications_administered.as_mut().unwrap().text = text;
        assert!(sent(&read, &[]).contains(words));
    }
}

/// The composed list of the medications.
fn composed() -> String {
    let xml = patient_care_report::run().to_xml().unwrap();
    span(span(&xml, SECTION, "</text>"), "<list", "</text>").replace("</text>", "")
}

#[test]
fn a_list_that_a_person_wrote_or_edited_is_not_replaced() {
    let list = composed();
    for text in [
        "<list><item>Medication: aspirin, chewed; patient vomited</item></list>".to_owned(),
        "<list><item>Medication Administered: aspirin, chewed</item></list>".to_owned(),
        list.replace("aspirin", "aspirin, chewed"),
        list.replacen("<item>", "<item><content>Vomited</content>", 1),
        list.replace("styleCode=\"Bold\"", "revised=\"delete\""),
        format!("{list}Patient vomited"),
    ] {
        let mut read = with_narrative(&text);
        give_morphine(&mut read);
        refused(&read, "stale", &[NARRATIVE]);
    }
}

#[test]
fn an_edit_counts_even_if_the_entries_declare_the_narrative_derived() {
    let xml = patient_care_report::run().to_xml().unwrap().replace("<entry>", r#"<entry typeCode="DRIV">"#);
    let mut read =
        PatientCareReport::read(xml.replace("Medication: aspirin", "Medication: aspirin, chewed")).unwrap();
    give_morphine(&mut read);
    refused(&read, "stale", &[NARRATIVE]);
}

#[test]
fn new_indentation_is_no_edit() {
    let mut read = with_narrative(&format!("\n  {}\n", composed().replace("<item>", "\n    <item>")));
    give_morphine(&mut read);
    sent(&read, &[]);
}

#[test]
fn a_narrative_with_targets_goes_stale_with_a_dose() {
    let mut read = with_narrative(r#"<content ID="m1">Aspirin 324 mg</content>"#);
    medications(&mut read)[0].dose_quantity = Some(Pq::new(81, "mg").into());
    refused(&read, "stale", &[NARRATIVE]);
}

#[test]
fn a_lot_number_shows_in_rest_and_goes_stale_with_its_drug() {
    let unread = "warning unread lotNumberText";
    let mut read = report(&[(ASPIRIN, &format!("{ASPIRIN}<lotNumberText>L-77</lotNumberText>"))], &[unread]);
    assert!(format!("{:?}", medications(&mut read)[0].rest.children().collect::<Vec<_>>()).contains("L-77"));
    let same = medications(&mut read)[0].medication.clone();
    medications(&mut read)[0].medication = same;
    assert!(sent(&read, &[unread]).contains("<lotNumberText>L-77"));
    give_morphine(&mut read);
    assert!(sent(&read, &[unread, "error stale lotNumberText"]).contains("<lotNumberText>L-77"));
    medications(&mut read)[0].rest.remove("consumable");
    assert!(!sent(&read, &[]).contains("L-77"));
}

#[test]
fn an_interpretation_goes_stale_with_its_value() {
    let rate = r#"value="142" unit="/min"/>"#;
    let high = format!(r#"{rate}<interpretationCode code="H" codeSystem="2.16.840.1.113883.5.83"/>"#);
    let mut read = report(&[(rate, &high)], &["warning unread interpretationCode"]);
    read.sections.vital_signs.sets[0].heart_rate.as_mut().unwrap().value = Pq::new(70, "/min");
    sent(&read, &["warning unread interpretationCode", "error stale interpretationCode"]);
}

#[test]
fn coordinates_and_keys_go_stale_with_their_address() {
    let mut read = request(&[], &[]);
    let place = read.encounter_event.location.place.as_mut().unwrap();
    place.addr = place.addr.clone().with_postal_code("ZZ1 1ZZ");
    sent(&read, &["error stale id", "error stale additionalLocator"]);

    let mut read = request(&[], &[]);
    let address = read.encounter_event.location.place.take().unwrap().addr;
    read.encounter_event.location = iuc::IncidentLocation::new(iuc::uprn("900000000099"));
    read.encounter_event.location.place =
        Some(incident_location::Place::new(address, NullFlavor::NoInformation));
    refused(&read, "stale", &["`encounter_event.location.place.addr`"]);

    let mut read = bundle(|_| {});
    read.incident_location.address.as_mut().unwrap().line[0] = "9 Other Road".into();
    refused(&read, "stale", &["`incident_location.eastings`", "`incident_location.northings`"]);
    (read.incident_location.eastings, read.incident_location.northings) = (Some(1.into()), Some(2.into()));
    assert!(!sent(&read, &[]).contains("430000"));
}

#[test]
fn an_address_its_keys_and_its_position_describe_one_place() {
    let xml = bars::BARS_REFERRAL_REQUEST.example(Detail::Full, Syntax::Xml).unwrap();
    let changed = |change: fn(&mut bars::ReferralIncidentLocation)| {
        let mut read = bars::ReferralRequest::read(&xml).unwrap();
        change(&mut read.incident_location);
        read
    };
    let keys = ["`incident_location.keys."; 6];
    let [address, position] = ["`incident_location.address`", "`incident_location.position`"];
    let moved = changed(|place| place.position = Some(bars::position("54.1", "-1.2")));
    refused(&moved, "stale", &[&keys[..], &[address]].concat());
    let renumbered = changed(|place| place.keys.as_mut().unwrap().uprn = Some("990000000002".into()));
    refused(&renumbered, "stale", &[&keys[1..], &[address, position]].concat());
    let mut renamed = changed(|place| {
        let address = place.address.as_mut().unwrap();
        (address.line[0], address.text) = ("9 Other Road".into(), None);
    });
    refused(&renamed, "stale", &[&keys[..], &[position]].concat());
    renamed.incident_location.confirm();
    assert!(sent(&renamed, &[]).contains("9 Other Road"));
}

#[test]
fn a_new_nhs_number_is_not_verified() {
    let mut read = bundle(|_| {});
    read.patient.nhs_number = Some("9990000026".into());
    refused(&read, "stale", &["`patient.nhs_number_verification_status`"]);
    let mut confirmed = read.clone();
    confirmed.patient.confirm();
    assert!(sent(&confirmed, &[]).contains("9990000026"));
    read.patient.nhs_number_verification_status =
        Some(CareConnectNhsNumberVerificationStatus::NumberPresentAndVerified.into());
    sent(&read, &[]);
}

#[test]
fn a_concept_s_text_and_a_code_s_display_go_stale_with_the_code() {
    let coding =
        |code: &str| Coding::from(Concept::new(code, "https://example.org/flags").with_display(code));
    let read = || {
        bundle(|request| {
            request.flags[0].code = CodeableConcept::from_text("A dog");
            request.flags[0].code.coding.push(coding("dog"));
        })
    };
    let mut request = read();
    request.flags[0].code.coding[0] = coding("cat");
    sent(&request, &["error stale text"]);
    let mut request = read();
    request.flags[0].code.coding[0].code = Some("cat".into());
    sent(&request, &["error stale display"]);
    request.flags[0].code.coding[0].display = Some("cat".into());
    sent(&request, &["error stale text"]);
}

#[test]
fn a_resource_s_narrative_goes_stale_with_its_content() {
    let narrative = fhir_stu3::Narrative::new(NarrativeStatus::Generated, Xhtml::from("Ada Example, female"));
    let mut read = bundle(|request| request.patient.rest.set("text", &narrative));
    read.patient.date_of_birth = Some("1962-08-02".into());
    sent(&read, &["error stale xhtml:div"]);
}

#[test]
fn a_reference_s_display_goes_stale_with_its_target() {
    let xml = validation_request::request().to_xml().unwrap();
    let subject = span(&xml, "<for>", "/>");
    let renamed = |display: &str| {
        let named = format!(r#"{subject}<display value="{display}"/>"#);
        let mut read = ValidationRequest::read(xml.replace(subject, &named)).unwrap();
        read.patient.date_of_birth = Some("1962-08-02".into());
        sent(&read, &[]);
        read.patient.name = Some(person_name("Eve", "Other"));
        read
    };
    assert!(sent(&renamed("Ada Example"), &[]).contains(r#"<display value="Eve Other"/>"#));
    sent(&renamed("Ada, who rang twice"), &["error stale display"]);
}

#[test]
fn detaching_a_value_changes_nothing_that_is_written_or_refused() {
    let mut read = with_narrative("Aspirin 324 mg, chewed");
    let before = sent(&read, &[]);
    medications(&mut read)[0].detach();
    assert_eq!(sent(&read, &[]), before);
    give_morphine(&mut read);
    read.sections.medications_administered.as_mut().unwrap().detach();
    refused(&read, "stale", &[NARRATIVE]);

    let xml = bluelight::uec::VALIDATION_REQUEST.example(Detail::Full, Syntax::Xml).unwrap();
    let mut request = ValidationRequest::read(&xml).unwrap();
    request.patient.detach();
    request.practitioner_roles.iter_mut().for_each(Part::detach);
    assert_eq!(request.to_xml().unwrap(), xml);
    request.patient.nhs_number = Some("9990000018".into());
    request.detach();
    refused(&request, "stale", &["`patient.nhs_number_verification_status`"]);
}
