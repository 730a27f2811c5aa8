//! Points and intervals of time, which keep their precision and offset.

use std::str::FromStr;

use super::quantity::interval;
use super::{data_type, of_value, scalar};
use crate::InvalidValue;
use crate::calendar::{Moment, Precision};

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
    #[inline]
    pub fn value(&self) -> Option<&str> {
        scalar(&self.0, &["TS"])
    }

    #[inline]
    fn moment(&self) -> Option<Moment> {
        Moment::parse(self.value()?).ok()
    }

    /// The last field that it gives, if it is a real time.
    #[inline]
    pub fn precision(&self) -> Option<Precision> {
        Some(self.moment()?.precision)
    }

    /// The minutes by which it is ahead of UTC, if it says.
    #[inline]
    pub fn offset_minutes(&self) -> Option<i16> {
        self.moment()?.offset_minutes
    }
}

impl FromStr for Ts {
    type Err = InvalidValue;

    #[inline]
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
