//! The layout of a struct whose fields are rows of its model.

use std::sync::OnceLock;

use super::field::{Count, Field, Hit, Hits, sort_hits};
use crate::document::{Name, Node, Wrappers};
use crate::engine::{Dialect, Scope};
use crate::tables::{Model, Plan, Role, Row, Shape, path_of};

pub struct Rows {
    pub(super) model: &'static Model,
    pub(super) dialect: &'static Dialect,
    lines: &'static str,
    index: OnceLock<Index>,
}

pub(super) struct Index {
    pub fields: Box<[Field]>,
    /// The index of each field's row.
    pub rows: Box<[u32]>,
    /// The field of each row that has one.
    by_row: Box<[Option<u32>]>,
    attributes: Box<[(u32, Name<'static>)]>,
}

impl Rows {
    pub const fn new(model: &'static Model, dialect: &'static Dialect, lines: &'static str) -> Self {
        Self { model, dialect, lines, index: OnceLock::new() }
    }

    #[inline]
    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (fields, all) = (Field::list(self.lines), self.model.rows);
            let (mut by_row, mut rows, mut attributes) = (vec![None; all.len()], Vec::new(), Vec::new());
            for (number, field) in (0..).zip(&fields) {
                let is_own = |row: &Row| {
                    row.is_field()
                        && field.paths.contains(row.name)
                        && path_of(row.shape, row.name, row.slice) == field.paths
                };
                let index = (0..all.len())
                    .find(|at| by_row[*at].is_none() && is_own(&all[*at]))
                    .expect("the generator gives each field a row");
                by_row[index] = Some(number);
                rows.push(index as u32);
                attributes.extend(
                    (all[index].shape == Shape::Attribute).then(|| (number, Name::new(all[index].name))),
                );
            }
            Index { fields, rows: rows.into(), by_row: by_row.into(), attributes: attributes.into() }
        })
    }

    pub(crate) fn row(&self, field: usize) -> &'static Row {
        &self.model.rows[self.index().rows[field] as usize]
    }

    /// A field's row, and if that is a wrapper the rows down to its value's. Each comes with the plan that it is in.
    pub(crate) fn down_to_value(&self, field: usize) -> Vec<(&'static Plan, &'static Row)> {
        let inner = |(plan, row): &(&'static Plan, &'static Row)| {
            Some((plan.candidate_for(row)?.inner()?, row.wrapped()?))
        };
        std::iter::successors(Some((self.model.plan(), self.row(field))), inner).collect()
    }

    /// A value and its wrappers, up to the child of the element in which it was found.
    pub(super) fn around<'e>(&self, bound: Node<'e>, hit: &Hit) -> impl Iterator<Item = Node<'e>> + use<'e> {
        bound.document().node(hit.node).lineage().take_while(move |own| !own.is_same(bound))
    }

    /// Adds what each field finds in an element.
    pub(super) fn find(&self, bound: Node, hits: &mut Hits) {
        let (index, plan, scope) = (self.index(), self.model.plan(), Scope::new(bound, self.dialect));
        for (field, _) in index.attributes.iter().filter(|own| bound.attribute_named(own.1).is_some()) {
            hits.push(Hit { is_indirect: true, ..Hit::new(*field, bound) });
        }
        let (mut from, mut next, mut needs_sorting) =
            (0, hits.last().map_or(0, |last| last.field + 1), false);
        for child in bound.children() {
            let Some(row) = scope.field_of(plan, child, from) else { continue };
            from = row.index;
            let Some(field) = index.by_row[row.index as usize] else { continue };
            let Some((value, inner, count)) = scope.value_in(child, row) else { continue };
            let mut hit = Hit::new(field, value);
            if count > 0
                && !(inner.member.model().is_some_and(|model| model.is_data_type)
                    && has_extras(value, row.member))
            {
                hit.wrappers = Wrappers { count, row: inner.member.mark(), is_bound: true };
            }
            needs_sorting |=
                field < next && (field + 1 < next || index.fields[field as usize].count != Count::List);
            next = field + 1;
            hits.push(hit);
        }
        if needs_sorting {
            sort_hits(hits, &index.fields);
        }
    }
}

/// Whether a wrapper's child is more than the writer would supply.
pub(super) fn is_extra(name: &str, wrapper_row: &Row) -> bool {
    let is_constant = |row: &'static Row| row.role == Role::Supplied && row.naming(name).is_some();
    name != "templateId" && !wrapper_row.layers().into_iter().flatten().any(is_constant)
}

/// A data value has no `rest` to show its wrappers in. So if they hold more than constants, such as a drug's lot
/// number beside its code, they stay in the parent's.
fn has_extras(value: Node, outer: &'static Row) -> bool {
    let rows: smallvec::SmallVec<[_; 4]> = outer.down_to_value().collect();
    rows.iter().rev().skip(1).zip(value.lineage()).any(|(row, inner)| {
        let mut siblings = inner.parent().into_iter().flat_map(Node::children);
        siblings.any(|own| !own.is_same(inner) && is_extra(own.name(), row))
    })
}
