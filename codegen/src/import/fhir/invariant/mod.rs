//! Turns an invariant's FHIRPath into a rule's test, where the rule form can say the same.

mod comparisons;
mod condition;
mod paths;
mod syntax;

use condition::Test;
use paths::{Path, operands};
use syntax::Expression;

use super::base::Member;
use super::library::Node;
use super::output::{ENFORCED, NOT_CHECKABLE};
use super::{Outcome, Reading, literal};
use crate::model::pattern::Pattern;
use crate::model::pattern_words;

/// The invariants that are beyond the rule form, and that the runtime checks for every release.
const BUILT_IN: &[&str] = &["bdl-7", "dom-3", "ele-1", "ref-1", "txt-1", "txt-2"];

pub(super) struct Translator<'r, 'a> {
    pub from: &'r mut Reading<'a>,
    /// What the invariant's element may be.
    pub context: &'r [Member],
    /// The type of the resource around it, where that is known.
    pub resource: Option<&'r str>,
    /// FHIR's own regular expressions are meant for the whole value, and those of a profile for any part.
    pub is_core: bool,
}

/// Where a part of an expression is evaluated.
struct Focus {
    /// The way to `$this`.
    this: Path,
    /// How far the element at which that starts lies under the invariant's own.
    depth: Option<usize>,
    /// What a comparison with nothing counts as. In a filter that is false. Elsewhere FHIRPath gives no verdict,
    /// and it counts as its author would expect.
    empty: Option<bool>,
}

impl Focus {
    fn negated(&self) -> Self {
        Self { this: self.this.clone(), depth: self.depth, empty: self.empty.map(|empty| !empty) }
    }

    /// A test of a value, corrected for the case that there is none.
    fn settled(&self, value: &Path, passes_without: bool, test: Test) -> Test {
        match self.empty.filter(|wanted| *wanted != passes_without) {
            None => test,
            Some(false) => value.exists().joined("and", test),
            Some(true) => value.exists().negated().joined("or", test),
        }
    }
}

impl Translator<'_, '_> {
    /// Adds the rule for an invariant, or says why there is none.
    pub fn import(&mut self, invariant: &Node, place: (&str, &str)) {
        let key = &invariant.text("key").replace([' ', '@'], "-");
        if BUILT_IN.contains(&&**key) {
            return self.from.out.cover(key, place, ENFORCED, "by the runtime");
        }
        // Advice on good practice would put a warning on nearly every message.
        let test = match invariant.extension("bestpractice") {
            Some("true") => Err("it is advice on good practice".to_owned()),
            _ if key.is_empty() => Err("the invariant has no key".to_owned()),
            _ => self.translate(invariant.text("expression")),
        };
        match test {
            Ok(Test { test, words, .. }) => {
                let severity = if invariant.text("severity") == "warning" { "warning" } else { "error" };
                self.from.out.rule(key, place, severity, &test, &format!("expected that {words}"));
                self.from.out.cover(key, place, ENFORCED, "");
            }
            Err(reason) => self.from.out.cover(key, place, NOT_CHECKABLE, &reason),
        }
    }

    pub fn translate(&mut self, expression: &str) -> Outcome<Test> {
        let expression = syntax::parse(expression).ok_or("its FHIRPath cannot be read")?;
        self.test(&expression, &self.start().focus(None))
    }

    fn start(&self) -> Path {
        Path { steps: ".".to_owned(), dotted: String::new(), members: self.context.to_vec(), depth: Some(0) }
    }

    /// The test that an element is among those that an expression finds from the resource around it.
    pub fn finds_this(&mut self, expression: &str) -> Outcome<String> {
        let expression = syntax::parse(expression).ok_or("its FHIRPath cannot be read")?;
        let start = Path { steps: "nearest(typed(Resource))".to_owned(), depth: None, ..self.start() };
        let at = Focus { this: start, depth: None, empty: None };
        Ok(format!("node() = {}/node()", self.path(&expression, &at)?.steps))
    }

    fn test(&mut self, expression: &Expression, at: &Focus) -> Outcome<Test> {
        match expression {
            Expression::Literal(text) if text == "true" || text == "false" => {
                Ok(Test::constant(text == "true"))
            }
            Expression::Binary(left, operator, right) if !["as", "|"].contains(&&**operator) => {
                self.binary(left, operator, right, at)
            }
            Expression::Call(on, function, arguments) => match self.call(on, function, arguments, at)? {
                Some(test) => Ok(test),
                None => self.truth(expression, at),
            },
            _ => self.truth(expression, at),
        }
    }

    /// A boolean is its value, and anything else is true if it is there.
    fn truth(&mut self, expression: &Expression, at: &Focus) -> Outcome<Test> {
        let path = self.path(expression, at)?;
        if path.members.iter().all(|member| member.code() != "boolean") {
            return Ok(path.exists());
        }
        let is_true = path.test(format!("{} = 'true'", path.steps), "is true", "is not true");
        Ok(at.settled(&path, false, is_true))
    }

    fn exists(&mut self, expression: &Expression, at: &Focus) -> Outcome<Test> {
        match expression {
            Expression::Call(on, name, filter)
                if name == "where" && **on == Expression::This && at.this.steps == "." =>
            {
                let filter = filter.first().ok_or("`where()` needs a condition")?;
                self.test(filter, &Focus { empty: Some(false), ..at.negated() })
            }
            // A condition gives a value whether it holds or not.
            Expression::Call(on, name, each) if name == "select" && each.iter().any(is_condition) => {
                self.exists(on, at)
            }
            Expression::Binary(left, bar, right) if bar == "|" => {
                Ok(self.exists(left, at)?.joined("or", self.exists(right, at)?))
            }
            _ => Ok(self.path(expression, at)?.exists()),
        }
    }

    /// None is given for a function whose result is no boolean.
    fn call(
        &mut self,
        on: &Expression,
        function: &str,
        arguments: &[Expression],
        at: &Focus,
    ) -> Outcome<Option<Test>> {
        let filtered = || Expression::Call(on.clone().into(), "where".to_owned(), arguments.to_vec());
        let test = match (function, arguments) {
            ("not", []) => self.test(on, &at.negated())?.negated(),
            ("exists", []) => self.exists(on, at)?,
            ("exists", [_]) => self.exists(&filtered(), at)?,
            ("empty", []) => self.exists(on, at)?.negated(),
            ("is", [kind]) => self.is(on, kind, at)?,
            ("all", [each]) => self.all(on, each, at)?,
            ("allTrue" | "anyTrue", []) => {
                let (list, each) = match on {
                    Expression::Call(list, name, each) if name == "select" && each.len() == 1 => {
                        (&**list, &each[0])
                    }
                    list => (list, &Expression::This),
                };
                let asked = if function == "allTrue" { "all" } else { "exists" };
                return self.call(list, asked, std::slice::from_ref(each), at);
            }
            ("iif", [condition, then, others @ ..]) => {
                let at = Focus { this: self.path(on, at)?, ..*at };
                let condition = self.test(condition, &Focus { empty: Some(false), ..at.negated() })?;
                let otherwise = others.first().map_or(Ok(Test::constant(true)), |own| self.test(own, &at))?;
                let then = condition.clone().joined("if", self.test(then, &at)?);
                then.joined("and", condition.joined("or", otherwise))
            }
            _ => {
                let path = self.path(on, at)?;
                return self.of_values(&path, function, arguments, at);
            }
        };
        Ok(Some(test))
    }

    fn of_values(
        &mut self,
        path: &Path,
        function: &str,
        arguments: &[Expression],
        at: &Focus,
    ) -> Outcome<Option<Test>> {
        let test = match (function, arguments) {
            ("hasValue", []) => path.test(path.values(), "has a value", "has no value"),
            ("isDistinct", []) => {
                path.test(format!("unique({})", path.compared()), "has no value twice", "has a value twice")
            }
            ("subsetOf", [other]) => {
                let (among, other) = self.among(path, other, at)?;
                let strays = path.clone().filtered(&format!("not({among})"));
                strays.exists().negated().worded(format!("each {} is among {other}", path.words()))
            }
            ("contains" | "startsWith" | "endsWith", [Expression::Literal(text)]) => {
                let (before, after, verb) = match function {
                    "contains" => (".*", ".*", "contain"),
                    "startsWith" => ("", ".*", "start with"),
                    _ => (".*", "", "end with"),
                };
                let pattern = compiled(&format!("(?s){before}{}{after}", regex::escape(text)))?;
                let test = format!("{}[matches(., {pattern})]", path.values());
                at.settled(
                    path,
                    false,
                    path.test(test, &format!("does {verb} {text}"), &format!("does not {verb} {text}")),
                )
            }
            ("matches" | "matchesFull", [Expression::Literal(text)]) => {
                let is_whole = self.is_core
                    || function == "matchesFull"
                    || (text.starts_with('^')
                        && text.ends_with('$')
                        && !text.ends_with("\\$")
                        && !text.contains('|'));
                let pattern = compiled(&if is_whole { text.clone() } else { format!("(?s).*(?:{text}).*") })?;
                let [has, lacks] = match is_whole {
                    true => in_words(text).map(|words| [format!("is {words}"), format!("is not {words}")])?,
                    false => pattern_words::of_search(&unquoted(text)?),
                };
                at.settled(
                    path,
                    true,
                    path.test(format!("matches({}, {pattern})", path.values()), &has, &lacks),
                )
            }
            ("memberOf", [Expression::Literal(url)]) => {
                let set = self.from.value_set(url)?;
                let test = format!("member({}, {set})", path.steps);
                let is_member = path.test(test, &format!("is in {set}"), &format!("is not in {set}"));
                at.settled(path, true, path.exists().negated().joined("or", is_member))
            }
            ("conformsTo", [Expression::Literal(url)]) => {
                let (name, path) = (self.from.profile(url)?.name, self.opened(path.clone()));
                let test = path.clone().filtered(&format!("conforms({name})")).steps;
                path.test(test, &format!("follows {name}"), &format!("does not follow {name}"))
            }
            _ => return Ok(None),
        };
        Ok(Some(test))
    }

    fn all(&mut self, on: &Expression, each: &Expression, at: &Focus) -> Outcome<Test> {
        if let Expression::Child(union, name) = on
            && let parts @ [_, _, ..] = &operands(union, "|")[..]
        {
            let mut tests = parts
                .iter()
                .map(|part| self.all(&Expression::Child((*part).clone().into(), name.clone()), each, at));
            return tests.try_fold(Test::constant(true), |all, test| Ok(all.joined("and", test?)));
        }
        let path = self.path(on, at)?;
        let each = self.test(each, &path.focus(None))?;
        let words = format!("for each {}, {}", path.words(), each.words);
        Ok(path.filtered(&each.negated().test).exists().negated().worded(words))
    }

    fn is(&mut self, on: &Expression, kind: &Expression, at: &Focus) -> Outcome<Test> {
        let path = self.path(on, at)?;
        let typed = self.of_type(path.clone(), kind)?;
        let kind = typed.members.first().map_or("", Member::code);
        let test = path.test(typed.steps.clone(), &format!("is a {kind}"), &format!("is no {kind}"));
        // What lies outside the message may well be of the type.
        let is_remote = at.empty.is_none() && path.steps.ends_with("resolve()");
        Ok(if is_remote { path.exists().joined("if", test) } else { test })
    }

    fn binary(&mut self, left: &Expression, operator: &str, right: &Expression, at: &Focus) -> Outcome<Test> {
        let compares_tests = is_condition(left) || is_condition(right);
        let mut both = |first: &Focus| Ok::<_, String>((self.test(left, first)?, self.test(right, at)?));
        match operator {
            "and" => both(at).map(|(left, right)| left.joined("and", right)),
            "or" => both(at).map(|(left, right)| left.joined("or", right)),
            "implies" => both(&at.negated()).map(|(left, right)| left.joined("if", right)),
            "xor" => both(at).map(|(left, right)| left.differs_from(right)),
            "!=" if compares_tests => both(at).map(|(left, right)| left.differs_from(right)),
            "=" if compares_tests => both(at).map(|(left, right)| left.differs_from(right.negated())),
            "is" => self.is(left, right, at),
            "in" => self.membership(left, right, at),
            "contains" => self.membership(right, left, at),
            "=" | "!=" | "<" | "<=" | ">" | ">=" => self.comparison(left, operator, right, at),
            _ => Err(format!("the rule form has no `{operator}`")),
        }
    }
}

/// Whether an expression gives a boolean that is no element.
fn is_condition(expression: &Expression) -> bool {
    const FUNCTIONS: &str =
        "exists empty not all hasValue isDistinct is matches startsWith endsWith contains memberOf";
    match expression {
        Expression::Call(_, function, _) => FUNCTIONS.split(' ').any(|listed| listed == function),
        Expression::Binary(_, operator, _) => {
            !["as", "|", "+", "-", "&", "*", "/", "div", "mod"].contains(&&**operator)
        }
        _ => false,
    }
}

/// A regular expression as a rule writes it, if the generator can compile it.
pub(super) fn compiled(regex: &str) -> Outcome<String> {
    let regex = regex.replace("\\'", "'").replace('\'', r"\x27").replace("  ", r" \x20");
    pattern(&regex)?;
    literal(&regex)
}

pub(super) fn in_words(regex: &str) -> Outcome<String> {
    Ok(pattern_words::of_pattern(&unquoted(regex)?))
}

fn unquoted(regex: &str) -> Outcome<Pattern> {
    pattern(&regex.replace("\\'", "'"))
}

fn pattern(regex: &str) -> Outcome<Pattern> {
    Pattern::compile(regex, regex).map_err(|cause| format!("its regular expression cannot be used: {cause}"))
}
