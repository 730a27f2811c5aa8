//! Limits on input, and the policy on findings.

use crate::report::{Notice, without_positions};
use crate::{Finding, Severity};

/// How much input is accepted, and which findings count.
///
/// ```
/// let options = bluelight_runtime::Options::new().allow("nhs-number").deny_warnings().max_bytes(1 << 20);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) max_bytes: usize,
    pub(crate) max_depth: usize,
    pub(crate) max_elements: usize,
    pub(crate) max_findings: usize,
    allowed: Vec<String>,
    deny_warnings: bool,
    pub(crate) profile: Option<String>,
    pub(crate) edition: Option<String>,
    /// Each URL of the tables with the one that stands for it in a message.
    pub(crate) urls: Vec<(String, String)>,
}

impl Options {
    /// The default of [`max_bytes`](Self::max_bytes): 64 MiB.
    pub const DEFAULT_MAX_BYTES: usize = 64 << 20;
    /// The default of [`max_depth`](Self::max_depth).
    pub const DEFAULT_MAX_DEPTH: usize = 256;
    /// The default of [`max_elements`](Self::max_elements).
    pub const DEFAULT_MAX_ELEMENTS: usize = 3_000_000;
    /// The default of [`max_findings`](Self::max_findings).
    pub const DEFAULT_MAX_FINDINGS: usize = 10_000;

    /// The default limits, with every finding reported as it is.
    pub const fn new() -> Self {
        Self {
            max_bytes: Self::DEFAULT_MAX_BYTES,
            max_depth: Self::DEFAULT_MAX_DEPTH,
            max_elements: Self::DEFAULT_MAX_ELEMENTS,
            max_findings: Self::DEFAULT_MAX_FINDINGS,
            allowed: Vec::new(),
            deny_warnings: false,
            profile: None,
            edition: None,
            urls: Vec::new(),
        }
    }

    /// Refuses input of more bytes than this, before or after decompression. It cannot exceed 1 GiB.
    #[must_use]
    pub fn max_bytes(mut self, bytes: usize) -> Self {
        // Offsets are 32 bits, and decoding can triple a text's size.
        self.max_bytes = bytes.min(1 << 30);
        self
    }

    /// Refuses input nested more deeply than this.
    ///
    /// The default fits a thread's usual 2 MiB of stack. A higher limit needs more in proportion.
    #[must_use]
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// Refuses input with more elements and attributes than this, which bounds the memory used.
    #[must_use]
    pub fn max_elements(mut self, elements: usize) -> Self {
        self.max_elements = elements;
        self
    }

    /// Stops checking after this many findings on one input, with an error that says so.
    #[must_use]
    pub fn max_findings(mut self, findings: usize) -> Self {
        self.max_findings = findings;
        self
    }

    /// Drops the findings of a rule, or with `RULE@PATH` those whose path ends so, positions aside.
    ///
    /// A refusal, such as of input that is not well-formed, cannot be allowed. An id that no rule has gets the
    /// warning `unknown-rule`, which [`deny_warnings`](Self::deny_warnings) leaves a warning.
    #[must_use]
    pub fn allow(mut self, rule: impl Into<String>) -> Self {
        self.allowed.push(rule.into());
        self
    }

    /// Reports warnings as errors.
    #[must_use]
    pub fn deny_warnings(mut self) -> Self {
        self.deny_warnings = true;
        self
    }

    /// Also holds a FHIR message's root to the profile with this URL. One that its kind lacks is an error.
    #[must_use]
    pub fn profile(mut self, url: impl Into<String>) -> Self {
        self.profile = Some(url.into());
        self
    }

    /// Writes a FHIR message's URLs as an edition of its guide spells them, such as `2021`. One that its kind
    /// lacks is an error.
    #[must_use]
    pub fn edition(mut self, edition: impl Into<String>) -> Self {
        self.edition = Some(edition.into());
        self
    }

    /// Writes and reads a FHIR message with the URL `right` wherever the tables have `provisional`.
    ///
    /// An extension's type has the tables' as its constant `URL`.
    #[must_use]
    pub fn url(mut self, provisional: impl Into<String>, right: impl Into<String>) -> Self {
        self.urls.push((provisional.into(), right.into()));
        self
    }

    /// The ids of the rules that are allowed anywhere.
    pub(crate) fn allowed_rules(&self) -> impl Iterator<Item = &str> {
        self.allowed.iter().filter_map(|allowed| allowed.split('@').next())
    }

    pub(crate) fn allows_everywhere(&self, rule: &str) -> bool {
        self.allowed.iter().any(|allowed| allowed == rule)
    }

    pub(crate) fn allows(&self, rule: &str, path: &str) -> bool {
        let mut places =
            self.allowed.iter().filter_map(|allowed| allowed.strip_prefix(rule)?.strip_prefix('@'));
        self.allows_everywhere(rule)
            || places.any(|place| {
                let bare = without_positions(path);
                bare.strip_suffix(place.trim_start_matches('/')).is_some_and(|before| before.ends_with('/'))
            })
    }

    /// The findings, with their offsets, that notices become under this policy.
    pub(crate) fn judge(&self, notices: Vec<Notice>) -> Vec<(usize, Finding)> {
        let kept = notices.into_iter().filter(|notice| !self.allows(notice.rule, &notice.path));
        kept.map(|notice| Notice { severity: self.severity(notice.severity), ..notice }.into_finding())
            .collect()
    }

    pub(crate) fn severity(&self, severity: Severity) -> Severity {
        if self.deny_warnings && severity == Severity::Warning { Severity::Error } else { severity }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
