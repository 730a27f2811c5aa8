//! The order of children that a `Content` property gives.

use super::Builder;
use super::ir::{PatternId, Shape, TypeId};
use crate::fault::{Fault, Place};

impl Builder {
    /// Compiles a `Content` property over the indexes of the type's members.
    pub(super) fn content(&self, id: TypeId, content: &str, place: &Place) -> Result<PatternId, Fault> {
        let members: Vec<_> =
            self.model.types[id].rows.iter().filter(|row| row.shape != Shape::Attribute).collect();
        let (mut regex, mut rest) = (String::new(), content);
        while let Some(first) = rest.chars().next() {
            let is_repeat = rest.starts_with('{') && rest[1..].starts_with(|c: char| c.is_ascii_digit());
            let starts_item = regex.is_empty()
                || content[..content.len() - rest.len()].trim_end().ends_with([',', '(', '|']);
            let length = match first {
                '{' if is_repeat => rest.find('}').map_or(1, |end| end + 1),
                '(' | ')' | '|' | '?' | '+' | ',' | ' ' => 1,
                '*' if !starts_item => 1,
                _ => {
                    let start = if first == '{' { rest.find('}').unwrap_or(0) } else { first.len_utf8() };
                    let length = rest[start..]
                        .find([' ', ',', '(', ')', '|', '?', '*', '+', '{'])
                        .map_or(rest.len(), |end| start + end);
                    let name = &rest[..length];
                    let index = members.iter().position(|row| row.name == name).filter(|index| *index < 128);
                    regex += &format!(
                        "\\x{:02x}",
                        index.ok_or_else(|| self.no_such_member(id, Shape::Element, name, place))?
                    );
                    rest = &rest[length..];
                    continue;
                }
            };
            regex += if matches!(first, ',' | ' ') { "" } else { &rest[..length] };
            rest = &rest[length..];
        }
        let declared = &self.model.types[id];
        self.pattern(content, &regex, &[&format!("{} order", declared.rust_name)], declared.pack, place)
    }
}
