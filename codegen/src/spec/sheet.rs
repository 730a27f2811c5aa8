//! One table file as a grid of cells: Markdown or CSV, however it was saved.

use std::path::Path;

use super::lines::{Line, pipe_lines, separated_lines};
use crate::fault::{Fault, Faults, Place};
use crate::input;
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

/// Whether two column or property names are one, whatever their case and punctuation.
pub(crate) fn same_heading(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

impl Sheet {
    pub fn read(file: &Path, key: Option<&str>) -> Result<Self, Faults> {
        Self::parse(&input::read(file)?, file, key)
    }

    /// A table with any columns, of which it needs two to map anything.
    pub fn read_lookup(file: &Path) -> Result<Self, Faults> {
        let sheet = Self::read(file, None)?;
        match sheet.columns.is_empty() {
            true => Err(Fault::in_file(file, "a look-up needs two columns or more")
                .suggest("name the columns above the first row")
                .into()),
            false => Ok(sheet),
        }
    }

    /// The header is the first line with the column `key`, or without a key the first with two cells.
    pub fn parse(text: &str, file: &Path, key: Option<&str>) -> Result<Self, Faults> {
        let is_header = |cells: &[String]| match key {
            Some(key) => cells.iter().any(|cell| same_heading(cell, key)),
            None => cells.iter().filter(|cell| !cell.is_empty()).count() > 1,
        };
        let piped = pipe_lines(text);
        let is_markdown = text.lines().any(|line| line.trim_start().starts_with('|'))
            && piped.iter().any(|(_, cells)| is_header(cells));
        let (lines, unclosed) = if is_markdown {
            (piped, None)
        } else {
            let width = |(lines, _): &(Vec<Line>, _)| {
                lines.iter().find(|line| is_header(&line.1)).map(|line| line.1.len())
            };
            b"\t;,"
                .iter()
                .filter(|separator| **separator == b',' || text.as_bytes().contains(separator))
                .map(|separator| separated_lines(text, *separator))
                .max_by_key(width)
                .unwrap_or_default()
        };
        let header = lines.iter().position(|(_, cells)| is_header(cells));
        if let Some(line) = unclosed.filter(|_| header.is_some()) {
            let fault = Place::new(file, line).fault("a quote opens a cell here and never closes it");
            return Err(fault.suggest("close it, and double any quote inside the cell").into());
        }
        let first_row_line = header.map_or(usize::MAX, |header| lines[header].0);
        let mut sheet = Sheet { header: Place::new(file, 0), ..Sheet::default() };
        let mut add_property = |line, key: &str, value: &str| {
            sheet.properties.push(Property {
                key: plain(key),
                value: plain(value),
                place: Place::new(file, line),
            });
        };
        if is_markdown || header.is_none() {
            for (line, content) in (1..).zip(text.lines()) {
                let content = plain(content);
                if let Some((key, value)) =
                    content.strip_prefix(['-', '*']).and_then(|item| item.split_once(':'))
                {
                    add_property(line, key, value);
                }
            }
        } else {
            for (line, cells) in lines.iter().take_while(|line| line.0 < first_row_line) {
                match cells.as_slice() {
                    [key, value, ..] if !value.is_empty() => add_property(*line, key, value),
                    _ => {}
                }
            }
        }
        let Some(header) = header else {
            let is_prose =
                |line: &str| line.trim().is_empty() || line.trim_start().starts_with(['#', '-', '*']);
            return match text.lines().position(|line| !is_prose(line)).zip(key) {
                Some((line, key)) => Err(Place::new(file, line + 1)
                    .fault(format!("the table has no header with a `{key}` column"))
                    .suggest("name the columns above the first row")
                    .into()),
                None => Ok(sheet),
            };
        };
        sheet.header.line = first_row_line;
        sheet.columns = lines[header].1.clone();
        sheet.add_rows(lines.into_iter().skip(header + 1), is_markdown)?;
        Ok(sheet)
    }

    fn add_rows(&mut self, lines: impl Iterator<Item = Line>, is_markdown: bool) -> Result<(), Faults> {
        let mut faults = Faults::default();
        for (line, mut cells) in lines {
            let place = Place::new(&self.header.file, line);
            let is_ruler = is_markdown
                && cells.iter().all(|cell| cell.contains('-') && cell.chars().all(|c| "-:".contains(c)));
            let is_fence = matches!(&cells[..], [only] if only.starts_with("```"));
            if is_ruler || is_fence || cells.iter().all(String::is_empty) || cells == self.columns {
                continue;
            }
            let has_column = |index: usize| self.columns.get(index).is_some_and(|column| !column.is_empty());
            if let Some(stray) =
                (0..cells.len()).find(|index| !cells[*index].is_empty() && !has_column(*index))
            {
                faults.push(stray_cell(&place, &cells[stray]));
            }
            cells.resize(self.columns.len(), String::new());
            self.rows.push((place, cells));
        }
        faults.or(())
    }

    pub fn to_markdown(&self, title: &str) -> String {
        let mut text = format!("# {title}\n");
        if !self.properties.is_empty() {
            text.push('\n');
        }
        for property in &self.properties {
            text += &format!("- {}: {}\n", property.key, plain(&property.value));
        }
        let line = |cells: &[String]| {
            let cell = |cell: &String| match plain(cell).replace('|', "\\|") {
                cell if cell.is_empty() => " |".to_owned(),
                cell => format!(" {cell} |"),
            };
            format!("|{}\n", cells.iter().map(cell).collect::<String>())
        };
        if !self.rows.is_empty() {
            text += &format!("\n{}|{}\n", line(&self.columns), "---|".repeat(self.columns.len()));
            text.extend(self.rows.iter().map(|(_, cells)| line(cells)));
        }
        text
    }

    pub fn to_csv(&self) -> String {
        let line = |cells: &[String]| {
            let cell = |index| match cells.get(index).map_or(String::new(), |cell: &String| plain(cell)) {
                cell if cell.contains([',', '"', ';']) => format!("\"{}\"", cell.replace('"', "\"\"")),
                cell => cell,
            };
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
