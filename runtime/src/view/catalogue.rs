//! The Rust names of a pack, as generated code lists them.

use std::any::Any;

use crate::bind;
use crate::tables::{CodeList, KindTables, Model};
use crate::wording::Words;
use crate::{Element, Kind, Part, ValueSet};

pub struct Catalogue {
    pub pack: &'static str,
    /// In order of their Rust paths.
    pub layouts: &'static [Layout],
    /// In order of their Rust paths.
    pub enums: &'static [Enum],
    pub functions: &'static [Function],
    /// The pack's coverage page. Only the commands have it.
    pub coverage: &'static str,
}

/// The enum of a value set.
pub struct Enum {
    pub list: &'static CodeList,
    /// The name of the variant with an index.
    pub variant: fn(usize) -> Option<String>,
}

impl Enum {
    pub const fn of<V: ValueSet>() -> Self {
        Self { list: V::LIST, variant: |index| Some(format!("{:?}", V::MEMBERS.get(index)?)) }
    }
}

/// The path of a function or method, and its summary.
pub struct Function(pub &'static str, pub &'static str);

/// A generated struct.
pub struct Layout {
    pub model: &'static Model,
    pub fields: fn() -> Option<&'static dyn bind::Layout>,
    pub slots: &'static [Slot],
    /// What its `Display` calls.
    pub wording: Option<fn(&Element) -> Option<Words>>,
}

/// A field of a struct.
pub struct Slot {
    pub name: &'static str,
    pub is_list: bool,
    pub is_required: bool,
    pub item: Item,
}

#[derive(Clone, Copy)]
pub enum Item {
    /// A type of the runtime, such as `v3::Pq`, or `String`.
    Data(&'static str),
    Struct(&'static Model),
    Coded(&'static CodeList, &'static Item),
    /// An enum, by its path.
    Choice(&'static str, &'static [Variant]),
    /// An enum for the type of resource that a reference points to.
    Chosen(&'static str, &'static [&'static str]),
}

/// Its name, its element, the slice that tells it from namesakes, and what it holds.
pub struct Variant(pub &'static str, pub &'static str, pub &'static str, pub Item);

pub const fn layout<T: Part>(model: &'static Model, slots: &'static [Slot]) -> Layout {
    Layout { model, fields: T::layout, slots, wording: None }
}

impl Layout {
    /// Where a new value goes, for a field of a FHIR profile.
    pub fn path_of(&self, slot: &Slot) -> Option<&'static str> {
        let fields = (self.fields)().filter(|own| own.as_rows().is_none())?.fields();
        fields.iter().find(|own| own.name == slot.name)?.paths.split(' ').next()
    }

    pub const fn worded(self, wording: fn(&Element) -> Option<Words>) -> Self {
        Self { wording: Some(wording), ..self }
    }
}

macro_rules! slots {
    ($($count:ident: $is_list:literal, $is_required:literal;)*) => {$(
        pub const fn $count(name: &'static str, item: Item) -> Slot {
            Slot { name, is_list: $is_list, is_required: $is_required, item }
        }
    )*};
}

slots! {
    required: false, true;
    optional: false, false;
    list: true, false;
    non_empty: true, true;
}

/// The catalogues of the packs that a kind uses. Tables that run in process have none.
pub fn of_kind(kind: Kind) -> impl Iterator<Item = &'static Catalogue> {
    let KindTables { catalogues, .. } = kind.tables();
    catalogues.iter().filter_map(|catalogue| (*catalogue as &dyn Any).downcast_ref())
}

pub(super) fn layout_of(kind: Kind, model: &Model) -> Option<&'static Layout> {
    of_kind(kind).find_map(|Catalogue { layouts, .. }| {
        layouts.get(layouts.binary_search_by_key(&model.rust, |layout| layout.model.rust).ok()?)
    })
}

pub(super) fn enum_of(kind: Kind, list: &CodeList) -> Option<&'static Enum> {
    of_kind(kind).find_map(|Catalogue { enums, .. }| {
        enums.get(enums.binary_search_by_key(&list.rust, |own| own.list.rust).ok()?)
    })
}
