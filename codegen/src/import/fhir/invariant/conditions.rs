//! The test that an expression is true. Where a test on paths says the same it is used, as that is far quicker.
//!
//! A test on paths has no third value. That is exact all the same: connectives give true just if they do so with each
//! empty operand taken as what is worst for them, which is false, or true under an odd number of negations.

use super::notation::Code;
use super::syntax::Expression;
use super::values::{COMPARISONS, CONNECTIVES};
use super::{Focus, Outcome, Term, Translator, patterns};
use crate::import::fhir::base::Member;
use crate::import::fhir::literal;

pub(super) struct Test {
    pub code: Code,
    /// It only looks at paths.
    pub is_plain: bool,
}

/// The types whose values have no outer spaces, which a comparison of paths would not see.
const TOKENS: [&str; 7] = ["code", "id", "uri", "url", "canonical", "oid", "uuid"];

/// The types that compare with each other by their form.
const ORDERED: [&[&str]; 3] =
    [&["integer", "positiveInt", "unsignedInt", "decimal"], &["date", "dateTime", "instant"], &["time"]];

/// The functions that never give an empty result.
const TOTAL: [&str; 11] = [
    "exists",
    "empty",
    "all",
    "allTrue",
    "anyTrue",
    "allFalse",
    "anyFalse",
    "hasValue",
    "isDistinct",
    "subsetOf",
    "supersetOf",
];

impl Term {
    /// Its path, if it finds at most one element and that is of some types.
    fn one_of(&self, types: &[&str]) -> Option<&Code> {
        self.one(|own| types.contains(&own.code()))
    }

    fn one(&self, fits: impl Fn(&Member) -> bool) -> Option<&Code> {
        self.path
            .as_ref()
            .filter(|_| self.is_single && !self.members.is_empty() && self.members.iter().all(fits))
    }

    /// The path to the value of its one primitive.
    fn value(&self) -> Option<Code> {
        let is_element = |own: &Member| own.is_primitive() && !own.is_attribute() && own.code() != "xhtml";
        self.one(Member::is_attribute).cloned().or_else(|| Some(self.one(is_element)?.step("@value")))
    }
}

impl Focus {
    fn negated(&self) -> Self {
        Self { is_negated: !self.is_negated, ..self.clone() }
    }

    /// What an expression counts as where it gives nothing.
    fn if_empty(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Binary(_, operator, _) if self.is_lenient && is_equality(operator) => {
                operator == "!="
            }
            Expression::Child(..) if self.is_lenient => false,
            _ => self.is_negated != self.is_lenient,
        }
    }

    /// Whether the test of an expression is the same under a negation.
    fn is_total(&self, expression: &Expression) -> bool {
        let is_number =
            |own: &Expression| own.input_of("count").is_some() || matches!(own, Expression::Number(_));
        let is_count = |own: &Expression| own.operands("+").into_iter().all(is_number);
        match expression {
            Expression::Boolean(_) => true,
            Expression::Call(on, function, _) if function == "not" => self.is_total(on),
            Expression::Call(_, function, _) => TOTAL.contains(&&**function),
            Expression::Binary(_, operator, _) if self.is_lenient && is_equality(operator) => true,
            Expression::Binary(left, operator, right) => match &**operator {
                "~" | "!~" => true,
                _ if is_count(left) && is_count(right) => expression.is_condition(),
                "=" | "!=" | "and" | "or" | "xor" | "implies" => self.is_total(left) && self.is_total(right),
                _ => false,
            },
            Expression::Child(..) => self.is_lenient,
            _ => false,
        }
    }
}

fn is_equality(operator: &str) -> bool {
    ["=", "!=", "in", "contains"].contains(&operator)
}

impl Translator<'_, '_> {
    pub(super) fn test(&mut self, expression: &Expression, at: &Focus) -> Outcome<Test> {
        let both = |own: &mut Self, left, first: &Focus, connective, right| {
            let (left, right): (Test, Test) = (own.test(left, first)?, own.test(right, at)?);
            Ok(Test {
                code: left.code.connected(connective, &right.code),
                is_plain: left.is_plain && right.is_plain,
            })
        };
        let denied = |test: Test| Test { code: test.code.denial(), ..test };
        let is_truth = |own: &Expression| own.is_condition() && at.is_total(own);
        match expression {
            Expression::Binary(left, operator, right) => match &**operator {
                "implies" => return both(self, left, &at.negated(), "implies", right),
                "xor" if !at.is_total(expression) => {}
                own if CONNECTIVES.contains(&own) => return both(self, left, at, own, right),
                "!=" if is_truth(left) && is_truth(right) => return both(self, left, at, "xor", right),
                "=" if is_truth(left) && is_truth(right) => {
                    return both(self, left, at, "xor", right).map(denied);
                }
                _ => {}
            },
            _ if let Some(on) = expression.input_of("not") => {
                return self.test(on, &at.negated()).map(denied);
            }
            Expression::Call(on, function, arguments)
                if function == "all"
                    && let [each] = &arguments[..] =>
            {
                let input = self.term(on, at)?;
                let is_lenient = at.is_lenient && !at.is_negated;
                let each = self.test(each, &Focus { is_lenient, ..at.after(on).inside(&input) })?;
                return Ok(match input.path.filter(|_| each.is_plain) {
                    Some(path) => Test { code: path.filtered(each.code.denial()).not(), is_plain: true },
                    None => Test { code: input.code.call("all", &[each.code]), is_plain: false },
                });
            }
            _ => {}
        }
        let if_empty = at.if_empty(expression);
        if let Some(code) = self.on_paths(expression, if_empty, at)? {
            return Ok(Test { code, is_plain: true });
        }
        let is_settled = !at.is_lenient || Focus { is_lenient: false, ..at.clone() }.is_total(expression);
        let code = match is_settled {
            true => self.truth(expression, at)?,
            false => self.code(expression, at)?.call(if if_empty { "allTrue" } else { "anyTrue" }, &[]),
        };
        Ok(Test { code, is_plain: false })
    }

    fn on_paths(&mut self, expression: &Expression, if_empty: bool, at: &Focus) -> Outcome<Option<Code>> {
        // For a test that is false of nothing.
        let settled =
            |test: Code, sought: &Code| if if_empty { sought.not().connected("or", &test) } else { test };
        Ok(match expression {
            Expression::Binary(left, operator, right) if expression.is_condition() => {
                self.comparison(left, operator, right, if_empty, at)?
            }
            Expression::Call(on, function, arguments) if expression.is_condition() => {
                let input = self.term(on, at)?;
                let text = input.one(|own| {
                    own.is_primitive() && !ORDERED.concat().contains(&own.code()) && own.code() != "boolean"
                });
                let search = |pattern: String| {
                    let value = text.and(input.value())?;
                    let (every, each) =
                        (format!("matches({value}, {pattern})"), format!("matches(., {pattern})"));
                    Some(if if_empty { Code::atom(every) } else { value.filtered(each) })
                };
                match (&**function, &arguments[..]) {
                    ("exists", []) => input.path,
                    ("exists", [test]) => self.filter(&input, test, &at.after(on))?.path,
                    ("empty", []) => input.path.map(|path| path.not()),
                    ("hasValue", []) => input.value(),
                    ("is", [specifier]) => {
                        let (all, typed) =
                            (input.one(|own| !own.is_primitive()), self.of_type(&input, specifier)?);
                        all.zip(typed.path).map(|(all, typed)| settled(typed, all))
                    }
                    ("matches" | "matchesFull", [Expression::String(regex)]) => {
                        search(patterns::searching(regex, self.is_core || function == "matchesFull")?)
                    }
                    ("contains" | "startsWith" | "endsWith", [Expression::String(part)]) => {
                        patterns::containing(function, part).ok().and_then(search)
                    }
                    _ => None,
                }
            }
            Expression::Child(..) => {
                let term = self.term(expression, at)?;
                let is_other =
                    !term.members.is_empty() && term.members.iter().all(|own| own.code() != "boolean");
                match term.one_of(&["boolean"]) {
                    Some(path) => Some(equal(path, &Code::atom("'true'"), if_empty)),
                    None => term.path.filter(|_| is_other && at.is_lenient),
                }
            }
            _ => None,
        })
    }

    fn comparison(
        &mut self,
        left: &Expression,
        operator: &str,
        right: &Expression,
        if_empty: bool,
        at: &Focus,
    ) -> Outcome<Option<Code>> {
        if let (Some(counted), Expression::Number(number)) = (left.input_of("count"), right) {
            let is_bound = number.parse::<u16>().is_ok() && COMPARISONS.iter().any(|own| own.0 == operator);
            let path = self.term(counted, at)?.path.filter(|_| is_bound);
            return Ok(path.map(|path| Code::alone("count", &[path]).compared(operator, &Code::atom(number))));
        }
        let (this, that) = (self.term(left, at)?, self.term(right, at)?);
        let token = |own: &Expression| literal(&own.string()?).ok();
        let constant = || match right {
            Expression::Boolean(truth) => {
                Some((this.one_of(&["boolean"])?, Code::atom(format!("'{truth}'"))))
            }
            _ => Some((this.one_of(&TOKENS)?, Code::atom(token(right)?))),
        };
        let ordered = || {
            ORDERED.into_iter().find_map(|types| match right {
                Expression::Number(number) => Some((this.one_of(ORDERED[0])?, Code::string(number))),
                _ => Some((this.one_of(types)?, that.one_of(types)?.clone())),
            })
        };
        Ok(match (operator, if_empty) {
            ("=", _) => constant().map(|(path, value)| equal(path, &value, if_empty)),
            ("!=", false) => constant().map(|(path, value)| path.compared("!=", &value)),
            ("!=", true) => constant().map(|(path, value)| path.compared("=", &value).not()),
            ("in", false) => {
                let values: Option<Vec<_>> = right.operands("|").into_iter().map(token).collect();
                let listed = values.map(|values| Code::atom(format!("({})", values.join(", "))));
                this.one_of(&TOKENS).zip(listed).map(|(path, listed)| path.compared("in", &listed))
            }
            ("<" | ">", false) => ordered().map(|(path, limit)| path.compared(operator, &limit)),
            ("<=", true) => ordered().map(|(path, limit)| path.compared(">", &limit).not()),
            (">=", true) => ordered().map(|(path, limit)| path.compared("<", &limit).not()),
            _ => None,
        })
    }
}

/// The test that the one value at a path, if there is one, is another.
fn equal(path: &Code, value: &Code, if_empty: bool) -> Code {
    if if_empty { path.compared("!=", value).not() } else { path.compared("=", value) }
}
