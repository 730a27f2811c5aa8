//! A list of rows, laid out for checking and binding. A model's plan is made the first time that it is needed.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{MANY, Model, Role, Row, Rule, Shape, Step, Test};
use crate::document::{Key, Name, Node, key};

pub(crate) struct Plan {
    pub rows: &'static [Row],
    /// What tells it from all other plans. It is never 0.
    pub id: u32,
    /// Those with one name lie together, in the order of their rows.
    candidates: Box<[Candidate]>,
    /// A hash table of the names.
    groups: Box<[Group]>,
    wildcards: Box<[Candidate]>,
    pub attributes: Box<[(Name<'static>, &'static Row)]>,
    /// Those of its model. An element passes one if no child's name has one of the bits beside it.
    pub rules: Box<[(u64, &'static Rule)]>,
    pub required_attributes: u32,
    /// The indexes of the rows that can be broken without a child of their name, in order.
    pub standing: Box<[u32]>,
    /// Where those that are no attributes start.
    pub first_standing_member: usize,
    /// A bit for each of the first rows that asks for nothing but one child.
    pub met_by_one: u64,
    /// Whether it matters how many children a row has beyond none, one and more.
    pub needs_counts: bool,
    /// The indexes of the rows that hold only where a test passes.
    pub conditional: Box<[u32]>,
    /// Whether a row other than an attribute asks for anything, so that an empty element needs checking.
    pub demands_content: bool,
    pub has_slices: bool,
    pub holds_text: bool,
}

#[derive(Clone, Copy, Default)]
struct Group {
    key: Key,
    start: u32,
    end: u32,
}

/// A row that a child may belong to, with what is asked of nearly every child.
pub(crate) struct Candidate {
    pub name: &'static str,
    pub row: &'static Row,
    /// The row itself, or the choice that it is in.
    pub member: &'static Row,
    /// The member's index among the plan's rows, and its `max`.
    pub index: u32,
    pub max: u32,
    pub select: Option<&'static Test>,
    /// A child without any of these bits cannot pass `select`.
    pub discriminator: u64,
    /// Among those with its name, the index of the next that has no test.
    pub next_unsliced: u32,
    pub model: Option<&'static Model>,
    /// The plan of the rows that narrow the child's type, if it has any.
    pub narrowing: Option<Box<Plan>>,
    pub role: Role,
    /// The row gives its field's name, as each of a FHIR profile's does.
    pub is_named: bool,
    pub has_modifiers: bool,
    pub is_cut: bool,
    /// It is a namesake, may not occur, may be nil or has another type on the wire, as few rows are or do.
    pub is_unusual: bool,
    /// It asks something of a child beside its type and the narrowing rows.
    pub has_demands: bool,
    /// It has those, or narrowing rows that can be broken.
    pub asks_more: bool,
}

impl Candidate {
    fn new(index: usize, member: &'static Row, row: &'static Row) -> Self {
        let narrowing = (!row.rows.is_empty()).then(|| Box::new(Plan::new(row.rows, &[])));
        let select = member.select.or(row.select.filter(|_| row.is_namesake));
        let has_demands = row.is_mandatory
            || row.demands_type
            || row.template.is_some()
            || row.binding.is_some()
            || !(row.targets.is_empty()
                && row.modifiers.is_empty()
                && row.rules.is_empty()
                && row.bundled.is_empty())
            || (row.role == Role::Wrapper && narrowing.is_some());
        Self {
            name: row.name,
            row,
            member,
            index: index as u32,
            max: member.max,
            select,
            discriminator: select.map_or(0, discriminator),
            model: row.model(),
            next_unsliced: u32::MAX,
            asks_more: has_demands || narrowing.as_ref().is_some_and(|plan| plan.can_be_broken()),
            narrowing,
            role: member.role,
            is_named: !row.field_name.is_empty(),
            has_modifiers: !row.modifiers.is_empty(),
            is_cut: member.is_cut(),
            is_unusual: row.is_namesake || row.max == 0 || row.is_nillable || row.sent_as.is_some(),
            has_demands,
        }
    }

    pub fn is_field(&self) -> bool {
        matches!(self.role, Role::Field | Role::Wrapper)
    }

    /// The plan of the rows among which a wrapper's field stands.
    pub fn inner(&self) -> Option<&Plan> {
        let own = self.narrowing.as_deref().filter(|plan| std::ptr::eq(plan.rows, self.row.inner()));
        own.or_else(|| Some(self.row.template().or(self.model)?.plan()))
    }
}

/// Whether a row can be broken where no child has its name.
fn is_standing(row: &Row) -> bool {
    let is_free = || {
        let is_untyped = row.is_narrowing || row.simple.is_none();
        is_untyped
            && row.fixed.is_none()
            && row.binding.is_none()
            && row.copies.is_none()
            && row.rules.is_empty()
    };
    row.min > 0
        || row.is_closed
        || row.shape == Shape::Text
        || (row.shape == Shape::Attribute && (row.max == 0 || !is_free()))
}

fn is_met_by_one(row: &Row) -> bool {
    row.min == 1 && !matches!(row.shape, Shape::Attribute | Shape::Text)
}

/// The [`bit`] of what a child must have to pass a slice's test: a grandchild with some name, or a child that follows
/// some template. Any other test has all bits.
fn discriminator(select: &Test) -> u64 {
    match select {
        Test::Exists([Step::Child(_), Step::Child(inner), ..]) => bit(key(inner)),
        Test::Exists([Step::Child(_), Step::Filter(Test::Is(template)), ..]) => {
            bit(template.get().mark().into())
        }
        _ => u64::MAX,
    }
}

/// One of the bits that stand for keys and marks. The lowest stands for none.
#[inline]
pub(crate) fn bit(key: u64) -> u64 {
    (1 << (slot(key) % u64::BITS as usize)).max(2)
}

/// The bits of the names of an element's children, and the lowest.
#[inline]
pub(crate) fn names_in(element: Node) -> u64 {
    element.content().fold(1, |all, own| all | bit(own.key()))
}

impl Plan {
    #[cold]
    pub fn new(rows: &'static [Row], rules: &'static [Rule]) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        let (mut candidates, mut wildcards) = (Vec::<Candidate>::new(), Vec::new());
        for (index, member) in rows.iter().enumerate() {
            for row in member.alternatives() {
                match row.shape {
                    Shape::Element => candidates.push(Candidate::new(index, member, row)),
                    Shape::AnyElement | Shape::ForeignElement => {
                        wildcards.push(Candidate::new(index, member, row))
                    }
                    _ => {}
                }
            }
        }
        candidates.sort_by_key(|own| own.name);
        // Of a choice's alternatives with one name, only namesakes can be told apart.
        candidates
            .dedup_by(|own, last| (own.name, own.index) == (last.name, last.index) && !own.row.is_namesake);
        let mut groups = vec![Group::default(); (2 * candidates.len()).next_power_of_two()];
        let mut start = 0;
        for named in candidates.chunk_by_mut(|a, b| a.name == b.name) {
            let mut next = u32::MAX;
            for (at, own) in named.iter_mut().enumerate().rev() {
                (own.next_unsliced, next) = (next, if own.select.is_none() { at as u32 } else { next });
            }
            let (key, end) = (key(named[0].name), start + named.len() as u32);
            let mut slot = slot(key);
            while groups[slot % groups.len()].key != 0 {
                slot += 1;
            }
            slot %= groups.len();
            (groups[slot], start) = (Group { key, start, end }, end);
        }
        let indexes =
            |test: fn(&Row) -> bool| (0..).zip(rows).filter(|own| test(own.1)).map(|own| own.0).collect();
        let (attributes, members): (Vec<&Row>, Vec<&Row>) =
            rows.iter().partition(|row| row.shape == Shape::Attribute);
        Self {
            rows,
            id: NEXT.fetch_add(1, Relaxed),
            candidates: candidates.into(),
            groups: groups.into(),
            wildcards: wildcards.into(),
            attributes: attributes.iter().map(|row| (Name::new(row.name), *row)).collect(),
            rules: rules.iter().map(|rule| (rule.test.absence_for(true).unwrap_or(u64::MAX), rule)).collect(),
            required_attributes: attributes.iter().map(|row| row.min).sum(),
            standing: indexes(is_standing),
            first_standing_member: attributes.iter().filter(|row| is_standing(row)).count(),
            met_by_one: (0..u64::BITS)
                .zip(rows)
                .filter(|own| is_met_by_one(own.1))
                .map(|own| 1 << own.0)
                .sum(),
            needs_counts: rows.len() > u64::BITS as usize
                || rows.iter().any(|row| row.min > 1 || (2..MANY).contains(&row.max) || row.when.is_some()),
            conditional: indexes(|row| row.when.is_some()),
            demands_content: members
                .iter()
                .any(|row| row.min > 0 || row.fixed.is_some() || !row.rules.is_empty()),
            has_slices: rows.iter().any(Row::is_cut),
            holds_text: rows.iter().any(|row| row.shape == Shape::Text),
        }
    }

    fn can_be_broken(&self) -> bool {
        !self.standing.is_empty() || self.candidates.iter().any(|own| own.asks_more || own.max != MANY)
    }

    /// The rows with a name.
    #[inline]
    pub fn named(&self, name: Name) -> &[Candidate] {
        self.find(name.key, |own| name.is(name.key, || own.as_bytes()))
    }

    /// The rows with an element's name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn candidates(&self, element: Node) -> &[Candidate] {
        self.find(element.key(), |text| element.has_name(Name { key: element.key(), text }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, key: Key, is_named: impl Fn(&str) -> bool) -> &[Candidate] {
        let mut slot = slot(key);
        // The table is never full, so the search ends at an empty slot.
        while let Some(group) = self.groups.get(slot & self.groups.len().wrapping_sub(1))
            && group.key != 0
        {
            if group.key == key
                && let found @ [first, ..] = &self.candidates[group.start as usize..group.end as usize]
                && is_named(first.name)
            {
                return found;
            }
            slot += 1;
        }
        &[]
    }

    pub fn candidate_for(&self, row: &'static Row) -> Option<&Candidate> {
        self.named(Name::new(row.name)).iter().find(|own| own.row.key() == row.key())
    }

    /// Of the rows with a name, the one that declares it: the first from an index on, or else any. A wildcard comes last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn declaring<'p, 'n>(
        &'p self,
        named: &'p [Candidate],
        name: impl FnOnce() -> &'n str,
        from: usize,
    ) -> Option<&'p Candidate> {
        let declaring = || named.iter().filter(|own| !own.is_cut);
        match named {
            [only] if !only.is_cut => Some(only),
            _ => (declaring().find(|own| own.index as usize >= from).or_else(|| declaring().next()))
                .or_else(|| self.wildcards(name()).min_by_key(|own| (own.index as usize) < from)),
        }
    }

    #[inline]
    pub fn has_wildcards(&self) -> bool {
        !self.wildcards.is_empty()
    }

    /// The wildcards that take a name.
    pub fn wildcards<'p>(&'p self, name: &str) -> impl Iterator<Item = &'p Candidate> {
        let is_foreign = move || name.contains([':', '{']) && !name.starts_with("{}");
        self.wildcards.iter().filter(move |own| own.row.shape == Shape::AnyElement || is_foreign())
    }
}

#[inline]
fn slot(key: Key) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
}
