//! Decides what each row is to its Rust type: a field, a wrapper that disappears, a constant, or nothing.

use super::ir::{Card, Role, Row, Shape, TypeId};
use super::{Builder, datatypes};
use crate::spec::Family;

const ONE: Card = Card { min: 1, max: 1 };

impl Builder {
    /// `has_fields` is false for the rows of a data type, and for those under a type with its own struct.
    pub(super) fn assign_roles(&self, rows: &mut [Row], parent: TypeId, has_fields: bool) {
        let family = self.model.family(parent);
        for row in rows {
            // CDA leaves every code and code system optional, so a template's default is what asks for one.
            let is_default_code =
                family == Family::Cda && matches!(&*row.name, "code" | "codeSystem") && row.default.is_some();
            let is_required = row.card.min > 0 || row.checked.min > 0 || is_default_code;
            let is_given = row.fixed.is_some() || row.copies.is_some();
            row.role = match row.shape {
                _ if row.card.max == 0 => Role::Kept,
                Shape::Attribute | Shape::Text if is_required && (is_given || row.default.is_some()) => {
                    Role::Supplied
                }
                Shape::Element if is_required && self.is_constant(row) => Role::Supplied,
                _ if !has_fields
                    || is_given
                    || row.is_hidden
                    || datatypes::is_infrastructure(family, row) =>
                {
                    Role::Kept
                }
                Shape::Text | Shape::AnyElement | Shape::ForeignElement => Role::Kept,
                Shape::Element if row.role == Role::Wrapper || self.is_wrapper(row) => Role::Wrapper,
                _ => Role::Field,
            };
        }
    }

    fn is_wrapper(&self, row: &Row) -> bool {
        row.template.or(row.model).is_some_and(|id| self.model.types[id].is_wrapper)
    }

    /// Whether the rows give an element's whole value.
    fn is_constant(&self, row: &Row) -> bool {
        let Some(id) = row.model.filter(|_| row.template.is_none()) else { return false };
        let declared = &self.model.types[id];
        let find = |shape, name: &str| {
            let is_it = |inner: &&Row| inner.shape == shape && inner.name == name;
            row.rows
                .iter()
                .find(is_it)
                .into_iter()
                .chain(declared.rows.iter().find(is_it))
                .collect::<Vec<_>>()
        };
        let is_supplied = |shape, name: &str| {
            find(shape, name)
                .iter()
                .any(|inner| inner.role == Role::Supplied || (inner.card.min > 0 && inner.fixed.is_some()))
        };
        let is_settled = |inner: &Row| inner.card.min == 0 || is_supplied(inner.shape, &inner.name);
        if !row.rows.iter().chain(&declared.rows).all(is_settled) {
            return false;
        }
        if !declared.is_data_type {
            let is_in_place = declared.table != id && row.rows.is_empty();
            let rows = if is_in_place { &declared.rows } else { &row.rows };
            let is_open = |inner: &Row| {
                if is_in_place {
                    inner.is_field()
                } else {
                    inner.role != Role::Supplied && inner.card.max > 0 && !inner.is_hidden
                }
            };
            return rows.iter().any(|inner| inner.role == Role::Supplied) && !rows.iter().any(is_open);
        }
        match datatypes::principal(&self.model, id).map(super::cells::step) {
            // A root alone is a whole identifier only where no extension is looked for.
            Some((shape, "root", _)) => {
                let needs_no_extension = matches!(&*row.name, "templateId" | "typeId")
                    || find(shape, "extension").iter().any(|extension| extension.card.max == 0);
                is_supplied(shape, "root") && (needs_no_extension || is_supplied(shape, "extension"))
            }
            Some((shape, name, _)) => is_supplied(shape, name),
            None => false,
        }
    }

    /// Whether rows hold only constants and one required child, which can then take their element's place.
    /// A closed class around a data value keeps its name, so that one flag cannot be passed for another.
    pub(super) fn collapses(&self, rows: &[Row], may_hold_value: bool) -> bool {
        let fields: Vec<_> = rows.iter().filter(|row| row.is_field()).collect();
        let is_value = |row: &Row| row.model.is_some_and(|id| self.model.types[id].is_data_type);
        matches!(fields.as_slice(), [only] if only.card == ONE && only.shape != Shape::Attribute && (may_hold_value || !is_value(only)))
    }
}
