//! Steers the walk through one FHIR resource.

use bluelight_runtime::Element;
use bluelight_runtime::tables::{Model, Row, Shape};

use super::entries::Entry;
use super::values;
use crate::example::children::ChildRows;
use crate::example::plan::Plan;
use crate::example::{Builder, FamilyHooks, Walk, edit, placeholders};

/// The children that say most about a complex value, the best first.
const MAIN_PARTS: [&str; 6] = ["text", "value", "start", "code", "display", "title"];

/// The optional elements that a core resource goes without, since they say nothing of its subject.
const INFRASTRUCTURE: [&str; 7] =
    ["meta", "implicitRules", "language", "contained", "extension", "modifierExtension", "resource"];

/// All that a template mentions is built, so one that holds itself is cut off at this depth.
const MAX_DEPTH: usize = 24;

pub(super) struct Resources<'a> {
    pub builder: Builder<'a>,
    /// What references may point to.
    pub entries: &'a [Entry],
    /// Chooses the made-up names, so that each resource is about another person.
    pub person: usize,
}

impl Resources<'_> {
    pub fn instance(&self, table: &'static Model) -> Element {
        let plan = Plan::of_table(table.closed().name, table, true);
        let required = self.walk().build_root(plan.clone());
        if table.is_template { required } else { self.with_optional_elements(&plan, required) }
    }

    pub fn empty_bundle(&self, table: &'static Model) -> Element {
        let mut plan = Plan::of_table(table.closed().name, table, true);
        plan.narrowing.retain(|row| row.name != "entry");
        let mut bundle = self.walk().build_root(plan);
        bundle.retain_children(|child| child.name() != "entry");
        bundle
    }

    /// No template says what a core resource should show, so it gets each optional element that adds no finding.
    fn with_optional_elements(&self, plan: &Plan, mut resource: Element) -> Element {
        let count_findings = |resource: &Element| self.builder.check(plan.model, resource).findings().len();
        let mut count = count_findings(&resource);
        let optional =
            plan.model.members().iter().filter(|row| row.min == 0 && !INFRASTRUCTURE.contains(&row.name));
        for row in optional.filter_map(|member| member.alternatives().first()) {
            let child = ChildRows::new(self.builder.kind, plan, row, &resource).plan(plan, None);
            let Some(child) = child.and_then(|child| self.walk().build(child)) else { continue };
            let mut fuller = resource.clone();
            edit::insert_in_order(&mut fuller, plan.model, child);
            let found = count_findings(&fuller);
            if found <= count {
                (resource, count) = (fuller, found);
            }
        }
        resource
    }

    fn walk(&self) -> Walk<'_> {
        Walk::new(self.builder.kind, self)
    }
}

impl FamilyHooks for Resources<'_> {
    fn prepare(&self, _: &mut Walk, plan: &mut Plan) {
        plan.rules.clear();
        plan.requirements.clear();
        // Every element is a field in FHIR, so only those that a template mentions are shown.
        plan.is_in_template = true;
        // The slices inside an unsliced row are shown in a child of their own, and not again in each slice.
        if plan.slice.is_some() {
            let own = rows_under(plan.own_rows.iter().copied().filter(|row| !row.slice.is_empty()));
            plan.narrowing.retain(|row| row.slice.is_empty() || own.iter().any(|own| own.key() == row.key()));
        }
    }

    fn element(&self, walk: &mut Walk, plan: &Plan) -> Option<Element> {
        let is_root = plan.own_rows.is_empty();
        let mut element = match plan.model.name {
            _ if walk.depth > MAX_DEPTH => return None,
            _ if plan.model.is_data_type && !is_root => return Some(values::of_primitive(plan, self.person)),
            "Reference" if !is_root => values::reference(plan, self.entries)?,
            _ => values::coded(plan).unwrap_or_else(|| {
                let mut element = Element::new(plan.name);
                walk.add_children(plan, &mut element);
                element
            }),
        };
        if !is_root {
            values::finish(plan, &mut element);
        }
        Some(element)
    }

    fn usual_rank(&self, parent: &Plan, declared: &Row) -> Option<usize> {
        let model = parent.model;
        let is_primitive = |name: &str| {
            model.member(name, 0).and_then(|(_, row)| row.model()).is_some_and(|own| own.is_data_type)
        };
        let is_personal = |name: &str| placeholders::personal_detail(name, 0).is_some() && is_primitive(name);
        // A resource has no attributes, and a concept whose codings are described needs no text.
        let main_part = || {
            let has_content = model.attribute_count == 0
                || parent.narrowing.iter().any(|row| row.name == "coding")
                || model.members().iter().any(|member| is_personal(member.name));
            MAIN_PARTS.into_iter().find(|name| is_primitive(name)).filter(|_| !has_content)
        };
        let is_usual = match declared.name {
            "system" => declared.binding.is_some() && main_part() == Some("value"),
            name => is_personal(name) || MAIN_PARTS.contains(&name) && main_part() == Some(name),
        };
        // A template mentions an alternative by listing it in a choice.
        let choices = parent.narrowing.iter().filter(|row| row.shape == Shape::Choice);
        is_usual
            .then_some(0)
            .or_else(|| choices.flat_map(|choice| choice.rows).position(|row| row.name == declared.name))
    }

    fn revise_children(&self, parent: &Plan, plain: Plan, plans: &mut Vec<Plan>) {
        let has_slices = plans.iter().any(|plan| plan.slice.is_some());
        // Where a slice gives one value two places, only the first is written.
        plans.retain(|plan| {
            let first = |slice: &Row| parent.narrowing.iter().find(|row| row.slice == slice.slice);
            plan.slice.is_none_or(|slice| first(slice).is_some_and(|row| row.name == slice.name))
        });
        if has_slices && plain.narrowing.iter().any(|row| !row.slice.is_empty()) {
            plans.push(plain);
        } else if let ([only], [_], false) = (&plain.narrowing[..], &plans[..], has_slices)
            && only.model().is_some_and(|model| model.name == "Reference")
        {
            // An element that only wraps a reference is shown twice, for two targets.
            plans.push(Plan { copy: plain.copy + 1, ..plain });
        }
    }
}

/// The rows that narrow what some rows describe.
fn rows_under(rows: impl Iterator<Item = &'static Row>) -> Vec<&'static Row> {
    rows.flat_map(|row| row.rows.iter().chain(row.template().into_iter().flat_map(|own| own.rows))).collect()
}
