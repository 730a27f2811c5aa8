//! What is present is read, or reported.

use bluelight::Part;
use bluelight::ems::PatientCareReport;
use bluelight::v3::{NullFlavor, Pq};

use crate::{expect, medications, patient_care_report, received, report, sent, span, validation_request};

const SATURATION_ID: &str = r#"<templateId root="2.16.840.1.1133883.17.3.10.1.177" extension="2022-01-01"/>"#;
const SATURATION_CODE: &str = r#"<code code="2708-6""#;
const ASPIRIN_TIME: &str = r#"<effectiveTime value="202603140927-0500"/>"#;

fn saturation(report: &PatientCareReport) -> String {
    report.sections.vital_signs.sets[0].oxygen_saturation.value.to_string()
}

#[test]
fn an_entry_with_a_missing_or_wrong_id_is_known_by_its_place_and_code() {
    let of_a_medication = SATURATION_ID.replace(".177", ".72");
    let unknown = SATURATION_ID.replace(".177", ".9177");
    for (id, step) in [("", "observation"), (&unknown, "templateId"), (&of_a_medication, "templateId")] {
        let read = report(&[(SATURATION_ID, id)], &[&format!("error template-id {step}")]);
        assert_eq!(saturation(&read), "95 %");
        assert!(read.validate().findings()[0].message.contains(".17.3.10.1.177`"));
    }
}

#[test]
fn a_second_medication_without_an_id_is_read() {
    let xml = patient_care_report::run().to_xml().unwrap();
    let start = span(&xml, r#"negationInd="true">"#, "/>");
    let mut read =
        report(&[(start, r#"negationInd="true">"#)], &["warning template-id substanceAdministration"]);
    assert_eq!(medications(&mut read).len(), 2);
}

#[test]
fn an_entry_that_fits_no_template_is_named_and_listed() {
    let xml = patient_care_report::run().to_xml().unwrap();
    let rate = span(&xml, r#"<templateId root="2.16.840.1.1133883.17.3.10.1.145""#, r#""8867-4""#);
    let reading = PatientCareReport::read_lenient(xml.replace(rate, r#"<code code="0000-0""#)).unwrap();
    expect(&reading.report, &["warning unread component"]);
    assert_eq!(reading.message.sections.vital_signs.sets[0].heart_rate, None);
    let [entry] = &reading.unread()[..] else { panic!("one entry") };
    assert_eq!(entry.child("observation").unwrap().child("value").unwrap().attribute("value"), Some("142"));
}

#[test]
fn an_unknown_id_is_a_warning_only_in_the_guide_s_own_arc() {
    let beside = |root: &str| format!(r#"{SATURATION_ID}<templateId root="{root}"/>"#);
    report(&[(SATURATION_ID, &beside("2.16.840.1.113883.19.1"))], &[]);
    report(
        &[(SATURATION_ID, &beside("2.16.840.1.1133883.17.3.10.1.9177"))],
        &["warning unknown-template templateId"],
    );
}

#[test]
fn a_placeholder_is_no_null_and_its_new_value_is_not_sent_in_silence() {
    let findings = ["error CONF:11090 component", "warning unread component"];
    let mut read = report(&[(SATURATION_ID, ""), (SATURATION_CODE, r#"<code code="0000-0""#)], &findings);
    assert_eq!(
        (saturation(&read), Pq::from(NullFlavor::NoInformation).to_string()),
        ("[absent]".into(), "[NI]".into())
    );
    let placeholder = &mut read.sections.vital_signs.sets[0].oxygen_saturation;
    assert!(placeholder.is_absent());
    placeholder.value = Pq::new(97, "%");
    sent(&read, &["warning unread component"]);
}

#[test]
fn a_new_value_of_an_entry_that_was_recognised_takes_the_old_one_s_place() {
    let mut read = report(&[(SATURATION_ID, "")], &["error template-id observation"]);
    read.sections.vital_signs.sets[0].oxygen_saturation.value = Pq::new(97, "%");
    let xml = read.to_xml_unchecked().unwrap();
    assert_eq!((xml.matches(SATURATION_CODE).count(), xml.contains(r#"value="95""#)), (1, false));
}

#[test]
fn a_medication_that_was_not_completed_is_not_among_those_given() {
    let with = |status: &str| format!(r#"<statusCode code="{status}"/>{ASPIRIN_TIME}"#);
    for status in ["aborted", "cancelled", "held", "new", "nullified", "obsolete", "suspended"] {
        let mut read = report(&[(ASPIRIN_TIME, &with(status))], &["warning changed-meaning @code"]);
        assert_eq!(medications(&mut read).len(), 1, "{status}");
    }
    assert_eq!(medications(&mut report(&[(ASPIRIN_TIME, &with("completed"))], &[])).len(), 2);
}

#[test]
fn an_interval_in_the_place_of_a_time_is_named() {
    let call = r#"<value xsi:type="TS" value="202603140910-0500"/>"#;
    let interval = r#"<value xsi:type="IVL_TS"><low value="202603140910-0500"/></value>"#;
    report(&[(call, interval)], &["warning unread low"]);
    report(&[(call, &call.replace("TS", "IVL_TS"))], &[]);
}

#[test]
fn a_modifier_that_no_field_of_a_profile_shows_is_named() {
    let birth = r#"<birthDate value="1961-08-02"/>"#;
    for (value, findings) in [("true", &["warning changed-meaning deceasedBoolean"][..]), ("false", &[])] {
        let died = format!(r#"{birth}<deceasedBoolean value="{value}"/>"#);
        received(&validation_request::request(), &[(birth, &died)], findings);
    }
}
