//! Makes up the attributes and the text of a v3 element.

use std::collections::{BTreeSet, VecDeque};

use bluelight_runtime::Element;
use bluelight_runtime::tables::{Check, CodeList, Member, Path, Pattern, Row, Shape, Step};

use crate::example::Walk;
use crate::example::placeholders::{
    self, BASE64_TEXT, DATE, INSTANT, NHS_NUMBER, PHONE, TEXT, URL, active_members,
};
use crate::example::plan::Plan;
use crate::example::requirements::{self, Need, Requirement};

/// The attributes without which a data value would say nothing.
const KEY_ATTRIBUTES: [&str; 5] = ["value", "code", "codeSystem", "root", "extension"];

/// A full instance leaves these out, since they would contradict its other content.
const NEGATIONS: [&str; 3] = ["nullFlavor", "updateMode", "xsi:nil"];

/// Stands for the name of a text that must be base64.
const BASE64: &str = "base64()";

/// The OID arc that is reserved for examples.
const EXAMPLE_OID: &str = "2.999";

pub(super) fn add_attributes(walk: &mut Walk, plan: &Plan, element: &mut Element) {
    let has_parts = plan.narrowing.iter().any(|row| row.shape == Shape::Element && row.min > 0)
        || plan.requirements.iter().any(|own| matches!(own.path, [Step::Child(_), ..]));
    let is_null = plan.requirements.iter().any(|own| matches!(own.path, [Step::Attribute("nullFlavor")]));
    // No type declares `xsi:type`, but a row may ask for it.
    let undeclared = plan.narrowing.iter().copied().filter(|row| row.name == "xsi:type");
    for name in undeclared.chain(plan.model.attributes()).map(|row| row.name) {
        let rows = plan.rows_for(Shape::Attribute, name);
        let mut needs = needs_at(plan, |step| matches!(step, Step::Attribute(own) if *own == name));
        let is_key = plan.model.is_data_type
            && !is_null
            && KEY_ATTRIBUTES.contains(&name)
            && !(has_parts && name == "value");
        let is_shown = |row: &'static Row| plan.shows(row) && !NEGATIONS.contains(&name);
        let is_wanted = !needs.is_empty()
            || is_key
            || rows.iter().skip(1).any(|narrowing| narrowing.default.is_some())
            || rows.iter().any(|row| row.min > 0 || is_shown(row));
        let is_forbidden =
            needs.iter().any(|need| matches!(need, Need::Absent)) || rows.iter().any(|row| row.max == 0);
        if is_wanted && !is_forbidden {
            let rules = rows.iter().flat_map(|row| row.rules);
            needs.extend(rules.flat_map(|rule| requirements::of(rule.test)).map(|own| own.need));
            element.set_attribute(name, value(walk, plan.name, name, &rows, &needs));
        }
    }
}

pub(super) fn add_text(walk: &mut Walk, plan: &Plan, element: &mut Element) {
    let (rows, needs) = (plan.rows_for(Shape::Text, ""), needs_at(plan, |step| matches!(step, Step::Text)));
    // A name or an address that has parts needs no text beside them.
    let is_required = !plan.model.is_data_type && rows.iter().any(|row| row.min > 0);
    let is_wanted = element.children().next().is_none() || !needs.is_empty() || is_required;
    if is_wanted && !rows.is_empty() && rows.iter().all(|row| row.max > 0) {
        let is_base64 = element.attribute("representation") == Some("B64");
        element.push_text(value(walk, plan.name, if is_base64 { BASE64 } else { "" }, &rows, &needs));
    }
}

fn needs_at(plan: &Plan, is_own: impl Fn(&Step) -> bool) -> Vec<Need> {
    plan.requirements.iter().filter(|own| own.path.first().is_some_and(&is_own)).map(|own| own.need).collect()
}

/// The requirements that give an element a code. The code suits the rows for its attributes, and is in as many of
/// the value sets as can be. `lists` has the strongest binding first.
pub(super) fn code_requirements(plan: &Plan, lists: &[&'static CodeList]) -> Vec<Requirement> {
    const PATHS: [Path; 3] =
        [&[Step::Attribute("code")], &[Step::Attribute("codeSystem")], &[Step::Attribute("displayName")]];
    let Some(strongest) = lists.first() else { return Vec::new() };
    let allows = |name: &str, value: &str| {
        value.is_empty() || plan.rows_for(Shape::Attribute, name).iter().all(|row| row.allows(value))
    };
    let in_all = |lists: &[&'static CodeList]| {
        let suits = |member: &&Member| {
            lists.iter().all(|list| list.contains(member.code, Some(member.system)))
                && allows("code", member.code)
                && allows("codeSystem", member.system)
        };
        lists.iter().flat_map(|list| active_members(list)).find(suits)
    };
    let member = (1..=lists.len()).rev().find_map(|count| in_all(&lists[..count]));
    let mut parts = member.map_or(any_code(strongest), |member| [member.code, member.system, member.display]);
    // A value set without members has no real code to give, but a row's default is one.
    if strongest.members.is_empty() {
        parts[0] =
            plan.rows_for(Shape::Attribute, "code").iter().find_map(|row| row.default).unwrap_or(parts[0]);
    }
    let is_allowed = |(path, value): &(Path, &str)| {
        !value.is_empty() && matches!(path, [Step::Attribute(name)] if allows(name, value))
    };
    let parts = PATHS.into_iter().zip(parts).filter(is_allowed);
    parts.map(|(path, value)| Requirement { path, need: Need::Value(value) }).collect()
}

/// A code of a value set, with its system and its display term.
fn any_code(list: &'static CodeList) -> [&'static str; 3] {
    match active_members(list).next() {
        Some(member) => [member.code, member.system, member.display],
        None => ["example", list.open.first().copied().unwrap_or_default(), ""],
    }
}

/// The value of the attribute `name`, or of the text if that is empty.
fn value(walk: &mut Walk, element: &str, name: &str, rows: &[&'static Row], needs: &[Need]) -> String {
    if let Some(value) = value_from_tables(rows, needs) {
        return value.to_owned();
    }
    let simples = || rows.iter().filter_map(|row| row.simple);
    let mut patterns: Vec<_> = simples().flat_map(|simple| simple.patterns).copied().collect();
    let mut check = simples().flat_map(|simple| simple.checks).copied().next_back();
    for need in needs {
        match need {
            Need::Matching(pattern) => patterns.push(pattern),
            Need::Checked(own) => check = Some(*own),
            _ => {}
        }
    }
    walk.serial += 1;
    let fits = |text: &String| patterns.iter().all(|pattern| pattern.matches(text));
    candidates(walk, element, name, check).into_iter().find(fits).unwrap_or_else(|| shortest_match(&patterns))
}

/// A fixed value, a required one, a default or a code, in that order.
fn value_from_tables(rows: &[&'static Row], needs: &[Need]) -> Option<&'static str> {
    let required = needs.iter().find_map(|need| match need {
        Need::Value(value) => Some(*value),
        Need::Code(list) => Some(any_code(list)[0]),
        _ => None,
    });
    let of_types = rows.iter().filter_map(|row| row.simple?.binding);
    let narrowest = of_types.chain(rows.iter().filter_map(|row| row.binding)).next_back().map(|own| own.list);
    let bindings = rows.iter().filter_map(|row| row.binding.or(row.simple?.binding));
    let members =
        narrowest.into_iter().flat_map(active_members).chain(bindings.flat_map(|own| own.list.members));
    let default = rows.iter().rev().find_map(|row| row.default);
    let mut options = default.into_iter().chain(members.map(|member| member.code));
    (rows.iter().rev().find_map(|row| row.fixed).or(required))
        .or_else(|| options.find(|value| rows.iter().all(|row| row.allows(value))))
        .or_else(|| narrowest.map(|list| any_code(list)[0]))
}

/// Plausible values, the likeliest first.
fn candidates(walk: &Walk, element: &str, name: &str, check: Option<Check>) -> Vec<String> {
    let (serial, uuid) = (walk.serial, placeholders::uuid(walk.kind.name(), walk.serial));
    let own = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect();
    match (check, name) {
        (Some(Check::Time | Check::TimeOffset), _) => match element {
            "birthTime" => own(&["19700615", "19700615030405+0000", "197006150304+0000"]),
            "high" => own(&["20260102040405+0000", "202601020404+0000", "20260102"]),
            _ => own(&["20260102030405+0000", "202601020304+0000", "20260102"]),
        },
        (Some(Check::Date), _) => own(&[INSTANT, DATE]),
        (Some(Check::NhsNumber), _) => own(&[NHS_NUMBER]),
        (Some(Check::Uuid), _) => vec![uuid.to_uppercase(), uuid.clone(), format!("urn:uuid:{uuid}")],
        (Some(Check::Uri), _) => own(&[&format!("tel:{PHONE}"), URL]),
        (Some(Check::Id), _) => vec![format!("id-{serial}")],
        (_, "root" | "codeSystem") => vec![EXAMPLE_OID.to_owned(), uuid.to_uppercase(), uuid],
        (_, BASE64) => own(&[BASE64_TEXT]),
        (_, "extension") => vec![serial.to_string()],
        (_, "value") => own(&[TEXT, placeholders::flag(element), "1"]),
        (_, "") => own(&[
            placeholders::personal_detail(element, serial as usize).unwrap_or(TEXT),
            TEXT,
            "false",
            "1",
        ]),
        _ => own(&[TEXT, "false", "1"]),
    }
}

/// The shortest text that is not empty and matches all the patterns. It is empty if none is found.
fn shortest_match(patterns: &[&'static Pattern]) -> String {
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
