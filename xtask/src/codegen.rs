//! `cargo xtask codegen`. It is the first thing that a user runs, so it depends on the generator alone.

use std::path::Path;
use std::process::ExitCode;

use bluelight_codegen::Generator;

const HELP: &str = "Regenerate `generated/` from `model-specs/`

Usage: cargo xtask codegen [--check]

Options:
      --check  Change nothing, and fail if anything is out of date";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace");
    let generator = Generator::new(root.join("model-specs"), root.join("generated"), "bluelight")
        .command("cargo xtask codegen")
        .on_note(|note| eprintln!("note: {note}"));
    let done = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => generator.write().map(|files| eprintln!("{} files changed", files.len())),
        [flag] if flag == "--check" => generator.check(),
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{HELP}");
            Ok(())
        }
        _ => {
            eprintln!("{HELP}");
            return ExitCode::from(2);
        }
    };
    done.inspect_err(|faults| eprintln!("{faults}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
