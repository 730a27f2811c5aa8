//! Sources and tables past a limit are refused by that limit's name.

use bluelight_codegen::{Form, Import};

use crate::specs::{Specs, assert_has, write};

fn nested(open: &str, close: &str) -> String {
    open.repeat(20_000) + &close.repeat(20_000)
}

/// Forty definitions, each of which uses the next twice.
fn doubling(link: impl Fn(usize, usize) -> String) -> String {
    (0..40).map(|index| link(index, index + 1)).collect()
}

#[test]
fn a_schema_that_is_deep_or_doubles_is_refused() {
    let groups = doubling(|own, next| {
        format!(
            "<group name='g{own}'><sequence><group ref='v:g{next}'/><group ref='v:g{next}'/></sequence></group>"
        )
    });
    let unions = doubling(|own, next| {
        format!("<simpleType name='s{own}'><union memberTypes='v:s{next} v:s{next}'/></simpleType>")
    });
    let pair = "<element name='a' type='v:A'/><element name='b' type='v:A'/>";
    for (content, more, limit) in [
        (nested("<sequence>", "</sequence>"), String::new(), "levels of nesting"),
        (
            "<group ref='v:g0'/>".to_owned(),
            groups + "<group name='g40'><sequence/></group>",
            "parts in one type",
        ),
        (
            "<attribute name='a' type='v:s0'/>".to_owned(),
            unions + "<simpleType name='s40'><restriction base='token'/></simpleType>",
            "parts in one type",
        ),
        (
            format!("<sequence minOccurs='0' maxOccurs='4000000000'>{pair}</sequence>"),
            String::new(),
            "parts in one type",
        ),
    ] {
        let specs = Specs::empty();
        let source = specs.schema(&format!("<complexType name='A'>{content}</complexType>{more}"));
        assert_has(
            &Import::new(Form::CdaSchema, source, specs.path().join("p")).run().unwrap_err().to_string(),
            limit,
        );
    }
}

#[test]
fn a_definition_that_is_deep_or_large_is_refused() {
    let entity =
        format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(10_000), "&e;".repeat(10_000));
    let path = format!(
        r#"{{"resourceType":"StructureDefinition","snapshot":{{"element":[{{"path":"{}"}}]}}}}"#,
        "a.".repeat(999)
    );
    for (name, text, limit) in [
        ("a.xml", nested("<a b='/>'>", "</a>"), "levels of nesting"),
        ("a.xml", entity, "bytes"),
        ("a.json", format!("[{}0]", "0,".repeat(2_000_000)), "values"),
        ("a.json", path, "levels of nesting"),
    ] {
        let specs = Specs::empty();
        let source = specs.root().join(name);
        write(&source, text);
        let faults = Import::new(Form::FhirDefinitions, source, specs.path().join("p")).run().unwrap_err();
        assert_has(&faults.to_string(), &format!("{limit}, which is the limit"));
    }
}

#[test]
fn minimums_that_multiply_are_refused() {
    let rows = "| a | 50..* | | | | |\n| a/b | 50..* | | | | |\n| a/b/c | 50..* | | BL | | |\n| tame";
    Specs::vets().with_edit("vets/models/Booking.md", "| tame", rows).assert_refused(
        "vets/models/Booking.md:9: has more than 10000 required elements, which is the limit",
    );
}
