//! What a generated type keeps beside its fields.

use std::fmt;

use foldhash::HashMap;
use once_cell::race::OnceBox;

use super::field::{Hit, Hits};
use super::{Part, Rows};
use crate::Element;
use crate::document::{Child, Node, Shared};

/// Everything in an element that is no field of its type: fixed values as they were read, and whatever else
/// the base standard allows or the sender added. It is written back with the fields.
#[derive(Default)]
pub struct Rest {
    /// It still has the children that the fields of `rows` hold.
    element: Option<Element>,
    rows: Option<&'static Rows>,
    leftover: OnceBox<Leftover>,
}

/// What a caller can borrow. It is made on first use.
#[derive(Default)]
pub(crate) struct Leftover {
    /// The element without what its fields hold.
    pub own: Option<Element>,
    /// The wrappers that stayed, without their values. Each has the number of `own`'s children before it.
    pub stayed: Vec<(usize, Element)>,
    wrappers: Vec<Element>,
}

/// The element around a node, without that.
fn without(bound: &Shared, inner: Node) -> Option<Element> {
    let mut wrapper = bound.element(inner.parent()?);
    wrapper.edit().content.remove(inner.position());
    Some(wrapper)
}

impl Rest {
    /// That of a value which has no fields.
    pub(crate) fn of(element: Element) -> Self {
        Self { element: Some(element), ..Self::default() }
    }

    #[inline]
    pub(super) fn bound(bound: Shared, rows: Option<&'static Rows>) -> Self {
        Self { element: Some(bound.into()), rows, leftover: OnceBox::new() }
    }

    pub(super) fn is_bound_by(&self, rows: Option<&'static Rows>) -> bool {
        self.rows.map(std::ptr::from_ref) == rows.map(std::ptr::from_ref)
    }

    pub(super) fn unbound(&self) -> Self {
        let own = if self.rows.is_some() { &self.leftover().own } else { &self.element };
        Self { element: own.clone(), ..Self::default() }
    }

    #[inline]
    pub(crate) fn element(&self) -> Option<&Element> {
        self.element.as_ref()
    }

    fn element_mut(&mut self) -> &mut Element {
        self.leftover = OnceBox::new();
        self.element.get_or_insert_with(Element::unnamed)
    }

    /// The children that fields hold, by address. With each comes its value, if it is a wrapper that stayed.
    fn held(&self) -> HashMap<usize, Option<u32>> {
        let Some((rows, bound)) = self.rows.zip(self.element().and_then(Element::base)) else {
            return HashMap::default();
        };
        let mut hits = Hits::new();
        rows.find(bound.node(), &mut hits);
        let held = |hit: &Hit| {
            let outer = rows.around(bound.node(), hit).last().filter(|_| !hit.is_spare)?;
            Some((outer.address(), (outer.index() != hit.node && !hit.wrappers.is_bound).then_some(hit.node)))
        };
        hits.iter().filter_map(held).collect()
    }

    pub(crate) fn leftover(&self) -> &Leftover {
        self.leftover.get_or_init(|| {
            let (mut left, held) =
                (Leftover { own: self.element.clone(), ..Leftover::default() }, self.held());
            let Some(bound) = self.element().and_then(Element::base) else { return left.into() };
            if let Some(value) = bound.wrapped() {
                let inner = value.node().lineage().take(value.wrappers.count.into());
                left.wrappers.extend(inner.filter_map(|inner| without(value, inner)));
            }
            let mut before = 0;
            let mut is_left = |child: &Element| {
                let value = held.get(&child.address());
                if let Some(value) = value.copied().flatten().map(|index| bound.node().document().node(index))
                {
                    let mut around =
                        value.lineage().skip(1).take_while(|own| own.address() != child.address());
                    let nest = |inner: Element, node: Node| {
                        let mut outer = without(bound, node)?;
                        outer.edit().content.insert(node.position(), Child::Element(inner));
                        Some(outer)
                    };
                    left.stayed.extend(
                        without(bound, value)
                            .and_then(|inner| around.try_fold(inner, nest))
                            .map(|own| (before, own)),
                    );
                }
                before += usize::from(value.is_none());
                value.is_none()
            };
            left.own
                .iter_mut()
                .filter(|_| !held.is_empty())
                .for_each(|own| own.retain_children(&mut is_left));
            left.into()
        })
    }

    /// An attribute's value.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.element()?.attribute(name)
    }

    /// Sets an attribute. It takes the place of a value that the writer would supply.
    pub fn set_attribute(&mut self, name: &str, value: impl AsRef<str>) {
        self.element_mut().set_attribute(name, value);
    }

    /// Removes an attribute.
    pub fn remove_attribute(&mut self, name: &str) {
        self.element_mut().remove_attribute(name);
    }

    /// The child elements that no field holds. One that stands around a field's data value is here too if it
    /// holds more than that, as a `consumable` may hold a lot number beside the drug's code.
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        let Leftover { own, stayed, .. } = self.leftover();
        let (mut own, mut stayed) =
            ((0..).zip(own.iter().flat_map(Element::children)).peekable(), stayed.iter().peekable());
        std::iter::from_fn(move || {
            let wrapper = stayed.next_if(|wrapper| own.peek().is_none_or(|child| wrapper.0 <= child.0));
            wrapper.map(|wrapper| &wrapper.1).or_else(|| Some(own.next()?.1))
        })
    }

    /// The first such child with a name, as a type.
    pub fn get<T: Part>(&self, name: &str) -> Option<T> {
        self.get_all(name).next()
    }

    /// All such children with a name, as a type.
    pub fn get_all<T: Part>(&self, name: &str) -> impl Iterator<Item = T> {
        self.children().filter(move |child| child.name() == name).map(Part::convert)
    }

    /// Adds a child. It is written where the standard's order puts it.
    pub fn add(&mut self, name: &str, part: &impl Part) {
        let mut child = super::named(name, part);
        // A copy of its own, so that it is not taken for the child that a field holds.
        child.edit();
        self.element_mut().add(child);
    }

    /// Replaces the children with a name.
    pub fn set(&mut self, name: &str, part: &impl Part) {
        self.remove(name);
        self.add(name, part);
    }

    /// Removes the children with a name.
    pub fn remove(&mut self, name: &str) {
        let held = self.held();
        self.element_mut()
            .retain_children(|child| child.name() != name || held.get(&child.address()) == Some(&None));
    }

    /// The elements that stood around this one and are no types of their own, from the inside out.
    pub fn wrappers(&self) -> impl Iterator<Item = &Element> {
        self.leftover().wrappers.iter()
    }
}

impl Clone for Rest {
    fn clone(&self) -> Self {
        Self { element: self.element.clone(), rows: self.rows, leftover: OnceBox::new() }
    }
}

impl fmt::Debug for Rest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.leftover().own {
            Some(element) => element.fmt(f),
            None => f.write_str("none"),
        }
    }
}
