//! Prints the first response to the Validation Request in the file that is its argument.

use bluelight::Options;
use bluelight::fhir_stu3::value_sets::TaskStatus;
use bluelight::jiff::Timestamp;
use bluelight::uec::ValidationRequest;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let received = std::fs::read(std::env::args_os().nth(1).ok_or("name a file")?)?;
    let request = ValidationRequest::read_lenient(received)?.message;
    let response = request.respond(TaskStatus::InProgress, Timestamp::now());
    // The patient goes back as they came, even with a wrong check digit.
    print!("{}", response.to_xml_with(&Options::new().allow("nhs-number"))?);
    Ok(())
}
