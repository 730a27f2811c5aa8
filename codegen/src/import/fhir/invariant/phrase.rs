//! A claim in words, which can be denied and joined with others.

#[derive(Clone)]
pub(super) struct Phrase {
    pub words: String,
    /// Its denial, where that is simpler than "not (…)".
    opposite: Option<String>,
    connective: &'static str,
    /// It says that something is not so.
    is_denial: bool,
    /// What `or` joins, if that is the connective.
    alternatives: Vec<Phrase>,
}

impl Phrase {
    pub fn new(words: String) -> Self {
        Self { words, opposite: None, connective: "", is_denial: false, alternatives: Vec::new() }
    }

    pub fn about(subject: &str, says: &str, denies: &str) -> Self {
        Self { opposite: Some(format!("{subject} {denies}")), ..Self::new(format!("{subject} {says}")) }
    }

    pub fn negated(self) -> Self {
        let words = self.opposite.clone().unwrap_or_else(|| format!("not ({})", self.words));
        Self { is_denial: !self.is_denial, opposite: Some(self.bracketed()), ..Self::new(words) }
    }

    pub fn bracketed(&self) -> String {
        if self.connective.is_empty() { self.words.clone() } else { format!("({})", self.words) }
    }

    /// With `and`, `or` or `implies`.
    pub fn joined(self, connective: &'static str, right: Self) -> Self {
        let part = |own: &Self| {
            if own.connective == "and" && connective == "and" { own.words.clone() } else { own.bracketed() }
        };
        let words = match connective {
            "or" => {
                let alternatives = [self.into_alternatives(), right.into_alternatives()].concat();
                return Self {
                    connective,
                    alternatives: alternatives.clone(),
                    ..Self::new(either(&alternatives))
                };
            }
            "and" => format!("{} and {}", part(&self), part(&right)),
            _ => format!("if {} then {}", part(&self), part(&right)),
        };
        Self { connective, ..Self::new(words) }
    }

    fn into_alternatives(self) -> Vec<Self> {
        if self.alternatives.is_empty() { vec![self] } else { self.alternatives }
    }

    /// Its words as an operand, or if it is a denial those of what it denies.
    fn affirmed(&self) -> String {
        if self.is_denial { self.clone().negated().words } else { self.bracketed() }
    }

    pub fn differs_from(self, other: Self) -> Self {
        let [this, that] = [&self, &other].map(Self::affirmed);
        let words = match self.is_denial == other.is_denial {
            true => format!("either {this} or {that}, but not both"),
            false => format!("{this} exactly when {that}"),
        };
        Self { connective: "xor", ..Self::new(words) }
    }
}

/// Words for alternatives. "If there is a code then there is a system" tells a sender what to do, whereas "there is
/// no code or there is a system" does not.
fn either(alternatives: &[Phrase]) -> String {
    let (mut denials, mut demands): (Vec<_>, Vec<_>) = alternatives.iter().partition(|own| own.is_denial);
    if demands.is_empty() {
        demands.extend(denials.pop());
    }
    let conditions: Vec<_> = denials.into_iter().map(Phrase::affirmed).collect();
    let demands: Vec<_> = demands.into_iter().map(Phrase::bracketed).collect();
    match conditions.is_empty() {
        true => demands.join(" or "),
        false => format!("if {} then {}", conditions.join(" and "), demands.join(" or ")),
    }
}
