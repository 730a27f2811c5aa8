//! Messages as they travel: encodings, envelopes, SOAP, replies, limits and damage.

mod acknowledgement;
mod answers;
mod envelopes;
mod exchange;
mod parts;
mod privacy;
mod soap;
mod text;

use bluelight::iuc::AmbulanceRequest;
use bluelight::{Detail, Syntax};
use bluelight_tests::brief;

const TRACKING_ID: &str = "0B5E6F7A-1C2D-4E3F-8A9B-0C1D2E3F4A5B";
const SERVICE: &str = "urn:nhs-itk:services:201005:RequestAmbulanceDispatch-v2-0";

/// A request with one note, whose text is outside ASCII.
fn request() -> AmbulanceRequest {
    use bluelight::iuc::ambulance_request::{Note, NoteKind};
    let example = bluelight::iuc::AMBULANCE_REQUEST.example(Detail::Minimal, Syntax::Xml).unwrap();
    let mut request = AmbulanceRequest::read(example).unwrap();
    request.notes = vec![Note::new(NoteKind::PrimaryReasonForCall, "Zoë’s café")];
    request
}

fn xml() -> String {
    request().to_xml().unwrap()
}

fn body() -> String {
    xml().split_once("?>").unwrap().1.to_owned()
}

#[track_caller]
fn check_read(bytes: impl AsRef<[u8]>, expected: &[&str]) {
    let reading = AmbulanceRequest::read_lenient(bytes).unwrap();
    assert_eq!(brief(&reading.report), expected);
    assert_eq!(reading.message, request());
}

#[track_caller]
fn check_refused(bytes: impl AsRef<[u8]>, rule: &str) -> bluelight::Finding {
    let report = bluelight::validate(bytes);
    assert_eq!(report.errors().map(|finding| finding.rule).collect::<Vec<_>>(), [rule], "{report}");
    report.errors().next().unwrap().clone()
}
