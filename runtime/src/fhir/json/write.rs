//! A document as indented JSON.

use std::fmt::Write;

use smallvec::SmallVec;

use super::{Form, KEPT, RESOURCE_TYPE, is_kept, unconvertible, unwritable};
use crate::document::{Node, Notes};
use crate::fhir::narrative;
use crate::json::{Kind, number_length};
use crate::report::{Notice, shown};
use crate::tables::Model;

pub(crate) fn write(root: Node, model: &'static Model) -> Result<String, Notice> {
    let mut writer = JsonWriter { out: String::with_capacity(4096), depth: 0, is_first: true };
    writer.object(root, Some(model))?;
    writer.out.push('\n');
    Ok(writer.out)
}

pub(super) fn string(text: &str, out: &mut String) {
    let needs_escape = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    out.push('"');
    if text.bytes().fold(false, |found, byte| found | needs_escape(byte)) {
        for c in text.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => out.extend(c.escape_default()),
                c if c < ' ' => drop(write!(out, "\\u{:04x}", u32::from(c))),
                c => out.push(c),
            }
        }
    } else {
        out.push_str(text);
    }
    out.push('"');
}

struct JsonWriter {
    out: String,
    depth: usize,
    /// Nothing has been written since the last opening bracket.
    is_first: bool,
}

/// A child, with its place among its parent's rows and its type. An unknown one has neither.
type Child<'e> = (Option<usize>, Node<'e>, Option<&'static Model>);

/// Whether a primitive has more than its value, which JSON puts in a member of its own.
fn has_shadow(primitive: Node) -> bool {
    primitive.attributes().any(|(name, _)| name != "value") || primitive.content().next().is_some()
}

impl JsonWriter {
    fn new_line(&mut self) {
        const DEEPEST: &str = "\n                                                                ";
        self.out.push_str(&DEEPEST[..DEEPEST.len().min(1 + 2 * self.depth)]);
    }

    fn open(&mut self, bracket: char) {
        self.out.push(bracket);
        (self.depth, self.is_first) = (self.depth + 1, true);
    }

    fn close(&mut self, bracket: char) {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            self.new_line();
        }
        self.out.push(bracket);
    }

    fn next(&mut self) {
        if !std::mem::take(&mut self.is_first) {
            self.out.push(',');
        }
        self.new_line();
    }

    fn key(&mut self, key: &str) {
        self.next();
        string(key, &mut self.out);
        self.out.push_str(": ");
    }

    fn object(&mut self, element: Node, model: Option<&'static Model>) -> Result<(), Notice> {
        self.members(element, model).map_err(|notice| notice.inside(element))
    }

    fn members(&mut self, element: Node, model: Option<&'static Model>) -> Result<(), Notice> {
        self.open('{');
        if let Some(resource) = model.filter(|model| model.attribute_count == 0) {
            self.key(RESOURCE_TYPE);
            string(resource.name, &mut self.out);
        }
        let is_primitive = model.is_some_and(|model| model.is_data_type);
        let is_hint = |name: &str| matches!(name, "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation");
        for (name, value) in
            element.attributes().filter(|(name, _)| !(is_hint(name) || is_primitive && *name == "value"))
        {
            if element.child(name).is_some() {
                let refusal = unwritable("JSON cannot tell this attribute from the element of its name");
                return Err(refusal.at(format!("/@{}", shown(name))));
            }
            self.key(name);
            string(value, &mut self.out);
        }
        let (mut children, mut rank) = (SmallVec::<[Child; 8]>::new(), 0);
        for child in element.content() {
            if child.is_element() {
                let found = model.and_then(|model| model.member(child.name(), rank));
                rank = found.map_or(rank, |found| found.0);
                children.push((found.map(|found| found.0), child, found.and_then(|found| found.1.model())));
            } else if child.as_text().is_some_and(|text| !text.trim_ascii().is_empty()) {
                return Err(unwritable("JSON has no place for the text in this element".to_owned()));
            }
        }
        // Of two kept members with one key, the first must stay the one that a reader takes.
        let kept_at = |child: Node| if is_kept(child) { child.offset() } else { 0 };
        children.sort_by_key(|(rank, child, _)| (rank.unwrap_or(usize::MAX), child.name(), kept_at(*child)));
        for group in children.chunk_by(|a, b| a.1.name() == b.1.name()) {
            let repeats = model.zip(group[0].0).is_some_and(|(model, rank)| model.members()[rank].max > 1);
            self.group(group, repeats || group.len() > 1)?;
        }
        self.close('}');
        Ok(())
    }

    /// Writes the children that have one name.
    fn group(&mut self, group: &[Child], is_array: bool) -> Result<(), Notice> {
        let (_, first, model) = group[0];
        let (name, mut elements) = (first.name(), group.iter().map(|child| child.1));
        if is_kept(first) {
            for kept in elements {
                self.key(kept.attribute("key").unwrap_or_default());
                self.out.push_str(kept.attribute("json").unwrap_or("null"));
            }
            return Ok(());
        }
        let is_plain =
            || elements.clone().all(|element| element.attribute("value").is_some() && !has_shadow(element));
        let form = model
            .map_or_else(|| if is_plain() { Form::Scalar(Kind::String) } else { Form::Object }, Form::of);
        match form {
            Form::Object => self.each(name, group, is_array, |writer, element| writer.object(element, model)),
            Form::Resource => {
                self.each(name, group, is_array, |writer, element| writer.resource(element, model))
            }
            Form::Narrative => self.each("div", group, is_array, |writer, div| {
                string(&narrative::text(div)?, &mut writer.out);
                Ok(())
            }),
            Form::Scalar(kind) => {
                let has_values = elements.clone().any(|element| {
                    element.attribute("value").is_some() || (is_array && !element.has(Notes::UNPADDED))
                });
                if has_values {
                    self.each(name, group, is_array, |writer, element| {
                        writer.scalar(element.attribute("value"), kind);
                        Ok(())
                    })?;
                }
                if has_values && !elements.any(has_shadow) {
                    return Ok(());
                }
                self.each(&format!("_{name}"), group, is_array, |writer, element| {
                    if has_shadow(element) || !has_values {
                        return writer.object(element, model);
                    }
                    writer.out.push_str("null");
                    Ok(())
                })
            }
        }
    }

    fn each(
        &mut self,
        key: &str,
        group: &[Child],
        is_array: bool,
        write: impl Fn(&mut Self, Node) -> Result<(), Notice>,
    ) -> Result<(), Notice> {
        self.key(key);
        if !is_array {
            return write(self, group[0].1);
        }
        self.open('[');
        for (_, element, _) in group {
            self.next();
            write(self, *element)?;
        }
        self.close(']');
        Ok(())
    }

    /// A value that is no number or boolean goes out as a string, so that it is neither lost nor changed.
    fn scalar(&mut self, value: Option<&str>, kind: Kind) {
        match (value, kind) {
            (None, _) => self.out.push_str("null"),
            (Some(text @ ("true" | "false")), Kind::Boolean) => self.out.push_str(text),
            (Some(text), Kind::Number) if number_length(text) == Some(text.len()) => self.out.push_str(text),
            (Some(text), _) => string(text, &mut self.out),
        }
    }

    fn resource(&mut self, holder: Node, container: Option<&'static Model>) -> Result<(), Notice> {
        let is_bare = holder.attributes().next().is_none() && holder.content().count() == 1;
        let Some(resource) = holder.children().next().filter(|_| is_bare) else {
            return Err(unwritable(format!(
                "JSON needs `{}` to hold one resource and nothing else",
                holder.name()
            )));
        };
        let model = container.and_then(|container| container.member(resource.name(), 0)?.1.model());
        let written = match (model, resource.child(KEPT).and_then(|kept| kept.attribute("json"))) {
            (Some(_), _) => self.object(resource, model),
            (None, Some(json)) => {
                self.out.push_str(json);
                Ok(())
            }
            (None, None) => Err(unconvertible().inside(resource)),
        };
        written.map_err(|notice| notice.inside(holder))
    }
}
