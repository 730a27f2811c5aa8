//! What the engine and the typed layer ask of a family. They reach a family in no other way.

use smallvec::SmallVec;

use super::claim::Claim;
use super::data::DataModel;
use super::location::Location;
use super::unread::Entries;
use super::{Engine, Scope};
use crate::Element;
use crate::document::{Digest, Home, Node};
use crate::tables::{Model, Row};

/// A family's answers to what no table says.
pub struct Dialect {
    /// The namespace of bare names. An envelope has none.
    pub(crate) home: Option<Home>,
    pub(crate) claim: Claim,
    /// The codes that a coded value holds.
    pub(crate) codes: fn(Node<'_>) -> Codes<'_>,
    /// Where a value without a code should have one, unless its type lets it go without.
    pub(crate) missing_code: for<'e> fn(Node<'e>, &Row) -> Option<Location<'e>>,
    /// Whether a code of this type takes its system from where it stands.
    pub(crate) implies_system: fn(&'static Model) -> bool,
    /// What a reference points to.
    pub(crate) resolve: fn(Node<'_>) -> Option<Node<'_>>,
    /// The element that says that a reference's target is of none of some types.
    pub(crate) forbidden_target: for<'e> fn(&Scope<'e>, Node<'e>, &[&str]) -> Option<Node<'e>>,
    pub(crate) data: DataModel,
    /// Checks an element after its type and templates. One that only a `*` row allows has no type.
    pub(crate) inspect: Option<Inspect>,
    /// Whether an element or attribute that no row declares may stay. Any finding on it is then the dialect's to give.
    pub(crate) tolerates: for<'e> fn(&mut Engine<'e>, Node<'e>, Location<'e>, &str) -> bool,
    pub(crate) entries: Option<Entries>,
    /// What a child says of its surroundings, if it only describes them.
    pub(crate) description: for<'e> fn(Node<'e>, Node<'e>) -> Option<Description<'e>>,
    /// The values under an element that say one thing in different ways.
    pub(crate) equivalents: for<'e> fn(Node<'e>) -> Vec<Equivalent<'e>>,
    /// The place where an element says something that the field for its row could not show.
    pub(crate) changed_meaning: for<'e> fn(Node<'e>, &'static Row) -> Option<Location<'e>>,
    /// Adapts a value to the row that it is put in, before that row's constants are supplied.
    pub(crate) adapt: fn(&mut Element, &'static Row),
    /// Whether a null element needs no value for an attribute that the writer would supply.
    pub(crate) null_excuses: fn(&Row) -> bool,
    /// Ends the null of a class that has been given content, and tells whether it did.
    pub(crate) end_null: fn(&mut Element, &'static Model) -> bool,
    /// Makes anew what follows from the fields of a value.
    pub(crate) refresh: fn(&mut Element, &'static Model),
}

type Inspect = for<'e> fn(&mut Engine<'e>, Node<'e>, Option<&'static Model>);

pub(crate) type Codes<'e> = SmallVec<[Code<'e>; 2]>;

/// A code in a message.
#[derive(Clone, Copy)]
pub(crate) struct Code<'e> {
    pub code: &'e str,
    pub system: Option<&'e str>,
    /// The element and the attribute that hold the code.
    pub holder: (Node<'e>, &'static str),
    /// The same for its display term.
    pub display: Option<(Node<'e>, &'static str)>,
    /// The attribute of the coded value that holds the system, where one does.
    pub system_attribute: Option<&'static str>,
}

impl Dialect {
    /// Knows nothing beyond the tables. A family starts from this.
    pub(crate) const fn plain(home: Option<Home>, claim: Claim) -> Self {
        Self {
            home,
            claim,
            codes: |_| Codes::new(),
            missing_code: |_, _| None,
            implies_system: |_| false,
            resolve: |_| None,
            forbidden_target: |_, _, _| None,
            data: DataModel::XML,
            inspect: None,
            tolerates: |_, _, _, _| false,
            entries: None,
            description: |_, _| None,
            equivalents: |_| Vec::new(),
            changed_meaning: |_, _| None,
            adapt: |_, _| {},
            null_excuses: |_| false,
            end_null: |_, _| false,
            refresh: |_, _| {},
        }
    }
}

/// Content that an element can describe. Each function sees it from the parent of its description.
pub(crate) struct Subject {
    /// Its digest, if there is any of it.
    pub digest: fn(Node) -> Option<Digest>,
    /// Its words, if its digest is [that of words](Digest::of_words). A description that only repeated them is remade.
    pub words: fn(Node) -> Option<String>,
}

impl Subject {
    pub const fn new(digest: fn(Node) -> Option<Digest>) -> Self {
        Self { digest, words: |_| None }
    }
}

/// The element that a program replaces to give a new description, and what it describes.
pub(crate) type Description<'e> = (Node<'e>, &'static Subject);

/// One way to say a thing, as an address, a key and a coordinate each say where a place is.
pub(crate) struct Equivalent<'e> {
    /// The element that a program replaces to say it anew.
    pub holder: Node<'e>,
    /// The parts of that which say it.
    pub parts: SmallVec<[Node<'e>; 6]>,
}

impl<'e> Equivalent<'e> {
    pub fn whole(holder: Node<'e>) -> Self {
        Self { holder, parts: SmallVec::from_slice(&[holder]) }
    }
}
