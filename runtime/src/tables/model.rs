//! Making a type or a template, and finding its rows.

use std::sync::OnceLock;

use super::{Link, Model, Path, Pattern, Plan, PlanCell, Row, Rule, Shape, Test};
use crate::document::Name;

impl Model {
    pub const fn new(name: &'static str, rust: &'static str, rows: &'static [Row]) -> Self {
        let mut attribute_count = 0;
        while attribute_count < rows.len() && matches!(rows[attribute_count].shape, Shape::Attribute) {
            attribute_count += 1;
        }
        Self {
            name,
            rust,
            base: None,
            is_template: false,
            is_abstract: false,
            is_data_type: false,
            is_provisional: false,
            is_self_contained: false,
            is_stamped: false,
            is_profile: false,
            is_partial: false,
            modifiers: &[],
            rows,
            attribute_count,
            plan: PlanCell(OnceLock::new()),
            content: None,
            rules: &[],
            follows: &[],
            ids: &[],
            select: None,
            trace: "",
            title: "",
            itk: &[""; 4],
            labels: &[],
        }
    }

    setters! {
        derives(base: &'static Model) { base: Some(base) }
        constrains(base: &'static Model) { base: Some(base), is_template: true }
        follows(follows: &'static [Link]) { follows: follows }
        abstract_type() { is_abstract: true }
        data_type() { is_data_type: true }
        provisional() { is_provisional: true }
        self_contained() { is_self_contained: true }
        stamped() { is_stamped: true }
        profile() { is_profile: true }
        partial() { is_partial: true }
        modifiers(modifiers: &'static [Path]) { modifiers: modifiers }
        content(content: &'static Pattern) { content: Some(content) }
        rules(rules: &'static [Rule]) { rules: rules }
        ids(ids: &'static [(&'static str, &'static str)]) { ids: ids }
        select(select: &'static Test) { select: Some(select) }
        itk(itk: &'static [&'static str; 4]) { itk: itk }
        labels(labels: &'static [(&'static str, &'static str)]) { labels: labels }
        titled(title: &'static str) { title: title }
        trace(trace: &'static str) { trace: trace }
    }

    pub fn title(&self) -> &'static str {
        if self.title.is_empty() { self.name } else { self.title }
    }

    /// What tells it from all other models. It is never 0.
    #[inline]
    pub fn key(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The same in half the room, for an element to hold. A kind's models lie within 4 GiB of each other.
    #[inline]
    pub fn mark(&'static self) -> u32 {
        self.key() as u32 | 1
    }

    /// The type itself, or the one that a template narrows.
    pub fn closed(&'static self) -> &'static Model {
        self.base.filter(|_| self.is_template).unwrap_or(self)
    }

    /// The id that an element must carry to follow this template.
    pub fn needed_id(&self) -> Option<&'static str> {
        self.ids.first().filter(|_| !self.is_profile).map(|id| id.0)
    }

    /// Whether a claim of a version fits one of a profile's ids. A profile that tells no version stands for any.
    pub fn takes_version(&self, own: &str, claimed: &str) -> bool {
        own == claimed || (own.is_empty() && self.ids[0].1.is_empty())
    }

    /// The id to write for a template, as a finding gives it.
    pub fn spelled_id(&self) -> String {
        match self.ids.first().unwrap_or(&("", "")) {
            (root, "") => format!("`{root}`"),
            (root, extension) => format!("`{root}` with the extension `{extension}`"),
        }
    }

    /// The type and those it derives from.
    pub fn lineage(&'static self) -> impl Iterator<Item = &'static Model> {
        std::iter::successors(Some(self), |model| model.base)
    }

    pub fn is_a(&'static self, ancestor: &'static Model) -> bool {
        self.lineage().any(|model| std::ptr::eq(model, ancestor))
    }

    #[inline]
    pub fn attributes(&self) -> &'static [Row] {
        &self.rows[..self.attribute_count]
    }

    /// The rows that are no attributes.
    #[inline]
    pub fn members(&self) -> &'static [Row] {
        &self.rows[self.attribute_count..]
    }

    #[inline]
    pub(crate) fn plan(&self) -> &Plan {
        self.plan.0.get_or_init(|| Plan::new(self.rows, self.rules).into())
    }

    /// The index in `members` for a child's name, and the first row that declares it. The search starts at `from`.
    pub fn member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        let (plan, name) = (self.plan(), Name::new(name));
        let found = plan.declaring(plan.named(name), || name.text, self.attribute_count + from)?;
        Some((found.index as usize - self.attribute_count, found.row))
    }
}
