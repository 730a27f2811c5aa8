//! Turns an invariant's FHIRPath into a rule's test that means the same, or says why there is none.

pub(super) mod built_in;
mod conditions;
mod notation;
mod paths;
mod patterns;
mod phrase;
mod syntax;
mod values;
mod words;

use notation::Code;
pub(super) use patterns::{compiled, in_words};
use syntax::Expression;

use super::base::Member;
use super::library::Node;
use super::output::{ENFORCED, NOT_CHECKABLE};
use super::{Outcome, Reading};

pub(super) struct Translator<'r, 'a> {
    pub from: &'r mut Reading<'a>,
    /// What the invariant's element may be.
    pub context: &'r [Member],
    /// The type of the resource around it, where that is known.
    pub resource: Option<&'r str>,
    /// The invariant is FHIR's own. Those were written for a draft of FHIRPath, in which a regular expression was for
    /// the whole value, `as` took a list, and much that now gives nothing gave false.
    pub is_core: bool,
}

/// A test for a rule, and the same in words.
pub(super) struct Translation {
    pub test: String,
    pub words: String,
}

/// An expression of the rule language, and what is known of its result.
#[derive(Clone)]
struct Term {
    code: Code,
    /// The same as a plain path, if there is one.
    path: Option<Code>,
    /// The elements that it may find. None is listed if that is not known.
    members: Vec<Member>,
    /// It has at most one item.
    is_single: bool,
    /// How far its elements lie under the invariant's own, if they always do.
    depth: Option<usize>,
}

impl From<Code> for Term {
    fn from(code: Code) -> Self {
        Self { code, path: None, members: Vec::new(), is_single: false, depth: None }
    }
}

impl Term {
    /// The one element at a path.
    fn element(path: &str, members: &[Member], depth: Option<usize>) -> Self {
        let code = Code::atom(path);
        Self { path: Some(code.clone()), code, members: members.to_vec(), is_single: true, depth }
    }
}

/// Where a part of an expression stands.
#[derive(Clone)]
struct Focus {
    this: Term,
    /// How far the rule's `.` lies under the invariant's element.
    depth: Option<usize>,
    /// The rule is on an extension, and the invariant on what holds that.
    is_on_parent: bool,
    /// It stands under an odd number of negations.
    is_negated: bool,
    /// An absent value is unequal to any other, and no other empty result breaks the invariant.
    is_lenient: bool,
    /// Those that `defineVariable` has defined.
    variables: Vec<String>,
}

impl Focus {
    /// The focus on each item of a list.
    fn inside(&self, list: &Term) -> Self {
        let mut this = Term::element(".", &list.members, list.depth);
        // A computed value is at no path.
        this.path.take_if(|_| list.members.is_empty());
        Self { this, depth: list.depth, is_negated: false, is_lenient: false, ..self.clone() }
    }

    /// The same with the variables that a chain defines.
    fn after(&self, mut chain: &Expression) -> Self {
        let mut focus = self.clone();
        while let Expression::Child(on, _) | Expression::Call(on, ..) = chain {
            if let Expression::Call(_, function, arguments) = chain
                && function == "defineVariable"
            {
                focus.variables.extend(arguments.first().and_then(Expression::string));
            }
            chain = on;
        }
        focus
    }
}

fn parsed(expression: &str) -> Outcome<Expression> {
    syntax::parse(expression).ok_or_else(|| "its FHIRPath cannot be read".to_owned())
}

impl Translator<'_, '_> {
    /// Adds the rule for an invariant, or says why there is none.
    pub fn import(&mut self, invariant: &Node, place: (&str, &str)) {
        let key = &invariant.text("key").replace([' ', '@'], "-");
        let test = match invariant.extension("bestpractice") {
            Some("true") if place.0 == "DomainResource" => {
                Err("it is advice on good practice, which would warn of nearly every resource".to_owned())
            }
            _ if key.is_empty() => Err("the invariant has no key".to_owned()),
            _ => self.translate(invariant.text("expression"), &self.start(".")),
        };
        match test {
            Ok(Translation { test, words }) => {
                let severity = if invariant.text("severity") == "warning" { "warning" } else { "error" };
                self.from.out.rule(key, place, severity, &test, &format!("expected that {words}"));
                self.from.out.cover(key, place, ENFORCED, "");
            }
            Err(reason) => self.from.out.cover(key, place, NOT_CHECKABLE, &reason),
        }
    }

    /// Whether an invariant with the key of one of the core's says something else. A snapshot repeats the core's
    /// invariants, often with no source, so only the expression tells a copy from a profile's own.
    pub fn reuses_key(&mut self, invariant: &Node) -> bool {
        let (key, expression) = (invariant.text("key"), invariant.text("expression"));
        if let Some(copies) = built_in::expressions(key) {
            return !copies.contains(&expression);
        }
        match (self.from.base.tests_of(key), self.translate(expression, &self.start("."))) {
            // The core has no rule for what cannot be translated, nor for its advice on good practice.
            (tests, own) if tests.is_empty() => own.is_ok() && invariant.extension("bestpractice").is_none(),
            (tests, own) => !own.is_ok_and(|own| tests.contains(&&*own.test)),
        }
    }

    /// For a rule on an extension, the test that an invariant is true of what holds it.
    pub fn on_parent(&mut self, expression: &str) -> Outcome<Translation> {
        self.translate(expression, &Focus { depth: Some(1), is_on_parent: true, ..self.start("..") })
    }

    /// The test that an element is among those that an expression finds from the resource around it.
    pub fn finds_this(&mut self, expression: &str) -> Outcome<String> {
        let this = Term::element("nearest(typed(Resource))", self.context, None);
        let found = self.code(&parsed(expression)?, &Focus { this, depth: None, ..self.start(".") })?;
        Ok(format!("node() = {}", found.step("node()")))
    }

    fn start(&self, path: &str) -> Focus {
        let this = Term::element(path, self.context, Some(0));
        Focus {
            this,
            depth: Some(0),
            is_on_parent: false,
            is_negated: false,
            is_lenient: self.is_core,
            variables: Vec::new(),
        }
    }

    fn translate(&mut self, expression: &str, at: &Focus) -> Outcome<Translation> {
        let (expression, base) = (parsed(expression)?, self.from.base);
        let test = self.test(&expression, at)?.code.to_string();
        let words =
            words::Wording { is_core: self.is_core, base, context: self.context }.claim(&expression).words;
        Ok(Translation { test, words: crate::text::plain(&words) })
    }
}
