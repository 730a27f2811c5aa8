//! The report formats.

mod fhir_path;
pub mod html;
mod human;
pub mod machine;
pub mod outline;
mod sarif;
mod summary;

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use bluelight_runtime::{Finding, Kind, Report, Severity};
pub use human::Cursor;
pub use summary::Summary;

use crate::arguments::Format;
use crate::terminal::{acts, printable};

/// A finding of the library's, or one on a file that it never saw.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub severity: Severity,
    pub rule: &'static str,
    pub path: &'a str,
    pub line: usize,
    pub column: usize,
    pub message: &'a str,
    pub trace: &'a str,
}

impl<'a> From<&'a Finding> for Entry<'a> {
    fn from(finding: &'a Finding) -> Self {
        let Finding { severity, rule, line, column, trace, .. } = *finding;
        Self { severity, rule, path: &finding.path, line, column, message: &finding.message, trace }
    }
}

impl<'a> Entry<'a> {
    pub fn on_file(severity: Severity, rule: &'static str, message: &'a str) -> Self {
        Self { severity, rule, path: "/", line: 1, column: 1, message, trace: "" }
    }
}

/// Where a message came from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub file: &'a str,
    /// Its line, if the file is NDJSON.
    pub line: Option<usize>,
}

impl Origin<'_> {
    pub fn first_line(self) -> usize {
        self.line.unwrap_or(1)
    }

    /// The library counts from the start of the message, and gives 0 to a finding that has no place.
    pub fn line_in_file(self, line: usize) -> usize {
        if line == 0 { 0 } else { line - 1 + self.first_line() }
    }

    pub fn entries(self, report: &Report) -> Vec<Entry<'_>> {
        let placed = |finding: &Finding| self.line_in_file(finding.line);
        report.into_iter().map(|finding| Entry { line: placed(finding), ..finding.into() }).collect()
    }
}

impl Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

pub fn has_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

/// Turns one message's findings into text. Many threads share it.
#[derive(Clone, Copy)]
pub struct Renderer {
    kinds: &'static [Kind],
    pub format: Format,
    pub has_excerpts: bool,
    has_colour: bool,
}

impl Renderer {
    pub fn new(kinds: &'static [Kind], format: Format, has_excerpts: bool) -> Self {
        let has_excerpts = has_excerpts && matches!(format, Format::Human | Format::Html);
        Self { kinds, format, has_excerpts, has_colour: has_colour() }
    }

    pub fn render(
        &self,
        out: &mut Vec<u8>,
        origin: Origin,
        kind: Option<&str>,
        entries: &[Entry],
        source: &mut Cursor,
    ) {
        let file = origin.file;
        let written = match self.format {
            Format::Human if self.has_excerpts => {
                human::excerpts(out, file, entries, source, self.has_colour)
            }
            Format::Human => human::lines(out, file, entries, self.has_colour),
            Format::Json => machine::json(out, origin, kind, entries),
            Format::Sarif => sarif::results(out, file, entries),
            Format::OperationOutcome => {
                let kind = self.kinds.iter().copied().find(|own| Some(own.name()) == kind);
                machine::operation_outcome(out, origin, kind, entries)
            }
            Format::Html => {
                out.write_all(html::findings_only(origin, kind, entries).into_string().as_bytes())
            }
        };
        written.expect("writing to memory cannot fail");
    }
}

/// Standard output, which swallows all once its reader has gone away. The exit status must still speak for every file.
struct UntilClosed;

impl Write for UntilClosed {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        crate::status::print(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes rendered text to standard output, inside what its format puts around it.
pub struct Printer {
    out: BufWriter<UntilClosed>,
    format: Format,
    is_empty: bool,
    /// A page starts with its summary, so its files wait here.
    held: Vec<u8>,
}

impl Printer {
    pub fn start(format: Format) -> io::Result<Self> {
        let mut out = BufWriter::with_capacity(1 << 16, UntilClosed);
        if format == Format::Sarif {
            out.write_all(sarif::START.as_bytes())?;
        }
        Ok(Self { out, format, is_empty: true, held: Vec::new() })
    }

    pub fn add(&mut self, text: &[u8]) -> io::Result<()> {
        if self.format == Format::Html {
            return self.held.write_all(text);
        }
        // Each SARIF result comes with a comma before it, which the first does not need.
        let skipped = usize::from(self.format == Format::Sarif && self.is_empty && !text.is_empty());
        self.is_empty &= text.is_empty();
        self.out.write_all(&text[skipped..])
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn finish(mut self, kinds: &[Kind], summary: &Summary) -> io::Result<()> {
        match self.format {
            Format::Human if summary.files > 0 => summary.write(&mut self.out)?,
            Format::Sarif => sarif::end(&mut self.out, kinds, summary)?,
            Format::Html => {
                let page = html::page("Validation report", summary, &String::from_utf8_lossy(&self.held));
                self.out.write_all(page.into_string().as_bytes())?
            }
            _ => {}
        }
        self.flush()
    }
}
