//! Makes the Rust examples of the manual into tests.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    ambulance_data_set = "docs/ambulance-data-set.md",
    ambulance_request = "docs/ambulance-request.md",
    bars = "docs/bars.md",
    exchange = "docs/exchange.md",
    fhir = "docs/fhir.md",
    iuc_report = "docs/111-report.md",
    library = "docs/library.md",
    limits = "docs/limits.md",
    patient_care_report = "docs/patient-care-report.md",
    showing = "docs/showing.md",
    validation_request = "docs/validation-request.md",
}
