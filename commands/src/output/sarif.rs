//! Findings as a SARIF 2.1.0 log, for code scanning.

use std::collections::BTreeMap;
use std::io::{self, Write};

use bluelight_runtime::{Kind, Severity};

use super::machine::Quoted;
use super::{Entry, Summary};
use crate::explain::Explainer;

pub const START: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"columnKind":"unicodeCodePoints","results":["#;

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

pub fn results(out: &mut Vec<u8>, file: &str, entries: &[Entry]) -> io::Result<()> {
    let uri = uri(file);
    for Entry { severity, rule, path, line, column, message, .. } in entries {
        let (level, message) = (level(*severity), escaped(message));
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

fn level(severity: Severity) -> &'static str {
    if severity == Severity::Info { "note" } else { severity.as_str() }
}

/// SARIF reads brackets as a link.
fn escaped(text: &str) -> String {
    without_placeholders(&text.replace('[', "\\[").replace(']', "\\]"))
}

fn without_placeholders(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn rule(explainer: &Explainer, id: &str, severity: Severity) -> String {
    let (full, help) = (explainer.description(id), explainer.help(id));
    let short = full.split_inclusive(". ").next().unwrap_or_default().trim_end();
    let advice =
        format!("`bluelight explain {id}` says more. `--allow {id}` accepts a sender's known quirk.");
    let texts = [short, &full, &format!("{help}\n{advice}"), &format!("```text\n{help}```\n\n{advice}")];
    let [short, full, text, markdown] = texts.map(|text| Quoted(&without_placeholders(text)).to_string());
    let (id, level) = (Quoted(id), level(severity));
    let descriptions =
        format!(r#""shortDescription":{{"text":{short}}},"fullDescription":{{"text":{full}}}"#);
    let help = format!(r#""help":{{"text":{text},"markdown":{markdown}}}"#);
    format!(r#"{{"id":{id},{descriptions},{help},"defaultConfiguration":{{"level":"{level}"}}}}"#)
}

pub fn end(out: &mut impl Write, kinds: &[Kind], summary: &Summary) -> io::Result<()> {
    // The gravest comes last, and so stays.
    let rules: BTreeMap<_, _> = summary.counts.keys().map(|(severity, id)| (*id, *severity)).collect();
    let explainer = Explainer::new(kinds, false);
    let rules: Vec<_> = rules.into_iter().map(|(id, severity)| rule(&explainer, id, severity)).collect();
    let (version, rules) = (env!("CARGO_PKG_VERSION"), rules.join(",\n"));
    writeln!(
        out,
        "\n],\"tool\":{{\"driver\":{{\"name\":\"bluelight\",\"version\":\"{version}\",\"rules\":[{rules}]}}}}}}]}}"
    )
}
