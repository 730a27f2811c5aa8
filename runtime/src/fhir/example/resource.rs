//! Fills the resources of an example bundle with all that their tables name.

use std::cell::Cell;

use crate::fhir::{concept, primitive, value_of};
use crate::sample::values::{self, BIRTH_DATE, DATE, INSTANT, LATER_INSTANT, TEXT, URL};
use crate::sample::wishes::{self, Want};
use crate::sample::{check, under};
use crate::tables::{Check, Model, Row, Shape, Test};
use crate::{Concept, Element, Kind};

/// The children that say most about a complex value, the best first.
const TELLING: [&str; 6] = ["text", "value", "start", "code", "display", "title"];
/// What a full core resource leaves out.
const PLUMBING: [&str; 7] =
    ["meta", "implicitRules", "language", "contained", "extension", "modifierExtension", "resource"];
/// Ends a cycle of required parts.
const MAX_DEPTH: usize = 24;

type Rows = Vec<&'static Row>;

pub(super) struct Resources {
    kind: Kind,
    /// The types of the bundle's resources, and their URLs.
    bundled: Vec<(&'static str, String)>,
    /// Counts the instances so far, so that each is about another person.
    serial: Cell<usize>,
}

/// Whether the tables say more of what stands in a coding than its system, or divide it into slices.
fn is_settled(row: &Row) -> bool {
    let is_given = row.fixed.or(row.default).is_some() || !row.slice.is_empty();
    row.name != "system" && (is_given || row.rows.iter().any(is_settled))
}

/// The types of resource that a rule on a reference names.
fn targets(test: &'static Test) -> Option<&'static [&'static str]> {
    if let Test::RefersTo(names) = test { Some(names) } else { None }
}

/// The value that a rule on a primitive asks for.
fn wanted_value(test: &'static Test) -> Option<&'static str> {
    wishes::of(test).into_iter().filter(|wish| wish.path.is_empty()).find_map(|wish| match wish.want {
        Want::Value(value) => Some(value),
        Want::Checked(Check::NhsNumber) => Some(values::NHS_NUMBER),
        _ => None,
    })
}

/// A value for an element of a primitive type.
fn value_of_type(name: &str, type_name: &str) -> &'static str {
    match type_name {
        "boolean" if values::is_rare(name) => "false",
        "boolean" => "true",
        "date" if name == "birthDate" => BIRTH_DATE,
        "dateTime" | "instant" if name == "end" => LATER_INSTANT,
        "integer" | "positiveInt" | "unsignedInt" | "decimal" => "1",
        "date" => DATE,
        "dateTime" | "instant" => INSTANT,
        "time" => "03:04:05",
        "uri" | "url" | "canonical" => URL,
        "base64Binary" => "RXhhbXBsZQ==",
        _ => TEXT,
    }
}

impl Resources {
    pub fn new(kind: Kind, bundled: Vec<(&'static str, String)>) -> Self {
        Self { kind, bundled, serial: Cell::new(0) }
    }

    pub fn instance(&self, model: &'static Model) -> Element {
        self.serial.update(|serial| serial + 1);
        match model.is_template {
            true => self.element(model.closed().name, model.closed(), model.rows.iter().collect(), (0, 0)),
            false => self.core_resource(model),
        }
    }

    /// A bundle with what its template asks for beside its entries.
    pub fn frame(&self, model: &'static Model) -> Element {
        let rows = model.rows.iter().filter(|row| model.is_template && row.name != "entry");
        let mut bundle = self.element("Bundle", model.closed(), rows.collect(), (0, 0));
        bundle.retain_children(|child| child.name() != "entry");
        bundle
    }

    /// A resource with each of its optional elements that brings no finding.
    fn core_resource(&self, model: &'static Model) -> Element {
        let mut resource = self.element(model.name, model, Vec::new(), (0, 0));
        let mut faults = check(self.kind, model, &resource).findings().len();
        for member in
            model.members().iter().filter(|member| member.min == 0 && !PLUMBING.contains(&member.name))
        {
            let row =
                if member.shape == Shape::Choice { member.rows.first().unwrap_or(member) } else { member };
            let mut fuller = resource.clone();
            self.child(&[row], (1, 0)).into_iter().for_each(|child| fuller.push(child));
            fuller.0.unordered = true;
            crate::typed::supply::order(&mut fuller, model);
            let found = check(self.kind, model, &fuller).findings().len();
            if found <= faults {
                (resource, faults) = (fuller, found);
            }
        }
        resource
    }

    /// The element for a declared row and those that narrow it. `turn` chooses among a reference's targets.
    fn child(&self, rows: &[&'static Row], (depth, turn): (usize, usize)) -> Option<Element> {
        let (name, model) = (rows[0].name, rows[0].model().filter(|_| depth < MAX_DEPTH)?);
        let mut inner = under(rows);
        if let Some(slice) = rows.iter().find(|row| !row.slice.is_empty()) {
            let own = under(&rows.iter().copied().filter(|row| row.slice == slice.slice).collect::<Rows>());
            inner.retain(|row| row.slice.is_empty() || own.iter().any(|own| std::ptr::eq(*own, *row)));
        }
        let member =
            rows.iter().rev().find_map(|row| row.binding).and_then(|binding| wishes::member(binding.list));
        let given = |name: &str| {
            inner.iter().filter(|row| row.name == name).find_map(|row| row.fixed.or(row.default))
        };
        let mut element = match (model.name, member) {
            ("xhtml", _) => return Some(Element::new(name).with_text(TEXT)),
            _ if model.is_data_type => {
                let wanted = inner.iter().flat_map(|row| row.rules).find_map(|rule| wanted_value(rule.test));
                let value = given("value").or(wanted).or(member.map(|member| member.code));
                let value = value.or(values::part(name, self.serial.get()));
                return Some(primitive(name, value.unwrap_or(value_of_type(name, model.name))));
            }
            ("Reference", _) if rows.len() > 1 => {
                let rules = rows.iter().flat_map(|row| row.rules);
                let all: Vec<_> = self.bundled.iter().map(|own| own.0).collect();
                let allowed = rules.filter_map(|rule| targets(rule.test)).next_back().unwrap_or(&all);
                let at = |name: &&str| self.bundled.iter().find(|own| own.0 == *name);
                let is_required = rows.iter().any(|row| row.min > 0);
                let url = match allowed.iter().filter_map(at).cycle().nth(turn) {
                    Some((_, url)) => url.clone(),
                    None => format!("{}/1", allowed.first().filter(|_| is_required)?),
                };
                Element::new(name).with_child(primitive("reference", url))
            }
            ("Reference", _) => Element::new(name).with_child(primitive("display", TEXT)),
            (_, Some(member)) if inner.iter().all(|row| row.name != "coding" || !is_settled(row)) => {
                let concept = Concept::new(member.code, member.system).with_display(member.display);
                if model.name == "Coding" {
                    concept::coding(&concept)
                } else {
                    concept::codeable_concept(&concept)
                }
            }
            _ => self.element(name, model, inner.clone(), (depth, turn)),
        };
        if model.name == "ContactPoint" {
            let is_email = value_of(&element, "system") == Some("email");
            let address =
                if is_email { "someone@example.org" } else { values::PHONE.trim_start_matches("tel:") };
            element
                .children_mut()
                .filter(|own| own.name() == "value")
                .for_each(|own| own.set_attribute("value", address));
        }
        let id = rows.iter().find_map(|row| row.template()?.needed_id());
        if let Some(url) = id.or(given("url")) {
            element.set_attribute("url", url);
        }
        element.set_name(name);
        Some(element)
    }

    fn element(
        &self,
        name: &str,
        model: &'static Model,
        narrowing: Rows,
        (depth, turn): (usize, usize),
    ) -> Element {
        let mut element = Element::new(name);
        let has = |name: &str| {
            model.member(name, 0).is_some_and(|(_, row)| row.model().is_some_and(|own| own.is_data_type))
        };
        let is_told = narrowing.iter().any(|row| row.name == "coding") || model.attribute_count == 0;
        let is_part = |name: &str| has(name) && values::part(name, 0).is_some();
        let has_parts = model.members().iter().any(|member| is_part(member.name));
        let telling = TELLING.into_iter().find(|name| has(name)).filter(|_| !is_told && !has_parts);
        for member in model.members() {
            let named =
                |row: &'static Row| narrowing.iter().find_map(|narrow| narrow.naming(row.name)).map(|_| row);
            let choice = narrowing.iter().filter(|row| row.shape == Shape::Choice).flat_map(|row| row.rows);
            let declared = match member.shape {
                Shape::Choice => {
                    choice.filter_map(|row| member.naming(row.name)).next().or(member.rows.first())
                }
                _ => Some(member),
            };
            let Some(declared) = declared else { continue };
            let rows = narrowing.iter().filter_map(|row| row.naming(declared.name));
            let (slices, whole): (Rows, Rows) = rows.partition(|row| !row.slice.is_empty());
            let whole = [vec![declared], whole].concat();
            if whole.iter().any(|row| row.max == 0) {
                continue;
            }
            for (index, slice) in slices.iter().enumerate() {
                // Of two places for one value, the first is the one to write.
                let is_first = narrowing
                    .iter()
                    .find(|row| row.slice == slice.slice)
                    .is_some_and(|row| row.name == slice.name);
                if is_first && slices[..index].iter().all(|earlier| earlier.slice != slice.slice) {
                    let alike = slices.iter().filter(|other| other.slice == slice.slice);
                    let rows: Rows = whole.iter().chain(alike).copied().collect();
                    self.child(&rows, (depth + 1, turn)).into_iter().for_each(|child| element.push(child));
                }
            }
            let is_plain = telling == Some(declared.name)
                || is_part(declared.name)
                || (telling == Some("value") && declared.name == "system" && declared.binding.is_some());
            let is_wanted = member.min > 0 || is_plain || named(declared).is_some();
            if is_wanted && (slices.is_empty() || under(&whole).iter().any(|row| !row.slice.is_empty())) {
                // What only wraps a reference is shown for two targets.
                let wraps = matches!(under(&whole[1..])[..], [only] if only.model().is_some_and(|model| model.name == "Reference"));
                for turn in turn..=turn + usize::from(wraps && whole.iter().all(|row| row.max > 1)) {
                    self.child(&whole, (depth + 1, turn)).into_iter().for_each(|child| element.push(child));
                }
            }
        }
        element
    }
}
