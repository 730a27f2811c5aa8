//! What the fields of a profile hold, so that a view can tell it from the rest.

use super::{Field, INLINED, Reader};
use crate::Element;
use crate::fhir::placement::resources;

impl Reader {
    /// The addresses of the elements that a field copies. A Reference is none, as the field has only its target.
    pub(crate) fn copied_by(&self, field: &Field) -> Vec<usize> {
        let is_copied = field.resource().is_none() && !field.is_reference();
        let found = is_copied.then(|| field.find(&self.element)).flatten();
        let places = found.iter().flat_map(|(_, places)| places);
        places.filter_map(|place| Some(super::route::at(&self.element, place)?.address())).collect()
    }

    /// The entries whose resources have been taken.
    pub(crate) fn vacated(&self) -> impl Iterator<Item = &Element> {
        resources(&self.element).filter(|(.., resource)| resource.0.absent).map(|(_, entry, _)| entry)
    }

    /// The addresses of the resources that have been taken, or that a field holds through a reference.
    pub(crate) fn held_resources(&self) -> impl Iterator<Item = usize> {
        let held =
            resources(&self.element).filter(|(_, entry, own)| own.0.absent || entry.0.notes.has(INLINED));
        held.map(|(.., resource)| resource.address())
    }
}
