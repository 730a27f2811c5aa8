//! A sheet whose columns are those of one kind of record.

use super::lines::same_heading;
use super::records::Record;
use super::sheet::{Property, Sheet};
use crate::fault::{Faults, Place};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Table<R> {
    /// The file's name without its extension.
    pub name: String,
    pub properties: Vec<Property>,
    pub rows: Vec<R>,
    pub place: Place,
}

impl<R: Record> Table<R> {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn from_sheet(name: &str, sheet: Sheet) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let mut targets = Vec::new();
        for column in &sheet.columns {
            let target = Self::column(column);
            if target.is_some() && targets.contains(&target) {
                faults.push(sheet.header.fault(format!("two columns are `{column}`")).suggest("remove one"));
            } else if target.is_none() && !column.is_empty() && !same_heading(column, "Comment") {
                let known = format!("the columns are {} and Comment", R::COLUMNS.join(", "));
                let fault = sheet.header.fault(format!("unknown column `{column}`"));
                faults.push(fault.suggest_closest(column, R::COLUMNS.iter().copied(), &known));
            }
            targets.push(target);
        }
        let record = |(place, cells): (Place, Vec<String>)| {
            let mut record = R::default();
            let mut slots = record.cells_mut();
            for (cell, target) in cells.into_iter().zip(&targets) {
                if let Some(target) = target {
                    *slots[*target] = cell;
                }
            }
            *record.place_mut() = place;
            record
        };
        faults.or(Self {
            name: name.to_owned(),
            place: Place::new(&sheet.header.file, 1),
            properties: sheet.properties,
            rows: sheet.rows.into_iter().map(record).collect(),
        })
    }

    pub fn column(heading: &str) -> Option<usize> {
        let heading = match heading.to_ascii_lowercase().as_str() {
            "cardinality" => "Card.",
            "conformance" => "Conf.",
            _ => heading,
        };
        R::COLUMNS.iter().position(|column| same_heading(column, heading))
    }

    /// Leaves out the columns that no row uses.
    pub fn to_sheet(&self) -> Sheet {
        let rows: Vec<_> = self.rows.iter().map(R::cells).collect();
        let is_used = |index: &usize| *index == 0 || rows.iter().any(|cells| !cells[*index].is_empty());
        let used: Vec<_> = (0..R::COLUMNS.len()).filter(is_used).collect();
        let kept =
            |cells: &Vec<&String>| (Place::default(), used.iter().map(|at| cells[*at].clone()).collect());
        Sheet {
            properties: self.properties.clone(),
            columns: used.iter().map(|index| R::COLUMNS[*index].to_owned()).collect(),
            header: Place::default(),
            rows: rows.iter().map(kept).collect(),
        }
    }

    /// A property's value, which is empty if it is not set.
    pub fn property(&self, key: &str) -> &str {
        self.properties.iter().find(|p| same_heading(&p.key, key)).map_or("", |property| &property.value)
    }

    pub fn property_place(&self, key: &str) -> &Place {
        self.properties
            .iter()
            .find(|p| same_heading(&p.key, key))
            .map_or(&self.place, |property| &property.place)
    }

    /// Sets a property, or removes it if the value is empty.
    pub fn set_property(&mut self, key: &str, value: impl Into<String>) {
        let value = value.into();
        match self.properties.iter_mut().find(|property| same_heading(&property.key, key)) {
            Some(property) => property.value = value,
            None => self.properties.push(Property { key: key.to_owned(), value, place: self.place.clone() }),
        }
        self.properties.retain(|property| !property.value.is_empty());
    }

    pub fn row(&self, key: &str) -> Option<&R> {
        self.rows.iter().find(|row| row.key() == key)
    }
}
