//! Limits on a value and its length, and what the extensions of a definition demand.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::invariant::{compiled, in_words};
use crate::import::fhir::library::Node;
use crate::import::fhir::output::join;
use crate::import::fhir::{Outcome, literal, quoted};

/// UCUM's usual prefixes, each with its power of ten, and the units that they go with.
const PREFIXES: [(&str, i32); 7] = [("k", 3), ("", 0), ("d", -1), ("c", -2), ("m", -3), ("u", -6), ("n", -9)];
const METRIC: [&str; 6] = ["g", "m", "L", "l", "s", "mol"];

const DAYS: [(&str, f64); 7] = [
    ("a", 365.25),
    ("mo", 30.4375),
    ("wk", 7.),
    ("d", 1.),
    ("h", 1. / 24.),
    ("min", 1. / 1_440.),
    ("s", 1. / 86_400.),
];

/// An amount in each unit into which it is easily turned.
fn conversions(amount: &str, unit: &str) -> Vec<(String, String)> {
    let metric = PREFIXES.iter().find_map(|(prefix, power)| {
        Some((
            unit.strip_prefix(prefix).filter(|base| METRIC.contains(base) && !amount.contains(['e', 'E']))?,
            power,
        ))
    });
    let Some((base, own)) = metric else { return vec![(amount.to_owned(), unit.to_owned())] };
    PREFIXES
        .iter()
        .map(|(prefix, power)| (format!("{amount}e{}", own - power), format!("{prefix}{base}")))
        .collect()
}

impl<'a> Rows<'_, 'a> {
    pub fn limits(&mut self, part: &Part<'a>, at: &At) {
        for (key, sign, words) in [("minValue", "<", "at least"), ("maxValue", ">", "at most")] {
            let outcome = part.choice(key).map(|limit| self.limit(limit, at, (key, sign, words)));
            outcome.into_iter().for_each(|outcome| self.or_skip(at, outcome).unwrap_or(()));
        }
        let extensions = |ending: &'static str| {
            part.said
                .iter()
                .copied()
                .chain(part.types())
                .flat_map(move |own| own.extensions(ending))
                .filter_map(|own| Some(&*own.choice("value")?.value))
        };
        extensions("/narrative-language-control")
            .filter(|_| at.member.code() == "Narrative")
            .for_each(|code| self.languages(code, at));
        if let Some(size) = extensions("/maxSize").last().filter(|_| at.member.code() == "Attachment") {
            let digits = (size.parse::<f64>().unwrap_or(f64::MAX) / 3.).ceil().min(1e9) * 4.;
            let test = format!("not(size > {}) and length(data/@value) <= {digits}", quoted([size]));
            self.rule(at, "maxSize", &test, &format!("expected at most {size} bytes"));
        }
        let places = extensions("/maxDecimalPlaces").last().and_then(|places| places.parse::<u8>().ok());
        let number = if self.from.base.is_a(&at.member, "Quantity") { "value/@value" } else { "@value" };
        if let Some(places) = places.filter(|_| at.member.code() == "decimal" || number != "@value") {
            let test = format!("matches({number}, '[^.]*(\\.[0-9]{{0,{places}}})?([eE].*)?')");
            self.rule(at, "maxDecimalPlaces", &test, &format!("expected at most {places} decimal places"));
        }
        if !at.member.is_primitive() {
            return;
        }
        let value = if at.member.is_attribute() { "." } else { "@value" };
        let lengths = [
            ("maxLength", "<=", "at most", Some(part.text("maxLength"))),
            ("minLength", ">=", "at least", extensions("/minLength").last()),
        ];
        for (key, sign, words, length) in lengths {
            if let Some(length) =
                length.and_then(|length| length.parse::<u32>().ok()).filter(|length| *length < 1 << 20)
            {
                self.rule(
                    at,
                    key,
                    &format!("length({value}) {sign} {length}"),
                    &format!("expected {words} {length} characters"),
                );
            }
        }
        let both = |regex| Ok((compiled(regex)?, in_words(regex)?));
        if let Some((pattern, words)) =
            extensions("/regex").last().and_then(|regex| self.or_skip(at, both(regex)))
        {
            self.rule(at, "regex", &format!("matches({value}, {pattern})"), &format!("expected {words}"));
        }
        if at.member.is_attribute() {
            return;
        }
        let alternatives: Vec<_> = extensions("ElementDefinition.valueAlternatives").collect();
        if extensions("ElementDefinition.mustHaveValue").any(|flag| flag == "true") {
            "1..1".clone_into(&mut self.row(&join(&at.path, "@value")).card);
        } else if !alternatives.is_empty() {
            let test = format!("@value or extension/@url in ({})", quoted(&alternatives));
            self.rule(
                at,
                "value",
                &test,
                &format!("expected a value, or the extension {}", alternatives.join(" or ")),
            );
        }
    }

    fn limit(&mut self, limit: &Node, at: &At, (key, sign, words): (&str, &str, &str)) -> Outcome<()> {
        let (amount, unit) = (limit.text("value"), limit.text("code"));
        let is_quantity = self.from.base.is_a(&at.member, "Quantity");
        let (test, shown) = match (at.member.is_primitive(), limit.at("value")) {
            (true, None) => (format!(". {sign} {}", literal(&limit.value)?), limit.value.clone()),
            // On a time, a duration counts back from now for the least, and forward for the most.
            (true, Some(_)) if ["date", "dateTime", "instant"].contains(&at.member.code()) => {
                let days = DAYS.iter().find(|known| known.0 == unit).zip(amount.parse::<f64>().ok());
                let days = days
                    .map(|(known, amount)| (known.1 * amount).ceil() + 1.)
                    .ok_or("its limit is no duration")?;
                let (days, way) = if sign == "<" { (-days, "ago") } else { (days, "from now") };
                (format!(". {sign} 'today{days:+}'"), format!("{amount} {unit} {way}"))
            }
            (false, Some(_)) if is_quantity && !unit.is_empty() => {
                let (mut tests, mut units) = (Vec::new(), Vec::new());
                for (amount, unit) in conversions(amount, unit) {
                    units.push(literal(&unit)?);
                    tests.push(format!("code = {} and value {sign} {}", literal(&unit)?, literal(&amount)?));
                }
                let message =
                    format!("the limit is in {unit}, so a value in this unit was not compared with it");
                let comparable = format!("if value then code in ({})", units.join(", "));
                self.from.out.rule(
                    "not-checked",
                    (&self.table.name, &at.path),
                    "info",
                    &comparable,
                    &message,
                );
                (tests.join(" or "), format!("{amount} {unit}"))
            }
            (false, _) if is_quantity => {
                let amount = if amount.is_empty() { &limit.value } else { amount };
                (format!("value {sign} {}", literal(amount)?), amount.to_owned())
            }
            _ => return Err(format!("its limit cannot be compared with a {}", at.member.code())),
        };
        self.rule(at, key, &format!("not({test})"), &format!("expected {words} {shown}"));
        Ok(())
    }

    /// A narrative may have a `div` of its own for each language.
    fn languages(&mut self, code: &str, at: &At) {
        let any = |test: &str| format!("xhtml:div/xhtml:div[@lang{test} or @xml:lang{test}]");
        let (test, words) = match code {
            "_no" => (format!("not({})", any("")), "no section for a language".to_owned()),
            "_yes" => (any(""), "a section for a language".to_owned()),
            "_resource" => {
                let test = format!("if ../language then {}", any(" = ../../../language"));
                (test, "a section in the resource's language".to_owned())
            }
            _ => (any(&format!(" = {}", quoted([code]))), format!("a section in the language {code}")),
        };
        self.rule(at, "language", &test, &format!("expected {words}"));
    }
}
