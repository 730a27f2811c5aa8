//! Example messages.

mod bundle;
mod entries;
mod pruning;
mod resource;

use crate::message::{CodePaths, Example};
use crate::sample::check;
use crate::sample::story::{Pass, Story};
use crate::tables::{Model, Step};
use crate::{Detail, Kind};

/// Only a bundle comes in two degrees of detail.
pub(super) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Example> {
    bundle::example(kind, model, detail).or_else(|| Some(alone(kind, model)))
}

/// A resource or an extension outside any bundle, without the parts that bring it errors.
fn alone(kind: Kind, model: &'static Model) -> Example {
    let mut element = resource::Resources::new(kind, Vec::new()).instance(model);
    if let Some(url) = model.needed_id().filter(|_| model.closed().name == "Extension") {
        element.set_name("extension");
        element.set_attribute("url", url);
    }
    let outside = |name: &str, value: &str| {
        let (target, number) = entries::target(name, value)?;
        Some(format!("{}/{number}", kind.tables().named(target)?.name))
    };
    let mut story = Story::new(kind, &outside);
    story.tell(&mut element, model, Pass::Adding);
    let errors = |element: &_| check(kind, model, element).errors().count();
    let count = errors(&element);
    pruning::prune_faults(&mut element, count, &[], &errors);
    let shown = story.shown_in(&element);
    (element, shown)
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
