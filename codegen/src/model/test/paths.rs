//! Chains of steps: to elements and attributes, through filters, and through functions.

use bluelight_runtime::tables::{Fixity, Function, is_of_choice};

use super::{Context, Parser, reduce};
use crate::fault::Fault;
use crate::model::ir::{Expression, Row, Shape, Step, TypeId};
use crate::spec::Family;

/// What has been read of a chain, and the type of the elements that it finds.
type Chain = (Expression, Context);

impl Parser<'_> {
    pub(super) fn plain_path(&mut self, context: Context) -> Result<Vec<Step>, Fault> {
        match self.chain(context)? {
            Expression::Find(path) => Ok(path),
            _ => Err(self.fault("expected a path here, which cannot compute")),
        }
    }

    pub(super) fn chain(&mut self, context: Context) -> Result<Expression, Fault> {
        let (defined, here) = (self.variables.len(), (Expression::Find(Vec::new()), context));
        let mut chain = match self.term(context)? {
            Some(term) => term,
            None if self.is_at("//") => here,
            None if self.eat("/") => self.step((Expression::Find(vec![Step::Root]), None), context)?,
            None => self.step(here, context)?,
        };
        loop {
            chain = if self.eat("[") {
                self.filter(chain)?
            } else if self.eat("//") {
                let name = if self.eat("*") { "*" } else { self.name()? };
                (reduce::then(chain.0, Step::Descendant(name.to_owned())), None)
            } else if self.eat("/") {
                self.step(chain, context)?
            } else {
                self.variables.truncate(defined);
                return Ok(chain.0);
            };
        }
    }

    fn filter(&mut self, (mut input, context): Chain) -> Result<Chain, Fault> {
        if !self.eat("1]") {
            self.variables.push(("index".to_owned(), None));
            let condition = self.condition(context)?;
            self.variables.pop();
            self.need("]")?;
            return Ok((self.call(Function::Where, vec![input, condition])?, context));
        }
        let last = match &mut input {
            Expression::Find(path) | Expression::Then(_, path) => path.last_mut(),
            _ => None,
        };
        match last {
            Some(step) if let Step::Child(name) = step.clone() => *step = Step::FirstChild(name),
            Some(step @ Step::AnyChild) => *step = Step::FirstChild("*".to_owned()),
            _ => return Err(self.fault("`[1]` can only follow a name or `*`")),
        }
        Ok((input, context))
    }

    /// `outer` is the type of the element that the chain starts at, as a function's arguments do.
    fn step(&mut self, (input, context): Chain, outer: Context) -> Result<Chain, Fault> {
        let fixed = [
            ("..", Step::Parent),
            ("*", Step::AnyChild),
            ("text()", Step::Text),
            ("resolve()", Step::Resolve),
            ("content()", Step::Content),
            ("node()", Step::Node),
        ];
        let (step, context) = match fixed.into_iter().find(|(token, _)| self.eat(token)) {
            Some((_, step)) => (step, None),
            None if self.eat(".") => return Ok((input, context)),
            None if self.eat("nearest(") => {
                let test = self.plain_test(None)?;
                self.need(")").map(|()| (Step::Nearest(test), None))?
            }
            None if self.eat("@") => {
                let name = self.name()?;
                (Step::Attribute(name.to_owned()), self.follow(context, Shape::Attribute, name)?)
            }
            None if let Some(name) = self.function_ahead() => {
                return self.function(name, (input, context), outer);
            }
            None => self.child(context)?,
        };
        Ok((reduce::then(input, step), context))
    }

    fn function(&mut self, name: &str, input: Chain, outer: Context) -> Result<Chain, Fault> {
        use Function::*;
        let steps = Function::ALL.iter().filter(|own| matches!(own.2, Fixity::Step(..) | Fixity::Loop(..)));
        let Some(&(function, ..)) = steps.clone().find(|own| own.1 == name) else {
            let fault = self.place.fault(format!("there is no function `{name}` here"));
            return Err(fault.suggest_closest(name, steps.map(|own| own.1), "see Rules in the manual"));
        };
        let only_picks =
            matches!(function, Single | First | Last | Tail | Item | Skip | Take | Where | Distinct);
        let context = input.1.filter(|_| only_picks);
        let call = self.called(function, Some(input), outer)?;
        self.need(")").map(|()| (call, context))
    }

    fn child(&mut self, context: Context) -> Result<(Step, Context), Fault> {
        let (name, model) = (self.name()?, &self.builder.model);
        if model.packs[self.pack].family != Family::Fhir || !self.eat("[x]") {
            return Ok((Step::Child(name.to_owned()), self.follow(context, Shape::Element, name)?));
        }
        match context.filter(|id| !self.could_have(*id, |row| is_of_choice(&row.name, name))) {
            Some(id) => {
                Err(self.builder.no_such_member(id, Shape::Element, &format!("{name}[x]"), self.place))
            }
            None => Ok((Step::Choice(name.to_owned()), None)),
        }
    }

    /// Whether a type, or one derived from it, has such a row.
    fn could_have(&self, id: TypeId, is_it: impl Fn(&Row) -> bool) -> bool {
        let model = &self.builder.model;
        model
            .offspring(id)
            .into_iter()
            .any(|own| model.types[own].rows.iter().flat_map(Row::descendants).any(&is_it))
    }

    /// A name that nothing here could have would make a test that cannot fail.
    fn follow(&self, context: Context, shape: Shape, name: &str) -> Result<Context, Fault> {
        let model = &self.builder.model;
        let Some(id) = context.filter(|_| !name.starts_with("xsi:")) else { return Ok(None) };
        if let Some((row, _)) = model.types[id].member(shape, name) {
            return Ok(row.model);
        }
        let is_in_other =
            model.offspring(id).into_iter().any(|own| model.types[own].member(shape, name).is_some());
        match is_in_other
            || shape == Shape::Element && self.could_have(id, |row| row.shape == Shape::AnyElement)
        {
            true => Ok(None),
            false => Err(self.builder.no_such_member(id, shape, name, self.place)),
        }
    }
}
