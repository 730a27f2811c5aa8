//! Values as text, and the conversions that save a program a `match`.

use std::collections::HashSet;

use bluelight::iuc::ambulance_request::SceneSafeFlag;
use bluelight::iuc::value_sets::AmbulancePriorityType as Priority;
use bluelight::v3::*;
use bluelight::{Coded, Concept, Element, Part, ValueSet, ads, ems, fhir, fhir_r4, fhir_stu3};
use serde_json::{Value, json};

#[track_caller]
fn check(value: impl std::fmt::Display, plain: &str, spelled_out: &str) {
    assert_eq!([format!("{value}"), format!("{value:#}")], [plain, spelled_out]);
}

#[test]
fn a_code_has_its_term_and_then_the_senders_words() {
    let red = Priority::from_code("R2").unwrap();
    let coded = |value: Cd| Coded::<Priority>::from(value);
    let bare = Cd::new("R2", red.system().unwrap());
    check(&red, "Red 2", "Red 2");
    check(&bare, "R2", "R2");
    check(coded(bare.clone()), "Red 2", "Red 2");
    check(coded(bare.clone().with_display(" ")), "Red 2", "Red 2");
    check(coded(bare.clone().with_display("red 1")), "Red 2", "Red 2");
    check(coded(bare.with_display("Rouge")), "Red 2 (Rouge)", "Red 2 (Rouge)");
    check(coded(Cd::new("R2", "1.2.3")), "R2", "R2");
    check(coded(NullFlavor::AskedButUnknown.into()), "[ASKU]", "[asked but unknown]");
    check(Cd::null(NullFlavor::Other).with_original_text("fell"), "fell [OTH]", "fell [other]");
    check(Priority::Unlisted(Concept::new("X9", "1.2.3")), "X9", "X9");
    assert_eq!(format!("{red:>7}|"), "  Red 2|");
}

#[test]
fn a_code_of_digits_without_a_term_displays_as_its_variant() {
    use bluelight::iuc::value_sets::RequestType;
    check(RequestType::Final, "Final", "Final");
    check(Coded::<_>::from(RequestType::Final), "Final", "Final");
}

#[test]
fn an_address_of_coordinates_alone_is_not_blank() {
    check(bluelight::iuc::coordinates(519_000, 298_000), "X519000,Y298000", "X519000,Y298000");
}

#[test]
fn a_bare_fhir_code_still_displays_as_itself() {
    use fhir_r4::value_sets::AdministrativeGender;
    check(Coded::<_, fhir::Code>::from(AdministrativeGender::Female), "female", "Female");
}

#[test]
fn identifiers_times_and_intervals() {
    check(Ii::new("1.2.3", "A7"), "A7 (1.2.3)", "A7 (1.2.3)");
    check(Ii::from_root("1.2.3"), "1.2.3", "1.2.3");
    check(Ts::new("202603140926+0100"), "202603140926+0100", "2026-03-14 09:26 +0100");
    check(Ts::new("20260230"), "20260230", "20260230");
    let period = IvlTs::new(Ts::new("20260314"), NullFlavor::Unknown);
    check(&period, "from 20260314 to [UNK]", "from 2026-03-14 to [unknown]");
    check(Timing::from(period), "from 20260314 to [UNK]", "from 2026-03-14 to [unknown]");
    check(IvlPq::ending(Pq::new(5, "mg")), "up to 5 mg", "up to 5 mg");
    check(Any::from(IvlInt::from(Int::new(3))), "3", "3");
    let mut low = Int::new(1);
    low.element_mut().set_attribute("inclusive", "false");
    let mut range = IvlInt::starting(low);
    check(&range, "from 1 (exclusive)", "from 1 (exclusive)");
    range.element_mut().set_attribute("operator", "E");
    check(range, "except from 1 (exclusive)", "except from 1 (exclusive)");
    check(Ed::binary("image/png", &[1, 2, 3]), "[3 bytes of image/png]", "[3 bytes of image/png]");
}

#[test]
fn an_address_prints_without_its_keys_and_coordinates() {
    let address = Ad::new(["4 Tanner's Yard"]).with_postal_code("ZZ1 1ZZ");
    let address = address.with_part("addressKey", "12345678").with_part("additionalLocator", "X1,Y2");
    assert_eq!(address.to_string(), "4 Tanner's Yard, ZZ1 1ZZ");
    for locator in ["Apt 4B", "X wing, Yellow door"] {
        let address = Ad::new(["1 Main St"]).with_part("additionalLocator", locator);
        assert_eq!(address.to_string(), format!("1 Main St, {locator}"));
    }
}

#[test]
fn a_name_without_a_code_is_shown() {
    let code = |element: Element| element.convert::<Cd>();
    check(
        code(Element::new("code").with_attribute("displayName", "aspirin")),
        "aspirin [no code]",
        "aspirin [no code]",
    );
    check(code(Element::new("code")), "[OTH]", "[no code]");
}

#[test]
fn fhir_data_types_in_both_releases() {
    macro_rules! check_release {
        ($release:ident) => {
            let patient = $release::Patient::try_from(json!({
                "resourceType": "Patient",
                "identifier": [{"system": "https://example.org/id", "value": "A7", "period": {"start": "2026"}}],
                "name": [{"text": "old", "prefix": ["Mrs"], "given": ["Ada", "May"], "family": "Pellowe"}, {"text": "Ada"}, {"use": "old"}],
                "address": [{"line": ["4 Tanner's Yard"], "city": "Exeby", "postalCode": "ZZ1 1ZZ"}],
                "maritalStatus": {"coding": [{"code": "x"}, {"code": "y", "display": "Wed"}]},
                "_birthDate": {"extension": [
                    {"url": "http://hl7.org/fhir/StructureDefinition/data-absent-reason", "valueCode": "not-asked"}
                ]},
            }))
            .unwrap();
            let names: Vec<_> = patient.name.iter().map(ToString::to_string).collect();
            assert_eq!(names, ["Mrs Ada May Pellowe", "Ada", "[no value]"]);
            assert_eq!(patient.address[0].to_string(), "4 Tanner's Yard, Exeby, ZZ1 1ZZ");
            assert_eq!(patient.identifier[0].to_string(), "A7 (https://example.org/id)");
            assert_eq!(patient.identifier[0].period.as_ref().unwrap().to_string(), "from 2026");
            assert_eq!(patient.marital_status.as_ref().unwrap().to_string(), "Wed");
            check(patient.birth_date.as_ref().unwrap(), "", "[not asked]");
            let parts = [("value", "0.50"), ("comparator", "<"), ("unit", "mg")];
            let parts = parts.map(|(name, value)| Element::new(name).with_attribute("value", value));
            let quantity: $release::Quantity = parts.into_iter().fold(Element::new("q"), Element::with_child).convert();
            assert_eq!(quantity.to_string(), "<0.50 mg");
            assert_eq!(Value::try_from(patient).unwrap()["name"][1], json!({"text": "Ada"}));
        };
    }
    check_release!(fhir_r4);
    check_release!(fhir_stu3);
}

#[test]
#[allow(clippy::mutable_key_type, reason = "an element's marks have no part in its hash")]
fn equal_identifiers_hash_alike() {
    let ids =
        [Ii::new("1.2.3", "A7"), Ii::new("1.2.3", "A7"), Ii::new("1.2.4", "A7"), NullFlavor::Masked.into()];
    assert_eq!(HashSet::from(ids).len(), 3);
}

#[test]
fn none_is_unknown_and_never_false() {
    assert_eq!([Some(false), None].map(Bl::from), [Bl::new(false), Bl::UNKNOWN.into()]);
    assert_eq!([Some("Ada"), None].map(St::from), [St::new("Ada"), NullFlavor::Unknown.into()]);
    assert_eq!(Int::from(Some(3)).value(), Some(3));
    assert_eq!(Pq::from(None::<Pq>).null_flavor(), Some(NullFlavor::Unknown));
    assert_eq!(Coded::<Priority>::from(None).null_flavor(), Some(NullFlavor::Unknown));
    assert_eq!(Coded::<Priority>::from(Priority::from_code("R2")).code(), Some("R2"));
    assert_eq!(SceneSafeFlag::from(None), SceneSafeFlag::new(Bl::UNKNOWN));
}

#[test]
fn a_truth_value_makes_a_flag_in_any_family() {
    assert_eq!(SceneSafeFlag::from(false).value.value(), Some(false));
    assert_eq!(ems::PossibleInjury::from(true).value.value(), Some(true));
    let answers = [true, false].map(|flag| ads::Ads111FlagExtension::from(flag).value.value());
    assert_eq!(answers, [Some(ads::value_sets::YesNo::Yes), Some(ads::value_sets::YesNo::No)]);
}
