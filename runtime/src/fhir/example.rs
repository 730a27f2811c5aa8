//! Example bundles. A FHIR message is a graph with invariants across it, so it is not built to fit its rules:
//! all that its tables name is put in, and the engine then says what must go or may go.

use super::profile::derived_uuid;
use super::{primitive, wire};
use crate::element::Node;
use crate::sample::{check, passes};
use crate::tables::{Check, Model, Row, Shape, Status, Step, Test};
use crate::{Concept, Detail, Element, Kind};

/// The children that say most about a complex value, the best first.
const TELLING: [&str; 6] = ["text", "value", "start", "code", "display", "title"];
/// What a full core resource leaves out.
const PLUMBING: [&str; 7] =
    ["meta", "implicitRules", "language", "contained", "extension", "modifierExtension", "resource"];
/// Ends a cycle of required parts.
const MAX_DEPTH: usize = 24;

type Rows = Vec<&'static Row>;

struct Builder {
    kind: Kind,
    /// The types of the bundle's resources, one of each.
    bundled: Vec<&'static str>,
}

/// An example of a kind whose root is a bundle, or else none.
pub(crate) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Element> {
    let (_, entry) = model.closed().member("entry", 0).filter(|_| model.closed().name == "Bundle")?;
    let container = entry.model?.member("resource", 0)?.1.model?;
    let resources = container.members().iter().flat_map(|choice| choice.rows).filter_map(|row| row.model);
    let slots: Vec<(&Model, Option<&Model>)> = match model.is_template {
        true => model.rows.iter().filter_map(|row| slot(row, container)).collect(),
        false => {
            resources.filter(|resource| resource.name != "Bundle").map(|resource| (resource, None)).collect()
        }
    };
    let builder = Builder { kind, bundled: slots.iter().map(|slot| slot.0.name).collect() };
    let fixed =
        model.rows.iter().filter(|row| row.name == "type").flat_map(|row| row.rows).find_map(|row| row.fixed);
    let mut bundle = Element::new("Bundle").with_child(primitive("id", derived_uuid(kind.name())));
    bundle.push(primitive("type", fixed.unwrap_or("collection")));
    for (closed, template) in slots {
        let mut resource = match template {
            Some(template) => builder.element(closed.name, closed, template.rows.iter().collect(), (0, 0)),
            None => builder.core_resource(closed),
        };
        resource.retain_children(|child| child.name() != "id");
        resource.0.nodes.insert(0, Node::Element(primitive("id", derived_uuid(closed.name))));
        let entry = Element::new("entry").with_child(primitive("fullUrl", url_of(closed.name)));
        bundle.push(entry.with_child(Element::new("resource").with_child(resource)));
    }
    let faults = |bundle: &Element| {
        let is_recognised = model.select.is_none_or(|select| passes(bundle, select));
        check(kind, model, bundle).findings().len()
            + usize::from(!is_recognised || bundle.child("entry").is_none())
    };
    let mut count = faults(&bundle);
    let mut mends = |bundle: &Element| {
        let left = if count > 0 { faults(bundle).min(count) } else { 0 };
        std::mem::replace(&mut count, left) > left
    };
    prune(&mut bundle, &mut Vec::new(), false, &mut mends);
    while detail == Detail::Minimal
        && prune(&mut bundle, &mut Vec::new(), true, &mut |bundle| faults(bundle) == 0)
    {}
    Some(bundle)
}

fn url_of(resource: &str) -> String {
    format!("urn:uuid:{}", derived_uuid(resource))
}

/// The type and template of the resource in a slice of entries.
fn slot(row: &'static Row, container: &'static Model) -> Option<(&'static Model, Option<&'static Model>)> {
    fn template(row: &'static Row) -> Option<&'static Model> {
        row.template.or_else(|| row.rows.iter().find_map(template))
    }
    let Some(Test::Exists([_, Step::Child(name)])) = row.select else { return None };
    Some((container.member(name, 0)?.1.model?, template(row)))
}

/// Tries the bundle without each element under a position, and tells whether any removal was accepted.
fn prune(
    root: &mut Element,
    at: &mut Vec<usize>,
    is_outer_first: bool,
    accepts: &mut dyn FnMut(&Element) -> bool,
) -> bool {
    fn nodes<'e>(root: &'e mut Element, at: &[usize]) -> Option<&'e mut Vec<Node>> {
        at.iter().try_fold(&mut root.0.nodes, |nodes, index| match nodes.get_mut(*index)? {
            Node::Element(child) => Some(&mut child.0.nodes),
            _ => None,
        })
    }
    let mut has_pruned = false;
    for index in (0..nodes(root, at).map_or(0, |nodes| nodes.len())).rev() {
        for is_own_turn in [is_outer_first, !is_outer_first] {
            if !is_own_turn {
                at.push(index);
                has_pruned |= prune(root, at, is_outer_first, accepts);
                at.pop();
                continue;
            }
            let Some(node) = nodes(root, at).map(|nodes| nodes.remove(index)) else { break };
            if !matches!(&node, Node::Element(child) if matches!(child.name(), "id" | "fullUrl"))
                && accepts(root)
            {
                has_pruned = true;
                break;
            }
            if let Some(nodes) = nodes(root, at) {
                nodes.insert(index, node);
            }
        }
    }
    has_pruned
}

/// The rows that narrow what some rows describe.
fn under(rows: &[&'static Row]) -> Rows {
    rows.iter()
        .flat_map(|row| row.rows.iter().chain(row.template.iter().flat_map(|template| template.rows)))
        .collect()
}

/// The types of resource that the rules on a reference's value name.
fn targets(test: &'static Test) -> Option<&'static [&'static str]> {
    match test {
        Test::Named(names) => Some(names),
        Test::Not(test) | Test::Exists([.., Step::Filter(test)]) => targets(test),
        _ => None,
    }
}

fn wanted_value(test: &'static Test) -> Option<&'static str> {
    match test {
        Test::In([], [value, ..]) => Some(value),
        Test::Check([], Check::NhsNumber) => Some("9999999999"),
        Test::Any(tests) => tests.iter().find_map(wanted_value),
        _ => None,
    }
}

fn made_up(primitive: &str) -> &'static str {
    match primitive {
        "boolean" => "true",
        "integer" | "positiveInt" | "unsignedInt" | "decimal" => "1",
        "date" => "2026-01-02",
        "dateTime" | "instant" => "2026-01-02T03:04:05Z",
        "time" => "03:04:05",
        "uri" | "url" | "canonical" => "https://example.org/",
        "base64Binary" => "RXhhbXBsZQ==",
        _ => "Example",
    }
}

impl Builder {
    /// A resource with each of its optional elements that brings no finding.
    fn core_resource(&self, model: &'static Model) -> Element {
        let mut resource = self.element(model.name, model, Vec::new(), (0, 0));
        let mut faults = check(self.kind, model, &resource).findings().len();
        for member in
            model.members().iter().filter(|member| member.min == 0 && !PLUMBING.contains(&member.name))
        {
            let row =
                if member.shape == Shape::Choice { member.rows.first().unwrap_or(member) } else { member };
            let mut fuller = resource.clone();
            self.child(&[row], (1, 0)).into_iter().for_each(|child| fuller.push(child));
            fuller.0.unordered = true;
            crate::typed::supply::order(&mut fuller, model);
            let found = check(self.kind, model, &fuller).findings().len();
            if found <= faults {
                (resource, faults) = (fuller, found);
            }
        }
        resource
    }

    /// The element for a declared row and those that narrow it. `turn` chooses among a reference's targets.
    fn child(&self, rows: &[&'static Row], (depth, turn): (usize, usize)) -> Option<Element> {
        let (name, model) = (rows[0].name, rows[0].model.filter(|_| depth < MAX_DEPTH)?);
        let mut inner = under(rows);
        if let Some(slice) = rows.iter().find(|row| !row.slice.is_empty()) {
            let own = under(&rows.iter().copied().filter(|row| row.slice == slice.slice).collect::<Rows>());
            inner.retain(|row| row.slice.is_empty() || own.iter().any(|own| std::ptr::eq(*own, *row)));
        }
        let members = rows.iter().rev().find_map(|row| row.binding).map(|binding| binding.list.members);
        let member =
            members.and_then(|members| members.iter().find(|member| member.status == Status::Active));
        let given = |name: &str| {
            inner.iter().filter(|row| row.name == name).find_map(|row| row.fixed.or(row.default))
        };
        let mut element = match (model.name, member) {
            ("xhtml", _) => return Some(Element::new(name).with_text(made_up(""))),
            _ if model.is_data_type => {
                let wanted = inner.iter().flat_map(|row| row.rules).find_map(|rule| wanted_value(&rule.test));
                let value = given("value").or(wanted).or(member.map(|member| member.code));
                return Some(primitive(name, value.unwrap_or(made_up(model.name))));
            }
            ("Reference", _) if rows.len() > 1 => {
                let rules = under(&inner).into_iter().flat_map(|row| row.rules);
                let allowed =
                    rules.filter_map(|rule| targets(&rule.test)).next_back().unwrap_or(&self.bundled);
                let target = allowed.iter().filter(|name| self.bundled.contains(name)).cycle().nth(turn)?;
                Element::new(name).with_child(primitive("reference", url_of(target)))
            }
            ("Reference", _) => Element::new(name).with_child(primitive("display", made_up(""))),
            (_, Some(member)) if inner.iter().all(|row| row.name != "coding") => {
                let concept = Concept::new(member.code, member.system).with_display(member.display);
                if model.name == "Coding" { wire::coding(&concept) } else { wire::codeable_concept(&concept) }
            }
            _ => self.element(name, model, inner.clone(), (depth, turn)),
        };
        let id = rows.iter().find_map(|row| Some(row.template?.ids.first()?.0));
        if let Some(url) = id.or(given("url")) {
            element.set_attribute("url", url);
        }
        element.set_name(name);
        Some(element)
    }

    fn element(
        &self,
        name: &str,
        model: &'static Model,
        narrowing: Rows,
        (depth, turn): (usize, usize),
    ) -> Element {
        let mut element = Element::new(name);
        let has = |name: &str| {
            model.member(name, 0).is_some_and(|(_, row)| row.model.is_some_and(|own| own.is_data_type))
        };
        let is_told = narrowing.iter().any(|row| row.name == "coding") || model.attribute_count == 0;
        let telling = TELLING.into_iter().find(|name| has(name)).filter(|_| !is_told);
        for member in model.members() {
            let named =
                |row: &'static Row| narrowing.iter().find_map(|narrow| narrow.naming(row.name)).map(|_| row);
            let choice = narrowing.iter().filter(|row| row.shape == Shape::Choice).flat_map(|row| row.rows);
            let declared = match member.shape {
                Shape::Choice => {
                    choice.filter_map(|row| member.naming(row.name)).next().or(member.rows.first())
                }
                _ => Some(member),
            };
            let Some(declared) = declared else { continue };
            let rows = narrowing.iter().filter_map(|row| row.naming(declared.name));
            let (slices, whole): (Rows, Rows) = rows.partition(|row| !row.slice.is_empty());
            let whole = [vec![declared], whole].concat();
            if whole.iter().any(|row| row.max == 0) {
                continue;
            }
            for (index, slice) in slices.iter().enumerate() {
                // Of two places for one value, the first is the one to write.
                let is_first = narrowing
                    .iter()
                    .find(|row| row.slice == slice.slice)
                    .is_some_and(|row| row.name == slice.name);
                if is_first && slices[..index].iter().all(|earlier| earlier.slice != slice.slice) {
                    let alike = slices.iter().filter(|other| other.slice == slice.slice);
                    let rows: Rows = whole.iter().chain(alike).copied().collect();
                    self.child(&rows, (depth + 1, turn)).into_iter().for_each(|child| element.push(child));
                }
            }
            let is_plain = telling == Some(declared.name)
                || (telling == Some("value") && declared.name == "system" && declared.binding.is_some());
            let is_wanted = member.min > 0 || is_plain || named(declared).is_some();
            if is_wanted && (slices.is_empty() || under(&whole).iter().any(|row| !row.slice.is_empty())) {
                // What only wraps a reference is shown for two targets.
                let wraps = matches!(under(&whole[1..])[..], [only] if only.model.is_some_and(|model| model.name == "Reference"));
                for turn in turn..=turn + usize::from(wraps && whole.iter().all(|row| row.max > 1)) {
                    self.child(&whole, (depth + 1, turn)).into_iter().for_each(|child| element.push(child));
                }
            }
        }
        element
    }
}
