//! What the conformance checks of every family use.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{output, target};

pub struct Harness {
    pub published: PathBuf,
    /// An empty folder, removed afterwards.
    pub scratch: PathBuf,
    pub binary: PathBuf,
}

/// Every file under a folder, by its path in it.
pub fn files_in(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![folder.to_owned()]);
    while let Some(next) = folders.pop() {
        for entry in fs::read_dir(&next).with_context(|| format!("cannot list {}", next.display()))? {
            match entry?.path() {
                path if path.is_dir() => folders.push(path),
                path => drop(files.insert(path.strip_prefix(folder)?.to_owned(), fs::read(&path)?)),
            }
        }
    }
    Ok(files)
}

pub fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    for (path, bytes) in files_in(from)? {
        fs::create_dir_all(to.join(&path).parent().unwrap_or(to))?;
        fs::write(to.join(path), bytes)?;
    }
    Ok(())
}

/// A number that the environment may give.
pub fn setting(name: &str, default: u64) -> Result<u64> {
    std::env::var(name).map_or(Ok(default), |value| value.parse().with_context(|| name.to_owned()))
}

pub fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    report["findings"].as_array().into_iter().flatten()
}

pub fn errors(report: &Value) -> impl Iterator<Item = &Value> {
    findings(report).filter(|finding| finding["severity"] == "error")
}

pub fn rules(report: &Value) -> Vec<&str> {
    findings(report).filter_map(|finding| finding["rule"].as_str()).collect()
}

/// The command `bluelight-codegen`.
pub fn codegen() -> Command {
    Command::new(target().join("debug/bluelight-codegen"))
}

/// The text of markup.
pub fn without_tags(markup: &str) -> String {
    markup.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect()
}

/// The CONF numbers of a text.
pub fn numbers(text: &str) -> BTreeSet<String> {
    let number = |(at, mark): (usize, &str)| {
        let rest = text[at + mark.len()..].trim_start();
        let own = rest.split(|c: char| !c.is_ascii_digit() && c != '-').next()?.trim_end_matches('-');
        (!own.is_empty()).then(|| format!("CONF:{own}"))
    };
    text.match_indices("CONF:").filter_map(number).collect()
}

/// The source, item, table and status of each item on a page of coverage.
pub fn coverage(page: &Path) -> Result<Vec<[String; 4]>> {
    let text = fs::read_to_string(page)?;
    let item = |line: &str| {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        Some([*cells.get(1)?, cells.get(2)?, cells.get(3)?, cells.get(5)?].map(str::to_owned))
    };
    Ok(text.split_once("## Items").context("the page has no items")?.1.lines().filter_map(item).collect())
}

impl Harness {
    /// The table of labelled cases with this name, from beside the published folder.
    pub fn cases(&self, name: &str) -> PathBuf {
        self.published.with_file_name("cases").join(name)
    }

    /// Runs the `agree` tool from beside the published folder, which must hold in full.
    pub fn agree(&self, arguments: &[&dyn AsRef<OsStr>]) -> Result<()> {
        let mut command = Command::new("python3");
        command.arg(self.published.with_file_name("tools").join("agree")).arg("--bin").arg(&self.binary);
        print!("{}", output(command.args(arguments.iter().map(|argument| argument.as_ref())))?);
        Ok(())
    }

    /// Runs the cases of the `stress` tool whose names start so. All must hold.
    pub fn stress(&self, names: &[&str]) -> Result<()> {
        let mut command = Command::new("python3");
        command.arg(self.published.with_file_name("tools").join("stress"));
        print!("{}", output(command.arg(&self.binary).arg(codegen().get_program()).args(names))?);
        Ok(())
    }

    /// The JSON report on each message that `bluelight validate` finds with these arguments.
    pub fn reports(&self, arguments: &[&dyn AsRef<OsStr>]) -> Result<Vec<Value>> {
        let mut command = Command::new(&self.binary);
        command
            .args(["validate", "--format", "json"])
            .args(arguments.iter().map(|argument| argument.as_ref()));
        let output = command.output()?;
        ensure!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout)?.lines().map(|line| Ok(serde_json::from_str(line)?)).collect()
    }

    /// The command that converts a file of a kind to `xml` or `json`.
    pub fn convert(&self, kind: &str, to: &str, file: &Path) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(["convert", "--as", kind, "--to", to]).arg(file);
        command
    }

    /// Runs a program of `tests/examples`, and gives its standard output.
    pub fn example(&self, name: &str, arguments: &[&dyn AsRef<OsStr>]) -> Result<String> {
        let mut command = Command::new(self.binary.with_file_name("examples").join(name));
        output(command.args(arguments.iter().map(|argument| argument.as_ref())))
    }

    /// The files of the seeded random `requests` or `reports`.
    pub fn random(&self, sort: &str) -> Result<Vec<PathBuf>> {
        let folder = self.scratch.join(sort);
        fs::create_dir(&folder)?;
        self.example("random_messages", &[&sort, &folder])?;
        Ok(files_in(&folder)?.into_keys().map(|name| folder.join(name)).collect())
    }

    /// The files of a kind's minimal and full example.
    pub fn examples_of(&self, kind: &str) -> Result<Vec<PathBuf>> {
        let example = |flags: &[&str]| {
            let text = output(Command::new(&self.binary).args(["example", kind]).args(flags))?;
            self.save(&format!("{kind}{}.xml", flags.concat()), &text)
        };
        [&[][..], &["--full"]].into_iter().map(example).collect()
    }

    /// Writes a file in the scratch folder.
    pub fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        fs::write(self.scratch.join(name), text)?;
        Ok(self.scratch.join(name))
    }

    /// Holds files to a schema, given by its path in the published folder.
    pub fn xmllint(&self, schema: &str, files: &[PathBuf]) -> Result<()> {
        ensure!(!files.is_empty(), "no files for {schema}");
        let mut command = Command::new("xmllint");
        command.args(["--noout", "--nonet", "--schema"]).arg(self.published.join(schema)).args(files);
        let output = command.output().context("cannot run xmllint")?;
        let errors = String::from_utf8_lossy(&output.stderr);
        let errors: Vec<_> = errors.lines().filter(|line| !line.ends_with(" validates")).take(20).collect();
        ensure!(output.status.success(), "xmllint rejects:\n{}", errors.join("\n"));
        println!("xmllint accepts {} against {schema}", files.len());
        Ok(())
    }
}
