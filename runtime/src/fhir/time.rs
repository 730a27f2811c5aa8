//! The primitives for dates and times, which keep their precision and offset.

use super::primitives::textual;
use super::value_of;
use crate::Element;

textual! {
    /// A year, a month or a day, such as `2026-03`.
    Date
    /// A date, or a time with its offset, such as `2026-03-14T09:26:53+00:00`.
    DateTime
    /// A time to the second or finer, with its offset.
    Instant
    /// A time of day, such as `09:26:53`.
    Time
}

/// The seconds since some epoch, and their fraction, of a time with an offset.
fn moment(text: &str) -> Option<(i64, &str)> {
    let number =
        |text: &str, start: usize, length: usize| text.get(start..start + length)?.parse::<i64>().ok();
    let (fraction, zone) =
        text.get(19..).and_then(|rest| Some(rest.split_at(rest.find(['Z', '+', '-'])?)))?;
    let ahead = if zone == "Z" { 0 } else { number(zone, 1, 2)? * 60 + number(zone, 4, 2)? };
    let ahead = if zone.starts_with('-') { -ahead } else { ahead };
    // With the year starting in March, the leap day comes last.
    let months = number(text, 0, 4)? * 12 + number(text, 5, 2)? - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + number(text, 8, 2)?;
    let minutes = (days * 24 + number(text, 11, 2)?) * 60 + number(text, 14, 2)? - ahead;
    Some((minutes * 60 + number(text, 17, 2)?, fraction.trim_end_matches('0').trim_start_matches('.')))
}

/// Whether a time, number or quantity is certainly greater than another. Different units cannot be compared.
pub(crate) fn exceeds(left: &Element, right: &Element) -> bool {
    let number = |text: Option<&str>| text?.parse::<f64>().ok();
    let (Some(this), Some(that)) = (left.attribute("value"), right.attribute("value")) else {
        let unit = |quantity| value_of(quantity, "code").or(value_of(quantity, "unit"));
        let values = number(value_of(left, "value")).zip(number(value_of(right, "value")));
        return unit(left) == unit(right) && values.is_some_and(|(this, that)| this > that);
    };
    if let Some((this, that)) = moment(this).zip(moment(that)) {
        return this > that;
    }
    if let Some((this, that)) = number(Some(this)).zip(number(Some(that))) {
        return this > that;
    }
    let shared = this.len().min(that.len()).min("2000-01-01".len());
    let is_date =
        |date: &&str| date.len() >= 4 && date.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    this.get(..shared)
        .filter(is_date)
        .zip(that.get(..shared).filter(is_date))
        .is_some_and(|(this, that)| this > that)
}

impl From<Instant> for DateTime {
    fn from(instant: Instant) -> Self {
        Self(instant.0)
    }
}

impl From<Date> for DateTime {
    fn from(date: Date) -> Self {
        Self(date.0)
    }
}

#[cfg(feature = "jiff")]
mod with_jiff {
    use jiff::{Timestamp, Zoned, civil};

    use super::{Date, DateTime, Instant, Time};

    macro_rules! dates {
        ($($name:ident)*) => {$(
            impl $name {
                /// The date as written, if the value gives a day.
                pub fn to_date(&self) -> Option<civil::Date> {
                    let value = self.value().filter(|value| value.get(4..5) == Some("-"))?;
                    value.parse::<civil::Date>().ok().or_else(|| {
                        value.parse::<Timestamp>().ok().and(value.get(..10)?.parse().ok())
                    })
                }
            }

            impl From<civil::Date> for $name {
                fn from(date: civil::Date) -> Self {
                    Self::new(date.to_string())
                }
            }
        )*};
    }

    macro_rules! instants {
        ($($name:ident)*) => {$(
            impl $name {
                /// The instant, if the value gives a time and an offset. No zone is ever assumed.
                pub fn to_timestamp(&self) -> Option<Timestamp> {
                    self.value().filter(|value| super::moment(value).is_some())?.parse().ok()
                }
            }

            /// In UTC.
            impl From<Timestamp> for $name {
                fn from(time: Timestamp) -> Self {
                    Self::new(time.to_string())
                }
            }

            /// With its offset.
            impl From<&Zoned> for $name {
                fn from(time: &Zoned) -> Self {
                    // FHIR has no seconds in an offset and none beyond 14 hours, and UTC names the same instant.
                    match time.offset().seconds() {
                        seconds if seconds % 60 != 0 || seconds.abs() > 14 * 3600 => time.timestamp().into(),
                        _ => Self::new(time.timestamp().display_with_offset(time.offset()).to_string()),
                    }
                }
            }

            /// With its offset.
            impl From<Zoned> for $name {
                fn from(time: Zoned) -> Self {
                    Self::from(&time)
                }
            }
        )*};
    }

    dates!(Date DateTime);
    instants!(DateTime Instant);

    impl Time {
        /// The time of day, if there is a value and it is one.
        pub fn to_time(&self) -> Option<civil::Time> {
            self.value().filter(|value| value.get(2..3) == Some(":"))?.parse().ok()
        }
    }

    impl From<civil::Time> for Time {
        fn from(time: civil::Time) -> Self {
            Self::new(time.to_string())
        }
    }
}
