//! A parser for FHIRPath, the language of FHIR's invariants.

use std::sync::LazyLock;

use regex::Regex;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    /// `$this`, which is also where a path starts.
    This,
    Empty,
    Boolean(bool),
    String(String),
    Number(String),
    /// A number and its unit.
    Quantity(String, String),
    /// A date or a time, without its `@`.
    Temporal(String),
    /// With its `%` or `$`.
    Variable(String),
    Child(Box<Expression>, String),
    /// An index is the function `[]`, and a sign the function `-`.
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

const CALENDAR: [&str; 8] = ["year", "month", "week", "day", "hour", "minute", "second", "millisecond"];

/// More than any invariant needs, and few enough to keep the recursion shallow.
const MOST_TOKENS: usize = 800;
const DEEPEST: usize = 30;

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let time = r"T(?:\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d:\d\d)?)?";
    let tokens = [
        r"//[^\r\n]*|/\*(?s:.*?)\*/",
        r#"%?'(?s:[^'\\]|\\.)*'|%?`[^`]*`|%?"[^"]*""#,
        &format!(r"@(?:\d{{4}}(?:-\d\d(?:-\d\d)?)?)?(?:{time})?"),
        r"[0-9]+(?:\.[0-9]+)?|[%$]?\w+|[<>!][=~]|\S",
    ];
    Regex::new(&tokens.join("|")).expect("the tokens are a regular expression")
});

pub(super) fn parse(text: &str) -> Option<Expression> {
    let tokens = TOKEN.find_iter(text).map(|found| found.as_str());
    let tokens: Vec<_> =
        tokens.filter(|token| !token.starts_with("//") && !token.starts_with("/*")).collect();
    let mut parser = Parser { tokens: Some(&tokens[..]).filter(|all| all.len() <= MOST_TOKENS)?, depth: 0 };
    parser.expression().filter(|_| parser.tokens.is_empty())
}

/// An escape that FHIRPath does not have stays, since it is then meant for a regular expression.
fn unescaped(literal: &str) -> Option<String> {
    let (mut text, mut chars) = (String::new(), literal.strip_prefix('\'')?.strip_suffix('\'')?.chars());
    while let Some(c) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some(own @ ('\'' | '"' | '`' | '\\' | '/'))) => text.push(own),
            (_, Some('f')) => text.push('\x0c'),
            (_, Some('n')) => text.push('\n'),
            (_, Some('r')) => text.push('\r'),
            (_, Some('t')) => text.push('\t'),
            (_, Some('u')) => {
                let digits = String::from_iter(chars.by_ref().take(4));
                text.push(char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?);
            }
            (c, escaped) => text.extend([Some(c), escaped].into_iter().flatten()),
        }
    }
    Some(text)
}

struct Parser<'a> {
    tokens: &'a [&'a str],
    depth: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.tokens.split_off_first().copied()
    }

    fn eat(&mut self, any_of: &[&str]) -> Option<&'a str> {
        self.tokens.first().filter(|token| any_of.contains(token))?;
        self.next()
    }

    fn expression(&mut self) -> Option<Expression> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth <= DEEPEST)?;
        self.binary(0).inspect(|_| self.depth -= 1)
    }

    fn closed_by(&mut self, bracket: &str) -> Option<Expression> {
        self.expression().filter(|_| self.eat(&[bracket]).is_some())
    }

    fn binary(&mut self, level: usize) -> Option<Expression> {
        let Some(operators) = OPERATORS.get(level) else { return self.signed() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = self.eat(operators) {
            let right = self.binary(level + 1)?;
            left = match operator {
                "is" | "as" => Expression::Call(left.into(), operator.to_owned(), vec![right]),
                ">" if let Some(any) = any_exists(&left, &right) => any,
                _ => Expression::Binary(left.into(), operator.to_owned(), right.into()),
            };
        }
        Some(left)
    }

    fn signed(&mut self) -> Option<Expression> {
        match self.eat(&["+", "-"]) {
            Some("-") => Some(Expression::Call(self.signed()?.into(), "-".to_owned(), Vec::new())),
            Some(_) => self.signed(),
            None => self.chain(),
        }
    }

    fn chain(&mut self) -> Option<Expression> {
        let mut expression = self.term()?;
        while let Some(sign) = self.eat(&[".", "["]) {
            expression = match sign {
                "." => self.next().and_then(|name| self.step(expression, name))?,
                _ => Expression::Call(expression.into(), "[]".to_owned(), vec![self.closed_by("]")?]),
            };
        }
        Some(expression)
    }

    fn term(&mut self) -> Option<Expression> {
        let token = self.next()?;
        Some(match token.chars().next()? {
            '(' => self.closed_by(")")?,
            '{' => self.eat(&["}"]).map(|_| Expression::Empty)?,
            '\'' => Expression::String(unescaped(token)?),
            '@' => Expression::Temporal(Some(&token[1..]).filter(|time| time.len() > 2)?.to_owned()),
            '0'..='9' => self.number(token)?,
            _ if token == "$this" => Expression::This,
            '%' | '$' => Expression::Variable(token.replace(['`', '\'', '"'], "")),
            _ if let Ok(truth) = token.parse() => Expression::Boolean(truth),
            _ => self.step(Expression::This, token)?,
        })
    }

    fn number(&mut self, digits: &str) -> Option<Expression> {
        let unit = match self.tokens.first() {
            Some(word) if CALENDAR.contains(&word.strip_suffix('s').unwrap_or(word)) => (*word).to_owned(),
            Some(code) if code.starts_with('\'') => unescaped(code)?,
            _ => return Some(Expression::Number(digits.to_owned())),
        };
        self.next().map(|_| Expression::Quantity(digits.to_owned(), unit))
    }

    fn step(&mut self, on: Expression, name: &str) -> Option<Expression> {
        let is_name = |name: &&str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let name = Some(name.trim_matches(['`', '"'])).filter(is_name)?.to_owned();
        if self.eat(&["("]).is_none() {
            return Some(Expression::Child(on.into(), name));
        }
        let mut arguments = Vec::new();
        while self.eat(&[")"]).is_none() {
            if !arguments.is_empty() {
                self.eat(&[","])?;
            }
            arguments.push(self.expression()?);
        }
        Some(if name == "trace" { on } else { Expression::Call(on.into(), name, arguments) })
    }
}

impl Expression {
    /// What a run of one operator joins.
    pub fn operands(&self, joining: &str) -> Vec<&Self> {
        match self {
            Self::Binary(left, operator, right) if operator == joining => {
                [left.operands(joining), right.operands(joining)].concat()
            }
            _ => vec![self],
        }
    }

    /// What a function without arguments is called on.
    pub fn input_of(&self, function: &str) -> Option<&Self> {
        match self {
            Self::Call(on, name, arguments) if name == function && arguments.is_empty() => Some(on),
            _ => None,
        }
    }

    /// The text of a string, or of a variable that FHIR defines as one.
    pub fn string(&self) -> Option<String> {
        let name = match self {
            Self::String(text) => return Some(text.clone()),
            Self::Variable(name) => name,
            _ => return None,
        };
        match name.split_once('-').unwrap_or((name, "")) {
            ("%ucum", "") => Some("http://unitsofmeasure.org".to_owned()),
            ("%sct", "") => Some("http://snomed.info/sct".to_owned()),
            ("%loinc", "") => Some("http://loinc.org".to_owned()),
            ("%vs", id) => Some(format!("http://hl7.org/fhir/ValueSet/{id}")),
            ("%ext", id) => Some(format!("http://hl7.org/fhir/StructureDefinition/{id}")),
            _ => None,
        }
    }

    /// Whether it gives a boolean that is no element, if it gives anything.
    pub fn is_condition(&self) -> bool {
        const FUNCTIONS: &str = "exists empty not all allTrue anyTrue allFalse anyFalse hasValue isDistinct is subsetOf \
            supersetOf matches matchesFull startsWith endsWith contains memberOf conformsTo comparable";
        match self {
            Self::Boolean(_) => true,
            Self::Call(_, function, _) => {
                FUNCTIONS.split(' ').any(|listed| listed == function) || function.starts_with("convertsTo")
            }
            Self::Binary(_, operator, _) => OPERATORS[..6].iter().any(|level| level.contains(&&**operator)),
            _ => false,
        }
    }
}

/// `a.count() + b.count() > 0` as `a.exists() or b.exists()`, which is plainer in words and quicker to check.
fn any_exists(sum: &Expression, limit: &Expression) -> Option<Expression> {
    let exists = |own: &Expression| {
        Some(Expression::Call(own.input_of("count")?.clone().into(), "exists".to_owned(), Vec::new()))
    };
    let all = sum.operands("+").into_iter().map(exists).collect::<Option<Vec<_>>>()?;
    let any =
        all.into_iter().reduce(|any, next| Expression::Binary(any.into(), "or".to_owned(), next.into()));
    any.filter(|_| matches!(limit, Expression::Number(number) if number == "0"))
}
