//! An accessor gives a plain value only where the sender meant one.

use bluelight::fhir::Xhtml;
use bluelight::fhir_r4::value_sets::QuantityComparator;
use bluelight::fhir_stu3::{CodeableConcept, ContactPoint, Identifier};
use bluelight::iuc::value_sets::AmbulancePriorityType;
use bluelight::uec::value_sets::MessageEventType;
use bluelight::v3::{Ad, Bl, Cd, Ed, Int, IvlPq, IvlTs, Narrative, Pq, St, Tel, Ts};
use bluelight::{Coded, Concept, Element, Part, ValueSet, ads, iuc, uec};

fn with<T: Part>(value: T, attribute: &str, text: &str) -> T {
    T::from_element(value.to_element().with_attribute(attribute, text))
}

#[test]
fn a_value_of_another_type_is_not_read() {
    let dose = |name| with(Pq::new(5, "mg"), "xsi:type", name).value();
    assert_eq!([dose("PQ"), dose("IVL_PQ"), dose("MO")], [Some(5.into()), Some(5.into()), None]);
    let score = |name| with(Int::new(5), "xsi:type", name).value();
    assert_eq!([score("INT"), score("sdtc:INT_POS"), score("PQ")], [Some(5), Some(5), None]);
    assert_eq!(with(Ts::new("2026"), "xsi:type", "INT").precision(), None);
    assert_eq!(with(Bl::new(true), "xsi:type", "TS").value(), None);
    assert_eq!(Cd::new("1", "1.2").convert::<St>().value(), None);
}

#[test]
fn a_quantity_is_read_only_in_its_own_unit() {
    let weight = Pq::new(154, "[lb_av]");
    assert_eq!([weight.value_in("kg"), weight.value_in("[lb_av]")], [None, Some(154.into())]);
}

#[test]
fn what_is_excluded_is_not_read() {
    let period = IvlTs::new(Ts::new("2025"), Ts::new("2026"));
    assert_eq!(with(period.clone(), "operator", "I").low(), Some(Ts::new("2025")));
    let excluded = with(period, "operator", "E");
    assert_eq!([excluded.low(), excluded.high()], [None, None]);
    assert_eq!(with(IvlPq::from(Pq::new(5, "mg")), "operator", "E").point(), None);
}

#[test]
fn a_reference_to_text_is_not_an_empty_text() {
    let mut note = Ed::referring_to("#note-1");
    assert_eq!((note.value(), note.bytes()), (None, None));
    note.element_mut().push(Element::new("thumbnail").with_text("AAAA"));
    note.element_mut().push_text("Side gate");
    assert_eq!(note.value().unwrap(), "Side gate");
    assert_eq!(St::new("").value().unwrap(), "");
}

#[test]
fn narrative_text_keeps_apart_what_the_markup_did() {
    let text = |markup: &str| {
        let div: Xhtml =
            format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{markup}</div>"#).parse().unwrap();
        div.text().into_owned()
    };
    let table = "<table> <tr> <td>1</td> <td>20</td> </tr> <tr><td/><td>8</td></tr> </table>";
    assert_eq!(text(table), "1\t20\n\t8");
    assert_eq!(text("<p>GCS 1</p><p>5 mg</p>given<br/>orally"), "GCS 1\n5 mg\ngiven\norally");
    assert_eq!(text("10<sup>3</sup> is <b>not</b> <i>low</i>"), "10^3 is not low");
    for (markup, expected) in [
        (
            "10<sup>3</sup>5, 10<sup>-9</sup>/L, 2<sup>n+1</sup>, 4<sub>1</sub>.5",
            "10^(3)5, 10^-9/L, 2^(n+1), 4_(1).5",
        ),
        ("10<span style='vertical-align: super'>3</span> 1<b style='display:block'>2</b>", "10^3 1\n2"),
        ("1<sup/>2<table><tr><td>\n  3</td><td>\n  <p> 4</p>\n</td></tr></table>", "12\n3\t4"),
        ("5<q>2</q>0 1<img alt='a rash'/>2", "5“2”0 1 [media not shown: a rash]2"),
        ("<table><caption>1</caption><tr>2<td>3</td>4</tr></table>5", "1\n2\n3\n4\n5"),
        ("<table><tr><td><p>120</p><p>80</p></td><td>9<br/>5\tmg</td></tr></table>", "120; 80\t9; 5 mg"),
        (
            "<table><tr><th rowspan='2'>a</th><th colspan='2'>b</th><th>c</th></tr>\
             <tr><td>1</td><td>2</td><td>3</td></tr><tr><td>4</td></tr></table>",
            "a\tb\t\tc\n\t1\t2\t3\n4",
        ),
    ] {
        assert_eq!(text(markup), expected);
    }

    let mut narrative = Narrative::new("Dose ");
    narrative.element_mut().push(Element::new("content").with_attribute("revised", "delete").with_text("1"));
    narrative.element_mut().push_text("5 mg");
    assert_eq!(narrative.text(), "Dose 5 mg");

    let between = |element| {
        let mut narrative = Narrative::new("5");
        narrative.element_mut().push(element);
        narrative.element_mut().push_text("0");
        narrative.text().into_owned()
    };
    let caption = Element::new("caption").with_text("2");
    assert_eq!(between(Element::new("footnote").with_text("2 more")), "5 [2 more]0");
    assert_eq!(between(Element::new("footnoteRef")), "5 [see footnote]0");
    assert_eq!(between(Element::new("renderMultiMedia").with_child(caption)), "5 [media not shown: 2]0");
}

#[test]
fn a_null_part_of_an_address_is_not_shown() {
    let mut address = Ad::new(["4 Tanner's Yard"]);
    address
        .element_mut()
        .push(Element::new("postalCode").with_attribute("nullFlavor", "UNK").with_text("ZZ99"));
    assert_eq!((address.to_string(), address.postal_code()), ("4 Tanner's Yard".to_owned(), None));
    assert_eq!(with(address, "nullFlavor", "MSK").to_string(), "[MSK]");
}

#[test]
fn a_phone_number_has_its_scheme_in_any_case() {
    assert_eq!(Tel::new("TEL:0163296").phone_number(), Some("0163296"));
    assert_eq!(Tel::new("fax:0163296").phone_number(), None);
    assert_eq!(Tel::new("tel:").phone_number(), None);
}

#[test]
fn an_unlisted_code_compares_without_its_display() {
    let received = Coded::<AmbulancePriorityType>::from(iuc::alternative_priority("C1", "Category 1"));
    let system = received.system().unwrap();
    assert_eq!(received, AmbulancePriorityType::Unlisted(Concept::new("C1", system)));
    assert_ne!(received, AmbulancePriorityType::Unlisted(Concept::new("C1", "1.2.3")));
}

#[test]
fn codings_that_disagree_name_no_member() {
    let value = |second: Concept| {
        let mut concept = CodeableConcept::from(MessageEventType::New.to_concept());
        concept.coding.push(second.into());
        Coded::<MessageEventType, _>::new(concept).value()
    };
    assert_eq!(value(Concept::new("n", "https://example.org/")), Some(MessageEventType::New));
    assert_eq!(value(MessageEventType::Delete.to_concept()), None);
}

#[test]
fn coordinates_are_read_back_with_their_digits() {
    let found = |address: &Ad| {
        iuc::find_coordinates([address]).map(|numbers| numbers.map(|number| number.to_string()))
    };
    let located = |text| {
        Ad::default().with_part("additionalLocator", "By the pond").with_part("additionalLocator", text)
    };
    assert_eq!(found(&iuc::coordinates(412_345, 187_654)).unwrap(), ["412345", "187654"]);
    assert_eq!(found(&located(" X412345.50, Y087654\n")).unwrap(), ["412345.50", "087654"]);
    for other in ["Y187654,X412345", "X412 345,Y187654", "X412345,Y", "X1,Y2,Z3", "X1.2.3,Y4", "51.5,-0.1"] {
        assert_eq!(found(&located(other)), None, "{other}");
    }
    assert_eq!(found(&with(iuc::coordinates(1, 2), "nullFlavor", "UNK")), None);
}

#[test]
fn a_duration_is_read_only_if_it_is_just_so_many_seconds() {
    let (mut minutes, mut bound) = (ads::seconds(7), ads::seconds(60));
    minutes.code = Some("min".into());
    bound.comparator = Some(QuantityComparator::from_code("<").unwrap().into());
    assert_eq!(ads::find_seconds([&minutes, &bound, &ads::seconds(412)]), Some(412.into()));
}

#[test]
fn a_finder_takes_the_value_that_belongs_to_its_system() {
    let mut service = uec::ods_organisation("ZZ1", "Example Ambulance Service");
    let mut local = Identifier::new();
    local.value = Some("77".into());
    service.identifier.insert(0, local);
    assert_eq!(uec::find_ods_organisation(&[service.clone()]).unwrap(), "ZZ1");
    service.identifier[1].value = None;
    assert_eq!(uec::find_ods_organisation(&[service]), None);

    let former = Element::new("use").with_attribute("value", "old");
    let former = ContactPoint::from_element(uec::phone("01632 960001").to_element().with_child(former));
    assert_eq!(uec::find_phone(&[former, uec::phone("01632 960002")]).unwrap(), "01632 960002");
    assert_eq!(iuc::find_nhs_number(&[iuc::unverified_nhs_number("9990000018"), iuc::nhs_number("")]), None);
}
