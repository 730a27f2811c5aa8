//! Writes a tree as a sender might, without the library's writer.

use std::fmt::Write;
use std::ops::RangeInclusive;

use bluelight::{Content, Element, Kind, Report};
use bluelight_runtime::support::Family;

pub fn is_entry(element: &Element) -> bool {
    let name = element.name();
    matches!(name, "entry" | "entryRelationship" | "component") || name.starts_with("pertinentInformation")
}

/// A message's text, with the lines that each of its entries takes.
#[derive(Default)]
pub struct Page<'e> {
    pub text: String,
    line: usize,
    entries: Vec<(&'e Element, RangeInclusive<usize>)>,
}

impl<'e> Page<'e> {
    pub fn of(root: &'e Element, kind: Kind) -> Self {
        let namespace =
            if kind.tables().family == Family::Fhir { "http://hl7.org/fhir" } else { "urn:hl7-org:v3" };
        let mut page = Self { line: 1, ..Self::default() };
        let prefixes = [
            ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
            ("sdtc", "urn:hl7-org:sdtc"),
            ("npfitlc", "NPFIT:HL7:Localisation"),
            ("xhtml", "http://www.w3.org/1999/xhtml"),
        ];
        let declared = prefixes.map(|(prefix, name)| format!(" xmlns:{prefix}='{name}'")).concat();
        page.add(root, &format!(" xmlns='{namespace}'{declared}"));
        page
    }

    /// Lines break inside tags, where that adds no text.
    fn add(&mut self, element: &'e Element, declarations: &str) {
        let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        let first = self.line;
        write!(self.text, "<{}{declarations}", element.name()).unwrap();
        element
            .attributes()
            .for_each(|(name, value)| write!(self.text, " {name}=\"{}\"", escaped(value)).unwrap());
        self.end_tag();
        for content in element.content() {
            match content {
                Content::Element(child) => self.add(child, ""),
                Content::Text(text) => self.text += &escaped(text),
            }
        }
        self.entries.extend(is_entry(element).then_some((element, first..=self.line - 1)));
        write!(self.text, "</{}", element.name()).unwrap();
        self.end_tag();
    }

    fn end_tag(&mut self) {
        self.text += "\n>";
        self.line += 1;
    }

    /// How many of the entries that pass a test have a finding in their lines.
    pub fn named(&self, report: &Report, is_meant: impl Fn(&Element) -> bool) -> usize {
        let is_named =
            |lines: &RangeInclusive<usize>| report.into_iter().any(|finding| lines.contains(&finding.line));
        self.entries.iter().filter(|(entry, lines)| is_meant(entry) && is_named(lines)).count()
    }
}
