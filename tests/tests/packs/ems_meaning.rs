//! A valid entry that is negated, only planned or taken back never reads as a plain fact.

use bluelight::Part;
use bluelight::ems::{CurrentMedication, PatientCareReport, rx_norm};
use bluelight_tests::brief;

use crate::programs::patient_care_report as example;

/// The example run, with an edit of the last start tag of a name before a landmark. It is written back as read.
#[track_caller]
fn receive(name: &str, landmark: &str, (old, new): (&str, &str), expected: &[&str]) -> PatientCareReport {
    let xml = example::run().to_xml().unwrap();
    let (before, from) =
        xml.split_at(xml[..xml.find(landmark).unwrap()].rfind(&format!("<{name} ")).unwrap());
    let xml = format!("{before}{}", from.replacen(old, new, 1));
    let reading = PatientCareReport::read_lenient(&xml).unwrap();
    assert_eq!(brief(&reading.report), expected);
    assert_eq!(reading.message.to_xml().unwrap(), xml);
    reading.message
}

const NEGATED: (&str, &str) = (" ", r#" negationInd="true" "#);
const HEART_RATE: &str = r#"code="8867-4""#;
const ASPIRIN: &str = r#"code="1191""#;

#[test]
fn a_negated_observation_fills_no_field() {
    let has_heart_rate =
        |report: &PatientCareReport| report.sections.vital_signs.sets[0].heart_rate.is_some();
    let warning = ["warning changed-meaning @negationInd"];
    assert!(!has_heart_rate(&receive("observation", HEART_RATE, NEGATED, &warning)));
    assert!(has_heart_rate(&receive("observation", HEART_RATE, (" ", r#" negationInd="false" "#), &[])));
}

#[test]
fn a_negated_relationship_fills_no_field() {
    let warning = ["warning changed-meaning @negationInd"];
    let report = receive("entryRelationship", r#"code="LA18923-5""#, NEGATED, &warning);
    assert_eq!(report.sections.situation.complaints[0].complaint_type, None);
}

#[test]
fn a_planned_medication_is_not_among_those_given() {
    let report =
        receive("substanceAdministration", ASPIRIN, ("EVN", "INT"), &["warning changed-meaning @moodCode"]);
    let section = report.sections.medications_administered.unwrap();
    let drugs: Vec<_> = section.medications.iter().map(|given| given.medication.display()).collect();
    assert_eq!(drugs, [Some("morphine")]);
    assert_eq!(section.rest.children().filter(|child| child.name() == "entry").count(), 1);
}

#[test]
fn vital_signs_that_were_taken_back_fill_no_field() {
    let report =
        receive("organizer", HEART_RATE, ("completed", "nullified"), &["warning changed-meaning @code"]);
    assert!(report.sections.vital_signs.sets.is_empty());
}

#[test]
fn a_mood_that_the_template_lists_keeps_its_field() {
    let count = |mood| {
        let mut medication = CurrentMedication::new(rx_norm("1191"));
        medication.rest.set_attribute("moodCode", mood);
        let mut section = example::run().sections.current_medication;
        section.medications.push(medication);
        section.convert::<bluelight::ems::CurrentMedicationSection>().medications.len()
    };
    assert_eq!([count("EVN"), count("INT"), count("PRP")], [1, 1, 0]);
}
