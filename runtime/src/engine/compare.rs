//! The tests `PATH > PATH` and `PATH > 'limit'`.

use std::cmp::Ordering;

use crate::document::Node;
use crate::scalar::{Scalar, Span, Temporal};

fn value_of<'a>(quantity: Node<'a>, part: &str) -> Option<&'a str> {
    quantity.child(part)?.attribute("value")
}

/// Whether a time, number or quantity is certainly greater than another. Different units cannot be compared.
pub(super) fn exceeds(left: Node, right: Node) -> bool {
    let unit = |quantity| value_of(quantity, "code").or(value_of(quantity, "unit"));
    let amounts =
        || value_of(left, "value").zip(value_of(right, "value")).filter(|_| unit(left) == unit(right));
    let values = left.attribute("value").zip(right.attribute("value")).or_else(amounts);
    values.is_some_and(|(this, that)| !is_in_turn(this, that) && order(this, that) == Some(Ordering::Greater))
}

/// Whether two times of one form and zone are in order. That settles nearly every period without parsing it.
fn is_in_turn(this: &str, that: &str) -> bool {
    let (this, that) = (this.as_bytes(), that.as_bytes());
    let is_date = |own: &[u8]| matches!(own, [_, _, _, b'0'..=b'9', b'-', ..]);
    let has_same_zone = this.len() <= "2000-01-01".len()
        || (this.ends_with(b"Z") && that.ends_with(b"Z"))
        || this.last_chunk::<6>() == that.last_chunk();
    is_date(this) && is_date(that) && this.len() == that.len() && has_same_zone && this <= that
}

/// Whether a value is certainly on one side of a limit. `today-30` is the day that many days ago.
pub(super) fn lies(value: &str, side: Ordering, limit: &str) -> bool {
    let Some(days) = limit.strip_prefix("today") else { return order(value, limit) == Some(side) };
    let now = Temporal::now(i64::from(days.parse::<i32>().unwrap_or(0)) * 86_400, 0);
    let times = Temporal::parse(Span::DateTime, value).zip(now.and_then(|now| now.converted(Span::Date)));
    times.is_some_and(|(time, day)| time.order(day) == Some(side))
}

fn order(this: &str, that: &str) -> Option<Ordering> {
    Scalar::Untyped(this.into()).order(Scalar::Untyped(that.into())).ok()?
}
