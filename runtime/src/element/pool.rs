//! Reuses the boxes of dropped elements. Without this, a fifth of the time to read a message is the allocator's.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::Element;
use super::attributes::Text;
use super::data::{Data, Hole, MOST_ROOM, Node};

/// Enough for a large message, and under 5 MB a thread.
const MOST_SPARE: usize = ROW * ROW;
const ROW: usize = u64::BITS as usize;
/// The size of the buffers that are kept for values. Most that are too long to lie in place are URLs or OIDs, and fit.
const BUFFER: usize = 88;

thread_local! {
    static SPARE: RefCell<Spare> = const { RefCell::new(Spare::new()) };
}

/// The blank boxes of a thread. They go out in the order in which they were made, whatever order they came back
/// in. So each pass over a tree goes forwards through memory, and the processor fetches ahead of it.
pub(crate) struct Spare(Option<Box<Shelf>>);

struct Shelf {
    boxes: [Option<Box<Data>>; MOST_SPARE],
    /// A bit for each place that has a box, and in `rows` one for each of these words that has any.
    filled: [u64; ROW],
    rows: u64,
    /// The place of the next box to be made.
    next: u16,
    buffers: Vec<String>,
}

impl Spare {
    const fn new() -> Self {
        Self(None)
    }

    /// Lends them all to work that makes many elements.
    pub fn lend<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        let mut spare = SPARE.try_with(|home| home.replace(Self::new())).unwrap_or(Self::new());
        let result = work(&mut spare);
        let _ = SPARE.try_with(|home| home.replace(spare));
        result
    }

    #[inline]
    pub fn blank(&mut self) -> Box<Data> {
        self.0.as_mut().and_then(|shelf| shelf.take()).unwrap_or_else(|| self.make())
    }

    #[inline(never)]
    fn make(&mut self) -> Box<Data> {
        let shelf = self.0.get_or_insert_with(Shelf::boxed);
        shelf.next = shelf.next.wrapping_add(1);
        Data::boxed(shelf.next.wrapping_sub(1))
    }

    /// A copy of an attribute's value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&mut self, value: &str) -> Text {
        if value.len() <= size_of::<Text>() { value.into() } else { self.long_value(value) }
    }

    #[inline(never)]
    fn long_value(&mut self, value: &str) -> Text {
        let Some(shelf) = self.0.as_mut().filter(|_| value.len() <= BUFFER) else { return value.into() };
        let mut buffer = shelf.buffers.pop().unwrap_or_else(|| String::with_capacity(BUFFER));
        buffer.push_str(value);
        Text::from_string_buffer(buffer)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy(&mut self, original: &Data) -> Element {
        let mut copy = self.blank();
        copy.copy_own(original);
        copy.attributes.copy(&original.attributes, |value| {
            if value.is_heap_allocated() { self.long_value(value) } else { value.clone() }
        });
        if !original.nodes.is_empty() || original.carrier.is_some() {
            self.copy_inner(original, &mut copy);
        }
        copy.into()
    }

    fn copy_inner(&mut self, original: &Data, copy: &mut Data) {
        copy.nodes.extend(original.nodes.iter().map(|node| match node {
            Node::Element(child) => Node::Element(self.copy(&child.0)),
            Node::Hole(hole @ Hole { wrappers: None, .. }) => Node::Hole(Hole { wrappers: None, ..*hole }),
            Node::Hole(hole @ Hole { wrappers: Some(wrappers), .. }) => {
                Node::Hole(Hole { wrappers: Some(self.copy_rare(wrappers)), ..*hole })
            }
            Node::Text(text) => Node::Text(text.clone()),
            Node::Instruction(text) => Node::Instruction(text.clone()),
        }));
        if let Some(carrier) = &original.carrier {
            copy.carrier = Some(self.copy_rare(carrier));
        }
    }

    #[inline(never)]
    fn copy_rare(&mut self, original: &Element) -> Element {
        self.copy(&original.0)
    }

    /// Takes an element's box and all those below it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recycle(&mut self, element: &mut Pooled) {
        let Some(mut data) = element.0.take() else { return };
        if !data.nodes.is_empty() || data.carrier.is_some() {
            self.recycle_inner(&mut data);
        }
        if let Some(shelf) = &mut self.0 {
            shelf.put(data);
        }
    }

    fn recycle_inner(&mut self, data: &mut Data) {
        while let Some(node) = data.nodes.pop().or_else(|| data.carrier.take().map(Node::Element)) {
            match node {
                Node::Element(inner) | Node::Hole(Hole { wrappers: Some(inner), .. }) => {
                    self.recycle(&mut ManuallyDrop::new(inner).0);
                }
                Node::Text(text) => drop(text),
                Node::Instruction(text) => drop(text),
                Node::Hole(Hole { wrappers: None, .. }) => {}
            }
        }
        data.give_up_room();
    }
}

impl Shelf {
    #[cold]
    fn boxed() -> Box<Self> {
        Box::new(Self { boxes: [const { None }; _], filled: [0; _], rows: 0, next: 0, buffers: Vec::new() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self) -> Option<Box<Data>> {
        let row = self.rows.trailing_zeros() as usize;
        let filled = self.filled.get_mut(row)?;
        let place = row * ROW + filled.trailing_zeros() as usize % ROW;
        *filled &= filled.wrapping_sub(1);
        self.rows ^= u64::from(*filled == 0) << row;
        self.boxes[place].take()
    }

    /// A box whose place is taken is freed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put(&mut self, mut data: Box<Data>) {
        let place = usize::from(data.place) % MOST_SPARE;
        if self.boxes[place].is_none() {
            data.attributes.empty(MOST_ROOM, |value| {
                if value.is_heap_allocated() {
                    self.keep_buffer(value);
                }
            });
            data.clear();
            self.boxes[place] = Some(data);
            self.filled[place / ROW] |= 1 << (place % ROW);
            self.rows |= 1 << (place / ROW);
        }
    }

    #[inline(never)]
    fn keep_buffer(&mut self, value: Text) {
        let mut buffer = value.into_string();
        if buffer.capacity() == BUFFER && self.buffers.len() < MOST_SPARE {
            buffer.clear();
            self.buffers.push(buffer);
        }
    }
}

/// Runs work that neither drops nor copies an `Element`. A thread that is ending has no pool.
#[cfg_attr(not(debug_assertions), inline(always))]
fn with_spare<R>(mut work: impl FnMut(&mut Spare) -> R) -> R {
    #[cold]
    fn without<R>(work: &mut dyn FnMut(&mut Spare) -> R) -> R {
        work(&mut Spare::new())
    }
    SPARE.try_with(|spare| work(&mut spare.borrow_mut())).unwrap_or_else(|_| without(&mut work))
}

/// A box that goes back to its thread's pool. It is empty only while it is being dropped.
pub(crate) struct Pooled(Option<Box<Data>>);

impl From<Box<Data>> for Element {
    #[inline]
    fn from(data: Box<Data>) -> Self {
        Self(Pooled(Some(data)))
    }
}

impl Pooled {
    pub(super) fn blank() -> Self {
        Self(Some(with_spare(Spare::blank)))
    }
}

impl Drop for Pooled {
    fn drop(&mut self) {
        with_spare(|spare| spare.recycle(self));
    }
}

impl Clone for Pooled {
    fn clone(&self) -> Self {
        with_spare(|spare| spare.copy(self).0)
    }
}

impl Deref for Pooled {
    type Target = Data;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Data {
        self.0.as_deref().expect("an element is not used after it is dropped")
    }
}

impl DerefMut for Pooled {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut Data {
        let data = self.0.as_deref_mut().expect("an element is not used after it is dropped");
        data.marks.forget_content();
        data
    }
}

#[cfg(test)]
mod tests {
    use super::{BUFFER, Element, MOST_SPARE};

    #[test]
    fn boxes_come_back_blank_and_in_their_first_order() {
        let many = || (0..MOST_SPARE + 9).map(|_| Element::new("a")).collect::<Vec<_>>();
        let addresses = |all: &[Element]| all[..MOST_SPARE].iter().map(Element::address).collect::<Vec<_>>();
        let mut first = many();
        let before = addresses(&first);
        first[..MOST_SPARE].reverse();
        for own in &mut first {
            own.set_attribute("b", "c".repeat(BUFFER));
            own.push_text("d");
        }
        drop(first);
        let second = many();
        assert!(second.iter().all(|own| *own == Element::new("a")));
        assert_eq!(addresses(&second), before);
        let long = Element::new("a").with_attribute("b", "d".repeat(BUFFER / 2));
        assert_eq!(long.clone(), long);
    }
}
