//! The language of rules and selectors, and its parser.

use std::cmp::Ordering;

use super::Builder;
use super::ir::{Check, Condition, MANY, PackId, Shape, Step, Test, TypeId};
use crate::fault::{Fault, Place};

/// Each named check.
const CHECKS: &[(&str, Check)] = &[
    ("time", Check::Time),
    ("time-offset", Check::TimeOffset),
    ("date", Check::Date),
    ("nhs-number", Check::NhsNumber),
    ("uuid", Check::Uuid),
    ("uri", Check::Uri),
    ("id", Check::Id),
    ("id-reference", Check::IdReference),
];

pub(super) fn named_check(name: &str, place: &Place) -> Result<Check, Fault> {
    let names = || CHECKS.iter().map(|check| check.0);
    CHECKS.iter().find(|check| check.0 == name).map(|check| check.1).ok_or_else(|| {
        let known = format!("the checks are {}", names().collect::<Vec<_>>().join(", "));
        place.fault(format!("unknown check `{name}`")).suggest_closest(name, names(), &known)
    })
}

/// The type of the element that a test is on, where that is known. Paths are checked against it.
type Context = Option<TypeId>;

pub(super) struct Parser<'a> {
    builder: &'a Builder,
    /// The rule, row or model that has the test, in ever more detail.
    owner: &'a [&'a str],
    pack: PackId,
    place: &'a Place,
    rest: &'a str,
    depth: usize,
}

impl Builder {
    pub(super) fn test(
        &self,
        text: &str,
        owner: &[&str],
        pack: PackId,
        context: Context,
        place: &Place,
    ) -> Result<Condition, Fault> {
        let mut parser = Parser { builder: self, owner, pack, place, rest: text, depth: 0 };
        let test = parser.test(context)?;
        parser.end(Condition { text: text.to_owned(), test })
    }

    pub(super) fn path(
        &self,
        text: &str,
        owner: &[&str],
        pack: PackId,
        place: &Place,
    ) -> Result<Vec<Step>, Fault> {
        let mut parser = Parser { builder: self, owner, pack, place, rest: text, depth: 0 };
        let path = parser.path(None)?;
        parser.end(path)
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "_-.:".contains(c)
}

impl<'a> Parser<'a> {
    fn end<T>(&self, value: T) -> Result<T, Fault> {
        if self.rest.trim().is_empty() { Ok(value) } else { Err(self.expected("`and`, `or` or the end")) }
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.rest.trim() {
            "" => "the end".to_owned(),
            rest => format!("`{}`", rest.chars().take(30).collect::<String>()),
        };
        self.place
            .fault(format!("expected {what} in the test, but found {found}"))
            .suggest("see Rules in the table format")
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_word = token.ends_with(char::is_alphabetic);
        let rest = self
            .rest
            .trim_start()
            .strip_prefix(token)
            .filter(|rest| !is_word || !rest.starts_with(is_name_char));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn need(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        let text = self.rest.trim_start();
        let uri = if text.starts_with('{') { text.find('}').map_or(0, |end| end + 1) } else { 0 };
        let length = text[uri..].find(|c| !is_name_char(c)).map_or(text.len(), |end| uri + end);
        if length == 0 {
            return Err(self.expected("a name"));
        }
        self.rest = &text[length..];
        Ok(&text[..length])
    }

    fn literal(&mut self) -> Result<String, Fault> {
        let text = self.rest.trim_start();
        let quote = text.chars().next().filter(|c| matches!(c, '\'' | '"'));
        let (value, rest) = quote
            .and_then(|quote| text[1..].split_once(quote))
            .ok_or_else(|| self.expected("a quoted value"))?;
        self.rest = rest;
        Ok(value.to_owned())
    }

    fn literals(&mut self) -> Result<Vec<String>, Fault> {
        let mut values = vec![self.literal()?];
        while self.eat(",") {
            values.push(self.literal()?);
        }
        self.need(")").map(|()| values)
    }

    fn test(&mut self, context: Context) -> Result<Test, Fault> {
        self.depth += 1;
        if self.depth > 40 {
            return Err(self
                .place
                .fault("the test is nested too deeply")
                .suggest("split it into several rules"));
        }
        let test = if self.eat("if") {
            let condition = self.test(context)?;
            self.need("then")?;
            Test::Any(vec![Test::Not(Box::new(condition)), self.test(context)?])
        } else {
            self.joined("or", Test::Any, |parser| {
                parser.joined("and", Test::All, |parser| parser.term(context))
            })?
        };
        self.depth -= 1;
        Ok(test)
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Test>) -> Test,
        part: impl Fn(&mut Self) -> Result<Test, Fault>,
    ) -> Result<Test, Fault> {
        let mut parts = vec![part(self)?];
        while self.eat(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn term(&mut self, context: Context) -> Result<Test, Fault> {
        let test = if self.eat("(") {
            self.test(context)?
        } else if self.eat("not(") {
            Test::Not(Box::new(self.test(context)?))
        } else if self.eat("is(") {
            let name = self.name()?;
            Test::Is(self.builder.find_identified_template(name, self.pack, self.place)?)
        } else if self.eat("typed(") {
            Test::Typed(self.builder.model.closed(self.named_type()?))
        } else if self.eat("conforms(") {
            Test::Conforms(self.named_type()?)
        } else if self.eat("ordered(") {
            let (path, mut tests) = (self.path(context)?, Vec::new());
            while self.eat(",") {
                tests.push(self.test(None)?);
            }
            Test::Ordered(path, tests)
        } else if self.eat("length(") {
            return self.bounded(context, Test::Length);
        } else if self.eat("unique(") {
            Test::Unique(self.path(context)?)
        } else if self.eat("same(") {
            Test::Same(self.path(context)?)
        } else if self.eat("matches(") {
            let (path, regex) = (self.first_argument(context)?, self.literal()?);
            Test::Matches(path, self.builder.pattern(&regex, &regex, self.owner, self.pack, self.place)?)
        } else if self.eat("check(") {
            Test::Passes(self.first_argument(context)?, named_check(self.name()?, self.place)?)
        } else if self.eat("member(") {
            let (path, name) = (self.first_argument(context)?, self.name()?);
            Test::Member(path, self.builder.find_set(name, self.pack, self.place)?)
        } else if self.eat("named(") {
            return self.literals().map(Test::Named);
        } else if self.eat("refers-to(") {
            return self.literals().map(Test::RefersTo);
        } else if self.eat("count(") {
            return self.bounded(context, Test::Count);
        } else {
            return self.comparison(context);
        };
        self.need(")").map(|()| test)
    }

    fn first_argument(&mut self, context: Context) -> Result<Vec<Step>, Fault> {
        let path = self.path(context)?;
        self.need(",").map(|()| path)
    }

    fn named_type(&mut self) -> Result<TypeId, Fault> {
        self.builder.find_type(self.name()?, self.pack, self.place)
    }

    fn bounded(&mut self, context: Context, within: fn(Vec<Step>, u32, u32) -> Test) -> Result<Test, Fault> {
        let path = self.path(context)?;
        self.need(")")?;
        let operator = ["<=", ">=", "!=", "<", ">", "="].into_iter().find(|operator| self.eat(operator));
        let operator = operator.ok_or_else(|| self.expected("a comparison"))?;
        let number = self.name()?.parse::<u32>().ok().filter(|number| *number < MANY);
        let number = number.ok_or_else(|| self.expected("a number before this"))?;
        Ok(match operator {
            "<=" => within(path, 0, number),
            ">=" => within(path, number, MANY),
            ">" => within(path, number + 1, MANY),
            "=" => within(path, number, number),
            "<" if number > 0 => within(path, 0, number - 1),
            "<" => within(path, 1, 0),
            _ => Test::Not(Box::new(within(path, number, number))),
        })
    }

    fn is_at_literal(&self) -> bool {
        self.rest.trim_start().starts_with(['\'', '"'])
    }

    /// A URL stands for all its spellings.
    fn spelled(&self, values: Vec<String>) -> Vec<String> {
        let spellings = &self.builder.model.packs[self.pack].spellings.rows;
        let others =
            spellings.iter().filter(|row| values.contains(&row.current) && !values.contains(&row.url));
        values.iter().chain(others.map(|row| &row.url)).cloned().collect()
    }

    fn comparison(&mut self, context: Context) -> Result<Test, Fault> {
        let path = self.path(context)?;
        if self.eat("!=") {
            self.literal().map(|value| Test::NotIn(path, self.spelled(vec![value])))
        } else if self.eat("<") {
            Ok(Test::Compares(path, Ordering::Less, self.literal()?))
        } else if self.eat(">") {
            Ok(match self.is_at_literal() {
                true => Test::Compares(path, Ordering::Greater, self.literal()?),
                false => Test::Exceeds(path, self.path(context)?),
            })
        } else if self.eat("in") {
            self.need("(")?;
            self.literals().map(|values| Test::In(path, self.spelled(values)))
        } else if !self.eat("=") {
            Ok(Test::Exists(path))
        } else if self.is_at_literal() {
            self.literal().map(|value| Test::In(path, self.spelled(vec![value])))
        } else {
            Ok(Test::Share(path, self.path(context)?))
        }
    }

    fn path(&mut self, mut context: Context) -> Result<Vec<Step>, Fault> {
        let mut steps = Vec::new();
        let mut descends = self.eat("//");
        if !descends && self.eat("/") {
            steps.push(Step::Root);
            context = None;
        }
        loop {
            let step = self.step(descends)?;
            context = match &step {
                Some(Step::Child(name)) => self.follow(context, Shape::Element, name)?,
                Some(Step::Attribute(name)) => self.follow(context, Shape::Attribute, name)?,
                Some(_) => None,
                None => context,
            };
            steps.extend(step);
            while self.eat("[") {
                let filter = match (self.eat("1]"), steps.last_mut()) {
                    (true, Some(Step::Child(name))) => Step::FirstChild(std::mem::take(name)),
                    (true, Some(Step::AnyChild)) => Step::FirstChild("*".to_owned()),
                    (true, _) => {
                        return Err(self
                            .place
                            .fault("`[1]` can only follow a name or `*`")
                            .suggest("see Rules in the table format"));
                    }
                    (false, _) => {
                        steps.push(Step::Filter(self.test(context)?));
                        self.need("]")?;
                        continue;
                    }
                };
                steps.pop();
                steps.push(filter);
            }
            descends = self.eat("//");
            if !descends && !self.eat("/") {
                return Ok(steps);
            }
        }
    }

    /// The step `.` is none.
    fn step(&mut self, descends: bool) -> Result<Option<Step>, Fault> {
        if descends {
            return Ok(Some(Step::Descendant(if self.eat("*") { "*" } else { self.name()? }.to_owned())));
        }
        let plain = [("..", Some(Step::Parent)), (".", None), ("*", Some(Step::AnyChild))];
        let calls = [
            ("text()", Step::Text),
            ("resolve()", Step::Resolve),
            ("content()", Step::Content),
            ("node()", Step::Node),
        ];
        let calls = calls.map(|(token, step)| (token, Some(step)));
        match plain.into_iter().chain(calls).find(|(token, _)| self.eat(token)) {
            Some((_, step)) => Ok(step),
            None if self.eat("nearest(") => {
                let test = self.test(None)?;
                self.need(")").map(|()| Some(Step::Nearest(test)))
            }
            None if self.eat("@") => Ok(Some(Step::Attribute(self.name()?.to_owned()))),
            None => Ok(Some(Step::Child(self.name()?.to_owned()))),
        }
    }

    /// A name that nothing here could have would make a test that cannot fail.
    fn follow(&self, context: Context, shape: Shape, name: &str) -> Result<Context, Fault> {
        let model = &self.builder.model;
        let Some(id) = context.filter(|_| !name.starts_with("xsi:")) else { return Ok(None) };
        if let Some((row, _)) = model.types[id].member(shape, name) {
            return Ok(row.model);
        }
        let could_have = |other: TypeId| {
            let rows = model.types[other].rows.iter().flat_map(|row| row.descendants());
            model.types[other].member(shape, name).is_some()
                || (shape == Shape::Element && rows.into_iter().any(|row| row.shape == Shape::AnyElement))
        };
        match model.offspring(id).into_iter().any(could_have) {
            true => Ok(None),
            false => Err(self.builder.no_such_member(id, shape, name, self.place)),
        }
    }
}
