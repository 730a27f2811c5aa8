//! The items that are parts of the message: how they are found, and their types and values.

use super::{Evaluation, Item, Items};
use crate::engine::Place;
use crate::engine::data::Part;
use crate::scalar::{Outcome, Scalar, Undecided};
use crate::tables::{Path, Step, Test};

impl<'e, 'a> Evaluation<'e, 'a> {
    pub(super) fn passes(&self, item: &Item<'e, 'a>, test: &Test) -> bool {
        match item {
            Item::Node(place, value) => self.scope.passes(place, value.as_deref(), test),
            Item::Value(value) => self.scope.passes(self.origin, Some(&value.to_string()), test),
        }
    }

    pub(super) fn follow(&self, input: &[Item<'e, 'a>], path: Path) -> Outcome<Items<'e, 'a>> {
        let mut found = Items::new();
        for item in input {
            match item {
                Item::Node(start, value) if !path.is_empty() => {
                    self.spend(start.element.0.nodes.len() / 16)?;
                    self.scope.walk(start, value.as_deref(), path, &mut |place, value| {
                        found.push(Item::Node(self.kept(place, start), value.map(Into::into)));
                        self.spend(1).is_err()
                    });
                }
                _ if path
                    .iter()
                    .all(|step| matches!(step, Step::Filter(test) if self.passes(item, test))) =>
                {
                    found.push(item.clone());
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// A place that outlasts the walk that reached it from `start`.
    fn kept(&self, place: &Place<'e, '_>, start: &'a Place<'e, 'a>) -> &'a Place<'e, 'a> {
        start.lineage().find(|known| std::ptr::addr_eq(*known, place)).unwrap_or_else(|| {
            let parent = place.parent.map(|parent| self.kept(parent, start));
            self.places.alloc(Place { element: place.element, parent })
        })
    }

    /// The children of some items as their family sees them, or those with a name.
    pub(super) fn children(&self, input: &[Item<'e, 'a>], name: Option<&str>) -> Outcome<Items<'e, 'a>> {
        let mut found = Items::new();
        input.iter().try_for_each(|item| self.add_children(item, name, &mut found)).map(|()| found)
    }

    fn add_children(
        &self,
        item: &Item<'e, 'a>,
        name: Option<&str>,
        found: &mut Items<'e, 'a>,
    ) -> Outcome<()> {
        let Item::Node(parent, None) = *item else { return Ok(()) };
        self.spend(1 + parent.element.0.nodes.len())?;
        let under = |parent, element| &*self.places.alloc(Place { element, parent: Some(parent) });
        (self.scope.dialect.data.children)(self.scope, parent, name, &mut |part| {
            found.push(match part {
                Part::Attribute(value) => Item::Node(parent, Some(value.into())),
                Part::Value(value) => Item::Value(value),
                Part::Element(element) => Item::Node(under(parent, element), None),
                Part::Held(holder, element) => Item::Node(under(under(parent, holder), element), None),
            });
        })
    }

    /// All that lies under some items, a generation at a time, or else the children of that with a name.
    pub(super) fn descendants(&self, input: &[Item<'e, 'a>], name: Option<&str>) -> Outcome<Items<'e, 'a>> {
        let (mut found, mut next) = (self.children(input, None)?, 0);
        while let Some(item) = found.get(next).cloned() {
            match self.add_children(&item, None, &mut found) {
                // Whether it hides that name is asked below.
                Err(Undecided::Unread) if name.is_some() => {}
                added => added?,
            }
            next += 1;
        }
        if name.is_some() { self.children(&found, name) } else { Ok(found) }
    }

    pub(super) fn target(&self, item: &Item<'e, 'a>) -> Outcome<Option<Item<'e, 'a>>> {
        let Item::Node(place, None) = *item else { return Err(Undecided::Reference) };
        let target = (self.scope.dialect.data.target)(self.scope, place)?;
        Ok(target.map(|element| Item::Node(self.places.alloc(Place { element, parent: Some(place) }), None)))
    }

    /// An element has none if it is made of others, or only says why its value is missing.
    pub(super) fn value(&self, item: &Item<'e, 'a>) -> Outcome<Option<Scalar>> {
        match item {
            Item::Value(value) => Ok(Some(value.clone())),
            Item::Node(_, Some(text)) => Ok(Some((self.scope.dialect.data.attribute)(text.clone()))),
            Item::Node(place, None) => (self.scope.dialect.data.value)(self.scope, place),
        }
    }

    /// Whether it is of a type that has a single value, even if it lacks that.
    pub(super) fn is_primitive(&self, item: &Item<'e, 'a>) -> bool {
        !matches!(item, Item::Node(place, None) if !(self.scope.dialect.data.is_primitive)(self.scope, place))
    }

    /// Its value as the message spells it.
    pub(super) fn spelling(&self, item: &Item<'e, 'a>) -> Outcome<Option<Scalar>> {
        Ok(match item {
            Item::Node(place, None) if let Some(text) = place.element.attribute("value") => {
                Some(Scalar::string(text))
            }
            _ => self.value(item)?.map(|value| Scalar::string(value.to_string())),
        })
    }

    pub(super) fn type_name(&self, item: &Item<'e, 'a>) -> Outcome<&'e str> {
        match item {
            Item::Node(place, None) => {
                (self.scope.dialect.data.type_name)(self.scope, place).ok_or(Undecided::Type)
            }
            _ => Ok(self.value(item)?.map_or("", |value| value.type_name())),
        }
    }

    /// Whether it is of a type or of one derived from it. The types of computed values start with `System.`.
    /// As a filter, a primitive type takes only itself.
    pub(super) fn is_a(&self, item: &Item<'e, 'a>, name: &str, is_filter: bool) -> Outcome<bool> {
        let own = self.type_name(item)?;
        Ok(match item {
            Item::Node(_, None) if is_filter && self.is_primitive(item) && name != "Element" => own == name,
            Item::Node(_, None) => (self.scope.dialect.data.derives)(self.scope, own, name),
            _ => name.strip_prefix("System.").unwrap_or(name) == own,
        })
    }
}
