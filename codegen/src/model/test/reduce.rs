//! Gives each expression its quickest form. What only looks at paths becomes a `Test`, which the engine answers
//! without making a list.

use std::cmp::Ordering;

use bluelight_runtime::tables::Function::{self, *};

use crate::model::ir::Expression::{self, Amount, Call, Find, Literal, Numeral, Once, Then, Truth, Variable};
use crate::model::ir::{MANY, Step, Test};

pub(super) fn then(mut input: Expression, step: Step) -> Expression {
    match &mut input {
        Find(path) | Then(_, path) => path.push(step),
        _ => return Then(input.into(), vec![step]),
    }
    input
}

/// What an expression means where a truth is expected. A path is asked whether it finds anything.
pub(super) fn asked(expression: Expression) -> Option<Expression> {
    match expression {
        Find(_) | Then(..) | Call(Where | Union, _) => Some(call(Exists, vec![expression])),
        Literal(_) | Numeral(_) | Amount(..) => None,
        _ => Some(expression),
    }
}

pub(super) fn call(function: Function, operands: Vec<Expression>) -> Expression {
    let operands = match <[_; 2]>::try_from(operands) {
        Ok([left, right]) => return binary(function, left, right),
        Err(operands) => operands,
    };
    match (function, &operands[..]) {
        (Not, [Truth(test)]) => Test::Not(test.clone()).into(),
        (Exists, [Find(path)]) => Test::Exists(path.clone()).into(),
        _ => Call(function, operands),
    }
}

fn binary(function: Function, left: Expression, right: Expression) -> Expression {
    if let (SomeEq | SomeNe | SomeLt | SomeLe | SomeGt | SomeGe, Call(Count, counted), Numeral(number)) =
        (function, &left, &right)
        && let ([Find(path)], Some(number)) =
            (&counted[..], number.parse().ok().filter(|number| *number < MANY))
    {
        return bounded(|min, max| Test::Count(path.clone(), min, max), function, number).into();
    }
    let test = match (function, left, right) {
        (Where, input, Truth(test)) => return then(input, Step::Filter(*test)),
        (And | Or | Xor | Implies, Truth(left), Truth(right)) => connected(function, *left, *right),
        (SomeEq, Find(left), Find(right)) => Test::Share(left, right),
        (SomeGt, Find(high), Find(low)) | (SomeLt, Find(low), Find(high)) => Test::Exceeds(high, low),
        (SomeLt, Find(path), Literal(limit)) => Test::Compares(path, Ordering::Less, limit),
        (SomeGt, Find(path), Literal(limit)) => Test::Compares(path, Ordering::Greater, limit),
        (_, left, right) => return Call(function, vec![left, right]),
    };
    test.into()
}

fn connected(connective: Function, left: Test, right: Test) -> Test {
    let added = |mut tests: Vec<Test>, right| {
        tests.push(right);
        tests
    };
    match (connective, left) {
        (And, Test::All(tests)) => Test::All(added(tests, right)),
        (And, left) => Test::All(vec![left, right]),
        (Or, Test::Any(tests)) => Test::Any(added(tests, right)),
        (Or, left) => Test::Any(vec![left, right]),
        (Xor, left) => Test::Either(Box::new([left, right])),
        (_, left) => Test::Any(vec![Test::Not(left.into()), right]),
    }
}

/// The test that something lies within the bounds that a comparison with a number gives.
pub(super) fn bounded(within: impl FnOnce(u32, u32) -> Test, comparison: Function, number: u32) -> Test {
    match comparison {
        SomeLe => within(0, number),
        SomeGe => within(number, MANY),
        SomeGt => within(number + 1, MANY),
        SomeEq => within(number, number),
        SomeLt if number > 0 => within(0, number - 1),
        SomeLt => within(1, 0),
        _ => Test::Not(Box::new(within(number, number))),
    }
}

/// The test that a whole expression is true. What it computes comes last and only once, so that the engine knows
/// whether a test that did not pass was undecided.
pub(super) fn test(expression: Expression) -> Test {
    if let Call(connective, operands) = &expression
        && let (And | Or | Implies, [Truth(plain), other]) | (And | Or, [other, Truth(plain)]) =
            (connective, &operands[..])
    {
        return connected(*connective, (**plain).clone(), test(other.clone()));
    }
    match expression {
        Truth(test) => *test,
        _ => Test::Holds(hoisted(expression, false).into()),
    }
}

/// Marks the parts that a loop would work out again for each item.
fn hoisted(expression: Expression, is_in_loop: bool) -> Expression {
    let is_work =
        matches!(&expression, Then(..)) || matches!(&expression, Call(_, operands) if !operands.is_empty());
    match expression {
        _ if is_in_loop && is_work && is_constant(&expression, false) => {
            Once(hoisted(expression, false).into())
        }
        Then(input, path) => Then(hoisted(*input, is_in_loop).into(), path),
        Call(function, operands) => {
            let each = |(index, operand)| hoisted(operand, is_in_loop || function.loops_over(index));
            Call(function, operands.into_iter().enumerate().map(each).collect())
        }
        _ => expression,
    }
}

/// Whether it gives the same wherever it stands in its test.
fn is_constant(expression: &Expression, has_own_focus: bool) -> bool {
    match expression {
        Find(_) | Truth(_) => has_own_focus,
        Variable(name) => name == "context",
        Then(inner, _) | Once(inner) => is_constant(inner, has_own_focus),
        Call(Define, _) => false,
        Call(function, operands) => (operands.iter().enumerate())
            .all(|(index, operand)| is_constant(operand, has_own_focus || function.loops_over(index))),
        Literal(_) | Numeral(_) | Amount(..) => true,
    }
}
