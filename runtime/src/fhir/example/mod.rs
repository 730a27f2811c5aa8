//! Example messages.

mod bundle;
mod resource;

use crate::message::CodePaths;
use crate::tables::{Model, Step};
use crate::{Detail, Element, Kind};

/// Only a bundle comes in two degrees of detail.
pub(super) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Element> {
    let alone = || Some(resource::Resources { kind, bundled: Vec::new() }.instance(model, 0));
    bundle::example(kind, model, detail).or_else(alone)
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
