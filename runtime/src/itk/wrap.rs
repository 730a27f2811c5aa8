//! Puts messages in an envelope for sending.

use super::agreement::{self, Item, Labels};
use super::{Envelope, Handling, Payload, PayloadContent, RULE, Soap, checks, encoded, with_children};
use crate::message::Tree;
use crate::report::Notice;
use crate::{Element, Message, Options, Report, Severity, Syntax, xml};

impl Envelope {
    /// Validates a message and writes the envelope with it inside.
    ///
    /// # Errors
    /// A report, if the message or the envelope has an error. The tables of some messages demand an
    /// [`interaction`](Self::interaction) and an [`audit_identity`](Self::audit_identity).
    pub fn wrap(&self, message: &impl Message) -> Result<String, Report> {
        self.wrap_with(message, &Options::new())
    }

    /// The same under a policy, so that what was allowed in reading can be passed on.
    ///
    /// # Errors
    /// A report, if the message or the envelope has an error.
    pub fn wrap_with(&self, message: &impl Message, options: &Options) -> Result<String, Report> {
        self.wrap_all([message], options)
    }

    /// The same for several messages. They take the places in [`payloads`](Self::payloads) in order, and those that
    /// are left over get new ones.
    ///
    /// # Errors
    /// A report, if a message or the envelope has an error, or a place is left without a message.
    pub fn wrap_all<'m, M: Message + 'm>(
        &self,
        messages: impl IntoIterator<Item = &'m M>,
        options: &Options,
    ) -> Result<String, Report> {
        self.wrap_trees(messages.into_iter().map(Tree::of).collect(), options)
    }

    #[inline]
    fn wrap_trees(&self, mut trees: Vec<Tree>, options: &Options) -> Result<String, Report> {
        let mut report = Report::default();
        for tree in &mut trees {
            report.merge(tree.validate(options), options.max_findings);
            tree.give_urls(options);
        }
        let Some((kind, model)) = trees.first().map(|tree| (tree.kind, tree.root.model)) else {
            return Err(Report::of(None, [Notice::error(RULE, 0, "the envelope holds no message")]));
        };
        let labels = Labels::of(model);
        let whole = self.completed(&labels, trees.len());
        let (service, mut notices) = (whole.service.as_deref().unwrap_or_default(), labels.lacking(&whole));
        let (mut trees, mut payloads) = (trees.into_iter(), Vec::new());
        for (position, payload) in (1..).zip(&whole.payloads) {
            if payload.content == PayloadContent::Message {
                let item = Item { position, offset: 0, payload: payload.clone() };
                notices.extend(agreement::warnings((service, 0), Some(&item), model));
            }
            payloads.push(payload_element(payload, position, &mut trees)?);
        }
        let count = payloads.len().to_string();
        let parts =
            [whole.to_header(), with_children("itk:payloads", payloads).with_attribute("count", count)];
        let mut root = with_children("itk:DistributionEnvelope", parts);
        notices.extend(checks::envelope(&root, options));
        if let Some(soap) = &whole.soap {
            root = soap.around(root);
            notices.extend(checks::envelope(&root, options));
            notices.extend(agreement::of_action(soap, service, 0));
            notices.extend(agreement::of_message_id(soap, true, 0));
        }
        // A receiver can still use such a message, but one that is sent so may be routed elsewhere or dropped.
        for notice in notices.iter_mut().filter(|notice| matches!(notice.rule, "service" | "timestamp")) {
            notice.severity = Severity::Error;
        }
        report.findings.extend(options.judge(notices).into_iter().map(|(_, finding)| finding));
        report.or(|| {
            xml::write(root.snapshot().node(), true, kind.conventions.verbatim).map_err(|refusal| {
                Report::of(Some(kind.name()), [refusal])
                    .redacted(&|name| kind.has_name(name) || checks::has_name(name))
            })
        })
    }

    /// The envelope with a place for each message, and with all that the tables give where nothing is set.
    #[inline]
    fn completed(&self, labels: &Labels, messages: usize) -> Self {
        let mut whole = self.clone();
        let service = whole.service.get_or_insert_with(|| labels.service.clone());
        if let Some(Soap { action: action @ None, .. }) = &mut whole.soap {
            *action = Some(service.clone());
        }
        if whole.handling_of(Handling::INTERACTION).is_none() {
            whole.handling.insert(0, Handling::new(Handling::INTERACTION, labels.interaction));
        }
        whole
            .handling
            .retain(|handling| !handling.has_key(Handling::INTERACTION) || !handling.value.is_empty());

        let is_place = |payload: &Payload| payload.content == PayloadContent::Message;
        let lacking =
            messages.saturating_sub(whole.payloads.iter().filter(|payload| is_place(payload)).count());
        let after = whole.payloads.iter().rposition(is_place).map_or(0, |last| last + 1);
        whole.payloads.splice(after..after, std::iter::repeat_n(Payload::message(), lacking));
        let profile =
            self.profile.as_deref().or(labels.profiles().next()).filter(|profile| !profile.is_empty());
        for (position, payload) in (1..).zip(&mut whole.payloads) {
            if payload.id.is_empty() {
                let suffix = if position == 1 { String::new() } else { format!("_{position}") };
                payload.id = format!("uuid_{}{suffix}", self.tracking_id);
            }
            if is_place(payload) && payload.profile.is_none() {
                payload.profile = profile.map(str::to_owned);
            }
        }
        whole
    }
}

#[inline]
fn payload_element(
    payload: &Payload,
    position: usize,
    trees: &mut impl Iterator<Item = Tree>,
) -> Result<Element, Report> {
    let refusal = |message: &str| {
        Report::of(
            None,
            [Notice::error(RULE, 0, message)
                .at(format!("/DistributionEnvelope/payloads/payload[{position}]"))],
        )
    };
    let element = Element::new("itk:payload").with_attribute("id", &payload.id);
    let element =
        payload.file_name.iter().fold(element, |element, name| element.with_attribute("filename", name));
    let written;
    let bytes = match &payload.content {
        PayloadContent::Xml(xml) => return Ok(element.with_child(xml.clone())),
        PayloadContent::Undecodable(text) => return Ok(element.with_text(text)),
        PayloadContent::Bytes(bytes) => bytes,
        PayloadContent::Message if payload.is_encrypted => {
            return Err(refusal(
                "a message cannot be encrypted here; give the encrypted bytes as the content",
            ));
        }
        PayloadContent::Message => {
            let tree = trees.next().ok_or_else(|| refusal("no message was given for this payload"))?;
            if !payload.is_base64 && !payload.is_compressed {
                return Ok(element.with_child(tree.element.into()));
            }
            written = tree.write(Syntax::Xml)?;
            written.as_bytes()
        }
    };
    let text = encoded::encode(bytes, payload)
        .ok_or_else(|| refusal("the content is no text, so it must be base64"))?;
    Ok(element.with_text(text))
}
