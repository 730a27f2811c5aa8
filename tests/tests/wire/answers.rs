//! Replies and faults.

use bluelight::itk::{ErrorCode, Reply, ReplyBody, SoapVersion};
use bluelight::iuc::AmbulanceRequest;
use bluelight::{Envelope, Message, Options, Report, Syntax};
use bluelight_tests::{brief, edited};

use super::envelopes::envelope;
use super::soap::{MESSAGE_ID, header, sent, with_block};
use super::{SERVICE, TRACKING_ID, request};

/// The reply as its receiver reads it, which must be as it was made.
#[track_caller]
fn reply_to(input: &str) -> Reply {
    let reply =
        AmbulanceRequest::read_lenient(input).map_or_else(|report| report.reply(), |reading| reading.reply());
    let xml = reply.to_xml().unwrap();
    assert_eq!(bluelight::validate(&xml).kind(), Some("itk-reply"));
    assert_eq!(Reply::read(&xml).unwrap(), reply);
    assert_eq!(bluelight::validator().convert(&xml, Syntax::Xml).unwrap().message, xml);
    reply
}

fn diagnostics(reply: &Reply) -> &str {
    reply.fault().unwrap().error.as_ref().unwrap().diagnostics.as_ref().unwrap()
}

fn faulty(xml: &str) -> String {
    edited(xml, "\"RQO\"", "\"EVN\"")
}

#[test]
fn a_sound_request_gets_ok() {
    let reply = reply_to(&sent(header()));
    assert_eq!(reply.body, ReplyBody::Response(format!("OK:{MESSAGE_ID}")));
    assert_eq!((reply.is_accepted(), reply.http_status()), (true, 200));
    assert_eq!(reply.soap.action, Some(format!("{SERVICE}Response")));
    assert_eq!(reply.soap.relates_to.as_deref(), Some(MESSAGE_ID));

    let without_soap = reply_to(&Envelope::new(TRACKING_ID).wrap(&request()).unwrap());
    assert_eq!(without_soap.body, ReplyBody::Response(format!("OK:{TRACKING_ID}")));
}

#[test]
fn a_faulty_request_gets_a_fault_in_its_own_version_of_soap() {
    for (version, code, status) in [(SoapVersion::V1_1, "Client", 500), (SoapVersion::V1_2, "Sender", 400)] {
        let mut soap = header();
        soap.version = version;
        let reply = reply_to(&faulty(&sent(soap)));
        assert_eq!(
            (reply.soap.version, &*reply.fault().unwrap().code, reply.http_status()),
            (version, code, status)
        );
        assert!(
            diagnostics(&reply).ends_with("error[fixed-value] /AmbulanceRequest/@moodCode: expected `RQO`")
        );
        assert_eq!(brief(&bluelight::validate(reply.to_xml().unwrap())).len(), 1, "a fault is never silent");
    }
    let reply = reply_to(&with_block("<P xmlns='urn:example' soap:mustUnderstand='1'/>"));
    assert_eq!(reply.fault().unwrap().code, "MustUnderstand");
}

#[test]
fn what_could_not_be_read_is_answered_too() {
    assert!(diagnostics(&reply_to("")).contains("not-well-formed"));
    let other = reply_to(
        &sent(header()).replace("AmbulanceRequest ", "Other ").replace("/AmbulanceRequest>", "/Other>"),
    );
    assert!(diagnostics(&other).contains("wrong-kind"));
    assert_eq!(other.soap.relates_to.as_deref(), Some(MESSAGE_ID));
}

#[test]
fn a_fault_holds_nothing_of_the_message() {
    for text in ["<bloggs>", "<bloggs/>", "<a bloggs='1' bloggs='2'/>", "<bloggs:a/>", "&bloggs;"] {
        let reply = reply_to(&edited(&sent(header()), "Zoë’s café", text));
        assert!(!reply.is_accepted() && !reply.to_xml().unwrap().contains("bloggs"), "{reply:?}");
    }
    let many =
        edited(&sent(header()), "</AmbulanceRequest>", &format!("{}</AmbulanceRequest>", "<x/>".repeat(25)));
    assert_eq!(diagnostics(&reply_to(&many)).lines().skip(20).collect::<Vec<_>>(), ["and 5 more"]);
}

#[test]
fn the_receiver_may_decide_otherwise() {
    let report = |xml: &str| bluelight::validate(xml);
    assert!(Reply::accepting(&report(&faulty(&sent(header()))), TRACKING_ID).is_accepted());
    let busy =
        Reply::refusing(&report(&sent(header())), TRACKING_ID, ErrorCode::TryAgain, "The board is down.");
    let busy = Reply::read(busy.to_xml().unwrap()).unwrap();
    let (fault, error) = (busy.fault().unwrap(), busy.fault().unwrap().error.as_ref().unwrap());
    assert_eq!((&*fault.code, &*error.code, &*error.text), ("Server", "2100", "The board is down."));
}

#[test]
fn several_messages_get_one_reply() {
    let options = Options::new();
    let mut xml = Envelope::new(TRACKING_ID).wrap_all([&request(), &request()], &options).unwrap();
    assert!(Reply::to_each(&AmbulanceRequest::read_each(&xml, &options), MESSAGE_ID).is_accepted());
    let last = xml.rfind("RQO").unwrap();
    xml.replace_range(last..last + 3, "EVN");
    assert!(!Reply::to_each(&AmbulanceRequest::read_each(&xml, &options), MESSAGE_ID).is_accepted());
}

fn in_soap(body: &str) -> String {
    format!(
        "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/'><e:Body>{body}</e:Body></e:Envelope>"
    )
}

#[test]
fn only_ok_is_acceptance() {
    let read = |text: &str| {
        let body =
            format!("<SimpleMessageResponse xmlns='urn:nhs-itk:ns:201005'>{text}</SimpleMessageResponse>");
        let reading = Reply::read_with(in_soap(&body), &Options::new()).unwrap();
        (reading.message.is_accepted(), reading.report.findings().len())
    };
    assert_eq!(
        ["OK", " OK:1", "", "FAILED", "OKAY NOT"].map(read),
        [(true, 0), (true, 0), (false, 1), (false, 1), (false, 1)]
    );
}

#[test]
fn a_fault_of_any_soap_service_is_read() {
    let xml =
        in_soap("<e:Fault><faultcode>e:Server.Busy</faultcode><faultstring>Later</faultstring></e:Fault>");
    let reply = Reply::read(&xml).unwrap();
    let fault = reply.fault().unwrap();
    assert_eq!((&*fault.code, &*fault.reason, &fault.error), ("Server.Busy", "Later", &None));
    assert!(
        bluelight::validator().convert(&xml, Syntax::Xml).unwrap().message.contains(">soap:Server.Busy<")
    );
    assert!(AmbulanceRequest::read(&xml).unwrap_err().to_string().contains("holds a fault"));

    let rules = |report: Report| report.errors().map(|finding| finding.rule).collect::<Vec<_>>();
    assert_eq!(
        rules(Reply::read(edited(&xml, "<faultstring>Later</faultstring>", "")).unwrap_err()),
        ["required"]
    );
    assert_eq!(rules(Reply::read(sent(header())).unwrap_err()), ["wrong-kind"]);
}

fn infrastructure(result: &str, errors: &str) -> String {
    format!(
        "<InfrastructureResponse xmlns='urn:nhs-itk:ns:201005' result='{result}' trackingIdRef='{TRACKING_ID}' \
         serviceRef='{SERVICE}' timestamp='2026-03-14T09:31:00Z'>\
         <reportingIdentity><id uri='urn:nhs-uk:identity:ods:ZZ8'/></reportingIdentity>\
         <errors>{errors}</errors></InfrastructureResponse>"
    )
}

#[test]
fn an_infrastructure_response_is_read_however_it_travels() {
    let bare = infrastructure("OK", "");
    let (enveloped, request) = (envelope(&[("", &bare)]), sent(header()));
    let in_both = format!(
        "{}<soap:Body>{enveloped}</soap:Body></soap:Envelope>",
        request.split("<soap:Body>").next().unwrap()
    );
    for xml in [&bare, &in_soap(&bare), &enveloped, &in_both] {
        let report = bluelight::validate(xml);
        assert_eq!((report.kind(), report.findings()), (Some("itk-reply"), &[][..]));
        let reply = Reply::read(xml).unwrap();
        let ReplyBody::Infrastructure(response) = &reply.body else { panic!("{reply:?}") };
        assert_eq!(
            (&*response.tracking_id_ref, response.service_ref.as_deref()),
            (TRACKING_ID, Some(SERVICE))
        );
        assert_eq!(response.reporting_identities[0].uri, "urn:nhs-uk:identity:ods:ZZ8");
        assert!(reply.is_accepted());
        assert_eq!(Reply::read(reply.to_xml().unwrap()).unwrap(), reply);
        assert!(AmbulanceRequest::read_lenient(xml).is_err());
    }
    assert_eq!(Reply::read(in_both).unwrap().soap.message_id.as_deref(), Some(MESSAGE_ID));
}

#[test]
fn an_infrastructure_response_accepts_only_with_ok_and_no_error() {
    let error = "<errorInfo><ErrorID>7</ErrorID><ErrorCode>1000</ErrorCode><ErrorText>No route</ErrorText></errorInfo>";
    for (result, count) in [("Failure", 2), ("Failure", 0), ("OK", 1), ("", 0)] {
        let reading =
            Reply::read_with(infrastructure(result, &error.repeat(count)), &Options::new()).unwrap();
        assert_eq!(brief(&reading.report), ["warning fault itk:InfrastructureResponse"]);
        assert!(!reading.message.is_accepted());
        let ReplyBody::Infrastructure(response) = &reading.message.body else { panic!("{reading:?}") };
        let errors: Vec<_> = response.errors.iter().map(|error| (error.known_code(), &*error.text)).collect();
        assert_eq!(errors, [(Some(ErrorCode::InvalidMessage), "No route")].repeat(count));
    }
}
