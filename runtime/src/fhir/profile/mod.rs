//! Typed profiles: structs whose fields lie at paths inside a resource, and messages whose fields are resources.
//!
//! A profile keeps its whole element as its `rest`. Reading copies each field out of it, and writing puts each
//! back where it was found. This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

mod entries;
mod identity;
mod links;
mod route;
mod supply;

pub use links::{Link, Target};

use std::sync::OnceLock;

use self::entries::Entries;
use self::route::{Positions, Route};
use super::is_resource_name;
use crate::element::{Doubt, Name, Note};
use crate::tables::Model;
use crate::{Element, NonEmpty, Part, Rest};

/// A resource that a typed field holds inside its Reference, or the entry that it is a copy of.
const INLINED: Note = Note::numbered(3);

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

    fn routes(&self) -> &[Route] {
        self.routes.get_or_init(|| self.paths.iter().map(|path| Route::new(self.model, path)).collect())
    }

    /// The first route that leads to anything, and all that it leads to.
    fn find(&self, element: &Element) -> Option<(&Route, Positions)> {
        self.routes().iter().map(|route| (route, route.locate(element))).find(|(_, found)| !found.is_empty())
    }

    /// Whether its value is the resource that a Reference points to.
    fn is_reference(&self) -> bool {
        self.routes().first().is_some_and(Route::leads_to_resource)
    }

    /// In a bundle, a path that is the name of a resource stands for its entries of that type.
    fn resource(&self) -> Option<&'static str> {
        self.paths.first().copied().filter(|path| is_resource_name(path))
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
    Reader::new(resource.to_element(), None).list(field)
}

pub fn set<R: Part, T: Part>(resource: &mut R, field: &Field, values: &[T], is_list: bool) {
    let mut writer =
        Writer { element: resource.to_element(), as_read: None, model: field.model, message: None };
    writer.put(field, elements(values), is_list);
    *resource = R::from_element(writer.finish());
}

/// The same message under new ids for the bundle and its header. Its other resources keep theirs.
pub fn renewed<M: Part>(message: &M) -> M {
    let mut element = message.to_element();
    identity::renew(&mut element);
    M::from_element(element)
}

/// The resource that a Reference points to among a message's entries.
pub fn resolve<T: Part>(message: &impl Part, reference: &impl Part) -> Option<T> {
    links::resolve_among(&message.to_element(), &reference.to_element()).map(T::from_element)
}

pub struct Reader {
    element: Element,
    free_entries: Vec<(usize, Name)>,
}

impl Reader {
    /// Only a bundle has links.
    pub fn new(mut element: Element, links: Option<&'static [Link]>) -> Self {
        links.into_iter().for_each(|links| links::inline(&mut element, links));
        Self { free_entries: links.map(|_| entries::free(&element)).unwrap_or_default(), element }
    }

    pub fn required<T: Part>(&mut self, field: &Field) -> T {
        T::from_element(self.one(field).unwrap_or_else(Element::absent))
    }

    pub fn optional<T: Part>(&mut self, field: &Field) -> Option<T> {
        Some(T::from_element(self.one(field)?))
    }

    fn one(&mut self, field: &Field) -> Option<Element> {
        match field.resource() {
            Some(name) => entries::take(&mut self.element, &self.free_entries, name).next(),
            None => {
                field.find(&self.element).and_then(|(route, found)| route.take(&mut self.element, &found[0]))
            }
        }
    }

    fn all(&mut self, field: &Field) -> Vec<Element> {
        if let Some(name) = field.resource() {
            return entries::take(&mut self.element, &self.free_entries, name).collect();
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

pub struct Writer<'a> {
    element: Element,
    as_read: Option<&'a Element>,
    model: &'static Model,
    message: Option<(Entries, &'static [Link])>,
}

impl<'a> Writer<'a> {
    pub fn new(rest: &'a Rest, model: &'static Model, links: Option<&'static [Link]>) -> Self {
        let element = rest.0.clone().unwrap_or_else(|| skeleton(model));
        Self {
            message: links.map(|links| (Entries::of(&element), links)),
            element,
            as_read: rest.0.as_ref(),
            model,
        }
    }

    fn put(&mut self, field: &Field, mut values: Vec<Element>, is_list: bool) {
        let count = values.len();
        values.retain(|value| !value.is_absent());
        if let Some(((entries, _), name)) = self.message.as_mut().zip(field.resource()) {
            return entries.put(&mut self.element, name, values, is_list);
        }
        // A placeholder stands for what the message lacked, and changes nothing. Nor does a field that was never
        // set remove what a new value of another field has brought with it.
        let was_unset = |read| field.find(read).is_none();
        if values.is_empty() && (count > 0 || self.as_read.is_some_and(was_unset)) {
            return;
        }
        if self.is_superseded(field, &values, is_list) {
            return;
        }
        // A value is in doubt until the field finds it again.
        values
            .iter_mut()
            .filter(|_| !field.is_reference())
            .for_each(|value| value.0.doubt = Some(Doubt::Misplaced));
        for route in field.routes() {
            let found = route.locate(&self.element);
            if !found.is_empty() && (count == 0 || !values.is_empty()) {
                route.set(&mut self.element, &found, std::mem::take(&mut values), is_list);
            }
        }
        if let Some(route) = field.routes().first().filter(|_| !values.is_empty()) {
            route.set(&mut self.element, &[], values, is_list);
        }
        for position in field.find(&self.element).iter().flat_map(|found| &found.1).take(count) {
            route::at_mut(&mut self.element, position).into_iter().for_each(|value| value.0.doubt = None);
        }
    }

    /// Whether a field's values are as they were read, and its place is filled: by them, or by what a new value
    /// of an outer field has brought with it.
    fn is_superseded(&self, field: &Field, values: &[Element], is_list: bool) -> bool {
        let Some(read) = self.as_read.filter(|_| !field.is_reference()) else { return false };
        let Some((_, found)) = field.find(read) else { return false };
        let found = if is_list { &found[..] } else { &found[..1] };
        let is_same = |(position, value): (&route::Position, &Element)| {
            route::at(read, position).is_some_and(|old| old.is_copy(value))
        };
        found.len() == values.len()
            && found.iter().zip(values).all(is_same)
            && field.find(&self.element).is_some()
    }

    pub fn required<T: Part>(&mut self, field: &Field, value: &T) {
        self.put(field, vec![value.to_element()], false);
    }

    pub fn optional<T: Part>(&mut self, field: &Field, value: &Option<T>) {
        match value {
            Some(value) => self.required(field, value),
            None => self.put(field, Vec::new(), false),
        }
    }

    pub fn list<T: Part>(&mut self, field: &Field, values: &[T]) {
        self.put(field, elements(values), true);
    }

    pub fn non_empty<T: Part>(&mut self, field: &Field, values: &[T]) {
        self.list(field, values);
    }

    pub fn finish(mut self) -> Element {
        if let Some((mut entries, links)) = self.message {
            links::connect(&mut self.element, &mut entries, links);
            entries.finish(&mut self.element);
        }
        crate::typed::supply::order(&mut self.element, self.model.closed());
        self.element
    }
}

pub fn absent() -> Element {
    Element::absent()
}
