//! `bluelight show`: each message of one input, as its types hold it.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Seen, see};
use bluelight_runtime::{Kind, source_text};

use crate::arguments::{Show, ShowFormat};
use crate::batch;
use crate::output::{Summary, has_colour, html, machine, outline};
use crate::single::{read_or_say, say_findings};
use crate::status::{Status, print};
use crate::terminal::printable;

pub fn show(kinds: &'static [Kind], Show { format, reading, file }: &Show) -> io::Result<Status> {
    let Some(bytes) = read_or_say(file, reading) else { return Ok(Status::Unusable) };
    let (name, options) = (file.to_string_lossy(), reading.options());
    batch::pool(1, reading.max_depth)?.install(|| {
        let all = see(&reading.validator(kinds, options.clone()), &bytes, true);
        let (mut out, mut summary) = (Vec::new(), Summary { files: 1, ..Summary::default() });
        summary.count_seen(&all);
        match format {
            ShowFormat::Text => all.iter().try_for_each(|seen| text(&mut out, &name, seen))?,
            ShowFormat::Json => all.iter().try_for_each(|seen| machine::view(&mut out, &name, seen))?,
            ShowFormat::Html => {
                let mut body = Vec::new();
                html::file(&mut body, &name, &all, &source_text(&bytes, &options))?;
                let title = file.file_name().unwrap_or_default().to_string_lossy();
                html::page(&mut out, &title, &summary, &body)?;
            }
        }
        print(&out)?;
        if *format == ShowFormat::Text {
            all.iter().for_each(|seen| say_findings(file, &seen.report));
        }
        Ok(summary.status)
    })
}

fn text(out: &mut Vec<u8>, file: &str, seen: &Seen) -> io::Result<()> {
    let Some((rust, view)) = &seen.view else { return Ok(()) };
    let gap = if out.is_empty() { "" } else { "\n" };
    writeln!(out, "{gap}{}: {} ({rust})", printable(file), seen.report.kind().unwrap_or_default())?;
    outline::write(out, &outline::of(view), 1, has_colour())
}
