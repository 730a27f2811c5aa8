//! Pieces of the rule language, which know when they need brackets.

use std::fmt;

use crate::import::fhir::literal;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Connective,
    Comparison,
    Arithmetic,
    #[default]
    Chain,
}

#[derive(Clone, Default)]
pub(super) struct Code {
    text: String,
    level: Level,
    /// Its outermost operator.
    operator: String,
    /// What it denies, if it is a `not`.
    denied: Option<Box<Code>>,
}

impl Code {
    pub fn atom(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn is_here(&self) -> bool {
        self.text == "."
    }

    /// A string, with `char` for what a table's cell would change.
    pub fn string(text: &str) -> Self {
        if let Ok(quoted) = literal(text) {
            return Self::atom(quoted);
        }
        let is_safe = |c: char| c.is_ascii_graphic() && c != '\'';
        let mut pieces = Vec::new();
        for run in text.split_inclusive(|c| !is_safe(c)) {
            let safe = run.trim_end_matches(|c| !is_safe(c));
            pieces.extend((!safe.is_empty()).then(|| format!("'{safe}'")));
            pieces.extend(run[safe.len()..].chars().map(|c| format!("char({})", u32::from(c))));
        }
        Self { level: Level::Arithmetic, ..Self::atom(pieces.join(" & ")) }
    }

    fn above(&self, level: Level) -> String {
        if self.level > level { self.text.clone() } else { format!("({})", self.text) }
    }

    pub fn step(&self, step: &str) -> Self {
        let is_name = !step.contains('(');
        Self::atom(if self.is_here() && is_name {
            step.to_owned()
        } else {
            format!("{}/{step}", self.above(Level::Arithmetic))
        })
    }

    /// The same path with another last step, if it has this one.
    pub fn with_last(&self, step: &str, other: &str) -> Option<Self> {
        let stem = self.text.strip_suffix(step).filter(|stem| stem.is_empty() || stem.ends_with('/'))?;
        (self.level == Level::Chain).then(|| Self::atom(format!("{stem}{other}")))
    }

    pub fn filtered(&self, test: impl fmt::Display) -> Self {
        Self::atom(format!("{}[{test}]", self.above(Level::Arithmetic)))
    }

    pub fn call(&self, function: &str, arguments: &[Self]) -> Self {
        self.step(&Self::alone(function, arguments).text)
    }

    pub fn alone(function: &str, arguments: &[Self]) -> Self {
        let arguments: Vec<_> = arguments.iter().map(|own| &*own.text).collect();
        Self::atom(format!("{function}({})", arguments.join(", ")))
    }

    pub fn not(&self) -> Self {
        Self { denied: Some(self.clone().into()), ..Self::alone("not", std::slice::from_ref(self)) }
    }

    /// The same where the result is only asked whether it is true, so that two denials cancel.
    pub fn denial(&self) -> Self {
        self.denied.as_deref().cloned().unwrap_or_else(|| self.not())
    }

    pub fn negative(&self) -> Self {
        Self { level: Level::Arithmetic, ..Self::atom(format!("-{}", self.above(Level::Arithmetic))) }
    }

    fn joined(&self, operator: &str, right: &Self, level: Level) -> Self {
        let part = |own: &Self, may_run: bool| match may_run && own.operator == operator {
            true => own.text.clone(),
            false => own.above(level),
        };
        let left = part(self, level != Level::Comparison && operator != "implies");
        let right = part(right, matches!(operator, "and" | "or"));
        let text = match operator {
            "implies" => format!("if {left} then {right}"),
            _ => format!("{left} {operator} {right}"),
        };
        Self { text, level, operator: operator.to_owned(), denied: None }
    }

    pub fn computed(&self, operator: &str, right: &Self) -> Self {
        self.joined(operator, right, Level::Arithmetic)
    }

    pub fn compared(&self, operator: &str, right: &Self) -> Self {
        self.joined(operator, right, Level::Comparison)
    }

    /// With `and`, `or`, `xor` or `implies`.
    pub fn connected(&self, connective: &str, right: &Self) -> Self {
        self.joined(connective, right, Level::Connective)
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
