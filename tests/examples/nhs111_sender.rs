//! The NHS 111 end: sends an interim Ambulance Request over HTTP, then the final one that replaces it.
//!
//! Usage: `nhs111_sender [URL]`, with `dispatch_receiver` running. The people and organisations are made up.

use std::error::Error;
use std::time::Duration;

use bluelight::Envelope;
use bluelight::itk::{Reply, Soap, SoapVersion, Timestamp};
use bluelight::iuc::AmbulanceRequest;
use bluelight::iuc::ambulance_request::{PreviousRequest, RequestType};
use bluelight::uuid::Uuid;

const SERVICE: &str = "urn:nhs-itk:services:201005:RequestAmbulanceDispatch-v2-0";

/// A request that is sent while triage goes on.
pub fn interim() -> AmbulanceRequest {
    let mut request = bluelight_tests::random_request(1);
    (request.id, request.code, request.replaces) = (Uuid::new_v4().into(), RequestType::Interim.into(), None);
    request
}

/// The request that ends the case, and takes the place of an earlier one.
pub fn replacing(earlier: &AmbulanceRequest) -> AmbulanceRequest {
    let mut request = earlier.clone();
    (request.id, request.code) = (Uuid::new_v4().into(), RequestType::Final.into());
    request.replaces = Some(PreviousRequest::new(earlier.id.clone()));
    request
}

/// A new envelope, inside SOAP.
pub fn envelope(url: &str) -> Envelope {
    let timestamp = Timestamp::lasting(Duration::from_secs(600));
    Envelope::new(Uuid::new_v4())
        .sender("urn:nhs-uk:addressing:ods:ZZ9")
        .recipient("urn:nhs-uk:addressing:ods:ZZ8")
        .audit_identity("urn:nhs-uk:identity:ods:ZZ9")
        .soap(Soap::new(Uuid::new_v4()).to(url).timestamp(timestamp).username("CN=ZZ9.example"))
}

/// Posts a SOAP message, and gives the HTTP status and the reply.
pub fn post(url: &str, xml: &str) -> Result<(u16, Reply), Box<dyn Error>> {
    // A fault comes with the status 500, and must still be read.
    let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).max_redirects(0);
    let agent: ureq::Agent = config.timeout_global(Some(Duration::from_secs(30))).build().into();
    let request = agent.post(url).content_type(SoapVersion::V1_1.content_type());
    let mut response = request.header("SOAPAction", format!("\"{SERVICE}\"")).send(xml)?;
    Ok((response.status().as_u16(), Reply::read(response.body_mut().read_to_vec()?)?))
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Box<dyn Error>> {
    let url = std::env::args().nth(1).unwrap_or_else(|| "http://127.0.0.1:8111".to_owned());
    let first = interim();
    for request in [&first, &replacing(&first)] {
        let (_, reply) = post(&url, &envelope(&url).wrap(request)?)?;
        if !reply.is_accepted() {
            return Err(format!("not accepted, so ring the ambulance service: {:?}", reply.body).into());
        }
        println!("{} was accepted", request.id.root().unwrap_or_default());
    }
    Ok(())
}
