//! An invariant in words, for its finding. A guide's own sentence is its owner's.

use super::patterns;
use super::phrase::Phrase;
use super::syntax::Expression;
use crate::import::fhir::base::{Base, Member};

/// Each comparison with its words for any values, for times and for counts.
const COMPARISONS: [(&str, &str, &str, &str); 6] = [
    ("=", "", "", "exactly"),
    ("!=", "", "", "other than"),
    ("<", "below ", "before ", "fewer than"),
    (">=", "below ", "before ", "at least"),
    (">", "above ", "after ", "more than"),
    ("<=", "above ", "after ", "at most"),
];

pub(super) struct Wording<'a> {
    /// Whether a regular expression is for the whole value.
    pub is_core: bool,
    pub base: &'a Base,
    pub context: &'a [Member],
}

impl Wording<'_> {
    pub fn claim(&self, expression: &Expression) -> Phrase {
        match expression {
            Expression::Boolean(truth) => Phrase::new(truth.to_string()),
            Expression::Binary(left, operator, right) if expression.is_condition() => {
                self.relation(left, operator, right)
            }
            Expression::Call(on, function, arguments)
                if let Some(phrase) = self.property(on, function, arguments) =>
            {
                phrase
            }
            Expression::Child(..) => Phrase::about(&self.noun(expression), "holds", "does not hold"),
            _ => Phrase::about(&self.noun(expression), "is true", "is not true"),
        }
    }

    fn relation(&self, left: &Expression, operator: &str, right: &Expression) -> Phrase {
        let are_claims = left.is_condition() && right.is_condition();
        let is = |subject, words: String| {
            Phrase::about(&self.noun(subject), &format!("is {words}"), &format!("is not {words}"))
        };
        match operator {
            "and" => self.claim(left).joined("and", self.claim(right)),
            "or" => self.claim(left).joined("or", self.claim(right)),
            "implies" => self.claim(left).joined("implies", self.claim(right)),
            "xor" => self.claim(left).differs_from(self.claim(right)),
            "!=" if are_claims => self.claim(left).differs_from(self.claim(right)),
            "=" if are_claims => self.claim(left).differs_from(self.claim(right).negated()),
            "contains" => self.relation(right, "in", left),
            "in" => {
                let listed: Vec<_> = right.operands("|").into_iter().map(|own| self.noun(own)).collect();
                let listed = listed.join(", ");
                Phrase::about(
                    &self.noun(left),
                    &format!("is one of {listed}"),
                    &format!("is none of {listed}"),
                )
            }
            "~" => is(left, format!("like {}", self.noun(right))),
            "!~" => self.relation(left, "~", right).negated(),
            _ => {
                let (_, plain, timed, bound) =
                    COMPARISONS.into_iter().find(|own| own.0 == operator).unwrap_or_default();
                let amount = |subject, [does, does_not]: [&str; 2], unit| {
                    let number = self.noun(right);
                    let amount = format!("{bound} {number} {unit}{}", if number == "1" { "" } else { "s" });
                    Phrase::about(
                        &self.noun(subject),
                        &format!("{does} {amount}"),
                        &format!("{does_not} {amount}"),
                    )
                };
                match (left.input_of("count"), left.input_of("length"), right) {
                    (Some(counted), _, Expression::Number(_)) => {
                        amount(counted, ["occurs", "does not occur"], "time")
                    }
                    (_, Some(text), Expression::Number(_)) => {
                        amount(text, ["has", "does not have"], "character")
                    }
                    _ => {
                        let side = if self.is_time(left) || self.is_time(right) { timed } else { plain };
                        let phrase = is(left, format!("{side}{}", self.noun(right)));
                        if ["!=", "<=", ">="].contains(&operator) {
                            Phrase::new(phrase.negated().words)
                        } else {
                            phrase
                        }
                    }
                }
            }
        }
    }

    /// The elements at a path, as far as its names tell.
    fn members(&self, path: &Expression) -> Vec<Member> {
        match path {
            Expression::Child(on, name) => {
                self.members(on).iter().flat_map(|own| self.base.named(own, name)).collect()
            }
            Expression::Call(on, ..) => self.members(on),
            _ => self.context.to_vec(),
        }
    }

    fn is_time(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Temporal(_) => true,
            Expression::Child(..) => self
                .members(expression)
                .iter()
                .any(|own| ["date", "dateTime", "instant", "time"].contains(&own.code())),
            Expression::Call(on, function, _) => {
                ["today", "now"].contains(&&**function) || function.ends_with("Boundary") && self.is_time(on)
            }
            _ => false,
        }
    }

    fn property(&self, on: &Expression, function: &str, arguments: &[Expression]) -> Option<Phrase> {
        let about = |says: &str, denies: &str| Phrase::about(&self.noun(on), says, denies);
        let with = |says, denies, other| {
            let other = self.noun(other);
            about(&format!("{says} {other}"), &format!("{denies} {other}"))
        };
        Some(match (function, arguments) {
            ("not", []) => self.claim(on).negated(),
            ("exists", []) => about("is present", "is absent"),
            ("empty", []) => about("is present", "is absent").negated(),
            ("exists", [test]) => Phrase::about(&self.filtered(on, test), "is present", "is absent"),
            ("all", [each]) => Phrase::new(format!("for each {}, {}", self.noun(on), self.claim(each).words)),
            ("hasValue", []) => about("has a value", "has no value"),
            ("isDistinct", []) => about("has no value twice", "has a value twice"),
            ("is", [kind]) => with("is a", "is no", kind),
            ("subsetOf", [other]) => with("is among", "is not among", other),
            ("contains", [part]) => with("contains", "does not contain", part),
            ("startsWith", [part]) => with("starts with", "does not start with", part),
            ("endsWith", [part]) => with("ends with", "does not end with", part),
            ("memberOf", [set]) => with("is in", "is not in", set),
            ("conformsTo", [profile]) => with("follows", "does not follow", profile),
            ("matches" | "matchesFull", [Expression::String(regex)]) => {
                let [has, lacks] =
                    patterns::both_in_words(regex, self.is_core || function == "matchesFull").ok()?;
                about(&has, &lacks)
            }
            ("iif", [condition, then, others @ ..]) if *on == Expression::This => {
                let otherwise =
                    others.iter().map(|own| format!(", and otherwise {}", self.claim(own).bracketed()));
                let words = self.claim(condition).joined("implies", self.claim(then)).words;
                Phrase::new(words + &otherwise.collect::<String>())
            }
            _ => return None,
        })
    }

    fn filtered(&self, on: &Expression, test: &Expression) -> String {
        format!("{} (where {})", self.noun(on), self.claim(test).words)
    }

    fn noun(&self, expression: &Expression) -> String {
        let dotted = |on: &Expression, step: &str| match on {
            Expression::This => step.to_owned(),
            Expression::Variable(_) => format!("{}'s {step}", self.noun(on)),
            _ => format!("{}.{step}", self.noun(on)),
        };
        match expression {
            _ if let Some(text) = expression.string() => text,
            Expression::This | Expression::String(_) => "it".to_owned(),
            Expression::Variable(name) if name == "%context" => "this element".to_owned(),
            Expression::Variable(name) => format!("the {}", name[1..].replace("rootR", "outermost r")),
            Expression::Empty => "nothing".to_owned(),
            Expression::Boolean(truth) => truth.to_string(),
            Expression::Number(text) | Expression::Temporal(text) => text.clone(),
            Expression::Quantity(amount, unit) => format!("{amount} {unit}"),
            Expression::Child(on, name) => dotted(on, name),
            Expression::Binary(..) if expression.is_condition() => {
                format!("whether {}", self.claim(expression).bracketed())
            }
            Expression::Binary(_, operator, _) => {
                let operands: Vec<_> =
                    expression.operands(operator).into_iter().map(|own| self.noun(own)).collect();
                format!("({})", operands.join(&format!(" {} ", operator.replace('|', "or"))))
            }
            Expression::Call(on, function, arguments) => match (&**function, &arguments[..]) {
                ("where", [test]) => self.filtered(on, test),
                ("toString" | "single", []) => self.noun(on),
                ("as" | "ofType", [kind]) => format!("{} (as a {})", self.noun(on), self.noun(kind)),
                ("select", [each]) if !each.is_condition() => dotted(on, &self.noun(each)),
                ("-", _) => format!("-{}", self.noun(on)),
                ("today" | "now", []) => function.clone(),
                ("first" | "last", []) => format!("the {function} {}", self.noun(on)),
                ("count", []) => format!("the number of {}", self.noun(on)),
                ("[]", [index]) => format!("{}[{}]", self.noun(on), self.noun(index)),
                _ => {
                    let arguments: Vec<_> = arguments.iter().map(|own| self.noun(own)).collect();
                    dotted(on, &format!("{function}({})", arguments.join(", ")))
                }
            },
        }
    }
}
