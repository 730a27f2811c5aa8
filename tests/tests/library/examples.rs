//! Every kind's examples tell a plausible story about made-up people.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use bluelight::ems::PatientCareReport;
use bluelight::{Detail, Element, KINDS, Kind, Severity, Syntax};

struct Example {
    kind: Kind,
    detail: Detail,
    root: Element,
}

static EXAMPLES: LazyLock<Vec<Example>> = LazyLock::new(|| {
    let example = |kind, detail| Example {
        kind,
        detail,
        root: bluelight_runtime::support::example(kind, detail).unwrap(),
    };
    KINDS
        .iter()
        .flat_map(|kind| [Detail::Minimal, Detail::Full].map(|detail| example(*kind, detail)))
        .collect()
});

impl Example {
    fn name(&self) -> String {
        format!("{} {:?}", self.kind.name(), self.detail)
    }
}

fn full(kind: &str) -> &'static Element {
    &EXAMPLES.iter().find(|own| own.kind.name() == kind && own.detail == Detail::Full).unwrap().root
}

/// An element and all that are in it.
fn all(root: &Element) -> Vec<&Element> {
    [root].into_iter().chain(root.children().flat_map(all)).collect()
}

fn named<'e>(root: &'e Element, name: &'e str) -> impl Iterator<Item = &'e Element> {
    all(root).into_iter().filter(move |element| element.name() == name)
}

/// The first element of each name in turn, at any depth.
#[track_caller]
fn at<'e>(root: &'e Element, names: &'e str) -> &'e Element {
    names.split(' ').fold(root, |parent, name| named(parent, name).next().expect(name))
}

fn value<'e>(parent: &'e Element, name: &str) -> Option<&'e str> {
    parent.child(name)?.attribute("value")
}

fn values(root: &Element) -> Vec<String> {
    let own = |element: &Element| {
        let text = element.children().next().is_none().then(|| element.text().into_owned());
        element.attributes().map(|(_, value)| value.to_owned()).chain(text).collect::<Vec<_>>()
    };
    all(root).into_iter().flat_map(own).collect()
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

#[test]
fn no_example_has_a_warning_in_xml_or_json() {
    for example in EXAMPLES.iter() {
        let validator = bluelight::validator().kind(example.kind);
        let xml = example.kind.example(example.detail, Syntax::Xml).unwrap();
        let json =
            (example.root.name() == "Bundle").then(|| validator.convert(&xml, Syntax::Json).unwrap().message);
        for report in [xml].into_iter().chain(json).map(|text| validator.validate(text)) {
            assert!(
                report.into_iter().all(|own| own.severity == Severity::Info),
                "{}: {report}",
                example.name()
            );
        }
    }
}

#[test]
fn no_placeholder_is_left() {
    let placeholders = [
        "Example",
        "RXhhbXBsZQ",
        "2026-01-02",
        "20260102",
        "19700615",
        "1970-06-15",
        "9999999999",
        "202-555",
    ];
    for example in EXAMPLES.iter() {
        for value in values(&example.root) {
            let is_left = ["example", "https://example.org/"].contains(&&*value)
                || placeholders.iter().any(|placeholder| value.contains(placeholder));
            assert!(!is_left, "{}: {value}", example.name());
        }
    }
}

#[test]
fn people_are_adults_and_no_period_ends_before_it_starts() {
    for example in EXAMPLES.iter() {
        for element in all(&example.root) {
            for birth in ["birthTime", "birthDate"].into_iter().filter_map(|name| value(element, name)) {
                assert!(("1930".."2005").contains(&&birth[..4]), "{}: born {birth}", example.name());
            }
            for (start, end) in [("low", "high"), ("start", "end")] {
                let times = value(element, start).zip(value(element, end));
                assert!(times.is_none_or(|(start, end)| start < end), "{}: {times:?}", example.name());
            }
        }
    }
}

#[test]
fn numbers_are_from_the_ranges_that_are_kept_for_fiction() {
    for example in EXAMPLES.iter() {
        for element in all(&example.root) {
            let phone = element.attribute("value").filter(|value| value.starts_with("tel:"));
            let phone =
                phone.or(value(element, "value").filter(|_| value(element, "system") == Some("phone")));
            let is_fiction = |number: &str| {
                ["07700900", "01632960"].iter().any(|start| number.starts_with(start))
                    || &number[4..9] == "55501"
            };
            assert!(phone.is_none_or(|phone| is_fiction(&digits(phone))), "{}: {phone:?}", example.name());

            let is_nhs_number = element.attribute("root") == Some("2.16.840.1.113883.2.1.4.1")
                || value(element, "system") == Some("https://fhir.nhs.uk/Id/nhs-number");
            let number = element.attribute("extension").or(value(element, "value")).filter(|_| is_nhs_number);
            assert!(number.is_none_or(|number| number.starts_with("999")), "{}: {number:?}", example.name());
        }
    }
}

#[test]
fn the_patient_the_caller_and_the_author_are_three_people() {
    for (kind, people) in [
        ("ambulance-request", ["patientPatient", "relationshipHolder", "author"]),
        ("iuc-report", ["patient", "relatedPerson", "author"]),
        ("patient-care-report", ["patient", "guardian", "author"]),
        ("cda", ["patient", "relatedPerson", "legalAuthenticator"]),
        ("validation-request", ["Patient", "RelatedPerson", "Practitioner"]),
        ("bars-referral-request", ["Patient", "contact", "Practitioner"]),
        ("fhir-r4", ["Patient", "RelatedPerson", "Practitioner"]),
    ] {
        let given = |who| {
            named(full(kind), who).find_map(|person| named(person, "given").next()).map(values).unwrap()
        };
        assert_eq!(BTreeSet::from(people.map(given)).len(), 3, "{kind}");
    }
}

#[test]
fn a_response_is_about_its_request() {
    let (query, response) = (full("repeat-caller-query"), full("repeat-caller-response"));
    assert_eq!(
        at(response, "referredToRequest id").attribute("root"),
        query.child("id").unwrap().attribute("root")
    );
    assert!(value(query, "effectiveTime") < value(response, "effectiveTime"));

    let acknowledged = value(at(full("itk-acknowledgement"), "response"), "identifier");
    assert_eq!(acknowledged, full("ambulance-request").child("id").unwrap().attribute("root"));

    for pair in ["bars-validation", "bars-referral", "validation"] {
        let [request, response] = ["request", "response"].map(|end| full(&format!("{pair}-{end}")));
        assert_eq!(at(request, "Patient"), at(response, "Patient"), "{pair}");
        assert!(
            at(request, "timestamp").attribute("value") < at(response, "timestamp").attribute("value"),
            "{pair}"
        );
        assert_eq!(at(request, "source endpoint"), at(response, "destination endpoint"), "{pair}");
        assert_ne!(value(request, "id"), value(response, "id"));
        if pair.starts_with("bars") {
            assert_eq!(value(at(response, "response"), "identifier"), value(request, "id"));
        }
    }
}

#[test]
fn a_patient_care_report_has_believable_vital_signs_and_times() {
    for detail in [Detail::Minimal, Detail::Full] {
        let xml = bluelight::ems::PATIENT_CARE_REPORT.example(detail, Syntax::Xml).unwrap();
        let sections = PatientCareReport::read(xml).unwrap().sections;
        let set = &sections.vital_signs.sets[0];
        for (sign, unit, range) in [
            (&set.systolic_blood_pressure.value, "mm[Hg]", 80.0..200.0),
            (&set.respiratory_rate.value, "/min", 8.0..40.0),
            (&set.body_temperature.as_ref().unwrap().value, "Cel", 35.0..41.0),
            (&set.oxygen_saturation.value, "%", 85.0..100.0),
        ] {
            let number: f64 = sign.value_in(unit).unwrap().to_string().parse().unwrap();
            assert!(range.contains(&number), "{sign}");
        }
    }
    let times =
        named(full("patient-care-report"), "section").find(|own| at(own, "title").text().contains("Times"));
    let mut times: Vec<_> =
        named(times.unwrap(), "value").filter_map(|time| time.attribute("value")).collect();
    // The guide lists the time when dispatch was notified last.
    let notified = times.pop().unwrap();
    times.insert(1, notified);
    assert!(times.len() == 9 && times.is_sorted_by(|a, b| a < b), "{times:?}");
}

#[test]
fn an_ambulance_requests_flags_fit_its_complaint() {
    let flag = |name| value(at(full("ambulance-request"), name), "value").unwrap();
    let flags =
        ["pertinentTraumaFlag", "pertinentFireFlag", "pertinentTrappedFlag", "pertinentSceneSafeFlag"];
    assert_eq!(flags.map(flag), ["false", "false", "false", "true"]);
}
