//! Names of people, organisations and things.

use std::borrow::Cow;

use super::{data_type, parts, uses, with_content, with_part, with_use};
use crate::Element;

data_type! {
    /// A name: parts and free text, in order. It displays as one line.
    En: "EN" | "PN" | "ON" | "TN"
}

impl En {
    /// A name that is not split into parts.
    pub fn new(text: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_text(text))
    }

    /// A person's given and family names.
    pub fn person(given: impl AsRef<str>, family: impl AsRef<str>) -> Self {
        Self::default().with_part("given", given).with_part("family", family)
    }

    /// The name with a part added at the end: `prefix`, `given`, `family`, `suffix` or `delimiter`.
    #[must_use]
    pub fn with_part(self, name: &str, text: impl AsRef<str>) -> Self {
        Self(with_part(self.0, name, text))
    }

    /// The name with a title before it.
    #[must_use]
    pub fn with_prefix(self, prefix: impl AsRef<str>) -> Self {
        let mut name = with_content(self.0);
        name.insert(0, Element::new("prefix").with_text(prefix));
        Self(name)
    }

    /// The name with one more use, such as `L` for legal.
    #[must_use]
    #[inline]
    pub fn with_use(self, code: &str) -> Self {
        Self(with_use(self.0, code))
    }

    /// The texts of the parts with a name.
    #[inline]
    pub fn parts<'a>(&'a self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        parts(&self.0, name)
    }

    /// The given names.
    #[inline]
    pub fn given(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.parts("given")
    }

    /// The family names.
    #[inline]
    pub fn family(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.parts("family")
    }

    /// The codes of its uses.
    #[inline]
    pub fn uses(&self) -> impl Iterator<Item = &str> {
        uses(&self.0)
    }
}

/// A name with no parts yet.
impl Default for En {
    #[inline]
    fn default() -> Self {
        Self(Element::unnamed())
    }
}

super::text::from_strings!(En);
