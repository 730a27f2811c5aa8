//! What code scanning and FHIR tools need.

use serde_json::{Value, json};

use super::{example, json};

#[test]
fn each_sarif_rule_has_descriptions_and_help() {
    let faulty =
        example("patient-care-report").replace("8867-4", "0000-0").replacen("<title", "<odd/><title", 1);
    let log = json(&["validate", "--format", "sarif", "-"], &faulty);
    let rules = log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap();
    let text = |id: &str, key: &str| {
        rules.iter().find(|rule| rule["id"] == id).unwrap()[key]["text"].as_str().unwrap()
    };
    assert_eq!(text("unknown-element", "shortDescription"), "The parent's type has no such element.");
    assert!(text("CONF:10284", "fullDescription").contains("8867-4"));
    assert!(text("CONF:10284", "help").contains("bluelight explain CONF:10284"));
    assert!(rules.iter().all(
        |rule| rule["help"]["markdown"].is_string() && rule["defaultConfiguration"]["level"].is_string()
    ));
}

#[track_caller]
fn check(resource: Value, expected: &str) {
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": [{"resource": resource}]});
    for kind in ["fhir-r4", "fhir-stu3"] {
        let outcome =
            json(&["validate", "--as", kind, "--format", "operation-outcome", "-"], &bundle.to_string());
        let mut issues = outcome["issue"].as_array().unwrap().iter();
        let expression = json!([format!("Bundle.entry[0].resource{expected}")]);
        assert!(
            issues.any(|issue| issue["expression"] == expression && issue["location"].is_array()),
            "{outcome:#}"
        );
    }
}

#[test]
fn an_operation_outcome_has_the_place_as_fhirpath() {
    let patient = |key: &str, value| json!({"resourceType": "Patient", key: value});
    check(patient("name", json!([{"family": "Pellowe"}, {"use": "x"}])), ".ofType(Patient).name[1].use");
    check(patient("deceasedDateTime", json!("2026-02-30")), ".ofType(Patient).deceased.ofType(dateTime)");
    check(patient("name", json!([{"no such": 1}])), ".ofType(Patient).name[0]");
    let div = r#"<div xmlns="http://www.w3.org/1999/xhtml"><script>a</script></div>"#;
    check(patient("text", json!({"status": "generated", "div": div})), ".ofType(Patient).text.`div`");
}
