//! The counts that end a run.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use bluelight_runtime::Severity;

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
}

fn counted(count: usize, noun: &str) -> String {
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

    pub fn add(&mut self, other: Self) {
        self.status = self.status.max(other.status);
        self.files += other.files;
        self.messages += other.messages;
        self.messages_with_errors += other.messages_with_errors;
        other.counts.into_iter().for_each(|(rule, count)| *self.counts.entry(rule).or_default() += count);
    }

    pub fn rules(&self) -> BTreeSet<&'static str> {
        self.counts.keys().map(|(_, rule)| *rule).collect()
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut rules: Vec<_> = self.counts.iter().collect();
        rules.sort_by_key(|((severity, rule), count)| (Reverse(*severity), Reverse(**count), *rule));
        if !rules.is_empty() {
            writeln!(out, "Findings by rule:")?;
        }
        for ((severity, rule), count) in &rules {
            writeln!(out, "{count:>7}  {severity:<7}  {rule}")?;
        }
        let total = |wanted| {
            rules.iter().filter(|((severity, _), _)| *severity == wanted).map(|(_, count)| **count).sum()
        };
        let failing = match self.messages_with_errors {
            count if count > 0 && self.messages > 1 => format!(" in {}", counted(count, "message")),
            _ => String::new(),
        };
        let (errors, warnings) =
            (counted(total(Severity::Error), "error"), counted(total(Severity::Warning), "warning"));
        writeln!(
            out,
            "{} in {}: {errors}{failing}, {warnings}",
            counted(self.messages, "message"),
            counted(self.files, "file")
        )
    }
}
