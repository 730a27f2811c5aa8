//! The SOAP header.

use bluelight::itk::{Soap, SoapVersion, Timestamp};
use bluelight::iuc::AmbulanceRequest;
use bluelight::{Element, Envelope, Options};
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

/// A block of WS-Addressing as it is written.
fn block(name: &str, text: &str) -> String {
    format!("<wsa:{name} xmlns:wsa=\"http://www.w3.org/2005/08/addressing\">{text}</wsa:{name}>")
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
        assert_eq!(brief(&reading.report), ["info not-checked *"]);
        assert_eq!((reading.soap(), &*reading.envelope().unwrap().tracking_id), (Some(&soap), TRACKING_ID));
    }
    let plain = AmbulanceRequest::read_lenient(super::xml()).unwrap();
    assert!(plain.soap().is_none() && plain.envelope().is_none());
}

#[test]
fn the_action_is_the_service() {
    let (xml, action) = (sent(header()), block("Action", SERVICE));
    check_read(&xml, &[]);
    check_read(
        edited(&xml, &action, &block("Action", "urn:example:other")),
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
    check_read(block("soap:mustUnderstand='1'"), &["error must-understand *"]);
    check_read(block("soap:mustUnderstand='0'"), &["info not-checked *"]);
    check_read(block("soap:mustUnderstand='1' soap:actor='urn:example:gateway'"), &[]);
    check_read(edited(&sent(header()), "<wsa:To ", "<wsa:To soap:mustUnderstand='1' "), &[]);

    let signed = edited(&sent(header()), "</wsse:Security>", "<Signature xmlns='urn:ds'/></wsse:Security>");
    check_read(&signed, &["info not-checked *"]);
    let demanding = edited(&signed, "<wsse:Security ", "<wsse:Security soap:mustUnderstand='1' ");
    check_read(&demanding, &["error must-understand *"]);
    let handled = Options::new().allow("must-understand@{urn:ds}Signature");
    assert_eq!(AmbulanceRequest::read_with(demanding, &handled).unwrap().report.findings(), []);
}

#[test]
fn a_request_needs_its_id() {
    let (xml, id) = (sent(header()), block("MessageID", MESSAGE_ID));
    let whole_header = &xml[xml.find("<soap:Header").unwrap()..xml.find("<soap:Body").unwrap()];
    let elsewhere = id.replace("MessageID ", "MessageID soap:actor='urn:example:gateway' ");
    for (old, new) in [(&*id, ""), (&id, &block("MessageID", " ")), (&id, &elsewhere), (whole_header, "")] {
        let xml = edited(&xml, old, new);
        check_read(&xml, &["error message-id wsa:MessageID"]);
        assert!(!AmbulanceRequest::read(&xml).unwrap_err().reply().is_accepted());
    }
    for soap in [Soap::default(), Soap::new("")] {
        let refusal = Envelope::new(TRACKING_ID).soap(soap).wrap(&request()).unwrap_err();
        assert_eq!(brief(&refusal), ["error message-id wsa:MessageID"]);
    }
    // An answer gets no reply, so it needs none.
    check_read(edited(&xml, &id, &block("RelatesTo", MESSAGE_ID)), &[]);
}

#[test]
fn a_timestamp_is_checked_without_a_clock() {
    let (xml, expires) = (sent(header()), "2026-03-14T09:40:00Z");
    let has_expired = |timestamp: &Timestamp, now: &str| timestamp.has_expired(now.parse().unwrap());
    for same in [expires, "2026-03-14T10:40:00.000+01:00", "2026-03-14T04:10:00-05:30"] {
        check_read(edited(&xml, expires, same), &[]);
        let timestamp = Timestamp::new("2026-03-14T09:30:00Z", same);
        let times = ["2026-03-14T09:39:59.5Z", "2026-03-14T09:40:00.5Z"];
        assert_eq!(times.map(|now| has_expired(&timestamp, now)), [false, true]);
    }
    let second = format!("{expires}</wsu:Expires><wsu:Expires>2026-03-14T09:31:00Z");
    check_read(edited(&xml, expires, &second), &["error timestamp wsu:Timestamp"]);
    check_read(edited(&xml, expires, "2026-03-14T09:20:00Z"), &["warning timestamp wsu:Timestamp"]);

    let is_refused = |timestamp: Timestamp| {
        assert!(has_expired(&timestamp, "2026-01-01T00:00:00Z"), "{timestamp:?}");
        let refusal = Envelope::new(TRACKING_ID).soap(header().timestamp(timestamp)).wrap(&request());
        assert_eq!(brief(&refusal.unwrap_err()), ["error timestamp wsu:Timestamp"]);
    };
    is_refused(Timestamp::new(expires, "2026-03-14T09:20:00Z"));
    for unreadable in [
        "2026-13-14T09:40:00Z",
        "2027-02-29T09:40:00Z",
        "2026-03-14T25:40:00Z",
        "2026-03-14T09:40:00+15:00",
        "2026-03-14T09:40:00",
        "2026-03-14T09:40:00.Z",
        "2026-03-14T09:40:00Z, I think",
        "2026/03/14 09:40:00Z",
        "soon",
        "",
    ] {
        check_read(edited(&xml, expires, unreadable), &["error timestamp wsu:Timestamp"]);
        is_refused(Timestamp::new("2026-03-14T09:30:00Z", unreadable));
        is_refused(Timestamp::new(unreadable, expires));
    }
}
