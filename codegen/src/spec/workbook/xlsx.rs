//! Office Open XML workbooks: `.xlsx` and `.xlsm`.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::{Book, Cell, DATE, Worksheet, number};
use crate::archive::Archive;
use crate::fault::Fault;
use crate::xml::{self, LocalNames};

/// Pieces of text, each with whether it is struck through if it has a font of its own.
type Runs = Vec<(String, Option<bool>)>;

/// What the sheets share.
#[derive(Default)]
struct Shared {
    strings: Vec<Runs>,
    /// Each style's number format, and whether it strikes through.
    styles: Vec<(usize, bool)>,
    formats: BTreeMap<usize, String>,
}

/// A link to another part.
struct Relation {
    id: String,
    kind: String,
    part: String,
}

pub(super) fn read(archive: &mut Archive, book: &mut Book) -> Result<(), Fault> {
    let main = relations(archive, book, "")?.into_iter().find(|own| own.kind == "officeDocument");
    let main = main.map_or("xl/workbook.xml".to_owned(), |own| own.part);
    let (relations, mut shared) = (relations(archive, book, &main)?, Shared::default());
    let part = |kind: &str, usual: &str| {
        relations.iter().find(|own| own.kind == kind).map_or(usual, |own| &own.part).to_owned()
    };
    parsed(archive, book, &part("sharedStrings", "xl/sharedStrings.xml"), |root, _| {
        shared.strings.extend(root.all("si").map(runs));
        Ok(())
    })?;
    parsed(archive, book, &part("styles", "xl/styles.xml"), |root, _| {
        shared.add_styles(root);
        Ok(())
    })?;
    let listed = parsed(archive, book, &main, |root, _| {
        let sheet = |node: Node| {
            let is_hidden = node.value_of("state").is_some_and(|state| state != "visible");
            let name = node.value_of("name").unwrap_or_default().to_owned();
            let relation = relations.iter().find(|own| node.value_of("id") == Some(&own.id));
            (Worksheet { name, is_hidden, ..Worksheet::default() }, relation.map_or("", |own| &own.part))
        };
        Ok(root.all("sheets").flat_map(|list| list.all("sheet")).map(sheet).collect::<Vec<_>>())
    })?;
    for (mut sheet, part) in listed.ok_or_else(|| book.unreadable("it has no list of sheets"))? {
        parsed(archive, book, part, |root, book| shared.add_cells(root, &mut sheet, book))?
            .ok_or_else(|| book.unreadable(format!("the sheet `{}` is missing", sheet.name)))?;
        book.sheets.push(sheet);
    }
    Ok(())
}

/// Reads a part, if it is there.
fn parsed<T>(
    archive: &mut Archive,
    book: &mut Book,
    name: &str,
    read: impl FnOnce(Node, &mut Book) -> Result<T, Fault>,
) -> Result<Option<T>, Fault> {
    let Some(text) = archive.part(name)? else { return Ok(None) };
    read(xml::parse(&book.file.join(name), &text)?.root_element(), book).map(Some)
}

fn relations(archive: &mut Archive, book: &mut Book, owner: &str) -> Result<Vec<Relation>, Fault> {
    let (folder, name) = owner.split_at(owner.rfind('/').map_or(0, |at| at + 1));
    let relation = |node: Node| {
        let target = node.value_of("Target")?;
        Some(Relation {
            id: node.value_of("Id")?.to_owned(),
            kind: node.value_of("Type")?.rsplit('/').next()?.to_owned(),
            part: target.strip_prefix('/').map_or(format!("{folder}{target}"), str::to_owned),
        })
    };
    let list = format!("{folder}_rels/{name}.rels");
    Ok(parsed(archive, book, &list, |root, _| Ok(root.children().filter_map(relation).collect()))?
        .unwrap_or_default())
}

fn index(node: Node, attribute: &str) -> Option<usize> {
    node.value_of(attribute)?.parse().ok()
}

fn strikes(font: Node) -> bool {
    font.all("strike").any(|strike| !matches!(strike.value_of("val"), Some("0" | "false")))
}

fn runs(string: Node) -> Runs {
    let holders = [string].into_iter().chain(string.all("r"));
    holders
        .filter_map(|own| Some((unescaped(own.child(&["t"])?.text()?), own.child(&["rPr"]).map(strikes))))
        .collect()
}

/// `_x000D_` stands for a character.
fn unescaped(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let code = after.get(..5).and_then(|own| u32::from_str_radix(own.strip_suffix('_')?, 16).ok());
        let c = code.and_then(char::from_u32);
        plain.extend([before, &c.map_or("_x".to_owned(), String::from)]);
        rest = &after[c.map_or(0, |_| 5)..];
    }
    plain + rest
}

/// `B3` as its row and column.
fn position(name: &str) -> Option<(usize, usize)> {
    let (letters, row) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let digit = |sum: usize, c: char| sum.checked_mul(26)?.checked_add((c.to_digit(36)? - 9) as usize);
    Some((row.parse::<usize>().ok()?.checked_sub(1)?, letters.chars().try_fold(0, digit)?.checked_sub(1)?))
}

impl Shared {
    fn add_styles(&mut self, root: Node) {
        let list = |name| root.all(name).flat_map(|list| list.children()).filter(Node::is_element);
        let format = |own: Node| Some((index(own, "numFmtId")?, own.value_of("formatCode")?.to_owned()));
        self.formats.extend(list("numFmts").filter_map(format));
        let fonts: Vec<_> = list("fonts").map(strikes).collect();
        self.styles.extend(list("cellXfs").map(|style| {
            (
                index(style, "numFmtId").unwrap_or(0),
                fonts.get(index(style, "fontId").unwrap_or(0)) == Some(&true),
            )
        }));
    }

    fn add_cells(&self, root: Node, sheet: &mut Worksheet, book: &mut Book) -> Result<(), Fault> {
        let mut next_row = 0;
        for cells in root.all("sheetData").flat_map(|data| data.all("row")) {
            let mut at = (index(cells, "r").map_or(next_row, |number| number.saturating_sub(1)), 0);
            for cell in cells.all("c") {
                at = cell.value_of("r").and_then(position).unwrap_or(at);
                book.set(sheet, at, self.cell(cell))?;
                at.1 = at.1.saturating_add(1);
            }
            next_row = at.0.saturating_add(1);
        }
        let area = |merged: Node| {
            let (first, last) = merged.value_of("ref")?.split_once(':')?;
            position(first).zip(position(last)).map(|(first, last)| (first.0..=last.0, first.1..=last.1))
        };
        sheet.merged.extend(root.all("mergeCells").flat_map(|list| list.children()).filter_map(area));
        Ok(())
    }

    fn cell(&self, cell: Node) -> Cell {
        let (format, is_struck) = self.styles.get(index(cell, "s").unwrap_or(0)).copied().unwrap_or_default();
        let text = |runs: &Runs| Cell::of_runs(runs.iter().map(|(run, own)| (run, own.unwrap_or(is_struck))));
        let value = cell.child(&["v"]).map(|value| value.text().unwrap_or_default().trim());
        let broken = |value| Err(format!("a cell holds `{value}`, which is not of its type"));
        let shown = match (cell.value_of("t").unwrap_or("n"), value) {
            _ if let Some(string) = cell.child(&["is"]) => return text(&runs(string)),
            ("str" | "inlineStr", Some(value)) => Ok(unescaped(value)),
            (_, None | Some("")) => cell.child(&["f"]).map_or(Ok(String::new()), |formula| {
                Err(format!("`={}` was never worked out", formula.text().unwrap_or_default()))
            }),
            ("s", Some(value)) => match value.parse().ok().and_then(|index: usize| self.strings.get(index)) {
                Some(runs) => return text(runs),
                None => broken(value),
            },
            ("b", Some(value)) => Ok(matches!(value, "1" | "true").to_string()),
            ("e", Some(error)) => Err(format!("a cell holds the error `{error}`")),
            ("d", _) => Err(DATE.to_owned()),
            (_, Some(value)) => value.parse().map_or_else(
                |_| broken(value),
                |own| {
                    number::formatted(
                        own,
                        self.formats.get(&format).map_or(number::built_in_format(format), |code| code),
                    )
                },
            ),
        };
        Cell::of_value(shown, is_struck)
    }
}
