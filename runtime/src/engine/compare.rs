//! The test `PATH > PATH`.

use crate::Element;
use crate::calendar::instant;

fn value_of<'a>(quantity: &'a Element, part: &str) -> Option<&'a str> {
    quantity.child(part)?.attribute("value")
}

/// Whether a time, number or quantity is certainly greater than another. Different units cannot be compared.
pub(super) fn exceeds(left: &Element, right: &Element) -> bool {
    let number = |text: Option<&str>| text?.parse::<f64>().ok();
    let (Some(this), Some(that)) = (left.attribute("value"), right.attribute("value")) else {
        let unit = |quantity| value_of(quantity, "code").or(value_of(quantity, "unit"));
        let values = number(value_of(left, "value")).zip(number(value_of(right, "value")));
        return unit(left) == unit(right) && values.is_some_and(|(this, that)| this > that);
    };
    if let Some((this, that)) = instant(this).zip(instant(that)) {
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
