//! A rule's test together with the same in words.

#[derive(Clone, Debug, PartialEq)]
pub(in crate::import::fhir) struct Test {
    pub test: String,
    pub words: String,
    /// The test that passes when this one fails, where that is simpler than `not(...)`.
    opposite: Option<(String, String)>,
    operator: &'static str,
}

impl Test {
    pub fn simple(test: String, words: String, opposite_words: String) -> Self {
        Self { opposite: Some((format!("not({test})"), opposite_words)), test, words, operator: "" }
    }

    pub fn constant(passes: bool) -> Self {
        let always = Self::simple(".".to_owned(), "true".to_owned(), "false".to_owned());
        if passes { always } else { always.negated() }
    }

    /// The same test in other words.
    pub fn worded(self, words: String) -> Self {
        Self { words, opposite: None, ..self }
    }

    pub fn negated(self) -> Self {
        let fallback = || (format!("not({})", self.test), format!("not ({})", self.words));
        let (test, words) = self.opposite.clone().unwrap_or_else(fallback);
        let opposite = Some(match self.operator {
            "" => (self.test, self.words),
            _ => (format!("({})", self.test), format!("({})", self.words)),
        });
        Self { test, words, opposite, operator: "" }
    }

    pub fn joined(self, operator: &'static str, right: Self) -> Self {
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

    pub fn differs_from(self, other: Self) -> Self {
        let only_this = self.clone().joined("and", other.clone().negated());
        only_this.joined("or", self.negated().joined("and", other))
    }
}
