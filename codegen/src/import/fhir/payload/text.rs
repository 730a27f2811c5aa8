//! A payload page: for each resource of a message, a table of its elements and how necessary each is.

use std::path::Path;

use heck::ToTitleCase;

use crate::fault::{Fault, Faults, Place};
use crate::import::fhir::page_text::{capture, cells, is_card, is_ruler};
use crate::import::fhir::squashed;
use crate::input;

const COLUMNS: [&str; 5] = ["dataitem", "guidance", "necessity", "cardinality", "example"];

pub(super) struct Page {
    /// The message's name, such as `Some Request`.
    pub title: String,
    pub sections: Vec<Section>,
}

pub(super) struct Section {
    /// The first row, which is about the resource as a whole.
    pub head: PageRow,
    /// The URL of the profile that the page shows above the table.
    pub profile: String,
    pub rows: Vec<PageRow>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Necessity {
    #[default]
    Unsaid,
    MustNot,
    ShouldNot,
    May,
    Should,
    Must,
}

#[derive(Clone, Default)]
pub(super) struct PageRow {
    pub item: String,
    pub guidance: String,
    pub necessity: Necessity,
    pub card: String,
    pub example: String,
}

/// Whether a text has a table of this form.
pub(in crate::import::fhir) fn is_payload(text: &str) -> bool {
    text.lines().any(|line| line.contains("Necessity") && columns_of(&cells(line)).is_some())
}

fn columns_of(header: &[String]) -> Option<[usize; 5]> {
    let found = COLUMNS.map(|name| header.iter().position(|cell| squashed(cell).contains(name)));
    Some([found[0]?, found[1]?, found[2]?, found[3]?, found[4]?])
}

fn necessity(cell: &str, place: &Place) -> Result<Necessity, Fault> {
    match &*cell.to_ascii_uppercase() {
        "MUST" | "SHALL" => Ok(Necessity::Must),
        "SHOULD" => Ok(Necessity::Should),
        "MAY" | "COULD" | "OPTIONAL" => Ok(Necessity::May),
        "SHOULD NOT" => Ok(Necessity::ShouldNot),
        "MUST NOT" | "SHALL NOT" => Ok(Necessity::MustNot),
        "" => Ok(Necessity::Unsaid),
        _ => Err(place
            .fault(format!("`{cell}` is no necessity"))
            .suggest("write MUST, SHOULD or MAY, or one of the first two with NOT")),
    }
}

pub(super) fn read(file: &Path) -> Result<Page, Faults> {
    let text = input::read(file)?;
    let stem = input::stem(file);
    let title = stem.split('.').next().unwrap_or_default().to_title_case().replace(" Payload", "");
    let (mut sections, mut faults) = (Vec::<Section>::new(), Faults::default());
    let (mut profile, mut header, mut is_first) = ("", None, false);
    for (number, line) in (1..).zip(text.lines()) {
        if !line.trim_start().starts_with('|') {
            profile = if line.contains("tree:") {
                capture(r"tree:\s*([^\s,}]+)", line).unwrap_or(profile)
            } else {
                profile
            };
            header = None;
            continue;
        }
        let (place, cells) =
            (Place::new(file, number), cells(&line.replace(r"\|", "¦").replace("<br>", " ")));
        let Some(columns) = header else {
            (header, is_first) = (columns_of(&cells), true);
            continue;
        };
        if is_ruler(&cells) {
            continue;
        }
        let [item, guidance, need, card, example] =
            columns.map(|at| cells.get(at).cloned().unwrap_or_default());
        let necessity = faults.keep(necessity(&need, &place)).unwrap_or_default();
        let row = PageRow { item, guidance, necessity, card: card.replace(' ', ""), example };
        match sections.last_mut().filter(|_| !std::mem::take(&mut is_first)) {
            Some(section) => section.rows.push(row),
            None if !is_card(&row.card) => {
                faults.push(place.fault(format!("`{}` is no cardinality of a resource", row.card)))
            }
            None => {
                is_first = false;
                sections.push(Section { head: row, profile: profile.to_owned(), rows: Vec::new() });
            }
        }
    }
    faults.or(Page { title, sections })
}
