//! Takes the payloads out of an envelope.
//!
//! A fault in the envelope is reported, and never keeps a readable payload from being read.

use std::sync::Arc;

use foldhash::HashMap;

use super::agreement::{self, Item};
use super::{
    Envelope, Payload, PayloadContent, RULE, Soap, SoapVersion, checks, encoded, into_children, reply,
};
use crate::message::{Carried, Content};
use crate::report::Notice;
use crate::{Element, Options, Reading, Report, Severity};

/// What a message came in. Its report holds this.
struct Wrapping {
    soap: Option<Arc<Soap>>,
    envelope: Option<Envelope>,
}

impl Report {
    fn wrapping(&self) -> Option<&Wrapping> {
        (self.wrapping.0.as_deref()? as &dyn std::any::Any).downcast_ref()
    }

    /// The Distribution Envelope that the input came in, even if its message could not be read.
    pub fn envelope(&self) -> Option<&Envelope> {
        self.wrapping()?.envelope.as_ref()
    }

    /// The header of the SOAP message that the input came in.
    pub fn soap(&self) -> Option<&Soap> {
        self.wrapping()?.soap.as_deref()
    }
}

impl<M> Reading<M> {
    /// The Distribution Envelope that the message came in.
    pub fn envelope(&self) -> Option<&Envelope> {
        self.report.envelope()
    }

    /// The header of the SOAP message that it came in.
    pub fn soap(&self) -> Option<&Soap> {
        self.report.soap()
    }
}

const ENCRYPTED: &str = "the payload is encrypted, so it cannot be checked";

pub(super) fn is_envelope(root: &Element) -> bool {
    root.name() == "itk:DistributionEnvelope" || SoapVersion::of(root, "Envelope").is_some()
}

fn is_encrypted(element: &Element) -> bool {
    element.name() == "{http://www.w3.org/2001/04/xmlenc#}EncryptedData"
}

fn offset_of(element: &Element) -> usize {
    element.offset() as usize
}

struct Unwrapping<'a> {
    options: &'a Options,
    /// The bytes that decoded payloads may still take, all together.
    room: usize,
    soap: Option<Arc<Soap>>,
    action_offset: usize,
    carried: Vec<Carried>,
    /// The findings that concern no one payload.
    notices: Vec<Notice>,
}

pub(super) fn unwrap(root: Element, options: &Options) -> Vec<Carried> {
    let offset = offset_of(&root);
    let (soap, action_offset, carried, notices) = Default::default();
    let mut all = Unwrapping { options, room: options.max_bytes, soap, action_offset, carried, notices };
    let last =
        if root.name() == "itk:DistributionEnvelope" { Some(all.distribution(root)) } else { all.soap(root) };
    let is_attachment = |carried: &Carried| matches!(carried.content, Content::Attachment(_));
    if all.carried.iter().all(is_attachment) {
        all.push(Content::Unreadable(Notice::error(RULE, offset, "the envelope holds no message")), offset);
    }
    let outer = last.unwrap_or_else(|| Arc::new(Wrapping { soap: all.soap, envelope: None }));
    for carried in &mut all.carried {
        carried.wrapping.get_or_insert_with(|| outer.clone());
        if !is_attachment(carried) {
            carried.notices.append(&mut all.notices);
        }
    }
    all.carried
}

impl Unwrapping<'_> {
    fn push(&mut self, content: Content, offset: usize) -> &mut Carried {
        self.carried.push_mut(Carried { content, offset, notices: Vec::new(), suits: None, wrapping: None })
    }

    fn note(&mut self, notices: impl IntoIterator<Item = Notice>) {
        let room = self.options.max_findings.saturating_add(1).saturating_sub(self.notices.len());
        self.notices.extend(notices.into_iter().take(room));
    }

    /// Gives the wrapping of the body's last Distribution Envelope.
    fn soap(&mut self, root: Element) -> Option<Arc<Wrapping>> {
        self.note(checks::envelope(&root, self.options));
        let (soap, offset) = (Arc::new(Soap::from_envelope(&root)), offset_of(&root));
        let is_request = !reply::is_reply(&root);
        self.soap = Some(soap.clone());
        self.action_offset =
            root.children().find_map(|header| header.child("wsa:Action")).map_or(0, offset_of);
        let bodies = into_children(root).filter(|child| SoapVersion::of(child, "Body").is_some());
        let last = bodies.flat_map(into_children).filter_map(|part| self.body_part(part)).last();
        self.note(agreement::of_message_id(&soap, last.is_some(), offset).filter(|_| is_request));
        last
    }

    fn body_part(&mut self, part: Element) -> Option<Arc<Wrapping>> {
        let offset = offset_of(&part);
        let refusal = |path, message| Content::Unreadable(Notice::error(RULE, offset, message).at(path));
        let content = if part.name() == "itk:DistributionEnvelope" {
            return Some(self.distribution(part));
        } else if SoapVersion::of(&part, "Fault").is_some() {
            refusal(
                "/Envelope/Body/Fault",
                "the SOAP body holds a fault, and no message; read it as `itk-reply`",
            )
        } else if is_encrypted(&part) {
            refusal("/Envelope/Body", ENCRYPTED)
        } else if part.home().is_none()
            && part.children().any(|child| child.home().is_some() || is_envelope(child))
        {
            // Some services put an element named for the operation around what they carry.
            return into_children(part).filter_map(|child| self.body_part(child)).last();
        } else {
            Content::Inline(part)
        };
        self.push(content, offset);
        None
    }

    fn distribution(&mut self, root: Element) -> Arc<Wrapping> {
        self.note(checks::envelope(&root, self.options));
        let header = root.child("itk:header").unwrap_or(&root);
        let mut envelope = Envelope::from_header(header);
        let service: (Arc<str>, _) =
            (envelope.service.as_deref().unwrap_or_default().into(), offset_of(header));
        self.note(
            self.soap.as_ref().and_then(|soap| agreement::of_action(soap, &service.0, self.action_offset)),
        );
        let items =
            header.children_named("itk:manifest").flat_map(|list| list.children_named("itk:manifestitem"));
        let items = (1..).zip(items).map(|(position, item)| Item {
            position,
            offset: offset_of(item),
            payload: Payload::from_item(item),
        });
        let items: HashMap<_, _> = items.map(|item| (item.payload.id.clone(), Arc::new(item))).collect();

        let first = self.carried.len();
        let elements =
            into_children(root).filter(|list| list.name() == "itk:payloads").flat_map(into_children);
        for (position, element) in (1..).zip(elements.filter(|child| child.name() == "itk:payload")) {
            let (own, start) = (Payload::from_item(&element), self.carried.len());
            let item = items.get(&own.id);
            let file_name = element.attribute("filename").map(str::to_owned);
            let mut payload = Payload { file_name, ..item.map_or(own, |item| item.payload.clone()) };
            let place = Notice::error(RULE, offset_of(&element), "")
                .at(format!("/DistributionEnvelope/payloads/payload[{position}]"));
            if element.children().next().is_none() {
                self.text(&element.text(), &mut payload, item.is_some(), &place);
            } else {
                self.elements(element, &mut payload, &place);
            }
            for carried in &mut self.carried[start..] {
                let (service, item) = (service.clone(), item.cloned());
                carried.suits = Some(Box::new(move |model| {
                    agreement::warnings((&service.0, service.1), item.as_deref(), model)
                }));
            }
            envelope.payloads.push(payload);
        }
        let wrapping = Arc::new(Wrapping { soap: self.soap.clone(), envelope: Some(envelope) });
        self.carried[first..].iter_mut().for_each(|carried| carried.wrapping = Some(wrapping.clone()));
        wrapping
    }

    /// Takes a payload that holds only text.
    fn text(&mut self, text: &str, payload: &mut Payload, is_listed: bool, place: &Notice) {
        let may_be_message = !payload.is_encrypted && !payload.is_metadata;
        let says_message = !is_listed || payload.is_markup();
        let (mut fault, room) = (None, self.room);
        let decoded = encoded::decode(text, payload, true, room);
        self.room = room.saturating_sub(decoded.as_ref().map_or(0, |decoded| decoded.bytes.len()));
        let content = match decoded {
            Err(None) => {
                self.room = 0;
                let message =
                    format!("decoded, the payloads pass the size limit of {} bytes", self.options.max_bytes);
                Content::Unreadable(Notice { rule: "limit-size", ..saying(place, &message) })
            }
            Ok(decoded) if may_be_message && says_message && decoded.bytes.is_empty() => {
                Content::Unreadable(saying(place, "the payload is empty"))
            }
            Ok(decoded) if may_be_message && (says_message || encoded::is_message(&decoded.bytes)) => {
                fault = decoded.mismatch.filter(|_| is_listed).map(|message| saying(place, message));
                Content::Decoded(decoded.into_message())
            }
            Err(Some(cause)) if may_be_message && says_message => Content::Unreadable(saying(place, cause)),
            _ => {
                payload.content = match encoded::attachment(text, payload, room) {
                    Ok(bytes) => PayloadContent::Bytes(bytes),
                    Err(cause) => {
                        fault = Some(Notice { severity: Severity::Warning, ..saying(place, cause) });
                        PayloadContent::Undecodable(text.to_owned())
                    }
                };
                if payload.is_encrypted {
                    Content::Unreadable(saying(place, ENCRYPTED))
                } else {
                    attachment(place)
                }
            }
        };
        self.push(content, place.offset).notices.extend(fault);
    }

    /// Takes a payload that holds XML in place.
    fn elements(&mut self, element: Element, payload: &mut Payload, place: &Notice) {
        let has_text =
            |content| matches!(content, crate::Content::Text(text) if !encoded::unmarked(text).is_empty());
        let is_encoded = payload.is_base64 || payload.is_compressed || payload.is_encrypted;
        let faults = [
            (is_encoded && !element.children().any(is_encrypted))
                .then(|| saying(place, "the manifest says that the payload is encoded, but it is plain XML")),
            element.children().nth(1).map(|_| saying(place, "a payload may hold only one element")),
            element
                .content()
                .any(has_text)
                .then(|| saying(place, "a payload may not hold text beside its element")),
        ];
        let mut notices: Vec<_> = faults.into_iter().flatten().collect();
        for child in into_children(element) {
            let content = if is_encrypted(&child) {
                (payload.is_encrypted, payload.content) = (true, PayloadContent::Xml(child));
                Content::Unreadable(saying(place, ENCRYPTED))
            } else if payload.is_metadata && child.home().is_none() {
                payload.content = PayloadContent::Xml(child);
                attachment(place)
            } else {
                Content::Inline(child)
            };
            self.push(content, place.offset).notices.append(&mut notices);
        }
    }
}

fn saying(place: &Notice, message: &str) -> Notice {
    Notice { message: message.to_owned(), ..place.clone() }
}

fn attachment(place: &Notice) -> Content {
    let notice = saying(place, "this payload is an attachment, and is not checked");
    Content::Attachment(Notice { severity: Severity::Info, rule: "not-checked", ..notice })
}
