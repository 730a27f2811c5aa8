//! The elements that may have one of several types: a choice such as `value[x]`, and what holds a resource.

use super::rows::{At, Rows};
use super::tree::Part;
use crate::import::fhir::Outcome;
use crate::import::fhir::base::Member;
use crate::import::fhir::output::{join, row};
use crate::import::fhir::types::code_of;
use crate::model::Card;
use crate::model::cells::stated_card;

/// All that is said of one type of a choice, under the choice's name or its own.
pub(super) struct Alternative<'a> {
    pub member: Member,
    pub part: Part<'a>,
}

fn has_type(part: &Part, member: &Member) -> bool {
    part.types().any(|kind| code_of(kind) == member.code())
}

impl<'a> Rows<'_, 'a> {
    /// What is said of a choice as a whole, and the types that it may still have.
    pub fn alternatives(
        &self,
        parent: &Part<'a>,
        owner: &Member,
        choice: &str,
    ) -> (Part<'a>, Vec<Alternative<'a>>) {
        let mut whole = Part::default();
        parent
            .parts
            .iter()
            .filter(|own| own.name.trim_end_matches("[x]") == choice)
            .for_each(|own| whole.absorb(own));
        let members = self.from.base.named(owner, choice);
        let is_renamed = |member: &Member| {
            parent.parts.iter().any(|own| own.name == member.name() && own.text("max") != "0")
        };
        let own_parts = |member: &Member| -> Vec<&Part> {
            let is_its = |slice: &&Part| slice.slice == member.name() || has_type(slice, member);
            let renamed = parent.parts.iter().filter(|own| own.name == member.name());
            let renamed = renamed.flat_map(|own| {
                [own].into_iter().chain(own.slices.iter().filter(|slice| slice.slice == own.name))
            });
            whole.slices.iter().filter(is_its).chain(renamed).collect()
        };
        let is_required = |member: &Member| own_parts(member).iter().any(|own| own.min() > 0);
        let is_closed = whole.text("slicing.rules") == "closed"
            || (whole.typed().is_none() && members.iter().any(is_renamed));
        let has_required = members.iter().any(is_required);
        let value_type = whole.value().map(|(value, _)| value.name.trim_start_matches(char::is_lowercase));
        let is_allowed = |member: &&Member| {
            (whole.typed().is_none() || has_type(&whole, member))
                && value_type.is_none_or(|name| name.eq_ignore_ascii_case(member.code()))
                && (!is_closed || !own_parts(member).is_empty())
                && (!has_required || is_required(member))
                && own_parts(member).iter().all(|own| own.text("max") != "0")
        };
        let alternative = |member: &Member| {
            let mut part = Part { slices: Vec::new(), ..whole.clone() };
            own_parts(member).into_iter().for_each(|own| part.absorb(own));
            Alternative { member: member.clone(), part }
        };
        let alternatives = members.iter().filter(is_allowed).map(alternative).collect();
        (whole, alternatives)
    }

    pub fn choice(&mut self, parent: &Part<'a>, owner: &At, choice: &str) {
        let (whole, mut alternatives) = self.alternatives(parent, &owner.member, choice);
        let at = At { path: join(&owner.path, &format!("({choice})")), member: Member::default() };
        let declared = stated_card(self.from.base.card_of_choice(&owner.member, choice));
        let mut own = self.narrowed(&whole, &at, declared);
        own.min = alternatives.iter().fold(own.min, |min, each| min.max(each.part.min())).min(own.max);
        if own.max == 0 {
            self.row(&at.path).card = own.to_string();
            return;
        } else if alternatives.is_empty() {
            return self.skip(&at, "it allows none of the types that the core has");
        }
        let is_narrowed = alternatives.len() < self.from.base.named(&owner.member, choice).len();
        // A choice counts only the alternatives that it lists.
        if is_narrowed || own != declared {
            for Alternative { member, .. } in &alternatives {
                row(&mut self.table, &owner.child(member).path);
            }
            match &alternatives[..] {
                [only] if own.min > 0 => {
                    row(&mut self.table, &owner.child(&only.member).path).card = own.to_string()
                }
                _ => row(&mut self.table, &at.path).card = own.to_string(),
            }
            self.row(&at.path).conf = if is_narrowed && own.min == 0 { "closed" } else { "" }.to_owned();
        }
        let has_several = alternatives.len() > 1;
        for Alternative { member, part } in &mut alternatives {
            if whole.slices.iter().filter(|slice| has_type(slice, member)).count() > 1 {
                self.skip(&owner.child(member), "it has several slices of one type, which are left open");
                *part = Part { slices: Vec::new(), ..whole.clone() };
            }
            part.parts.retain(|child| !has_several || !self.from.base.named(member, &child.name).is_empty());
            self.content(part, &owner.child(member));
        }
    }

    /// The types of resource that a part allows, unless it allows any.
    pub fn resource_types(&mut self, part: &Part<'a>, at: &At) -> Outcome<Vec<Member>> {
        let mut codes = Vec::new();
        for kind in part.types() {
            match code_of(kind) {
                "Resource" | "DomainResource" if kind.at("profile").is_none() => return Ok(Vec::new()),
                "Resource" | "DomainResource" => {
                    for url in kind.all("profile") {
                        codes.push(self.from.target(&url.value)?.code);
                    }
                }
                code => codes.push(code.to_owned()),
            }
        }
        let mut members = self.from.base.members(&at.member);
        members.retain(|member| codes.iter().any(|code| code == member.code()));
        match codes.iter().all(|code| members.iter().any(|member| member.code() == code)) {
            true => Ok(members),
            false => Err(format!("the core pack lacks one of {}", codes.join(", "))),
        }
    }

    pub fn resources(&mut self, part: &Part<'a>, at: &At) {
        let members = self.resource_types(part, at);
        let Some(members) = self.or_skip(at, members) else { return };
        if members.is_empty() && (!part.parts.is_empty() || part.get("constraint").is_some()) {
            self.skip(at, "it constrains a resource of no one type");
        }
        for member in &members {
            self.row(&join(&at.path, "(resource)")).card = Card { min: 1, max: 1 }.to_string();
            row(&mut self.table, &at.child(member).path);
            self.content(part, &at.child(member));
        }
    }
}
