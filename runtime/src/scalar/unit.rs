//! The UCUM units that can be converted into each other, and the calendar's.

use std::collections::BTreeMap;

use super::number::Number;

const PREFIXES: [(&str, &str); 13] = [
    ("G", "1e9"),
    ("M", "1e6"),
    ("k", "1e3"),
    ("h", "1e2"),
    ("da", "1e1"),
    ("d", "1e-1"),
    ("c", "1e-2"),
    ("m", "1e-3"),
    ("u", "1e-6"),
    ("n", "1e-9"),
    ("p", "1e-12"),
    ("f", "1e-15"),
    ("", "1"),
];

/// The units that take a prefix, each as a multiple of others. One that has none is a base.
const METRIC: &[(&str, &str, &str)] = &[
    ("m", "1", ""),
    ("g", "1", ""),
    ("s", "1", ""),
    ("mol", "1", ""),
    ("[iU]", "1", ""),
    ("[IU]", "1", "[iU]"),
    ("L", "1", "dm3"),
    ("l", "1", "dm3"),
    ("eq", "1", "mol"),
    ("U", "1", "umol/min"),
    ("Hz", "1", "/s"),
    ("N", "1", "kg.m/s2"),
    ("Pa", "1", "N/m2"),
    ("bar", "1e5", "Pa"),
    ("m[Hg]", "133.322", "kPa"),
    ("m[H2O]", "9.80665", "kPa"),
    ("J", "1", "N.m"),
    ("cal", "4.184", "J"),
    ("W", "1", "J/s"),
];

const CUSTOMARY: &[(&str, &str, &str)] = &[
    ("%", "0.01", "1"),
    ("10*", "10", "1"),
    ("10^", "10", "1"),
    ("min", "60", "s"),
    ("h", "60", "min"),
    ("d", "24", "h"),
    ("wk", "7", "d"),
    ("mo", "30.4375", "d"),
    ("a", "365.25", "d"),
    ("[in_i]", "2.54", "cm"),
    ("[ft_i]", "12", "[in_i]"),
    ("[mi_i]", "5280", "[ft_i]"),
    ("[lb_av]", "453.59237", "g"),
    ("[oz_av]", "0.0625", "[lb_av]"),
    ("[stone_av]", "14", "[lb_av]"),
    ("month", "1", ""),
    ("year", "12", "month"),
];

/// The calendar's words, and the UCUM unit that is the same or, for the first two, about as long.
pub(super) const CALENDAR: [(&str, &str); 8] = [
    ("year", "a"),
    ("month", "mo"),
    ("week", "wk"),
    ("day", "d"),
    ("hour", "h"),
    ("minute", "min"),
    ("second", "s"),
    ("millisecond", "ms"),
];

/// The place in [`CALENDAR`] of a word, which may be a plural.
pub(super) fn calendar_word(unit: &str) -> Option<usize> {
    CALENDAR.iter().position(|(word, _)| unit.strip_suffix('s').unwrap_or(unit) == *word)
}

/// No real unit is longer, and its brackets bound the recursion.
const LONGEST: usize = 64;

/// A fraction of a product of powers of base units.
pub(super) struct Unit {
    pub numerator: Number,
    pub denominator: Number,
    pub powers: BTreeMap<&'static str, i32>,
}

impl Unit {
    /// None is given for a unit that is not known here, which includes all that have an offset, such as `Cel`.
    pub fn parse(code: &str) -> Option<Self> {
        let code =
            calendar_word(code).map_or(code, |at| if at < 2 { CALENDAR[at].0 } else { CALENDAR[at].1 });
        let mut unit = Self { numerator: 1.into(), denominator: 1.into(), powers: BTreeMap::new() };
        unit.multiply(Some(code).filter(|code| (1..=LONGEST).contains(&code.len()))?, 1)?;
        unit.powers.retain(|_, power| *power != 0);
        Some(unit)
    }

    fn multiply(&mut self, code: &str, power: i32) -> Option<()> {
        let (mut depth, mut start, mut sign) = (0, 0, 1);
        for (index, c) in code.char_indices().chain([(code.len(), '.')]) {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            if depth == 0 && "./".contains(c) {
                self.multiply_by_term(&code[start..index], power * sign)?;
                (start, sign) = (index + 1, if c == '/' { -1 } else { 1 });
            }
        }
        (depth == 0).then_some(())
    }

    fn multiply_by_term(&mut self, term: &str, power: i32) -> Option<()> {
        if let Some(inner) = term.strip_prefix('(') {
            return self.multiply(inner.strip_suffix(')')?, power);
        }
        // What stands in braces is a remark.
        let term = term.split('{').next()?;
        let symbol = term.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(['+', '-']);
        let power = match (symbol, &term[symbol.len()..]) {
            ("", "") => return Some(()),
            ("", factor) => return self.scale(factor, power),
            (_, "") => power,
            (_, exponent) => power * i32::from(exponent.parse::<i8>().ok()?),
        };
        let customary = CUSTOMARY.iter().find(|own| own.0 == symbol).map(|own| ("1", own));
        let mut metric = PREFIXES.iter().filter_map(|(prefix, size)| {
            Some((*size, METRIC.iter().find(|own| symbol.strip_prefix(prefix) == Some(own.0))?))
        });
        let (prefix, (name, size, others)) = customary.or_else(|| metric.next())?;
        self.scale(prefix, power).and(self.scale(size, power))?;
        if others.is_empty() {
            *self.powers.entry(name).or_default() += power;
        }
        self.multiply(others, power)
    }

    fn scale(&mut self, factor: &str, power: i32) -> Option<()> {
        let side = if power < 0 { &mut self.denominator } else { &mut self.numerator };
        for _ in 0..power.abs() {
            *side = side.times(Number::parse(factor)?)?;
        }
        Some(())
    }
}
