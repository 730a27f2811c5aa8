//! What is particular to HL7 v3 and CDA. Their rules seldom look outside an element, so the walk can meet them.

mod values;

use bluelight_runtime::tables::{Link, Model, Root, Row, Test};
use bluelight_runtime::v3::Narrative;
use bluelight_runtime::{Detail, Element, Kind, Part, support};

use super::applicable_rows::ApplicableRows;
use super::example_values::Pass;
use super::placeholders::TEXT;
use super::plan::Plan;
use super::requirements::{self, Need};
use super::{Builder, Example, FamilyHooks, Walk, pruning};

/// The parts that make a name or an address look like one.
const USUAL_PARTS: [&str; 4] = ["streetAddressLine", "city", "given", "family"];

/// Outside templates, optional parts are shown only down to this depth.
const FULL_DEPTH: usize = 8;

struct V3;

pub(super) fn instance(kind: Kind, model: &'static Model, detail: Detail) -> Element {
    Walk::new(kind, &V3).build_root(Plan::of_table(model.name, model, detail == Detail::Full))
}

pub(super) fn outline(kind: Kind, model: &'static Model) -> Element {
    Walk { depth: FULL_DEPTH - 1, ..Walk::new(kind, &V3) }.build_root(Plan::of_table(model.name, model, true))
}

/// A minimal v3 or CDA instance that passes a test, as far as adding to it can bring that about.
pub(crate) fn instance_passing(kind: Kind, model: &'static Model, test: &'static Test) -> Element {
    let mut plan = Plan::of_table(model.name, model, false);
    plan.requirements.splice(..0, requirements::of(test));
    Walk::new(kind, &V3).build_root(plan)
}

pub(super) fn example(builder: Builder, root: &'static Root, detail: Detail) -> Example {
    let mut example =
        Example { element: instance(builder.kind, root.model, detail), assignments: Vec::new() };
    example.element.set_name(root.name);
    if detail == Detail::Full {
        prune_warnings(builder, root.model, &mut example.element);
    }
    let passes: &[_] = if detail == Detail::Full { &[Pass::Add] } else { &[Pass::Fill, Pass::MinimalOnly] };
    passes.iter().for_each(|pass| example.assign(builder, root.model, *pass, &|_, _| None));
    ApplicableRows::of(root.model).visit(builder.kind, &mut example.element, &mut |element, rows| {
        compose_narrative(builder.kind, element, rows);
    });
    example
}

/// An optional part may have a rule that compares it with the rest of the message, which the walk cannot meet.
fn prune_warnings(builder: Builder, model: &'static Model, root: &mut Element) {
    let mut count = builder.check(model, root).warnings().count();
    pruning::prune_children(root, &mut |without| {
        let report = (count > 0).then(|| builder.check(model, without)).filter(|report| !report.has_errors());
        let left = report.map_or(count, |report| report.warnings().count().min(count));
        std::mem::replace(&mut count, left) > left
    });
}

/// A CDA section whose `text` has no example value gets a narrative that is composed from its entries.
fn compose_narrative(kind: Kind, section: &mut Element, rows: &ApplicableRows) {
    let has_placeholder = section.child("text").is_some_and(|text| text.text() == TEXT);
    let is_cda = kind.tables().family == support::Family::Cda;
    if is_cda && section.name() == "section" && section.child("entry").is_some() && has_placeholder {
        for text in section.children_mut().filter(|child| child.name() == "text") {
            *text = Narrative::from_entries().to_element();
            text.set_name("text");
        }
        support::complete(kind, section, rows.tables().pop().unwrap_or(rows.model));
    }
}

impl FamilyHooks for V3 {
    fn prepare(&self, walk: &mut Walk, plan: &mut Plan) {
        let mut lists = Vec::new();
        while let Some(index) = plan.requirements.iter().position(|own| own.is_about_element()) {
            let requirement = plan.requirements.remove(index);
            match requirement.need {
                Need::Template(template) if requirement.path.is_empty() => plan.add_template(template),
                Need::Code(list) if requirement.path.is_empty() => lists.push(list),
                _ => plan.requirements.extend(requirement.on_parts(plan.model)),
            }
        }
        plan.requirements.extend(values::code_requirements(plan, &lists));
        if plan.model.is_abstract {
            (plan.model, plan.names_type) = (plainest_subtype(walk.kind, plan.model), true);
        }
        plan.rules.splice(..0, plan.model.rules);
        // Each type or template shows its optional parts only the first time, which keeps an example small.
        plan.is_full &= plan.is_in_template || walk.depth < FULL_DEPTH;
        let table = plan.templates.first().copied().or((!plan.is_in_template).then_some(plan.model));
        if let Some(table) = table.filter(|_| plan.is_full) {
            plan.is_full = !walk.expanded.contains(&table.key());
            walk.expanded.push(table.key());
        }
    }

    fn element(&self, walk: &mut Walk, plan: &Plan) -> Option<Element> {
        let mut element = Element::new(plan.name);
        if plan.names_type {
            element.set_attribute("xsi:type", plan.model.name);
        }
        values::add_attributes(walk, plan, &mut element);
        walk.add_children(plan, &mut element);
        values::add_text(walk, plan, &mut element);
        for template in &plan.templates {
            if !support::passes(walk.kind, &element, &Test::Is(Link::Compiled(template))) {
                support::complete(walk.kind, &mut element, template);
            }
        }
        support::complete(walk.kind, &mut element, plan.model);
        Some(element)
    }

    fn usual_rank(&self, parent: &Plan, declared: &Row) -> Option<usize> {
        USUAL_PARTS.iter().position(|name| parent.model.is_data_type && *name == declared.name)
    }
}

fn plainest_subtype(kind: Kind, base: &'static Model) -> &'static Model {
    let concrete = kind.tables().types.iter().copied().filter(|model| !model.is_abstract && model.is_a(base));
    concrete.min_by_key(|model| (!["PQ", "ST"].contains(&model.name), model.rows.len())).unwrap_or(base)
}
