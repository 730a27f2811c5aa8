//! Compares items and lists. An element without a value is compared by its children.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use foldhash::quality::FixedState;

use super::{Evaluation, Focus, Item, Items, Set, remembered};
use crate::document::Node;
use crate::scalar::{Outcome, Scalar, Undecided};
use crate::tables::Expression;

impl<'e> Evaluation<'e, '_> {
    /// The lists must have equal items in the same order. There is no answer if either is empty.
    pub(super) fn are_equal(&self, these: &[Item<'e>], those: &[Item<'e>]) -> Outcome<Option<bool>> {
        if these.is_empty() || those.is_empty() {
            return Ok(None);
        }
        let mut all = Some(these.len() == those.len());
        for (this, that) in these.iter().zip(those) {
            if all == Some(false) {
                break;
            }
            all = match self.equals(this, that)? {
                Some(true) => all,
                other => other,
            };
        }
        Ok(all)
    }

    pub(super) fn equals(&self, this: &Item<'e>, that: &Item<'e>) -> Outcome<Option<bool>> {
        self.spend(1)?;
        match (self.compared(this)?, self.compared(that)?, this, that) {
            (Some(this), Some(that), ..) => this.equals(that),
            (None, None, Item::Node(this, _), Item::Node(that, _)) => {
                self.are_alike(*this, *that, false).map(Some)
            }
            (None, _, lacking, _) | (_, None, _, lacking) => {
                Ok((!self.is_primitive(lacking)).then_some(false))
            }
        }
    }

    /// The value by which an item is compared. A quantity that is only a bound has none.
    fn compared(&self, item: &Item<'e>) -> Outcome<Option<Scalar>> {
        match self.value(item) {
            Err(Undecided::Type) => Ok(None),
            value => value,
        }
    }

    /// The lists must have equivalent items, in any order.
    pub(super) fn are_equivalent(&self, these: &[Item<'e>], those: &[Item<'e>]) -> Outcome<bool> {
        let mut left: Vec<_> = those.iter().rev().collect();
        'these: for this in these {
            for index in (0..left.len()).rev() {
                if self.is_equivalent(this, left[index])? {
                    left.remove(index);
                    continue 'these;
                }
            }
            return Ok(false);
        }
        Ok(left.is_empty())
    }

    fn is_equivalent(&self, this: &Item<'e>, that: &Item<'e>) -> Outcome<bool> {
        self.spend(1)?;
        match (self.compared(this)?, self.compared(that)?, this, that) {
            (Some(this), Some(that), ..) => this.equivalent(that),
            (None, None, Item::Node(this, _), Item::Node(that, _)) => self.are_alike(*this, *that, true),
            _ => Ok(false),
        }
    }

    /// The names of an element's attributes and children, each once and in order.
    fn names(element: Node<'e>) -> Vec<&'e str> {
        let attributes = element.attributes().map(|(name, _)| name);
        let mut names: Vec<_> = attributes.chain(element.children().map(|child| child.name())).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn are_alike(&self, this: Node<'e>, that: Node<'e>, is_loose: bool) -> Outcome<bool> {
        let names = Self::names(this);
        if names != Self::names(that) {
            return Ok(false);
        }
        for name in names {
            let [these, those] =
                [this, that].map(|element| self.children(&[Item::Node(element, None)], Some(name)));
            let (these, those) = (these?, those?);
            let are_alike = match is_loose {
                true => self.are_equivalent(&these, &those)?,
                false => these.len() + those.len() == 0 || self.are_equal(&these, &those)? == Some(true),
            };
            if !are_alike {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// It is the same for items that are equal.
    fn digest(&self, item: &Item<'e>) -> Outcome<u64> {
        self.spend(1)?;
        let mut hasher = FixedState::default().build_hasher();
        match self.compared(item)? {
            Some(value) => value.digest(&mut hasher),
            None => {
                let children = self.children(std::slice::from_ref(item), None)?;
                let add = |sum: u64, child| Ok(sum.wrapping_add(self.digest(child)?));
                children.iter().try_fold(0, add)?.hash(&mut hasher);
            }
        }
        Ok(hasher.finish())
    }

    fn is_among(&self, item: &Item<'e>, others: &[Item<'e>]) -> Outcome<bool> {
        for other in others {
            if self.equals(item, other)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn is_in(&self, item: &Item<'e>, set: &Set<'e>) -> Outcome<bool> {
        set.get(&self.digest(item)?).map_or(Ok(false), |alike| self.is_among(item, alike))
    }

    /// Adds an item to a set, and tells whether it is new.
    pub(super) fn insert(&self, item: &Item<'e>, set: &mut Set<'e>) -> Outcome<bool> {
        let alike = set.entry(self.digest(item)?).or_default();
        let is_new = !self.is_among(item, alike)?;
        alike.extend(is_new.then(|| item.clone()));
        Ok(is_new)
    }

    pub(super) fn distinct(&self, items: Items<'e>) -> Outcome<Items<'e>> {
        let mut seen = Set::default();
        super::filtered(items, |_, item| self.insert(item, &mut seen))
    }

    pub(super) fn set(&self, expression: &Expression, at: Focus<'_, 'e>) -> Outcome<Rc<Set<'e>>> {
        let make = || {
            let mut set = Set::default();
            self.list(expression, at)?.iter().try_for_each(|item| self.insert(item, &mut set).map(drop))?;
            Ok(Rc::new(set))
        };
        if let Expression::Once(_) = expression { remembered(&self.sets, expression, make) } else { make() }
    }
}
