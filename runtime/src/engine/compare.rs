//! The tests `PATH > PATH` and `PATH > 'limit'`.

use std::cmp::Ordering;

use crate::Element;
use crate::calendar::{days_since_1970, instant};

fn value_of<'a>(quantity: &'a Element, part: &str) -> Option<&'a str> {
    quantity.child(part)?.attribute("value")
}

/// Whether a time, number or quantity is certainly greater than another. Different units cannot be compared.
pub(super) fn exceeds(left: &Element, right: &Element) -> bool {
    let unit = |quantity| value_of(quantity, "code").or(value_of(quantity, "unit"));
    let amounts =
        || value_of(left, "value").zip(value_of(right, "value")).filter(|_| unit(left) == unit(right));
    let values = left.attribute("value").zip(right.attribute("value")).or_else(amounts);
    values.is_some_and(|(this, that)| order(this, that) == Some(Ordering::Greater))
}

/// Whether a value is certainly on one side of a limit. `today-30` is the day that many days ago.
pub(super) fn lies(value: &str, side: Ordering, limit: &str) -> bool {
    let Some(days) = limit.strip_prefix("today") else { return order(value, limit) == Some(side) };
    let today = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() / 86_400) as i64;
    let limit = today + days.parse::<i64>().unwrap_or(0);
    // A year or a month lies on a side only if its nearer end does.
    let filler = if side == Ordering::Less { "0000-12-31" } else { "0000-01-01" };
    let date = format!("{value}{}", filler.get(value.len()..).unwrap_or_default());
    days_since_1970(&date).is_some_and(|day| day.cmp(&limit) == side)
}

/// Times are compared as far as both are precise.
fn order(this: &str, that: &str) -> Option<Ordering> {
    if let Some((this, that)) = instant(this).zip(instant(that)) {
        return Some(this.cmp(&that));
    }
    if let (Ok(this), Ok(that)) = (this.parse::<f64>(), that.parse::<f64>()) {
        return this.partial_cmp(&that);
    }
    let shared = this.len().min(that.len()).min("2000-01-01".len());
    let is_time =
        |time: &&str| time.len() >= 4 && time.bytes().all(|byte| matches!(byte, b'0'..=b':' | b'-'));
    Some(this.get(..shared).filter(is_time)?.cmp(that.get(..shared).filter(is_time)?))
}
