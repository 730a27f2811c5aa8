//! Lowers tests, paths and expressions.

use bluelight_runtime::tables as rt;

use super::{Lowering, all, keep, text, texts};
use crate::model::{Expression, Step, Test};

/// Alternatives in which `a = 'x' or a = 'y'` is one test, so that its path is followed once.
fn joined(alternatives: &[Test]) -> Vec<Test> {
    let mut joined = Vec::new();
    for test in alternatives {
        match (joined.last_mut(), test) {
            (Some(Test::In(earlier, values)), Test::In(path, more)) if earlier == path => {
                values.extend_from_slice(more)
            }
            _ => joined.push(test.clone()),
        }
    }
    joined
}

impl Lowering<'_> {
    pub(super) fn test(&self, test: &Test) -> rt::Test {
        let each = |tests: &[Test]| all(tests.iter().map(|test| self.test(test)));
        match test {
            Test::Exists(path) => rt::Test::Exists(self.path(path)),
            Test::In(path, values) => rt::Test::In(self.path(path), texts(values)),
            Test::NotIn(path, values) => rt::Test::NotIn(self.path(path), texts(values)),
            Test::Share(left, right) => rt::Test::Share(self.path(left), self.path(right)),
            Test::Exceeds(left, right) => rt::Test::Exceeds(self.path(left), self.path(right)),
            Test::Compares(path, side, limit) => rt::Test::Compares(self.path(path), *side, text(limit)),
            Test::Length(path, min, max) => rt::Test::Length(self.path(path), *min, *max),
            Test::Ordered(path, tests) => rt::Test::Ordered(self.path(path), each(tests)),
            Test::Typed(model) => rt::Test::Typed(self.link(*model)),
            Test::Conforms(template) => rt::Test::Conforms(self.link(*template)),
            Test::Count(path, min, max) => rt::Test::Count(self.path(path), *min, *max),
            Test::Matches(path, id) => rt::Test::Matches(self.path(path), self.lowered.patterns[*id]),
            Test::Passes(path, check) => rt::Test::Passes(self.path(path), *check),
            Test::Member(path, id) => rt::Test::Member(self.path(path), self.lowered.lists[*id]),
            Test::Unique(path) => rt::Test::Unique(self.path(path)),
            Test::Same(path) => rt::Test::Same(self.path(path)),
            Test::Is(template) => rt::Test::Is(self.link(*template)),
            Test::Named(names) => rt::Test::Named(texts(names)),
            Test::RefersTo(names) => rt::Test::RefersTo(texts(names)),
            Test::Not(test) => rt::Test::Not(keep(self.test(test))),
            Test::Either(tests) => rt::Test::Either(keep(tests.each_ref().map(|test| self.test(test)))),
            Test::Holds(expression) => rt::Test::Holds(keep(self.expression(expression))),
            Test::All(tests) => rt::Test::All(each(tests)),
            Test::Any(tests) => match &joined(tests)[..] {
                [only] => self.test(only),
                tests => rt::Test::Any(each(tests)),
            },
        }
    }

    pub(super) fn paths(&self, paths: &[Vec<Step>]) -> &'static [rt::Path] {
        all(paths.iter().map(|path| self.path(path)))
    }

    pub(super) fn path(&self, path: &[Step]) -> rt::Path {
        all(path.iter().map(|step| match step {
            Step::Child(name) => rt::Step::Child(text(name)),
            Step::FirstChild(name) => rt::Step::FirstChild(text(name)),
            Step::Choice(name) => rt::Step::Choice(text(name)),
            Step::AnyChild => rt::Step::AnyChild,
            Step::Descendant(name) => rt::Step::Descendant(text(name)),
            Step::Attribute(name) => rt::Step::Attribute(text(name)),
            Step::Text => rt::Step::Text,
            Step::Parent => rt::Step::Parent,
            Step::Root => rt::Step::Root,
            Step::Resolve => rt::Step::Resolve,
            Step::Nearest(test) => rt::Step::Nearest(keep(self.test(test))),
            Step::Content => rt::Step::Content,
            Step::Node => rt::Step::Node,
            Step::Filter(test) => rt::Step::Filter(keep(self.test(test))),
        }))
    }

    fn expression(&self, expression: &Expression) -> rt::Expression {
        match expression {
            Expression::Find(path) => rt::Expression::Find(self.path(path)),
            Expression::Then(input, path) => {
                rt::Expression::Then(keep(self.expression(input)), self.path(path))
            }
            Expression::Truth(test) => rt::Expression::Truth(keep(self.test(test))),
            Expression::Literal(value) => rt::Expression::Literal(text(value)),
            Expression::Numeral(digits) => rt::Expression::Numeral(text(digits)),
            Expression::Amount(digits, unit) => rt::Expression::Amount(text(digits), text(unit)),
            Expression::Variable(name) => rt::Expression::Variable(text(name)),
            Expression::Call(function, operands) => {
                rt::Expression::Call(*function, all(operands.iter().map(|operand| self.expression(operand))))
            }
            Expression::Once(inner) => rt::Expression::Once(keep(self.expression(inner))),
        }
    }
}
