//! The language of rules and selectors, and its parser.

mod operators;
mod paths;
mod reduce;
mod terms;
mod tokens;

use super::Builder;
use super::ir::{Check, Condition, PackId, Step, TypeId};
use crate::fault::{Fault, Place};

/// Each named check.
const CHECKS: &[(&str, Check)] = &[
    ("time", Check::Time),
    ("time-offset", Check::TimeOffset),
    ("date", Check::Date),
    ("nhs-number", Check::NhsNumber),
    ("uuid", Check::Uuid),
    ("uri", Check::Uri),
    ("id", Check::Id),
    ("id-reference", Check::IdReference),
];

pub(super) fn named_check(name: &str, place: &Place) -> Result<Check, Fault> {
    let names = || CHECKS.iter().map(|check| check.0);
    CHECKS.iter().find(|check| check.0 == name).map(|check| check.1).ok_or_else(|| {
        let known = format!("the checks are {}", names().collect::<Vec<_>>().join(", "));
        place.fault(format!("unknown check `{name}`")).suggest_closest(name, names(), &known)
    })
}

/// The type of the element that a test is on, where that is known. Paths are checked against it.
type Context = Option<TypeId>;

struct Parser<'a> {
    builder: &'a Builder,
    /// The rule, row or model that has the test, in ever more detail.
    owner: &'a [&'a str],
    pack: PackId,
    place: &'a Place,
    rest: &'a str,
    depth: usize,
    /// How many functions and operators there have been.
    calls: usize,
    /// The variables in scope, each with the type of its elements.
    variables: Vec<(String, Context)>,
}

impl Builder {
    fn parser<'a>(
        &'a self,
        rest: &'a str,
        owner: &'a [&'a str],
        pack: PackId,
        place: &'a Place,
    ) -> Parser<'a> {
        Parser { builder: self, owner, pack, place, rest, depth: 0, calls: 0, variables: Vec::new() }
    }

    pub(super) fn test(
        &self,
        text: &str,
        owner: &[&str],
        pack: PackId,
        context: Context,
        place: &Place,
    ) -> Result<Condition, Fault> {
        let mut parser = self.parser(text, owner, pack, place);
        parser.variables.push(("context".to_owned(), context));
        let test = reduce::test(parser.condition(context)?);
        parser.end(Condition { text: text.to_owned(), test })
    }

    pub(super) fn path(
        &self,
        text: &str,
        owner: &[&str],
        pack: PackId,
        place: &Place,
    ) -> Result<Vec<Step>, Fault> {
        let mut parser = self.parser(text, owner, pack, place);
        let path = parser.plain_path(None)?;
        parser.end(path)
    }
}
