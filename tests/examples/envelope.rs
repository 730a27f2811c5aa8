//! Prints what travels between a sender and a receiver.
//!
//! Usage: `envelope [soap|encoded|reply|fault]`. With no argument it prints an Ambulance Request in its envelope.

use bluelight::itk::{Address, Payload, Soap, Timestamp};
use bluelight::uuid::Uuid;
use bluelight::{Envelope, Report};

fn main() -> Result<(), Report> {
    let request = bluelight_tests::random_request(1);
    let envelope = Envelope::new(Uuid::new_v4())
        .sender("urn:nhs-uk:addressing:ods:ZZ9")
        .recipient("urn:nhs-uk:addressing:ods:ZZ8")
        .recipient_address(Address::in_format(Address::DIRECTORY_OF_SERVICES, "2000000001"))
        .audit_identity("urn:nhs-uk:identity:ods:ZZ9");
    let timestamp = Timestamp::lasting(std::time::Duration::from_secs(600));
    let in_soap =
        envelope.clone().soap(Soap::new(Uuid::new_v4()).timestamp(timestamp).username("CN=ZZ9.example"));
    let text = match std::env::args().nth(1).as_deref() {
        Some("soap") => in_soap.wrap(&request),
        Some("encoded") => envelope
            .payload(Payload::message().gzip())
            .payload(Payload::attachment("text/plain", "A note"))
            .wrap(&request),
        Some("reply") => bluelight::validate(in_soap.wrap(&request)?).reply().to_xml(),
        Some("fault") => bluelight::validate("no XML").reply().to_xml(),
        _ => envelope.wrap(&request),
    };
    print!("{}", text?);
    Ok(())
}
