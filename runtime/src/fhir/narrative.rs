//! The XHTML of a narrative: what it may hold, and its spelling, which JSON shows as a string.

use std::borrow::Cow;

use crate::element::Home;
use crate::engine::{Engine, Fault, Place, Spot};
use crate::report::Notice;
use crate::{Element, Options, xml};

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

/// Reads a narrative from a string that stands at an offset. `used` is the depth and the count of elements so far.
pub(crate) fn parse(
    text: &str,
    offset: usize,
    used: (usize, &mut usize),
    options: &Options,
) -> Result<Element, Notice> {
    fn place(element: &mut Element, offset: u32, count: &mut usize) {
        element.0.offset = offset;
        *count += 1;
        element.children_mut().for_each(|child| place(child, offset, count));
    }
    let limits = Options::new().max_depth(options.max_depth.saturating_sub(used.0));
    let limits = limits.max_elements(options.max_elements.saturating_sub(*used.1));
    let mut div = parse_div(text, &limits)?;
    place(&mut div, offset as u32, used.1);
    div.0.carrier = Some(Element::unnamed().with_text(text));
    Ok(div)
}

fn parse_div(text: &str, limits: &Options) -> Result<Element, Notice> {
    let wrapped = format!("<text xmlns=\"{}\">{text}</text>", Home::Fhir.uri());
    let fault = |rule, message: &str| Notice::error(rule, 0, format!("in the narrative: {message}"));
    let mut holder = xml::parse(&wrapped, limits, &mut Vec::new()).map_err(|refusal| {
        fault(if refusal.rule.starts_with("limit") { refusal.rule } else { "txt-1" }, &refusal.message)
    })?;
    match holder.0.nodes.pop() {
        Some(crate::element::Node::Element(div)) if div.name() == DIV && holder.0.nodes.is_empty() => Ok(div),
        _ => Err(fault("txt-1", &format!("expected one `div` in the namespace {NAMESPACE}"))),
    }
}

/// Notes how an XML document spelled each narrative, so that JSON can be given the same string.
pub(crate) fn keep_spellings(root: &mut Element, source: &str) {
    const CLOSE: &str = "</div>";
    /// Goes backwards, and takes the end tags that lie in an element off their list.
    fn keep(element: &mut Element, source: &str, closes: &mut Vec<usize>) {
        let start = element.0.offset as usize;
        let Some(&last) = closes.last().filter(|last| **last > start) else { return };
        if element.name() == DIV {
            element.0.carrier =
                source.get(start..last + CLOSE.len()).map(|text| Element::unnamed().with_text(text));
        } else {
            for node in element.0.nodes.iter_mut().rev() {
                if let crate::element::Node::Element(child) = node {
                    keep(child, source, closes);
                }
            }
        }
        closes.truncate(closes.partition_point(|close| *close < start));
    }
    keep(root, source, &mut memchr::memmem::find_iter(source.as_bytes(), CLOSE).collect());
}

/// The narrative as it was spelled, if that still means the same on its own.
pub(crate) fn spelling(div: &Element) -> Option<Cow<'_, str>> {
    let text = div.0.carrier.as_ref().filter(|_| div.name() == DIV)?.text();
    (parse_div(&text, &Options::new()).ok()? == *div).then_some(text)
}

pub(crate) fn text(div: &Element) -> Result<Cow<'_, str>, Notice> {
    if let Some(spelled) = spelling(div) {
        return Ok(spelled);
    }
    // With a home, the writer knows that spaces matter here.
    let mut div = div.clone();
    (div.0.home, div.0.carrier) = (Some(Home::Fhir), None);
    xml::write(&div, false, Some(spelling)).map(Cow::Owned)
}

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let (div, mut has_image) = (place.element, false);
    div.children()
        .for_each(|child| inspect_markup(engine, place, ("div", Level::Block), child, &mut has_image));
    if !has_image && div.text().trim().is_empty() {
        engine.findings.error(Spot::element(div), Fault::Distinct, "txt-2", "a narrative may not be blank");
    }
}

fn inspect_markup<'e>(
    engine: &mut Engine<'e>,
    div: &Place<'e, '_>,
    (parent, room): (&str, Level),
    element: &'e Element,
    has_image: &mut bool,
) {
    let Some((name, (level, inner))) =
        element.name().strip_prefix("xhtml:").and_then(|name| Some((name, levels(name)?)))
    else {
        let message = "a narrative may hold only basic XHTML formatting, links and images";
        return engine.findings.error(Spot::element(element), Fault::Excess, "txt-1", message);
    };
    let fits = match level {
        Level::In(parents) => is_among(parents, parent),
        _ => room == Level::Block || room == level,
    };
    if !fits {
        let (severity, message) =
            (super::values::unless_usable(engine), "XHTML does not let this element stand here");
        engine.findings.general(Spot::element(element), Fault::Excess, severity, "txt-1", message);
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
            engine.findings.error(Spot::attribute(element, name), Fault::Excess, "txt-1", message);
        }
    }
    element.children().for_each(|child| inspect_markup(engine, div, (name, inner), child, has_image));
}
