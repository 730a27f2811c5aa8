//! Findings for programs: JSON lines, SARIF 2.1.0 and FHIR OperationOutcome.

use std::fmt::{self, Display};
use std::io::{self, Write};

use bluelight_runtime::Severity;

use super::{Entry, acts};

/// A JSON string, which is also safe to show on a terminal.
struct Quoted<'a>(&'a str);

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

pub fn json(out: &mut Vec<u8>, file: &str, kind: Option<&str>, entries: &[Entry]) -> io::Result<()> {
    write!(out, r#"{{"file":{},"kind":{},"findings":["#, Quoted(file), Quoted(kind.unwrap_or("unknown")))?;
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
    writeln!(out, "]}}")
}

pub const SARIF_START: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"columnKind":"unicodeCodePoints","results":["#;

/// A file's path as a URI reference.
fn uri(file: &str) -> String {
    let file = file.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!(
        "{}{}",
        if file.starts_with('/') { "file://" } else { "" },
        file.bytes().map(encoded).collect::<String>()
    )
}

pub fn sarif_results(out: &mut Vec<u8>, file: &str, entries: &[Entry]) -> io::Result<()> {
    let uri = uri(file);
    for Entry { severity, rule, path, line, column, message, .. } in entries {
        let level = if *severity == Severity::Info { "note" } else { severity.as_str() };
        // SARIF reads brackets as a link and braces as a placeholder.
        let message = message.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}");
        write!(
            out,
            ",\n{{\"ruleId\":{},\"level\":\"{level}\",\"message\":{{\"text\":{}}},",
            Quoted(rule),
            Quoted(&message)
        )?;
        write!(out, r#""locations":[{{"physicalLocation":{{"artifactLocation":{{"uri":"{uri}"}},"#)?;
        write!(out, r#""region":{{"startLine":{line},"startColumn":{column}}}}},"#)?;
        write!(out, r#""logicalLocations":[{{"fullyQualifiedName":{}}}]}}]}}"#, Quoted(path))?;
    }
    Ok(())
}

pub fn sarif_end<'a>(out: &mut impl Write, rules: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
    let rules: Vec<_> = rules.into_iter().map(|rule| format!(r#"{{"id":{}}}"#, Quoted(rule))).collect();
    let (version, rules) = (env!("CARGO_PKG_VERSION"), rules.join(","));
    writeln!(
        out,
        "\n],\"tool\":{{\"driver\":{{\"name\":\"bluelight\",\"version\":\"{version}\",\"rules\":[{rules}]}}}}}}]}}"
    )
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
pub fn operation_outcome(out: &mut Vec<u8>, file: &str, entries: &[Entry]) -> io::Result<()> {
    write!(out, r#"{{"resourceType":"OperationOutcome","issue":["#)?;
    for (index, Entry { severity, rule, path, line, column, message, .. }) in entries.iter().enumerate() {
        let severity = if *severity == Severity::Info { "information" } else { severity.as_str() };
        write!(out, r#"{}{{"severity":"{severity}","code":"{}","#, separator(index), issue_type(rule))?;
        write!(out, r#""details":{{"coding":[{{"code":{}}}],"text":{}}},"#, Quoted(rule), Quoted(message))?;
        let place = format!("{}:{line}:{column}", super::printable(file));
        write!(out, r#""diagnostics":{},"location":[{}]}}"#, Quoted(&place), Quoted(path))?;
    }
    // An OperationOutcome needs at least one issue.
    if entries.is_empty() {
        let details = r#""severity":"information","code":"informational","details":{"text":"no findings"}"#;
        write!(out, r#"{{{details},"diagnostics":{}}}"#, Quoted(&super::printable(file)))?;
    }
    writeln!(out, "]}}")
}
