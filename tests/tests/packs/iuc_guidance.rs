//! What the Ambulance Request guidance and the views say in prose: an edit, and the findings that it brings.

use bluelight::iuc::ambulance_request::*;
use bluelight::iuc::value_sets::{JobRoleName, ProviderType, Relationship};
use bluelight::iuc::*;
use bluelight::v3::{Ad, En, NullFlavor, Tel};
use bluelight_tests::{brief, edited};

use crate::programs::ambulance_request as example;
use crate::programs::repeat_caller;

/// The example with a practice, and with an address and a number for everyone.
fn full() -> AmbulanceRequest {
    let mut request = example::request();
    let AuthorChoice::Person(author) = &mut request.authors[0].participant else { panic!("a person") };
    author.addr.push(Ad::new(["Author Row"]).with_use("WP"));
    author.telecom.push(Tel::phone("01632 960222").with_use("EC"));
    let mut practice =
        patient_role::Practice::new(ods_organization("ZZ9001"), "Mill Surgery", ProviderType::GpPractice);
    practice.addr = Some(Ad::new(["Practice Row"]));
    request.encounter_event.patient_role.practice = Some(practice);
    request.encounter_event.patient_role.addr = vec![Ad::new(["Patient Row"])];
    request.encounter_event.location.id.push(udprn(52_000_017));
    let mut caller = RelatedEntity::new(Relationship::Spouse);
    caller.addr = Some(Ad::new(["Caller Row"]));
    request.encounter_event.informant = Some(caller.into());
    request
}

/// Each case is the old text, the new text, and the one finding or none.
#[track_caller]
fn check_text(xml: &str, cases: &[(&str, &str, &str)]) {
    assert_eq!(brief(&bluelight::validate(xml)), [""; 0]);
    for (old, new, expected) in cases {
        assert_eq!(
            brief(&bluelight::validate(edited(xml, old, new))).join("; "),
            *expected,
            "{old} -> {new}"
        );
    }
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    check_text(&full().to_xml().unwrap(), cases);
}

#[track_caller]
fn check_built(change: impl FnOnce(&mut AmbulanceRequest), expected: &str) {
    let mut request = full();
    change(&mut request);
    assert_eq!(brief(&request.validate()).join("; "), expected);
}

#[track_caller]
fn check_author(change: impl FnOnce(&mut AuthorPerson), expected: &str) {
    check_built(
        |request| match &mut request.authors[0].participant {
            AuthorChoice::Person(author) => change(author),
            _ => panic!("a person"),
        },
        expected,
    );
}

#[test]
fn fixed_uses_must_be_there() {
    check(&[
        (r#" use="WP""#, "", "warning author-use addr[1]"),
        (r#" use="WP""#, r#" use="PST""#, "warning author-use @use"),
        (r#" use="EC""#, "", "warning author-use telecom[1]"),
        (r#" use="EC""#, r#" use="AS EC""#, ""),
        (r#" use="PHYS""#, "", "warning location-use addr"),
        (r#" use="PHYS""#, r#" use="H""#, "warning location-use @use"),
    ]);
}

#[test]
fn an_address_has_at_most_five_lines() {
    let more =
        |line: &str, count| format!("{line}{}", "</streetAddressLine><streetAddressLine>x".repeat(count));
    for (line, step) in [
        ("Author Row", "addr[1]"),
        ("Patient Row", "addr[1]"),
        ("Practice Row", "addr"),
        ("Caller Row", "addr"),
    ] {
        check(&[
            (line, &more(line, 4), ""),
            (line, &more(line, 5), &format!("warning address-lines {step}")),
        ]);
    }
    let mut caller = RelatedEntityV5::new(Relationship::Spouse);
    caller.addr = Some(Ad::new(["x"; 6]));
    check_built(
        |request| request.encounter_event.informant = Some(caller.into()),
        "warning address-lines addr",
    );
    // The crew needs all that is known of the incident's address, and the guidance sets it no limit.
    check(&[("Tanner's Yard", &more("Tanner's Yard", 5), "")]);
}

#[test]
fn the_author() {
    let with_part = |part| Ad::new(["Author Row"]).with_use("WP").with_part(part, "Wexcombe");
    check_author(|author| author.addr[0] = with_part("postalCode"), "");
    check_author(|author| author.addr[0] = with_part("city"), "warning author-address city[1]");
    check_author(|author| author.addr[0] = with_part("county"), "warning author-address addr[1]");
    check_author(|author| author.assigned_person.name = En::new("Imogen Farrow"), "warning author-name name");
    let (user, role) = (|| sds_user_id("555000111222"), || sds_role_profile_id("555000111333"));
    check_author(|author| author.id = [user(), role()].into(), "");
    check_author(|author| author.id = [user(), NullFlavor::Unknown.into()].into(), "");
    check_author(
        |author| author.id = [role(), user()].into(),
        "warning sds-user-first COCD_TP145200GB01.AssignedAuthor",
    );
    check_author(|author| author.id[0] = NullFlavor::NoInformation.into(), "");
    check_author(|author| author.id[0] = NullFlavor::Unknown.into(), "warning null-flavor @nullFlavor");
    let null = |flavor: NullFlavor| Coded::<JobRoleName>::new(Cd::from(flavor));
    check_author(|author| author.code = null(NullFlavor::Unknown), "warning null-flavor @nullFlavor");
    check_author(
        |author| {
            (author.id[0], author.code) = (NullFlavor::NoInformation.into(), null(NullFlavor::NoInformation))
        },
        "warning author-identity COCD_TP145200GB01.AssignedAuthor",
    );
}

#[test]
fn one_recipient_and_a_chief_complaint() {
    check_built(
        |request| request.recipients.push(request.recipients[0].clone()),
        "warning one-recipient AmbulanceRequest",
    );
    check(&[(r#"code="PRC""#, r#"code="OAN""#, "warning chief-complaint AmbulanceRequest")]);
    check_built(|request| request.notes.clear(), "warning chief-complaint AmbulanceRequest");
}

#[test]
fn a_workgroup_is_known_by_its_name_or_its_id() {
    let team = |id: Ii, code: Cd, expected| {
        let organization = recipient_workgroup::Organization::new(ods_organization("ZZ8"), "Wexshire");
        let team = RecipientWorkgroup::new(id, code, organization);
        check_built(|request| request.recipients[0] = team.into(), expected);
    };
    let none = NullFlavor::NoInformation;
    team(none.into(), workgroup_name("Control"), "");
    team(sds_workgroup_id("555000333444"), none.into(), "");
    team(none.into(), none.into(), "error workgroup-identity COCD_TP145204GB03.RecipientWorkgroup");
    team(NullFlavor::Unknown.into(), workgroup_name("Control"), "warning null-flavor @nullFlavor");
    team(sds_workgroup_id("55 5"), none.into(), "warning id-form id");
    team(Ii::from_root("1.2.826.0.1285.0.2.0.109"), none.into(), "warning id-extension id");
    check(&[
        (r#"<id nullFlavor="NI"/>"#, r#"<id nullFlavor="NA"/>"#, "warning null-flavor @nullFlavor"),
        (
            r#"code="01" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.266""#,
            r#"code="02" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.266""#,
            "warning workgroup-code COCD_TP145212GB02.Workgroup",
        ),
    ]);
}

#[test]
fn a_call_back_contact_can_be_called() {
    let number = r#"<telecom value="tel:01632960111"/>"#;
    let null = r#"<telecom nullFlavor="NI"/>"#;
    check(&[
        (number, null, "warning call-back-number COCD_TP145212GB02.Workgroup"),
        (number, &format!("{null}{number}"), ""),
        ("tel:01632960111", "01632960111", "error value-format @value"),
        ("tel:01632960111", "mailto:desk@example.org", ""),
    ]);
}

#[test]
fn display_names() {
    check(&[
        (r#" displayName="GP Practice""#, "", "warning display-name standardIndustryClassCode"),
        ("GP Practice", "Dentist", "warning display-name standardIndustryClassCode"),
        (r#" displayName="Health adviser""#, "", "warning display-name code"),
        (r#" displayName="Female""#, "", "warning display-name administrativeGenderCode"),
        (r#" displayName="Spouse""#, "", "warning display-name code"),
    ]);
}

#[test]
fn ids_that_cannot_be_one() {
    check(&[
        (r#" extension="555000111222""#, "", "warning id-extension id[1]"),
        ("555000111222", " ", "warning empty-value @extension"),
        ("555000111222", "", "error value-format @extension"),
        ("555000111222", "ifarrow", "warning id-form id[1]"),
        ("1.2.826.0.1285.0.2.0.65", "2.16.840.1.113883.2.1.3.2.4.18.24", "warning assigning-authority id[1]"),
        ("C-20417", " ", "warning empty-value @extension"),
        (r#""ZZ8""#, r#""Z8""#, "warning id-form id"),
        (r#""ZZ8""#, r#""ZZ-8""#, "warning id-form id"),
        (r#""ZZ8""#, r#"" ""#, "warning empty-value @extension"),
        (r#" extension="ZZ8""#, "", "error required @extension"),
        (r#"19.1" extension="ZZ9001"#, r#"19.2" extension="ZZ9001"#, "warning practice-id @root"),
        ("900000000017", "7", ""),
        ("900000000017", "9000000000171", "warning id-form @extension"),
        ("900000000017", "000", "warning id-form @extension"),
        ("900000000017", " ", "warning id-form @extension"),
        ("52000017", "520000171", "warning id-form @extension"),
        ("9990000018", "0000000000", "warning nhs-number @extension"),
    ]);
    check_text(
        &repeat_caller::query().to_xml().unwrap(),
        &[("9990000018", "0000000000", "warning nhs-number @extension")],
    );
}

#[test]
fn one_patient_has_one_nhs_number_and_one_case() {
    let second =
        |id: Ii, expected| check_built(|request| request.encounter_event.patient_role.id.push(id), expected);
    second(unverified_nhs_number("9990000018"), "");
    second(local_id("9990000026", "ZZ9", "Wexcombe"), "");
    second(local_id(" ", "ZZ9", "Wexcombe"), "warning empty-value @extension");
    second(nhs_number("9990000026"), "warning one-nhs-number COCD_TP145201GB01.PatientRole");
    second(unverified_nhs_number("9990000026"), "warning one-nhs-number COCD_TP145201GB01.PatientRole");
    let case = |id: Ii, expected| check_built(|request| request.encounter_event.id.push(id), expected);
    case(local_case_id("L-1", "ZZ9", "Wexcombe"), "");
    case(case_reference("C-2", "ZZ9", "Wexcombe"), "warning case-id-count pertinentEncounterEvent");
}

#[test]
fn the_incident_is_in_one_place_on_the_grid() {
    let (pair, off_grid) = ("X412345,Y187654", "warning national-grid additionalLocator[1]");
    let and = |other| format!("{pair}</additionalLocator><additionalLocator>{other}");
    check(&[
        (pair, &and("X412345, Y187654"), ""),
        (pair, &and("X512345,Y187654"), "warning one-position addr"),
        (pair, "X699999.5,Y1299999", ""),
        (pair, "X092000,Y011000", ""),
        (pair, "X0,Y0", off_grid),
        (pair, "X700001,Y187654", off_grid),
        (pair, "X412345,Y1300001", off_grid),
        (r#"<name nullFlavor="NI"/>"#, r#"<name nullFlavor="NA"/>"#, ""),
        (r#"<name nullFlavor="NI"/>"#, r#"<name nullFlavor="UNK"/>"#, "warning null-flavor @nullFlavor"),
    ]);
}

#[test]
fn the_repeat_caller_service_has_no_id() {
    let xml = repeat_caller::response(repeat_caller::query()).to_xml().unwrap();
    check_text(&xml, &[(r#"nullFlavor="NI""#, r#"nullFlavor="NA""#, "warning null-flavor @nullFlavor")]);
}

#[test]
fn a_display_name_is_not_that_of_another_code() {
    check(&[("Red 2", "Red 1", "warning wrong-display @displayName"), ("Red 2", "red two", "")]);
}
