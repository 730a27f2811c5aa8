//! The Distribution Envelope.

use std::io::Write;

use base64::Engine;
use bluelight::itk::{Address, Handling, Payload, PayloadContent};
use bluelight::iuc::AmbulanceRequest;
use bluelight::iuc_report::IucReport;
use bluelight::{Detail, Envelope, Message, Options, Syntax};
use bluelight_tests::{brief, edited, random_report, random_request};

use super::{SERVICE, TRACKING_ID, body, check_read, check_refused, request, xml};

const PROFILE: &str = "urn:nhs-en:profile:IntegratedUrgentCareAmbulanceRequest-v2-1";

pub fn envelope(items: &[(&str, &str)]) -> String {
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
        let around = |header: &str, body: &str| {
            format!("<s:Envelope xmlns:s='{soap}'>{header}<s:Body>{body}</s:Body></s:Envelope>")
        };
        let header = format!(
            "<s:Header xmlns='http://www.w3.org/2005/08/addressing'>\
             <MessageID>{TRACKING_ID}</MessageID><Action>{SERVICE}</Action></s:Header>"
        );
        check_read(around(&header, &plain), &[]);
        check_read(around(&header, &body()), &[]);
        check_read(around("", &body()), &["warning message-id wsa:MessageID"]);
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
    check_refused(envelope(&[("", " ")]), "envelope");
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
    check_read(envelope(&[("", query), ("", &body())]), &["info not-checked *"]);
    assert_eq!(brief(&AmbulanceRequest::read(envelope(&[("", query)])).unwrap_err()), ["error wrong-kind *"]);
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
    assert_eq!((report.kind(), brief(&report)), (Some("cda"), vec!["info not-checked *".to_owned()]));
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
fn an_attachment_is_what_was_sent_or_says_that_it_is_not() {
    let archive = base64::engine::general_purpose::STANDARD.decode(gzip(b"abcd")).unwrap();
    let content = |xml: &str| {
        AmbulanceRequest::read_lenient(xml).unwrap().envelope().unwrap().payloads[1].content.clone()
    };
    for bytes in [archive, Vec::new()] {
        let attachment = Payload::attachment("application/gzip", bytes.clone());
        for attachment in [attachment.clone(), attachment.gzip()] {
            let xml = full().payload(attachment).wrap(&request()).unwrap();
            assert_eq!(content(&xml), PayloadContent::Bytes(bytes.clone()));
        }
    }
    let damaged = envelope(&[("", &body()), ("mimetype='image/png' base64='true'", "iVBOR!")]);
    check_read(&damaged, &["warning envelope payload[2]", "info not-checked payload[2]"]);
    assert_eq!(content(&damaged), PayloadContent::Undecodable("iVBOR!".to_owned()));
}

#[test]
fn an_acknowledgement_is_asked_for_in_either_spelling() {
    let keys = [Handling::ACKNOWLEDGEMENT_REQUESTED, Handling::INFRASTRUCTURE_ACKNOWLEDGEMENT_REQUESTED];
    for (key, name) in keys.into_iter().zip(["ackrequested", "infackrequested"]) {
        for start in ["urn:nhs-itk:", "urn:nhs:itk:"] {
            let sent = Envelope::new(TRACKING_ID).handle(&format!("{start}ns:201005:{name}"), "true");
            let read = bluelight::validate(sent.wrap(&request()).unwrap()).envelope().unwrap().clone();
            assert_eq!(keys.map(|own| read.handling_of(own)), keys.map(|own| (own == key).then_some("true")));
            assert_eq!(sent.handle(key, "false").handling, [Handling::new(key, "false")]);
        }
    }
}

#[test]
fn a_111_report_is_sent_with_an_interaction_and_an_identity() {
    const INTERACTION: &str =
        "urn:nhs-itk:interaction:primaryGeneralPractitionerRecipientNHS111CDADocument-v2-0";
    let (report, bare) = (random_report(0), Envelope::new(TRACKING_ID));
    let lacks = |envelope: Envelope| {
        let refusal = envelope.wrap(&report).unwrap_err();
        refusal.errors().map(|error| error.message.split('`').nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(lacks(bare.clone()), ["Envelope::interaction", "Envelope::audit_identity"]);
    assert_eq!(lacks(full()), ["Envelope::interaction"]);
    assert_eq!(lacks(full().interaction(" ")), ["Envelope::interaction"]);
    assert_eq!(lacks(bare.interaction(INTERACTION).audit_identity("")), ["Envelope::audit_identity"]);

    let xml = full().interaction(INTERACTION).wrap(&report).unwrap();
    for profile in
        ["IntegratedUrgentCareCDADocument-v3-1", "nhs111CDADocument-v3-1", "nhs111CDADocument-v2-0"]
    {
        let reading =
            IucReport::read_lenient(edited(&xml, "IntegratedUrgentCareCDADocument-v3-1", profile)).unwrap();
        assert_eq!((reading.report.findings(), &reading.message), (&[][..], &report));
    }
    let handling = xml.find("<itk:handlingSp").unwrap()..xml.find("</itk:header").unwrap();
    assert!(IucReport::read(edited(&xml, &xml[handling], "")).is_ok(), "reading asks for neither");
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
        ("<itk:addresslist>", "<itk:addresslist jo.bloggs='1'>", "@*"),
        ("<itk:addresslist>", "<itk:jo.bloggs/><itk:addresslist>", "*"),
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

    assert_eq!(brief(&full().service(query).wrap(&request()).unwrap_err()), ["error service @service"]);
    let agreed = Options::new().allow("service");
    let two = full().service(query).wrap_all([&request(), &request()], &agreed).unwrap();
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
    check_read(envelope(&[("", &format!("Urgent{}", body()))]), &["error envelope payload[1]"]);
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

#[test]
fn a_wrapped_message_has_the_urls_that_the_options_give() {
    let (ours, theirs) = ("https://example.org/ours", "https://example.org/theirs");
    let json =
        format!(r#"{{"resourceType": "Patient", "extension": [{{"url": "{ours}", "valueBoolean": true}}]}}"#);
    let patient = bluelight::fhir_r4::Patient::read(json).unwrap();
    let xml = full().service("urn:example").wrap_with(&patient, &Options::new().url(ours, theirs)).unwrap();
    assert!(xml.contains(theirs) && !xml.contains(ours), "{xml}");
}

#[test]
fn payloads_share_the_limits_on_elements_and_findings() {
    let flags = "base64='true' compressed='true'";
    let faulty_xml =
        gzip(body().replacen("<effectiveTime", &("<q/>".repeat(40) + "<effectiveTime"), 1).as_bytes());
    let keys: String = (0..40).map(|number| format!(r#","q{number}":1"#)).collect();
    let faulty_json = gzip(format!(r#"{{"resourceType":"Patient"{keys}}}"#).as_bytes());
    let validator = |options| bluelight::validator().options(options);
    for (payload, kind) in [(&faulty_xml, "ambulance-request"), (&faulty_json, "fhir-r4")] {
        let batch = envelope(&[(flags, &**payload); 20]);
        let under = |options| validator(options).kind(bluelight::kind(kind).unwrap()).validate_each(&batch);
        let reports = under(Options::new().max_findings(100));
        let rules = || reports.iter().flat_map(|report| report.findings()).map(|finding| finding.rule);
        assert!(rules().filter(|rule| *rule != "limit-findings").count() <= 100, "{kind}");
        assert!(reports.iter().all(|report| report.has_errors()), "{kind}");

        let reports = under(Options::new().max_elements(800));
        let is_refused = |report: &bluelight::Report| report.errors().any(|own| own.rule == "limit-elements");
        assert!(!is_refused(&reports[0]) && is_refused(&reports[19]), "{kind}");
    }
}
