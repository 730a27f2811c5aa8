//! Every task but `codegen`. It never depends on the generated crate, so broken output cannot stop it.

mod conformance;
mod formats;
mod harness;
mod history;
mod manual;
mod packs;
mod process;
mod released;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bluelight_codegen::Diff;
use clap::Parser;
use process::{cargo, output, target};

/// This repository's chores.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    after_help = "`cargo xtask codegen [--check]` regenerates `generated/` from `model-specs/`."
)]
enum Task {
    /// Import the published standards into `model-specs/`.
    Import {
        /// The folder of published standards.
        #[arg(long, value_name = "DIR")]
        published: PathBuf,
        /// Name the members of value sets afresh.
        #[arg(long)]
        renew_names: bool,
        /// Only these packs.
        packs: Vec<String>,
    },
    /// Report what changed in `model-specs/` since a commit.
    Diff {
        /// The commit to compare with.
        #[arg(default_value = "HEAD", value_name = "GIT-REV")]
        revision: String,
        /// How to report.
        #[arg(long, default_value = "markdown", value_parser = ["markdown", "json"])]
        format: String,
        /// Fail if a valid message may now fail, or the Rust API breaks.
        #[arg(long, value_name = "WHAT", value_parser = ["breaking"])]
        deny: Option<String>,
    },
    /// Run the Rust examples in the last release's manual, less those with an upgrade step in the changelog.
    Released,
    /// Fail unless the tables of each release still give a crate that compiles.
    Formats,
    /// Run the shell examples of the README and the docs.
    Manual {
        /// The folder that holds `bluelight` and `bluelight-codegen` [default: that of a debug build]
        #[arg(long, value_name = "DIR")]
        programs: Option<PathBuf>,
        /// The folder of published standards, for the examples that import one.
        #[arg(long, value_name = "DIR")]
        published: Option<PathBuf>,
        /// Only these pages.
        pages: Vec<PathBuf>,
    },
    /// Measure the product beside its peers.
    Bench {
        /// The folder of published standards, for their examples and schemas.
        #[arg(long, value_name = "DIR")]
        published: Option<PathBuf>,
        /// Only these sections: read, tokenizers, memory, batch, scale, sweep, limits, ceiling, build, codegen or peers.
        sections: Vec<String>,
    },
    /// Import again, compare with `model-specs/`, and hold the product to the published examples.
    Conformance {
        /// The folder of published standards.
        #[arg(long, value_name = "DIR")]
        published: PathBuf,
        /// Only these groups: iuc, itk, cda, fhir, profiles, hapi, faults, fhirpath, guides or mim.
        groups: Vec<String>,
    },
    /// Run HAPI's validator beside ours on edits of the official examples, as conformance does.
    Hapi {
        /// The folder of published standards.
        #[arg(long, value_name = "DIR")]
        published: PathBuf,
        /// How many edits to make.
        #[arg(long, default_value_t = packs::hapi::EDITS)]
        edits: usize,
        /// Another number gives other edits.
        #[arg(long, default_value_t = packs::hapi::SEED)]
        seed: u64,
    },
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

fn run(task: Task) -> Result<()> {
    match task {
        Task::Import { published, renew_names, packs } => {
            let imports =
                packs::GROUPS.iter().map(|group| (group.imports)(&published, &root().join("model-specs")));
            let imports: Vec<_> = imports.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
            let known: Vec<_> = imports.iter().map(|(pack, _)| *pack).collect();
            for name in &packs {
                ensure!(known.contains(&&**name), "`{name}` has no import; these have: {}", known.join(", "));
            }
            for (pack, import) in imports
                .into_iter()
                .filter(|(pack, _)| packs.is_empty() || packs.iter().any(|name| name == pack))
            {
                let imported = import.renew_names(renew_names).run()?;
                imported.notes.iter().for_each(|note| eprintln!("{pack}: {note}"));
                eprintln!("{pack}: {} models, {} value sets", imported.models, imported.value_sets);
            }
        }
        Task::Diff { revision, format, deny } => {
            let earlier = history::checkout(&revision, "model-specs")?;
            let diff = Diff::between(earlier.path().join("model-specs"), root().join("model-specs"))?;
            print!("{}", if format == "json" { diff.to_json() } else { diff.to_markdown() });
            ensure!(deny.is_none() || !diff.is_breaking(), "there are breaking changes");
        }
        Task::Bench { published, sections } => {
            output(cargo().args(["build", "--release", "--package", "bluelight-cli"]))?;
            let mut bench = cargo();
            bench
                .args(["run", "--release", "--manifest-path", "bench/Cargo.toml", "--target-dir"])
                .arg(target().join("bench"));
            let definitions = tempfile::tempdir()?;
            if let Some(published) = &published
                && (sections.is_empty() || sections.iter().any(|name| name == "peers"))
            {
                packs::hapi::lend_to(&mut bench, published, definitions.path())?;
            }
            bench.arg("--").arg(target().join("release/bluelight"));
            bench.arg(published.map(std::path::absolute).transpose()?.unwrap_or_default()).args(sections);
            ensure!(bench.status()?.success(), "the benchmark failed");
        }
        Task::Released => released::check()?,
        Task::Manual { programs, published, pages } => {
            let programs = match programs {
                Some(programs) => std::path::absolute(programs)?,
                None => process::build_all()?,
            };
            let published = published.map(std::path::absolute).transpose()?;
            manual::Machine { programs, git_url: format!("file://{}", root().display()), published }
                .check(&pages)?;
        }
        Task::Formats => formats::check()?,
        Task::Conformance { published, groups } => conformance::run(&published, &groups)?,
        Task::Hapi { published, edits, seed } => {
            process::build_all()?;
            // The edits stay there, to be looked at.
            let scratch = target().join("hapi/last");
            std::fs::remove_dir_all(&scratch).ok();
            std::fs::create_dir_all(&scratch)?;
            packs::hapi::compare(&published, &scratch, edits, seed)?;
        }
    }
    Ok(())
}

fn main() -> std::process::ExitCode {
    match run(Task::parse()) {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            std::process::ExitCode::FAILURE
        }
    }
}
