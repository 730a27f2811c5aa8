//! A composed narrative reads as a clinician would write it.

use bluelight::ems::{PATIENT_CARE_REPORT, PatientCareReport};
use bluelight::v3::Narrative;
use bluelight::{Content, Detail, Element, Syntax};
use bluelight_tests::edited;

use crate::programs::patient_care_report as example;

/// One line an item, indented as it is nested.
fn outline(parent: &Element, depth: usize) -> String {
    let line = |item: &Element| {
        let pieces = item.content().map(|content| match content {
            Content::Text(text) => text.to_owned(),
            Content::Element(inner) if inner.name() == "content" => format!("*{}*", inner.text()),
            Content::Element(_) => String::new(),
        });
        format!("{}{}\n{}", "  ".repeat(depth), pieces.collect::<String>().trim(), outline(item, depth + 1))
    };
    parent.children_named("list").flat_map(Element::children).map(line).collect()
}

fn full_example() -> String {
    PATIENT_CARE_REPORT.example(Detail::Full, Syntax::Xml).unwrap()
}

/// The narrative for a statement that no template names.
#[track_caller]
fn check(statement: &str, expected: &str) {
    let old = "<text>Resuscitation as told in the patient care narrative.</text>";
    let xml = PATIENT_CARE_REPORT.example(Detail::Minimal, Syntax::Xml).unwrap();
    let xml = edited(&xml, old, &format!("{old}<entry>{statement}</entry>"));
    let mut report = PatientCareReport::read_lenient(xml).unwrap().message;
    report.sections.procedures_performed.text = Narrative::from_entries();
    let written = PatientCareReport::read_lenient(report.to_xml_unchecked().unwrap()).unwrap().message;
    assert_eq!(outline(written.sections.procedures_performed.text.element(), 0).trim_end(), expected);
}

fn finding(attributes: &str, content: &str) -> String {
    let code = r#"<code code="1" codeSystem="2.999" displayName="Pain"/>"#;
    format!(r#"<observation classCode="OBS" {attributes}>{code}{content}</observation>"#)
}

#[track_caller]
fn check_value(value: &str, expected: &str) {
    check(&finding(r#"moodCode="EVN""#, value), &format!("Pain: {expected}"));
}

#[test]
fn a_drug_is_on_the_line_of_its_allergy_or_its_dose() {
    let sections = PatientCareReport::read(full_example()).unwrap().sections;
    let allergies = outline(sections.allergies_and_adverse_reactions.text.element(), 0);
    assert!(allergies.contains("Drug allergies\n  Drug allergy: penicillin G\n"), "{allergies}");
    assert_eq!(
        outline(sections.current_medication.text.element(), 0),
        "Takes medication: yes\nCurrent medication: lisinopril\n  Route: Oral\n  Dose: 10 mg\n"
    );
}

#[test]
fn no_section_shows_the_names_of_elements_or_an_identifier() {
    for xml in [full_example(), example::run().to_xml().unwrap()] {
        let lists = xml.split("<text>").skip(1).filter_map(|text| Some(text.split_once("</text>")?.0));
        let lists: Vec<_> = lists.filter(|text| text.contains("<item>")).map(str::to_lowercase).collect();
        assert!(lists.len() >= 6);
        for word in [
            "participant",
            "consumable",
            "performer",
            "informant",
            "organizer",
            "observation:",
            "2.16.840",
            "[",
        ] {
            assert_eq!(lists.iter().find(|list| list.contains(word)), None, "{word}");
        }
    }
}

#[test]
fn a_code_without_a_term_takes_its_value_sets() {
    let xml = edited(&full_example(), r#" displayName="Oral""#, "");
    let xml = edited(&xml, r#" displayName="lisinopril""#, "");
    let mut report = PatientCareReport::read(xml).unwrap();
    report.sections.current_medication.text = Narrative::from_entries();
    let xml = report.to_xml().unwrap();
    assert!(xml.contains("Route: Oral") && xml.contains("Current medication: code 29046 in RxNorm"));
}

#[test]
fn values_are_in_words() {
    let quantity = |number, unit| format!(r#"<value xsi:type="PQ" value="{number}" unit="{unit}"/>"#);
    check_value(&quantity(120, "mm[Hg]"), "120 mmHg");
    check_value(&quantity(1, "a"), "1 year");
    check_value(&quantity(5, "ug/kg/h"), "5 micrograms/kg/hour");
    check_value(&quantity(3, "mmol/L"), "3 mmol/L");
    check_value(r#"<value xsi:type="BL" value="false"/>"#, "no");
    check_value(
        r#"<value xsi:type="IVL_PQ"><high value="2" unit="mg" inclusive="false"/></value>"#,
        "below 2 mg",
    );
    check_value(
        r#"<value xsi:type="CD" nullFlavor="OTH"><originalText>dull</originalText></value>"#,
        "dull (other)",
    );
    let side =
        r#"<qualifier><name code="2" displayName="side"/><value code="3" displayName="left"/></qualifier>"#;
    check_value(
        &format!(r#"<value xsi:type="CD" code="4" displayName="Arm">{side}</value>"#),
        "Arm (side: left)",
    );
}

#[test]
fn what_changes_the_meaning_is_said() {
    let present = r#"<value xsi:type="BL" value="true"/>"#;
    check(&finding(r#"moodCode="EVN" negationInd="true""#, present), "*NOT FOUND* - Pain: yes");
    check(&finding(r#"moodCode="GOL""#, present), "*GOAL* - Pain: yes");
    let mother =
        r#"<subject><relatedSubject><code code="MTH" displayName="mother"/></relatedSubject></subject>"#;
    check(
        &finding(r#"moodCode="EVN""#, &format!("{present}{mother}")),
        "*ABOUT SOMEONE ELSE* - Pain: yes\n  About: mother",
    );
    for (attributes, content, expected) in [
        ("", r#"<subject><relatedSubject classCode="PRS"/></subject>"#, "*ABOUT SOMEONE ELSE* - Pain: yes"),
        ("", "<precondition><criterion/></precondition>", "Pain: yes\n  Only if: (condition not stated)"),
        (r#"negationInd="1""#, "", "*NOT FOUND* - Pain: yes"),
        (r#"negationInd="no""#, "", "*NEGATION UNCLEAR* - Pain: yes"),
    ] {
        check(&finding(&format!(r#"moodCode="EVN" {attributes}"#), &format!("{present}{content}")), expected);
    }

    let procedure = |link: &str| {
        let reason = finding(r#"moodCode="EVN""#, present);
        format!(
            r#"<procedure classCode="PROC" moodCode="EVN"><code code="5" displayName="Splint"/><statusCode code="aborted"/>
            <entryRelationship {link}>{reason}</entryRelationship></procedure>"#
        )
    };
    for (link, heading) in [
        (r#"typeCode="CAUS""#, "Causes:"),
        (r#"typeCode="CAUS" inversionInd="true""#, "Caused by:"),
        (r#"typeCode="RSON" negationInd="true""#, "Reason (NOT SO):"),
        (r#"typeCode="RSON" negationInd="no""#, "Reason (NEGATION UNCLEAR):"),
    ] {
        check(&procedure(link), &format!("Procedure: Splint\n  Status: aborted\n  {heading}\n    Pain: yes"));
    }
}

#[test]
fn a_template_can_say_its_negation_in_its_own_words() {
    let mut report = PatientCareReport::read(full_example()).unwrap();
    report.sections.current_medication.medications[0].negation_ind = Some(true.into());
    assert!(report.validate().findings().is_empty());
    let sections = PatientCareReport::read(report.to_xml().unwrap()).unwrap().sections;
    assert!(
        outline(sections.current_medication.text.element(), 0)
            .contains("*NOT TAKEN* - Current medication: lisinopril")
    );
}

#[track_caller]
fn check_dosing(content: &str, expected: &str) {
    let statement = format!(
        r#"<substanceAdministration classCode="SBADM" moodCode="EVN">{content}</substanceAdministration>"#
    );
    check(&statement, &format!("Medication\n  {expected}"));
}

#[test]
fn a_schedule_keeps_its_units_and_its_exceptions() {
    for (kind, content, expected) in [
        ("PIVL_TS", r#"<period value="6" unit="h"/>"#, "every 6 hours"),
        ("IVL_TS", r#"<low value="20260314"/><width value="7" unit="d"/>"#, "from 2026-03-14 over 7 days"),
        (
            "PIVL_TS",
            r#"<phase><low value="20260314"/><width value="10" unit="min"/></phase><period value="1" unit="d"/>"#,
            "from 2026-03-14 over 10 min every 1 day",
        ),
        (
            "PIVL_TS",
            r#"<period xsi:type="IVL_PQ"><low value="4" unit="h"/><high value="6" unit="h"/></period>"#,
            "every from 4 hours to 6 hours",
        ),
        (
            "EIVL_TS",
            r#"<event code="AC"/><offset><low value="1" unit="h"/></offset>"#,
            "code AC offset from 1 hour",
        ),
        (
            "SXPR_TS",
            r#"<comp value="202603"/><comp operator="E" value="20260314"/>"#,
            "2026-03 except 2026-03-14",
        ),
    ] {
        check_dosing(
            &format!(r#"<effectiveTime xsi:type="{kind}">{content}</effectiveTime>"#),
            &format!("Time: {expected}"),
        );
    }
    check_dosing(r#"<effectiveTime operator="E" value="20260314"/>"#, "Time: except 2026-03-14");
}

#[test]
fn a_dose_keeps_the_number_and_the_unit_of_its_translation() {
    let puffs = r#"<translation value="2" code="x" displayName="puffs"/>"#;
    for (attributes, expected) in [
        (r#"nullFlavor="OTH""#, "2 puffs (other)"),
        (r#"value="2""#, "2 (2 puffs)"),
        (r#"value="200" unit="ug""#, "200 micrograms (2 puffs)"),
        ("", "2 puffs"),
    ] {
        check_dosing(
            &format!("<doseQuantity {attributes}>{puffs}</doseQuantity>"),
            &format!("Dose: {expected}"),
        );
    }
}

#[test]
fn a_coded_value_loses_neither_its_code_nor_its_words() {
    check_value(
        r##"<value xsi:type="CD" code="7" codeSystem="2.999"><originalText><reference value="#m1"/></originalText>
        <translation code="8" codeSystem="2.999.1"/></value>"##,
        "code 8 in 2.999.1 (code 7 in 2.999)",
    );
    check_value(r#"<value xsi:type="CD" displayName="dull"/>"#, "dull");
    check_value(r#"<value xsi:type="CD" nullFlavor="OTH" displayName="dull"/>"#, "dull (other)");
    check_value(r#"<value xsi:type="SC" code="7">dull</value>"#, "dull");
    check_value(r#"<value xsi:type="MO" value="5" currency="GBP"/>"#, "5 GBP");
}

/// The narratives of the allergies and the current medication, composed after an edit.
fn composed_after(old: &str, new: &str) -> String {
    let mut report = PatientCareReport::read_lenient(edited(&full_example(), old, new)).unwrap().message;
    report.sections.allergies_and_adverse_reactions.text = Narrative::from_entries();
    report.sections.current_medication.text = Narrative::from_entries();
    let sections =
        PatientCareReport::read_lenient(report.to_xml_unchecked().unwrap()).unwrap().message.sections;
    outline(sections.allergies_and_adverse_reactions.text.element(), 0)
        + &outline(sections.current_medication.text.element(), 0)
}

#[test]
fn a_name_that_is_another_code_s_term_gives_way() {
    let text = composed_after(r#"displayName="Oral""#, r#"displayName="Respiratory (Inhalation)""#);
    assert!(text.contains("Route: Oral\n"), "{text}");
    let text = composed_after(r#"displayName="Oral""#, r#"displayName="By mouth""#);
    assert!(text.contains("Route: Oral (By mouth)\n"), "{text}");
}

#[test]
fn a_label_stands_for_no_null_and_no_code_of_another_system() {
    let code = r#"code="416098002" codeSystem="2.16.840.1.113883.6.96""#;
    let text = composed_after(code, &format!(r#"nullFlavor="UNK" {code}"#));
    assert!(text.contains("Drug allergy: (unknown)\n"), "{text}");
    let text = composed_after(code, r#"code="416098002" codeSystem="2.999""#);
    assert!(text.contains("Drug allergy: code 416098002 in 2.999\n"), "{text}");
}

#[test]
fn a_section_s_subject_marks_its_entries() {
    let mut report = PatientCareReport::read(full_example()).unwrap();
    let section = &mut report.sections.current_medication;
    section.rest.add("subject", &Element::new("subject").with_child(Element::new("relatedSubject")));
    section.text = Narrative::from_entries();
    assert!(report.to_xml_unchecked().unwrap().contains("ABOUT SOMEONE ELSE</content> - Current medication"));
}
