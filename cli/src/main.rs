//! The `bluelight` command.

mod arguments;
mod batch;
mod explain;
mod inputs;
mod output;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Command, Reading, To};
use bluelight::{Detail, Report};
use clap::{CommandFactory, Parser};
use output::printable;

/// The exit status. The gravest of a run wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Clean,
    Errors,
    Unusable,
}

impl Status {
    fn of(report: &Report) -> Self {
        if report.has_errors() { Self::Errors } else { Self::Clean }
    }
}

/// Writes a line to standard error, which may be closed.
fn say(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// A reader that has gone away is no failure.
fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn print(text: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(text).and_then(|()| out.flush()))
}

fn convert(file: &Path, to: To, reading: &Reading) -> io::Result<Status> {
    let (name, options) = (printable(&file.to_string_lossy()), reading.options());
    let bytes = match inputs::read(file, reading.max_bytes) {
        Ok(bytes) => bytes,
        Err(error) => {
            say(format_args!("{name}: cannot be opened: {error}"));
            return Ok(Status::Unusable);
        }
    };
    let converted =
        batch::pool(1, reading.max_depth)?.install(|| reading.validator(options).convert(bytes, to.into()));
    let report = match converted {
        Ok(converted) => print(converted.message.as_bytes()).map(|()| converted.report)?,
        Err(report) => report,
    };
    report
        .into_iter()
        .for_each(|finding| say(format_args!("{name}:{}{finding}", if finding.line > 0 { "" } else { " " })));
    Ok(Status::of(&report))
}

fn run(command: Command) -> io::Result<Status> {
    match command {
        Command::Validate(arguments) => return batch::validate(&arguments),
        Command::Convert { to, reading, file } => return convert(&file, to, &reading),
        Command::Example { kind, full, to } => {
            match kind.example(if full { Detail::Full } else { Detail::Minimal }, to.into()) {
                Ok(example) => print(example.as_bytes())?,
                Err(report) => {
                    say(report);
                    return Ok(Status::Unusable);
                }
            }
        }
        Command::Explain { term, all } => match explain::explain(&term, all) {
            Ok(text) => print(text.as_bytes())?,
            Err(cause) => {
                say(cause);
                return Ok(Status::Unusable);
            }
        },
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "bluelight", &mut script);
            print(&script)?;
        }
    }
    Ok(Status::Clean)
}

fn main() -> ExitCode {
    let status = run(Command::parse()).unwrap_or_else(|error| {
        say(format_args!("bluelight: {error}"));
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
