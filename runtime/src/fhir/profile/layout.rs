//! How a profile's fields are read from their paths, and written back.

use super::paths::Paths;
use super::{links, overlay, route, skeleton};
use crate::bind::{Count, Field, Hit, Hits, Layout, Values};
use crate::document::{Node, Notes, Shared};
use crate::tables::{Model, names_in};
use crate::{Element, Rest};

impl Layout for Paths {
    fn model(&self) -> &'static Model {
        self.model
    }

    fn fields(&'static self) -> &'static [Field] {
        &self.compiled().0
    }

    fn bind(&self, mut element: Element) -> Shared {
        let Some(links) = self.links else { return element.into_snapshot() };
        element.set_name("Bundle");
        let mut bundle = element.into_root();
        links::follow(&mut bundle, self.model, links);
        bundle
    }

    fn locate(&'static self, bound: Node, hits: &mut Hits) {
        let present = names_in(bound);
        for (field, own) in (0..).zip(self.places()).filter(|own| own.1.first_steps & present != 0) {
            let found = own.find(bound);
            let has_value = found.first().is_some_and(|first| first.attribute("value").is_some());
            let is_disputed =
                has_value && (found.len() > 1 || own.routes.len() > 1) && own.is_disputed(bound);
            for node in found.iter().take(if own.count == Count::List { usize::MAX } else { 1 }) {
                hits.push(Hit {
                    is_indirect: own.target().is_some(),
                    is_spare: is_disputed,
                    ..Hit::new(field, *node)
                });
            }
        }
        if self.links.is_some() {
            self.locate_entries(bound, hits);
        }
    }

    fn value(&'static self, bound: &Shared, hit: &Hit, _: &str) -> Element {
        route::held(&bound.at(hit.node), self.places()[hit.field as usize].target().unwrap_or_default())
    }

    fn is_value(&'static self, bound: &Shared, hit: &Hit, value: &Element, text: &str) -> bool {
        let (read, value) = (self.value(bound, hit, text).into_snapshot(), value.snapshot());
        read.node().name() == value.node().name() && read.node().is_copy(value.node())
    }

    fn overlay(&'static self, rest: &Rest, hits: &[Hit], values: Vec<Values>, has_changed: bool) -> Element {
        let Some(read) = rest.element() else {
            return overlay::overlay(self, skeleton(self.model), None, hits, values);
        };
        let Some(bound) = read.shared().filter(|_| !has_changed && !read.has(Notes::UNORDERED)) else {
            return overlay::overlay(self, read.clone(), Some(read), hits, values);
        };
        // The element may go into another message, so it takes along what its references point to.
        let mut element = read.clone();
        for Values { field, elements, .. } in
            values.into_iter().filter(|own| self.places()[own.field].target().is_some())
        {
            let own = hits.iter().filter(|hit| hit.field as usize == field);
            for (hit, value) in own.zip(elements).filter(|own| !own.1.is_absent()) {
                let position = route::position(bound.node().document().node(hit.node), bound.node());
                if let Some(reference) = element.at_mut(&position) {
                    route::put_inlined(reference, value);
                }
            }
        }
        if element.shared().is_none() {
            element.edit().is_unchanged = true;
        }
        element
    }
}
