//! The peak memory of reading a valid message, over its size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::process::Command;
use std::{fs, thread};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bluelight::{Detail, Kind, Message, Options, Syntax};

use crate::Bench;
use crate::measure::table;

/// The argument by which this program runs itself, so that nothing has been read before.
pub const PEAKS: &str = "--peaks";

thread_local! {
    /// The bytes in use and their peak, while this thread counts.
    static COUNT: Cell<Option<(isize, isize)>> = const { Cell::new(None) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    if let Some((used, peak)) = COUNT.get() {
        COUNT.set(Some((used + change, peak.max(used + change))));
    }
}

// SAFETY: each call goes to the system's allocator as it came, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

fn peak<M: Message>(bytes: &[u8]) -> Result<isize> {
    COUNT.set(Some((0, 0)));
    let read = M::read_with(bytes, &Options::new());
    let (_, peak) = COUNT.take().context("the count was lost")?;
    black_box(read?.into_valid()?);
    Ok(peak)
}

/// Prints the peak of a process's first read, and of its second.
pub fn peaks(kind: &str, file: &str) -> Result<()> {
    let peak = match kind {
        "ambulance-request" => peak::<bluelight::iuc::AmbulanceRequest>,
        "iuc-report" => peak::<bluelight::iuc_report::IucReport>,
        "patient-care-report" => peak::<bluelight::ems::PatientCareReport>,
        "validation-request" => peak::<bluelight::uec::ValidationRequest>,
        "bars-validation-request" => peak::<bluelight::bars::ValidationRequest>,
        _ => bail!("no type for {kind}"),
    };
    let bytes = fs::read(file)?;
    // Each read has a new thread, so that no buffer that a thread keeps is left out of the count.
    let once = || {
        thread::scope(|scope| scope.spawn(|| peak(&bytes)).join()).map_err(|_| anyhow!("reading panicked"))?
    };
    println!("{} {}", once()?, once()?);
    Ok(())
}

/// The two peaks, over the size of the text.
fn ratios(bench: &Bench, kind: Kind, text: &str) -> Result<[f64; 2]> {
    let file = bench.scratch.join("valid");
    fs::write(&file, text)?;
    let output = Command::new(std::env::current_exe()?).args([PEAKS, kind.name()]).arg(file).output()?;
    ensure!(output.status.success(), "{kind}: {}", String::from_utf8_lossy(&output.stderr));
    let figures = String::from_utf8(output.stdout)?;
    let (first, later) = figures.trim().split_once(' ').with_context(|| format!("{kind}: no figures"))?;
    Ok([first.parse()?, later.parse()?].map(|peak: f64| peak / text.len() as f64))
}

pub fn run(bench: &Bench) -> Result<()> {
    table(
        "The peak memory of reading, over the message's size",
        &["Message", "Syntax", "KB", "Times its size", "A process's first read", "Without indentation"],
    );
    let in_xml = bench.inputs.iter().map(|input| (input.kind, Syntax::Xml, "XML"));
    for (kind, syntax, label) in in_xml.chain([(bench.inputs[4].kind, Syntax::Json, "JSON")]) {
        let text = kind.example(Detail::Full, syntax)?;
        let [first, later] = ratios(bench, kind, &text)?;
        let [_, dense] =
            ratios(bench, kind, &text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n"))?;
        println!("| {kind} | {label} | {} | {later:.1} | {first:.1} | {dense:.1} |", text.len() / 1000);
    }
    Ok(())
}
