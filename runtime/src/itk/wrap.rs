//! Puts a message in an envelope for sending.

use std::fmt::Display;

use super::ITK;
use super::unwrap::check_header;
use crate::message::Tree;
use crate::{Element, Message, Options, Report};

/// The header of an ITK Distribution Envelope. Reading needs none of this: it unwraps envelopes by itself.
///
/// The service, interaction and profile are those that the message's tables give, unless they are set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envelope {
    tracking_id: String,
    service: Option<String>,
    interaction: Option<String>,
    profile: Option<String>,
    sender: Option<String>,
    audit_identity: Option<String>,
    recipients: Vec<String>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(self, uri: impl Into<String>) -> Self {
            Self { $field: Some(uri.into()), ..self }
        }
    )*};
}

fn itk(local: &str) -> Element {
    Element::new(&format!("{ITK}{local}"))
}

fn address(local: &str, uri: &str) -> Element {
    itk(local).with_attribute("uri", uri)
}

impl Envelope {
    /// An envelope with a new UUID, by which its journey is tracked.
    pub fn new(tracking_id: impl Display) -> Self {
        Self {
            tracking_id: tracking_id.to_string().to_uppercase(),
            service: None,
            interaction: None,
            profile: None,
            sender: None,
            audit_identity: None,
            recipients: Vec::new(),
        }
    }

    setters! {
        /// Sets the ITK service.
        service,
        /// Sets the interaction in the handling specification.
        interaction,
        /// Sets the profile id in the manifest.
        profile,
        /// Sets the sender's address.
        sender,
        /// Sets the identity that audits record for the sender.
        audit_identity,
    }

    /// Adds a recipient's address.
    #[must_use]
    pub fn recipient(mut self, uri: impl Into<String>) -> Self {
        self.recipients.push(uri.into());
        self
    }

    /// Validates a message and writes the envelope with it inside.
    ///
    /// # Errors
    /// A report, if the message has an error or the header lacks a service or a valid tracking id.
    pub fn wrap(&self, message: &impl Message) -> Result<String, Report> {
        self.wrap_tree(Tree::of(message))
    }

    fn wrap_tree(&self, tree: Tree) -> Result<String, Report> {
        let (mut report, id) = (tree.validate(&Options::new()), format!("uuid_{}", self.tracking_id));
        let header = self.header(*tree.root.model.itk, &id);
        report.findings.extend(check_header(&header).into_iter().map(|notice| notice.into_finding().1));
        report.or(|| {
            let payload = itk("payload").with_attribute("id", &id).with_child(tree.element);
            let payloads = itk("payloads").with_attribute("count", "1").with_child(payload);
            let envelope = itk("DistributionEnvelope").with_child(header).with_child(payloads);
            let written = crate::xml::write(&envelope, true, tree.kind.conventions.verbatim);
            written.map_err(|refusal| tree.kind.report(vec![refusal.into_finding()]))
        })
    }

    fn header(&self, [service, interaction, profile]: [&str; 3], payload_id: &str) -> Element {
        let chosen = |set: &Option<String>, given: &str| {
            set.clone().or(Some(given.to_owned())).filter(|uri| !uri.is_empty())
        };
        let mut header = itk("header")
            .with_attribute("service", chosen(&self.service, service).unwrap_or_default())
            .with_attribute("trackingid", &self.tracking_id);
        let mut item =
            itk("manifestitem").with_attribute("id", payload_id).with_attribute("mimetype", "text/xml");
        if let Some(profile) = chosen(&self.profile, profile) {
            item.set_attribute("profileid", profile);
        }
        let recipients = self.recipients.iter().map(|uri| address("address", uri));
        let interaction = chosen(&self.interaction, interaction).map(|id| {
            itk("spec").with_attribute("key", "urn:nhs-itk:ns:201005:interaction").with_attribute("value", id)
        });
        let parts = [
            (!self.recipients.is_empty()).then(|| recipients.fold(itk("addresslist"), Element::with_child)),
            self.audit_identity.as_ref().map(|uri| itk("auditIdentity").with_child(address("id", uri))),
            Some(itk("manifest").with_attribute("count", "1").with_child(item)),
            self.sender.as_ref().map(|uri| address("senderAddress", uri)),
            interaction.map(|spec| itk("handlingSpecification").with_child(spec)),
        ];
        parts.into_iter().flatten().for_each(|part| header.push(part));
        header
    }
}
