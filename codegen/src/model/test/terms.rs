//! What a chain of steps can start with: a constant, a variable, a bracket, or a function without an input.

use bluelight_runtime::tables::{Fixity, Function};

use super::{Context, Parser, named_check, reduce};
use crate::fault::Fault;
use crate::model::ir::{Expression, MANY, Step, Test, TypeId};

impl Parser<'_> {
    /// None is given at the start of a path.
    pub(super) fn term(&mut self, context: Context) -> Result<Option<(Expression, Context)>, Fault> {
        let term = if self.eat("%") {
            return self.variable().map(Some);
        } else if self.is_at_literal() {
            Expression::Literal(self.literal()?)
        } else if let Some(numeral) = self.numeral() {
            match self.is_at_literal() {
                true => Expression::Amount(numeral.to_owned(), self.literal()?),
                false => Expression::Numeral(numeral.to_owned()),
            }
        } else if self.eat("()") {
            self.call(Function::Nothing, Vec::new())?
        } else if self.eat("(") {
            let inner = self.expression(context)?;
            self.need(")").map(|()| inner)?
        } else if self.is_at("length()") || self.is_at("count()") {
            return Ok(None);
        } else if self.eat("length(") {
            self.length(context)?.into()
        } else if let Some(call) = self.call_alone(context)? {
            self.need(")").map(|()| call)?
        } else {
            return Ok(None);
        };
        Ok(Some((term, None)))
    }

    fn variable(&mut self) -> Result<(Expression, Context), Fault> {
        let name = self.name()?;
        if let Some((_, context)) = self.variables.iter().rfind(|own| own.0 == name) {
            return Ok((Expression::Variable(name.to_owned()), *context));
        }
        let resource = || self.builder.find_type("Resource", self.pack, self.place).map(Test::Typed);
        let around = match name {
            "resource" => resource()?,
            "rootResource" => {
                let holder = vec![Step::Parent, Step::Filter(Test::Named(vec!["contained".to_owned()]))];
                Test::All(vec![resource()?, Test::Not(Test::Exists(holder).into())])
            }
            _ => return Err(self.fault(format!("there is no variable `%{name}` here"))),
        };
        Ok((reduce::then(Expression::Variable("context".to_owned()), Step::Nearest(around)), None))
    }

    /// A call that stands by itself, up to its closing bracket.
    fn call_alone(&mut self, context: Context) -> Result<Option<Expression>, Fault> {
        let test = if self.eat("not(") {
            let denied = self.condition(context)?;
            return self.call(Function::Not, vec![denied]).map(Some);
        } else if self.eat("count(") {
            let counted = self.expression(context)?;
            return self.call(Function::Count, vec![counted]).map(Some);
        } else if self.eat("is(") {
            let name = self.name()?;
            Test::Is(self.builder.find_identified_template(name, self.pack, self.place)?)
        } else if self.eat("typed(") {
            Test::Typed(self.builder.model.closed(self.named_type()?))
        } else if self.eat("conforms(") {
            Test::Conforms(self.named_type()?)
        } else if self.eat("ordered(") {
            let (path, mut tests) = (self.plain_path(context)?, Vec::new());
            while self.eat(",") {
                tests.push(self.plain_test(None)?);
            }
            Test::Ordered(path, tests)
        } else if self.eat("unique(") {
            Test::Unique(self.plain_path(context)?)
        } else if self.eat("same(") {
            Test::Same(self.plain_path(context)?)
        } else if self.eat("matches(") {
            let (path, regex) = (self.first_argument(context)?, self.literal()?);
            Test::Matches(path, self.builder.pattern(&regex, &regex, self.owner, self.pack, self.place)?)
        } else if self.eat("check(") {
            Test::Passes(self.first_argument(context)?, named_check(self.name()?, self.place)?)
        } else if self.eat("member(") {
            let (path, name) = (self.first_argument(context)?, self.name()?);
            Test::Member(path, self.builder.find_set(name, self.pack, self.place)?)
        } else if self.eat("named(") {
            Test::Named(self.literals()?)
        } else if self.eat("refers-to(") {
            Test::RefersTo(self.literals()?)
        } else {
            return match self.function_ahead().and_then(Function::named) {
                Some((function, Fixity::Alone(..))) => self.called(function, None, context).map(Some),
                _ => Ok(None),
            };
        };
        Ok(Some(test.into()))
    }

    /// A function's name and arguments, up to its closing bracket.
    pub(super) fn called(
        &mut self,
        function: Function,
        input: Option<(Expression, Context)>,
        context: Context,
    ) -> Result<Expression, Fault> {
        use Function::*;
        self.need(&format!("{}(", function.name()))?;
        let (input, each) = input.unzip();
        let (mut arguments, defined) = (Vec::new(), self.variables.len());
        while !self.is_at(")") && (arguments.is_empty() || self.eat(",")) {
            let is_each = arguments.is_empty() && matches!(function.fixity(), Fixity::Loop(..));
            let own = [(is_each, "index"), (is_each && function == Aggregate, "total")];
            self.variables.extend(own.iter().filter(|own| own.0).map(|own| (own.1.to_owned(), None)));
            let context = if is_each { each.flatten() } else { context };
            arguments.push(match (function, arguments.len()) {
                (IsA | OfType, _) => Expression::Literal(self.type_name()?),
                (Child | Define, 0) => Expression::Literal(self.literal()?),
                (Where | All | Iif, 0) => self.condition(context)?,
                _ => self.expression(context)?,
            });
            self.variables.truncate(defined);
        }
        let counts = function.fixity().arguments();
        if !counts.contains(&arguments.len()) {
            let (least, most) = counts.into_inner();
            let count = if least == most { least.to_string() } else { format!("{least} or {most}") };
            return Err(self.fault(format!("the number of arguments of `{}` is {count}", function.name())));
        }
        if let (Define, [Expression::Literal(name), _]) = (function, &arguments[..]) {
            if ["context", "index", "total"].contains(&&**name) {
                return Err(self.fault(format!("`%{name}` cannot be defined")));
            }
            self.variables.push((name.clone(), None));
        }
        self.call(function, input.into_iter().chain(arguments).collect())
    }

    /// One in quotes is not looked up, so it may be a FHIR resource that has no table.
    fn type_name(&mut self) -> Result<String, Fault> {
        const COMPUTED: [&str; 8] =
            ["Boolean", "Integer", "Decimal", "String", "Date", "DateTime", "Time", "Quantity"];
        if self.is_at_literal() {
            return self.literal();
        }
        let mut computed = COMPUTED.into_iter().map(|name| format!("System.{name}"));
        match computed.find(|name| self.eat(name)) {
            Some(name) => Ok(name),
            None => self
                .named_type()
                .map(|id| self.builder.model.types[self.builder.model.closed(id)].schema_name.clone()),
        }
    }

    fn first_argument(&mut self, context: Context) -> Result<Vec<Step>, Fault> {
        let path = self.plain_path(context)?;
        self.need(",").map(|()| path)
    }

    fn named_type(&mut self) -> Result<TypeId, Fault> {
        self.builder.find_type(self.name()?, self.pack, self.place)
    }

    fn length(&mut self, context: Context) -> Result<Test, Fault> {
        use Function::*;
        let path = self.plain_path(context)?;
        self.need(")")?;
        let comparison = self.operator(&[SomeLe, SomeGe, SomeNe, SomeLt, SomeGt, SomeEq]);
        let comparison = comparison.ok_or_else(|| self.expected("a comparison"))?;
        let number = self.name()?.parse::<u32>().ok().filter(|number| *number < MANY);
        let number = number.ok_or_else(|| self.expected("a number before this"))?;
        Ok(reduce::bounded(|min, max| Test::Length(path, min, max), comparison, number))
    }
}
