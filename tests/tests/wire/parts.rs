//! A receiver may cut a part out of an envelope as text, and parse it alone.

use bluelight::itk::{Payload, PayloadContent, Reply, ReplyBody, SoapVersion};
use bluelight::{Element, Envelope};
use bluelight_tests::random_request;

use super::soap::{header, sent};
use super::{TRACKING_ID, check_read, request};

#[track_caller]
fn cut_out<'a>(xml: &'a str, name: &str) -> &'a str {
    let (start, end) = (xml.find(&format!("<{name}")).unwrap(), format!("</{name}>"));
    &xml[start..xml.find(&end).unwrap() + end.len()]
}

#[track_caller]
fn check_stand_alone(xml: &str, names: &[&str]) {
    for part in names.iter().map(|name| cut_out(xml, name)) {
        assert!(bluelight::validate(part).errors().all(|error| error.rule != "not-well-formed"), "{part}");
    }
}

#[test]
fn each_part_of_a_request_declares_its_own_namespaces() {
    for (version, demand) in
        [(SoapVersion::V1_1, "soap:mustUnderstand"), (SoapVersion::V1_2, "soap12:mustUnderstand")]
    {
        let mut soap = header();
        soap.version = version;
        let trace = Element::new("{urn:example}Trace").with_attribute(demand, "0").with_text("7");
        soap.other.push(trace.with_attribute("xsi:type", "itk:NHSNumberType"));
        let xml = sent(soap);
        check_read(cut_out(&xml, "itk:DistributionEnvelope"), &[]);
        check_read(cut_out(&xml, "AmbulanceRequest"), &[]);
        check_stand_alone(&xml, &["wsa:MessageID", "wsa:Action", "wsa:To", "wsse:Security", "Trace"]);
        assert!(cut_out(&xml, "Trace").contains("xmlns:itk="), "its type has that prefix");
    }
    let mut metadata = Payload::message();
    (metadata.is_metadata, metadata.content) =
        (true, PayloadContent::Xml(Element::new("itk:VersionID").with_text("2")));
    let envelope = Envelope::new(TRACKING_ID).soap(header()).payload(metadata);
    check_stand_alone(&envelope.wrap(&random_request(1)).unwrap(), &["AmbulanceRequest", "itk:VersionID"]);
}

#[test]
fn each_part_of_a_reply_declares_its_own_namespaces() {
    let ok =
        bluelight::validate(Envelope::new(TRACKING_ID).wrap(&request()).unwrap()).reply().to_xml().unwrap();
    assert!(Reply::read(cut_out(&ok, "itk:SimpleMessageResponse")).unwrap().is_accepted());

    for (version, name) in [(SoapVersion::V1_1, "soap:Fault"), (SoapVersion::V1_2, "soap12:Fault")] {
        let mut reply = bluelight::validate("no XML").reply();
        let ReplyBody::Fault(fault) = &mut reply.body else { panic!("{reply:?}") };
        (reply.soap.version, fault.code) = (version, "wsse:FailedAuthentication".to_owned());
        let xml = reply.to_xml().unwrap();
        check_stand_alone(&xml, &[name]);
        assert!(cut_out(&xml, name).contains("xmlns:wsse="), "its code has that prefix");
        let detail = Reply::read(cut_out(&xml, "itk:ToolkitErrorInfo")).unwrap();
        assert_eq!(detail.fault().unwrap().error, reply.fault().unwrap().error);
    }
}
