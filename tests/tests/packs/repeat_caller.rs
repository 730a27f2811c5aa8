//! The Repeat Caller Query and Response, from one end to the other and back.

use bluelight::itk::Soap;
use bluelight::iuc::repeat_caller_response::Document;
use bluelight::iuc::value_sets::ResponseType;
use bluelight::iuc::{self, RepeatCallerQuery, RepeatCallerResponse};
use bluelight::iuc_report::IucReport;
use bluelight::{Envelope, Part};
use bluelight_tests::{brief, edited, random_report};

use crate::programs::repeat_caller as example;

#[test]
fn a_query_is_read_and_its_answer_names_it() {
    let sent = example::query();
    let query = RepeatCallerQuery::read_lenient(sent.to_xml().unwrap()).unwrap();
    assert_eq!(brief(&query.report), [""; 0]);
    let patient = query.message.query.person_id.iter().map(|id| &id.value);
    assert_eq!(iuc::find_nhs_number(patient).unwrap(), "9990000018");

    let response = example::response(query.message).to_xml().unwrap();
    let response = RepeatCallerResponse::read_lenient(response).unwrap();
    assert_eq!(brief(&response.report), [""; 0]);
    assert_eq!(response.message.answer, ResponseType::NotRepeatCaller);
    assert_eq!(response.message.in_response_to.id, sent.id);
}

#[test]
fn the_response_goes_back_to_the_sender_of_the_query() {
    let id = bluelight::uuid::Uuid::new_v4();
    let sent =
        Envelope::new(id).sender("urn:nhs-uk:addressing:ods:ZZ9").soap(Soap::new(id)).wrap(&example::query());
    let query = RepeatCallerQuery::read_lenient(sent.unwrap()).unwrap();
    let response = example::response(query.message.clone());

    let answer = RepeatCallerResponse::read_lenient(query.reply_with(&response).unwrap()).unwrap();
    assert_eq!((brief(&answer.report), &answer.message), (vec![], &response));
    let (asked, answered) = (query.envelope().unwrap(), answer.envelope().unwrap());
    assert_eq!((answered.recipients.first(), &answered.service), (asked.sender.as_ref(), &asked.service));
    assert_eq!(answer.soap().unwrap().relates_to, query.soap().unwrap().message_id);
}

#[test]
fn the_documents_of_a_response_are_reports() {
    let (mut response, report) = (example::response(example::query()), random_report(3));
    let template = bluelight::v3::Ii::new("2.16.840.1.113883.2.1.3.2.4.18.16", "COCD_TP000000GB01#Example");
    response.documents.push(Document::new(template, report.convert::<bluelight::v3::Any>()));

    let reading = RepeatCallerResponse::read_lenient(response.to_xml().unwrap()).unwrap();
    assert_eq!(brief(&reading.report), ["info not-checked ClinicalDocument"]);
    let carried: IucReport = reading.message.documents[0].clinical_document.convert();
    assert_eq!((brief(&carried.validate()), &carried), (brief(&report.validate()), &report));
}

#[test]
fn the_guidance_on_a_query_gives_warnings() {
    let xml = example::query().to_xml().unwrap();
    let template =
        "<templateId root=\"2.16.840.1.113883.2.1.3.2.4.18.2\" extension=\"COCD_TP145200GB01#AssignedAuthor";
    let code = "<code code=\"HA\"";
    for (old, new, expected) in [
        (
            code,
            format!("<addr use='PHYS'><postalCode>ZZ9 1AA</postalCode></addr>{code}"),
            "warning author-use @use",
        ),
        (
            code,
            format!("<addr use='WP'><country>GB</country></addr>{code}"),
            "warning author-address addr[1]",
        ),
        (template, format!("<telecom value='tel:07700900001'/>{template}"), "warning author-use telecom[1]"),
        (
            "<given>Imogen</given><family>Farrow</family>",
            "Imogen Farrow".to_owned(),
            "warning author-name name",
        ),
    ] {
        assert_eq!(brief(&bluelight::validate(edited(&xml, old, &new))), [expected]);
    }
}
