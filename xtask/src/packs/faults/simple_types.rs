//! Holds the import of simple types to xmllint, on seeded patterns, facets and values.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};

use crate::harness::{Harness, codegen, errors, setting};

const TYPES: usize = 400;
const VALUES: usize = 20;

/// Characters that have kept their categories since the Unicode 4.0 of libxml2.
const CHARACTERS: &str = "aaabbzAZ0019 _-.:+^$&~|#\t\n\réÉ×ßжΩ٣€\u{301}·";
const ATOMS: &str = r"a a b z A 0 1 é ж _ : - ^ $ & ~ # . . \. \- \| \+ \^ \t \n \s \S \d \D \w \W \i \I \c \C \p{L} \p{Lu} \p{N} \p{P} \p{S}";
/// These come only first. Where another atom could take the same character, libxml2 refuses what matches: `:` for
/// `:*\P{Ll}`, and `Z` for `\p{IsBasicLatin}x|\p{Lu}`.
const OPENINGS: &str = r"        \P{Ll} \P{IsGreek} \p{IsBasicLatin}";
const MEMBERS: &str =
    r"a b z 0 é : & && ~ ~~ . + | $ a-z A-Z 0-9 à-ÿ \- \^ \s \d \w \i \c \p{L} \p{Lu} \p{IsCyrillic}";

struct Dice(fastrand::Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count)
    }

    fn word<'a>(&mut self, words: &'a str) -> &'a str {
        words.split(' ').nth(self.below(words.split(' ').count())).unwrap_or_default()
    }

    fn members(&mut self) -> String {
        (0..=self.below(3)).map(|_| self.word(MEMBERS)).collect()
    }

    /// libxml2 misreads some counts inside groups and in a row, so a count is only at the end.
    fn pattern(&mut self, depth: usize) -> String {
        let mut pattern = self.word(if depth == 0 { OPENINGS } else { "" }).to_owned();
        for _ in 0..=self.below(2) {
            pattern += &match self.below(9) {
                0 if depth == 0 => format!("({}|{})", self.pattern(1), self.pattern(1)),
                1 | 2 => format!("[{}]", self.members()),
                3 => format!("[^{}]", self.members()),
                4 => format!("[{}-[{}]]", self.members(), self.members()),
                5 => " ".to_owned(),
                _ => self.word(ATOMS).to_owned(),
            };
            pattern += self.word(if depth == 0 { "   ? * +" } else { " " });
        }
        pattern
    }

    /// A restriction, and values to try on it.
    fn simple_type(&mut self) -> (String, Vec<String>) {
        let facet = |name: &str, value: &str| format!("<{name} value=\"{}\"/>", escaped(value));
        let (base, facets, values): (_, String, Vec<_>) = match self.below(8) {
            0 => {
                let bounds =
                    ["minInclusive minExclusive", "maxInclusive maxExclusive"].map(|names| self.word(names));
                let facets =
                    facet(bounds[0], self.word("1 2 17")) + &facet(bounds[1], self.word("19 100 126"));
                let number = |dice: &mut Self| {
                    format!(
                        "{}{}",
                        dice.word("  + - 0"),
                        dice.word("0 1 2 3 17 18 19 99 100 126 127 128 1.0 a")
                    )
                };
                (
                    self.word("integer int byte positiveInteger"),
                    facets,
                    (0..VALUES).map(|_| number(self)).collect(),
                )
            }
            1 => {
                let values = "0 -0 -1 127 128 -128 -129 32767 32768 2147483647 2147483648 -2147483649 9223372036854775808 \
                    2024-02-29 2026-02-29 2026-1-2 2026-01-02Z 2026-01-02+15:00 2026-01-02T03:04:05 2026-01-02T03:04 \
                    2026-01-02T24:00:00Z 03:04:05 25:00:00 a é a:b ×a a× a·b -a";
                let base = self.word("byte short int long nonNegativeInteger nonPositiveInteger date dateTime time Name NCName NMTOKEN");
                (base, String::new(), (0..VALUES).map(|_| self.word(values).to_owned()).collect())
            }
            sort => {
                let count = if self.below(4) == 0 { self.word(r"\d{2} [a-z]{1,2} .{0,1}") } else { "" };
                let mut facets = facet("pattern", &(self.pattern(0) + count));
                facets.extend(
                    (sort == 2).then(|| facet(self.word("length minLength maxLength"), self.word("1 2 3"))),
                );
                let characters: Vec<_> = CHARACTERS.chars().collect();
                let text = |dice: &mut Self| {
                    (0..=dice.below(2) * dice.below(4))
                        .map(|_| characters[dice.below(characters.len())])
                        .collect()
                };
                (
                    self.word("string string normalizedString token"),
                    facets,
                    (0..VALUES).map(|_| text(self)).collect(),
                )
            }
        };
        (format!("<restriction base='{base}'>{facets}</restriction>"), values)
    }
}

fn escaped(text: &str) -> String {
    text.chars()
        .map(|c| if "&\t\n\r".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() })
        .collect()
}

pub(super) fn check(harness: &Harness) -> Result<()> {
    let mut dice = Dice(fastrand::Rng::with_seed(setting("BLUELIGHT_SEED", 1)?));
    let types: Vec<_> = (0..TYPES).map(|_| dice.simple_type()).collect();
    let mut schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:v='urn:hl7-org:v3' targetNamespace='urn:hl7-org:v3' \
        elementFormDefault='qualified'><element name='ClinicalDocument' type='v:All'/><complexType name='All'><sequence>\
        <element name='v' type='v:One' maxOccurs='unbounded'/></sequence></complexType><complexType name='One'>"
        .to_owned();
    let (mut message, mut cases) = ("<ClinicalDocument xmlns='urn:hl7-org:v3'>\n".to_owned(), Vec::new());
    for (index, (restriction, values)) in types.iter().enumerate() {
        writeln!(schema, "<attribute name='a{index}'><simpleType>{restriction}</simpleType></attribute>")?;
        for value in values {
            writeln!(message, "<v a{index}=\"{}\"/>", escaped(value))?;
            cases.push((restriction, value));
        }
    }
    let folder = harness.scratch.join("simple-types");
    let (schema_file, message_file) = (folder.join("types.xsd"), folder.join("values.xml"));
    std::fs::create_dir_all(&folder)?;
    std::fs::write(&schema_file, schema + "</complexType></schema>")?;
    std::fs::write(&message_file, message + "</ClinicalDocument>")?;
    let notes = Import::new(Form::CdaSchema, &schema_file, folder.join("specs/types")).run()?.notes;
    ensure!(notes.is_empty(), "the import left something out: {notes:?}");

    let said = Command::new("xmllint")
        .args(["--noout", "--schema"])
        .arg(&schema_file)
        .arg(&message_file)
        .output()?
        .stderr;
    let said = String::from_utf8_lossy(&said);
    let line = |text: &str| text.split_once("values.xml:")?.1.split(':').next()?.parse().ok();
    let theirs: BTreeSet<u64> = said.lines().filter_map(line).collect();
    ensure!(said.contains("fails to validate"), "xmllint did not read the schema: {said:.500}");
    let report = codegen()
        .args(["validate", "--format", "json", "--specs"])
        .arg(folder.join("specs"))
        .arg(&message_file)
        .output()?;
    let report = serde_json::from_slice(&report.stdout)?;
    let ours: BTreeSet<_> = errors(&report).filter_map(|finding| finding["line"].as_u64()).collect();
    let show = |line: &u64| {
        format!(
            "{:?}: {} refuses it",
            cases[*line as usize - 2],
            if ours.contains(line) { "Bluelight" } else { "xmllint" }
        )
    };
    let differences: Vec<_> = ours.symmetric_difference(&theirs).map(show).collect();
    ensure!(differences.is_empty(), "simple types differ:\n{}", differences.join("\n"));
    println!(
        "{TYPES} simple types agree with xmllint on {} values, of which {} pass",
        cases.len(),
        cases.len() - ours.len()
    );
    Ok(())
}
