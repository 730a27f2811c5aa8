//! Instance identifiers.

use std::hash::{Hash, Hasher};

use super::{data_type, known};
use crate::Element;

data_type! {
    /// An identifier: a UUID, or an OID and a value that is unique under it.
    Ii: "II"
}

impl Ii {
    /// A value under an OID.
    pub fn new(root: impl AsRef<str>, extension: impl AsRef<str>) -> Self {
        Self(Self::from_root(root).0.with_attribute("extension", extension))
    }

    /// An OID or UUID that is the whole identifier.
    pub fn from_root(root: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_attribute("root", root))
    }

    /// The identifier with the name of who assigned it.
    #[must_use]
    pub fn with_authority(self, name: impl AsRef<str>) -> Self {
        Self(self.0.with_attribute("assigningAuthorityName", name))
    }

    /// The OID or UUID.
    #[inline]
    pub fn root(&self) -> Option<&str> {
        known(&self.0, "root")
    }

    /// The value under the root.
    #[inline]
    pub fn extension(&self) -> Option<&str> {
        known(&self.0, "extension")
    }

    /// The name of who assigned it.
    #[inline]
    pub fn authority(&self) -> Option<&str> {
        self.0.attribute("assigningAuthorityName")
    }

    /// The UUID, if that is the whole identifier.
    #[cfg(feature = "uuid")]
    #[inline]
    pub fn to_uuid(&self) -> Option<uuid::Uuid> {
        self.root().filter(|root| root.len() == 36 && self.extension().is_none())?.parse().ok()
    }
}

impl Hash for Ii {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.root(), self.extension()).hash(state);
    }
}

/// In capitals, as v3 writes them.
#[cfg(feature = "uuid")]
impl From<uuid::Uuid> for Ii {
    #[inline]
    fn from(uuid: uuid::Uuid) -> Self {
        Self::from_root(format!("{uuid:X}"))
    }
}
