//! Four CDA guides that no pack is made from. Each must import and prove with no errata.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bluelight_codegen::{Diff, Form, Generator, Import};

use super::cda::SCHEMA;
use super::unpacked;
use crate::harness::{Harness, codegen, coverage, files_in, numbers, without_tags};
use crate::process::{build, each, output};
use crate::root;

/// The first is the one that is compiled.
const GUIDES: [&str; 4] = ["c-cda", "ems-2014", "birth-report", "death-report"];

pub fn check(harness: &Harness) -> Result<()> {
    let sources = unpacked(&harness.published, "cda-guides")?;
    let checked = each(&GUIDES, |guide| check_guide(harness, &sources.join(guide), guide).context(*guide));
    checked.into_iter().collect::<Result<()>>()?;

    // The EMS guide names C-CDA's header, and finds it beside it.
    let both = harness.scratch.join(GUIDES[0]).join("specs");
    Import::new(Form::CdaDita, sources.join("ems-2014"), both.join("ems")).run()?;
    ensure!(
        fs::read_to_string(both.join("ems/pack.md"))?.contains("cda, guide"),
        "the EMS guide does not build on C-CDA"
    );
    Generator::new(&both, harness.scratch.join("both"), "both").write()?;

    let release = harness.scratch.join("release-3/guide");
    Import::new(Form::CdaDita, harness.published.join("ems-r3"), &release).run()?;
    let report = Diff::between(harness.scratch.join("ems-2014/specs/guide"), release)?.to_markdown();
    println!("the diff from the EMS guide of 2014 to release 3 has {} lines", report.lines().count());
    Ok(())
}

fn check_guide(harness: &Harness, source: &Path, name: &str) -> Result<()> {
    let (specs, out) = (harness.scratch.join(name).join("specs"), harness.scratch.join(name).join("crate"));
    Import::new(Form::CdaDita, source, specs.join("guide")).run()?;
    let generator = Generator::new(&specs, &out, "guide").runtime_path(root().join("runtime"));
    generator.write()?;
    let proof = generator.prove()?;
    ensure!(proof.unbroken.is_empty(), "some statements could not be broken: {:?}", proof.unbroken);

    let texts: Vec<_> = files_in(&source.join("dita"))?
        .into_values()
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        .collect();
    let items = coverage(&out.join("coverage/guide.md"))?;
    let listed: BTreeSet<_> = items.iter().map(|[_, item, ..]| item.clone()).collect();
    let missing: Vec<_> =
        texts.iter().flat_map(|text| numbers(text)).filter(|number| !listed.contains(number)).collect();
    ensure!(missing.is_empty(), "the coverage lacks {missing:?}");
    // A statement names an element or an attribute if it has a cardinality or an `@`.
    let statements = texts.iter().flat_map(|text| text.split("<li>").skip(1)).map(|item| {
        without_tags(item.split("<ol").next().and_then(|own| own.split("<ul").next()).unwrap_or_default())
    });
    let naming: BTreeSet<_> = statements
        .filter(|text| text.contains("..") && text.contains('[') || text.contains('@'))
        .flat_map(|text| numbers(&text))
        .collect();
    let share = |is_counted: &dyn Fn(&String) -> bool| {
        let counted = || items.iter().filter(|[_, item, table, _]| !table.is_empty() && is_counted(item));
        (
            counted().filter(|[.., status]| status == "enforced" || status == "corrected").count(),
            counted().count(),
        )
    };
    let ((held, all), (numbered_held, numbered)) =
        (share(&|item| naming.contains(item)), share(&|item| item.starts_with("CONF")));
    ensure!(all > 0 && held * 10 >= all * 9, "only {held} of {all} statements are enforced");
    println!(
        "{name}: {held} of the {all} statements that name an element or attribute are enforced, and {numbered_held} of all {numbered}\n{proof}"
    );

    let kinds =
        bluelight_codegen::kinds(&specs)?.iter().map(|kind| kind.name()).filter(|kind| *kind != "cda");
    let example = |kind| {
        harness.save(
            &format!("{name}-{kind}.xml"),
            &output(codegen().args(["example", kind, "--full", "--specs"]).arg(&specs))?,
        )
    };
    harness.xmllint(SCHEMA, &kinds.map(example).collect::<Result<Vec<_>>>()?)?;
    if name == GUIDES[0] {
        build(&out)?;
        println!("{name}: its crate builds without a warning");
    }
    Ok(())
}
