//! XML that others wrote, parsed within the limits.

use std::path::Path;

use roxmltree::{Document, ParsingOptions};

use crate::fault::{Fault, Place};
use crate::limits::{ATTRIBUTES, BYTES, DEPTH, NODES};

/// The most entities that the parser expands inside one.
const NESTED_ENTITIES: usize = 255;

/// Entities that the file itself declares are expanded. Nothing is fetched.
pub(crate) fn parse<'a>(file: &Path, text: &'a str) -> Result<Document<'a>, Fault> {
    measure(file, text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        Place::new(file, error.pos().row as usize).fault(format!("is not well-formed XML: {error}"))
    })
}

/// The parser recurses and has no bounds of its own, so the tags are counted first. Whatever is malformed is left to it.
fn measure(file: &Path, text: &str) -> Result<(), Fault> {
    let place = |at: usize| Place::new(file, text[..at].matches('\n').count() + 1);
    let (mut at, mut depth, mut nodes, mut expansion) = (0, 0_usize, 0, 0);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let tag = &text[start..];
        let asides = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        let (length, quoted) = match asides.into_iter().find(|(open, _)| tag.starts_with(open)) {
            Some((_, close)) => (tag.find(close).unwrap_or(tag.len()), 0),
            None => tag_length(tag),
        };
        let tag = &tag[..length];
        if tag.starts_with("<!ENTITY") {
            let is_nested = tag.matches('&').count() > tag.matches("&#").count();
            expansion = expansion.max(length);
            // Markup in an entity is counted as if it were all used at once.
            depth += tag.matches('<').count() - 1;
            let copies = text.matches('&').count() * if is_nested { NESTED_ENTITIES } else { 1 };
            BYTES.check(copies.saturating_mul(expansion), &place(start))?;
            NODES.check(copies.saturating_mul(depth), &place(start))?;
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with("<!") && !tag.starts_with("<?") && !tag.ends_with('/') {
            depth += 1;
        }
        nodes += usize::from(!tag.starts_with("</")) + quoted;
        let counts = [(DEPTH, depth), (NODES, nodes), (ATTRIBUTES, quoted)];
        if let Some((limit, _)) = counts.into_iter().find(|(limit, count)| *count > limit.most) {
            return Err(limit.fault(&place(start)));
        }
        at = start + length.max(1);
    }
    Ok(())
}

/// Up to the end of a tag, or the `[` of a DOCTYPE, with the number of its quoted values.
fn tag_length(tag: &str) -> (usize, usize) {
    let (mut quote, mut quoted) = (None, 0);
    let length = tag.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => (quote, quoted) = (Some(byte), quoted + 1),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    });
    (length.unwrap_or(tag.len()), quoted)
}

/// Finds the parts of office documents by their local names, since each format has several namespaces.
pub(crate) trait LocalNames<'a>: Sized {
    fn is(self, name: &str) -> bool;
    fn value_of(self, attribute: &str) -> Option<&'a str>;
    /// The first element at a path of children.
    fn child(self, path: &[&str]) -> Option<Self>;
    fn all(self, name: &str) -> impl Iterator<Item = Self>;
}

impl<'a> LocalNames<'a> for roxmltree::Node<'a, '_> {
    fn is(self, name: &str) -> bool {
        self.tag_name().name() == name
    }

    fn value_of(self, attribute: &str) -> Option<&'a str> {
        self.attributes().find(|own| own.name() == attribute).map(|own| own.value())
    }

    fn child(self, path: &[&str]) -> Option<Self> {
        path.iter().try_fold(self, |node, name| node.all(name).next())
    }

    fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.is(name))
    }
}
