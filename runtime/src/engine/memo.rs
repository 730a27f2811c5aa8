//! Remembers what a test found far from its element.
//!
//! A test on each entry may look at its bundle or at the root, as `../type = 'batch'` does. That search would pass
//! all the entries again for each of them.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Place, Scope};
use crate::tables::{Step, Test};

/// A search among fewer children than this costs less than remembering it.
const MANY_CHILDREN: usize = 48;

/// The addresses of a path, and of the element at which it turns downwards.
type Key = (usize, usize);

#[derive(Default)]
pub(super) struct Memo {
    outcomes: RefCell<HashMap<(Key, usize), bool>>,
    values: RefCell<HashMap<Key, Rc<HashSet<String>>>>,
}

impl<'e> Scope<'e> {
    /// What tells a search apart, if its path climbs from the element and could then pass many others.
    fn key(&self, place: &Place<'e, '_>, is_value: bool, path: &[Step]) -> Option<Key> {
        let anchor = match path.first()? {
            Step::Root => return Some((path.as_ptr().addr(), self.root.address())),
            Step::Parent => {
                let height = path.iter().take_while(|step| matches!(step, Step::Parent)).count();
                place.lineage().nth(height - usize::from(is_value))?.element
            }
            _ => return None,
        };
        let is_wide = |element: &crate::Element| element.0.nodes.len() >= MANY_CHILDREN;
        (is_wide(anchor) || anchor.children().any(is_wide)).then(|| (path.as_ptr().addr(), anchor.address()))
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
        let Some(key) = self.key(place, is_value, path).map(|key| (key, std::ptr::from_ref(test).addr()))
        else {
            return run();
        };
        let outcomes = &self.known().memo.get_or_init(Memo::default).outcomes;
        let known = outcomes.borrow().get(&key).copied();
        known.unwrap_or_else(|| {
            let outcome = run();
            outcomes.borrow_mut().insert(key, outcome);
            outcome
        })
    }

    /// The values at a path, if they are worth remembering.
    pub(super) fn values(
        &self,
        place: &Place<'e, '_>,
        is_value: bool,
        path: &[Step],
        collect: &dyn Fn() -> HashSet<String>,
    ) -> Option<Rc<HashSet<String>>> {
        let (key, values) =
            (self.key(place, is_value, path)?, &self.known().memo.get_or_init(Memo::default).values);
        let known = values.borrow().get(&key).cloned();
        Some(known.unwrap_or_else(|| {
            let found = Rc::new(collect());
            values.borrow_mut().insert(key, Rc::clone(&found));
            found
        }))
    }
}
