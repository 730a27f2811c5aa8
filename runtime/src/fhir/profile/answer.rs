//! Starts an answer from the resources of the message that it answers.

use foldhash::HashMap;

use super::identity::{derived_uuid, renew};
use super::links::{Link, supply_all};
use super::slots::Slices;
use super::{child_value, skeleton};
use crate::bind::supply::order;
use crate::document::{Node, Notes};
use crate::engine::is_uuid;
use crate::fhir::placement::{resource_of, resources, split};
use crate::fhir::references::resolve;
use crate::fhir::{is_resource_name, primitive, value_of};
use crate::tables::{Model, Row};
use crate::{Element, Message};

/// A message of another type, with the resources in some of this one's slots.
///
/// What those refer to comes along, unless the answer has its own one of that type. A reference to anything that stays
/// behind is left out. Whatever order the elements were read in, they are the schema's in the answer.
pub fn answer<M: Message, A: Message>(message: &M, carried: &[Carried], links: &'static [Link]) -> A {
    let mut answer = answer_to(message.to_element(), [M::model(), A::model()], carried);
    supply_all(&mut answer, A::model(), links);
    order(&mut answer, A::model().closed());
    A::from_element(answer)
}

/// A slot of the message, and each child of it that has another name in the answer.
pub type Carried = (&'static str, &'static [(&'static str, &'static str)]);

/// The entries that the answer takes over, which grow as their references are followed.
struct Carrying<'e> {
    asked: &'static Model,
    model: &'static Model,
    /// The entry of each resource of the message, by the resource's address.
    entries: HashMap<usize, Node<'e>>,
    /// The `fullUrl` in the answer of each that is taken.
    urls: HashMap<usize, String>,
    taken: Vec<Node<'e>>,
}

fn answer_to(mut asked: Element, [own, model]: [&'static Model; 2], carried: &[Carried]) -> Element {
    asked.set_name("Bundle");
    let asked = asked.into_root();
    let entries = resources(asked.node()).map(|(entry, resource)| (resource.address(), entry)).collect();
    let slices = Slices::of(asked.node(), own);
    let mut carrying = Carrying { asked: own, model, entries, urls: HashMap::default(), taken: Vec::new() };
    for (slot, _) in carried {
        for (index, resource) in resources(asked.node()).map(|own| (own.0.position(), own.1)) {
            // An answer repeats a denied consent as it does any other.
            let is_meant = slices.is_held(index) || slices.is_withheld(index);
            if is_meant && slices.is_in(index, resource.name(), split(slot)) {
                carrying.take(resource);
            }
        }
    }
    let (mut answer, mut next) = (skeleton(model), 0);
    let entry_type = model.closed().member("entry", 0).and_then(|(_, row)| row.model());
    while let Some((resource, entry_type)) = carrying.taken.get(next).copied().zip(entry_type) {
        let mut entry =
            Element::new("entry").with_child(primitive("fullUrl", &carrying.urls[&resource.address()]));
        let mut copy = asked.element(resource);
        for (old, new) in carried.iter().filter(|own| split(own.0).0 == resource.name()).flat_map(|own| own.1)
        {
            copy.retain_children(|child| child.name() != *new);
            copy.children_mut().filter(|child| child.name() == *old).for_each(|child| child.set_name(new));
        }
        entry.push(Element::new("resource").with_child(copy));
        let mut targets = HashMap::default();
        carrying.follow(resource, &mut targets);
        mend(&mut entry, entry_type, &targets);
        answer.push(entry);
        next += 1;
    }
    renew(&mut answer);
    answer.note(Notes::UNORDERED, true);
    answer
}

impl<'e> Carrying<'e> {
    /// A resource keeps its `fullUrl`, unless that is faulty.
    fn take(&mut self, resource: Node<'e>) {
        let is_sound = |url: &&str| url.strip_prefix("urn:uuid:").map_or(url.contains(':'), is_uuid);
        let own = value_of(self.entries[&resource.address()], "fullUrl").filter(is_sound).map(str::to_owned);
        let new = || format!("urn:uuid:{}", derived_uuid((format!("{resource:?}"), self.taken.len())));
        self.urls.insert(resource.address(), own.unwrap_or_else(new));
        self.taken.push(resource);
    }

    /// Takes what the references under an element of a resource lead to, and notes what becomes of each.
    fn follow(&mut self, element: Node<'e>, targets: &mut Targets<'e>) {
        element.children().for_each(|child| self.follow(child, targets));
        let Some(url) = value_of(element, "reference").filter(|url| !url.starts_with('#')) else { return };
        let Some(target) = resolve(element) else {
            // Any other URL may name something outside the message.
            let is_meant_here =
                |row: &Row| resource_of(row).is_some_and(|name| url.split('/').next() == Some(name));
            let is_broken = url.starts_with("urn:") || self.asked.rows.iter().any(is_meant_here);
            targets.extend(is_broken.then_some((url, Target::Unknown)));
            return;
        };
        let is_listed = |row: &Row| row.max > 1 && resource_of(row) == Some(target.name());
        if !self.urls.contains_key(&target.address()) && self.model.rows.iter().any(is_listed) {
            self.take(target);
        }
        targets.insert(url, self.urls.get(&target.address()).cloned().map_or(Target::LeftBehind, Target::At));
    }
}

type Targets<'e> = HashMap<&'e str, Target>;

enum Target {
    At(String),
    LeftBehind,
    /// The reference keeps only what else it says, such as an identifier.
    Unknown,
}

/// Orders an element and redirects the references in it. Tells whether enough of it is left to keep.
fn mend(element: &mut Element, model: &'static Model, targets: &Targets) -> bool {
    let had_children = element.children().next().is_some();
    match child_value(element, "reference")
        .filter(|_| model.name == "Reference")
        .and_then(|url| targets.get(url))
    {
        Some(Target::At(url)) => {
            element
                .children_mut()
                .filter(|child| child.name() == "reference")
                .for_each(|own| own.set_attribute("value", url));
        }
        Some(Target::LeftBehind) => return false,
        Some(Target::Unknown) => element.retain_children(|child| child.name() != "reference"),
        None => {}
    }
    let mut lost = Vec::new();
    element.edit().content.retain_mut(|node| {
        let Some(child) = node.as_element_mut() else { return true };
        let Some((index, row)) = model.member(child.name(), 0) else { return true };
        // A resource stays whatever it loses, and the loss is then a finding.
        let is_kept =
            row.model().is_none_or(|own| mend(child, own, targets)) || is_resource_name(child.name());
        lost.extend((!is_kept).then_some(index));
        is_kept
    });
    element.note(Notes::UNORDERED, true);
    order(element, model);
    let has =
        |index: usize| element.children().any(|child| model.members()[index].naming(child.name()).is_some());
    let is_emptied =
        had_children && element.children().next().is_none() && element.attribute("value").is_none();
    !is_emptied && lost.into_iter().all(|index| model.members()[index].min == 0 || has(index))
}
