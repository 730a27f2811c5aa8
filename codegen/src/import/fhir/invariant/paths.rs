//! FHIRPath's paths in the rule form, with the types of what they find.

use super::condition::Test;
use super::syntax::Expression;
use super::{Focus, Outcome, Translator, literal};
use crate::import::fhir::base::Member;
use crate::import::fhir::types::CONTAINER;
use crate::import::fhir::{any_of, quoted};

#[derive(Clone)]
pub(super) struct Path {
    pub steps: String,
    /// As FHIRPath writes it.
    pub dotted: String,
    /// What it may find. None is listed if that is not known.
    pub members: Vec<Member>,
    /// How far that lies under the invariant's own element, if it always does.
    pub depth: Option<usize>,
}

/// The words for `%context` and `%resource`.
const CONTEXT: &str = "this element";
const RESOURCE: &str = "the resource";

/// The way up by a number of steps.
pub(super) fn up(steps: usize) -> String {
    if steps == 0 { ".".to_owned() } else { vec![".."; steps].join("/") }
}

impl Path {
    pub fn then(&self, step: &str, name: &str, members: Vec<Member>) -> Self {
        let steps = if self.steps == "." { step.to_owned() } else { format!("{}/{step}", self.steps) };
        let dotted = match (&*self.dotted, name) {
            ("", only) | (only, "") => only.to_owned(),
            (owner @ (CONTEXT | RESOURCE), _) => format!("{owner}'s {name}"),
            (parent, _) => format!("{parent}.{name}"),
        };
        let depth = self.depth.map(|depth| depth + 1);
        Self { steps: steps.replace("///", "//"), dotted, members, depth }
    }

    pub fn filtered(self, test: &str) -> Self {
        Self { steps: format!("{}[{test}]", self.steps), ..self }
    }

    fn nothing(&self, members: Vec<Member>) -> Self {
        self.then("*[not(.)]", "", members)
    }

    /// It from the point of view of what it finds.
    pub fn focus(&self, empty: Option<bool>) -> Focus {
        let this = Self { steps: ".".to_owned(), dotted: String::new(), ..self.clone() };
        Focus { this, depth: self.depth, empty }
    }

    pub fn words(&self) -> &str {
        if self.dotted.is_empty() { CONTEXT } else { &self.dotted }
    }

    pub fn test(&self, test: String, says: &str, denies: &str) -> Test {
        Test::simple(test, format!("{} {says}", self.words()), format!("{} {denies}", self.words()))
    }

    pub fn exists(&self) -> Test {
        self.test(self.steps.clone(), "is present", "is absent")
    }

    pub fn is_complex(&self) -> bool {
        self.members.iter().any(|member| !member.is_primitive())
    }

    /// The steps to its values as text.
    pub fn values(&self) -> String {
        match self.members.iter().any(Member::is_attribute) {
            true => self.steps.clone(),
            false => self.then("@value", "", Vec::new()).steps,
        }
    }

    /// The steps to what is equal in equal values.
    pub fn compared(&self) -> String {
        if self.is_complex() { self.then("content()", "", Vec::new()).steps } else { self.steps.clone() }
    }

    fn holds_resource(&self) -> bool {
        self.members.iter().any(|member| member.type_name == CONTAINER)
    }
}

impl Translator<'_, '_> {
    pub(super) fn path(&mut self, expression: &Expression, at: &Focus) -> Outcome<Path> {
        match expression {
            Expression::This => Ok(at.this.clone()),
            Expression::Variable(name) => self.variable(name, at),
            Expression::Child(on, name) => {
                let parent = self.path(on, at)?;
                self.child(parent, name)
            }
            Expression::Call(on, function, arguments) => {
                let path = self.path(on, at)?;
                self.applied(path, function, arguments, at)
            }
            Expression::Binary(on, operator, kind) if operator == "as" => {
                let path = self.path(on, at)?;
                self.of_type(path, kind)
            }
            Expression::Binary(_, operator, _) if operator == "|" => {
                self.siblings(&operands(expression, "|"), at)
            }
            Expression::Binary(_, operator, _) => {
                Err(format!("the rule form has no such use of `{operator}`"))
            }
            Expression::Literal(_) => Err("the rule form has no such use of a literal".to_owned()),
        }
    }

    /// One path for several children of one element.
    pub(super) fn siblings(&mut self, each: &[&Expression], at: &Focus) -> Outcome<Path> {
        let (mut members, mut names) = (Vec::new(), Vec::new());
        for expression in each {
            let path = self.path(expression, at)?;
            if path.members.is_empty() || path.steps != step_to(&path.members) || path.steps.starts_with('@')
            {
                return Err("the rule form joins only the children of one element".to_owned());
            }
            members.extend(path.members);
            names.push(path.dotted);
        }
        Ok(at.this.then(&step_to(&members), &names.join(" or "), members))
    }

    fn variable(&self, name: &str, at: &Focus) -> Outcome<Path> {
        let is_resource = self.context.iter().all(|member| self.from.base.is_a(member, "Resource"));
        let dotted = if name == "context" { CONTEXT } else { RESOURCE }.to_owned();
        match (name, at.depth) {
            ("context", Some(depth)) | ("resource", Some(depth)) if name == "context" || is_resource => {
                Ok(Path { steps: up(depth), dotted, members: self.context.to_vec(), depth: Some(0) })
            }
            ("resource", _) => {
                let members =
                    self.resource.map_or_else(|| self.resources(), |name| vec![Member::of_type(name)]);
                Ok(Path { steps: "nearest(typed(Resource))".to_owned(), dotted, members, depth: None })
            }
            _ => Err(format!("the rule form has no `%{name}` here")),
        }
    }

    fn resources(&self) -> Vec<Member> {
        self.from.base.resources().map(Member::of_type).collect()
    }

    /// A resource stands inside the element that holds it.
    pub(super) fn opened(&self, path: Path) -> Path {
        if path.holds_resource() { path.then("*", "", self.resources()) } else { path }
    }

    fn child(&self, parent: Path, name: &str) -> Outcome<Path> {
        let base = self.from.base;
        // An expression may start with the name of its own type.
        if name.starts_with(char::is_uppercase) && parent.members.iter().any(|member| base.is_a(member, name))
        {
            return Ok(parent);
        }
        let parent = self.opened(parent);
        let members: Vec<_> = parent.members.iter().flat_map(|member| base.named(member, name)).collect();
        match (&parent.members[..], &members[..]) {
            ([], _) => Ok(parent.then(name, name, members)),
            // An invariant on a choice may speak of what only another of its types has.
            ([own], []) if own.choice().is_some() && self.context == [own.clone()] => {
                Ok(parent.nothing(members))
            }
            ([own, ..], []) => Err(format!("{} has no element `{name}`", own.code())),
            _ => Ok(parent.then(&step_to(&members), name, members)),
        }
    }

    pub(super) fn of_type(&self, path: Path, kind: &Expression) -> Outcome<Path> {
        let Expression::Child(_, kind) = kind else { return Err("expected the name of a type".to_owned()) };
        let is_unknown = path.members.is_empty();
        if path.holds_resource() {
            return Ok(path.then(kind, "", vec![Member::of_type(kind)]));
        } else if is_unknown && self.from.base.model(kind).is_some() {
            return Ok(Path {
                members: vec![Member::of_type(kind)],
                ..path.filtered(&format!("typed({kind})"))
            });
        }
        let mut members = path.members.clone();
        members.retain(|member| self.from.base.is_a(member, kind));
        let name =
            |member: &Member| if member.steps.is_empty() { member.code() } else { member.name() }.to_owned();
        match members.len() {
            _ if is_unknown => Err(format!("the type `{kind}` is not known")),
            0 => Ok(path.nothing(vec![Member::of_type(kind)])),
            count if count == path.members.len() => Ok(path),
            _ => {
                let path = path.filtered(&format!("named({})", quoted(members.iter().map(name))));
                Ok(Path { members, ..path })
            }
        }
    }

    fn applied(&mut self, path: Path, function: &str, arguments: &[Expression], at: &Focus) -> Outcome<Path> {
        match (function, arguments) {
            ("toString" | "toInteger" | "toDecimal" | "getValue" | "single" | "distinct", []) => Ok(path),
            // The rule form takes the first under each parent.
            ("first", []) if path.steps.ends_with(|c: char| c.is_alphanumeric()) => Ok(path.filtered("1")),
            ("resolve", []) => {
                let targets = path.members.iter().flat_map(|member| member.targets().unwrap_or_default());
                let targets: Vec<_> = targets.map(Member::of_type).collect();
                Ok(path.then("resolve()", "", if targets.is_empty() { self.resources() } else { targets }))
            }
            ("children", []) => Ok(path.then("*", "", Vec::new())),
            ("descendants", []) => Ok(Path { depth: None, ..path.then("//*", "", Vec::new()) }),
            ("repeat", [Expression::Child(on, name)]) if **on == Expression::This => {
                let members = self.child(path.clone(), name)?.members;
                Ok(Path { depth: None, ..path.then(&format!("//{name}"), name, members) })
            }
            ("ofType" | "as", [kind]) => self.of_type(path, kind),
            ("extension", [Expression::Literal(url)]) => {
                Ok(self.child(path, "extension")?.filtered(&format!("@url = {}", literal(url)?)))
            }
            ("select", [each]) => self.path(each, &Focus { this: path, ..*at }),
            ("where", [filter]) => {
                let filter = self.test(filter, &path.focus(Some(false)))?;
                let dotted = format!("{} (where {})", path.words(), filter.words);
                Ok(Path { dotted, ..path.filtered(&filter.test) })
            }
            ("intersect", [other]) => {
                let (among, other) = self.among(&path, other, at)?;
                Ok(Path {
                    dotted: format!("{} that is among {other}", path.words()),
                    ..path.filtered(&among)
                })
            }
            _ => Err(format!("the rule form has no `{function}()`")),
        }
    }

    /// The test that what a path finds is among the values of an expression beside it, and that expression in words.
    pub(super) fn among(&mut self, path: &Path, other: &Expression, at: &Focus) -> Outcome<(String, String)> {
        let height = path.depth.zip(at.this.depth).and_then(|(inner, outer)| inner.checked_sub(outer));
        let height = height.ok_or("the rule form cannot compare with what lies at another depth")?;
        let inner = path.focus(None);
        let other =
            self.path(other, &Focus { this: Path { steps: up(height), ..at.this.clone() }, ..inner })?;
        Ok((format!("{} = {}", inner.this.compared(), other.compared()), other.words().to_owned()))
    }
}

fn step_to(members: &[Member]) -> String {
    let has_element = members.iter().any(|member| !member.is_attribute());
    any_of(members.iter().filter(|member| member.is_attribute() != has_element).map(Member::name))
}

/// What a run of one operator joins.
pub(super) fn operands<'a>(expression: &'a Expression, joining: &str) -> Vec<&'a Expression> {
    match expression {
        Expression::Binary(left, operator, right) if operator == joining => {
            [operands(left, joining), operands(right, joining)].concat()
        }
        _ => vec![expression],
    }
}
