//! `bluelight show`, the page, NDJSON, and the formats for other tools.

mod browser;
mod explain;
mod formats;
mod ndjson;
mod page;
mod view;

use std::io::Write;
use std::process::{Command, Stdio};

use bluelight::{Detail, Syntax};
use serde_json::Value;

/// The exit status, standard output and standard error, for a message on standard input.
fn run(arguments: &[&str], message: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bluelight"));
    command.args(arguments).env_remove("CLICOLOR_FORCE");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(message.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn json(arguments: &[&str], message: &str) -> Value {
    serde_json::from_str(&run(arguments, message).1).unwrap()
}

fn example(kind: &str) -> String {
    bluelight::kind(kind).unwrap().example(Detail::Full, Syntax::Xml).unwrap()
}

/// A plain CDA document with one section.
fn document(title: &str, text: &str, entries: &str) -> String {
    format!(
        r#"<ClinicalDocument xmlns="urn:hl7-org:v3" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<component><structuredBody><component><section><title>{title}</title><text>{text}</text>
{entries}</section></component></structuredBody></component></ClinicalDocument>"#
    )
}

fn pulse(attributes: &str, time: &str, value: &str) -> String {
    format!(
        r#"<entry><observation classCode="OBS" {attributes}><code code="p" codeSystem="1.2.3" displayName="Pulse"/>
<effectiveTime value="{time}"/><value xsi:type="PQ" value="{value}" unit="/min"/></observation></entry>"#
    )
}
