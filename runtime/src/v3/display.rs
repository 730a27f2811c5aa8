//! Values as text, for a screen. A null shows as its flavor, and so never as a blank.

use std::borrow::Cow;
use std::fmt;

use super::{Ad, Bl, En, Int, NullFlavor, Pq, Real, St, Tel, Ts};
use crate::{Content, Element};

macro_rules! display {
    ($($name:ident: $text:expr;)*) => {$(
        /// The value, or else its null flavor in brackets. What cannot be read is `[OTH]`, and the
        /// placeholder for a part that the message lacks is `[absent]`.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match $text(self) {
                    Some(text) => f.pad(&text.to_string()),
None if self.0.is_absent() => f.pad("[absent]"),
                    None => f.pad(&format!("[{}]", self.null_flavor().unwrap_or(NullFlavor::Other))),
                }
            }
        }
    )*};
}

display! {
    Ad: |address: &Ad| joined(&address.0, ", ");
    Bl: Bl::value;
    En: |name: &En| joined(&name.0, " ");
    Int: Int::value;
    Real: Real::value;
    Pq: with_unit;
    St: St::value;
    Tel: Tel::value;
    Ts: Ts::value;
}

fn with_unit(quantity: &Pq) -> Option<String> {
    let number = quantity.value()?;
    Some(if quantity.unit() == "1" { number.to_string() } else { format!("{number} {}", quantity.unit()) })
}

/// The text and parts of a name or an address that is not null, on one line.
fn joined(element: &Element, separator: &str) -> Option<String> {
    let pieces = element.content().filter_map(|content| match content {
        Content::Text(text) => Some(Cow::Borrowed(text)),
        Content::Element(part) => (!part.is_null()).then(|| part.text()),
    });
    let pieces = pieces.map(|piece| piece.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    let pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    NullFlavor::of(element).is_none().then(|| pieces.join(separator))
}
