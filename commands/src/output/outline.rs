//! A view as indented lines, for people.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Field, Leftover, Node, Value, plain_text};

use bluelight_runtime::{Content, Element};

use super::printable;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    /// A null, or a part that the message lacks.
    Missing,
    /// What no field holds, and all under it.
    Rest,
}

#[derive(Default)]
pub struct Line {
    pub label: String,
    pub text: Option<String>,
    /// The short facts that the text does not say.
    pub notes: Vec<String>,
    pub tone: Tone,
    pub children: Vec<Line>,
}

/// The lines for a message. A field with no value has none.
pub fn of(view: &Value) -> Vec<Line> {
    let Some(mut root) = lines("", view).pop() else { return Vec::new() };
    if root.text.is_some() && root.tone == Tone::Missing {
        root.children.insert(
            0,
            Line { label: "null".to_owned(), text: root.text, tone: root.tone, ..Line::default() },
        );
    }
    root.children
}

fn lines(label: &str, value: &Value) -> Vec<Line> {
    let leaf = |text: String, tone| {
        vec![Line { label: label.to_owned(), text: Some(text), tone, ..Line::default() }]
    };
    match value {
        Value::None => Vec::new(),
        Value::Absent { .. } => leaf("[absent]".to_owned(), Tone::Missing),
        Value::Bool(value) => leaf(value.to_string(), Tone::Plain),
        Value::Integer(value) => leaf(value.to_string(), Tone::Plain),
        Value::Text(text) => leaf(text.clone(), Tone::Plain),
        Value::Element(own) => {
            vec![Line { label: label.to_owned(), children: vec![element(own)], ..Line::default() }]
        }
        Value::Node(own) => vec![node(label, own)],
        Value::List(items) if items.len() == 1 => lines(label, &items[0]),
        Value::List(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| lines(&format!("{label}[{index}]"), item))
            .collect(),
    }
}

fn node(label: &str, node: &Node) -> Line {
    if let (true, [Field { name, value, .. }]) = (node.is_choice, &node.fields[..])
        && let Some(mut line) = lines(&format!("{label} ({name})"), value).pop()
    {
        line.children.extend(rest(&node.rest));
        return line;
    }
    let tone = if node.null.is_some() { Tone::Missing } else { Tone::Plain };
    let mut line = Line { label: label.to_owned(), text: node.text.clone(), tone, ..Line::default() };
    let is_other = |term: &&str| node.text.as_ref().is_none_or(|text| !text.eq_ignore_ascii_case(term));
    line.notes.extend(match (node.member.as_deref(), node.term) {
        (_, Some(term)) => Some(term).filter(is_other).map(|term| format!("the value set's term is {term}")),
        (Some("Unlisted"), _) if !node.fields.is_empty() => Some("not listed in the value set".to_owned()),
        (member, None) => member.filter(is_other).map(|member| format!("member {member}")),
    });
    for field in &node.fields {
        if let Value::Element(markup) = &field.value {
            line.text = line.text.map(|text| with_columns(text, markup));
        }
        match &node.text {
            Some(text) if node.null.is_none() || !is_structure(&field.value) => {
                absorb(&mut line, text, field, &field.value)
            }
            _ => line.children.extend(lines(field.name, &field.value)),
        }
    }
    line.children.extend(rest(&node.rest));
    match &mut line.children[..] {
        // A struct with one value needs no line of its own.
        [only]
            if line.text.is_none()
                && line.notes.is_empty()
                && only.children.is_empty()
                && !label.is_empty() =>
        {
            Line { label: format!("{label}.{}", only.label), ..std::mem::take(only) }
        }
        _ => line,
    }
}

/// The plain text of a narrative, with a bar between the cells of its tables.
fn with_columns(text: String, markup: &Element) -> String {
    if has_table(markup) { text.replace('\t', " | ") } else { text }
}

fn has_table(markup: &Element) -> bool {
    markup.name().ends_with("table") || markup.children().any(has_table)
}

fn is_structure(value: &Value) -> bool {
    match value {
        Value::List(items) => items.iter().any(is_structure),
        value => matches!(value, Value::Node(_) | Value::Absent { .. }),
    }
}

/// Adds to the line of a value what a field says beyond its text: as a note if that is short, or else under it.
fn absorb(line: &mut Line, text: &str, field: &Field, value: &Value) {
    match value {
        Value::List(items) => return items.iter().for_each(|item| absorb(line, text, field, item)),
        Value::Element(_) if field.is_in_text => return,
        Value::Node(own) if field.is_in_text && own.text.is_none() => return,
        _ => {}
    }
    for own in lines(field.name, value) {
        let is_said = |own: &String| field.is_in_text || own.eq_ignore_ascii_case(text);
        match own
            .text
            .as_ref()
            .filter(|words| own.children.is_empty() && (is_said(words) || !words.contains('\n')))
        {
            Some(words) => {
                line.notes.extend(
                    (!is_said(words)).then(|| format!("{} {words}", field.name.trim_end_matches('_'))),
                );
                line.notes.extend(own.notes);
            }
            None => line.children.push(own),
        }
    }
}

fn rest(rest: &Leftover) -> Option<Line> {
    let own = rest.own.iter().flat_map(|own| attributes(own).chain(content(own)));
    let around =
        rest.wrappers.iter().map(element).map(|line| Line { label: format!("../{}", line.label), ..line });
    let children: Vec<_> = own.chain(around).collect();
    (!children.is_empty()).then(|| Line {
        label: "rest".to_owned(),
        tone: Tone::Rest,
        children,
        ..Line::default()
    })
}

fn rest_line(label: String, text: Option<String>) -> Line {
    Line { label, text, tone: Tone::Rest, ..Line::default() }
}

fn attributes(element: &Element) -> impl Iterator<Item = Line> {
    element.attributes().map(|(name, value)| rest_line(format!("@{name}"), Some(value.to_owned())))
}

fn content(parent: &Element) -> impl Iterator<Item = Line> {
    parent.content().filter_map(|content| match content {
        Content::Element(child) => Some(element(child)),
        Content::Text(text) if text.trim_ascii().is_empty() => None,
        Content::Text(text) => Some(rest_line("text()".to_owned(), Some(text.trim_ascii().to_owned()))),
    })
}

/// An element of no type, under the names that the message has. A run of single children shares a line.
fn element(element: &Element) -> Line {
    let mut line = rest_line(element.name().to_owned(), None);
    if element.name() == "xhtml:div" {
        return Line { text: Some(with_columns(plain_text(element).into_owned(), element)), ..line };
    }
    match element.attributes().collect::<Vec<_>>()[..] {
        [("value", value)] => line.text = Some(value.to_owned()),
        ref all => line.notes = all.iter().map(|(name, value)| format!("{name}={value}")).collect(),
    }
    line.children = content(element).collect();
    if line.text.is_none()
        && let [only] = &mut line.children[..]
    {
        if only.label == "text()" {
            (line.text, line.children) = (only.text.take(), Vec::new());
        } else if line.notes.is_empty() {
            return Line { label: format!("{}/{}", line.label, only.label), ..std::mem::take(only) };
        }
    }
    line
}

/// The lines of a text that are not blank.
pub fn text_lines(text: &str) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.trim_ascii().is_empty());
    lines.map(|line| printable(&line.trim_ascii().replace('\t', " "))).collect()
}

pub fn write(out: &mut Vec<u8>, lines: &[Line], depth: usize, has_colour: bool) -> io::Result<()> {
    let [bold, dim, yellow, end] =
        ["\x1b[1m", "\x1b[2m", "\x1b[33m", "\x1b[0m"].map(|code| if has_colour { code } else { "" });
    let indent = "  ".repeat(depth);
    for Line { label, text, notes, tone, children } in lines {
        let (label_style, style) = match tone {
            Tone::Plain => ("", bold),
            Tone::Missing => ("", yellow),
            Tone::Rest => (dim, dim),
        };
        let text = text.as_deref().map(text_lines);
        write!(out, "{indent}{label_style}{}{end}", printable(label))?;
        match text.as_deref() {
            Some([only]) => write!(out, ": {style}{only}{end}")?,
            Some(_) => write!(out, ":")?,
            None => {}
        }
        if !notes.is_empty() {
            write!(out, "  {dim}({}){end}", printable(&notes.join(", ")))?;
        }
        writeln!(out)?;
        // With its mark, no line of a message's text can pass for a field.
        for line in text.iter().filter(|all| all.len() > 1).flatten() {
            writeln!(out, "{indent}  > {style}{line}{end}")?;
        }
        write(out, children, depth + 1, has_colour)?;
    }
    Ok(())
}
