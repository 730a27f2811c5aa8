//! A 999 service asks for a category 3 outcome to be validated, and then cancels or gets its answer.
//!
//! Usage: `validation_request [xml|json] [new|cancel|response]`. The people and services are made up.

use bluelight::fhir_stu3::value_sets::{AdministrativeGender, TaskStatus};
use bluelight::fhir_stu3::{Address, CodeableConcept, Coding, Period, Practitioner};
use bluelight::uec::case_flag::CaseFlagSubject;
use bluelight::uec::value_sets::{CareConnectNhsNumberVerificationStatus, ProfessionalType, Specialty};
use bluelight::uec::*;
use bluelight::{Concept, Report};

fn patient() -> PatientDetails {
    let mut patient = PatientDetails::new();
    patient.name = Some(person_name("Ada", "Example"));
    patient.nhs_number = Some("9990000018".into());
    patient.nhs_number_verification_status =
        Some(CareConnectNhsNumberVerificationStatus::NumberPresentAndVerified.into());
    patient.gender = Some(AdministrativeGender::Female.into());
    patient.date_of_birth = Some("1961-08-02".into());
    patient
}

fn incident_location() -> IncidentLocation {
    let mut address = Address::new();
    address.line.push("1 Sample Street".into());
    address.postal_code = Some("ZZ99 3CZ".into());
    let mut location = IncidentLocation::new();
    location.address = Some(address);
    location.eastings = Some(430_000.into());
    location.northings = Some(433_000.into());
    location
}

fn described(code: &str, display: &str) -> Coding {
    let mut coding = Coding::from_code(code);
    coding.display = Some(display.into());
    coding
}

fn triage_outcome() -> TriageOutcome {
    let mut dispatch_by = Period::new();
    dispatch_by.start = Some("2026-03-14T09:30:00+00:00".into());
    dispatch_by.end = Some("2026-03-14T11:30:00+00:00".into());
    let mut outcome = TriageOutcome::new("2026-03-14T09:30:00+00:00", dispatch_by);
    // The field supplies the system. Real codes come from the triage system.
    outcome.pathways_dx_codes.push(described("example-dx", "Example disposition"));
    outcome.arp_codes.push(described("example-arp", "Example category"));
    outcome
}

/// The request as it is first sent.
pub fn request() -> ValidationRequest {
    let ambulance_service = ods_organisation("ZZ1", "Example Ambulance Service");
    let mut caller = Caller::new(phone("07700 900123"), Concept::new("N", "http://hl7.org/fhir/v2/0131"));
    caller.name = Some(person_name("Ben", "Example"));
    let mut request = ValidationRequest::new(validation_request::Required {
        header: RequestHeader::new(request_header::Required {
            modify_date_time: "2026-03-14T09:31:00+00:00".into(),
            time_sent: "2026-03-14T09:31:00+00:00".into(),
            requester_organisation: ambulance_service.clone(),
            requester_endpoint: "https://ambulance.example.org/fhir".into(),
            requester_software_name: "Example Dispatch".into(),
            requester_software_version: "4.2".into(),
            requester_cdss_software: "Example Triage".into(),
            requester_cdss_version: "19.1".into(),
            validator_organisation: ods_organisation("ZZ2", "Example Clinical Assessment Service"),
            validator_endpoint: "https://cas.example.org/fhir".into(),
        }),
        patient: patient(),
        journey: Journey::new("5d1f0c52-7a3e-4b8e-9c60-2f4a8e1b7d93"),
        encounter: RequestEncounter::new(case_id("CAD-20260314-0042"), "2026-03-14T09:24:10+00:00"),
        incident_location: incident_location(),
        task: RequestTask::new("2026-03-14T10:00:00+00:00"),
        triage_outcome: triage_outcome(),
        care_plan: RequestCarePlan::new(),
        next_activity: RequestNextActivity::new(),
        caller,
    });
    let mut practitioner = Practitioner::new();
    practitioner.name.push(person_name("Cara", "Sample"));
    request.practitioner_roles.push(RequesterRole::new(requester_role::Required {
        organisation: ambulance_service,
        practitioner,
        roles: bluelight::NonEmpty::new(ProfessionalType::Paramedic.into()),
        specialty: Specialty::AccidentEmergency.into(),
    }));
    request
        .flags
        .push(CaseFlag::new(CodeableConcept::from_text("Dog in the house"), CaseFlagSubject::Location));
    request
}

/// The validator's final answer to a request that it has read.
pub fn response(request: ValidationRequest) -> ValidationResponse {
    let mut response = request.respond(TaskStatus::Completed, "2026-03-14T09:52:00+00:00");
    response.encounter = Some(ResponseEncounter::new(case_id("CAS-771"), "2026-03-14T09:40:00+00:00"));
    response.care_plan = Some(ResponseCarePlan::new(CodeableConcept::from_text("Ambulance Requested")));
    response.triage_outcome = Some(request.triage_outcome);
    response.next_activity =
        Some(ResponseNextActivity::new(CodeableConcept::from_text("Ambulance Dispatch")));
    response
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Report> {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    let text = if has("response") {
        let response = response(ValidationRequest::read(request().to_xml()?)?);
        if has("json") { response.to_json() } else { response.to_xml() }
    } else {
        let request = if has("cancel") { request().cancel("2026-03-14T09:45:00+00:00") } else { request() };
        if has("json") { request.to_json() } else { request.to_xml() }
    };
    print!("{}", text?);
    Ok(())
}
