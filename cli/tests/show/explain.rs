//! Rust names and CONF numbers.

use std::collections::BTreeSet;
use std::fs;

use bluelight_commands::Explainer;

#[test]
fn explain_knows_rust_names() {
    let explainer = Explainer::new(bluelight::KINDS, true);
    for (term, expected) in [
        ("scene_safe_flag", "pertinentInformation2/pertinentSceneSafeFlag"),
        ("HeartRate::value", "eVitals.10"),
        ("PatientDetails.nhs_number", "identifier#nhsNumber/value"),
        ("bluelight::iuc::AmbulanceRequest", "is a type"),
        ("AmbulancePriorityType::Red2", "R2 Red 2"),
        ("Recipient::Organization", "Recipient is a choice"),
        ("iuc::nhs_number", "is a function"),
        ("iuc::find_nhs_number", "the first item that is like those from nhs_number"),
        ("Encounter::set_ads11_time_call_answered", "Sets extension#"),
        ("ReferralRequest::cancel", "The message that cancels this request"),
    ] {
        let text = explainer.explain(term).unwrap();
        assert!(text.contains(expected), "{term}:\n{text}");
    }
    assert!(explainer.explain("HeartRate::scene_safe_flag").is_err());
}

#[test]
fn explain_knows_every_conf_number_in_the_coverage() {
    let pages = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../generated/coverage")).unwrap();
    let text: String = pages.map(|page| fs::read_to_string(page.unwrap().path()).unwrap()).collect();
    let number = |rest: &str| {
        format!("CONF:{}", rest.split(|c: char| !c.is_ascii_digit() && c != '-').next().unwrap())
    };
    let ids: BTreeSet<_> = text.split("CONF:").skip(1).map(number).collect();
    assert!(ids.len() > 1000);
    let explainer = Explainer::new(bluelight::KINDS, false);
    let unknown: Vec<_> =
        ids.iter().filter(|id| !explainer.explain(id).is_ok_and(|text| text.contains(*id))).collect();
    assert!(unknown.is_empty(), "{unknown:?}");
    assert!(explainer.explain("10071").unwrap().contains("not checkable (from DITA): it is in no template"));
}
