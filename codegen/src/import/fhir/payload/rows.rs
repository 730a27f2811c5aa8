//! One resource's table on a payload page, as a template.

use heck::ToLowerCamelCase;

use super::guidance;
use super::items::Item;
use super::text::Necessity;
use crate::import::fhir::base::Member;
use crate::import::fhir::guidance::mentioned;
use crate::import::fhir::message_definition::Slot;
use crate::import::fhir::output::{DISAGREEMENT, ENFORCED, NOT_CHECKABLE, fix, join, row};
use crate::import::fhir::profile::rule_id;
use crate::import::fhir::{Reading, demands, distinct, last_segment, quoted, squashed};
use crate::spec::{ModelRow, ModelTable, SpellingRow};

pub(super) struct Template<'t, 'a> {
    pub from: &'t mut Reading<'a>,
    pub slots: &'t [Slot],
    pub spellings: &'t [SpellingRow],
    pub resource: &'t str,
    /// What the coverage calls the section.
    pub heading: &'t str,
    /// The URL that the writer claims for the resource.
    pub profile: &'t str,
    pub table: ModelTable,
}

impl Template<'_, '_> {
    fn row(&mut self, path: &str) -> &mut ModelRow {
        let id = rule_id(self.resource, path);
        let own = row(&mut self.table, path);
        own.rule = id;
        own
    }

    fn disagree(&mut self, path: &str, reason: &str) {
        let item = format!("{}: {}, guidance", self.heading, rule_id(self.resource, path));
        self.from.out.cover(&item, (&self.table.name, path), DISAGREEMENT, reason);
    }

    /// The URL that the tables have for one on the page.
    fn current<'u>(&'u self, url: &'u str) -> &'u str {
        self.spellings.iter().find(|row| row.url == url).map_or(url, |row| &row.current)
    }

    pub fn add_all(&mut self, parent: &Item, at: &str) {
        for item in &parent.items {
            let has_twin = parent.items.iter().filter(|other| other.member == item.member).count() > 1;
            let whole = join(at, &item.member.steps);
            let slice = match item.member.code() {
                "Extension" => self.extension_slice(parent, item, at),
                "Coding" if has_twin => self.system_of(item).map(|system| self.coding_slice(&whole, &system)),
                _ => None,
            };
            self.add(item, &slice.clone().unwrap_or(whole), slice.is_some());
        }
    }

    fn add(&mut self, item: &Item, path: &str, is_slice: bool) {
        // A resource gets its id from the receiver, so a first message has none.
        let is_conditional =
            guidance::is_conditional(item.guidance()) || (path == "id" && self.resource != "Bundle");
        let is_excused = item.necessity() > Necessity::May && is_conditional;
        let necessity = if is_excused { Necessity::May } else { item.necessity() };
        self.require(&item.member, path, necessity, is_slice);
        let is_read =
            if item.member.targets().is_some() { self.reference(item, path) } else { self.value(item, path) };
        if let Some(page_row) = item.row {
            let word = ["", "MUST NOT", "SHOULD NOT", "MAY", "SHOULD", "MUST"][page_row.necessity as usize];
            let (label, place) =
                (format!("{}: {} {word}", self.heading, page_row.item), (&*self.table.name, path));
            let (status, reason) = if is_excused {
                (NOT_CHECKABLE, "it is asked for only in some cases")
            } else {
                (ENFORCED, "")
            };
            self.from.out.cover(label.trim(), place, status, reason);
            if !is_read && !is_excused && guidance::demands_more(&page_row.guidance) {
                self.from.out.cover(
                    &format!("{}, guidance", label.trim()),
                    place,
                    NOT_CHECKABLE,
                    "it demands something in free words",
                );
            }
        }
        self.add_all(item, path);
    }

    /// The page's cardinalities are meant to repeat the profile's, which holds anyway, so only the necessity counts.
    fn require(&mut self, member: &Member, path: &str, necessity: Necessity, is_slice: bool) {
        let max = if is_slice { "1" } else { member.max() };
        let conf = if matches!(necessity, Necessity::Should | Necessity::ShouldNot) { "SHOULD" } else { "" };
        let is_wanted = necessity >= Necessity::Should && (is_slice || !member.card.starts_with('1'));
        if member.is_attribute() || member.steps.ends_with(')') {
            return;
        } else if let Some((choice, _)) =
            path.rsplit_once('/').filter(|_| is_wanted && member.choice().is_some())
        {
            let choice = self.row(choice);
            (choice.card, choice.conf) = ("1..1".to_owned(), conf.to_owned());
        }
        let own = self.row(path);
        if matches!(necessity, Necessity::MustNot | Necessity::ShouldNot) && !member.card.starts_with('1') {
            (own.card, own.conf) = ("0..0".to_owned(), conf.to_owned());
        } else if is_wanted || is_slice {
            (own.card, own.conf) = (format!("{}..{max}", u8::from(is_wanted)), conf.to_owned());
        }
    }

    fn extension_slice(&mut self, parent: &Item, item: &Item, at: &str) -> Option<String> {
        let url = item.child("@url")?;
        if parent.member.code() == "Extension" {
            return self.part_slice(url, at);
        }
        let url = guidance::urls(url.guidance()).pop().unwrap_or(url.example());
        let (template, url) = (self.from.extension(url), Some(url).filter(|url| url.contains("://"))?);
        let id = last_segment(url).trim_end_matches("Extension");
        let path =
            join(at, &format!("{}#{}", item.member.steps, id.rsplit('-').next()?.to_lower_camel_case()));
        let slice = self.row(&path);
        slice.select =
            template.as_ref().map_or(format!("@url = '{url}'"), |template| format!("is({template})"));
        match template {
            Some(template) => slice.type_name = template,
            None => url.clone_into(&mut row(&mut self.table, &join(&path, "@url")).fixed),
        }
        Some(path)
    }

    /// A part of an extension is as its definition names it. A page's other spelling of that name is read too.
    fn part_slice(&mut self, url: &Item, at: &str) -> Option<String> {
        let template = self.table.row(at)?.type_name.clone();
        let table = self.from.out.pack.models.iter_mut().find(|table| table.name == template)?;
        let words: Vec<_> = url.guidance().split([' ', '\'']).chain([url.example()]).collect();
        let parts: Vec<_> = table
            .rows
            .iter()
            .filter_map(|row| {
                Some(row.path.strip_prefix("extension#").filter(|own| !own.contains('/'))?.to_owned())
            })
            .collect();
        let (mut named, mut misspellings) = (Vec::new(), Vec::new());
        for part in parts.iter().filter(|part| words.iter().any(|word| word.eq_ignore_ascii_case(part))) {
            let (path, others) = (
                format!("extension#{part}"),
                words.iter().copied().filter(|word| word.eq_ignore_ascii_case(part)),
            );
            let spellings = distinct([&**part].into_iter().chain(others));
            if spellings.len() > 1 && !row(table, &path).select.contains(" in ") {
                row(table, &path).select = format!("@url in ({})", quoted(&spellings));
                let attribute = row(table, &join(&path, "@url"));
                attribute.default = std::mem::take(&mut attribute.fixed);
                misspellings
                    .push(format!("the page has `{}` for the part `{part}`; both are read", spellings[1]));
            }
            named.push((path.clone(), row(table, &path).select.clone()));
        }
        misspellings.iter().for_each(|note| self.disagree(at, note));
        let [(step, select)] = &named[..] else { return None };
        select.clone_into(&mut self.row(&join(at, step)).select);
        Some(join(at, step))
    }

    /// The one code system that a coding must have.
    fn system_of(&self, coding: &Item) -> Option<String> {
        let system = coding.child("system")?;
        let is_named = |url: &&str| {
            url.contains("://")
                && system.guidance().contains(last_segment(url))
                && system.guidance().contains("MUST")
                && !demands::sentences(system.guidance()).any(demands::is_qualified)
        };
        match guidance::urls(system.guidance())[..] {
            [only] => Some(self.current(only).to_owned()),
            [] => Some(system.example())
                .filter(is_named)
                .filter(|url| !url.contains("/ValueSet/"))
                .map(str::to_owned),
            _ => None,
        }
    }

    fn coding_slice(&mut self, whole: &str, system: &str) -> String {
        let path = format!("{whole}#{}", last_segment(system).to_lower_camel_case());
        self.row(&path).select = format!("system = '{system}'");
        path
    }

    /// Tells whether the guidance was understood.
    fn value(&mut self, item: &Item, path: &str) -> bool {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        match item.member.code() {
            "Coding" => return self.coding(item, path),
            _ if !item.member.is_primitive()
                || item.member.is_attribute()
                || name == "system" && item.member.code() == "uri" =>
            {
                return item.member.is_attribute() || !guidance::urls(item.guidance()).is_empty();
            }
            _ if path == "meta/profile" => return self.claim(item, parent),
            _ => {}
        }
        let is_coded = item.member.code() == "code" || name == "display";
        let is_url = ["uri", "url", "canonical"].contains(&item.member.code());
        let mut values = match (is_url, is_coded || guidance::is_fixed(item.guidance())) {
            (true, _) => guidance::urls(item.guidance()),
            (_, true) => guidance::values(item.guidance(), item.example()),
            _ => Vec::new(),
        };
        if is_url
            && values.len() == 1
            && values[0] != item.example()
            && self.from.library.resources().any(|own| own.text("url") == item.example())
        {
            self.disagree(
                path,
                &format!(
                    "the guidance has {}, and the example, which is taken, {}",
                    values[0],
                    item.example()
                ),
            );
            values = vec![item.example()];
        }
        let values: Option<Vec<_>> =
            values.into_iter().map(|value| self.code(&item.member, path, value)).collect();
        match values.as_deref().unwrap_or_default() {
            [only] if name == "display" => self.term(path, only),
            [only] => self.fix(path, only),
            several @ [_, _, ..] if item.member.code() == "code" => {
                self.row(path).binding =
                    format!("required {{{}}}", distinct(several.iter().cloned()).join(", "));
            }
            _ => return false,
        }
        true
    }

    fn fix(&mut self, path: &str, value: &str) {
        fix(&mut self.table, path, value);
        self.row(&join(path, "@value"));
    }

    /// A display term may be in any case.
    fn term(&mut self, path: &str, term: &str) {
        let (path, id) = (join(path, "@value"), format!("{}.term", rule_id(self.resource, path)));
        term.clone_into(&mut row(&mut self.table, &path).default);
        let test = format!("matches(., {})", quoted([format!("(?i){}", regex::escape(term))]));
        self.from.out.rule(&id, (&self.table.name, &path), "error", &test, &format!("expected `{term}`"));
    }

    /// The code that a page means, where the core lists the codes.
    fn code(&mut self, member: &Member, path: &str, value: &str) -> Option<String> {
        let codes = self.from.base.codes(member);
        if codes.is_empty() {
            return Some(value.to_owned());
        }
        let exact = codes.iter().find(|code| squashed(&code.code) == squashed(value));
        let code = &exact.or_else(|| codes.iter().find(|code| code.code.starts_with(value)))?.code;
        if exact.is_none() {
            self.disagree(path, &format!("`{value}` is no code of it, and is taken to be `{code}`"));
        }
        Some(code.clone())
    }

    fn claim(&mut self, item: &Item, meta: &str) -> bool {
        self.profile.clone_into(&mut row(&mut self.table, "meta/profile/@value").default);
        if let [url] = guidance::urls(item.guidance())[..] {
            let id = format!("{}.value", rule_id(self.resource, "meta/profile"));
            let (test, message) =
                (format!("if profile then profile = '{url}'"), format!("expected the profile {url}"));
            self.from.out.rule(&id, (&self.table.name, meta), "error", &test, &message);
        }
        true
    }

    /// A coding of one system is bound to that system's codes, unless its code is fixed as well.
    fn coding(&mut self, item: &Item, path: &str) -> bool {
        let systems = guidance::systems(item.child("system").map_or("", Item::guidance));
        for (name, system) in &systems {
            let system = self.current(system).to_owned();
            let slice = self.coding_slice(path, &system);
            let own = self.row(&slice);
            (own.card, own.name) = ("0..*".to_owned(), (*name).to_owned());
            self.fix(&join(&slice, "system"), &system);
        }
        let Some(system) = self.system_of(item) else { return !systems.is_empty() };
        let has_one_code = item
            .child("code")
            .is_some_and(|code| guidance::values(code.guidance(), code.example()).len() == 1);
        let is_own =
            self.from.library.find("CodeSystem", &system).is_some_and(|own| self.from.library.is_own(own));
        match (is_own && !has_one_code).then(|| self.from.code_system(&system).ok()).flatten() {
            Some(set) => {
                self.row(path.strip_suffix("/coding").unwrap_or(path)).binding = format!("required {set}")
            }
            None => self.fix(&join(path, "system"), &system),
        }
        true
    }

    /// A reference is to one of the message's resources. The writer supplies it if that is the only one of its type.
    fn reference(&mut self, item: &Item, path: &str) -> bool {
        let allowed = item.member.targets().unwrap_or_default();
        let bundled = self.slots.iter().map(|slot| &*slot.resource).filter(|name| *name != self.resource);
        let candidates = distinct(bundled.filter(|name| allowed.is_empty() || allowed.contains(name)));
        let words = format!("{} {}", item.guidance(), item.child("reference").map_or("", Item::guidance));
        let all: Vec<_> =
            self.from.base.resources().filter(|name| allowed.is_empty() || allowed.contains(name)).collect();
        let named = mentioned(&words.replace("Service request", ""), &all);
        let targets: Vec<_> = match &named[..] {
            [] if candidates.len() == 1 => candidates,
            _ => named.into_iter().filter(|name| candidates.contains(name)).collect(),
        };
        let is_single = |name: &str| {
            let first = self.slots.iter().find(|slot| slot.resource == name);
            first.is_some_and(|slot| slot.card.ends_with("..1") || name == "Encounter")
        };
        let is_supplied =
            matches!(targets[..], [only] if is_single(only)) && item.necessity() >= Necessity::Should;
        let own = self.row(path);
        if !targets.is_empty() {
            own.type_name = format!("Reference({})", targets.join(", "));
        }
        if is_supplied {
            (own.default, own.name) = (targets[0].to_owned(), item.member.name().to_owned());
        }
        !targets.is_empty()
    }
}
