//! The pack of core definitions that a page or a profile builds on, for looking up the elements that it names.

use std::collections::BTreeMap;

use super::types::CONTAINER;
use crate::import::Import;
use crate::spec::{CodeRow, Family, ModelRow, ModelTable, Pack};

/// Ends the search in tables whose types extend each other.
const LONGEST_LINEAGE: usize = 16;

/// FHIR's primitives that specialise another. Their tables do not say so, as each has a value of its own form.
const SPECIALISED: [(&str, &[&str]); 3] = [
    ("string", &["code", "id", "markdown"]),
    ("uri", &["canonical", "oid", "url", "uuid"]),
    ("integer", &["positiveInt", "unsignedInt"]),
];

/// The core pack, and then the other packs of its release.
#[derive(Default)]
pub(super) struct Base {
    packs: Vec<Pack>,
    /// The core pack's tables by name.
    types: BTreeMap<String, usize>,
}

/// An element of a core type.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Member {
    /// The steps from its parent, which are two for one of a choice.
    pub steps: String,
    pub card: String,
    pub type_name: String,
    pub binding: String,
}

impl Member {
    pub fn of_type(name: &str) -> Self {
        Self { type_name: name.to_owned(), card: "0..1".to_owned(), ..Self::default() }
    }

    pub fn name(&self) -> &str {
        super::last_segment(&self.steps)
    }

    /// The choice that it is one of.
    pub fn choice(&self) -> Option<&str> {
        Some(self.steps.strip_prefix('(')?.split_once(')')?.0)
    }

    /// Its type, without a reference's targets.
    pub fn code(&self) -> &str {
        let code = self.type_name.split('(').next().unwrap_or_default();
        code.strip_suffix("-primitive").unwrap_or(code)
    }

    pub fn is_attribute(&self) -> bool {
        self.steps.starts_with('@')
    }

    pub fn is_primitive(&self) -> bool {
        self.type_name.starts_with(|c: char| c.is_ascii_lowercase())
    }

    pub fn max(&self) -> &str {
        self.card.rsplit('.').next().unwrap_or_default()
    }

    /// The resources that it may point to, if it is a reference. None is listed if any will do.
    pub fn targets(&self) -> Option<Vec<&str>> {
        let list = self.type_name.strip_prefix("Reference")?.trim_matches(['(', ')']);
        Some(list.split(", ").filter(|name| !name.is_empty()).collect())
    }
}

fn member_of(row: &ModelRow) -> Option<Member> {
    let ModelRow { path, card, type_name, binding, .. } = row.clone();
    (!type_name.is_empty()).then_some(Member { steps: path, card, type_name, binding })
}

impl Base {
    /// The pack beside the one being written that defines a release, or any release if it is not known.
    pub fn find(import: &Import, release: Option<&str>) -> Self {
        let mut packs = import.neighbours();
        let defines = |pack: &Pack| {
            let defined = pack.model(CONTAINER).map(|container| container.property("x-release"));
            let defined = defined.filter(|defined| !defined.is_empty());
            pack.family == Family::Fhir && defined.is_some_and(|defined| release.is_none_or(|r| r == defined))
        };
        let Some(core) = packs.iter().position(defines).map(|index| packs.remove(index)) else {
            return Self::default();
        };
        packs.retain(|pack| pack.uses.contains(&core.name));
        let mut base = Self::of(core);
        base.packs.extend(packs);
        base
    }

    pub fn of(core: Pack) -> Self {
        let types =
            core.models.iter().enumerate().map(|(index, model)| (model.name.clone(), index)).collect();
        Self { packs: vec![core], types }
    }

    pub fn name(&self) -> Option<String> {
        self.packs.first().map(|pack| pack.name.clone())
    }

    /// The core pack comes first.
    pub fn packs(&self) -> &[Pack] {
        &self.packs
    }

    /// A table of the core pack.
    pub fn model(&self, name: &str) -> Option<&ModelTable> {
        Some(&self.packs.first()?.models[*self.types.get(name)?])
    }

    pub fn is_type(&self, name: &str) -> bool {
        self.model(name).is_some_and(|table| table.property("Constrains").is_empty())
    }

    /// Whether the core has an invariant with a key on an element or in its resource, or anywhere if no element is given.
    pub fn has_invariant(&self, member: Option<&Member>, resource: &str, key: &str) -> bool {
        let is_on = |table: &str| {
            member.is_none_or(|member| {
                self.is_a(member, table) || (table.starts_with(resource) && self.is_type(table))
            })
        };
        let mut rows = self.packs.iter().take(1).flat_map(|pack| &pack.coverage.rows);
        key == "ele-1" || rows.any(|row| row.item == key && is_on(&row.table))
    }

    /// The tests of the core's rules with a key.
    pub fn tests_of(&self, key: &str) -> Vec<&str> {
        let rules = self.packs.iter().take(1).flat_map(|pack| &pack.imported_rules.rows);
        rules.filter(|rule| rule.id == key).map(|rule| &*rule.test).collect()
    }

    pub fn is_resource(&self, name: &str) -> bool {
        self.resources().any(|own| own == name)
    }

    pub fn resources(&self) -> impl Iterator<Item = &str> {
        let models = self.packs.iter().take(1).flat_map(|pack| &pack.models);
        models.map(|model| model.property("Root")).filter(|name| !name.is_empty())
    }

    fn rows(&self, parent: &Member) -> impl Iterator<Item = &ModelRow> {
        self.lineage(parent).filter(|_| !parent.is_attribute()).flat_map(|model| &model.rows)
    }

    pub fn members(&self, parent: &Member) -> Vec<Member> {
        self.rows(parent).filter(|row| !row.path.starts_with('@')).filter_map(member_of).collect()
    }

    /// Its attributes, its elements and its choices.
    pub fn children(&self, parent: &Member) -> Vec<Member> {
        let choice =
            |row: &ModelRow| Member { steps: row.path.clone(), card: row.card.clone(), ..Member::default() };
        self.rows(parent).map(|row| member_of(row).unwrap_or_else(|| choice(row))).collect()
    }

    /// What FHIR calls by a name: an element, an attribute, or each element of a choice.
    pub fn named(&self, parent: &Member, name: &str) -> Vec<Member> {
        let name = name.trim_end_matches("[x]");
        let is_it = |own: &Member| {
            own.name().trim_start_matches('@').trim_start_matches("xhtml:") == name
                || own.choice() == Some(name)
        };
        self.rows(parent).filter_map(member_of).filter(is_it).collect()
    }

    /// The cardinality of a choice.
    pub fn card_of_choice(&self, parent: &Member, choice: &str) -> &str {
        self.rows(parent).find(|row| row.path == format!("({choice})")).map_or("0..1", |row| &row.card)
    }

    pub fn lineage(&self, member: &Member) -> impl Iterator<Item = &ModelTable> {
        let own = self.model(member.code());
        std::iter::successors(own, |derived| self.model(derived.property("Extends"))).take(LONGEST_LINEAGE)
    }

    /// Whether a member is of a type or of one derived from it. FHIRPath gives its primitives a capital.
    pub fn is_a(&self, member: &Member, name: &str) -> bool {
        let is_special = |(general, special): &(&str, &[&str])| {
            name.eq_ignore_ascii_case(general) && special.contains(&member.code())
        };
        SPECIALISED.iter().any(is_special)
            || member.code().eq_ignore_ascii_case(name)
            || self.lineage(member).any(|model| model.name == name)
    }

    /// A type, and the primitives of this core that specialise it.
    pub fn with_specialisations<'n>(&self, name: &'n str) -> impl Iterator<Item = &'n str> {
        let special = SPECIALISED.iter().filter(move |own| own.0 == name).flat_map(|own| own.1).copied();
        [name].into_iter().chain(special.filter(|own| self.is_type(own)))
    }

    pub fn is_backbone(&self, member: &Member) -> bool {
        self.lineage(member).any(|model| model.name == "BackboneElement")
    }

    /// The member with a name, in whatever case a page wrote it.
    pub fn member(&self, parent: &Member, name: &str) -> Option<Member> {
        self.members(parent).into_iter().find(|member| member.name().eq_ignore_ascii_case(name))
    }

    /// The codes that a member's binding allows.
    pub fn codes(&self, member: &Member) -> &[CodeRow] {
        let name = member.binding.rsplit(' ').next().unwrap_or_default();
        self.packs.first().and_then(|pack| pack.value_set(name)).map_or(&[], |set| &set.rows)
    }
}
