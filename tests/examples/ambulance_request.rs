//! Builds an Ambulance Request and prints it. The people and organisations are made up.

use bluelight::Report;
use bluelight::iuc::ambulance_request::*;
use bluelight::iuc::value_sets::{Relationship, Sex};
use bluelight::iuc::{
    self, author_person, incident_location, patient_role, recipient_organization, workgroup,
};
use bluelight::jiff::Timestamp;
use bluelight::uuid::Uuid;
use bluelight::v3::{Ad, Bl, En, NullFlavor, Tel};

/// A final request for a patient who has collapsed at home.
pub fn request() -> AmbulanceRequest {
    let now = Timestamp::now();
    let author = AuthorPerson::new(author_person::Required {
        code: iuc::local_job_role("HA", "Health adviser").into(),
        id: iuc::sds_user_id("555000111222").into(),
        assigned_person: author_person::Person::new(En::person("Imogen", "Farrow")),
        represented_organization: author_person::Organization::new(iuc::ods_site("ZZ901"), "Wexcombe 111"),
    });
    let service =
        recipient_organization::Organization::new(iuc::ods_organization("ZZ8"), "Wexshire Ambulance");

    let mut location = IncidentLocation::new(iuc::uprn("900000000017"));
    let address = iuc::coordinates(412_345, 187_654).with_part("streetAddressLine", "4 Tanner's Yard");
    location.place =
        Some(incident_location::Place::new(address.with_postal_code("ZZ9 4TY"), NullFlavor::NoInformation));

    let patient = patient_role::Patient::new(Sex::Female, Ts::new("19480317"), En::person("Maud", "Pellowe"));
    let mut patient_role = PatientRole::new(iuc::nhs_number("9990000018"), patient);
    patient_role
        .addr
        .push(Ad::new(["4 Tanner's Yard", "Wexcombe"]).with_postal_code("ZZ9 4TY").with_use("H"));

    let mut encounter_event = EncounterEvent::new(EncounterEventRequired {
        effective_time: IvlTs::starting(now),
        id: [iuc::journey_id(Uuid::new_v4()), iuc::case_reference("C-20417", "ZZ9", "Wexcombe 111")].into(),
        location,
        patient_role,
    });
    let mut caller = RelatedEntity::new(Relationship::Spouse);
    caller.telecom = Some(Tel::phone("07700 900123").with_use("EC"));
    encounter_event.informant = Some(caller.into());

    let mut request = AmbulanceRequest::new(Required {
        code: RequestType::Final,
        effective_time: now.into(),
        id: Uuid::new_v4().into(),
        authors: Author::new(now, author).into(),
        recipients: NonEmpty::new(RecipientOrganization::new(service).into()),
        trauma_flag: TraumaFlag::new(false),
        fire_flag: FireFlag::new(false),
        scene_safe_flag: SceneSafeFlag::new(Bl::UNKNOWN),
        police_flag: PoliceFlag::new(false),
        trapped_flag: TrappedFlag::new(false),
        encounter_event,
        triage_outcome: TriageOutcome::new(AmbulancePriorityType::Red2),
    });
    let centre = workgroup::Organization::new(iuc::ods_site("ZZ901"), "Wexcombe 111");
    let mut desk = Workgroup::new(iuc::workgroup_name("Clinical desk"), NullFlavor::NoInformation, centre);
    desk.telecom.push(Tel::phone("01632 960111"));
    request.call_back_contact = Some(CallBackContact::new(desk));
    request.notes.push(Note::new(NoteKind::LocationAccessInformation, "The side gate is unlocked"));
    request.notes.push(Note::new(NoteKind::PrimaryReasonForCall, "Collapsed with chest pain"));
    request.discriminators.push(ClinicalDiscriminator::new(iuc::snomed("22298006", "Myocardial infarction")));
    request
}

fn main() -> Result<(), Report> {
    print!("{}", request().to_xml()?);
    Ok(())
}
