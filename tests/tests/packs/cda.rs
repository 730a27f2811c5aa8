//! Plain CDA documents.

use bluelight::cda::ClinicalDocument;
use bluelight::{Detail, Syntax};

/// A document of our own around the content of one section.
fn document(section: &str) -> String {
    format!(
        r#"<ClinicalDocument xmlns="urn:hl7-org:v3" xmlns:x="urn:hl7-org:sdtc" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <typeId root="2.16.840.1.113883.1.3" extension="POCD_HD000040"/><id root="1.2.3"/><code nullFlavor="NI"/>
  <effectiveTime value="20260314"/><confidentialityCode code="N"/>
  <recordTarget><patientRole><id root="1.2.3"/><patient><raceCode code="A"/><x:raceCode code="B"/></patient></patientRole></recordTarget>
  <author><time value="202603141020-0500"/><assignedAuthor><id root="1.2.3"/></assignedAuthor></author>
  <custodian><assignedCustodian><representedCustodianOrganization><id root="1.2.3"/></representedCustodianOrganization></assignedCustodian></custodian>
  <component><structuredBody><component><section>{section}</section></component></structuredBody></component>
</ClinicalDocument>"#
    )
}

fn observation(content: &str) -> String {
    format!(
        r#"<entry><observation classCode="OBS" moodCode="EVN"><code nullFlavor="NI"/>{content}</observation></entry>"#
    )
}

#[track_caller]
fn check(section: &str, expected: &[&str]) {
    let report = bluelight::validate(document(section));
    assert_eq!(report.kind(), Some("cda"));
    assert_eq!(report.into_iter().map(|finding| finding.rule).collect::<Vec<_>>(), expected, "{report}");
}

#[test]
fn narrative_and_foreign_elements_come_back_as_they_were() {
    let text = r#"<text>Pain <content styleCode="Bold">now</content>  gone<br/></text>"#;
    let xml = document(&format!(r#"{text}<n:note xmlns:n="urn:example">kept</n:note>"#));
    let reading = ClinicalDocument::read_lenient(xml).unwrap();
    assert_eq!(bluelight_tests::brief(&reading.report), ["info not-checked *"]);
    let written = reading.message.to_xml_unchecked().unwrap();
    assert!(
        written.contains(text) && written.contains("kept") && written.contains("urn:example"),
        "{written}"
    );
}

#[test]
fn an_extension_is_not_its_namesake() {
    let document = ClinicalDocument::read(document("")).unwrap();
    let patient = document.record_target[0].patient_role.patient.as_ref().unwrap();
    assert_eq!(patient.race_code.as_ref().unwrap().code(), Some("A"));
    assert_eq!(patient.sdtc_race_code[0].code(), Some("B"));
}

#[test]
fn a_reference_must_resolve() {
    let entry = observation(r##"<text><reference value="#pain"/></text>"##);
    check(&format!(r#"<text><content ID="pain">Pain</content></text>{entry}"#), &[]);
    check(&format!("<text>Pain</text>{entry}"), &["narrative-reference"]);
    assert!(ClinicalDocument::read(document(&entry)).is_ok());
    check(&observation(r#"<text><reference value="scan.png"/></text>"#), &[]);
}

#[test]
fn a_null_value_needs_its_type_and_no_code_system() {
    check(&observation(r#"<value xsi:type="CD" nullFlavor="UNK"/>"#), &[]);
    check(&observation(r#"<value nullFlavor="UNK"/>"#), &["wrong-type"]);
}

#[test]
fn an_interval_takes_only_the_parts_that_go_together() {
    check(
        &observation(r#"<effectiveTime><center value="2026"/><width value="1" unit="d"/></effectiveTime>"#),
        &[],
    );
    let xml =
        document(&observation(r#"<effectiveTime><low value="2026"/><center value="2026"/></effectiveTime>"#));
    assert_eq!(bluelight::validate(xml).errors().count(), 1);
}

/// The builder is the same for every family, so this is where the other kinds meet it too.
#[test]
fn every_v3_kind_has_examples_without_errors_or_warnings() {
    for kind in bluelight::KINDS.iter().filter(|kind| kind.tables().family != bluelight::tables::Family::Fhir)
    {
        for detail in [Detail::Minimal, Detail::Full] {
            let xml =
                kind.example(detail, Syntax::Xml).unwrap_or_else(|report| panic!("{detail:?}: {report:?}"));
            let report = bluelight::validate(xml);
            assert_eq!(
                (report.kind(), report.errors().chain(report.warnings()).count()),
                (Some(kind.name()), 0),
                "{detail:?}: {report}"
            );
        }
    }
}

#[test]
fn a_data_value_keeps_the_invariants_of_its_type() {
    for (value, expected) in [
        (r#""BL" value="true" nullFlavor="UNK"/>"#, "error null-with-value @value"),
        (r#""PQ" value="5" nullFlavor="UNK"/>"#, "error null-with-value @value"),
        (r#""CD" code="X" codeSystem="1.2.3" nullFlavor="UNK"/>"#, "warning null-with-value @code"),
        (r#""BL"/>"#, "error empty-value @value"),
        (r#""INT"/>"#, "error empty-value @value"),
        (r#""PQ" unit="mg"/>"#, "warning empty-value @value"),
        (r#""TS"/>"#, "warning empty-value @value"),
        (r#""II"/>"#, "warning empty-value @root"),
        (r#""REAL" value="NaN"/>"#, "warning not-a-number @value"),
        (r#""TEL" value="tel:unknown"/>"#, "warning contact-form @value"),
        (r#""ED" representation="B64">not base64!</value>"#, "error value-format text()"),
        (r#""ED" representation="B64">UGFp bg==</value>"#, ""),
        (
            r#""IVL_TS"><low value="20260315"/><high value="20260314"/></value>"#,
            "warning reversed-interval high",
        ),
        (r#""IVL_TS"><low value="202603141020-0500"/><high value="20260314"/></value>"#, ""),
        (
            r#""IVL_PQ"><low value="10" unit="mg"/><high value="9" unit="mg"/></value>"#,
            "warning reversed-interval high",
        ),
        (r#""IVL_PQ"><low value="10" unit="mg"/><high value="9" unit="g"/></value>"#, ""),
    ] {
        let report = bluelight::validate(document(&observation(&format!("<value xsi:type={value}"))));
        assert_eq!(bluelight_tests::brief(&report).join("; "), expected, "{value}");
    }
}

#[test]
fn the_type_id_names_this_release() {
    let report = bluelight::validate(document("").replace("POCD_HD000040", "POCD_HD000041"));
    assert_eq!(report.errors().map(|finding| finding.rule).collect::<Vec<_>>(), ["type-id"]);
}

#[test]
fn a_stylesheet_instruction_is_kept() {
    let instruction = r#"<?xml-stylesheet type="text/xsl" href="cda.xsl"?>"#;
    let written = ClinicalDocument::read(format!("{instruction}{}", document(""))).unwrap().to_xml().unwrap();
    assert_eq!(written.lines().nth(1), Some(instruction));
}
