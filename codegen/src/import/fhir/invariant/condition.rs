//! A rule's test together with the same in words.

#[derive(Clone, Debug, PartialEq)]
pub(in crate::import::fhir) struct Test {
    pub test: String,
    pub words: String,
    /// The test that passes when this one fails, where that is simpler than `not(...)`.
    opposite: Option<(String, String)>,
    operator: &'static str,
    /// It says that something is not so.
    is_denial: bool,
    /// What `or` joins, if that is the operator.
    alternatives: Vec<Test>,
}

impl Test {
    fn new(test: String, words: String) -> Self {
        Self { test, words, opposite: None, operator: "", is_denial: false, alternatives: Vec::new() }
    }

    pub fn simple(test: String, words: String, opposite_words: String) -> Self {
        Self { opposite: Some((format!("not({test})"), opposite_words)), ..Self::new(test, words) }
    }

    pub fn constant(passes: bool) -> Self {
        let always = Self::simple(".".to_owned(), "true".to_owned(), "false".to_owned());
        if passes { always } else { always.negated() }
    }

    /// The same test in other words.
    pub fn worded(self, words: String) -> Self {
        Self { operator: self.operator, ..Self::new(self.test, words) }
    }

    pub fn negated(self) -> Self {
        let fallback = || (format!("not({})", self.test), format!("not ({})", self.words));
        let (test, words) = self.opposite.clone().unwrap_or_else(fallback);
        Self { is_denial: !self.is_denial, opposite: Some(self.bracketed()), ..Self::new(test, words) }
    }

    /// Its test and its words, in brackets if they have an operator.
    fn bracketed(&self) -> (String, String) {
        match self.operator {
            "" => (self.test.clone(), self.words.clone()),
            _ => (format!("({})", self.test), format!("({})", self.words)),
        }
    }

    pub fn joined(self, operator: &'static str, right: Self) -> Self {
        let join = |left, right| match operator {
            "if" => format!("if {left} then {right}"),
            _ => format!("{left} {operator} {right}"),
        };
        let [first, second] =
            [&self, &right].map(|part| match part.operator == operator && operator != "if" {
                true => (part.test.clone(), part.words.clone()),
                false => part.bracketed(),
            });
        let joined = Self { operator, ..Self::new(join(first.0, second.0), join(first.1, second.1)) };
        if operator != "or" {
            return joined;
        }
        let alternatives = [self.into_alternatives(), right.into_alternatives()].concat();
        Self { words: either(&alternatives), alternatives, ..joined }
    }

    fn into_alternatives(self) -> Vec<Self> {
        if self.alternatives.is_empty() { vec![self] } else { self.alternatives }
    }

    /// Its words as an operand, or if it is a denial those of what it denies.
    fn affirmed(&self) -> String {
        if self.is_denial { self.clone().negated().words } else { self.bracketed().1 }
    }

    pub fn differs_from(self, other: Self) -> Self {
        let [this, that] = [&self, &other].map(Self::affirmed);
        let words = match self.is_denial == other.is_denial {
            true => format!("either {this} or {that}, but not both"),
            false => format!("{this} exactly when {that}"),
        };
        let only_this = self.clone().joined("and", other.clone().negated());
        only_this.joined("or", self.negated().joined("and", other)).worded(words)
    }
}

/// Words for alternatives. "If there is a code then there is a system" tells a sender what to do, whereas "there is
/// no code or there is a system" does not.
fn either(alternatives: &[Test]) -> String {
    let (mut denials, mut demands): (Vec<_>, Vec<_>) = alternatives.iter().partition(|own| own.is_denial);
    if demands.is_empty() {
        demands.extend(denials.pop());
    }
    let conditions: Vec<_> = denials.into_iter().map(Test::affirmed).collect();
    let demands: Vec<_> = demands.into_iter().map(|own| own.bracketed().1).collect();
    match conditions.is_empty() {
        true => demands.join(" or "),
        false => format!("if {} then {}", conditions.join(" and "), demands.join(" or ")),
    }
}
