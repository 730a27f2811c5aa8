//! Runs the shell examples of the manual. Its Rust examples are doctests.
//!
//! Each page starts in an empty folder, and its blocks follow on from each other:
//!
//! - A block under a line of the form "`PATH`:" is written to that path.
//! - An `sh` block must succeed.
//! - A `console` block has commands after `$ `, each with what it prints. `...` stands for any lines.
//!   A command ends with the status 0, or with 1 if the block shows some of what it prints.
//! - An `sh` block that works on this repository is not run twice: each of its lines must be one of CI's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, bail, ensure};

use crate::root;

/// How the commands start that are meant for a clone.
const IN_A_CLONE: [&str; 4] = ["cargo xtask", "cargo test --workspace", "cargo install --path", ".ci/"];

pub struct Machine {
    /// The folder that holds `bluelight` and `bluelight-codegen`.
    pub programs: PathBuf,
    /// What `--git URL` stands for.
    pub git_url: String,
    /// The examples know it as `published`. Without it, those that name it are skipped.
    pub published: Option<PathBuf>,
}

pub struct Block<'a> {
    line: usize,
    /// The nearest one above it.
    pub heading: &'a str,
    pub language: &'a str,
    pub file: Option<&'a str>,
    pub text: String,
}

/// The pages of a repository's manual.
pub fn pages_in(repository: &Path) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for folder in [repository.to_owned(), repository.join("docs")] {
        all.extend(fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?);
    }
    all.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    all.sort();
    Ok(all)
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks, mut before, mut heading) = ((1..).zip(page.lines()), Vec::new(), "", "");
    while let Some((line, text)) = lines.next() {
        if let Some(language) = text.strip_prefix("```") {
            let file = before.strip_prefix('`').and_then(|rest| rest.strip_suffix("`:"));
            let body = lines.by_ref().map(|(_, text)| text).take_while(|text| *text != "```");
            let text = body.flat_map(|text| [text, "\n"]).collect();
            blocks.push(Block {
                line,
                heading,
                language,
                file: file.filter(|path| !path.contains([' ', '`'])),
                text,
            });
        } else if text.starts_with('#') {
            heading = text.trim_start_matches(['#', ' ']);
        }
        before = if text.is_empty() { before } else { text };
    }
    blocks
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        (["...", rest @ ..], _) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        ([line, rest @ ..], [own, others @ ..]) => line.trim_end() == own.trim_end() && fits(rest, others),
        _ => expected.is_empty() && actual.is_empty(),
    }
}

impl Machine {
    /// Runs some pages, or with none named all.
    pub fn check(&self, pages: &[PathBuf]) -> Result<()> {
        let (all, mut faults) = (pages_in(root())?, Vec::new());
        for page in if pages.is_empty() { &all } else { pages } {
            faults.extend(self.page(page).err().map(|fault| format!("{fault:#}")));
        }
        ensure!(faults.is_empty(), "{}", faults.join("\n\n"));
        Ok(())
    }

    fn page(&self, page: &Path) -> Result<()> {
        let text = fs::read_to_string(page).with_context(|| format!("cannot read {}", page.display()))?;
        let folder = tempfile::tempdir()?;
        self.shell(folder.path(), &format!("ln -s {:?} .", root().join("model-specs")))?;
        if let Some(published) = &self.published {
            self.shell(folder.path(), &format!("ln -s {published:?} published"))?;
        }
        let mut count = 0;
        for block in blocks(&text) {
            let is_shell = matches!(block.language, "sh" | "console");
            if is_shell && self.published.is_none() && block.text.contains("published/") {
                println!(
                    "{}:{}: skipped from here, for want of the published standards",
                    page.display(),
                    block.line
                );
                break;
            }
            self.block(&block, folder.path())
                .with_context(|| format!("{}:{}", page.display(), block.line))?;
            count += usize::from(is_shell);
        }
        if count > 0 {
            println!("{}: {count} shell examples hold", page.display());
        }
        Ok(())
    }

    fn block(&self, block: &Block, folder: &Path) -> Result<()> {
        match (block.file, block.language) {
            (Some(file), _) => {
                let path = folder.join(file);
                path.parent().map(fs::create_dir_all).transpose()?;
                fs::write(path, &block.text)?;
            }
            (None, "sh") if block.text.trim().is_empty() => bail!("the block has no command"),
            (None, "sh") if IN_A_CLONE.iter().any(|start| block.text.starts_with(start)) => {
                run_by_ci(&block.text)?
            }
            (None, "sh") => {
                let (status, printed) = self.shell(folder, &block.text)?;
                ensure!(status.success(), "this failed ({status}):\n{printed}");
            }
            (None, "console") => {
                ensure!(block.text.starts_with("$ "), "a `console` block must start with `$ ` and a command");
                for session in format!("\n{}", block.text).split("\n$ ").skip(1) {
                    let (command, expected) = session.split_once('\n').unwrap_or((session, ""));
                    let (status, printed) = self.shell(folder, command)?;
                    let [expected, actual] =
                        [expected, &printed].map(|text| text.trim_end().lines().collect::<Vec<_>>());
                    // A report with errors gives the status 1, and what is printed tells that from a failure.
                    let is_report = status.code() == Some(1) && expected.iter().any(|line| *line != "...");
                    ensure!(status.success() || is_report, "`{command}` failed ({status}):\n{printed}");
                    ensure!(fits(&expected, &actual), "`{command}` printed:\n{printed}");
                }
            }
            (None, "bash" | "shell" | "rust,no_run" | "rust,ignore") => {
                bail!("nothing would run a `{}` block", block.language)
            }
            (None, _) => {}
        }
        Ok(())
    }

    /// The status of a script, and all that it prints.
    fn shell(&self, folder: &Path, script: &str) -> Result<(ExitStatus, String)> {
        let script =
            format!("exec 2>&1\n{}", script.replace("--git URL", &format!("--git {}", self.git_url)));
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path =
            std::env::join_paths([self.programs.clone()].into_iter().chain(std::env::split_paths(&others)))?;
        let mut bash = Command::new("bash");
        let output = bash
            .args(["-euo", "pipefail", "-c", &script])
            .current_dir(folder)
            .env("PATH", path)
            .stdin(Stdio::null())
            .output()?;
        Ok((output.status, String::from_utf8_lossy(&output.stdout).into_owned()))
    }
}

fn run_by_ci(commands: &str) -> Result<()> {
    let scripts =
        fs::read_to_string(root().join(".ci/run"))? + &fs::read_to_string(root().join(".ci/package"))?;
    for command in commands.lines().map(|line| line.split(" #").next().unwrap_or(line).trim()) {
        let is_run = command == ".ci/run" || scripts.lines().any(|line| line.trim() == command);
        ensure!(is_run, "no script in .ci/ has the line `{command}`");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Machine;

    #[test]
    fn an_example_that_does_not_hold_is_named_with_its_line() {
        let folder = tempfile::tempdir().unwrap();
        let machine = Machine { programs: folder.path().to_owned(), git_url: String::new(), published: None };
        let check = |blocks: &str| {
            let page = folder.path().join("page.md");
            std::fs::write(&page, format!("`a/b.txt`:\n\n```text\none\ntwo\nthree\n```\n\n{blocks}\n```\n"))
                .unwrap();
            machine.check(&[page]).map_err(|fault| fault.to_string())
        };
        assert_eq!(check("```console\n$ cp a/b.txt c\n$ cat c\none\n...\nthree"), Ok(()));
        assert_eq!(check("```sh\ncargo test --workspace  # all"), Ok(()));
        assert_eq!(check("```console\n$ echo 1 error; exit 1\n1 error"), Ok(()));
        for wrong in [
            "```console\n$ echo one; exit 2\none",
            "```console\n$ echo one; echo panicked; exit 101\none\n...",
            "```console\n$ (echo one; exit 101) | cat\none",
            "```console\n$ echo one; kill $$\none",
            "```console\n$ echo one; sh -c 'kill $$'; true\none\n...",
            "```console\ncat a/b.txt",
            "```console\ncat a/b.txt\n$ true",
            "```console",
            "```sh",
            "```console\n$ cat a/b.txt\none\nthree",
            "```console\n$ cat a/b.txt\n...\ntwo",
            "```console\n$ cat nothing\n...",
            "```sh\nfalse\ntrue",
            "```sh\ncargo xtask nothing",
            "```rust,no_run\nfn main() {}",
        ] {
            assert!(check(wrong).is_err_and(|fault| fault.contains("page.md:9")), "{wrong}");
        }
    }
}
