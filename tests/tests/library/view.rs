//! What `Serialize` gives: all that the typed value holds, and nothing as a field that is none.

use std::collections::HashSet;

use bluelight::ems::{PATIENT_CARE_REPORT, PatientCareReport};
use bluelight::iuc::{AMBULANCE_REQUEST, AmbulanceRequest};
use bluelight::v3::{Bl, Cd, NullFlavor, Pq};
use bluelight::{Detail, Element, Kind, Message, Options, Syntax, ValueSet, bars, fhir_r4, uec};
use serde_json::{Value, json, to_value};

fn full<M: Message>(kind: Kind) -> M {
    M::read_with(kind.example(Detail::Full, Syntax::Xml).unwrap(), &Options::new()).unwrap().message
}

/// The keys of an object that are fields.
fn fields(view: &Value) -> HashSet<&str> {
    view.as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .filter(|key| !key.starts_with('_') && *key != "rest")
        .collect()
}

/// The fields of a struct, as its derived `Debug` names them.
fn debug_fields(value: &impl std::fmt::Debug) -> HashSet<String> {
    let text = format!("{value:#?}");
    let own =
        text.lines().filter_map(|line| line.strip_prefix("    ")?.split_once(": ")).map(|(name, _)| name);
    own.filter(|name| !name.starts_with(' ') && *name != "rest").map(str::to_owned).collect()
}

#[test]
fn the_keys_are_the_fields_of_the_struct() {
    macro_rules! check {
        ($($message:ty: $kind:expr,)*) => {$(
            let message: $message = full($kind);
            let (view, expected) = (to_value(&message).unwrap(), debug_fields(&message));
            assert_eq!(fields(&view), expected.iter().map(String::as_str).collect());
        )*};
    }
    check! {
        AmbulanceRequest: AMBULANCE_REQUEST,
        PatientCareReport: PATIENT_CARE_REPORT,
        uec::ValidationRequest: uec::VALIDATION_REQUEST,
        bars::ReferralRequest: bars::BARS_REFERRAL_REQUEST,
        fhir_r4::Bundle: fhir_r4::FHIR_R4,
    }
}

#[test]
fn a_null_has_words_and_no_value() {
    let mut request: AmbulanceRequest = full(AMBULANCE_REQUEST);
    request.scene_safe_flag = None.into();
    request.fire_flag = true.into();
    request.police_flag.value = Bl::new(false);
    request.police_flag.value.element_mut().set_attribute("nullFlavor", NullFlavor::Unknown.code());
    let view = to_value(&request).unwrap();
    assert_eq!(view["fire_flag"], json!({"value": {"_text": "true", "value": true}}));
    assert_eq!(
        view["scene_safe_flag"],
        json!({"value": {"_text": "[unknown]", "_null": "UNK", "value": null}})
    );
    let contradicted = &view["police_flag"]["value"];
    assert_eq!(
        (&contradicted["value"], &contradicted["rest"]),
        (&Value::Null, &json!({"attributes": {"value": "false"}}))
    );
}

#[test]
fn a_code_names_its_member_whatever_the_sender_calls_it() {
    use bluelight::iuc::value_sets::AmbulancePriorityType as Priority;
    let system = Priority::from_code("R2").unwrap().system().unwrap().to_owned();
    let view_of = |code: Cd| {
        let mut request: AmbulanceRequest = full(AMBULANCE_REQUEST);
        request.triage_outcome.value = code.into();
        let view = to_value(&request).unwrap()["triage_outcome"]["value"].take();
        json!([view["_text"], view["_member"], view["_term"], view["code"], view["display"]])
    };
    assert_eq!(view_of(Cd::new("R2", &system)), json!(["Red 2", "Red2", "Red 2", "R2", null]));
    assert_eq!(
        view_of(Cd::new("R2", &system).with_display("Green")),
        json!(["Red 2 (Green)", "Red2", "Red 2", "R2", "Green"])
    );
    assert_eq!(view_of(Cd::new("R2", "1.2.3")), json!(["R2", "Unlisted", null, "R2", null]));
}

#[test]
fn a_negated_entry_is_in_rest_and_decimals_keep_their_digits() {
    let mut report: PatientCareReport = full(PATIENT_CARE_REPORT);
    let digits: bluelight::Decimal = "77.700".parse().unwrap();
    let first_set =
        |report: &PatientCareReport| to_value(report).unwrap()["sections"]["vital_signs"]["sets"][0].take();
    report.sections.vital_signs.sets[0].heart_rate.as_mut().unwrap().value = Pq::new(digits, "/min");
    assert_eq!(
        first_set(&report)["heart_rate"]["value"],
        json!({"_text": "77.700 /min", "value": "77.700", "unit": "/min"})
    );

    report.sections.vital_signs.sets[0]
        .heart_rate
        .as_mut()
        .unwrap()
        .rest
        .set_attribute("negationInd", "true");
    let set =
        first_set(&PatientCareReport::read_lenient(report.to_xml_unchecked().unwrap()).unwrap().message);
    assert_eq!(set["heart_rate"], Value::Null);
    assert!(["77.700", "negationInd"].iter().all(|part| set["rest"].to_string().contains(part)), "{set:#}");
}

#[test]
fn an_entry_that_was_read_under_a_wrong_template_id_is_a_field() {
    let xml = PATIENT_CARE_REPORT
        .example(Detail::Full, Syntax::Xml)
        .unwrap()
        .replace("17.3.10.1.145", "17.3.10.1.9145");
    let view = to_value(PatientCareReport::read_lenient(xml).unwrap().message).unwrap();
    assert!(view["sections"]["vital_signs"]["sets"][0]["heart_rate"]["rest"].to_string().contains("9145"));
}

#[test]
fn a_wrong_fixed_value_and_an_unknown_element_show() {
    let mut request: AmbulanceRequest = full(AMBULANCE_REQUEST);
    request.fire_flag.rest.set_attribute("moodCode", "INT");
    request.fire_flag.rest.add("note", &Element::new("note").with_text("smoke"));
    let rest =
        json!({"attributes": {"moodCode": "INT"}, "content": [{"name": "note", "content": ["smoke"]}]});
    assert_eq!(to_value(&request).unwrap()["fire_flag"]["rest"], rest);
}

#[test]
fn a_profile_keeps_in_rest_only_what_no_field_holds() {
    let mut request: uec::ValidationRequest = full(uec::VALIDATION_REQUEST);
    request.patient.nhs_number = Some("9990000018".into());
    request.patient.rest.add("multipleBirthBoolean", &bluelight::fhir::Boolean::new(true));
    let patient = to_value(&request).unwrap()["patient"].take();
    assert_eq!(patient["nhs_number"]["value"], "9990000018");
    let rest = patient["rest"].to_string();
    assert!(
        rest.contains("multipleBirthBoolean") && rest.contains("fullUrl") && !rest.contains("9990000018"),
        "{rest}"
    );
}

#[test]
fn the_words_of_a_coded_value_are_those_that_it_prints() {
    let request: AmbulanceRequest = full(AMBULANCE_REQUEST);
    assert_eq!(format!("{:#}", request.code), "Final");
    assert_eq!(to_value(&request).unwrap()["code"]["_text"], "Final");
}

#[test]
fn a_fhir_struct_with_only_a_reason_is_null() {
    let reason = json!([{"url": "http://hl7.org/fhir/StructureDefinition/data-absent-reason", "valueCode": "not-asked"}]);
    let patient = json!({
        "resourceType": "Patient",
        "name": [{"extension": reason, "use": "official"}, {"extension": reason, "family": "Pellowe"}],
        "maritalStatus": {"extension": reason},
        "photo": [{"extension": reason}],
    });
    let view = to_value(fhir_r4::Patient::try_from(patient).unwrap()).unwrap();
    let words = |own: &Value| json!([own["_text"], own["_null"]]);
    for null in [&view["name"][0], &view["marital_status"], &view["photo"][0]] {
        assert_eq!(words(null), json!(["[not asked]", "not-asked"]));
    }
    assert_eq!(words(&view["name"][1]), json!(["Pellowe", null]));
}
