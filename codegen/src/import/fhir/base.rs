//! The pack of core definitions that a page builds on, for looking up the elements that it names.

use super::definitions::CONTAINER;
use super::output::join;
use crate::import::Import;
use crate::spec::{CodeRow, Family, ModelRow, Pack, is_within};

pub(super) struct Base(Option<Pack>);

/// An element of a core type.
#[derive(Clone, Debug, Default)]
pub(super) struct Member {
    /// The steps from its parent, which are two for one of a choice.
    pub steps: String,
    pub card: String,
    pub type_name: String,
    pub binding: String,
    /// For a class declared in place, the model and the path of its row.
    declared: Option<(String, String)>,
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
        let Some(pack) = &self.0 else { return Vec::new() };
        let name = parent.type_name.split('(').next().unwrap_or_default();
        let (model, prefix, inherited) = match (&parent.declared, pack.model(name)) {
            (Some((model, path)), _) => {
                (pack.model(model), &**path, name.rsplit(' ').next().unwrap_or_default())
            }
            (None, model) => (model, "", model.map_or("", |model| model.property("Extends"))),
        };
        let Some(model) = model else { return Vec::new() };
        let member = |row: &ModelRow| {
            let steps =
                row.path.get(prefix.len()..).filter(|_| prefix.is_empty() || is_within(&row.path, prefix))?;
            let steps = steps.trim_start_matches('/');
            let card = match steps.split_once('/') {
                Some((choice, name)) if choice.starts_with('(') && !name.contains('/') => "0..1",
                None if !steps.is_empty() && !steps.starts_with(['(', '@']) => &row.card,
                _ => return None,
            };
            Some(Member {
                steps: steps.to_owned(),
                card: card.to_owned(),
                type_name: row.type_name.clone(),
                binding: row.binding.clone(),
                declared: row
                    .type_name
                    .starts_with("class ")
                    .then(|| (model.name.clone(), join(prefix, steps))),
            })
        };
        let mut members =
            if inherited == name { Vec::new() } else { self.members(&Member::of_type(inherited)) };
        members.extend(model.rows.iter().filter_map(member));
        members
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
