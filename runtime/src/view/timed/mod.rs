//! The quantities that were observed at known times, such as vital signs.
//!
//! A chart shows a number and nothing that qualifies it. So whatever is negated, planned, withdrawn, only a bound,
//! about someone else or held by no field is left out.

#[cfg(feature = "v3")]
mod acts;
#[cfg(feature = "fhir")]
mod resources;

use foldhash::{HashMap, HashSet};

use crate::calendar::{Moment, Precision};
use crate::message::Tree;
use crate::tables::{Family, KindTables};
use crate::{Decimal, Element, Options};

/// The observations of one thing in one unit, in order of time.
pub struct Series {
    pub name: String,
    pub unit: String,
    pub points: Vec<Point>,
}

pub struct Point {
    /// From some epoch.
    pub seconds: i64,
    pub time: String,
    pub value: Decimal,
}

struct Observed {
    name: String,
    unit: String,
    /// What was observed, in the message's own codes.
    identity: String,
    /// Its sites and qualifiers.
    details: Detail,
    subject: Detail,
    time: Time,
    value: Decimal,
}

/// What sets one series apart from another of the same thing. Many series can share it, so its size is bounded.
#[derive(Clone, Default)]
struct Detail {
    /// Its number in [`Finder::identities`], if the message has it.
    identity: Option<usize>,
    words: String,
}

/// Many points can share a time, so its size is bounded too.
#[derive(Clone)]
struct Time {
    seconds: i64,
    has_offset: bool,
    words: String,
}

impl Time {
    /// A month or a year is too vague for a chart.
    fn new(moment: Moment, words: &str) -> Option<Self> {
        (moment.precision >= Precision::Day).then(|| Self {
            seconds: moment.seconds(),
            has_offset: moment.offset_minutes.is_some(),
            words: shortened(words),
        })
    }
}

fn shortened(words: &str) -> String {
    const MOST_CHARACTERS: usize = 200;
    words
        .char_indices()
        .nth(MOST_CHARACTERS)
        .map_or_else(|| words.to_owned(), |(end, _)| format!("{}…", &words[..end]))
}

struct Finder {
    kind: &'static KindTables,
    unread: HashSet<usize>,
    /// The full identity of each detail, with its number.
    identities: HashMap<Vec<String>, usize>,
    found: Vec<Observed>,
}

impl Finder {
    /// One detail from the identity and the words of each of its parts.
    fn detail(&mut self, parts: impl IntoIterator<Item = (String, String)>) -> Detail {
        let (identity, words): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let next = self.identities.len();
        let identity = (!identity.is_empty()).then(|| *self.identities.entry(identity).or_insert(next));
        Detail { identity, words: shortened(&words.join(", ")) }
    }
}

pub(super) fn of(tree: &Tree) -> Vec<Series> {
    let options = Options::new().max_findings(usize::MAX);
    let (root, element) = (tree.element.node(), Element::from(tree.element.clone()));
    let unread = tree
        .check(&options)
        .unread(root)
        .into_iter()
        .map(|index| root.document().node(index).address())
        .collect();
    #[allow(unused_mut, reason = "a build may have no family")]
    let mut finder =
        Finder { kind: tree.kind.tables(), unread, identities: HashMap::default(), found: Vec::new() };
    match finder.kind.family {
        #[cfg(feature = "fhir")]
        Family::Fhir => finder.resources(&element),
        #[cfg(feature = "v3")]
        Family::V3 | Family::Cda => finder.acts(&element, None),
        #[allow(unreachable_patterns, reason = "a build may lack a family")]
        _ => {}
    }
    finder.found.retain(|own| own.value.to_f64().is_finite());
    // Subjects are numbered, since two may go by the same words.
    let mut subjects = HashMap::default();
    for Observed { subject, .. } in &finder.found {
        let number = subjects.len() + 1;
        subjects.entry(subject.identity).or_insert_with(|| match &*subject.words {
            "" => format!("subject {number}"),
            words => format!("subject {number}: {words}"),
        });
    }
    let (mut all, mut indexes) = (Vec::<Series>::new(), HashMap::default());
    for Observed { name, unit, identity, details, subject, time, value } in finder.found {
        let mut words = Vec::from_iter(details.identity.map(|_| details.words));
        words.extend((subjects.len() > 1).then(|| subjects[&subject.identity].clone()));
        let name = if words.is_empty() { name } else { format!("{name} ({})", words.join(", ")) };
        // No zone is assumed, so times with and without an offset share no axis.
        let key = (identity, details.identity, subject.identity, unit.clone(), time.has_offset);
        let index = *indexes.entry(key).or_insert_with(|| {
            all.push(Series { name, unit, points: Vec::new() });
            all.len() - 1
        });
        all[index].points.push(Point { seconds: time.seconds, time: time.words, value });
    }
    all.iter_mut().for_each(|series| series.points.sort_by_key(|point| point.seconds));
    all
}
