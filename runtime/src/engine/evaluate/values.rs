//! The functions and operators that take single values. Most give nothing if one of those is missing.

use std::cmp::Ordering;

use super::{Evaluation, Focus, Item, Items, boolean, one, single, strings};
use crate::scalar::{Outcome, Scalar, Span, Undecided};
use crate::tables::{Expression, Function};

impl<'e> Evaluation<'e, '_> {
    fn only_value(&self, items: &[Item<'e>]) -> Outcome<Option<Scalar>> {
        single(items)?.map_or(Ok(None), |item| self.value(item))
    }

    pub(super) fn argument(&self, argument: &Expression, at: Focus<'_, 'e>) -> Outcome<Option<Scalar>> {
        self.only_value(&self.list(argument, at)?)
    }

    pub(super) fn on_values(
        &self,
        function: Function,
        input: &[Item<'e>],
        arguments: &[Expression],
        at: Focus<'_, 'e>,
    ) -> Outcome<Items<'e>> {
        let given = |index: usize| arguments.get(index).map_or(Ok(None), |own| self.argument(own, at));
        let (first, second) = (given(0)?, given(1)?);
        let items = match function {
            Function::ToString => one(single(input)?.map_or(Ok(None), |item| self.spelling(item))?),
            Function::Join => one(strings::joined([self.only_value(input)?, first].iter().flatten(), "")?),
            Function::JoinAll if !input.is_empty() => {
                let values = input.iter().filter_map(|item| self.value(item).transpose());
                let separator = first.as_ref().map_or(Ok(""), Scalar::text)?;
                self.spend(separator.len().saturating_mul(input.len()) / BYTES_A_STEP)?;
                one(strings::joined(&values.collect::<Outcome<Vec<_>>>()?, separator)?)
            }
            _ => match self.only_value(input)? {
                Some(value) if first.is_some() || arguments.is_empty() => {
                    if function == Function::Replace {
                        self.spend(
                            size(&value).saturating_mul(second.as_ref().map_or(0, size)) / BYTES_A_STEP,
                        )?;
                    }
                    self.spend(size(&value) / BYTES_A_STEP)?;
                    apply(function, value, first, second)?
                }
                _ => Items::new(),
            },
        };
        let made = items.iter().map(|item| if let Item::Value(value) = item { size(value) } else { 0 });
        self.spend(made.sum::<usize>() / BYTES_A_STEP).map(|()| items)
    }

    /// Whether any value of one list compares so with any of the other.
    pub(super) fn some_pair(
        &self,
        function: Function,
        these: &[Item<'e>],
        those: &[Item<'e>],
    ) -> Outcome<bool> {
        for (this, that) in these.iter().flat_map(|this| those.iter().map(move |that| (this, that))) {
            let fits = match function {
                Function::SomeEq | Function::SomeNe => {
                    self.equals(this, that)? == Some(function == Function::SomeEq)
                }
                _ => {
                    self.spend(1)?;
                    let order = self.value(this)?.zip(self.value(that)?).map(|(this, that)| this.order(that));
                    order.transpose()?.flatten().is_some_and(|order| is_in_order(function, order))
                }
            };
            if fits {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

const BYTES_A_STEP: usize = 32;

fn size(value: &Scalar) -> usize {
    value.text().map_or(0, str::len)
}

fn is_in_order(comparison: Function, order: Ordering) -> bool {
    match comparison {
        Function::Lt | Function::SomeLt => order.is_lt(),
        Function::Le | Function::SomeLe => order.is_le(),
        Function::Gt | Function::SomeGt => order.is_gt(),
        _ => order.is_ge(),
    }
}

fn apply<'e>(
    function: Function,
    value: Scalar,
    first: Option<Scalar>,
    second: Option<Scalar>,
) -> Outcome<Items<'e>> {
    use Function::*;
    let whole = || first.as_ref().map(Scalar::integer).transpose();
    Ok(match (function, first.clone()) {
        (Lt | Le | Gt | Ge, Some(other)) => {
            boolean(value.order(other)?.map(|order| is_in_order(function, order)))
        }
        (Plus, Some(other)) => one(value.plus(other)?),
        (Minus, Some(other)) => one(value.plus(other.negated()?)?),
        (Minus, None) => one(value.negated()?),
        (Times, Some(other)) => one(value.times(&other)?),
        (Divide, Some(other)) => one(value.divided(&other)?),
        (DivideWhole, Some(other)) => one(value.divided_whole(&other)?.map(|parts| parts.0)),
        (Remainder, Some(other)) => one(value.divided_whole(&other)?.map(|parts| parts.1)),
        (Abs, _) => one(value.abs()?),
        (Ceiling, _) => one(value.whole(Ordering::Greater)?),
        (Floor, _) => one(value.whole(Ordering::Less)?),
        (Truncate, _) => one(value.whole(Ordering::Equal)?),
        (Round, _) => one(value.rounded(whole()?.unwrap_or(0))?),
        (Sqrt, _) => one(value.inexact(&value, |own, _| own.sqrt())?),
        (Exp, _) => one(value.inexact(&value, |own, _| own.exp())?),
        (Ln, _) => one(value.inexact(&value, |own, _| own.ln())?),
        (Log, Some(base)) => one(value.inexact(&base, f64::log)?),
        (Power, Some(exponent)) => one(value.power(&exponent)?),
        (LowBoundary, _) => one(value.boundary(Ordering::Less, whole()?)?),
        (HighBoundary, _) => one(value.boundary(Ordering::Greater, whole()?)?),
        (Precision, _) => one(Scalar::Integer(value.precision()?)),
        (Comparable, Some(other)) => boolean(value.is_comparable(&other)?),
        (ToBoolean, _) => one(value.to_boolean()),
        (ToInteger, _) => one(value.to_integer()),
        (ToDecimal, _) => one(value.to_decimal()),
        (ToDate, _) => one(value.to_temporal(Span::Date)),
        (ToDateTime, _) => one(value.to_temporal(Span::DateTime)),
        (ToTime, _) => one(value.to_temporal(Span::Time)),
        (ToQuantity, unit) => one(value.to_quantity(unit.as_ref().map(Scalar::text).transpose()?)?),
        (Char, _) => {
            let character = u32::try_from(value.integer()?).ok().and_then(char::from_u32);
            one(Scalar::string(character.ok_or(Undecided::Digits)?.to_string()))
        }
        (_, first) => strings::apply(function, value.text()?, first, second)?,
    })
}
