//! Fixed values, patterns and bindings.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::base::{Base, Member};
use crate::import::fhir::library::Node;
use crate::import::fhir::output::join;
use crate::import::fhir::{Outcome, distinct, literal, terminology};
use crate::model::cells;
use crate::spec::ValueSetTable;
use crate::spec::coverage::{CORRECTED, PARTLY};

/// The test that an element has all that a value has, and with `is_exact` no more.
pub(super) fn test_of(base: &Base, value: &Node, member: &Member, is_exact: bool) -> Outcome<String> {
    let mut tests = Vec::new();
    if !value.value.is_empty() {
        tests.push(format!(". = {}", literal(&value.value)?));
    }
    let mut places = Vec::new();
    for child in &value.children {
        let members = base.named(member, &child.name);
        let own =
            members.first().ok_or_else(|| format!("{} has no element `{}`", member.code(), child.name))?;
        let test = test_of(base, child, own, is_exact)?;
        tests.push(under(own.name(), &test));
        places.extend((!own.is_attribute()).then(|| (own.name().to_owned(), test)));
    }
    if tests.is_empty() {
        return Err("its value is empty".to_owned());
    } else if is_exact && !member.is_attribute() {
        tests.push(format!("count(*) = {}", places.len()));
        for alike in places.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            let each: Vec<_> = alike.iter().map(|own| &*own.1).collect();
            tests.push(format!("ordered({}, {})", alike[0].0, each.join(", ")));
        }
    }
    Ok(tests.join(" and "))
}

/// The test that something at a path passes another.
pub(super) fn under(path: &str, test: &str) -> String {
    match test.strip_prefix(". = ").filter(|value| !value.contains(" and ") && !value.contains(" or ")) {
        Some(value) => format!("{path} = {value}"),
        None if test == "." => path.to_owned(),
        None => format!("{path}[{test}]"),
    }
}

/// Whether a value has all that a pattern has.
fn includes(value: &Node, pattern: &Node) -> bool {
    let has = |wanted: &Node| value.all(&wanted.name).any(|own| includes(own, wanted));
    (pattern.value.is_empty() || pattern.value == value.value) && pattern.children.iter().all(has)
}

/// A value's own values, in the order in which it has them.
fn words(value: &Node) -> String {
    let leaves = value.descendants().into_iter().filter(|leaf| !leaf.value.is_empty());
    let own = Some(format!("`{}`", value.value)).filter(|_| !value.value.is_empty());
    own.into_iter()
        .chain(leaves.map(|leaf| format!("{} `{}`", leaf.name, leaf.value)))
        .collect::<Vec<_>>()
        .join(", ")
}

impl<'a> Rows<'_, 'a> {
    pub fn value(&mut self, part: &Part<'a>, at: &At) {
        let Some((value, is_exact)) = part.value() else { return };
        self.demand(value, is_exact, at);
        // A pattern adds to those of the profiles under it.
        let patterns = part.said.iter().filter_map(|element| element.choice("pattern"));
        let others = patterns.filter(|own| !is_exact && !at.member.is_primitive() && !includes(value, own));
        others.for_each(|own| self.demand(own, false, at));
    }

    fn demand(&mut self, value: &Node, is_exact: bool, at: &At) {
        let Some(test) = self.or_skip(at, test_of(self.from.base, value, &at.member, is_exact)) else {
            return;
        };
        let is_cell =
            !value.value.starts_with('=') && cells::undamaged(&value.value, &Default::default()).is_ok();
        if at.member.is_primitive() && value.children.is_empty() && is_cell {
            let path = if at.member.is_attribute() { at.path.clone() } else { join(&at.path, "@value") };
            let own = self.row(&path);
            own.fixed.clone_from(&value.value);
            own.card.extend((!at.member.is_attribute()).then_some("1..1").filter(|_| own.card.is_empty()));
            if is_exact && !at.member.is_attribute() {
                "0..0".clone_into(&mut self.row(&join(&at.path, "extension")).card);
            }
        } else if !at.member.is_primitive() && !value.value.is_empty() {
            self.skip(at, "its value is of another type");
        } else {
            let more = if is_exact && !value.children.is_empty() { ", and nothing else" } else { "" };
            self.rule(
                at,
                if is_exact { "fixed" } else { "pattern" },
                &test,
                &format!("expected {}{more}", words(value)),
            );
        }
    }

    pub fn can_be_bound(&self, member: &Member) -> bool {
        let types = ["code", "Coding", "CodeableConcept", "Quantity", "string", "uri"];
        !member.is_attribute() && types.iter().any(|code| self.from.base.is_a(member, code))
    }

    /// A part's strength of binding and the URL of its value set. A profile may change one and keep the other.
    pub fn bound(part: &Part<'a>) -> (&'a str, &'a str) {
        let url =
            part.said.iter().rev().map(|element| terminology::bound_set(element)).find(|url| !url.is_empty());
        (part.text("binding.strength"), url.unwrap_or_default())
    }

    pub fn binding(&mut self, part: &Part<'a>, at: &At) {
        let Some(binding) = part.get("binding").filter(|_| self.can_be_bound(&at.member)) else { return };
        let (mut strength, url) = Self::bound(part);
        if strength == "required" && is_too_strong(part.text("id"), url) {
            self.record(at, CORRECTED, "its binding is taken to be extensible, as HL7's validator takes it");
            strength = "extensible";
        }
        // A snapshot repeats the core's own weak bindings, which the core pack leaves out.
        let is_repeated = part.get("base").is_some()
            && url.contains("hl7.org/")
            && binding.extension("bindingName").is_some();
        // A weaker binding only chooses the type of a field.
        let is_wanted = strength == "required"
            || (strength == "extensible" && !is_repeated)
            || (self.has_struct && self.code == "Extension" && ["preferred", "example"].contains(&strength));
        match (is_wanted && !url.is_empty()).then(|| self.from.value_set(url)) {
            Some(Ok(set)) if at.member.binding == format!("{strength} {set}") => {}
            Some(Ok(set)) if at.path.is_empty() && strength == "required" => self.membership(at, &set),
            Some(Ok(set)) if !at.path.is_empty() => self.row(&at.path).binding = format!("{strength} {set}"),
            Some(Ok(_)) if strength == "extensible" => {
                self.skip(at, "the type's own binding is not required")
            }
            Some(Err(reason)) if strength == "required" || strength == "extensible" || self.has_struct => {
                self.skip(at, &reason)
            }
            _ => {}
        }
        // What a profile under this one demands still holds, and is all that does if this set is not known.
        let is_settled = strength == "required" && self.from.exact_value_set(url).is_ok();
        let demanded = |element: &&'a Node| match element.text("binding.strength") {
            "required" => Some(terminology::bound_set(element)).filter(|own| *own != url),
            _ if element.at("base").is_some()
                && element.at("binding")?.extension("bindingName").is_some() =>
            {
                None
            }
            _ => terminology::maximum_set(element),
        };
        for url in distinct(part.said.iter().filter_map(demanded))
            .into_iter()
            .filter(|own| !is_settled && !own.is_empty())
        {
            let set = self.from.value_set(url);
            self.or_skip(at, set).into_iter().for_each(|set| self.membership(at, &set));
        }
        let additional = binding
            .extensions("ElementDefinition.binding.additional")
            .chain(binding.extensions("/additional-binding"));
        for own in additional.filter(|own| matches!(own.extension("purpose"), Some("required" | "maximum"))) {
            let set = match own.extensions("usage").next() {
                Some(_) => Err("a further binding holds only in some uses".to_owned()),
                None => self.from.value_set(own.extension("valueSet").unwrap_or_default()),
            };
            self.or_skip(at, set).into_iter().for_each(|set| self.membership(at, &set));
        }
    }

    fn membership(&mut self, at: &At, set: &str) {
        self.rule(at, "binding", &format!("member(., {set})"), &format!("expected a code from {set}"));
        if self.from.exact_table(set).is_none_or(ValueSetTable::is_open) {
            let reason = format!("{set} lets in codes that may be no members");
            let id = self.id_of_rule(at, "binding");
            self.from.out.cover(&id, (&self.table.name, &at.path), PARTLY, &reason);
        }
    }
}

/// Whether an element is R4's demand that each component of a vital sign has one of the signs' own units.
///
/// That refuses a flow of oxygen beside a saturation. HL7's validator corrects it to an extensible binding.
fn is_too_strong(element: &str, set: &str) -> bool {
    element == "Observation.component.value[x]"
        && set == "http://hl7.org/fhir/ValueSet/ucum-vitals-common|4.0.1"
}
