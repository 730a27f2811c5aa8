//! Whether a telephone number or an e-mail address could reach anyone.

pub(crate) const RULE: &str = "contact-form";

/// Why an address cannot be one of its scheme, which is a URL's or FHIR's name for it.
pub(crate) fn fault(scheme: &str, address: &str) -> Option<&'static str> {
    let is_among = |schemes: &[&str]| schemes.iter().any(|own| own.eq_ignore_ascii_case(scheme));
    if is_among(&["tel", "fax", "phone", "sms"]) {
        (!is_number(address)).then_some("this cannot be a telephone number")
    } else if is_among(&["mailto", "email"]) {
        let is_address =
            address.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty());
        (!is_address).then_some("this cannot be an e-mail address")
    } else {
        None
    }
}

/// A number has from 3 digits, as 111 has, to the 15 of E.164 after a prefix for calling abroad. Words may stand
/// around it, and an extension or another number after it.
fn is_number(text: &str) -> bool {
    let text = text.replace("%20", "");
    let from_first_digit = text.trim_start_matches(|c: char| !c.is_ascii_digit());
    let number =
        from_first_digit.split(|c: char| c.is_alphabetic() || ";,/#".contains(c)).next().unwrap_or_default();
    let digits = || number.bytes().filter(u8::is_ascii_digit);
    (3..=18).contains(&digits().count()) && digits().any(|digit| digit != b'0') || number.trim() == "000"
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_nobody_could_dial_is_a_fault() {
        for number in [
            "111",
            "000",
            "+44 (0)1632 960123",
            "01632%20960123",
            "+1-202-555-0100;ext=12",
            "Ward: 01632 960123 x4",
        ] {
            assert_eq!(super::fault("tel", number), None, "{number}");
        }
        for number in ["", "unknown", "0", "+44", "00000000000", "0163296012301632960123"] {
            assert!(super::fault("TEL", number).is_some(), "{number}");
        }
        assert!(
            super::fault("mailto", "nobody").is_some() && super::fault("mailto", "a@example.org").is_none()
        );
    }
}
