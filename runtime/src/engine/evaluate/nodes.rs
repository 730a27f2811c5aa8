//! The items that are parts of the message: how they are found, and their types and values.

use super::{Evaluation, Item, Items};
use crate::engine::data::Part;
use crate::scalar::{Outcome, Scalar, Undecided};
use crate::tables::{Path, Step, Test};

impl<'e> Evaluation<'e, '_> {
    pub(super) fn passes(&self, item: &Item<'e>, test: &Test) -> bool {
        match item {
            Item::Node(element, value) => self.scope.passes(*element, value.as_deref(), test),
            Item::Value(value) => self.scope.passes(self.origin, Some(&value.to_string()), test),
        }
    }

    pub(super) fn follow(&self, input: &[Item<'e>], path: Path) -> Outcome<Items<'e>> {
        let mut found = Items::new();
        for item in input {
            match item {
                Item::Node(start, value) if !path.is_empty() => {
                    self.spend(start.content().count() / 16)?;
                    self.scope.walk(*start, value.as_deref(), path, &mut |element, value| {
                        found.push(Item::Node(element, value.map(Into::into)));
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

    /// The children of some items as their family sees them, or those with a name.
    pub(super) fn children(&self, input: &[Item<'e>], name: Option<&str>) -> Outcome<Items<'e>> {
        let mut found = Items::new();
        input.iter().try_for_each(|item| self.add_children(item, name, &mut found)).map(|()| found)
    }

    fn add_children(&self, item: &Item<'e>, name: Option<&str>, found: &mut Items<'e>) -> Outcome<()> {
        let Item::Node(parent, None) = *item else { return Ok(()) };
        self.spend(1 + parent.content().count())?;
        (self.scope.dialect.data.children)(self.scope, parent, name, &mut |part| {
            found.push(match part {
                Part::Attribute(value) => Item::Node(parent, Some(value.into())),
                Part::Value(value) => Item::Value(value),
                Part::Element(element) => Item::Node(element, None),
            });
        })
    }

    /// All that lies under some items, a generation at a time, or else the children of that with a name.
    pub(super) fn descendants(&self, input: &[Item<'e>], name: Option<&str>) -> Outcome<Items<'e>> {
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

    pub(super) fn target(&self, item: &Item<'e>) -> Outcome<Option<Item<'e>>> {
        let Item::Node(element, None) = *item else { return Err(Undecided::Reference) };
        let target = (self.scope.dialect.data.target)(self.scope, element)?;
        Ok(target.map(|element| Item::Node(element, None)))
    }

    /// An element has none if it is made of others, or only says why its value is missing.
    pub(super) fn value(&self, item: &Item<'e>) -> Outcome<Option<Scalar>> {
        match item {
            Item::Value(value) => Ok(Some(value.clone())),
            Item::Node(_, Some(text)) => Ok(Some((self.scope.dialect.data.attribute)(text.clone()))),
            Item::Node(element, None) => (self.scope.dialect.data.value)(self.scope, *element),
        }
    }

    /// Whether it is of a type that has a single value, even if it lacks that.
    pub(super) fn is_primitive(&self, item: &Item<'e>) -> bool {
        !matches!(item, Item::Node(element, None) if !(self.scope.dialect.data.is_primitive)(self.scope, *element))
    }

    /// Its value as the message spells it.
    pub(super) fn spelling(&self, item: &Item<'e>) -> Outcome<Option<Scalar>> {
        Ok(match item {
            Item::Node(element, None) if let Some(text) = element.attribute("value") => {
                Some(Scalar::string(text))
            }
            _ => self.value(item)?.map(|value| Scalar::string(value.to_string())),
        })
    }

    pub(super) fn type_name(&self, item: &Item<'e>) -> Outcome<&'e str> {
        match item {
            Item::Node(element, None) => {
                (self.scope.dialect.data.type_name)(self.scope, *element).ok_or(Undecided::Type)
            }
            _ => Ok(self.value(item)?.map_or("", |value| value.type_name())),
        }
    }

    /// Whether it is of a type or of one derived from it. The types of computed values start with `System.`.
    /// As a filter, a primitive type takes only itself.
    pub(super) fn is_a(&self, item: &Item<'e>, name: &str, is_filter: bool) -> Outcome<bool> {
        let own = self.type_name(item)?;
        Ok(match item {
            Item::Node(_, None) if is_filter && self.is_primitive(item) && name != "Element" => own == name,
            Item::Node(_, None) => (self.scope.dialect.data.derives)(self.scope, own, name),
            _ => name.strip_prefix("System.").unwrap_or(name) == own,
        })
    }
}
