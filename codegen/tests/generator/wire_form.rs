//! An NHS CDA domain of our own, which must import in the form that is sent.

use bluelight_codegen::{Form, Import};
use bluelight_runtime::Validator;

use crate::specs::{Specs, assert_has, in_repository, read_all, write};

const OWNER: &str = "<informationRecipient typeCode='PRCP'><id/></informationRecipient>";
const COPY: &str = "<informationRecipient typeCode='TRC'><id/></informationRecipient>";

fn imported() -> Specs {
    let (specs, fixtures) = (Specs::empty(), in_repository("codegen/tests/fixtures"));
    let values =
        ("Schemas/values.xsd".to_owned(), read_all(&fixtures.join("dms"))["Schemas/values.xsd"].clone());
    for (path, text) in read_all(&fixtures.join("letters")).into_iter().chain([values]) {
        write(&specs.root().join("dms").join(path), text);
    }
    Import::new(Form::NhsDms, specs.root().join("dms"), specs.path().join("letters")).run().unwrap();
    specs
}

#[test]
fn a_document_has_the_names_and_order_of_the_wire_and_the_constraints_of_its_templates() {
    let kinds = bluelight_codegen::kinds(&imported().path()).unwrap();
    let validator =
        Validator::new(kinds).kind(*kinds.iter().find(|kind| kind.name() == "vet-letter").unwrap());
    let errors = |content: &str| {
        let content = content
            .replace("<id/>", "<id root='2.999'/>")
            .replace("<code/>", "<code code='A' codeSystem='2.999'/>");
        let xml = format!(
            "<ClinicalDocument xmlns='urn:hl7-org:v3' classCode='DOCCLIN'>{content}</ClinicalDocument>"
        );
        validator.validate(xml).errors().map(|error| error.rule).collect::<Vec<_>>()
    };
    assert_eq!(errors(&format!("<id/><code/>{OWNER}")), [""; 0]);
    assert_eq!(errors(&format!("<id/><code/>{COPY}{OWNER}{COPY}")), [""; 0]);
    assert_eq!(errors(&format!("<code/><id/>{OWNER}")), ["order"]);
    assert_eq!(errors(&format!("<id/><code/>{COPY}")), ["required"]);
    assert_eq!(errors(&format!("<id/><code/>{OWNER}{OWNER}")), ["too-many"]);
    assert_eq!(errors(&format!("<id/><code/>{OWNER}{}", COPY.replace("TRC", "AUT"))), ["wrong-type"]);
    assert_eq!(errors(&format!("<id/><code/>{OWNER}{}", COPY.replace("<id/>", ""))), ["required"]);
    assert_eq!(errors(&format!("<id/><code/>{OWNER}<tracker typeCode='TRC'/>")), ["unknown-element"]);
}

#[test]
fn namesakes_are_fields_under_the_modellers_names() {
    let files = imported().generate();
    assert_has(&files["src/letters/vet_letter.rs"], "pub owner: ");
    assert_has(&files["src/letters/vet_letter.rs"], "pub tracker: Vec<");
}
