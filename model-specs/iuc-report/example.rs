use crate::{Detail, Report, Syntax};
use self::{IUC_REPORT, IucReport, disposition};

fn main() -> Result<(), Report> {
    let received = IUC_REPORT.example(Detail::Minimal, Syntax::Xml)?;

    // Many real reports have warnings, so this gives the report and its findings.
    let reading = IucReport::read_lenient(received)?;
    assert!(!reading.report.has_errors());

    let mut report = reading.message;
    println!("the patient is {}", report.patient_role.patient.name[0]);
    report.encounter.disposition = disposition("Dx06", "To contact a local service within 6 hours");

    // This checks the report before it writes it.
    assert!(report.to_xml()?.contains("Dx06"));
    Ok(())
}
