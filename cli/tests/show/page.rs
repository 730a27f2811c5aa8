//! What the page holds. `browser` checks what a browser makes of it.

use serde_json::{Value, json};

use super::{document, example, pulse, run};

/// The tooltip of each point.
fn points(kind: &str, message: &str) -> Vec<String> {
    let page = run(&["validate", "--as", kind, "--format", "html", "-"], message).1;
    page.split(r#"r="3.5"><title>"#).skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
}

fn captions(kind: &str, message: &str) -> Vec<String> {
    let page = run(&["validate", "--as", kind, "--format", "html", "-"], message).1;
    page.split("<figcaption><span>").skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
}

#[test]
fn a_chart_has_only_what_was_observed_in_order_of_time() {
    let entries = [
        pulse(r#"moodCode="EVN""#, "202603140930+0000", "90.0"),
        pulse(r#"moodCode="EVN""#, "202603141015+0100", "80"),
        pulse(r#"moodCode="EVN" negationInd="true""#, "202603140940+0000", "1"),
        pulse(r#"moodCode="GOL""#, "202603140950+0000", "2"),
        pulse(r#"moodCode="EVN""#, "202602300950+0000", "3"),
    ];
    let expected = ["80 /min at 2026-03-14 10:15 +0100", "90.0 /min at 2026-03-14 09:30 +0000"];
    assert_eq!(points("cda", &document("Signs", "", &entries.concat())), expected);
}

#[test]
fn a_wrong_template_id_does_not_name_a_chart() {
    let names = |report: &str| captions("patient-care-report", report);
    let report = example("patient-care-report");
    assert!(names(&report).contains(&"heart rate".to_owned()));
    // The second is the id of a current medication.
    let misnamed = names(&report.replace("17.3.10.1.145\"", "17.3.10.1.77\""));
    assert!(!misnamed.is_empty() && !misnamed.iter().any(|name| name.contains("medication")), "{misnamed:?}");
}

#[test]
fn a_fhir_chart_has_no_withdrawn_value_and_no_bound() {
    let observation = |status, quantity| {
        json!({"resource": {"resourceType": "Observation", "status": status, "code": {"text": "Pulse"},
            "effectiveDateTime": "2026-03-14T09:30:00-01:00", "valueQuantity": quantity}})
    };
    let entries = [
        observation("final", json!({"value": 72, "unit": "/min"})),
        observation("entered-in-error", json!({"value": 1, "unit": "/min"})),
        observation("final", json!({"value": 2, "comparator": "<", "unit": "/min"})),
    ];
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    assert_eq!(points("fhir-r4", &bundle.to_string()), ["72 /min at 2026-03-14 09:30:00-01:00"]);
}

#[test]
fn a_finding_stands_beside_its_place_even_in_one_long_line() {
    let patient = format!(
        r#"{{"resourceType":"Patient","name":[{{"family":"{}"}}],"birthDate":"2026-02-30"}}"#,
        "é".repeat(300)
    );
    let page = run(&["validate", "--as", "fhir-r4", "--format", "html", "-"], &patient).1;
    let row = page.lines().find(|row| row.starts_with(r#"<div class="row error">"#)).unwrap();
    assert!(row.contains("2026-02-30") && row.contains("<aside>") && !row.contains('é'), "{row}");
    assert_eq!(page.matches('é').count(), 300);
}

#[test]
fn without_excerpts_the_page_quotes_nothing() {
    let message = document("Pellowe", "Pellowe", &pulse(r#"moodCode="EVN""#, "202603140930+0000", "987"));
    let page =
        |when| run(&["validate", "--as", "cda", "--format", "html", "--excerpts", when, "-"], &message).1;
    assert!(page("auto").contains("Pellowe") && page("auto").contains("987"));
    let page = page("never");
    assert!(page.contains(r#"class="finding error""#) && !page.contains("Pellowe") && !page.contains("987"));
}

#[test]
fn each_site_and_each_qualifier_has_its_own_chart() {
    let plain = pulse(r#"moodCode="EVN""#, "202603140930+0000", "72");
    let side = |side: &str| format!(r#"<qualifier><value code="{side}" codeSystem="2.999"/></qualifier>"#);
    let at = |site: &str, inner: &str| {
        let site = format!(r#"<targetSiteCode code="{site}" codeSystem="2.999">{inner}</targetSiteCode>"#);
        plain.replace("</observation>", &format!("{site}</observation>"))
    };
    let qualified = plain.replace(r#""Pulse"/>"#, &format!(r#""Pulse">{}</code>"#, side("left")));
    let entries = [
        at("neck", ""),
        at("arm", &side("left")),
        at("arm", &side("right")),
        at("neck", ""),
        qualified,
        plain,
    ];
    assert_eq!(
        captions("cda", &document("Signs", "", &entries.concat())),
        ["Pulse (neck)", "Pulse (arm, left)", "Pulse (arm, right)", "Pulse (left)", "Pulse"]
    );
}

#[test]
fn each_fhir_subject_and_site_has_its_own_chart() {
    const URL: &str = "urn:uuid:00000000-0000-4000-8000-000000000001";
    let charts = |others: &[(Value, &str)]| {
        let mut entries = vec![json!({"fullUrl": URL, "resource": {"resourceType": "Patient", "id": "a"}})];
        entries.extend(others.iter().map(|(subject, site)| {
            json!({"resource": {"resourceType": "Observation", "status": "final", "code": {"text": "Pupil"},
                "subject": subject, "bodySite": {"text": site},
                "effectiveDateTime": "2026-03-14T09:30:00Z", "valueQuantity": {"value": 3, "unit": "mm"}}})
        }));
        captions(
            "fhir-r4",
            &json!({"resourceType": "Bundle", "type": "collection", "entry": entries}).to_string(),
        )
    };
    let (ada, eve) = (json!({"reference": "Patient/a", "display": "Ada"}), json!({"reference": "Patient/b"}));
    let one = [(ada.clone(), "left"), (json!({"reference": URL}), "left"), (ada.clone(), "right")];
    assert_eq!(charts(&one), ["Pupil (left)", "Pupil (right)"]);
    assert_eq!(
        charts(&[(ada, "left"), (eve, "left")]),
        ["Pupil (left, subject 1: Ada)", "Pupil (left, subject 2: Patient/b)"]
    );
}

#[test]
fn struck_out_text_stays_struck_out() {
    let div = r#"<div xmlns="http://www.w3.org/1999/xhtml"><s>1</s><span class="strikethrough">2</span><table><tr style="text-decoration:line-through"><td>3</td></tr></table></div>"#;
    let patient = json!({"resourceType": "Patient", "text": {"status": "generated", "div": div}});
    let page = run(&["show", "--as", "fhir-r4", "--format", "html", "-"], &patient.to_string()).1;
    assert_eq!(page.matches(r#"<del class="deleted">"#).count(), 2, "{page}");
    assert!(page.contains("<tr class=\"deleted\">\n<td>3</td>"), "{page}");
}

#[test]
fn no_markup_joins_the_texts_that_it_kept_apart() {
    for (markup, expected) in [
        ("5<footnote>2 more</footnote>0", "5 [2 more]0"),
        ("5<footnoteRef IDREF='a'/>0", "5 [see footnote]0"),
        ("10<sup>3</sup>5<sub>2</sub>0", "10^(3)5_(2)0"),
        ("<content revised='delete'>5</content><content>10</content>", "[deleted: 5] 10"),
        ("1<br/>2<paragraph><caption>3</caption>4</paragraph>5<address>6</address>7", "1 2 3 4 5 6 7"),
        ("<table><caption>1</caption><tbody><tr><td>2</td><td>3</td></tr></tbody></table>4", "1 2 3 4"),
        ("<list><item>1</item><item>2</item></list><td>3</td><td>4</td>", "1 2 3 4"),
        ("1<renderMultiMedia><caption>2</caption></renderMultiMedia>3", "1 [media not shown: 2 ]3"),
        ("<content styleCode='Bold'>1</content>20", "120"),
    ] {
        let page = run(&["show", "--as", "cda", "--format", "html", "-"], &document("", markup, "")).1;
        let article = page.split_once("<article").unwrap().1.split_once("</article>").unwrap().0;
        let text: String = article.split('<').map(|piece| piece.split_once('>').unwrap().1).collect();
        assert_eq!(text.split_whitespace().collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn a_lone_carriage_return_keeps_numbers_apart() {
    let message = document("Signs", "120&#13;80&#13;&#10;7", "");
    let page = run(&["validate", "--as", "cda", "--format", "html", "-"], &message).1;
    assert!(page.contains("</h4>\n120\\r80\n7"), "{page}");
}

#[test]
fn what_many_charts_share_is_not_repeated_in_full() {
    let long = "7".repeat(20_000);
    let part = |code| json!({"code": {"text": format!("part {code}")}, "valueQuantity": {"value": 1}});
    let observation = json!({"resourceType": "Observation", "status": "final", "code": {"text": "Panel"},
        "bodySite": {"text": long}, "effectiveDateTime": format!("2026-03-14T09:30:00.{long}Z"),
        "component": (0..100).map(part).collect::<Vec<_>>()});
    let untimed = r#"<component><observation><code code="p"/><value xsi:type="PQ" value="1"/></observation></component>"#;
    let time = format!(r#"<effectiveTime value="20260314093000.{long}"/>"#);
    let organizer = format!("<entry><organizer>{time}{}</organizer></entry>", untimed.repeat(100));
    for (kind, message) in [("fhir-r4", observation.to_string()), ("cda", document("", "", &organizer))] {
        assert_eq!(points(kind, &message).len(), 100, "{kind}");
        let shown = points(kind, &message).concat() + &captions(kind, &message).concat();
        assert!(shown.len() < 2 * message.len(), "{kind}: {} bytes", shown.len());
    }
}

#[test]
fn sites_that_differ_only_after_their_captions_end_keep_their_own_charts() {
    let plain = pulse(r#"moodCode="EVN""#, "202603140930+0000", "72");
    let at = |end: &str| {
        let site = format!(r#"<targetSiteCode code="{}{end}"/></observation>"#, "é".repeat(300));
        plain.replace("</observation>", &site)
    };
    let caption = format!("Pulse ({}…)", "é".repeat(200));
    assert_eq!(captions("cda", &document("", "", &[at("a"), at("b"), at("a")].concat())), [&*caption; 2]);
}
