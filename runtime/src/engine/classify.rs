//! Which rows a child belongs to. The check, the binder and the view all ask here, and what the check has decided
//! is not decided again.

use super::Scope;
use super::templates::SEVERAL;
use crate::document::{Decision, Node};
use crate::tables::{Candidate, Plan, Role, Row, bit, names_in};

const NO_SLICE: u32 = u32::MAX;

/// The rows of a plan that have a child's name, and whose tests it passes.
pub(super) struct Rows<'p, 'e> {
    plan: &'p Plan,
    child: Node<'e>,
    named: &'p [Candidate],
    next: u32,
    slices: Option<(u32, bool)>,
}

impl<'p, 'e> Rows<'p, 'e> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(plan: &'p Plan, child: Node<'e>) -> Self {
        Self { plan, child, named: plan.candidates(child), next: 0, slices: None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&mut self, scope: &Scope<'e>) -> Option<&'p Candidate> {
        loop {
            let (at, own) = (self.next, self.named.get(self.next as usize)?);
            self.next += 1;
            let Some(select) = own.select else { return Some(own) };
            let (first, has_more) =
                *self.slices.get_or_insert_with(|| scope.first_slice(self.plan, self.named, self.child));
            if at == first || (has_more && at > first && scope.passes(self.child, None, select)) {
                return Some(own);
            } else if !has_more {
                self.next = own.next_unsliced.min(if first > at { first } else { NO_SLICE });
            }
        }
    }
}

impl<'e> Scope<'e> {
    #[inline]
    pub fn rows_of<'p>(&self, plan: &'p Plan, child: Node<'e>) -> impl Iterator<Item = &'p Candidate> {
        let mut rows = Rows::new(plan, child);
        std::iter::from_fn(move || rows.next(self))
    }

    /// Of the rows with a child's name, the first whose test it passes, and whether it passes a later one's too.
    #[inline(never)]
    fn first_slice(&self, plan: &Plan, named: &[Candidate], child: Node<'e>) -> (u32, bool) {
        let decided = self.decision(child).map(|own| own.get()).or_else(|| child.decision());
        if let Some(decided) = decided.filter(|own| own.plan == plan.id) {
            return (decided.slice, decided.has_more_slices);
        }
        let present = if named.len() > 2 { self.discriminators(child) } else { u64::MAX };
        let (mut slice, mut has_more_slices) = (NO_SLICE, false);
        for (at, own) in (0..).zip(named).filter(|own| own.1.discriminator & present != 0) {
            if !has_more_slices && own.select.is_some_and(|test| self.passes(child, None, test)) {
                (has_more_slices, slice) = (slice != NO_SLICE, slice.min(at));
            }
        }
        self.decide(child, |own| Decision { plan: plan.id, slice, has_more_slices, ..own });
        (slice, has_more_slices)
    }

    /// The bits of all that a child may have of what tells slices apart.
    fn discriminators(&self, child: Node<'e>) -> u64 {
        let mut all = 1;
        for inner in child.children() {
            all |= match self.decision(inner).map_or(0, |own| own.get().template) {
                0 if !self.dialect.claim.is_possible(inner) => 0,
                0 | SEVERAL => u64::MAX,
                mark => bit(mark.into()),
            };
            all |= names_in(inner);
        }
        all
    }

    /// Whether a child belongs to one row of a plan.
    #[inline]
    pub fn is_in(&self, plan: &Plan, row: &Candidate, child: Node<'e>) -> bool {
        self.rows_of(plan, child).any(|own| std::ptr::eq(own, row))
    }

    /// The one of those rows whose field or constant a child is. A slice comes before the row that it is cut from,
    /// and otherwise the first row from an index on comes before the earlier ones.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field_of<'p>(&self, plan: &'p Plan, child: Node<'e>, from: u32) -> Option<&'p Candidate> {
        match plan.candidates(child) {
            [only] if only.select.is_none() && only.role != Role::Kept => Some(only),
            [] if !plan.has_wildcards() => None,
            named => self.field_among(plan, named, child, from),
        }
    }

    #[inline(never)]
    fn field_among<'p>(
        &self,
        plan: &'p Plan,
        named: &'p [Candidate],
        child: Node<'e>,
        from: u32,
    ) -> Option<&'p Candidate> {
        let (mut rows, mut found) = (Rows { plan, child, named, next: 0, slices: None }, None);
        while let Some(own) = rows.next(self) {
            match own.role {
                Role::Kept => {}
                _ if if plan.has_slices { own.select.is_some() } else { own.index >= from } => {
                    return Some(own);
                }
                _ => found = found.or(Some(own)),
            }
        }
        // A choice holds even what fits none of its namesakes.
        let choice = || named.iter().find(|own| own.is_field() && own.member.select.is_none());
        let wildcard = || plan.wildcards(child.name()).find(|own| own.is_field());
        found.or_else(choice).or_else(wildcard)
    }

    /// The child that is the field inside a wrapper, and its row.
    pub fn inner_field<'p>(
        &self,
        wrapper: Node<'e>,
        row: &'p Candidate,
    ) -> Option<(Node<'e>, &'p Candidate)> {
        let plan = row.inner()?;
        let field = plan.rows.iter().position(Row::is_field)? as u32;
        let own = |child| Some((child, self.field_of(plan, child, field).filter(|own| own.index == field)?));
        wrapper.children().find_map(own)
    }

    /// The value that the field for a row takes from a child of that row, with its own row and the number of its
    /// wrappers. There is none if the child says something that the field could not show.
    #[inline]
    pub fn value_in<'p>(
        &self,
        mut child: Node<'e>,
        mut row: &'p Candidate,
    ) -> Option<(Node<'e>, &'p Candidate, u8)> {
        for wrappers in 0.. {
            if row.has_demands && (self.dialect.changed_meaning)(child, row.member).is_some() {
                break;
            } else if row.role != Role::Wrapper {
                return Some((child, row, wrappers));
            }
            (child, row) = self.inner_field(child, row)?;
        }
        None
    }
}
