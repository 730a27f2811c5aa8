//! The arguments of each command.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use bluelight_runtime::{Kind, Options, Syntax, Validator};
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};

/// Makes each argument of a program that names a kind take only these, and list them in its help.
pub fn with_kinds(program: clap::Command, kinds: &[Kind]) -> clap::Command {
    let names = PossibleValuesParser::new(kinds.iter().map(|kind| kind.name()));
    let limit = |argument: clap::Arg| match argument.get_id() == "kind" {
        true => argument.value_parser(names.clone()),
        false => argument,
    };
    program.mut_subcommands(|command| command.mut_args(limit))
}

/// The name has passed [`with_kinds`], so it is one of theirs.
pub(crate) fn named(kinds: &[Kind], name: &str) -> Kind {
    *kinds.iter().find(|kind| kind.name() == name).expect("the parser takes only these names")
}

#[derive(Args)]
#[group(skip)]
pub struct Convert {
    /// The syntax to write. Only FHIR has JSON.
    #[arg(long, value_name = "SYNTAX")]
    pub to: To,
    #[command(flatten)]
    pub reading: Reading,
    /// The message, or `-` for standard input.
    pub file: PathBuf,
}

#[derive(Args)]
#[group(skip)]
pub struct Example {
    pub kind: String,
    /// Include the optional parts.
    #[arg(long)]
    pub full: bool,
    /// The syntax to write. Only FHIR has JSON.
    #[arg(long, value_name = "SYNTAX", default_value = "xml")]
    pub to: To,
}

#[derive(Args)]
#[group(skip)]
pub struct Explain {
    /// Such as `journey-id`, `CONF:10284`, `R2`, `eVitals.10` or `scene_safe_flag`.
    pub term: String,
    /// Show every match, however many there are.
    #[arg(long)]
    pub all: bool,
}

#[derive(Args)]
#[group(skip)]
pub struct Show {
    /// How to show it. json prints one line a message, and html one page.
    #[arg(long, default_value = "text")]
    pub format: ShowFormat,
    #[command(flatten)]
    pub reading: Reading,
    /// A message, an envelope or NDJSON, or `-` for standard input.
    pub file: PathBuf,
}

#[derive(Args)]
#[group(skip)]
pub struct Validate {
    /// How to report. Each of json and operation-outcome prints one line a message, and html one page.
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// How many messages to check at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// When the human and html formats quote a message, which may hold personal data. `auto` is for up to 10
    /// files, or 100 in html.
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub excerpts: Excerpts,
    #[command(flatten)]
    pub reading: Reading,
    /// Files and folders, or `-` for standard input. A file may be NDJSON, with a message on each line.
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

/// How a message is read.
#[derive(Args)]
pub struct Reading {
    /// The kind of message. Without it, the content decides.
    #[arg(long = "as", value_name = "KIND")]
    kind: Option<String>,
    /// Also hold a FHIR resource to this profile.
    #[arg(long, value_name = "URL")]
    profile: Option<String>,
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
    /// The most elements and attributes in a message, or in an envelope.
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_ELEMENTS, help_heading = "Limits")]
    max_elements: usize,
    /// The most findings on a message, or on an envelope.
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
        let options = self.profile.iter().fold(options, Options::profile);
        if self.deny.is_some() { options.deny_warnings() } else { options }
    }

    pub fn validator(&self, kinds: &'static [Kind], options: Options) -> Validator {
        let only = self.kind.iter().map(|name| named(kinds, name));
        only.fold(Validator::new(kinds).options(options), Validator::kind)
    }

    /// The rules that `--allow` names.
    pub fn allowed(&self) -> impl Iterator<Item = &str> {
        self.allow.iter().filter_map(|allowed| allowed.split('@').next())
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Human,
    Json,
    Sarif,
    OperationOutcome,
    Html,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ShowFormat {
    Text,
    Json,
    Html,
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
