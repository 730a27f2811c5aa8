//! Gives each field of a generated struct the nodes that it finds.

use super::field::{Hit, Hits};
use super::{Layout, NonEmpty, Part, Rest};
use crate::Element;
use crate::document::Shared;

/// Gives the fields one after another, in the order of their layout.
pub struct Reader {
    bound: Shared,
    layout: &'static dyn Layout,
    hits: Hits,
    /// The next field, and the index of the first hit that is not an earlier one's.
    field: u32,
    next: usize,
}

impl Reader {
    pub fn new(element: Element, layout: &'static dyn Layout) -> Self {
        let mut reader = Self { bound: layout.bind(element), layout, hits: Hits::new(), field: 0, next: 0 };
        layout.locate(reader.bound.node(), &mut reader.hits);
        reader
    }

    /// The hits of the field that is next.
    pub(crate) fn hits(&self) -> impl Iterator<Item = &Hit> {
        let later = self.hits[self.next..].iter().take_while(|hit| hit.field <= self.field);
        later.filter(|hit| !hit.is_spare)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn bound(&self) -> &Shared {
        &self.bound
    }

    /// The next value of a field, if it has another.
    #[inline]
    fn take(&mut self, field: u32, text: &str) -> Option<Element> {
        loop {
            let hit = self.hits.get(self.next).filter(|hit| hit.field <= field)?;
            self.next += 1;
            if hit.is_spare {
                continue;
            } else if hit.is_indirect {
                return Some(self.layout.value(&self.bound, hit, text));
            }
            let mut value = self.bound.at(hit.node);
            value.wrappers = hit.wrappers;
            return Some(value.into());
        }
    }

    #[inline(never)]
    fn one(&mut self, text: &str) -> Option<Element> {
        self.field += 1;
        self.take(self.field - 1, text)
    }

    fn one_or_absent(&mut self, text: &str) -> Element {
        self.one(text).unwrap_or_else(Element::absent)
    }

    /// Moves on to a list, and tells how many items it has.
    #[inline(never)]
    fn start_list(&mut self) -> usize {
        let count = self.hits().count();
        self.field += 1;
        count
    }

    #[inline(never)]
    fn item(&mut self) -> Element {
        self.take(self.field - 1, "").unwrap_or_else(Element::absent)
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self) -> T {
        T::from_element(self.one_or_absent(T::TEXT))
    }

    #[allow(clippy::manual_map)]
    pub fn optional<T: Part>(&mut self) -> Option<T> {
        match self.one(T::TEXT) {
            Some(element) => Some(T::from_element(element)),
            None => None,
        }
    }

    pub fn list<T: Part>(&mut self) -> Vec<T> {
        let count = self.start_list();
        let mut list = Vec::with_capacity(count);
        while list.len() < count {
            list.push(T::from_element(self.item()));
        }
        list
    }

    pub fn non_empty<T: Part>(&mut self) -> NonEmpty<T> {
        NonEmpty::or_placeholder(self.list())
    }

    #[inline]
    pub fn rest(self) -> Rest {
        Rest::bound(self.bound, self.layout.as_rows())
    }
}
