//! A pack's mapping tables, as arrays with look-up functions.

use std::collections::BTreeSet;

use crate::model::{Model, PackId};
use crate::naming;
use crate::spec::{Pack, Sheet};
use crate::text::code_span;

/// With a longer key than this, a table has no `find`.
const MOST_KEY_COLUMNS: usize = 3;

/// The text of the module `lookups`, which is empty if the pack has none.
pub(super) fn file(model: &Model, pack: PackId) -> String {
    let pack = &model.packs[pack];
    let modules: Vec<_> = pack.lookups.iter().map(|(name, sheet)| module(pack, name, sheet)).collect();
    match modules.is_empty() {
        true => String::new(),
        false => format!("//! Mapping tables. Searches ignore ASCII case.\n\n{}", modules.join("\n")),
    }
}

struct Column<'a> {
    heading: &'a str,
    field: String,
    cells: Vec<&'a str>,
}

impl Column<'_> {
    fn is_optional(&self) -> bool {
        self.cells.contains(&"")
    }

    fn literal(&self, row: usize) -> String {
        match self.cells[row] {
            "" => format!("{}: None", self.field),
            cell if self.is_optional() => format!("{}: Some({cell:?})", self.field),
            cell => format!("{}: {cell:?}", self.field),
        }
    }
}

fn columns(sheet: &Sheet) -> Vec<Column<'_>> {
    let mut taken = BTreeSet::new();
    let headings = sheet.columns.iter().enumerate().filter(|(_, heading)| !heading.is_empty());
    let column = |(index, heading): (usize, &String)| {
        let mut field = naming::field_name(heading);
        while !taken.insert(field.clone()) {
            field = format!("{}_again", field.trim_end_matches('_'));
        }
        let cells = sheet.rows.iter().map(|(_, cells)| &*cells[index]).collect();
        Column { heading: &sheet.columns[index], field, cells }
    };
    headings.map(column).collect()
}

/// The first columns that tell every row from the others.
fn key<'a, 'b>(columns: &'a [Column<'b>], rows: usize) -> Option<&'a [Column<'b>]> {
    let is_key = |key: &&[Column]| {
        let of_row =
            |row: usize| key.iter().map(|column| column.cells[row].to_ascii_lowercase()).collect::<Vec<_>>();
        !key.iter().any(Column::is_optional) && (0..rows).map(of_row).collect::<BTreeSet<_>>().len() == rows
    };
    (1..columns.len().min(MOST_KEY_COLUMNS + 1)).map(|count| &columns[..count]).find(is_key)
}

fn module(pack: &Pack, name: &str, sheet: &Sheet) -> String {
    let given = pack.names.rows.iter().find(|row| row.table == name && row.row.is_empty());
    let columns = columns(sheet);
    let mut lines = vec![
        "/// One row.".to_owned(),
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]".to_owned(),
        "#[non_exhaustive]".to_owned(),
        "pub struct Row {".to_owned(),
    ];
    for column in &columns {
        let item = if column.is_optional() { "Option<&'static str>" } else { "&'static str" };
        lines.push(format!("    /// The column {}.", code_span(column.heading)));
        lines.push(format!("    pub {}: {item},", column.field));
    }
    lines.extend(
        ["}", "", "/// Every row, in the table's order.", "pub static ROWS: &[Row] = &["].map(str::to_owned),
    );
    for row in 0..sheet.rows.len() {
        let cells: Vec<_> = columns.iter().map(|column| column.literal(row)).collect();
        lines.push(format!("    Row {{ {} }},", cells.join(", ")));
    }
    lines.push("];".to_owned());
    // No field's name starts with an underscore, so this one hides no parameter.
    let row = if columns.iter().any(|column| column.field == "row") { "_row" } else { "row" };
    let is_equal = |column: &Column| format!("{row}.{0}.eq_ignore_ascii_case({0})", column.field);
    if let Some(key) = key(&columns, sheet.rows.len()) {
        let parameters: Vec<_> = key.iter().map(|column| format!("{}: &str", column.field)).collect();
        lines.extend([
            String::new(),
            "/// The row with this key.".to_owned(),
            format!("pub fn find({}) -> Option<&'static Row> {{", parameters.join(", ")),
            format!(
                "    ROWS.iter().find(|{row}| {})",
                key.iter().map(is_equal).collect::<Vec<_>>().join(" && ")
            ),
            "}".to_owned(),
        ]);
    }
    let indented = |line: &String| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    format!(
        "/// The table {}.\npub mod {} {{\n{}}}\n",
        code_span(name),
        naming::module_name(given.map_or(name, |given| &given.name)),
        lines.iter().map(indented).collect::<String>()
    )
}
