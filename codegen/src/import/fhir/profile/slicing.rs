//! Slices, and the rules of a slicing that is closed or ordered.

use super::rows::{At, Rows, rule_id};
use super::tree::Part;
use crate::import::fhir::library::Node;
use crate::import::fhir::output::{join, row};
use crate::import::fhir::{Outcome, quoted};
use crate::model::{Card, MANY};

/// A slice's name as a step of a path can hold it.
fn step_name(slice: &str) -> String {
    slice.replace(|c: char| !c.is_ascii_alphanumeric(), "-")
}

impl<'a> Rows<'_, 'a> {
    /// The test for each slice of a part. A slice of a slice must pass the outer one's too.
    fn tests(&mut self, whole: &Part<'a>, at: &At) -> Vec<Outcome<String>> {
        let mut tests: Vec<Outcome<String>> = Vec::new();
        for slice in &whole.slices {
            let path = format!("{}#{}", at.path, step_name(&slice.slice));
            let outer = slice
                .slice
                .rsplit_once('/')
                .and_then(|(name, _)| whole.slices.iter().position(|own| own.slice == name));
            let slicing = outer.and_then(|outer| whole.slices[outer].get("slicing")).or(whole.get("slicing"));
            let inherited = self.inherited.and_then(|table| table.row(&path)).map(|row| row.select.clone());
            let own =
                inherited.map_or_else(|| self.selection(slice, slicing, &At { path, ..at.clone() }), Ok);
            tests.push(match outer.and_then(|outer| tests.get(outer)) {
                Some(outer) => outer.clone().and_then(|outer| Ok(format!("({outer}) and ({})", own?))),
                None => own,
            });
        }
        // The default slice takes what the others leave.
        if let Some(default) = whole.slices.iter().position(|slice| slice.slice == "@default") {
            tests[default] = Ok("not(.)".to_owned());
            tests[default] = tests
                .iter()
                .cloned()
                .collect::<Outcome<Vec<_>>>()
                .map(|all| format!("not({})", all.join(" or ")));
        }
        tests
    }

    pub fn selects_all(&mut self, whole: &Part<'a>, at: &At) -> bool {
        self.tests(whole, at).iter().all(Result::is_ok)
    }

    pub fn slices(&mut self, whole: &Part<'a>, at: &At, max: u32) {
        if at.member.is_attribute() && !whole.slices.is_empty() {
            return self.skip(at, "an attribute has no slices");
        }
        let tests = self.tests(whole, at);
        for (slice, test) in whole.slices.iter().zip(&tests) {
            let at = At { path: format!("{}#{}", at.path, step_name(&slice.slice)), ..at.clone() };
            match test {
                Ok(test) => self.slice(slice, &at, test, max),
                Err(reason) => self.skip(&at, reason),
            }
        }
        for sliced in [whole].into_iter().chain(&whole.slices) {
            let is_its =
                |slice: &Part| slice.slice.rsplit_once('/').map_or("", |split| split.0) == sliced.slice;
            let own = whole.slices.iter().zip(&tests).filter(|(slice, _)| is_its(slice));
            let (names, tests): (Vec<_>, Vec<_>) =
                own.map(|(slice, test)| (&*slice.slice, test.clone().ok())).unzip();
            let path = if sliced.slice.is_empty() {
                at.path.clone()
            } else {
                format!("{}#{}", at.path, step_name(&sliced.slice))
            };
            self.slicing(sliced, &At { path, ..at.clone() }, &names, tests.into_iter().collect());
        }
    }

    fn slice(&mut self, slice: &Part<'a>, at: &At, test: &str, max: u32) {
        let mut card =
            self.narrowed(slice, at, Card { min: 0, max: max.min(self.most_of_extension(slice, at)) });
        card.max = if card.max == max && max > 1 {
            card.max.max(slice.text("max").parse().unwrap_or(MANY))
        } else {
            card.max
        };
        let rules = self.from.out.pack.imported_rules.rows.len();
        let own = self.row(&at.path);
        (own.card, own.select) = (card.to_string(), test.to_owned());
        let url = self.url_of(slice, at).filter(|url| test == format!("@url = '{url}'"));
        if let Some(url) = url {
            let attribute = row(&mut self.table, &join(&at.path, "@url"));
            (attribute.card, attribute.fixed) = ("1..1".to_owned(), url.to_owned());
        }
        let is_last = |rows: &Self| {
            rows.table.rows.iter().filter(|row| crate::spec::is_within(&row.path, &at.path)).count()
                == 1 + usize::from(url.is_some())
        };
        if card.max > 0 {
            self.content(slice, at);
        }
        // An extension is checked wherever it stands, so a slice that only names it would be idle.
        let is_idle = card == Card { min: 0, max: MANY } && at.member.code() == "Extension" && is_last(self);
        let has_rules =
            self.from.out.pack.imported_rules.rows[rules..].iter().any(|rule| rule.model == self.table.name);
        let is_typed = |url: &&Node| self.from.has_struct(&url.value);
        let is_field = self.code == "Extension" || self.profile_urls(slice, &at.member).iter().any(is_typed);
        if is_idle && !has_rules && !(self.has_struct && is_field) && slice.get("slicing").is_none() {
            self.table.rows.retain(|row| !crate::spec::is_within(&row.path, &at.path));
        }
    }

    /// A slice of extensions that gives no maximum has that of the extension's definition.
    fn most_of_extension(&self, slice: &Part<'a>, at: &At) -> u32 {
        let most = |url: &&Node| {
            let definition = self.from.library.find("StructureDefinition", &url.value)?;
            self.from.tree_of(definition).0.text("max").parse().ok()
        };
        match &self.profile_urls(slice, &at.member)[..] {
            [only] if at.member.code() == "Extension" && slice.get("max").is_none() => {
                most(only).unwrap_or(MANY)
            }
            _ => MANY,
        }
    }

    /// An extension's part that has a bare name for its URL means nothing unless the extension defines it.
    pub fn own_parts(&mut self, tree: &Part<'a>, at: &At) {
        let Some(parts) = tree.parts.iter().find(|own| own.name == "extension" && !own.slices.is_empty())
        else {
            return;
        };
        let names: Vec<_> = parts.slices.iter().filter_map(|slice| self.url_of(slice, at)).collect();
        let at = At { path: join(&at.path, "extension"), ..at.clone() };
        if parts.text("slicing.rules") != "closed" && parts.text("max") != "0" && self.inherited.is_none() {
            let test = format!("@url in ({}) or matches(@url, '.*:.*')", quoted(&names));
            self.rule(&at, "url", &test, &format!("expected {}, or an absolute URL", names.join(", ")));
        }
        for slice in &parts.slices {
            let path = format!("{}#{}", at.path, step_name(&slice.slice));
            if self.table.row(&path).is_some() {
                self.own_parts(slice, &At { path, ..at.clone() });
            }
        }
    }

    fn slicing(&mut self, sliced: &Part<'a>, at: &At, names: &[&str], tests: Option<Vec<String>>) {
        let (rules, is_ordered) = (sliced.text("slicing.rules"), sliced.text("slicing.ordered") == "true");
        if names.is_empty() || (!is_ordered && !["closed", "openAtEnd"].contains(&rules)) {
            return;
        }
        let Some(mut tests) = tests.filter(|_| {
            self.table.row(&at.path).is_some() || !at.path.ends_with(&format!("#{}", sliced.slice))
        }) else {
            return self
                .skip(at, "its slices cannot all be told apart, so their order and number are left open");
        };
        let names = names.join(", ");
        if rules == "closed" {
            self.rule(at, "closed", &tests.join(" or "), &format!("expected one of the slices {names}"));
        }
        if !is_ordered {
            tests = vec![tests.join(" or ")];
        }
        tests.extend((rules == "openAtEnd").then(|| ".".to_owned()));
        if tests.len() > 1 {
            let (parent, name) = at.path.rsplit_once('/').unwrap_or(("", &at.path));
            let test = format!("ordered({}, {})", name.split('#').next().unwrap_or(name), tests.join(", "));
            let others = if rules == "openAtEnd" { ", before any other" } else { "" };
            let message = format!("expected the slices of `{name}` in the order {names}{others}");
            let id = format!("{}.ordered", rule_id(self.code, &at.path));
            self.from.out.rule(&id, (&self.table.name, parent), "error", &test, &message);
        }
    }
}
