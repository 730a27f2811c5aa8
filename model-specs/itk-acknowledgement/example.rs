use crate::Report;
use crate::fhir_stu3::value_sets::ResponseType;
use self::acknowledgement_header::Required;
use self::value_sets::{HandlingKey, Reason, Stage};
use self::{Acknowledgement, AcknowledgementHeader, BusinessOutcome, Handling};

fn main() -> Result<(), Report> {
    let mut header = AcknowledgementHeader::new(Required {
        time_sent: "2026-03-14T09:31:00+00:00".into(),
        stage: Stage::Business.into(),
        acknowledged_id: "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B".into(),
        result: ResponseType::FatalError,
        sender: "urn:nhs-uk:addressing:ods:ZZ8".into(),
    });
    let mut interaction = Handling::new(HandlingKey::Interaction);
    interaction.text = Some("urn:nhs-itk:interaction:primaryIntegratedUrgentCareRequestforAmbulanceResponse-v3-0".into());
    header.handling.push(interaction);

    let mut acknowledgement = Acknowledgement::new(header);
    acknowledgement.outcome = Some(BusinessOutcome::new(Reason::AddressOutsideArea));

    let received = Acknowledgement::read(acknowledgement.to_xml()?)?;
    assert_eq!(received.header.result, ResponseType::FatalError);
    Ok(())
}
