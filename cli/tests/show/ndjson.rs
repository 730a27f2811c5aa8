//! Files with a message on each line.

use std::fs;

use serde_json::{Value, json};

use super::run;

const GOOD: &str = r#"{"resourceType":"Patient","gender":"female"}"#;
const FAULTY: &str = r#"{"resourceType":"Patient","birthDate":"2026-02-30"}"#;

fn on(arguments: &[&str], text: &str) -> (i32, String, String) {
    run(&[arguments, &["--as", "fhir-r4", "-"]].concat(), text)
}

/// The line of each message, and then each of its findings.
fn brief(output: &str) -> Vec<String> {
    let brief = |line: &str| {
        let report: Value = serde_json::from_str(line).unwrap();
        let findings = report["findings"].as_array().unwrap().iter().filter(|own| own["severity"] == "error");
        let finding =
            |own: &Value| format!(" {} {}:{}", own["rule"].as_str().unwrap(), own["line"], own["column"]);
        report["line"].to_string() + &findings.map(finding).collect::<String>()
    };
    output.lines().map(brief).collect()
}

/// The same from standard input and from a file, which are read in different ways.
#[track_caller]
fn check(flags: &[&str], text: &str, expected: &[&str]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    for command in ["validate", "show"] {
        let arguments = [&[command, "--format", "json", "--as", "fhir-r4"], flags].concat();
        for (path, input) in [("-", text), (file.path().to_str().unwrap(), "")] {
            assert_eq!(
                brief(&run(&[&arguments[..], &[path]].concat(), input).1),
                expected,
                "{command} {path}"
            );
        }
    }
}

#[test]
fn a_finding_has_its_line_in_the_file() {
    let text = format!("\u{feff}\r\n{GOOD}\r\n \r\n{FAULTY}\r\n{}", FAULTY.replace(',', ",\r"));
    check(&[], &text, &["2", "4 calendar 4:27", "5 calendar 5:28"]);
}

#[test]
fn a_bad_line_does_not_stop_the_rest() {
    let text = format!("{{\"resourceType\n{GOOD}\n{{]\n{FAULTY}\n");
    check(&[], &text, &["1 not-well-formed 1:15", "2", "3 not-well-formed 3:2", "4 calendar 4:27"]);
}

#[test]
fn one_message_is_no_ndjson_however_it_is_laid_out() {
    let pretty = serde_json::to_string_pretty(&json!({"resourceType": "Patient", "name": [{"text": "A"}]}));
    check(&[], &pretty.unwrap(), &["null"]);
    check(&[], "{\"resourceType\":\"Patient\",\"name\":[\n{\"text\":\"A\"}\n]}\n", &["null"]);
    check(&[], &format!("\n{GOOD}\n\n"), &["null"]);
}

#[test]
fn limits_hold_for_each_line() {
    let text = format!("{GOOD}{}\n{GOOD}\r\n{GOOD} \n{GOOD} \r\n{GOOD}", " ".repeat(50));
    let expected = ["1 limit-size 1:1", "2", "3 limit-size 3:1", "4 limit-size 4:1", "5"];
    check(&["--max-bytes", &GOOD.len().to_string()], &text, &expected);
    check(&["--max-findings", "1"], &format!("{FAULTY}\n{FAULTY}"), &["1 calendar 1:27", "2 calendar 2:27"]);
}

#[test]
fn long_files_keep_their_order_among_others() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.json"), GOOD).unwrap();
    // Its first line is longer than what is read for a first look.
    let long = format!("{GOOD}{}\n", " ".repeat(1 << 21)) + &format!("{GOOD}\n").repeat(999);
    fs::write(folder.path().join("b"), &long).unwrap();
    fs::write(folder.path().join("c.json"), GOOD).unwrap();
    let validate = |format| {
        let folder = folder.path().to_str().unwrap();
        run(&["validate", "--as", "fhir-r4", "--jobs", "3", "--format", format, folder, "-"], &long).1
    };
    let lines: Vec<_> = (1..=1000).map(|line| line.to_string()).collect();
    let whole = vec!["null".to_owned()];
    assert_eq!(brief(&validate("json")), [&whole[..], &lines, &whole, &lines].concat());
    assert!(validate("human").lines().last().unwrap().starts_with("2002 messages in 4 files: 0 errors"));
}

#[test]
fn every_format_gives_the_line() {
    let text = format!("{GOOD}\n\n{FAULTY}\n");
    for (format, expected) in [
        ("human", &*format!("3 | {FAULTY}")),
        ("sarif", r#""startLine":3,"startColumn":27"#),
        ("operation-outcome", r#""diagnostics":"-:3:27""#),
        ("html", r#"<div class="row error"><i>3</i>"#),
    ] {
        let (status, output, _) = on(&["validate", "--format", format], &text);
        assert!(status == 1 && output.contains(expected), "{output}");
    }
    let (status, output, errors) = on(&["show"], &text);
    assert!(
        status == 1 && output.starts_with("-:1: fhir-r4") && output.contains("\n\n-:3: fhir-r4"),
        "{output}"
    );
    assert!(errors.contains("-:3:27: error[calendar]"), "{errors}");
    let page = on(&["show", "--format", "html"], &text).1;
    assert!(page.contains("<h2>-:1</h2>") && page.contains("<h2>-:3</h2>"), "{page}");
}

#[test]
fn only_the_first_messages_are_quoted_unless_that_is_asked_for() {
    let text = format!("{FAULTY}\n").repeat(12);
    let is_quoted =
        |when, line| on(&["validate", "--excerpts", when], &text).1.contains(&format!("{line} | {FAULTY}"));
    assert_eq!([is_quoted("auto", 10), is_quoted("auto", 11), is_quoted("always", 12)], [true, false, true]);
}

#[test]
fn convert_takes_one_message() {
    let (status, output, errors) = on(&["convert", "--to", "xml"], &format!("{GOOD}\n{GOOD}\n"));
    assert!(status == 2 && output.is_empty() && errors.contains("this is NDJSON"), "{errors}");
    let file = tempfile::Builder::new().suffix(".ndjson").tempfile().unwrap();
    fs::write(&file, format!("\n{FAULTY}\n")).unwrap();
    let (status, output, errors) =
        run(&["convert", "--as", "fhir-r4", "--to", "xml", file.path().to_str().unwrap()], "");
    assert!(
        status == 1 && output.contains("<Patient") && errors.contains(":2:27: error[calendar]"),
        "{errors}"
    );
}
