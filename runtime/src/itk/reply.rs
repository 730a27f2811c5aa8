//! The reply to a message: a `SimpleMessageResponse`, a fault or an infrastructure acknowledgement.

use super::checks::says_ok;
use super::{
    ErrorInfo, ITK_REPLY, InfrastructureResponse, Soap, SoapVersion, child, local_name, schema, trimmed_text,
    with_children, with_text,
};
use crate::message::{Expected, open_one};
use crate::tables::{ExampleXml, Family, KindTables, Root};
use crate::{Element, Options, Reading, Report, xml};

pub(super) static TABLES: KindTables = KindTables {
    name: "itk-reply",
    family: Family::V3,
    roots: &[
        Root { name: "soap:Envelope", model: &schema::REPLY, select: None, rewrite },
        Root { name: "soap12:Envelope", model: &schema::REPLY, select: None, rewrite },
        Root { name: "itk:SimpleMessageResponse", model: &schema::RESPONSE, select: None, rewrite },
        Root { name: "itk:ToolkitErrorInfo", model: &schema::BARE_ERROR_INFO, select: None, rewrite },
        Root {
            name: "itk:InfrastructureResponse",
            model: &schema::INFRASTRUCTURE_RESPONSE,
            select: None,
            rewrite,
        },
    ],
    types: &[],
    templates: &[],
    systems: &[],
    spellings: &[],
    catalogues: &[],
    minimal_example: ExampleXml::Compiled(include_str!("examples/itk-reply.minimal.xml")),
    full_example: ExampleXml::Compiled(include_str!("examples/itk-reply.full.xml")),
};

/// What a receiver says of a message: at once in the HTTP response, or later in an infrastructure acknowledgement.
///
/// A receiver makes one with [`Reading::reply`] or [`Reply::to`]. A sender reads one with [`Reply::read`], and asks
/// whether it [`is_accepted`](Self::is_accepted).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The SOAP header. Its `relates_to` is the id of the SOAP message that is answered.
    pub soap: Soap,
    /// What the receiver says.
    pub body: ReplyBody,
}

/// What a reply says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a program has one at a time")]
pub enum ReplyBody {
    /// The text of a `SimpleMessageResponse`, such as `OK:` and the id of the message.
    Response(String),
    /// The message was not accepted.
    Fault(Fault),
    /// Whether the message was delivered.
    Infrastructure(InfrastructureResponse),
}

/// A SOAP fault.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Whose fault it is: `Client`, `Server` or `MustUnderstand`, or in SOAP 1.2 `Sender` or `Receiver`.
    /// A code that is not SOAP's own keeps its prefix.
    pub code: String,
    /// What went wrong, for people.
    pub reason: String,
    /// The node that found the fault.
    pub actor: Option<String>,
    /// The ITK's account of the fault.
    pub error: Option<ErrorInfo>,
    /// The other elements of its detail.
    pub other_details: Vec<Element>,
}

impl Reply {
    /// Reads a reply that has no errors. A fault is such a reply.
    ///
    /// # Errors
    /// The report, if it has an error.
    pub fn read(bytes: impl AsRef<[u8]>) -> Result<Self, Report> {
        Self::read_with(bytes, &Options::new())?.into_valid()
    }

    /// Reads any well-formed reply with all its findings, under limits and a policy.
    ///
    /// # Errors
    /// A report, if the input is no reply or passes a limit.
    pub fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Reading<Self>, Report> {
        let (tree, report) = open_one(bytes.as_ref(), Expected::Only(&ITK_REPLY), options)?;
        let mut message = Self::from_element(&tree.element.into());
        // A reply that was a payload has been taken out of its SOAP.
        message.soap = report.soap().cloned().unwrap_or(message.soap);
        Ok(Reading { message, report })
    }

    /// Writes the reply.
    ///
    /// # Errors
    /// A report, if a text that the program set holds a character that XML cannot carry.
    pub fn to_xml(&self) -> Result<String, Report> {
        let written = xml::write(self.to_element().snapshot().node(), true, None);
        written.map_err(|refusal| ITK_REPLY.report(vec![refusal.into_finding()]))
    }

    /// Whether the receiver accepted the message: the reply is no fault, and says `OK`.
    pub fn is_accepted(&self) -> bool {
        match &self.body {
            ReplyBody::Response(text) => says_ok(text),
            ReplyBody::Fault(_) => false,
            ReplyBody::Infrastructure(response) => response.is_ok(),
        }
    }

    /// The fault, if the reply is one.
    pub fn fault(&self) -> Option<&Fault> {
        if let ReplyBody::Fault(fault) = &self.body { Some(fault) } else { None }
    }

    /// The HTTP status that SOAP gives this reply.
    pub fn http_status(&self) -> u16 {
        match self.fault() {
            None => 200,
            Some(fault) if fault.code == "Sender" => 400,
            Some(_) => 500,
        }
    }

    /// The HTTP `Content-Type` of this reply.
    pub fn content_type(&self) -> &'static str {
        self.soap.version.content_type()
    }

    pub(crate) fn from_element(root: &Element) -> Self {
        // A fault counts for more than a response beside it.
        let part = parts(root).max_by_key(|part| local_name(part) == "Fault").unwrap_or(root);
        let body = match local_name(part) {
            "SimpleMessageResponse" => ReplyBody::Response(trimmed_text(part)),
            "InfrastructureResponse" => ReplyBody::Infrastructure(InfrastructureResponse::from_element(part)),
            "ToolkitErrorInfo" => {
                ReplyBody::Fault(Fault { error: Some(ErrorInfo::from_element(part)), ..Fault::default() })
            }
            _ => ReplyBody::Fault(Fault::from_element(part)),
        };
        Self { soap: Soap::from_envelope(root), body }
    }

    pub(crate) fn to_element(&self) -> Element {
        self.soap.around(match &self.body {
            ReplyBody::Response(text) => with_text("itk:SimpleMessageResponse", text),
            ReplyBody::Fault(fault) => fault.to_element(self.soap.version),
            ReplyBody::Infrastructure(response) => response.to_element(),
        })
    }
}

/// The parts of a SOAP body that are replies.
fn parts(root: &Element) -> impl Iterator<Item = &Element> {
    let bodies = root.children().filter(|child| SoapVersion::of(child, "Body").is_some());
    let is_reply = |part: &&Element| {
        matches!(part.name(), "itk:SimpleMessageResponse" | "itk:InfrastructureResponse")
            || SoapVersion::of(part, "Fault").is_some()
    };
    bodies.flat_map(Element::children).filter(is_reply)
}

pub(super) fn is_reply(root: &Element) -> bool {
    parts(root).next().is_some()
}

/// A fault's code without the prefix that its sender chose for SOAP, which the tree does not keep.
fn unprefixed(code: &str) -> &str {
    const OWN: [&str; 7] = [
        "Client",
        "Server",
        "Sender",
        "Receiver",
        "MustUnderstand",
        "VersionMismatch",
        "DataEncodingUnknown",
    ];
    let local = code.rsplit(':').next().unwrap_or(code);
    if OWN.contains(&local.split('.').next().unwrap_or(local)) { local } else { code }
}

fn prefixed(code: &str, version: SoapVersion) -> String {
    if code.contains(':') { code.to_owned() } else { version.name(code) }
}

/// Keeps a reply as it is, but for the prefix of its fault's code.
fn rewrite(mut element: Element) -> Element {
    fn respell(element: &mut Element) {
        let version = match element.name() {
            "{}faultcode" => SoapVersion::V1_1,
            "soap12:Value" => SoapVersion::V1_2,
            _ => return element.children_mut().for_each(respell),
        };
        *element = with_text(element.name(), &prefixed(unprefixed(&trimmed_text(element)), version));
    }
    respell(&mut element);
    element
}

impl Fault {
    fn from_element(fault: &Element) -> Self {
        let text =
            |names| child(fault, names).map(|part| trimmed_text(part.children().next().unwrap_or(part)));
        let mut details: Vec<_> =
            child(fault, &["detail", "Detail"]).into_iter().flat_map(Element::children).cloned().collect();
        let error = details.iter().position(|detail| detail.name() == "itk:ToolkitErrorInfo");
        Self {
            code: unprefixed(&text(&["faultcode", "Code"]).unwrap_or_default()).to_owned(),
            reason: text(&["faultstring", "Reason"]).unwrap_or_default(),
            actor: text(&["faultactor", "Node"]),
            error: error.map(|index| ErrorInfo::from_element(&details.remove(index))),
            other_details: details,
        }
    }

    fn to_element(&self, version: SoapVersion) -> Element {
        let code = prefixed(&self.code, version);
        let (code, reason, actor, detail) = match version {
            SoapVersion::V1_1 => (
                with_text("{}faultcode", &code),
                with_text("{}faultstring", &self.reason),
                "{}faultactor",
                "{}detail",
            ),
            SoapVersion::V1_2 => (
                with_children("soap12:Code", [with_text("soap12:Value", &code)]),
                with_children(
                    "soap12:Reason",
                    [with_text("soap12:Text", &self.reason).with_attribute("xml:lang", "en")],
                ),
                "soap12:Node",
                "soap12:Detail",
            ),
        };
        let details: Vec<_> = self
            .error
            .iter()
            .map(|error| error.to_element("itk:ToolkitErrorInfo"))
            .chain(self.other_details.clone())
            .collect();
        let actor = self.actor.as_ref().map(|uri| with_text(actor, uri));
        let detail = (!details.is_empty()).then(|| with_children(detail, details));
        with_children(&version.name("Fault"), [code, reason].into_iter().chain(actor).chain(detail))
    }
}
