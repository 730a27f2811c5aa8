//! Every template of the Patient Care Report, and the header that it follows.

use std::collections::BTreeMap;

use bluelight::ems::PATIENT_CARE_REPORT as KIND;
use bluelight::tables::{Model, check};
use bluelight::{Detail, Syntax};
use bluelight_codegen::Instances;

fn templates() -> BTreeMap<&'static str, &'static Model> {
    let own = KIND.tables().templates.iter().filter(|(_, template)| template.rust.starts_with("ems::"));
    own.map(|(_, template)| (template.name, *template)).collect()
}

#[test]
fn every_template_has_instances_without_findings() {
    assert_eq!(templates().len(), 172);
    let instances = Instances::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../model-specs").as_ref()).unwrap();
    for (name, template) in templates() {
        for detail in [Detail::Minimal, Detail::Full] {
            let report = check(KIND, template, &instances.instance(KIND, template, detail));
            assert!(report.findings().is_empty(), "{name}, {detail:?}: {report}");
        }
    }
}

#[test]
fn the_full_example_holds_every_template() {
    let xml = KIND.example(Detail::Full, Syntax::Xml).unwrap();
    for (name, template) in templates() {
        assert!(xml.contains(&format!("root=\"{}\"", template.ids[0].0)), "{name} is missing");
    }
    assert!(bluelight::validate(&xml).findings().is_empty());
}

fn header_findings(edit: impl Fn(&str) -> String) -> Vec<String> {
    let xml = edit(&KIND.example(Detail::Minimal, Syntax::Xml).unwrap());
    bluelight::validate(xml)
        .findings()
        .iter()
        .map(|finding| format!("{} {}", finding.severity, finding.rule))
        .collect()
}

#[test]
fn what_only_the_us_realm_header_asks_is_a_warning_whether_or_not_it_is_claimed() {
    let without = |xml: &str, part: &str| {
        xml.split_inclusive('\n').filter(|line| !line.contains(part)).collect::<String>()
    };
    assert_eq!(header_findings(|xml| without(xml, "<realmCode code=\"US\"")), ["warning CONF:16791"]);
    assert_eq!(header_findings(|xml| without(xml, "<languageCode code=\"en-US\"")), ["warning CONF:5372"]);
    let unclaimed = header_findings(|xml| without(&without(xml, "10.20.22.1.1\""), "<maritalStatusCode"));
    assert_eq!(unclaimed, ["warning required", "warning required", "warning CONF:5303"]);
    assert_eq!(header_findings(|xml| without(xml, "<raceCode")), ["error CONF:10876"]);
}
