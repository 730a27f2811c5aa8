//! `bluelight show`: each message of one input, as its types hold it.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Seen, see};
use bluelight_runtime::{Kind, source_text};

use crate::arguments::{Show, ShowFormat};
use crate::output::{Origin, Summary, has_colour, html, machine, outline};
use crate::single::{say_findings, say_unreadable};
use crate::status::{Status, print};
use crate::terminal::printable;
use crate::{batch, inputs};

pub fn show(kinds: &'static [Kind], Show { format, reading, file }: &Show) -> io::Result<Status> {
    let messages = match inputs::messages(file, reading.max_bytes) {
        Ok(messages) => messages,
        Err(error) => return Ok(say_unreadable(file, &error)),
    };
    let (name, options) = (file.to_string_lossy(), reading.options());
    let validator = reading.validator(kinds, options.clone());
    batch::pool(1, reading.max_depth)?.install(|| {
        let mut summary = Summary { files: 1, ..Summary::default() };
        let (mut out, mut gap) = (Vec::new(), "");
        for message in messages {
            let (line, bytes) = match message {
                Ok(message) => message,
                Err(error) => return Ok(say_unreadable(file, &error)),
            };
            let (origin, all) = (Origin { file: &name, line }, see(&validator, &bytes, true));
            summary.count_seen(&all);
            match format {
                ShowFormat::Text => {
                    all.iter().try_for_each(|seen| text(&mut out, &mut gap, origin, seen))?;
                    print(&std::mem::take(&mut out))?;
                    all.iter().for_each(|seen| say_findings(origin, &seen.report));
                }
                ShowFormat::Json => {
                    all.iter().try_for_each(|seen| machine::view(&mut out, origin, seen))?;
                    print(&std::mem::take(&mut out))?;
                }
                // A page starts with its summary, so its parts wait.
                ShowFormat::Html => {
                    out.extend(html::file(origin, &all, &source_text(&bytes, &options)).into_string().bytes())
                }
            }
        }
        if *format == ShowFormat::Html {
            let title = file.file_name().unwrap_or_default().to_string_lossy();
            print(html::page(&title, &summary, &String::from_utf8_lossy(&out)).into_string().as_bytes())?;
        }
        Ok(summary.status)
    })
}

/// `gap` is what parts a message from the one before, if there was one.
fn text(out: &mut Vec<u8>, gap: &mut &str, origin: Origin, seen: &Seen) -> io::Result<()> {
    let Some((rust, view)) = &seen.view else { return Ok(()) };
    let (gap, kind) = (std::mem::replace(gap, "\n"), seen.report.kind().unwrap_or_default());
    writeln!(out, "{gap}{}: {kind} ({rust})", printable(&origin.to_string()))?;
    outline::write(out, &outline::of(view), 1, has_colour())
}
