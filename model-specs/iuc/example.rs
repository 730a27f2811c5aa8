use crate::v3::Bl;
use crate::{Detail, Report, Syntax};
use self::ambulance_request::*;
use self::{AMBULANCE_REQUEST, nhs_number};

fn main() -> Result<(), Report> {
    let received = AMBULANCE_REQUEST.example(Detail::Minimal, Syntax::Xml)?;

    // A request with faults is still an emergency, so this gives the request and its findings.
    let reading = AmbulanceRequest::read_lenient(received)?;
    assert!(!reading.report.has_errors());

    let mut request = reading.message;
    request.triage_outcome = TriageOutcome::new(AmbulancePriorityType::Red2);
    request.scene_safe_flag = SceneSafeFlag::new(Bl::UNKNOWN);
    request.encounter_event.patient_role.id = nhs_number("9990000018").into();

    // This checks the request before it writes it.
    assert!(request.to_xml()?.contains("9990000018"));
    Ok(())
}
