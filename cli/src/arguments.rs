//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use bluelight::{KINDS, Kind, Options, Syntax, Validator};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};

/// Validates, converts and explains ambulance messages.
#[derive(Parser)]
#[command(
    name = "bluelight",
    version,
    after_help = "Exit status: 0 no errors; 1 errors found; 2 wrong usage, or input that cannot be opened."
)]
pub enum Command {
    /// Check messages, alone or in envelopes.
    Validate(Validate),
    /// Read a message leniently into its types, and write it from them.
    Convert {
        /// The syntax to write. Only FHIR has JSON.
        #[arg(long, value_name = "SYNTAX")]
        to: To,
        #[command(flatten)]
        reading: Reading,
        /// The message, or `-` for standard input.
        file: PathBuf,
    },
    /// Print a valid message, built from the model.
    Example {
        #[arg(value_parser = kinds())]
        kind: Kind,
        /// Include the optional parts.
        #[arg(long)]
        full: bool,
        /// The syntax to write. Only FHIR has JSON.
        #[arg(long, value_name = "SYNTAX", default_value = "xml")]
        to: To,
    },
    /// Say what a rule, CONF number, OID, code, data-set item or name is, and where it is used.
    Explain {
        /// Such as `journey-id`, `CONF:10284`, `R2` or `eVitals.10`.
        term: String,
        /// Show every match, however many there are.
        #[arg(long)]
        all: bool,
    },
    /// Print the completion script for a shell.
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Validate {
    /// How to report. Each of json and operation-outcome prints one line a message.
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// How many files to check at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// When the human format shows source lines, which may hold personal data. `auto` is for up to 10 files.
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub excerpts: Excerpts,
    #[command(flatten)]
    pub reading: Reading,
    /// Files and folders, or `-` for standard input.
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

/// How a message is read.
#[derive(Args)]
pub struct Reading {
    /// The kind of message. Without it, the content decides.
    #[arg(long = "as", value_name = "KIND", value_parser = kinds())]
    kind: Option<Kind>,
    /// Drop a rule's findings, or with RULE@PATH those whose path ends so.
    #[arg(long, value_name = "RULE")]
    allow: Vec<String>,
    /// Report warnings as errors.
    #[arg(long, value_name = "WHAT", value_parser = ["warnings"])]
    deny: Option<String>,
    /// The largest message, also after decompression.
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_BYTES, help_heading = "Limits")]
    pub max_bytes: usize,
    /// The deepest nesting.
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_DEPTH, help_heading = "Limits")]
    pub max_depth: usize,
    /// The most elements and attributes in a message.
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_ELEMENTS, help_heading = "Limits")]
    max_elements: usize,
    /// The most findings on a message.
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_FINDINGS, help_heading = "Limits")]
    max_findings: usize,
}

impl Reading {
    pub fn options(&self) -> Options {
        let limits = Options::new().max_bytes(self.max_bytes).max_depth(self.max_depth);
        let options = self
            .allow
            .iter()
            .fold(limits.max_elements(self.max_elements).max_findings(self.max_findings), Options::allow);
        if self.deny.is_some() { options.deny_warnings() } else { options }
    }

    pub fn validator(&self, options: Options) -> Validator {
        self.kind.into_iter().fold(bluelight::validator().options(options), Validator::kind)
    }

    /// The rules that `--allow` names.
    pub fn allowed(&self) -> impl Iterator<Item = &str> {
        self.allow.iter().filter_map(|allowed| allowed.split('@').next())
    }
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(KINDS.iter().map(|kind| kind.name()))
        .try_map(|name| bluelight::kind(&name).ok_or("unknown kind"))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Human,
    Json,
    Sarif,
    OperationOutcome,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Excerpts {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum To {
    Xml,
    Json,
}

impl From<To> for Syntax {
    fn from(to: To) -> Self {
        match to {
            To::Xml => Self::Xml,
            To::Json => Self::Json,
        }
    }
}
