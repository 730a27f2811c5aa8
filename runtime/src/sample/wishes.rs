//! What a test needs in order to pass.

use crate::tables::{Check, CodeList, Family, Member, Model, Path, Pattern, Status, Step, Test};

/// The code system of a code that is made up: the arc that HL7 keeps for examples.
pub(super) const EXAMPLE_OID: &str = "2.16.840.1.113883.19";

#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub path: Path,
    pub want: Want,
}

#[derive(Clone, Copy)]
pub(super) enum Want {
    /// At least so many.
    Count(u32),
    Value(&'static str),
    Matching(&'static Pattern),
    Checked(Check),
    Code(&'static CodeList),
    Template(&'static Model),
}

/// Nothing, if only leaving something out could make the test pass.
pub(super) fn of(test: &'static Test) -> Vec<Wish> {
    let one = |path, want| vec![Wish { path, want }];
    match test {
        Test::Exists(path) => one(*path, Want::Count(1)),
        Test::Count(path, min @ 1.., _) => one(*path, Want::Count(*min)),
        Test::In(path, [value, ..]) => one(*path, Want::Value(value)),
        Test::Matches(path, pattern) => one(*path, Want::Matching(pattern)),
        Test::Check(path, check) => one(*path, Want::Checked(*check)),
        Test::Member(path, list) => one(*path, Want::Code(list)),
        Test::Is(template) => one(&[], Want::Template(template)),
        Test::All(tests) => tests.iter().flat_map(of).collect(),
        Test::Any(tests) => tests.iter().map(of).find(|wishes| !wishes.is_empty()).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// The member of a value set that examples use.
pub(super) fn member(list: &'static CodeList) -> Option<&'static Member> {
    list.members.iter().find(|member| member.status == Status::Active)
}

/// A code of a value set, with its system and display term.
pub(super) fn pick(list: &'static CodeList) -> (&'static str, &'static str, &'static str) {
    match member(list) {
        Some(member) => (member.code, member.system, member.display),
        None => ("example", list.open.first().copied().unwrap_or_default(), ""),
    }
}

impl Wish {
    /// Whether it has arrived at its element, and names no part of it yet.
    pub fn is_about_element(&self) -> bool {
        matches!(self.path.first(), None | Some(Step::Filter(_)))
    }

    /// The same as wishes about the element's parts.
    pub fn unfold(self, model: &'static Model, family: Family) -> Vec<Wish> {
        static VALUE: [Step; 1] = [Step::Attribute("value")];
        static TEXT: [Step; 1] = [Step::Text];
        static V3: [[Step; 1]; 3] =
            [[Step::Attribute("code")], [Step::Attribute("codeSystem")], [Step::Attribute("displayName")]];
        static CODING: [[Step; 1]; 3] =
            [[Step::Child("code")], [Step::Child("system")], [Step::Child("display")]];
        static FIRST_CODING: [Step; 1] = [Step::FirstChild("coding")];
        let has_value = model.attributes().iter().any(|row| row.name == "value");
        let at = |path: Path| vec![Wish { path, ..self }];
        match (self.path, self.want) {
            ([Step::Filter(test), rest @ ..], _) => [of(test), at(rest)].concat(),
            (_, Want::Count(_)) => Vec::new(),
            (_, Want::Code(_)) if family == Family::Fhir && model.member("coding", 0).is_some() => {
                at(&FIRST_CODING)
            }
            (_, Want::Code(list)) if family != Family::Fhir || !has_value => {
                let (code, system, display) = pick(list);
                let paths = if family == Family::Fhir { &CODING } else { &V3 };
                let parts = paths.iter().zip([code, system, display]).filter(|(_, value)| !value.is_empty());
                parts.map(|(path, value)| Wish { path, want: Want::Value(value) }).collect()
            }
            _ => at(if has_value { &VALUE } else { &TEXT }),
        }
    }
}
