//! The command on a folder of files, beside xmllint.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::Bench;
use crate::measure::{commands_in_turns, table};

const FILES: usize = 2000;
const TURNS: usize = 15;

pub fn run(bench: &Bench) -> Result<()> {
    table(
        "2,000 files, in ms",
        &["Message", "xmllint", "`--jobs 1`", "Times as fast", "`--jobs 2`", "Times as fast as one job"],
    );
    for input in &bench.inputs {
        let folder = bench.scratch.join(input.kind.name());
        fs::create_dir(&folder)?;
        let files: Vec<_> = (0..FILES).map(|number| folder.join(format!("{number}.xml"))).collect();
        files.iter().try_for_each(|file| fs::write(file, &input.text))?;
        let mut xmllint = Command::new("xmllint");
        xmllint
            .args(["--noout", "--nonet"])
            .args(input.schema.iter().flat_map(|schema| ["--schema".as_ref(), schema.as_os_str()]))
            .args(&files);
        let ours = |jobs| {
            let mut command = Command::new(&bench.binary);
            command.args(["validate", "--jobs", jobs]).args(&files);
            command
        };
        let [peer, one, two] = commands_in_turns([xmllint, ours("1"), ours("2")], TURNS, 1)?;
        let (gain, second_gain) = (peer.over(&one), one.over(&two));
        let [peer, one, two] = [peer, one, two].map(|times| times.median() * 1e3);
        println!("| {} | {peer:.0} | {one:.0} | {gain:.2} | {two:.0} | {second_gain:.2} |", input.kind);
        fs::remove_dir_all(folder)?;
    }
    Ok(())
}
