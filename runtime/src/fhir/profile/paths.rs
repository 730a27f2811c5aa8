//! The paths at which a profile's fields lie.

use std::sync::OnceLock;

use super::links::Link;
use super::route::{self, Route};
use crate::bind::{Count, Field, Hit, Hits, sort_hits};
use crate::document::{Node, Notes};
use crate::engine::Scope;
use crate::fhir::placement::{resources, slot_of, split};
use crate::fhir::{DIALECT, is_resource_name};
use crate::tables::Model;

pub struct Paths {
    pub(super) model: &'static Model,
    /// Only a bundle has links.
    pub(super) links: Option<&'static [Link]>,
    lines: &'static str,
    fields: OnceLock<(Vec<Field>, Vec<Places>)>,
}

/// Where a field may be found.
pub(super) struct Places {
    pub count: Count,
    /// A new value goes to the first.
    pub routes: Box<[Route]>,
    /// In a bundle, a path may be a slot, and stands for its entries.
    pub slot: Option<&'static str>,
    /// The bits of the names with which its routes start.
    pub first_steps: u64,
}

impl Places {
    fn new(model: &'static Model, field: &Field) -> Self {
        let slot = Some(field.paths).filter(|path| is_resource_name(split(path).0));
        let routes = field.paths.split(' ').filter(|_| slot.is_none()).map(|path| Route::new(model, path));
        let routes: Box<[_]> = routes.collect();
        Self {
            count: field.count,
            first_steps: routes.iter().fold(0, |all, own| all | own.first_step()),
            routes,
            slot,
        }
    }

    /// All that the first route to anything leads to.
    pub fn find<'e>(&self, element: Node<'e>) -> route::Found<'e> {
        let mut found = route::Found::new();
        self.routes.iter().any(|route| route.add_found(element, &mut found));
        found
    }

    /// Whether an element gives it several primitives that differ. A field for one cannot say which is meant.
    pub fn is_disputed(&self, element: Node) -> bool {
        let found = self.routes.iter().flat_map(|route| route.locate(element));
        let mut values = found.filter_map(|own| own.attribute("value"));
        self.count == Count::Optional && values.next().is_some_and(|first| values.any(|other| other != first))
    }

    /// The type of resource that is its value, if it leads to a Reference.
    pub fn target(&self) -> Option<&'static str> {
        self.routes.first()?.resource
    }
}

impl Paths {
    pub const fn new(model: &'static Model, links: Option<&'static [Link]>, lines: &'static str) -> Self {
        Self { model, links, lines, fields: OnceLock::new() }
    }

    #[inline]
    pub(super) fn compiled(&self) -> &(Vec<Field>, Vec<Places>) {
        self.fields.get_or_init(|| {
            let fields = Field::list(self.lines);
            let places = fields.iter().map(|field| Places::new(self.model, field)).collect();
            (fields.into(), places)
        })
    }

    pub(super) fn places(&self) -> &[Places] {
        &self.compiled().1
    }

    /// Adds the resources that a bundle's slots hold.
    pub(super) fn locate_entries(&self, bundle: Node, hits: &mut Hits) {
        let (scope, places) = (Scope::new(bundle, &DIALECT), self.places());
        for (entry, resource) in resources(bundle).filter(|own| own.0.has(Notes::HELD)) {
            let (name, slice) =
                (resource.name(), slot_of(&scope, self.model, entry).map_or("", |row| row.slice));
            let is_own = |slot: &str| {
                slot.strip_prefix(name)
                    .is_some_and(|own| own.is_empty() || own.strip_prefix('#') == Some(slice))
            };
            let field = places.iter().position(|own| own.slot.is_some_and(is_own));
            hits.extend(field.map(|field| Hit::new(field as u32, resource)));
        }
        sort_hits(hits, &self.compiled().0);
    }
}
