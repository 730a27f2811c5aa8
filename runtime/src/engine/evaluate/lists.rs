//! The functions and operators that take a whole list.

use super::{Evaluation, Focus, Item, Items, Set, boolean, filtered, one, single};
use crate::scalar::{Outcome, Scalar};
use crate::tables::{Expression, Function};

impl<'e> Evaluation<'e, '_> {
    pub(super) fn on_list(
        &self,
        function: Function,
        mut input: Items<'e>,
        arguments: &[Expression],
        at: Focus<'_, 'e>,
    ) -> Outcome<Items<'e>> {
        use Function::*;
        Ok(match (function, arguments) {
            (Empty | Exists, _) => boolean(input.is_empty() == (function == Empty)),
            (Count, _) => one(Scalar::Integer(input.len() as i64)),
            (Single, _) => single(&input)?.cloned().into_iter().collect(),
            (First, _) => input.into_iter().take(1).collect(),
            (Last, _) => input.pop().into_iter().collect(),
            (Tail, _) => input.into_iter().skip(1).collect(),
            (Item | Skip | Take, [count]) => {
                let Some(count) = self.argument(count, at)? else { return Ok(Items::new()) };
                let (count, items) = (usize::try_from(count.integer()?).ok(), input.into_iter());
                match function {
                    Skip => items.skip(count.unwrap_or(0)).collect(),
                    Take => items.take(count.unwrap_or(0)).collect(),
                    _ => items.skip(count.unwrap_or(usize::MAX)).take(1).collect(),
                }
            }
            (AllTrue | AnyTrue | AllFalse | AnyFalse, _) => {
                let (wanted, count) = (Some(matches!(function, AllTrue | AnyTrue)), input.len());
                let found = filtered(input, |_, item| Ok(self.truth_of(item)? == wanted))?.len();
                boolean(if matches!(function, AllTrue | AllFalse) { found == count } else { found > 0 })
            }
            (Where | All | Select | Repeat | Aggregate, _) => {
                self.for_each(function, input, arguments, at)?
            }
            (Define, [Expression::Literal(name), value]) => {
                let value = self.list(value, at)?;
                self.variables.borrow_mut().push((name, value));
                input
            }
            (Children, _) => self.children(&input, None)?,
            (Child, [Expression::Literal(name)]) => self.children(&input, Some(name))?,
            (Descendants, _) => self.descendants(&input, None)?,
            (Dereference, _) => {
                input.iter().filter_map(|item| self.target(item).transpose()).collect::<Outcome<_>>()?
            }
            (TypeName, _) => input
                .iter()
                .map(|item| Ok(super::Item::Value(Scalar::string(self.type_name(item)?))))
                .collect::<Outcome<_>>()?,
            (IsA, [Expression::Literal(name)]) => {
                boolean(single(&input)?.map(|item| self.is_a(item, name, false)).transpose()?)
            }
            (OfType, [Expression::Literal(name)]) => filtered(input, |_, item| self.is_a(item, name, true))?,
            (HasValue | GetValue, _) => {
                let primitive = single(&input).unwrap_or(None).filter(|item| self.is_primitive(item));
                let value = primitive.map(|item| self.value(item)).transpose()?.flatten();
                if function == HasValue { boolean(value.is_some()) } else { one(value) }
            }
            (Distinct, _) => self.distinct(input)?,
            (IsDistinct, _) => boolean(input.len() == self.distinct(input)?.len()),
            (Combine | Union, [other]) => {
                input.extend(self.list(other, at)?);
                if function == Union { self.distinct(input)? } else { input }
            }
            (In | SubsetOf | Intersect | Exclude, [other]) => {
                self.with_set(function, input, &*self.set(other, at)?)?
            }
            (Eq | Ne, [other]) => boolean(
                self.are_equal(&input, &self.list(other, at)?)?.map(|equal| equal == (function == Eq)),
            ),
            (Equivalent, [other]) => boolean(self.are_equivalent(&input, &self.list(other, at)?)?),
            (SomeEq | SomeNe | SomeLt | SomeLe | SomeGt | SomeGe, [other]) => {
                boolean(self.some_pair(function, &input, &self.list(other, at)?)?)
            }
            _ => self.on_values(function, &input, arguments, at)?,
        })
    }

    fn with_set(&self, function: Function, input: Items<'e>, set: &Set<'e>) -> Outcome<Items<'e>> {
        let those = |items, are_in: bool| filtered(items, |_, item| Ok(self.is_in(item, set)? == are_in));
        Ok(match function {
            Function::In => match single(&input)? {
                Some(item) if self.is_primitive(item) && self.value(item)?.is_none() => Items::new(),
                item => boolean(item.map(|item| self.is_in(item, set)).transpose()?),
            },
            Function::SubsetOf => boolean(those(input, false)?.is_empty()),
            Function::Intersect => self.distinct(those(input, true)?)?,
            _ => those(input, false)?,
        })
    }

    fn for_each(
        &self,
        function: Function,
        input: Items<'e>,
        arguments: &[Expression],
        at: Focus<'_, 'e>,
    ) -> Outcome<Items<'e>> {
        let each = |index, item: &Item<'e>| self.list(&arguments[0], Focus { item, index, ..at });
        let is_true = |index, item: &Item<'e>| {
            Ok(self.truth(&arguments[0], Focus { item, index, ..at })? == Some(true))
        };
        let mut found = Items::new();
        match function {
            Function::Where => return filtered(input, is_true),
            Function::All => {
                // One item that fails is enough, whatever the others are.
                let mut all = Ok(true);
                for (index, item) in input.iter().enumerate() {
                    match is_true(index, item) {
                        Ok(false) => return Ok(boolean(false)),
                        verdict => all = all.and(verdict),
                    }
                }
                return all.map(boolean);
            }
            Function::Select => {
                for (index, item) in input.iter().enumerate() {
                    found.extend(each(index, item)?);
                }
            }
            Function::Repeat => {
                let (mut waiting, mut seen) = (std::collections::VecDeque::from_iter(input), Set::default());
                while let Some(item) = waiting.pop_front() {
                    let new = filtered(each(0, &item)?, |_, item| self.insert(item, &mut seen))?;
                    waiting.extend(new.iter().cloned());
                    found.extend(new);
                }
            }
            _ => {
                found = arguments.get(1).map_or(Ok(found), |start| self.list(start, at))?;
                for (index, item) in input.iter().enumerate() {
                    found = self.list(&arguments[0], Focus { item, index, total: &found })?;
                }
            }
        }
        Ok(found)
    }
}
