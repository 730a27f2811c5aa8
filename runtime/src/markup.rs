//! The plain text of a CDA narrative or of XHTML, in which what the markup kept apart stays apart.

use std::borrow::Cow;

use crate::{Content, Element};

/// Cells `1` and `20` must not read as `120`, nor ten cubed as `103`.
pub(crate) fn text(element: &Element) -> Cow<'_, str> {
    if element.children().next().is_none() {
        return element.text();
    }
    let mut lines = Lines::default();
    lines.add_content(element);
    Cow::Owned(lines.text)
}

#[derive(Default)]
struct Lines {
    text: String,
    /// A block began or ended after the last text.
    needs_line: bool,
}

impl Lines {
    fn add_content(&mut self, element: &Element) {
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
            _ if element.attribute("revised").is_some_and(|how| how.trim_ascii() == "delete") => {}
            "del" | "reference" | "thumbnail" => {}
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
