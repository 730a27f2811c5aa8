//! The NHS ITK Distribution Envelope, alone or inside SOAP.

mod encoded;
mod unwrap;
mod wrap;

pub use wrap::Envelope;

use crate::message::Envelopes;

pub(crate) static ENVELOPES: Envelopes =
    Envelopes { is_envelope: unwrap::is_envelope, unwrap: unwrap::unwrap };

const ITK: &str = "{urn:nhs-itk:ns:201005}";
const RULE: &str = "envelope";
