//! The commands that print one thing.

use std::io;

use bluelight_runtime::{Detail, Kind};

use crate::arguments::{Convert, Example, Explain, named};
use crate::output::printable;
use crate::status::{Status, print, say};
use crate::{batch, inputs};

pub fn convert(kinds: &'static [Kind], Convert { to, reading, file }: &Convert) -> io::Result<Status> {
    let (name, options) = (printable(&file.to_string_lossy()), reading.options());
    let bytes = match inputs::read(file, reading.max_bytes) {
        Ok(bytes) => bytes,
        Err(error) => {
            say(format_args!("{name}: cannot be opened: {error}"));
            return Ok(Status::Unusable);
        }
    };
    let converted = batch::pool(1, reading.max_depth)?
        .install(|| reading.validator(kinds, options).convert(bytes, (*to).into()));
    let report = match converted {
        Ok(converted) => print(converted.message.as_bytes()).map(|()| converted.report)?,
        Err(report) => report,
    };
    report
        .into_iter()
        .for_each(|finding| say(format_args!("{name}:{}{finding}", if finding.line > 0 { "" } else { " " })));
    Ok(Status::of(&report))
}

pub fn example(kinds: &[Kind], Example { kind, full, to }: &Example) -> io::Result<Status> {
    print_or_say(named(kinds, kind).example(if *full { Detail::Full } else { Detail::Minimal }, (*to).into()))
}

pub fn explain(kinds: &[Kind], Explain { term, all }: &Explain) -> io::Result<Status> {
    print_or_say(crate::explain::explain(kinds, term, *all))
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
