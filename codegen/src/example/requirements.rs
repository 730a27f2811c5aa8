//! What must be added to an element for a test to pass.

use bluelight_runtime::tables::{Check, CodeList, Model, Path, Pattern, Step, Test};

/// Something that must hold at a path.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    pub path: Path,
    pub need: Need,
}

#[derive(Clone, Copy)]
pub(super) enum Need {
    /// At least so many.
    Count(u32),
    /// An attribute must not be there.
    Absent,
    Value(&'static str),
    Matching(&'static Pattern),
    Checked(Check),
    Code(&'static CodeList),
    Template(&'static Model),
}

/// There are none if the test can only pass by leaving an element out.
pub(super) fn of(test: &'static Test) -> Vec<Requirement> {
    let one = |path, need| vec![Requirement { path, need }];
    match test {
        Test::Exists(path) => one(*path, Need::Count(1)),
        Test::Count(path, min @ 1.., _) => one(*path, Need::Count(*min)),
        Test::In(path, [value, ..]) => one(*path, Need::Value(value)),
        Test::Matches(path, pattern) => one(*path, Need::Matching(pattern)),
        Test::Passes(path, check) => one(*path, Need::Checked(*check)),
        Test::Member(path, list) => one(*path, Need::Code(list)),
        Test::Is(template) => one(&[], Need::Template(template.get())),
        Test::Not(Test::Exists(path @ [Step::Attribute(_)])) => one(*path, Need::Absent),
        Test::All(tests) => tests.iter().flat_map(of).collect(),
        Test::Any(tests) => of_any(tests),
        Test::Either(tests) => of_any(*tests),
        _ => Vec::new(),
    }
}

/// Those of the first alternative that adds something.
fn of_any(tests: &'static [Test]) -> Vec<Requirement> {
    let adds = |all: &Vec<Requirement>| all.iter().any(|own| !matches!(own.need, Need::Absent));
    tests.iter().map(of).find(adds).unwrap_or_default()
}

impl Requirement {
    /// Whether it is about the element that has it, and names no child or attribute.
    pub fn is_about_element(&self) -> bool {
        matches!(self.path.first(), None | Some(Step::Filter(_)))
    }

    /// Restates a requirement on an element of a type as requirements on its parts.
    pub fn on_parts(self, model: &Model) -> Vec<Self> {
        let at = |path: Path| vec![Self { path, ..self }];
        match (self.path, self.need) {
            ([Step::Filter(test), rest @ ..], _) => [of(test), at(rest)].concat(),
            (_, Need::Count(_)) => Vec::new(),
            _ if model.attributes().iter().any(|row| row.name == "value") => at(&[Step::Attribute("value")]),
            _ => at(&[Step::Text]),
        }
    }
}
