//! Builds a valid instance of any model from its tables.
//!
//! Rows say what must be there. A rule that the result breaks is turned into wishes, and the element
//! is built again with them. A kind's example then gets its pack's example values. A family may build its
//! instances in another way.
//!
//! All of it is `#[inline]`, so that it is compiled only for a program that asks for an example.

mod children;
mod outlook;
pub(crate) mod setting;
pub(crate) mod story;
pub(crate) mod values;
pub(crate) mod wishes;

use crate::engine::{self, Dialect, Engine, Place, Scope};
use crate::message::{Example, Tree};
use crate::tables::{Model, Root, Row, Rule, Shape, Test};
use crate::typed::supply;
use crate::{Detail, Element, Kind, Options, Report, Syntax, xml};
use story::{Pass, Story};
use wishes::{Want, Wish};

impl Kind {
    /// A valid message of this kind, with made-up values.
    ///
    /// # Errors
    /// The report, if the model has a rule that could not be met.
    #[inline]
    pub fn example(self, detail: Detail, syntax: Syntax) -> Result<String, Report> {
        Tree::new(example(self, detail), self, &self.tables().roots[0]).write_valid(syntax, &Options::new())
    }
}

/// The tree of a kind's example.
#[inline]
pub fn example(kind: Kind, detail: Detail) -> Element {
    let root = &kind.tables().roots[0];
    from_family(kind, root, detail).map_or_else(|| told(kind, root, detail).0, |example| example.0)
}

/// The example of one of a kind's roots, and the rows of example values that it shows.
#[inline]
pub fn shown_rows(kind: Kind, root: &'static Root, detail: Detail) -> Example {
    from_family(kind, root, detail).unwrap_or_else(|| {
        let (element, story) = told(kind, root, detail);
        let shown = story.shown_in(&element);
        (element, shown)
    })
}

#[inline]
fn from_family(kind: Kind, root: &'static Root, detail: Detail) -> Option<Example> {
    let (mut element, shown) = (kind.conventions.example)(kind, root.model, detail)?;
    element.set_name(root.name);
    Some((element, shown))
}

#[inline]
fn told(kind: Kind, root: &'static Root, detail: Detail) -> (Element, Story<'static>) {
    let (mut element, mut story) = (untold(kind, root, detail), Story::new(kind, &|_, _| None));
    let passes: &[_] = if detail == Detail::Full { &[Pass::Adding] } else { &[Pass::Filling, Pass::Minimal] };
    passes.iter().for_each(|pass| story.tell(&mut element, root.model, *pass));
    story::narrate(kind, &mut element, root.model);
    (element, story)
}

#[inline]
fn untold(kind: Kind, root: &'static Root, detail: Detail) -> Element {
    let mut element = instance(kind, root.model, detail);
    element.set_name(root.name);
    // An optional part may have a rule that compares it with the rest of the message, which no wish can meet.
    let faults = |element: &Element| check(kind, root.model, element).warnings().count();
    let mut count = if detail == Detail::Full { faults(&element) } else { 0 };
    for index in (0..element.0.nodes.len()).rev() {
        if count > 0 {
            let mut without = element.clone();
            without.0.nodes.remove(index);
            if faults(&without) < count && !check(kind, root.model, &without).has_errors() {
                (count, element) = (faults(&without), without);
            }
        }
    }
    element
}

/// An instance of one of a kind's types or templates.
#[inline]
pub fn instance(kind: Kind, model: &'static Model, detail: Detail) -> Element {
    instance_at(0, kind, model, detail, Vec::new())
}

/// A minimal instance that passes a test, as far as adding to it can bring that about.
#[inline]
pub fn instance_passing(kind: Kind, model: &'static Model, test: &'static Test) -> Element {
    instance_at(0, kind, model, Detail::Minimal, wishes::of(test))
}

/// A full instance in which the classes below the first show no optional parts. That keeps it small.
#[inline]
pub fn outline(kind: Kind, model: &'static Model) -> Element {
    instance_at(FULL_DEPTH - 1, kind, model, Detail::Full, Vec::new())
}

#[inline]
fn instance_at(
    depth: usize,
    kind: Kind,
    model: &'static Model,
    detail: Detail,
    wishes: Vec<Wish>,
) -> Element {
    if let Some((own, _)) = (kind.conventions.example)(kind, model, detail) {
        return own;
    }
    let mut builder =
        Builder { kind, expanded: Vec::new(), around: Vec::new(), serial: 0, depth, attempts: 0 };
    let mut plan = Plan { wishes, ..Plan::new(model.name, model.closed(), detail == Detail::Full) };
    if model.is_template {
        plan.add_template(model);
    }
    builder.build(plan)
}

/// Checks an element as if it were a whole message.
#[inline]
pub fn check(kind: Kind, model: &'static Model, element: &Element) -> Report {
    let mut element = element.clone();
    element.0.home = kind.dialect().home;
    engine::settle(&mut element, kind.dialect());
    let found = Engine::new(&element, model, kind.tables(), kind.dialect(), &Options::new()).check_written();
    // An instance has only the tables' names, so its paths are not redacted.
    let findings = found.into_iter().map(|(_, finding)| finding).collect();
    Report { kind: Some(kind.name()), findings, ..Report::default() }
}

/// An element as a receiver would have it, had it been sent as a whole message.
///
/// # Errors
/// A report, if XML cannot carry it.
#[inline]
pub fn received(kind: Kind, model: &'static Model, element: &Element) -> Result<Element, Report> {
    let (mut element, options) = (element.clone(), Options::new());
    element.0.home = kind.dialect().home;
    engine::settle(&mut element, kind.dialect());
    let read = xml::write(&element, true, None).and_then(|text| xml::parse(&text, &options, &mut Vec::new()));
    let read = read.map_err(|refusal| Report::of(Some(kind.name()), [refusal]))?;
    Engine::new(&read, model, kind.tables(), kind.dialect(), &options).check();
    engine::seal(&read, kind.dialect());
    Ok(read)
}

/// Whether an element passes a test, with nothing around it.
#[inline]
pub(crate) fn passes(element: &Element, test: &Test, dialect: &'static Dialect) -> bool {
    Scope::new(element, dialect).passes(&Place { element, parent: None }, None, test)
}

/// A cycle of required parts ends here, and leaves an instance that does not validate.
const MAX_DEPTH: usize = 48;

/// Each new attempt at an element builds all that is in it again. Past this many, no more are made.
const MAX_ATTEMPTS: usize = 50_000;

/// Outside templates, optional parts are shown only down to here.
const FULL_DEPTH: usize = 8;

struct Builder {
    kind: Kind,
    /// The types and templates whose optional parts have been shown.
    expanded: Vec<&'static Model>,
    /// The keys of the types of the elements being built. A choice takes another if it can, so that it ends.
    around: Vec<usize>,
    /// Makes identifiers differ.
    serial: u32,
    depth: usize,
    attempts: usize,
}

/// All that is known of an element before it is built.
#[derive(Clone)]
struct Plan {
    name: &'static str,
    model: &'static Model,
    names_type: bool,
    /// The test of the slice that it is built for.
    select: Option<&'static Test>,
    templates: Vec<&'static Model>,
    /// The rows that narrow `model`.
    narrowing: Vec<&'static Row>,
    rules: Vec<&'static Rule>,
    wishes: Vec<Wish>,
    is_full: bool,
    /// Inside a template, only what the template mentions counts as an optional part.
    is_in_template: bool,
}

impl Plan {
    #[inline]
    fn new(name: &'static str, model: &'static Model, is_full: bool) -> Self {
        let (templates, narrowing, rules, wishes) = Default::default();
        Self {
            name,
            model,
            names_type: false,
            select: None,
            templates,
            narrowing,
            rules,
            wishes,
            is_full,
            is_in_template: false,
        }
    }

    #[inline]
    fn add_template(&mut self, template: &'static Model) {
        if !self.templates.iter().any(|known| std::ptr::eq(*known, template)) {
            self.templates.push(template);
            self.narrowing.extend(template.rows);
            self.rules.extend(template.rules);
            self.wishes.extend(template.select.into_iter().flat_map(wishes::of));
            self.is_in_template = true;
            template.follows.iter().for_each(|followed| self.add_template(followed.get()));
        }
    }

    /// Takes on what another plan for the same element asks.
    #[inline]
    fn merge(&mut self, other: Self) {
        other.templates.into_iter().for_each(|template| self.add_template(template));
        self.narrowing.extend(other.narrowing);
        self.rules.extend(other.rules);
        self.wishes.extend(other.wishes);
        if other.names_type {
            (self.model, self.names_type) = (other.model, true);
        }
    }

    /// The declared and the narrowing rows for an attribute or for text.
    #[inline]
    fn rows_for(&self, shape: Shape, name: &str) -> Vec<&'static Row> {
        let rows = self.model.rows.iter().chain(self.narrowing.iter().copied());
        rows.filter(|row| row.shape == shape && (shape == Shape::Text || row.name == name)).collect()
    }

    /// Whether a full instance shows an optional row.
    #[inline]
    fn shows(&self, row: &'static Row) -> bool {
        let is_narrowing = self.narrowing.iter().any(|own| std::ptr::eq(*own, row));
        self.is_full && !self.model.is_data_type && (is_narrowing || !self.is_in_template && row.is_field())
    }
}

impl Builder {
    #[inline]
    fn build(&mut self, mut plan: Plan) -> Element {
        self.settle(&mut plan);
        if self.depth == MAX_DEPTH {
            return Element::new(plan.name);
        }
        self.depth += 1;
        self.around.push(plan.model.key());
        let (expanded, serial) = (self.expanded.len(), self.serial);
        let mut rules: Vec<_> = plan.model.rules.iter().chain(plan.rules.iter().copied()).collect();
        let element = loop {
            let element = self.attempt(&plan);
            self.attempts += 1;
            let broken: Vec<_>;
            (rules, broken) =
                rules.into_iter().partition(|rule| passes(&element, rule.test, self.kind.dialect()));
            let wishes: Vec<_> = broken.iter().map(|rule| wishes::of(rule.test)).collect();
            // What no wish can mend is most often two optional parts that exclude each other.
            let is_too_full = plan.is_full && wishes.iter().any(Vec::is_empty);
            if self.attempts > MAX_ATTEMPTS || (!is_too_full && wishes.iter().all(Vec::is_empty)) {
                break element;
            }
            plan.is_full &= !is_too_full;
            plan.wishes.extend(wishes.concat());
            self.expanded.truncate(expanded);
            self.serial = serial;
        };
        self.depth -= 1;
        self.around.pop();
        element
    }

    /// Takes up the wishes about the element itself, and chooses its type and detail.
    #[inline]
    fn settle(&mut self, plan: &mut Plan) {
        let mut lists = Vec::new();
        while let Some(index) = plan.wishes.iter().position(Wish::is_about_element) {
            let wish = plan.wishes.remove(index);
            match wish.want {
                Want::Template(template) if wish.path.is_empty() => plan.add_template(template),
                Want::Code(list) if wish.path.is_empty() => lists.push(list),
                _ => plan.wishes.extend(wish.unfold(plan.model)),
            }
        }
        if !lists.is_empty() {
            plan.wishes.extend(wishes::for_code(&lists, plan, self.kind));
        }
        if plan.model.is_abstract {
            let concrete =
                self.kind.tables().types.iter().filter(|model| !model.is_abstract && model.is_a(plan.model));
            let plainest =
                concrete.min_by_key(|model| (!["PQ", "ST"].contains(&model.name), model.rows.len()));
            (plan.model, plan.names_type) = (plainest.unwrap_or(&plan.model), true);
        }
        plan.is_full &= self.attempts < MAX_ATTEMPTS && (plan.is_in_template || self.depth < FULL_DEPTH);
        let own = plan.templates.first().copied().or((!plan.is_in_template).then_some(plan.model));
        if let Some(own) = own.filter(|_| plan.is_full) {
            plan.is_full = !self.expanded.iter().any(|known| std::ptr::eq(*known, own));
            self.expanded.push(own);
        }
    }

    #[inline]
    fn attempt(&mut self, plan: &Plan) -> Element {
        let (mut element, dialect) = (Element::new(plan.name), self.kind.dialect());
        element.0.home = dialect.home;
        if plan.names_type {
            element.set_attribute("xsi:type", plan.model.name);
        }
        self.add_attributes(plan, &mut element);
        self.add_children(plan, &mut element);
        self.add_text(plan, &mut element);
        for template in &plan.templates {
            let is_claimed =
                Scope::new(&element, dialect).claims(&Place { element: &element, parent: None }, template);
            if !is_claimed {
                supply::complete(&mut element, template, false, dialect);
            }
        }
        supply::complete(&mut element, plan.model, true, dialect);
        element
    }
}

/// The rows that narrow what some rows describe.
#[inline]
pub(crate) fn under(rows: &[&'static Row]) -> Vec<&'static Row> {
    rows.iter()
        .flat_map(|row| row.rows.iter().chain(row.template().into_iter().flat_map(|template| template.rows)))
        .collect()
}
