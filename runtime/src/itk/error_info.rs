//! The ITK's account of one error.

use super::{attribute, child, trimmed_text, with_children, with_text};
use crate::Element;

/// The `ToolkitErrorInfo` of a fault, or an error of an infrastructure acknowledgement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ErrorInfo {
    /// The id of this one fault, for the logs at both ends.
    pub id: String,
    /// The code, such as `1000`. [`ErrorCode`](super::ErrorCode) has the ITK's own.
    pub code: String,
    /// The OID of the code's system. `None` stands for the ITK's own.
    pub code_system: Option<String>,
    /// What went wrong, for people.
    pub text: String,
    /// More on what went wrong, for whoever must mend it.
    pub diagnostics: Option<String>,
}

impl ErrorInfo {
    pub(super) fn from_element(info: &Element) -> Self {
        let text = |name| child(info, &[name]).map(trimmed_text);
        Self {
            id: text("ErrorID").unwrap_or_default(),
            code: text("ErrorCode").unwrap_or_default(),
            code_system: child(info, &["ErrorCode"]).and_then(|code| attribute(code, "codeSystem")),
            text: text("ErrorText").unwrap_or_default(),
            diagnostics: text("ErrorDiagnosticText"),
        }
    }

    pub(super) fn to_element(&self, name: &str) -> Element {
        let code = with_text("itk:ErrorCode", &self.code);
        let code = self.code_system.iter().fold(code, |code, oid| code.with_attribute("codeSystem", oid));
        let parts = [with_text("itk:ErrorID", &self.id), code, with_text("itk:ErrorText", &self.text)];
        let diagnostics = self.diagnostics.iter().map(|text| with_text("itk:ErrorDiagnosticText", text));
        with_children(name, parts.into_iter().chain(diagnostics))
    }
}
