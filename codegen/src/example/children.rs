//! Chooses an element's children, and makes a plan for each.

use std::cmp::Reverse;

use bluelight_runtime::tables::{Row, Shape, Step, Test};
use bluelight_runtime::{Element, Kind, support};

use super::Walk;
use super::plan::Plan;
use super::requirements::{self, Need, Requirement};
use crate::lower::all;

/// The child to add where a row requires an element of any name.
const ANY_ELEMENT: &str = "{urn:example}content";

/// The rows and requirements for the children of one name.
pub(super) struct ChildRows {
    /// The declared row, then those that narrow every such child.
    unsliced: Vec<&'static Row>,
    slices: Vec<&'static Row>,
    /// Each has its path from the child, and says whether it is only about the first child.
    requirements: Vec<(Requirement, bool)>,
}

impl ChildRows {
    /// `so_far` is the parent as far as it is built, which decides the rows that have a condition.
    pub fn new(kind: Kind, parent: &Plan, declared: &'static Row, so_far: &Element) -> Self {
        let own_slices = parent.model.members().iter().filter(|row| row.is_cut());
        let rows = own_slices.chain(parent.narrowing.iter().copied()).filter_map(|row| {
            let named = row.naming(declared.name)?;
            row.when.is_none_or(|when| support::passes(kind, so_far, when)).then_some(named)
        });
        let (slices, narrowing): (Vec<_>, Vec<_>) = rows.partition(|row| !row.slice.is_empty());
        let on_child = |requirement: &Requirement| match requirement.path {
            [step @ (Step::Child(name) | Step::FirstChild(name)), path @ ..] if *name == declared.name => {
                Some((Requirement { path, ..*requirement }, matches!(step, Step::FirstChild(_))))
            }
            _ => None,
        };
        let requirements = parent.requirements.iter().filter_map(on_child).collect();
        Self { unsliced: [vec![declared], narrowing].concat(), slices, requirements }
    }

    fn declared(&self) -> &'static Row {
        self.unsliced[0]
    }

    fn rows(&self) -> impl Iterator<Item = &'static Row> {
        self.unsliced.iter().chain(&self.slices).copied()
    }

    /// A template and one that it follows may both have a row for one slice.
    fn rows_of_slice(&self, name: &str) -> impl DoubleEndedIterator<Item = &'static Row> {
        self.slices.iter().copied().filter(move |row| row.slice == name)
    }

    fn max(&self) -> usize {
        self.unsliced.iter().map(|row| row.max).min().unwrap_or(0) as usize
    }

    fn is_required(&self) -> bool {
        !self.requirements.is_empty() || self.rows().any(|row| row.min > 0)
    }

    fn has_type_among(&self, keys: &[usize]) -> bool {
        self.declared().model().is_some_and(|model| keys.contains(&model.key()))
    }

    /// The plan for a child in a slice, or in none.
    pub fn plan(&self, parent: &Plan, slice: Option<&'static Row>) -> Option<Plan> {
        let sliced = slice.into_iter().flat_map(|slice| self.rows_of_slice(slice.slice));
        let rows: Vec<_> = self.unsliced.iter().copied().chain(sliced).collect();
        let typed = rows.iter().copied().rfind(|row| row.demands_type);
        let mut plan = Plan {
            names_type: typed.is_some(),
            slice,
            is_in_template: parent.is_in_template,
            copy: parent.copy,
            ..Plan::new(self.declared().name, typed.unwrap_or(self.declared()).model()?, parent.is_full)
        };
        for row in &rows {
            plan.narrowing.extend(row.rows);
            plan.rules.extend(row.rules);
            plan.requirements.extend(row.select.into_iter().flat_map(requirements::of));
            row.template().into_iter().for_each(|template| plan.add_template(template));
        }
        let mut bindings: Vec<_> = rows.iter().rev().filter_map(|row| row.binding).collect();
        bindings.sort_by_key(|binding| Reverse(binding.strength));
        plan.requirements
            .extend(bindings.iter().map(|own| Requirement { path: &[], need: Need::Code(own.list) }));
        Some(Plan { own_rows: rows, ..plan })
    }

    /// The plans for the slices that are required or shown, and then those for the other slices.
    fn slice_plans(&self, parent: &Plan) -> (Vec<Plan>, Vec<Plan>) {
        // Of the rows for one slice, the one that asks most stands for all.
        let stands = |slice: &&'static Row| {
            let strictest = self.rows_of_slice(slice.slice).max_by_key(|row| (!row.is_optional(), row.min));
            self.rows_of_slice(slice.slice).all(|row| row.max > 0)
                && strictest.is_some_and(|row| row.key() == slice.key())
        };
        let mut slices: Vec<_> = self.slices.iter().copied().filter(stands).collect();
        if slices.len() > self.max() {
            slices.sort_by_key(|slice| slice.is_optional());
        }
        let (mut plans, mut spare) = (Vec::<Plan>::new(), Vec::new());
        for slice in slices {
            let Some(plan) = self.plan(parent, Some(slice)) else { continue };
            match slice.min.max(u32::from(parent.shows(slice))) {
                0 => spare.push(plan),
                // With no room for another element, one must be in two slices.
                _ if plans.len() >= self.max() && !slice.is_optional() => {
                    plans.last_mut().into_iter().for_each(|last| last.merge(plan.clone()));
                }
                count => plans.extend(std::iter::repeat_n(plan, count as usize)),
            }
        }
        (plans, spare)
    }

    /// How many children the rows and the requirements ask for.
    fn min(&self, parent: &Plan) -> u32 {
        let counts = self.requirements.iter().filter_map(|(requirement, _)| match requirement.need {
            Need::Count(count) if requirement.path.is_empty() => Some(count),
            _ => None,
        });
        let is_shown = self.unsliced.iter().any(|row| parent.shows(row)) || parent.model.is_data_type;
        self.unsliced.iter().map(|row| row.min).chain(counts).fold(u32::from(is_shown), u32::max)
    }
}

impl Walk<'_> {
    /// Adds the children that a plan requires or shows, in the order of the element's type.
    pub(super) fn add_children(&mut self, plan: &Plan, element: &mut Element) {
        for member in plan.model.members().iter().filter(|row| !row.is_cut() && row.max > 0) {
            let declared = member.alternatives().iter().filter(|row| row.shape == Shape::Element);
            let all = declared.map(|row| ChildRows::new(self.kind, plan, row, element));
            let allowed: Vec<_> = all.filter(|rows| rows.max() > 0).collect();
            if allowed.is_empty()
                && member
                    .alternatives()
                    .iter()
                    .any(|own| matches!(own.shape, Shape::AnyElement | Shape::ForeignElement))
            {
                (0..member.min).for_each(|_| element.push(Element::new(ANY_ELEMENT)));
            }
            for rows in self.choose(plan, member, allowed) {
                let is_usual = self.family.usual_rank(plan, rows.declared()).is_some();
                let min = if member.shape == Shape::Choice { member.min.max(1) } else { u32::from(is_usual) };
                for child in self.child_plans(plan, &rows, min) {
                    self.build(child).into_iter().for_each(|child| element.push(child));
                }
            }
        }
    }

    /// The alternatives of a choice that get a child. Any other member is its own only alternative.
    fn choose(&self, plan: &Plan, member: &'static Row, mut alternatives: Vec<ChildRows>) -> Vec<ChildRows> {
        let usual_rank = |rows: &ChildRows| self.family.usual_rank(plan, rows.declared());
        let is_wanted = |rows: &ChildRows| {
            rows.is_required()
                || usual_rank(rows).is_some()
                || plan.shows(member)
                || rows.rows().any(|row| plan.shows(row))
        };
        let wanted = alternatives.iter().filter(|rows| is_wanted(rows)).count();
        alternatives.sort_by_cached_key(|rows| {
            let is_repeat = !plan.is_in_template && rows.has_type_among(&self.expanded);
            (
                !rows.is_required(),
                rows.has_type_among(&self.ancestors),
                !is_wanted(rows),
                is_repeat,
                usual_rank(rows),
            )
        });
        alternatives.truncate(wanted.max(usize::from(member.min > 0)).min(member.max as usize));
        alternatives.sort_by_key(usual_rank);
        alternatives
    }

    fn child_plans(&mut self, parent: &Plan, rows: &ChildRows, min: u32) -> Vec<Plan> {
        let Some(plain) = rows.plan(parent, None) else { return Vec::new() };
        let (mut plans, spare) = rows.slice_plans(parent);
        plans.resize(plans.len().max(rows.min(parent).max(min) as usize), plain.clone());
        self.share_requirements(rows, &plain, &mut plans, spare);
        self.family.revise_children(parent, plain, &mut plans);
        plans.truncate(rows.max());
        plans
    }

    /// Gives each requirement to a child, and adds children where that takes them. `spare` has the unused slices.
    fn share_requirements(
        &mut self,
        rows: &ChildRows,
        plain: &Plan,
        plans: &mut Vec<Plan>,
        mut spare: Vec<Plan>,
    ) {
        let mut added = None;
        for (requirement, is_for_first) in &rows.requirements {
            // A requirement that filters by a slice's own test is for that slice.
            if let [Step::Filter(test), path @ ..] = requirement.path {
                let is_meant = |plan: &Plan| {
                    plan.slice
                        .and_then(|slice| slice.select)
                        .is_some_and(|select| std::ptr::eq(select, *test))
                };
                plans.extend(spare.iter().position(is_meant).map(|index| spare.remove(index)));
                if let Some(plan) = plans.iter_mut().find(|plan| is_meant(plan)) {
                    plan.requirements.push(Requirement { path, ..*requirement });
                    continue;
                }
            }
            if plans.iter().any(|plan| self.already_meets(plan, requirement)) {
                continue;
            } else if let Some(index) = spare.iter().position(|plan| self.already_meets(plan, requirement)) {
                plans.push(spare.remove(index));
                continue;
            }
            // Where there is room, a requirement gets a child of its own, so that it cannot conflict with a slice.
            let is_on_all_values = matches!(requirement.need, Need::Matching(_) | Need::Checked(_));
            let has_room = plans.len() < rows.max() && !is_for_first && !is_on_all_values;
            let is_filtered = matches!(requirement.path.first(), Some(Step::Filter(_)));
            if plans.is_empty() || (has_room && (added.is_none() || is_filtered)) {
                added = Some(plans.len());
                plans.push(plain.clone());
            }
            plans[added.filter(|_| !is_for_first).unwrap_or(0)].requirements.push(*requirement);
        }
    }

    /// Whether a child would meet a requirement without being given it.
    fn already_meets(&mut self, plan: &Plan, requirement: &Requirement) -> bool {
        let test = match requirement.need {
            Need::Count(_) => Test::Exists(requirement.path),
            Need::Value(value) => Test::In(requirement.path, all([value])),
            _ => return false,
        };
        self.preview(plan).is_some_and(|child| support::passes(self.kind, &child, &test))
    }
}
