//! The shape in which views and reports serialize. `docs/showing.md` describes it.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::node::{Leftover, Node, Value};
use crate::itk::Reply;
use crate::{Content, Element, Finding, Reading, Report, Severity};

/// Serializes the entries that are `Some` as a map. Some formats need the count first.
macro_rules! map {
    ($serializer:ident { $($key:literal: $value:expr,)* }) => {{
        let count = 0 $(+ usize::from($value.is_some()))*;
        let mut map = $serializer.serialize_map(Some(count))?;
        $(if let Some(value) = $value {
            map.serialize_entry($key, &value)?;
        })*
        map.end()
    }};
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::None | Self::Absent { is_list: false } => serializer.serialize_none(),
            Self::Absent { is_list: true } => serializer.collect_seq([(); 0]),
            Self::Bool(value) => value.serialize(serializer),
            Self::Integer(value) => value.serialize(serializer),
            Self::Text(value) => value.serialize(serializer),
            Self::Node(node) => node.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Element(element) => Piece(Content::Element(element)).serialize(serializer),
        }
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // No field of a struct starts with an underscore, or is called `rest`.
        let words = [
            ("_text", self.text.as_deref()),
            ("_null", self.null.as_deref()),
            ("_member", self.member.as_deref()),
            ("_term", self.term),
        ];
        let words = words.iter().filter_map(|(key, word)| Some((key, (*word)?)));
        let rest = (!self.rest.is_empty()).then_some(&self.rest);
        let mut map =
            serializer.serialize_map(Some(words.clone().count() + self.fields.len() + rest.iter().len()))?;
        words.clone().try_for_each(|(key, word)| map.serialize_entry(key, word))?;
        self.fields.iter().try_for_each(|field| map.serialize_entry(field.name, &field.value))?;
        rest.iter().try_for_each(|rest| map.serialize_entry("rest", rest))?;
        map.end()
    }
}

impl Serialize for Leftover {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let wrappers: Vec<_> = self.wrappers.iter().map(|wrapper| Piece(Content::Element(wrapper))).collect();
        map!(serializer {
            "attributes": self.own.as_ref().and_then(attributes),
            "content": self.own.as_ref().and_then(content),
            "wrappers": (!wrappers.is_empty()).then_some(&wrappers),
        })
    }
}

struct Piece<'a>(Content<'a>);

impl Serialize for Piece<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Content::Text(text) => text.serialize(serializer),
            Content::Element(element) => map!(serializer {
                "name": Some(element.name()),
                "attributes": attributes(element),
                "content": content(element),
            }),
        }
    }
}

struct Attributes<'a>(Vec<(&'a str, &'a str)>);

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

fn attributes(element: &Element) -> Option<Attributes<'_>> {
    Some(Attributes(element.attributes().collect())).filter(|all| !all.0.is_empty())
}

fn content(element: &Element) -> Option<Vec<Piece<'_>>> {
    Some(element.content().map(Piece).collect::<Vec<_>>()).filter(|all| !all.is_empty())
}

/// Its fields by name, as `bluelight show --format json` has them.
impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        super::reply::of_reply(self.clone()).serialize(serializer)
    }
}

/// `error`, `warning` or `info`.
impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_str().serialize(serializer)
    }
}

/// With the keys of `bluelight validate --format json`.
impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        map!(serializer {
            "severity": Some(self.severity),
            "rule": Some(self.rule),
            "path": Some(&self.path),
            "line": Some(self.line),
            "column": Some(self.column),
            "message": Some(&self.message),
            "trace": Some(self.trace).filter(|trace| !trace.is_empty()),
        })
    }
}

fn kind(report: &Report) -> Option<&'static str> {
    report.kind().or(Some("unknown"))
}

/// `kind` and `findings`, as `bluelight validate --format json` has them.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        map!(serializer { "kind": kind(self), "findings": Some(self.findings()), })
    }
}

/// `kind`, `findings` and `message`, as `bluelight show --format json` has them.
impl<M: Serialize> Serialize for Reading<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { message, report } = self;
        map!(serializer { "kind": kind(report), "findings": Some(report.findings()), "message": Some(message), })
    }
}
