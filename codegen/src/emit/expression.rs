//! Tests and paths as static expressions.

use super::tables::Tables;
use crate::model::{MANY, Step, Test};

impl Tables<'_> {
    pub fn test(&self, test: &Test) -> String {
        let all = |tests: &[Test]| tests.iter().map(|test| self.test(test)).collect::<Vec<_>>().join(", ");
        let text = match test {
            Test::Exists(path) => format!("Exists({})", self.path(path)),
            Test::In(path, values) => format!("In({}, &{values:?})", self.path(path)),
            Test::NotIn(path, values) => format!("NotIn({}, &{values:?})", self.path(path)),
            Test::Share(left, right) => format!("Share({}, {})", self.path(left), self.path(right)),
            Test::Exceeds(left, right) => format!("Exceeds({}, {})", self.path(left), self.path(right)),
            Test::Count(path, min, MANY) => format!("Count({}, {min}, MANY)", self.path(path)),
            Test::Count(path, min, max) => format!("Count({}, {min}, {max})", self.path(path)),
            Test::Matches(path, pattern) => {
                format!("Matches({}, {})", self.path(path), self.pattern_ref(pattern))
            }
            Test::Check(path, check) => format!("Check({}, Check::{check})", self.path(path)),
            Test::Member(path, set) => format!("Member({}, {})", self.path(path), self.set_ref(*set)),
            Test::Unique(path) => format!("Unique({})", self.path(path)),
            Test::Is(template) => format!("Is({})", self.model_ref(*template)),
            Test::Named(names) => format!("Named(&{names:?})"),
            Test::Not(test) => format!("Not(&{})", self.test(test)),
            Test::All(tests) => format!("All(&[{}])", all(tests)),
            Test::Any(tests) => format!("Any(&[{}])", all(tests)),
        };
        format!("Test::{text}")
    }

    pub fn path(&self, path: &[Step]) -> String {
        let step = |step: &Step| match step {
            Step::Filter(test) => format!("Step::Filter(&{})", self.test(test)),
            Step::FirstChild(name) => format!("Step::FirstChild({name:?})"),
            Step::Descendant(name) => format!("Step::Descendant({name:?})"),
            // The model's steps are named as the runtime's.
            step => format!("Step::{step:?}"),
        };
        format!("&[{}]", path.iter().map(step).collect::<Vec<_>>().join(", "))
    }
}
