use crate::{Detail, Report, Syntax};
use self::{CDA, ClinicalDocument};

fn main() -> Result<(), Report> {
    let received = CDA.example(Detail::Minimal, Syntax::Xml)?;
    let mut document = ClinicalDocument::read(received)?;
    document.title = Some("Handover".into());
    assert!(document.to_xml()?.contains("<title>Handover</title>"));
    Ok(())
}
