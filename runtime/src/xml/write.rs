//! A document as UTF-8 XML, indented where spaces cannot matter.

use std::fmt::Write;

use super::escape::{Context, escape};
use super::names::{INDENTATION, PREFIXES, XSI, is_local_name, keeps_spaces};
use crate::document::{Home, Node, Notes, same};
use crate::report::{Notice, shown};

/// The text to write for an element as its input spelled it, if that still means the same.
pub(crate) type Verbatim = fn(Node<'_>) -> Option<&str>;

/// Writes a document, or with `is_document` false a fragment with no declaration.
pub(crate) fn write(root: Node, is_document: bool, verbatim: Option<Verbatim>) -> Result<String, Notice> {
    let mut writer = XmlWriter {
        out: String::with_capacity(if is_document { root.document().size() } else { 0 }),
        used: [false; PREFIXES.len()],
        declarations_at: None,
        verbatim,
    };
    if is_document {
        writer.out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        for instruction in root.content().filter_map(Node::as_instruction) {
            writer.out.extend([instruction, "\n"]);
        }
    }
    writer
        .declaring(root, Scope { home: None, default: "", depth: 0, indents: true })
        .map_err(|refusal| *refusal)?;
    if is_document {
        writer.out.push('\n');
    }
    writer.out.shrink_to_fit();
    Ok(writer.out)
}

struct XmlWriter {
    out: String,
    used: [bool; PREFIXES.len()],
    /// Where the declarations of the prefixes in `used` go, once that is known.
    declarations_at: Option<usize>,
    verbatim: Option<Verbatim>,
}

#[derive(Clone, Copy)]
struct Scope<'a> {
    home: Option<Home>,
    default: &'a str,
    depth: usize,
    indents: bool,
}

enum Spelling<'a> {
    Bare,
    Prefixed(usize, &'a str),
    Expanded(&'a str, &'a str),
}

#[inline(never)]
fn spelling(name: &str) -> Option<Spelling<'_>> {
    if is_local_name(name) { Some(Spelling::Bare) } else { qualified(name) }
}

fn qualified(name: &str) -> Option<Spelling<'_>> {
    if let Some((uri, local)) = name.strip_prefix('{').and_then(|name| name.rsplit_once('}')) {
        return is_local_name(local).then_some(Spelling::Expanded(uri, local));
    }
    let (prefix, local) = name.split_once(':').filter(|(_, local)| is_local_name(local))?;
    Some(Spelling::Prefixed(PREFIXES.iter().position(|known| known.0 == prefix)?, local))
}

/// Whether a receiver may cut out the children of this element of an envelope, and parse each alone.
fn holds_parts(name: &str) -> bool {
    matches!(name, "{}detail" | "itk:payload")
        || matches!(name.split_once(':'), Some(("soap" | "soap12", "Header" | "Body" | "Detail")))
}

impl XmlWriter {
    /// Writes an element that declares the prefixes used in it: the root, or a part of an envelope.
    fn declaring<'a>(&mut self, element: Node<'a>, outer: Scope<'a>) -> Result<(), Box<Notice>> {
        let outside = (std::mem::take(&mut self.used), self.declarations_at.take());
        self.element(element, outer)?;
        let used = PREFIXES.iter().zip(self.used).filter(|((prefix, _), used)| *used && *prefix != "xml");
        let declarations: String =
            used.map(|((prefix, uri), _)| format!(" xmlns:{prefix}=\"{uri}\"")).collect();
        self.out.insert_str(self.declarations_at.unwrap_or(0), &declarations);
        (self.used, self.declarations_at) = outside;
        Ok(())
    }

    fn element<'a>(&mut self, element: Node<'a>, outer: Scope<'a>) -> Result<(), Box<Notice>> {
        let start = self.out.len();
        self.tags_and_content(element, outer).map_err(|notice| notice.inside(element))?;
        // Most were spelled as they are written here, and then nobody need check that the two mean the same.
        if let Some(verbatim) = self.verbatim.filter(|_| !element.has(Notes::PLAIN))
            && element.spelling().is_some_and(|spelled| *spelled != self.out[start..])
            && let Some(spelled) = verbatim(element)
        {
            self.out.replace_range(start.., spelled);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tags_and_content<'a>(&mut self, element: Node<'a>, outer: Scope<'a>) -> Result<(), Box<Notice>> {
        let name = element.name();
        let home = outer.home.or(element.home());
        let spelled = if element.has(Notes::PLAIN) { Some(Spelling::Bare) } else { spelling(name) };
        let (tag, default) = match spelled.ok_or_else(unwritable_name)? {
            Spelling::Bare => (name, home.map_or("", Home::uri)),
            // Browsers and FHIR both want XHTML without a prefix.
            Spelling::Prefixed(index, local) if PREFIXES[index].0 == "xhtml" => (local, PREFIXES[index].1),
            Spelling::Prefixed(index, _) => {
                self.used[index] = true;
                (name, outer.default)
            }
            Spelling::Expanded(uri, local) => (local, uri),
        };
        self.out.push('<');
        self.out.push_str(tag);
        if !std::ptr::eq(default, outer.default) && default != outer.default {
            self.rare_attribute("xmlns", default)?;
        }
        self.declarations_at.get_or_insert(self.out.len());
        let mut scope = Scope { home, default, depth: outer.depth + 1, indents: outer.indents };
        match element.has(Notes::PLAIN) {
            true => self.plain_attributes(element),
            false => self.attributes(element, scope)?,
        }
        if element.content().all(|own| own.as_instruction().is_some()) {
            self.out.push_str("/>");
            return Ok(());
        }
        self.out.push('>');
        let has_text = element.content().any(|own| own.as_text().is_some());
        scope.indents &= !has_text && !keeps_spaces(name.as_bytes(), home);
        // The code of a SOAP fault is a qualified name.
        if home.is_none()
            && matches!(name, "{}faultcode" | "soap12:Value")
            && let Some(Spelling::Prefixed(index, _)) = qualified(&element.text())
        {
            self.used[index] = true;
        }
        let is_in_home = home.is_some_and(|home| same(home.uri(), default));
        for child in element.content() {
            if child.is_element() {
                self.indent(scope, scope.depth);
                if home.is_none() && (child.home().is_some() || holds_parts(name)) {
                    self.declaring(child, scope)?;
                } else if !(is_in_home && self.leaf(child)) {
                    self.element(child, scope)?;
                }
            } else if let Some(text) = child.as_text() {
                escape(text, Context::Text, &mut self.out).map_err(unwritable)?;
            }
        }
        self.indent(scope, outer.depth);
        self.out.push_str("</");
        self.out.push_str(tag);
        self.out.push('>');
        Ok(())
    }

    /// Writes an element that has nothing but plain attributes, as most do, and tells whether it is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaf(&mut self, element: Node) -> bool {
        let is_leaf = element.is_empty() && element.has(Notes::PLAIN);
        if is_leaf {
            self.out.push('<');
            self.out.push_str(element.name());
            self.plain_attributes(element);
            self.out.push_str("/>");
        }
        is_leaf
    }

    #[inline]
    fn indent(&mut self, scope: Scope, depth: usize) {
        if scope.indents {
            // A copy of a known length needs no call.
            let end = self.out.len() + 1 + 2 * depth;
            self.out.push_str(INDENTATION);
            self.out.truncate(end);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain_attributes(&mut self, element: Node) {
        for (name, value) in element.attributes() {
            self.start_attribute(name);
            self.out.push_str(value);
            self.out.push('"');
        }
    }

    #[inline(never)]
    fn attributes(&mut self, element: Node, scope: Scope) -> Result<(), Box<Notice>> {
        for (index, (name, value)) in element.attributes().enumerate() {
            let written = match is_local_name(name) && name != "xmlns" {
                true => self.attribute(name, value),
                false => self.other_attribute(index, name, value, scope),
            };
            written.map_err(|mut notice| {
                let _ = write!(notice.path, "@{}", shown(name));
                notice
            })?;
        }
        Ok(())
    }

    #[inline(never)]
    fn other_attribute(
        &mut self,
        index: usize,
        name: &str,
        value: &str,
        scope: Scope,
    ) -> Result<(), Box<Notice>> {
        if name == "xsi:type" {
            return self.xsi_type(value, scope);
        }
        match spelling(name) {
            Some(Spelling::Prefixed(known, _)) => {
                self.used[known] = true;
                self.rare_attribute(name, value)
            }
            Some(Spelling::Expanded(uri, local)) if !uri.is_empty() => self
                .rare_attribute(&format!("xmlns:ns{index}"), uri)
                .and_then(|()| self.rare_attribute(&format!("ns{index}:{local}"), value)),
            _ => Err(unwritable_name()),
        }
    }

    fn xsi_type(&mut self, value: &str, scope: Scope) -> Result<(), Box<Notice>> {
        self.used[XSI] = true;
        let (uri, local) = match spelling(value) {
            Some(Spelling::Bare) => (scope.home.map_or("", Home::uri), value),
            Some(Spelling::Prefixed(known, _)) => {
                self.used[known] = true;
                ("", value)
            }
            Some(Spelling::Expanded(uri, local)) => (uri, local),
            None => ("", value.strip_prefix("{}").unwrap_or(value)),
        };
        if uri.is_empty() || uri == scope.default {
            return self.rare_attribute("xsi:type", local);
        }
        self.rare_attribute("xmlns:type", uri)?;
        self.rare_attribute("xsi:type", &format!("type:{local}"))
    }

    #[inline(never)]
    fn rare_attribute(&mut self, name: &str, value: &str) -> Result<(), Box<Notice>> {
        self.attribute(name, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attribute(&mut self, name: &str, value: &str) -> Result<(), Box<Notice>> {
        self.start_attribute(name);
        escape(value, Context::Attribute, &mut self.out).map_err(unwritable)?;
        self.out.push('"');
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_attribute(&mut self, name: &str) {
        if name == "value" {
            return self.out.push_str(" value=\"");
        }
        self.out.push(' ');
        self.out.push_str(name);
        self.out.push_str("=\"");
    }
}

#[cold]
fn unwritable(c: char) -> Box<Notice> {
    Notice::error("unwritable", 0, format!("XML cannot carry the character U+{:04X}", u32::from(c))).into()
}

#[cold]
fn unwritable_name() -> Box<Notice> {
    Notice::error("unwritable", 0, "this is no XML name, or its prefix is not known").into()
}
