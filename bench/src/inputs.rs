//! The messages that are measured.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bluelight::{Detail, Kind, Options, Syntax};

pub struct Input {
    pub kind: Kind,
    /// UTF-8, without comments.
    pub text: String,
    /// Only the published folder has schemas.
    pub schema: Option<PathBuf>,
}

const PUBLISHED: [(Kind, &str, &str); 5] = [
    (
        bluelight::iuc::AMBULANCE_REQUEST,
        "iuc-3.0/Examples/IntegratedUrgentCare/REPC_EX200001GB02_01.xml",
        "iuc-3.0/Schemas/REPC_MT200001GB02.xsd",
    ),
    (
        bluelight::iuc_report::IUC_REPORT,
        "iuc-3.0/Examples/IntegratedUrgentCare/POCD_EX200001GB02_01.xml",
        "iuc-3.0/Schemas/POCD_MT000002UK01.xsd",
    ),
    (
        bluelight::ems::PATIENT_CARE_REPORT,
        "ems-r3/PatientCareReportSample2022.xml",
        "cda-r2/infrastructure/cda/CDA_SDTC.xsd",
    ),
    (
        bluelight::uec::VALIDATION_REQUEST,
        "uec-999-111/999-to-111-validation-new.schema-valid.xml",
        "fhir-stu3/xsd/fhir-single.xsd",
    ),
    (bluelight::bars::BARS_VALIDATION_REQUEST, "bars/examples/VALREQ01.xml", "fhir-r4/xsd/fhir-single.xsd"),
];

pub fn load(published: Option<&Path>) -> Result<Vec<Input>> {
    let input = |(kind, example, schema): (Kind, &str, &str)| {
        let Some(published) = published else {
            return Ok(Input { kind, text: kind.example(Detail::Full, Syntax::Xml)?, schema: None });
        };
        let bytes =
            std::fs::read(published.join(example)).with_context(|| format!("cannot read {example}"))?;
        let text = bluelight::source_text(&bytes, &Options::new())
            .replacen("UTF-16", "UTF-8", 1)
            .replace("\r\n", "\n");
        let text = text
            .split("<!--")
            .enumerate()
            .map(|(index, piece)| piece.split_once("-->").filter(|_| index > 0).map_or(piece, |cut| cut.1));
        Ok(Input { kind, text: text.collect(), schema: Some(published.join(schema)) })
    };
    PUBLISHED.into_iter().map(input).collect()
}
