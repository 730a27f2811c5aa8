//! FHIR's primitive types.

use std::marker::PhantomData;

use crate::Element;
use crate::engine::{Engine, Place, Scope};
use crate::tables::Model;

/// What `resolve()` needs to know of a document.
#[derive(Default)]
pub(crate) struct References<'e>(PhantomData<&'e Element>);

/// The resource that a Reference points to.
pub(crate) fn resolve<'e>(_scope: &Scope<'e>, _reference: &Place<'e, '_>) -> Option<&'e Element> {
    None
}

/// Checks what holds for every element of a FHIR message, after its type and templates.
pub(crate) fn inspect<'e>(_engine: &mut Engine<'e>, _place: &Place<'e, '_>, _model: &'static Model) {}

/// Called for an element that only a `*` row allows.
pub(crate) fn inspect_wildcard<'e>(_engine: &mut Engine<'e>, _place: &Place<'e, '_>) {}
