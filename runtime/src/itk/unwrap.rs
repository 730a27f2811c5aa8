//! Takes the payloads out of an envelope, and checks its manifest against them.
//!
//! A fault in the envelope is reported, and never keeps a readable payload from being read.

use std::collections::{HashMap, HashSet};

use super::encoded::{self, Declared};
use super::{ITK, RULE};
use crate::element::Node;
use crate::message::{Content, Payload};
use crate::report::Notice;
use crate::{Element, Options, Severity, sorting};

const SOAP: [&str; 2] =
    ["{http://schemas.xmlsoap.org/soap/envelope/}", "{http://www.w3.org/2003/05/soap-envelope}"];
const MANIFEST: &str = "/DistributionEnvelope/header/manifest";

fn is_itk(element: &Element, local: &str) -> bool {
    element.name().strip_prefix(ITK) == Some(local)
}

fn is_soap(element: &Element, local: &str) -> bool {
    SOAP.iter().any(|namespace| element.name().strip_prefix(namespace) == Some(local))
}

pub(super) fn is_envelope(root: &Element) -> bool {
    is_itk(root, "DistributionEnvelope") || is_soap(root, "Envelope")
}

fn into_children(mut element: Element) -> impl Iterator<Item = Element> {
    let nodes = std::mem::take(&mut element.0.nodes);
    nodes.into_iter().filter_map(|node| if let Node::Element(child) = node { Some(child) } else { None })
}

pub(super) fn fault(element: &Element, path: impl Into<String>, message: impl Into<String>) -> Notice {
    Notice { path: path.into(), ..Notice::error(RULE, element.0.offset as usize, message) }
}

struct Unwrapping<'a> {
    options: &'a Options,
    /// The bytes that decoded payloads may still take, all together.
    room: usize,
    payloads: Vec<Payload>,
    notices: Vec<Notice>,
}

pub(super) fn unwrap(root: Element, options: &Options) -> Vec<Payload> {
    let empty = fault(&root, "/", "the envelope holds no message");
    let mut unwrapping =
        Unwrapping { options, room: options.max_bytes, payloads: Vec::new(), notices: Vec::new() };
    if is_soap(&root, "Envelope") {
        into_children(root)
            .filter(|child| is_soap(child, "Body"))
            .flat_map(into_children)
            .for_each(|part| unwrapping.body_part(part));
    } else {
        unwrapping.distribution(root);
    }
    let Unwrapping { mut payloads, mut notices, .. } = unwrapping;
    if payloads.iter().all(|payload| matches!(payload.content, Content::Attachment(_))) {
        payloads.push(Payload {
            offset: empty.offset,
            content: Content::Unreadable(empty),
            notices: Vec::new(),
        });
    }
    if let Some(first) =
        payloads.iter_mut().find(|payload| !matches!(payload.content, Content::Attachment(_)))
    {
        first.notices.append(&mut notices);
    }
    payloads
}

impl Unwrapping<'_> {
    fn body_part(&mut self, part: Element) {
        let offset = part.0.offset as usize;
        let content = if is_itk(&part, "DistributionEnvelope") {
            return self.distribution(part);
        } else if is_soap(&part, "Fault") {
            Content::Unreadable(fault(
                &part,
                "/Envelope/Body/Fault",
                "the SOAP body holds a fault, and no message",
            ))
        } else if part.0.home.is_none()
            && part.children().any(|child| child.0.home.is_some() || is_envelope(child))
        {
            // Some services put an element named for the operation around what they carry.
            return into_children(part).for_each(|child| self.body_part(child));
        } else {
            Content::Inline(part)
        };
        self.payloads.push(Payload { content, offset, notices: Vec::new() });
    }

    fn note(&mut self, notice: Notice) {
        if self.notices.len() < self.options.max_findings {
            self.notices.push(notice);
        }
    }

    fn distribution(&mut self, envelope: Element) {
        let header = envelope.children().find(|child| is_itk(child, "header"));
        let manifest = header.and_then(|header| header.children().find(|child| is_itk(child, "manifest")));
        header.into_iter().flat_map(check_header).for_each(|notice| self.note(notice));
        let mut items = HashMap::new();
        match manifest {
            Some(manifest) => self.read_manifest(manifest, &mut items),
            None => self.note(fault(
                header.unwrap_or(&envelope),
                MANIFEST,
                "the envelope needs a header with a manifest",
            )),
        }
        let (has_manifest, mut seen) = (manifest.is_some(), HashSet::new());
        for part in into_children(envelope).filter(|part| !is_itk(part, "header")) {
            if !is_itk(&part, "payloads") {
                self.note(fault(
                    &part,
                    "/DistributionEnvelope",
                    "expected only `header` and `payloads` here",
                ));
                continue;
            }
            self.check_count(&part, "/DistributionEnvelope/payloads", "payload");
            for (position, payload) in (1..).zip(into_children(part).filter(|child| is_itk(child, "payload")))
            {
                let path = format!("/DistributionEnvelope/payloads/payload[{position}]");
                let id = payload.attribute("id").unwrap_or_default().trim_ascii().to_owned();
                let declared = items.get(&id).map(|(_, declared)| *declared);
                let mut notices = Vec::new();
                if !seen.insert(id) {
                    notices.push(fault(&payload, format!("{path}/@id"), "an earlier payload has this id"));
                } else if declared.is_none() && has_manifest {
                    notices.push(fault(
                        &payload,
                        format!("{path}/@id"),
                        "the manifest has no item with this id",
                    ));
                }
                self.payload(payload, &path, declared, notices);
            }
        }
        let mut unmatched: Vec<_> =
            items.into_iter().filter(|(id, _)| !seen.contains(id)).map(|(_, (notice, _))| notice).collect();
        sorting::by_rank(&mut unmatched, &|notice| notice.offset);
        unmatched.into_iter().for_each(|notice| self.note(notice));
    }

    /// Gives each item by its id, with the finding that is due if no payload has that id.
    fn read_manifest(&mut self, manifest: &Element, items: &mut HashMap<String, (Notice, Declared)>) {
        self.check_count(manifest, MANIFEST, "manifestitem");
        for (position, item) in (1..).zip(manifest.children().filter(|child| is_itk(child, "manifestitem"))) {
            let at = |attribute: &str, message: &str| {
                fault(item, format!("{MANIFEST}/manifestitem[{position}]/@{attribute}"), message)
            };
            if item.attribute("mimetype").is_none() {
                self.note(at("mimetype", "the attribute `mimetype` is required"));
            }
            let mut flag = |name| {
                let value = item.attribute(name).map_or("false", str::trim_ascii);
                if !matches!(value, "true" | "false" | "1" | "0") {
                    self.note(at(name, "expected `true` or `false`"));
                }
                matches!(value, "true" | "1")
            };
            let media_type = item.attribute("mimetype").unwrap_or("xml").to_ascii_lowercase();
            let declared = Declared {
                is_base64: flag("base64"),
                is_compressed: flag("compressed"),
                is_encrypted: flag("encrypted"),
                is_metadata: flag("metadata"),
                is_markup: media_type.contains("xml") || media_type.contains("json"),
            };
            let id = item.attribute("id").unwrap_or_default().trim_ascii().to_owned();
            if items.insert(id, (at("id", "no payload has this id"), declared)).is_some() {
                self.note(at("id", "an earlier item has this id"));
            }
        }
    }

    fn check_count(&mut self, list: &Element, path: &str, item: &str) {
        let count = list.children().filter(|child| is_itk(child, item)).count();
        if list.attribute("count").and_then(|count| count.trim_ascii().parse().ok()) != Some(count) {
            self.note(fault(
                list,
                format!("{path}/@count"),
                format!("expected {count}, the number of `{item}` elements"),
            ));
        }
        if let Some(stray) = list.children().find(|child| !is_itk(child, item)) {
            self.note(fault(stray, path, format!("expected only `{item}` elements here")));
        }
    }

    fn payload(
        &mut self,
        payload: Element,
        path: &str,
        declared: Option<Declared>,
        mut notices: Vec<Notice>,
    ) {
        let (offset, at) = (payload.0.offset as usize, fault(&payload, path, ""));
        let say = |message: &str| Notice { message: message.to_owned(), ..at.clone() };
        let attachment = || {
            Content::Attachment(Notice {
                severity: Severity::Info,
                rule: "not-checked",
                ..say("this payload is an attachment, and is not checked")
            })
        };
        let (declared, is_listed) = (declared.unwrap_or_default(), declared.is_some());
        if payload.children().next().is_none() {
            let content = match encoded::decode(&payload.text(), declared, self.room) {
                _ if declared.is_encrypted => {
                    Content::Unreadable(say("the payload is encrypted, so it cannot be checked"))
                }
                Err(None) => Content::Unreadable(Notice {
                    rule: "limit-size",
                    ..say(&format!(
                        "decoded, the payloads pass the size limit of {} bytes",
                        self.options.max_bytes
                    ))
                }),
                _ if declared.is_metadata => attachment(),
                Ok(decoded) if !is_listed || declared.is_markup || decoded.is_markup => {
                    notices.extend(decoded.mismatch.filter(|_| is_listed).map(say));
                    self.room -= decoded.bytes.len();
                    Content::Decoded(decoded.bytes)
                }
                Err(Some(cause)) if !is_listed || declared.is_markup => Content::Unreadable(say(cause)),
                _ => attachment(),
            };
            if matches!(&content, Content::Unreadable(notice) if notice.rule != RULE) {
                self.room = 0;
            }
            return self.payloads.push(Payload { content, offset, notices });
        }
        if declared.is_base64 || declared.is_compressed || declared.is_encrypted {
            notices.push(say("the manifest says that the payload is encoded, but it is plain XML"));
        }
        if payload.children().nth(1).is_some() {
            notices.push(say("a payload may hold only one element"));
        }
        for child in into_children(payload) {
            let content = if declared.is_metadata && child.0.home.is_none() {
                attachment()
            } else {
                Content::Inline(child)
            };
            self.payloads.push(Payload { content, offset, notices: std::mem::take(&mut notices) });
        }
    }
}

pub(super) fn check_header(header: &Element) -> Vec<Notice> {
    let at = |attribute: &str, message: &str| {
        fault(header, format!("/DistributionEnvelope/header/@{attribute}"), message)
    };
    let is_uuid = |id: &str| crate::engine::is_uuid(id) && !id.contains(char::is_lowercase);
    let faults = [
        header
            .attribute("service")
            .is_none_or(str::is_empty)
            .then(|| at("service", "the header must name a service")),
        (!header.attribute("trackingid").is_some_and(is_uuid))
            .then(|| at("trackingid", "expected a UUID in capitals")),
    ];
    faults.into_iter().flatten().collect()
}
