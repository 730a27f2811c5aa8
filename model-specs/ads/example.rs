use crate::Report;
use crate::fhir_r4::value_sets::EventStatus;
use crate::fhir_r4::Communication;
use self::value_sets::{AdsCallOrigin, AdsResponseCategory};
use self::{AdsBundle, seconds};

fn main() -> Result<(), Report> {
    // Each item of the data set is a getter and a setter on a plain resource.
    let mut call = Communication::new(EventStatus::Completed);
    call.set_call_origin(AdsCallOrigin::Call999);
    call.set_aqi_response_time(seconds(412));
    call.set_initial_response_category_code(AdsResponseCategory::Category1);
    call.set_reporting_response_category_code(AdsResponseCategory::Category2);

    let mut bundle = AdsBundle::new();
    bundle.communications.push(call);

    let read = AdsBundle::read(bundle.to_json()?)?;
    assert_eq!(read.communications[0].call_origin().unwrap(), AdsCallOrigin::Call999);
    Ok(())
}
