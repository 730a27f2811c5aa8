//! The words, names and constants of a test.

use super::Parser;
use crate::fault::Fault;

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "_-.:".contains(c)
}

impl<'a> Parser<'a> {
    pub(super) fn end<T>(&self, value: T) -> Result<T, Fault> {
        if self.rest.trim().is_empty() { Ok(value) } else { Err(self.expected("`and`, `or` or the end")) }
    }

    pub(super) fn fault(&self, cause: impl Into<String>) -> Fault {
        self.place.fault(cause).suggest("see Rules in the manual")
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match self.rest.trim() {
            "" => "the end".to_owned(),
            rest => format!("`{}`", rest.chars().take(30).collect::<String>()),
        };
        self.fault(format!("expected {what} in the test, but found {found}"))
    }

    fn after(&self, token: &str) -> Option<&'a str> {
        let is_word = token.ends_with(char::is_alphabetic);
        self.rest.trim_start().strip_prefix(token).filter(|rest| !is_word || !rest.starts_with(is_name_char))
    }

    pub(super) fn is_at(&self, token: &str) -> bool {
        self.after(token).is_some()
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.after(token).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn need(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn name(&mut self) -> Result<&'a str, Fault> {
        let text = self.rest.trim_start();
        let uri = if text.starts_with('{') { text.find('}').map_or(0, |end| end + 1) } else { 0 };
        let length = text[uri..].find(|c| !is_name_char(c)).map_or(text.len(), |end| uri + end);
        if length == 0 {
            return Err(self.expected("a name"));
        }
        self.rest = &text[length..];
        Ok(&text[..length])
    }

    /// The name before the bracket that comes next, if a bracket does.
    pub(super) fn function_ahead(&self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(text.find(|c| !is_name_char(c))?);
        Some(name).filter(|name| !name.is_empty() && rest.starts_with('('))
    }

    pub(super) fn numeral(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let length = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let numeral =
            Some(&text[..length]).filter(|own| !own.starts_with('.') && own.parse::<f64>().is_ok())?;
        self.rest = &text[length..];
        Some(numeral)
    }

    pub(super) fn is_at_literal(&self) -> bool {
        self.rest.trim_start().starts_with(['\'', '"'])
    }

    pub(super) fn literal(&mut self) -> Result<String, Fault> {
        let text = self.rest.trim_start();
        let quote = text.chars().next().filter(|c| matches!(c, '\'' | '"'));
        let (value, rest) = quote
            .and_then(|quote| text[1..].split_once(quote))
            .ok_or_else(|| self.expected("a quoted value"))?;
        self.rest = rest;
        Ok(value.to_owned())
    }

    pub(super) fn literals(&mut self) -> Result<Vec<String>, Fault> {
        let mut values = vec![self.literal()?];
        while self.eat(",") {
            values.push(self.literal()?);
        }
        Ok(values)
    }
}
