//! The made-up values that all families use.

use bluelight_runtime::tables::{CodeList, Member, Status};

pub(super) const TEXT: &str = "Example";
pub(super) const BASE64_TEXT: &str = "RXhhbXBsZQ==";
pub(super) const NHS_NUMBER: &str = "9999999999";
pub(super) const DATE: &str = "2026-01-02";
pub(super) const INSTANT: &str = "2026-01-02T03:04:05Z";
pub(super) const PHONE: &str = "+1-202-555-0100";
pub(super) const URL: &str = "https://example.org/";

/// A UUID that looks random, and is always the same for one seed and serial.
pub(super) fn uuid(seed: &str, serial: u32) -> String {
    let mix = |state: u128, byte: u8| {
        let state = (state ^ u128::from(byte)).wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645);
        state ^ (state >> 64)
    };
    let hex = format!("{:032x}", seed.bytes().chain(serial.to_le_bytes()).fold(1, mix));
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..])
}

/// A part of a name or an address, by the name of its element. Another `person` gets another value.
pub(super) fn personal_detail(name: &str, person: usize) -> Option<&'static str> {
    let all: &[_] = match name {
        "given" => &["Alex", "Sam", "Robin", "Jo", "Chris", "Morgan", "Jamie"],
        "family" => &["Ashdown", "Brightwell", "Carrow", "Denholm", "Elwood"],
        "streetAddressLine" | "line" => &["1 Example Street", "24 Example Road", "7 Example Lane"],
        "city" => &["Exampleton"],
        _ => return None,
    };
    Some(all[person % all.len()])
}

/// The value of a Boolean element. It is false for those that are seldom true.
pub(super) fn flag(name: &str) -> &'static str {
    let name = name.rsplit(':').next().unwrap_or(name);
    let is_rare = ["deceased", "multipleBirth", "doNot"].iter().any(|start| name.starts_with(start));
    if is_rare { "false" } else { "true" }
}

/// The members of a value set that an example may use.
pub(super) fn active_members(list: &'static CodeList) -> impl Iterator<Item = &'static Member> {
    list.members.iter().filter(|member| member.status == Status::Active)
}
