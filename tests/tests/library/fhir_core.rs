//! FHIR's own rules, its primitives, and telling its releases apart.

use bluelight::fhir::{Base64Binary, Boolean, Date, DateTime, Decimal, Instant, Uri, Xhtml};
use bluelight::fhir_stu3::value_sets::NarrativeStatus;
use bluelight::fhir_stu3::{Extension, FHIR_STU3, Narrative, Patient};
use bluelight::{jiff, uuid};

fn xml(root: &str, content: &str) -> String {
    format!(r#"<{root} xmlns="http://hl7.org/fhir">{content}</{root}>"#)
}

#[track_caller]
fn check(root: &str, content: &str, expected: &[&str]) {
    let report = bluelight::validator().kind(FHIR_STU3).validate(xml(root, content));
    assert_eq!(
        report.findings().iter().map(|finding| finding.rule).collect::<Vec<_>>(),
        expected,
        "{report}"
    );
}

fn narrative(markup: &str) -> String {
    format!(
        r#"<text><status value="generated"/><div xmlns="http://www.w3.org/1999/xhtml">{markup}</div></text>"#
    )
}

fn period(start: &str, end: &str) -> String {
    format!(r#"<name><period><start value="{start}"/><end value="{end}"/></period></name>"#)
}

fn bundle(entries: &[(&str, &str)]) -> String {
    let entry = |(url, resource): &(&str, &str)| {
        format!(r#"<entry><fullUrl value="{url}"/><resource>{resource}</resource></entry>"#)
    };
    format!(r#"<type value="collection"/>{}"#, entries.iter().map(entry).collect::<String>())
}

#[test]
fn values_have_their_forms() {
    check("Patient", r#"<deceasedDateTime value="2026-03-14T09:00:00"/>"#, &["value-format"]);
    check("Patient", r#"<deceasedDateTime value="2026-03-14T09:00:00Z"/>"#, &[]);
    check("Patient", r#"<multipleBirthInteger value="2147483648"/>"#, &["value-format"]);
    check("Patient", r#"<active value="1"/>"#, &["value-format"]);
    check("Patient", r#"<name><text value=""/></name>"#, &["value-format"]);
    check("Patient", r#"<gender value="Male"/>"#, &["value-set"]);
    check("Patient", r#"<gender/>"#, &["ele-1"]);
    check("Patient", r#"<deceasedBoolean value="true"/><deceasedDateTime value="2026"/>"#, &["too-many"]);
}

#[test]
fn a_period_is_compared_as_time_and_not_as_text() {
    check("Patient", &period("2026-03-14T10:30:00+01:00", "2026-03-14T09:45:00Z"), &[]);
    check("Patient", &period("2026-03-14T09:45:00Z", "2026-03-14T10:30:00+01:00"), &["per-1"]);
    check("Patient", &period("2024-03-01T00:30:00+01:00", "2024-02-29T23:45:00Z"), &[]);
    check("Patient", &period("2026-03-14T09:00:00.5Z", "2026-03-14T09:00:00.25Z"), &["per-1"]);
    check("Patient", &period("2026-03-14", "2026-03"), &[]);
    check("Patient", &period("2026-04", "2026-03-14"), &["per-1"]);
}

#[test]
fn extensions_follow_their_invariants() {
    let value = r#"<valueCode value="a"/>"#;
    check("Patient", &format!(r#"<extension url="https://example.org/a">{value}</extension>"#), &[]);
    check("Patient", r#"<extension url="https://example.org/a"/>"#, &["ext-1"]);
    check(
        "Patient",
        &format!(r#"<modifierExtension url="https://example.org/a">{value}</modifierExtension>"#),
        &["unknown-modifier"],
    );
}

#[test]
fn a_narrative_holds_only_safe_markup() {
    check("Patient", &narrative(r#"<p class="a">Ada <a href="https://example.org">Example</a></p>"#), &[]);
    check("Patient", &narrative("<script>a</script>"), &["txt-1"]);
    check("Patient", &narrative(r#"<p onclick="a">b</p>"#), &["txt-1"]);
    check("Patient", &narrative(r#"<a href=" JavaScript:a">b</a>"#), &["txt-1"]);
    check("Patient", &narrative(" <p/> "), &["txt-2"]);
}

#[test]
fn a_narrative_keeps_text_as_text_and_follows_edits() {
    let mut patient = Patient::new();
    patient.text = Some(Narrative::new(NarrativeStatus::Generated, "<b>a</b>  & b"));
    let mut read = Patient::read(patient.to_json().unwrap()).unwrap();
    let div = &mut read.text.as_mut().unwrap().div;
    assert_eq!(div.text(), "<b>a</b>  & b");
    div.element_mut().push_text("!");
    assert!(read.to_xml().unwrap().contains("&amp; b!</div>"));
    assert!("<div>no namespace</div>".parse::<Xhtml>().is_err());
}

#[test]
fn contained_resources_are_referred_to() {
    let contained = r#"<contained><Organization><id value="o"/><name value="A"/></Organization></contained>"#;
    let managed_by =
        |id| format!(r##"<managingOrganization><reference value="#{id}"/></managingOrganization>"##);
    check("Patient", &format!("{contained}{}", managed_by("o")), &[]);
    check("Patient", contained, &["dom-3"]);
    check("Patient", &managed_by("o"), &["ref-1"]);
    let practitioner = r#"<contained><Practitioner><id value="o"/></Practitioner></contained>"#;
    check("Patient", &format!("{practitioner}{}", managed_by("o")), &["Patient.managingOrganization"]);
}

#[test]
fn references_resolve_in_a_bundle() {
    const URN: &str = "urn:uuid:00000000-0000-4000-8000-00000000000a";
    let managed_by = |url| {
        format!(
            r#"<Patient><id value="1"/><managingOrganization><reference value="{url}"/></managingOrganization></Patient>"#
        )
    };
    let wrong = r#"<Practitioner><id value="1"/></Practitioner>"#;
    let (own, there) = ("https://a.example/Patient/1", "https://a.example/Practitioner/1");
    check("Bundle", &bundle(&[(own, &managed_by(URN)), (URN, wrong)]), &["Patient.managingOrganization"]);
    check(
        "Bundle",
        &bundle(&[(own, &managed_by("Practitioner/1")), (there, wrong)]),
        &["Patient.managingOrganization"],
    );
    check(
        "Bundle",
        &bundle(&[(own, &managed_by("Practitioner/1")), ("https://b.example/Practitioner/1", wrong)]),
        &["Patient.managingOrganization"],
    );
    check(
        "Bundle",
        &bundle(&[(own, &managed_by("Organization/1")), ("https://b.example/Practitioner/1", wrong)]),
        &[],
    );
    check("Bundle", &bundle(&[(own, &managed_by(URN))]), &["reference"]);
    check("Bundle", &bundle(&[(URN, wrong), (URN, wrong)]), &["bdl-7"]);
    check("Bundle", &bundle(&[("urn:uuid:1234", wrong)]), &["uuid"]);
}

#[test]
fn the_content_decides_the_release_or_says_that_it_cannot() {
    let kind = |root, content| bluelight::validate(xml(root, content)).kind();
    assert_eq!(
        kind("Patient", "<animal><species><text value=\"Dog\"/></species></animal>"),
        Some("fhir-stu3")
    );
    assert_eq!(kind("Patient", "<meta><source value=\"https://example.org\"/></meta>"), Some("fhir-r4"));
    for (content, cause) in [
        (r#"<active value="true"/>"#, "does not say"),
        (r#"<careProvider/><animal><kind/></animal>"#, "such as DSTU2"),
    ] {
        let report = bluelight::validate(xml("Patient", content));
        assert!(
            matches!(report.findings(), [only] if only.message.starts_with("cannot check") && only.message.contains(cause))
        );
    }
}

#[test]
fn a_primitive_without_a_value_is_never_false() {
    let mut reason = Extension::new("https://example.org/reason");
    reason.value = Some(bluelight::fhir::Code::new("unknown").into());
    let mut patient = Patient::new();
    patient.active = Some(Boolean::without_value().with_extension(&reason));
    let active = Patient::read(patient.to_json().unwrap()).unwrap().active.unwrap();
    assert_eq!(active.value(), None);
    assert_eq!(active.extensions::<Extension>().collect::<Vec<_>>(), [reason]);
}

#[test]
fn primitives_convert_without_guessing() {
    let zoned = "2026-07-01T08:30:00Z"
        .parse::<jiff::Timestamp>()
        .unwrap()
        .to_zoned(jiff::tz::Offset::constant(1).to_time_zone());
    assert_eq!(Instant::from(&zoned), "2026-07-01T09:30:00+01:00");
    assert_eq!(DateTime::from(&zoned).to_timestamp(), Some(zoned.timestamp()));
    assert_eq!(DateTime::new("2026-07-01T09:30:00").to_timestamp(), None);
    assert_eq!(DateTime::new("2026-07-01T00:30:00+01:00").to_date(), Some(jiff::civil::date(2026, 7, 1)));
    assert_eq!(DateTime::new("2026-07-01T23:30:00Z").to_date(), Some(jiff::civil::date(2026, 7, 1)));
    assert_eq!(Date::new("2026-07").to_date(), None);
    assert_eq!("0.700".parse::<Decimal>().unwrap().to_string(), "0.700");
    assert_eq!(Base64Binary::from_bytes(b"999").to_bytes().unwrap(), b"999");
    let id = uuid::Uuid::from_u128(7);
    assert_eq!(Uri::from(id).to_uuid(), Some(id));
}

#[test]
fn one_fault_in_a_plain_resource_is_named() {
    let report = bluelight::validate(xml("Patient", r#"<active value="true"/><gendr value="male"/>"#));
    assert_eq!(bluelight_tests::brief(&report), ["error unknown-element *"], "{report}");
}

#[test]
fn strings_urls_and_ids_keep_their_rules() {
    let name = |text: &str| format!(r#"<name><text value="{text}"/></name>"#);
    check("Patient", &name("  "), &["empty-value"]);
    check("Patient", &name(&"é".repeat(1024 * 1024)), &[]);
    check("Patient", &name(&"e".repeat(1024 * 1024 + 1)), &["value-format"]);
    check("Patient", r#"<identifier><system value="nhs-number"/></identifier>"#, &["relative-url"]);
    check("Patient", r#"<extension url="colour"><valueString value="red"/></extension>"#, &["relative-url"]);
    check("Patient", r#"<active id="a" value="true"/><gender id="a" value="male"/>"#, &["duplicate-id"]);
    check("Patient", r#"<telecom><system value="phone"/><value value="none"/></telecom>"#, &["contact-form"]);
}

#[test]
fn a_restful_url_names_its_resource() {
    let patient = r#"<Patient><id value="1"/></Patient>"#;
    for (url, expected) in
        [("Patient/1", &[][..]), ("Patient/2", &["full-url"]), ("Practitioner/1", &["full-url"])]
    {
        check("Bundle", &bundle(&[(&format!("https://a.example/{url}"), patient)]), expected);
    }
    check("Bundle", &bundle(&[("Patient/1", patient)]), &["relative-url"]);
}

#[test]
fn a_reference_has_the_type_that_it_states() {
    for (stated, expected) in [("Organization", &[][..]), ("Practitioner", &["error reference-type @value"])]
    {
        let doctor = format!(
            r#"<generalPractitioner><reference value="Organization/1"/><type value="{stated}"/></generalPractitioner>"#
        );
        let report =
            bluelight::validator().kind(bluelight::fhir_r4::FHIR_R4).validate(xml("Patient", &doctor));
        assert_eq!(bluelight_tests::brief(&report), expected);
    }
}

#[test]
fn only_a_reference_from_elsewhere_uses_a_contained_resource() {
    let contained = |more: &str| {
        format!(
            r#"<contained><Organization><id value="o"/><name value="A"/>{more}</Organization></contained>"#
        )
    };
    check("Patient", &format!(r##"{}<name><text value="#o"/></name>"##, contained("")), &["dom-3"]);
    check("Patient", &contained(r##"<partOf><reference value="#o"/></partOf>"##), &["dom-3"]);
    check("Patient", r##"<managingOrganization><reference value="#"/></managingOrganization>"##, &["ref-1"]);
}
