//! A null has no content.

use bluelight::ems::*;
use bluelight::iuc::AmbulanceRequest;
use bluelight::v3::{Ad, En, NullFlavor, Pq, Tel};

use crate::{ambulance_request, patient_care_report, report, request, sent, span};

fn penicillin() -> DrugAllergyOrganizer {
    let mut organizer = DrugAllergyOrganizer::new(ExistenceOfKnownDrugAllergyObservation::new(true));
    organizer.allergies.push(DrugAllergy::new(rx_norm("7980").with_display("penicillin G")));
    organizer
}

#[test]
fn an_entry_ends_the_null_of_its_section() {
    for mut report in [report(&[], &[]), patient_care_report::run()] {
        report.sections.allergies_and_adverse_reactions.drug_allergy = Some(penicillin());
        let xml = report.to_xml_unchecked().unwrap();
        assert!(!xml.contains("ASKU") && !xml.contains("asked but unknown"), "{xml}");
        assert!(span(&xml, "EMS Allergies", "</text>").contains("penicillin G"));
    }
}

#[test]
fn a_value_ends_the_null_of_its_observation() {
    let xml = patient_care_report::run().to_xml().unwrap();
    let rate = span(&xml, r#"<templateId root="2.16.840.1.1133883.17.3.10.1.145""#, r#"unit="/min"/>"#);
    let at = xml.find(rate).unwrap();
    let old = &xml[xml[..at].rfind('>').unwrap()..at + rate.len()];
    let null =
        format!(r#" nullFlavor="UNK"{}"#, old.replace(r#"value="142" unit="/min""#, r#"nullFlavor="UNK""#));
    let mut read = report(&[(old, &null)], &[]);
    assert_eq!(sent(&read, &[]).matches("UNK").count(), 2);
    read.sections.vital_signs.sets[0].heart_rate.as_mut().unwrap().value = Pq::new(88, "/min");
    assert!(!sent(&read, &[]).contains("UNK"));
}

#[test]
fn a_contact_ends_the_null_of_its_participation() {
    let built = ambulance_request::request();
    let xml = built.to_xml().unwrap();
    let null =
        r#"<callBackContact typeCode="CALLBCK" contextControlCode="OP" nullFlavor="NI" xsi:nil="true"/>"#;
    let xml = xml.replace(span(&xml, "<callBackContact", "</callBackContact>"), null);
    let mut read = AmbulanceRequest::read(xml).unwrap();
    read.call_back_contact.as_mut().unwrap().workgroup = built.call_back_contact.unwrap().workgroup;
    let xml = sent(&read, &[]);
    let contact = span(&xml, "<callBackContact", ">");
    assert!(
        !contact.contains("nullFlavor") && !contact.contains("nil") && xml.contains("01632960111"),
        "{xml}"
    );
}

#[test]
fn a_part_ends_the_null_of_a_name_or_an_address() {
    let name = En::from(NullFlavor::Unknown).with_part("family", "Pellowe");
    let address = Ad::from(NullFlavor::Unknown).with_postal_code("ZZ9 4TY");
    assert_eq!((name.null_flavor(), address.null_flavor()), (None, None));
    assert_eq!(Tel::from(NullFlavor::Unknown).with_use("H").null_flavor(), Some(NullFlavor::Unknown));
}

#[test]
fn a_null_that_came_with_content_is_reported() {
    let edit = ("<callBackContact ", r#"<callBackContact nullFlavor="NI" "#);
    let read = request(&[edit], &["warning null-with-content @nullFlavor"]);
    sent(&read, &["warning null-with-content @nullFlavor"]);
}
