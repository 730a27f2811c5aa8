//! Numbers with a unit.

use std::fmt;

use super::number::{Number, Rounding};
use super::temporal::Temporal;
use super::unit::{CALENDAR, Unit, calendar_word};
use super::{Outcome, Undecided};

#[derive(Clone)]
pub(crate) struct Quantity {
    pub amount: Number,
    /// A UCUM code or a word of the calendar. Any other unit is only the same as itself.
    pub unit: String,
}

impl Quantity {
    /// From `4 'mg'`, `4 days` or `4`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (amount, unit) = text.split_at(text.find(|c| !"+-.0123456789".contains(c)).unwrap_or(text.len()));
        let unit = match unit.trim_start() {
            "" => "1",
            word if calendar_word(word).is_some() => word,
            code => code.strip_prefix('\'')?.strip_suffix('\'')?,
        };
        Some(Self { amount: super::plain_decimal(amount)?, unit: unit.into() })
    }

    /// The two amounts in one unit, which may be neither's. There is none for a length and a mass.
    pub(super) fn commensurate(&self, other: &Self) -> Outcome<Option<[Number; 2]>> {
        if self.unit == other.unit {
            return Ok(Some([self.amount, other.amount]));
        }
        let (this, that) = Unit::parse(&self.unit).zip(Unit::parse(&other.unit)).ok_or(Undecided::Unit)?;
        let amounts = [(self, &this, &that), (other, &that, &this)]
            .map(|(own, unit, other)| own.amount.times(unit.numerator)?.times(other.denominator));
        match amounts {
            _ if this.powers != that.powers => Ok(None),
            [Some(this), Some(that)] => Ok(Some([this, that])),
            _ => Err(Undecided::Digits),
        }
    }

    pub(super) fn converted(&self, unit: &str) -> Outcome<Option<Self>> {
        let one = Self { amount: 1.into(), unit: unit.into() };
        let amount = self.commensurate(&one)?.map(|[own, one]| own.divided(one).ok_or(Undecided::Digits));
        Ok(amount.transpose()?.map(|amount| Self { amount, ..one }))
    }

    /// Its amount in base units, or as it is if the unit is not known. It is the same for two that are equal.
    pub(super) fn magnitude(&self) -> Number {
        let in_bases = |unit: Unit| self.amount.times(unit.numerator)?.divided(unit.denominator);
        Unit::parse(&self.unit).and_then(in_bases).unwrap_or(self.amount)
    }

    /// The two in the coarser or the finer of their units.
    pub(super) fn in_one_unit(&self, other: &Self, is_coarser: bool) -> Outcome<Option<[Self; 2]>> {
        let [this, that] = [self, other].map(|own| Self { amount: 1.into(), unit: own.unit.clone() });
        let Some([size, other_size]) = this.commensurate(&that)? else { return Ok(None) };
        let unit = if (size > other_size) == is_coarser { &self.unit } else { &other.unit };
        Ok(self.converted(unit)?.zip(other.converted(unit)?).map(Into::into))
    }

    /// The same with a year or a month of the calendar taken as UCUM's.
    pub(super) fn definite(&self) -> Self {
        let unit = calendar_word(&self.unit).map_or(&*self.unit, |at| CALENDAR[at].1);
        Self { amount: self.amount, unit: unit.into() }
    }

    /// The time that lies this long after another. Only seconds keep their fraction.
    pub(super) fn after(&self, time: Temporal) -> Outcome<Temporal> {
        let unit = self.definite().unit;
        let at = CALENDAR.iter().position(|own| own.1 == unit).ok_or(Undecided::Type)?;
        let whole = self.amount.to_integer(Rounding::TowardZero).ok_or(Undecided::Digits)?;
        let later = match at {
            0 => whole.checked_mul(12).and_then(|months| time.plus_months(months)),
            1 => time.plus_months(whole),
            _ => {
                let amount = if unit == "s" { self.amount } else { whole.into() };
                let seconds = Self { amount, unit }.converted("s")?;
                seconds.and_then(|seconds| time.plus_seconds(seconds.amount))
            }
        };
        later.ok_or(Undecided::Digits)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if calendar_word(&self.unit).is_some() { "" } else { "'" };
        write!(f, "{} {quote}{}{quote}", self.amount, self.unit)
    }
}
