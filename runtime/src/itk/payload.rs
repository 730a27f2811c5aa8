//! A payload with its item of the manifest.

use super::{attribute, is_true};
use crate::Element;

/// One thing that an envelope carries, and what the manifest says of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payload {
    /// What ties it to its item of the manifest. If it is empty, one is made from the tracking id.
    pub id: String,
    /// Its MIME type.
    pub media_type: String,
    /// The profile that it follows. For a message, `None` is written as the profile that its tables give.
    pub profile: Option<String>,
    /// The name to save it under, which the envelope's definition does not permit.
    pub file_name: Option<String>,
    /// It describes the other payloads.
    pub is_metadata: bool,
    /// It travels as base64.
    pub is_base64: bool,
    /// It travels as gzip in base64.
    pub is_compressed: bool,
    /// Its content is encrypted. Nothing here encrypts or decrypts.
    pub is_encrypted: bool,
    /// What it holds.
    pub content: PayloadContent,
}

/// What a payload holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PayloadContent {
    /// A message. Reading gives that apart from the envelope, and wrapping takes it so.
    Message,
    /// An attachment, with its base64 and gzip undone. An encrypted one stays compressed.
    Bytes(Vec<u8>),
    /// XML that is no message: metadata, or the `EncryptedData` of XML Encryption.
    Xml(Element),
    /// The text of an attachment that is not the base64 or gzip that the manifest says.
    Undecodable(String),
}

impl Payload {
    /// The place for a message.
    pub fn message() -> Self {
        Self::from_item(&Element::new(""))
    }

    /// An attachment, which travels as base64.
    pub fn attachment(media_type: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            media_type: media_type.into(),
            content: PayloadContent::Bytes(bytes.into()),
            ..Self::message().base64()
        }
    }

    /// Has it travel as base64.
    #[must_use]
    pub fn base64(self) -> Self {
        Self { is_base64: true, ..self }
    }

    /// Has it travel as gzip in base64.
    #[must_use]
    pub fn gzip(self) -> Self {
        Self { is_compressed: true, ..self.base64() }
    }

    pub(super) fn from_item(item: &Element) -> Self {
        Self {
            id: attribute(item, "id").unwrap_or_default(),
            media_type: attribute(item, "mimetype").unwrap_or_else(|| "text/xml".to_owned()),
            profile: attribute(item, "profileid"),
            file_name: None,
            is_metadata: is_true(item, "metadata"),
            is_base64: is_true(item, "base64"),
            is_compressed: is_true(item, "compressed"),
            is_encrypted: is_true(item, "encrypted"),
            content: PayloadContent::Message,
        }
    }

    #[inline]
    pub(super) fn to_item(&self) -> Element {
        let flag = |is_set: bool| is_set.then_some("true");
        let attributes = [
            ("id", Some(&*self.id)),
            ("mimetype", Some(&*self.media_type)),
            ("profileid", self.profile.as_deref()),
            ("metadata", flag(self.is_metadata)),
            ("compressed", flag(self.is_compressed)),
            ("base64", flag(self.is_base64)),
            ("encrypted", flag(self.is_encrypted)),
        ];
        let given = attributes.into_iter().filter_map(|(name, value)| Some((name, value?)));
        given.fold(Element::new("itk:manifestitem"), |item, (name, value)| item.with_attribute(name, value))
    }

    /// Whether its MIME type is one that a message has.
    pub(super) fn is_markup(&self) -> bool {
        let media_type = self.media_type.to_ascii_lowercase();
        ["/xml", "+xml", "/json", "+json"].iter().any(|ending| media_type.contains(ending))
    }
}
