//! One page for a test analyst. It has no script and refers to nothing.
//!
//! The templates escape every value. [`Text`] also makes control characters visible.

mod chart;
mod fields;
mod narrative;
mod source;

use bluelight_runtime::Severity;
use bluelight_runtime::support::view::Seen;
use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use super::summary::counted;
use super::{Entry, Origin, Summary, acts, outline};

/// A second guard: even markup that slipped through could load and run nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// The rules after these are folded away.
const MOST_RULES: usize = 10;

/// Text from outside, with the characters that would hide or reorder others spelled as escapes.
struct Text<'a>(&'a str);

impl Render for Text<'_> {
    fn render_to(&self, out: &mut String) {
        let mut done = 0;
        for (at, found) in self.0.match_indices(|c| acts(c) && !matches!(c, '\n' | '\t')) {
            self.0[done..at].render_to(out);
            if !self.0[at..].starts_with("\r\n") {
                maud::display(found.escape_default()).render_to(out);
            }
            done = at + found.len();
        }
        self.0[done..].render_to(out);
    }
}

/// A finding's message, with what it quotes set as code.
fn message(text: &str) -> Markup {
    html! {
        @for (index, piece) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (Text(piece)) } } @else { (Text(piece)) }
        }
    }
}

/// The whole page. `files` is the markup that [`file()`] and [`findings_only`] gave.
pub fn page(title: &str, summary: &Summary, files: &str) -> Markup {
    html! {
        (DOCTYPE) "\n"
        html lang="en" { "\n"
            head { "\n"
                meta charset="utf-8"; "\n"
                meta http-equiv="Content-Security-Policy" content=(POLICY); "\n"
                meta name="viewport" content="width=device-width, initial-scale=1"; "\n"
                title { (Text(title)) " · Bluelight" } "\n"
                style { "\n" (PreEscaped(include_str!("style.css"))) } "\n"
            } "\n"
            body { "\n"
                header { p { "Bluelight" } h1 { (Text(title)) } } "\n"
                main { "\n" (overview(summary)) (PreEscaped(files)) } "\n"
            } "\n"
        } "\n"
    }
}

fn overview(summary: &Summary) -> Markup {
    let verdict =
        summary.counts.keys().map(|(severity, _)| *severity).max().filter(|worst| *worst > Severity::Info);
    let verdict = verdict.map_or(if summary.messages == 0 { "warning" } else { "clean" }, Severity::as_str);
    let rules = summary.by_rule();
    let (first, others) = rules.split_at(if rules.len() > MOST_RULES + 2 { MOST_RULES } else { rules.len() });
    html! {
        section.summary {
            h2.verdict.(verdict) { (summary.totals()) } "\n"
            @if !first.is_empty() {
                table {
                    tr; th; "Count" th; "Severity" th; "Rule" th; "First finding" "\n"
                    (rule_rows(first, summary))
                } "\n"
            }
            @if !others.is_empty() {
                details {
                    summary { (others.len()) " more rules" } "\n"
                    table { "\n" (rule_rows(others, summary)) } "\n"
                } "\n"
            }
        } "\n"
    }
}

fn rule_rows(rules: &[(Severity, &'static str, usize)], summary: &Summary) -> Markup {
    html! {
        @for &(severity, rule, count) in rules {
            tr;
            td; (count)
            td; span.badge.(severity.as_str()) { (severity.as_str()) }
            td; code { (Text(rule)) }
            td; (message(summary.messages_by_rule.get(&(severity, rule)).map_or("", String::as_str))) "\n"
        }
    }
}

/// A file, or a line of NDJSON, with all that it holds.
pub fn file(origin: Origin, all: &[Seen], source: &str) -> Markup {
    let findings: Vec<_> = all.iter().flat_map(|seen| origin.entries(&seen.report)).collect();
    let kinds: Vec<_> = all.iter().filter_map(|seen| seen.report.kind()).collect();
    let is_shown = all.iter().any(|seen| seen.view.is_some());
    html! {
        details.file open[is_shown || !findings.is_empty()] {
            (heading(origin, &kinds.join(", "), &findings))
            @if source.is_empty() {
                (source::list(&findings))
            } @else {
                @let rows = source::rows(source, origin.first_line(), &findings);
                (part("source", "Source and findings", "", !is_shown || !findings.is_empty(), rows))
            }
            @for (index, seen) in all.iter().enumerate() {
                @let payload = if all.len() > 1 { format!("payload {}", index + 1) } else { String::new() };
                (contents(seen, &payload, is_shown))
            }
        } "\n"
    }
}

fn contents(Seen { view, narratives, series, .. }: &Seen, payload: &str, is_shown: bool) -> Markup {
    html! {
        @if !series.is_empty() {
            @let charts = html! { @for own in series { (chart::figure(own)) } };
            (part("charts", "Timed quantities", payload, true, charts))
        }
        @if !narratives.is_empty() {
            @let articles = html! { @for own in narratives { (narrative::article(own)) } };
            (part("narrative", "Narrative", payload, is_shown, articles))
        }
        @if let Some((rust, view)) = view {
            @let tree = fields::tree(&outline::of(view));
            (part("fields", "Fields", format!("{rust} {payload}").trim_end(), true, tree))
        }
    }
}

/// A file with its findings, and nothing that quotes it.
pub fn findings_only(origin: Origin, kind: Option<&str>, findings: &[Entry]) -> Markup {
    html! {
        details.file open[!findings.is_empty()] {
            (heading(origin, kind.unwrap_or_default(), findings))
            (source::list(findings))
        } "\n"
    }
}

fn heading(origin: Origin, kinds: &str, findings: &[Entry]) -> Markup {
    let nouns = [(Severity::Error, "error"), (Severity::Warning, "warning"), (Severity::Info, "note")];
    html! {
        summary {
            h2 { (Text(&origin.to_string())) } " " small { (Text(kinds)) }
            @for (severity, noun) in nouns {
                @let count = findings.iter().filter(|finding| finding.severity == severity).count();
                @if count > 0 { " " span.badge.(severity.as_str()) { (counted(count, noun)) } }
            }
            @if findings.is_empty() { " " span.badge.clean { "no findings" } }
        } "\n"
    }
}

fn part(class: &str, title: &str, aside: &str, is_open: bool, content: Markup) -> Markup {
    html! {
        details.part open[is_open] {
            summary { h3 { (title) } " " small { (Text(aside)) } }
            div class=(class) { "\n" (content) }
        } "\n"
    }
}
