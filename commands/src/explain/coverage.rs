//! What a pack's coverage page says became of a statement.

use std::collections::{BTreeSet, HashMap};

use bluelight_runtime::support::view::catalogue::Catalogue;

use super::entry;

const PREFIX: &str = "CONF:";

/// The rows of a pack's page, under each CONF number that they name.
pub(super) struct Coverage {
    pack: &'static str,
    records: HashMap<&'static str, Vec<Record>>,
}

/// A row of one of the page's tables.
#[derive(Clone)]
struct Record {
    section: &'static str,
    /// Under the headings of their columns.
    cells: Vec<(&'static str, String)>,
}

impl Record {
    fn cell(&self, column: &str) -> &str {
        self.cells.iter().find(|cell| cell.0 == column).map_or("", |cell| &cell.1)
    }

    fn line(&self) -> String {
        if self.section != "Items" {
            let cells = self.cells.iter().filter(|cell| !cell.1.is_empty());
            return cells.map(|(column, cell)| format!("{column}: {cell}")).collect::<Vec<_>>().join("; ");
        }
        let [source, table, row, status, reason] =
            ["Source", "Table", "Row", "Status", "Reason"].map(|own| self.cell(own));
        let around =
            |before, text: &str| if text.is_empty() { String::new() } else { format!("{before}{text}") };
        format!(
            "{status}{}{} (from {source}){}",
            around(" at ", table),
            around("/", row),
            around(": ", reason)
        )
    }
}

/// A term as a CONF number, if it is one with or without its prefix.
pub(super) fn conf_number(term: &str) -> Option<String> {
    let term = term.to_ascii_uppercase();
    let number = term.trim_start_matches(PREFIX);
    number.starts_with(|c: char| c.is_ascii_digit()).then(|| format!("{PREFIX}{number}"))
}

/// The generator escapes each bar in a cell.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.trim_start_matches("| ").trim_end_matches(" |").split(" | ")
}

fn unescaped(cell: &str) -> String {
    let mut letters = cell.chars();
    std::iter::from_fn(|| letters.next().and_then(|c| if c == '\\' { letters.next() } else { Some(c) }))
        .collect()
}

impl Coverage {
    pub fn of(Catalogue { pack, coverage, .. }: &Catalogue) -> Self {
        let mut records = HashMap::<_, Vec<_>>::new();
        for table in coverage.split("\n## ").skip(1) {
            let mut lines = table.lines().filter(|line| !line.is_empty());
            let (Some(section), Some(columns)) = (lines.next(), lines.next()) else { continue };
            for row in lines.filter(|line| line.contains(PREFIX)) {
                let record =
                    Record { section, cells: cells(columns).zip(cells(row).map(unescaped)).collect() };
                let words = row.split(|c: char| !c.is_ascii_alphanumeric() && !":-".contains(c));
                for id in words.filter(|word| word.starts_with(PREFIX)).collect::<BTreeSet<_>>() {
                    records.entry(id).or_default().push(record.clone());
                }
            }
        }
        Self { pack, records }
    }

    /// A number that `is_enforced` by a row or a rule gets no entry, unless the page has more to say.
    pub fn statement(&self, id: &str, is_enforced: bool) -> Option<String> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.records.get(id)?.iter().partition(|record| record.cell("Item") == id);
        let lines = |records: &[&Record]| {
            let line = |record: &&Record| match record.cell("Item") {
                item if item == id || item.is_empty() => record.line(),
                item => format!("{item} {}", record.line()),
            };
            records.iter().map(line).collect::<Vec<_>>().join("\n")
        };
        let fact = if own.is_empty() { ("named in", lines(&others)) } else { ("became", lines(&own)) };
        let has_more = !is_enforced || own.iter().any(|record| record.cell("Status") != "enforced");
        has_more.then(|| entry(format!("{id} is in the coverage of the pack {}", self.pack), &[fact]))
    }
}
