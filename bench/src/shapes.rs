//! Messages that grow: the full examples, with one part repeated.

use anyhow::{Context, Result};
use base64::Engine;
use bluelight::{Detail, Syntax};

pub struct Shape {
    pub kind: &'static str,
    pub part: &'static str,
    /// The count of parts in the larger of two messages.
    pub most: usize,
    pub make: fn(usize) -> Result<String>,
}

const fn shape(
    kind: &'static str,
    part: &'static str,
    most: usize,
    make: fn(usize) -> Result<String>,
) -> Shape {
    Shape { kind, part, most, make }
}

const REQUEST: &str = "ambulance-request";
const REPORT: &str = "patient-care-report";
const VALIDATION: &str = "validation-request";

pub const SHAPES: &[Shape] = &[
    shape(REQUEST, "notes", 10_000, |count| repeated(REQUEST, "pertinentInformation7", "", count, as_it_is)),
    shape(REQUEST, "flags, each in error", 10_000, |count| {
        repeated(REQUEST, "pertinentInformation1", "", count, as_it_is)
    }),
    shape(REQUEST, "payloads, each in error", 1_000, |count| envelope(count, false)),
    shape(REQUEST, "payloads in base64", 1_000, |count| envelope(count, true)),
    shape(REPORT, "medications", 10_000, |count| medications(count, as_it_is)),
    shape(REPORT, "medications, each in error", 10_000, |count| {
        medications(count, |entry, _| entry.replace("\"SBADM\"", "\"X\""))
    }),
    shape(REPORT, "medications without ids", 10_000, |count| {
        medications(count, |entry, _| without_template_ids(entry))
    }),
    shape("cda", "entries with broken references", 10_000, |count| medications(count, with_reference)),
    shape(VALIDATION, "flags", 10_000, |count| entries(VALIDATION, "<Flag>", count)),
    shape(VALIDATION, "flags in JSON", 10_000, |count| {
        json(entries(VALIDATION, "<Flag>", count)?, VALIDATION)
    }),
    shape(VALIDATION, "roles, which hold resources", 2_000, |count| {
        entries(VALIDATION, "<PractitionerRole>", count)
    }),
    shape("fhir-r4", "entries", 10_000, |count| entries("fhir-r4", "<Patient>", count)),
    shape("fhir-r4", "entries in JSON", 10_000, |count| {
        json(entries("fhir-r4", "<Patient>", count)?, "fhir-r4")
    }),
    shape("ads", "entries", 2_000, |count| entries("ads", "<Communication>", count)),
];

/// Makes a copy of a part, given its number.
type MakeCopy = fn(&str, usize) -> String;

fn as_it_is(part: &str, _: usize) -> String {
    part.to_owned()
}

fn without_template_ids(entry: &str) -> String {
    entry.lines().filter(|line| !line.starts_with("<templateId")).collect()
}

fn with_reference(entry: &str, number: usize) -> String {
    let text = format!("<text><reference value='#m{number}'/></text><effectiveTime");
    entry.replacen("<effectiveTime", &text, 1)
}

/// A kind's full example, without indentation.
fn example(kind: &str) -> Result<String> {
    let text = bluelight::kind(kind).context("no such kind")?.example(Detail::Full, Syntax::Xml)?;
    Ok(text.lines().flat_map(|line| [line.trim_start(), "\n"]).collect())
}

/// The example with copies of the first element of a name that holds a mark.
fn repeated(kind: &str, name: &str, mark: &str, count: usize, copy: MakeCopy) -> Result<String> {
    let (text, close) = (example(kind)?, format!("</{name}>\n"));
    let starts = text.match_indices(&format!("<{name}")).map(|found| found.0).collect::<Vec<_>>();
    let spans = starts.into_iter().filter(|start| text[start + name.len() + 1..].starts_with([' ', '>']));
    let mut spans = spans.filter_map(|start| Some(start..start + text[start..].find(&close)? + close.len()));
    let span = spans
        .find(|span| text[span.clone()].contains(mark))
        .with_context(|| format!("{kind} has no {name} {mark}"))?;
    let copies: String = (1..count).map(|number| copy(&text[span.clone()], number)).collect();
    Ok([&text[..span.end], &copies, &text[span.end..]].concat())
}

fn medications(count: usize, copy: MakeCopy) -> Result<String> {
    repeated(REPORT, "entry", "<approachSiteCode", count, copy)
}

fn entries(kind: &str, resource: &str, count: usize) -> Result<String> {
    // The first two UUIDs are the entry's URL and the resource's id.
    repeated(kind, "entry", resource, count, |entry, number| {
        let id = entry.split_once("urn:uuid:").and_then(|(_, id)| id.get(..8)).unwrap_or_default();
        entry.replacen(id, &format!("{number:08}"), 2)
    })
}

fn json(xml: String, kind: &str) -> Result<String> {
    let kind = bluelight::kind(kind).context("no such kind")?;
    Ok(bluelight::validator().kind(kind).convert(xml, Syntax::Json)?.message)
}

fn envelope(count: usize, is_base64: bool) -> Result<String> {
    let request = example(REQUEST)?.replacen("moodCode=\"RQO\"", "moodCode=\"X\"", 1);
    let (_, request) = request.split_once("?>").context("no declaration")?;
    let content = if is_base64 {
        base64::engine::general_purpose::STANDARD.encode(request)
    } else {
        request.to_owned()
    };
    let items: String = (0..count)
        .map(|id| format!("<manifestitem id='p{id}' mimetype='text/xml' base64='{is_base64}'/>\n"))
        .collect();
    let payloads: String =
        (0..count).map(|id| format!("<payload id='p{id}'>{content}</payload>\n")).collect();
    Ok(format!(
        "<DistributionEnvelope xmlns='urn:nhs-itk:ns:201005'><header service='s' trackingid='00000000-0000-4000-8000-000000000000'>\
         <manifest count='{count}'>{items}</manifest></header><payloads count='{count}'>{payloads}</payloads></DistributionEnvelope>"
    ))
}
