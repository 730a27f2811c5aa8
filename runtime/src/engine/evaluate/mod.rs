//! Evaluates the expressions of the rule language, with FHIRPath's lists and three-valued logic.

mod equality;
mod lists;
mod logic;
mod nodes;
mod strings;
mod values;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::Scope;
use crate::document::Node;
use crate::scalar::{FURTHEST_ZONES, Number, Outcome, Quantity, Scalar, Span, Temporal, Undecided};
use crate::tables::{Expression, Function};

/// The items and the bytes of text that one expression may make, and that all of a document's may.
/// An expression can take time in the square of a message's size, or never end.
pub(super) const MOST_STEPS: (usize, usize) = (8_000_000, 100_000_000);

/// The sender's clock may be in any zone, and this many seconds from ours.
const CLOCKS: [(i64, i16); 3] = [(0, 0), (300, FURTHEST_ZONES[0]), (-300, FURTHEST_ZONES[1])];

#[derive(Clone)]
enum Item<'e> {
    /// An element, or the value of one of its attributes or its text.
    Node(Node<'e>, Option<String>),
    Value(Scalar),
}

type Items<'e> = SmallVec<[Item<'e>; 1]>;

/// What `.`, `%index` and `%total` stand for.
#[derive(Clone, Copy)]
struct Focus<'f, 'e> {
    item: &'f Item<'e>,
    index: usize,
    total: &'f [Item<'e>],
}

/// The items in a list by their digests.
type Set<'e> = HashMap<u64, Items<'e>>;

struct Evaluation<'e, 'a> {
    scope: &'a Scope<'e>,
    context: Item<'e>,
    /// The element that the rule is on.
    origin: Node<'e>,
    clock: (i64, i16),
    /// What the clock showed, once it has been asked.
    now: Cell<Option<Temporal>>,
    steps: Cell<usize>,
    variables: RefCell<Vec<(&'static str, Items<'e>)>>,
    /// The results of `Once`, by its address.
    lists: RefCell<Vec<(usize, Items<'e>)>>,
    sets: RefCell<Vec<(usize, Rc<Set<'e>>)>>,
}

impl<'e> Scope<'e> {
    /// Whether an expression is true by any clock that the sender may have. If that cannot be told, the scope keeps the cause.
    #[inline(never)]
    pub(super) fn holds(&self, element: Node<'e>, value: Option<&str>, expression: &Expression) -> bool {
        let verdict = |clock| {
            let spent = &self.known().steps;
            let evaluation = Evaluation {
                scope: self,
                context: Item::Node(element, value.map(Into::into)),
                origin: element,
                clock,
                now: Cell::new(None),
                steps: Cell::new(if spent.get() > MOST_STEPS.1 { MOST_STEPS.0 } else { 0 }),
                variables: RefCell::default(),
                lists: RefCell::default(),
                sets: RefCell::default(),
            };
            let truth =
                evaluation.truth(expression, Focus { item: &evaluation.context, index: 0, total: &[] });
            spent.set(spent.get().saturating_add(evaluation.steps.get()));
            (truth.map(|truth| truth == Some(true)), evaluation.now.get().is_some())
        };
        let (truth, read_clock) = verdict(CLOCKS[0]);
        if read_clock && truth != Ok(true) && CLOCKS[1..].iter().any(|clock| verdict(*clock).0 == Ok(true)) {
            return true;
        }
        truth.inspect_err(|cause| self.undecided.set(Some(*cause))).unwrap_or(false)
    }
}

fn one<'e>(value: impl Into<Option<Scalar>>) -> Items<'e> {
    value.into().map(Item::Value).into_iter().collect()
}

fn boolean<'e>(truth: impl Into<Option<bool>>) -> Items<'e> {
    one(truth.into().map(Scalar::Boolean))
}

fn single<'i, 'e>(items: &'i [Item<'e>]) -> Outcome<Option<&'i Item<'e>>> {
    if items.len() > 1 { Err(Undecided::Several) } else { Ok(items.first()) }
}

impl<'e> Evaluation<'e, '_> {
    fn spend(&self, steps: usize) -> Outcome<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() > MOST_STEPS.0 { Err(Undecided::Exhausted) } else { Ok(()) }
    }

    /// A variable that it defines ends with it.
    fn list(&self, expression: &Expression, at: Focus<'_, 'e>) -> Outcome<Items<'e>> {
        let defined = self.variables.borrow().len();
        let items = self.input(expression, at);
        self.variables.borrow_mut().truncate(defined);
        items
    }

    /// The same for the input of a later step, which sees its variables.
    fn input(&self, expression: &Expression, at: Focus<'_, 'e>) -> Outcome<Items<'e>> {
        let items = match expression {
            Expression::Find(path) => self.follow(std::slice::from_ref(at.item), path)?,
            Expression::Then(input, path) => self.follow(&self.input(input, at)?, path)?,
            Expression::Truth(test) => boolean(self.passes(at.item, test)),
            Expression::Literal(text) => one(Scalar::string(text)),
            Expression::Numeral(text) => one(Scalar::parse_number(text).ok_or(Undecided::Digits)?),
            Expression::Amount(amount, unit) => {
                let amount = Number::parse(amount).ok_or(Undecided::Digits)?;
                one(Scalar::Quantity(Quantity { amount, unit: (*unit).into() }))
            }
            Expression::Variable("context") => smallvec![self.context.clone()],
            Expression::Variable("index") => one(Scalar::Integer(at.index as i64)),
            Expression::Variable("total") => at.total.into(),
            Expression::Variable(name) => {
                let variables = self.variables.borrow();
                variables.iter().rfind(|own| own.0 == *name).map(|own| own.1.clone()).unwrap_or_default()
            }
            Expression::Call(function, operands) => self.call(*function, operands, at)?,
            Expression::Once(inner) => remembered(&self.lists, expression, || self.list(inner, at))?,
        };
        self.spend(items.len().max(1)).map(|()| items)
    }

    fn call(&self, function: Function, operands: &[Expression], at: Focus<'_, 'e>) -> Outcome<Items<'e>> {
        use Function::*;
        match (function, operands) {
            (True | False, _) => Ok(boolean(function == True)),
            (Today | Now, _) => {
                self.now.set(self.now.get().or_else(|| Temporal::now(self.clock.0, self.clock.1)));
                let span = if function == Today { Span::Date } else { Span::DateTime };
                Ok(one(self.now.get().and_then(|now| now.converted(span)).map(Scalar::Temporal)))
            }
            (Not | And | Or | Xor | Implies, _) => self.connective(function, operands, at).map(boolean),
            (Iif, [condition, branches @ ..]) => {
                let branch = branches.get(usize::from(self.truth(condition, at)? != Some(true)));
                branch.map_or(Ok(Items::new()), |branch| self.list(branch, at))
            }
            (Union | Join | Eq | Ne | Lt | Le | Gt | Ge, [left, right])
            | (SomeEq | SomeNe | SomeLt | SomeLe | SomeGt | SomeGe, [left, right])
            | (Plus | Minus | Times | Divide | DivideWhole | Remainder, [left, right]) => {
                self.on_list(function, self.list(left, at)?, std::slice::from_ref(right), at)
            }
            (Child, [Expression::Call(Descendants, [input]), Expression::Literal(name)]) => {
                self.descendants(&self.input(input, at)?, Some(name))
            }
            (_, [input, arguments @ ..]) => self.on_list(function, self.input(input, at)?, arguments, at),
            (_, []) => Ok(Items::new()),
        }
    }
}

/// What was worked out for an expression before, or else is now.
fn remembered<T: Clone>(
    known: &RefCell<Vec<(usize, T)>>,
    expression: &Expression,
    work_out: impl FnOnce() -> Outcome<T>,
) -> Outcome<T> {
    let address = std::ptr::from_ref(expression).addr();
    if let Some((_, result)) = known.borrow().iter().find(|own| own.0 == address) {
        return Ok(result.clone());
    }
    work_out().inspect(|result| known.borrow_mut().push((address, result.clone())))
}

/// The items that pass a test, which is also given their index.
fn filtered<'e>(
    items: Items<'e>,
    mut test: impl FnMut(usize, &Item<'e>) -> Outcome<bool>,
) -> Outcome<Items<'e>> {
    let verdicts = items.into_iter().enumerate().map(|(index, item)| Ok(test(index, &item)?.then_some(item)));
    verdicts.filter_map(Result::transpose).collect()
}
