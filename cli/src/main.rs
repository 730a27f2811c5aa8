//! The `bluelight` command.

use std::io;
use std::process::ExitCode;

use bluelight::KINDS;
use bluelight_commands::{self as commands, Convert, Example, Explain, Show, Status, Validate};
use clap::{CommandFactory, FromArgMatches, Parser};

/// Validates, shows, converts and explains ambulance messages.
#[derive(Parser)]
#[command(
    name = "bluelight",
    version,
    after_help = "Exit status: 0 no errors; 1 errors found; 2 wrong usage, or input that cannot be opened."
)]
enum Command {
    /// Check messages, alone or in envelopes.
    Validate(Validate),
    /// Print what a message says, by the names of its fields.
    Show(Show),
    /// Read a message leniently into its types, and write it from them.
    Convert(Convert),
    /// Print a valid message, built from the model.
    Example(Example),
    /// Say what a rule, CONF number, OID, code, data-set item, name or Rust name is, and where it is used.
    Explain(Explain),
    /// Print the completion script for a shell.
    Completions { shell: clap_complete::Shell },
}

fn program() -> clap::Command {
    commands::with_kinds(Command::command(), KINDS)
}

fn run(command: Command) -> io::Result<Status> {
    match command {
        Command::Validate(arguments) => commands::validate(KINDS, &arguments),
        Command::Show(arguments) => commands::show(KINDS, &arguments),
        Command::Convert(arguments) => commands::convert(KINDS, &arguments),
        Command::Example(arguments) => commands::example(KINDS, &arguments),
        Command::Explain(arguments) => commands::explain(KINDS, &arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut program(), "bluelight", &mut script);
            commands::print(&script).map(|()| Status::Clean)
        }
    }
}

fn main() -> ExitCode {
    let command = Command::from_arg_matches(&program().get_matches()).unwrap_or_else(|error| error.exit());
    Status::at_end("bluelight", run(command))
}
