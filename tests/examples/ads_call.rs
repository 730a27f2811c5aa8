//! One incident for the Ambulance Data Set: its call, with all eight extensions, its vehicle and its patient.
//!
//! Usage: `ads_call [xml|json]`. The patient is made up.

use bluelight::Report;
use bluelight::ads::value_sets::{
    AdsBundleType, AdsCallOrigin, AdsCat1EarlyPredictionFlag, AdsRespondingOrganisationType,
    AdsResponseCategory, AdsResponseType, AdsTriageCategory, YesNo,
};
use bluelight::ads::*;
use bluelight::fhir_r4::value_sets::{EncounterStatus, EventStatus, ObservationStatus};
use bluelight::fhir_r4::{Communication, Encounter, EncounterLocation, Patient};

/// The resources of the incident, in one bundle.
pub fn call() -> AdsBundle {
    let mut prediction = AdsCat1EarlyPredictionExtension::new(AdsCat1EarlyPredictionFlag::Cat1EarlyPredicted);
    prediction.time_cat1_early_prediction_flag_established = Some("2026-03-14T09:24:20+00:00".into());

    let mut call = Communication::new(EventStatus::Completed);
    call.set_call_origin(AdsCallOrigin::Call999);
    call.set_aqi_response_time(seconds(412));
    call.set_cat1_early_prediction(prediction);
    call.set_ads11_time_call_answered("2026-03-14T09:24:12+00:00");
    call.set_nhs_111_flag_code(YesNo::No);
    call.set_aqi_incident_flag_code(YesNo::Yes);
    call.set_initial_response_category_code(AdsResponseCategory::Category1);
    call.set_reporting_response_category_code(AdsResponseCategory::Category2);

    // These three claim the data set's profiles.
    let triage = AmpdsTriage::new(ampds_triage::Required {
        category: AdsTriageCategory::AmpdsTriageDisposition.into(),
        disposition: ampds_code("10A01"),
        focus: call.make_reference(),
        status: ObservationStatus::Final,
    });
    let mut service = RespondingOrganisation::new(AdsRespondingOrganisationType::NhsAmbulanceService);
    service.ods_organisation_code = Some(ods_organisation("X99"));
    let mut vehicle = Vehicle::new(AdsResponseType::RrvRapidResponseVehicle, service.make_reference());
    vehicle.call_signs.push(call_sign("X99", "DA1204"));

    let mut patient = Patient::new();
    patient.set_nhs_number("9990000018");

    let mut encounter = Encounter::new(EncounterStatus::Finished, ambulance_transport());
    encounter.subject = Some(patient.make_reference());
    encounter.location.push(EncounterLocation::new(vehicle.make_reference()));
    encounter.set_ads39_time_resource_mobilised("2026-03-14T09:25:30+00:00");
    encounter.set_ads40_time_resource_arrived_on_scene("2026-03-14T09:31:04+00:00");

    let mut bundle = AdsBundle::new();
    bundle.profiles.push(bundle_profile());
    bundle.stage.push(AdsBundleType::Mvp.into());
    bundle.communications.push(call);
    bundle.encounters.push(encounter);
    bundle.patients.push(patient);
    bundle.observations.push(triage.into());
    bundle.organisations.push(service.into());
    bundle.locations.push(vehicle.into());
    bundle
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Report> {
    let is_json = std::env::args().any(|argument| argument == "json");
    print!("{}", if is_json { call().to_json() } else { call().to_xml() }?);
    Ok(())
}
