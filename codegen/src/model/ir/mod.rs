//! The intermediate representation: every pack's tables, resolved and checked.

mod test;

use std::collections::BTreeMap;

pub(crate) use bluelight_runtime::tables::{Check, Form, MANY, Role, Severity, Shape, Strength};
pub(crate) use test::{Expression, Step, Test};

use super::pattern::Pattern;
use crate::fault::Place;
use crate::spec::{ConstructorRow, Family, Pack, Property, same_heading};

pub(crate) type PackId = usize;
pub(crate) type TypeId = usize;
pub(crate) type SetId = usize;
pub(crate) type SimpleId = usize;
pub(crate) type PatternId = usize;

#[derive(Clone, Default)]
pub(crate) struct Model {
    pub packs: Vec<Pack>,
    /// For each pack, itself and those it uses, nearest first.
    pub visible: Vec<Vec<PackId>>,
    pub types: Vec<Type>,
    pub value_sets: Vec<ValueSet>,
    pub simples: Vec<Simple>,
    pub patterns: Vec<NamedPattern>,
    pub constructors: Vec<Constructor>,
    pub fhir: FhirFacts,
    /// For each pack, its descriptions by table and row.
    pub descriptions: Vec<BTreeMap<(String, String), String>>,
    /// For each pack, the types of its tables by name.
    pub tables: Vec<BTreeMap<String, TypeId>>,
}

/// A closed type or an open template, from a table of its own or declared in place.
#[derive(Clone, Default)]
pub(crate) struct Type {
    pub pack: PackId,
    /// The type of the table that declares this one, which may be itself.
    pub table: TypeId,
    pub name: String,
    /// Where it stands in its table. It is empty for the table's own type.
    pub path: String,
    pub title: String,
    pub schema_name: String,
    pub rust_name: String,
    /// The runtime's struct for a data type, such as `v3::Cd`.
    pub runtime_type: Option<String>,
    /// The type that a type derives from, or the closed type that a template narrows.
    pub base: Option<TypeId>,
    /// The types and templates whose base it is.
    pub derived: Vec<TypeId>,
    pub is_template: bool,
    pub is_abstract: bool,
    pub is_data_type: bool,
    pub is_wrapper: bool,
    pub is_provisional: bool,
    /// No element is of this type, or it only checks, so it needs no struct.
    pub needs_no_struct: bool,
    /// A template that an element may follow without claiming it.
    pub is_profile: bool,
    /// A breach of its rows and rules is at most a warning.
    pub is_advice: bool,
    /// The templates that hold wherever this one does.
    pub follows: Vec<TypeId>,
    /// A FHIR message whose writer fills in each resource's `meta`.
    pub is_stamped: bool,
    /// A FHIR message whose references may not point outside it.
    pub is_self_contained: bool,
    /// A FHIR template whose struct is a field of a message.
    pub is_partial: bool,
    /// The paths to the modifiers in an element. A template has those that its fields cannot show.
    pub modifiers: Vec<Vec<Step>>,
    /// Attributes come first.
    pub rows: Vec<Row>,
    pub content: Option<PatternId>,
    pub rules: Vec<Rule>,
    pub ids: Vec<(String, String)>,
    pub select: Option<Condition>,
    /// The kind of message and the name of its root element.
    pub message: Option<(String, String)>,
    pub trace: String,
    pub examples: Vec<ExampleValue>,
    /// What a narrative calls it and its rows.
    pub labels: Vec<(String, String)>,
    /// Those of its table, if it has its own.
    pub properties: Vec<Property>,
    pub place: Place,
}

/// A row of example values.
#[derive(Clone)]
pub(crate) struct ExampleValue {
    /// The kinds that it is for. With none, it is for every kind.
    pub kinds: Vec<String>,
    /// It is only for minimal examples.
    pub is_minimal: bool,
    /// From its table, without choices.
    pub path: String,
    /// The paths and values that replace the content at `path`.
    pub sets: Vec<(String, String)>,
    pub value: String,
    /// The pack that has the row, which may use the table from another.
    pub pack: PackId,
    pub place: Place,
}

impl ExampleValue {
    pub fn is_for(&self, kind: &str) -> bool {
        self.kinds.is_empty() || self.kinds.iter().any(|own| own == kind)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Card {
    pub min: u32,
    pub max: u32,
}

impl std::fmt::Display for Card {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.max == MANY { write!(f, "{}..*", self.min) } else { write!(f, "{}..{}", self.min, self.max) }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Row {
    pub path: String,
    pub name: String,
    pub slice: String,
    pub shape: Shape,
    pub role: Role,
    /// What this row itself checks.
    pub checked: Card,
    /// What a valid message always has, given the row that this one narrows.
    pub card: Card,
    pub is_should: bool,
    pub is_mandatory: bool,
    pub is_nillable: bool,
    pub is_provisional: bool,
    pub is_narrowing: bool,
    /// It only carries a rule, or the names table hides it, so it is no field.
    pub is_hidden: bool,
    pub demands_type: bool,
    /// A choice that allows only the alternatives that it lists.
    pub is_closed: bool,
    /// The templates that what a reference points to must follow.
    pub targets: Vec<TypeId>,
    pub model: Option<TypeId>,
    /// The type that the schema of the wire form declares, where that is another than `model`.
    pub sent_as: Option<TypeId>,
    pub template: Option<TypeId>,
    pub simple: Option<SimpleId>,
    pub select: Option<Condition>,
    pub when: Option<Condition>,
    pub fixed: Option<String>,
    pub default: Option<String>,
    pub copies: Option<Vec<Step>>,
    pub binding: Option<Binding>,
    /// The value set whose enum is the Rust type: the row's own, or that of the row it narrows.
    pub codes: Option<SetId>,
    /// If it changes the meaning of what holds it, the values with which it does not.
    pub neutral_values: Option<Vec<String>>,
    /// As a template's, if it lies on the way to a field's value.
    pub modifiers: Vec<Vec<Step>>,
    /// How a finding names the field that holds it.
    pub field_name: String,
    /// The slots that the writer points a reference at.
    pub link: String,
    pub ids: String,
    pub trace: String,
    /// A choice's alternatives, or the rows that narrow an element.
    pub rows: Vec<Row>,
    pub rules: Vec<Rule>,
    /// The business name that a table gives, if any.
    pub given_name: String,
    pub given_type_name: String,
    /// The table's type, whose module holds the enum of a choice.
    pub table: TypeId,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub strength: Strength,
    pub codes: Codes,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Codes {
    Set(SetId),
    /// In order.
    Listed(Vec<String>),
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub id: String,
    pub severity: Severity,
    pub test: Condition,
    pub message: String,
    pub trace: String,
    /// The name of the table that it is written for.
    pub table: String,
    pub place: Place,
}

/// A test, with its text in the table.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub text: String,
    pub test: Test,
}

/// A pattern, with the first thing in its pack that asked for it.
#[derive(Clone)]
pub(crate) struct NamedPattern {
    pub pack: PackId,
    /// Its names, in ever more detail.
    pub owner: Vec<String>,
    pub pattern: Pattern,
}

#[derive(Clone, Default)]
pub(crate) struct ValueSet {
    pub pack: PackId,
    pub name: String,
    pub title: String,
    pub id: String,
    pub rust_name: String,
    pub is_provisional: bool,
    /// In order of code and system.
    pub members: Vec<Member>,
    pub open_systems: Vec<String>,
    /// The codes that those do not let in, each with its system. An empty code stands for all of the system.
    pub excluded: Vec<(String, String)>,
    pub caseless_systems: Vec<String>,
    /// The system of which it has every code, if any.
    pub whole_system: String,
    pub place: Place,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub code: String,
    pub system: String,
    pub display: String,
    pub variant: String,
    pub is_withdrawn: bool,
    pub alias_of: Option<String>,
    pub place: Place,
}

#[derive(Clone, Default)]
pub(crate) struct Simple {
    pub pack: PackId,
    pub name: String,
    /// Its own name and those of its bases.
    pub lineage: Vec<String>,
    pub form: Form,
    pub patterns: Vec<PatternId>,
    pub binding: Option<Binding>,
    pub checks: Vec<Check>,
}

#[derive(Clone)]
pub(crate) struct Constructor {
    pub pack: PackId,
    pub name: String,
    pub model: TypeId,
    pub summary: String,
    /// Each path with the text to set, in which `{name}` stands for a parameter.
    pub sets: Vec<(Vec<String>, String)>,
    /// Each name, and whether it is a number.
    pub parameters: Vec<(String, bool)>,
    /// A list may have only one such value, so its finder gives none of two that differ.
    pub is_unique: bool,
}

impl Row {
    /// Whether it declares children that share their name with another row's.
    pub fn is_namesake(&self) -> bool {
        !self.slice.is_empty() && !self.is_narrowing
    }

    pub fn is_field(&self) -> bool {
        matches!(self.role, Role::Field | Role::Wrapper)
    }

    /// The rows of a choice, or else this row alone.
    pub fn alternatives(&self) -> &[Row] {
        if self.shape == Shape::Choice { &self.rows } else { std::slice::from_ref(self) }
    }

    /// This row and all those under it.
    pub fn descendants(&self) -> Box<dyn Iterator<Item = &Row> + '_> {
        Box::new(std::iter::once(self).chain(self.rows.iter().flat_map(Row::descendants)))
    }
}

impl Type {
    /// Whether it is a struct in the generated crate.
    pub fn has_struct(&self) -> bool {
        !self.is_data_type && !self.is_wrapper && !self.needs_no_struct
    }

    pub fn fields(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.is_field())
    }

    /// The row that declares an attribute, text or child, and the choice that it is in.
    pub fn member(&self, shape: Shape, name: &str) -> Option<(&Row, Option<&Row>)> {
        let is_it = |row: &&Row| {
            row.shape == shape && row.name == name && (row.slice.is_empty() || row.is_namesake())
        };
        let mut choices = self.rows.iter().filter(|row| row.shape == Shape::Choice);
        let direct = self.rows.iter().find(is_it).map(|row| (row, None));
        direct.or_else(|| choices.find_map(|choice| Some((choice.rows.iter().find(is_it)?, Some(choice)))))
    }
}

impl Model {
    pub fn family(&self, of: TypeId) -> Family {
        self.packs[self.types[of].pack].family
    }

    /// The type itself, or the one that a template narrows.
    pub fn closed(&self, id: TypeId) -> TypeId {
        self.types[id].base.filter(|_| self.types[id].is_template).unwrap_or(id)
    }

    /// A type and those it derives from.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |id| self.types[*id].base)
    }

    pub fn is_a(&self, id: TypeId, ancestor: TypeId) -> bool {
        self.lineage(id).any(|id| id == ancestor)
    }

    /// A type and all that derive from it or narrow it, in the model's order.
    pub fn offspring(&self, id: TypeId) -> Vec<TypeId> {
        let mut all = vec![id];
        all.extend(self.types[id].derived.iter().flat_map(|own| self.offspring(*own)));
        all.sort_unstable();
        all
    }

    /// A template and all that it follows, directly or through another.
    pub fn followed(&self, id: TypeId) -> Vec<TypeId> {
        std::iter::once(id)
            .chain(self.types[id].follows.iter().flat_map(|other| self.followed(*other)))
            .collect()
    }

    /// A property of the table that declares a type.
    pub fn property(&self, id: TypeId, key: &str) -> &str {
        let properties = &self.types[self.types[id].table].properties;
        properties
            .iter()
            .find(|property| same_heading(&property.key, key))
            .map_or("", |property| &property.value)
    }

    /// The rows among which a wrapper's field stands.
    pub fn inner_rows<'a>(&'a self, row: &'a Row) -> &'a [Row] {
        match row.template.or(row.model.filter(|_| !row.rows.iter().any(Row::is_field))) {
            Some(id) => &self.types[id].rows,
            None => &row.rows,
        }
    }

    /// A field's row, then the row inside each wrapper.
    pub fn chain<'a>(&'a self, field: &'a Row) -> impl Iterator<Item = &'a Row> {
        let inner = |row: &&'a Row| {
            self.inner_rows(row).iter().find(|inner| row.role == Role::Wrapper && inner.is_field())
        };
        std::iter::successors(Some(field), inner).take(64)
    }

    /// The row whose element is a field's value.
    pub fn innermost<'a>(&'a self, field: &'a Row) -> &'a Row {
        self.chain(field).last().unwrap_or(field)
    }
}

/// A type as generated code refers to it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RustType {
    String,
    /// By its path in the runtime.
    Runtime(String),
    Struct(TypeId),
    /// An enum, by the table whose module holds it and its name.
    Choice(TypeId, String),
    Coded(SetId, Box<RustType>),
}

/// What FHIR's tables say that the rows of other families cannot.
#[derive(Clone, Default)]
pub(crate) struct FhirFacts {
    /// By pack, table and path.
    pub references: BTreeMap<(PackId, String, String), Reference>,
    /// The slices whose extension is told from others by a code.
    pub coded_slices: Vec<(PackId, String, String)>,
    pub operation_rows: Vec<(PackId, ConstructorRow)>,
    pub operations: Vec<Operation>,
}

/// The cells of a row of type `Reference(...)`.
#[derive(Clone, Default)]
pub(crate) struct Reference {
    /// None is listed if any resource will do.
    pub allowed: Vec<String>,
    /// The templates among the names in its cell, which `allowed` has by their types.
    pub templates: Vec<String>,
    /// What the writer points it at: types of resource, or `=` and the name of another row.
    pub supplied: String,
}

#[derive(Clone)]
pub(crate) struct Operation {
    pub message: TypeId,
    pub name: String,
    pub summary: String,
    /// The type of the message that it makes.
    pub result: TypeId,
    /// The slots whose resources a message of another type takes over, each with the children that it renames.
    pub carried: Vec<(String, Vec<(String, String)>)>,
    pub sets: Vec<Assignment>,
}

#[derive(Clone)]
pub(crate) struct Assignment {
    /// As `outer.inner`.
    pub field: String,
    pub is_optional: bool,
    /// `None` clears an optional field.
    pub value: Option<Assigned>,
}

#[derive(Clone)]
pub(crate) enum Assigned {
    Member(SetId, String),
    Parameter(String, RustType),
    /// A field of the message that the step starts from, and whether it is optional.
    Copied(String, bool),
    /// A value of a template with only its constants.
    Blank(TypeId),
}
