//! When something happens: once, over an interval, or by a schedule.

use super::{IvlTs, Ts, data_type, is_excluded};
use crate::Part;

data_type! {
    /// A point in time, an interval or a schedule, as the time of a medication is.
    Timing: "SXCM_TS" | "IVL_TS" | "PIVL_TS" | "EIVL_TS" | "SXPR_TS"
}

impl Timing {
    /// The time, if it is one point.
    #[inline]
    pub fn point(&self) -> Option<Ts> {
        self.interval()?.point()
    }

    /// The point or interval. A schedule is none, and neither is a time that is excluded.
    #[inline]
    pub fn interval(&self) -> Option<IvlTs> {
        let is_plain = matches!(self.0.attribute("xsi:type"), None | Some("SXCM_TS" | "IVL_TS"));
        (is_plain && !is_excluded(&self.0) && !self.is_null()).then(|| self.convert())
    }
}

impl From<Ts> for Timing {
    #[inline]
    fn from(Ts(mut element): Ts) -> Self {
        element.remove_attribute("xsi:type");
        Self(element)
    }
}

impl From<IvlTs> for Timing {
    #[inline]
    fn from(interval: IvlTs) -> Self {
        Self(interval.0.with_attribute("xsi:type", "IVL_TS"))
    }
}
