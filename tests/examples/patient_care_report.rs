//! Builds the report of one ambulance run, and prints it. The people are made up.
//!
//! With an argument it prints another document: `earlier-ids`, `minimal`, `every-template`, `cda-minimal`
//! or `cda-full`.

use bluelight::ems::medication_administered::MedicationPerformer;
use bluelight::ems::patient_care_report::{self as header, *};
use bluelight::ems::procedure::ProcedurePerformer;
use bluelight::ems::value_sets::*;
use bluelight::ems::*;
use bluelight::v3::{Cd, IvlTs, Narrative, NullFlavor, Pq};
use bluelight::{Detail, Syntax, cda};

/// The agency's own OID. This one is from the arc that HL7 keeps for examples.
const AGENCY: &str = "2.16.840.1.113883.19.5";

fn at(time: &str) -> Ts {
    Ts::new(format!("20260314{time}-0500"))
}

fn address(line: &str) -> Ad {
    Ad::new([line]).with_part("city", "Springfield").with_part("state", "MN").with_postal_code("56087")
}

/// A run to a man with chest pain.
pub fn run() -> PatientCareReport {
    let mut patient = Patient::new(RaceCategory::White, AdministrativeGenderExcludingNulls::Male);
    patient.name.push(En::person("Arlo", "Quenby"));
    patient.birth_time = Some(Ts::new("19610509"));
    // The US Realm header asks for some parts that the EMS guide does not, so they have no fields.
    patient.rest.set("maritalStatusCode", &Cd::from(NullFlavor::NoInformation));
    let mut language = cda::LanguageCommunication::new();
    language.language_code = Some(Cd::simple("en"));
    language.proficiency_level_code = Some(NullFlavor::NoInformation.into());
    patient.rest.add("languageCommunication", &language);
    let mut patient_role = PatientRole::new(address("27 Alder Lane"), Ii::new(AGENCY, "PT-90412"), patient);
    patient_role.telecom.push(Tel::phone("+1-507-555-0142"));

    let station = || (address("4 Depot Road"), Tel::phone("+1-507-555-0100"));
    let mut medic = AssignedAuthor::new(npi("9999999995"), station().0, station().1);
    medic.person = Some(AuthorPerson::new(En::person("Ines", "Marlowe")));
    medic.code = Some(NullFlavor::NoInformation.into());
    let none = NullFlavor::NotApplicable;
    let mut software = AssignedAuthor::new(Ii::new(AGENCY, "tablet-7"), none, none);
    software.device = Some(AuthoringDevice::new("Example Software", "RunSheet^4.2"));
    software.code = Some(none.into());

    let mut role = CrewRole::new([Ii::new(AGENCY, "P-114"), npi("9999999995")]);
    role.code = Some(CrewRoleLevel::Paramedic.into());
    let mut crew = CrewMember::new(role);
    crew.function_code = Some(ProviderResponseRole::PrimaryPatientCaregiverAtScene.into());

    let mut hospital =
        DestinationFacility::new(address("1 Hospital Way"), DestinationType::HospitalEmergencyDepartment);
    hospital.id = Some(Ii::new(AGENCY, "H-2"));
    let mut scene = Scene::new();
    scene.addr = Some(address("27 Alder Lane"));
    let unit = Unit::new(Ii::new(AGENCY, "M-12"), UnitEquipmentCapability::GroundTransportAlsEquipped, scene);
    let (incident, response) = (Ii::new(AGENCY, "26-0031877"), Ii::new(AGENCY, "26-0031877-1"));

    let service = ServiceType::EmergencyResponsePrimaryResponseArea;
    let mut service_event = ServiceEvent::new(service, [incident, response.clone()], crew);
    service_event.rest.set("effectiveTime", &IvlTs::new(at("0912"), at("1004")));

    let mut signer = cda::AssignedEntity::new(npi("9999999995"));
    (signer.addr, signer.telecom) = (vec![station().0], vec![station().1]);
    let mut person = cda::Person::new();
    person.name.push(En::person("Ines", "Marlowe"));
    signer.assigned_person = Some(person);

    let mut report = PatientCareReport::new(header::Required {
        id: Ii::new(AGENCY, "PCR-48213"),
        effective_time: at("1020"),
        patient_role,
        authors: [Author::new(medic, at("1020")), Author::new(software, at("1020"))].into(),
        custodian: Custodian::new(CustodianRequired {
            id: npi("9999999987").into(),
            name: En::new("Springfield Ambulance"),
            addr: station().0,
            telecom: station().1,
        }),
        destination: Destination::new(at("1004"), hospital),
        service_event,
        encounter: Encounter::new(at("0912"), response, unit),
        sections: sections(),
    });
    report.rest.set("legalAuthenticator", &cda::LegalAuthenticator::new(at("1020"), Cd::simple("S"), signer));
    report
}

fn sections() -> Sections {
    let none = NullFlavor::NoInformation;
    let mut dispatch = DispatchSection::new(Narrative::from_entries());
    dispatch.dispatch_reason = Some(DispatchReason::new(DispatchReasonValue::ChestPainNonTraumatic));
    dispatch.emergency_medical_dispatch =
        Some(EmergencyMedicalDispatchObservation::new(EmdPerformed::YesWithPreArrivalInstructions));

    let mut sections = Sections::new(SectionsRequired {
        patient_care_narrative: PatientCareNarrativeSection::new(
            "Central chest pain since 08:40 & short of breath. Aspirin given; declined morphine.",
        ),
        dispatch,
        situation: situation(),
        vital_signs: vital_signs(),
        procedures_performed: procedures(),
        allergies_and_adverse_reactions: AllergiesAndAdverseReactionsSection::null(
            NullFlavor::AskedButUnknown,
        ),
        injury_incident_description: InjuryIncidentDescriptionSection::null(NullFlavor::NotApplicable),
        current_medication: CurrentMedicationSection::null(none),
        past_medical_history: PastMedicalHistorySection::null(none),
        social_history: SocialHistorySection::null(none),
        physical_assessment: PhysicalAssessmentSection::null(none),
        scene: SceneSection::null(none),
        personnel_adverse_event: PersonnelAdverseEventSection::null(none),
        protocol: ProtocolSection::null(none),
        response: ResponseSection::null(none),
    });
    sections.times = Some(times());
    sections.medications_administered = Some(medications());
    sections.advance_directives = Some(AdvanceDirectivesSection::null(NullFlavor::NotAsked));
    sections.billing.push(BillingSection::null(none));
    sections
}

fn situation() -> SituationSection {
    let mut complaint = Complaint::new(IvlTs::starting(at("0840")), AnatomicLocation::Chest);
    complaint.value = Some("Crushing chest pain".into());
    complaint.complaint_type = Some(ComplaintType::new(ComplaintTypeValue::ChiefPrimary));
    complaint.complaint_organ_system = Some(ComplaintOrganSystem::new(OrganSystem::Cardiovascular));

    let chest_pain = || icd_10_cm("R07.9").with_display("Chest pain, unspecified");
    let mut section = SituationSection::new(Narrative::from_entries());
    section.complaints.push(complaint);
    section.possible_injury = Some(PossibleInjury::new(false));
    section.primary_symptom = Some(PrimarySymptom::new(chest_pain()));
    section.other_symptoms = Some(OtherSymptoms::new());
    section.provider_primary_impression = Some(ProviderPrimaryImpression::new(chest_pain()));
    section.provider_secondary_impressions =
        Some(ProviderSecondaryImpressions::new(Cd::null(NullFlavor::NoInformation)));
    section.initial_patient_acuity = Some(InitialPatientAcuity::new(InitialPatientCondition::EmergentYellow));
    section
}

fn times() -> TimesSection {
    let mut times = TimesSection::new(Narrative::from_entries());
    times.call_time = Some(CallTime::new(at("0910")));
    times.unit_notified_time = Some(UnitNotifiedTime::new(at("0912")));
    times.unit_en_route_time = Some(UnitEnRouteTime::new(at("0913")));
    times.unit_on_scene_time = Some(UnitOnSceneTime::new(at("0921")));
    times.unit_at_patient_time = Some(UnitAtPatientTime::new(at("0922")));
    times.unit_left_scene_time = Some(UnitLeftSceneTime::new(at("0941")));
    times.patient_arrived_at_destination_time = Some(PatientArrivedAtDestinationTime::new(at("0958")));
    times.unit_back_in_service_time = Some(UnitBackInServiceTime::new(at("1019")));
    times
}

fn vital_signs() -> VitalSignsSection {
    let mut vitals = VitalSignsOrganizer::new(vital_signs_organizer::Required {
        effective_time: at("0924").into(),
        systolic_blood_pressure: SystolicBloodPressure::new(Pq::new(158, "mm[Hg]")),
        respiratory_rate: RespiratoryRate::new(Pq::new(22, "/min")),
        oxygen_saturation: OxygenSaturation::new(Pq::new(95, "%")),
        prior_aid_vitals: PriorAidVitals::new(false),
    });
    vitals.heart_rate = Some(HeartRate::new(Pq::new(142, "/min")));
    vitals.body_temperature = Some(BodyTemperature::new(NullFlavor::NotAsked));
    let mut section = VitalSignsSection::new(Narrative::from_entries());
    section.sets.push(vitals);
    section
}

fn medications() -> MedicationsAdministeredSection {
    let by_this_crew = || MedicationPriorAdministrationObservation::new(false);
    let mut aspirin = MedicationAdministered::new(
        rx_norm("1191").with_display("aspirin"),
        MedicationResponseObservation::new(ChangeInPatientStatus::Improved),
        by_this_crew(),
    );
    aspirin.effective_time = Some(at("0927").into());
    aspirin.dose_quantity = Some(Pq::new(324, "mg").into());
    aspirin.route_code = Some(MedicationAdministrationRoute::Oral.into());
    aspirin.performers.push(MedicationPerformer::new(Ii::new(AGENCY, "P-114"), ProviderRole::Paramedic));
    aspirin.authorization = Some(MedicationAuthorizationType::ProtocolStandingOrder.into());

    let mut morphine = MedicationAdministered::new(
        rx_norm("7052").with_display("morphine"),
        MedicationResponseObservation::new(NullFlavor::NotApplicable),
        by_this_crew(),
    );
    morphine.negation_ind = Some(true.into());
    morphine.medication_not_administered_reason =
        Some(MedicationNotAdministeredReasonObservation::new(MedicationNotGivenReason::Refused));

    let mut section = MedicationsAdministeredSection::new(Narrative::from_entries());
    section.medications = vec![aspirin, morphine];
    section
}

fn procedures() -> ProceduresPerformedSection {
    let mut ecg = Procedure::new(snomed("268400002").with_display("12 lead ECG"));
    ecg.effective_time = Some(at("0926").into());
    ecg.performer = Some(ProcedurePerformer::new(Ii::new(AGENCY, "P-114"), ProviderRole::Paramedic));
    ecg.procedure_successful = Some(ProcedureSuccessfulObservation::new(true));
    ecg.procedure_patient_response =
        Some(ProcedurePatientResponseObservation::new(ChangeInPatientStatus::Unchanged));
    let mut section = ProceduresPerformedSection::new(Narrative::from_entries());
    section.procedures.push(ecg);
    section
}

fn main() -> Result<(), bluelight::Report> {
    let xml = match std::env::args().nth(1).as_deref() {
        Some("earlier-ids") => run().with_template_ids(TemplateIds::Earlier).to_xml(),
        Some("minimal") => PATIENT_CARE_REPORT.example(Detail::Minimal, Syntax::Xml),
        Some("every-template") => PATIENT_CARE_REPORT.example(Detail::Full, Syntax::Xml),
        Some("cda-minimal") => bluelight::cda::CDA.example(Detail::Minimal, Syntax::Xml),
        Some("cda-full") => bluelight::cda::CDA.example(Detail::Full, Syntax::Xml),
        _ => run().to_xml(),
    };
    print!("{}", xml?);
    Ok(())
}
