//! The XHTML of a narrative: what it may hold, and its spelling, which JSON shows as a string.

use std::borrow::Cow;

use crate::document::{Builder, Document, Home, Node};
use crate::engine::{Engine, Fault, Location};
use crate::report::Notice;
use crate::{Options, xml};

pub(crate) const DIV: &str = "xhtml:div";
pub(super) const NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

const ATTRIBUTES: &str = "abbr accesskey align alt axis bgcolor border cellhalign cellpadding cellspacing \
    cellvalign char charoff charset cite class colspan compact coords dir frame headers height href hreflang hspace \
    id ismap lang longdesc name nohref nowrap rel rev rowspan rules scope shape span src start style summary \
    tabindex title type usemap valign value vspace width xml:lang xml:space";

/// Where XHTML lets an element stand, and what it lets it hold.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Inline,
    Block,
    /// Only among the children of one of these.
    In(&'static str),
    Nothing,
    /// Only the elements that name it as their parent.
    Parts,
}

/// For each element that a narrative may have: what it is, and the most that it may hold.
fn levels(name: &str) -> Option<(Level, Level)> {
    use Level::{Block, In, Inline, Nothing, Parts};
    Some(match name {
        "a" | "abbr" | "acronym" | "b" | "bdo" | "big" | "cite" | "code" | "dfn" | "em" | "i" | "kbd"
        | "q" | "samp" | "small" | "span" | "strong" | "sub" | "sup" | "tt" | "var" => (Inline, Inline),
        "br" | "img" => (Inline, Nothing),
        "map" => (Inline, Block),
        "address" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "p" | "pre" => (Block, Inline),
        "blockquote" | "div" => (Block, Block),
        "dl" | "ol" | "table" | "ul" => (Block, Parts),
        "hr" => (Block, Nothing),
        "area" => (In("map"), Nothing),
        "li" => (In("ol ul"), Block),
        "dt" => (In("dl"), Inline),
        "dd" => (In("dl"), Block),
        "caption" => (In("table"), Inline),
        "colgroup" | "tbody" | "tfoot" | "thead" => (In("table"), Parts),
        "col" => (In("colgroup table"), Nothing),
        "tr" => (In("table tbody tfoot thead"), Parts),
        "td" | "th" => (In("tr"), Block),
        _ => return None,
    })
}

/// Whether a name is that of an element or an attribute that a narrative may hold.
pub(super) fn has_name(name: &str) -> bool {
    name.strip_prefix("xhtml:").map_or(is_among(ATTRIBUTES, name), |local| levels(local).is_some())
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// Reads a narrative from a string, as the one child of a root. `room` is how many more elements there may be.
pub(crate) fn parse(text: &str, limits: &Options, room: &mut usize) -> Result<Document, Notice> {
    let wrapped = format!("<text xmlns=\"{}\">{text}</text>", Home::Fhir.uri());
    let fault = |rule, message: &str| Notice::error(rule, 0, format!("in the narrative: {message}"));
    let holder = xml::parse(&wrapped, limits, room, &mut Vec::new()).map_err(|refusal| {
        fault(if refusal.rule.starts_with("limit") { refusal.rule } else { "txt-1" }, &refusal.message)
    })?;
    match holder.root().content().map(|own| own.is(DIV)).eq([true]) {
        true => Ok(holder),
        false => Err(fault("txt-1", &format!("expected one `div` in the namespace {NAMESPACE}"))),
    }
}

/// Adds the narrative that was parsed from a string, with all its nodes at the string's offset.
pub(crate) fn add(builder: &mut Builder, holder: &Document, text: &str, offset: u32) {
    let index = builder.copy(holder.node(1), Some(offset));
    builder.spelling(index, text);
}

/// The narrative as it was spelled, if that still means the same on its own.
pub(crate) fn spelling(div: Node<'_>) -> Option<&str> {
    let read = |text| parse(text, &Options::new(), &mut Options::DEFAULT_MAX_ELEMENTS.clone()).ok();
    div.spelling().filter(|text| div.is(DIV) && read(text).is_some_and(|holder| holder.node(1).equals(div)))
}

pub(crate) fn text(div: Node<'_>) -> Result<Cow<'_, str>, Notice> {
    if let Some(spelled) = spelling(div) {
        return Ok(spelled.into());
    }
    // With a home, the writer knows that spaces matter here.
    let mut div = div.to_element();
    div.set_home(Some(Home::Fhir));
    xml::write(div.snapshot().node(), false, None).map(Cow::Owned)
}

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, div: Node<'e>) {
    let mut has_image = false;
    div.children()
        .for_each(|child| inspect_markup(engine, div, ("div", Level::Block), child, &mut has_image));
    if !has_image && div.text().trim().is_empty() {
        engine.findings.error(Fault::element(div), "txt-2", "a narrative may not be blank");
    }
}

fn inspect_markup<'e>(
    engine: &mut Engine<'e>,
    div: Node<'e>,
    (parent, room): (&str, Level),
    element: Node<'e>,
    has_image: &mut bool,
) {
    let Some((name, (level, inner))) =
        element.name().strip_prefix("xhtml:").and_then(|name| Some((name, levels(name)?)))
    else {
        let message = "a narrative may hold only basic XHTML formatting, links and images";
        return engine.findings.error(Location::element(element).excess(), "txt-1", message);
    };
    let fits = match level {
        Level::In(parents) => is_among(parents, parent),
        _ => room == Level::Block || room == level,
    };
    if !fits {
        let (severity, message) =
            (super::values::unless_usable(engine), "XHTML does not let this element stand here");
        engine.findings.general(Location::element(element).excess(), severity, "txt-1", message);
    }
    *has_image |= name == "img";
    for (name, value) in element.attributes() {
        // Browsers ignore spaces and case in a scheme.
        let scheme = || value.chars().filter(|c| *c > ' ').take(11).collect::<String>().to_ascii_lowercase();
        let is_link = matches!(name, "href" | "src");
        if is_link {
            super::contained::note(engine, div, value);
        } else if name == "id" {
            super::values::id(engine, div, element, value);
        }
        let is_script = is_link && ["javascript:", "vbscript:"].iter().any(|s| scheme().starts_with(s));
        if is_script || !is_among(ATTRIBUTES, name) {
            let message = "a narrative may hold no script, and only the attributes of basic XHTML";
            engine.findings.error(Location::attribute(element, name).excess(), "txt-1", message);
        }
    }
    element.children().for_each(|child| inspect_markup(engine, div, (name, inner), child, has_image));
}
