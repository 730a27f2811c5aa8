//! The counts that end a run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use bluelight_runtime::Severity;
use bluelight_runtime::support::view::Seen;

use super::Entry;
use crate::status::Status;

#[derive(Default)]
pub struct Summary {
    pub status: Status,
    pub files: usize,
    pub messages: usize,
    pub messages_with_errors: usize,
    /// How often each rule was broken.
    pub counts: BTreeMap<(Severity, &'static str), usize>,
    /// The first message of each. Only a page has them, so only a page's run pays for them.
    pub messages_by_rule: BTreeMap<(Severity, &'static str), String>,
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Summary {
    pub fn count(&mut self, kind: Option<&str>, entries: &[Entry]) {
        let has_errors = entries.iter().any(|entry| entry.severity == Severity::Error);
        self.messages += usize::from(kind.is_some() || has_errors);
        self.messages_with_errors += usize::from(has_errors);
        self.status = self.status.max(if has_errors { Status::Errors } else { Status::Clean });
        entries.iter().for_each(|entry| *self.counts.entry((entry.severity, entry.rule)).or_default() += 1);
    }

    pub fn quote(&mut self, entries: &[Entry]) {
        for entry in entries {
            self.messages_by_rule
                .entry((entry.severity, entry.rule))
                .or_insert_with(|| entry.message.to_owned());
        }
    }

    /// Counts the messages of a file for a page.
    pub fn count_seen(&mut self, all: &[Seen]) {
        for Seen { report, .. } in all {
            let entries: Vec<_> = report.into_iter().map(Entry::from).collect();
            self.count(report.kind(), &entries);
            self.quote(&entries);
        }
    }

    pub fn add(&mut self, other: Self) {
        self.status = self.status.max(other.status);
        self.files += other.files;
        self.messages += other.messages;
        self.messages_with_errors += other.messages_with_errors;
        other.counts.into_iter().for_each(|(rule, count)| *self.counts.entry(rule).or_default() += count);
        for (rule, message) in other.messages_by_rule {
            self.messages_by_rule.entry(rule).or_insert(message);
        }
    }

    /// The gravest first, and of those the most frequent.
    pub fn by_rule(&self) -> Vec<(Severity, &'static str, usize)> {
        let mut rules: Vec<_> =
            self.counts.iter().map(|((severity, rule), count)| (*severity, *rule, *count)).collect();
        rules.sort_by_key(|(severity, rule, count)| (Reverse(*severity), Reverse(*count), *rule));
        rules
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        if !self.counts.is_empty() {
            writeln!(out, "Findings by rule:")?;
        }
        for (severity, rule, count) in self.by_rule() {
            writeln!(out, "{count:>7}  {severity:<7}  {rule}")?;
        }
        writeln!(out, "{}", self.totals())
    }

    pub fn totals(&self) -> String {
        let total =
            |wanted| self.counts.iter().filter(|(own, _)| own.0 == wanted).map(|(_, count)| count).sum();
        let failing = match self.messages_with_errors {
            count if count > 0 && self.messages > 1 => format!(" in {}", counted(count, "message")),
            _ => String::new(),
        };
        let (errors, warnings) =
            (counted(total(Severity::Error), "error"), counted(total(Severity::Warning), "warning"));
        format!(
            "{} in {}: {errors}{failing}, {warnings}",
            counted(self.messages, "message"),
            counted(self.files, "file")
        )
    }
}
