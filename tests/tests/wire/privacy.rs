//! No finding quotes what may be a sender's own words.

use bluelight::fhir_r4::{FHIR_R4, Patient};
use bluelight::iuc::AmbulanceRequest;
use bluelight::{Detail, Element, Envelope, KINDS, Options, Report, Syntax};
use bluelight_tests::{brief, edited};

use super::soap::{header, sent};
use super::{TRACKING_ID, request, xml};

/// What a note can turn into if its sender does not escape it.
const MARKUP: [&str; 14] = [
    "<Tregellis>",
    "</Tregellis>",
    "<Tregellis/>",
    "<Tregellis><name Tregellis='1'/>Tregellis</Tregellis>",
    "<Tregellis:name/>",
    "<name Tregellis:use='1'/>",
    "<name Tregellis='1' Tregellis='2'/>",
    "<b Tregellis='1'/>",
    "<name xmlns='http://Tregellis.example/a/b'/>",
    "<Tregellis xmlns='http://www.w3.org/1999/xhtml'/>",
    "<Tregellis xmlns='urn:nhs-itk:ns:201005'/>",
    "&Tregellis;",
    "<?Tregellis",
    "<!DOCTYPE Tregellis>",
];

#[track_caller]
fn check(report: &Report) {
    // A reply's header repeats the request's, as it must.
    let all = format!("{report}\n{:?}", report.reply().fault());
    assert!(!all.contains("Tregellis") && !all.contains("07700900123"), "{all}");
}

/// Checks the findings on reading a text, and on writing it in either syntax.
#[track_caller]
fn check_all(validator: &bluelight::Validator, text: &str) {
    check(&validator.validate(text));
    for syntax in [Syntax::Xml, Syntax::Json] {
        validator.convert(text, syntax).err().iter().for_each(check);
    }
}

#[test]
fn markup_is_not_quoted_wherever_it_stands() {
    let examples = KINDS.iter().map(|kind| kind.example(Detail::Minimal, Syntax::Xml).unwrap());
    for example in examples.chain([sent(header())]) {
        let ends: Vec<_> = example.match_indices("</").map(|(at, _)| at).collect();
        for at in ends.iter().step_by(1 + ends.len() / 12) {
            for markup in MARKUP {
                check(&bluelight::validate([&example[..*at], markup, &example[*at..]].concat()));
            }
        }
    }
}

#[test]
fn nor_is_it_in_a_note_a_narrative_a_header_or_a_root() {
    let (any, fhir) = (bluelight::validator(), bluelight::validator().kind(FHIR_R4));
    for markup in MARKUP {
        check_all(&any, &edited(&xml(), "café", markup));
        check_all(&any, &edited(&sent(header()), "</soap:Header>", &format!("{markup}</soap:Header>")));
        let div = format!("<div xmlns='http://www.w3.org/1999/xhtml'>{markup}</div>");
        let patient =
            serde_json::json!({"resourceType": "Patient", "text": {"status": "generated", "div": div}});
        check_all(&fhir, &patient.to_string());
        check_all(
            &fhir,
            &format!("<Patient xmlns='http://hl7.org/fhir'><contained>{markup}</contained></Patient>"),
        );
        check_all(&any, markup);
        check_all(&fhir, markup);
    }
    check_all(&any, &edited(&xml(), "UTF-8", "Tregellis"));
}

#[test]
fn nor_is_a_json_key() {
    for members in [
        r#""Tregellis": 1"#,
        r#""_Tregellis": 1, "Tregellis": 2, "Tregellis": 3"#,
        r#""name": [{"Mrs Tregellis/name": 1, "name[07700900123]": 2, "{Tregellis": 3, "@Tregellis": 4}]"#,
        r#""contained": [{"resourceType": "Tregellis"}]"#,
    ] {
        let json = format!(r#"{{"resourceType": "Patient", {members}}}"#);
        check_all(&bluelight::validator(), &json);
        check_all(&bluelight::validator().kind(FHIR_R4), &json);
        Patient::try_from(serde_json::from_str::<serde_json::Value>(&json).unwrap())
            .err()
            .iter()
            .for_each(check);
    }
    check_all(&bluelight::validator(), r#"{"resourceType": "Tregellis"}"#);
}

#[test]
fn nor_is_a_name_that_a_program_set() {
    for name in ["Tregellis", "Mrs Tregellis", "{urn:Tregellis}name"] {
        let mut request = request();
        request.rest.set(name, &bluelight::v3::St::new("\u{7}"));
        check(&request.validate());
        check(&request.to_xml_unchecked().unwrap_err());
        let mut soap = header();
        soap.other.push(Element::new(name).with_text("\u{7}"));
        check(&Envelope::new(TRACKING_ID).soap(soap).wrap(&super::request()).unwrap_err());
    }
}

#[test]
fn a_finding_still_says_where_and_can_be_allowed_by_name() {
    let unclosed = edited(&xml(), "café", "<Tregellis> café");
    let (line, text) = (1..).zip(unclosed.lines()).find(|(_, text)| text.contains("café")).unwrap();
    let column = text.split("<Tregellis").next().unwrap().chars().count() + 1;
    let message = &bluelight::validate(&unclosed).findings()[0].message.clone();
    assert_eq!(*message, format!("expected the end tag of the element that starts at {line}:{column}"));

    let extended = edited(&xml(), "</AmbulanceRequest>", "<smoke/><fog/><text/></AmbulanceRequest>");
    let reading =
        AmbulanceRequest::read_with(extended, &Options::new().allow("unknown-element@smoke")).unwrap();
    assert_eq!(brief(&reading.report), ["error unknown-element *", "error unknown-element text"]);
}
