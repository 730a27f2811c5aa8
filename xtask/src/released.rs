//! Holds today's crate to the Rust examples in the manual of the last release.
//!
//! The changelog exempts an example by giving its upgrade step, in a table under `## Unreleased`:
//!
//! ```text
//! | Example | Upgrade step |
//! |---|---|
//! | docs/library.md: Nothing is lost | What to change in a program that follows it |
//! ```

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::manual::{blocks, pages_in};
use crate::process::{libraries, target};
use crate::{formats, history, root};

const HEADER: &str = "| Example | Upgrade step |";

/// The crates that an example may use.
const CRATES: [&str; 2] = ["bluelight", "serde_json"];

#[derive(Debug, PartialEq)]
struct Example {
    page: String,
    /// The page and the heading over it, as the changelog gives them.
    name: String,
    text: String,
    /// It is a file of a project that the page's shell commands build.
    is_file: bool,
}

pub fn check() -> Result<()> {
    let (_, revision) = formats::releases()?.pop().context(".ci/formats lists no release")?;
    let all = examples(history::checkout(&revision, "*.md")?.path())?;
    let count = all.len();
    let due = without_exempt(all, &fs::read_to_string(root().join("CHANGELOG.md"))?)?;
    let (files, programs): (Vec<_>, Vec<_>) = due.iter().partition(|example| example.is_file);
    let help = format!("mend the crate, or give the upgrade step in the changelog's table `{HEADER}`");
    // `cargo xtask manual` builds today's projects, so a file holds if its page still has it.
    let today = examples(root())?;
    for file in files {
        let is_kept = today.iter().any(|own| own.page == file.page && own.text == file.text);
        ensure!(is_kept, "the example `{}` of {revision} has changed: {help}", file.name);
    }
    ensure!(run(&programs)?, "an example of {revision} fails: {help}");
    println!(
        "{} of the {count} Rust examples of {revision} hold, and the others have an upgrade step",
        due.len()
    );
    Ok(())
}

fn examples(repository: &Path) -> Result<Vec<Example>> {
    let mut examples = Vec::new();
    for path in pages_in(repository)? {
        let (text, page) = (fs::read_to_string(&path)?, path.strip_prefix(repository)?.to_string_lossy());
        examples.extend(blocks(&text).into_iter().filter(|block| block.language == "rust").map(|block| {
            Example {
                page: page.to_string(),
                name: format!("{page}: {}", block.heading.replace('`', "")),
                text: block.text,
                is_file: block.file.is_some(),
            }
        }));
    }
    ensure!(!examples.is_empty(), "the manual has no Rust example");
    Ok(examples)
}

fn without_exempt(mut examples: Vec<Example>, changelog: &str) -> Result<Vec<Example>> {
    let unreleased = changelog.split("\n## ").find(|section| section.starts_with("Unreleased"));
    let tables = unreleased.unwrap_or_default().split(HEADER).skip(1);
    let rows = tables.flat_map(|table| table.lines().skip(2).take_while(|line| line.starts_with('|')));
    let mut exempt = Vec::new();
    for row in rows {
        let (name, step) = row[1..].split_once('|').unwrap_or((row, ""));
        let name = name.trim().replace('`', "");
        ensure!(step.contains(char::is_alphabetic), "CHANGELOG.md: `{name}` has no upgrade step");
        if examples.iter().all(|example| example.name != name) {
            let names: Vec<_> = examples.iter().map(|example| &*example.name).collect();
            bail!("CHANGELOG.md: the last release has no example `{name}`. It has:\n{}", names.join("\n"));
        }
        exempt.push(name);
    }
    examples.retain(|example| !exempt.contains(&example.name));
    Ok(examples)
}

/// Runs the examples as the doctests of one file, against the libraries that the tests use.
fn run(examples: &[&Example]) -> Result<bool> {
    let mut modules: BTreeMap<_, String> = BTreeMap::new();
    for Example { name, text, .. } in examples {
        let module = name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        write!(modules.entry(module).or_default(), "```\n{text}```\n")?;
    }
    let source: Vec<_> =
        modules.iter().map(|(name, docs)| format!("#[doc = {docs:?}] mod {name} {{}}")).collect();
    let (libraries, file) = (libraries()?, target().join("released_manual.rs"));
    fs::write(&file, source.join("\n"))?;
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.current_dir(root()).args(["--test", "--edition", "2024", "-L"]).arg(target().join("debug/deps"));
    for name in CRATES {
        let library = libraries.get(name).with_context(|| format!("the workspace does not build {name}"))?;
        rustdoc.arg("--extern").arg(format!("{name}={library}"));
    }
    Ok(rustdoc.arg(file).status().context("cannot run rustdoc")?.success())
}

#[cfg(test)]
mod tests {
    /// The examples that must still hold, given the rest of a changelog.
    fn due(changelog: &str) -> Result<Vec<String>, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("docs")).unwrap();
        let page = "# One\n\n```rust\n# hidden();\n```\n\n## The `two`\n\n```sh\ntrue\n```\n\n```rust\n```\n";
        std::fs::write(folder.path().join("docs/a.md"), page).unwrap();
        let examples = super::examples(folder.path()).unwrap();
        match super::without_exempt(examples, &format!("# Changelog\n\n## Unreleased\n\n{changelog}")) {
            Ok(due) => Ok(due.into_iter().map(|example| example.name).collect()),
            Err(fault) => Err(fault.to_string()),
        }
    }

    #[test]
    fn only_an_upgrade_step_for_the_next_release_exempts_an_example() {
        let table = |row: &str| format!("{}\n|---|---|\n{row}\n", super::HEADER);
        let step = table("| `docs/a.md`: The `two` | Call `three`. |");
        assert_eq!(due(&step).unwrap(), ["docs/a.md: One"]);
        assert_eq!(due(&format!("## 0.1.0\n\n{step}")).unwrap(), ["docs/a.md: One", "docs/a.md: The two"]);
        assert!(due(&table("| docs/a.md: One | |")).unwrap_err().contains("has no upgrade step"));
        assert!(due(&table("| docs/a.md: Four | Do so. |")).unwrap_err().contains("has no example"));
    }
}
