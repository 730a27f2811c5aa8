//! One page for a test analyst. It has no script and refers to nothing, and all from a message goes through [`Text`].

mod chart;
mod fields;
mod narrative;
mod source;

use std::fmt::{self, Display};
use std::io::{self, Write};

use bluelight_runtime::Severity;
use bluelight_runtime::support::view::Seen;

use super::summary::counted;
use super::{Entry, Summary, acts, entries, outline};

/// The policy is a second guard: even markup that slipped through could load and run nothing.
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">"#;

/// The rules after these are folded away.
const MOST_RULES: usize = 10;

/// Text that stays text, in an element or in a quoted attribute.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.char_indices().try_for_each(|(at, c)| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\r' if self.0[at..].starts_with("\r\n") => Ok(()),
            c if acts(c) && !matches!(c, '\n' | '\t') => c.escape_default().fmt(f),
            c => fmt::Write::write_char(f, c),
        })
    }
}

/// A finding's message, with what it quotes set as code.
fn message(text: &str) -> String {
    let piece = |(index, piece)| {
        if index % 2 == 1 { format!("<code>{}</code>", Text(piece)) } else { Text(piece).to_string() }
    };
    text.split('`').enumerate().map(piece).collect()
}

/// The whole page, around the parts for its files.
pub fn page(out: &mut impl Write, title: &str, summary: &Summary, files: &[u8]) -> io::Result<()> {
    let (title, style) = (Text(title), include_str!("style.css"));
    writeln!(out, "{HEAD}\n<title>{title} · Bluelight</title>\n<style>\n{style}</style>\n</head>\n<body>")?;
    let verdict =
        summary.counts.keys().map(|(severity, _)| *severity).max().filter(|worst| *worst > Severity::Info);
    let verdict = verdict.map_or(if summary.messages == 0 { "warning" } else { "clean" }, Severity::as_str);
    writeln!(out, "<header><p>Bluelight</p><h1>{title}</h1></header>\n<main>")?;
    writeln!(out, r#"<section class="summary"><h2 class="verdict {verdict}">{}</h2>"#, summary.totals())?;
    let rules = summary.by_rule();
    let (first, others) = rules.split_at(if rules.len() > MOST_RULES + 2 { MOST_RULES } else { rules.len() });
    if !first.is_empty() {
        by_rule(out, "<tr><th>Count<th>Severity<th>Rule<th>First finding", first, summary)?;
    }
    if !others.is_empty() {
        writeln!(out, "<details><summary>{} more rules</summary>", others.len())?;
        by_rule(out, "", others, summary)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</section>")?;
    out.write_all(files)?;
    writeln!(out, "</main>\n</body>\n</html>")
}

fn by_rule(
    out: &mut impl Write,
    head: &str,
    rules: &[(Severity, &'static str, usize)],
    summary: &Summary,
) -> io::Result<()> {
    writeln!(out, "<table>{head}")?;
    for &(severity, rule, count) in rules {
        let message = message(summary.messages_by_rule.get(&(severity, rule)).map_or("", String::as_str));
        let badge = format!(r#"<span class="badge {severity}">{severity}</span>"#);
        writeln!(out, "<tr><td>{count}<td>{badge}<td><code>{}</code><td>{message}", Text(rule))?;
    }
    writeln!(out, "</table>")
}

/// A file with all that it holds.
pub fn file(out: &mut Vec<u8>, name: &str, all: &[Seen], source: &str) -> io::Result<()> {
    let findings: Vec<_> = all.iter().flat_map(|seen| entries(&seen.report)).collect();
    let kinds: Vec<_> = all.iter().filter_map(|seen| seen.report.kind()).collect();
    let is_shown = all.iter().any(|seen| seen.view.is_some());
    start(out, name, &kinds.join(", "), &findings, is_shown || !findings.is_empty())?;
    if source.is_empty() {
        source::list(out, &findings)?;
    } else {
        part(out, "source", "Source and findings", "", !is_shown || !findings.is_empty(), |out| {
            source::write(out, source, &findings)
        })?;
    }
    for (index, Seen { view, narratives, series, .. }) in all.iter().enumerate() {
        let of = if all.len() > 1 { format!("payload {}", index + 1) } else { String::new() };
        if !series.is_empty() {
            part(out, "charts", "Timed quantities", &of, true, |out| {
                series.iter().try_for_each(|own| chart::write(out, own))
            })?;
        }
        if !narratives.is_empty() {
            let write = |out: &mut _| narratives.iter().try_for_each(|own| narrative::write(out, own));
            part(out, "narrative", "Narrative", &of, is_shown, write)?;
        }
        if let Some((rust, view)) = view {
            part(out, "fields", "Fields", format!("{rust} {of}").trim_end(), true, |out| {
                fields::write(out, &outline::of(view))
            })?;
        }
    }
    writeln!(out, "</details>")
}

/// A file with its findings, and nothing that quotes it.
pub fn findings_only(
    out: &mut Vec<u8>,
    name: &str,
    kind: Option<&str>,
    findings: &[Entry],
) -> io::Result<()> {
    start(out, name, kind.unwrap_or_default(), findings, !findings.is_empty())?;
    source::list(out, findings)?;
    writeln!(out, "</details>")
}

fn start(out: &mut Vec<u8>, name: &str, kinds: &str, findings: &[Entry], is_open: bool) -> io::Result<()> {
    let (name, kinds) = (Text(name), Text(kinds));
    write!(out, r#"<details class="file"{}><summary><h2>{name}</h2> <small>{kinds}</small>"#, open(is_open))?;
    for (severity, noun) in
        [(Severity::Error, "error"), (Severity::Warning, "warning"), (Severity::Info, "note")]
    {
        let count = findings.iter().filter(|finding| finding.severity == severity).count();
        if count > 0 {
            write!(out, r#" <span class="badge {severity}">{}</span>"#, counted(count, noun))?;
        }
    }
    let clean = if findings.is_empty() { r#" <span class="badge clean">no findings</span>"# } else { "" };
    writeln!(out, "{clean}</summary>")
}

fn part(
    out: &mut Vec<u8>,
    class: &str,
    title: &str,
    aside: &str,
    is_open: bool,
    write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let (open, aside) = (open(is_open), Text(aside));
    writeln!(
        out,
        r#"<details class="part"{open}><summary><h3>{title}</h3> <small>{aside}</small></summary><div class="{class}">"#
    )?;
    write(out)?;
    writeln!(out, "</div></details>")
}

fn open(is_open: bool) -> &'static str {
    if is_open { " open" } else { "" }
}
