//! Making a type or a template, and finding its rows.

use super::{Link, Model, Path, Pattern, Role, Row, Rule, Shape, Test};
use crate::element::{Name, Sieve, same, sieve};
use crate::lanes;

pub(super) const NAME_BITS: usize = 40;
/// In place of the bit of a choice, or of no row.
const ANY_NAME: u8 = u8::MAX;

impl Model {
    pub const fn new(name: &'static str, rust: &'static str, rows: &'static [Row]) -> Self {
        let (mut index, mut attribute_count, mut demands_content, mut has_slices) = (0, 0, false, false);
        let (mut required_attributes, mut demanding, mut holds_text, mut fields) = (0, 0, false, 0);
        let (mut name_bits, mut field_names) = ([ANY_NAME; NAME_BITS], 0);
        while index < rows.len() {
            let row = &rows[index];
            if index < NAME_BITS && !matches!(row.shape, Shape::Choice) {
                name_bits[index] = sieve(row.name).trailing_zeros() as u8;
            }
            match row.shape {
                Shape::Attribute => {
                    attribute_count += 1;
                    required_attributes += row.min as u16;
                }
                _ => demands_content |= row.min > 0 || row.fixed.is_some() || !row.rules.is_empty(),
            }
            if !matches!(row.shape, Shape::Attribute) && (row.min > 0 || matches!(row.shape, Shape::Text)) {
                let member = index - attribute_count;
                demanding |= 1 << if member < 63 { member } else { 63 };
            }
            if matches!(row.role, Role::Field | Role::Wrapper) {
                fields |= 1_u64.unbounded_shl(index as u32);
                field_names |= match row.shape {
                    Shape::Attribute | Shape::Element => row.names,
                    _ => Sieve::MAX,
                };
            }
            has_slices |= row.is_cut;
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
            is_partial: false,
            modifiers: &[],
            rows,
            attribute_count,
            required_attributes,
            demands_content,
            has_slices,
            holds_text,
            name_bits,
            fields,
            field_names,
            demanding,
            content: None,
            rules: &[],
            follows: &[],
            ids: &[],
            id_endings: 0,
            select: None,
            trace: "",
            title: "",
            itk: &[""; 4],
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

    pub const fn partial(self) -> Self {
        Self { is_partial: true, ..self }
    }

    pub const fn modifiers(self, modifiers: &'static [Path]) -> Self {
        Self { modifiers, ..self }
    }

    pub const fn content(self, content: &'static Pattern) -> Self {
        Self { content: Some(content), demands_content: true, ..self }
    }

    pub const fn rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }

    pub const fn ids(self, ids: &'static [(&'static str, &'static str)]) -> Self {
        let (mut id_endings, mut others) = (0, ids);
        while let [(root, _), rest @ ..] = others {
            (id_endings, others) = (id_endings | id_ending(root), rest);
        }
        Self { ids, id_endings, ..self }
    }

    pub const fn select(self, select: &'static Test) -> Self {
        Self { select: Some(select), ..self }
    }

    pub const fn itk(self, itk: &'static [&'static str; 4]) -> Self {
        Self { itk, ..self }
    }

    pub const fn labels(self, labels: &'static [(&'static str, &'static str)]) -> Self {
        Self { labels, ..self }
    }

    pub const fn titled(self, title: &'static str) -> Self {
        Self { title, ..self }
    }

    pub fn title(&self) -> &'static str {
        if self.title.is_empty() { self.name } else { self.title }
    }

    pub const fn trace(self, trace: &'static str) -> Self {
        Self { trace, ..self }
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

    /// The index of the first row from an index on that is a field. There must be one.
    #[inline]
    pub fn next_field(&self, from: usize) -> usize {
        match self.fields.unbounded_shr(from as u32) {
            0 => self.far_field(from),
            later => from + later.trailing_zeros() as usize,
        }
    }

    #[cold]
    fn far_field(&self, from: usize) -> usize {
        from + self.rows[from..].iter().take_while(|row| !row.is_field()).count()
    }

    /// The index of the first row from an index on that may have a name with a sieve's bit. It may be past the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_to(&self, bit: u8, from: usize) -> usize {
        lanes::next(&self.name_bits, from, |own| (own == bit) | (own == ANY_NAME))
    }

    /// The row for an attribute.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn attribute(&self, name: &Name) -> Option<&'static Row> {
        let rows = self.attributes().get(self.skip_to(name.sieve_bit(), 0)..)?;
        rows.iter().find(|row| same(row.name, name))
    }

    /// The index in `members` for a child's name, and the first row that declares it. The search starts at `from`.
    pub fn member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        self.member_by_bit(name, sieve(name).trailing_zeros() as u8, from)
    }

    /// The same for a caller that has the name's bit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn member_by_bit(&self, name: &str, bit: u8, from: usize) -> Option<(usize, &'static Row)> {
        let mut index = self.skip_to(bit, self.attribute_count + from);
        while let Some(member) = self.rows.get(index) {
            if let Some(row) = member.naming_sieved(name, 1 << (bit & 63)).filter(|_| !member.is_cut) {
                return Some((index - self.attribute_count, row));
            }
            index = self.skip_to(bit, index + 1);
        }
        self.unlikely_member(name, from)
    }

    #[cold]
    fn unlikely_member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        let members = self.members();
        let earlier =
            |index: usize| Some((index, members[index].naming(name).filter(|_| !members[index].is_cut)?));
        let wildcard = |index: usize| Some((index, members[index].wildcard_for(name)?));
        (0..from).find_map(earlier).or_else(|| (from..members.len()).chain(0..from).find_map(wildcard))
    }
}

/// A bit for how an id ends, since a guide's ids start alike.
#[inline]
pub(crate) const fn id_ending(id: &str) -> u64 {
    if let [.., before, last] = id.as_bytes() {
        1 << ((*before as u32 * 10 + *last as u32) % u64::BITS)
    } else {
        u64::MAX
    }
}
