//! A generated struct's fields, and what they find in its element.

use smallvec::SmallVec;

use crate::Element;
use crate::document::{Node, Wrappers};

#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static str,
    pub(crate) count: Count,
    /// With spaces between them.
    pub(crate) paths: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Count {
    Required,
    Optional,
    List,
}

impl Field {
    /// Generated code lists the fields in one string, which costs the compiler least. Each line has a field's name,
    /// the reader's method for it and its paths.
    pub(crate) fn list(lines: &'static str) -> Box<[Self]> {
        let field = |line: &'static str| {
            let mut words = line.splitn(3, ' ');
            let [name, count, paths] = [(); 3].map(|()| words.next().unwrap_or_default());
            let count = match count {
                "required" => Count::Required,
                "optional" => Count::Optional,
                _ => Count::List,
            };
            Self { name, count, paths }
        };
        lines.lines().map(field).collect()
    }
}

/// A node that a field finds.
#[derive(Clone, Copy)]
pub struct Hit {
    pub(crate) field: u32,
    pub(crate) node: u32,
    /// Those that go with the value. Any others stay in its parent.
    pub(crate) wrappers: Wrappers,
    /// The node is not the value, but has it as an attribute or refers to it.
    pub(crate) is_indirect: bool,
    /// The field does not hold it, as when it is the second for a field of one.
    pub(crate) is_spare: bool,
}

impl Hit {
    #[inline]
    pub(crate) fn new(field: u32, node: Node) -> Self {
        Self { field, node: node.index(), wrappers: Wrappers::default(), is_indirect: false, is_spare: false }
    }
}

pub type Hits = SmallVec<[Hit; 12]>;

/// Puts hits in the order of their fields. A field for one value holds only its first.
pub(crate) fn sort_hits(hits: &mut Hits, fields: &[Field]) {
    hits.sort_by_key(|hit| hit.field);
    for at in 1..hits.len() {
        let field = hits[at].field;
        hits[at].is_spare |= hits[at - 1].field == field && fields[field as usize].count != Count::List;
    }
}

/// What a field holds when it is written.
pub struct Values {
    pub(crate) field: usize,
    pub(crate) elements: Vec<Element>,
    /// The attribute that has the value, if the field stands for an attribute.
    pub(crate) text: &'static str,
}
