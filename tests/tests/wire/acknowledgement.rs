//! The ITK's infrastructure and business acknowledgements.

use bluelight::fhir_stu3::value_sets::ResponseType;
use bluelight::itk_acknowledgement::value_sets::{HandlingKey, Reason, Stage};
use bluelight::itk_acknowledgement::*;
use bluelight_tests::{brief, edited};

fn acknowledgement(stage: Stage, result: ResponseType) -> Acknowledgement {
    let mut header = AcknowledgementHeader::new(acknowledgement_header::Required {
        time_sent: "2026-03-14T09:31:00+00:00".into(),
        stage: stage.into(),
        acknowledged_id: "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B".into(),
        result,
        sender: "urn:nhs-uk:addressing:ods:ZZ8".into(),
    });
    let mut handling = Handling::new(HandlingKey::BusinessAcknowledgement);
    handling.flag = Some(false.into());
    (header.handling, header.recipients) = (vec![handling], vec!["urn:nhs-uk:addressing:ods:ZZ9".into()]);
    Acknowledgement::new(header)
}

fn rejection() -> Acknowledgement {
    let mut rejection = acknowledgement(Stage::Business, ResponseType::FatalError);
    rejection.outcome = Some(BusinessOutcome::new(Reason::NoCapacity));
    rejection
}

#[test]
fn either_sort_is_recognised_and_reads_back() {
    for sent in [acknowledgement(Stage::Infrastructure, ResponseType::Ok), rejection()] {
        for text in [sent.to_xml().unwrap(), sent.to_json().unwrap()] {
            let report = bluelight::validate(&text);
            assert_eq!((report.kind(), brief(&report)), (Some("itk-acknowledgement"), vec![]));
            assert_eq!(Acknowledgement::read(text).unwrap(), sent);
        }
    }
}

#[test]
fn the_header_has_the_order_of_dstu2_and_points_to_the_outcome() {
    let xml = rejection().to_xml().unwrap();
    let places = ["<timestamp", "<event", "<response", "<details>", "<source", "<destination"];
    assert!(places.map(|tag| xml.find(tag).unwrap()).is_sorted(), "{xml}");
}

#[test]
fn a_system_is_read_in_both_its_published_spellings() {
    let xml = rejection().to_xml().unwrap().replace("/ValueSet/", "/");
    let reading = Acknowledgement::read_lenient(xml).unwrap();
    assert_eq!(brief(&reading.report), [""; 0]);
    assert_eq!(reading.message.header.stage, Stage::Business);
    assert_eq!(reading.message.outcome.unwrap().reason, Reason::NoCapacity);
}

#[test]
fn what_would_mislead_a_sender_is_reported() {
    let xml = rejection().to_xml().unwrap();
    for (old, new, expected) in [
        ("fatal-error", "ok", "warning rejected-but-ok Bundle"),
        ("fatal-error", "fine", "error value-set @value"),
        ("UC005", "UC999", "warning value-set @value"),
        ("<code value=\"fatal-error\"/>", "", "error required code"),
    ] {
        assert_eq!(brief(&bluelight::validate(edited(&xml, old, new))), [expected]);
    }
}
