//! A Markdown page with one section and one table for each resource of a message.

use std::path::Path;

use regex::Regex;

use super::squashed;
use crate::fault::{Fault, Faults, Place};
use crate::input;
use crate::text::plain;

pub(super) struct Page {
    /// The message's name, such as `Some Request`.
    pub title: String,
    pub release: Option<&'static str>,
    pub sections: Vec<Section>,
    /// The first cell of each row of the tables that describe no resource.
    pub listed_values: Vec<String>,
}

#[derive(Default)]
pub(super) struct Section {
    pub heading: String,
    /// The URL that the heading links to.
    pub link: String,
    pub card: String,
    pub rows: Vec<PageRow>,
}

#[derive(Clone, Default)]
pub(super) struct PageRow {
    pub name: String,
    pub card: String,
    pub guidance: String,
    pub target: String,
}

/// The cells of a line of a pipe table, with or without its outer bars.
pub(super) fn cells(line: &str) -> Vec<String> {
    let line = line.trim();
    let line = line.strip_prefix('|').unwrap_or(line);
    line.strip_suffix('|').unwrap_or(line).split('|').map(|cell| plain(&cell.replace("<br/>", " "))).collect()
}

pub(super) fn is_ruler(cells: &[String]) -> bool {
    cells.iter().all(|cell| cell.chars().all(|c| "-:".contains(c)))
}

pub(super) fn is_card(text: &str) -> bool {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    text.split_once("..").is_some_and(|(min, max)| is_number(min) && (max == "*" || is_number(max)))
}

/// The first group of a pattern's first match.
pub(super) fn capture<'a>(pattern: &str, text: &'a str) -> Option<&'a str> {
    Some(Regex::new(pattern).ok()?.captures(text)?.iter().skip(1).flatten().next()?.as_str())
}

/// The release of FHIR that a text's links point to.
pub(super) fn release_in(text: &str) -> Option<&'static str> {
    let text = text.to_uppercase();
    let counts = ["STU3", "R4", "R5"].map(|release| (text.matches(&format!("/{release}/")).count(), release));
    counts.into_iter().filter(|count| count.0 > 0).max().map(|count| count.1)
}

pub(super) fn read(file: &Path) -> Result<Page, Faults> {
    let text = input::read(file)?;
    let title =
        capture(r"focuss?es on the ([\w ]+?) interaction", &text).map_or(input::stem(file), str::to_owned);
    let mut page =
        Page { title, release: release_in(&text), sections: Vec::new(), listed_values: Vec::new() };
    let (mut faults, mut section, mut header) = (Faults::default(), Section::default(), Vec::new());
    for (number, line) in (1..).zip(text.lines().chain(["#"])) {
        let (place, cells) = (Place::new(file, number), cells(line));
        if let Some(heading) = line.strip_prefix('#') {
            let link = capture(r"\]\((.*?)\)", heading).unwrap_or_default().to_owned();
            let heading =
                capture(r"\[(.*?)\]", heading).unwrap_or(heading.trim_matches(['#', ' '])).to_owned();
            let done = std::mem::replace(&mut section, Section { heading, link, ..Section::default() });
            if !done.card.is_empty() {
                page.sections.push(done);
            } else if !done.rows.is_empty() {
                faults.push(
                    place.fault(format!("the section `{}` above has no resource cardinality", done.heading)),
                );
            }
        } else if !line.trim_start().starts_with('|') {
            header.clear();
        } else if squashed(&cells[0]) == "resourcecardinality" {
            section.card = cells.get(1).map(|card| card.replace(' ', "")).unwrap_or_default();
            if !is_card(&section.card) {
                faults.push(place.fault(format!("`{}` is no cardinality", section.card)));
            }
        } else if header.is_empty() {
            header = cells.iter().map(|cell| squashed(cell)).collect();
        } else if is_ruler(&cells) {
        } else if !header.iter().any(|column| column == "cardinality") {
            page.listed_values.push(cells[0].clone());
        } else if cells.len() != header.len() {
            faults.push(place.fault(format!(
                "the row has {} cells and its header {}",
                cells.len(),
                header.len()
            )));
        } else {
            let cell = |ending: &str| {
                header
                    .iter()
                    .position(|column| column.ends_with(ending))
                    .map_or(String::new(), |at| cells[at].clone())
            };
            let (name, target) = (cell("element"), cell("target"));
            let target = if target.is_empty() { name.clone() } else { target };
            let card = cell("cardinality").replace(' ', "");
            section.rows.push(PageRow { name, card, guidance: cell("guidance"), target });
        }
    }
    if page.sections.is_empty() {
        let fault = Fault::in_file(file, "has no section with a line `| Resource Cardinality | 1..1 |`");
        faults.push(fault.suggest("name the Markdown source of a page that describes a FHIR message"));
    }
    faults.or(page)
}

pub(super) fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}
