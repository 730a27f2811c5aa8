//! FHIR's JSON syntax: what survives a round trip, and what a wrong shape is told.

use bluelight::fhir_r4::patient::PatientDeceased;
use bluelight::fhir_r4::{Bundle, FHIR_R4, Patient};
use bluelight::{Options, Syntax};

fn patient(members: &str) -> String {
    format!(r#"{{"resourceType":"Patient",{members}}}"#)
}

/// Without the spaces between tokens.
fn tight(json: &str) -> String {
    let (mut in_string, mut is_escaped) = (false, false);
    let is_kept = |c: &char| {
        in_string ^= *c == '"' && !is_escaped;
        is_escaped = *c == '\\' && !is_escaped;
        in_string || !c.is_whitespace()
    };
    json.chars().filter(is_kept).collect()
}

fn convert(text: &str, to: Syntax) -> String {
    bluelight::validator().kind(FHIR_R4).convert(text, to).unwrap().message
}

fn findings(text: &str) -> Vec<String> {
    let report = bluelight::validator().kind(FHIR_R4).validate(text);
    report.findings().iter().map(|finding| format!("{} {}", finding.rule, finding.path)).collect()
}

const REASON: &str = r#"{"extension":[{"url":"https://example.org/reason","valueCode":"unknown"}]}"#;

#[test]
fn valid_json_survives_the_way_through_xml() {
    let cases = [
        r#""extension":[{"url":"https://example.org/a","valueDecimal":0.700}]"#.to_owned(),
        r#""extension":[{"url":"https://example.org/a","valueDecimal":1.00E+400}]"#.to_owned(),
        r#""name":[{"id":"n","text":"tab\there \"and\" \\ é\nnext"}]"#.to_owned(),
        format!(r#""address":[{{"line":[null],"_line":[{REASON}]}}]"#),
        format!(r#""address":[{{"line":["a",null,"c"],"_line":[null,{REASON},null]}}]"#),
        format!(r#""deceasedBoolean":false,"_deceasedBoolean":{REASON}"#),
        r#""text":{"status":"generated","div":"<div xmlns=\"http://www.w3.org/1999/xhtml\">a  &quot;b&quot; <br /> <b>c</b> <!-- d --></div>"}"#.to_owned(),
        r##""contained":[{"resourceType":"Patient","id":"p"}],"link":[{"other":{"reference":"#p"},"type":"seealso"}]"##.to_owned(),
    ];
    for json in cases.iter().map(|members| patient(members)) {
        assert_eq!(findings(&json), [""; 0], "{json}");
        assert_eq!(tight(&convert(&json, Syntax::Json)), json);
        let xml = convert(&json, Syntax::Xml);
        assert_eq!(findings(&xml), [""; 0], "{xml}");
        assert_eq!(tight(&convert(&xml, Syntax::Json)), json);
    }
}

#[test]
fn extensions_on_a_list_may_come_without_the_list() {
    let json = patient(&format!(r#""address":[{{"_line":[{REASON}]}}]"#));
    assert_eq!(findings(&json), [""; 0]);
    assert_eq!(tight(&convert(&json, Syntax::Json)), json);
}

#[test]
fn what_has_no_place_is_reported_once_and_kept() {
    let cases = [
        (r#""colour":{"a":[1,2]}"#, "unknown-element /Patient/*"),
        (r#""gender":"male","gender":"female""#, "duplicate-key /Patient/gender"),
        (r#""gender":null"#, "json-shape /Patient/gender"),
        (r#""name":[]"#, "json-shape /Patient/name"),
        (r#""name":["Ada"]"#, "json-shape /Patient/name"),
        (r#""name":[{}]"#, "ele-1 /Patient/name[1]"),
        (r#""gender":{"value":"male"}"#, "json-shape /Patient/gender"),
        (r#""_name":[{"id":"a"}]"#, "unknown-element /Patient/_name"),
        (r#""name":[{"family":"Example","id":5}]"#, "json-shape /Patient/name[1]/id"),
        (r#""contained":[{"id":"a"}]"#, "json-shape /Patient/contained"),
        (r#""name":[{"given":[null]}]"#, "ele-1 /Patient/name[1]/given[1]"),
    ];
    let value = |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap();
    for (members, finding) in cases {
        let json = patient(members);
        assert_eq!(findings(&json), [finding]);
        assert_eq!(value(&convert(&json, Syntax::Json)), value(&json));
    }
}

#[test]
fn a_usable_value_of_the_wrong_shape_is_reported_and_read() {
    let json = patient(r#""name":{"given":"Ada"},"deceasedBoolean":"true""#);
    let paths = ["/Patient/name", "/Patient/name[1]/given", "/Patient/deceasedBoolean"];
    assert_eq!(findings(&json), paths.map(|path| format!("json-shape {path}")));
    let read = Patient::read_lenient(&json).unwrap().message;
    assert_eq!(read.name[0].given[0], "Ada");
    assert!(matches!(read.deceased, Some(PatientDeceased::Boolean(flag)) if flag.value() == Some(true)));
}

#[test]
fn members_may_come_in_any_order_and_findings_have_their_lines() {
    let report = Patient::read(
        "{\"gender\": \"male\",\n  \"birthDate\": \"2026-02-30\", \"id\": \"a\",\n\"resourceType\": \"Patient\"}",
    );
    let report = report.unwrap_err();
    let places: Vec<_> =
        report.findings().iter().map(|finding| (finding.rule, finding.line, finding.column)).collect();
    assert_eq!(places, [("calendar", 2, 3)]);
}

#[test]
fn a_resource_that_is_not_generated_is_kept_and_never_converted() {
    let json = r#"{"resourceType":"Bundle","type":"collection","entry":[{"fullUrl":"urn:oid:1.2.3","resource":{"resourceType":"Substance","id":"d","x":1.10}}]}"#;
    assert_eq!(findings(json), ["not-checked /Bundle/entry[1]/resource/Substance"]);
    let bundle = Bundle::read(json).unwrap();
    assert_eq!(tight(&bundle.to_json().unwrap()), json);
    assert!(
        bundle
            .to_xml()
            .unwrap_err()
            .to_string()
            .contains("/Substance: this type of resource is not generated")
    );

    let xml = r#"<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/><entry><fullUrl value="urn:oid:1.2.3"/><resource><Substance/></resource></entry></Bundle>"#;
    let bundle = Bundle::read(xml).unwrap();
    assert!(bundle.to_xml().unwrap().contains("<Substance/>"));
    assert!(
        bundle
            .to_json()
            .unwrap_err()
            .to_string()
            .contains("/Substance: this type of resource is not generated")
    );
    assert_eq!(findings(&json.replace("Substance", "Gadget"))[0], "resource-type /Bundle/entry[1]/resource");
}

#[test]
fn text_that_is_no_json_is_refused() {
    let broken = [
        r#""a":01"#,
        r#""a":1."#,
        r#""a":"\ud800""#,
        r#""a":"\x""#,
        "\"a\":\"\n\"",
        r#""a":[1,]"#,
        r#""a":1,"#,
        "a:1",
    ];
    for json in broken.map(patient).into_iter().chain([patient(r#""id":"a""#) + "{}"]) {
        assert_eq!(findings(&json), ["not-well-formed /"], "{json}");
    }
    let whole =
        patient(r#""name":[{"text":"é \u00e9 \ud83d\ude91"}],"active":true,"multipleBirthInteger":-10"#);
    assert_eq!(Patient::read(&whole).unwrap().name[0].text.as_ref().unwrap(), &"é é 🚑");
    assert!((0..whole.len()).all(|length| Patient::read_lenient(&whole.as_bytes()[..length]).is_err()));
}

#[test]
fn the_limits_hold() {
    let nested = |depth| {
        patient(&format!(
            "{}{}",
            r#""extension":[{"url":"a","#.repeat(depth),
            r#""valueCode":"a""#.to_owned() + &"}]".repeat(depth)
        ))
    };
    assert_eq!(findings(&nested(100_000)), ["limit-depth /"]);
    assert_eq!(tight(&convert(&nested(127), Syntax::Json)), nested(127));
    let few = Options::new().max_elements(10);
    let refusal = Patient::read_with(patient(&format!(r#""a":[{}0]"#, "0,".repeat(10))), &few).unwrap_err();
    assert_eq!(refusal.findings()[0].rule, "limit-elements");
}

#[test]
fn a_repeated_key_stays_behind_a_first_that_cannot_be_read() {
    let json = r#"{"resourceType":"Patient","gender":{},"gender":"male"}"#;
    let read = |json: &str| bluelight::fhir_r4::Patient::read_lenient(json).unwrap().message;
    let written = read(json).to_json_unchecked().unwrap();
    assert_eq!(written.split_whitespace().collect::<String>(), json);
    assert_eq!(read(&written).gender, None);
}
