//! The infrastructure acknowledgement.

use super::{Address, ErrorInfo, attribute, with_children};
use crate::Element;

/// What a receiver, or a router on the way, says of the delivery of an envelope.
///
/// It comes as the payload of an envelope of its own. [`Reply::read`](super::Reply::read) reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InfrastructureResponse {
    /// `OK`, or a word for what went wrong.
    pub result: String,
    /// The tracking id of the envelope that is acknowledged.
    pub tracking_id_ref: String,
    /// The service of that envelope.
    pub service_ref: Option<String>,
    /// When the acknowledgement was made.
    pub timestamp: Option<String>,
    /// Who made it.
    pub reporting_identities: Vec<Address>,
    /// What went wrong.
    pub errors: Vec<ErrorInfo>,
}

impl InfrastructureResponse {
    pub(super) fn is_ok(&self) -> bool {
        self.result == "OK" && self.errors.is_empty()
    }

    pub(super) fn from_element(response: &Element) -> Self {
        let items = |list| response.children_named(list).flat_map(Element::children);
        Self {
            result: attribute(response, "result").unwrap_or_default(),
            tracking_id_ref: attribute(response, "trackingIdRef").unwrap_or_default(),
            service_ref: attribute(response, "serviceRef"),
            timestamp: attribute(response, "timestamp"),
            reporting_identities: items("itk:reportingIdentity").map(Address::from_element).collect(),
            errors: items("itk:errors").map(ErrorInfo::from_element).collect(),
        }
    }

    pub(super) fn to_element(&self) -> Element {
        let mut response = Element::new("itk:InfrastructureResponse")
            .with_attribute("result", &self.result)
            .with_attribute("trackingIdRef", &self.tracking_id_ref);
        for (name, value) in [("serviceRef", &self.service_ref), ("timestamp", &self.timestamp)] {
            value.iter().for_each(|value| response.set_attribute(name, value));
        }
        if !self.reporting_identities.is_empty() {
            let identities = self.reporting_identities.iter().map(|identity| identity.to_element("itk:id"));
            response.push(with_children("itk:reportingIdentity", identities));
        }
        let errors = self.errors.iter().map(|error| error.to_element("itk:errorInfo"));
        response.with_child(with_children("itk:errors", errors))
    }
}
