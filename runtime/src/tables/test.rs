//! What can be told of a test without running it.

use super::{Path, Rule, Severity, Step, Test, bit};
use crate::document::key;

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

    /// Some bits such that the test has an outcome on any element without a child whose name has one of them.
    pub(super) fn absence_for(&self, outcome: bool) -> Option<u64> {
        let parts = |tests: &[Self], needs_all: bool| {
            let mut parts = tests.iter().map(|test| test.absence_for(outcome));
            // Where one part is enough, the last is taken, since a condition tends to come before what is rare.
            if needs_all {
                parts.try_fold(0, |all, own| Some(all | own?))
            } else {
                parts.flatten().next_back()
            }
        };
        let on_nothing = match self {
            Self::Not(test) => return test.absence_for(!outcome),
            Self::All(tests) => return parts(tests, outcome),
            Self::Any(tests) => return parts(tests, !outcome),
            Self::Exists(_) | Self::In(..) | Self::NotIn(..) | Self::Member(..) | Self::Compares(..) => false,
            Self::Count(_, min, _) => *min == 0,
            _ => true,
        };
        match self.only_path() {
            Some([Step::Child(name), ..]) if on_nothing == outcome => Some(bit(key(name))),
            _ => None,
        }
    }
}

impl Rule {
    pub const fn new(
        id: &'static str,
        severity: Severity,
        message: &'static str,
        test: &'static Test,
    ) -> Self {
        Self { id, severity, message, trace: "", test }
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
