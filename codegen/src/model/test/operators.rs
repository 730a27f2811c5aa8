//! The operators of a test, from the loosest to the tightest.

use bluelight_runtime::tables::Function::{self, *};

use super::{Context, Parser, reduce};
use crate::fault::Fault;
use crate::model::ir::{Expression, Test};

const COMPARISONS: &[Function] = &[SomeNe, SomeLe, SomeGe, SomeEq, SomeLt, SomeGt, Eq, Ne, Lt, Le, Gt, Ge];
const ARITHMETIC: &[&[Function]] =
    &[&[Union], &[Plus, Minus, Join], &[Times, Divide, DivideWhole, Remainder]];

/// These keep the recursion shallow, here and in the engine.
const DEEPEST: usize = 40;
const MOST_CALLS: usize = 250;

impl Parser<'_> {
    /// An expression that is asked whether it is true.
    pub(super) fn condition(&mut self, context: Context) -> Result<Expression, Fault> {
        let expression = self.expression(context)?;
        self.asked(expression)
    }

    fn asked(&self, expression: Expression) -> Result<Expression, Fault> {
        reduce::asked(expression).ok_or_else(|| self.fault("a constant is no test"))
    }

    /// A test that only looks at paths.
    pub(super) fn plain_test(&mut self, context: Context) -> Result<Test, Fault> {
        match self.condition(context)? {
            Expression::Truth(test) => Ok(*test),
            _ => Err(self.fault("this part of the test can only compare paths, and cannot compute")),
        }
    }

    pub(super) fn call(
        &mut self,
        function: Function,
        operands: Vec<Expression>,
    ) -> Result<Expression, Fault> {
        let call = reduce::call(function, operands);
        self.calls += usize::from(matches!(call, Expression::Call(..)));
        self.within(self.calls <= MOST_CALLS).map(|()| call)
    }

    fn within(&self, is_within: bool) -> Result<(), Fault> {
        let fault =
            || self.place.fault("the test is nested too deeply").suggest("split it into several rules");
        if is_within { Ok(()) } else { Err(fault()) }
    }

    pub(super) fn expression(&mut self, context: Context) -> Result<Expression, Fault> {
        self.depth += 1;
        self.within(self.depth <= DEEPEST)?;
        let expression = if self.eat("if") {
            let condition = self.condition(context)?;
            self.need("then")?;
            let demand = self.condition(context)?;
            self.call(Implies, vec![condition, demand])?
        } else {
            self.connected(&[Or, Xor], &|parser| {
                parser.connected(&[And], &|parser| parser.comparison(context))
            })?
        };
        self.depth -= 1;
        Ok(expression)
    }

    pub(super) fn operator(&mut self, any_of: &[Function]) -> Option<Function> {
        any_of.iter().copied().find(|operator| self.eat(operator.name()))
    }

    fn connected(
        &mut self,
        connectives: &[Function],
        part: &dyn Fn(&mut Self) -> Result<Expression, Fault>,
    ) -> Result<Expression, Fault> {
        let mut left = part(self)?;
        while let Some(connective) = self.operator(connectives) {
            let right = part(self)?;
            // Unlike the others, each `xor` adds a level.
            self.calls += usize::from(connective == Xor);
            left = self.call(connective, vec![self.asked(left)?, self.asked(right)?])?;
        }
        Ok(left)
    }

    fn comparison(&mut self, context: Context) -> Result<Expression, Fault> {
        let left = self.arithmetic(0, context)?;
        let (comparison, right) = match self.operator(COMPARISONS) {
            Some(comparison) => (comparison, self.arithmetic(0, context)?),
            None if self.eat("in") => {
                self.need("(")?;
                let values = self.literals()?;
                return self.need(")").and_then(|()| self.among(left, values));
            }
            None => return Ok(left),
        };
        match (comparison, left, right) {
            (SomeEq, left, Expression::Literal(value)) => self.among(left, vec![value]),
            (SomeNe, Expression::Find(path), Expression::Literal(value)) => {
                Ok(Test::NotIn(path, self.spelled(vec![value])).into())
            }
            (_, left, right) => self.call(comparison, vec![left, right]),
        }
    }

    fn among(&mut self, left: Expression, values: Vec<String>) -> Result<Expression, Fault> {
        let values = self.spelled(values);
        let test = |path| Test::In(path, values);
        match left {
            Expression::Find(path) => Ok(test(path).into()),
            _ => {
                let each = self.call(Select, vec![left, test(Vec::new()).into()])?;
                self.call(AnyTrue, vec![each])
            }
        }
    }

    /// A URL stands for all its spellings.
    fn spelled(&self, values: Vec<String>) -> Vec<String> {
        let spellings = &self.builder.model.packs[self.pack].spellings.rows;
        let others =
            spellings.iter().filter(|row| values.contains(&row.current) && !values.contains(&row.url));
        values.iter().chain(others.map(|row| &row.url)).cloned().collect()
    }

    fn arithmetic(&mut self, level: usize, context: Context) -> Result<Expression, Fault> {
        let Some(operators) = ARITHMETIC.get(level) else {
            let is_negative = self.eat("-");
            let operand = self.chain(context)?;
            return if is_negative { self.call(Minus, vec![operand]) } else { Ok(operand) };
        };
        let mut left = self.arithmetic(level + 1, context)?;
        while let Some(operator) = self.operator(operators) {
            let right = self.arithmetic(level + 1, context)?;
            left = self.call(operator, vec![left, right])?;
        }
        Ok(left)
    }
}
