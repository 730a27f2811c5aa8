//! The `bluelight-codegen` command.

use std::path::PathBuf;
use std::process::ExitCode;

use bluelight_codegen::{Faults, Form, Import};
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
}

fn run(command: Command) -> Result<(), Faults> {
    let Command::Import { form, source, message, with, out } = command;
    let import = message.into_iter().fold(Import::new(form, source, &out), Import::message);
    let imported = with.into_iter().fold(import, Import::with).run()?;
    imported.notes.iter().for_each(|note| eprintln!("note: {note}"));
    eprintln!("{} models and {} value sets in {}", imported.models, imported.value_sets, out.display());
    Ok(())
}

fn main() -> ExitCode {
    run(Command::parse()).map_or_else(
        |faults| {
            eprintln!("{faults}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
