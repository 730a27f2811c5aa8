//! A sender's narrative. Its structure is built anew from our own tags, and none of its attributes is passed on.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Narrative, is_deleted};
use bluelight_runtime::{Content, Element};

use super::Text;

/// The tags that CDA or XHTML has under the same name, and that only shape text.
const KEPT: &[&str] = &[
    "b",
    "blockquote",
    "code",
    "dd",
    "del",
    "div",
    "dl",
    "dt",
    "em",
    "i",
    "ins",
    "li",
    "ol",
    "p",
    "pre",
    "q",
    "strong",
    "sub",
    "sup",
    "table",
    "tbody",
    "td",
    "tfoot",
    "th",
    "thead",
    "tr",
    "ul",
];

pub fn write(out: &mut Vec<u8>, Narrative { title, markup }: &Narrative) -> io::Result<()> {
    write!(out, "<article{}><h4>{}</h4>", class(markup), Text(title))?;
    content(out, markup, "article")?;
    writeln!(out, "</article>")
}

/// A class, and no `del` around it, since a deleted row or item must stay in its table or list.
fn class(element: &Element) -> &'static str {
    if is_deleted(element) { r#" class="deleted""# } else { "" }
}

fn content(out: &mut Vec<u8>, parent: &Element, tag: &str) -> io::Result<()> {
    parent.content().try_for_each(|piece| match piece {
        Content::Text(text) => write!(out, "{}", Text(text)),
        Content::Element(child) => element(out, child, tag),
    })
}

fn element(out: &mut Vec<u8>, element: &Element, parent: &str) -> io::Result<()> {
    let name = element.name().trim_start_matches("xhtml:");
    let attribute = |name| element.attribute(name).unwrap_or_default().trim_ascii();
    let tag = match name {
        "br" | "hr" => write!(out, "<br>").map(|()| "span")?,
        "img" | "renderMultiMedia" => {
            write!(out, "<small>[media not shown] {}</small>", Text(attribute("alt"))).map(|()| "span")?
        }
        "paragraph" => "p",
        "list" if attribute("listType") == "ordered" => "ol",
        "list" => "ul",
        "item" => "li",
        "caption" if parent == "table" => "caption",
        "caption" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => "h5",
        "footnote" => "small",
        "col" | "colgroup" if element.content().next().is_none() => return Ok(()),
        "content" | "s" | "span" | "strike" if is_deleted(element) => "del",
        _ if attribute("styleCode").contains("Bold") && name == "content" => "b",
        _ => KEPT.iter().copied().find(|tag| *tag == name).unwrap_or("span"),
    };
    // A browser mends a misplaced tag by closing others, or drops it and runs its texts together.
    let parents: &[&str] = match tag {
        "li" => &["ol", "ul"],
        "dd" | "dt" => &["dl"],
        "tbody" | "tfoot" | "thead" => &["table"],
        "tr" => &["table", "tbody", "tfoot", "thead"],
        "td" | "th" => &["tr"],
        _ => &[],
    };
    let tag = if parents.is_empty() || parents.contains(&parent) { tag } else { "p" };
    // The page's own blocks are `div`s, so no end tag here may be one.
    let tag = if tag == "div" { "section" } else { tag };
    write!(out, "<{tag}{}", class(element))?;
    for span in ["colspan", "rowspan"] {
        attribute(span)
            .parse::<u8>()
            .into_iter()
            .try_for_each(|count| write!(out, r#" {span}="{count}""#))?;
    }
    write!(out, ">")?;
    content(out, element, tag)?;
    write!(out, "</{tag}>")
}
