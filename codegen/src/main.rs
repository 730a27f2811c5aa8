//! The `bluelight-codegen` command.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bluelight_codegen::{Diff, Faults, Form, Generator, Import};
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Turns the published tables of messaging standards into a Rust crate.
#[derive(Parser)]
#[command(name = "bluelight-codegen", version)]
enum Command {
    /// Read a published standard into a pack of tables.
    Import {
        /// The form in which it is published.
        #[arg(value_parser = PossibleValuesParser::new(Form::names()).try_map(|name| name.parse::<Form>()))]
        form: Form,
        /// The published file or folder.
        source: PathBuf,
        /// Import only this message or resource and what it uses.
        #[arg(long, value_name = "ID")]
        message: Vec<String>,
        /// A file or folder that the source leans on.
        #[arg(long, value_name = "PATH")]
        with: Vec<PathBuf>,
        /// The pack's folder.
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Write a crate for a folder of packs.
    Generate {
        /// The folder of packs.
        #[arg(long, value_name = "DIR")]
        specs: PathBuf,
        /// The crate's folder.
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// The crate's name.
        #[arg(long, value_name = "CRATE")]
        name: String,
        /// Depend on the bluelight-runtime in this folder. The default is the one that came with this program.
        #[arg(long, value_name = "DIR")]
        runtime_path: Option<PathBuf>,
        /// Change nothing, and fail if anything is out of date.
        #[arg(long)]
        check: bool,
    },
    /// Report what changed between two packs, or two folders of packs.
    Diff {
        old: PathBuf,
        new: PathBuf,
        /// How to report.
        #[arg(long, default_value = "markdown", value_parser = ["markdown", "json"])]
        format: String,
        /// Fail if a valid message may now fail, or the Rust API breaks.
        #[arg(long, value_name = "WHAT", value_parser = ["breaking"])]
        deny: Option<String>,
    },
}

/// A reader that has gone away is no failure, so nothing here can panic on a closed pipe.
fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// The runtime beside the source that this program was built from: a clone, a git checkout or unpacked packages.
/// There is none if the program came from a registry, which then has the runtime too.
fn own_runtime() -> Option<PathBuf> {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).parent()?;
    let is_from_registry = sources.parent().is_some_and(|folder| folder.ends_with("registry/src"));
    let folders =
        ["runtime", concat!("bluelight-runtime-", env!("CARGO_PKG_VERSION"))].map(|name| sources.join(name));
    folders.into_iter().find(|folder| !is_from_registry && folder.join("Cargo.toml").exists())
}

impl Command {
    fn inputs(&self) -> Vec<&PathBuf> {
        match self {
            Self::Import { source, with, .. } => with.iter().chain([source]).collect(),
            Self::Generate { specs, runtime_path, .. } => runtime_path.iter().chain([specs]).collect(),
            Self::Diff { old, new, .. } => vec![old, new],
        }
    }

    fn run(self) -> Result<ExitCode, Faults> {
        match self {
            Self::Import { form, source, message, with, out } => {
                let import = message.into_iter().fold(Import::new(form, source, &out), Import::message);
                let imported = with.into_iter().fold(import, Import::with).run()?;
                imported.notes.iter().for_each(|note| say(format_args!("note: {note}")));
                say(format_args!(
                    "{} models and {} value sets in {}",
                    imported.models,
                    imported.value_sets,
                    out.display()
                ));
            }
            Self::Generate { specs, out, name, runtime_path, check } => {
                let runtime_path = runtime_path.or_else(|| {
                    let own = own_runtime()?;
                    say(format_args!("note: the crate depends on the runtime in {}; to share it, give --runtime-path a copy in your project", own.display()));
                    Some(own)
                });
                let generator =
                    runtime_path.into_iter().fold(Generator::new(specs, &out, name), Generator::runtime_path);
                match check {
                    true => generator.check()?,
                    false => {
                        say(format_args!("{} files changed in {}", generator.write()?.len(), out.display()))
                    }
                }
            }
            Self::Diff { old, new, format, deny } => {
                let diff = Diff::between(old, new)?;
                let report = if format == "json" { diff.to_json() } else { diff.to_markdown() };
                match std::io::stdout().write_all(report.as_bytes()) {
                    Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                        say(format_args!("the report cannot be written: {error}"));
                        return Ok(ExitCode::from(UNUSABLE));
                    }
                    _ if deny.is_some() && diff.is_breaking() => return Ok(ExitCode::FAILURE),
                    _ => {}
                }
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The exit status for input that cannot be opened, as for wrong usage.
const UNUSABLE: u8 = 2;

fn main() -> ExitCode {
    let command = Command::parse();
    if let Some((path, error)) =
        command.inputs().into_iter().find_map(|path| Some((path, path.metadata().err()?)))
    {
        say(format_args!("{}: cannot be opened: {error}", path.display()));
        return ExitCode::from(UNUSABLE);
    }
    command.run().unwrap_or_else(|faults| {
        say(faults);
        ExitCode::FAILURE
    })
}
