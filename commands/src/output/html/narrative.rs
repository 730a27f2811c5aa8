//! A sender's narrative. Its structure is built anew from our own tags, and none of its attributes is passed on.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Flow, Narrative, alt, is_deleted, span};
use bluelight_runtime::{Content, Element};

use super::Text;

/// The tags that CDA or XHTML has under the same name, and that only shape text.
const INLINE: &[&str] = &["b", "code", "em", "i", "ins", "strong"];
const BLOCKS: &[&str] = &[
    "blockquote",
    "dd",
    "dl",
    "dt",
    "li",
    "ol",
    "p",
    "pre",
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
    writeln!(out, "<article{}><h4>{}</h4>", class(markup), Text(title))?;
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
    let flow = Flow::of(element);
    let Some(tag) = tag(element, flow, parent) else { return Ok(()) };
    // What only the layout shows is also in the text, for whoever copies that or has it read out.
    let hidden = |mark: &str| format!(r#"<span class="mark">{mark}</span>"#);
    let (gap, before, after) = match flow {
        Flow::Block | Flow::Cell => ("\n", String::new(), String::new()),
        _ if is_deleted(element) => ("", hidden(" [deleted: "), hidden("] ")),
        Flow::Script(sign) => ("", hidden(&format!("{sign}(")), hidden(")")),
        Flow::Between(before, after) => ("", format!("{before}{}", Text(alt(element))), after.to_owned()),
        Flow::Inline | Flow::Hidden => Default::default(),
    };
    if tag == "br" {
        return writeln!(out, "<br>");
    }
    write!(out, "{gap}<{tag}{}", class(element))?;
    for name in ["colspan", "rowspan"].into_iter().filter(|name| span(element, name) > 1) {
        write!(out, r#" {name}="{}""#, span(element, name))?;
    }
    // Without these a list would be numbered anew.
    for name in ["start", "value"] {
        if let Some(number) = element.attribute(name).and_then(|own| own.trim_ascii().parse::<i32>().ok()) {
            write!(out, r#" {name}="{number}""#)?;
        }
    }
    write!(out, ">{before}")?;
    content(out, element, tag)?;
    write!(out, "{after}</{tag}>{gap}")
}

/// Our tag for an element, if it shows anything.
fn tag(element: &Element, flow: Flow, parent: &str) -> Option<&'static str> {
    let attribute = |name| element.attribute(name).unwrap_or_default().trim_ascii();
    let is_empty = element.content().next().is_none();
    let tag = match (flow, element.name().trim_start_matches("xhtml:")) {
        (Flow::Hidden, _) => return None,
        (_, "col" | "colgroup") if is_empty => return None,
        (_, "br" | "hr") if is_empty => "br",
        (Flow::Script('^'), _) => "sup",
        (Flow::Script(_), _) => "sub",
        (Flow::Between(..), "q") => "span",
        (Flow::Between(..), _) => "small",
        (Flow::Inline, _) if is_deleted(element) => "del",
        (Flow::Inline, _) if attribute("styleCode").contains("Bold") => "b",
        (Flow::Inline, name) => INLINE.iter().copied().find(|tag| *tag == name).unwrap_or("span"),
        (_, "paragraph") => "p",
        (_, "list") if attribute("listType") == "ordered" => "ol",
        (_, "list") => "ul",
        (_, "item") => "li",
        (_, "caption") if parent == "table" => "caption",
        (_, "caption" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6") => "h5",
        // The page's own blocks are `div`s, so no end tag here may be one.
        (_, name) => BLOCKS.iter().copied().find(|tag| *tag == name).unwrap_or("section"),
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
    Some(if parents.is_empty() || parents.contains(&parent) { tag } else { "p" })
}
