//! A field holds only what the message says.

use bluelight::bars::*;
use bluelight::{Detail, Kind, Message, Options, Part, Reading, Syntax, fhir_r4, uec};
use serde_json::{Value, json};

use crate::expect;

struct Sample(Value);

impl Sample {
    fn of(kind: Kind) -> Self {
        Self(serde_json::from_str(&kind.example(Detail::Full, Syntax::Json).unwrap()).unwrap())
    }

    fn referral() -> Self {
        Self::of(BARS_REFERRAL_REQUEST)
    }

    fn entries(&mut self, kind: &str) -> impl Iterator<Item = &mut Value> {
        let all = self.0["entry"].as_array_mut().unwrap().iter_mut();
        all.filter(move |entry| entry["resource"]["resourceType"] == kind)
    }

    /// Changes every resource of a type.
    fn with(mut self, kind: &str, change: impl Fn(&mut Value)) -> Self {
        self.entries(kind).for_each(|entry| change(&mut entry["resource"]));
        self
    }

    /// Reading gives just these findings, and the message is written back as it came.
    #[track_caller]
    fn read<M: Message>(&self, findings: &[&str]) -> Reading<M> {
        let reading = M::read_with(self.0.to_string(), &Options::new()).unwrap();
        expect(&reading.report, findings);
        let again = M::read_with(reading.message.to_xml_unchecked().unwrap(), &Options::new()).unwrap();
        expect(&again.report, findings);
        reading
    }
}

fn concept(system: &str, code: &str) -> Value {
    json!({ "coding": [{ "system": format!("http://terminology.hl7.org/CodeSystem/{system}"), "code": code }] })
}

#[test]
fn a_refuted_condition_is_no_complaint() {
    let with = |status: &str| {
        Sample::referral()
            .with("Condition", |own| own["verificationStatus"] = concept("condition-ver-status", status))
    };
    let reading = with("refuted").read::<ReferralRequest>(&["warning changed-meaning verificationStatus"]);
    assert!(reading.message.complaints[0].is_absent());
    assert_eq!(reading.unread().len(), 1);
    assert!(!with("provisional").read::<ReferralRequest>(&[]).message.complaints[0].is_absent());
}

#[test]
fn a_consent_that_denies_is_no_consent() {
    let changes: [(fn(&mut Value), _); 2] = [
        (|own| own["provision"] = json!({ "type": "deny" }), &["warning changed-meaning @value"][..]),
        (
            |own| own["policyRule"] = concept("v3-ActCode", "OPTOUT"),
            &["warning changed-meaning policyRule", "error Consent.policyRule.coding.code @value"],
        ),
    ];
    for (change, findings) in changes {
        let reading = Sample::referral().with("Consent", change).read::<ReferralRequest>(findings);
        assert!(reading.message.consents[0].is_absent());
    }
}

#[test]
fn a_former_nhs_number_is_not_the_patient_s() {
    let changes: [(fn(&mut Value), _); 2] = [
        (|own| own["identifier"][0]["use"] = "old".into(), "warning changed-meaning @value"),
        (|own| own["identifier"][0]["period"] = json!({ "end": "2020" }), "warning changed-meaning @value"),
    ];
    for (change, finding) in changes {
        let patient =
            Sample::referral().with("Patient", change).read::<ReferralRequest>(&[finding]).message.patient;
        assert_eq!((patient.nhs_number, patient.nhs_number_status), (None, None));
    }
    let with = |purpose: &str| {
        let number =
            json!({ "use": purpose, "system": "https://fhir.nhs.uk/Id/nhs-number", "value": "9990000018" });
        let patient = json!({ "resourceType": "Patient", "identifier": [number] });
        bluelight::fhir_r4::Patient::read(patient.to_string()).unwrap().nhs_number()
    };
    assert_eq!((with("old"), with("official")), (None, Some("9990000018".into())));
}

#[test]
fn a_scene_that_is_safe_elsewhere_is_not_the_incident_s() {
    let mut sample = Sample::referral();
    assert!(!sample.read::<ReferralRequest>(&[]).message.scene_safety[0].is_absent());
    let is_other = |entry: &&mut Value| !entry["resource"]["type"].to_string().contains("ILOC");
    let elsewhere = sample.entries("Location").find(is_other).unwrap()["fullUrl"].clone();
    let sample = sample.with("Flag", |own| {
        if own["category"].to_string().contains(r#""SS""#) {
            own["subject"] = json!({ "reference": elsewhere });
        }
    });
    let reading = sample.read::<ReferralRequest>(&["warning changed-meaning @value"]);
    assert!(reading.message.scene_safety[0].is_absent());
}

#[test]
fn encounters_are_told_apart_by_their_roles_in_any_order() {
    let case_ids = |sample: &Sample| {
        let read = ReferralResponse::read(sample.0.to_string()).unwrap();
        [read.sender_encounter.case_id.unwrap().value, read.receiver_encounter.case_id.unwrap().value]
    };
    let mut sample = Sample::of(BARS_REFERRAL_RESPONSE);
    let due = case_ids(&sample);
    assert_ne!(due[0], due[1]);
    let request = sample.entries("ServiceRequest").next().unwrap()["fullUrl"].clone();
    let sender = sample.entries("Encounter").next().unwrap()["fullUrl"].clone();
    sample = sample
        .with("ServiceRequest", |own| own["encounter"] = json!({ "reference": sender }))
        .with("Encounter", |own| drop(own.as_object_mut().unwrap().remove("statusHistory")))
        .with("MessageHeader", |own| own["focus"] = json!([{ "reference": request }]));
    assert_eq!(case_ids(&sample), due);
    sample.0["entry"].as_array_mut().unwrap()[1..].reverse();
    assert_eq!(case_ids(&sample), due);
}

#[test]
fn what_has_no_field_is_reported() {
    let warfarin = Sample::referral().with("CarePlan", |own| {
        let outcomes = own["activity"][0]["outcomeCodeableConcept"].as_array_mut().unwrap();
        outcomes.iter_mut().find(|own| own.get("coding").is_some()).unwrap()["text"] =
            "Patient is on warfarin".into();
    });
    let reading = warfarin.read::<ReferralRequest>(&["warning unread text"]);
    assert!(reading.message.to_json().unwrap().contains("warfarin"));

    let contained = Sample::referral().with("ServiceRequest", |own| {
        let vomited = json!({ "resourceType": "Observation", "id": "a", "status": "final", "code": { "text": "Vomited" } });
        own["contained"] = json!([vomited]);
        own["supportingInfo"] = json!([{ "reference": "#a" }]);
    });
    contained.read::<ReferralRequest>(&["warning unread contained", "warning unread supportingInfo"]);
}

#[test]
fn a_message_that_would_be_copied_past_the_limit_is_refused() {
    let mut sample =
        Sample::referral().with("Organization", |own| own["alias"] = vec!["Northmoor"; 2_000].into());
    sample = sample.with("Patient", |own| {
        own["generalPractitioner"] = vec![own["generalPractitioner"][0].clone(); 100].into();
    });
    let refusal = ReferralRequest::read(sample.0.to_string()).unwrap_err();
    assert_eq!(refusal.errors().map(|error| error.rule).collect::<Vec<_>>(), ["limit-copies"]);
}

#[test]
fn a_link_to_another_message_s_patient_is_not_redirected() {
    let other = Sample::referral().0.to_string().replace("urn:uuid:", "urn:uuid:f").to_owned();
    let mut referral = Sample::referral().read::<ReferralRequest>(&[]).message;
    referral.consents.push(ReferralRequest::read_lenient(other).unwrap().message.consents[0].clone());
    crate::refused(&referral, "misplaced", &["`patient` in `consents[_].rest`"]);
}

#[test]
fn a_request_that_is_revoked_is_a_cancellation_whatever_its_header_says() {
    for status in ["revoked", "entered-in-error"] {
        let text = Sample::of(BARS_VALIDATION_REQUEST)
            .with("ServiceRequest", |own| own["status"] = status.into())
            .0
            .to_string();
        expect(&ValidationRequest::read_lenient(&text).unwrap_err(), &["error wrong-kind Bundle"]);
        ValidationCancellation::read_lenient(&text).unwrap();
    }
}

#[test]
fn a_code_prints_its_term_before_the_sender_s_words() {
    for (code, term) in [("S", "The Scene is safe"), ("U", "The Scene is unsafe")] {
        let sample = Sample::referral().with("Flag", |own| {
            if own["category"].to_string().contains(r#""SS""#) {
                let system = own["code"]["coding"][0]["system"].clone();
                own["code"] =
                    json!({ "coding": [{ "system": system, "code": code }], "text": "Intoxicated patient" });
            }
        });
        let read = ReferralRequest::read_lenient(sample.0.to_string()).unwrap().message;
        assert_eq!(read.scene_safety[0].code.to_string(), format!("{term} (Intoxicated patient)"));
    }
}

#[test]
fn a_field_for_one_value_does_not_choose_between_two() {
    let with = |eastings: u32| {
        let built = crate::validation_request::request().to_json().unwrap();
        Sample(serde_json::from_str(&built).unwrap()).with("Location", |own| {
            own["extension"] = own["address"]["extension"].clone();
            own["extension"][0]["valueDecimal"] = eastings.into();
        })
    };
    let read = |eastings, findings| with(eastings).read::<uec::ValidationRequest>(findings).message;
    assert_eq!(read(430_000, &[]).incident_location.eastings, Some(430_000.into()));
    let mut disputed = read(530_000, &["warning one-position Location"]);
    assert_eq!(disputed.incident_location.eastings, None);
    disputed.incident_location.eastings = Some(630_000.into());
    disputed.incident_location.confirm();
    let xml = crate::sent(&disputed, &[]);
    assert!(xml.contains("630000") && !xml.contains("530000") && !xml.contains("430000"));

    let mut call = fhir_r4::Communication::new(fhir_r4::value_sets::EventStatus::Completed);
    call.set_ads9_clock_start_date_time("2026-03-14T09:24:00Z");
    let mut later = call.clone();
    later.set_ads9_clock_start_date_time("2026-03-14T09:30:00Z");
    call.extension.push(call.extension[0].clone());
    assert!(call.ads9_clock_start_date_time().is_some());
    call.extension.extend(later.extension);
    assert_eq!(call.ads9_clock_start_date_time(), None);
}
