//! One call for the Ambulance Data Set, with all eight of its extensions.
//!
//! Usage: `ads_call [xml|json]`. The patient is made up.

use bluelight::ads::value_sets::{AdsCallOrigin, AdsCat1EarlyPredictionFlag};
use bluelight::ads::{AdsBundle, AdsCat1EarlyPredictionExtension, seconds};
use bluelight::fhir_r4::value_sets::{EncounterStatus, EventStatus};
use bluelight::fhir_r4::{CodeableConcept, Communication, Encounter, Patient};
use bluelight::{Concept, Report};

/// The call's Communication, Encounter and Patient.
pub fn call() -> AdsBundle {
    let mut prediction = AdsCat1EarlyPredictionExtension::new(AdsCat1EarlyPredictionFlag::Code01);
    prediction.time_cat1_early_prediction_flag_established = Some("2026-03-14T09:24:20+00:00".into());

    let mut call = Communication::new(EventStatus::Completed);
    call.set_call_origin(AdsCallOrigin::Call999);
    call.set_aqi_response_time(seconds(412));
    call.set_cat1_early_prediction(prediction);
    call.set_ads11_time_call_answered("2026-03-14T09:24:12+00:00");
    // The codes of these four are not known, so they are given in words.
    call.set_nhs_111_flag(CodeableConcept::from_text("Not from NHS 111"));
    call.set_aqi_incident_flag(CodeableConcept::from_text("Counted"));
    call.set_initial_response_category(CodeableConcept::from_text("Category 1"));
    call.set_reporting_response_category(CodeableConcept::from_text("Category 2"));

    let in_the_field = Concept::new("FLD", "http://terminology.hl7.org/CodeSystem/v3-ActCode");
    let mut encounter = Encounter::new(EncounterStatus::Finished, in_the_field);
    encounter.set_ads39_time_resource_mobilised("2026-03-14T09:25:30+00:00");
    encounter.set_ads40_time_resource_arrived_on_scene("2026-03-14T09:31:04+00:00");

    let mut patient = Patient::new();
    patient.set_nhs_number("9990000018");

    let mut bundle = AdsBundle::new();
    bundle.communications.push(call);
    bundle.encounters.push(encounter);
    bundle.patients.push(patient);
    bundle
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Report> {
    let is_json = std::env::args().any(|argument| argument == "json");
    print!("{}", if is_json { call().to_json() } else { call().to_xml() }?);
    Ok(())
}
