//! The Ambulance Request: building, reading, and each rule of its guidance.

use bluelight::iuc::ambulance_request::*;
use bluelight::iuc::{self, incident_location};
use bluelight::v3::{Ad, Bl, NullFlavor, Tel};
use bluelight::{Concept, Element, Options, Part};
use bluelight_tests::{SEEDS, brief, edited, random_request};

use crate::programs::ambulance_request as example;

fn xml() -> String {
    example::request().to_xml().unwrap()
}

/// One edit of the example's text gives just these findings, and is written back as it was read.
#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) -> AmbulanceRequest {
    let reading = AmbulanceRequest::read_lenient(edited(&xml(), old, new)).unwrap();
    assert_eq!(brief(&reading.report), expected);
    let again = AmbulanceRequest::read_lenient(reading.message.to_xml_unchecked().unwrap()).unwrap();
    assert_eq!(brief(&again.report), expected);
    assert_eq!(again.message, reading.message);
    reading.message
}

/// One change of the example's value gives just these findings.
#[track_caller]
fn check_built(change: impl FnOnce(&mut AmbulanceRequest), expected: &[&str]) {
    let mut request = example::request();
    change(&mut request);
    assert_eq!(brief(&request.validate()), expected);
    assert_eq!(request.to_xml().is_err(), expected.iter().any(|finding| finding.starts_with("error")));
}

#[test]
fn the_example_has_no_findings_and_reads_back() {
    let request = example::request();
    let reading = AmbulanceRequest::read_lenient(request.to_xml().unwrap()).unwrap();
    assert_eq!(brief(&reading.report), [""; 0]);
    assert_eq!(reading.message, request);
    assert_eq!(reading.message.triage_outcome.value, AmbulancePriorityType::Red2);
    assert_eq!(iuc::find_nhs_number(&reading.message.encounter_event.patient_role.id).unwrap(), "9990000018");
    assert_eq!(iuc::find_case_reference(&reading.message.encounter_event.id).unwrap(), "C-20417");
}

#[test]
fn a_dispatcher_gets_the_place_and_the_number_to_call() {
    let request = AmbulanceRequest::read(xml()).unwrap();
    let location = &request.encounter_event.location;
    let coordinates = iuc::find_coordinates(location.place.iter().map(|place| &place.addr));
    assert_eq!(coordinates, Some([412_345.into(), 187_654.into()]));
    assert_eq!(iuc::find_uprn(&location.id).unwrap(), "900000000017");
    let desk = request.call_back_contact.unwrap().workgroup;
    assert_eq!(desk.telecom.iter().find_map(Tel::phone_number), Some("01632960111"));
}

#[test]
fn random_requests_cover_every_template_and_read_back_equal() {
    let mut templates = std::collections::BTreeSet::new();
    for seed in SEEDS {
        let request = random_request(seed);
        let xml = request.to_xml().unwrap();
        let reading = AmbulanceRequest::read_lenient(&xml).unwrap();
        assert_eq!(brief(&reading.report), [""; 0], "seed {seed}");
        assert_eq!(reading.message, request, "seed {seed}");
        assert_eq!(reading.message.to_xml().unwrap(), xml, "seed {seed}");
        templates.extend(xml.split("<COCD_").skip(1).map(|rest| rest[..12].to_owned()));
    }
    assert_eq!(templates.len(), 13, "{templates:?}");
    assert_ne!(random_request(1), random_request(2));
}

#[test]
fn unknown_is_never_false() {
    let unknown = r#"<value nullFlavor="UNK"/>"#;
    let flag = |new, expected| check(unknown, new, expected).scene_safe_flag.value;
    assert_eq!(example::request().scene_safe_flag.value.null_flavor(), Some(NullFlavor::Unknown));
    assert_eq!(flag(r#"<value value=" true "/>"#, &[]).value(), Some(true));
    assert_eq!(flag(r#"<value value="1"/>"#, &["error value-format @value"]).value(), None);
    assert_eq!(flag("<value/>", &["error required @value"]).value(), None);
    assert_eq!(flag(r#"<value nullFlavor="NASK"/>"#, &["error value-set @nullFlavor"]).value(), None);
    assert_eq!(
        flag(r#"<value nullFlavor="UNK" value="true"/>"#, &["error null-with-value @value"]).value(),
        None
    );
    assert!(flag("", &["error required value"]).is_absent());
}

#[test]
fn a_missing_part_is_an_absent_placeholder_until_it_is_set() {
    let xml = xml();
    let reason = &xml[xml.find("<reason").unwrap()..xml.find("</reason>").unwrap() + "</reason>".len()];
    let faulty = edited(&xml, reason, "");
    assert_eq!(brief(&AmbulanceRequest::read(&faulty).unwrap_err()), ["error required reason"]);
    let mut request = AmbulanceRequest::read_lenient(&faulty).unwrap().message;
    assert!(request.triage_outcome.is_absent());
    assert_eq!(request.triage_outcome.value.null_flavor(), Some(NullFlavor::NoInformation));
    assert!(!request.to_xml_unchecked().unwrap().contains("<reason"));
    request.triage_outcome.value = AmbulancePriorityType::Red2.into();
    assert_eq!(request.to_xml().unwrap(), xml);
}

#[test]
fn what_the_types_do_not_model_is_reported_and_kept() {
    let request =
        check("<pertinentFireFlag ", "<smoke level=\"2\"/><pertinentFireFlag ", &["error unknown-element *"]);
    assert_eq!(
        request.fire_flag.rest.wrappers().next().unwrap().child("smoke").unwrap().attribute("level"),
        Some("2")
    );
    let request = check(r#"code="FR""#, r#"code="TM""#, &["error fixed-value @code"]);
    assert_eq!(request.fire_flag.rest.get::<Cd>("code").unwrap().code(), Some("TM"));
    check(r#"code="FR""#, r#"code="FR" displayName="Fire""#, &["error not-allowed @displayName"]);
    let twice = check(
        r#"<value nullFlavor="UNK"/>"#,
        r#"<value value="false"/><value value="true"/>"#,
        &["error too-many value[2]"],
    );
    assert_eq!(twice.scene_safe_flag.value.value(), Some(false));
    assert_eq!(twice.scene_safe_flag.rest.get::<Bl>("value").unwrap().value(), Some(true));
    check("<birthTime ", "stray<birthTime ", &["error stray-text text()"]);
}

#[test]
fn an_element_out_of_order_is_one_finding_and_is_still_read() {
    let xml = xml();
    let code = &xml[xml.find("<code ").unwrap()..xml.find("<effectiveTime").unwrap()];
    let moved = edited(&edited(&xml, code, ""), "</AmbulanceRequest>", &format!("{code}</AmbulanceRequest>"));
    let reading = AmbulanceRequest::read_lenient(moved).unwrap();
    assert_eq!(
        reading.report.to_string().split_once("] ").unwrap().1,
        "/AmbulanceRequest/code: `code` must come before `effectiveTime`"
    );
    assert_eq!(reading.message.code, RequestType::Final);
}

#[test]
fn a_wrapper_stays_with_its_own_item() {
    let mut request = example::request();
    request.notes.push(Note::new(NoteKind::Rationale, "second"));
    let marked = request.to_xml().unwrap().replacen(
        "<pertinentInformation7 ",
        "<pertinentInformation7 updateMode=\"removed\" ",
        1,
    );
    let mut read = AmbulanceRequest::read(marked).unwrap();
    read.notes.remove(0);
    assert!(!read.to_xml().unwrap().contains("updateMode"));
}

#[test]
fn the_content_id_follows_the_template() {
    let author = "18.16\" extension=\"COCD_TP145200GB01#AssignedAuthor";
    check(author, "18.16\" extension=\"COCD_TP145212GB02#Workgroup", &["error disagreement @extension"]);
    check(
        "18.2\" extension=\"COCD_TP145200GB01#AssignedAuthor",
        "18.2\" extension=\"x",
        &["error fixed-value @extension"],
    );
    let mut request = AmbulanceRequest::read(xml()).unwrap();
    request.authors[0].participant = request.call_back_contact.clone().unwrap().workgroup.into();
    assert_eq!(brief(&request.validate()), [""; 0]);
}

#[test]
fn request_codes_and_ids() {
    assert_eq!(check("828801000000101", "828791000000100", &[]).code, RequestType::Interim);
    let other = check("828801000000101", "22298006", &["error value-set @code"]);
    assert!(
        matches!(other.code.value(), Some(RequestType::Unlisted(concept)) if concept.code() == "22298006")
    );
    check_built(|request| request.id = Ii::from_root("1.2.3"), &["error value-format @root"]);
    check_built(
        |request| request.replaces = Some(PreviousRequest::new(request.id.clone())),
        &["error replaces-itself @root"],
    );
}

#[test]
fn encounter_ids() {
    check_built(
        |request| request.encounter_event.id.swap(0, 1),
        &["error journey-id pertinentEncounterEvent"],
    );
    check_built(
        |request| drop(request.encounter_event.id.remove(1)),
        &["error case-id pertinentEncounterEvent"],
    );
    check_built(
        |request| request.encounter_event.id[0] = iuc::journey_id("J1"),
        &["error journey-id-uuid @extension"],
    );
    check_built(|request| request.encounter_event.id[1] = iuc::local_case_id("L", "ZZ9", "W"), &[]);
    check(" assigningAuthorityName=\"ZZ9:Wexcombe 111\"", "", &["warning assigning-authority id[2]"]);
}

#[test]
fn the_two_forms_of_location() {
    let located = |id: NonEmpty<Ii>, address: Option<Ad>, expected| {
        let mut location = IncidentLocation::new(id);
        location.place = address.map(|address| incident_location::Place::new(address, "Home"));
        check_built(|request| request.encounter_event.location = location, expected);
    };
    let (null, street, grid) = (
        || NonEmpty::new(Ii::null(NullFlavor::NotApplicable)),
        || Some(Ad::new(["1 Mill Lane"]).with_use("PHYS")),
        || Some(iuc::coordinates(1, 2)),
    );
    located(null(), street(), &[]);
    located(null(), None, &["error location-address COCD_TP145222GB02.HealthCareFacility"]);
    located(null(), Some(Ad::default()), &["error required text()"]);
    located(
        null(),
        Some(Ad::default().with_part("additionalLocator", "51.1,-1.2").with_use("PHYS")),
        &["warning location-coordinates additionalLocator[1]"],
    );
    located([iuc::uprn(1), iuc::udprn(2)].into(), grid(), &[]);
    located(
        [iuc::udprn(2), iuc::uprn(1)].into(),
        grid(),
        &["error uprn-first COCD_TP145222GB02.HealthCareFacility"],
    );
    located(
        iuc::uprn(1).into(),
        street(),
        &["error location-coordinates COCD_TP145222GB02.HealthCareFacility"],
    );
    located([iuc::uprn(1), iuc::ods_site("ZZ901")].into(), grid(), &["error location-key @root"]);
}

#[test]
fn patient_ids() {
    let identified = |id: Ii, expected| {
        check_built(|request| request.encounter_event.patient_role.id = id.into(), expected)
    };
    identified(iuc::unverified_nhs_number("9990000026"), &[]);
    identified(iuc::local_id("P1", "ZZ9", "Wexcombe"), &[]);
    identified(iuc::nhs_number("9990000019"), &["warning nhs-number @extension"]);
    // These nine digits would need a check digit of ten.
    identified(iuc::nhs_number("9990000000"), &["warning nhs-number @extension"]);
    identified(iuc::nhs_number("999 000 0018"), &["error nhs-number-form @extension"]);
    identified(iuc::ods_site("ZZ901"), &["error patient-id @root"]);
}

#[test]
fn priorities_notes_and_discriminators() {
    let priority = |value: Cd, expected| {
        check_built(|request| request.triage_outcome.value = Coded::new(value), expected)
    };
    priority(iuc::alternative_priority("C2", "Category 2"), &[]);
    priority(iuc::snomed("1", "x"), &["error priority-system @codeSystem"]);
    priority(NullFlavor::Unknown.into(), &["error null-not-allowed @nullFlavor"]);
    check(r#"code="R2""#, r#"code="R9""#, &["warning value-set @code"]);
    let alternative = check("17.329", "17.539", &[]).triage_outcome.value;
    assert_ne!(
        alternative,
        AmbulancePriorityType::Red2,
        "the same code in another system is another concept"
    );
    check(r#"code="LAI""#, r#"code="XYZ""#, &["error value-set @code"]);
    let unlisted = NoteKind::Unlisted(Concept::new("XYZ", ""));
    check_built(|request| request.notes[0].code = unlisted.into(), &["error value-set @code"]);
    check_built(
        |request| request.discriminators[0].value = iuc::local_job_role("1", "x"),
        &["error discriminator-system @codeSystem"],
    );
}

#[test]
fn organisations_contacts_and_items_not_to_use() {
    check("19.1\" extension=\"ZZ8", "19.3\" extension=\"ZZ8", &["error value-set @root"]);
    check(
        "<telecom value=\"tel:01632960111\"/>",
        "",
        &["warning call-back-number COCD_TP145212GB02.Workgroup"],
    );
    let add_telecom = |request: &mut AmbulanceRequest| {
        let Recipient::Organization(recipient) = &mut request.recipients[0] else {
            panic!("an organisation")
        };
        recipient.telecom.push(Tel::phone("01632 960999"));
    };
    check_built(add_telecom, &["warning do-not-use telecom[1]"]);
}

#[test]
fn times_are_real_and_have_an_offset_where_the_view_asks() {
    check_built(
        |request| request.effective_time = Ts::new("20260230120000+0000"),
        &["error calendar @value"],
    );
    check_built(|request| request.effective_time = Ts::new("202402291200"), &[]);
    check_built(|request| request.authors[0].time = Ts::new("202402291200"), &["error time-offset @value"]);
    check_built(|request| request.authors[0].time = Ts::new("20240229"), &[]);
    check(r#"<birthTime value="19480317"/>"#, r#"<birthTime nullFlavor="UNK"/>"#, &[]);
}

#[test]
fn a_finding_has_its_place_and_quotes_nothing_from_the_message() {
    let faulty = edited(&xml(), r#"<birthTime value="19480317"/>"#, r#"<birthTime value="Maud"/>"#);
    let report = bluelight::validate(&faulty);
    let [finding] = report.findings() else { panic!("{report}") };
    assert!(faulty.lines().nth(finding.line - 1).unwrap()[finding.column - 1..].starts_with("<birthTime"));
    assert!(finding.path.ends_with("/COCD_TP145201GB01.PatientRole/patientPatient/birthTime/@value"));
    assert!(!report.to_string().contains("Maud"));
    assert_eq!(report.kind(), Some("ambulance-request"));
}

#[test]
fn a_policy_allows_rules_and_denies_warnings() {
    let quirky = edited(
        &edited(&xml(), "9990000018", "9990000019"),
        r#"code="FR""#,
        r#"code="FR" displayName="Fire""#,
    );
    let under = |options: Options| brief(&AmbulanceRequest::read_with(&quirky, &options).unwrap().report);
    assert_eq!(under(Options::new().allow("not-allowed")), ["warning nhs-number @extension"]);
    assert_eq!(
        under(Options::new().allow("not-allowed@pertinentFireFlag/code/@displayName").deny_warnings()),
        ["error nhs-number @extension"]
    );
    assert_eq!(
        under(
            Options::new()
                .allow("not-allowed@pertinentTraumaFlag/code/@displayName")
                .allow("nhs-number@id/@extension")
        ),
        ["error not-allowed @displayName"]
    );
}

#[test]
fn users_text_stays_text() {
    let with_note = |text: &str| {
        let mut request = example::request();
        request.notes[0].text = text.into();
        request
    };
    let text = "</text><x/> & \u{9b}31m \r\n\t  ";
    let written = with_note(text).to_xml().unwrap();
    assert!(!written.contains('\u{9b}'));
    assert_eq!(AmbulanceRequest::read(written).unwrap().notes[0].text.value().unwrap(), text);
    assert_eq!(brief(&with_note("bell\u{7}").to_xml_unchecked().unwrap_err()), ["error unwritable text"]);
    let mut request = example::request();
    request.rest.add("a b", &Element::new(""));
    assert_eq!(request.to_xml_unchecked().unwrap_err().findings()[0].rule, "unwritable");
}
