//! Points and intervals of time, which keep their precision and offset.

use std::str::FromStr;

use super::quantity::interval;
use super::{data_type, of_value, scalar};
use crate::InvalidValue;

/// The last field that a time gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Precision {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Fraction,
}

/// The fields of a valid time. Those past its precision are at their least.
#[cfg_attr(not(feature = "jiff"), allow(dead_code))]
pub(crate) struct Moment {
    /// Year, month, day, hour, minute and second.
    fields: [u16; 6],
    nanosecond: u32,
    precision: Precision,
    pub offset_minutes: Option<i16>,
}

pub(crate) fn days_in_month(year: u16, month: u16) -> u16 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u16::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

fn number(digits: &[u8]) -> u16 {
    digits.iter().fold(0, |number, digit| number * 10 + u16::from(digit - b'0'))
}

fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

impl Moment {
    /// An error says what was expected, without quoting the time.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        use Precision::*;
        const FORM: &str = "expected a time as YYYYMMDDHHMMSS+ZZZZ, which may stop after any whole field";
        let (digits, rest) = split_digits(text.as_bytes());
        let (fraction, zone) = rest
            .strip_prefix(b".")
            .map_or((None, rest), |rest| (Some(split_digits(rest).0), split_digits(rest).1));
        let precision = match (digits.len(), fraction) {
            (14, Some([_, ..])) => Fraction,
            (length @ (4 | 6 | 8 | 10 | 12 | 14), None) => {
                [Year, Month, Day, Hour, Minute, Second][length / 2 - 2]
            }
            _ => return Err(FORM),
        };
        let mut fields = [number(&digits[..4]), 1, 1, 0, 0, 0];
        fields[1..].iter_mut().zip(digits[4..].chunks(2)).for_each(|(field, pair)| *field = number(pair));
        let offset_minutes = match zone {
            [] => None,
            [sign @ (b'+' | b'-'), zone @ ..]
                if matches!(zone.len(), 2 | 4) && split_digits(zone).1.is_empty() =>
            {
                let (hours, minutes) = (number(&zone[..2]), number(&zone[2..]));
                if minutes > 59 || hours * 60 + minutes > 14 * 60 {
                    return Err("the offset must be at most 14 hours, with minutes from 00 to 59");
                }
                Some((hours * 60 + minutes).cast_signed() * if *sign == b'-' { -1 } else { 1 })
            }
            _ => return Err(FORM),
        };
        let nanosecond = fraction.unwrap_or_default().iter().chain(&[b'0'; 9]).take(9);
        let nanosecond = nanosecond.fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        match fields {
            [_, 0 | 13..=99, ..] => Err("the month must be from 01 to 12"),
            [year, month, day, ..] if day == 0 || day > days_in_month(year, month) => {
                Err("the month has no such day")
            }
            [.., 24..=99, _, _] => Err("the hour must be from 00 to 23"),
            [.., 60..=99, _] => Err("the minute must be from 00 to 59"),
            [.., minute, second] if second > 59 + u16::from(minute == 59) => {
                Err("the second must be from 00 to 59")
            }
            _ => Ok(Self { fields, nanosecond, precision, offset_minutes }),
        }
    }

    pub fn has_hours(&self) -> bool {
        self.precision >= Precision::Hour
    }
}

data_type! {
    /// A point in time, to some precision and perhaps with an offset from UTC.
    Ts: "TS"
}

impl Ts {
    /// A time as v3 writes it, such as `20260314` or `20260314092653+0000`. Use `parse` to check it now.
    pub fn new(value: impl AsRef<str>) -> Self {
        Self(of_value(value))
    }

    /// The time as it is written.
    pub fn value(&self) -> Option<&str> {
        scalar(&self.0, &["TS"])
    }

    fn moment(&self) -> Option<Moment> {
        Moment::parse(self.value()?).ok()
    }

    /// The last field that it gives, if it is a real time.
    pub fn precision(&self) -> Option<Precision> {
        Some(self.moment()?.precision)
    }

    /// The minutes by which it is ahead of UTC, if it says.
    pub fn offset_minutes(&self) -> Option<i16> {
        self.moment()?.offset_minutes
    }
}

impl FromStr for Ts {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        Moment::parse(text).map(|_| Self::new(text)).map_err(InvalidValue)
    }
}

interval! {
    /// A period, or a point in time in place of one.
    IvlTs of Ts: "IVL_TS"
}

#[cfg(feature = "jiff")]
mod with_jiff {
    use jiff::civil::{Date, DateTime};
    use jiff::tz::{Offset, TimeZone};
    use jiff::{Timestamp, Zoned};

    use super::{Moment, Precision, Ts};

    impl Moment {
        fn civil(&self) -> Option<DateTime> {
            let [year, month, day, hour, minute, second] = self.fields.map(u16::cast_signed);
            // jiff has no leap second.
            let second = second.min(59) as i8;
            DateTime::new(
                year,
                month as i8,
                day as i8,
                hour as i8,
                minute as i8,
                second,
                self.nanosecond.cast_signed(),
            )
            .ok()
        }
    }

    impl Ts {
        /// The date as written, if the time gives a day.
        pub fn to_date(&self) -> Option<Date> {
            self.moment().filter(|moment| moment.precision >= Precision::Day)?.civil().map(DateTime::date)
        }

        /// The date and time as written, if the time gives an hour.
        pub fn to_datetime(&self) -> Option<DateTime> {
            self.moment().filter(Moment::has_hours)?.civil()
        }

        /// The instant, if the time gives an hour and an offset. No zone is ever assumed.
        pub fn to_timestamp(&self) -> Option<Timestamp> {
            let offset = Offset::from_seconds(i32::from(self.offset_minutes()?) * 60).ok()?;
            offset.to_timestamp(self.to_datetime()?).ok()
        }
    }

    impl From<Date> for Ts {
        fn from(date: Date) -> Self {
            Self::new(format!("{:04}{:02}{:02}", date.year(), date.month(), date.day()))
        }
    }

    /// To the second, with its offset.
    impl From<&Zoned> for Ts {
        fn from(time: &Zoned) -> Self {
            // v3 has no seconds in an offset, and UTC names the same instant.
            if time.offset().seconds() % 60 != 0 {
                return time.timestamp().into();
            }
            let minutes = time.offset().seconds() / 60;
            let (sign, hours, minutes) =
                (if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60);
            let (date, clock) = (Self::from(time.date()), (time.hour(), time.minute(), time.second()));
            let date = date.value().unwrap_or_default();
            Self::new(format!("{date}{:02}{:02}{:02}{sign}{hours:02}{minutes:02}", clock.0, clock.1, clock.2))
        }
    }

    /// To the second, with its offset.
    impl From<Zoned> for Ts {
        fn from(time: Zoned) -> Self {
            Self::from(&time)
        }
    }

    /// To the second, in UTC.
    impl From<Timestamp> for Ts {
        fn from(time: Timestamp) -> Self {
            time.to_zoned(TimeZone::UTC).into()
        }
    }
}
