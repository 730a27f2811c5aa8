//! Example messages.

mod bundle;
mod resource;

pub(super) use bundle::example;

use crate::message::CodePaths;
use crate::tables::{Model, Step};

pub(super) fn code_paths(model: &'static Model) -> CodePaths {
    if model.member("coding", 0).is_some() {
        CodePaths::Inside(&[Step::FirstChild("coding")])
    } else if model.attributes().iter().any(|row| row.name == "value") {
        CodePaths::Value
    } else {
        CodePaths::Parts([&[Step::Child("code")], &[Step::Child("system")], &[Step::Child("display")]])
    }
}
