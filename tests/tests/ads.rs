//! The Ambulance Data Set's extensions, as their users set, read and exchange them.

#[path = "../examples/ads_call.rs"]
mod example;

use bluelight::ads::value_sets::AdsCallOrigin;
use bluelight::ads::*;
use bluelight::fhir_r4::{Communication, Extension, Patient};
use bluelight::{Concept, ValueSet};
use serde_json::{Value, json};

fn call() -> Communication {
    example::call().communications.remove(0)
}

fn rules(json: &str) -> Vec<&'static str> {
    bluelight::validator().kind(ADS).validate(json).findings().iter().map(|finding| finding.rule).collect()
}

#[test]
fn a_call_with_all_eight_extensions_reads_back() {
    let built = example::call();
    for text in [built.to_xml().unwrap(), built.to_json().unwrap()] {
        let report = bluelight::validate(&text);
        assert_eq!((report.kind(), report.findings()), (Some("ads"), &[][..]));
        let urls: std::collections::BTreeSet<_> =
            text.split('"').filter(|part| part.contains("/Extension-")).collect();
        assert_eq!(urls.len(), 8);
        let read = AdsBundle::read(&text).unwrap();
        let call = &read.communications[0];
        assert_eq!(call.call_origin().unwrap(), AdsCallOrigin::Call999);
        assert_eq!(call.initial_response_category().unwrap().text, Some("Category 1".into()));
        assert_eq!(call.reporting_response_category().unwrap().text, Some("Category 2".into()));
        assert_eq!(call.ads11_time_call_answered(), Some("2026-03-14T09:24:12+00:00".into()));
        assert_eq!(call.ads24_time_call_ended(), None);
        assert_eq!(
            read.encounters[0].ads39_time_resource_mobilised(),
            Some("2026-03-14T09:25:30+00:00".into())
        );
        assert_eq!(read.patients[0].nhs_number(), Some("9990000018".into()));
    }
}

#[test]
fn a_setter_replaces_and_a_remover_takes_only_its_own() {
    let mut call = call();
    let count = call.extension.len();
    call.set_ads11_time_call_answered("2026-03-14T09:24:13+00:00");
    assert_eq!(
        (call.extension.len(), call.ads11_time_call_answered()),
        (count, Some("2026-03-14T09:24:13+00:00".into()))
    );
    call.remove_initial_response_category();
    assert_eq!((call.extension.len(), call.initial_response_category()), (count - 1, None));
    assert_eq!(rules(&call.to_json().unwrap()), ["ADS15"]);
}

#[test]
fn both_spellings_of_the_category_system_are_read_and_one_is_written() {
    let (written, other) =
        ("nhs.uk/CodeSystem/ADS-ResponseCategoryType", "nhs.uk/R4/CodeSystem/ADS-ResponseCategoryType");
    let text = call().to_json().unwrap();
    assert_eq!(text.matches(written).count(), 2);
    assert_eq!(
        bluelight::ads::value_sets::AdsResponseCategoryType::Initial.system(),
        Some(&*format!("https://fhir.{written}"))
    );
    let read = AdsCommunication::read_lenient(text.replace(written, other)).unwrap();
    assert_eq!(read.report.findings(), []);
    assert_eq!(read.message.initial_response_category.text, Some("Category 1".into()));
    assert!(rules(&text.replace(written, "nhs.uk/Other")).contains(&"ADS20"));
}

#[test]
fn provisional_urls_match_by_their_last_segment_and_unknown_sets_stay_open() {
    let mut call = call();
    call.set_initial_response_category(Concept::new("any", "https://example.org/codes"));
    let text = call.to_json().unwrap().replace("https://provisional.invalid/", "https://example.org/fhir/");
    assert_eq!(rules(&text), [""; 0]);
    assert_eq!(Communication::read(&text).unwrap().call_origin().unwrap(), AdsCallOrigin::Call999);
    let elsewhere = text.replace("https://fhir.hl7.org.uk/StructureDefinition/", "https://example.org/");
    assert_eq!(Communication::read(elsewhere).unwrap().ads11_time_call_answered(), None);
}

#[test]
fn an_extension_keeps_to_its_context_and_its_type() {
    let origin = AdsCallOriginExtension::new(AdsCallOrigin::Nhs111);
    let mut patient = Patient::new();
    patient.extension.push(origin.clone().into());
    assert_eq!(rules(&patient.to_json().unwrap()), ["AdsCallOriginExtension.context"]);
    let mut call = call();
    call.extension.push(origin.into());
    assert_eq!(rules(&call.to_json().unwrap()), ["ADS2B"]);
    assert_eq!(
        rules(&self::call().to_json().unwrap().replace("valueDuration", "valueQuantity")),
        ["required"]
    );
}

#[test]
fn the_nhs_number_has_the_status_ni() {
    let text = example::call().patients[0].to_json().unwrap();
    assert!(text.contains("NoInformation"));
    assert_eq!(rules(&text), [""; 0]);
    assert!(rules(&text.replace("\"NI\"", "\"01\"")).contains(&"ADS59"));
    assert_eq!(rules(&text.replace("9990000018", "9990000019")), ["nhs-number"]);
}

#[test]
fn values_convert_for_other_crates() {
    let value = Value::try_from(&call()).unwrap();
    assert_eq!(Communication::try_from(&value).unwrap(), call());
    assert!(Patient::try_from(&value).is_err());

    let origin = AdsCallOriginExtension::new(AdsCallOrigin::Nhs111);
    let value = Value::try_from(&origin).unwrap();
    assert_eq!(value["valueCodeableConcept"]["coding"][0]["code"], "02");
    assert_eq!(AdsCallOriginExtension::try_from(&value).unwrap(), origin);
    assert!(Ads111FlagExtension::try_from(&value).is_err());
    assert!(Extension::try_from(&json!({ "url": "a", "valueBoolean": [1] })).is_err());
}
