//! Values as text, for a screen. A null shows as its flavor, and so never as a blank.

use std::fmt;

use super::text::plain_text;
use super::{
    Ad, Any, Bl, Cd, DataType, Ed, En, Ii, Int, IvlInt, IvlPq, IvlTs, Narrative, NullFlavor, Pq, Real, St,
    Tel, Timing, Ts, is_excluded, is_for_machines,
};
use crate::wording::{self, said};
use crate::{Content, Element};

/// Whether nulls are in words and times are spaced out, as `{:#}` asks.
type IsSpelledOut = bool;

trait Worded {
    /// The value, if it is not null and can be read.
    fn words(&self, is_spelled_out: IsSpelledOut) -> Option<String>;
}

macro_rules! display {
    ($($name:ident: |$value:ident, $is_spelled_out:pat_param| $words:expr;)*) => {$(
        impl Worded for $name {
            fn words(&self, is_spelled_out: IsSpelledOut) -> Option<String> {
                if is_excluded(&self.0) {
                    return Self(included(&self.0)).words(is_spelled_out).map(|words| format!("except {words}"));
                }
                let ($value, $is_spelled_out) = (self, is_spelled_out);
                $words
            }
        }

        /// The value, or else its null flavor in brackets. What cannot be read is `[OTH]`, and the
        /// placeholder for a part that the message lacks is `[absent]`. `{:#}` spells nulls and times out.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&or_null(self.words(f.alternate()), &self.0, f.alternate()))
            }
        }
    )*};
}

display! {
    Ad: |address, _| joined(&address.0, ", ");
    Any: |any, is_spelled_out| any.typed()?.1.words(is_spelled_out);
    Bl: |flag, _| Some(flag.value()?.to_string());
    Cd: |code, is_spelled_out| coded(code, is_spelled_out);
    Ed: |data, _| encapsulated(data);
    En: |name, _| joined(&name.0, " ");
    Ii: |id, _| identifier(id);
    Int: |number, _| Some(number.value()?.to_string());
    IvlInt: |range, is_spelled_out| interval(&range.0, &|point| Int(point).words(is_spelled_out), is_spelled_out);
    IvlPq: |range, is_spelled_out| interval(&range.0, &|point| Pq(point).words(is_spelled_out), is_spelled_out);
    IvlTs: |range, is_spelled_out| interval(&range.0, &|point| Ts(point).words(is_spelled_out), is_spelled_out);
    Narrative: |text, _| NullFlavor::of(&text.0).is_none().then(|| text.text().into_owned());
    Pq: |quantity, _| with_unit(quantity);
    Real: |number, _| Some(number.value()?.to_string());
    St: |text, _| Some(text.value()?.into_owned());
    Tel: |address, _| Some(address.value()?.to_owned());
    Timing: |timing, is_spelled_out| timing_words(timing, is_spelled_out);
    Ts: |time, is_spelled_out| time_words(time, is_spelled_out);
}

impl Any {
    /// The name of the struct that reads it.
    #[cfg(feature = "serde")]
    pub(crate) fn struct_name(&self) -> Option<&'static str> {
        Some(self.typed()?.0)
    }

    #[inline]
    fn typed(&self) -> Option<(&'static str, Box<dyn Worded>)> {
        macro_rules! first_of {
            ($($name:ident)*) => {
                $(if $name::NAMES.contains(&self.type_name()?) {
                    return Some((stringify!($name), Box::new($name(self.0.clone()))));
                })*
            };
        }
        first_of!(Ad Bl Cd St Ed En Ii Int IvlInt IvlPq IvlTs Pq Real Tel Timing Ts);
        None
    }
}

/// A value that is excluded from a set, as if it were not.
#[cold]
fn included(element: &Element) -> Element {
    let mut element = element.clone();
    element.remove_attribute("operator");
    element
}

#[inline]
fn or_null(words: Option<String>, element: &Element, is_spelled_out: IsSpelledOut) -> String {
    words.unwrap_or_else(|| match NullFlavor::of(element) {
        _ if element.is_absent() => "[absent]".to_owned(),
        Some(flavor) if is_spelled_out => format!("[{flavor:#}]"),
        None if is_spelled_out => "[cannot be read]".to_owned(),
        flavor => format!("[{}]", flavor.unwrap_or(NullFlavor::Other)),
    })
}

#[inline]
fn coded(value: &Cd, is_spelled_out: IsSpelledOut) -> Option<String> {
    if let Some(code) = value.code() {
        return Some(said(value.display()).unwrap_or(code).to_owned());
    }
    let original = value.original_text();
    match (said(original.as_deref()), said(value.display())) {
        (Some(text), _) if value.is_null() => {
            Some(format!("{text} {}", or_null(None, &value.0, is_spelled_out)))
        }
        (Some(text), _) => Some(text.to_owned()),
        _ if value.is_null() => None,
        (None, Some(name)) => Some(format!("{name} [no code]")),
        (None, None) => is_spelled_out.then(|| "[no code]".to_owned()),
    }
}

#[inline]
fn identifier(id: &Ii) -> Option<String> {
    match id.extension() {
        Some(extension) => Some(wording::identifier(extension, id.root())),
        None => id.root().map(str::to_owned),
    }
}

#[inline]
fn encapsulated(data: &Ed) -> Option<String> {
    match (plain_text(&data.0), data.bytes(), data.reference()) {
        (Some(text), ..) => Some(text.into_owned()),
        _ if data.is_null() || data.0.is_absent() => None,
        (_, Some(bytes), _) => Some(format!("[{} bytes of {}]", bytes.len(), data.media_type())),
        (.., reference) => Some(format!("[see {}]", reference?)),
    }
}

#[inline]
fn with_unit(quantity: &Pq) -> Option<String> {
    let number = quantity.value()?;
    Some(if quantity.unit() == "1" { number.to_string() } else { format!("{number} {}", quantity.unit()) })
}

/// Spelled out, `202601020304+0000` is `2026-01-02 03:04 +0000`. What is no real time stays as it is.
#[inline]
fn time_words(time: &Ts, is_spelled_out: IsSpelledOut) -> Option<String> {
    let value = time.value()?;
    if !is_spelled_out || time.precision().is_none() {
        return Some(value.to_owned());
    }
    let (digits, offset) = value.split_at(value.find(['+', '-']).unwrap_or(value.len()));
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        text.push_str(match index {
            4 | 6 => "-",
            8 => " ",
            10 | 12 => ":",
            _ => "",
        });
        text.push(digit);
    }
    // An hour alone would look like part of the date.
    let unit = if digits.len() == 10 { "h" } else { "" };
    Some(format!("{text}{unit} {offset}").trim_end().to_owned())
}

#[inline]
fn interval(
    range: &Element,
    point: &dyn Fn(Element) -> Option<String>,
    is_spelled_out: IsSpelledOut,
) -> Option<String> {
    if NullFlavor::of(range).is_some() {
        return None;
    }
    let part = |name, words: &dyn Fn(Element) -> Option<String>| {
        let part = range.child(name)?;
        let is_open = part.attribute("inclusive").is_some_and(|flag| flag.trim_ascii() == "false");
        Some(or_null(words(part.clone()), part, is_spelled_out) + if is_open { " (exclusive)" } else { "" })
    };
    let pieces = [
        range.attribute("value").and_then(|_| point(range.clone())),
        wording::span(part("low", point), part("high", point)),
        part("center", point).map(|center| format!("around {center}")),
        part("width", &|width| with_unit(&Pq(width))).map(|width| format!("over {width}")),
    ];
    let words = wording::joined(&mut pieces.iter().flatten().map(String::as_str), ", ");
    (!words.is_empty()).then_some(words)
}

#[inline]
fn timing_words(timing: &Timing, is_spelled_out: IsSpelledOut) -> Option<String> {
    match timing.interval() {
        Some(interval) => interval.words(is_spelled_out),
        None if timing.is_null() => None,
        None => Some("[schedule]".to_owned()),
    }
}

/// The text and parts of a name or an address that is not null, on one line. Keys and coordinates are for
/// machines, and show only in an address that has nothing else.
#[inline]
fn joined(element: &Element, separator: &str) -> Option<String> {
    let (mut pieces, mut locators) = (Vec::new(), Vec::new());
    for content in element.content() {
        match content {
            Content::Text(text) => pieces.push(text.into()),
            Content::Element(part) if part.is_null() => {}
            Content::Element(part) if is_for_machines(part) => locators.push(part.text()),
            Content::Element(part) => pieces.push(part.text()),
        }
    }
    let shown = if pieces.iter().all(|piece| piece.trim().is_empty()) { locators } else { pieces };
    let line = wording::joined(&mut shown.iter().map(|piece| &**piece), separator);
    NullFlavor::of(element).is_none().then_some(line)
}
