use crate::v3::Pq;
use crate::{Detail, Report, Syntax};
use self::{HeartRate, PATIENT_CARE_REPORT, PatientCareReport};

fn main() -> Result<(), Report> {
    let received = PATIENT_CARE_REPORT.example(Detail::Full, Syntax::Xml)?;
    let mut report = PatientCareReport::read(received)?;

    let vital_signs = &mut report.sections.vital_signs.sets[0];
    vital_signs.heart_rate = Some(HeartRate::new(Pq::new(142, "/min")));

    // This checks the report before it writes it.
    assert!(report.to_xml()?.contains(r#"value="142""#));
    Ok(())
}
