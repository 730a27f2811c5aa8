//! Dates and times that are only as precise as they were written.

use std::cmp::Ordering;
use std::fmt;

use super::number::{Number, Rounding};
use crate::calendar::{Moment, Precision, days_in_month};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Date,
    DateTime,
    /// A time of day. Its moment lies on [`ANY_DAY`].
    Time,
}

#[derive(Clone, Copy)]
pub(crate) struct Temporal {
    pub span: Span,
    moment: Moment,
}

const ANY_DAY: &str = "2000-01-01T";
const NANOSECONDS: i128 = 1_000_000_000;

/// The offsets, in minutes, at which a day starts first and last.
pub(crate) const FURTHEST_ZONES: [i16; 2] = [14 * 60, -12 * 60];

/// Each precision with the digits that a date and time has at it.
const DIGITS: [(Precision, i64); 7] = [
    (Precision::Year, 4),
    (Precision::Month, 6),
    (Precision::Day, 8),
    (Precision::Hour, 10),
    (Precision::Minute, 12),
    (Precision::Second, 14),
    (Precision::Fraction, 17),
];

impl Temporal {
    /// From the ISO form, which may stop after any field.
    pub fn parse(span: Span, text: &str) -> Option<Self> {
        let moment = match span {
            Span::Time => Moment::parse_iso(&format!("{ANY_DAY}{text}"))
                .filter(|moment| moment.has_hours() && moment.offset_minutes.is_none()),
            Span::Date => Moment::parse_iso(text).filter(|moment| !moment.has_hours()),
            Span::DateTime => Moment::parse_iso(text),
        };
        Some(Self { span, moment: moment? })
    }

    /// What a clock shows some seconds from now, at an offset.
    pub fn now(seconds: i64, offset_minutes: i16) -> Option<Self> {
        let elapsed = std::time::UNIX_EPOCH.elapsed().ok()?.as_millis() as i128 * 1_000_000;
        let mut epoch = Self::parse(Span::DateTime, "1970-01-01T00:00:00.000")?;
        epoch.moment.offset_minutes = Some(offset_minutes);
        epoch.shifted(elapsed + i128::from(seconds + i64::from(offset_minutes) * 60) * NANOSECONDS)
    }

    /// The same as a date, or as a date and time. A time of day is only itself.
    pub fn converted(self, span: Span) -> Option<Self> {
        match (self.span, span) {
            (Span::Time, Span::Time) | (Span::Date | Span::DateTime, Span::DateTime) => Some(self),
            (Span::Time, _) | (_, Span::Time) => None,
            (_, Span::Date) => Some(self.cut(self.moment.precision.min(Precision::Day))),
        }
        .map(|own| Self { span, ..own })
    }

    fn cut(mut self, precision: Precision) -> Self {
        let moment = &mut self.moment;
        for index in precision as usize + 1..6 {
            moment.fields[index] = u16::from(index < 3);
        }
        moment.precision = precision;
        moment.nanosecond *= u32::from(precision == Precision::Fraction);
        moment.offset_minutes = moment.offset_minutes.filter(|_| precision >= Precision::Hour);
        self
    }

    /// Where it starts, which is the same for two that are equal.
    pub fn start(self) -> (i64, u32) {
        (self.moment.seconds(), self.moment.nanosecond)
    }

    /// There is no order if one lies within the other, or may. Seconds with and without a fraction are as precise.
    pub fn order(self, other: Self) -> Option<Ordering> {
        let (this, that) = (self.moment, other.moment);
        let [fine, other_fine] = [this, that].map(|own| own.precision.min(Precision::Second));
        let are_alike = fine == other_fine && this.offset_minutes.is_some() == that.offset_minutes.is_some();
        match are_alike {
            true => Some(self.start().cmp(&other.start())),
            false if this.is_after(&that) => Some(Ordering::Greater),
            false => that.is_after(&this).then_some(Ordering::Less),
        }
    }

    fn date_digits(self) -> i64 {
        if self.span == Span::Time { 8 } else { 0 }
    }

    /// How many digits it has.
    pub fn precision(self) -> i64 {
        DIGITS[self.moment.precision as usize].1 - self.date_digits()
    }

    /// The first or the last time that it may stand for, with some number of digits.
    pub fn boundary(mut self, side: Ordering, digits: Option<i64>) -> Option<Self> {
        let most = if self.span == Span::Date { 8 } else { 17 };
        let digits = digits.map_or(Some(most), |digits| digits.checked_add(self.date_digits()))?;
        let (precision, _) = DIGITS.into_iter().find(|own| own.1 == digits && digits <= most)?;
        let moment = &mut self.moment;
        if side.is_gt() && moment.precision < Precision::Fraction {
            for index in moment.precision as usize + 1..6 {
                let last_day = days_in_month(moment.fields[0], moment.fields[1]);
                moment.fields[index] = [0, 12, last_day, 23, 59, 59][index];
            }
            moment.nanosecond = 999_000_000;
        }
        if self.span == Span::DateTime {
            moment.offset_minutes.get_or_insert(FURTHEST_ZONES[usize::from(side.is_gt())]);
        }
        Some(self.cut(precision)).filter(|own| own.span != Span::Time || own.moment.has_hours())
    }

    /// So many months later. A day that the month lacks becomes its last.
    pub fn plus_months(mut self, months: i64) -> Option<Self> {
        let months = if self.moment.precision == Precision::Year { months - months % 12 } else { months };
        let [year, month, day, ..] = &mut self.moment.fields;
        let all = (i64::from(*year) * 12 + i64::from(*month) - 1).checked_add(months)?;
        (*year, *month) =
            (u16::try_from(all / 12).ok().filter(|year| (1..10_000).contains(year))?, (all % 12) as u16 + 1);
        *day = (*day).min(days_in_month(*year, *month));
        (self.span != Span::Time).then_some(self)
    }

    /// So many seconds later. What is finer than its own precision is dropped from them first.
    pub fn plus_seconds(self, seconds: Number) -> Option<Self> {
        let whole = |unit: i64| seconds.divided_whole(unit.into())?.0.to_integer(Rounding::TowardZero);
        let by = |unit: i64| self.shifted(i128::from(whole(unit)?) * i128::from(unit) * NANOSECONDS);
        match self.moment.precision {
            Precision::Year => self.plus_months(whole(365 * 86_400)?.checked_mul(12)?),
            Precision::Month => self.plus_months(whole(30 * 86_400)?),
            Precision::Day => by(86_400),
            Precision::Hour => by(3600),
            Precision::Minute => by(60),
            Precision::Second => by(1),
            Precision::Fraction => {
                let milliseconds = seconds.times(1000.into())?.to_integer(Rounding::TowardZero)?;
                self.shifted(i128::from(milliseconds) * 1_000_000)
            }
        }
    }

    fn shifted(mut self, nanoseconds: i128) -> Option<Self> {
        let all = i128::from(self.moment.nanosecond) + nanoseconds;
        let day = self.moment.fields;
        self.moment = self.moment.later_by(all.div_euclid(NANOSECONDS).try_into().ok()?)?;
        self.moment.nanosecond = all.rem_euclid(NANOSECONDS) as u32;
        if self.span == Span::Time {
            self.moment.fields[..3].copy_from_slice(&day[..3]);
        }
        Some(self)
    }
}

impl fmt::Display for Temporal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Moment {
            fields: [year, month, day, hour, minute, second],
            nanosecond,
            precision,
            offset_minutes,
        } = self.moment;
        let all = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{nanosecond:09}");
        let start = if self.span == Span::Time { ANY_DAY.len() } else { 0 };
        f.write_str(&all[start..[4, 7, 10, 13, 16, 19, 23][precision as usize]])?;
        match offset_minutes {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(ahead) => {
                write!(
                    f,
                    "{}{:02}:{:02}",
                    if ahead < 0 { '-' } else { '+' },
                    ahead.abs() / 60,
                    ahead.abs() % 60
                )
            }
        }
    }
}
