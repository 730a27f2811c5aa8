//! The Booking and Referral Standard, as both ends build, read and answer its messages.

use bluelight::bars::value_sets::{
    ArpPriority, InterimReason, MessageReason, RejectionReason, SceneSafetyCode, UseCase,
};
use bluelight::bars::*;
use bluelight::fhir_r4::value_sets::{EncounterStatus, RequestStatus};
use bluelight::{Detail, Message, Options, Part, Syntax};
use bluelight_tests::{brief, edited};

use crate::programs::bars_validation as example;

const LATER: &str = "2026-03-14T09:50:00+00:00";

fn received<M: Message>(message: &M) -> M {
    M::read_with(message.to_xml().unwrap(), &Options::new()).unwrap().message
}

fn referral() -> ReferralRequest {
    ReferralRequest::read(BARS_REFERRAL_REQUEST.example(Detail::Full, Syntax::Xml).unwrap()).unwrap()
}

#[track_caller]
fn check(message: &impl Message, expected: &[&str]) {
    let report = message.validate_with(&Options::new());
    let rules: Vec<_> = report.into_iter().map(|own| format!("{} {}", own.severity, own.rule)).collect();
    assert_eq!(rules, expected, "{report}");
}

#[test]
fn a_fixed_system_is_supplied_only_for_a_code_that_is_new() {
    let built = example::request();
    assert_eq!(built.outcome.sg_codes[0].system, None);
    let mut read = received(&built);
    assert!(read.outcome.sg_codes[0].system.take().is_some());
    assert!(!read.validate().findings().is_empty());
}

#[test]
fn a_request_reads_back_in_both_syntaxes() {
    let built = example::request();
    for text in [built.to_xml().unwrap(), built.to_json().unwrap()] {
        let report = bluelight::validate(&text);
        assert_eq!((report.kind(), report.findings()), (Some("bars-validation-request"), &[][..]));
        let read = ValidationRequest::read(&text).unwrap();
        assert_eq!(read.request.breach_time, built.request.breach_time);
        assert_eq!(read.header.receiver.name, Some("Dales Urgent Care".into()));
        assert_eq!(read.outcome.arp_codes[0], ArpPriority::Cat3Urgent);
        assert_eq!(read.outcome.narratives, built.outcome.narratives);
        assert_eq!(read.incident_location.keys.unwrap().uprn, Some("990000123456".into()));
        assert_eq!((read.scene_safety.len(), read.flags.len(), read.other_organisations.len()), (1, 0, 0));
        // Only the receiver gives these.
        assert_eq!((read.request.id, read.patient.id, read.header.sender.id), (None, None, None));
    }
}

#[test]
fn a_response_goes_back_and_names_its_request() {
    let request = received(&example::request());
    let response = received(&example::response(&request));
    assert_eq!(response.header.in_response_to, request.id);
    assert_eq!(response.header.receiver_endpoint, request.header.sender_endpoint);
    assert_eq!(response.header.sender.name, request.header.receiver.name);
    assert_eq!(response.requester_encounter.case_id, request.requester_encounter.case_id);
    assert_eq!(response.responder_encounter.journey_id, request.requester_encounter.journey_id);
    assert_eq!(response.responder_encounter.status, EncounterStatus::Finished);
    assert_eq!(response.outcome.arp_codes, [ArpPriority::Cat2Emergency]);
    assert_eq!(response.scene_safety[0].code, SceneSafetyCode::Safe);
    check(&response, &[]);
}

#[test]
fn one_message_of_a_kind_is_not_read_as_another() {
    let request = example::request();
    let (interim, cancellation) = (example::interim(&request), request.cancel("Not needed", LATER));
    let refused = [
        ValidationResponse::read_lenient(interim.to_xml().unwrap()).unwrap_err(),
        ValidationRequest::read_lenient(cancellation.to_xml().unwrap()).unwrap_err(),
    ];
    refused.iter().for_each(|report| assert_eq!(brief(report), ["error wrong-kind Bundle"]));
    let read = received(&cancellation);
    assert_eq!(
        (read.request.status.value(), read.request.reason),
        (Some(RequestStatus::Revoked), Some("Not needed".into()))
    );
}

#[test]
fn a_rejection_has_its_reason_and_no_other_response_has_one() {
    let request = example::request();
    let rejection =
        request.reject(case_id("1"), InterimReason::FailedContact, "CAS", example::pathways(), LATER);
    assert_eq!(received(&rejection).responder_encounter.status, EncounterStatus::Cancelled);
    let mut interim = example::interim(&request);
    interim.responder_encounter.reason = InterimReason::FailedContact.into();
    check(&interim, &["error Encounter.reasonCode.rejection"]);
}

#[test]
fn an_update_keeps_the_id_and_moves_the_time_of_what_changed() {
    let mut request = received(&example::request());
    request.outcome.arp_codes = vec![ArpPriority::Cat2Emergency.into()];
    let update = received(&request.update(LATER));
    assert_eq!((&update.id, update.header.reason.value()), (&request.id, Some(MessageReason::Update)));
    let time = |rest: &bluelight::Rest| {
        let meta = rest.children().find(|child| child.name() == "meta").unwrap();
        meta.child("lastUpdated").unwrap().attribute("value").unwrap().to_owned()
    };
    assert_eq!(
        [time(&update.outcome.rest), time(&update.patient.rest)],
        [LATER, "2026-03-14T09:30:00+00:00"]
    );
}

#[test]
fn organisations_without_ids_stay_apart_through_an_update() {
    let mut update = example::request().update(LATER);
    update.header.receiver = ods_organisation("X97", "Moors Urgent Care");
    let read = received(&update);
    let names =
        [read.header.receiver, read.service.provider, read.header.sender].map(|own| own.name.unwrap());
    assert_eq!(
        names,
        ["Moors Urgent Care", "Dales Urgent Care", "Dales Ambulance Service"].map(Into::into)
            as [bluelight::fhir::FhirString; 3]
    );
}

#[test]
fn a_referral_is_answered_declined_and_cancelled() {
    let referral = referral();
    let response = received(&referral.respond(case_id("7"), EncounterStatus::InProgress, "Control", LATER));
    assert_eq!(response.receiver_encounter.status, EncounterStatus::InProgress);
    assert_eq!(response.sender_encounter.status, referral.sender_encounter.status);
    let declined = received(&referral.reject(case_id("7"), RejectionReason::NotAvailable, "Control", LATER));
    assert_eq!(declined.receiver_encounter.rejection.unwrap(), RejectionReason::NotAvailable);
    let unexplained = referral.reject(case_id("7"), RejectionReason::Other, "Control", LATER).to_xml();
    assert!(
        brief(&unexplained.unwrap_err())
            .contains(&"error Encounter.reasonCode.text reasonCode[1]".to_owned())
    );
    let text = referral.cancel("Sent in error", LATER).to_json().unwrap();
    assert_eq!(bluelight::validate(text).kind(), Some("bars-referral-request"));
}

#[test]
fn an_answer_has_a_field_for_all_that_it_repeats() {
    let answers = [
        received(&example::request()).cancel("Not needed", LATER).to_xml(),
        referral().cancel("Not needed", LATER).to_xml(),
        referral().respond(case_id("1"), EncounterStatus::Planned, "Control", LATER).to_xml(),
    ];
    for report in answers.map(|xml| bluelight::validate(xml.unwrap())) {
        assert!(report.warnings().all(|finding| finding.rule != "unread"), "{report}");
    }
}

#[test]
fn a_cancellation_that_is_built_by_hand_has_a_field_for_what_its_profile_needs() {
    let referral = referral();
    let mut cancellation = referral.cancel("Sent in error", LATER);
    assert_eq!(cancellation.request.authored_on.as_ref(), Some(&referral.request.authored_on));
    cancellation.request = CancelledReferral::new(UseCase::MutualAid);
    cancellation.request.reason = Some("Sent in error".into());
    check(&cancellation, &["error ServiceRequest.authoredOn"]);
    cancellation.request.authored_on = Some(referral.request.authored_on);
    check(&cancellation, &[]);
}

#[test]
fn what_the_pages_say_in_words_is_checked() {
    let edit = |change: fn(&mut ReferralRequest), expected: &[&str]| {
        let mut message = referral();
        change(&mut message);
        check(&message, expected);
    };
    edit(
        |own| (own.request.use_case, own.request.details) = (UseCase::MutualAid.into(), None),
        &["error ServiceRequest.category.text"],
    );
    edit(|own| own.scene_safety[0].code = SceneSafetyCode::Unsafe.into(), &["error Flag.code.text"]);
    edit(
        |own| own.patient.contacts = emergency_contact(2, "07700 900123").into(),
        &["error Patient.contact.rank", "warning Patient.contact.name", "warning Patient.contact.gender"],
    );
    edit(
        |own| own.header.sender_endpoint = "2000000001".into(),
        &["error MessageHeader.source.endpoint.form"],
    );
    edit(
        |own| {
            own.incident_location.position = Some(position("-1.69", "53.9"));
            own.incident_location.confirm();
        },
        &["warning Location.position.country"],
    );
    edit(
        |own| own.outcome.arp_codes.push(ArpPriority::Cat4LessUrgent.into()),
        &["warning CarePlan.activity.one-priority"],
    );
    edit(|own| own.request.status = RequestStatus::Revoked.into(), &["error wrong-kind"]);
}

#[test]
fn a_referral_of_another_application_is_held_to_the_definitions_alone() {
    let text = edited(&referral().to_xml().unwrap(), "a6t1", "a1t1");
    let report = bluelight::validate(&text);
    assert_eq!((report.kind(), report.has_errors()), (Some("bars"), false));
    let report = bluelight::validate(text.replace("<intent value=\"plan\"/>", "<intent value=\"order\"/>"));
    assert_eq!(brief(&report), ["error ServiceRequest.intent @value"]);
}

#[test]
fn a_message_with_an_unknown_definition_is_not_clean() {
    let xml = BARS_VALIDATION_REQUEST.example(Detail::Minimal, Syntax::Xml).unwrap();
    let report = bluelight::validate(xml.replace("servicerequest-request", "servicerequest-reqest"));
    assert_eq!(report.kind(), Some("bars"));
    assert!(report.warnings().any(|finding| finding.rule == "unknown-definition"), "{report}");
}
