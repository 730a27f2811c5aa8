//! One resource's table on a page, resolved against the core definitions into a template.

use heck::ToLowerCamelCase;

use super::base::Member;
use super::guidance::{Guidance, mentioned};
use super::output::{ENFORCED, NOT_CHECKABLE, fix, join, row, rule_path};
use super::page_text::{PageRow, capture, is_card};
use super::{Reading, extensions, quoted, squashed};
use crate::spec::ModelTable;

pub(super) struct Profile<'a, 'l> {
    pub from: &'a mut Reading<'l>,
    /// Each resource of the message, with its cardinality.
    pub slots: &'a [(&'a str, &'a str)],
    pub resource: &'a str,
    pub table: ModelTable,
}

/// Where a row's target lies.
struct Target {
    /// The way to the element that has the row's business name.
    members: Vec<Member>,
    /// The parts of that element that the target goes on to, such as `coding.code` in a concept.
    parts: Vec<Member>,
    /// The template, if the element is an extension.
    extension: Option<String>,
    /// What the page adds in brackets.
    hint: String,
}

fn path_of(members: &[Member]) -> String {
    members.iter().fold(String::new(), |path, member| join(&path, &member.steps))
}

impl Profile<'_, '_> {
    pub fn add(&mut self, page_row: &PageRow) {
        let guidance = Guidance::read(&page_row.guidance);
        let (path, unchecked) = match self.resolve(page_row) {
            Ok(target) => self.add_resolved(page_row, &guidance, target),
            Err(cause) => (self.add_unresolved(page_row, &guidance, &cause), None),
        };
        let (item, name) =
            (format!("{}: {} ({})", self.resource, page_row.name, page_row.target), &self.table.name);
        self.from.out.cover(&item, (name, &path), ENFORCED, "");
        let unread = (guidance.unread_demands > 0).then(|| "it demands something in free words".to_owned());
        if let Some(reason) = unchecked.or(unread) {
            self.from.out.cover(&format!("{item}, guidance"), (name, &path), NOT_CHECKABLE, &reason);
        }
    }

    fn add_unresolved(&mut self, page_row: &PageRow, guidance: &Guidance, cause: &str) -> String {
        let mut path: String =
            page_row.target.chars().filter(|c| c.is_alphanumeric() || ".-".contains(*c)).collect();
        if self.table.row(&path).is_some() {
            path = format!("{path}.{}", page_row.name.to_lower_camel_case());
        }
        let unresolved = row(&mut self.table, &path);
        unresolved.card.clone_from(&page_row.card);
        unresolved.name.clone_from(&page_row.name);
        unresolved.fixed.extend(guidance.value.iter().filter(|value| value.1).map(|value| &*value.0));
        unresolved.status = format!("unresolved: {cause}");
        path
    }

    fn resolve(&mut self, page_row: &PageRow) -> Result<Target, String> {
        let hint = capture(r"\((.*?)\)", &page_row.target).unwrap_or_default().trim().to_owned();
        let dotted = page_row.target.split('(').next().unwrap_or_default();
        let mut names = dotted.split('.').map(str::trim);
        let mut target = Target { members: Vec::new(), parts: Vec::new(), extension: None, hint };
        let mut parent = Member::of_type(self.resource);
        while let Some(name) = names.next() {
            if target.members.len() > crate::limits::DEPTH.most {
                return Err("its path is too long".to_owned());
            }
            let (name, called) = name.split_once('-').unwrap_or((name, ""));
            if parent.type_name == "CodeableConcept" && self.from.base.member(&parent, name).is_none() {
                parent = self.from.base.member(&parent, "coding").unwrap_or_default();
                target.members.push(parent.clone());
            }
            let typed = || self.from.base.member(&parent, &format!("{name}{}", target.hint));
            let owner = target.members.last().map_or(self.resource, Member::name);
            parent = self
                .from
                .base
                .member(&parent, name)
                .or_else(typed)
                .ok_or(format!("{owner} has no element {name}"))?;
            if parent.type_name == "Extension" {
                let next = names.next().filter(|next| !next.starts_with("value")).unwrap_or_default();
                let called = [&*target.hint, called, next].into_iter().find(|name| !name.is_empty());
                let defined = || self.from.definition_called(&page_row.name).map(|_| &*page_row.name);
                let called = called.or_else(defined).ok_or("it names no extension")?;
                target.extension = Some(self.from.extension_called(called));
                parent.steps =
                    format!("{}#{}", parent.steps, extensions::in_words(called).to_lower_camel_case());
                target.members.push(parent);
                return Ok(target);
            }
            target.members.push(parent.clone());
        }
        let is_whole = |member: &Member| {
            ["CodeableConcept", "Coding"].contains(&&*member.type_name) || member.targets().is_some()
        };
        if let Some(whole) = target.members.iter().position(is_whole) {
            target.parts = target.members.split_off(whole + 1);
        }
        Ok(target)
    }

    /// Gives the row's path, and what it cannot enforce.
    fn add_resolved(
        &mut self,
        page_row: &PageRow,
        guidance: &Guidance,
        target: Target,
    ) -> (String, Option<String>) {
        let mut path = path_of(&target.members);
        let mut member = target.members.last().cloned().unwrap_or_default();
        if !guidance.systems.is_empty() {
            return (self.add_systems(&path, guidance), None);
        }
        let card = if guidance.is_forbidden { "0..0" } else { &page_row.card };
        let steps = [self.resource].into_iter().chain(path.split('/').filter(|step| !step.starts_with('(')));
        let id = steps.collect::<Vec<_>>().join(".").replace('#', ":");
        // A row for a part of what an earlier row described, such as the display of a code, adds only its minimum.
        let is_described =
            |row: &crate::spec::ModelRow| crate::spec::is_within(&row.path, &path) && !row.name.is_empty();
        if !target.parts.is_empty() && self.table.rows.iter().any(is_described) {
            self.require_parts(&path, &target.parts, card);
            return (path, None);
        }
        self.set_card(&target.members, card);
        self.require_parts(&path, &target.parts, card);
        let named = row(&mut self.table, &path);
        named.name.clone_from(&page_row.name);
        named.rule.clone_from(&id);
        if !is_card(card) {
            named.status = format!("unresolved: the cardinality is `{card}`");
        }
        if let Some(template) = &target.extension {
            named.select = format!("is({template})");
            named.type_name.clone_from(template);
        }
        if guidance.is_expected && card.starts_with('0') {
            let message = format!("{} should be present", page_row.name);
            self.from.out.rule(
                &format!("{id}.expected"),
                (&self.table.name, ""),
                "warning",
                &rule_path(&self.table, &path),
                &message,
            );
        }
        if let Some(inner) =
            self.only_reference(&member).filter(|_| page_row.guidance.to_lowercase().contains("reference"))
        {
            path = join(&path, &inner.steps);
            row(&mut self.table, &path).rule = format!("{id}.{}", inner.name());
            member = inner;
        }
        let unchecked = if member.targets().is_some() {
            self.add_reference(&path, &member, page_row, &target.hint);
            None
        } else if let Some((url, is_one_enough)) = &guidance.value_set {
            self.add_binding(&path, &id, url, *is_one_enough)
        } else {
            self.add_value(&path, &id, &member, guidance)
        };
        (path_of(&target.members), unchecked)
    }

    /// The cardinality is the business element's, so it falls on the last step that can repeat.
    fn set_card(&mut self, members: &[Member], card: &str) {
        let (min, max) = card.split_once("..").filter(|_| is_card(card)).unwrap_or_default();
        let is_slice = members.last().is_some_and(|member| member.steps.contains('#'));
        let repeating = members.iter().rposition(|member| member.max() == "*").unwrap_or(members.len() - 1);
        for (index, member) in members.iter().enumerate() {
            let is_last = index + 1 == members.len();
            let step = row(&mut self.table, &path_of(&members[..=index]));
            let min = if member.card.starts_with('1') { "1" } else { min };
            if min.is_empty() || (!is_last && (!step.name.is_empty() || step.card.starts_with('1'))) {
                continue;
            } else if index == repeating && (is_last || !is_slice) {
                step.card = format!("{min}..{}", if member.max() == "*" || max == "0" { max } else { "1" });
            } else if is_last || min != "0" {
                step.card = format!("{min}..{}", member.max());
            }
        }
    }

    fn require_parts(&mut self, path: &str, parts: &[Member], card: &str) {
        for (index, part) in parts.iter().enumerate().filter(|_| card.starts_with('1')) {
            row(&mut self.table, &join(path, &path_of(&parts[..=index]))).card = format!("1..{}", part.max());
        }
    }

    fn add_systems(&mut self, concept: &str, guidance: &Guidance) -> String {
        for (name, system) in &guidance.systems {
            let path =
                join(concept, &format!("coding#{}", super::last_segment(system).to_lower_camel_case()));
            let slice = row(&mut self.table, &path);
            slice.card = "0..*".to_owned();
            slice.select = format!("system = '{system}'");
            slice.name.clone_from(name);
            fix(&mut self.table, &join(&path, "system"), system);
        }
        concept.to_owned()
    }

    /// The one reference in a backbone element, which is what a page means by referring from it.
    fn only_reference(&self, member: &Member) -> Option<Member> {
        let mut references = self.from.base.members(member);
        references.retain(|inner| inner.targets().is_some() && self.from.base.is_backbone(member));
        references.pop().filter(|_| references.is_empty())
    }

    fn add_reference(&mut self, path: &str, member: &Member, page_row: &PageRow, hint: &str) {
        let allowed = member.targets().unwrap_or_default();
        let bundled =
            self.slots.iter().map(|slot| slot.0).filter(|name| !["Bundle", self.resource].contains(name));
        let candidates: Vec<_> =
            bundled.filter(|name| allowed.is_empty() || allowed.contains(name)).collect();
        let in_guidance = mentioned(&page_row.guidance, &candidates);
        let in_name = mentioned(&page_row.name, &candidates);
        let in_both = in_guidance.iter().copied().filter(|name| in_name.contains(name)).collect();
        let named = [mentioned(hint, &candidates), in_both, in_guidance, in_name]
            .into_iter()
            .find(|names| !names.is_empty());
        let is_single =
            |name: &&str| self.slots.iter().any(|slot| slot.0 == *name && slot.1.ends_with("..1"));
        let reference = row(&mut self.table, path);
        let targets = match named {
            Some(named) => named,
            None if allowed.is_empty() => {
                reference.status = "unresolved: it names no resource of the message".to_owned();
                return;
            }
            None => candidates,
        };
        // The writer points an element that only wraps a reference at each resource that fits.
        let is_wrapped = reference.name.is_empty();
        if is_wrapped || (targets.len() == 1 && targets.iter().all(is_single)) {
            reference.default = targets.join(", ");
        }
        let is_open = is_wrapped && !page_row.guidance.contains("MUST");
        if !targets.is_empty() {
            reference.type_name = match is_open {
                true => member.type_name.clone(),
                false => format!("Reference({})", targets.join(", ")),
            };
        }
    }

    fn add_binding(&mut self, path: &str, id: &str, url: &str, is_one_enough: bool) -> Option<String> {
        let set = match self.from.value_set(url) {
            Ok(set) => set,
            Err(reason) => return Some(reason),
        };
        row(&mut self.table, path).binding =
            format!("{} {set}", if is_one_enough { "preferred" } else { "required" });
        if is_one_enough {
            let test = format!("if {0} then member({0}, {set})", rule_path(&self.table, path));
            let message = format!("expected a {path} from the value set {set}");
            self.from.out.rule(&format!("{id}.binding"), (&self.table.name, ""), "error", &test, &message);
        }
        None
    }

    fn add_value(&mut self, path: &str, id: &str, member: &Member, guidance: &Guidance) -> Option<String> {
        let (value, is_must) = guidance.value.as_ref()?;
        match &*member.type_name {
            "code" => {
                let codes = self.from.base.codes(member);
                match codes.iter().find(|code| {
                    [&code.code, &code.display].map(|text| squashed(text)).contains(&squashed(value))
                }) {
                    Some(code) => fix(&mut self.table, path, &code.code),
                    None => {
                        row(&mut self.table, path).status = format!("unresolved: `{value}` is no code of it")
                    }
                }
                let value = row(&mut self.table, &join(path, "@value"));
                value.rule = id.to_owned();
                value.conf = if *is_must { "" } else { "SHOULD" }.to_owned();
            }
            "Coding" => {
                let parts = [("system", guidance.system.as_ref()), ("code", Some(value))];
                for (part, value) in
                    parts.into_iter().filter_map(|(part, value)| Some((join(path, part), value?)))
                {
                    row(&mut self.table, &part).card = "1..1".to_owned();
                    fix(&mut self.table, &part, value);
                    row(&mut self.table, &join(&part, "@value")).rule = id.to_owned();
                }
                if let Some(display) = &guidance.display {
                    row(&mut self.table, &join(path, "display/@value")).default.clone_from(display);
                }
            }
            // The page gives a term and no code, so the term may stand as the text or as a display.
            kind @ ("CodeableConcept" | "string") => {
                let is_concept = kind == "CodeableConcept";
                let written = if is_concept { "text/@value" } else { "@value" };
                row(&mut self.table, &join(path, written)).default.clone_from(value);
                let says = format!("[matches(., {})]", quoted([format!("(?i){}", regex::escape(value))]));
                let at = rule_path(&self.table, path);
                let test = match is_concept {
                    true => format!("if {at} then ({at}/text{says} or {at}/coding/display{says})"),
                    false => format!("if {at} then {at}{says}"),
                };
                let severity = if *is_must { "error" } else { "warning" };
                let message = format!("expected {path} to be \"{value}\"");
                self.from.out.rule(&format!("{id}.term"), (&self.table.name, ""), severity, &test, &message);
            }
            other => return Some(format!("a {other} cannot be fixed to a term")),
        }
        None
    }
}
