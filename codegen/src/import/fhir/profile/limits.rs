//! Limits on a value and its length, and what the extensions of a definition demand.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::invariant::{compiled, in_words};
use crate::import::fhir::library::Node;
use crate::import::fhir::output::join;
use crate::import::fhir::{Outcome, literal, quoted};
use crate::spec::coverage::PARTLY;

const UCUM: &str = "http://unitsofmeasure.org";

/// UCUM's units of time, each with the unit of the calendar that a limit on a time means by it.
const DURATIONS: [(&str, &str); 8] = [
    ("a", "years"),
    ("mo", "months"),
    ("wk", "weeks"),
    ("d", "days"),
    ("h", "hours"),
    ("min", "minutes"),
    ("s", "seconds"),
    ("ms", "milliseconds"),
];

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
        let size = extensions("/maxSize").last();
        if let Some(size) = size.filter(|_| ["Attachment", "base64Binary"].contains(&at.member.code())) {
            let data = if at.member.is_primitive() { "@value" } else { "data/@value" };
            let padding =
                ["'='", "' '", "char(9)", "char(10)", "char(13)"].map(|own| format!("/replace({own}, '')"));
            let test = format!(
                "not(size > {} or {data}{}/length() * 3 idiv 4 > {size})",
                quoted([size]),
                padding.concat()
            );
            self.rule(at, "maxSize", &test, &format!("expected at most {size} bytes"));
        }
        let places = extensions("/maxDecimalPlaces").last().and_then(|places| places.parse::<u8>().ok());
        let number = if self.from.base.is_a(&at.member, "Quantity") { "value" } else { "." };
        if let Some(places) = places.filter(|_| at.member.code() == "decimal" || number != ".") {
            let test = format!("not({number}/precision() > {places})");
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
            if let Some(length) = length
                .and_then(|length| length.parse::<u32>().ok())
                .filter(|length| *length < 1 << 20 || key == "minLength")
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
                let known =
                    DURATIONS.iter().find(|known| known.0 == unit).filter(|_| amount.parse::<u32>().is_ok());
                let (_, unit) = known.ok_or("its limit is no whole number of a unit of time")?;
                let (step, way) = if sign == "<" { ("-", "ago") } else { ("+", "from now") };
                (format!(". {sign} now() {step} {amount} '{unit}'"), format!("{amount} {unit} {way}"))
            }
            (false, Some(_)) if is_quantity && !unit.is_empty() => {
                let test = match limit.text("system") {
                    UCUM | "" => format!(
                        "value and . {} {amount} {}",
                        if sign == "<" { "lt" } else { "gt" },
                        literal(unit)?
                    ),
                    system => {
                        self.record(
                            at,
                            PARTLY,
                            "its limit is not in UCUM, so it holds only for its own unit",
                        );
                        let (system, unit) = (literal(system)?, literal(unit)?);
                        format!("system = {system} and code = {unit} and value {sign} {}", literal(amount)?)
                    }
                };
                (test, format!("{amount} {unit}"))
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
