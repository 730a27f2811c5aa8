//! The Distribution Envelope as a typed value.

use std::fmt::Display;

use super::{Payload, Soap, attribute, with_children};
use crate::Element;

/// An ITK Distribution Envelope: who sends what to whom.
///
/// [`wrap`](Self::wrap) writes one around a message. Reading unwraps by itself, and
/// [`Reading::envelope`](crate::Reading::envelope) then gives the envelope.
///
/// The service, interaction and profile are those that the message's tables give, unless they are set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Envelope {
    /// The UUID by which this transmission is tracked from end to end.
    pub tracking_id: String,
    /// The service that is asked for, by which the message is routed.
    pub service: Option<String>,
    /// Where it is going.
    pub recipients: Vec<Address>,
    /// Who is answerable for it: up to four, such as a person, their role and their organisation.
    pub audit_identities: Vec<Address>,
    /// Where acknowledgements go.
    pub sender: Option<Address>,
    /// How it is to be handled. The interaction is among these.
    pub handling: Vec<Handling>,
    /// What it carries, in order.
    pub payloads: Vec<Payload>,
    pub(super) profile: Option<String>,
    pub(super) soap: Option<Soap>,
}

/// An address or an audit identity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Address {
    /// The address, such as `urn:nhs-uk:addressing:ods:ZZ9`.
    pub uri: String,
    /// The OID of its format, which is the attribute `type`. `None` stands for the ITK's own format.
    pub format: Option<String>,
}

/// One requirement on how an envelope is handled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Handling {
    /// What it is about, as a URI.
    pub key: String,
    /// What is required.
    pub value: String,
}

impl Handling {
    /// The key whose value is the interaction.
    pub const INTERACTION: &str = "urn:nhs-itk:ns:201005:interaction";
    /// The key with which a sender asks for a business acknowledgement, spelled as the envelope's definition has it.
    pub const ACKNOWLEDGEMENT_REQUESTED: &str = "urn:nhs:itk:ns:201005:ackrequested";
    /// The key with which a sender asks for an [`InfrastructureResponse`](super::InfrastructureResponse).
    pub const INFRASTRUCTURE_ACKNOWLEDGEMENT_REQUESTED: &str = "urn:nhs-itk:ns:201005:infackrequested";

    /// A key with its value.
    pub fn new(key: impl Into<String>, value: impl Into<String>) -> Self {
        Self { key: key.into(), value: value.into() }
    }

    /// The envelope's definition starts a key with `urn:nhs:itk:`, and the NHS's own software with `urn:nhs-itk:`.
    pub(super) fn has_key(&self, key: &str) -> bool {
        let respelled = |key: &str| key.replacen("urn:nhs:itk:", "urn:nhs-itk:", 1);
        respelled(&self.key) == respelled(key)
    }
}

impl Address {
    /// The format of a service's id in the Directory of Services.
    pub const DIRECTORY_OF_SERVICES: &str = "2.16.840.1.113883.2.1.3.2.4.18.44";

    /// One in the ITK's own format.
    pub fn new(uri: impl Into<String>) -> Self {
        Self { uri: uri.into(), format: None }
    }

    /// One in the format with an OID.
    pub fn in_format(oid: impl Into<String>, uri: impl Into<String>) -> Self {
        Self { uri: uri.into(), format: Some(oid.into()) }
    }

    pub(super) fn from_element(element: &Element) -> Self {
        Self { uri: attribute(element, "uri").unwrap_or_default(), format: attribute(element, "type") }
    }

    #[inline]
    pub(super) fn to_element(&self, name: &str) -> Element {
        let element =
            self.format.iter().fold(Element::new(name), |element, oid| element.with_attribute("type", oid));
        element.with_attribute("uri", &self.uri)
    }
}

impl Envelope {
    /// An envelope with a new UUID, by which its journey is tracked.
    pub fn new(tracking_id: impl Display) -> Self {
        let (service, recipients, audit_identities, sender, handling, payloads, profile, soap) =
            Default::default();
        let tracking_id = tracking_id.to_string().to_uppercase();
        Self { tracking_id, service, recipients, audit_identities, sender, handling, payloads, profile, soap }
    }

    /// Sets the ITK service.
    #[must_use]
    pub fn service(self, uri: impl Into<String>) -> Self {
        Self { service: Some(uri.into()), ..self }
    }

    /// Sets the interaction in the handling specification.
    #[must_use]
    pub fn interaction(self, uri: impl Into<String>) -> Self {
        self.handle(Handling::INTERACTION, uri)
    }

    /// Sets the value of one key in the handling specification.
    #[must_use]
    pub fn handle(mut self, key: &str, value: impl Into<String>) -> Self {
        self.handling.retain(|handling| !handling.has_key(key));
        self.handling.push(Handling::new(key, value));
        self
    }

    /// The value of a key in the handling specification, such as [`Handling::INTERACTION`].
    ///
    /// A key is the same whether it starts with `urn:nhs-itk:` or `urn:nhs:itk:`.
    pub fn handling_of(&self, key: &str) -> Option<&str> {
        self.handling.iter().find(|handling| handling.has_key(key)).map(|handling| &*handling.value)
    }

    /// Sets the profile id in the manifest, for each message whose payload has none.
    #[must_use]
    pub fn profile(self, uri: impl Into<String>) -> Self {
        Self { profile: Some(uri.into()), ..self }
    }

    /// Sets the sender's address.
    #[must_use]
    pub fn sender(self, uri: impl Into<String>) -> Self {
        Self { sender: Some(Address::new(uri)), ..self }
    }

    /// Sets the identity that audits record for the sender.
    #[must_use]
    pub fn audit_identity(self, uri: impl Into<String>) -> Self {
        Self { audit_identities: vec![Address::new(uri)], ..self }
    }

    /// Adds a recipient's address.
    #[must_use]
    pub fn recipient(self, uri: impl Into<String>) -> Self {
        self.recipient_address(Address::new(uri))
    }

    /// Adds a recipient's address of any format.
    #[must_use]
    pub fn recipient_address(mut self, address: Address) -> Self {
        self.recipients.push(address);
        self
    }

    /// Adds an attachment, or a place that says how a message is to travel.
    #[must_use]
    pub fn payload(mut self, payload: Payload) -> Self {
        self.payloads.push(payload);
        self
    }

    /// Has the envelope written inside SOAP.
    #[must_use]
    pub fn soap(self, soap: Soap) -> Self {
        Self { soap: Some(soap), ..self }
    }

    /// Reads all but the payloads.
    pub(super) fn from_header(header: &Element) -> Self {
        let items = |list, item| header.children_named(list).flat_map(move |list| list.children_named(item));
        let handling = |spec: &Element| {
            Handling::new(
                attribute(spec, "key").unwrap_or_default(),
                spec.attribute("value").unwrap_or_default(),
            )
        };
        Self {
            tracking_id: attribute(header, "trackingid").unwrap_or_default(),
            service: attribute(header, "service"),
            recipients: items("itk:addresslist", "itk:address").map(Address::from_element).collect(),
            audit_identities: items("itk:auditIdentity", "itk:id").map(Address::from_element).collect(),
            sender: header.child("itk:senderAddress").map(Address::from_element),
            handling: items("itk:handlingSpecification", "itk:spec").map(handling).collect(),
            ..Self::new("")
        }
    }

    #[inline]
    pub(super) fn to_header(&self) -> Element {
        let list = |name, items: Vec<Element>| (!items.is_empty()).then(|| with_children(name, items));
        let addresses = |all: &[Address], name| all.iter().map(|address| address.to_element(name)).collect();
        let spec = |handling: &Handling| {
            Element::new("itk:spec")
                .with_attribute("key", &handling.key)
                .with_attribute("value", &handling.value)
        };
        let manifest = with_children("itk:manifest", self.payloads.iter().map(Payload::to_item));
        let parts = [
            list("itk:addresslist", addresses(&self.recipients, "itk:address")),
            list("itk:auditIdentity", addresses(&self.audit_identities, "itk:id")),
            Some(manifest.with_attribute("count", self.payloads.len().to_string())),
            self.sender.as_ref().map(|address| address.to_element("itk:senderAddress")),
            list("itk:handlingSpecification", self.handling.iter().map(spec).collect()),
        ];
        with_children("itk:header", parts.into_iter().flatten())
            .with_attribute("service", self.service.as_deref().unwrap_or_default())
            .with_attribute("trackingid", &self.tracking_id)
    }
}
