//! Remembers what a test found far from its element.
//!
//! A test on each entry may look at its bundle or at the root, as `../type = 'batch'` does. That search would pass
//! all the entries again for each of them.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Place, Scope};
use crate::Element;
use crate::tables::{Step, Test};

/// A search among fewer children than this costs less than remembering it.
const MANY_CHILDREN: usize = 48;

/// The addresses of a path, and of the element at which it turns downwards.
type Key = (usize, usize);

#[derive(Default)]
pub(super) struct Memo<'e> {
    /// The last outcomes, each by the addresses of its test and of that element, in a place that its test chooses.
    recent: [Cell<(usize, usize, bool)>; 32],
    /// The address of the last reference that was followed, and its target. Each is asked for several times in a row.
    resolved: Cell<(usize, Option<&'e Element>)>,
    outcomes: RefCell<HashMap<(Key, usize), bool>>,
    values: RefCell<HashMap<Key, Rc<HashSet<String>>>>,
}

impl<'e> Scope<'e> {
    /// What a reference points to.
    pub fn resolve(&self, reference: &Place<'e, '_>) -> Option<&'e Element> {
        let (resolved, address) = (&self.known().memo.resolved, reference.element.address());
        if resolved.get().0 != address {
            resolved.set((address, (self.dialect.resolve)(self, reference)));
        }
        resolved.get().1
    }

    /// The element at which a path that climbs from a place turns downwards.
    fn anchor(&self, place: &Place<'e, '_>, is_value: bool, path: &[Step]) -> Option<&'e Element> {
        match path.iter().take_while(|step| matches!(step, Step::Parent)).count() {
            0 => matches!(path, [Step::Root, ..]).then_some(self.root),
            height => Some(place.lineage().nth(height - usize::from(is_value))?.element),
        }
    }

    /// The outcome of a test of one path.
    #[inline]
    pub(super) fn outcome(
        &self,
        place: &Place<'e, '_>,
        is_value: bool,
        test: &Test,
        path: &[Step],
        run: &dyn Fn() -> bool,
    ) -> bool {
        let Some(anchor) = self.anchor(place, is_value, path) else { return run() };
        let (Memo { recent, outcomes, .. }, test) = (&self.known().memo, std::ptr::from_ref(test).addr());
        let recent = &recent[test / size_of::<Test>() % recent.len()];
        if let (own, at, outcome) = recent.get()
            && (own, at) == (test, anchor.address())
        {
            return outcome;
        }
        let outcome = key(anchor, path).map_or_else(run, |key| {
            let known = outcomes.borrow().get(&(key, test)).copied();
            known.unwrap_or_else(|| {
                let outcome = run();
                outcomes.borrow_mut().insert((key, test), outcome);
                outcome
            })
        });
        recent.set((test, anchor.address(), outcome));
        outcome
    }

    /// The values at a path, if they are worth remembering.
    pub(super) fn values(
        &self,
        place: &Place<'e, '_>,
        is_value: bool,
        path: &[Step],
        collect: &dyn Fn() -> HashSet<String>,
    ) -> Option<Rc<HashSet<String>>> {
        let (key, values) = (key(self.anchor(place, is_value, path)?, path)?, &self.known().memo.values);
        let known = values.borrow().get(&key).cloned();
        Some(known.unwrap_or_else(|| {
            let found = Rc::new(collect());
            values.borrow_mut().insert(key, Rc::clone(&found));
            found
        }))
    }
}

/// What tells a search apart, if it could pass many elements.
fn key(anchor: &Element, path: &[Step]) -> Option<Key> {
    let is_wide = |element: &Element| element.0.nodes.len() >= MANY_CHILDREN;
    let is_long = matches!(path, [Step::Root, ..]) || is_wide(anchor) || anchor.children().any(is_wide);
    is_long.then(|| (path.as_ptr().addr(), anchor.address()))
}
