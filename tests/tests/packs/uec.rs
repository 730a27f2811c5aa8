//! The Validation Request and Response, as their users build, read and change them.

use bluelight::Part;
use bluelight::fhir_stu3::resource_container::Resource;
use bluelight::fhir_stu3::value_sets::TaskStatus;
use bluelight::fhir_stu3::{Address, Bundle, CodeableConcept, Coding, Condition, Reference};
use bluelight::uec::case_flag::CaseFlagSubject;
use bluelight::uec::value_sets::MessageEventType;
use bluelight::uec::*;
use bluelight_tests::brief;
use serde_json::{Value, json};

use crate::programs::validation_request as example;

const LATER: &str = "2026-03-14T09:45:00+00:00";

fn received() -> ValidationRequest {
    ValidationRequest::read(example::request().to_xml().unwrap()).unwrap()
}

fn json(request: &ValidationRequest) -> Value {
    serde_json::from_str(&request.to_json().unwrap()).unwrap()
}

fn all<'a>(bundle: &'a Value, kind: &str) -> Vec<&'a Value> {
    bundle["entry"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|entry| entry["resource"]["resourceType"] == kind)
        .collect()
}

fn resource<'a>(bundle: &'a mut Value, kind: &str) -> &'a mut Value {
    let mut resources =
        bundle["entry"].as_array_mut().unwrap().iter_mut().map(|entry| &mut entry["resource"]);
    resources.find(|resource| resource["resourceType"] == kind).unwrap()
}

/// The example with the value at a pointer in one of its resources replaced, or removed if it is null.
fn edited(mut bundle: Value, kind: &str, pointer: &str, value: Value) -> Value {
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    let parent = resource(&mut bundle, kind).pointer_mut(parent).unwrap().as_object_mut().unwrap();
    if value.is_null() {
        parent.remove(key)
    } else {
        parent.insert(key.to_owned(), value)
    };
    bundle
}

fn rules(kind: bluelight::Kind, bundle: &Value) -> Vec<&'static str> {
    bluelight::validator()
        .kind(kind)
        .validate(bundle.to_string())
        .findings()
        .iter()
        .map(|finding| finding.rule)
        .collect()
}

#[test]
fn what_is_built_reads_back_in_both_syntaxes() {
    let built = example::request();
    assert_eq!(built.to_xml().unwrap(), built.to_xml().unwrap());
    for text in [built.to_xml().unwrap(), built.to_json().unwrap()] {
        let report = bluelight::validate(&text);
        assert_eq!((report.kind(), report.findings()), (Some("validation-request"), &[][..]));
        let read = ValidationRequest::read(&text).unwrap();
        assert_eq!(read, built);
        assert_eq!(read.header.validator_organisation.identifier[0].value, Some("ZZ2".into()));
        assert_eq!(read.journey.journey_id, built.journey.journey_id);
        assert_eq!(read.task.validation_breach_time, "2026-03-14T10:00:00+00:00");
        assert_eq!(read.triage_outcome.arp_codes[0].code, Some("example-arp".into()));
        assert!(read.triage_outcome.pathways_sg_codes.is_empty() && read.other_organisations.is_empty());
        assert_eq!(read.incident_location.eastings, built.incident_location.eastings);
        assert_eq!(read.flags[0].subject, CaseFlagSubject::Location);
        assert_eq!(read.practitioner_roles[0].organisation, read.header.requester_organisation);
    }
}

#[test]
fn each_fault_is_one_finding() {
    let good = json(&example::request());
    let url = |kind| all(&good, kind)[0]["fullUrl"].clone();
    let nowhere = json!("urn:uuid:00000000-0000-4000-8000-000000000000");
    let cases = [
        ("MessageHeader", "/focus", json!([{ "reference": url("Patient") }]), "MessageHeader.focus"),
        ("MessageHeader", "/event/code", json!("referral-2"), "MessageHeader.event"),
        ("MessageHeader", "/extension/0/valueCodeableConcept/coding/0/code", json!("old"), "value-set"),
        ("MessageHeader", "/sender", json!({ "display": "A service" }), "MessageHeader.sender"),
        ("Encounter", "/subject/reference", nowhere.clone(), "Encounter.subject"),
        ("Encounter", "/subject/reference", json!("https://example.org/Patient/1"), "Encounter.subject"),
        ("Encounter", "/subject/reference", url("Task"), "Encounter.subject"),
        ("Encounter", "/status", json!("finished"), "Encounter.status"),
        ("RelatedPerson", "/patient/reference", nowhere, "reference"),
        ("RelatedPerson", "/telecom", Value::Null, "RelatedPerson.telecom"),
        (
            "EpisodeOfCare",
            "/managingOrganization",
            json!({ "reference": url("Organization") }),
            "EpisodeOfCare.managingOrganization",
        ),
        ("Task", "/status", json!("cancelled"), "Task.status"),
        ("Task", "/code/text", json!("Something else"), "Task.code.term"),
        ("Patient", "/identifier/0/value", json!("9990000019"), "nhs-number"),
        ("Location", "/address", Value::Null, "Location.locatable"),
        ("PractitionerRole", "/code/0/coding/0/code", json!("000"), "PractitionerRole.code.binding"),
        ("Flag", "/subject/reference", url("Organization"), "Flag.subject"),
    ];
    for (kind, pointer, value, rule) in cases {
        let faulty = edited(good.clone(), kind, pointer, value);
        assert_eq!(rules(VALIDATION_REQUEST, &faulty), [rule], "{kind}{pointer}");
        let reading = ValidationRequest::read_lenient(faulty.to_string());
        if pointer == "/event/code" {
            assert_eq!(brief(&reading.unwrap_err()), ["error wrong-kind Bundle"]);
            continue;
        }
        let kept = reading.unwrap().message.to_json_unchecked().unwrap();
        assert_eq!(serde_json::from_str::<Value>(&kept).unwrap(), faulty, "{kind}{pointer}");
    }
    let mut swapped = good.clone();
    swapped["entry"].as_array_mut().unwrap().swap(0, 1);
    assert_eq!(rules(VALIDATION_REQUEST, &swapped), ["Bundle.entry:first"]);
}

#[test]
fn an_empty_bundle_still_reads() {
    let text = r#"{"resourceType":"Bundle","type":"message"}"#;
    let reading = ValidationRequest::read_lenient(text).unwrap();
    assert!(reading.report.errors().any(|error| error.rule == "Bundle.entry:Task"));
    assert_eq!(reading.message.task.validation_breach_time.value(), None);
    assert_eq!(reading.message.to_json_unchecked().unwrap().split_whitespace().collect::<String>(), text);
}

#[test]
fn provisional_extensions_are_read_wherever_the_sources_put_them() {
    let mut bundle = json(&example::request());
    let source = resource(&mut bundle, "MessageHeader")["source"].as_object_mut().unwrap();
    let cdss = source.remove("modifierExtension").unwrap();
    source.insert("extension".to_owned(), cdss);
    let location = resource(&mut bundle, "Location");
    location["address"]["extension"] =
        json!([{ "url": "https://example.org/Extension-UPRN-1", "valueInteger": 77 }]);
    location["extension"] =
        json!([{ "url": "https://example.org/Extension-Eastings-1", "valueDecimal": 1.5 }]);

    let mut read = ValidationRequest::read(bundle.to_string()).unwrap();
    assert_eq!(read.header.requester_cdss_version, "19.1");
    assert_eq!(read.incident_location.uprn, Some("77".into()));
    assert_eq!(read.incident_location.eastings, Some(1.5.into()));
    assert_eq!(json(&read), bundle);
    read.incident_location.eastings = Some(2.into());
    read.incident_location.confirm();
    assert_eq!(resource(&mut json(&read), "Location")["extension"][0]["valueDecimal"], 2);
}

#[test]
fn the_life_cycle_makes_new_messages_about_the_same_resources() {
    let request = example::request();
    let steps = [
        (request.update(LATER), MessageEventType::Update, TaskStatus::Requested),
        (request.cancel(LATER), MessageEventType::Update, TaskStatus::Cancelled),
        (request.delete(LATER), MessageEventType::Delete, TaskStatus::Requested),
    ];
    for (next, event, status) in steps {
        let (before, after) = (json(&request), json(&next));
        let read = ValidationRequest::read(after.to_string()).unwrap();
        assert_eq!(
            (read.header.message_event_type.value(), read.task.status.value()),
            (Some(event), Some(status))
        );
        assert_eq!(read.header.modify_date_time, LATER);
        assert_ne!(before["id"], after["id"]);
        assert_ne!(before["entry"][0]["resource"]["id"], after["entry"][0]["resource"]["id"]);
        assert_eq!(all(&before, "Task")[0]["fullUrl"], all(&after, "Task")[0]["fullUrl"]);
        assert_eq!(all(&before, "Encounter"), all(&after, "Encounter"));
    }
}

#[test]
fn a_list_follows_its_members_and_no_member_takes_anothers_url() {
    let mut request = received();
    request.list = Some(TriageList::new());
    request
        .flags
        .push(CaseFlag::new(CodeableConcept::from_text("Hard of hearing"), CaseFlagSubject::Patient));
    let before = json(&request);
    let mut request = ValidationRequest::read(before.to_string()).unwrap();
    request.flags.remove(0);
    let mut after = json(&request);
    let kept = all(&before, "Flag")[1];
    assert_eq!(all(&after, "Flag"), [kept]);
    assert_eq!(resource(&mut after, "List")["entry"], json!([{ "item": { "reference": kept["fullUrl"] } }]));
}

#[test]
fn another_validator_takes_the_old_ones_place_everywhere() {
    let mut request = received();
    request.header.validator_organisation = ods_organisation("ZZ3", "Another Service");
    let mut bundle = json(&request);
    assert!(!bundle.to_string().contains("ZZ2"));
    let responsible = resource(&mut bundle, "MessageHeader")["responsible"].clone();
    assert_eq!(resource(&mut bundle, "Task")["owner"], responsible);
}

#[test]
fn editing_one_of_two_fields_that_share_an_organisation_leaves_the_other() {
    let mut request = example::request();
    request.header.validator_organisation = request.header.requester_organisation.clone();
    let shared = json(&request);
    assert_eq!(all(&shared, "Organization").len(), 1);
    let mut request = ValidationRequest::read(shared.to_string()).unwrap();
    request.header.validator_organisation.name = Some("The Hub".into());
    let mut bundle = json(&request);
    let header = ValidationRequest::read(bundle.to_string()).unwrap().header;
    assert_eq!(header.requester_organisation.name, Some("Example Ambulance Service".into()));
    assert_eq!(header.validator_organisation.name, Some("The Hub".into()));
    assert_ne!(header.validator_organisation.id, header.requester_organisation.id);
    let responsible = resource(&mut bundle, "MessageHeader")["responsible"].clone();
    assert_eq!(resource(&mut bundle, "Task")["owner"], responsible);
}

#[test]
fn cleared_fields_leave_nothing_behind() {
    let mut request = received();
    request.triage_outcome.chief_concern = Some(chest_pain());
    let mut request = ValidationRequest::read(request.to_xml().unwrap()).unwrap();
    assert_eq!(request.triage_outcome.chief_concern.as_ref().unwrap().code, chest_pain().code);
    request.triage_outcome.chief_concern = None;
    request.triage_outcome.arp_codes.clear();
    (request.incident_location.eastings, request.incident_location.northings) = (None, None);
    (request.patient.nhs_number, request.patient.nhs_number_verification_status) = (None, None);
    request.practitioner_roles.clear();
    let text = request.to_xml().unwrap();
    for gone in ["Condition", "arp-code", "Eastings", "nhs-number", "Practitioner"] {
        assert!(!text.contains(gone), "{gone}");
    }
}

fn chest_pain() -> Condition {
    let mut condition = Condition::new(Reference::new());
    condition.clinical_status =
        Some(bluelight::fhir_stu3::value_sets::ConditionClinicalStatusCodes::Active.into());
    condition.code = Some(CodeableConcept::from_text("Chest pain"));
    condition
}

#[test]
fn fields_inside_other_fields_are_written_as_they_stand() {
    let mut request = received();
    let mut address = Address::new();
    address.city = Some("Exampleton".into());
    request.incident_location.address = Some(address);
    request.incident_location.confirm();
    request.care_plan.ampds_codes.push(Coding::from_code("example-ampds"));
    request.patient = PatientDetails::new();
    let read = ValidationRequest::read(request.to_xml().unwrap()).unwrap();
    assert_eq!(read.incident_location.eastings, Some(430_000.into()));
    assert_eq!(read.incident_location.address.unwrap().city, Some("Exampleton".into()));
    assert_eq!((read.care_plan.ampds_codes.len(), read.care_plan.encounter_outcome.len()), (1, 1));
    assert_eq!(read.patient.name, None);
}

#[test]
fn a_practice_outside_the_bundle_is_read_from_its_reference() {
    let practice = json!([{ "identifier": { "value": "ZZ9" }, "display": "Example Surgery" }]);
    let bundle = edited(json(&example::request()), "Patient", "/generalPractitioner", practice);
    let read = ValidationRequest::read(bundle.to_string()).unwrap();
    assert_eq!(read.patient.general_practice.as_ref().unwrap().identifier[0].value, Some("ZZ9".into()));
    assert_eq!(json(&read), bundle);
}

#[test]
fn the_rest_of_fhir_is_within_reach() {
    let mut request = received();
    request.task.rest.set("authoredOn", &bluelight::fhir::DateTime::new(LATER));
    assert_eq!(resource(&mut json(&request), "Task")["authoredOn"], LATER);
    let patient = request.caller.rest.get("patient").unwrap();
    assert!(
        matches!(request.resolve(&patient), Some(Resource::Patient(found)) if found.birth_date.is_some())
    );
    assert_eq!(Bundle::from(request.clone()).to_xml_unchecked().unwrap(), request.to_xml().unwrap());
}

#[test]
fn a_response_updates_the_same_task_and_grows_with_its_status() {
    let request = received();
    let mut response = example::response(request.clone());
    let bundle = Value::try_from(&response).unwrap();
    assert_eq!(bluelight::validate(bundle.to_string()).kind(), Some("validation-response"));
    assert_eq!(rules(VALIDATION_RESPONSE, &bundle), [""; 0]);
    assert_eq!(all(&bundle, "Task")[0]["fullUrl"], all(&json(&request), "Task")[0]["fullUrl"]);

    response = ValidationResponse::new(response.header, ResponseTask::new(LATER, TaskStatus::InProgress));
    assert_eq!(brief(&response.validate()), ["warning misplaced focus[1]"]);
    response.task.status = TaskStatus::Completed.into();
    assert_eq!(
        response.validate().errors().map(|error| error.rule).collect::<Vec<_>>(),
        ["Bundle.entry:completed"]
    );
}

/// Every reference of a bundle, as it is written.
fn references(xml: &str) -> Vec<&str> {
    xml.split("<reference value=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect()
}

#[track_caller]
fn check_resolves(response: &ValidationResponse) -> String {
    let xml = response.to_xml().unwrap();
    assert_eq!(brief(&bluelight::validate(&xml)), [""; 0]);
    assert!(references(&xml).len() > 4);
    for url in references(&xml) {
        assert!(xml.contains(&format!("<fullUrl value=\"{url}\"/>")), "{url} in {xml}");
    }
    xml
}

#[test]
fn a_response_takes_over_the_case_and_none_of_the_requesters_triage() {
    let request = ValidationRequest::read(example::request().update(LATER).to_xml().unwrap()).unwrap();
    let response = request.respond(TaskStatus::InProgress, LATER);
    let read = ValidationResponse::read(check_resolves(&response)).unwrap();
    assert_eq!(read.header.message_event_type, MessageEventType::New);
    assert_eq!((&read.task.status, &read.header.time_sent), (&TaskStatus::InProgress.into(), &LATER.into()));
    assert_eq!(read.header.validator_organisation, request.header.validator_organisation);
    assert_eq!(
        (read.patient.as_ref(), read.journey.as_ref()),
        (Some(&request.patient), Some(&request.journey))
    );
    let id = |rest: &bluelight::Rest| rest.children().find(|child| child.name() == "id").cloned().unwrap();
    assert_eq!(id(&read.task.rest), id(&request.task.rest));
    assert_ne!(id(&read.header.rest), id(&request.header.rest));
    assert!(read.encounter.is_none() && read.care_plan.is_none() && read.triage_outcome.is_none());

    check_resolves(&example::request().respond(TaskStatus::InProgress, LATER));
    check_resolves(&example::response(request));
}

#[test]
fn the_faults_of_a_requests_form_stay_out_of_its_response() {
    let xml = example::request().to_xml().unwrap().replace("urn:uuid:", "urn:uuid:x");
    let intent = xml.find("<Task>").map(|task| task + xml[task..].find("<intent").unwrap()).unwrap();
    let element = "<intent value=\"order\"/>";
    let xml = [&xml[..intent], &xml[intent + element.len()..]]
        .concat()
        .replace("</Task>", &format!("{element}</Task>"));
    let reading = ValidationRequest::read_lenient(xml).unwrap();
    assert!(
        ["order", "uuid"].iter().all(|rule| reading.report.errors().any(|finding| finding.rule == *rule))
    );
    check_resolves(&reading.message.respond(TaskStatus::InProgress, LATER));
}

#[test]
fn a_provisional_url_is_not_sent() {
    let mut request = example::request();
    request.incident_location.uprn = Some("100000000001".into());
    let refusal = request.to_xml().unwrap_err();
    assert_eq!(brief(&refusal), ["error provisional-url @url"]);
    assert!(refusal.findings()[0].message.starts_with("`incident_location.uprn`"));
    let options = bluelight::Options::new().url(UprnExtension::URL, "https://example.org/uprn");
    assert_eq!(bluelight::Message::validate_with(&request, &options).findings(), []);
    let text = request.to_xml_with(&options).unwrap();
    assert!(text.contains("https://example.org/uprn") && !text.contains("provisional.invalid"));
    let read = ValidationRequest::read_with(&text, &options).unwrap();
    assert_eq!(read.message.incident_location.uprn, request.incident_location.uprn);
}

#[test]
fn an_address_key_is_read_in_the_form_of_uk_core() {
    let with_key = |kind: &str| {
        let key = format!(
            r#"<address><extension url="https://fhir.hl7.org.uk/StructureDefinition/Extension-UKCore-AddressKey">
            <extension url="type"><valueCodeableConcept><coding><code value="{kind}"/></coding></valueCodeableConcept></extension>
            <extension url="value"><valueString value="12345678"/></extension></extension>"#
        );
        let text = example::request().to_xml().unwrap();
        let (before, location) = text.split_once("<Location>").unwrap();
        let read = ValidationRequest::read_lenient(format!(
            "{before}<Location>{}",
            location.replacen("<address>", &key, 1)
        ))
        .unwrap();
        let rules: Vec<_> = read.report.into_iter().map(|finding| finding.rule).collect();
        (read.message.incident_location.paf_key, rules)
    };
    assert_eq!(with_key("PAF"), (Some("12345678".into()), vec![]));
    assert_eq!(with_key("UPRN"), (None, vec![]));
    assert_eq!(with_key("Other"), (None, vec!["unread"]));
}
