//! Typed profiles: structs whose fields lie at paths inside a resource, and messages whose fields are resources.
//!
//! A profile keeps its whole element as its `rest`. Reading copies each field out of it, and writing puts each
//! back where it was found. This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

mod entries;
mod identity;
mod links;
mod macros;
mod route;
mod supply;

pub use links::{Link, Target};

use self::entries::Entries;
use self::route::Route;
use super::is_resource_name;
use crate::tables::Model;
use crate::{Element, NonEmpty, Part, Rest};

/// The paths at which a field may be found. A new value goes to the first.
type Paths = &'static [&'static str];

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

/// The values of a profile's field in a resource of the type that it narrows.
pub fn get<T: Part>(resource: &impl Part, model: &'static Model, paths: Paths) -> Vec<T> {
    Reader::new(resource.to_element(), model, None).list(paths)
}

pub fn set<R: Part, T: Part>(resource: &mut R, model: &'static Model, paths: Paths, values: &[T]) {
    let mut writer = Writer { element: resource.to_element(), model, message: None };
    writer.list(paths, values);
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
    model: &'static Model,
}

impl Reader {
    /// A bundle has links, and a path that is the name of a resource stands for its entries of that type.
    pub fn new(mut element: Element, model: &'static Model, links: Option<&'static [Link]>) -> Self {
        links.into_iter().for_each(|links| links::inline(&mut element, links));
        Self { element, model }
    }

    fn take(&mut self, paths: Paths, most: usize) -> Vec<Element> {
        if is_resource_name(paths[0]) {
            return entries::take(&mut self.element, paths[0], most);
        }
        let found = paths.iter().map(|path| route::get(&self.element, self.model, path, most));
        found.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    pub fn required<T: Part>(&mut self, paths: Paths) -> T {
        T::from_element(self.take(paths, 1).pop().unwrap_or_else(Element::absent))
    }

    pub fn optional<T: Part>(&mut self, paths: Paths) -> Option<T> {
        self.take(paths, 1).pop().map(T::from_element)
    }

    pub fn list<T: Part>(&mut self, paths: Paths) -> Vec<T> {
        self.take(paths, usize::MAX).into_iter().map(T::from_element).collect()
    }

    pub fn non_empty<T: Part>(&mut self, paths: Paths) -> NonEmpty<T> {
        NonEmpty::from_vec(self.list(paths))
            .unwrap_or_else(|| NonEmpty::new(T::from_element(Element::absent())))
    }

    pub fn rest(self) -> Rest {
        Rest(Some(self.element))
    }
}

pub struct Writer {
    element: Element,
    model: &'static Model,
    message: Option<(Entries, &'static [Link])>,
}

impl Writer {
    pub fn new(rest: &Rest, model: &'static Model, links: Option<&'static [Link]>) -> Self {
        let element = rest.0.clone().unwrap_or_else(|| skeleton(model));
        Self { message: links.map(|links| (Entries::of(&element), links)), element, model }
    }

    fn put(&mut self, paths: Paths, mut values: Vec<Element>, is_list: bool) {
        let count = values.len();
        values.retain(|value| !value.is_absent());
        if let Some((entries, _)) = self.message.as_mut().filter(|_| is_resource_name(paths[0])) {
            return entries.put(&mut self.element, paths[0], values, is_list);
        }
        // A placeholder stands for what the message lacked, and changes nothing.
        if values.is_empty() && count > 0 {
            return;
        }
        let mut has_put = false;
        for path in paths.iter().filter(|path| route::may_exist(&self.element, path)).collect::<Vec<_>>() {
            let route = Route::new(self.model, path);
            let found = route.locate(&self.element);
            if !found.is_empty() && (!has_put || count == 0) {
                route.set(&mut self.element, &found, std::mem::take(&mut values), is_list);
                has_put = true;
            }
        }
        if !values.is_empty() {
            Route::new(self.model, paths[0]).set(&mut self.element, &[], values, is_list);
        }
    }

    pub fn required<T: Part>(&mut self, paths: Paths, value: &T) {
        self.put(paths, vec![value.to_element()], false);
    }

    pub fn optional<T: Part>(&mut self, paths: Paths, value: &Option<T>) {
        self.put(paths, value.iter().map(T::to_element).collect(), false);
    }

    pub fn list<T: Part>(&mut self, paths: Paths, values: &[T]) {
        self.put(paths, values.iter().map(T::to_element).collect(), true);
    }

    pub fn non_empty<T: Part>(&mut self, paths: Paths, values: &[T]) {
        self.list(paths, values);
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
