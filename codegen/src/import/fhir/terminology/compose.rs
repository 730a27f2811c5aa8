//! The codes of a ValueSet, as R4 defines its `compose`.

use std::collections::BTreeMap;

use super::codes::{Codes, Membership};
use super::system::{System, ignores_case};
use crate::import::fhir::Reading;
use crate::import::fhir::library::Node;
use crate::spec::codes::WHOLE_SYSTEM;

/// How far value sets may include one another.
const DEEPEST: usize = 32;

pub(super) struct Expansion<'r, 'a> {
    from: &'r mut Reading<'a>,
    /// By URL and version. One that is still being expanded has no codes yet.
    met: BTreeMap<[&'a str; 2], Option<Codes>>,
}

fn unknown(doubt: String) -> Codes {
    Codes::unlisted("", Membership::Maybe, doubt)
}

impl<'r, 'a> Expansion<'r, 'a> {
    pub fn new(from: &'r mut Reading<'a>) -> Self {
        Self { from, met: BTreeMap::new() }
    }

    pub fn value_set(&mut self, set: &'a Node) -> Codes {
        let key @ [url, _] = [set.text("url"), set.text("version")];
        match self.met.get(&key) {
            Some(Some(codes)) => return codes.clone(),
            Some(None) => return unknown(format!("the value set {url} includes itself")),
            None if self.met.values().filter(|own| own.is_none()).count() == DEEPEST => {
                return unknown(format!("the value set {url} is included too deeply"));
            }
            None => self.met.insert(key, None),
        };
        let codes = set.at("compose").map_or_else(|| expanded(set), |compose| self.compose(compose));
        self.met.insert(key, Some(codes.clone()));
        codes
    }

    fn compose(&mut self, compose: &'a Node) -> Codes {
        let mut codes =
            compose.all("include").fold(Codes::default(), |all, part| all.union(&self.part(part)));
        if compose.text("inactive") == "false" {
            for system in codes.systems().iter().filter_map(|url| self.from.library.find("CodeSystem", url)) {
                codes = codes.without(&System::of(system).inactive());
            }
        }
        compose.all("exclude").fold(codes, |all, part| all.without(&self.part(part)))
    }

    /// The codes that meet all that one `include` or `exclude` says.
    fn part(&mut self, part: &'a Node) -> Codes {
        let mut all = Vec::from_iter(part.at("system").map(|_| self.of_system(part)));
        all.extend(part.all("valueSet").map(|inner| self.named(&inner.value)));
        let met = all.into_iter().reduce(|all, next| all.intersection(&next));
        met.unwrap_or_else(|| unknown("a part of it names no system and no value set".to_owned()))
    }

    fn named(&mut self, canonical: &str) -> Codes {
        match (self.from.terminology("ValueSet", canonical), self.from.lent_set("Id", canonical)) {
            (Some(set), _) => self.value_set(set),
            (None, Some((_, table))) => Codes::of_table(table),
            (None, None) => unknown(format!("the value set {canonical} is not at hand")),
        }
    }

    fn of_system(&mut self, part: &'a Node) -> Codes {
        let (named, version) = (part.text("system"), part.text("version"));
        let asked =
            if ["", "*"].contains(&version) { named.to_owned() } else { format!("{named}|{version}") };
        let definition = self.from.terminology("CodeSystem", &asked);
        let (url, system) = (definition.map_or(named, |own| own.text("url")), definition.map(System::of));
        let lent = self.from.lent_set(WHOLE_SYSTEM, &asked).filter(|_| system.is_none());
        let lent = lent.map(|(_, table)| Codes::of_table(table));
        let is_caseless =
            definition.is_some_and(ignores_case) || lent.iter().any(|own| !own.any_case.is_empty());
        let listed = |(code, display): (&'a str, &'a str)| {
            let defined = system.as_ref().and_then(|system| system.concept(code));
            let defined = |name| defined.map(|own| own.text(name));
            let display = if display.is_empty() { defined("display").unwrap_or_default() } else { display };
            (url, defined("code").unwrap_or(code), display)
        };
        let complete = system.as_ref().filter(|system| system.is_complete());
        let lack = format!("the codes of {asked} are not at hand");
        let mut codes = match complete {
            _ if part.at("concept").is_some() => Codes::listed(
                part.all("concept").map(|own| (own.text("code"), own.text("display"))).map(listed),
            ),
            Some(system) => system.codes(|_| true),
            None => lent.unwrap_or_else(|| Codes::unlisted(url, Membership::Yes, lack)),
        };
        codes.any_case.extend(is_caseless.then(|| url.to_owned()));
        for filter in part.all("filter") {
            let picked = match (complete, filter.text("property"), filter.text("op")) {
                (Some(system), ..) => system.filtered(filter),
                (None, "concept" | "code", "=") => Ok(Codes::listed([listed((filter.text("value"), ""))])),
                _ => Err(format!("a filter needs the definition of {asked}")),
            };
            codes = codes
                .intersection(&picked.unwrap_or_else(|doubt| Codes::unlisted(url, Membership::Maybe, doubt)));
        }
        codes
    }
}

/// The codes of a value set that has no `compose`.
fn expanded(set: &Node) -> Codes {
    let Some(expansion) = set.at("expansion") else { return unknown("it lists no codes".to_owned()) };
    let mut all = expansion.descendants();
    all.retain(|node| node.name == "contains" && node.at("code").is_some());
    let is_cut = expansion.text("total").parse().is_ok_and(|total: usize| total > all.len())
        || ["-unclosed", "-toocostly"].iter().any(|ending| expansion.extension(ending) == Some("true"));
    let values = all.iter().filter(|own| own.text("abstract") != "true");
    let codes = Codes::listed(values.map(|own| (own.text("system"), own.text("code"), own.text("display"))));
    if is_cut { codes.union(&unknown("its expansion has only some of its codes".to_owned())) } else { codes }
}
