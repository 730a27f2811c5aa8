//! The rule language. Each form is described where the runtime has it.

use std::cmp::Ordering;

use bluelight_runtime::tables::{Check, Function};

use super::{PatternId, SetId, TypeId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Child(String),
    FirstChild(String),
    AnyChild,
    Choice(String),
    Descendant(String),
    Attribute(String),
    Text,
    Parent,
    Root,
    Resolve,
    Nearest(Test),
    Content,
    Node,
    Filter(Test),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Test {
    Exists(Vec<Step>),
    In(Vec<Step>, Vec<String>),
    NotIn(Vec<Step>, Vec<String>),
    Share(Vec<Step>, Vec<Step>),
    Exceeds(Vec<Step>, Vec<Step>),
    Compares(Vec<Step>, Ordering, String),
    Length(Vec<Step>, u32, u32),
    Ordered(Vec<Step>, Vec<Test>),
    Count(Vec<Step>, u32, u32),
    Matches(Vec<Step>, PatternId),
    Passes(Vec<Step>, Check),
    Member(Vec<Step>, SetId),
    Unique(Vec<Step>),
    Same(Vec<Step>),
    Is(TypeId),
    Typed(TypeId),
    Conforms(TypeId),
    Named(Vec<String>),
    RefersTo(Vec<String>),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    Either(Box<[Test; 2]>),
    Holds(Box<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Find(Vec<Step>),
    Then(Box<Expression>, Vec<Step>),
    Truth(Box<Test>),
    Literal(String),
    Numeral(String),
    Amount(String, String),
    Variable(String),
    Call(Function, Vec<Expression>),
    Once(Box<Expression>),
}

impl From<Test> for Expression {
    fn from(test: Test) -> Self {
        Self::Truth(test.into())
    }
}

impl Expression {
    /// The paths that start at the element that it is on, and those that go on from a variable.
    fn paths(&self) -> Vec<&[Step]> {
        match self {
            Self::Find(path) => vec![path],
            Self::Then(input, path) if matches!(**input, Self::Variable(_)) => vec![path],
            Self::Then(input, _) | Self::Once(input) => input.paths(),
            Self::Truth(test) => test.terms().into_iter().flat_map(Test::paths).collect(),
            Self::Call(function, operands) => {
                let outer = operands.iter().enumerate().filter(|(index, _)| !function.loops_over(*index));
                outer.flat_map(|(_, operand)| operand.paths()).collect()
            }
            Self::Literal(_) | Self::Numeral(_) | Self::Amount(..) | Self::Variable(_) => Vec::new(),
        }
    }
}

impl Test {
    /// The paths that it follows itself.
    pub fn paths(&self) -> Vec<&[Step]> {
        match self {
            Self::Share(left, right) | Self::Exceeds(left, right) => vec![left, right],
            Self::Exists(path) | Self::Unique(path) | Self::Same(path) | Self::Count(path, ..) => vec![path],
            Self::In(path, _) | Self::NotIn(path, _) | Self::Member(path, _) => vec![path],
            Self::Matches(path, _) | Self::Passes(path, _) => vec![path],
            Self::Compares(path, ..) | Self::Length(path, ..) | Self::Ordered(path, _) => vec![path],
            Self::Holds(expression) => expression.paths(),
            Self::Is(_) | Self::Typed(_) | Self::Conforms(_) | Self::Named(_) | Self::RefersTo(_) => {
                Vec::new()
            }
            Self::Not(_) | Self::All(_) | Self::Any(_) | Self::Either(_) => Vec::new(),
        }
    }

    /// Itself and the tests that it joins, which all start at one element.
    pub fn terms(&self) -> Vec<&Self> {
        let inner = match self {
            Self::Not(test) => std::slice::from_ref(&**test),
            Self::All(tests) | Self::Any(tests) => tests,
            Self::Either(tests) => &tests[..],
            _ => &[],
        };
        std::iter::once(self).chain(inner.iter().flat_map(Self::terms)).collect()
    }
}
