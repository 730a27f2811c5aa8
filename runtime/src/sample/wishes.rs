//! What a test needs in order to pass.

use super::Plan;
use crate::Kind;
use crate::message::CodePaths;
use crate::tables::{Check, CodeList, Member, Model, Path, Pattern, Shape, Status, Step, Test};

/// The code system of a code that is made up: the arc that is kept for examples.
pub(super) const EXAMPLE_OID: &str = "2.999";

#[derive(Clone, Copy)]
pub(crate) struct Wish {
    pub path: Path,
    pub want: Want,
}

#[derive(Clone, Copy)]
pub(crate) enum Want {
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
        Test::Not(Test::Exists(path @ [Step::Attribute(_)])) => one(*path, Want::Absent),
        Test::All(tests) => tests.iter().flat_map(of).collect(),
        Test::Any(tests) => of_any(tests),
        Test::Either(tests) => of_any(*tests),
        _ => Vec::new(),
    }
}

fn of_any(tests: &'static [Test]) -> Vec<Wish> {
    let adds = |wishes: &Vec<Wish>| wishes.iter().any(|wish| !matches!(wish.want, Want::Absent));
    tests.iter().map(of).find(adds).unwrap_or_default()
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
    pub fn unfold(self, model: &'static Model) -> Vec<Wish> {
        let at = |path: Path| vec![Wish { path, ..self }];
        match (self.path, self.want) {
            ([Step::Filter(test), rest @ ..], _) => [of(test), at(rest)].concat(),
            (_, Want::Count(_)) => Vec::new(),
            _ => at(own_value(model)),
        }
    }
}

#[inline]
fn own_value(model: &Model) -> Path {
    if model.attributes().iter().any(|row| row.name == "value") {
        &[Step::Attribute("value")]
    } else {
        &[Step::Text]
    }
}

/// The wishes that give an element a code which suits the rows for its attributes, and as many of its value sets as can be. The strongest binding comes first.
#[inline]
pub(super) fn for_code(lists: &[&'static CodeList], plan: &Plan, kind: Kind) -> Vec<Wish> {
    let at = |path| vec![Wish { path, want: Want::Code(lists[0]) }];
    let paths = match (kind.conventions.code_paths)(plan.model) {
        CodePaths::Value => return at(own_value(plan.model)),
        CodePaths::Inside(path) => return at(path),
        CodePaths::Parts(paths) => paths,
    };
    let allows = |path: Path, value: &str| match path {
        [Step::Attribute(name)] if !value.is_empty() => {
            plan.rows_for(Shape::Attribute, name).iter().all(|row| row.allows(value))
        }
        _ => true,
    };
    let suits = |member: &Member, lists: &[&CodeList]| {
        let is_in = |list: &&CodeList| list.contains(member.code, Some(member.system));
        member.status == Status::Active
            && lists.iter().all(is_in)
            && allows(paths[0], member.code)
            && allows(paths[1], member.system)
    };
    let among = |count: usize| {
        lists[..count].iter().flat_map(|list| list.members).find(|member| suits(member, &lists[..count]))
    };
    let member = (1..=lists.len()).rev().find_map(among);
    let (mut code, system, display) =
        member.map_or(pick(lists[0]), |member| (member.code, member.system, member.display));
    // A row's default is a real code, where a list without members has none to give.
    if let ([Step::Attribute(name)], []) = (paths[0], lists[0].members) {
        code = plan.rows_for(Shape::Attribute, name).iter().find_map(|row| row.default).unwrap_or(code);
    }
    let parts = paths
        .into_iter()
        .zip([code, system, display])
        .filter(|(path, value)| !value.is_empty() && allows(path, value));
    parts.map(|(path, value)| Wish { path, want: Want::Value(value) }).collect()
}
