//! How a command ends, and how it prints.

use std::io::{self, Write};
use std::process::ExitCode;

use bluelight_runtime::Report;

/// The exit status. The gravest of a run wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Clean,
    Errors,
    Unusable,
}

impl Status {
    pub(crate) fn of(report: &Report) -> Self {
        if report.has_errors() { Self::Errors } else { Self::Clean }
    }

    /// The status of a run of `program`, which says why if it could not finish.
    pub fn at_end(program: &str, run: io::Result<Self>) -> ExitCode {
        let status = run.unwrap_or_else(|error| {
            say(format_args!("{program}: {error}"));
            Self::Unusable
        });
        ExitCode::from(status as u8)
    }
}

/// Writes a line to standard error, which may be closed.
pub fn say(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Writes to standard output. A reader that has gone away is no failure.
pub fn print(text: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let written = out.write_all(text).and_then(|()| out.flush());
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
