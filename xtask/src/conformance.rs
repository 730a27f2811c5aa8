//! Holds the tables and the product to the published standards.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::packs::{GROUPS, Group};
use crate::root;

/// What the checks of every family use.
pub struct Harness {
    pub published: PathBuf,
    /// An empty folder, removed afterwards.
    pub scratch: PathBuf,
    pub binary: PathBuf,
}

pub fn run(published: &Path, only: &[String]) -> Result<()> {
    let published =
        published.canonicalize().with_context(|| format!("cannot open {}", published.display()))?;
    let groups: Vec<_> =
        GROUPS.iter().filter(|group| only.is_empty() || only.iter().any(|name| name == group.name)).collect();
    ensure!(!groups.is_empty(), "the groups are iuc, cda and fhir");
    output(cargo().args(["build", "--package", "bluelight-cli"]))?;
    for group in groups {
        let scratch = tempfile::tempdir()?;
        let binary = target().join("debug/bluelight");
        let harness = Harness { published: published.clone(), scratch: scratch.path().to_owned(), binary };
        harness.import_again(group)?;
        (group.check)(&harness).with_context(|| format!("conformance of {}", group.name))?;
    }
    Ok(())
}

pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Runs a command that must succeed, and gives its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {name}"))?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{name} failed\n{text}");
    Ok(text)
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

impl Harness {
    /// The import runs over a copy, since it keeps the names and withdrawn codes that it finds there.
    fn import_again(&self, group: &Group) -> Result<()> {
        let (committed, copy) = (root().join("model-specs"), self.scratch.join("model-specs"));
        copy_folder(&committed, &copy)?;
        for (pack, import) in (group.imports)(&self.published, &copy) {
            import.run()?;
            let (old, new) = (files_in(&committed.join(pack))?, files_in(&copy.join(pack))?);
            let changed: Vec<_> =
                old.keys().chain(new.keys()).filter(|path| old.get(*path) != new.get(*path)).collect();
            ensure!(
                changed.is_empty(),
                "a new import of {pack} differs in {changed:?}; run `cargo xtask import`"
            );
            println!("{pack}: a new import gives the same {} files", new.len());
            self.check_source_errata(pack)?;
        }
        Ok(())
    }

    /// An erratum on a guide's text is stale once that text no longer has the misprint.
    fn check_source_errata(&self, pack: &str) -> Result<()> {
        let errata =
            fs::read_to_string(root().join("model-specs").join(pack).join("errata.md")).unwrap_or_default();
        for line in errata.lines() {
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            if let ["", table, _, _, was, ..] = cells.as_slice()
                && let Some(file) = table.strip_prefix("source:")
            {
                let mut places =
                    [self.published.join(file), self.published.join("guides").join(file)].into_iter();
                let text = places
                    .find_map(|path| fs::read(path).ok())
                    .with_context(|| format!("{pack}: no source {file}"))?;
                ensure!(
                    String::from_utf8_lossy(&text).contains(was),
                    "{pack}: stale erratum: {file} no longer has `{was}`"
                );
            }
        }
        Ok(())
    }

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

    /// Runs a program of `tests/examples`, and gives its standard output.
    pub fn example(&self, name: &str, arguments: &[&dyn AsRef<OsStr>]) -> Result<String> {
        let mut command = cargo();
        command.args(["run", "--quiet", "--package", "bluelight-tests", "--example", name, "--"]);
        output(command.args(arguments.iter().map(|argument| argument.as_ref())))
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
