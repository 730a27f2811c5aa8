//! Makes up the values of attributes and text.

use std::collections::{BTreeSet, VecDeque};

use super::wishes::{self, EXAMPLE_OID, Want};
use super::{Builder, Plan};
use crate::Element;
use crate::tables::{Check, Pattern, Row, Shape, Status, Step};

/// The attributes without which a data value would say nothing.
const KEY_ATTRIBUTES: [&str; 5] = ["value", "code", "codeSystem", "root", "extension"];

/// A full instance leaves these out, since they would take back what it says.
const NEGATIONS: [&str; 3] = ["nullFlavor", "updateMode", "xsi:nil"];

/// Stands for the name of a text that must be base64.
const BASE64: &str = "base64()";

pub(crate) const TEXT: &str = "Example";
pub(crate) const NHS_NUMBER: &str = "9999999999";
pub(crate) const DATE: &str = "2026-01-02";
pub(crate) const INSTANT: &str = "2026-01-02T03:04:05Z";
pub(crate) const LATER_INSTANT: &str = "2026-01-02T04:04:05Z";
pub(crate) const BIRTH_DATE: &str = "1970-06-15";
pub(crate) const PHONE: &str = "tel:+1-202-555-0100";
pub(crate) const URL: &str = "https://example.org/";

/// It looks random, and is the same each time for one seed and serial.
#[inline]
pub(crate) fn uuid(seed: &str, serial: u32) -> String {
    let stir = |state: u128, byte: u8| {
        let state = (state ^ u128::from(byte)).wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645);
        state ^ (state >> 64)
    };
    let hex = format!("{:032x}", seed.bytes().chain(serial.to_le_bytes()).fold(1, stir));
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..])
}

/// A made-up part of a name or an address. Another `turn` gives another person.
#[inline]
pub(crate) fn part(name: &str, turn: usize) -> Option<&'static str> {
    let all: &[_] = match name {
        "given" => &["Alex", "Sam", "Robin", "Jo", "Chris", "Morgan", "Jamie"],
        "family" => &["Ashdown", "Brightwell", "Carrow", "Denholm", "Elwood"],
        "streetAddressLine" | "line" => &["1 Example Street", "24 Example Road", "7 Example Lane"],
        "city" => &["Exampleton"],
        _ => return None,
    };
    Some(all[turn % all.len()])
}

/// Whether a flag of this name is seldom true.
#[inline]
pub(crate) fn is_rare(name: &str) -> bool {
    let name = name.rsplit(':').next().unwrap_or(name);
    ["deceased", "multipleBirth", "doNot"].iter().any(|start| name.starts_with(start))
}

impl Builder {
    #[inline]
    pub(super) fn add_attributes(&mut self, plan: &Plan, element: &mut Element) {
        let has_parts = plan.narrowing.iter().any(|row| row.shape == Shape::Element && row.min > 0)
            || plan.wishes.iter().any(|wish| matches!(wish.path, [Step::Child(_), ..]));
        let is_null = plan.wishes.iter().any(|wish| matches!(wish.path, [Step::Attribute("nullFlavor")]));
        // No type declares `xsi:type`, but a row may ask for it.
        let undeclared = plan.narrowing.iter().copied().filter(|row| row.name == "xsi:type");
        for declared in undeclared.chain(plan.model.attributes()) {
            let (name, rows) = (declared.name, plan.rows_for(Shape::Attribute, declared.name));
            let mut wants = wants(plan, &rows, |step| matches!(step, Step::Attribute(own) if *own == name));
            let is_key = plan.model.is_data_type
                && !is_null
                && KEY_ATTRIBUTES.contains(&name)
                && !(has_parts && name == "value");
            let is_shown = |row: &&'static Row| plan.shows(row) && !NEGATIONS.contains(&name);
            let has_hint = rows[1..].iter().any(|row| row.default.is_some());
            let is_wanted = !wants.is_empty()
                || is_key
                || has_hint
                || rows.iter().any(|row| row.min > 0 || is_shown(row));
            let is_unwanted = wants.iter().any(|want| matches!(want, Want::Absent));
            if is_wanted && !is_unwanted && rows.iter().all(|row| row.max > 0) {
                wants.extend(
                    rows.iter()
                        .flat_map(|row| row.rules)
                        .flat_map(|rule| wishes::of(rule.test))
                        .map(|wish| wish.want),
                );
                element.set_attribute(name, self.value(plan.name, name, &rows, &wants));
            }
        }
    }

    #[inline]
    pub(super) fn add_text(&mut self, plan: &Plan, element: &mut Element) {
        let rows = plan.rows_for(Shape::Text, "");
        let wants = wants(plan, &rows, |step| matches!(step, Step::Text));
        // The parts of a name or an address are its text.
        let is_required = !plan.model.is_data_type && rows.iter().any(|row| row.min > 0);
        let is_wanted = element.children().next().is_none() || !wants.is_empty() || is_required;
        if is_wanted && !rows.is_empty() && rows.iter().all(|row| row.max > 0) {
            let is_base64 = element.attribute("representation") == Some("B64");
            element.push_text(self.value(plan.name, if is_base64 { BASE64 } else { "" }, &rows, &wants));
        }
    }

    #[inline]
    fn value(&mut self, element: &str, name: &str, rows: &[&'static Row], wants: &[Want]) -> String {
        let simples = || rows.iter().filter_map(|row| row.simple);
        let wished = wants.iter().find_map(|want| match want {
            Want::Value(value) => Some(*value),
            Want::Code(list) => Some(wishes::pick(list).0),
            _ => None,
        });
        let bindings = simples().filter_map(|simple| simple.binding);
        let list =
            bindings.chain(rows.iter().filter_map(|row| row.binding)).last().map(|binding| binding.list);
        let is_allowed = |value: &&str| rows.iter().all(|row| row.allows(value));
        let members =
            list.into_iter().flat_map(|list| list.members).filter(|member| member.status == Status::Active);
        let given = (rows.iter().rev().find_map(|row| row.fixed).or(wished))
            .or_else(|| rows.iter().rev().find_map(|row| row.default).filter(is_allowed))
            .or_else(|| members.map(|member| member.code).find(is_allowed))
            .or_else(|| {
                rows.iter()
                    .filter_map(|row| row.binding.or(row.simple?.binding))
                    .find_map(|own| own.list.members.iter().map(|member| member.code).find(is_allowed))
            })
            .or_else(|| list.map(|list| wishes::pick(list).0));
        if let Some(given) = given {
            return given.to_owned();
        }
        let mut patterns: Vec<_> = simples().flat_map(|simple| simple.patterns).copied().collect();
        let mut checks: Vec<_> = simples().flat_map(|simple| simple.checks).copied().collect();
        for want in wants {
            match want {
                Want::Matching(pattern) => patterns.push(pattern),
                Want::Checked(check) => checks.push(*check),
                _ => {}
            }
        }
        self.serial += 1;
        let fits = |text: &String| patterns.iter().all(|pattern| pattern.matches(text));
        let uuid = uuid(self.kind.name(), self.serial);
        candidates(element, name, &checks, self.serial, uuid)
            .into_iter()
            .find(fits)
            .unwrap_or_else(|| shortest(&patterns))
    }
}

#[inline]
fn wants(plan: &Plan, rows: &[&'static Row], is_own: impl Fn(&Step) -> bool) -> Vec<Want> {
    let wishes = plan.wishes.iter().filter(|wish| !rows.is_empty() && wish.path.first().is_some_and(&is_own));
    wishes.map(|wish| wish.want).collect()
}

/// Plausible values, the likeliest first.
#[inline]
fn candidates(element: &str, name: &str, checks: &[Check], serial: u32, uuid: String) -> Vec<String> {
    let own = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect();
    match (checks.last(), name) {
        (Some(Check::Time | Check::TimeOffset), _) => match element {
            "birthTime" => own(&["19700615", "19700615030405+0000", "197006150304+0000"]),
            "high" => own(&["20260102040405+0000", "202601020404+0000", "20260102"]),
            _ => own(&["20260102030405+0000", "202601020304+0000", "20260102"]),
        },
        (Some(Check::Date), _) => own(&[INSTANT, DATE]),
        (Some(Check::NhsNumber), _) => own(&[NHS_NUMBER]),
        (Some(Check::Uuid), _) => vec![uuid.to_uppercase(), uuid.clone(), format!("urn:uuid:{uuid}")],
        (Some(Check::Uri), _) => own(&[PHONE, URL]),
        (Some(Check::Id), _) => vec![format!("id-{serial}")],
        (_, "root" | "codeSystem") => vec![EXAMPLE_OID.to_owned(), uuid.to_uppercase(), uuid],
        (_, BASE64) => own(&["RXhhbXBsZQ=="]),
        (_, "extension") => vec![serial.to_string()],
        (_, "value") => own(&[TEXT, if is_rare(element) { "false" } else { "true" }, "1"]),
        (_, "") => own(&[part(element, serial as usize).unwrap_or(TEXT), TEXT, "false", "1"]),
        _ => own(&[TEXT, "false", "1"]),
    }
}

/// The shortest text that is not empty and matches all the patterns, or the empty one.
#[inline]
fn shortest(patterns: &[&'static Pattern]) -> String {
    const MOST_STATES: usize = 10_000;
    let symbols = (b'0'..=b'9').chain(b'A'..=b'Z').chain(b'a'..=b'z').chain(b'!'..=b'~');
    let start: Vec<_> = patterns.iter().map(|pattern| pattern.start()).collect();
    let mut seen = BTreeSet::new();
    let mut waiting = VecDeque::from([(start, String::new())]);
    while let Some((states, text)) = waiting.pop_front().filter(|_| seen.len() < MOST_STATES) {
        for symbol in symbols.clone() {
            let next: Vec<_> =
                patterns.iter().zip(&states).map(|(pattern, state)| pattern.step(*state, symbol)).collect();
            let text = format!("{text}{}", char::from(symbol));
            if patterns.iter().zip(&next).all(|(pattern, state)| pattern.is_accepting(*state)) {
                return text;
            } else if !next.contains(&0) && seen.insert(next.clone()) {
                waiting.push_back((next, text));
            }
        }
    }
    String::new()
}
