//! A 999 service asks for a validation under BaRS, and a clinical assessment service answers.
//!
//! Usage: `bars_validation [xml|json] [request|interim|response|cancel]`. All the people are made up.

use bluelight::Report;
use bluelight::bars::value_sets::{
    ArpPriority, SceneSafetyCode, UkCoreEthnicCategory, UkCoreNhsNumberVerificationStatus, UseCase,
};
use bluelight::bars::*;
use bluelight::fhir_r4::value_sets::{AddressType, AddressUse, AdministrativeGender, RequestStatus};
use bluelight::fhir_r4::{Address, Period};

const NOW: &str = "2026-03-14T09:30:00+00:00";

/// The triage system of both services.
pub fn pathways() -> Cdss {
    let mut cdss = Cdss::new();
    (cdss.software, cdss.version) = (Some("Pathways".into()), Some("45.1.0".into()));
    cdss
}

/// Where the patient lives, and is.
pub fn home() -> Address {
    let mut address = Address::new();
    address.line.push("4 Larch Close".into());
    (address.city, address.district) = (Some("Otley".into()), Some("West Yorkshire".into()));
    (address.postal_code, address.country) = (Some("LS21 9ZZ".into()), Some("UK".into()));
    (address.use_, address.type_) = (Some(AddressUse::Home.into()), Some(AddressType::PostalPhysical.into()));
    address.text = Some("4 Larch Close, Otley, LS21 9ZZ".into());
    address
}

/// The patient, and her son who made the call.
pub fn patient() -> BarsPatient {
    let mut son = emergency_contact(1, "07700 900123");
    (son.name, son.gender) =
        (Some(person_name("Mr", "Leo", "Winterbourne")), Some(AdministrativeGender::Male.into()));

    let mut patient = BarsPatient::new(son);
    patient.nhs_number = Some("9990000018".into());
    patient.nhs_number_status = Some(UkCoreNhsNumberVerificationStatus::NumberPresentAndVerified.into());
    patient.names.push(person_name("Mrs", "Ada", "Winterbourne"));
    patient.gender = Some(AdministrativeGender::Female.into());
    patient.birth_date = Some("1961-01-02".into());
    patient.addresses.push(home());
    patient.languages.push(language("en", "English"));
    patient.ethnic_category = Some(UkCoreEthnicCategory::NotStated.into());
    patient.practices.push(ods_organisation("X99001", "Larch Surgery"));
    patient
}

/// A category 3 call that a clinician is to check.
pub fn request() -> ValidationRequest {
    let ambulance_service = ods_organisation("X99", "Dales Ambulance Service");
    let assessment_service = ods_organisation("X98", "Dales Urgent Care");
    let call_handler = practitioner("555000111222", "Tom", "Pell", "0113 496 0100");

    let mut outcome = TriageOutcome::new("2026-03-14T09:26:00+00:00");
    outcome.sg_codes.push(term("SG1137", "Palpitations"));
    outcome.sd_codes.push(term("SD4033", "AMB new/worsening breathlessness"));
    outcome.dx_codes.push(term("Dx0122", "Emergency Ambulance Response (Category 3)"));
    outcome.arp_codes.push(ArpPriority::Cat3Urgent.into());
    outcome.narratives.push("A racing pulse for an hour, and short of breath on the stairs.".into());

    let mut requester_encounter = RequesterEncounter::new("3f0c2a9e-5b1d-4c7a-9e62-0d8f4b7a1c55", NOW);
    requester_encounter.case_id = Some(case_id("999-20417"));

    let (mut incident_location, mut keys) = (IncidentLocation::new(), LocationKeys::new());
    keys.uprn = Some("990000123456".into());
    (incident_location.keys, incident_location.name) = (Some(keys), Some("The patient's home".into()));
    (incident_location.address, incident_location.position) =
        (Some(home()), Some(position("53.9050", "-1.6916")));

    let mut role = Role::new(call_handler.clone(), ambulance_service.clone());
    role.jobs.push(snomed("224608005", "Administrative healthcare staff"));

    let mut request = ValidationRequest::new(validation_request::Required {
        time_sent: NOW.into(),
        header: ValidationHeader::new(validation_header::Required {
            cdss: pathways(),
            receiver: assessment_service.clone(),
            receiver_endpoint: dos_endpoint("2000000002"),
            sender: ambulance_service,
            service_name: "Dales 999 control".into(),
            sender_endpoint: dos_endpoint("2000000001"),
        }),
        request: Validation::new(validation::Required {
            use_case: UseCase::CasValidation.into(),
            start_time: NOW.into(),
            breach_time: "2026-03-14T10:00:00+00:00".into(),
            authored_on: NOW.into(),
            requester: call_handler,
        }),
        requester_encounter,
        outcome,
        patient: patient(),
        roles: role.into(),
        consents: DirectCareConsent::new(NOW).into(),
        service: Service::new(dos_service("2000000002"), assessment_service, "Clinical assessment"),
        incident_location,
    });
    let (mut safe, mut since) = (SceneSafety::new(SceneSafetyCode::Safe), Period::new());
    since.start = Some(NOW.into());
    safe.period = Some(since);
    request.scene_safety.push(safe);
    (request.header.software, request.header.software_version) =
        (Some("Dispatch".into()), Some("7.2".into()));
    request.header.contact = Some(phone("0113 496 0101"));
    request
}

/// The clinician has begun.
pub fn interim(request: &ValidationRequest) -> InterimResponse {
    let at = "2026-03-14T09:36:00+00:00";
    let mut interim = request.acknowledge(case_id("CAS-881"), "Dales Urgent Care", pathways(), at);
    (interim.header.software, interim.header.software_version) = (Some("Consult".into()), Some("3.1".into()));
    interim.header.contact = Some(phone("0113 496 0200"));
    interim
}

/// The clinician finds the call more urgent, so the 999 service must act.
pub fn response(request: &ValidationRequest) -> ValidationResponse {
    let at = "2026-03-14T09:48:00+00:00";
    let mut outcome = ValidatedOutcome::new(RequestStatus::Active, at);
    outcome.arp_codes.push(ArpPriority::Cat2Emergency.into());
    outcome.narratives.push("Now has chest pain as well.".into());
    let mut response = request.respond(outcome, case_id("CAS-881"), "Dales Urgent Care", pathways(), at);
    (response.header.software, response.header.software_version) =
        (Some("Consult".into()), Some("3.1".into()));
    response.header.contact = Some(phone("0113 496 0200"));
    response
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Report> {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    macro_rules! written {
        ($message:expr) => {
            if has("json") { $message.to_json() } else { $message.to_xml() }?
        };
    }
    // The other end has only the text.
    let received = ValidationRequest::read(request().to_json()?)?;
    let text = match ["interim", "response", "cancel"].map(has) {
        [true, ..] => written!(interim(&received)),
        [_, true, _] => written!(response(&received)),
        [.., true] => written!(received.cancel("An ambulance is on its way", "2026-03-14T09:40:00+00:00")),
        _ => written!(received),
    };
    print!("{text}");
    Ok(())
}
