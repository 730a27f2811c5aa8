//! Three-valued logic. An empty list is the third value.

use super::{Evaluation, Focus, Item, single};
use crate::scalar::{Outcome, Scalar};
use crate::tables::{Expression, Function};

type Truth = Outcome<Option<bool>>;

impl<'e> Evaluation<'e, '_> {
    pub(super) fn truth(&self, expression: &Expression, at: Focus<'_, 'e>) -> Truth {
        single(&self.list(expression, at)?)?.map_or(Ok(None), |item| self.truth_of(item))
    }

    /// A boolean is its value, and any other item is true.
    pub(super) fn truth_of(&self, item: &Item<'e>) -> Truth {
        Ok(match self.value(item)? {
            Some(Scalar::Boolean(truth)) => Some(truth),
            Some(Scalar::Untyped(text)) => Some(text != "false"),
            None if self.is_primitive(item) => None,
            _ => Some(true),
        })
    }

    pub(super) fn connective(&self, function: Function, operands: &[Expression], at: Focus<'_, 'e>) -> Truth {
        let negated = |truth: Truth| truth.map(|truth| truth.map(|truth| !truth));
        let (left, right) = (self.truth(&operands[0], at), || self.truth(&operands[1], at));
        match function {
            Function::And => settled_by(false, left, right),
            Function::Or => settled_by(true, left, right),
            Function::Implies => settled_by(true, negated(left), right),
            Function::Xor => Ok(left?.zip(right()?).map(|(left, right)| left != right)),
            _ => negated(left),
        }
    }
}

/// One operand with the settling value is enough, even if the other is undecided.
fn settled_by(value: bool, left: Truth, right: impl FnOnce() -> Truth) -> Truth {
    if left == Ok(Some(value)) {
        return left;
    }
    match right() {
        right if right == Ok(Some(value)) => right,
        right => Ok(left?.and(right?)),
    }
}
