use crate::{Detail, Report, Syntax};
use self::{VALIDATION_REQUEST, ValidationRequest, person_name};

fn main() -> Result<(), Report> {
    let received = VALIDATION_REQUEST.example(Detail::Minimal, Syntax::Xml)?;
    let mut request = ValidationRequest::read(received)?;
    println!("it must be validated by {}", request.task.validation_breach_time);

    request.patient.name = Some(person_name("Ada", "Example"));
    let update = request.update("2026-03-14T09:45:00+00:00");

    // This checks the message before it writes it.
    assert!(update.to_xml()?.contains("Ada"));
    Ok(())
}
