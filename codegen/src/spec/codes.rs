//! The cells and properties of a value set that say more than "this code is a member".

use super::{CodeRow, ValueSetTable};

/// Stands for every code of a system.
pub(crate) const ANY_CODE: &str = "*";
/// Stands for the code that really is `*`.
pub(crate) const ASTERISK: &str = "(asterisk)";
/// The status of what an [`ANY_CODE`] does not let in.
pub(crate) const EXCLUDED: &str = "excluded";
/// The property that lists the systems in whose codes case does not count.
pub(crate) const ANY_CASE: &str = "Any case";
/// The property that names the system of which a set has every code.
pub(crate) const WHOLE_SYSTEM: &str = "All of";
/// The status of a set that lets in more than its source's members, because those are not known.
#[cfg(feature = "import")]
pub(crate) const PARTIAL: &str = "partial";

impl CodeRow {
    #[cfg(feature = "import")]
    pub fn cell_for(code: &str) -> &str {
        if code == ANY_CODE { ASTERISK } else { code }
    }

    /// A member's code as a message has it.
    pub fn real_code(&self) -> &str {
        if self.code == ASTERISK { ANY_CODE } else { &self.code }
    }

    pub fn is_excluded(&self) -> bool {
        self.status.eq_ignore_ascii_case(EXCLUDED)
    }
}

impl ValueSetTable {
    /// Whether it lets in codes that it does not list.
    #[cfg(feature = "import")]
    pub fn is_open(&self) -> bool {
        self.rows.iter().any(|row| row.code == ANY_CODE && !row.is_excluded())
    }

    pub fn caseless_systems(&self) -> impl Iterator<Item = &str> {
        self.property(ANY_CASE).split_whitespace()
    }
}
