//! The Ambulance Data Set's extensions, as their users set, read and exchange them.

use bluelight::ads::value_sets::{AdsCallOrigin, AdsResponseCategory, YesNo};
use bluelight::ads::*;
use bluelight::fhir_r4::{Communication, Extension, Patient};
use bluelight::{Concept, Options};
use bluelight_tests::{brief, edited};
use serde_json::{Value, json};

use crate::programs::ads_call as example;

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
        assert_eq!(call.initial_response_category_code().unwrap(), AdsResponseCategory::Category1);
        assert_eq!(call.reporting_response_category_code().unwrap().coding[0].code, Some("C2".into()));
        assert_eq!(call.nhs_111_flag_code().unwrap(), YesNo::No);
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
    call.remove_initial_response_category_code();
    assert_eq!((call.extension.len(), call.initial_response_category_code()), (count - 1, None));
    assert_eq!(rules(&call.to_json().unwrap()), ["ADS15"]);
}

#[test]
fn the_urls_of_2021_are_written_on_request_and_read_with_one_warning() {
    let bundle = example::call();
    assert!(!bundle.to_json().unwrap().contains("/R4/"));
    let text = bundle.to_json_with(&Options::new().edition("2021")).unwrap();
    assert!(text.contains("https://fhir.nhs.uk/R4/StructureDefinition/Extension-ADS-CallOrigin"));
    assert!(!text.contains("AmbulanceDataSet") && !text.contains("fhir.hl7.org.uk"), "{text}");
    let read = AdsBundle::read_lenient(&text).unwrap();
    assert_eq!(brief(&read.report), ["warning template-id-spelling profile[1]"]);
    let call = &read.message.communications[0];
    assert_eq!(call.initial_response_category_code().unwrap(), AdsResponseCategory::Category1);
    assert_eq!(call.ads11_time_call_answered(), Some("2026-03-14T09:24:12+00:00".into()));
    let refused = bundle.to_json_with(&Options::new().edition("2020")).unwrap_err();
    assert_eq!(refused.findings()[0].rule, "unknown-edition");
}

#[test]
fn what_the_first_release_wrote_reads_without_an_error() {
    let category = |kind: &str| {
        let system = "https://fhir.nhs.uk/CodeSystem/ADS-ResponseCategoryType";
        json!({ "url": "https://provisional.invalid/StructureDefinition/Extension-ADS-ResponseCategory", "extension": [
            { "url": "responseCategoryType", "valueCodeableConcept": { "coding": [{ "system": system, "code": kind }] } },
            { "url": "responseCategoryCode", "valueCodeableConcept": { "text": "Category 2" } },
        ]})
    };
    let extensions = [category("initial"), category("reporting")];
    let text = json!({ "resourceType": "Communication", "status": "completed", "extension": extensions });
    let read = AdsCommunication::read_lenient(text.to_string()).unwrap();
    let rules: Vec<_> = read.report.warnings().map(|finding| finding.rule).collect();
    assert_eq!(
        (read.report.has_errors(), rules),
        (false, vec!["template-id-spelling", "value-set", "value-set"])
    );
    assert_eq!(read.message.reporting_response_category_code.text, Some("Category 2".into()));
}

#[test]
fn a_category_is_one_of_the_published_codes() {
    let mut call = call();
    call.set_initial_response_category_code(AdsResponseCategory::Unlisted(Concept::new(
        "C2",
        "https://example.org/codes",
    )));
    assert_eq!(rules(&call.to_json().unwrap()), ["value-set"]);
    assert_ne!(call.initial_response_category_code().unwrap(), AdsResponseCategory::Category2);
}

#[test]
fn a_prediction_needs_its_time() {
    use bluelight::ads::value_sets::AdsCat1EarlyPredictionFlag::{Cat1EarlyPredicted, Cat1NotEarlyPredicted};
    for (flag, expected) in [(Cat1EarlyPredicted, &["ADS13"][..]), (Cat1NotEarlyPredicted, &[])] {
        let mut call = call();
        call.set_cat1_early_prediction(AdsCat1EarlyPredictionExtension::new(flag));
        assert_eq!(rules(&call.to_json().unwrap()), expected);
    }
}

#[test]
fn a_profile_holds_where_it_is_claimed_or_asked_for() {
    let mut bundle = example::call();
    bundle.locations[0].managing_organization = None;
    assert_eq!(rules(&bundle.to_json_unchecked().unwrap()), ["Location.managingOrganization"]);
    bundle.locations[0].meta = None;
    assert_eq!(rules(&bundle.to_json().unwrap()), [""; 0]);

    let options = Options::new().profile(Vehicle::URL);
    let report =
        bluelight::validator().kind(ADS).options(options).validate(bundle.locations[0].to_json().unwrap());
    assert_eq!(brief(&report), ["error Location.managingOrganization managingOrganization"]);
    let text = edited(&example::call().to_json().unwrap(), "\"collection\"", "\"batch-response\"");
    assert!(rules(&text).contains(&"Bundle.type"));
}

#[test]
fn a_reference_that_was_made_resolves() {
    let read = AdsBundle::read(example::call().to_xml().unwrap()).unwrap();
    let subject = read.resolve(read.encounters[0].subject.as_ref().unwrap());
    assert_eq!(subject, Some(read.patients[0].clone().into()));
    let mut named = Patient::new();
    named.id = Some("p1".into());
    assert_eq!(named.make_reference().reference, Some("Patient/p1".into()));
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
    let call = call();
    let value = Value::try_from(&call).unwrap();
    assert_eq!(Communication::try_from(&value).unwrap(), call);
    assert!(Patient::try_from(&value).is_err());

    let origin = AdsCallOriginExtension::new(AdsCallOrigin::Nhs111);
    let value = Value::try_from(&origin).unwrap();
    assert_eq!(value["valueCodeableConcept"]["coding"][0]["code"], "02");
    assert_eq!(AdsCallOriginExtension::try_from(&value).unwrap(), origin);
    assert!(Ads111FlagExtension::try_from(&value).is_err());
    assert!(Extension::try_from(&json!({ "url": "a", "valueBoolean": [1] })).is_err());
}

#[test]
fn a_code_is_read_as_what_its_own_system_means_by_it() {
    use bluelight::ValueSet;
    use bluelight::ads::value_sets::{
        UkCoreEthnicCategory as Ethnicity, UkCoreNhsNumberVerificationStatus as Status,
    };
    let concept =
        |code, system| Concept::new(code, format!("https://fhir.hl7.org.uk/CodeSystem/UKCore-{system}"));
    for system in ["NHSNumberVerificationStatusEngland", "NHSNumberVerificationStatusWales"] {
        assert_eq!(Status::from_concept(concept("03", system)), Status::TraceRequired);
    }
    assert_eq!(Ethnicity::from_concept(concept("B", "EthnicCategoryEngland")), Ethnicity::WhiteIrish);
    assert_eq!(
        Ethnicity::from_concept(concept("B", "EthnicCategoryWales")),
        Ethnicity::GypsyOrIrishTraveller
    );
}

#[test]
fn a_legal_status_is_named_for_its_section() {
    use bluelight::ValueSet;
    use bluelight::ads::value_sets::UkCoreLegalStatusClassification::*;
    let statuses = [
        FormallyDetainedUnderMentalHealthActSection5_4,
        FormallyDetainedUnderMentalHealthActSection37WithSection41Restrictions,
        FormallyDetainedUnderMentalHealthActSection37,
        SubjectToGuardianshipUnderMentalHealthActSection37,
    ];
    assert_eq!(statuses.each_ref().map(ValueSet::code), ["06", "09", "10", "36"]);
}
