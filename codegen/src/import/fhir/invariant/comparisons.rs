//! FHIRPath's comparisons in the rule form.

use super::condition::Test;
use super::paths::operands;
use super::syntax::Expression;
use super::{Focus, Outcome, Translator, literal};
use crate::import::fhir::base::Member;

const UCUM: &str = "http://unitsofmeasure.org";

fn constant(expression: &Expression) -> Option<&str> {
    match expression {
        Expression::Literal(text) => Some(text),
        Expression::Variable(name) => match &**name {
            "ucum" => Some(UCUM),
            "sct" => Some("http://snomed.info/sct"),
            "loinc" => Some("http://loinc.org"),
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn literals(expression: &Expression) -> Option<Vec<&str>> {
    operands(expression, "|").into_iter().map(constant).collect()
}

/// What a function without arguments is called on.
fn subject<'a>(expression: &'a Expression, function: &str) -> Option<&'a Expression> {
    match expression {
        Expression::Call(on, name, arguments) if name == function && arguments.is_empty() => Some(on),
        _ => None,
    }
}

/// A bound on a count, in words.
fn amount(operator: &str, number: &str, unit: &str) -> String {
    let bound = match operator {
        "<" => "fewer than",
        "<=" => "at most",
        ">" => "more than",
        ">=" => "at least",
        "!=" => "other than",
        _ => "exactly",
    };
    format!("{bound} {number} {unit}{}", if number == "1" { "" } else { "s" })
}

impl Translator<'_, '_> {
    pub(super) fn membership(&mut self, item: &Expression, list: &Expression, at: &Focus) -> Outcome<Test> {
        let Some(values) = literals(list) else { return self.comparison(item, "=", list, at) };
        let (path, words) = (self.path(item, at)?, values.join(", "));
        let values = values.into_iter().map(literal).collect::<Outcome<Vec<_>>>()?;
        let test = format!("{} in ({})", path.steps, values.join(", "));
        Ok(at.settled(
            &path,
            false,
            path.test(test, &format!("is one of {words}"), &format!("is none of {words}")),
        ))
    }

    pub(super) fn comparison(
        &mut self,
        left: &Expression,
        operator: &str,
        right: &Expression,
        at: &Focus,
    ) -> Outcome<Test> {
        let mirrored = operator.chars().map(|c| match c {
            '<' => '>',
            '>' => '<',
            c => c,
        });
        let is_now = subject(right, "today").or(subject(right, "now")).is_some();
        match (literals(left), literals(right).as_deref()) {
            (Some(_), None) => self.comparison(right, &mirrored.collect::<String>(), left, at),
            (None, Some([value])) => self.with_value(left, operator, value, at),
            // The sender's day may be one before or after ours.
            (None, None) if is_now && operator.starts_with('<') => self.with_value(left, "<=", "today+1", at),
            (None, None) if is_now && operator.starts_with('>') => self.with_value(left, ">=", "today-1", at),
            (None, None) => self.with_path(left, operator, right, at),
            _ => Err(format!("the rule form has no such use of `{operator}`")),
        }
    }

    fn with_value(&mut self, left: &Expression, operator: &str, value: &str, at: &Focus) -> Outcome<Test> {
        let is_whole = value.parse::<u32>().is_ok();
        let counted: Option<Vec<_>> =
            operands(left, "+").into_iter().map(|term| subject(term, "count")).collect();
        if let Some(counted) = counted.filter(|_| is_whole) {
            return self.counts(&counted, operator, value, at);
        }
        if let Some(on) = subject(left, "length").filter(|_| is_whole) {
            let path = self.path(on, at)?;
            let says = |verb| format!("{verb} {}", amount(operator, value, "character"));
            let test = format!("length({}) {operator} {value}", path.values());
            return Ok(at.settled(&path, true, path.test(test, &says("has"), &says("does not have"))));
        }
        let (path, quoted) = (self.path(left, at)?, literal(value)?);
        if !path.members.is_empty() && path.members.iter().all(|member| !member.is_primitive()) {
            return Err(format!("{} has no single value to compare", path.words()));
        }
        let is = |sign: &str, words: &str| {
            let test = format!("{} {sign} {quoted}", path.steps);
            path.test(test, &format!("is {words}{value}"), &format!("is not {words}{value}"))
        };
        let has_sign = |pattern: &str, words: &str| {
            let test = format!("matches({}, '{pattern}')", path.values());
            path.test(test, &format!("is {words}"), &format!("is not {words}"))
        };
        // A decimal has many spellings.
        let equal = || match path.members.iter().any(|member| member.code() == "decimal") {
            true => path.exists().joined("and", is("<", "below ").joined("or", is(">", "above ")).negated()),
            false => is("=", ""),
        };
        let (test, passes_without) = match (operator, value) {
            ("=", _) => (equal(), false),
            ("!=", _) => (equal().negated(), true),
            (">", "0") => (has_sign("[0.]*[1-9].*", "above zero"), true),
            (">=", "0") => (has_sign("[^-].*|-[0.]*", "zero or more"), true),
            (">", _) => (is(">", "above "), false),
            ("<", _) => (is("<", "below "), false),
            (">=", _) => (is("<", "below ").negated(), true),
            _ => (is(">", "above ").negated(), true),
        };
        Ok(at.settled(&path, passes_without, test))
    }

    fn counts(&mut self, counted: &[&Expression], operator: &str, number: &str, at: &Focus) -> Outcome<Test> {
        let path = match counted {
            [only] => self.path(only, at)?,
            [others @ .., last] if (operator, number) == (">", "0") => {
                return Ok(self
                    .counts(others, ">", "0", at)?
                    .joined("or", self.counts(&[last], ">", "0", at)?));
            }
            _ => self.siblings(counted, at)?,
        };
        let test = format!("count({}) {operator} {number}", path.steps);
        let says = |verb| format!("{verb} {}", amount(operator, number, "time"));
        Ok(match (operator, number) {
            (">", "0") => path.test(test, "is present", "is absent"),
            _ => path.test(test, &says("occurs"), &says("does not occur")),
        })
    }

    fn with_path(
        &mut self,
        left: &Expression,
        operator: &str,
        right: &Expression,
        at: &Focus,
    ) -> Outcome<Test> {
        let (mut low, mut high) = (self.path(left, at)?, self.path(right, at)?);
        if operator.starts_with('>') {
            std::mem::swap(&mut low, &mut high);
        }
        let words = |verb| format!("{verb} {}", high.words());
        let equal = low.test(
            format!("{} = {}", low.compared(), high.compared()),
            &words("equals"),
            &words("differs from"),
        );
        let is_time = |member: &Member| matches!(member.code(), "date" | "dateTime" | "instant" | "time");
        let [does, does_not] = match low.members.iter().all(is_time) {
            true => ["is after", "is not after"],
            false => ["exceeds", "does not exceed"],
        };
        let exceeds = low.test(format!("{} > {}", low.steps, high.steps), &words(does), &words(does_not));
        let (test, passes_without) = match operator {
            "=" => (equal, false),
            "!=" => (equal.negated(), true),
            "<=" | ">=" => (exceeds.negated(), true),
            _ => (exceeds.negated().joined("and", equal.negated()), true),
        };
        Ok(at.settled(&high, passes_without, at.settled(&low, passes_without, test)))
    }
}
