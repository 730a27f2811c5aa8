//! Encodings, limits and damage.

use bluelight::iuc::AmbulanceRequest;
use bluelight::{Detail, KINDS, Options, Syntax};
use bluelight_tests::{brief, edited, random_request};

use super::{check_read, check_refused, xml};

pub fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == '’' { 0x92 } else { u8::try_from(c).unwrap() }).collect()
}

#[test]
fn every_encoding_reads_alike() {
    let declaring = |label: &str| edited(&xml(), "UTF-8", label);
    check_read(format!("\u{feff}{}", xml()), &[]);
    // The mark wins over any declaration.
    for label in ["UTF-16", "UTF-8", "windows-1252", "klingon"] {
        let marked = format!("\u{feff}{}", declaring(label));
        check_read(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &[]);
        check_read(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), &[]);
        check_read(marked, &[]);
    }
    check_read(windows_1252(&declaring("windows-1252")), &[]);
    check_read(windows_1252(&declaring("ISO-8859-1")), &[]);
    check_read(xml().replace('\n', "\r\n"), &[]);
    check_read(declaring("UTF-16"), &[]);
    check_read(format!("\n\n{}", xml()), &["warning xml-declaration"]);
}

#[test]
fn a_declared_encoding_wins_where_the_bytes_fit_it() {
    // These two letters are one in UTF-8.
    let xml = edited(&edited(&xml(), "UTF-8", "windows-1252"), "Zoë’s café", "JOSÉ’S");
    let reading = AmbulanceRequest::read_lenient(windows_1252(&xml)).unwrap();
    assert_eq!(reading.message.notes[0].text.to_string(), "JOSÉ’S");
    assert_eq!(reading.report.findings(), []);
}

#[test]
fn bytes_that_fit_no_encoding_are_refused_at_their_place() {
    let xml = xml();
    let (line, text) = (1..).zip(xml.lines()).find(|(_, line)| line.contains('ë')).unwrap();
    let finding = check_refused(windows_1252(&xml), "encoding");
    assert_eq!((finding.line, finding.column), (line, text.find('ë').unwrap() + 1));
    check_refused(edited(&xml, "UTF-8", "klingon"), "encoding");
    assert!(finding.message.contains("not UTF-8 text; save the message as UTF-8"), "{finding}");
    let replaced = [edited(&xml, "ë", "\u{FFFD}").as_bytes(), b"\xE9"].concat();
    assert_eq!(check_refused(replaced, "encoding").line, xml.lines().count() + 1);
    let unmarked: Vec<_> =
        edited(&xml, "UTF-8", "UTF-16").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(check_refused(unmarked, "encoding").message.contains("byte-order mark"));
    check_refused(windows_1252(r#"{"resourceType": "Patient", "id": "é"}"#), "encoding");
    check_refused([0xFF, 0xFE, b'<', 0, 0x00, 0xD8, b'a', 0], "encoding");
}

#[test]
fn an_archive_is_named_whatever_its_size() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, xml().as_bytes()).unwrap();
    let empty_zip = [&b"PK\x05\x06"[..], &[0; 18]].concat();
    let zip = [b"PK\x03\x04", xml().as_bytes()].concat();
    for (bytes, name) in
        [(gzip.finish().unwrap(), "a gzip file"), (empty_zip, "a zip archive"), (zip, "a zip archive")]
    {
        let finding = check_refused(&bytes, "encoding");
        assert!(finding.message.contains(name), "{finding}");
        let small = bluelight::validator().options(bluelight::Options::new().max_bytes(8));
        assert_eq!(small.validate(&bytes).findings(), [finding]);
    }
}

#[test]
fn what_is_not_well_formed_is_refused() {
    let faults = [
        "",
        "text",
        "<a>",
        "<a></b>",
        "<a/><b/>",
        "<a b='1' b='2'/>",
        "<a b=1/>",
        "<a b='<'/>",
        "<a b='1'c='2'/>",
        "<p:a/>",
        "<a p:b='1'/>",
        "<a>&nbsp;</a>",
        "<a>&#0;</a>",
        "<a>&#+65;</a>",
        "<a>& b</a>",
        "<a>]]></a>",
        "<a><!-- -- --></a>",
        "<1a/>",
        "<a>\u{1}</a>",
        "<a>\u{fffe}</a>",
        "<a><?xml version='1.0'?></a>",
        "<?xml version='2'?><a/>",
        "<a xmlns:p=''/>",
        "<a xmlns:p='u' xmlns:q='u' p:b='1' q:b='2'/>",
        "<a:b:c/>",
        "<a><![CDATA[x</a>",
        "<a></ab>",
        "<a xmlns:xml='u'/>",
    ];
    for fault in faults {
        assert_eq!(brief(&bluelight::validate(fault)), ["error not-well-formed"], "{fault}");
    }
}

#[test]
fn comments_cdata_and_references_do_not_change_a_value() {
    check_read(
        edited(&xml(), "Zoë’s café", "<![CDATA[Zo]]>&#235;<!-- - -->&#x2019;s<?note?> <!---->café"),
        &[],
    );
    let prefixed = xml().replace("xmlns:npfitlc", "xmlns:n").replace("<npfitlc:", "<n:");
    check_read(prefixed, &[]);
}

#[test]
fn each_limit_is_refused_by_name() {
    check_refused("<a>".repeat(100_000), "limit-depth");
    check_refused(format!("{{\"resourceType\":\"Patient\",{}", "\"a\":{".repeat(100_000)), "limit-depth");
    check_refused("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "doctype");
    let under =
        |options: Options, bytes: &str| brief(&bluelight::validator().options(options).validate(bytes));
    assert_eq!(under(Options::new().max_bytes(100).allow("limit-size"), &xml()), ["error limit-size"]);
    assert_eq!(under(Options::new().max_elements(20), &xml()), ["error limit-elements"]);
    let noisy = edited(&xml(), "</AmbulanceRequest>", &format!("{}</AmbulanceRequest>", "<x/>".repeat(50)));
    let findings = under(Options::new().max_findings(3), &noisy);
    assert_eq!((findings.len(), &*findings[3]), (4, "error limit-findings"));
}

#[test]
fn the_deepest_message_fits_a_thread_s_usual_stack() {
    let nest = |open: &str, close: &str, times: usize| open.repeat(times) + &close.repeat(times);
    let document = bluelight::cda::CDA.example(Detail::Minimal, Syntax::Xml).unwrap();
    let sections = format!(
        "<component><structuredBody>{}</structuredBody></component>",
        nest("<component><section>", "</section></component>", 126)
    );
    let body =
        document.find("<component").unwrap()..document.rfind("</component>").unwrap() + "</component>".len();
    let cda = edited(&document, &document[body], &sections);
    let fhir = format!(
        "<Patient xmlns='http://hl7.org/fhir'>{}</Patient>",
        nest("<extension url='u'>", "</extension>", 255)
    );
    let work = move || {
        let document = bluelight::cda::ClinicalDocument::read(&cda).unwrap();
        assert_eq!(
            bluelight::cda::ClinicalDocument::read(document.to_xml().unwrap()).unwrap(),
            document.clone()
        );
        let converted =
            bluelight::validator().kind(bluelight::fhir_r4::FHIR_R4).convert(fhir, Syntax::Json).unwrap();
        assert_eq!(converted.message.matches("\"url\"").count(), 255);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn every_example_is_clean_and_any_cut_of_it_is_a_finding() {
    for kind in KINDS {
        let validator = bluelight::validator().kind(*kind);
        for syntax in [Syntax::Xml, Syntax::Json] {
            for detail in [Detail::Full, Detail::Minimal] {
                let Ok(example) = kind.example(detail, syntax) else {
                    assert_eq!(syntax, Syntax::Json, "{kind} has an example in XML");
                    continue;
                };
                let report = validator.validate(&example);
                assert_eq!(report.errors().chain(report.warnings()).count(), 0, "{report:?}");
                let example = example.trim_end().as_bytes();
                for cut in (0..example.len()).step_by(1 + example.len().pow(2) / 4_000_000) {
                    assert!(validator.validate(&example[..cut]).has_errors(), "{kind} cut at {cut}");
                }
            }
        }
    }
}

#[test]
fn damaged_messages_never_panic_and_convert_to_what_they_were() {
    let mut dice = fastrand::Rng::with_seed(7);
    let mut converted = 0;
    for seed in 0..300 {
        let mut lines: Vec<_> = random_request(seed).to_xml().unwrap().lines().map(str::to_owned).collect();
        let is_leaf = |line: &String| {
            line.ends_with("/>") && line.trim_start().starts_with('<') && line.matches('<').count() == 1
        };
        let leaves: Vec<_> = (0..lines.len()).filter(|index| is_leaf(&lines[*index])).collect();
        for _ in 0..3 {
            let (from, to) = (leaves[dice.usize(..leaves.len())], leaves[dice.usize(..leaves.len())]);
            lines[to] = if dice.bool() {
                lines[from].repeat(dice.usize(..3))
            } else {
                lines[to].replace("code=", "root2=")
            };
        }
        let text = lines.join("\n");
        let Ok(once) = bluelight::validator().convert(&text, Syntax::Xml) else { continue };
        let tags =
            |text: &str| text.split('<').map(|tag| tag.trim_end().to_owned()).skip(3).collect::<Vec<_>>();
        assert_eq!(brief(&bluelight::validate(&once.message)), brief(&once.report), "seed {seed}");
        assert_eq!(tags(&once.message), tags(&text), "seed {seed}");
        converted += 1;
    }
    assert!(converted > 100, "{converted}");
}

#[test]
fn an_option_that_names_no_rule_is_a_warning() {
    for (rule, expected) in [("time-offest", &["warning unknown-rule"][..]), ("calendar", &[])] {
        let reading = AmbulanceRequest::read_with(xml(), &Options::new().allow(rule)).unwrap();
        assert_eq!(brief(&reading.report), expected);
        assert_eq!(
            brief(&bluelight::Message::validate_with(&reading.message, &Options::new().allow(rule))),
            expected
        );
    }
}
