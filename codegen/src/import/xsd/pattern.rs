//! XML Schema's own dialect of regular expressions, put into that of a table.
//!
//! It has no anchors, its `.`, `\d` and `\w` take other characters, and it subtracts classes in its own way.

use std::iter::Peekable;
use std::str::Chars;

type Text<'a> = Peekable<Chars<'a>>;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// The blocks of Europe's scripts and of common signs. A pattern with any other is left out.
const BLOCKS: &[(&str, u32, u32)] = &[
    ("BasicLatin", 0x0000, 0x007F),
    ("Latin-1Supplement", 0x0080, 0x00FF),
    ("LatinExtended-A", 0x0100, 0x017F),
    ("LatinExtended-B", 0x0180, 0x024F),
    ("IPAExtensions", 0x0250, 0x02AF),
    ("SpacingModifierLetters", 0x02B0, 0x02FF),
    ("CombiningDiacriticalMarks", 0x0300, 0x036F),
    ("Greek", 0x0370, 0x03FF),
    ("Cyrillic", 0x0400, 0x04FF),
    ("Hebrew", 0x0590, 0x05FF),
    ("Arabic", 0x0600, 0x06FF),
    ("LatinExtendedAdditional", 0x1E00, 0x1EFF),
    ("GreekExtended", 0x1F00, 0x1FFF),
    ("GeneralPunctuation", 0x2000, 0x206F),
    ("CurrencySymbols", 0x20A0, 0x20CF),
    ("MathematicalOperators", 0x2200, 0x22FF),
];

/// Classes are subtracted no deeper.
const DEEPEST: usize = 32;

const MALFORMED: &str = "it is no pattern of XML Schema";

/// The same pattern as a table writes it, or why there is none.
pub(super) fn translate(pattern: &str) -> Result<String, String> {
    let (mut text, mut regex, mut can_repeat) = (pattern.chars().peekable(), String::new(), false);
    let mut depth = 0_usize;
    while let Some(c) = text.next() {
        regex += &match c {
            '?' | '*' | '+' if can_repeat => c.to_string(),
            '{' if can_repeat => {
                let count: String = text.by_ref().take_while(|c| *c != '}').collect();
                if !crate::import::pattern!(r"^[0-9]+(,[0-9]*)?$").is_match(&count) {
                    return Err(MALFORMED.to_owned());
                }
                format!("{{{count}}}")
            }
            '?' | '*' | '+' | '{' | ']' => return Err(MALFORMED.to_owned()),
            '(' | ')' | '|' => {
                depth =
                    (depth + usize::from(c == '(')).checked_sub(usize::from(c == ')')).ok_or(MALFORMED)?;
                c.to_string()
            }
            '.' => r"[^\n\r]".to_owned(),
            '[' => class(&mut text, 0)?,
            '\\' => escape(&mut text)?.0,
            // A table's cell loses a space that is at its edge or beside another.
            ' ' if !regex.is_empty() && text.peek().is_some_and(|next| *next != ' ') => c.to_string(),
            '-' => c.to_string(),
            _ => literal(c),
        };
        can_repeat = !"?*+{(|".contains(c);
    }
    if depth == 0 {
        Ok(if regex.is_empty() { "()".to_owned() } else { regex })
    } else {
        Err(MALFORMED.to_owned())
    }
}

/// A text that is to match only itself.
pub(super) fn quoted(text: &str) -> String {
    text.chars().map(literal).collect()
}

fn literal(c: char) -> String {
    match c {
        _ if regex_syntax::is_meta_character(c) => format!("\\{c}"),
        _ if c.is_ascii_graphic() && !"`<".contains(c) => c.to_string(),
        _ => format!(r"\x{{{:X}}}", u32::from(c)),
    }
}

/// What follows a backslash, and whether it is one character.
fn escape(text: &mut Text) -> Result<(String, bool), String> {
    let class = match text.next().ok_or(MALFORMED)? {
        c @ ('n' | 'r' | 't') => return Ok((format!("\\{c}"), true)),
        c if c.is_ascii_punctuation() => return Ok((literal(c), true)),
        c @ ('s' | 'S' | 'i' | 'I' | 'c' | 'C') => format!("\\{c}"),
        'd' => r"\p{Nd}".to_owned(),
        'D' => r"\P{Nd}".to_owned(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'W' => r"[\p{P}\p{Z}\p{C}]".to_owned(),
        c @ ('p' | 'P') if text.next() == Some('{') => {
            let name: String = text.take_while(|c| *c != '}').collect();
            match BLOCKS.iter().find(|block| name.strip_prefix("Is") == Some(block.0)) {
                Some((_, first, last)) => {
                    format!(r"[{}\x{{{first:X}}}-\x{{{last:X}}}]", if c == 'P' { "^" } else { "" })
                }
                None if CATEGORIES.split(' ').any(|own| own == name) => format!("\\{c}{{{name}}}"),
                None => return Err(format!("the characters of `{name}` are not known")),
            }
        }
        _ => return Err(MALFORMED.to_owned()),
    };
    Ok((class, false))
}

/// What follows a `[`.
fn class(text: &mut Text, depth: usize) -> Result<String, String> {
    let member =
        |text: &mut Text| match text.next().filter(|c| *c != '[' && depth < DEEPEST).ok_or(MALFORMED)? {
            '\\' => escape(text),
            // These mean nothing more in a class, and read better bare.
            c @ ('.' | '+' | '*' | '?' | '(' | ')') => Ok((c.to_string(), true)),
            c => Ok((literal(c), true)),
        };
    let (sign, mut members) = (if text.next_if_eq(&'^').is_some() { "^" } else { "" }, String::new());
    // Inside another class, `[:` would open one of POSIX.
    let own =
        |members: &str| format!("[{sign}{}{members}]", if members.starts_with(':') { "\\" } else { "" });
    loop {
        let mut ahead = text.clone();
        match (ahead.next(), ahead.next()) {
            (Some(']'), _) if members.is_empty() => return Err(MALFORMED.to_owned()),
            (Some(']'), _) => return Ok(text.next().map(|_| own(&members)).unwrap_or_default()),
            (Some('-'), Some('[')) if !members.is_empty() => {
                *text = ahead;
                let subtracted = class(text, depth + 1)?;
                text.next_if_eq(&']').ok_or(MALFORMED)?;
                return Ok(format!("[{}--{subtracted}]", own(&members)));
            }
            _ => {}
        }
        let (first, is_single) = member(text)?;
        members += &first;
        let mut ahead = text.clone();
        if is_single && ahead.next() == Some('-') && !matches!(ahead.peek(), Some('[' | ']')) {
            *text = ahead;
            let (last, is_single) = member(text)?;
            members += &format!("-{}", is_single.then_some(last).ok_or(MALFORMED)?);
        }
    }
}
