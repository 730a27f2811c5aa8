//! Chooses an element's children.

use super::wishes::{self, Want, Wish};
use super::{Builder, Plan, passes};
use crate::engine::{Dialect, Place, Scope};
use crate::tables::{Row, Shape, Step};
use crate::{Element, sorting};

/// The parts that make a name or an address look like one.
const USUAL_PARTS: [&str; 4] = ["streetAddressLine", "city", "given", "family"];

/// The element where any is required.
const STAND_IN: &str = "{urn:example}content";

/// The rows that speak of the children with one name.
struct Namesakes {
    /// The declared row, then those that narrow every such child.
    whole: Vec<&'static Row>,
    slices: Vec<&'static Row>,
    /// With their first step taken, and whether they are about the first child.
    wishes: Vec<(Wish, bool)>,
}

impl Namesakes {
    #[inline]
    fn new(plan: &Plan, declared: &'static Row, so_far: &Element, dialect: &'static Dialect) -> Self {
        let own_slices = plan.model.members().iter().filter(|row| row.is_cut);
        let rows = own_slices
            .chain(plan.narrowing.iter().copied())
            .filter(|row| row.when.is_none_or(|when| passes(so_far, when, dialect)));
        let (slices, narrowing): (Vec<_>, Vec<_>) =
            rows.filter_map(|row| row.naming(declared.name)).partition(|row| !row.slice.is_empty());
        let wish = |wish: &Wish| match wish.path {
            [Step::Child(name), path @ ..] if *name == declared.name => Some((Wish { path, ..*wish }, false)),
            [Step::FirstChild(name), path @ ..] if *name == declared.name => {
                Some((Wish { path, ..*wish }, true))
            }
            _ => None,
        };
        Self {
            whole: [vec![declared], narrowing].concat(),
            slices,
            wishes: plan.wishes.iter().filter_map(wish).collect(),
        }
    }

    #[inline]
    fn rows(&self) -> impl Iterator<Item = &'static Row> {
        self.whole.iter().chain(&self.slices).copied()
    }

    #[inline]
    fn max(&self) -> u32 {
        self.whole.iter().map(|row| row.max).min().unwrap_or(0)
    }

    #[inline]
    fn is_demanded(&self) -> bool {
        !self.wishes.is_empty() || self.rows().any(|row| row.min > 0)
    }

    #[inline]
    fn plan(&self, parent: &Plan, slice: Option<&'static Row>) -> Option<Plan> {
        let alike = self
            .slices
            .iter()
            .copied()
            .filter(move |own| slice.is_some_and(|slice| slice.slice == own.slice));
        let rows = || self.whole.iter().copied().chain(alike.clone());
        let named = rows().rfind(|row| row.demands_type);
        let mut plan = Plan::new(self.whole[0].name, named.unwrap_or(self.whole[0]).model()?, parent.is_full);
        (plan.names_type, plan.is_in_template) = (named.is_some(), parent.is_in_template);
        plan.select = slice.and_then(|slice| slice.select);
        for row in rows() {
            plan.narrowing.extend(row.rows);
            plan.rules.extend(row.rules);
            plan.wishes.extend(row.select.into_iter().flat_map(wishes::of));
            row.template().into_iter().for_each(|template| plan.add_template(template));
        }
        let mut bindings: Vec<_> = rows().rev().filter_map(|row| row.binding).collect();
        sorting::by(&mut bindings, &|a, b| b.strength.cmp(&a.strength));
        plan.wishes.extend(bindings.iter().map(|binding| Wish { path: &[], want: Want::Code(binding.list) }));
        Some(plan)
    }
}

impl Builder {
    #[inline]
    pub(super) fn add_children(&mut self, plan: &Plan, element: &mut Element) {
        for member in plan.model.members().iter().filter(|row| !row.is_cut && row.max > 0) {
            let alternatives = member.alternatives().iter().filter(|row| row.shape == Shape::Element);
            let mut all: Vec<_> =
                alternatives.map(|row| Namesakes::new(plan, row, element, self.kind.dialect())).collect();
            all.retain(|namesakes| namesakes.max() > 0);
            let is_wanted = |namesakes: &Namesakes| {
                let is_usual = plan.model.is_data_type && USUAL_PARTS.contains(&namesakes.whole[0].name);
                namesakes.is_demanded()
                    || is_usual
                    || plan.shows(member)
                    || namesakes.rows().any(|row| plan.shows(row))
            };
            let is_shown = |namesakes: &Namesakes| {
                namesakes.whole[0]
                    .model()
                    .is_some_and(|model| self.expanded.iter().any(|known| std::ptr::eq(*known, model)))
            };
            let is_around = |own: &Namesakes| {
                own.whole[0].model().is_some_and(|model| self.around.contains(&model.key()))
            };
            let rank = |own: &Namesakes| {
                (!own.is_demanded(), is_around(own), !is_wanted(own), !plan.is_in_template && is_shown(own))
            };
            let mut order = sorting::indexes(all.len(), &|a, b| rank(&all[a]).cmp(&rank(&all[b])));
            let wanted = all.iter().filter(|namesakes| is_wanted(namesakes)).count() as u32;
            order.truncate(wanted.max(member.min.min(1)).min(member.max) as usize);
            if plan.model.is_data_type {
                let turn =
                    |index: &usize| USUAL_PARTS.iter().position(|name| *name == all[*index].whole[0].name);
                sorting::by(&mut order, &|a, b| turn(a).cmp(&turn(b)));
            }
            if all.is_empty() && member.min > 0 && member.wildcard_for(STAND_IN).is_some() {
                (0..member.min).for_each(|_| element.push(Element::new(STAND_IN)));
            }
            for index in order {
                let least = if member.shape == Shape::Choice { member.min.max(1) } else { 0 };
                self.namesakes(plan, &all[index], least).into_iter().for_each(|child| element.push(child));
            }
        }
    }

    #[inline]
    fn namesakes(&mut self, parent: &Plan, rows: &Namesakes, least: u32) -> Vec<Element> {
        let mut plans = Vec::new();
        let mut spare = Vec::new();
        // A template and one that it follows may both have a slice. The one that asks most stands for both.
        let alike =
            |slice: &'static Row| rows.slices.iter().copied().filter(move |other| other.slice == slice.slice);
        let stands = |slice: &&'static Row| {
            alike(slice).all(|own| own.max > 0)
                && alike(slice)
                    .max_by_key(|own| (!own.is_optional(), own.min))
                    .is_some_and(|own| std::ptr::eq(own, *slice))
        };
        let mut slices: Vec<_> = rows.slices.iter().copied().filter(stands).collect();
        if slices.len() as u32 > rows.max() {
            sorting::by(&mut slices, &|a, b| a.is_optional().cmp(&b.is_optional()));
        }
        for slice in slices {
            let own = rows.plan(parent, Some(slice));
            match (slice.min.max(u32::from(parent.shows(slice))), plans.len() as u32 >= rows.max()) {
                (0, _) => spare.extend(own),
                // With no room for another element, one must be in two slices.
                (_, true) if !slice.is_optional() => {
                    plans.last_mut().into_iter().zip(own).for_each(|(last, own)| Plan::merge(last, own))
                }
                (count, _) => plans.extend((0..count).filter_map(|_| own.clone())),
            }
        }
        let counts = rows.wishes.iter().filter_map(|(wish, _)| match wish.want {
            Want::Count(count) if wish.path.is_empty() => Some(count),
            _ => None,
        });
        let is_shown = rows.whole.iter().any(|row| parent.shows(row)) || parent.model.is_data_type;
        let least =
            rows.whole.iter().map(|row| row.min).chain(counts).fold(least.max(u32::from(is_shown)), u32::max);
        plans.extend((plans.len() as u32..least).filter_map(|_| rows.plan(parent, None)));

        let mut own_plan = None;
        for (wish, is_first) in &rows.wishes {
            let is_about_values = matches!(wish.want, Want::Matching(_) | Want::Checked(_));
            // A wish that picks a slice by its own test is for that slice.
            if let [Step::Filter(test), path @ ..] = wish.path {
                let is_meant = |plan: &Plan| plan.select.is_some_and(|select| std::ptr::eq(select, *test));
                plans.extend(spare.iter().position(is_meant).map(|index| spare.remove(index)));
                if let Some(plan) = plans.iter_mut().find(|plan| is_meant(plan)) {
                    plan.wishes.push(Wish { path, ..*wish });
                    continue;
                }
            }
            if plans.iter().any(|plan| self.grants(plan, wish)) {
                continue;
            } else if let Some(index) = spare.iter().position(|plan| self.grants(plan, wish)) {
                plans.push(spare.remove(index));
                continue;
            }
            // A wish gets a child of its own where there is room, so that it undoes nothing else.
            let has_room = (plans.len() as u32) < rows.max() && !is_first && !is_about_values;
            let is_filtered = matches!(wish.path.first(), Some(Step::Filter(_)));
            if plans.is_empty() || (has_room && (own_plan.is_none() || is_filtered)) {
                plans.extend(rows.plan(parent, None));
                own_plan = plans.len().checked_sub(1);
            }
            let chosen = plans.get_mut(own_plan.filter(|_| !is_first).unwrap_or(0));
            chosen.into_iter().for_each(|plan| plan.wishes.push(*wish));
        }
        plans.truncate(rows.max() as usize);
        plans.into_iter().map(|plan| self.build(plan)).collect()
    }

    /// Whether a child would meet a wish without being told of it.
    #[inline]
    fn grants(&mut self, plan: &Plan, wish: &Wish) -> bool {
        let (expanded, serial) = (self.expanded.len(), self.serial);
        let element = self.build(plan.clone());
        self.expanded.truncate(expanded);
        self.serial = serial;
        let scope = Scope::new(&element, self.kind.dialect());
        scope.walk(
            &Place { element: &element, parent: None },
            None,
            wish.path,
            &mut |place, value| match wish.want {
                Want::Count(_) => true,
                Want::Value(wanted) => value.or(place.element.attribute("value")) == Some(wanted),
                Want::Template(template) => scope.claims(place, template),
                _ => false,
            },
        )
    }
}
