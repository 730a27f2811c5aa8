//! Any expression of FHIRPath as one of the rule language that gives the same list.

use bluelight_runtime::tables::{Fixity, Function};

use super::notation::Code;
use super::syntax::Expression;
use super::{Focus, Outcome, Term, Translator, patterns};

/// The rule language's own functions. Its others have the names and the meanings that FHIRPath gives them.
const NOT_IN_FHIRPATH: [&str; 8] =
    ["child", "define", "dereference", "equivalent", "in", "item", "typeName", "typed"];

/// `iif` and `defineVariable` repeat their input, so a text can grow fast.
const LONGEST: usize = 20_000;

pub(super) const COMPARISONS: [(&str, &str); 6] =
    [("=", "eq"), ("!=", "ne"), ("<", "lt"), ("<=", "le"), (">", "gt"), (">=", "ge")];
pub(super) const CONNECTIVES: [&str; 4] = ["and", "or", "xor", "implies"];

impl Term {
    /// After a function that keeps some of its items.
    pub(super) fn picked(&self, function: &str, arguments: &[Code]) -> Self {
        let is_single = self.is_single || ["first", "last", "item"].contains(&function);
        Self { code: self.code.call(function, arguments), path: None, is_single, ..self.clone() }
    }
}

impl Translator<'_, '_> {
    pub(super) fn term(&mut self, expression: &Expression, at: &Focus) -> Outcome<Term> {
        let term: Term = match expression {
            _ if let Some(text) = expression.string() => Code::string(&text).into(),
            Expression::This | Expression::String(_) => at.this.clone(),
            Expression::Empty => Code::atom("()").into(),
            Expression::Boolean(truth) => Code::atom(format!("{truth}()")).into(),
            Expression::Number(digits) => Code::atom(digits).into(),
            Expression::Quantity(digits, unit) => {
                Code::atom(format!("{digits} {}", crate::import::fhir::literal(unit)?)).into()
            }
            Expression::Temporal(text) => match text.split_once('T') {
                Some(("", time)) => Code::string(time).call("toTime", &[]),
                Some(_) => Code::string(text.trim_end_matches('T')).call("toDateTime", &[]),
                None => Code::string(text).call("toDate", &[]),
            }
            .into(),
            Expression::Variable(name) => self.variable(name, at)?,
            Expression::Child(on, name)
                if name == "name"
                    && let Some(typed) = on.input_of("type") =>
            {
                self.code(typed, at)?.call("typeName", &[]).into()
            }
            Expression::Child(on, name) => {
                let parent = self.term(on, at)?;
                self.child(&parent, name)?
            }
            Expression::Call(on, function, arguments) => self.call(on, function, arguments, at)?,
            Expression::Binary(left, operator, right) => self.binary(left, operator, right, at)?.into(),
        };
        Some(term).filter(|term| term.code.len() <= LONGEST).ok_or_else(|| "it is too long".to_owned())
    }

    pub(super) fn code(&mut self, expression: &Expression, at: &Focus) -> Outcome<Code> {
        Ok(self.term(expression, at)?.code)
    }

    /// The same where a boolean is expected. There, a path alone would ask whether it finds anything.
    pub(super) fn truth(&mut self, expression: &Expression, at: &Focus) -> Outcome<Code> {
        let code = self.code(expression, at)?;
        Ok(if expression.is_condition() { code } else { code.call("single", &[]) })
    }

    fn binary(&mut self, left: &Expression, operator: &str, right: &Expression, at: &Focus) -> Outcome<Code> {
        if CONNECTIVES.contains(&operator) {
            return Ok(self.truth(left, at)?.connected(operator, &self.truth(right, at)?));
        }
        let (left, right) = (self.code(left, at)?, self.code(right, at)?);
        Ok(match operator {
            _ if let Some((_, word)) = COMPARISONS.iter().find(|own| own.0 == operator) => {
                left.compared(word, &right)
            }
            "~" => left.call("equivalent", &[right]),
            "!~" => left.call("equivalent", &[right]).not(),
            "in" => left.call("in", &[right]),
            "contains" => right.call("in", &[left]),
            "/" => left.computed("div", &right),
            "div" => left.computed("idiv", &right),
            _ => left.computed(operator, &right),
        })
    }

    fn call(
        &mut self,
        on: &Expression,
        function: &str,
        arguments: &[Expression],
        at: &Focus,
    ) -> Outcome<Term> {
        let (input, at) = (self.term(on, at)?, &at.after(on));
        let only = |test: String| input.code.call("single", &[]).call("select", &[Code::atom(test)]);
        // These two take their arguments from their input, and not from `$this`.
        let whole = Focus { this: input.clone(), ..at.clone() };
        let code = match (function, arguments) {
            ("-", []) => input.code.negative(),
            ("not", []) => if on.is_condition() { input.code } else { input.code.call("single", &[]) }.not(),
            ("today" | "now", []) => Code::alone(function, &[]),
            ("where", [test]) => return self.filter(&input, test, at),
            ("exists", [test]) => self.filter(&input, test, at)?.code.call("exists", &[]),
            ("all", [test]) => input.code.call("all", &[self.test(test, &at.inside(&input))?.code]),
            ("extension", [url]) => return self.extension(&input, url),
            ("ofType", [specifier]) => return self.of_type(&input, specifier),
            ("as", [specifier]) => {
                let one = if input.is_single || self.is_core { input } else { input.picked("single", &[]) };
                // R4 lets `as`, unlike `is`, take a FHIR primitive for its value.
                let is_cast = !one.members.is_empty() && self.type_name(specifier)?.starts_with("System.");
                return self
                    .of_type(&if is_cast { one.code.call("getValue", &[]).into() } else { one }, specifier);
            }
            ("is", [specifier]) => input.code.call("typed", &[Code::atom(self.type_name(specifier)?)]),
            ("[]", [index]) => return Ok(input.picked("item", &[self.code(index, at)?])),
            ("first", []) if let Some(first) = input.first_child(on) => return Ok(first),
            ("union", [other]) => input.code.computed("|", &self.code(other, at)?),
            ("supersetOf", [other]) => self.code(other, at)?.call("subsetOf", &[input.code]),
            ("resolve", []) => input.code.call("dereference", &[]),
            ("iif", [condition, branches @ ..]) if (1..=2).contains(&branches.len()) => {
                let mut operands = vec![self.truth(condition, &whole)?];
                for branch in branches {
                    operands.push(self.code(branch, &whole)?);
                }
                Code::alone("iif", &operands)
            }
            ("defineVariable", [Expression::String(name), value @ ..]) if value.len() < 2 => {
                let value = self.code(value.first().unwrap_or(&Expression::This), &whole)?;
                return Ok(input.picked("define", &[Code::string(name), value]));
            }
            ("matches" | "matchesFull", [Expression::String(regex)]) => {
                let pattern = patterns::searching(regex, self.is_core || function == "matchesFull")?;
                input
                    .code
                    .call("toString", &[])
                    .call("select", &[Code::atom(format!("matches(., {pattern})"))])
            }
            ("memberOf", [url]) if let Some(url) = url.string() => {
                only(format!("member(., {})", self.listed_set(&url)?))
            }
            ("conformsTo", [url]) if let Some(url) = url.string() => {
                only(format!("conforms({})", self.from.profile(&url)?.name))
            }
            (_, [])
                if let Some(to) = function.strip_prefix("convertsTo")
                    && Function::named(&format!("to{to}")).is_some() =>
            {
                only(format!("./to{to}()/exists()"))
            }
            _ => return self.shared(&input, function, arguments, at),
        };
        Ok(code.into())
    }

    /// A function that the two languages share.
    fn shared(&mut self, input: &Term, name: &str, arguments: &[Expression], at: &Focus) -> Outcome<Term> {
        let fits = |(_, fixity): &(Function, Fixity)| {
            matches!(fixity, Fixity::Step(..) | Fixity::Loop(..))
                && fixity.arguments().contains(&arguments.len())
        };
        let known = Function::named(name).filter(fits).filter(|_| !NOT_IN_FHIRPATH.contains(&name));
        let (function, fixity) =
            known.ok_or_else(|| format!("the rule language has no such use of `{name}()`"))?;
        // The later rounds of `repeat` start from what the earlier found.
        let item = if function == Function::Repeat { Code::atom(".").into() } else { input.clone() };
        let mut terms = Vec::new();
        for argument in arguments {
            let is_each = terms.is_empty() && matches!(fixity, Fixity::Loop(..));
            terms.push(if is_each {
                self.term(argument, &at.inside(&item))?
            } else {
                self.term(argument, at)?
            });
        }
        let codes: Vec<_> = terms.iter().map(|term| term.code.clone()).collect();
        use Function::*;
        Ok(match function {
            Single | First | Last | Tail | Skip | Take | Distinct | Intersect | Exclude => {
                input.picked(name, &codes)
            }
            Select => Term { members: terms.remove(0).members, ..input.code.call(name, &codes).into() },
            _ => input.code.call(name, &codes).into(),
        })
    }

    pub(super) fn filter(&mut self, input: &Term, test: &Expression, at: &Focus) -> Outcome<Term> {
        let test = self.test(test, &at.inside(input))?;
        Ok(input.filtered(&test.code, test.is_plain))
    }

    /// The table of a value set whose members are all known.
    fn listed_set(&mut self, url: &str) -> Outcome<String> {
        let name = self.from.value_set(url)?;
        match self.from.exact_table(&name).is_some_and(|table| !table.is_open()) {
            true => Ok(name),
            false => Err(format!("the members of the value set {url} cannot be listed")),
        }
    }
}

impl Term {
    /// Its first element as a path, if it is the children of one element.
    fn first_child(&self, expression: &Expression) -> Option<Self> {
        let Expression::Child(parent, name) = expression else { return None };
        let first = |code: &Code| code.with_last(name, &format!("{name}[1]"));
        let path =
            self.path.as_ref().filter(|path| **parent == Expression::This && path.to_string() == *name)?;
        Some(Self { code: first(&self.code)?, path: first(path), is_single: true, ..self.clone() })
    }
}
