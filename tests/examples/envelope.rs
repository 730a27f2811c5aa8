//! Wraps an Ambulance Request in an ITK Distribution Envelope and prints it.

use bluelight::uuid::Uuid;
use bluelight::{Envelope, Report};

fn main() -> Result<(), Report> {
    let envelope = Envelope::new(Uuid::new_v4())
        .sender("urn:nhs-uk:addressing:ods:ZZ9")
        .recipient("urn:nhs-uk:addressing:ods:ZZ8")
        .audit_identity("urn:nhs-uk:identity:ods:ZZ9");
    print!("{}", envelope.wrap(&bluelight_tests::random_request(1))?);
    Ok(())
}
