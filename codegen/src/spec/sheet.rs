//! One table file as a grid of cells: Markdown, CSV or a workbook's sheet, however it was saved.

use std::path::Path;

use super::lines::{Line, guarded, misquoted, same_heading, separated_lines};
use super::markdown;
use crate::fault::{Fault, Faults, Place};
use crate::limits::CELLS;
use crate::text::plain;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sheet {
    pub properties: Vec<Property>,
    pub columns: Vec<String>,
    pub header: Place,
    pub rows: Vec<(Place, Vec<String>)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Property {
    pub key: String,
    pub value: String,
    pub place: Place,
}

/// The header is the first line with the column `key`, or without a key the first with two cells.
pub(super) fn header(lines: &[Line], key: Option<&str>) -> Option<usize> {
    lines.iter().position(|(_, cells)| match key {
        Some(key) => cells.iter().any(|cell| same_heading(cell, key)),
        None => cells.iter().filter(|cell| !cell.is_empty()).count() > 1,
    })
}

/// The column that says which row a row is. Without a key it is the first.
pub(super) fn key_column(headings: &[String], key: Option<&str>) -> usize {
    headings.iter().position(|own| key.map_or(!own.is_empty(), |key| same_heading(own, key))).unwrap_or(0)
}

/// The cause and the help for struck text in a live row.
pub(super) fn struck(cell: &str) -> (String, &'static str) {
    (format!("`{cell}` has text that is struck through"), "remove that text, or strike through the whole row")
}

fn no_header(place: Place, key: &str) -> Faults {
    place
        .fault(format!("the table has no header with a `{key}` column"))
        .suggest("name the columns above the first row")
        .into()
}

impl Sheet {
    pub fn parse(text: &str, file: &Path, key: Option<&str>) -> Result<Self, Faults> {
        let most_cells = b"|\t;,".map(|separator| text.bytes().filter(|byte| *byte == separator).count());
        CELLS.check(most_cells.into_iter().max().unwrap_or(0), &Place::new(file, 0))?;
        let shown = markdown::without_asides(text);
        let visible = shown.as_deref().unwrap_or(text);
        let piped = markdown::rows(visible);
        let piped_header = header(&piped, key).filter(|_| visible.lines().any(markdown::marks_table));
        let is_markdown =
            piped_header.is_some() || file.extension().is_some_and(|extension| extension == "md");
        if let Err(line) = shown
            && is_markdown
        {
            return Err(Place::new(file, line)
                .fault("a comment opens here and never closes")
                .suggest("close it with `-->`")
                .into());
        }
        if piped_header.is_none() {
            let width = |(lines, _): &(Vec<Line>, u8)| header(lines, key).map(|header| lines[header].1.len());
            let text = if is_markdown { visible } else { text };
            let separators =
                b"\t;,".iter().filter(|separator| **separator == b',' || text.as_bytes().contains(separator));
            let (lines, separator) = separators
                .map(|separator| (separated_lines(text, *separator), *separator))
                .max_by_key(width)
                .unwrap_or_default();
            if header(&lines, key).is_some() {
                let Some((line, cause)) = misquoted(text, separator) else {
                    return Self::of_grid(lines, file, key);
                };
                let help = "put straight quotes around the whole cell, and double any quote inside it";
                return Err(Place::new(file, line).fault(cause).suggest(help).into());
            }
            let is_prose =
                |line: &str| line.trim().is_empty() || line.trim_start().starts_with(['#', '-', '*']);
            if let Some((line, key)) = visible.lines().position(|line| !is_prose(line)).zip(key) {
                return Err(no_header(Place::new(file, line + 1), key));
            }
        }
        let property = |(line, key, value)| Property { key, value, place: Place::new(file, line) };
        let properties = markdown::properties(visible).map(property).collect();
        let sheet = Self { properties, header: Place::new(file, 0), ..Self::default() };
        match piped_header {
            Some(header) => sheet.with_rows(piped.into_iter().skip(header))?.without_markup(key),
            None => Ok(sheet),
        }
    }

    /// A table that is cells throughout. Its properties are the pairs above its header.
    pub fn of_grid(lines: Vec<Line>, file: &Path, key: Option<&str>) -> Result<Self, Faults> {
        let header =
            header(&lines, key).ok_or_else(|| no_header(Place::new(file, 0), key.unwrap_or("second")))?;
        let property = |(line, cells): &Line| match cells.as_slice() {
            [key, value, ..] if !value.is_empty() => {
                Some(Property { key: key.clone(), value: value.clone(), place: Place::new(file, *line) })
            }
            _ => None,
        };
        let properties = lines[..header].iter().filter_map(property).collect();
        Self { properties, header: Place::new(file, 0), ..Self::default() }
            .with_rows(lines.into_iter().skip(header))
    }

    /// The first line is the header.
    fn with_rows(mut self, mut lines: impl Iterator<Item = Line>) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        (self.header.line, self.columns) = lines.next().unwrap_or_default();
        self.columns
            .truncate(self.columns.iter().rposition(|own| !own.is_empty()).map_or(0, |last| last + 1));
        let mut is_under_header = true;
        for (line, mut cells) in lines {
            let place = Place::new(&self.header.file, line);
            CELLS.check(self.rows.len() * self.columns.len(), &place)?;
            // A lone dash may be a code.
            let dashes = if is_under_header { "-" } else { "--" };
            let is_ruler = cells.iter().all(|cell| {
                (cell.contains(dashes) || cell.contains(":-") || cell.contains("-:"))
                    && cell.chars().all(|c| "-:".contains(c))
            });
            let is_fence = matches!(&cells[..], [only] if only.starts_with("```"));
            is_under_header = cells.starts_with(&self.columns);
            if is_ruler || is_fence || cells.iter().all(String::is_empty) || is_under_header {
                continue;
            }
            let has_column = |index: usize| self.columns.get(index).is_some_and(|column| !column.is_empty());
            if let Some(stray) =
                (0..cells.len()).find(|index| !cells[*index].is_empty() && !has_column(*index))
            {
                faults.push(stray_cell(&place, &cells[stray]));
            }
            cells.resize(self.columns.len(), String::new());
            cells.shrink_to_fit();
            self.rows.push((place, cells));
        }
        faults.or(self)
    }

    /// A row whose key is struck through is not live.
    fn without_markup(mut self, key: Option<&str>) -> Result<Self, Faults> {
        let (mut faults, key) = (Faults::default(), key_column(&self.columns, key));
        self.rows.retain(|(_, cells)| !cells.get(key).is_some_and(|key| markdown::is_struck(key)));
        for (place, cells) in &mut self.rows {
            for (cell, column) in
                cells.iter_mut().zip(&self.columns).filter(|own| !same_heading(own.1, "Comment"))
            {
                match markdown::cell_text(column, cell) {
                    Some(text) => *cell = text,
                    None => {
                        let (cause, help) = struck(cell);
                        faults.push(place.fault(cause).suggest(help));
                    }
                }
            }
        }
        faults.or(self)
    }

    pub fn to_markdown(&self, title: &str) -> String {
        let mut text = format!("# {title}\n");
        if !self.properties.is_empty() {
            text.push('\n');
        }
        for property in &self.properties {
            text += &format!("- {}: {}\n", property.key, markdown::written("", &property.value));
        }
        let line = |cells: &[String]| {
            let cell = |(cell, column): (&String, &String)| match markdown::written(column, cell)
                .replace('|', "\\|")
            {
                cell if cell.is_empty() => " |".to_owned(),
                cell => format!(" {cell} |"),
            };
            format!("|{}\n", cells.iter().zip(&self.columns).map(cell).collect::<String>())
        };
        if !self.rows.is_empty() {
            text += &format!("\n{}|{}\n", line(&self.columns), "---|".repeat(self.columns.len()));
            text.extend(self.rows.iter().map(|(_, cells)| line(cells)));
        }
        text
    }

    pub fn to_csv(&self) -> String {
        let line = |cells: &[String]| {
            let cell = |index| guarded(cells.get(index).map_or(String::new(), |cell: &String| plain(cell)));
            (0..self.columns.len().max(cells.len())).map(cell).collect::<Vec<_>>().join(",") + "\n"
        };
        let properties = self.properties.iter().map(|p| line(&[p.key.clone(), p.value.clone()]));
        properties
            .chain([line(&self.columns)])
            .chain(self.rows.iter().map(|(_, cells)| line(cells)))
            .collect()
    }
}

fn stray_cell(place: &Place, cell: &str) -> Fault {
    place
        .fault(format!("the cell `{cell}` stands under no column"))
        .suggest("quote a CSV cell that holds a separator, and write `\\|` for a bar in Markdown")
}
