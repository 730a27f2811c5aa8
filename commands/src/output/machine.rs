//! Findings for programs: JSON lines and FHIR OperationOutcome.

use std::fmt::{self, Display};
use std::io::{self, Write};

use bluelight_runtime::support::view::Seen;
use bluelight_runtime::{Kind, Severity};

use super::{Entry, Origin, acts, fhir_path};

/// A JSON string, which is also safe to show on a terminal.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs_escape = |c: char| c == '"' || c == '\\' || acts(c);
        f.write_str("\"")?;
        for piece in self.0.split_inclusive(needs_escape) {
            match piece.chars().next_back().filter(|c| needs_escape(*c)) {
                Some(c @ ('"' | '\\')) => write!(f, "{}\\{c}", &piece[..piece.len() - 1])?,
                Some(c) => write!(f, "{}\\u{:04x}", &piece[..piece.len() - c.len_utf8()], u32::from(c))?,
                None => f.write_str(piece)?,
            }
        }
        f.write_str("\"")
    }
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

pub fn json(out: &mut Vec<u8>, origin: Origin, kind: Option<&str>, entries: &[Entry]) -> io::Result<()> {
    report(out, origin, kind, entries)?;
    writeln!(out, "}}")
}

/// The same line, with the message's type and its view.
pub fn view(out: &mut Vec<u8>, origin: Origin, seen: &Seen) -> io::Result<()> {
    report(out, origin, seen.report.kind(), &origin.entries(&seen.report))?;
    let (rust, view) = seen.view.as_ref().map(|(rust, view)| (rust, view)).unzip();
    write!(out, r#","type":{},"message":"#, serde_json::to_string(&rust)?)?;
    // serde_json leaves some characters that a terminal acts on. They can stand only in strings.
    for c in serde_json::to_string(&view)?.chars() {
        if acts(c) { write!(out, "\\u{:04x}", u32::from(c))? } else { write!(out, "{c}")? }
    }
    writeln!(out, "}}")
}

/// All of a line but its end.
fn report(out: &mut Vec<u8>, origin: Origin, kind: Option<&str>, entries: &[Entry]) -> io::Result<()> {
    write!(out, r#"{{"file":{},"#, Quoted(origin.file))?;
    if let Some(line) = origin.line {
        write!(out, r#""line":{line},"#)?;
    }
    write!(out, r#""kind":{},"findings":["#, Quoted(kind.unwrap_or("unknown")))?;
    for (index, Entry { severity, rule, path, line, column, message, trace }) in entries.iter().enumerate() {
        let (comma, rule, path, message) = (separator(index), Quoted(rule), Quoted(path), Quoted(message));
        write!(
            out,
            r#"{comma}{{"severity":"{severity}","rule":{rule},"path":{path},"line":{line},"column":{column},"message":{message}"#
        )?;
        if !trace.is_empty() {
            write!(out, r#","trace":{}"#, Quoted(trace))?;
        }
        out.push(b'}');
    }
    write!(out, "]")
}

/// FHIR's issue type for a rule.
fn issue_type(rule: &str) -> &'static str {
    match rule {
        "required" => "required",
        "value-set" | "code-spelling" => "code-invalid",
        "fixed-value" | "value-format" | "calendar" => "value",
        "not-checked" | "unknown-kind" => "not-supported",
        "unreadable" => "exception",
        "not-well-formed" | "encoding" | "doctype" | "order" | "too-many" | "stray-text" => "structure",
        _ if rule.starts_with("unknown-") => "structure",
        _ if rule.starts_with("limit-") => "too-costly",
        _ => "invalid",
    }
}

/// It is valid in both STU3 and R4.
pub fn operation_outcome(
    out: &mut Vec<u8>,
    origin: Origin,
    kind: Option<Kind>,
    entries: &[Entry],
) -> io::Result<()> {
    write!(out, r#"{{"resourceType":"OperationOutcome","issue":["#)?;
    for (index, Entry { severity, rule, path, line, column, message, .. }) in entries.iter().enumerate() {
        let severity = if *severity == Severity::Info { "information" } else { severity.as_str() };
        write!(out, r#"{}{{"severity":"{severity}","code":"{}","#, separator(index), issue_type(rule))?;
        write!(out, r#""details":{{"coding":[{{"code":{}}}],"text":{}}},"#, Quoted(rule), Quoted(message))?;
        let place = format!("{}:{line}:{column}", super::printable(origin.file));
        write!(out, r#""diagnostics":{},"location":[{}]"#, Quoted(&place), Quoted(path))?;
        if let Some(expression) = kind.and_then(|kind| fhir_path::expression(kind, path)) {
            write!(out, r#","expression":[{}]"#, Quoted(&expression))?;
        }
        out.push(b'}');
    }
    // An OperationOutcome needs at least one issue.
    if entries.is_empty() {
        let details = r#""severity":"information","code":"informational","details":{"text":"no findings"}"#;
        write!(out, r#"{{{details},"diagnostics":{}}}"#, Quoted(&super::printable(&origin.to_string())))?;
    }
    writeln!(out, "]}}")
}
