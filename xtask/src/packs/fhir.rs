//! The sources and checks of this family's packs.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};
use serde_json::Value;

use super::Imports;
use crate::harness::{Harness, errors, files_in, findings};
use crate::process::output;

const STU3_RESOURCES: &str = "Bundle CarePlan Condition Consent Encounter EpisodeOfCare Flag List Location \
    MessageHeader Observation OperationOutcome Organization Patient Practitioner PractitionerRole \
    ProcedureRequest Questionnaire QuestionnaireResponse ReferralRequest RelatedPerson Task";
const R4_RESOURCES: &str = "AllergyIntolerance Appointment Bundle CarePlan Communication Condition Consent Device \
    Encounter Flag HealthcareService Location MedicationStatement MessageHeader Observation OperationOutcome \
    Organization Patient Practitioner PractitionerRole Procedure Questionnaire QuestionnaireResponse RelatedPerson \
    Schedule ServiceRequest Slot Task";
pub(super) const IPS_PACKAGE: &str = "fhir-guides/hl7.fhir.uv.ips-2.0.0.tgz";
pub(super) const R4_PACKAGE: &str = "fhir-r4-package/hl7.fhir.r4.core.tgz";

const STU3_SCHEMA: &str = "fhir-stu3/xsd/fhir-single.xsd";
pub(super) const R4_SCHEMA: &str = "fhir-r4/xsd/fhir-single.xsd";
const REQUEST_PAGE: &str = "guides/validation-request.md";
const RESPONSE_PAGE: &str = "uec-999-111/validation-response.md";
const AS_PUBLISHED: &str = "uec-999-111/999-to-111-validation-new.xml";
const SCHEMA_VALID: &str = "uec-999-111/999-to-111-validation-new.schema-valid.xml";

/// The real faults in HL7's examples: the release, the example's name and the rule.
const KNOWN_FAULTS: &[(&str, &str, &str)] = &[
    // Its contained Organization has a narrative, and its two modifier extensions are made up.
    ("fhir-stu3", "Patient-null", "dom-1"),
    ("fhir-stu3", "Patient-null", "unknown-modifier"),
    // An identifier's system says that it is a URI, and it is a bare OID.
    ("fhir-stu3", "Patient-null", "relative-url"),
    ("fhir-stu3", "Organization-2.16.840.1.113883.19.5", "relative-url"),
    // An entry's URL ends in `pat12`, and its resource's id is `pat2`.
    ("fhir-stu3", "Bundle-3a0707d3-549e-4467-b8b8-5a2ab3800efe", "full-url"),
    ("fhir-r4", "Bundle-3a0707d3-549e-4467-b8b8-5a2ab3800efe", "full-url"),
    // The entry `us-medicare` has the id of the one before it.
    ("fhir-stu3", "Bundle-registry", "full-url"),
];

pub fn imports(published: &Path, specs: &Path) -> Imports {
    let definitions = |pack, source, resources: &str| {
        let import = Import::new(Form::FhirDefinitions, published.join(source), specs.join(pack));
        (pack, resources.split(' ').fold(import, Import::message))
    };
    let page = |pack, form, source, companions: &[&str]| {
        let import = Import::new(form, published.join(source), specs.join(pack));
        (pack, companions.iter().map(|companion| published.join(companion)).fold(import, Import::with))
    };
    vec![
        definitions("fhir-stu3", "fhir-stu3/definitions", STU3_RESOURCES),
        definitions("fhir-r4", R4_PACKAGE, R4_RESOURCES),
        page("uec", Form::FhirPage, REQUEST_PAGE, &[RESPONSE_PAGE, "careconnect", AS_PUBLISHED]),
        page(
            "ads",
            Form::AdsPage,
            "guides/ads-extensions.txt",
            &["ads-notes.md", "ads/2022", "ukcore-all", R4_PACKAGE],
        ),
    ]
}

pub fn check(harness: &Harness) -> Result<()> {
    check_release(harness, "fhir-stu3", STU3_SCHEMA)?;
    check_release(harness, "fhir-r4", R4_SCHEMA)?;
    let (valid, schema) = (harness.published.join(SCHEMA_VALID), harness.published.join(STU3_SCHEMA));
    harness.agree(&[&"mutants", &"--as", &"validation-request", &"--xsd", &schema, &valid])?;
    harness.agree(&[&"respell", &valid])?;
    harness.agree(&[&"roundtrip", &valid, &harness.published.join(AS_PUBLISHED)])?;
    harness.agree(&[&"cases", &harness.cases("validation-request.tsv")])?;
    check_published_request(harness)?;
    check_response_to_published(harness)?;
    check_our_examples(harness)?;
    check_built_examples(harness)?;
    check_coverage(harness)
}

pub(super) fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap_or_default()
}

fn check_release(harness: &Harness, kind: &str, schema: &str) -> Result<()> {
    let folder = harness.published.join(kind).join("examples");
    let files: Vec<_> = files_in(&folder)?.into_keys().map(|path| folder.join(path)).collect();
    let with_files = |start: &[&'static dyn AsRef<OsStr>], files| arguments(start, &kind, files);
    harness.agree(&with_files(&[&"roundtrip"], &files))?;

    let (mut faults, mut converted) = (BTreeSet::new(), Vec::new());
    for report in harness.reports(&with_files(&[], &files))? {
        let file = Path::new(text(&report, "file"));
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let errors = errors(&report);
        faults.extend(errors.map(|error| (name.clone(), text(error, "rule").to_owned())));
        if file.extension().is_some_and(|extension| extension == "json") {
            if findings(&report).all(|finding| finding["rule"] != "not-checked") {
                converted.push(through_xml(harness, kind, file, &name)?);
            } else {
                let refused = harness.convert(kind, "xml", file).output()?;
                let says_why = String::from_utf8_lossy(&refused.stderr).contains("is not generated");
                ensure!(!refused.status.success() && says_why, "{name} was not refused by name");
            }
        }
    }
    let known =
        KNOWN_FAULTS.iter().filter(|fault| fault.0 == kind).map(|fault| (fault.1.into(), fault.2.into()));
    ensure!(faults == known.collect(), "the errors in the examples of {kind} are {faults:#?}");
    println!(
        "{kind}: {} examples go from JSON to XML and back; {} known faults",
        converted.len(),
        faults.len()
    );
    harness.xmllint(schema, &converted)
}

fn arguments<'a>(
    start: &[&'a dyn AsRef<OsStr>],
    kind: &'a &str,
    files: &'a [PathBuf],
) -> Vec<&'a dyn AsRef<OsStr>> {
    let files = files.iter().map(|file| file as &dyn AsRef<OsStr>);
    start.iter().copied().chain([&"--as" as &dyn AsRef<OsStr>, kind]).chain(files).collect()
}

/// Gives the XML's file. `agree` has shown that JSON to JSON is exact, so that text is the one to get back.
pub(super) fn through_xml(harness: &Harness, kind: &str, json: &Path, name: &str) -> Result<PathBuf> {
    let converted = |to, file| {
        Ok::<_, anyhow::Error>(String::from_utf8(harness.convert(kind, to, file).output()?.stdout)?)
    };
    let xml = harness.save(&format!("{kind}-{name}.xml"), &converted("xml", json)?)?;
    let (direct, back) = (converted("json", json)?, converted("json", &xml)?);
    ensure!(!direct.is_empty() && direct == back, "{name} changes on its way through XML");
    Ok(xml)
}

fn check_published_request(harness: &Harness) -> Result<()> {
    let reports = harness.reports(&[&harness.published.join(AS_PUBLISHED)])?;
    let expected = [
        ("order", "", 11),
        ("unknown-attribute", "/activity[1]/reference/@reference", 1),
        ("uuid", "/fullUrl/@value", 12),
        ("nhs-number", "/value/@value", 1),
        ("Encounter.status", "/status/@value", 1),
        ("PractitionerRole.code.binding", "", 1),
        ("PractitionerRole.specialty", "/specialty[1]", 1),
        ("ProcedureRequest.context", "/reference/@value", 1),
    ];
    let errors: Vec<_> = reports.iter().flat_map(errors).collect();
    for (rule, ending, count) in expected {
        let found = errors
            .iter()
            .filter(|error| error["rule"] == rule && text(error, "path").ends_with(ending))
            .count();
        ensure!(found == count, "the published request has {found} errors of {rule}, not {count}");
    }
    ensure!(
        errors.len() == expected.iter().map(|fault| fault.2).sum::<usize>(),
        "further errors: {errors:#?}"
    );
    let misplaced = errors.iter().filter(|error| error["rule"] == "order");
    let parents: BTreeSet<_> =
        misplaced.filter_map(|error| Some(text(error, "path").rsplit_once('/')?.0)).collect();
    ensure!(parents.len() == 7, "these have children out of order: {parents:#?}");
    println!("the published request has its {} errors and no other", errors.len());
    Ok(())
}

/// The response to the published request has only the fault that lies in the patient's own data.
fn check_response_to_published(harness: &Harness) -> Result<()> {
    let response = harness.example("respond", &[&harness.published.join(AS_PUBLISHED)])?;
    let response = harness.save("answer.xml", &response)?;
    let reports = harness.reports(&[&response])?;
    let found = reports
        .iter()
        .flat_map(findings)
        .filter(|finding| finding["severity"] == "error" || finding["rule"] == "reference");
    let rules: Vec<_> = found.map(|finding| text(finding, "rule")).collect();
    ensure!(
        reports[0]["kind"] == "validation-response" && rules == ["nhs-number"],
        "the response has {rules:?}"
    );
    harness.xmllint(STU3_SCHEMA, &[response])
}

fn check_our_examples(harness: &Harness) -> Result<()> {
    let examples = [
        ("validation_request", "new", "validation-request", STU3_SCHEMA),
        ("validation_request", "cancel", "validation-request", STU3_SCHEMA),
        ("validation_request", "response", "validation-response", STU3_SCHEMA),
        ("ads_call", "call", "ads", R4_SCHEMA),
        ("bars_validation", "request", "bars-validation-request", R4_SCHEMA),
        ("bars_validation", "cancel", "bars-validation-request", R4_SCHEMA),
        ("bars_validation", "interim", "bars-validation-response", R4_SCHEMA),
        ("bars_validation", "response", "bars-validation-response", R4_SCHEMA),
    ];
    for (program, message, kind, schema) in examples {
        for syntax in ["xml", "json"] {
            let file = harness
                .save(&format!("{message}.{syntax}"), &harness.example(program, &[&syntax, &message])?)?;
            let reports = harness.reports(&[&file])?;
            let is_clean = |report: &Value| report["kind"] == kind && findings(report).next().is_none();
            ensure!(matches!(&reports[..], [only] if is_clean(only)), "{message} in {syntax}: {reports:#?}");
            let xml = harness.save(
                &format!("{message}-from-{syntax}.xml"),
                &output(&mut harness.convert(kind, "xml", &file))?,
            )?;
            harness.xmllint(schema, &[if syntax == "xml" { file } else { xml }])?;
        }
    }
    Ok(())
}

fn check_built_examples(harness: &Harness) -> Result<()> {
    let stu3 = ["fhir-stu3", "validation-request", "validation-response"];
    let r4 = [
        "fhir-r4",
        "ads",
        "bars",
        "bars-validation-request",
        "bars-validation-response",
        "bars-referral-request",
        "bars-referral-response",
    ];
    for (kinds, schema) in [(&stu3[..], STU3_SCHEMA), (&r4, R4_SCHEMA)] {
        let mut files = Vec::new();
        for (kind, flags) in kinds.iter().flat_map(|kind| [(kind, &[][..]), (kind, &["--full"])]) {
            let example = output(Command::new(&harness.binary).args(["example", kind]).args(flags))?;
            let file = harness.save(&format!("example-{kind}{}.xml", flags.concat()), &example)?;
            let reports = harness.reports(&[&"--as", kind, &file])?;
            ensure!(reports.iter().flat_map(findings).next().is_none(), "{file:?}: {reports:#?}");
            files.push(file);
        }
        harness.xmllint(schema, &files)?;
    }
    Ok(())
}

/// Counts the pages' rows by their shape alone, apart from the importers.
fn check_coverage(harness: &Harness) -> Result<()> {
    let coverage =
        |pack| fs::read_to_string(crate::root().join("model-specs").join(pack).join("coverage.csv"));
    let (uec, ads) = (coverage("uec")?, coverage("ads")?);
    for (page, source) in
        [(REQUEST_PAGE, "Validation Request page"), (RESPONSE_PAGE, "Validation Response page")]
    {
        let page = fs::read_to_string(harness.published.join(page))?;
        let is_ruler = |line: &str| line.starts_with('|') && line.chars().all(|c| "|-: ".contains(c));
        let is_header = |line: &str| line.contains("Additional Guidance") || line.contains("| Description");
        let rows =
            page.lines().filter(|line| line.starts_with('|') && !is_ruler(line) && !is_header(line)).count();
        let covered =
            uec.lines().filter(|line| line.starts_with(source) && !line.contains(", guidance")).count();
        ensure!(rows == covered, "the {source} has {rows} rows, and its coverage {covered}");
        println!("coverage has all {rows} rows of the {source}");
    }
    let page = fs::read_to_string(harness.published.join("guides/ads-extensions.txt"))?;
    let first_cells: Vec<_> = page.lines().filter_map(|line| Some(line.split_once(" |")?.0)).collect();
    let rows: Vec<_> = first_cells.into_iter().filter(|cell| !["type", "ADS ID"].contains(cell)).collect();
    let items: Vec<_> = ads.lines().filter_map(|line| line.split(',').nth(1)).collect();
    let structure_rows =
        |item: &&str| item.split_once("structure (")?.1.split(' ').next()?.parse::<usize>().ok();
    let ids = rows
        .iter()
        .filter(|id| id.starts_with("ADS") && items.iter().any(|item| item.split(' ').next() == Some(id)));
    let contexts = items.iter().filter(|item| item.contains(" context "));
    let covered = ids.count() + contexts.count() + items.iter().filter_map(structure_rows).sum::<usize>();
    ensure!(rows.len() == covered, "the extensions page has {} rows, and its coverage {covered}", rows.len());
    println!("coverage has all {covered} rows of the extensions page");
    Ok(())
}
