use crate::{Detail, Report, Syntax};
use self::{BARS_VALIDATION_REQUEST, ValidationRequest};

fn main() -> Result<(), Report> {
    let received = BARS_VALIDATION_REQUEST.example(Detail::Minimal, Syntax::Json)?;
    let request = ValidationRequest::read(received)?;
    println!("it must be validated by {}", request.request.breach_time);

    let cancellation = request.cancel("The patient has left", "2026-03-14T09:45:00+00:00");

    // This checks the message before it writes it.
    assert!(cancellation.to_json()?.contains("revoked"));
    Ok(())
}
