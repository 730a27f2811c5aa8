//! The timestamp of a SOAP message.

use std::fmt::Display;

use super::{attribute, texts, trimmed_text, with_children};
use crate::Element;
use crate::calendar::Moment;

/// A WS-Security timestamp. Its times are like `2026-01-02T03:04:05Z`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timestamp {
    /// The id by which a signature names it.
    pub id: Option<String>,
    /// When the message was made.
    pub created: Option<String>,
    /// When it is too old to act on.
    pub expires: Option<String>,
}

impl Timestamp {
    /// A timestamp with both times.
    pub fn new(created: impl Display, expires: impl Display) -> Self {
        Self { id: None, created: Some(created.to_string()), expires: Some(expires.to_string()) }
    }

    /// One that is created now and lasts for a while.
    #[cfg(feature = "jiff")]
    pub fn lasting(duration: std::time::Duration) -> Self {
        let now = jiff::Timestamp::now();
        let expires = now.checked_add(duration).unwrap_or(jiff::Timestamp::MAX);
        Self::new(format_args!("{now:.0}"), format_args!("{expires:.0}"))
    }

    /// Whether it has expired by a time. Reading never asks this, since it reads no clock.
    ///
    /// One with a time that cannot be read has expired, and so has one that expires before it was created.
    #[cfg(feature = "jiff")]
    pub fn has_expired(&self, now: jiff::Timestamp) -> bool {
        let is_past = |time| instant(time) < instant(&now.to_string());
        self.is_unreadable() || self.is_reversed() || self.expires.as_deref().is_some_and(is_past)
    }

    pub(super) fn is_unreadable(&self) -> bool {
        self.created.iter().chain(&self.expires).any(|time| instant(time).is_none())
    }

    pub(super) fn is_reversed(&self) -> bool {
        let [created, expires] = [&self.created, &self.expires].map(|time| time.as_deref().and_then(instant));
        expires.is_some() && expires < created
    }

    pub(super) fn from_element(element: &Element) -> Self {
        let time = |name| element.child(name).map(trimmed_text);
        Self { id: attribute(element, "wsu:Id"), created: time("wsu:Created"), expires: time("wsu:Expires") }
    }

    #[inline]
    pub(super) fn to_element(&self) -> Element {
        let times = [("wsu:Created", &self.created), ("wsu:Expires", &self.expires)];
        let element = with_children("wsu:Timestamp", texts(times));
        self.id.iter().fold(element, |element, id| element.with_attribute("wsu:Id", id))
    }
}

/// The seconds since some epoch and the nanoseconds of a real time that has seconds and an offset.
fn instant(text: &str) -> Option<(i64, u32)> {
    let fits = |text: &str, form: &str| text.replace(|c: char| c.is_ascii_digit(), "0") == form;
    let (start, rest) = text.split_at_checked(19)?;
    let (fraction, zone) = rest.split_at(rest.find(['Z', '+', '-'])?);
    let zone = if zone == "Z" { "+00:00" } else { zone };
    if !fits(start, "0000-00-00T00:00:00") || !(fits(zone, "+00:00") || fits(zone, "-00:00")) {
        return None;
    }
    let digits = [&start.replace(['-', 'T', ':'], ""), fraction, &zone.replace(':', "")].concat();
    Moment::parse(&digits).ok().map(|moment| (moment.seconds(), moment.nanosecond))
}
