//! Runs HAPI's validator beside ours, on seeded edits of the official examples of five guides.

mod edits;
mod judge;
mod policies;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};
use edits::Stock;
use judge::Judge;
use serde_json::Value;

use super::fhir::{IPS_PACKAGE, R4_PACKAGE, text};
use crate::harness::{Harness, codegen, errors, files_in};
use crate::process::output;

pub const EDITS: usize = 300;
pub const SEED: u64 = 1;

const CORE: &str = "fhir-r4";
const UK_CORE: &str = "uk-core";
const BARS_SOURCES: &[&str] = &["ukcore-all", "bars/definitions"];

/// HAPI takes many seconds over a larger example.
const LARGEST_EXAMPLE: u64 = 150_000;

struct Guide {
    name: &'static str,
    /// The folder from which both validators take them.
    definitions: PathBuf,
    examples: Vec<(String, Value)>,
}

pub fn check(harness: &Harness) -> Result<()> {
    compare(&harness.published, &harness.scratch, EDITS, SEED)
}

/// Prints each difference that is no policy of HAPI's, and fails unless 99% of the edits have none.
pub fn compare(published: &Path, scratch: &Path, count: usize, seed: u64) -> Result<()> {
    let (judge, specs) = (Judge::build()?, scratch.join("specs"));
    let guides = guides(published, scratch, &judge)?;
    let stock = Stock::of(guides.iter().flat_map(|guide| &guide.examples).map(|example| &example.1));
    Import::new(Form::FhirDefinitions, published.join(R4_PACKAGE), specs.join(CORE)).run()?;
    let (mut tally, mut excused) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    for (place, guide) in guides.iter().enumerate() {
        let folder = scratch.join("edits").join(guide.name);
        fs::create_dir_all(&folder)?;
        let (mut files, mut edits) = (Vec::new(), Vec::new());
        let mut save = |name: String, resource: &Value| {
            files.push(folder.join(format!("{name}.json")));
            fs::write(&files[files.len() - 1], resource.to_string())
        };
        guide.examples.iter().try_for_each(|(name, example)| save(name.clone(), example))?;
        // Each edit has a seed of its own, so a longer run starts with the edits of a shorter.
        for number in (place..count).step_by(guides.len()) {
            let mut random = fastrand::Rng::with_seed((seed << 32) + number as u64);
            let example = random.usize(..guide.examples.len());
            let (edited, words) = stock.edit(&guide.examples[example].1, &mut random);
            save(number.to_string(), &edited)?;
            edits.push((number, example, words));
        }
        let (ours, theirs) =
            (our_errors(guide, published, &specs, &files)?, judge.errors(&guide.definitions, &files)?);
        for (index, (number, example, words)) in (guide.examples.len()..).zip(edits) {
            let [ours, theirs] = [&ours, &theirs].map(|all| new_errors(&all[example], &all[index]));
            let differences =
                if ours.is_empty() == theirs.is_empty() { &[][..] } else { &[&ours[..], &theirs].concat() };
            let policy = |error: &&Value| policies::explaining(error, &words);
            let outcome = match differences.iter().find(|error| policy(error).is_none()) {
                Some(error) => {
                    let (name, who) =
                        (&guide.examples[example].0, if ours.is_empty() { "HAPI" } else { "Bluelight" });
                    println!("{} edit {number}, of {name}: {words}\n    only {who}: {error}", guide.name);
                    "differ"
                }
                None if let Some(name) = differences.first().and_then(policy) => {
                    *excused.entry(name).or_default() += 1;
                    continue;
                }
                None if ours.is_empty() => "agree on no new error",
                None => "agree on a new error",
            };
            *tally.entry(outcome).or_default() += 1;
        }
    }
    let (compared, different) = (tally.values().sum::<usize>(), tally.get("differ").copied().unwrap_or(0));
    println!("of {count} edits, HAPI's own policies explain {}: {excused:?}", count - compared);
    println!("on {} of the other {compared} we agree with HAPI: {tally:?}", compared - different);
    ensure!(compared > 0 && different * 100 <= compared, "under 99% agree");
    Ok(())
}

/// Tells the benchmark how to run HAPI with BaRS's definitions, which are copied into an empty folder.
pub fn lend_to(bench: &mut Command, published: &Path, folder: &Path) -> Result<()> {
    gather_definitions(published, BARS_SOURCES, folder)?;
    bench.env("HAPI_CLASS_PATH", Judge::build()?.class_path).env("HAPI_DEFINITIONS", folder);
    Ok(())
}

fn gather_definitions(home: &Path, sources: &[&str], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for (index, source) in sources.iter().enumerate() {
        for (path, bytes) in files_in(&home.join(source))?.into_iter().filter(|file| is_definition(&file.1)) {
            let name = path.file_name().unwrap_or_default().display();
            fs::write(folder.join(format!("{index}-{name}")), bytes)?;
        }
    }
    Ok(())
}

fn guides(published: &Path, scratch: &Path, judge: &Judge) -> Result<Vec<Guide>> {
    output(Command::new("tar").arg("-xzf").arg(published.join(IPS_PACKAGE)).arg("-C").arg(scratch))?;
    let guide = |name: &'static str, home: &Path, sources: &[&str], examples: &[&str]| -> Result<Guide> {
        let definitions = scratch.join("definitions").join(name);
        gather_definitions(home, sources, &definitions)?;
        let mut files = Vec::new();
        for folder in examples.iter().map(|folder| home.join(folder)) {
            let small = files_in(&folder)?.into_iter().filter(|file| file.1.len() as u64 <= LARGEST_EXAMPLE);
            files.extend(small.map(|file| folder.join(file.0)));
        }
        let name_of = |(index, file): (usize, &PathBuf)| {
            format!("{}-{index}", file.file_stem().unwrap_or_default().display())
        };
        let examples = files.iter().enumerate().map(name_of).zip(judge.as_json(&files)?).collect();
        Ok(Guide { name, definitions, examples })
    };
    let mut guides = vec![
        guide(UK_CORE, published, &["ukcore-all"], &[])?,
        guide(CORE, published, &[], &["fhir-r4/examples/json"])?,
        guide("ips", scratch, &["package"], &["package/example"])?,
        guide(
            "ads",
            published,
            &["ukcore-all", "ads/2021", "ads/2022"],
            &["ads/2021/examples", "ads/2022/examples"],
        )?,
        guide("bars", published, BARS_SOURCES, &["bars/examples"])?,
    ];
    // The sources have no examples of UK Core but the entries of those that build on it.
    let mut entries = BTreeMap::new();
    for (name, bundle) in guides.iter().flat_map(|guide| &guide.examples) {
        for (index, entry) in bundle["entry"].as_array().into_iter().flatten().enumerate() {
            let resource = &entry["resource"];
            if resource["meta"]["profile"].to_string().contains("/UKCore-") {
                entries.entry(resource.to_string()).or_insert((format!("{name}-{index}"), resource.clone()));
            }
        }
    }
    guides[0].examples = entries.into_values().collect();
    Ok(guides)
}

/// HAPI holds nothing to a MessageDefinition, so neither validator is given one.
fn is_definition(file: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&file[..file.len().min(200)]).replace([' ', '\n', '\r'], "");
    let is_root = |name: &&str| {
        start.contains(&format!("<{name}xmlns")) || start.contains(&format!("{{\"resourceType\":\"{name}\""))
    };
    ["StructureDefinition", "ValueSet", "CodeSystem"].iter().any(is_root)
}

/// The list of errors in each file.
fn our_errors(guide: &Guide, published: &Path, specs: &Path, files: &[PathBuf]) -> Result<Vec<Value>> {
    let pack = specs.join(guide.name);
    if guide.name != CORE {
        Import::new(Form::FhirDefinitions, &guide.definitions, &pack)
            .with(published.join(R4_PACKAGE))
            .run()?;
    }
    let mut validate = codegen();
    validate.args(["validate", "--format", "json", "--as", guide.name, "--specs"]).arg(specs).args(files);
    let done = validate.output()?;
    let reports =
        String::from_utf8(done.stdout)?.lines().map(serde_json::from_str).collect::<Result<Vec<_>, _>>()?;
    ensure!(reports.len() == files.len(), "{}", String::from_utf8_lossy(&done.stderr));
    // A later guide must not borrow from this one.
    if guide.name != CORE {
        fs::rename(pack, specs.with_file_name(guide.name))?;
    }
    Ok(reports.iter().map(|report| errors(report).cloned().collect()).collect())
}

/// The errors of a rule at a path, where an edit has made them more. It may move what has them, or change its id.
fn new_errors<'a>(before: &Value, after: &'a Value) -> Vec<&'a Value> {
    let key = |error: &Value| {
        let without_comments: String =
            text(error, "path").replace("/*", "*/").split("*/").step_by(2).collect();
        (
            text(error, "rule").to_owned(),
            without_comments.replace(|c: char| c.is_ascii_digit() || "[]".contains(c), ""),
        )
    };
    let mut old: Vec<_> = before.as_array().into_iter().flatten().map(key).collect();
    let is_new = |error: &&Value| {
        old.iter().position(|own| *own == key(error)).map(|at| old.swap_remove(at)).is_none()
    };
    after.as_array().into_iter().flatten().filter(is_new).collect()
}
