//! The plain text of a CDA narrative or of XHTML, in which what the markup kept apart stays apart.

use std::borrow::Cow;
use std::ops::Range;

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

/// How an element's content stands to the text around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// It is part of that text.
    Inline,
    /// It is raised or lowered, which this sign says in plain text.
    Script(char),
    /// It is an aside, which stands between these marks.
    Between(&'static str, &'static str),
    /// It is a cell of a table.
    Cell,
    /// It has lines of its own. So has an element that is not known.
    Block,
    /// It is no text.
    Hidden,
}

impl Flow {
    /// That of an element of CDA's narrative or of XHTML.
    pub fn of(element: &Element) -> Self {
        let style = element.attribute("style").unwrap_or_default().to_ascii_lowercase().replace(' ', "");
        match local_name(element) {
            "td" | "th" => Self::Cell,
            "reference" | "thumbnail" => Self::Hidden,
            "sup" | "sub" if element.content().next().is_none() => Self::Inline,
            "sup" => Self::Script('^'),
            "sub" => Self::Script('_'),
            "footnote" => Self::Between(" [", "]"),
            "footnoteRef" => Self::Between(" [see footnote", "]"),
            "img" | "renderMultiMedia" if alt(element).is_empty() && element.children().next().is_none() => {
                Self::Between(" [media not shown", "]")
            }
            "img" | "renderMultiMedia" => Self::Between(" [media not shown: ", "]"),
            "q" => Self::Between("“", "”"),
            "content" | "linkHtml" | "a" | "abbr" | "acronym" | "b" | "bdo" | "big" | "cite" | "code"
            | "del" | "dfn" | "em" | "i" | "ins" | "kbd" | "s" | "samp" | "small" | "span" | "strike"
            | "strong" | "tt" | "var" => match style {
                _ if style.contains("vertical-align:super") => Self::Script('^'),
                _ if style.contains("vertical-align:sub") => Self::Script('_'),
                _ if style.contains("display:block") => Self::Block,
                _ => Self::Inline,
            },
            _ => Self::Block,
        }
    }
}

/// The words that stand in for an image.
pub fn alt(element: &Element) -> &str {
    element.attribute("alt").unwrap_or_default().trim_ascii()
}

/// How many columns or rows a cell takes.
pub fn span(cell: &Element, attribute: &str) -> u8 {
    cell.attribute(attribute).and_then(|count| count.trim_ascii().parse().ok()).unwrap_or(1).max(1)
}

/// Spans are followed only in these, so that a short table cannot give a long text.
const SPANNED_COLUMNS: usize = 32;

#[derive(Default)]
struct Lines {
    text: String,
    /// A block began or ended after the last text.
    needs_break: bool,
    /// Where the cell or the aside starts that is being written. Its content stays on one line.
    enclosure: Option<usize>,
    /// Where the content of a script starts, if that is the last text.
    script: Option<usize>,
    /// For each column, how many more rows its last cell takes.
    rows_left: [u8; SPANNED_COLUMNS],
}

impl Lines {
    /// A deleted block or cell still keeps its neighbours apart.
    fn add_content(&mut self, element: &Element) {
        if is_deleted(element) {
            return;
        }
        // The columns that the last cell took.
        let mut columns = 0..0;
        for content in element.content() {
            match content {
                Content::Text(text) => self.add(text),
                Content::Element(cell) if self.enclosure.is_none() && Flow::of(cell) == Flow::Cell => {
                    columns = self.add_cell(cell, columns);
                }
                Content::Element(child) => self.add_element(child),
            }
        }
    }

    fn add_element(&mut self, element: &Element) {
        match Flow::of(element) {
            Flow::Block | Flow::Cell => self.add_block(element),
            _ if is_deleted(element) => {}
            Flow::Hidden => {}
            Flow::Inline => self.add_content(element),
            Flow::Script(sign) => {
                self.add(sign.encode_utf8(&mut [0; 4]));
                let start = self.add_enclosed(element);
                self.script = Some(start);
                if !self.text[start..].trim_start_matches(['-', '−']).chars().all(char::is_alphanumeric) {
                    self.bracket_script();
                }
            }
            Flow::Between(before, after) => {
                let is_apart = self.needs_break || self.text.chars().last().is_none_or(char::is_whitespace);
                self.add(if is_apart { before.trim_start() } else { before });
                self.add_enclosed(element);
                self.add(after);
            }
        }
    }

    fn add_block(&mut self, block: &Element) {
        self.needs_break = true;
        self.add_content(block);
        self.needs_break = true;
        match local_name(block) {
            _ if self.enclosure.is_some() => {}
            "tr" => self.rows_left = self.rows_left.map(|rows| rows.saturating_sub(1)),
            "table" | "tbody" | "tfoot" | "thead" => self.rows_left = Default::default(),
            _ => {}
        }
    }

    /// Puts a cell under its own heading, with a tab for each column that others span. Gives the columns that it takes.
    fn add_cell(&mut self, cell: &Element, last: Range<usize>) -> Range<usize> {
        self.needs_break = last.is_empty();
        self.end_line();
        let spanned = self.rows_left.iter().skip(last.end).take_while(|rows| **rows > 0).count();
        let start = last.end + spanned;
        let end = (start + usize::from(span(cell, "colspan"))).min(SPANNED_COLUMNS).max(start + 1);
        self.rows_left.iter_mut().take(end).skip(start).for_each(|rows| *rows = span(cell, "rowspan"));
        self.text.extend(std::iter::repeat_n('\t', start - last.start));
        self.add_enclosed(cell);
        self.needs_break = true;
        start..end
    }

    /// Gives where the content starts.
    fn add_enclosed(&mut self, element: &Element) -> usize {
        let start = self.text.len();
        let outer = self.enclosure.replace(start);
        self.add(alt(element));
        self.add_content(element);
        (self.enclosure, self.needs_break, self.script) = (outer, false, None);
        start
    }

    /// Shows where the last script ends.
    fn bracket_script(&mut self) {
        if let Some(start) = self.script.take() {
            self.text.insert(start, '(');
            self.text.push(')');
        }
    }

    fn end_line(&mut self) {
        let start = self.enclosure.unwrap_or(0);
        if std::mem::take(&mut self.needs_break) && self.text.len() > start {
            self.script = None;
            self.text += if self.enclosure.is_some() { "; " } else { "\n" };
        }
    }

    fn add(&mut self, text: &str) {
        // The layout between blocks and cells is no text.
        let is_at_start = self.enclosure.is_some_and(|start| self.needs_break || start == self.text.len());
        let text = if is_at_start { text.trim_ascii_start() } else { text };
        if text.is_empty() || (self.needs_break && text.trim_ascii().is_empty()) {
            return;
        }
        self.end_line();
        if text.trim_start_matches(['.', ',']).starts_with(char::is_alphanumeric) {
            self.bracket_script();
        }
        self.script = None;
        match self.enclosure {
            Some(_) => self.text += &text.replace(['\n', '\r', '\t'], " "),
            None => self.text += text,
        }
    }
}

fn local_name(element: &Element) -> &str {
    element.name().trim_start_matches("xhtml:")
}
