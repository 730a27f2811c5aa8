//! The calendar, and times as digits in one run or in the ISO form.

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
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    /// Year, month, day, hour, minute and second.
    pub fields: [u16; 6],
    pub nanosecond: u32,
    pub precision: Precision,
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
            // A leap second ends an hour of UTC.
            [.., minute, second]
                if second
                    > 59 + u16::from(
                        (minute.cast_signed() - offset_minutes.unwrap_or(0)).rem_euclid(60) == 59,
                    ) =>
            {
                Err("the second must be from 00 to 59")
            }
            _ => Ok(Self { fields, nanosecond, precision, offset_minutes }),
        }
    }

    /// From `YYYY-MM-DDThh:mm:ss.fff+zz:zz`, which may stop after any field. Only one with hours has an offset.
    pub fn parse_iso(text: &str) -> Option<Self> {
        const FORM: &[u8] = b"0000-00-00T00:00:00.";
        let zone_start =
            text.get(13..).and_then(|rest| rest.find(['Z', '+', '-'])).map_or(text.len(), |at| at + 13);
        let (local, zone) = text.split_at(zone_start);
        let mut digits = String::with_capacity(text.len());
        for (index, c) in local.char_indices() {
            match FORM.get(index).map_or('0', |byte| char::from(*byte)) {
                '0' => digits.push(Some(c).filter(char::is_ascii_digit)?),
                separator if separator != c || index + 1 == local.len() => return None,
                '.' => digits.push(c),
                _ => {}
            }
        }
        match zone.split_once(':') {
            Some((hours, minutes)) if hours.len() == 3 && minutes.len() == 2 => {
                digits.extend([hours, minutes])
            }
            None if zone == "Z" => digits.push_str("+00"),
            _ if zone.is_empty() => {}
            _ => return None,
        }
        Self::parse(&digits).ok()
    }

    /// So many seconds later, if that is within the years 1 to 9999.
    pub fn later_by(self, more: i64) -> Option<Self> {
        let all = seconds(self.fields.map(i64::from)).checked_add(more)?;
        let start = |year: i64, month: i64| seconds([year, month, 1, 0, 0, 0]);
        // No year is longer than 366 days, so this is at most a few years early.
        let early = (all / (366 * 86_400)).clamp(1, 9999);
        let year = (early..10_000).find(|year| all < start(year + 1, 1))?;
        let month = (1..=12).rfind(|month| start(year, *month) <= all)?;
        let rest = all - start(year, month);
        let fields = [year, month, rest / 86_400 + 1, rest / 3600 % 24, rest / 60 % 60, rest % 60];
        Some(Self { fields: fields.map(|field| field as u16), ..self })
    }

    /// Whether all of this time is later than all of another. Where only one has an offset, the two may be in any zones.
    pub fn is_after(&self, other: &Self) -> bool {
        let precision = self.precision.min(other.precision).min(Precision::Second);
        if precision < Precision::Hour {
            return self.fields[..=precision as usize] > other.fields[..=precision as usize];
        }
        let length =
            [3600, 60, 1][other.precision.min(Precision::Second) as usize - Precision::Hour as usize];
        let doubt =
            if self.offset_minutes.is_some() == other.offset_minutes.is_some() { 0 } else { 14 * 3600 };
        self.seconds() >= other.seconds() + length + doubt
    }

    /// The seconds since some epoch, as if a time without an offset were in UTC.
    pub fn seconds(&self) -> i64 {
        let [year, month, day, hour, minute, second] = self.fields.map(i64::from);
        seconds([year, month, day, hour, minute - i64::from(self.offset_minutes.unwrap_or(0)), second])
    }

    pub fn has_hours(&self) -> bool {
        self.precision >= Precision::Hour
    }
}

/// The seconds since some epoch.
fn seconds([year, month, day, hour, minute, second]: [i64; 6]) -> i64 {
    // With the year starting in March, the leap day comes last.
    let months = year * 12 + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    ((days * 24 + hour) * 60 + minute) * 60 + second
}
