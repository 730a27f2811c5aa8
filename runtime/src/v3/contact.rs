//! Postal and telecommunication addresses.

use std::borrow::Cow;

use super::descriptions::LOCATORS;
use super::{data_type, known, of_value, parts, uses, with_content, with_part, with_use};
use crate::Element;
use crate::document::Doubt;

data_type! {
    /// A telephone number, e-mail address or other URL.
    Tel: "TEL"
}

impl Tel {
    /// A URL with its scheme.
    pub fn new(url: impl AsRef<str>) -> Self {
        Self(of_value(url))
    }

    /// A telephone number. A URL holds no spaces, so they are left out.
    pub fn phone(number: impl AsRef<str>) -> Self {
        Self::new(format!("tel:{}", number.as_ref().split_whitespace().collect::<String>()))
    }

    /// An e-mail address.
    pub fn email(address: impl AsRef<str>) -> Self {
        Self::new(format!("mailto:{}", address.as_ref()))
    }

    /// The address with one more use, such as `EC` for an emergency contact.
    #[must_use]
    pub fn with_use(self, code: &str) -> Self {
        Self(with_use(self.0, code))
    }

    /// The URL.
    pub fn value(&self) -> Option<&str> {
        known(&self.0, "value").map(str::trim_ascii)
    }

    /// The number, if this is a `tel:` URL.
    pub fn phone_number(&self) -> Option<&str> {
        let (scheme, number) = self.value()?.split_once(':')?;
        (scheme.eq_ignore_ascii_case("tel") && !number.is_empty()).then_some(number)
    }

    /// The codes of its uses.
    pub fn uses(&self) -> impl Iterator<Item = &str> {
        uses(&self.0)
    }
}

data_type! {
    /// A postal address: parts and free text, in order. It displays as one line, without its keys and coordinates.
    Ad: "AD"
}

const POSTAL_CODE: &str = "postalCode";

/// Whether a part of an address is a key, or coordinates such as `X1,Y2`. Any other locator, such as a flat or a
/// floor, is for people.
#[inline]
pub(crate) fn is_for_machines(part: &Element) -> bool {
    let is_axis = |text: &str, axis: char| {
        text.trim_ascii().strip_prefix(axis).is_some_and(|number| number.parse::<f64>().is_ok())
    };
    match part.name() {
        "addressKey" => true,
        "additionalLocator" => {
            part.text().split_once(',').is_some_and(|(x, y)| is_axis(x, 'X') && is_axis(y, 'Y'))
        }
        _ => false,
    }
}

impl Ad {
    /// An address of street address lines.
    pub fn new(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        lines.into_iter().fold(Self::default(), |address, line| address.with_part("streetAddressLine", line))
    }

    /// The address with a part added, such as `city`, `state` or `desc`.
    #[must_use]
    pub fn with_part(self, name: &str, text: impl AsRef<str>) -> Self {
        if name == POSTAL_CODE { self.with_postal_code(text) } else { Self(with_part(self.0, name, text)) }
    }

    /// The address with this postal code, in place of any other.
    #[must_use]
    pub fn with_postal_code(mut self, code: impl AsRef<str>) -> Self {
        let is_moved = self.postal_code().is_some_and(|old| old != code.as_ref());
        let Some(old) = self.0.children_mut().find(|part| part.name() == POSTAL_CODE) else {
            return Self(with_part(self.0, POSTAL_CODE, code));
        };
        *old = Element::new(POSTAL_CODE).with_text(code);
        let mut is_first = true;
        self.0.retain_children(|part| part.name() != POSTAL_CODE || std::mem::take(&mut is_first));
        // A locator that was read is found stale by comparison with its original.
        for locator in self
            .0
            .children_mut()
            .filter(|part| is_moved && part.is_built() && LOCATORS.contains(&part.name()))
        {
            locator.edit().doubt = Some(Doubt::Stale);
        }
        Self(with_content(self.0))
    }

    /// The address with one more use, such as `H` for home.
    #[must_use]
    pub fn with_use(self, code: &str) -> Self {
        Self(with_use(self.0, code))
    }

    /// The texts of the parts with a name.
    pub fn parts<'a>(&'a self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        parts(&self.0, name)
    }

    /// The street address lines.
    pub fn lines(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.parts("streetAddressLine")
    }

    /// The postal code.
    pub fn postal_code(&self) -> Option<Cow<'_, str>> {
        self.parts(POSTAL_CODE).next()
    }

    /// The codes of its uses.
    pub fn uses(&self) -> impl Iterator<Item = &str> {
        uses(&self.0)
    }
}

/// An address with no parts yet.
impl Default for Ad {
    fn default() -> Self {
        Self(Element::unnamed())
    }
}
