//! Makes the answer to what was received, from its report.

use std::fmt::Display;

use super::{Envelope, ErrorInfo, Fault, Reply, ReplyBody, Soap, SoapVersion};
use crate::{Finding, Reading, Report};

const ERROR_CODES: &str = "2.16.840.1.113883.2.1.3.2.4.17.268";
const FAULT_ACTION: &str = "http://www.w3.org/2005/08/addressing/soap/fault";

/// A fault lists no more errors than this.
const MOST_ERRORS: usize = 20;

/// The ITK's own codes for a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorCode {
    /// The message is at fault, and sending it again will not help.
    InvalidMessage = 1000,
    /// The receiver failed, and the message may be sent again.
    TryAgain = 2100,
    /// The receiver failed, and sending the message again will not help.
    ProcessingFailed = 2200,
    /// The sender may not use the service.
    AccessDenied = 3000,
}

impl ErrorInfo {
    /// The code, if it is one of the ITK's own.
    #[inline]
    pub fn known_code(&self) -> Option<ErrorCode> {
        use ErrorCode::*;
        let is_itk = self.code_system.as_deref().is_none_or(|system| system == ERROR_CODES);
        let known = [InvalidMessage, TryAgain, ProcessingFailed, AccessDenied];
        known.into_iter().find(|code| is_itk && self.code.parse() == Ok(*code as u16))
    }
}

impl Reply {
    /// The reply that a report calls for: a fault that lists its errors, or `OK` if it has none.
    ///
    /// The report may be a reading's, or that on input which could not be read. `id` is a new UUID.
    pub fn to(report: &Report, id: impl Display) -> Self {
        Self::to_reports(&[report], id)
    }

    /// The one reply to an envelope of several messages. It is a fault if any of them has an error.
    pub fn to_each<M>(readings: &[Result<Reading<M>, Report>], id: impl Display) -> Self {
        let reports = readings.iter().map(|(Ok(Reading { report, .. }) | Err(report))| report);
        Self::to_reports(&reports.collect::<Vec<_>>(), id)
    }

    /// `OK`, whatever the report holds. This is for a message that was acted on in spite of its errors.
    pub fn accepting(report: &Report, id: impl Display) -> Self {
        let (asked, envelope) = (report.soap(), report.envelope());
        let action = asked
            .and_then(|soap| soap.action.as_ref())
            .or(envelope.and_then(|envelope| envelope.service.as_ref()));
        let received = asked
            .and_then(|soap| soap.message_id.as_ref())
            .or(envelope.map(|envelope| &envelope.tracking_id));
        Self {
            soap: Soap { action: action.map(|action| format!("{action}Response")), ..answering(report, id) },
            body: ReplyBody::Response(received.map_or_else(|| "OK".to_owned(), |id| format!("OK:{id}"))),
        }
    }

    /// A fault for a reason of the receiver's own. The text goes into logs, so it should name no person.
    pub fn refusing(report: &Report, id: impl Display, code: ErrorCode, text: impl Into<String>) -> Self {
        Self::with_error(report, id, code, text.into(), &[])
    }

    fn to_reports(reports: &[&Report], id: impl Display) -> Self {
        let (none, errors) =
            (Report::default(), reports.iter().flat_map(|report| report.errors()).collect::<Vec<_>>());
        let first = reports.first().copied().unwrap_or(&none);
        let text = match errors.len() {
            0 => return Self::accepting(first, id),
            1 => "The message has 1 error.".to_owned(),
            count => format!("The message has {count} errors."),
        };
        Self::with_error(first, id, ErrorCode::InvalidMessage, text, &errors)
    }

    #[inline]
    fn with_error(
        report: &Report,
        id: impl Display,
        code: ErrorCode,
        text: String,
        errors: &[&Finding],
    ) -> Self {
        let mut soap = Soap { action: Some(FAULT_ACTION.to_owned()), ..answering(report, id) };
        soap.to = report.soap().and_then(|asked| asked.fault_to.clone()).or(soap.to);
        let is_senders = matches!(code, ErrorCode::InvalidMessage | ErrorCode::AccessDenied);
        let blame = match (soap.version, is_senders) {
            _ if errors.iter().any(|error| error.rule == "must-understand") => "MustUnderstand",
            (SoapVersion::V1_1, true) => "Client",
            (SoapVersion::V1_1, false) => "Server",
            (SoapVersion::V1_2, true) => "Sender",
            (SoapVersion::V1_2, false) => "Receiver",
        };
        let error = ErrorInfo {
            id: soap.message_id.clone().unwrap_or_default(),
            code: (code as u16).to_string(),
            code_system: Some(ERROR_CODES.to_owned()),
            text: text.clone(),
            diagnostics: (!errors.is_empty()).then(|| diagnostics(errors)),
        };
        let fault = Fault { code: blame.to_owned(), reason: text, error: Some(error), ..Fault::default() };
        Self { soap, body: ReplyBody::Fault(fault) }
    }
}

/// The header of any answer, without its action.
fn answering(report: &Report, id: impl Display) -> Soap {
    let (asked, own) = (report.soap(), Soap::new(id));
    let Some(Soap { version, message_id, reply_to, .. }) = asked else { return own };
    Soap { version: *version, relates_to: message_id.clone(), to: reply_to.clone(), ..own }
}

/// One line an error.
#[inline]
fn diagnostics(errors: &[&Finding]) -> String {
    let text: String = errors.iter().take(MOST_ERRORS).map(|error| format!("{error}\n")).collect();
    match errors.len().saturating_sub(MOST_ERRORS) {
        0 => text.trim_end().to_owned(),
        more => format!("{text}and {more} more"),
    }
}

impl Envelope {
    /// The envelope for the message that answers a query. It goes back to the query's sender, inside SOAP.
    pub fn answering(report: &Report, id: impl Display) -> Self {
        let mut envelope = Self::new(&id).soap(answering(report, &id));
        if let Some(asked) = report.envelope() {
            envelope.recipients.extend(asked.sender.clone());
            envelope.sender = asked.recipients.first().cloned();
        }
        envelope
    }
}

#[cfg(feature = "uuid")]
impl Report {
    /// [`Reply::to`] with a new id. This answers input that could not be read.
    #[inline]
    pub fn reply(&self) -> Reply {
        Reply::to(self, uuid::Uuid::new_v4())
    }
}

#[cfg(feature = "uuid")]
impl<M> Reading<M> {
    /// The reply to the message: a fault that lists its errors, or `OK` if it has none.
    #[inline]
    pub fn reply(&self) -> Reply {
        self.report.reply()
    }

    /// Answers a query with its response, in [`Envelope::answering`] with a new id.
    ///
    /// # Errors
    /// A report, if the response has an error.
    pub fn reply_with(&self, response: &impl crate::Message) -> Result<String, Report> {
        Envelope::answering(&self.report, uuid::Uuid::new_v4()).wrap(response)
    }
}
