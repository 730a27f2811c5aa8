//! A finding says what to do, and one fault gives one finding.

use bluelight::{Detail, Kind, Options, Report, Syntax, bars, ems, fhir_r4, iuc, iuc_report, uec};

fn example(kind: Kind) -> String {
    kind.example(Detail::Minimal, Syntax::Xml).unwrap()
}

fn report(kind: Kind, text: &str) -> Report {
    bluelight::validator().kind(kind).validate(text)
}

#[track_caller]
fn check(kind: Kind, text: &str, expected: &[&str]) {
    let said: Vec<_> =
        report(kind, text).into_iter().map(|own| format!("{}: {}", own.rule, own.message)).collect();
    assert_eq!(said, expected);
}

fn patient(content: &str) -> String {
    format!("<Patient xmlns='http://hl7.org/fhir'>{content}</Patient>")
}

/// The text without the first element that starts so and holds a mark. The examples have one element a line.
fn without(text: &str, start: &str, mark: &str) -> String {
    let from = text[..text.find(mark).unwrap()].rfind(start).unwrap();
    let indent = &text[text[..from].rfind('\n').unwrap()..from];
    let close = format!("{indent}</{}>", start[1..].trim_end_matches([' ', '>']));
    [&text[..from], &text[from + text[from..].find(&close).unwrap() + close.len()..]].concat()
}

#[test]
fn a_form_is_given_in_words() {
    let expected = "value-format: expected a date such as 1961-01-02";
    check(fhir_r4::FHIR_R4, &patient("<birthDate value='02/01/1961'/>"), &[expected]);
    let expected = "value-format: expected 1 to 64 letters, digits, `-` or `.`";
    check(fhir_r4::FHIR_R4, &patient("<id value='a b'/>"), &[expected]);
}

#[test]
fn no_finding_on_a_garbled_value_quotes_a_regular_expression() {
    let mut count = 0;
    for kind in bluelight::KINDS {
        let full = kind.example(Detail::Full, Syntax::Xml).unwrap();
        let (declaration, body) = full.split_once('\n').unwrap();
        let garbled = body.replace("value=\"", "value=\" ? ").replace("root=\"", "root=\"? ");
        for finding in &report(*kind, &[declaration, &garbled].concat()) {
            assert!(
                !["[0-9", "[A-Z", "[^", "\\", "matches"].iter().any(|sign| finding.message.contains(sign)),
                "{finding}"
            );
            count += usize::from(finding.rule == "value-format");
        }
    }
    assert!(count > 500, "{count}");
}

#[test]
fn what_is_missing_is_named_as_its_guide_names_it() {
    let missing = |kind, detail, start, mark| {
        let text = without(&Kind::example(kind, detail, Syntax::Xml).unwrap(), start, mark);
        report(kind, &text).errors().map(|own| own.message.clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        missing(ems::PATIENT_CARE_REPORT, Detail::Full, "<component", "17.3.10.1.166\""),
        [
            "`component` with the template Blood Glucose (`2.16.840.1.1133883.17.3.10.1.166`, extension `2022-01-01`) is required"
        ]
    );
    assert_eq!(
        missing(iuc::AMBULANCE_REQUEST, Detail::Minimal, "<pertinentInformation1", "<pertinentFireFlag"),
        ["`pertinentInformation1` with `pertinentFireFlag` is required"]
    );
}

#[test]
fn codes_come_with_their_terms_and_a_near_miss_with_a_guess() {
    let gender = |code: &str| patient(&format!("<gender value='{code}'/>"));
    let start = "value-set: expected a code from AdministrativeGender";
    check(fhir_r4::FHIR_R4, &gender("femal"), &[&format!("{start}; did you mean `female`?")]);
    check(fhir_r4::FHIR_R4, &gender("F"), &[&format!("{start}: `female`, `male`, `other` or `unknown`")]);

    let mut request = iuc::AmbulanceRequest::read(example(iuc::AMBULANCE_REQUEST)).unwrap();
    request.triage_outcome.value = iuc::value_sets::AmbulancePriorityType::Red2.into();
    let xml = request.to_xml().unwrap().replace(" displayName=\"Red 2\"", "");
    let said = |code: &str| {
        let report = report(iuc::AMBULANCE_REQUEST, &xml.replace("code=\"R2\"", code));
        report.into_iter().map(|own| own.message.clone()).collect::<String>()
    };
    for slip in ["code='r2'", "code='2' displayName='red 2'"] {
        assert!(said(slip).contains("AmbulancePriorityType; did you mean `R2` (Red 2)?"), "{}", said(slip));
    }
    // One letter away lies another priority, and nobody can tell which was meant.
    assert!(said("code='R3'").contains("`R1` (Red 1)") && !said("code='R3'").contains("did you mean"));
}

#[test]
fn a_div_without_its_namespace_is_one_fault() {
    let text = patient("<text><status value='generated'/><div>Well</div></text>");
    let expected = "unknown-element: Narrative has no such element; did you mean `div` in the namespace http://www.w3.org/1999/xhtml?";
    check(fhir_r4::FHIR_R4, &text, &[expected]);
    let json = r#"{"resourceType": "Patient", "text": {"status": "generated", "div": "<div>Well</div>"}}"#;
    assert_eq!(report(fhir_r4::FHIR_R4, json).findings().len(), 1);
    let json = r#"{"resourceType": "Bundle", "tpye": "collection"}"#;
    check(fhir_r4::FHIR_R4, json, &["unknown-element: Bundle has no such element; did you mean `type`?"]);
}

#[test]
fn what_a_slip_leaves_missing_is_reported_where_the_slip_is_not() {
    let xml = "<Bundle xmlns='http://hl7.org/fhir'><Type value='collection'/></Bundle>";
    let json = r#"{"resourceType": "Bundle", "Type": "collection"}"#;
    for text in [xml, json] {
        let validator =
            bluelight::validator().kind(fhir_r4::FHIR_R4).options(Options::new().allow("unknown-element"));
        assert_eq!(validator.validate(text).errors().map(|own| own.rule).collect::<Vec<_>>(), ["required"]);
    }
    let bundle = fhir_r4::Bundle::read_lenient(json).unwrap().message;
    assert!(bundle.to_json().is_err());
}

#[test]
fn a_misspelt_name_is_not_reported_as_missing_too() {
    let kinds = [
        iuc::AMBULANCE_REQUEST,
        iuc_report::IUC_REPORT,
        ems::PATIENT_CARE_REPORT,
        uec::VALIDATION_REQUEST,
        bars::BARS_VALIDATION_REQUEST,
    ];
    for kind in kinds {
        let (xml, mut tried) = (example(kind), Vec::new());
        for (at, _) in xml.match_indices("/>") {
            let start = xml[..at].rfind('<').unwrap() + 1;
            let name = xml[start..at].split(' ').next().unwrap();
            if name.contains(':') || tried.contains(&name) {
                continue;
            }
            tried.push(name);
            let text = [&xml[..start], &name.to_uppercase(), &xml[start + name.len()..]].concat();
            let report = report(kind, &text);
            assert!(
                report.into_iter().any(|own| own.message.ends_with(&format!("did you mean `{name}`?"))),
                "{report}"
            );
            assert!(
                report.into_iter().all(|own| !own.message.starts_with(&format!("`{name}` is required"))),
                "{report}"
            );
        }
        assert!(tried.len() > 10, "{kind}");
    }
}

#[test]
fn an_empty_element_is_reported_for_what_it_lacks() {
    let xml = example(uec::VALIDATION_REQUEST).replacen("<type value=\"message\"/>", "<type/>", 1);
    let said: Vec<_> =
        report(uec::VALIDATION_REQUEST, &xml).errors().map(|own| own.message.clone()).collect();
    assert_eq!(said, ["the attribute `value` is required, with the value `message`"]);
    check(fhir_r4::FHIR_R4, &patient("<birthDate/>"), &["ele-1: expected a value or children"]);
}

#[test]
fn a_child_out_of_order_is_placed_beside_one_of_another_name() {
    let name = r#"<given value="a"/><family value="f"/><given value="b"/>"#;
    let xml = format!(r#"<Patient xmlns="http://hl7.org/fhir"><name>{name}</name></Patient>"#);
    let report = bluelight::validator().kind(bluelight::fhir_r4::FHIR_R4).validate(xml);
    let messages: Vec<_> = report.errors().map(|finding| &finding.message).collect();
    assert_eq!(messages, ["`given` must come after `family`"]);
}

#[test]
fn a_conversion_that_fails_gives_the_fault_behind_it() {
    let div = r#"<div xmlns='http://www.w3.org/1999/xhtml'>a&nbsp;b</div>"#;
    let validator = bluelight::validator().kind(bluelight::fhir_r4::FHIR_R4);
    for (members, cause) in [
        (format!(r#""text":{{"status":"generated","div":"{div}"}}"#), "txt-1"),
        (r#""name":[{"text":"a"},{"given":{}}],"gender":"x""#.to_owned(), "json-shape"),
        (r#""name":[{"given":{}},{"given":{}}]"#.to_owned(), "json-shape"),
    ] {
        let json = format!(r#"{{"resourceType":"Patient",{members}}}"#);
        let refusal = validator.convert(json, bluelight::Syntax::Xml).unwrap_err();
        assert_eq!(refusal.errors().map(|finding| finding.rule).collect::<Vec<_>>(), [cause, "unwritable"]);
        let paths: Vec<_> = refusal.errors().map(|finding| &finding.path).collect();
        assert!(paths[0] == paths[1] && !paths[0].contains('*'), "{paths:?}");
    }
}
