//! Making a type or a template, and finding its rows.

use super::{Link, Model, Pattern, Row, Rule, Shape, Test};
use crate::element::sieve;

impl Model {
    pub const fn new(name: &'static str, rust: &'static str, rows: &'static [Row]) -> Self {
        let (mut index, mut attribute_count, mut demands_content, mut has_slices) = (0, 0, false, false);
        let (mut required_attributes, mut demanding, mut holds_text) = (0, 0, false);
        while index < rows.len() {
            let row = &rows[index];
            match row.shape {
                Shape::Attribute => {
                    attribute_count += 1;
                    required_attributes += row.min;
                }
                _ => demands_content |= row.min > 0 || row.fixed.is_some() || !row.rules.is_empty(),
            }
            if !matches!(row.shape, Shape::Attribute) && (row.min > 0 || matches!(row.shape, Shape::Text)) {
                let member = index - attribute_count;
                demanding |= if member < 63 { 1 << member } else { 0 };
            }
            has_slices |= row.is_cut();
            holds_text |= matches!(row.shape, Shape::Text);
            index += 1;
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
            rows,
            attribute_count,
            required_attributes,
            demands_content,
            has_slices,
            holds_text,
            demanding,
            content: None,
            rules: &[],
            follows: &[],
            ids: &[],
            select: None,
            trace: "",
            itk: &[""; 3],
            examples: &[],
            labels: &[],
        }
    }

    pub const fn derives(self, base: &'static Model) -> Self {
        Self { base: Some(base), ..self }
    }

    pub const fn constrains(self, base: &'static Model) -> Self {
        Self { base: Some(base), is_template: true, ..self }
    }

    pub const fn follows(self, follows: &'static [Link]) -> Self {
        Self { follows, ..self }
    }

    pub const fn abstract_type(self) -> Self {
        Self { is_abstract: true, ..self }
    }

    pub const fn data_type(self) -> Self {
        Self { is_data_type: true, ..self }
    }

    pub const fn provisional(self) -> Self {
        Self { is_provisional: true, ..self }
    }

    pub const fn self_contained(self) -> Self {
        Self { is_self_contained: true, ..self }
    }

    pub const fn stamped(self) -> Self {
        Self { is_stamped: true, ..self }
    }

    pub const fn profile(self) -> Self {
        Self { is_profile: true, ..self }
    }

    pub const fn content(self, content: &'static Pattern) -> Self {
        Self { content: Some(content), demands_content: true, ..self }
    }

    pub const fn rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }

    pub const fn ids(self, ids: &'static [(&'static str, &'static str)]) -> Self {
        Self { ids, ..self }
    }

    pub const fn select(self, select: &'static Test) -> Self {
        Self { select: Some(select), ..self }
    }

    pub const fn itk(self, itk: &'static [&'static str; 3]) -> Self {
        Self { itk, ..self }
    }

    pub const fn examples(self, examples: &'static [&'static str]) -> Self {
        Self { examples, ..self }
    }

    pub const fn labels(self, labels: &'static [(&'static str, &'static str)]) -> Self {
        Self { labels, ..self }
    }

    pub const fn trace(self, trace: &'static str) -> Self {
        Self { trace, ..self }
    }

    /// What tells it from all other models. It is never 0.
    #[inline]
    pub fn key(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The type itself, or the one that a template narrows.
    pub fn closed(&'static self) -> &'static Model {
        self.base.filter(|_| self.is_template).unwrap_or(self)
    }

    /// The id that an element must carry to follow this template.
    pub fn needed_id(&self) -> Option<&'static str> {
        self.ids.first().filter(|_| !self.is_profile).map(|id| id.0)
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

    pub fn attributes(&self) -> &'static [Row] {
        &self.rows[..self.attribute_count]
    }

    /// The rows that are no attributes.
    pub fn members(&self) -> &'static [Row] {
        &self.rows[self.attribute_count..]
    }

    /// The indexes in `members` of the rows that matter even when no child is theirs.
    #[inline]
    pub fn demanding_members(&self) -> impl Iterator<Item = usize> {
        let lower = std::iter::successors(Some(self.demanding), |bits| Some(bits & bits.wrapping_sub(1)));
        lower
            .map(|bits| bits.trailing_zeros() as usize)
            .take_while(|index| *index < 63)
            .chain(63..self.members().len())
    }

    /// The index in `members` for a child's name, and the first row that declares it. The search starts at `from`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        let (members, sieve, mut index) = (self.members(), sieve(name), from);
        while let Some(member) = members.get(index) {
            if let Some(row) = member.naming_sieved(name, sieve).filter(|_| !member.is_cut()) {
                return Some((index, row));
            }
            index += 1;
        }
        self.unlikely_member(name, from)
    }

    #[cold]
    fn unlikely_member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        let members = self.members();
        let earlier =
            |index: usize| Some((index, members[index].naming(name).filter(|_| !members[index].is_cut())?));
        let wildcard = |index: usize| Some((index, members[index].wildcard_for(name)?));
        (0..from).find_map(earlier).or_else(|| (from..members.len()).chain(0..from).find_map(wildcard))
    }
}
