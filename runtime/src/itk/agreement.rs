//! Whether the SOAP header and the envelope say what the message needs, and all mean the same thing.

use super::{Envelope, Handling, Payload, RULE, Soap};
use crate::report::Notice;
use crate::tables::Model;
use crate::xml::is_blank;

const SERVICES: &str = "urn:nhs-itk:services:201005:";
const HEADER: &str = "/DistributionEnvelope/header";

/// What a message's tables say of its envelope. Each is empty if they do not say.
pub(super) struct Labels {
    pub service: String,
    pub interaction: &'static str,
    /// The first is the one to write.
    profiles: &'static str,
    /// The parts of the envelope that the message's receivers need.
    required: &'static str,
}

impl Labels {
    pub fn of(model: &Model) -> Self {
        let [service, interaction, profiles, required] = *model.itk;
        Self { service: in_full(service), interaction, profiles, required }
    }

    pub fn profiles(&self) -> impl Iterator<Item = &'static str> + use<> {
        items(self.profiles)
    }

    /// An error for each required part that an envelope to be sent does not have.
    pub fn lacking(&self, envelope: &Envelope) -> Vec<Notice> {
        let interaction = envelope.handling_of(Handling::INTERACTION);
        let identity = envelope.audit_identities.first().map(|identity| &*identity.uri);
        let parts = [
            ("interaction", interaction, "handlingSpecification", "interaction"),
            ("audit identity", identity, "auditIdentity", "audit_identity"),
        ];
        let lack = |(part, value, element, setter): (&str, Option<&str>, &str, &str)| {
            let is_due = items(self.required).any(|own| own == part) && value.is_none_or(is_blank);
            let message = format!("the receivers of this message need an {part}; call `Envelope::{setter}`");
            is_due.then(|| Notice::error(RULE, 0, message).at(format!("{HEADER}/{element}")))
        };
        parts.into_iter().filter_map(lack).collect()
    }
}

fn items(list: &'static str) -> impl Iterator<Item = &'static str> {
    list.split(';').map(str::trim).filter(|item| !item.is_empty())
}

/// A service as the WSDL names it. The published envelopes give its name alone.
fn in_full(service: &str) -> String {
    [if service.is_empty() || service.contains(':') { "" } else { SERVICES }, service].concat()
}

/// A service without its version.
fn operation(service: &str) -> &str {
    service.rsplit_once("-v").map_or(service, |(operation, _)| operation)
}

/// An item of the manifest, and where it stands.
pub(super) struct Item {
    pub payload: Payload,
    pub position: usize,
    pub offset: usize,
}

/// The warnings on the labels of a payload that holds a message. The service comes with its element's offset.
pub(super) fn warnings((service, offset): (&str, usize), item: Option<&Item>, model: &Model) -> Vec<Notice> {
    let labels = Labels::of(model);
    let on_service =
        of_service(service, &labels.service).map(|(rule, why)| Notice::warning(rule, offset, why));
    let mut all = Vec::from_iter(on_service.map(|notice| notice.at(format!("{HEADER}/@service"))));
    if let Some(Item { payload, position, offset }) = item {
        let mut warn = |rule, attribute: &str, why: &str| {
            let path = format!("{HEADER}/manifest/manifestitem[{position}]/@{attribute}");
            all.push(Notice::warning(rule, *offset, why).at(path));
        };
        if !payload.is_markup() {
            warn("media-type", "mimetype", "the MIME type of a message should be `text/xml`");
        }
        if let Some(expected) = labels.profiles().next()
            && !labels.profiles().any(|profile| payload.profile.as_deref() == Some(profile))
        {
            warn(
                "profile",
                "profileid",
                &format!("the manifest should give this message's profile, `{expected}`"),
            );
        }
    }
    all
}

fn of_service(service: &str, expected: &str) -> Option<(&'static str, String)> {
    let (rule, fault) = if service.is_empty() || expected.is_empty() || service == expected {
        return None;
    } else if in_full(service) == expected {
        ("service-name", "the service is its bare name, by which a message is not routed")
    } else if operation(&in_full(service)) == operation(expected) {
        ("service-version", "the service is another version than this message's")
    } else {
        ("service", "the service is not this message's")
    };
    Some((rule, format!("{fault}; expected `{expected}`")))
}

/// The error that is due if the SOAP action is not the envelope's service. That of an answer may add `Response`.
pub(super) fn of_action(soap: &Soap, service: &str, offset: usize) -> Option<Notice> {
    let action = soap.action.as_deref().filter(|action| !action.is_empty() && !service.is_empty())?;
    let answered = action.strip_suffix("Response").filter(|_| soap.relates_to.is_some());
    let is_same =
        [Some(action), answered].into_iter().flatten().any(|action| in_full(action) == in_full(service));
    let message = "the SOAP action must equal the service of the Distribution Envelope";
    (!is_same).then(|| Notice::error("soap-action", offset, message).at("/Envelope/Header/wsa:Action"))
}

/// The finding that is due if a request has no id. ITK receivers demand one, as WS-Addressing does for a reply.
pub(super) fn of_message_id(soap: &Soap, is_itk: bool, offset: usize) -> Option<Notice> {
    let is_answer =
        soap.relates_to.is_some() || soap.action.as_ref().is_some_and(|own| own.ends_with("Response"));
    let notice = if is_itk || soap.action.is_some() { Notice::error } else { Notice::warning };
    let message = "a SOAP request needs a `MessageID`, which its reply refers to";
    (!is_answer && soap.message_id.as_deref().is_none_or(is_blank))
        .then(|| notice("message-id", offset, message).at("/Envelope/Header/wsa:MessageID"))
}
