//! How many of the invariants of R4, R5 and two guides become rules.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};

use crate::harness::Harness;
use crate::packs::fhir::{IPS_PACKAGE, R4_PACKAGE};
use crate::process::output;

pub fn check(harness: &Harness) -> Result<()> {
    let (published, scratch) = (&harness.published, &harness.scratch);
    let mut fetch = Command::new("npm");
    let r5 = output(fetch.args(["pack", "--silent", "hl7.fhir.r5.core@5.0.0"]).current_dir(scratch))?;
    let r4 = published.join(R4_PACKAGE);
    let sources = [
        ("r4", r4.clone(), None),
        ("r4-ukcore", published.join("ukcore-all"), Some(&r4)),
        ("r4-ips", published.join(IPS_PACKAGE), Some(&r4)),
        ("r5", scratch.join(r5.trim()), None),
    ];
    for (name, source, core) in sources {
        let pack = scratch.join(&name[..2]).join(name);
        core.into_iter().fold(Import::new(Form::FhirDefinitions, source, &pack), Import::with).run()?;
        let invariants = invariants(&pack)?;
        let left: BTreeSet<_> = invariants.iter().filter(|own| !own.1).map(|own| own.0).collect();
        let (all, enforced) = (invariants.len(), invariants.len() - left.len());
        println!("{name}: {enforced} of {all} invariants are enforced, and not {left:?}");
        ensure!(all > 0 && enforced * 100 >= all * 98, "that is under 98%");
    }
    Ok(())
}

/// Each key in a pack's coverage, and whether it is enforced wherever it stands.
fn invariants(pack: &Path) -> Result<BTreeMap<String, bool>> {
    let mut keys = BTreeMap::new();
    for line in fs::read_to_string(pack.join("coverage.csv"))?.lines().skip(1) {
        // The other items of a model are paths, or have a word after their id.
        if let [_, item, table, _, status, ..] = line.split(',').collect::<Vec<_>>()[..]
            && !item.contains(['.', '/', ' '])
            && pack.join(format!("models/{table}.md")).exists()
        {
            *keys.entry(item.to_owned()).or_insert(true) &= status == "enforced";
        }
    }
    Ok(keys)
}
