//! Typed profiles: structs whose fields lie at paths inside a resource, and messages whose fields are resources.
//!
//! A profile keeps its whole element as its `rest`. Reading copies each field out of it, and writing puts each
//! back where it was found. This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

mod answer;
mod entries;
#[cfg(feature = "serde")]
mod held;
mod identity;
mod links;
mod route;
mod slots;
mod stamps;
mod supply;
mod writer;

pub use answer::{Carried, answer};
pub use links::{Link, Target};
pub use writer::Writer;

use std::sync::OnceLock;

use self::entries::Free;
use self::route::{Positions, Route};
use self::slots::Slices;
use crate::element::Note;
use crate::tables::Model;
use crate::{Element, NonEmpty, Part, Rest};

/// A resource that a typed field holds inside its Reference, or the entry that it is a copy of.
const INLINED: Note = Note::numbered(3);

/// A Reference that points to another type of resource than its field holds.
const FOREIGN: Note = Note::numbered(6);

/// The paths at which a field may be found. A new value goes to the first.
pub struct Field {
    model: &'static Model,
    paths: &'static [&'static str],
    routes: OnceLock<Vec<Route>>,
}

impl Field {
    pub const fn new(model: &'static Model, paths: &'static [&'static str]) -> Self {
        Self { model, paths, routes: OnceLock::new() }
    }

    #[inline]
    fn routes(&self) -> &[Route] {
        self.routes.get_or_init(|| self.paths.iter().map(|path| Route::new(self.model, path)).collect())
    }

    /// The first route that leads to anything, and all that it leads to.
    fn find(&self, element: &Element) -> Option<(&Route, Positions)> {
        for route in self.routes() {
            let found = route.locate(element);
            if !found.is_empty() {
                return Some((route, found));
            }
        }
        None
    }

    /// Whether an element gives it several primitives that differ. A field for one cannot say which is meant.
    fn is_disputed(&self, element: &Element) -> bool {
        let positions = self.routes().iter().flat_map(|route| route.locate(element));
        let mut values = positions.filter_map(|position| route::at(element, &position)?.attribute("value"));
        values.next().is_some_and(|first| values.any(|other| other != first))
    }

    /// Whether its value is the resource that a Reference points to.
    fn is_reference(&self) -> bool {
        self.routes().first().is_some_and(Route::leads_to_resource)
    }

    /// In a bundle, a path may be a [slot](slots), and stands for its entries.
    fn resource(&self) -> Option<&'static str> {
        self.paths.first().copied().filter(|path| path.starts_with(|c: char| c.is_ascii_uppercase()))
    }
}

/// The element of a new profile, with its fixed values and defaults.
fn skeleton(model: &'static Model) -> Element {
    let mut element = Element::unnamed();
    supply::supply_template(&mut element, model);
    if model.closed().name == "Bundle" {
        identity::renew(&mut element);
    }
    element
}

/// A profile with only its fixed values and defaults.
pub fn blank<T: Part>(model: &'static Model) -> T {
    T::from_element(skeleton(model))
}

/// A profile as the type that it narrows, without the resources that its references hold.
pub fn widened<T: Part>(profile: &impl Part) -> T {
    fn strip(element: &mut Element) {
        route::take_inlined(element);
        element.children_mut().for_each(strip);
    }
    let mut element = profile.to_element();
    strip(&mut element);
    T::from_element(element)
}

/// This is compiled again for each type of field, so it calls as little generic code as it can.
fn elements<T: Part>(mut values: &[T]) -> Vec<Element> {
    let mut elements = Vec::with_capacity(values.len());
    while let [value, others @ ..] = values {
        elements.push(value.to_element());
        values = others;
    }
    elements
}

/// The values of a profile's field in a resource of the type that it narrows.
pub fn get<T: Part>(resource: &impl Part, field: &Field) -> Vec<T> {
    Reader::new(resource.to_element(), field.model, None).list(field)
}

pub fn get_one<T: Part>(resource: &impl Part, field: &Field) -> Option<T> {
    Reader::new(resource.to_element(), field.model, None).optional(field)
}

pub fn set<R: Part, T: Part>(resource: &mut R, field: &Field, values: &[T], is_list: bool) {
    let mut writer = Writer::over(resource.to_element(), field.model);
    writer.put(field, elements(values), is_list);
    *resource = R::from_element(writer.finish());
}

/// The same message under new ids for the bundle and its header. Its other resources keep theirs.
pub fn renewed<M: Part>(message: &M) -> M {
    let mut element = message.to_element();
    identity::renew(&mut element);
    M::from_element(element)
}

pub fn reference_to<R: Part, T: Part>(resource: &mut R, name: &str) -> T {
    let mut element = resource.to_element();
    let url = identity::url(&mut element, name);
    *resource = R::from_element(element);
    T::from_element(Element::unnamed().with_child(super::primitive("reference", url)))
}

/// The resource that a Reference points to among a message's entries.
pub fn resolve<T: Part>(message: &impl Part, reference: &impl Part) -> Option<T> {
    links::resolve_among(&message.to_element(), &reference.to_element()).map(T::from_element)
}

pub struct Reader {
    element: Element,
    free: Free,
}

impl Reader {
    /// Only a bundle has links.
    pub fn new(mut element: Element, model: &'static Model, links: Option<&'static [Link]>) -> Self {
        let Some(links) = links else { return Self { free: Free::default(), element } };
        element.set_name("Bundle");
        if model.is_stamped {
            stamps::seal(&element);
        }
        let slices = Slices::of(&element, model);
        links::inline(&mut element, &slices, links);
        Self { free: Free::of(&element, slices), element }
    }

    pub fn required<T: Part>(&mut self, field: &Field) -> T {
        T::from_element(self.one(field).unwrap_or_else(Element::absent))
    }

    pub fn optional<T: Part>(&mut self, field: &Field) -> Option<T> {
        let value = self.one(field)?;
        (value.attribute("value").is_none() || !field.is_disputed(&self.element))
            .then(|| T::from_element(value))
    }

    fn one(&mut self, field: &Field) -> Option<Element> {
        match field.resource() {
            Some(name) => self.free.take(&mut self.element, name).next(),
            None => {
                field.find(&self.element).and_then(|(route, found)| route.take(&mut self.element, &found[0]))
            }
        }
    }

    fn all(&mut self, field: &Field) -> Vec<Element> {
        if let Some(name) = field.resource() {
            return self.free.take(&mut self.element, name).collect();
        }
        let Some((route, found)) = field.find(&self.element) else { return Vec::new() };
        found.iter().filter_map(|position| route.take(&mut self.element, position)).collect()
    }

    pub fn list<T: Part>(&mut self, field: &Field) -> Vec<T> {
        let elements = self.all(field);
        let mut list = Vec::with_capacity(elements.len());
        for element in elements {
            list.push(T::from_element(element));
        }
        list
    }

    pub fn non_empty<T: Part>(&mut self, field: &Field) -> NonEmpty<T> {
        NonEmpty::or_placeholder(self.list(field))
    }

    pub fn rest(self) -> Rest {
        Rest(Some(self.element))
    }
}

pub fn absent() -> Element {
    Element::absent()
}
