//! The commands that print one thing.

use std::io;
use std::path::Path;

use bluelight_runtime::{Detail, Kind, Report};

use crate::arguments::{Convert, Example, Explain, named};
use crate::explain::Explainer;
use crate::output::Origin;
use crate::status::{Status, print, say};
use crate::terminal::printable;
use crate::{batch, inputs};

pub fn convert(kinds: &'static [Kind], Convert { to, reading, file }: &Convert) -> io::Result<Status> {
    let first_two = inputs::messages(file, reading.max_bytes).and_then(|all| all.take(2).collect());
    let (line, bytes) = match first_two.map(|all: Vec<_>| <[_; 1]>::try_from(all)) {
        Ok(Ok([only])) => only,
        Ok(Err(_)) => {
            say(format_args!(
                "{}: this is NDJSON, with a message on each line, but `convert` takes one message\n  \
                 help: give it one line at a time, with `-` as the file",
                printable(&file.to_string_lossy())
            ));
            return Ok(Status::Unusable);
        }
        Err(error) => return Ok(say_unreadable(file, &error)),
    };
    let converted = batch::pool(1, reading.max_depth)?
        .install(|| reading.validator(kinds, reading.options()).convert(bytes, (*to).into()));
    let report = match converted {
        Ok(converted) => print(converted.message.as_bytes()).map(|()| converted.report)?,
        Err(report) => report,
    };
    say_findings(Origin { file: &file.to_string_lossy(), line }, &report);
    Ok(Status::of(&report))
}

pub(crate) fn say_unreadable(file: &Path, error: &io::Error) -> Status {
    say(format_args!("{}: cannot be opened: {error}", printable(&file.to_string_lossy())));
    Status::Unusable
}

pub(crate) fn say_findings(origin: Origin, report: &Report) {
    let name = printable(origin.file);
    for mut finding in report.into_iter().cloned() {
        finding.line = origin.line_in_file(finding.line);
        say(format_args!("{name}:{}{finding}", if finding.line > 0 { "" } else { " " }));
    }
}

pub fn example(kinds: &[Kind], Example { kind, full, to }: &Example) -> io::Result<Status> {
    print_or_say(named(kinds, kind).example(if *full { Detail::Full } else { Detail::Minimal }, (*to).into()))
}

pub fn explain(kinds: &[Kind], Explain { term, all }: &Explain) -> io::Result<Status> {
    print_or_say(Explainer::new(kinds, *all).explain(term))
}

fn print_or_say(text: Result<String, impl std::fmt::Display>) -> io::Result<Status> {
    match text {
        Ok(text) => print(text.as_bytes()).map(|()| Status::Clean),
        Err(cause) => {
            say(cause);
            Ok(Status::Unusable)
        }
    }
}
