//! Builds and runs `xtask/hapi/Judge.java`. HAPI is slow, so its verdicts are kept among the build's files.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::harness::files_in;
use crate::process::{output, target};
use crate::root;

/// Names the jars of a class path. Its version is fixed so that Maven does not look for a newer one.
const CLASS_PATH_GOAL: &str = "org.apache.maven.plugins:maven-dependency-plugin:2.8:build-classpath";

pub struct Judge {
    /// It is named after the judge's sources, so that a change in them starts afresh.
    folder: PathBuf,
    pub class_path: String,
}

fn digest(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// HAPI leaves one where a primitive had a comment.
fn drop_empty_objects(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_empty_objects),
        Value::Object(members) => members.retain(|_, member| {
            drop_empty_objects(member);
            member.as_object().is_none_or(|own| !own.is_empty())
        }),
        _ => {}
    }
}

impl Judge {
    pub fn build() -> Result<Self> {
        let sources = root().join("xtask/hapi");
        let folder = target().join("hapi").join(digest(files_in(&sources)?));
        let (list, is_built) = (folder.join("jars.txt"), folder.join("Judge.class").exists());
        if !is_built {
            fs::create_dir_all(&folder)?;
            let mut maven = Command::new("mvn");
            maven.args(["--quiet", "--batch-mode", CLASS_PATH_GOAL, "--file"]).arg(sources.join("pom.xml"));
            output(maven.arg(format!("-Dmdep.outputFile={}", list.display())))?;
        }
        let class_path = format!("{}:{}", folder.display(), fs::read_to_string(list)?);
        if !is_built {
            // The two lints that are off speak of HAPI's jars, and not of our source.
            let mut javac = Command::new("javac");
            javac.args(["-Xlint:all,-path,-classfile", "-Werror", "-proc:none", "-cp", &class_path, "-d"]);
            output(javac.arg(&folder).arg(sources.join("Judge.java")))?;
        }
        Ok(Self { folder, class_path })
    }

    /// Each file's resource.
    pub fn as_json(&self, files: &[PathBuf]) -> Result<Vec<Value>> {
        let mut resources = self.answers(&["convert".as_ref()], "", files)?;
        resources.iter_mut().for_each(drop_empty_objects);
        Ok(resources)
    }

    /// The list of errors in each file.
    pub fn errors(&self, definitions: &Path, files: &[PathBuf]) -> Result<Vec<Value>> {
        self.answers(&["validate".as_ref(), definitions], &digest(files_in(definitions)?), files)
    }

    /// `context` stands for all that an answer depends on beside its file.
    fn answers(&self, arguments: &[&Path], context: &str, files: &[PathBuf]) -> Result<Vec<Value>> {
        let kept = |file| Ok(self.folder.join(digest((context, fs::read(file)?))));
        let kept = files.iter().map(kept).collect::<Result<Vec<_>>>()?;
        let (new, places): (Vec<_>, Vec<_>) = files.iter().zip(&kept).filter(|own| !own.1.exists()).unzip();
        if !new.is_empty() {
            let mut java = Command::new("java");
            java.args(["-XX:+UseSerialGC", "-Xms1g", "-Dslf4j.internal.verbosity=ERROR"]);
            java.args(["-cp", &self.class_path, "Judge"]).args(arguments).args(new);
            let mut java = java.stdout(Stdio::piped()).spawn().context("cannot run java")?;
            let lines = BufReader::new(java.stdout.take().context("java has no output")?).lines();
            for (line, place) in lines.zip(places) {
                fs::write(place, line?)?;
            }
            ensure!(java.wait()?.success(), "HAPI failed");
        }
        kept.iter().map(|place| Ok(serde_json::from_slice(&fs::read(place)?)?)).collect()
    }
}
