//! Remembers what a test found far from its element.
//!
//! A test on each entry may look at its bundle or at the root, as `../type = 'batch'` does. That search would pass
//! all the entries again for each of them.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::Scope;
use crate::document::Node;
use crate::tables::{Path, Step, Test};

/// A search among fewer nodes than this costs less than remembering it.
const MANY_NODES: usize = 128;

/// The index of the element at which a path turns downwards, and the address of that path or its test.
type Key = (u32, usize);

#[derive(Default)]
pub(super) struct Memo {
    outcomes: RefCell<HashMap<Key, bool>>,
    values: RefCell<HashMap<Key, Rc<HashSet<String>>>>,
    first_values: RefCell<HashMap<Key, Option<String>>>,
}

impl<'e> Scope<'e> {
    /// What tells a search that climbs from an element apart, if it could pass many others.
    fn key(&self, element: Node<'e>, is_value: bool, path: &[Step], address: usize) -> Option<Key> {
        let anchor = match path.iter().take_while(|step| matches!(step, Step::Parent)).count() {
            0 => matches!(path, [Step::Root, ..]).then_some(self.root),
            height => element.lineage().nth(height - usize::from(is_value)),
        };
        anchor.filter(|own| own.subtree().len() >= MANY_NODES).map(|own| (own.index(), address))
    }

    /// The outcome of a test of one path.
    #[inline]
    pub(super) fn outcome(
        &self,
        element: Node<'e>,
        is_value: bool,
        test: &Test,
        path: &[Step],
        run: &dyn Fn() -> bool,
    ) -> bool {
        let Some(key) = self.key(element, is_value, path, std::ptr::from_ref(test).addr()) else {
            return run();
        };
        remembered(&self.known().memo.outcomes, key, run)
    }

    /// The first value at a path from an element's parent.
    pub(super) fn value_beside(&self, element: Node<'e>, path: Path) -> Option<String> {
        let parent = element.parent()?;
        let find = || self.first_value(parent, path);
        match self.key(element, false, &[Step::Parent], path.as_ptr().addr()) {
            Some(key) => remembered(&self.known().memo.first_values, key, &find),
            None => find(),
        }
    }

    /// The values at a path, if they are worth remembering.
    pub(super) fn values(
        &self,
        element: Node<'e>,
        is_value: bool,
        path: &[Step],
        collect: &dyn Fn() -> HashSet<String>,
    ) -> Option<Rc<HashSet<String>>> {
        let key = self.key(element, is_value, path, path.as_ptr().addr())?;
        Some(remembered(&self.known().memo.values, key, &|| collect().into()))
    }
}

fn remembered<T: Clone>(known: &RefCell<HashMap<Key, T>>, key: Key, work_out: &dyn Fn() -> T) -> T {
    let found = known.borrow().get(&key).cloned();
    found.unwrap_or_else(|| {
        let found = work_out();
        known.borrow_mut().insert(key, found.clone());
        found
    })
}
