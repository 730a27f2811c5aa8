//! Value sets, and how strongly a row is bound to one.

use super::search;
use crate::document::same;

pub struct CodeList {
    pub name: &'static str,
    pub id: &'static str,
    /// The path of its enum.
    pub rust: &'static str,
    /// In order of code.
    pub members: &'static [Member],
    /// The systems of which any code is a member. An empty one stands for every system.
    pub open: &'static [&'static str],
    /// The codes that `open` does not let in, each with its system. An empty code stands for all of the system.
    pub excluded: &'static [(&'static str, &'static str)],
    /// The systems in whose codes case does not count.
    pub caseless: &'static [&'static str],
}

pub struct Member {
    pub code: &'static str,
    pub system: &'static str,
    pub display: &'static str,
    pub status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Active,
    Withdrawn,
    /// Another spelling of the member with this code.
    Alias(&'static str),
}

impl Member {
    pub const fn new(code: &'static str, system: &'static str, display: &'static str) -> Self {
        Self { code, system, display, status: Status::Active }
    }

    pub const fn status(self, status: Status) -> Self {
        Self { status, ..self }
    }

    #[inline]
    fn is_in(&self, system: Option<&str>) -> bool {
        self.system.is_empty() || system.is_none_or(|system| system == self.system)
    }
}

impl CodeList {
    /// A list that a row gives in place.
    pub const fn of(members: &'static [Member]) -> Self {
        Self { name: "", id: "", rust: "", members, open: &[], excluded: &[], caseless: &[] }
    }

    /// The index of a member. A system that either side leaves out does not count.
    pub fn position(&self, code: &str, system: Option<&str>) -> Option<usize> {
        let is_few = self.members.len() <= search::FEW;
        let first = if is_few { 0 } else { search::first(self.members, |member| member.code, code) };
        let mut near = self.members[first..].iter().take_while(|member| is_few || same(member.code, code));
        match near.position(|member| same(member.code, code) && member.is_in(system)) {
            Some(index) => Some(first + index),
            None if self.caseless.is_empty() => None,
            None => self.position_in_any_case(code, system),
        }
    }

    #[cold]
    fn position_in_any_case(&self, code: &str, system: Option<&str>) -> Option<usize> {
        self.members.iter().position(|own| own.is_in(system) && self.is_same(own.code, code, own.system))
    }

    fn is_same(&self, one: &str, other: &str, system: &str) -> bool {
        let is_alike =
            || one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase));
        one == other || (self.caseless.contains(&system) && is_alike())
    }

    /// Whether it lets in a code that it does not list. One without a system may be of any.
    pub fn is_open_to(&self, code: &str, system: Option<&str>) -> bool {
        self.open.iter().any(|open| {
            let system = system.unwrap_or(open);
            let bars = |&(barred, own): &(&str, &str)| {
                (own.is_empty() || own == system) && (barred.is_empty() || self.is_same(barred, code, own))
            };
            (open.is_empty() || system == *open) && !self.excluded.iter().any(bars)
        })
    }

    pub fn contains(&self, code: &str, system: Option<&str>) -> bool {
        self.position(code, system).is_some() || self.is_open_to(code, system)
    }

    /// The systems that the set draws on, with repeats.
    pub fn systems(&self) -> impl Iterator<Item = &'static str> {
        self.members
            .iter()
            .map(|member| member.system)
            .chain(self.open.iter().copied())
            .filter(|system| !system.is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Not checked.
    Example,
    /// Other systems are welcome, but a code of the set's own system should be a member.
    Extensible,
    Should,
    Required,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub strength: Strength,
    pub list: &'static CodeList,
}
