//! The Distribution Envelope.

use std::io::Write;

use base64::Engine;
use bluelight::itk::{Address, Handling, Payload, PayloadContent};
use bluelight::iuc::AmbulanceRequest;
use bluelight::{Detail, Envelope, Message, Options, Syntax};
use bluelight_tests::{brief, edited, random_request};

use super::{SERVICE, TRACKING_ID, body, check_read, check_refused, request, xml};

const PROFILE: &str = "urn:nhs-en:profile:IntegratedUrgentCareAmbulanceRequest-v2-1";

fn envelope(items: &[(&str, &str)]) -> String {
    let each = |make: &dyn Fn(usize, &str, &str) -> String| {
        items.iter().enumerate().map(|(id, item)| make(id, item.0, item.1)).collect::<String>()
    };
    format!(
        "<i:DistributionEnvelope xmlns:i='urn:nhs-itk:ns:201005'>\n<i:header service='{SERVICE}' trackingid='{}'>\
         <i:manifest count='{count}'>{}</i:manifest></i:header>\n<i:payloads count='{count}'>{}</i:payloads></i:DistributionEnvelope>",
        TRACKING_ID,
        each(&|id, flags, _| format!(
            "<i:manifestitem id='p{id}' profileid='{PROFILE}' {}{flags}/>",
            if flags.contains("mimetype") { "" } else { "mimetype='text/xml' " }
        )),
        each(&|id, _, content| format!("\n<i:payload id='p{id}'>{content}</i:payload>")),
        count = items.len(),
    )
}

fn base64(bytes: impl AsRef<[u8]>) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

fn gzip(bytes: &[u8]) -> String {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    base64(encoder.finish().unwrap())
}

#[test]
fn a_wrapped_request_reads_back() {
    let wrapped = Envelope::new(TRACKING_ID.to_lowercase())
        .recipient("urn:nhs-uk:addressing:ods:ZZ8")
        .wrap(&request())
        .unwrap();
    assert!(wrapped.contains(&format!("service=\"{SERVICE}\"")));
    check_read(&wrapped, &[]);
    assert_eq!(brief(&Envelope::new("7").wrap(&request()).unwrap_err()), ["error envelope @trackingid"]);
}

#[test]
fn payloads_are_found_however_they_travel() {
    let plain = envelope(&[("", &body())]);
    for soap in ["http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"] {
        check_read(
            format!("<s:Envelope xmlns:s='{soap}'><s:Header/><s:Body>{plain}</s:Body></s:Envelope>"),
            &[],
        );
        check_read(format!("<s:Envelope xmlns:s='{soap}'><s:Body>{}</s:Body></s:Envelope>", body()), &[]);
    }
    check_read(envelope(&[("base64='true'", &base64(xml()))]), &[]);
    check_read(envelope(&[("base64='true'", &base64(format!("\u{FEFF}{}", xml())))]), &[]);
    check_read(envelope(&[("base64='1' compressed='true'", &gzip(xml().as_bytes()))]), &[]);
    check_read(envelope(&[("", &format!("<![CDATA[{}]]>", xml()))]), &[]);
    let declaration = " xmlns:npfitlc=\"NPFIT:HL7:Localisation\"";
    check_read(
        edited(&edited(&plain, declaration, ""), " xmlns:i=", &format!("{declaration} xmlns:i=")),
        &[],
    );
    check_read(
        envelope(&[("mimetype='application/pdf' base64='true'", &base64("%PDF")), ("", &body())]),
        &["info not-checked payload[1]"],
    );
}

#[test]
fn the_manifest_is_checked_and_the_request_still_read() {
    let plain = envelope(&[("", &body())]);
    check_read(edited(&plain, "manifest count='1'", "manifest count='2'"), &["error envelope @count"]);
    check_read(
        edited(&plain, "payload id='p0'", "payload id='p1'"),
        &["error envelope @id", "error envelope @id"],
    );
    check_read(envelope(&[("base64='true'", &body())]), &["error envelope payload[1]"]);
    check_read(envelope(&[("base64='true'", &gzip(xml().as_bytes()))]), &["error envelope payload[1]"]);
    check_refused(envelope(&[("base64='true'", "!!!")]), "envelope");
    check_refused(envelope(&[("encrypted='true' base64='true'", &base64("secret"))]), "envelope");
    assert_eq!(
        brief(&bluelight::validate(envelope(&[]))),
        ["error envelope", "error envelope manifestitem", "error envelope payload"]
    );
}

#[test]
fn several_payloads_are_each_reported_at_lines_of_the_outer_file() {
    let faulty = edited(&body(), "\"RQO\"", "\"EVN\"");
    let text = envelope(&[("", &body()), ("", &faulty), ("base64='true'", &base64(&faulty))]);
    let reports = bluelight::validator().validate_each(&text);
    assert_eq!(
        reports.iter().map(brief).collect::<Vec<_>>(),
        [&[][..], &["error fixed-value @moodCode"], &["error fixed-value @moodCode"]]
    );
    let line_of = |index: usize| text.lines().nth(reports[index].findings()[0].line - 1).unwrap();
    assert!(line_of(1).contains("\"EVN\"") && line_of(2).starts_with("<i:payload id='p2'>"));
    assert_eq!(
        brief(&AmbulanceRequest::read(&text).unwrap_err()),
        ["error envelope"],
        "one is never picked from several"
    );
    assert_eq!(AmbulanceRequest::read_each(&text, &Options::new()).iter().flatten().count(), 3);
}

#[test]
fn a_payload_of_another_kind_does_not_hide_the_request() {
    let query = bluelight::iuc::REPEAT_CALLER_QUERY.example(Detail::Minimal, Syntax::Xml).unwrap();
    let query = query.split_once("?>").unwrap().1;
    check_read(envelope(&[("", query), ("", &body())]), &["info not-checked RepeatCallerQuery"]);
    assert_eq!(
        brief(&AmbulanceRequest::read(envelope(&[("", query)])).unwrap_err()),
        ["error wrong-kind RepeatCallerQuery"]
    );
}

#[test]
fn plain_cda_may_hold_nhs_elements() {
    let document = bluelight::cda::CDA.example(Detail::Minimal, Syntax::Xml).unwrap();
    let local = document.split_once("?>").unwrap().1.replacen(
        "<typeId",
        "<n:messageType xmlns:n='NPFIT:HL7:Localisation'/><typeId",
        1,
    );
    let report = bluelight::validator().kind(bluelight::cda::CDA).validate(envelope(&[("", &local)]));
    assert_eq!(
        (report.kind(), brief(&report)),
        (Some("cda"), vec!["info not-checked npfitlc:messageType".to_owned()])
    );
}

#[test]
fn decoded_payloads_share_the_size_limit() {
    let bomb = gzip(&[b' '; 60_000]);
    let two = envelope(&[
        ("compressed='true'", &gzip(format!("{}{}", xml(), " ".repeat(50_000)).as_bytes())),
        ("compressed='true'", &bomb),
    ]);
    assert_eq!(
        brief(&bluelight::validator().options(Options::new().max_bytes(100_000)).validate(two)),
        ["error limit-size payload[2]"]
    );
}

fn full() -> Envelope {
    let mut envelope = Envelope::new(TRACKING_ID)
        .sender("urn:nhs-uk:addressing:ods:ZZ9")
        .recipient("urn:nhs-uk:addressing:ods:ZZ8")
        .recipient_address(Address::in_format(Address::DIRECTORY_OF_SERVICES, "2000000001"))
        .audit_identity("urn:nhs-uk:identity:ods:ZZ9")
        .handle(Handling::ACKNOWLEDGEMENT_REQUESTED, "true");
    envelope.audit_identities.push(Address::in_format("2.999.1", "a-role"));
    envelope
}

#[test]
fn an_envelope_reads_back_with_all_that_it_carries() {
    let sent = full()
        .payload(Payload::message().gzip())
        .payload(Payload::message().base64())
        .payload(Payload::attachment("image/png", [0x89, 0, 0xFF]))
        .payload(Payload::attachment("text/plain", "abcd").gzip());
    let requests = [1, 2, 3].map(random_request);
    let xml = sent.wrap_all(&requests, &Options::new()).unwrap();
    let readings: Vec<_> =
        AmbulanceRequest::read_each(&xml, &Options::new()).into_iter().map(Result::unwrap).collect();
    assert!(readings.iter().map(|reading| &reading.message).eq(&requests));

    let read = readings[2].envelope().unwrap();
    assert_eq!((&*read.tracking_id, read.service.as_deref()), (TRACKING_ID, Some(SERVICE)));
    assert_eq!((&read.sender, &read.recipients), (&sent.sender, &sent.recipients));
    assert_eq!(read.audit_identities, sent.audit_identities);
    assert_eq!(read.handling_of(Handling::ACKNOWLEDGEMENT_REQUESTED), Some("true"));
    assert!(read.handling_of(Handling::INTERACTION).unwrap().contains("RequestforAmbulance"));
    let travel: Vec<_> =
        read.payloads.iter().map(|payload| (payload.is_base64, payload.is_compressed)).collect();
    assert_eq!(travel, [(true, true), (true, false), (false, false), (true, false), (true, true)]);
    assert_eq!(read.payloads[3].content, PayloadContent::Bytes(vec![0x89, 0, 0xFF]));
    assert_eq!(read.payloads[4].content, PayloadContent::Bytes(b"abcd".to_vec()));

    assert_eq!(read.wrap_all(&requests, &Options::new()).unwrap(), xml, "it can be passed on as it came");
    assert_eq!(brief(&read.wrap(&requests[0]).unwrap_err()), ["error envelope payload[2]"]);
}

#[test]
fn a_message_declares_its_own_prefixes() {
    let xml = full().wrap(&request()).unwrap();
    let end = "</AmbulanceRequest>";
    check_read(&xml[xml.find("<AmbulanceRequest").unwrap()..xml.find(end).unwrap() + end.len()], &[]);
}

#[test]
fn the_schema_is_held_and_the_request_still_read() {
    let xml = full().wrap(&request()).unwrap();
    let identity = "<itk:id uri=\"urn:nhs-uk:identity:ods:ZZ9\"/>";
    for (old, new, place) in [
        (" uri=\"urn:nhs-uk:addressing:ods:ZZ9\"", "", "@uri"),
        ("urn:nhs-uk:addressing:ods:ZZ8", "%zz", "@uri"),
        (identity, &*identity.repeat(4), "id[5]"),
        ("<itk:addresslist>", "<itk:addresslist>text", "text()"),
        ("<itk:addresslist>", "<itk:addresslist jo.bloggs='1'>", "addresslist"),
        ("<itk:addresslist>", "<itk:jo.bloggs/><itk:addresslist>", "header"),
        ("mimetype=", "base64='yes' mimetype=", "@base64"),
        ("ackrequested\" value=\"true\"", "ackrequested\"", "@value"),
    ] {
        check_read(edited(&xml, old, new), &[&format!("error envelope {place}")]);
    }
    check_read(xml.replace("uuid_", ""), &["error envelope @id", "error envelope @id"]);
    check_read(edited(&xml, "<itk:payload ", "<itk:payload filename='a' "), &["warning file-name @filename"]);
}

#[test]
fn the_service_the_profile_and_the_message_agree() {
    let xml = full().wrap(&request()).unwrap();
    let query = "urn:nhs-itk:services:201005:NHS111RepeatCallerSyncQueryResp-v1-0";
    check_read(edited(&xml, "urn:nhs-itk:services:201005:", ""), &["warning service-name @service"]);
    check_read(edited(&xml, "Dispatch-v2-0", "Dispatch-v1-0"), &["warning service-version @service"]);
    check_read(edited(&xml, SERVICE, query), &["warning service @service"]);
    check_read(edited(&xml, &format!(" profileid=\"{PROFILE}\""), ""), &["warning profile @profileid"]);
    check_read(edited(&xml, "AmbulanceRequest-v2-1", "CDADocument-v3-1"), &["warning profile @profileid"]);
    check_read(edited(&xml, "IntegratedUrgentCareAmbulanceRequest", "AmbulanceRequest"), &[]);
    check_read(edited(&xml, "text/xml", "text/plain"), &["warning media-type @mimetype"]);

    let strict = Options::new().deny_warnings();
    assert_eq!(
        brief(&full().service(query).wrap_with(&request(), &strict).unwrap_err()),
        ["error service @service"]
    );
    let two = full().service(query).wrap_all([&request(), &request()], &Options::new()).unwrap();
    assert_eq!(brief(&bluelight::validate(two)), ["warning service @service"], "one fault is reported once");
}

#[test]
fn an_encrypted_payload_is_named_in_either_form() {
    let data = "<x:EncryptedData xmlns:x='http://www.w3.org/2001/04/xmlenc#'/>";
    let secret = base64("secret");
    for item in [("encrypted='true' base64='true'", &*secret), ("encrypted='true'", data), ("", data)] {
        assert!(check_refused(envelope(&[item]), "envelope").message.contains("encrypted"));
        let report = AmbulanceRequest::read_lenient(envelope(&[item])).unwrap_err();
        let payload = &report.envelope().unwrap().payloads[0];
        assert!(payload.is_encrypted && payload.content != PayloadContent::Message);
    }
}

#[test]
fn a_byte_order_mark_hides_no_payload() {
    let opaque = "mimetype='application/octet-stream' base64='true'";
    let wide: Vec<_> = format!("\u{FEFF}{}", body()).encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [format!("\u{FEFF}{}", xml()).into_bytes(), format!("\u{FEFF}{}", body()).into_bytes(), wide]
    {
        check_read(envelope(&[(opaque, &base64(bytes))]), &["warning media-type @mimetype"]);
    }
    for mark in ["\u{FEFF}", "\u{FEFF}\n"] {
        check_read(envelope(&[("", &format!("<![CDATA[{mark}{}]]>", xml()))]), &[]);
        check_read(envelope(&[("", &format!("{mark}{}", body()))]), &[]);
    }
    check_read(envelope(&[("", &format!("Urgent{}", body()))]), &["warning envelope payload[1]"]);
}

#[test]
fn a_payload_is_decoded_once() {
    for label in ["ISO-8859-1", "Shift_JIS", "UTF-16"] {
        check_read(envelope(&[("", &format!("<![CDATA[{}]]>", edited(&xml(), "UTF-8", label)))]), &[]);
    }
    let legacy = super::text::windows_1252(&edited(&xml(), "UTF-8", "windows-1252"));
    check_read(envelope(&[("base64='true'", &base64(legacy))]), &[]);
}

#[test]
fn what_was_allowed_can_be_passed_on() {
    let options = Options::new().allow("fixed-value");
    let faulty = AmbulanceRequest::read_with(edited(&xml(), "\"RQO\"", "\"EVN\""), &options)
        .unwrap()
        .into_valid()
        .unwrap();
    assert!(faulty.to_xml().is_err() && full().wrap(&faulty).is_err());
    for written in [faulty.to_xml_with(&options), full().wrap_with(&faulty, &options)] {
        assert_eq!(AmbulanceRequest::read_lenient(written.unwrap()).unwrap().message, faulty);
    }
}
