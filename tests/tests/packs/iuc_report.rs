//! The 111 Report, in the form in which it is sent.

use bluelight::iuc_report::iuc_report::{Entry, Recipient};
use bluelight::iuc_report::{IucReport, NhsDocument};
use bluelight::{Envelope, cda};
use bluelight_tests::{SEEDS, brief, edited, random_report};

fn xml() -> String {
    random_report(0).to_xml().unwrap()
}

/// The text with the first element of a name, after some other text, replaced.
fn replaced(xml: &str, after: &str, name: &str, new: &str) -> String {
    let from = xml.find(after).unwrap();
    let start = from + xml[from..].find(&format!("<{name}>")).unwrap();
    let end = start + xml[start..].find(&format!("</{name}>")).unwrap() + name.len() + 3;
    [&xml[..start], new, &xml[end..]].concat()
}

#[test]
fn random_reports_are_clean_and_read_back_equal() {
    let (mut entries, mut recipients) = (Vec::new(), Vec::new());
    for seed in SEEDS {
        let report = random_report(seed);
        let reading = IucReport::read_lenient(report.to_xml().unwrap()).unwrap();
        assert_eq!((brief(&reading.report), &reading.message), (vec![], &report), "seed {seed}");
        assert_eq!(reading.message.copy_recipients, report.copy_recipients, "seed {seed}");
        entries.extend(reading.message.body.entries);
        recipients.extend(reading.message.recipients);
    }
    // These share an element's name on the wire, and only their templates tell them apart.
    assert!(entries.iter().any(|entry| matches!(entry, Entry::History(_))));
    assert!(entries.iter().any(|entry| matches!(entry, Entry::Appointment(_))));
    assert!(!entries.iter().any(|entry| matches!(entry, Entry::Unlisted(_))));
    assert!(!recipients.iter().any(|recipient| matches!(recipient, Recipient::Unlisted(_))));
}

#[test]
fn no_element_has_its_templated_name() {
    assert!(xml().contains("<patientRole ") && !xml().contains("<COCD_"));
}

#[test]
fn a_patient_needs_a_name() {
    let mut report = random_report(0);
    report.patient_role.patient.name = bluelight::v3::En::person("Ada", "Example").into();
    let xml = replaced(&report.to_xml().unwrap(), "<patient ", "name", "");
    assert_eq!(brief(&bluelight::validate(xml)), ["error required name"]);
}

#[test]
fn a_template_that_may_not_stand_there_is_an_error() {
    let report =
        bluelight::validate(xml().replace("COCD_TP145201GB01#PatientRole", "COCD_TP145201GB09#PatientRole"));
    assert!(report.errors().any(|finding| finding.path.contains("recordTarget")), "{report}");
}

#[test]
fn the_message_type_decides_the_kind() {
    assert_eq!(bluelight::validate(xml()).kind(), Some("iuc-report"));
    let other = edited(&xml(), "POCD_MT200001GB02", "POCD_MT999999GB01");
    let report = bluelight::validate(&other);
    assert_eq!(
        (report.kind(), brief(&report)),
        (Some("nhs-cda"), vec!["info not-checked ClinicalDocument".to_owned()])
    );
    assert!(IucReport::read(&other).is_err() && NhsDocument::read(&other).is_ok());
    let without_title = replaced(&other, "", "title", "<title/><title/>");
    assert!(bluelight::validate(without_title).has_errors(), "the NHS's schema still holds");
}

#[test]
fn plain_cda_still_reads_a_report() {
    let document = cda::ClinicalDocument::read_lenient(xml()).unwrap().message;
    assert_eq!(IucReport::read(document.to_xml_unchecked().unwrap()).unwrap(), random_report(0));
}

#[test]
fn a_report_is_sent_under_its_own_service() {
    let envelope = Envelope::new(bluelight::uuid::Uuid::new_v4())
        .interaction("urn:nhs-itk:interaction:primaryGeneralPractitionerRecipientNHS111CDADocument-v2-0")
        .audit_identity("urn:nhs-uk:identity:ods:ZZ9");
    let xml = envelope.wrap(&random_report(0)).unwrap();
    let reading = IucReport::read_lenient(xml).unwrap();
    assert_eq!(brief(&reading.report), [""; 0]);
    assert_eq!(
        reading.envelope().unwrap().service.as_deref(),
        Some("urn:nhs-itk:services:201005:SendNHS111Report-v2-0")
    );
}
