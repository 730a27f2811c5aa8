//! The view as text and as JSON.

use bluelight::iuc::AmbulanceRequest;
use bluelight::{Detail, Envelope, KINDS, Syntax};
use serde_json::{Value, json, to_value};

use super::{document, example, json, run};

fn request() -> AmbulanceRequest {
    AmbulanceRequest::read(example("ambulance-request")).unwrap()
}

#[test]
fn every_kind_shows_in_every_format() {
    for kind in KINDS {
        for format in ["text", "json", "html"] {
            let (status, output, _) =
                run(&["show", "--as", kind.name(), "--format", format, "-"], &example(kind.name()));
            assert!(status == 0 && output.contains(kind.tables().roots[0].model.rust), "{kind} {format}");
        }
    }
}

/// Gives each element an attribute that no table knows. The text form has only the words of a narrative.
fn with_marks(xml: &str) -> (String, Vec<String>) {
    let (mut marked, mut marks, mut is_in_narrative) = (String::new(), Vec::new(), false);
    for piece in xml.split_inclusive('<') {
        let name = piece.split([' ', '>', '/']).next().unwrap();
        is_in_narrative =
            name == "div" || piece.starts_with("text>") || (is_in_narrative && !piece.starts_with("/text>"));
        if is_in_narrative || !name.starts_with(char::is_alphabetic) {
            marked += piece;
        } else {
            let mark = format!("m{}-{name}", marks.len());
            marked += &format!(r#"{name} mark="{mark}"{}"#, &piece[name.len()..]);
            marks.push(mark);
        }
    }
    (marked, marks)
}

#[test]
fn nothing_that_a_sender_adds_is_dropped() {
    for kind in KINDS {
        let (marked, marks) = with_marks(&example(kind.name()));
        for format in ["text", "json"] {
            let output = run(&["show", "--as", kind.name(), "--format", format, "-"], &marked).1;
            let lost: Vec<_> = marks.iter().filter(|mark| !output.contains(*mark)).collect();
            assert!(marks.len() > 3 && lost.is_empty(), "{kind} {format}: {lost:#?}");
        }
    }
}

#[test]
fn the_text_has_names_terms_and_words() {
    let mut request = request();
    (request.scene_safe_flag, request.fire_flag) = (None.into(), true.into());
    request.triage_outcome.value = bluelight::v3::Cd::new("R2", "2.16.840.1.113883.2.1.3.2.4.17.329").into();
    request.fire_flag.rest.set_attribute("smoke", "thick");
    let (status, text, findings) = run(&["show", "-"], &request.to_xml_unchecked().unwrap());
    let fire = "\n  fire_flag\n    value: true\n    rest\n      @smoke: thick\n";
    for expected in ["\n  scene_safe_flag.value: [unknown]\n", "value: Red 2  (code R2)\n", fire] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
    assert!(status == 1 && findings.contains("unknown-attribute"), "{findings}");
}

#[test]
fn the_json_is_what_serialize_gives() {
    let faulty = example("patient-care-report").replace("8867-4", "0000-0");
    let mut shown = json(&["show", "--format", "json", "-"], &faulty);
    let mut validated = json(&["validate", "--format", "json", "-"], &faulty);
    let reading = bluelight::ems::PatientCareReport::read_lenient(&faulty).unwrap();
    let remove = |line: &mut Value, key| line.as_object_mut().unwrap().remove(key).unwrap();
    assert_eq!(remove(&mut shown, "type"), "ems::patient_care_report::PatientCareReport");
    assert_eq!(remove(&mut shown, "file"), remove(&mut validated, "file"));
    assert!(reading.report.has_errors());
    assert_eq!(validated, to_value(&reading.report).unwrap());
    assert!(shown == to_value(&reading).unwrap());
}

#[test]
fn fhir_shows_the_same_from_xml_and_from_json() {
    let kind = bluelight::kind("bars-referral-request").unwrap();
    let [xml, from_json] =
        [Syntax::Xml, Syntax::Json].map(|syntax| kind.example(Detail::Full, syntax).unwrap());
    let view = |message: &str| json(&["show", "--format", "json", "-"], message)["message"].take();
    assert!(view(&xml) == view(&from_json));
    assert!(view(&xml) == to_value(bluelight::bars::ReferralRequest::read(&xml).unwrap()).unwrap());
}

#[test]
fn each_message_of_an_envelope_has_its_line() {
    let mut second = request();
    (second.fire_flag, second.police_flag) = (true.into(), false.into());
    let envelope = Envelope::new("00000000-0000-4000-8000-000000000001")
        .wrap_all([&request(), &second], &bluelight::Options::new())
        .unwrap();
    let output = run(&["show", "--format", "json", "-"], &envelope).1;
    let views = output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["message"].take());
    assert!(views.eq([to_value(request()).unwrap(), to_value(second).unwrap()]));
}

#[test]
fn what_is_no_message_has_findings_and_no_view() {
    let (status, text, findings) = run(&["show", "-"], "<a");
    assert!(status == 1 && text.is_empty() && findings.contains("not-well-formed"));
    let line = json(&["show", "--format", "json", "-"], "<a");
    assert_eq!(json!([line["kind"], line["type"], line["message"]]), json!(["unknown", null, null]));
    assert_eq!(run(&["show", "no-such-file"], "").0, 2);
}

#[test]
fn a_message_can_neither_act_on_a_terminal_nor_forge_a_field() {
    let patient = json!({"resourceType": "Patient", "name": [{"family": "\u{1b}[2J\u{9b}\u{7f}\u{202e}"}], "\u{1b}": "\u{7}"});
    for format in ["text", "json", "html"] {
        let (_, output, findings) =
            run(&["show", "--as", "fhir-r4", "--format", format, "-"], &patient.to_string());
        assert!(
            output.contains("2J")
                && !(output + &findings).contains(['\u{1b}', '\u{9b}', '\u{7f}', '\u{7}', '\u{202e}'])
        );
    }
    let text = run(&["show", "--as", "cda", "-"], &document("a&#10;  id: 7&#13;x", "", "")).1;
    assert!(text.contains("> id: 7\\rx\n"), "{text}");
}

#[test]
fn the_deepest_message_that_is_read_is_shown() {
    let depth = bluelight::Options::DEFAULT_MAX_DEPTH - 8;
    let nested = |open: &str, close: &str| format!("{}{}", open.repeat(depth), close.repeat(depth));
    let patient = format!(
        r#"<Patient xmlns="http://hl7.org/fhir">{}</Patient>"#,
        nested(r#"<extension url="urn:x">"#, "</extension>")
    );
    let section = document("Deep", &nested("<content>", "</content>"), &nested("<odd>", "</odd>"));
    for (kind, message) in [("fhir-r4", patient), ("cda", section)] {
        for format in ["text", "json", "html"] {
            let (status, output, _) = run(&["show", "--as", kind, "--format", format, "-"], &message);
            assert!(
                status == 1 && output.len() > 4 * depth && !output.contains("limit-depth"),
                "{kind} {format}"
            );
        }
    }
}

fn shown(resource: &Value) -> String {
    run(&["show", "--as", "fhir-r4", "-"], &resource.to_string()).1
}

#[test]
fn a_part_is_not_hidden_because_its_words_occur_in_the_text() {
    let text = shown(&json!({
        "resourceType": "Observation", "status": "final",
        "code": {"text": "no chest pain", "coding": [{"display": "chest pain"}]},
        "method": {"text": "Type 2 diabetes", "coding": [{"code": "2"}]},
        "valueQuantity": {"value": 5, "unit": "mg/kg", "code": "mg"},
        "referenceRange": [{"low": {"value": 1, "unit": "mg", "code": "mg"}}],
    }));
    for expected in [
        "no chest pain  (coding chest pain)\n",
        "Type 2 diabetes  (coding 2)\n",
        "5 mg/kg  (code mg)\n",
        "low: 1 mg\n",
    ] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
    let text = shown(
        &json!({"resourceType": "Patient", "address": [{"line": ["1 Main St"], "postalCode": "ZZ1 1ZZ"}]}),
    );
    assert!(text.contains("address: 1 Main St, ZZ1 1ZZ\n"), "{text}");
}

#[test]
fn a_drug_with_a_name_and_no_code_leads_with_its_name() {
    let report =
        example("patient-care-report").replace(r#"code="29046" codeSystem="2.16.840.1.113883.6.88" "#, "");
    let text = run(&["show", "-"], &report).1;
    assert!(text.contains("medication: lisinopril [no code]\n"), "{text}");
}

#[test]
fn a_narrative_keeps_its_columns_and_loses_what_is_struck_out() {
    let markup = r#"<table><tr><td>1</td><td class="strikethrough">9</td><td>20</td></tr></table>
        <p>Dose <s>1</s><strike>2</strike><span class="bold strikethrough">3</span><span style="text-decoration: Line-Through">4</span>5 mg</p>
        6<p style="text-decoration:line-through">7</p>8"#;
    let typed = format!(r#"<text><div xmlns="http://www.w3.org/1999/xhtml">{markup}</div></text>"#);
    for content in [format!("<contained><Unheard>{typed}</Unheard></contained>"), typed] {
        let patient = format!(r#"<Patient xmlns="http://hl7.org/fhir">{content}</Patient>"#);
        let text = run(&["show", "--as", "fhir-r4", "-"], &patient).1;
        let lines: Vec<_> = text.lines().filter_map(|line| line.trim().strip_prefix("> ")).collect();
        assert_eq!(lines, ["1 |  | 20", "Dose 5 mg", "6", "8"], "{text}");
    }
}
