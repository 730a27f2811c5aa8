//! What is set reads back, or writing fails.

use bluelight::fhir_stu3::value_sets::ObservationStatus;
use bluelight::fhir_stu3::{CodeableConcept, Coding, Observation, Patient};
use bluelight::iuc::AmbulanceRequest;
use bluelight::uec::case_flag::CaseFlagSubject;
use bluelight::uec::{CaseFlag, IncidentLocation, VALIDATION_REQUEST, ValidationRequest};
use bluelight::v3::{Ad, Bl, Pq};
use bluelight::{Concept, Detail, Syntax, bars};
use bluelight_tests::brief;

use crate::{ambulance_request, bundle, medications, patient_care_report, received, refused, sent, span};

#[test]
fn a_negation_that_is_unknown_cannot_be_written() {
    let mut report = patient_care_report::run();
    medications(&mut report)[0].negation_ind = Some(Bl::UNKNOWN.into());
    sent(&report, &["error value-format @negationInd"]);
}

#[test]
fn a_number_that_is_none_cannot_be_written() {
    for (number, finding) in
        [(f64::NAN, "error not-a-number @value"), (f64::INFINITY, "error value-format @value")]
    {
        let mut report = patient_care_report::run();
        report.sections.vital_signs.sets[0].oxygen_saturation.value = Pq::new(number, "%");
        sent(&report, &[finding]);
    }
}

#[test]
fn an_address_has_one_postcode() {
    let address = || Ad::new(["4 Tanner's Yard"]);
    assert_eq!(
        address().with_postal_code("ZZ9 1AA").with_postal_code("ZZ9 4TY"),
        address().with_postal_code("ZZ9 4TY")
    );
}

#[test]
fn a_code_of_another_system_does_not_fit_its_field() {
    for system in ["https://example.org/other", "https://fhir.nhs.uk/Id/ampds-code"] {
        let mut request = bundle(|_| {});
        request.triage_outcome.arp_codes.push(Coding::from(Concept::new("X1", system).with_display("Other")));
        refused(&request, "misplaced", &["`triage_outcome.arp_codes"]);
        refused(&request.update("2026-03-14T09:45:00+00:00"), "misplaced", &["`triage_outcome.arp_codes"]);

        let xml = bars::BARS_REFERRAL_REQUEST.example(Detail::Full, Syntax::Xml).unwrap();
        let mut referral = bars::ReferralRequest::read(xml).unwrap();
        referral.outcome.dx_codes = vec![Concept::new("Dx011", system).with_display("Other").into()];
        refused(&referral, "misplaced", &["`outcome.dx_codes"]);
        refused(&referral.update("2026-03-14T09:45:00+00:00"), "misplaced", &["`outcome.dx_codes"]);
    }
}

#[test]
fn a_copy_does_not_take_the_place_of_a_value_that_is_removed() {
    let xml = ambulance_request::request().to_xml().unwrap();
    let contact = span(&xml, "<callBackContact", "</callBackContact>");
    let mut read = AmbulanceRequest::read_lenient(xml.replace(contact, &contact.repeat(2))).unwrap().message;
    assert_eq!(read.to_xml_unchecked().unwrap().matches("<callBackContact").count(), 2);
    read.call_back_contact = None;
    assert!(!sent(&read, &[]).contains("callBackContact"));

    let observation = Observation::new(ObservationStatus::Final, CodeableConcept::from_text("Awake"));
    let xml = bundle(|request| request.observation = Some(observation)).to_xml().unwrap();
    let entry = xml.split_inclusive("</entry>").find(|entry| entry.contains("<Observation>")).unwrap();
    let id = &span(entry, "urn:uuid:", "\"")["urn:uuid:".len()..];
    let copy = entry.replace(id, "00000000-0000-4000-8000-000000000001\"");
    let mut read =
        ValidationRequest::read_lenient(xml.replace(entry, &format!("{entry}{copy}"))).unwrap().message;
    assert_eq!(read.to_xml_unchecked().unwrap().matches("<Observation>").count(), 2);
    read.observation = None;
    assert!(!sent(&read, &[]).contains("<Observation>"));
}

#[test]
fn a_resource_about_another_patient_does_not_become_this_one_s() {
    let mut request = bundle(|_| {});
    let mut observation = Observation::new(ObservationStatus::Final, CodeableConcept::from_text("Awake"));
    request.observation = Some(observation.clone());
    sent(&request, &[]);
    observation.subject = Some(Patient::new().make_reference());
    request.observation = Some(observation);
    sent(&request, &["error misplaced subject"]);
}

#[test]
fn a_list_of_resources_keeps_its_order() {
    let mut request = bundle(|_| {});
    request.flags.insert(0, CaseFlag::new(CodeableConcept::from_text("Key safe"), CaseFlagSubject::Location));
    let texts =
        received(&request, &[], &[]).flags.into_iter().map(|flag| flag.code.text.unwrap().to_string());
    assert_eq!(texts.collect::<Vec<_>>(), ["Key safe", "Dog in the house"]);
}

#[test]
fn an_address_does_not_bring_a_key_that_the_location_lacks() {
    let mut request = bundle(|_| {});
    let old = std::mem::replace(&mut request.incident_location, IncidentLocation::new());
    request.incident_location.address = old.address;
    refused(&request, "misplaced", &["`incident_location.eastings`", "`incident_location.northings`"]);
    let new = &mut request.incident_location;
    (new.eastings, new.northings) = (old.eastings, old.northings);
    sent(&request, &[]);
}

#[test]
fn the_full_example_can_be_cancelled_and_updated() {
    let full =
        || ValidationRequest::read(VALIDATION_REQUEST.example(Detail::Full, Syntax::Xml).unwrap()).unwrap();
    for message in [full().cancel("2026-03-14T09:45:00+00:00"), full().update("2026-03-14T09:45:00+00:00")] {
        sent(&message, &[]);
    }
}

#[test]
fn a_json_value_keeps_a_decimal_s_digits_or_is_refused() {
    let with = |digits: &str| {
        let json = format!(
            r#"{{"resourceType": "Location", "position": {{"longitude": -1.5, "latitude": {digits}}}}}"#
        );
        serde_json::Value::try_from(&bluelight::fhir_r4::Location::read(json).unwrap())
    };
    assert_eq!(with("53.905").unwrap()["position"]["latitude"].to_string(), "53.905");
    for digits in ["53.9050", "53.12345678901234567890"] {
        assert_eq!(brief(&with(digits).unwrap_err()), ["error unwritable"]);
    }
}
