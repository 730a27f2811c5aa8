//! Validates many files at once, and reports on them in the order given.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use bluelight_runtime::support::is_rule;
use bluelight_runtime::support::view::see;
use bluelight_runtime::{Kind, Options, Severity, Validator, source_text};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::arguments::{Excerpts, Format, Validate};
use crate::inputs::{self, Content, Input, Ndjson};
use crate::ndjson::{Line, Lines};
use crate::output::{Cursor, Entry, Origin, Printer, Renderer, Summary, html};
use crate::status::{Status, say};
use crate::terminal::printable;

/// Only this many files or lines a job are in hand at once, so memory does not grow with their number.
const MESSAGES_A_JOB: usize = 64;
/// Long lines fill a hand sooner.
const BYTES_A_JOB: usize = 1 << 20;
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
    /// How many messages at the start of NDJSON may be quoted.
    most_lines_with_excerpts: usize,
}

/// The text to print on a file or a line, and its counts.
type Rendered = (Vec<u8>, Summary);

enum Checked {
    Done(Rendered),
    /// Its lines are checked in its turn to be printed, so that their findings need not wait in memory.
    Ndjson(PathBuf, Ndjson),
}

/// Where the results of a run go.
struct Results<'a> {
    printer: Printer,
    summary: Summary,
    progress: &'a ProgressBar,
}

impl Results<'_> {
    fn print(&mut self, all: Vec<Rendered>) -> io::Result<()> {
        self.progress.suspend(|| {
            for (text, counts) in all {
                self.summary.add(counts);
                self.printer.add(&text)?;
            }
            self.printer.flush()
        })
    }
}

pub fn validate(kinds: &'static [Kind], arguments: &Validate) -> io::Result<Status> {
    for rule in arguments.reading.allowed().filter(|rule| !is_rule(kinds, rule)) {
        say(format_args!("bluelight: --allow names `{}`, but there is no such rule", printable(rule)));
    }
    let options = arguments.reading.options();
    let files = || inputs::list(&arguments.paths);
    let most_with_excerpts = match (arguments.excerpts, arguments.format) {
        (Excerpts::Auto, Format::Human) => MOST_FILES_WITH_EXCERPTS,
        (Excerpts::Auto, Format::Html) => MOST_FILES_IN_FULL_ON_A_PAGE,
        (Excerpts::Always, _) => usize::MAX,
        _ => 0,
    };
    let has_excerpts = arguments.excerpts == Excerpts::Always
        || (most_with_excerpts > 0 && files().nth(most_with_excerpts).is_none());
    let renderer = Renderer::new(kinds, arguments.format, has_excerpts);
    let checker = Checker {
        validator: arguments.reading.validator(kinds, options.clone()),
        options: &options,
        max_bytes: arguments.reading.max_bytes,
        renderer,
        most_lines_with_excerpts: most_with_excerpts,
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
    let status = pool.install(|| {
        let mut results =
            Results { printer: Printer::start(arguments.format)?, summary, progress: &progress };
        let (mut files, mut in_hand) = (files(), Vec::new());
        loop {
            let next: Vec<_> = files.by_ref().take(MESSAGES_A_JOB * pool.current_num_threads()).collect();
            let (is_last, done) = (next.is_empty(), std::mem::take(&mut in_hand));
            let check = || {
                next.into_par_iter()
                    .with_max_len(1)
                    .map(|input| checker.check_file(input))
                    .inspect(|_| progress.inc(1))
                    .collect()
            };
            // One chunk is printed while the next is checked.
            let printed;
            (printed, in_hand) = rayon::join(|| checker.print(done, &mut results), check);
            printed?;
            if is_last {
                progress.finish_and_clear();
                return results.printer.finish(kinds, &results.summary).map(|()| results.summary.status);
            }
        }
    });
    progress.finish_and_clear();
    status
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

/// The next lines to check at once, and the error that ended them.
fn next_lines(lines: &mut Lines) -> (Vec<Line>, io::Result<()>) {
    let (jobs, mut chunk, mut bytes) = (rayon::current_num_threads(), Vec::new(), 0);
    while chunk.len() < jobs || (chunk.len() < jobs * MESSAGES_A_JOB && bytes < jobs * BYTES_A_JOB) {
        match lines.next() {
            Some(Ok(line)) => {
                bytes += line.bytes.len();
                chunk.push(line);
            }
            Some(Err(error)) => return (chunk, Err(error)),
            None => break,
        }
    }
    (chunk, Ok(()))
}

impl Checker<'_> {
    fn check_file(&self, input: Input) -> Checked {
        let (text, summary) = match input {
            Input::File(path) => match inputs::read(&path, self.max_bytes) {
                Ok(Content::Whole(bytes)) => {
                    self.check(self.renderer, Origin { file: &path.to_string_lossy(), line: None }, &bytes)
                }
                Ok(Content::Ndjson(ndjson)) => return Checked::Ndjson(path, ndjson),
                Err(error) => self.unreadable(&path, &error),
            },
            Input::Other(path) => {
                let message = match inputs::has_extension(&path, &["zip"]) {
                    true => {
                        "this is a zip archive, and was not checked; unpack it to check the messages inside"
                    }
                    false => "this is hidden, or of a type that is no message, and was not checked",
                };
                self.on_file(&path, Entry::on_file(Severity::Info, "not-checked", message))
            }
            Input::Unreadable(path, error) => self.unreadable(&path, &error),
        };
        Checked::Done((text, Summary { files: 1, ..summary }))
    }

    fn print(&self, all: Vec<Checked>, results: &mut Results) -> io::Result<()> {
        let mut ready = Vec::new();
        for checked in all {
            match checked {
                Checked::Done(rendered) => ready.push(rendered),
                Checked::Ndjson(path, ndjson) => {
                    results.print(std::mem::take(&mut ready))?;
                    results.summary.files += 1;
                    match ndjson.lines(self.max_bytes) {
                        Ok(lines) => self.check_lines(&path, lines, results)?,
                        Err(error) => ready.push(self.unreadable(&path, &error)),
                    }
                }
            }
        }
        results.print(ready)
    }

    fn check_lines(&self, path: &Path, mut lines: Lines, results: &mut Results) -> io::Result<()> {
        let (file, mut done) = (path.to_string_lossy(), 0);
        loop {
            let (chunk, read) = next_lines(&mut lines);
            let check = |(index, line): (usize, &Line)| {
                let mut renderer = self.renderer;
                renderer.has_excerpts &= done + index < self.most_lines_with_excerpts;
                self.check(renderer, Origin { file: &file, line: Some(line.number) }, &line.bytes)
            };
            let mut rendered: Vec<_> = chunk.par_iter().enumerate().map(check).collect();
            rendered.extend(read.err().map(|error| self.unreadable(path, &error)));
            if rendered.is_empty() {
                return Ok(());
            }
            done += chunk.len();
            results.print(rendered)?;
        }
    }

    fn check(&self, renderer: Renderer, origin: Origin, bytes: &[u8]) -> Rendered {
        let mut rendered = Rendered::default();
        if renderer.format == Format::Html && renderer.has_excerpts {
            let all = see(&self.validator, bytes, false);
            rendered.1.count_seen(&all);
            rendered.0 = html::file(origin, &all, &source_text(bytes, self.options)).into_string().into();
            return rendered;
        }
        let reports = self.validator.validate_each(bytes);
        let needs_source =
            renderer.has_excerpts && reports.iter().any(|report| !report.findings().is_empty());
        let source = if needs_source { source_text(bytes, self.options) } else { "".into() };
        let mut source = Cursor::new(&source, origin.first_line());
        for report in &reports {
            add(&mut rendered, renderer, origin, report.kind(), &origin.entries(report), &mut source);
        }
        rendered
    }

    fn on_file(&self, path: &Path, entry: Entry) -> Rendered {
        let (mut rendered, origin) =
            (Rendered::default(), Origin { file: &path.to_string_lossy(), line: None });
        add(&mut rendered, self.renderer, origin, None, &[entry], &mut Cursor::new("", 1));
        rendered
    }

    fn unreadable(&self, path: &Path, error: &io::Error) -> Rendered {
        let message = format!("the file cannot be opened: {error}");
        let (text, summary) = self.on_file(path, Entry::on_file(Severity::Error, "unreadable", &message));
        (text, Summary { status: Status::Unusable, ..summary })
    }
}

/// Counts and renders the findings on one message.
fn add(
    (text, summary): &mut Rendered,
    renderer: Renderer,
    origin: Origin,
    kind: Option<&str>,
    entries: &[Entry],
    source: &mut Cursor,
) {
    summary.count(kind, entries);
    if renderer.format == Format::Html {
        summary.quote(entries);
    }
    renderer.render(text, origin, kind, entries, source);
}
