//! The commands that print one thing.

use std::io;
use std::path::Path;

use bluelight_runtime::{Detail, Kind, Report};

use crate::arguments::{Convert, Example, Explain, Reading, named};
use crate::explain::Explainer;
use crate::status::{Status, print, say};
use crate::terminal::printable;
use crate::{batch, inputs};

pub fn convert(kinds: &'static [Kind], Convert { to, reading, file }: &Convert) -> io::Result<Status> {
    let Some(bytes) = read_or_say(file, reading) else { return Ok(Status::Unusable) };
    let converted = batch::pool(1, reading.max_depth)?
        .install(|| reading.validator(kinds, reading.options()).convert(bytes, (*to).into()));
    let report = match converted {
        Ok(converted) => print(converted.message.as_bytes()).map(|()| converted.report)?,
        Err(report) => report,
    };
    say_findings(file, &report);
    Ok(Status::of(&report))
}

pub(crate) fn read_or_say(file: &Path, reading: &Reading) -> Option<Vec<u8>> {
    let name = printable(&file.to_string_lossy());
    inputs::read(file, reading.max_bytes)
        .map_err(|error| say(format_args!("{name}: cannot be opened: {error}")))
        .ok()
}

pub(crate) fn say_findings(file: &Path, report: &Report) {
    let name = printable(&file.to_string_lossy());
    for finding in report {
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
