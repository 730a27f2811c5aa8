//! Typed profiles: structs whose fields lie at paths inside a resource, and messages whose fields are resources.
//!
//! A profile keeps its whole element as its `rest`. This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

mod answer;
mod entries;
mod identity;
mod layout;
mod links;
mod overlay;
mod paths;
mod route;
mod slots;
mod stamps;
mod supply;

pub use answer::{Carried, answer};
pub use links::{Link, Target};
pub use paths::Paths;

use super::child_value;
use crate::bind::{Reader, Values};
use crate::tables::Model;
use crate::{Element, Part};

/// The element of the resource in an entry.
fn resource_of(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

/// Each entry of a bundle that has a resource: its position, itself and the resource.
fn entries_of(bundle: &Element) -> impl Iterator<Item = (usize, &Element, &Element)> {
    bundle.parts().iter().enumerate().filter_map(|(index, own)| {
        let entry = own.as_element().filter(|own| own.name() == "entry")?;
        Some((index, entry, resource_of(entry)?))
    })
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

/// The values of a profile's one field in a resource of the type that it narrows.
pub fn get<T: Part>(resource: &impl Part, field: &'static Paths) -> Vec<T> {
    Reader::new(resource.to_element(), field).list()
}

pub fn get_one<T: Part>(resource: &impl Part, field: &'static Paths) -> Option<T> {
    Reader::new(resource.to_element(), field).optional()
}

pub fn set<R: Part, T: Part>(resource: &mut R, field: &'static Paths, values: &[T]) {
    let values = Values { field: 0, elements: values.iter().map(T::to_element).collect(), text: "" };
    *resource = R::from_element(overlay::overlay(field, resource.to_element(), None, &[], vec![values]));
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
    links::resolve_among(message.to_element(), reference.to_element()).map(T::from_element)
}

pub fn absent() -> Element {
    Element::absent()
}
