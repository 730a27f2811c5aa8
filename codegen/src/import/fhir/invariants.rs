//! Turns an invariant's FHIRPath into a rule's test, where the rule form can say the same.

use super::fhirpath::{self, Expression};
use super::quoted;

/// What a path means at the place of an invariant.
pub(super) struct Scope<'a> {
    /// The element names of the choice at a dotted path, such as `value`, or none if it is no choice.
    pub choice: &'a dyn Fn(&str) -> Vec<String>,
    /// The number of steps from the place up to its resource, where that is known.
    pub depth: Option<usize>,
}

/// A rule's test, and the same in words.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Test {
    pub test: String,
    pub words: String,
    /// The test that passes when this one fails, where that is simpler than `not(...)`.
    opposite: Option<(String, String)>,
    operator: &'static str,
}

/// The reason why an invariant cannot be a rule.
type Outcome<T> = Result<T, String>;

/// A path in the rule form, and as FHIRPath writes it without filters.
struct Path {
    steps: String,
    dotted: String,
}

pub(super) fn translate(expression: &str, scope: &Scope) -> Outcome<Test> {
    let expression = fhirpath::parse(expression).ok_or("its FHIRPath cannot be read")?;
    scope.test(&expression, "")
}

impl Test {
    fn simple(test: String, words: String, opposite_words: String) -> Self {
        Self { opposite: Some((format!("not({test})"), opposite_words)), test, words, operator: "" }
    }

    fn negated(self) -> Self {
        let fallback = || (format!("not({})", self.test), format!("not ({})", self.words));
        let (test, words) = self.opposite.clone().unwrap_or_else(fallback);
        let opposite = Some(match self.operator {
            "" => (self.test, self.words),
            _ => (format!("({})", self.test), format!("({})", self.words)),
        });
        Self { test, words, opposite, operator: "" }
    }

    fn joined(self, operator: &'static str, right: Self) -> Self {
        let part =
            |part: Self| match part.operator.is_empty() || (part.operator == operator && operator != "if") {
                true => (part.test, part.words),
                false => (format!("({})", part.test), format!("({})", part.words)),
            };
        let (left, right) = (part(self), part(right));
        let join = |left, right| match operator {
            "if" => format!("if {left} then {right}"),
            _ => format!("{left} {operator} {right}"),
        };
        Self { test: join(left.0, right.0), words: join(left.1, right.1), opposite: None, operator }
    }

    fn differs_from(self, other: Self) -> Self {
        let only_this = self.clone().joined("and", other.clone().negated());
        only_this.joined("or", self.negated().joined("and", other))
    }
}

impl Path {
    fn then(&self, step: &str, name: &str) -> Self {
        let steps = if self.steps == "." { step.to_owned() } else { format!("{}/{step}", self.steps) };
        let dotted = [&*self.dotted, name].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>();
        Self { steps: steps.replace("///", "//"), dotted: dotted.join(".") }
    }

    fn filtered(self, test: &str) -> Self {
        Self { steps: format!("{}[{test}]", self.steps), ..self }
    }

    fn words(&self) -> &str {
        if self.dotted.is_empty() { "this element" } else { &self.dotted }
    }

    fn test(&self, test: String, says: &str, denies: &str) -> Test {
        Test::simple(test, format!("{} {says}", self.words()), format!("{} {denies}", self.words()))
    }

    fn exists(&self) -> Test {
        self.test(self.steps.clone(), "is present", "is absent")
    }
}

impl Scope<'_> {
    /// `at` is the dotted path from the invariant's place to the element that a filter looks at.
    fn test(&self, expression: &Expression, at: &str) -> Outcome<Test> {
        match expression {
            Expression::Binary(left, operator, right) => self.binary(left, operator, right, at),
            Expression::Call(on, function, arguments) => self.call(on, function, arguments, at),
            _ => Ok(self.path(expression, at)?.exists()),
        }
    }

    fn call(&self, on: &Expression, function: &str, arguments: &[Expression], at: &str) -> Outcome<Test> {
        if let ("empty" | "exists", Expression::Call(list, name, filter)) = (function, on)
            && let ("where", [filter]) = (&**name, &filter[..])
            && **list == Expression::This
        {
            let test = self.test(filter, at)?;
            return Ok(if function == "empty" { test.negated() } else { test });
        }
        if let ("not", Expression::Binary(_, operator, _)) = (function, on)
            && operator == "as"
        {
            return Err("the rule form has no `as`".to_owned());
        }
        match (function, arguments) {
            ("not", []) => Ok(self.test(on, at)?.negated()),
            ("exists", []) => Ok(self.path(on, at)?.exists()),
            ("empty", []) => Ok(self.path(on, at)?.exists().negated()),
            ("hasValue", []) => {
                let path = self.path(on, at)?;
                Ok(path.test(path.then("@value", "").steps, "has a value", "has no value"))
            }
            ("isDistinct", []) => {
                let path = self.path(on, at)?;
                Ok(path.test(format!("unique({})", path.steps), "has no value twice", "has a value twice"))
            }
            ("all", [each]) => {
                let path = self.path(on, at)?;
                let each = self.test(each, &path.dotted)?;
                let words = format!("for each {}, {}", path.words(), each.words);
                let breaches = path.filtered(&each.negated().test);
                Ok(Test { words, opposite: None, ..breaches.exists().negated() })
            }
            ("is", [Expression::Child(_, kind)]) => self.is(on, kind, at),
            ("contains" | "startsWith", [Expression::Literal(text)]) if !text.contains('\\') => {
                let (before, verb) =
                    if function == "contains" { (".*", "contain") } else { ("", "start with") };
                let on = match on {
                    Expression::Call(on, name, _) if name == "toString" => on,
                    on => on,
                };
                let path = self.path(on, at)?;
                let test =
                    format!("{}[matches(@value, '{before}{}.*')]/@value", path.steps, regex::escape(text));
                Ok(path.test(test, &format!("does {verb} {text}"), &format!("does not {verb} {text}")))
            }
            _ => Err(format!("the rule form has no `{function}()`")),
        }
    }

    fn is(&self, on: &Expression, kind: &str, at: &str) -> Outcome<Test> {
        let path = self.path(on, at)?;
        let test = match on {
            Expression::Call(_, name, _) if name == "resolve" => format!("{}[named('{kind}')]", path.steps),
            _ if path.dotted.ends_with("resource") => path.then(kind, "").steps,
            _ => return Err("the rule form has no `is` for data types".to_owned()),
        };
        Ok(path.test(test, &format!("is a {kind}"), &format!("is no {kind}")))
    }

    fn binary(&self, left: &Expression, operator: &str, right: &Expression, at: &str) -> Outcome<Test> {
        let both = || Ok::<_, String>((self.test(left, at)?, self.test(right, at)?));
        let compares_tests =
            matches!(left, Expression::Call(_, name, _) if name == "exists" || name == "empty");
        match (operator, right) {
            ("and", _) => both().map(|(left, right)| left.joined("and", right)),
            ("or", _) => both().map(|(left, right)| left.joined("or", right)),
            ("implies", _) => both().map(|(left, right)| left.joined("if", right)),
            ("xor", _) => both().map(|(left, right)| left.differs_from(right)),
            ("!=", _) if compares_tests => both().map(|(left, right)| left.differs_from(right)),
            ("=", _) if compares_tests => both().map(|(left, right)| left.differs_from(right.negated())),
            ("is", Expression::Child(_, kind)) => self.is(left, kind, at),
            ("in", _) => {
                let (path, values) = (self.path(left, at)?, literals(right)?);
                let (test, values) = (format!("{} in ({})", path.steps, quoted(&values)), values.join(", "));
                Ok(path.test(test, &format!("is one of {values}"), &format!("is none of {values}")))
            }
            ("=" | "!=" | "<" | "<=" | ">" | ">=", _) => self.comparison(left, operator, right, at),
            _ => Err(format!("the rule form has no `{operator}`")),
        }
    }

    fn comparison(&self, left: &Expression, operator: &str, right: &Expression, at: &str) -> Outcome<Test> {
        let value = literals(right).ok().and_then(|mut values| values.pop());
        match (left, operator, value.as_deref()) {
            (Expression::Call(on, name, _), _, Some(number)) if name == "count" => {
                let path = self.path(on, at)?;
                let test = format!("count({}) {operator} {number}", path.steps);
                let says = |verb| format!("{verb} {operator} {number} times");
                Ok(path.test(test, &says("occurs"), &says("does not occur")))
            }
            (Expression::Binary(one, plus, other), ">", Some("0")) if plus == "+" => Ok(self
                .comparison(one, ">", right, at)?
                .joined("or", self.comparison(other, ">", right, at)?)),
            (_, "=" | "!=", Some(value)) => {
                let path = self.path(left, at)?;
                let test = format!("{} = '{value}'", path.steps);
                let test = path.test(test, &format!("is {value}"), &format!("is not {value}"));
                Ok(if operator == "=" { test } else { test.negated() })
            }
            (_, ">=" | ">", Some("0")) => {
                let path = self.path(left, at)?;
                let (pattern, says) = match operator {
                    ">" => ("[0.]*[1-9].*", "above zero"),
                    _ => ("[^-].*|-[0.]*", "zero or more"),
                };
                let test = format!("matches({}/@value, '{pattern}')", path.steps);
                Ok(path.test(test, &format!("is {says}"), &format!("is not {says}")))
            }
            (_, "<=" | ">=", None) => {
                let (low, high) = if operator == "<=" { (left, right) } else { (right, left) };
                let (low, high) = (self.path(low, at)?, self.path(high, at)?);
                let (says, denies) =
                    (format!("exceeds {}", high.words()), format!("does not exceed {}", high.words()));
                Ok(low.test(format!("{} > {}", low.steps, high.steps), &says, &denies).negated())
            }
            _ => Err(format!("the rule form has no such use of `{operator}`")),
        }
    }

    fn path(&self, expression: &Expression, at: &str) -> Outcome<Path> {
        match expression {
            Expression::This => Ok(Path { steps: ".".to_owned(), dotted: String::new() }),
            Expression::Variable(name) if name == "resource" => {
                let depth = self.depth.ok_or("the rule form has no `%resource` here")?;
                let steps =
                    vec![".."; depth + at.split('.').filter(|step| !step.is_empty()).count()].join("/");
                Ok(Path {
                    steps: if steps.is_empty() { ".".to_owned() } else { steps },
                    dotted: "the resource".into(),
                })
            }
            Expression::Child(on, name) => {
                let parent = self.path(on, at)?;
                let dotted = [at, &parent.dotted, name].into_iter().filter(|part| !part.is_empty());
                let step = match (self.choice)(&dotted.collect::<Vec<_>>().join(".")) {
                    names if names.is_empty() && name == "div" => "xhtml:div".to_owned(),
                    names if names.is_empty() => name.clone(),
                    names => format!("*[named({})]", quoted(names)),
                };
                // A resource stands inside the element that holds it.
                let holds_resource =
                    ["contained", "resource"].contains(&parent.dotted.rsplit('.').next().unwrap_or(""));
                Ok(if holds_resource { parent.then("*", "") } else { parent }.then(&step, name))
            }
            Expression::Call(on, function, arguments) => {
                let path = self.path(on, at)?;
                match (&**function, &arguments[..]) {
                    ("first", []) => Ok(path.filtered("1")),
                    ("resolve", []) => Ok(path.then("resolve()", "")),
                    ("descendants", []) => Ok(path.then("//", "")),
                    ("where", [filter]) => {
                        let filter = self.test(filter, &path.dotted)?;
                        let dotted = format!("{} where {}", path.words(), filter.words);
                        Ok(Path { dotted, ..path.filtered(&filter.test) })
                    }
                    _ => Err(format!("the rule form has no `{function}()`")),
                }
            }
            Expression::Variable(name) => Err(format!("the rule form has no `%{name}`")),
            Expression::Binary(_, operator, _) => {
                Err(format!("the rule form has no such use of `{operator}`"))
            }
            Expression::Literal(_) => Err("the rule form has no such use of a literal".to_owned()),
        }
    }
}

fn literals(expression: &Expression) -> Outcome<Vec<String>> {
    match expression {
        Expression::Literal(text) if !text.contains('\\') => Ok(vec![text.clone()]),
        Expression::Variable(name) if name == "ucum" => Ok(vec!["http://unitsofmeasure.org".to_owned()]),
        Expression::Binary(left, bar, right) if bar == "|" => {
            Ok([literals(left)?, literals(right)?].concat())
        }
        _ => Err("the rule form has `in` only for listed values".to_owned()),
    }
}
