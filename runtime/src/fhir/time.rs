//! The primitives for dates and times, which keep their precision and offset.

use super::primitives::textual;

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
                    let moment = crate::calendar::Moment::parse_iso(self.value()?)?;
                    moment.offset_minutes.and(self.value())?.parse().ok()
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
