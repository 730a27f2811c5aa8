//! Validates many files at once, and reports on them in the order given.

use std::io::{self, IsTerminal};

use bluelight_runtime::support::is_rule;
use bluelight_runtime::support::view::see;
use bluelight_runtime::{Kind, Options, Severity, Validator};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::arguments::{Excerpts, Format, Validate};
use crate::inputs::{self, Input};
use crate::output::{Cursor, Entry, Printer, Renderer, Summary, entries, html};
use crate::status::{Status, say};
use crate::terminal::printable;

/// Only this many files a job are in hand at once, so memory does not grow with their number.
const FILES_A_JOB: usize = 64;
const MOST_FILES_WITH_EXCERPTS: usize = 10;
const MOST_FILES_IN_FULL_ON_A_PAGE: usize = 100;
/// Room for the recursion of the engine and the typed reader, with a margin.
const STACK_A_LEVEL: usize = 16 << 10;

/// Runs work on threads whose stacks fit the depth limit.
pub fn pool(jobs: usize, max_depth: usize) -> io::Result<rayon::ThreadPool> {
    let stack = max_depth.max(Options::DEFAULT_MAX_DEPTH).saturating_mul(STACK_A_LEVEL);
    let built = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(stack).build();
    built.map_err(|error| {
        io::Error::other(format!("cannot start the jobs; lower --jobs or --max-depth: {error}"))
    })
}

struct Checker<'a> {
    validator: Validator,
    options: &'a Options,
    max_bytes: usize,
    renderer: Renderer,
}

pub fn validate(kinds: &'static [Kind], arguments: &Validate) -> io::Result<Status> {
    for rule in arguments.reading.allowed().filter(|rule| !is_rule(kinds, rule)) {
        say(format_args!("bluelight: --allow names `{}`, but there is no such rule", printable(rule)));
    }
    let options = arguments.reading.options();
    let files = || inputs::list(&arguments.paths);
    let has_excerpts = match arguments.excerpts {
        Excerpts::Auto => match arguments.format {
            Format::Human => files().nth(MOST_FILES_WITH_EXCERPTS).is_none(),
            Format::Html => files().nth(MOST_FILES_IN_FULL_ON_A_PAGE).is_none(),
            _ => false,
        },
        chosen => chosen == Excerpts::Always,
    };
    let renderer = Renderer::new(kinds, arguments.format, has_excerpts);
    let checker = Checker {
        validator: arguments.reading.validator(kinds, options.clone()),
        options: &options,
        max_bytes: arguments.reading.max_bytes,
        renderer,
    };
    let pool = pool(arguments.jobs.map_or(0, usize::from), arguments.reading.max_depth)?;
    let progress = progress_bar(|| files().count());
    let mut summary = Summary::default();
    for folder in inputs::idle_folders(&arguments.paths) {
        progress.suspend(|| {
            say(format_args!(
                "bluelight: there is no file to check in {}",
                printable(&folder.to_string_lossy())
            ))
        });
        summary.status = Status::Unusable;
    }
    let written = pool.install(|| {
        let (mut printer, mut files) = (Printer::start(arguments.format)?, files());
        let mut in_hand = Vec::new();
        loop {
            let next: Vec<_> = files.by_ref().take(FILES_A_JOB * pool.current_num_threads()).collect();
            let (is_last, done) = (next.is_empty(), std::mem::take(&mut in_hand));
            // One chunk is printed while the next is checked.
            let print = || {
                progress.suspend(|| {
                    done.into_iter()
                        .try_for_each(|(text, counts): (Vec<u8>, _)| {
                            summary.add(counts);
                            printer.add(&text)
                        })
                        .and_then(|()| printer.flush())
                })
            };
            let check = || {
                next.into_par_iter()
                    .with_max_len(1)
                    .map(|input| checker.check(input))
                    .inspect(|_| progress.inc(1))
                    .collect()
            };
            let printed;
            (printed, in_hand) = rayon::join(print, check);
            printed?;
            if is_last {
                progress.finish_and_clear();
                return printer.finish(kinds, &summary);
            }
        }
    });
    progress.finish_and_clear();
    written?;
    Ok(summary.status)
}

fn progress_bar(count: impl FnOnce() -> usize) -> ProgressBar {
    match io::stderr().is_terminal().then(count) {
        Some(count @ 2..) => {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left");
            ProgressBar::new(count as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        }
        _ => ProgressBar::hidden(),
    }
}

impl Checker<'_> {
    fn check(&self, input: Input) -> (Vec<u8>, Summary) {
        let (mut text, mut summary) = (Vec::new(), Summary { files: 1, ..Summary::default() });
        let (read, path) = match input {
            Input::File(path) => (inputs::read(&path, self.max_bytes).map(Some), path),
            Input::Other(path) => (Ok(None), path),
            Input::Unreadable(path, error) => (Err(error), path),
        };
        let file = path.to_string_lossy();
        let mut add = |kind, entries: &[Entry], source: &mut Cursor| {
            summary.count(kind, entries);
            if self.renderer.format == Format::Html {
                summary.quote(entries);
            }
            self.renderer.render(&mut text, &file, kind, entries, source);
        };
        match read {
            Ok(Some(bytes)) if self.renderer.format == Format::Html && self.renderer.has_excerpts => {
                let all = see(&self.validator, &bytes, false);
                summary.count_seen(&all);
                let source = bluelight_runtime::source_text(&bytes, self.options);
                html::file(&mut text, &file, &all, &source).expect("writing to memory cannot fail");
            }
            Ok(Some(bytes)) => {
                let reports = self.validator.validate_each(&bytes);
                let needs_source =
                    self.renderer.has_excerpts && reports.iter().any(|report| !report.findings().is_empty());
                let source = if needs_source {
                    bluelight_runtime::source_text(&bytes, self.options)
                } else {
                    "".into()
                };
                let mut source = Cursor::new(&source);
                for report in &reports {
                    add(report.kind(), &entries(report), &mut source);
                }
            }
            Ok(None) => add(
                None,
                &[Entry::on_file(
                    Severity::Info,
                    "not-checked",
                    "this is hidden, or of a type that is no message, and was not checked",
                )],
                &mut Cursor::new(""),
            ),
            Err(error) => {
                add(
                    None,
                    &[Entry::on_file(
                        Severity::Error,
                        "unreadable",
                        &format!("the file cannot be opened: {error}"),
                    )],
                    &mut Cursor::new(""),
                );
                summary.status = Status::Unusable;
            }
        }
        (text, summary)
    }
}
