//! Types and templates, and the kinds of message that are made of them.

use super::{Pattern, Row, Rule, Shape, Test};
use crate::Element;
use crate::element::Home;

/// A closed type, or an open template of one.
#[derive(Clone, Copy)]
pub struct Model {
    /// For a type, its name in `xsi:type`.
    pub name: &'static str,
    /// The path of its Rust type.
    pub rust: &'static str,
    /// The type that a type derives from, or that a template narrows.
    pub base: Option<&'static Model>,
    pub is_template: bool,
    pub is_abstract: bool,
    pub is_data_type: bool,
    pub is_provisional: bool,
    /// A FHIR message whose references may not point outside it.
    pub is_self_contained: bool,
    /// Attributes come first. A type's rows include those it inherits.
    pub rows: &'static [Row],
    pub attribute_count: usize,
    pub required_attributes: u32,
    /// Whether a row other than an attribute asks for anything, so that an empty element needs checking.
    pub demands_content: bool,
    pub has_slices: bool,
    /// The indexes in `members` of the rows that are required or are text, as bits.  Rows past the 63rd have none.
    pub demanding: u64,
    /// The order of children, over the indexes of their rows after the attributes.
    pub content: Option<&'static Pattern>,
    /// They include those it inherits.
    pub rules: &'static [Rule],
    /// The roots (or URLs) and extensions that claim a template. The first is the one to write.
    pub ids: &'static [(&'static str, &'static str)],
    /// Unique among templates, and never 0.
    pub key: u32,
    pub select: Option<&'static Test>,
    pub trace: &'static str,
    /// A message's service, interaction and profile in an ITK envelope. Each may be empty.
    pub itk: &'static [&'static str; 3],
}

impl Model {
    pub const fn new(name: &'static str, rust: &'static str, rows: &'static [Row]) -> Self {
        let (mut index, mut attribute_count, mut demands_content, mut has_slices) = (0, 0, false, false);
        let (mut required_attributes, mut demanding) = (0, 0);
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
            has_slices |= !row.slice.is_empty();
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
            rows,
            attribute_count,
            required_attributes,
            demands_content,
            has_slices,
            demanding,
            content: None,
            rules: &[],
            ids: &[],
            key: 0,
            select: None,
            trace: "",
            itk: &[""; 3],
        }
    }

    pub const fn derives(self, base: &'static Model) -> Self {
        Self { base: Some(base), ..self }
    }

    pub const fn constrains(self, base: &'static Model) -> Self {
        Self { base: Some(base), is_template: true, ..self }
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

    pub const fn content(self, content: &'static Pattern) -> Self {
        Self { content: Some(content), demands_content: true, ..self }
    }

    pub const fn rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }

    pub const fn ids(self, key: u32, ids: &'static [(&'static str, &'static str)]) -> Self {
        Self { key, ids, ..self }
    }

    pub const fn select(self, select: &'static Test) -> Self {
        Self { select: Some(select), ..self }
    }

    pub const fn itk(self, itk: &'static [&'static str; 3]) -> Self {
        Self { itk, ..self }
    }

    pub const fn trace(self, trace: &'static str) -> Self {
        Self { trace, ..self }
    }

    /// The type itself, or the one that a template narrows.
    pub fn closed(&'static self) -> &'static Model {
        self.base.filter(|_| self.is_template).unwrap_or(self)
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

    /// The index in `members` for a child's name, and the row that declares it. The search starts at `from`.
    #[inline]
    pub fn member(&self, name: &str, from: usize) -> Option<(usize, &'static Row)> {
        let members = self.members();
        for range in [from..members.len(), 0..from] {
            for index in range {
                if let Some(row) = members[index].naming(name).filter(|_| members[index].slice.is_empty()) {
                    return Some((index, row));
                }
            }
        }
        (from..members.len())
            .chain(0..from)
            .find_map(|index| Some((index, members[index].wildcard_for(name)?)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    V3,
    Cda,
    Fhir,
}

impl Family {
    pub(crate) fn home(self) -> Home {
        if self == Self::Fhir { Home::Fhir } else { Home::V3 }
    }
}

pub struct KindTables {
    pub name: &'static str,
    pub family: Family,
    pub roots: &'static [Root],
    /// What `xsi:type` may name, in order of name.
    pub types: &'static [&'static Model],
    /// Each template under the root of each of its ids, or a URL's last segment, in order of that.
    pub templates: &'static [(&'static str, &'static Model)],
}

pub struct Root {
    pub name: &'static str,
    pub model: &'static Model,
    /// Reads a tree into the generated type and writes it out again.
    pub rewrite: fn(Element) -> Element,
}
