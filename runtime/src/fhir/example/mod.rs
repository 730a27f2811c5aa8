//! Example messages.

mod bundle;
mod resource;

use crate::message::CodePaths;
use crate::sample::check;
use crate::tables::{Model, Step};
use crate::{Detail, Element, Kind};

/// Only a bundle comes in two degrees of detail.
pub(super) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Element> {
    bundle::example(kind, model, detail).or_else(|| Some(alone(kind, model)))
}

/// A resource or an extension outside any bundle, without the parts that bring it errors.
fn alone(kind: Kind, model: &'static Model) -> Element {
    let mut element = resource::Resources { kind, bundled: Vec::new() }.instance(model, 0);
    if let Some(url) = model.needed_id().filter(|_| model.closed().name == "Extension") {
        element.set_name("extension");
        element.set_attribute("url", url);
    }
    let errors = |element: &Element| check(kind, model, element).errors().count();
    let count = errors(&element);
    bundle::prune_faults(&mut element, count, &errors);
    element
}

pub(super) fn code_paths(model: &'static Model) -> CodePaths {
    if model.member("coding", 0).is_some() {
        CodePaths::Inside(&[Step::FirstChild("coding")])
    } else if model.attributes().iter().any(|row| row.name == "value") {
        CodePaths::Value
    } else {
        CodePaths::Parts([&[Step::Child("code")], &[Step::Child("system")], &[Step::Child("display")]])
    }
}
