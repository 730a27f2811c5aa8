//! What a view is made of.

use crate::Element;

/// The variant of a generated enum for whatever it does not list.
pub(super) const UNLISTED: &str = "Unlisted";

/// A struct, a data value, or a choice with its variant as its one field.
#[derive(Default)]
pub struct Node {
    /// What `{:#}` prints, if its type has a `Display`.
    pub text: Option<String>,
    /// The code that says why it is null.
    pub null: Option<String>,
    /// The variant that `Coded::value` gives.
    pub member: Option<String>,
    /// The value set's term for that member.
    pub term: Option<&'static str>,
    pub is_choice: bool,
    pub fields: Vec<Field>,
    pub rest: Leftover,
}

pub struct Field {
    pub name: &'static str,
    pub value: Value,
    /// The text of the node that has this field says it already.
    pub is_in_text: bool,
}

pub enum Value {
    None,
    /// The placeholder for a required part that the message lacks.
    Absent {
        is_list: bool,
    },
    Bool(bool),
    Integer(i64),
    Text(String),
    Node(Box<Node>),
    List(Vec<Value>),
    /// An element that has no type.
    Element(Element),
}

/// What no field holds, less the values that the tables fix.
#[derive(Default)]
pub struct Leftover {
    /// Its name means nothing.
    pub own: Option<Element>,
    /// The same for the elements that stood around the value, from the inside out.
    pub wrappers: Vec<Element>,
}

impl Leftover {
    pub fn is_empty(&self) -> bool {
        self.own.is_none() && self.wrappers.is_empty()
    }
}

impl Node {
    pub(super) fn choice(variant: &'static str, value: Value) -> Self {
        Self { is_choice: true, ..Self::default() }.with(variant, value)
    }

    pub(super) fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.fields.push(Field { name, value: value.into(), is_in_text: false });
        self
    }

    /// The same for a field that the node's text says already.
    pub(super) fn with_said(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.fields.push(Field { name, value: value.into(), is_in_text: true });
        self
    }
}

macro_rules! into_value {
    ($($type:ty: $make:expr;)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                $make(value)
            }
        }
    )*};
}

into_value! {
    bool: Self::Bool;
    i64: Self::Integer;
    String: Self::Text;
    &str: |text: &str| Self::Text(text.to_owned());
    Element: Self::Element;
    Node: |node| Self::Node(Box::new(node));
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, T::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(T::into).collect())
    }
}
