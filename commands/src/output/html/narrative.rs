//! A sender's narrative. Its structure is built anew from our own tags, and none of its attributes is passed on.

use bluelight_runtime::support::view::{Flow, Narrative, alt, is_deleted, span};
use bluelight_runtime::{Content, Element};
use maud::{Markup, PreEscaped, html};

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

pub fn article(Narrative { title, markup }: &Narrative) -> Markup {
    html! {
        article class=[class(markup)] { h4 { (Text(title)) } "\n" (content(markup, "article")) } "\n"
    }
}

/// A class, and no `del` around it, since a deleted row or item must stay in its table or list.
fn class(element: &Element) -> Option<&'static str> {
    is_deleted(element).then_some("deleted")
}

fn content(parent: &Element, tag: &str) -> Markup {
    html! {
        @for piece in parent.content() {
            @match piece {
                Content::Text(text) => (Text(text)),
                Content::Element(child) => (element(child, tag)),
            }
        }
    }
}

fn element(element: &Element, parent: &str) -> Markup {
    let flow = Flow::of(element);
    let Some(tag) = tag(element, flow, parent) else { return html! {} };
    if tag == "br" {
        return html! { br; "\n" };
    }
    // What only the layout shows is also in the text, for whoever copies that or has it read out.
    let hidden = |mark: &str| html! { span.mark { (mark) } };
    let (gap, before, after) = match flow {
        Flow::Block | Flow::Cell => ("\n", html! {}, html! {}),
        _ if is_deleted(element) => ("", hidden(" [deleted: "), hidden("] ")),
        Flow::Script(sign) => ("", hidden(&format!("{sign}(")), hidden(")")),
        Flow::Between(before, after) => ("", html! { (before) (Text(alt(element))) }, html! { (after) }),
        Flow::Inline | Flow::Hidden => Default::default(),
    };
    let (start, end) = tags(tag, class(element), &numbers(element));
    html! { (gap) (start) (before) (content(element, tag)) (after) (end) (gap) }
}

/// The attributes that lay out a table. Without the other two a list would be numbered anew.
fn numbers(element: &Element) -> Vec<(&'static str, i32)> {
    let spans = ["colspan", "rowspan"].map(|name| (name, i32::from(span(element, name))));
    let counter = |name| Some((name, element.attribute(name)?.trim_ascii().parse().ok()?));
    let counters = ["start", "value"].into_iter().filter_map(counter);
    spans.into_iter().filter(|(_, span)| *span > 1).chain(counters).collect()
}

/// A template cannot choose a tag at run time. These need no escaping, as the types admit only constants and numbers.
fn tags(tag: &'static str, class: Option<&'static str>, numbers: &[(&'static str, i32)]) -> (Markup, Markup) {
    let class = class.map(|class| format!(r#" class="{class}""#)).unwrap_or_default();
    let numbers: String = numbers.iter().map(|(name, number)| format!(r#" {name}="{number}""#)).collect();
    (PreEscaped(format!("<{tag}{class}{numbers}>")), PreEscaped(format!("</{tag}>")))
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
