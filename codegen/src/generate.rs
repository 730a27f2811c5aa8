//! Writes a generated crate, or checks that one is up to date.

use std::path::{Path, PathBuf};

use crate::emit::{self, Crate, MARK};
use crate::fault::{Fault, Faults};
use crate::lower::Lowered;
use crate::output::{self, Changes};
use crate::{example, input, model};

/// Generates a crate from a folder of packs.
///
/// Each run keeps its lowered tables in memory until the process ends.
///
/// In a build script:
///
/// ```no_run
/// bluelight_codegen::Generator::for_build_script("model-specs")?.write()?;
/// # Ok::<(), bluelight_codegen::Faults>(())
/// ```
///
/// The root of the crate then has `include!(concat!(env!("OUT_DIR"), "/src/lib.rs"));`.
#[derive(Clone, Debug)]
pub struct Generator {
    specs: PathBuf,
    out: PathBuf,
    runtime_path: Option<PathBuf>,
    target: Crate,
    on_note: fn(&Fault),
}

impl Generator {
    /// A generator of the crate `name`, from the packs in `specs` into the folder `out`.
    pub fn new(specs: impl Into<PathBuf>, out: impl Into<PathBuf>, name: impl Into<String>) -> Self {
        let command = "bluelight-codegen generate".to_owned();
        let target = Crate { name: name.into(), runtime_path: None, command, is_included: false };
        Self { specs: specs.into(), out: out.into(), runtime_path: None, target, on_note: |_| {} }
    }

    /// A generator into `OUT_DIR`, which also tells Cargo to run again when a table changes.
    ///
    /// # Errors
    /// A fault, if this is no build script.
    pub fn for_build_script(specs: impl Into<PathBuf>) -> Result<Self, Faults> {
        let specs = specs.into();
        let out = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Fault::in_file(&specs, "OUT_DIR is not set: this is no build script"))?;
        println!("cargo::rerun-if-changed={}", specs.display());
        let mut generator = Self::new(specs, out, "included").command("cargo build");
        generator.target.is_included = true;
        Ok(generator)
    }

    /// Makes the crate depend on the runtime in this folder, and not on a published version.
    #[must_use]
    pub fn runtime_path(self, folder: impl Into<PathBuf>) -> Self {
        Self { runtime_path: Some(folder.into()), ..self }
    }

    /// Sets the command that each file's header, and a failed check, tell a reader to run.
    #[must_use]
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.target.command = command.into();
        self
    }

    /// Calls a function with each doubt that is no fault: a rule that no instance was found to meet.
    #[must_use]
    pub fn on_note(self, on_note: fn(&Fault)) -> Self {
        Self { on_note, ..self }
    }

    /// Builds a minimal and a full instance of every message and template, and then breaks each numbered statement.
    ///
    /// # Errors
    /// Every fault in the tables, each instance that has an error, and each breach that is not reported.
    #[cfg(feature = "prove")]
    pub fn prove(&self) -> Result<crate::Proof, Faults> {
        crate::prove::in_full(&model::build(&self.specs)?)
    }

    /// Brings the crate up to date, and returns the files that changed.
    ///
    /// It removes the files that it no longer generates, and never touches one without its header.
    ///
    /// # Errors
    /// Every fault in the tables, or a file that cannot be written. The crate is then left as it was.
    pub fn write(&self) -> Result<Vec<PathBuf>, Faults> {
        let changes = self.changes()?;
        output::apply(&changes)?;
        // Only a folder that is now empty can be removed.
        for (file, _) in changes.iter().filter(|(_, text)| text.is_none()) {
            let _ = file
                .ancestors()
                .skip(1)
                .take_while(|folder| *folder != self.out)
                .try_for_each(std::fs::remove_dir);
        }
        Ok(changes.into_keys().collect())
    }

    /// Checks that [`write`](Self::write) would change nothing.
    ///
    /// # Errors
    /// Every fault in the tables, or else each file that is out of date.
    pub fn check(&self) -> Result<(), Faults> {
        let mut faults = Faults::default();
        for (file, text) in self.changes()? {
            let cause = if text.is_some() { "is out of date" } else { "is no longer generated" };
            faults.push(Fault::in_file(file, cause).suggest(format!("run `{}`", self.target.command)));
        }
        faults.or(())
    }

    fn changes(&self) -> Result<Changes, Faults> {
        let target = self.target()?;
        let model = model::build(&self.specs)?;
        let (lowered, mut faults, mut changes) = (Lowered::of(&model), Faults::default(), Changes::new());
        #[cfg(feature = "prove")]
        for failure in crate::prove::instances::failures(&model, &lowered) {
            if failure.is_certain() { faults.push(failure.fault) } else { (self.on_note)(&failure.fault) }
        }
        let examples = example::of_all_kinds(&lowered);
        #[cfg(feature = "prove")]
        crate::prove::examples::faults(&model, &lowered, &examples)
            .into_iter()
            .for_each(|fault| faults.push(fault));
        let files = emit::emit(&model, &lowered, &examples, &target);
        for folder in ["src", "coverage"] {
            collect_generated(&self.out.join(folder), &mut changes)?;
        }
        for (path, text) in files {
            let file = self.out.join(&path);
            changes.remove(&file);
            match std::fs::read(&file).map(|old| String::from_utf8_lossy(&old).replace("\r\n", "\n")) {
                Ok(old) if old == text => {}
                // An empty file holds nothing to keep, and is what a failed write by another tool leaves.
                Ok(old) if old.is_empty() => drop(changes.insert(file, Some(text))),
                // A manifest without the header has been taken over by its user.
                Ok(old)
                    if !is_generated(&old)
                        && path.extension().is_some_and(|extension| extension == "toml") => {}
                Ok(old) if !is_generated(&old) => {
                    faults.push(
                        Fault::in_file(file, "was not generated, so it will not be replaced")
                            .suggest("move it away"),
                    );
                }
                _ => drop(changes.insert(file, Some(text))),
            }
        }
        faults.or(changes)
    }

    fn target(&self) -> Result<Crate, Fault> {
        let name = &self.target.name;
        if name.replace('_', "-") == "bluelight-runtime"
            || !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        {
            return Err(Fault::in_file(&self.out, format!("`{name}` cannot name a crate"))
                .suggest("use letters, digits and hyphens"));
        }
        let runtime_path =
            self.runtime_path.as_deref().map(|runtime| path_from(&self.out, runtime)).transpose()?;
        Ok(Crate { runtime_path, ..self.target.clone() })
    }
}

/// The runtime's folder as the manifest must name it: a relative path stays relative, but to the crate.
fn path_from(out: &Path, runtime: &Path) -> Result<String, Fault> {
    let found = runtime.canonicalize().ok().filter(|folder| folder.join("Cargo.toml").exists());
    let missing =
        || Fault::in_file(runtime, "holds no crate").suggest("name the folder of bluelight-runtime");
    let found = found.ok_or_else(missing)?;
    let out = std::path::absolute(out).unwrap_or_else(|_| out.to_owned());
    let existing = out
        .ancestors()
        .find_map(|folder| Some(folder.canonicalize().ok()?.join(out.strip_prefix(folder).ok()?)));
    let path = match existing.filter(|_| runtime.is_relative()) {
        None => found,
        Some(out) => {
            let shared = out.components().zip(found.components()).take_while(|(a, b)| a == b).count();
            out.components()
                .skip(shared)
                .map(|_| std::path::Component::ParentDir)
                .chain(found.components().skip(shared))
                .collect()
        }
    };
    Ok(path.to_string_lossy().replace('\\', "/"))
}

fn is_generated(text: &str) -> bool {
    text.lines().next().is_some_and(|line| line.contains(MARK))
}

fn collect_generated(folder: &Path, found: &mut Changes) -> Result<(), Fault> {
    if !folder.is_dir() {
        return Ok(());
    }
    for entry in input::entries(folder)?.into_iter().filter(|entry| !entry.is_symlink()) {
        if entry.is_dir() {
            collect_generated(&entry, found)?;
        } else if std::fs::read_to_string(&entry).is_ok_and(|text| is_generated(&text)) {
            found.insert(entry, None);
        }
    }
    Ok(())
}
