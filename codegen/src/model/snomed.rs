//! Tells a SNOMED CT id that a spreadsheet has taken for a number.

/// Its OIDs, of which the second is the NHS's, and its URL.
const SYSTEMS: [&str; 3] =
    ["2.16.840.1.113883.6.96", "2.16.840.1.113883.2.1.3.2.4.15", "http://snomed.info/sct"];

/// A spreadsheet keeps so many digits of a number.
const KEPT_DIGITS: usize = 15;

/// What became of a code, if it is a damaged id. Without a system, the code must hold a real id to count as one.
pub(super) fn damage(code: &str, system: &str) -> Option<&'static str> {
    let is_known = SYSTEMS.contains(&system.trim_start_matches("urn:oid:"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(code) {
        // A short id that is wrong may be made up. Rounding needs a long one, or leaves zeros.
        let may_be_rounded = code.len() > KEPT_DIGITS || code.len() > 8 && code.ends_with("000");
        return (is_known && may_be_rounded && !is_id(code))
            .then_some("its check digit is wrong, as when a spreadsheet has rounded a SNOMED CT id");
    }
    let marks = ['.', ',', ' ', '\''];
    let zeros =
        code.rsplit_once(['.', ',']).filter(|(_, end)| end.len() < 3 && end.bytes().all(|byte| byte == b'0'));
    let whole = zeros.map_or(code, |own| own.0);
    let is_grouped = whole.split(marks).skip(1).all(|group| group.len() == 3);
    let digits = whole.replace(marks, "");
    let is_certain = || {
        is_grouped && !whole.contains('.') && digits.len() > 7 && !digits.ends_with("00") && is_id(&digits)
    };
    let is_number = is_digits(code.get(..1)?) && is_digits(&digits.replace(['E', 'e'], ""));
    (is_number && (is_known || is_digits(&digits) && is_certain()))
        .then_some("a spreadsheet has written a SNOMED CT id as a number")
}

/// Its last three digits are its partition and Verhoeff's check digit.
fn is_id(digits: &str) -> bool {
    const PERMUTATION: [u8; 10] = [1, 5, 7, 6, 2, 8, 3, 0, 9, 4];
    let dihedral =
        |a: u8, b: u8| (if a < 5 { a + b } else { a + 10 - b }) % 5 + 5 * u8::from((a < 5) != (b < 5));
    let check = digits.bytes().rev().enumerate().fold(0, |sum, (place, digit)| {
        dihedral(sum, (0..place % 8).fold(digit - b'0', |digit, _| PERMUTATION[usize::from(digit)]))
    });
    check == 0 && matches!(digits.as_bytes(), [b'1'..=b'9', _, _, .., b'0' | b'1', b'0'..=b'6', _])
}

#[cfg(test)]
mod tests {
    use super::{SYSTEMS, damage};

    #[test]
    fn only_a_damaged_id_is_told() {
        let whole = ["22298006", "828801000000101", "999000011000000103", "123", "22298006:1=2"];
        assert_eq!(whole.map(|code| damage(code, SYSTEMS[0])), [None; 5]);
        for code in ["22298006.0", "22,298,006", "22 298 006", "22298006,00"] {
            assert!(damage(code, SYSTEMS[2]).and(damage(code, "")).is_some(), "{code}");
        }
        for code in
            ["22.298.006", "2.2298006E7", "999000011000000000", "999000011000000128", "828801000000000"]
        {
            assert!(damage(code, SYSTEMS[1]).is_some() && damage(code, "").is_none(), "{code}");
        }
        assert_eq!(["250.0", "10000000.0", "1.2.840"].map(|code| damage(code, "")), [None; 3]);
    }
}
