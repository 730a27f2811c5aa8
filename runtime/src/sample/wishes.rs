//! What a test needs in order to pass.

use crate::Kind;
use crate::message::CodePaths;
use crate::tables::{Check, CodeList, Member, Model, Path, Pattern, Status, Step, Test};

/// The code system of a code that is made up: the arc that HL7 keeps for examples.
pub(super) const EXAMPLE_OID: &str = "2.16.840.1.113883.19";

#[derive(Clone, Copy)]
pub(crate) struct Wish {
    pub path: Path,
    pub want: Want,
}

#[derive(Clone, Copy)]
pub(crate) enum Want {
    /// At least so many.
    Count(u32),
    Value(&'static str),
    Matching(&'static Pattern),
    Checked(Check),
    Code(&'static CodeList),
    Template(&'static Model),
}

/// Nothing, if only leaving something out could make the test pass.
#[inline]
pub(crate) fn of(test: &'static Test) -> Vec<Wish> {
    let one = |path, want| vec![Wish { path, want }];
    match test {
        Test::Exists(path) => one(*path, Want::Count(1)),
        Test::Count(path, min @ 1.., _) => one(*path, Want::Count(*min)),
        Test::In(path, [value, ..]) => one(*path, Want::Value(value)),
        Test::Matches(path, pattern) => one(*path, Want::Matching(pattern)),
        Test::Passes(path, check) => one(*path, Want::Checked(*check)),
        Test::Member(path, list) => one(*path, Want::Code(list)),
        Test::Is(template) => one(&[], Want::Template(template.get())),
        Test::All(tests) => tests.iter().flat_map(of).collect(),
        Test::Any(tests) => tests.iter().map(of).find(|wishes| !wishes.is_empty()).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// The member of a value set that examples use.
#[inline]
pub(crate) fn member(list: &'static CodeList) -> Option<&'static Member> {
    list.members.iter().find(|member| member.status == Status::Active)
}

/// A code of a value set, with its system and display term.
#[inline]
pub(super) fn pick(list: &'static CodeList) -> (&'static str, &'static str, &'static str) {
    match member(list) {
        Some(member) => (member.code, member.system, member.display),
        None => ("example", list.open.first().copied().unwrap_or_default(), ""),
    }
}

impl Wish {
    /// Whether it has arrived at its element, and names no part of it yet.
    #[inline]
    pub fn is_about_element(&self) -> bool {
        matches!(self.path.first(), None | Some(Step::Filter(_)))
    }

    /// The same as wishes about the element's parts.
    #[inline]
    pub fn unfold(self, model: &'static Model, kind: Kind) -> Vec<Wish> {
        static VALUE: [Step; 1] = [Step::Attribute("value")];
        static TEXT: [Step; 1] = [Step::Text];
        let has_value = model.attributes().iter().any(|row| row.name == "value");
        let own_value = if has_value { &VALUE } else { &TEXT };
        let at = |path: Path| vec![Wish { path, ..self }];
        match (self.path, self.want) {
            ([Step::Filter(test), rest @ ..], _) => [of(test), at(rest)].concat(),
            (_, Want::Count(_)) => Vec::new(),
            (_, Want::Code(list)) => match (kind.conventions.code_paths)(model) {
                CodePaths::Value => at(own_value),
                CodePaths::Inside(path) => at(path),
                CodePaths::Parts(paths) => {
                    let (code, system, display) = pick(list);
                    let parts =
                        paths.iter().zip([code, system, display]).filter(|(_, value)| !value.is_empty());
                    parts.map(|(path, value)| Wish { path, want: Want::Value(value) }).collect()
                }
            },
            _ => at(own_value),
        }
    }
}
