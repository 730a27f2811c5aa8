//! Building and receiving a Patient Care Report.

use bluelight::ems::patient_care_report::{ProviderOrganization, ProviderOrganizationRequired};
use bluelight::ems::value_sets::*;
use bluelight::ems::*;
use bluelight::v3::{Ad, En, Ii, IvlTs, NullFlavor, Pq, Tel, TemplateIds, Timing, Ts};
use bluelight::{Coded, Part, Report, ValueSet};

use crate::programs::patient_care_report as example;

fn rules(report: &Report) -> Vec<String> {
    report.into_iter().map(|finding| format!("{} {}", finding.severity, finding.rule)).collect()
}

/// The findings on the example run after an edit of its typed value.
#[track_caller]
fn check(edit: impl FnOnce(&mut PatientCareReport), expected: &[&str]) {
    let mut report = example::run();
    edit(&mut report);
    assert_eq!(rules(&report.validate()), expected, "{}", report.validate());
}

/// The example run as received, with the first `from` replaced.
#[track_caller]
fn receive(from: &str, to: &str, expected: &[&str]) -> PatientCareReport {
    let xml = example::run().to_xml().unwrap();
    assert!(xml.contains(from), "{from}");
    let reading = PatientCareReport::read_lenient(xml.replacen(from, to, 1)).unwrap();
    assert_eq!(rules(&reading.report), expected);
    reading.message
}

fn list_allergies(report: &mut PatientCareReport, others: NonDrugAllergyOrganizer) {
    let section = &mut report.sections.allergies_and_adverse_reactions;
    section.drug_allergy =
        Some(DrugAllergyOrganizer::new(ExistenceOfKnownDrugAllergyObservation::new(false)));
    section.non_drug_allergy = Some(others);
}

fn medication(report: &mut PatientCareReport, index: usize) -> &mut MedicationAdministered {
    &mut report.sections.medications_administered.as_mut().unwrap().medications[index]
}

fn procedure(report: &mut PatientCareReport) -> &mut Procedure {
    &mut report.sections.procedures_performed.procedures[0]
}

#[test]
fn the_example_run_has_no_findings_and_reads_back() {
    let xml = example::run().to_xml().unwrap();
    let report = bluelight::validate(&xml);
    assert_eq!((report.kind(), rules(&report)), (Some("patient-care-report"), vec![]));
    let mut received = PatientCareReport::read(&xml).unwrap();
    assert_eq!(received.to_xml().unwrap(), xml);
    let heart_rate = received.sections.vital_signs.sets[0].heart_rate.clone().unwrap().value;
    assert_eq!((heart_rate.value(), heart_rate.unit()), (Some(142.into()), "/min"));
    let given = medication(&mut received, 0).effective_time.clone().unwrap();
    assert_eq!(given.point(), Some(Ts::new("202603140927-0500")));
}

#[test]
fn narrative_lists_the_entries_and_keeps_a_negation() {
    let sections = PatientCareReport::read(example::run().to_xml().unwrap()).unwrap().sections;
    let vitals = sections.vital_signs.text.text();
    for line in ["Heart rate: 142/min", "Time: 2026-03-14 09:24 -0500", "Temperature: (not asked)"] {
        assert!(vitals.contains(line), "{vitals}");
    }
    let medications = sections.medications_administered.unwrap().text;
    let items: Vec<_> =
        medications.element().child("list").unwrap().children().map(|item| item.text()).collect();
    assert!(items[0].contains("aspirin") && items[0].contains("Dose: 324 mg") && !items[0].contains("NOT"));
    assert!(
        items[1].starts_with("NOT GIVEN") && items[1].contains("morphine") && items[1].contains("Refused")
    );
    assert_eq!(sections.scene.text.text(), "(no information)");
}

#[test]
fn earlier_template_ids_give_one_warning_and_are_kept() {
    let release = example::run().to_xml().unwrap();
    let earlier = example::run().with_template_ids(TemplateIds::Earlier).to_xml().unwrap();
    assert!(!earlier.contains("1133883") && !earlier.contains("2022-01-01"));
    let reading = PatientCareReport::read_lenient(&earlier).unwrap();
    assert_eq!(rules(&reading.report), ["warning template-id-spelling"]);
    assert!(reading.message.sections.vital_signs.sets[0].heart_rate.is_some());
    assert_eq!(reading.message.to_xml().unwrap(), earlier);
    assert_eq!(reading.message.with_template_ids(TemplateIds::Release).to_xml().unwrap(), release);
}

#[test]
fn a_placeholder_code_reads_as_its_member() {
    let report = receive(
        "code=\"LA17695-0\"",
        "code=\"NewLA-2813009\"",
        &["warning wrong-display", "warning code-spelling"],
    );
    assert_eq!(
        report.sections.situation.initial_patient_acuity.unwrap().value,
        InitialPatientCondition::NonAcuteRoutine
    );
}

#[test]
fn a_finding_has_the_number_and_trace_of_its_statement() {
    let mut report = example::run();
    report.sections.vital_signs.sets[0].heart_rate = Some(HeartRate::new(Pq::new(2, "/s")));
    let report = report.validate();
    assert_eq!(rules(&report), ["warning CONF:10286"]);
    assert_eq!(report.findings()[0].trace, "eVitals.10");
}

#[test]
fn a_null_stands_in_for_a_bound_code_but_not_for_a_fixed_one() {
    check(|report| report.service_event.code = Coded::null(NullFlavor::Other), &[]);
    let code = "<code code=\"8867-4\" codeSystem=\"2.16.840.1.113883.6.1\"/>";
    receive(code, "<code nullFlavor=\"UNK\"/>", &["error CONF:10284"]);
}

#[test]
fn only_a_null_section_may_lack_its_entries() {
    check(|report| report.sections.dispatch.dispatch_reason = None, &["error CONF:10993"]);
    check(|report| report.sections.dispatch = DispatchSection::null(NullFlavor::Unknown), &[]);
}

#[test]
fn a_template_is_checked_wherever_it_appears() {
    let entry = |unit| {
        bluelight::Element::new("entry").with_child({
            let mut observation = HeartRate::new(Pq::new(60, unit)).to_element();
            observation.set_name("observation");
            observation
        })
    };
    check(|report| report.sections.dispatch.rest.add("entry", &entry("/min")), &["warning unread"]);
    check(
        |report| report.sections.dispatch.rest.add("entry", &entry("kg")),
        &["warning unread", "warning CONF:10286"],
    );
}

#[test]
fn templates_with_one_id_are_told_apart_by_code_and_place() {
    let mut allergies = NonDrugAllergyOrganizer::new(ExistenceOfKnownNonDrugAllergy::new(true));
    allergies.allergies.push(NonDrugAllergy::new(snomed("419199007")));
    let with_allergies = |report: &mut PatientCareReport, allergies: &NonDrugAllergyOrganizer| {
        list_allergies(report, allergies.clone());
    };
    check(|report| with_allergies(report, &allergies), &[]);
    allergies.allergies[0].rest.set("code", &bluelight::v3::Cd::new("0-0", NonDrugAllergy::CODE_SYSTEM));
    check(|report| with_allergies(report, &allergies), &["error CONF:10216"]);
    let read: NonDrugAllergyOrganizer = allergies.convert();
    assert_eq!(read.allergies.len(), 1);
}

#[test]
fn notes_on_medications_and_procedures_are_rules() {
    check(|report| medication(report, 1).medication_not_administered_reason = None, &["error CONF:10451"]);
    check(|report| medication(report, 0).performers.clear(), &["error CONF:10456"]);
    check(|report| medication(report, 0).authorization = None, &["error CONF:10457"]);
    check(|report| medication(report, 0).medication = AdministeredSubstance::WholeBlood.into(), &[]);
    check(|report| procedure(report).negation_ind = Some(true.into()), &["error CONF:11089"]);
    check(|report| procedure(report).code = ProcedureCode::AirwayPlacement.into(), &["error CONF:10509"]);
    let abandon = |report: &mut PatientCareReport| {
        procedure(report).code = ProcedureCode::Resuscitation.into();
        procedure(report).status_code = Some(bluelight::v3::Cd::simple("aborted"));
    };
    check(abandon, &["error CONF:10498"]);
    let mut confirmation = AirwayConfirmationObservation::new(Ts::new("202603140930-0500"), false);
    confirmation.negation_ind = Some(true.into());
    check(|report| procedure(report).airway_confirmation = Some(confirmation), &["error CONF:10546"]);
}

#[test]
fn notes_on_complaints_and_allergies_are_rules() {
    let no_organ = |report: &mut PatientCareReport| {
        report.sections.situation.complaints[0].complaint_organ_system = None
    };
    check(no_organ, &["error CONF:10775"]);
    let unlisted = NonDrugAllergyOrganizer::new(ExistenceOfKnownNonDrugAllergy::new(true));
    check(|report| list_allergies(report, unlisted), &["error CONF:10213"]);
    let mut denied = DrugAllergyOrganizer::new(ExistenceOfKnownDrugAllergyObservation::new(false));
    denied.allergies.push(DrugAllergy::new(rx_norm("7052")));
    let deny = |report: &mut PatientCareReport| {
        list_allergies(report, NonDrugAllergyOrganizer::new(ExistenceOfKnownNonDrugAllergy::new(false)));
        report.sections.allergies_and_adverse_reactions.drug_allergy = Some(denied);
    };
    check(deny, &["warning allergy-denied"]);
}

#[test]
fn the_header_rules_hold() {
    check(|report| report.authors[0].assigned_author.person = None, &["error CONF:16790"]);
    check(|report| drop(report.authors.remove(1)), &["error CONF:10881"]);
    let local = || Ii::new("1.2.3", "4");
    check(|report| report.authors[0].assigned_author.id = local().into(), &["warning CONF:31135"]);
    check(|report| report.custodian.id = local().into(), &["warning CONF:16822", "warning CONF:9996"]);
    let organization = ProviderOrganization::new(ProviderOrganizationRequired {
        id: local().into(),
        name: En::new("Alder Practice").into(),
        telecom: Tel::null(NullFlavor::Unknown).into(),
        addr: Ad::null(NullFlavor::Unknown).into(),
    });
    check(|report| report.patient_role.provider_organization = Some(organization), &["warning CONF:9996"]);
}

#[test]
fn a_schedule_is_never_read_as_one_time() {
    let interval = Timing::from(IvlTs::new(Ts::new("2026"), Ts::new("2027")));
    assert_eq!((interval.point(), interval.interval().unwrap().low()), (None, Some(Ts::new("2026"))));
    check(|report| medication(report, 0).effective_time = Some(interval), &[]);
    let time = "<effectiveTime value=\"202603140927-0500\"/>";
    let mut report = receive(time, &time.replace("value", "xsi:type=\"PIVL_TS\" value"), &[]);
    assert_eq!(medication(&mut report, 0).effective_time.as_ref().unwrap().point(), None);
}

#[test]
fn the_appendices_map_nemsis_values_to_codes_that_the_guide_accepts() {
    assert_eq!(lookups::units::find("eMedications.06", "milligrams").unwrap().pq_units_ucum, Some("mg"));
    assert_eq!(lookups::gender::find("9906005").unwrap().null_flavor, Some("UNK"));
    assert_eq!(lookups::routes::find("Nebulizer").unwrap().device_code, Some("334947002"));
    assert_eq!(lookups::state_licences::ROWS.len(), 51);
    assert!(
        lookups::nulls::ROWS
            .iter()
            .filter_map(|row| row.null_flavor)
            .all(|code| NullFlavor::from_code(code).is_some())
    );
    for row in lookups::routes::ROWS {
        assert!(MedicationAdministrationRoute::from_code(row.standard_code).is_some(), "{row:?}");
        assert!(
            row.device_code.is_none_or(|code| EmsMedicationAdministrationDevice::from_code(code).is_some()),
            "{row:?}"
        );
        assert!(
            row.site_code.is_none_or(|code| MedicationAdministrationSite::from_code(code).is_some()),
            "{row:?}"
        );
    }
}

#[test]
fn a_code_from_a_whole_system_must_name_that_system() {
    let code = "code=\"268400002\" codeSystem=\"2.16.840.1.113883.6.96\"";
    receive(code, "code=\"268400002\"", &["error CONF:11497"]);
    receive(code, "code=\"268400002\" codeSystem=\"2.16.840.1.113883.6.4\"", &["error CONF:11497"]);
}
