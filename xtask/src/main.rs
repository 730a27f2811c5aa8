//! What `cargo xtask` starts. It has no dependencies, and builds only the program that the task needs.

use std::ffi::OsString;
use std::io;
use std::process::{Command, ExitCode, ExitStatus};

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' '));
    command
}

fn run(arguments: &[OsString]) -> io::Result<ExitStatus> {
    if let [task, flags @ ..] = arguments
        && task == "codegen"
    {
        return cargo("run --quiet --profile codegen --package xtask --bin codegen")
            .args(["--no-default-features", "--features", "codegen", "--"])
            .args(flags)
            .status();
    }
    // With `--workspace` the dependencies get the features that the tests give them, so one build serves both.
    let built = cargo("build --quiet --workspace --bin chores").status()?;
    if !built.success() {
        return Ok(built);
    }
    Command::new(std::env::current_exe()?.with_file_name("chores")).args(arguments).status()
}

fn main() -> io::Result<ExitCode> {
    let status = run(&std::env::args_os().skip(1).collect::<Vec<_>>())?;
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from))
}
