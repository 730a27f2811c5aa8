//! Running other programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::root;

pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Runs a command that must succeed, and gives its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {name}"))?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{name} failed\n{text}");
    Ok(text)
}

/// The programs and the examples. With the tests they share every dependency's features.
const BUILD_ALL: [&str; 5] = ["build", "--quiet", "--workspace", "--bins", "--examples"];

/// Builds the programs and the examples, and gives their folder.
pub fn build_all() -> Result<PathBuf> {
    output(cargo().args(BUILD_ALL))?;
    Ok(target().join("debug"))
}

/// Builds the same, and gives the file of each library that they use.
pub fn libraries() -> Result<BTreeMap<String, String>> {
    let library = |line: &str| {
        let message: Value = serde_json::from_str(line).ok()?;
        let mut files = message["filenames"].as_array()?.iter().filter_map(Value::as_str);
        let file = files.find(|file| file.ends_with(".rlib"))?;
        Some((message["target"]["name"].as_str()?.to_owned(), file.to_owned()))
    };
    let messages = output(cargo().args(BUILD_ALL).arg("--message-format=json-render-diagnostics"))?;
    Ok(messages.lines().filter_map(library).collect())
}

/// Runs a cargo command on a generated crate, and fails on any warning.
fn on_generated(folder: &Path, arguments: &[&str]) -> Result<String> {
    // The same versions, so that this needs nothing that the workspace does not.
    std::fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut command = cargo();
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", target().join("scratch"))
        .env("CARGO_INCREMENTAL", "0");
    output(command.args(arguments))
}

pub fn lint(folder: &Path) -> Result<()> {
    on_generated(folder, &["clippy", "--quiet", "--all-features", "--", "-D", "warnings"]).map(drop)
}

pub fn build(folder: &Path) -> Result<()> {
    on_generated(folder, &["rustc", "--quiet", "--config", "profile.dev.debug=false", "--", "-D", "warnings"])
        .map(drop)
}

/// Works through some items on every core, and keeps their order.
pub fn each<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .map_while(|at| Some((at, work(items.get(at)?))))
            .collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut done: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(take)).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("the work does not panic")).collect()
    });
    done.sort_by_key(|(at, _)| *at);
    done.into_iter().map(|(_, result)| result).collect()
}
