//! What the library does for every pack: values, syntax, findings, examples and the view.

mod accessors;
mod display;
mod examples;
mod fhir_core;
mod fhir_json;
mod findings;
mod manual;
mod traits;
mod values;
mod view;
