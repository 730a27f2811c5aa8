//! The pack of core definitions that a page builds on, for looking up the elements that it names.

use super::types::CONTAINER;
use crate::import::Import;
use crate::spec::{CodeRow, Family, ModelRow, ModelTable, Pack};

/// Ends the search in tables whose types extend each other.
const LONGEST_LINEAGE: usize = 16;

pub(super) struct Base(Option<Pack>);

/// An element of a core type.
#[derive(Clone, Debug, Default)]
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

    pub fn max(&self) -> &str {
        self.card.rsplit('.').next().unwrap_or_default()
    }

    /// The resources that it may point to, if it is a reference. None is listed if any will do.
    pub fn targets(&self) -> Option<Vec<&str>> {
        let list = self.type_name.strip_prefix("Reference")?.trim_matches(['(', ')']);
        Some(list.split(", ").filter(|name| !name.is_empty()).collect())
    }
}

impl Base {
    /// The pack beside the one being written that defines a release, or any release if it is not known.
    pub fn find(import: &Import, release: Option<&str>) -> Self {
        let defines = |pack: &Pack| {
            let defined = pack.model(CONTAINER).map(|container| container.property("x-release"));
            pack.family == Family::Fhir && defined.is_some_and(|defined| release.is_none_or(|r| r == defined))
        };
        Self(import.neighbours().into_iter().find(defines))
    }

    pub fn name(&self) -> Option<String> {
        self.0.as_ref().map(|pack| pack.name.clone())
    }

    pub fn resources(&self) -> impl Iterator<Item = &str> {
        let models = self.0.iter().flat_map(|pack| &pack.models);
        models.map(|model| model.property("Root")).filter(|name| !name.is_empty())
    }

    pub fn members(&self, parent: &Member) -> Vec<Member> {
        let member = |row: &ModelRow| Member {
            steps: row.path.clone(),
            card: row.card.clone(),
            type_name: row.type_name.clone(),
            binding: row.binding.clone(),
        };
        let rows = self.lineage(parent).flat_map(|model| &model.rows);
        rows.filter(|row| !row.path.starts_with('@') && !row.type_name.is_empty()).map(member).collect()
    }

    fn lineage(&self, member: &Member) -> impl Iterator<Item = &ModelTable> {
        let model = |name: &str| self.0.as_ref()?.model(name);
        let own = model(member.type_name.split('(').next().unwrap_or_default());
        std::iter::successors(own, move |derived| model(derived.property("Extends"))).take(LONGEST_LINEAGE)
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
        self.0.as_ref().and_then(|pack| pack.value_set(name)).map_or(&[], |set| &set.rows)
    }
}
