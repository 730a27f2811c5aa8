//! The `bluelight-codegen` command.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bluelight_codegen::{Diff, Fault, Faults, Form, Generator, Import};
use bluelight_commands::{self as commands, Example, Status, Validate, say};
use bluelight_runtime::Kind;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser};

/// Turns the published tables of messaging standards into a Rust crate.
#[derive(Parser)]
#[command(name = "bluelight-codegen", version)]
enum Command {
    /// Write a small pack to start from.
    New {
        /// The pack's folder, such as specs/vets.
        #[arg(value_name = "DIR", required_unless_present = "out")]
        folder: Option<PathBuf>,
        /// The same, as `import` takes it.
        #[arg(long, value_name = "DIR", conflicts_with = "folder")]
        out: Option<PathBuf>,
    },
    /// Read a published standard into a pack of tables.
    Import {
        /// The form in which it is published.
        #[arg(value_parser = PossibleValuesParser::new(Form::names()).try_map(|name| name.parse::<Form>()))]
        form: Form,
        /// The published file or folder.
        source: PathBuf,
        /// Import only this message, template or resource and what it uses.
        #[arg(long, value_name = "ID")]
        message: Vec<String>,
        /// A file or folder that the source leans on.
        #[arg(long, value_name = "PATH")]
        with: Vec<PathBuf>,
        /// Name the members of value sets afresh, where each would keep the name of the last import.
        #[arg(long)]
        renew_names: bool,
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
        /// First break each numbered statement in an instance, and fail unless a finding has its number.
        #[arg(long)]
        prove: bool,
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
    /// Check messages against a folder of packs, as `bluelight validate` would once they are generated.
    Validate {
        /// The folder of packs.
        #[arg(long, value_name = "DIR")]
        specs: PathBuf,
        #[command(flatten)]
        arguments: Validate,
    },
    /// Print a valid message, built from a folder of packs.
    Example {
        /// The folder of packs.
        #[arg(long, value_name = "DIR")]
        specs: PathBuf,
        #[command(flatten)]
        arguments: Example,
    },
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
            Self::New { .. } => Vec::new(),
            Self::Import { source, with, .. } => with.iter().chain([source]).collect(),
            Self::Generate { specs, runtime_path, .. } => runtime_path.iter().chain([specs]).collect(),
            Self::Diff { old, new, .. } => vec![old, new],
            Self::Validate { specs, .. } | Self::Example { specs, .. } => vec![specs],
        }
    }

    /// The inner error is one of printing.
    fn run(self) -> Result<io::Result<Status>, Faults> {
        match self {
            Self::New { folder, out } => {
                let folder = folder.or(out).unwrap_or_default();
                bluelight_codegen::new_pack(&folder)?
                    .iter()
                    .for_each(|file| say(format_args!("wrote {}", file.display())));
                let specs = folder.parent().filter(|specs| *specs != "").unwrap_or(&folder);
                say(format_args!(
                    "try it with: bluelight-codegen example --specs {} booking",
                    specs.display()
                ));
            }
            Self::Import { form, source, message, with, renew_names, out } => {
                let import = message.into_iter().fold(Import::new(form, source, &out), Import::message);
                let imported = with.into_iter().fold(import, Import::with).renew_names(renew_names).run()?;
                imported.notes.iter().for_each(|note| say(format_args!("note: {note}")));
                say(format_args!(
                    "{} models and {} value sets in {}",
                    imported.models,
                    imported.value_sets,
                    out.display()
                ));
            }
            Self::Generate { specs, out, name, runtime_path, check, prove } => {
                let runtime_path = runtime_path.or_else(|| {
                    let own = own_runtime()?;
                    say(format_args!("note: the crate depends on the runtime in {}; to share it, give --runtime-path a copy in your project", own.display()));
                    Some(own)
                });
                let generator =
                    runtime_path.into_iter().fold(Generator::new(specs, &out, name), Generator::runtime_path);
                let note = |note: &Fault| say(format_args!("note: {note}"));
                let generator = generator.on_note(note);
                if prove {
                    let proof = generator.prove()?;
                    proof.unbroken.iter().for_each(note);
                    proof.unmet.iter().for_each(say);
                    say(&proof);
                    if !proof.unmet.is_empty() {
                        return Ok(Ok(Status::Errors));
                    }
                }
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
                let status =
                    if deny.is_some() && diff.is_breaking() { Status::Errors } else { Status::Clean };
                return Ok(commands::print(report.as_bytes()).map(|()| status));
            }
            Self::Validate { specs, arguments } => {
                return Ok(on_kinds(&specs, |kinds| commands::validate(kinds, &arguments)));
            }
            Self::Example { specs, arguments } => {
                return Ok(on_kinds(&specs, |kinds| commands::example(kinds, &arguments)));
            }
        }
        Ok(Ok(Status::Clean))
    }
}

/// With faulty tables no message was checked, so the status must not be the one for a message with errors.
fn on_kinds(specs: &Path, run: impl FnOnce(&'static [Kind]) -> io::Result<Status>) -> io::Result<Status> {
    match bluelight_codegen::kinds(specs) {
        Ok([]) => say(format_args!(
            "{}: no table is a message\n  help: give one the property `Message`",
            specs.display()
        )),
        Ok(kinds) => {
            // Only now are the names known that the command line may give as a kind.
            commands::with_kinds(Command::command(), kinds).get_matches();
            return run(kinds);
        }
        Err(faults) => say(faults),
    }
    Ok(Status::Unusable)
}

fn main() -> ExitCode {
    let command = Command::parse();
    let status = match command.inputs().into_iter().find_map(|path| Some((path, path.metadata().err()?))) {
        Some((path, error)) => {
            say(format_args!("{}: cannot be opened: {error}", path.display()));
            Ok(Status::Unusable)
        }
        None => command.run().unwrap_or_else(|faults| {
            say(faults);
            Ok(Status::Errors)
        }),
    };
    Status::at_end("bluelight-codegen", status)
}
