//! Ambulance Requests.

use bluelight::iuc::ambulance_request::*;
use bluelight::iuc::*;
use bluelight::v3::{En, NullFlavor};
use fastrand::Rng;

use super::Dice;

impl Dice {
    fn workgroup(&mut self) -> Workgroup {
        let organization = workgroup::Organization::new(self.ods(), self.word());
        let mut workgroup =
            Workgroup::new(workgroup_name(self.word()), sds_workgroup_id("555000333444"), organization);
        workgroup.telecom = self.non_empty(Self::phone).into_vec();
        workgroup.assigned_person = self.maybe(|dice| workgroup::Person::new(dice.name()));
        workgroup
    }

    fn author(&mut self) -> Author {
        let (id, name) = (self.ods(), self.word());
        let participant: AuthorChoice = match self.0.u8(..4) {
            0 => AuthorPerson::new(author_person::Required {
                code: self.job(),
                id: [sds_user_id("555000111222"), sds_role_profile_id("555000111333")].into(),
                assigned_person: author_person::Person::new(En::person(self.word(), self.word())),
                represented_organization: author_person::Organization::new(id, name),
            })
            .into(),
            1 => AuthorRole::new(
                self.job(),
                local_role_id("R7", "ZZ9", name),
                author_role::Organization::new(id, name),
            )
            .into(),
            2 => self.workgroup().into(),
            _ => {
                let device = author_device::AuthoringDevice::new(self.word(), self.word());
                AuthorDevice::new(
                    local_device_id("D2", "ZZ9", name),
                    device,
                    author_device::Organization::new(id, name),
                )
                .into()
            }
        };
        Author::new(self.time(), participant)
    }

    fn recipient(&mut self) -> Recipient {
        let (id, name) = (self.ods(), self.word());
        match self.0.u8(..3) {
            0 => {
                let (person, organization) = (
                    recipient_person::Person::new(self.name()),
                    recipient_person::Organization::new(id, name),
                );
                let mut recipient = RecipientPerson::new(self.local(), person, organization);
                recipient.role_code = self.maybe(|dice| dice.member::<value_sets::JobRoleName>().into());
                recipient.into()
            }
            1 => RecipientOrganization::new(recipient_organization::Organization::new(id, name)).into(),
            _ => RecipientWorkgroup::new(
                self.local(),
                workgroup_name(name),
                recipient_workgroup::Organization::new(id, name),
            )
            .into(),
        }
    }

    fn informant(&mut self) -> Informant {
        let relationship: value_sets::Relationship = self.member();
        match self.0.u8(..3) {
            0 => {
                let mut relative = RelatedEntity::new(relationship);
                relative.relationship_holder = self.maybe(|dice| related_entity::Person::new(dice.name()));
                relative.into()
            }
            1 => {
                let mut relative = RelatedEntityV5::new(relationship);
                (relative.addr, relative.telecom) = (self.maybe(Self::address), self.some(Self::phone));
                relative.into()
            }
            _ => {
                let organization = person_with_organization::Organization::new(self.ods(), self.word());
                PersonWithOrganization::new(
                    self.local(),
                    person_with_organization::Person::new(self.name()),
                    organization,
                )
                .into()
            }
        }
    }

    fn location(&mut self) -> IncidentLocation {
        let (id, address) = match self.0.u8(..3) {
            0 => (NonEmpty::new(NullFlavor::NotApplicable.into()), self.address().with_use("PHYS")),
            1 => (
                uprn(900_000_000_017_u64).into(),
                coordinates(self.0.u32(1..700_000), self.0.u32(1..1_300_000)),
            ),
            _ => ([uprn(17), ordnance_survey_id("osgb1"), udprn(52)].into(), coordinates(1, 2)),
        };
        let mut location = IncidentLocation::new(id);
        location.code = self.maybe(|dice| local_location_type("G", dice.word()));
        location.place = Some(incident_location::Place::new(address, self.word()));
        location
    }

    fn patient(&mut self) -> PatientRole {
        let birth_time = self.maybe(|_| Ts::new("195207")).unwrap_or(NullFlavor::Unknown.into());
        let mut patient = patient_role::Patient::new(
            self.member::<value_sets::Sex>(),
            birth_time,
            self.non_empty(Self::name),
        );
        patient.language_communication = self.some(|dice| {
            let mut language = patient_role::LanguageCommunication::new();
            language.language_code = Some(dice.member::<value_sets::HumanLanguage>().into());
            language.mode_code = dice.maybe(|dice| dice.member::<value_sets::LanguageAbilityMode>().into());
            language.preference_ind = dice.maybe(Self::flag);
            language
        });
        let id = |dice: &mut Self| {
            [nhs_number("9990000018"), unverified_nhs_number("9990000018"), dice.local()][dice.0.usize(..3)]
                .clone()
        };
        let mut role = PatientRole::new(self.non_empty(id), patient);
        (role.addr, role.telecom) = (self.some(Self::address), self.some(Self::phone));
        role.practice = self.maybe(|dice| {
            patient_role::Practice::new(
                ods_organization("ZZ9001"),
                dice.word(),
                value_sets::ProviderType::GpPractice,
            )
        });
        role
    }

    fn encounter(&mut self) -> EncounterEvent {
        let mut encounter = EncounterEvent::new(EncounterEventRequired {
            effective_time: IvlTs::starting(self.time()),
            id: self.case_ids(),
            location: self.location(),
            patient_role: self.patient(),
        });
        (encounter.text, encounter.informant) =
            (self.maybe(|dice| dice.word().into()), self.maybe(Self::informant));
        encounter
    }
}

/// The same seed gives the same request.
pub fn random_request(seed: u64) -> AmbulanceRequest {
    let dice = &mut Dice(Rng::with_seed(seed));
    let national = dice.maybe(|dice| dice.member::<AmbulancePriorityType>().into());
    let mut request = AmbulanceRequest::new(Required {
        code: dice.member(),
        effective_time: dice.time(),
        id: dice.uuid().into(),
        authors: dice.non_empty(Dice::author),
        recipients: NonEmpty::new(dice.recipient()),
        trauma_flag: TraumaFlag::new(dice.flag()),
        fire_flag: FireFlag::new(dice.flag()),
        scene_safe_flag: SceneSafeFlag::new(dice.flag()),
        police_flag: PoliceFlag::new(dice.flag()),
        trapped_flag: TrappedFlag::new(dice.flag()),
        encounter_event: dice.encounter(),
        triage_outcome: TriageOutcome::new(
            national.unwrap_or_else(|| Coded::new(alternative_priority("C2", "Category 2"))),
        ),
    });
    request.call_back_contact = dice.maybe(|dice| {
        let mut contact = CallBackContact::new(dice.workgroup());
        contact.note_text = dice.maybe(|dice| dice.word().into());
        contact
    });
    request.triage_disposition =
        dice.maybe(|dice| TriageDisposition::new(local_disposition("Dx1", dice.word())));
    request.notes = dice.some(|dice| Note::new(dice.member::<NoteKind>(), dice.word()));
    request.notes.push(Note::new(NoteKind::PrimaryReasonForCall, dice.word()));
    request.permission_to_view = dice.maybe(|dice| {
        PermissionToView::new(dice.period(), dice.member::<value_sets::PermissionToViewOutcome>())
    });
    request.discriminators = dice.some(|dice| {
        let make = [snomed, pathways_discriminator, other_discriminator][dice.0.usize(..3)];
        ClinicalDiscriminator::new(make("1", dice.word()))
    });
    request.replaces = dice.maybe(|dice| PreviousRequest::new(dice.uuid()));
    request
}
