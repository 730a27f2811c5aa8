//! The plain text of a CDA narrative or of XHTML, in which what the markup kept apart stays apart.

use std::borrow::Cow;

use crate::{Content, Element};

/// Cells `1` and `20` must not read as `120`, nor ten cubed as `103`.
pub(crate) fn text(element: &Element) -> Cow<'_, str> {
    if is_deleted(element) {
        return Cow::Borrowed("");
    }
    if element.children().next().is_none() {
        return element.text();
    }
    let mut lines = Lines::default();
    lines.add_content(element);
    Cow::Owned(lines.text)
}

/// Whether an element's content is struck out, by its name, a revision mark, FHIR's class for that or a style.
pub fn is_deleted(element: &Element) -> bool {
    let has = |name, word| element.attribute(name).is_some_and(|own| own.to_ascii_lowercase().contains(word));
    matches!(local_name(element), "del" | "s" | "strike")
        || has("revised", "delete")
        || element
            .attribute("class")
            .is_some_and(|all| all.split_ascii_whitespace().any(|own| own == "strikethrough"))
        || has("style", "line-through")
}

#[derive(Default)]
struct Lines {
    text: String,
    /// A block began or ended after the last text.
    needs_line: bool,
}

impl Lines {
    /// A deleted block or cell still keeps its neighbours apart.
    fn add_content(&mut self, element: &Element) {
        if is_deleted(element) {
            return;
        }
        let mut has_cell = false;
        for content in element.content() {
            match content {
                // The layout between rows and cells is no text.
                Content::Text(text) if (self.needs_line || has_cell) && text.trim_ascii().is_empty() => {}
                Content::Text(text) => self.add(text),
                Content::Element(cell) if matches!(local_name(cell), "td" | "th") => {
                    if std::mem::replace(&mut has_cell, true) {
                        self.add("\t");
                    }
                    self.add_content(cell);
                }
                Content::Element(child) => self.add_element(child),
            }
        }
    }

    fn add_element(&mut self, element: &Element) {
        let mut between = |before: &str, after: &str| {
            self.add(before);
            self.add_content(element);
            self.add(after);
        };
        match local_name(element) {
            "del" | "s" | "strike" | "reference" | "thumbnail" => {}
            "sup" | "sub" | "footnote" if is_deleted(element) => {}
            "sup" => between("^", ""),
            "sub" => between("_", ""),
            "footnote" => between(" [", "]"),
            "content" | "linkHtml" | "footnoteRef" | "a" | "abbr" | "acronym" | "b" | "bdo" | "big"
            | "cite" | "code" | "dfn" | "em" | "i" | "ins" | "kbd" | "q" | "samp" | "small" | "span"
            | "strong" | "tt" | "var" => self.add_content(element),
            _ => {
                self.needs_line = true;
                self.add_content(element);
                self.needs_line = true;
            }
        }
    }

    fn add(&mut self, text: &str) {
        if !text.is_empty() && std::mem::take(&mut self.needs_line) && !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.push_str(text);
    }
}

fn local_name(element: &Element) -> &str {
    element.name().trim_start_matches("xhtml:")
}
