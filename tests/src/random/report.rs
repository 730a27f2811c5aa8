//! 111 Reports.

use bluelight::iuc::value_sets::{JobRoleName, PermissionToViewOutcome, ProviderType, Relationship, Sex};
use bluelight::iuc::{self, nhs_number, sds_user_id, sds_workgroup_id, snomed, workgroup_name};
use bluelight::iuc_report::iuc_report::*;
use bluelight::iuc_report::*;
use bluelight::v3::{En, IvlTs, Narrative, NullFlavor};
use fastrand::Rng;

use super::Dice;

fn workgroup(dice: &mut Dice) -> Workgroup {
    let organization = workgroup::Organization::new(dice.ods(), dice.word());
    Workgroup::new(sds_workgroup_id("555000333444"), workgroup_name(dice.word()), organization)
}

fn person(dice: &mut Dice) -> PersonWithOrganization {
    let organization = person_with_organization::Organization::new(dice.ods(), dice.word());
    PersonWithOrganization::new(
        dice.local(),
        person_with_organization::Person::new(dice.name()),
        organization,
    )
}

fn author(dice: &mut Dice) -> Author {
    let (id, name) = (dice.ods(), dice.word());
    let participant: AuthorChoice = match dice.0.u8(..4) {
        0 => AuthorPerson::new(author_person::Required {
            id: sds_user_id("555000111222").into(),
            code: dice.job(),
            assigned_person: author_person::Person::new(En::person(dice.word(), dice.word())),
            represented_organization: author_person::Organization::new(id, name),
        })
        .into(),
        1 => AuthorRole::new(
            iuc::local_role_id("R7", "ZZ9", name),
            dice.job(),
            author_role::Organization::new(id, name),
        )
        .into(),
        2 => workgroup(dice).into(),
        _ => AuthorDevice::new(
            iuc::local_device_id("D2", "ZZ9", name),
            author_device::AuthoringDevice::new(dice.word(), dice.word()),
            author_device::Organization::new(id, name),
        )
        .into(),
    };
    Author::new(dice.time(), participant)
}

fn recipient(dice: &mut Dice) -> Recipient {
    let (id, name) = (dice.ods(), dice.word());
    match dice.0.u8(..3) {
        0 => {
            let organization = recipient_person::Organization::new(id, name);
            let mut recipient =
                RecipientPerson::new(dice.local(), recipient_person::Person::new(dice.name()), organization);
            recipient.role_code = dice.maybe(|dice| dice.member::<JobRoleName>().into());
            recipient.into()
        }
        1 => RecipientOrganization::new(recipient_organization::Organization::new(id, name)).into(),
        _ => RecipientWorkgroup::new(
            workgroup_name(name),
            dice.local(),
            recipient_workgroup::Organization::new(id, name),
        )
        .into(),
    }
}

fn informant(dice: &mut Dice) -> Informant {
    let relationship: Relationship = dice.member();
    match dice.0.u8(..3) {
        0 => {
            let mut relative = RelatedEntity::new(relationship);
            relative.relationship_holder = dice.maybe(|dice| related_entity::Person::new(dice.name()));
            relative.into()
        }
        1 => {
            let mut relative = RelatedEntityV5::new(relationship);
            (relative.addr, relative.telecom) = (dice.maybe(Dice::address), dice.some(Dice::phone));
            relative.into()
        }
        _ => person(dice).into(),
    }
}

fn participant(dice: &mut Dice) -> Participant {
    if dice.0.bool() {
        let mut site = ParticipantEntity::new("ASSIGNED");
        (site.id, site.addr) = (vec![iuc::ods_site("ZZ801")], Some(dice.address().with_use("PHYS")));
        return Participant::new("REFT", site);
    }
    let organization = participant_workgroup::Organization::new(dice.ods(), dice.word());
    let mut team = ParticipantWorkgroup::new(
        sds_workgroup_id("555000333444"),
        workgroup_name(dice.word()),
        organization,
    );
    team.telecom = vec![dice.phone().with_use("WP")];
    Participant::new("CALLBCK", team)
}

fn patient(dice: &mut Dice) -> PatientRole {
    let birth_time = dice.maybe(|_| Ts::new("19520714")).unwrap_or(NullFlavor::Unknown.into());
    let patient = patient_role::Patient::new(dice.non_empty(Dice::name), dice.member::<Sex>(), birth_time);
    let mut role =
        PatientRole::new(if dice.0.bool() { nhs_number("9990000018") } else { dice.local() }, patient);
    (role.addr, role.telecom) = (dice.some(Dice::address), dice.some(Dice::phone));
    role.practice = dice.maybe(|dice| {
        patient_role::Practice::new(iuc::ods_organization("ZZ9001"), dice.word(), ProviderType::GpPractice)
    });
    role
}

fn encounter(dice: &mut Dice) -> Encounter {
    let mut location = IncidentLocation::new(NonEmpty::new(NullFlavor::NotApplicable.into()));
    location.place = Some(incident_location::Place::new(dice.word(), dice.address().with_use("PHYS")));
    let mut encounter = Encounter::new(encounter::Required {
        id: dice.case_ids(),
        effective_time: IvlTs::starting(dice.time()),
        disposition: disposition("Dx1", dice.word()),
        location,
    });
    encounter.responsible_party =
        dice.maybe(|dice| if dice.0.bool() { person(dice).into() } else { workgroup(dice).into() });
    encounter
}

fn entry(dice: &mut Dice) -> Entry {
    match dice.0.u8(..5) {
        0 => {
            let device =
                TriageDevice::new(triage_device::Device::new(software(dice.word()), software("1.0")));
            TriageAttachment::new(dice.uuid(), triage_extract("PGEvPg=="), device).into()
        }
        1 => PermissionToView::new(dice.period(), dice.member::<PermissionToViewOutcome>()).into(),
        2 => History::new(
            iuc::case_reference("C-0", "ZZ9", "Wexcombe"),
            dice.period(),
            disposition("Dx2", dice.word()),
        )
        .into(),
        3 => ClinicalDiscriminator::new(snomed("1", dice.word())).into(),
        _ => {
            let mut location = appointment::Location::new(iuc::ods_site("ZZ801"));
            location.organization = dice.maybe(|dice| appointment::Organization::new(dice.word()));
            Appointment::new(appointment_id("A-1"), dice.time(), location).into()
        }
    }
}

fn section(dice: &mut Dice) -> Section {
    let mut section = Section::new(dice.uuid());
    (section.title, section.text) = (Some(dice.word().into()), Some(Narrative::from(dice.word())));
    section.subsections = dice.some(|dice| {
        let mut inner = section::Section2::new(dice.uuid());
        inner.text = Some(Narrative::from(dice.word()));
        inner
    });
    section
}

/// The same seed gives the same report.
pub fn random_report(seed: u64) -> IucReport {
    let dice = &mut Dice(Rng::with_seed(seed));
    let set_id = dice.uuid();
    let mut report = IucReport::new(Required {
        id: dice.uuid().into(),
        effective_time: dice.time(),
        confidentiality: dice.member::<Confidentiality>().into(),
        set_id: set_id.into(),
        version_number: 2.into(),
        patient_role: patient(dice),
        authors: dice.non_empty(author),
        custodian: Custodian::new(custodian::Organization::new(iuc::ods_organization("ZZ9"), dice.word())),
        recipients: dice.non_empty(recipient),
        encounter: encounter(dice),
        body: Body::new(dice.uuid(), dice.non_empty(section)),
    });
    (report.informants, report.copy_recipients) = (dice.some(informant), dice.some(recipient));
    (report.participants, report.body.entries) = (dice.some(participant), dice.some(entry));
    report.replaces = dice.maybe(|dice| PreviousReport::new(dice.uuid(), set_id, 1));
    report.consents = vec![Consent::new(Ii::from(dice.uuid()), consent_to_share())];
    report
}
