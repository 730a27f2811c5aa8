//! What can be told of a test without running it.

use super::{Clue, Path, Rule, Severity, Step, Test};
use crate::element::{Sieve, sieve};

impl Test {
    /// The path of a test that follows just one.
    #[inline]
    pub const fn only_path(&self) -> Option<Path> {
        match self {
            Self::Exists(path) | Self::Unique(path) | Self::Same(path) | Self::Count(path, ..) => Some(path),
            Self::In(path, _) | Self::NotIn(path, _) | Self::Member(path, _) => Some(path),
            Self::Matches(path, _) | Self::Passes(path, _) => Some(path),
            Self::Compares(path, ..) | Self::Length(path, ..) | Self::Ordered(path, _) => Some(path),
            _ => None,
        }
    }

    pub(super) const fn clue(&self) -> Clue {
        match self {
            Self::Exists([Step::Child(_), Step::Child(inner), ..]) => Clue::Grandchild(sieve(inner)),
            Self::Exists([Step::Child(_), Step::Filter(Self::Is(template)), ..]) => Clue::Template(*template),
            _ => Clue::None,
        }
    }

    /// Some names such that the test has an outcome on any element without a child of those.
    const fn absence_for(&self, outcome: bool) -> Option<Sieve> {
        let on_nothing = match self {
            Self::Not(test) => return test.absence_for(!outcome),
            Self::All(tests) => return Self::absence_for_parts(tests, outcome, outcome),
            Self::Any(tests) => return Self::absence_for_parts(tests, outcome, !outcome),
            Self::Exists(_) | Self::In(..) | Self::NotIn(..) | Self::Member(..) | Self::Compares(..) => false,
            Self::Count(_, min, _) => *min == 0,
            _ => true,
        };
        match self.only_path() {
            Some([Step::Child(name), ..]) if on_nothing == outcome => Some(sieve(name)),
            _ => None,
        }
    }

    /// Where one part is enough, the last is taken, since a condition tends to come before what is rare.
    const fn absence_for_parts(mut tests: &[Self], outcome: bool, needs_all: bool) -> Option<Sieve> {
        let mut all = 0;
        while let [others @ .., test] = tests {
            match test.absence_for(outcome) {
                Some(names) if needs_all => all |= names,
                None if !needs_all => {}
                settled => return settled,
            }
            tests = others;
        }
        if needs_all { Some(all) } else { None }
    }
}

impl Rule {
    pub const fn new(
        id: &'static str,
        severity: Severity,
        message: &'static str,
        test: &'static Test,
    ) -> Self {
        Self { id, severity, message, trace: "", test, concerns: test.absence_for(true) }
    }

    pub const fn trace(self, trace: &'static str) -> Self {
        Self { trace, ..self }
    }
}

/// Whether a name is that of a choice with a type added, as `valueString` is of `value`.
#[inline]
pub fn is_of_choice(name: &str, choice: &str) -> bool {
    name.as_bytes().get(choice.len()).is_some_and(u8::is_ascii_uppercase) && name.starts_with(choice)
}
