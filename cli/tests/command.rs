//! The command as a user runs it.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bluelight"));
    command.current_dir(folder).args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

/// The exit status, standard output and standard error.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String, String) {
    let output = command(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn lines(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A folder with `good.xml`, and `request.xml`, whose time is 30 February.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let good = run(folder.path(), &["example", "ambulance-request"]).1;
    let time = good.lines().nth(3).unwrap();
    fs::write(
        folder.path().join("request.xml"),
        good.replacen(time, "  <effectiveTime value=\"20260230093000+0000\"/>", 1),
    )
    .unwrap();
    fs::write(folder.path().join("good.xml"), good).unwrap();
    folder
}

#[test]
fn the_docs_show_what_is_printed() {
    let (folder, root) = (folder(), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let shows = |page: &str, text: &str| {
        assert!(fs::read_to_string(root.join(page)).unwrap().contains(text), "{page} lacks\n{text}")
    };
    let (status, human, _) = run(folder.path(), &["validate", "request.xml"]);
    let (finding, summary) = human.split_once("\n\n").unwrap();
    assert_eq!(
        (status, summary),
        (1, "Findings by rule:\n      1  error    calendar\n1 message in 1 file: 1 error, 0 warnings\n")
    );
    shows("README.md", finding);
    shows("docs/command-line.md", &run(folder.path(), &["validate", "--format", "json", "request.xml"]).1);
    shows("docs/command-line.md", &run(folder.path(), &["explain", "R2"]).1);
}

#[test]
fn the_exit_status_tells_clean_from_faulty_from_unusable() {
    let folder = folder();
    fs::create_dir(folder.path().join("empty")).unwrap();
    for file in ["zipped/messages.zip", "hidden/.good.xml", "nested/.git/good.xml", "nested/docs/guide.PDF"] {
        fs::create_dir_all(folder.path().join(file).parent().unwrap()).unwrap();
        fs::copy(folder.path().join("good.xml"), folder.path().join(file)).unwrap();
    }
    let status = |arguments: &[&str]| run(folder.path(), arguments).0;
    assert_eq!(status(&["validate", "good.xml"]), 0);
    assert_eq!(status(&["validate", "--allow", "calendar", "request.xml"]), 0);
    assert_eq!(status(&["validate", "--as", "cda", "good.xml"]), 1);
    assert_eq!(status(&["validate", "--max-depth", "2", "good.xml"]), 1);
    assert_eq!(status(&["convert", "--to", "json", "good.xml"]), 1);
    for wrong in [
        &["validate"][..],
        &["validate", "empty"],
        &["validate", "zipped"],
        &["validate", "--format", "html", "hidden"],
        &["validate", "--format", "sarif", "nested"],
        &["validate", "good.xml", "empty"],
        &["validate", "--as", "fax", "good.xml"],
        &["convert", "--to", "xml", "none"],
        &["explain", "zzz"],
    ] {
        assert_eq!(status(wrong), 2, "{wrong:?}");
    }
    assert!(run(folder.path(), &["validate", "--allow", "calender", "good.xml"]).2.contains("no such rule"));
}

#[test]
fn an_archive_is_named_as_such() {
    let folder = folder();
    fs::write(folder.path().join("a.zip"), b"PK\x03\x04\n{}\n{}\n").unwrap();
    fs::write(folder.path().join("b.ndjson"), b"\x1f\x8b\x08\n{}\n{}\n").unwrap();
    for (file, name) in [("a.zip", "this is a zip archive"), ("b.ndjson", "this is a gzip file")] {
        for arguments in
            [&["validate", file][..], &["validate", "."], &["show", file], &["convert", "--to", "xml", file]]
        {
            let (status, output, errors) = run(folder.path(), arguments);
            assert!(status == 1 && (output + &errors).contains(name), "{arguments:?}");
        }
    }
}

#[test]
fn warnings_can_be_denied() {
    let folder = folder();
    fs::write(
        folder.path().join("late.xml"),
        format!("\n{}", fs::read_to_string(folder.path().join("good.xml")).unwrap()),
    )
    .unwrap();
    assert_eq!(run(folder.path(), &["validate", "late.xml"]).0, 0);
    assert_eq!(run(folder.path(), &["validate", "--deny", "warnings", "late.xml"]).0, 1);
}

#[test]
fn a_batch_keeps_its_order_and_survives_a_missing_file() {
    let folder = folder();
    fs::create_dir_all(folder.path().join("in/deeper")).unwrap();
    let mut expected: Vec<_> =
        (0..300).map(|number| format!("in/{number:03}.msg")).chain(["in/deeper/x.xml".to_owned()]).collect();
    for (index, name) in expected.iter().enumerate() {
        fs::copy(folder.path().join(["good.xml", "request.xml"][index % 2]), folder.path().join(name))
            .unwrap();
    }
    fs::write(folder.path().join("in/index.html"), "<!DOCTYPE html>").unwrap();
    fs::write(folder.path().join("in/.hidden"), "").unwrap();
    expected.insert(0, "in/.hidden".to_owned());
    expected.extend(["in/index.html", "missing.xml", "good.xml"].map(str::to_owned));
    let with_jobs = |jobs| {
        run(folder.path(), &["validate", "--format", "json", "--jobs", jobs, "in", "missing.xml", "good.xml"])
    };
    let (status, output, _) = with_jobs("3");
    let reports = lines(&output);
    assert_eq!(reports.iter().map(|report| report["file"].as_str().unwrap()).collect::<Vec<_>>(), expected);
    assert_eq!(
        (status, &reports[303]["findings"][0]["rule"], &reports[303]["kind"]),
        (2, &json!("unreadable"), &json!("unknown"))
    );
    assert_eq!(with_jobs("1").1, output);
    let human = run(folder.path(), &["validate", "in"]).1;
    assert!(human.contains("\nin/001.msg:4:3: error[calendar] /AmbulanceRequest/effectiveTime/@value: "));
    assert!(human.ends_with("301 messages in 303 files: 150 errors in 150 messages, 0 warnings\n"));
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_failure() {
    let folder = folder();
    let mut child = command(folder.path(), &["convert", "--to", "xml", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let good = fs::read(folder.path().join("good.xml")).unwrap();
    child.stdin.take().unwrap().write_all(&good).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, good);
    for (arguments, status) in
        [(&["validate", "request.xml"][..], 1), (&["example", "cda"], 0), (&["completions", "bash"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(folder.path(), arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(status), &b""[..]), "{arguments:?}");
    }
}

#[test]
fn sarif_and_operation_outcomes_hold_the_findings() {
    let folder = folder();
    fs::copy(folder.path().join("request.xml"), folder.path().join("a b.xml")).unwrap();
    let sarif: Value =
        serde_json::from_str(&run(folder.path(), &["validate", "--format", "sarif", "."]).1).unwrap();
    let (results, driver) = (&sarif["runs"][0]["results"], &sarif["runs"][0]["tool"]["driver"]);
    assert_eq!((results.as_array().unwrap().len(), &driver["rules"][0]["id"]), (2, &json!("calendar")));
    let place =
        json!({"artifactLocation": {"uri": "./a%20b.xml"}, "region": {"startLine": 4, "startColumn": 3}});
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    let outcomes =
        run(folder.path(), &["validate", "--format", "operation-outcome", "request.xml", "good.xml"]).1;
    assert_eq!(
        lines(&outcomes).iter().map(|outcome| &outcome["issue"][0]["severity"]).collect::<Vec<_>>(),
        ["error", "information"]
    );
    for (outcome, kind) in outcomes.lines().flat_map(|outcome| [(outcome, "fhir-stu3"), (outcome, "fhir-r4")])
    {
        assert_eq!(
            bluelight::validator().kind(bluelight::kind(kind).unwrap()).validate(outcome).findings(),
            []
        );
    }
}

#[cfg(unix)]
#[test]
fn a_message_cannot_act_on_the_terminal() {
    let (folder, name) = (folder(), "\u{1b}[2J\u{9b}.xml");
    fs::write(folder.path().join(name), "<a b='\u{1b}]0;title\u{7}\u{202e}'/>").unwrap();
    for format in ["human", "json", "sarif", "operation-outcome"] {
        let (status, output, _) = run(folder.path(), &["validate", "--format", format, name]);
        assert!(status == 1 && !output.contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{202e}']), "{output:?}");
    }
    assert_eq!(lines(&run(folder.path(), &["validate", "--format", "json", name]).1)[0]["file"], name);
    let is_coloured =
        |command: &mut Command| command.env("CLICOLOR_FORCE", "1").output().unwrap().stdout.contains(&0x1b);
    assert!(is_coloured(&mut command(folder.path(), &["validate", "request.xml"])));
    assert!(!is_coloured(command(folder.path(), &["validate", "request.xml"]).env("NO_COLOR", "1")));
}

#[test]
fn explain_knows_each_rule_that_the_docs_list() {
    for page in ["exchange.md", "fhir.md"] {
        let page =
            fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(page)).unwrap();
        let table = page.split_once("| Rule | Severity |").unwrap().1.split("\n\n").next().unwrap();
        let first_cells = table.lines().skip(2).filter_map(|line| line.split('|').nth(1));
        for rule in first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)) {
            let (status, output, _) = run(Path::new("."), &["explain", rule]);
            assert!(status == 0 && output.contains(rule), "{rule}:\n{output}");
        }
    }
}

#[test]
fn explain_knows_each_sort_of_term() {
    let terms = [
        ("journey-id", "the first id must be the journey id"),
        ("order", "general rule"),
        ("CONF:10284", "8867-4"),
        ("10284", "bluelight::ems::heart_rate::HeartRate"),
        ("2.16.840.1.113883.2.1.3.2.4.17.329", "R1 Red 1"),
        ("2.16.840.1.113883.2.1.4.1", "verified NHS number"),
        ("2.16.840.1.113883.17.3.10.1.145", "HeartRate is a template of POCD_MT000040.Observation"),
        ("evitals.10", "HeartRate/value"),
        ("ADS15", "bluelight::ads"),
        ("SceneSafeFlag", "value: 1..1, BL"),
    ];
    for (term, expected) in terms {
        let (status, output, _) = run(Path::new("."), &["explain", term]);
        assert!(status == 0 && output.contains(expected), "{term}:\n{output}");
    }
}

#[test]
fn a_closed_pipe_does_not_hide_a_later_fault() {
    let folder = folder();
    let late = format!("\n{}", fs::read_to_string(folder.path().join("good.xml")).unwrap());
    (0..200).for_each(|number| fs::write(folder.path().join(format!("a{number}.xml")), &late).unwrap());
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(folder.path(), &["validate", "."]).stdout(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn allowing_no_known_rule_is_a_warning() {
    let (status, _, errors) = run(folder().path(), &["validate", "--allow", "time-offest", "good.xml"]);
    assert!(status == 0 && errors.contains("time-offest"), "{errors}");
}
