//! A variant says what its code means, and nothing else.

use bluelight_codegen::{Form, Import};
use serde_json::json;

use crate::specs::{REASON, Specs, assert_has, in_repository, read_all, write};

const SET: &str = "own/value-sets/Kind.csv";

/// A member's system, code and term.
type Member<'a> = [&'a str; 3];

/// Imports a resource whose one element is bound to the members, and gives the notes on them.
fn import(specs: &Specs, members: &[Member], renew: bool) -> Vec<String> {
    let definition = |id: &str, kind: &str, base: &str, elements| {
        json!({
            "resourceType": "StructureDefinition", "id": id, "url": id, "kind": kind, "fhirVersion": "4.0.1",
            "baseDefinition": base, "abstract": base.is_empty(), "differential": { "element": elements },
        })
    };
    let id = json!({
        "path": "Element.id", "min": 0, "max": "1", "representation": ["xmlAttr"], "type": [{ "code": "string" }],
    });
    let kind = json!({
        "path": "Case.kind", "min": 0, "max": "1", "type": [{ "code": "code" }],
        "binding": { "strength": "required", "valueSet": "v" },
    });
    let included = members.iter().map(
        |[system, code, term]| json!({ "system": system, "concept": [{ "code": code, "display": term }] }),
    );
    let resources = [
        definition("Element", "complex-type", "", json!([{ "path": "Element" }, id])),
        definition("Resource", "resource", "", json!([{ "path": "Resource" }])),
        definition("string", "primitive-type", "Element", json!([])),
        definition("code", "primitive-type", "string", json!([])),
        definition("Case", "resource", "Resource", json!([{ "path": "Case" }, kind])),
        json!({ "resourceType": "ValueSet", "url": "v", "name": "Kind", "compose": { "include": Vec::from_iter(included) } }),
    ];
    let bundle =
        json!({ "resourceType": "Bundle", "entry": resources.map(|own| json!({ "resource": own })) });
    let source = specs.root().join("source.json");
    write(&source, bundle.to_string());
    let import = Import::new(Form::FhirDefinitions, source, specs.path().join("own"));
    let notes = import.renew_names(renew).run().unwrap().notes;
    notes.into_iter().filter(|note| note.starts_with("value-sets/")).collect()
}

/// The variants that are generated for the members, in their order. An alias has none.
#[track_caller]
fn check(members: &[Member], expected: &[&str]) {
    let specs = Specs::empty();
    import(&specs, members, false);
    let (table, code) = (specs.read(SET), &specs.generate()["src/own/value_sets/kind.rs"]);
    let rows = table.lines().skip_while(|line| !line.starts_with("Code,")).skip(1);
    let names: Vec<_> = rows.map(|row| row.trim_end_matches(',').rsplit(',').next().unwrap()).collect();
    assert_eq!(names, expected);
    for name in names.iter().filter(|name| !name.starts_with("alias")) {
        assert_has(code, &format!("\n    {name},"));
    }
}

#[track_caller]
fn check_terms(terms: &[(&str, &str)]) {
    let codes: Vec<_> = (1..=terms.len()).map(|number| format!("c{number}")).collect();
    let members: Vec<_> = terms.iter().zip(&codes).map(|((term, _), code)| ["urn:s", code, term]).collect();
    check(&members, &terms.iter().map(|(_, name)| *name).collect::<Vec<_>>());
}

#[test]
fn a_long_term_keeps_its_end() {
    check_terms(&[
        ("Held in a safe place under the Act section 37", "HeldInASafePlaceUnderTheActSection37"),
        ("Held in a safe place under the Act section 37 and 41", "HeldInASafePlaceUnderTheActSection37And41"),
        ("Seen by a vet in the last two days (not confirmed)", "SeenByAVetInTheLastTwoDaysNotConfirmed"),
    ]);
}

#[test]
fn digits_that_were_apart_stay_apart() {
    check_terms(&[
        ("Section 5(4) by a nurse", "Section5_4ByANurse"),
        ("Section 54", "Section54"),
        ("Dose 1.5 mg", "Dose1Point5Mg"),
        ("Dose .5 mg", "DosePoint5Mg"),
        ("Aged 10-20", "Aged10_20"),
        ("Aged 30 -40", "Aged30_40"),
        ("Height 5'10", "Height5_10"),
        ("Count 10²", "Count10_2"),
        ("12 lead", "_12Lead"),
        ("1/2", "_1Slash2"),
        ("1-2", "_1Dash2"),
    ]);
}

#[test]
fn a_sign_that_has_a_meaning_is_spelled() {
    check_terms(&[
        ("GCS ≤ 13", "GcsAtMost13"),
        ("GCS <13", "GcsUnder13"),
        ("Score -1", "ScoreMinus1"),
        ("Score +1", "ScorePlus1"),
        ("Rh-", "RhMinus"),
        ("O- blood", "OMinusBlood"),
        ("O+ blood", "OPlusBlood"),
        ("-ve", "MinusVe"),
        ("+ve", "PlusVe"),
        ("Pre- and post-operative", "PreAndPostOperative"),
        ("?fracture", "QueryFracture"),
        ("Home -> ward", "HomeToWard"),
        ("β-blocker", "BetaBlocker"),
        ("↑ pulse", "C14"),
        ("Modern (1453-)", "Modern1453Dash"),
    ]);
}

#[test]
fn members_with_one_term_each_show_their_code() {
    check(&[["urn:s", "06", "Section 5"], ["urn:s", "7", "Section 5"]], &["Section5Code06", "Section5Code7"]);
    check(&[["urn:s", "M", ""], ["urn:s", "m", ""], ["urn:s", "-1", ""]], &["MUpper", "MLower", "Minus1"]);
    check(&[["urn:s", "u", "Unlisted"]], &["UnlistedCodeU"]);
}

#[test]
fn a_code_is_one_variant_only_if_its_systems_give_it_one_term() {
    let (north, south) = ("https://example.org/north", "https://example.org/south");
    check(
        &[[south, "03", "Trace required"], [north, "03", "Trace - Required"]],
        &["TraceRequired", "alias 03"],
    );
    check(&[[north, "P", "Polygamous"], [south, "P", "Separated"]], &["Polygamous", "Separated"]);
    check(&[[north, "1", "Under 5"], [south, "1", "Under -5"]], &["Under5", "UnderMinus5"]);
    check(&[[north, "P", ""], [south, "P", ""]], &["PInNorth", "PInSouth"]);
}

#[test]
fn a_name_that_no_longer_fits_is_noted_until_it_is_renewed() {
    let (specs, later) = (Specs::empty(), [["urn:s", "1", "Not breathing"]]);
    import(&specs, &[["urn:s", "1", "Breathing"], ["urn:s", "2", "Gone"]], false);
    let note = "value-sets/Kind 1: keeps the name `Breathing`; with --renew-names it becomes `NotBreathing`";
    assert_eq!(import(&specs, &later, false), [note]);
    assert_eq!(import(&specs, &later, true), [""; 0]);
    assert_has(&specs.read(SET), "1,urn:s,Not breathing,NotBreathing,\n2,urn:s,Gone,Gone,withdrawn\n");
}

#[test]
fn a_written_table_keeps_digits_apart_and_names_a_code_by_its_system() {
    let specs = Specs::pets()
        .with_edit(REASON, "02,", "1.5,2.999.1,,\n-2,2.999.1,,\n3,2.999.1,,Act 5(4)\n3,2.999.9,,\n02,")
        .with_files("== pets/names.md\n| Table | Row | Name |\n| Reason | 2.999.9 3 | Elsewhere |");
    let code = &specs.generate()["src/pets/value_sets/reason.rs"];
    ["Code1Point5,", "Minus2,", "Act5_4,", "Elsewhere,"].iter().for_each(|variant| assert_has(code, variant));
}

#[test]
fn each_imported_name_has_the_numbers_of_its_term() {
    let numbers = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).map(str::to_owned).collect()
    };
    let mut count = 0;
    for (path, text) in read_all(&in_repository("model-specs")) {
        if !path.contains("/value-sets/") || !text.contains("\nImported,") {
            continue;
        }
        let header = text.find("\nCode,System,Display,Name").unwrap_or(text.len());
        for row in csv::Reader::from_reader(&text.as_bytes()[header..]).into_records().map(Result::unwrap) {
            let (code, term, name) = (&row[0], &row[2], &row[3]);
            if !term.is_empty() && !name.is_empty() {
                let allowed = [numbers(term), numbers(&format!("{term} {code}"))];
                assert!(allowed.contains(&numbers(name)), "{path}: `{name}` for `{term}`");
                count += 1;
            }
        }
    }
    assert!(count > 4000, "{count}");
}
