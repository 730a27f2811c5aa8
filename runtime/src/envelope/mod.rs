//! The NHS ITK Distribution Envelope, alone or inside SOAP.

mod encoded;
mod unwrap;
mod wrap;

pub(crate) use unwrap::{Content, Payload, is_envelope, unwrap};
pub use wrap::Envelope;

const ITK: &str = "{urn:nhs-itk:ns:201005}";
const RULE: &str = "envelope";
