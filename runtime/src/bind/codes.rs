//! Value sets, and the data types that carry their codes.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Part;
use crate::tables::{CodeList, Member, Status};

/// A code, with its system and display term where they are known. The display term has no part in equality.
#[derive(Clone)]
pub struct Concept(Box<[String; 3]>);

impl Concept {
    /// A code of a system, which is an OID in v3 and a URL in FHIR.
    pub fn new(code: impl AsRef<str>, system: impl AsRef<str>) -> Self {
        Self(Box::new([code.as_ref().into(), system.as_ref().into(), String::default()]))
    }

    /// The concept with a display term.
    #[must_use]
    pub fn with_display(mut self, display: impl AsRef<str>) -> Self {
        self.0[2] = display.as_ref().into();
        self
    }

    /// The code.
    pub fn code(&self) -> &str {
        &self.0[0]
    }

    /// The code system.
    pub fn system(&self) -> Option<&str> {
        given(&self.0[1])
    }

    /// The display term.
    pub fn display(&self) -> Option<&str> {
        given(&self.0[2])
    }
}

impl PartialEq for Concept {
    fn eq(&self, other: &Self) -> bool {
        self.0[..2] == other.0[..2]
    }
}

impl Eq for Concept {}

impl Hash for Concept {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0[..2].hash(state);
    }
}

impl fmt::Debug for Concept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [code, system, display] = &*self.0;
        f.debug_struct("Concept")
            .field("code", code)
            .field("system", system)
            .field("display", display)
            .finish()
    }
}

/// The display term, or else the code.
impl fmt::Display for Concept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.display().unwrap_or(self.code()))
    }
}

fn given(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// The enum of a value set. A code from outside the set is its variant `Unlisted`.
pub trait ValueSet: Clone + fmt::Debug + Eq + Hash + Send + Sync + 'static {
    #[doc(hidden)]
    const LIST: &'static CodeList;

    /// Every variant but `Unlisted`, withdrawn ones included, in order of code.
    const MEMBERS: &'static [Self];

    #[doc(hidden)]
    fn unlisted(concept: Concept) -> Self;

    #[doc(hidden)]
    fn as_unlisted(&self) -> Option<&Concept>;

    /// The member for a concept, or `Unlisted`. The same code in another system is another concept.
    fn from_concept(concept: Concept) -> Self {
        variant_index(Self::LIST, &concept)
            .map_or_else(|| Self::unlisted(concept), |index| Self::MEMBERS[index].clone())
    }

    /// The member with a code.
    fn from_code(code: &str) -> Option<Self> {
        variant_index(Self::LIST, &Concept::new(code, "")).map(|index| Self::MEMBERS[index].clone())
    }

    /// The code.
    fn code(&self) -> &str {
        self.as_unlisted().map_or_else(|| member(self).map_or("", |member| member.code), Concept::code)
    }

    /// The code system.
    fn system(&self) -> Option<&str> {
        self.as_unlisted().map_or_else(|| given(member(self)?.system), Concept::system)
    }

    /// The display term.
    fn display(&self) -> Option<&str> {
        self.as_unlisted().map_or_else(|| given(member(self)?.display), Concept::display)
    }

    /// The code, system and display term together.
    fn to_concept(&self) -> Concept {
        Concept::new(self.code(), self.system().unwrap_or("")).with_display(self.display().unwrap_or(""))
    }
}

/// The members that are variants: all but the aliases.
fn variants(members: &'static [Member]) -> impl Iterator<Item = &'static Member> {
    members.iter().filter(|member| !matches!(member.status, Status::Alias(_)))
}

fn variant_index(list: &'static CodeList, concept: &Concept) -> Option<usize> {
    let index = list.position(concept.code(), concept.system())?;
    let Member { status: Status::Alias(code), display, .. } = list.members[index] else {
        return Some(variants(&list.members[..index]).count());
    };
    // Two systems may give the code different meanings, and then the term says which the alias has.
    let meant = variants(list.members).enumerate().filter(|(_, member)| member.code == code);
    meant.min_by_key(|(_, member)| member.display != display).map(|(index, _)| index)
}

fn member<V: ValueSet>(value: &V) -> Option<&'static Member> {
    variants(V::LIST.members).nth(V::MEMBERS.iter().position(|member| member == value)?)
}

/// The one member that some concepts name, with the index of its variant.
pub(crate) fn member_among(
    list: &'static CodeList,
    concepts: &[Concept],
) -> Option<(usize, &'static Member)> {
    let mut indexes = concepts.iter().filter_map(|concept| variant_index(list, concept));
    let first = indexes.next()?;
    Some((first, variants(list.members).nth(first)?)).filter(|_| indexes.all(|other| other == first))
}

/// The term of the member that a coded value names, and after it whatever else the sender calls it. Words that are
/// the term of another member are left out, since the code is what counts. `variant` names a nameless member.
pub(crate) fn term_and_words(
    own: &str,
    list: &'static CodeList,
    concepts: &[Concept],
    variant: Option<&str>,
) -> Option<String> {
    let (index, member) = member_among(list, concepts)?;
    let term = given(member.display);
    let term = term.or(variant.filter(|_| is_nameless(member.code, term))).unwrap_or(member.code);
    let shown =
        concepts.iter().find(|own| variant_index(list, own) == Some(index)).and_then(Concept::display);
    let mut others: Vec<_> = shown.into_iter().chain([own]).map(str::trim_ascii).collect();
    others.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
    others.retain(|words| {
        !words.is_empty()
            && !words.eq_ignore_ascii_case(term)
            && !concepts.iter().any(|concept| concept.code() == *words)
            && !list.members.iter().any(|other| other.display.eq_ignore_ascii_case(words))
    });
    Some(if others.is_empty() { term.to_owned() } else { format!("{term} ({})", others.join("; ")) })
}

/// Displays a value set's enum.
pub fn display_member<V: ValueSet>(value: &V, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match value.display() {
        term if value.as_unlisted().is_none() && is_nameless(value.code(), term) => {
            f.pad(&format!("{value:?}"))
        }
        term => f.pad(term.unwrap_or(value.code())),
    }
}

/// Whether a member has no term, and a code without letters, which says less than its variant's name.
pub(crate) fn is_nameless(code: &str, term: Option<&str>) -> bool {
    term.is_none() && !code.contains(char::is_alphabetic)
}

/// A data type that can hold a code.
pub trait CodeCarrier: Part {
    /// Whether programs take its `Display` for the code itself, so that only `{:#}` may give a term.
    #[doc(hidden)]
    const DISPLAYS_AS_CODE: bool = false;

    /// A value that holds the concept.
    fn from_concept(concept: &Concept) -> Self;

    /// The concepts that the value holds. A null holds none.
    fn concepts(&self) -> Vec<Concept>;
}
