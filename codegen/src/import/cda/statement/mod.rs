//! The grammar of a conformance statement.
//!
//! A sentence is a condition, a subject and a demand. What is not understood in full is prose, and gives no row.

mod clauses;
mod demands;

use regex::Captures;

use super::pattern;

pub(super) const MANY: u32 = u32::MAX;

/// A longer text is prose, since each of its sentences would be tried as the end of a statement.
const LONGEST: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Statement {
    pub meaning: Meaning,
    /// Every CONF number in it.
    pub ids: Vec<String>,
    pub condition: Option<Condition>,
    pub subject: Subject,
    /// It goes on to ask for more than was understood.
    pub is_partial: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Meaning {
    /// `SHALL contain exactly one [1..1] code`, with what it says of that child.
    Contains(Box<Constraint>),
    /// `Conforms to TEMPLATE`, or `Contains [1..1] TEMPLATE`.
    ConformsTo(Reference),
    /// What only a rule can say.
    Passes(Demand),
    #[default]
    Prose,
}

/// The element that a statement speaks of. Without a path it is the one that the statement stands under.
#[derive(Clone, Debug, Default)]
pub(super) struct Subject {
    pub path: String,
    /// The template or the element that it holds, where that tells it from its siblings.
    pub target: String,
}

/// `If PATH is present`, `If PATH is not present` or `If PATH = "V"`.
#[derive(Clone, Debug, Default)]
pub(super) struct Condition {
    pub path: String,
    pub is_absent: bool,
    pub value: String,
}

#[derive(Clone, Debug)]
pub(super) struct Demand {
    pub verb: String,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub(super) enum Sort {
    /// At least one of these paths.
    AnyOf(Vec<String>),
    /// An `id` with this root.
    Identifier(String),
    /// A `@value` that starts with `#`.
    LocalReference,
    /// A time with so many digits.
    Precision(usize),
    /// A time with hours has an offset.
    Offset,
}

/// A template, value set or code system, as a statement names it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Reference {
    pub title: String,
    pub oid: String,
    pub version: String,
}

/// A value set, or a whole code system, from which a code may come.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Codes {
    pub reference: Reference,
    pub is_system: bool,
}

/// One clause, with the verb and the CONF number that are its own.
#[derive(Clone, Debug, Default)]
pub(super) struct Clause<T> {
    pub value: T,
    pub verb: String,
    pub id: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Constraint {
    pub verb: String,
    /// There is none if it only binds its subject.
    pub bounds: Option<(u32, u32)>,
    /// It is empty for the subject itself.
    pub name: String,
    pub id: String,
    pub selects: bool,
    pub data_type: String,
    pub template: Option<Reference>,
    /// `name="V"`
    pub fixed: Option<Clause<String>>,
    /// `name/@code="V"`
    pub code: Option<Clause<String>>,
    /// The term that follows a fixed value.
    pub display: String,
    /// `which SHOULD equal "V"`
    pub equals: Option<Clause<String>>,
    /// The code system of the fixed code, or of a binding that names no value set.
    pub system: Option<Reference>,
    pub binding: Option<Clause<Vec<Codes>>>,
}

impl Constraint {
    /// Whether every valid element has what it names.
    pub fn is_required(&self) -> bool {
        self.bounds.is_some_and(|(min, _)| min > 0) && ["", "SHALL"].contains(&&*self.verb)
    }
}

impl Statement {
    /// Also gives the note that follows the statement's last number in the same paragraph.
    pub fn parse(text: &str) -> (Self, String) {
        let text = crate::text::plain(text);
        // A list's letter may have slipped into the brackets, and the brackets may not match.
        let text = pattern!(r"\( ?(?:\(|[a-z]{1,4}\., ?)(CONF)").replace_all(&text, "($1");
        let text = pattern!(r"(\( ?CONF[^()]*\))\)$").replace(&text, "$1");
        let whole = |own: Self, numbered: &str| Self { ids: ids(numbered), ..own };
        if text.len() > LONGEST {
            return (whole(Self::default(), &text), String::new());
        } else if let Some(statement) = Self::in_context(&text) {
            return (whole(statement, &text), String::new());
        }
        for end in
            pattern!(r"\( ?CONF[^)]*\)\.? \S|[\w)\x22]\.+ (?:[A-Z]|[a-z]\. )| [ai]\. [A-Z]").find_iter(&text)
        {
            let is_numbered = end.as_str().contains("CONF");
            let (first, rest) = text.split_at(
                end.start()
                    + if is_numbered { end.as_str().rfind(' ') } else { end.as_str().find(' ') }.unwrap_or(0),
            );
            // Words that run on from the statement might change what it means.
            let is_note = pattern!(r"^ (?:[A-Z][a-z]|@|[A-Z]{4})|(?i:trace)").is_match(rest)
                && !pattern!(r"^ (?:SHALL|SHOULD|Unless|Except)").is_match(rest);
            let stands = is_note || !is_numbered && !pattern!(r"^ (?:Unless|Except)").is_match(rest);
            if let Some(statement) = Self::in_context(first).filter(|_| stands) {
                let is_partial = !is_numbered && pattern!(r"\b(?:SHALL|SHOULD)\b").is_match(rest);
                let own = whole(
                    Self { is_partial: is_partial || statement.is_partial, ..statement },
                    if is_numbered { first } else { &text },
                );
                return (own, if is_numbered { rest.trim().to_owned() } else { String::new() });
            }
        }
        (whole(Self::default(), &text), String::new())
    }

    /// A modelling tool starts each nested statement with the element that it stands under, even one with a subject.
    fn in_context(text: &str) -> Option<Self> {
        let inner =
            pattern!(r"^(?:This|Such) \w+ (.*)").captures(text).and_then(|found| Self::sentence(&found[1]));
        let has_subject =
            |inner: &Self| !["", "element"].contains(&&*inner.subject.path) || inner.condition.is_some();
        inner.clone().filter(has_subject).or_else(|| Self::sentence(text)).or(inner)
    }

    fn sentence(text: &str) -> Option<Self> {
        let mut rest = text;
        let condition = take(
            &mut rest,
            pattern!(concat!(
                r"^If (?:an? |the )?(?<path>[\w/:@]+(?: @[\w:]+)?)(?: element)? ?",
                r#"(?:is (?<not>not )?present|= ?"(?<value>[^"]+)"(?: \w+)?),? (?:then )?"#,
            )),
        );
        let condition = condition.map(|found| Condition {
            path: group(&found, "path").replace(" @", "/@"),
            is_absent: found.name("not").is_some(),
            value: group(&found, "value"),
        });
        let (subject, meaning, is_partial) = demands::read(rest)?;
        Some(Self { meaning, condition, subject, is_partial, ids: Vec::new() })
    }

    pub fn constraint(&self) -> Option<&Constraint> {
        match &self.meaning {
            Meaning::Contains(constraint) => Some(constraint),
            _ => None,
        }
    }

    /// The child that it constrains, or nothing.
    pub fn name(&self) -> &str {
        self.constraint().map_or("", |constraint| &constraint.name)
    }
}

fn numbers(text: &str) -> impl Iterator<Item = (String, bool)> {
    let found = pattern!(r"(=)?CONF([:-]) ?([A-Za-z0-9]\w*(?:(?:-\w|\.[0-9])\w*)*)").captures_iter(text);
    found.map(|found| (format!("CONF{}{}", &found[2], &found[3]), found.get(1).is_some()))
}

/// The CONF numbers of a text, without those that only point into another guide (`R2.1=CONF:…`).
pub(super) fn ids(text: &str) -> Vec<String> {
    let mut ids: Vec<_> = numbers(text).filter(|(_, is_pointer)| !is_pointer).map(|(id, _)| id).collect();
    ids.dedup();
    ids
}

/// Each CONF number of a text, with why no template may have it.
pub(super) fn stray_ids(text: &str, reason: &'static str) -> impl Iterator<Item = (String, &'static str)> {
    numbers(text).map(move |(id, is_pointer)| {
        (id, if is_pointer { "another guide's number for a statement of this one" } else { reason })
    })
}

fn group(found: &Captures, name: &str) -> String {
    found.name(name).map_or("", |part| part.as_str()).trim().to_owned()
}

/// Takes a clause off the front of the text.
fn take<'a>(rest: &mut &'a str, clause: &regex::Regex) -> Option<Captures<'a>> {
    let found = clause.captures(rest)?;
    *rest = rest[found[0].len()..].trim_start_matches([' ', ',', '.', ':']);
    Some(found)
}

/// A name and an OID, in either order, and perhaps the OID's version.
pub(super) fn reference(text: &str) -> Reference {
    let oid = pattern!(r"\(?(?:urn:\w+:)?([0-2](?:\.[0-9]+){3,})(?::([\w-]+))?\)?");
    let found = oid.captures(text);
    let part =
        |index| found.as_ref().and_then(|found| found.get(index)).map_or("", |part| part.as_str()).to_owned();
    Reference { title: oid.replace(text, "").trim().to_owned(), oid: part(1), version: part(2) }
}
