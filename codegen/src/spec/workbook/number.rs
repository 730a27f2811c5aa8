//! A number as its cell shows it. Where that hides or adds something, the cause is given instead.

use super::DATE;

/// A spreadsheet keeps so many digits of a number.
const DIGITS: usize = 15;

/// The formats that `.xlsx` and `.xls` know by number. Those of dates vary by country, and any date stands for them.
pub(super) fn built_in_format(id: usize) -> &'static str {
    match id {
        1 | 59 => "0",
        2 | 60 => "0.00",
        3 | 37 | 38 | 41 | 61 => "#,##0",
        4 | 39 | 40 | 43 | 62 => "#,##0.00",
        5 | 6 | 42 => "$#,##0",
        7 | 8 | 44 => "$#,##0.00",
        9 | 67 => "0%",
        10 | 68 => "0.00%",
        11 | 48 => "0.00E+00",
        12 | 13 | 69 | 70 => "# ?/?",
        14..=22 | 27..=36 | 45..=47 | 50..=58 | 71..=81 => "yyyy",
        _ => "General",
    }
}

/// With all the digits that it holds.
pub(super) fn general(number: f64) -> String {
    format!("{number:.*e}", DIGITS - 1).parse().unwrap_or(number).to_string()
}

/// What a cell shows, if that is the whole of its number and can be a code.
pub(super) fn faithful(number: f64, shown: &str) -> Result<String, String> {
    let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
    let (held, is_mark) = (general(number), |c| matches!(c, ',' | '.' | '\u{a0}' | '\u{202f}'));
    let whole_digits = digits(held.split('.').next().unwrap_or_default()).len();
    let is_grouped = shown.split_once(is_mark).is_some_and(|(first, rest)| {
        (1..whole_digits).contains(&digits(first).len())
            && rest.split(is_mark).next().unwrap_or(rest).len() == 3
    });
    let cause = if whole_digits > DIGITS {
        "is a number too long to keep its digits".to_owned()
    } else if shown.contains("E+")
        || !digits(shown).contains(digits(&held).trim_matches('0'))
        || digits(shown).is_empty()
    {
        format!("is a number that is shown as `{shown}`, without all its digits")
    } else if is_grouped {
        "is a number that is shown with separators of thousands".to_owned()
    } else {
        // The reader's country decides the decimal mark, and a table always has a point.
        let pointed = shown.replace(',', ".");
        return Ok(if pointed.parse::<f64>().is_ok() { pointed } else { shown.to_owned() });
    };
    Err(format!("`{held}` {cause}"))
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// With whether it shows a zero that does not count.
    Digit(bool),
    Point,
    Comma,
    Percent,
    General,
    Literal(char),
}

/// A number under a format code of `.xlsx` or `.xls`.
pub(super) fn formatted(number: f64, code: &str) -> Result<String, String> {
    let sections = sections(code).map_err(|is_date| match is_date {
        true => DATE.to_owned(),
        false => format!("`{}` is a number in the format `{code}`, which is not read", general(number)),
    })?;
    let wanted = if number < 0.0 { 1 } else { 2 * usize::from(number == 0.0) };
    let tokens = sections.get(wanted).unwrap_or(&sections[0]);
    let sign = if number < 0.0 && sections.len() == 1 { "-" } else { "" };
    let size = number.abs() * if tokens.contains(&Token::Percent) { 100.0 } else { 1.0 };
    let (before, after) =
        tokens.split_at(tokens.iter().position(|own| *own == Token::Point).unwrap_or(tokens.len()));
    let is_digit = |token: &Token| matches!(token, Token::Digit(_));
    let fixed = format!("{size:.*}", after.iter().filter(|own| is_digit(own)).count().min(DIGITS));
    let (whole, fraction) = fixed.split_once('.').unwrap_or((&fixed, ""));
    let text = |token: &Token| match token {
        Token::Point => ".".to_owned(),
        Token::Percent => "%".to_owned(),
        Token::General => general(size),
        Token::Literal(c) => c.to_string(),
        Token::Digit(_) | Token::Comma => String::new(),
    };
    // The whole part fills its places from the right, and the first place takes what is left.
    let (mut left, mut pieces) = (whole.trim_start_matches('0').to_owned(), Vec::new());
    for (index, token) in before.iter().enumerate().rev() {
        pieces.push(match token {
            Token::Digit(pads) if left.is_empty() => "0".repeat(usize::from(*pads)),
            Token::Digit(_) if before[..index].iter().any(is_digit) => left.split_off(left.len() - 1),
            Token::Digit(_) => std::mem::take(&mut left),
            Token::Comma if !left.is_empty() => ",".to_owned(),
            other => text(other),
        });
    }
    pieces.extend((!after.is_empty()).then_some(left));
    pieces.reverse();
    let mut fraction = fraction.trim_end_matches('0').chars();
    pieces.extend(after.iter().map(|token| match token {
        Token::Digit(pads) => fraction.next().map_or("0".repeat(usize::from(*pads)), String::from),
        other => text(other),
    }));
    faithful(number, format!("{sign}{}", pieces.concat()).trim())
}

/// The tokens for a positive number, then those for a negative one and for zero. The error tells if it is a date.
fn sections(code: &str) -> Result<Vec<Vec<Token>>, bool> {
    const LONGEST: usize = 255;
    let (mut sections, mut tokens, mut rest) = (Vec::new(), Vec::new(), code);
    while let Some(c) = rest.chars().next() {
        let after = &rest[c.len_utf8()..];
        let next = after.chars().next();
        rest = after;
        match c.to_ascii_lowercase() {
            _ if code.len() > LONGEST => return Err(false),
            'g' if after.to_ascii_lowercase().starts_with("eneral") => {
                tokens.push(Token::General);
                rest = &after["eneral".len()..];
            }
            '"' => {
                let (quoted, more) = after.split_once('"').unwrap_or((after, ""));
                tokens.extend(quoted.chars().map(Token::Literal));
                rest = more;
            }
            '[' => {
                let (inside, more) = after.split_once(']').ok_or(false)?;
                if inside.starts_with(['<', '>', '=']) || inside.chars().all(|c| "hmsHMS".contains(c)) {
                    return Err(inside.starts_with(char::is_alphabetic));
                }
                // Any other holds a colour, or a currency's sign and a country.
                let sign = inside.strip_prefix('$').and_then(|own| own.split('-').next());
                tokens.extend(sign.unwrap_or_default().chars().map(Token::Literal));
                rest = more;
            }
            '\\' | '_' | '*' => {
                tokens.extend(next.filter(|_| c == '\\').map(Token::Literal));
                rest = &after[next.map_or(0, char::len_utf8)..];
            }
            ';' => sections.push(std::mem::take(&mut tokens)),
            '0' | '#' | '?' => tokens.push(Token::Digit(c == '0')),
            '.' if !tokens.contains(&Token::Point) => tokens.push(Token::Point),
            // A comma after the last digit divides by a thousand.
            ',' if matches!(next, Some('0' | '#' | '?')) => tokens.push(Token::Comma),
            '%' => tokens.push(Token::Percent),
            '@' => tokens.push(Token::General),
            'd' | 'm' | 'y' | 'h' | 's' => return Err(true),
            ',' | 'e' | '/' => return Err(false),
            _ => tokens.push(Token::Literal(c)),
        }
    }
    sections.push(if code.is_empty() { vec![Token::General] } else { tokens });
    Ok(sections)
}

#[cfg(test)]
mod tests {
    use super::formatted;

    #[test]
    fn a_number_is_what_its_format_shows() {
        for (number, code, shown) in [
            (250.1, "0.00", "250.10"),
            (250.1, "General", "250.1"),
            (0.1 + 0.2, "General", "0.3"),
            (1.0, "00", "01"),
            (123.0, "00", "123"),
            (0.0, "0", "0"),
            (-1.0, "00", "-01"),
            (-1.0, "0;[Red]\\-0", "-1"),
            (3.5, "000.0#", "003.5"),
            (88674.0, "0\\-0", "8867-4"),
            (12.0, "\"R\"000", "R012"),
            (0.5, "0%", "50%"),
            (999.0, "#,##0", "999"),
            (828801000000101.0, "@", "828801000000101"),
        ] {
            assert_eq!(formatted(number, code).as_deref(), Ok(shown), "{code}");
        }
    }

    #[test]
    fn a_format_that_hides_or_adds_something_is_refused() {
        for (number, code, cause) in [
            (250.14, "0.0", "shown as `250.1`, without all its digits"),
            (22298006.0, "#,##0", "separators of thousands"),
            (22298006.0, "0.00E+00", "which is not read"),
            (1e15, "0", "too long"),
            (5.0, ";;;", "without all its digits"),
            (46000.0, "[$-809]dd/mm/yyyy", "a date"),
        ] {
            let said = formatted(number, code).unwrap_err();
            assert!(said.contains(cause), "{code}: {said}");
        }
    }
}
