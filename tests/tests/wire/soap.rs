//! The SOAP header.

use bluelight::itk::{Soap, SoapVersion, Timestamp};
use bluelight::iuc::AmbulanceRequest;
use bluelight::{Element, Envelope};
use bluelight_tests::{brief, edited};

use super::{SERVICE, TRACKING_ID, check_read, request};

pub const MESSAGE_ID: &str = "0B000000-0000-4000-8000-000000000001";

pub fn header() -> Soap {
    let timestamp = Timestamp::new("2026-03-14T09:30:00Z", "2026-03-14T09:40:00Z");
    Soap::new(MESSAGE_ID).to("https://dispatch.example/itk").timestamp(timestamp).username("CN=ZZ9.example")
}

pub fn sent(soap: Soap) -> String {
    Envelope::new(TRACKING_ID).sender("urn:nhs-uk:addressing:ods:ZZ9").soap(soap).wrap(&request()).unwrap()
}

pub fn with_block(block: &str) -> String {
    edited(&sent(header()), "</soap:Header>", &format!("{block}</soap:Header>"))
}

#[test]
fn the_header_reads_back_in_either_version() {
    for version in [SoapVersion::V1_1, SoapVersion::V1_2] {
        let mut soap = header();
        (soap.version, soap.action) = (version, Some(SERVICE.to_owned()));
        (soap.from, soap.reply_to) =
            (Some("https://111.example/".into()), Some("https://111.example/reply".into()));
        soap.other.push(Element::new("{urn:example}Trace").with_text("7"));
        let reading = AmbulanceRequest::read_lenient(sent(soap.clone())).unwrap();
        assert_eq!(brief(&reading.report), ["info not-checked {urn:example}Trace[1]"]);
        assert_eq!((reading.soap(), &*reading.envelope().unwrap().tracking_id), (Some(&soap), TRACKING_ID));
    }
    let plain = AmbulanceRequest::read_lenient(super::xml()).unwrap();
    assert!(plain.soap().is_none() && plain.envelope().is_none());
}

#[test]
fn the_action_is_the_service() {
    let (xml, action) = (sent(header()), format!("<wsa:Action>{SERVICE}</wsa:Action>"));
    check_read(&xml, &[]);
    check_read(
        edited(&xml, &action, "<wsa:Action>urn:example:other</wsa:Action>"),
        &["error soap-action wsa:Action"],
    );
    check_read(edited(&xml, &action, ""), &["warning envelope wsa:Action"]);
    check_read(with_block(&action), &["error envelope wsa:Action[2]"]);

    let mut other = header();
    other.action = Some("urn:example:other".to_owned());
    let refusal = Envelope::new(TRACKING_ID).soap(other).wrap(&request()).unwrap_err();
    assert_eq!(brief(&refusal), ["error soap-action wsa:Action"]);
}

#[test]
fn a_header_that_must_be_understood_and_is_not_known_is_an_error() {
    let block = |attributes: &str| with_block(&format!("<Priority xmlns='urn:example' {attributes}/>"));
    check_read(block("soap:mustUnderstand='1'"), &["error must-understand {urn:example}Priority[1]"]);
    check_read(block("soap:mustUnderstand='0'"), &["info not-checked {urn:example}Priority[1]"]);
    check_read(block("soap:mustUnderstand='1' soap:actor='urn:example:gateway'"), &[]);
    check_read(edited(&sent(header()), "<wsa:To>", "<wsa:To soap:mustUnderstand='1'>"), &[]);

    let signed = |start: &str| {
        edited(&sent(header()), "<wsse:Security>", &format!("{start}<Signature xmlns='urn:ds'/>"))
    };
    check_read(signed("<wsse:Security>"), &["info not-checked {urn:ds}Signature"]);
    check_read(
        signed("<wsse:Security soap:mustUnderstand='1'>"),
        &["error must-understand {urn:ds}Signature"],
    );
}

#[test]
fn a_timestamp_is_checked_without_a_clock() {
    let xml = sent(header());
    check_read(edited(&xml, "09:40:00Z", "09:20:00Z"), &["warning timestamp wsu:Timestamp"]);
    check_read(edited(&xml, "2026-03-14T09:40:00Z", "soon"), &["warning timestamp wsu:Timestamp"]);
    let has_expired = |now: &str| header().timestamp.unwrap().has_expired(now.parse().unwrap());
    assert_eq!(["2026-03-14T09:39:00Z", "2026-03-14T09:41:00Z"].map(has_expired), [false, true]);
}
