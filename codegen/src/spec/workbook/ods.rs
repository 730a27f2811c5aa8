//! OpenDocument spreadsheets. A cell holds the text that it shows, beside its value.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::{Book, Cell, DATE, Worksheet, number};
use crate::archive::Archive;
use crate::fault::Fault;
use crate::limits::DEPTH;
use crate::xml::{self, LocalNames};

/// Each style by its name.
struct Styles<'a, 'i>(BTreeMap<&'a str, Node<'a, 'i>>);

pub(super) fn read(content: &str, archive: &mut Archive, book: &mut Book) -> Result<(), Fault> {
    let named = archive.part("styles.xml")?;
    let named = named.as_ref().map(|text| xml::parse(&book.file.join("styles.xml"), text)).transpose()?;
    let content = xml::parse(&book.file.join("content.xml"), content)?;
    let all =
        named.iter().chain([&content]).flat_map(|part| part.descendants()).filter(|node| node.is("style"));
    let styles = Styles(all.filter_map(|style| Some((style.value_of("name")?, style))).collect());
    let body = content.root_element().child(&["body", "spreadsheet"]);
    for table in body.ok_or_else(|| book.unreadable("it is no spreadsheet"))?.all("table") {
        let is_hidden = styles.property(table.value_of("style-name"), "display") == Some("false");
        let name = table.value_of("name").unwrap_or_default().to_owned();
        let mut sheet = Worksheet { name, is_hidden, ..Worksheet::default() };
        styles.add_cells(table, &mut sheet, book)?;
        book.sheets.push(sheet);
    }
    Ok(())
}

fn count(node: Node, attribute: &str) -> usize {
    node.value_of(attribute).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1).max(1) as usize
}

/// Each node with the rows or the columns that it stands for.
fn repeated<'a, 'i: 'a>(
    nodes: impl Iterator<Item = Node<'a, 'i>>,
    attribute: &str,
) -> impl Iterator<Item = (std::ops::Range<usize>, Node<'a, 'i>)> {
    nodes.scan(0_usize, move |next, node| {
        let first = std::mem::replace(next, next.saturating_add(count(node, attribute)));
        Some((first..*next, node))
    })
}

impl<'a> Styles<'a, '_> {
    /// From the style, or the nearest of its parents that sets it.
    fn property(&self, style: Option<&str>, name: &str) -> Option<&'a str> {
        let parent = |style: &&Node| self.0.get(style.value_of("parent-style-name")?);
        let lineage = std::iter::successors(self.0.get(style?), parent).take(DEPTH.most);
        lineage.flat_map(|style| style.children()).find_map(|properties| properties.value_of(name))
    }

    fn strikes(&self, style: Option<&str>) -> Option<bool> {
        // LibreOffice gives only the type on a part of a cell.
        let line =
            ["text-line-through-style", "text-line-through-type"].map(|name| self.property(style, name));
        line.into_iter().flatten().map(|line| line != "none").min()
    }

    fn add_cells(&self, table: Node, sheet: &mut Worksheet, book: &mut Book) -> Result<(), Fault> {
        // Rows and columns may lie in groups.
        let parts = |name| table.descendants().filter(move |node| node.is(name));
        let columns: Vec<_> = repeated(parts("table-column"), "number-columns-repeated").collect();
        for (rows, row) in repeated(parts("table-row"), "number-rows-repeated") {
            let cells = row.children().filter(|cell| cell.is("table-cell") || cell.is("covered-table-cell"));
            for (places, node) in repeated(cells, "number-columns-repeated") {
                let [high, wide] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|own| count(node, own) - 1);
                if high + wide > 0 {
                    sheet.merged.push((rows.start..=rows.start + high, places.start..=places.start + wide));
                }
                if self.cell(node, false).text.is_empty() {
                    continue;
                }
                for column in places {
                    let above =
                        columns.get(columns.partition_point(|own| own.0.end <= column)).map(|own| own.1);
                    let usual = [Some(row), above]
                        .into_iter()
                        .find_map(|own| own?.value_of("default-cell-style-name"));
                    let cell =
                        self.cell(node, self.strikes(node.value_of("style-name").or(usual)) == Some(true));
                    rows.clone().try_for_each(|row| book.set(sheet, (row, column), cell.clone()))?;
                }
            }
        }
        Ok(())
    }

    fn cell(&self, cell: Node, is_struck: bool) -> Cell {
        let mut runs = Vec::new();
        cell.all("p").for_each(|paragraph| self.add_runs(paragraph, is_struck, &mut runs));
        let shown = runs.iter().map(|run| run.0).collect::<String>().trim().to_owned();
        let value = cell.value_of("value").and_then(|value| value.parse().ok());
        let is_error = cell.attributes().any(|own| (own.name(), own.value()) == ("value-type", "error"));
        let shown = match (cell.value_of("value-type"), value) {
            _ if is_error => Err(format!("a cell holds the error `{shown}`")),
            (Some("date" | "time"), _) => Err(DATE.to_owned()),
            (Some("boolean"), _) => Ok((cell.value_of("boolean-value") == Some("true")).to_string()),
            (Some("float" | "percentage" | "currency"), Some(value)) => {
                number::faithful(value, &if runs.is_empty() { number::general(value) } else { shown })
            }
            _ if !runs.is_empty() => return Cell::of_runs(runs),
            (None, _) if let Some(formula) = cell.value_of("formula") => {
                Err(format!("`{}` was never worked out", formula.trim_start_matches("of:")))
            }
            _ => Ok(cell.value_of("string-value").unwrap_or_default().to_owned()),
        };
        Cell::of_value(shown, is_struck)
    }

    fn add_runs<'n>(&self, node: Node<'n, '_>, is_struck: bool, runs: &mut Vec<(&'n str, bool)>) {
        match node.tag_name().name() {
            _ if node.is_text() => runs.push((node.text().unwrap_or_default(), is_struck)),
            "annotation" => {}
            name => {
                runs.extend(["p", "s", "tab", "line-break"].contains(&name).then_some((" ", false)));
                let is_struck = self.strikes(node.value_of("style-name")).unwrap_or(is_struck);
                node.children().for_each(|child| self.add_runs(child, is_struck, runs));
            }
        }
    }
}
