//! A parser for FHIRPath, the language of FHIR's invariants.

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    /// The element that the invariant is about.
    This,
    Literal(String),
    Variable(String),
    Child(Box<Expression>, String),
    Call(Box<Expression>, String, Vec<Expression>),
    Binary(Box<Expression>, String, Box<Expression>),
}

/// From the loosest to the tightest.
const OPERATORS: &[&[&str]] = &[
    &["implies"],
    &["or", "xor"],
    &["and"],
    &["in", "contains"],
    &["=", "!=", "~", "!~"],
    &["<", "<=", ">", ">="],
    &["|"],
    &["is", "as"],
    &["+", "-", "&"],
    &["*", "/", "div", "mod"],
];

/// More tokens than any invariant needs, and few enough to keep the recursion shallow.
const MOST_TOKENS: usize = 400;

pub(super) fn parse(text: &str) -> Option<Expression> {
    let token = regex::Regex::new(
        r"'(?:[^'\\]|\\.)*'|`[^`]*`|@[0-9T:.+Z-]*[0-9Z]|[0-9]+(?:\.[0-9]+)?|[%$]?\w+|[<>!][=~]|\S",
    )
    .ok()?;
    let tokens: Vec<_> = token.find_iter(text).map(|found| found.as_str()).collect();
    let mut parser = Parser { tokens: Some(&tokens[..]).filter(|all| all.len() <= MOST_TOKENS)? };
    parser.binary(0).filter(|_| parser.tokens.is_empty())
}

/// An escape that FHIRPath does not have stays, since it is then meant for a regular expression.
fn unescaped(literal: &str) -> String {
    let (mut text, mut chars) = (String::new(), literal.chars());
    while let Some(c) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some(own @ ('\'' | '"' | '`' | '\\' | '/'))) => text.push(own),
            (c, escaped) => text.extend([Some(c), escaped].into_iter().flatten()),
        }
    }
    text
}

struct Parser<'a> {
    tokens: &'a [&'a str],
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.tokens.split_off_first().copied()
    }

    fn eat(&mut self, any_of: &[&str]) -> Option<&'a str> {
        self.tokens.first().filter(|token| any_of.contains(token))?;
        self.next()
    }

    fn binary(&mut self, level: usize) -> Option<Expression> {
        let Some(operators) = OPERATORS.get(level) else { return self.chain() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = self.eat(operators) {
            left = Expression::Binary(left.into(), operator.to_owned(), self.binary(level + 1)?.into());
        }
        Some(left)
    }

    fn chain(&mut self) -> Option<Expression> {
        let mut expression = match self.next()? {
            "(" => self.binary(0).filter(|_| self.eat(&[")"]).is_some())?,
            "$this" => Expression::This,
            token @ ("true" | "false") => Expression::Literal(token.to_owned()),
            token if token.starts_with(|c: char| c.is_ascii_digit()) => Expression::Literal(token.to_owned()),
            "-" => {
                Expression::Literal(format!("-{}", self.next().filter(|next| next.parse::<f64>().is_ok())?))
            }
            token if token.starts_with('@') => Expression::Literal(token[1..].to_owned()),
            token if token.starts_with('%') => Expression::Variable(token[1..].to_owned()),
            token => match token.strip_prefix('\'') {
                Some(text) => Expression::Literal(unescaped(text.strip_suffix('\'')?)),
                None => self.step(Expression::This, token)?,
            },
        };
        while let Some(sign) = self.eat(&[".", "["]) {
            expression = match (sign, self.next()?) {
                (".", name) => self.step(expression, name)?,
                (_, "0") => {
                    self.eat(&["]"]).map(|_| Expression::Call(expression.into(), "first".into(), vec![]))?
                }
                _ => return None,
            };
        }
        Some(expression)
    }

    fn step(&mut self, on: Expression, name: &str) -> Option<Expression> {
        let name =
            Some(name.trim_matches('`')).filter(|name| name.starts_with(char::is_alphabetic))?.to_owned();
        if self.eat(&["("]).is_none() {
            return Some(Expression::Child(on.into(), name));
        }
        let mut arguments = Vec::new();
        while self.eat(&[")"]).is_none() {
            arguments.push(self.binary(0)?);
            self.eat(&[","]);
        }
        Some(if name == "trace" { on } else { Expression::Call(on.into(), name, arguments) })
    }
}
