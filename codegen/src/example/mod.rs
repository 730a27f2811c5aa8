//! Builds instances of the lowered tables, and from those the examples of each kind.
//!
//! One walk serves every family. It makes a [`Plan`] for an element from the rows that apply to it, chooses the
//! children that those rows require or mention, and builds each in turn. A [`FamilyHooks`] makes up the values.
//! An example is an instance that has been given its pack's example values, and pruned of what it must not have.

mod applicable_rows;
mod assignment;
mod children;
mod edit;
mod example_values;
mod fhir;
mod placeholders;
mod plan;
mod pruning;
mod requirements;
mod v3;
mod walk;

use bluelight_runtime::tables::{Family, Model, Root, Row};
use bluelight_runtime::{Detail, Element, Kind, Report, support};

use crate::lower::{self, ExampleValues, Lowered};
use crate::model::ExampleValue;
use crate::parallel;
use plan::Plan;
pub(crate) use v3::instance_passing;

/// Builds the instances and examples of one kind.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub kind: Kind,
    pub values: &'a ExampleValues,
}

/// An instance that has been given example values.
#[derive(Clone)]
pub(crate) struct Example {
    pub element: Element,
    assignments: Vec<Assigned>,
}

/// A row of example values that took effect, with the name of each element that it set and the value that it gave.
type Assigned = (&'static ExampleValue, Vec<(String, String)>);

/// The two examples of one root.
pub(crate) struct Examples {
    pub minimal: Example,
    pub full: Example,
}

/// The state of the walk that builds one instance.
struct Walk<'a> {
    kind: Kind,
    family: &'a dyn FamilyHooks,
    /// The keys of the types and templates whose optional parts have been shown.
    expanded: Vec<usize>,
    /// The keys of the types of the elements being built. A choice avoids these if it can, so that recursion ends.
    ancestors: Vec<usize>,
    /// Counts the values that were made up, so that identifiers differ.
    serial: u32,
    depth: usize,
    attempts: usize,
}

/// What the walk leaves to a family.
trait FamilyHooks {
    /// Settles the type, the detail and the rules of an element before it is built.
    fn prepare(&self, walk: &mut Walk, plan: &mut Plan);

    /// Builds an element, with [`Walk::add_children`] if it has parts. `None` leaves it out.
    fn element(&self, walk: &mut Walk, plan: &Plan) -> Option<Element>;

    /// `Some` for an optional child that the element would look empty without. A choice's are in order of this rank.
    fn usual_rank(&self, parent: &Plan, declared: &Row) -> Option<usize>;

    /// Revises the plans for the children of one name. `plain` is the plan for a child that is in no slice.
    fn revise_children(&self, _parent: &Plan, _plain: Plan, _plans: &mut Vec<Plan>) {}
}

/// The examples of each kind's first root, in the order of [`Lowered::kinds`].
pub(crate) fn of_all_kinds(lowered: &Lowered) -> Vec<Vec<Examples>> {
    let mut built = parallel::map(lowered.kinds.iter().flatten(), |tables| {
        Builder { kind: lower::kind(tables), values: &lowered.example_values }.examples(&tables.roots[0])
    })
    .into_iter();
    lowered.kinds.iter().map(|kinds| built.by_ref().take(kinds.len()).collect()).collect()
}

impl Builder<'_> {
    pub fn example(self, root: &'static Root, detail: Detail) -> Example {
        match (self.is_fhir(), detail) {
            (false, _) => v3::example(self, root, detail),
            (true, Detail::Full) => fhir::full_example(self, root.name, root.model),
            (true, _) => self.examples(root).minimal,
        }
    }

    /// FHIR's minimal example is cut down from the full one, so building both at once saves time.
    fn examples(self, root: &'static Root) -> Examples {
        let full = self.example(root, Detail::Full);
        let minimal = match self.is_fhir() {
            true => fhir::minimal_example(self, root.model, full.clone()),
            false => v3::example(self, root, Detail::Minimal),
        };
        Examples { minimal, full }
    }

    /// An instance of any type or template. FHIR's has its example values, since it is seldom valid without them.
    pub fn instance(self, model: &'static Model, detail: Detail) -> Element {
        if !self.is_fhir() {
            return v3::instance(self.kind, model, detail);
        }
        let is_extension = model.needed_id().is_some() && model.closed().name == "Extension";
        let full =
            fhir::full_example(self, if is_extension { "extension" } else { model.closed().name }, model);
        if detail == Detail::Full { full.element } else { fhir::minimal_example(self, model, full).element }
    }

    /// A full instance that is kept small: in v3 and CDA, the classes inside it have no optional parts.
    pub fn outline(self, model: &'static Model) -> Element {
        if self.is_fhir() { self.instance(model, Detail::Full) } else { v3::outline(self.kind, model) }
    }

    fn is_fhir(self) -> bool {
        self.kind.tables().family == Family::Fhir
    }

    fn check(self, model: &'static Model, element: &Element) -> Report {
        support::check(self.kind, model, element)
    }
}

impl Examples {
    pub fn get(&self, detail: Detail) -> &Example {
        if detail == Detail::Full { &self.full } else { &self.minimal }
    }
}
