//! The tables of functions through which a kind reaches its family and its envelopes.

use super::{Expected, Kind, Tree};
use crate::document::{Node, Shared};
use crate::engine::Dialect;
use crate::report::{Notice, Wrapping};
use crate::tables::{Model, Root};
use crate::{Element, Options, json, xml};

/// Takes an element, and the name of its attribute that is a URL.
type UrlVisitor<'a> = &'a mut dyn FnMut(&mut Element, &'static str);

/// What the messages of one family do in their own way.
pub struct Conventions {
    pub(crate) dialect: &'static Dialect,
    pub(crate) json: Option<Json>,
    /// Whether a name that is in no table is the family's own, so that a finding may quote it.
    pub(crate) has_name: fn(&str) -> bool,
    /// Chooses among the kinds that have a document's root, where its content names none of them.
    pub(crate) choose_kind: Option<ChooseKind>,
    /// Whether a document that a message's own test does not recognise is still one of those, with a fault.
    pub(crate) resembles: fn(Node, &'static Model) -> bool,
    pub(crate) verbatim: Option<xml::Verbatim>,
    /// Calls a function with each element that has the URL of a template or a code system, and the attribute for it.
    pub(crate) each_url: fn(&mut Element, UrlVisitor),
}

type ChooseKind = fn(&[Kind], &Shared) -> Result<(Kind, &'static Root), Notice>;

type OpenJson = fn(json::Value, Expected, &Options, &mut usize, &mut Vec<Notice>) -> Result<Tree, Notice>;

/// A family's JSON form.
pub(crate) struct Json {
    pub open: OpenJson,
    pub write: fn(Node, &'static Model) -> Result<String, Notice>,
    /// Why a tree that was read from JSON cannot be written as XML.
    pub refusal_of_xml: fn(Node) -> Option<Notice>,
}

impl Conventions {
    /// Those of a family that has only plain XML.
    pub(crate) const fn plain(dialect: &'static Dialect) -> Self {
        Self {
            dialect,
            json: None,
            has_name: |_| false,
            choose_kind: None,
            resembles: |_, _| false,
            verbatim: None,
            each_url: |_, _| {},
        }
    }
}

/// The envelopes that a message may come in.
pub(crate) struct Envelopes {
    /// Whether a root is to be unwrapped, and is no message of one of the kinds.
    pub is_envelope: fn(&Element, &[Kind]) -> bool,
    /// Gives at least one payload that is no attachment.
    pub unwrap: fn(Element, &Options) -> Vec<Carried>,
}

/// A payload, as unwrapping gives it.
pub(crate) struct Carried {
    pub content: Content,
    pub offset: usize,
    /// The findings on the envelope that concern this payload. The first has those that concern none.
    pub notices: Vec<Notice>,
    pub suits: Option<Suits>,
    pub wrapping: Option<Wrapping>,
}

/// The findings on what an envelope says of a payload, for when its message is known.
type Suits = Box<dyn Fn(&Model) -> Vec<Notice>>;

pub(crate) enum Content {
    Inline(Element),
    /// A message that was base64, compressed or escaped.
    Decoded(Vec<u8>),
    /// An attachment, which is no message.
    Attachment(Notice),
    Unreadable(Notice),
}
