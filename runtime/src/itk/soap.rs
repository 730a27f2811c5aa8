//! The SOAP header, with WS-Addressing and WS-Security as the ITK uses them.

use std::fmt::Display;

use super::{Timestamp, texts, trimmed_text, with_children, with_text};
use crate::Element;

/// The version of SOAP. The ITK's WSDL has 1.1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SoapVersion {
    /// SOAP 1.1.
    #[default]
    V1_1,
    /// SOAP 1.2.
    V1_2,
}

/// The header of a SOAP message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Soap {
    /// The version of SOAP.
    pub version: SoapVersion,
    /// The id of this one transmission.
    pub message_id: Option<String>,
    /// What is asked for. Around an [`Envelope`](super::Envelope) it is the service, which is written if this is `None`.
    pub action: Option<String>,
    /// In a reply, the `message_id` of what it answers.
    pub relates_to: Option<String>,
    /// The receiver's endpoint.
    pub to: Option<String>,
    /// The sender's endpoint.
    pub from: Option<String>,
    /// Where the sender wants its reply.
    pub reply_to: Option<String>,
    /// Where the sender wants a fault.
    pub fault_to: Option<String>,
    /// When the message was made, and when it is too old to act on.
    pub timestamp: Option<Timestamp>,
    /// Who the sender says that it is, often the subject of its TLS certificate. Nothing here proves it.
    pub username: Option<String>,
    /// The other blocks of the header.
    pub other: Vec<Element>,
    /// The other parts of its security block, such as a signature or a token with a password. None is verified.
    pub other_security: Vec<Element>,
}

impl SoapVersion {
    /// The version of an element that is in SOAP's namespace and has this name there.
    pub(super) fn of(element: &Element, local: &str) -> Option<Self> {
        match element.name().strip_suffix(local)? {
            "soap:" => Some(Self::V1_1),
            "soap12:" => Some(Self::V1_2),
            _ => None,
        }
    }

    pub(super) fn name(self, local: &str) -> String {
        [if self == Self::V1_1 { "soap:" } else { "soap12:" }, local].concat()
    }

    /// The `Content-Type` of such a message in HTTP.
    pub fn content_type(self) -> &'static str {
        match self {
            Self::V1_1 => "text/xml; charset=utf-8",
            Self::V1_2 => "application/soap+xml; charset=utf-8",
        }
    }
}

impl Soap {
    /// A header with a new UUID as the message's id.
    pub fn new(message_id: impl Display) -> Self {
        Self { message_id: Some(message_id.to_string().to_uppercase()), ..Self::default() }
    }

    /// Sets the receiver's endpoint.
    #[must_use]
    pub fn to(self, url: impl Into<String>) -> Self {
        Self { to: Some(url.into()), ..self }
    }

    /// Sets the timestamp.
    #[must_use]
    pub fn timestamp(self, timestamp: Timestamp) -> Self {
        Self { timestamp: Some(timestamp), ..self }
    }

    /// Sets the sender's username.
    #[must_use]
    pub fn username(self, name: impl Into<String>) -> Self {
        Self { username: Some(name.into()), ..self }
    }

    /// Reads the header of a SOAP envelope.
    pub(super) fn from_envelope(envelope: &Element) -> Self {
        let mut soap =
            Self { version: SoapVersion::of(envelope, "Envelope").unwrap_or_default(), ..Self::default() };
        let headers = envelope.children().filter(|child| SoapVersion::of(child, "Header").is_some());
        for block in headers.flat_map(Element::children) {
            match (block.name(), is_for_receiver(block)) {
                ("wsse:Security", true) => block.children().for_each(|part| soap.read_security(part)),
                (name, is_ours) => match soap.addressing(name).filter(|field| is_ours && field.is_none()) {
                    Some(field) => *field = Some(trimmed_text(block.child("wsa:Address").unwrap_or(block))),
                    None => soap.other.push(block.clone()),
                },
            }
        }
        soap
    }

    fn addressing(&mut self, name: &str) -> Option<&mut Option<String>> {
        Some(match name {
            "wsa:MessageID" => &mut self.message_id,
            "wsa:Action" => &mut self.action,
            "wsa:RelatesTo" => &mut self.relates_to,
            "wsa:To" => &mut self.to,
            "wsa:From" => &mut self.from,
            "wsa:ReplyTo" => &mut self.reply_to,
            "wsa:FaultTo" => &mut self.fault_to,
            _ => return None,
        })
    }

    fn read_security(&mut self, part: &Element) {
        let is_taken = match part.name() {
            "wsu:Timestamp" if self.timestamp.is_none() => {
                self.timestamp = Some(Timestamp::from_element(part));
                true
            }
            "wsse:UsernameToken" if self.username.is_none() => {
                self.username = username_of(part);
                is_known(part)
            }
            _ => false,
        };
        self.other_security.extend((!is_taken).then(|| part.clone()));
    }

    /// The SOAP envelope with this header, around a body's content.
    #[inline]
    pub(super) fn around(&self, content: Element) -> Element {
        let plain = [
            ("wsa:MessageID", &self.message_id),
            ("wsa:Action", &self.action),
            ("wsa:RelatesTo", &self.relates_to),
            ("wsa:To", &self.to),
        ];
        let endpoints =
            [("wsa:From", &self.from), ("wsa:ReplyTo", &self.reply_to), ("wsa:FaultTo", &self.fault_to)];
        let endpoints = endpoints
            .into_iter()
            .filter_map(|(name, url)| Some(with_children(name, [with_text("wsa:Address", url.as_ref()?)])));
        let blocks = texts(plain).chain(endpoints).chain(self.security()).chain(self.other.iter().cloned());
        let name = |local| self.version.name(local);
        let parts = [with_children(&name("Header"), blocks), with_children(&name("Body"), [content])];
        with_children(&name("Envelope"), parts)
    }

    #[inline]
    fn security(&self) -> Option<Element> {
        let has_token = self.other_security.iter().any(|part| username_of(part) == self.username);
        let token = self.username.iter().filter(|_| !has_token);
        let token = token.map(|name| with_children("wsse:UsernameToken", [with_text("wsse:Username", name)]));
        let parts = self.timestamp.iter().map(Timestamp::to_element).chain(token);
        let security = with_children("wsse:Security", parts.chain(self.other_security.iter().cloned()));
        Some(security).filter(|security| security.children().next().is_some())
    }
}

fn username_of(token: &Element) -> Option<String> {
    token.child("wsse:Username").map(trimmed_text)
}

/// Whether a block of the header, or a part of its security block, has a field that holds it.
pub(super) fn is_known(element: &Element) -> bool {
    match element.name() {
        "wsse:Security" | "wsu:Timestamp" => true,
        "wsse:UsernameToken" => element.children().map(Element::name).eq(["wsse:Username"]),
        name => Soap::default().addressing(name).is_some(),
    }
}

/// Whether a name is that of a part of the header that is read.
pub(super) fn has_name(name: &str) -> bool {
    matches!(name, "wsse:Security" | "wsse:UsernameToken" | "wsu:Timestamp" | "wsu:Created" | "wsu:Expires")
        || Soap::default().addressing(name).is_some()
}

/// Whether a block of the header is meant for the last receiver, and not for some node on the way.
pub(super) fn is_for_receiver(block: &Element) -> bool {
    let role = block.attribute("soap:actor").or(block.attribute("soap12:role")).map_or("", str::trim_ascii);
    matches!(
        role,
        "" | "http://schemas.xmlsoap.org/soap/actor/next"
            | "http://www.w3.org/2003/05/soap-envelope/role/next"
            | "http://www.w3.org/2003/05/soap-envelope/role/ultimateReceiver"
    )
}
