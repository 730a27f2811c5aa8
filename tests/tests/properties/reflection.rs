//! Gets and sets the fields of every generated struct, with their values as elements.

use std::any::{Any, type_name};
use std::collections::HashMap;
use std::sync::LazyLock;

use bluelight::{Element, Kind, Message, NonEmpty, Options, Part, Reading, Report, Rest, Syntax};
use bluelight_codegen::Instances;
use bluelight_runtime::tables::{Model, Root, Row};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    Required,
    Optional,
    List,
    NonEmpty,
}

/// A field of a value.
pub trait Field {
    fn count(&self) -> Count;
    /// The Rust type of its items.
    fn item(&self) -> &'static str;
    fn get(&mut self) -> Vec<Element>;
    fn set(&mut self, values: Vec<Element>);
    fn first(&mut self) -> Option<&mut dyn Any>;
}

struct One<'a, T>(&'a mut T);

macro_rules! holders {
    ($($holder:ty: $count:ident, |$this:ident| $items:expr, |$all:ident| $set:expr;)*) => {$(
        impl<T: Part + 'static> Field for $holder {
            fn count(&self) -> Count {
                Count::$count
            }

            fn item(&self) -> &'static str {
                type_name::<T>().trim_start_matches("alloc::boxed::Box<")
            }

            fn get(&mut self) -> Vec<Element> {
                let $this = self;
                elements($items)
            }

            fn first(&mut self) -> Option<&mut dyn Any> {
                let $this = self;
                let items: &mut [T] = $items;
                if let [first, ..] = items { Some(first) } else { None }
            }

            fn set(&mut self, values: Vec<Element>) {
                let ($this, $all) = (self, parts::<T>(values));
                $set
            }
        }
    )*};
}

holders! {
    One<'_, T>: Required, |this| std::slice::from_mut(this.0), |all| *this.0 = { all }.remove(0);
    Option<T>: Optional, |this| this.as_mut_slice(), |all| *this = { all }.pop();
    Vec<T>: List, |this| this, |all| *this = all;
    NonEmpty<T>: NonEmpty, |this| this, |all| *this = NonEmpty::from_vec(all).unwrap();
}

// These are compiled for each type of field, so they use no iterator adapters.
fn elements<T: Part>(mut parts: &[T]) -> Vec<Element> {
    let mut elements = Vec::new();
    while let [part, others @ ..] = parts {
        elements.extend((!part.is_absent()).then_some(part.to_element()));
        parts = others;
    }
    elements
}

fn parts<T: Part>(elements: Vec<Element>) -> Vec<T> {
    let mut parts = Vec::new();
    for element in elements {
        parts.push(T::from_element(element));
    }
    parts
}

pub type Visitor<'v> = &'v mut dyn FnMut(&mut dyn Field);

/// A value of a generated struct.
pub trait Value: Any {
    fn with_field(&mut self, name: &str, visit: Visitor);
    fn rest(&mut self) -> &mut Rest;
    fn write(&self) -> Element;
}

pub struct Struct {
    /// Its path in the generated crate.
    pub path: &'static str,
    pub fields: &'static [&'static str],
    pub read: fn(Element) -> Box<dyn Value>,
    /// A field's item as this struct.
    pub cast: fn(&mut dyn Any) -> &mut dyn Value,
}

fn cast<T: Value + 'static>(item: &mut dyn Any) -> &mut dyn Value {
    match item.is::<T>() {
        true => item.downcast_mut::<T>().unwrap(),
        false => &mut **item.downcast_mut::<Box<T>>().unwrap(),
    }
}

macro_rules! field {
    (required, $field:expr) => {
        &mut One(&mut $field)
    };
    ($other:ident, $field:expr) => {
        &mut $field
    };
}

macro_rules! structs {
    ($($pack:ident::$module:ident::$name:ident { $($field:ident: $count:ident $(,)?)* })*) => {
        $(impl Value for bluelight::$pack::$module::$name {
            #[allow(unused_variables, reason = "a struct may have no fields")]
            fn with_field(&mut self, name: &str, visit: Visitor) {
                $(if name == stringify!($field) {
                    visit(field!($count, self.$field));
                })*
            }

            fn rest(&mut self) -> &mut Rest {
                &mut self.rest
            }

            fn write(&self) -> Element {
                self.to_element()
            }
        })*

        pub static STRUCTS: &[Struct] = &[$(Struct {
            path: concat!(stringify!($pack), "::", stringify!($module), "::", stringify!($name)),
            fields: &[$(stringify!($field)),*],
            read: |element| Box::new(bluelight::$pack::$module::$name::from_element(element)),
            cast: cast::<bluelight::$pack::$module::$name>,
        }),*];
    };
}

/// A generated type that is a whole message.
pub struct MessageType {
    pub path: &'static str,
    pub kind: Kind,
    pub model: fn() -> &'static Model,
    pub read: fn(&str) -> Result<Opened, Report>,
    pub write: fn(&dyn Value, Syntax) -> Result<String, Report>,
}

/// A message that was read leniently.
pub struct Opened {
    pub message: Box<dyn Value>,
    pub report: Report,
}

fn open<M: Message + Value>(text: &str) -> Result<Opened, Report> {
    let Reading { message, report, .. } = M::read_with(text, &Options::new())?;
    Ok(Opened { message: Box::new(message), report })
}

macro_rules! messages {
    ($($pack:ident::$module:ident::$name:ident: $to_json:expr,)*) => {
        pub static MESSAGES: &[MessageType] = &[$({
            type Own = bluelight::$pack::$module::$name;
            MessageType {
                path: concat!(stringify!($pack), "::", stringify!($module), "::", stringify!($name)),
                kind: Own::KIND,
                model: Own::model,
                read: open::<Own>,
                write: |value, syntax| {
                    let own = (value as &dyn Any).downcast_ref::<Own>().unwrap();
                    let to_json: fn(&Own) -> Result<String, Report> = $to_json;
                    if syntax == Syntax::Json { to_json(own) } else { own.to_xml() }
                },
            }
        }),*];
    };
}

include!(concat!(env!("OUT_DIR"), "/structs.rs"));

pub static INSTANCES: LazyLock<Instances> = LazyLock::new(|| {
    Instances::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../model-specs").as_ref()).unwrap()
});

impl MessageType {
    pub fn of(of: &Struct) -> Option<&'static Self> {
        MESSAGES.iter().find(|own| own.path == of.path)
    }

    pub fn as_struct(&self) -> &'static Struct {
        Struct::named(self.path).unwrap()
    }

    /// A message of this type with all that it can hold.
    pub fn sample(&self) -> Element {
        INSTANCES.example(self.kind, self.root())
    }

    pub fn root(&self) -> &'static Root {
        self.kind.tables().roots.iter().find(|root| std::ptr::eq(root.model, (self.model)())).unwrap()
    }
}

impl Struct {
    /// The struct for the items of a field, unless they are data values or a choice.
    pub fn named(item: &str) -> Option<&'static Self> {
        static BY_PATH: LazyLock<HashMap<&str, &Struct>> =
            LazyLock::new(|| STRUCTS.iter().map(|own| (own.path, own)).collect());
        BY_PATH.get(item.trim_start_matches("bluelight::").trim_end_matches('>')).copied()
    }

    /// Its model, and a kind of message that has that. A kind of its own pack comes first.
    pub fn model(&self) -> (Kind, &'static Model) {
        static MODELS: LazyLock<HashMap<&str, (Kind, &Model)>> = LazyLock::new(models);
        *MODELS.get(self.path).unwrap_or_else(|| panic!("no kind has {}", self.path))
    }
}

fn models() -> HashMap<&'static str, (Kind, &'static Model)> {
    fn linked(rows: &'static [Row], found: &mut Vec<&'static Model>) {
        for row in rows {
            found.extend([row.model(), row.template()].into_iter().flatten());
            linked(row.rows, found);
        }
    }
    let mut models = HashMap::new();
    for kind in bluelight::KINDS {
        let pack = kind.tables().roots[0].model.rust.split("::").next();
        let (mut waiting, mut seen) =
            (kind.tables().models().collect::<Vec<_>>(), std::collections::HashSet::new());
        while let Some(model) = waiting.pop() {
            if seen.insert(model.key()) {
                linked(model.rows, &mut waiting);
                if model.rust.split("::").next() == pack {
                    models.entry(model.rust).or_insert((*kind, model));
                }
            }
        }
    }
    models
}

/// The values of each field, with the type of its items.
pub fn fields(of: &Struct, element: Element) -> Vec<(&'static str, &'static str, Vec<Element>)> {
    let (mut value, mut all) = ((of.read)(element), Vec::new());
    for name in of.fields {
        value.with_field(name, &mut |field| all.push((*name, field.item(), field.get())));
    }
    all
}
