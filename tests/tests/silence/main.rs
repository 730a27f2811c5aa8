//! By default a typed value says what the sender meant, and the output what the program set.

#[path = "../../examples/ambulance_request.rs"]
#[allow(dead_code, reason = "the example's `main`")]
mod ambulance_request;
#[path = "../../examples/patient_care_report.rs"]
#[allow(dead_code, reason = "the example's `main`")]
mod patient_care_report;
#[path = "../../examples/validation_request.rs"]
#[allow(dead_code, reason = "the example's `main`")]
mod validation_request;

mod meaning;
mod nulls;
mod set;
mod stale;
mod unread;

use bluelight::ems::{MedicationAdministered, PatientCareReport};
use bluelight::iuc::AmbulanceRequest;
use bluelight::uec::ValidationRequest;
use bluelight::{Finding, Message, Options, Report};
use bluelight_tests::{brief, edited};

#[track_caller]
fn expect(report: &Report, findings: &[&str]) {
    let without_index = |finding: &String| finding.split('[').next().unwrap().to_owned();
    assert_eq!(brief(report).iter().map(without_index).collect::<Vec<_>>(), findings, "{report}");
}

/// A message as it is read after some edits of its text, which bring just the findings given.
#[track_caller]
fn received<M: Message>(message: &M, edits: &[(&str, &str)], findings: &[&str]) -> M {
    let xml = edits.iter().fold(message.to_xml().unwrap(), |xml, (old, new)| edited(&xml, old, new));
    let reading = M::read_with(xml, &Options::new()).unwrap();
    expect(&reading.report, findings);
    reading.message
}

/// The text of a message that has just the findings given.
#[track_caller]
fn sent(message: &impl Message, findings: &[&str]) -> String {
    expect(&message.validate_with(&Options::new()), findings);
    message.to_xml_unchecked().unwrap()
}

/// Writing fails under one rule, and each error starts with the Rust field that is at fault.
#[track_caller]
fn refused(message: &impl Message, rule: &str, fields: &[&str]) {
    let report = message.to_xml().expect_err("writing must fail");
    let is_due = |(error, field): (&Finding, &&str)| error.rule == rule && error.message.starts_with(field);
    assert!(report.errors().count() == fields.len() && report.errors().zip(fields).all(is_due), "{report}");
}

/// The text from one mark to the end of the next `end`.
#[track_caller]
fn span<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let rest = &text[text.find(start).expect(start)..];
    &rest[..rest.find(end).expect(end) + end.len()]
}

#[track_caller]
fn report(edits: &[(&str, &str)], findings: &[&str]) -> PatientCareReport {
    received(&patient_care_report::run(), edits, findings)
}

#[track_caller]
fn request(edits: &[(&str, &str)], findings: &[&str]) -> AmbulanceRequest {
    received(&ambulance_request::request(), edits, findings)
}

#[track_caller]
fn bundle(edit: impl FnOnce(&mut ValidationRequest)) -> ValidationRequest {
    let mut built = validation_request::request();
    edit(&mut built);
    received(&built, &[], &[])
}

fn medications(report: &mut PatientCareReport) -> &mut Vec<MedicationAdministered> {
    &mut report.sections.medications_administered.as_mut().unwrap().medications
}
