//! A complete CodeSystem, and the concepts that a filter picks from it.

use std::collections::{BTreeMap, BTreeSet};

use super::codes::Codes;
use crate::import::fhir::Outcome;
use crate::import::fhir::library::Node;

pub(super) struct System<'a> {
    definition: &'a Node,
    concepts: Vec<&'a Node>,
}

/// FHIR asks readers to accept any case unless a system says that it counts.
pub(super) fn ignores_case(definition: &Node) -> bool {
    definition.text("caseSensitive") != "true"
}

impl<'a> System<'a> {
    pub fn of(definition: &'a Node) -> Self {
        let concepts = definition.descendants().into_iter().filter(|node| node.name == "concept").collect();
        Self { definition, concepts }
    }

    pub fn is_complete(&self) -> bool {
        self.definition.text("content") == "complete"
    }

    pub fn concept(&self, code: &str) -> Option<&'a Node> {
        let find =
            |is_it: &dyn Fn(&str) -> bool| self.concepts.iter().copied().find(|own| is_it(own.text("code")));
        let in_any_case = || find(&|own| own.to_lowercase() == code.to_lowercase());
        find(&|own| own == code).or_else(|| ignores_case(self.definition).then(in_any_case)?)
    }

    /// The concepts that pass a test. One that only groups others is never a value.
    pub fn codes(&self, passes: impl Fn(&'a Node) -> bool) -> Codes {
        let is_value = |own: &&&'a Node| passes(own) && !self.values(own, "notSelectable").contains(&"true");
        let url = self.definition.text("url");
        Codes::listed(
            self.concepts.iter().filter(is_value).map(|own| (url, own.text("code"), own.text("display"))),
        )
    }

    pub fn inactive(&self) -> Codes {
        self.codes(|own| {
            self.values(own, "inactive").contains(&"true") || self.values(own, "status").contains(&"retired")
        })
    }

    /// A system may give one of FHIR's standard properties a code of its own.
    fn values(&self, concept: &'a Node, property: &str) -> Vec<&'a str> {
        let is_it = |code: &str| {
            let stands_for = |own: &Node| {
                own.text("uri").split_once("/concept-properties#").is_some_and(|uri| uri.1 == property)
            };
            code == property
                || self.definition.all("property").any(|own| own.text("code") == code && stands_for(own))
        };
        let values = concept
            .all("property")
            .filter(|own| is_it(own.text("code")))
            .filter_map(|own| own.choice("value"));
        values.map(|value| &*value.at("code").unwrap_or(value).value).collect()
    }

    /// Each concept's children, or its parents, whether nesting or properties tell them.
    fn relatives(&self, is_downwards: bool) -> BTreeMap<&'a str, Vec<&'a str>> {
        let mut relatives = BTreeMap::<_, Vec<_>>::new();
        for concept in self.concepts.iter().copied() {
            let (own, nested) =
                (concept.text("code"), concept.all("concept").map(|child| child.text("code")));
            let parents = ["parent", "subsumedBy"].into_iter().flat_map(|name| self.values(concept, name));
            let below = nested.chain(self.values(concept, "child")).map(|child| (own, child));
            for (parent, child) in below.chain(parents.map(|parent| (parent, own))) {
                let (from, to) = if is_downwards { (parent, child) } else { (child, parent) };
                relatives.entry(from).or_default().push(to);
            }
        }
        relatives
    }

    /// A concept and all under it, or all over it.
    fn closure(&self, code: &'a str, is_downwards: bool) -> BTreeSet<&'a str> {
        let (relatives, mut found, mut pending) = (self.relatives(is_downwards), BTreeSet::new(), vec![code]);
        while let Some(next) = pending.pop() {
            if found.insert(next) {
                pending.extend(relatives.get(next).into_iter().flatten());
            }
        }
        found
    }

    pub fn filtered(&self, filter: &'a Node) -> Outcome<Codes> {
        let (url, [property, operator, value]) =
            (self.definition.text("url"), ["property", "op", "value"].map(|name| filter.text(name)));
        let relatives = ["parent", "child"].contains(&property).then(|| self.relatives(property == "child"));
        let is_code = relatives.is_some() || ["concept", "code"].contains(&property);
        let values = |concept: &'a Node| match (&relatives, property) {
            (Some(relatives), _) => relatives.get(concept.text("code")).cloned().unwrap_or_default(),
            (_, "concept" | "code") => vec![concept.text("code")],
            (_, "display") => concept.all("display").map(|own| &*own.value).collect(),
            _ => self.values(concept, property),
        };
        let is_declared = self.definition.all("property").any(|own| own.text("code") == property);
        if !is_code && !is_declared && self.concepts.iter().all(|own| values(own).is_empty()) {
            return Err(format!("{url} has no property `{property}`"));
        }
        let spelled =
            |value: &'a str| self.concept(value).filter(|_| is_code).map_or(value, |own| own.text("code"));
        let wanted = match operator {
            "=" => [spelled(value)].into(),
            "in" | "not-in" => value.split(',').map(str::trim).map(spelled).collect(),
            "is-a" | "is-not-a" | "descendent-of" | "generalizes" => {
                let top =
                    self.concept(value).ok_or_else(|| format!("{url} has no code `{value}`"))?.text("code");
                let mut found = self.closure(top, operator != "generalizes");
                found.retain(|own| *own != top || operator != "descendent-of");
                found
            }
            "exists" => return Ok(self.codes(|own| values(own).is_empty() == (value == "false"))),
            "regex" => {
                let whole = regex::Regex::new(&format!("^(?:{value})$"))
                    .map_err(|_| format!("the regular expression of a filter on {url} cannot be read"))?;
                return Ok(self.codes(|own| values(own).iter().any(|value| whole.is_match(value))));
            }
            _ => return Err(format!("R4 has no filter `{operator}`")),
        };
        let is_negated = ["not-in", "is-not-a"].contains(&operator);
        Ok(self.codes(|own| values(own).iter().any(|value| wanted.contains(value)) != is_negated))
    }
}
