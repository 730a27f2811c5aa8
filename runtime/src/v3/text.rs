//! Text, encapsulated data and narrative.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::data_type;
use crate::{Element, markup};

macro_rules! from_strings {
    ($($name:ident)*) => {$(
        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self::new(text)
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                Self::new(text)
            }
        }
    )*};
}

pub(super) use from_strings;

from_strings!(St Ed Narrative);

/// The text, unless the value is null, its characters only encode something else, or it only says where the
/// text is.
#[inline]
pub(super) fn plain_text(element: &Element) -> Option<Cow<'_, str>> {
    let text = markup::text(element);
    let is_elsewhere = text.trim_ascii().is_empty()
        && (element.child("reference").is_some()
            || ["value", "code"].iter().any(|name| element.attribute(name).is_some()));
    (super::NullFlavor::of(element).is_none() && !is_base64(element) && !is_elsewhere).then_some(text)
}

#[inline]
fn is_base64(element: &Element) -> bool {
    element.attribute("representation").is_some_and(|representation| representation.trim_ascii() == "B64")
}

data_type! {
    /// Plain text.
    St: "ST" | "SC"
}

impl St {
    /// The text as it is.
    pub fn new(text: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_text(text))
    }

    /// The text. Where a schema lets it be base64, convert to [`Ed`] for its bytes.
    #[inline]
    pub fn value(&self) -> Option<Cow<'_, str>> {
        plain_text(&self.0)
    }
}

data_type! {
    /// Text, binary data, or a reference to either.
    Ed: "ED" | "ST"
}

impl Ed {
    /// Plain text.
    pub fn new(text: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_text(text))
    }

    /// Binary data of a media type.
    #[inline]
    pub fn binary(media_type: &str, bytes: &[u8]) -> Self {
        let element = Self::new(STANDARD.encode(bytes)).0;
        Self(element.with_attribute("mediaType", media_type).with_attribute("representation", "B64"))
    }

    /// A reference, such as `#note-1` for a place in the narrative.
    pub fn referring_to(url: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_child(Element::new("reference").with_attribute("value", url)))
    }

    /// The text, unless it is base64 or there is only a [`reference`](Self::reference) to it.
    #[inline]
    pub fn value(&self) -> Option<Cow<'_, str>> {
        plain_text(&self.0)
    }

    /// The data, decoded from base64 if need be, and still compressed if it was.
    #[inline]
    pub fn bytes(&self) -> Option<Vec<u8>> {
        let own_text = self.0.content().filter_map(|content| match content {
            crate::Content::Text(text) => Some(text),
            crate::Content::Element(_) => None,
        });
        match is_base64(&self.0) {
            _ if self.is_null()
                || (self.reference().is_some() && markup::text(&self.0).trim_ascii().is_empty()) =>
            {
                None
            }
            true => STANDARD.decode(own_text.flat_map(str::split_ascii_whitespace).collect::<String>()).ok(),
            false => Some(own_text.collect::<String>().into_bytes()),
        }
    }

    /// The media type.
    #[inline]
    pub fn media_type(&self) -> &str {
        self.0.attribute("mediaType").unwrap_or("text/plain")
    }

    /// The URL that it refers to.
    #[inline]
    pub fn reference(&self) -> Option<&str> {
        self.0.child("reference")?.attribute("value")
    }
}

crate::bind::value_type! {
    /// The narrative block of a CDA section: text with markup.
    Narrative
}

impl Narrative {
    /// Text without markup.
    pub fn new(text: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_text(text))
    }

    /// Its text, with a line for each paragraph, item or row and a tab between cells. Deleted text is left out.
    #[inline]
    pub fn text(&self) -> Cow<'_, str> {
        markup::text(&self.0)
    }
}
