//! What the crate costs to compile, and the generator to run.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::Bench;
use crate::measure::{Run, cargo, commands_in_turns, run, table};

const PEER: &str = r#"fhir-model = { version = "0.13", default-features = false, features = ["stu3"] }"#;
/// How often each is built, in turns with the others.
const BUILDS: usize = 3;

/// A clean debug build of a new project with one dependency. Downloads come first, and do not count.
fn build(bench: &Bench, dependency: &str) -> Result<Run> {
    let project = tempfile::tempdir_in(&bench.scratch)?;
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
    );
    fs::create_dir(project.path().join("src"))?;
    fs::write(project.path().join("Cargo.toml"), manifest)?;
    fs::write(project.path().join("src/main.rs"), "fn main() {}")?;
    run(&mut cargo(project.path(), &["fetch"]), 0)?;
    // Cargo builds a dependency from a registry or a git URL so, and only one at a path incrementally.
    run(cargo(project.path(), &["build", "--offline"]).env("CARGO_INCREMENTAL", "0"), 0)
}

/// The first `cargo xtask codegen` in a new clone of the last commit. Downloads come first, and do not count.
fn first_run(bench: &Bench) -> Result<Run> {
    let clone = tempfile::tempdir_in(&bench.scratch)?;
    run(Command::new("git").arg("clone").arg(bench.root).arg(clone.path()), 0)?;
    run(&mut cargo(clone.path(), &["fetch"]), 0)?;
    run(cargo(clone.path(), &["xtask", "codegen"]).env("CARGO_NET_OFFLINE", "true"), 0)
}

pub fn builds(bench: &Bench) -> Result<()> {
    table(
        "A clean debug build, with dependencies",
        &["What is built", "Seconds", "Share", "Peak MB", "Share"],
    );
    let ours =
        |features: &str| format!("bluelight = {{ path = {:?}{features} }}", bench.root.join("generated"));
    let iuc = ours(r#", default-features = false, features = ["iuc"]"#);
    let builds: [(&str, &dyn Fn() -> Result<Run>); 4] = [
        ("`fhir-model` 0.13, `stu3` only", &|| build(bench, PEER)),
        ("`bluelight`, `iuc` only", &|| build(bench, &iuc)),
        ("`bluelight`, all packs", &|| build(bench, &ours(""))),
        ("The first `cargo xtask codegen`, with its run", &|| first_run(bench)),
    ];
    let mut runs = builds.map(|_| Vec::new());
    for _ in 0..BUILDS {
        for ((_, build), runs) in builds.iter().zip(&mut runs) {
            runs.push(build()?);
        }
    }
    let medians = runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs[BUILDS / 2]
    });
    for ((label, _), Run { seconds, megabytes }) in builds.iter().zip(medians) {
        let (time, memory) = (seconds / medians[0].seconds, megabytes / medians[0].megabytes);
        println!("| {label} | {seconds:.1} | {time:.3} | {megabytes:.0} | {memory:.2} |");
    }
    Ok(())
}

/// Copies the packs under new names, with new names for their messages.
fn copy_packs(from: &Path, to: &Path, suffix: &str, is_top: bool) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            copy_packs(
                &path,
                &to.join(format!("{name}{}", if is_top { suffix } else { "" })),
                suffix,
                false,
            )?;
            continue;
        }
        let renamed = |line: &str| match line.starts_with("- Message:") || line.starts_with("- Uses:") {
            true => each_renamed(line, suffix) + "\n",
            // An erratum may give a model its kind, and a cell may name a pack.
            false if name == "errata.md" && line.contains("| | Message |") => {
                let mut cells: Vec<_> = line.split('|').map(|cell| cell.trim().to_owned()).collect();
                cells[4..6].iter_mut().filter(|cell| !cell.is_empty()).for_each(|cell| *cell += suffix);
                cells.join("|") + "\n"
            }
            false if name == "example-values.md" && line.starts_with("| ") => {
                with_kinds_renamed(line, suffix)
            }
            false if name == "example.rs" => format!("{line}\n"),
            false => line.replace("::", &format!("{suffix}::")) + "\n",
        };
        fs::write(to.join(&*name), fs::read_to_string(&path)?.lines().map(renamed).collect::<String>())?;
    }
    Ok(())
}

fn each_renamed(list: &str, suffix: &str) -> String {
    list.replace(',', &format!("{suffix},")) + suffix
}

/// The fifth cell of a row of example values lists kinds.
fn with_kinds_renamed(row: &str, suffix: &str) -> String {
    let mut cells: Vec<_> = row.replace("\\|", "\0").split('|').map(|cell| cell.trim().to_owned()).collect();
    if let Some(only) = cells.get_mut(5).filter(|only| !["", "Only", "minimal"].contains(&only.as_str())) {
        *only = each_renamed(only, suffix);
    }
    cells.join("|").replace('\0', "\\|") + "\n"
}

pub fn codegen(bench: &Bench) -> Result<()> {
    run(&mut cargo(bench.root, &["build", "--workspace", "--bin", "bluelight-codegen"]), 0)?;
    run(&mut cargo(bench.root, &["xtask", "codegen", "--check"]), 0)?;
    let generate = |copies: usize| {
        let folder = bench.scratch.join(format!("times-{copies}"));
        (0..copies).try_for_each(|copy| {
            copy_packs(&bench.root.join("model-specs"), &folder.join("specs"), &format!("-{copy}"), true)
        })?;
        let mut command = Command::new(bench.root.join("target/debug/bluelight-codegen"));
        command
            .current_dir(folder)
            .args(["generate", "--specs", "specs", "--out", "out", "--name", "copies"]);
        anyhow::Ok(command)
    };
    let [warm, once, ten_times] = commands_in_turns(
        [cargo(bench.root, &["xtask", "codegen", "--check"]), generate(1)?, generate(10)?],
        3,
        0,
    )?;
    let growth = ten_times.over(&once);
    let [warm, once, ten_times] = [warm, once, ten_times].map(|times| times.median());
    table(
        "The generator, in seconds",
        &["Warm `cargo xtask codegen --check`", "The tables", "Ten times the tables", "Times as long"],
    );
    println!("| {warm:.2} | {once:.2} | {ten_times:.2} | {growth:.1} |");
    Ok(())
}
