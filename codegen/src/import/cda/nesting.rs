//! Finds the nesting of statements that have lost their indentation.
//!
//! A list marker says which open lists an entry could continue, and the base model picks among them.

use super::base;
use super::guide::Item;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Number,
    Letter,
    Roman,
}

/// Each way to read a marker: `i` is the ninth letter or the first numeral.
#[derive(Clone, Debug)]
pub(super) struct Marker(Vec<(Style, usize)>);

impl Marker {
    pub fn new(text: &str) -> Self {
        const ROMAN: [&str; 15] =
            ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv"];
        let letter = ('a'..='z').position(|letter| text.chars().eq([letter]));
        let readings = [
            text.parse().ok().map(|number| (Style::Number, number)),
            letter.map(|index| (Style::Letter, index + 1)),
            ROMAN.iter().position(|numeral| *numeral == text).map(|index| (Style::Roman, index + 1)),
        ];
        Self(readings.into_iter().flatten().collect())
    }
}

/// A list that later entries may continue.
struct List {
    last: (Style, usize),
    /// The class whose children it constrains. Empty if that is not known.
    class: &'static str,
    items: Vec<Item>,
}

pub(super) fn nest(class: &str, entries: Vec<(Marker, Item)>) -> Vec<Item> {
    let class = base::class(class).unwrap_or_default();
    let mut open = vec![List { last: (Style::Number, 0), class, items: Vec::new() }];
    for (marker, item) in entries {
        let (depth, reading) = choose(&open, &marker, &item);
        close_below(&mut open, depth);
        if depth == open.len() {
            open.push(List { last: reading, class: inner_class(&open[depth - 1]), items: Vec::new() });
        }
        open[depth].last = reading;
        open[depth].items.push(item);
    }
    close_below(&mut open, 0);
    open.swap_remove(0).items
}

fn close_below(open: &mut Vec<List>, depth: usize) {
    while open.len() > depth + 1 {
        let items = open.pop().map(|list| list.items).unwrap_or_default();
        if let Some(parent) = open.last_mut().and_then(|list| list.items.last_mut()) {
            parent.children = items;
        }
    }
}

/// The class of the element that a list's last entry names.
fn inner_class(list: &List) -> &'static str {
    let name = list.items.last().map_or("", |item| item.statement.name());
    name.split('/').fold(list.class, |class, step| base::child(class, step).map_or("", |child| child.class))
}

/// The depth of the list that an entry belongs to, which is one past the end for a new list.
fn choose(open: &[List], marker: &Marker, item: &Item) -> (usize, (Style, usize)) {
    let name = item.statement.name().split('/').next().unwrap_or_default();
    let has_subject = item.statement.constraint().is_some_and(|constraint| !constraint.subject.is_empty());
    let fits = |class: &str| name.is_empty() || has_subject || base::child(class, name).is_some();
    let mut options = Vec::new();
    for &(style, ordinal) in &marker.0 {
        for (depth, list) in open.iter().enumerate().filter(|(_, list)| list.last.0 == style) {
            let follows = list.last.1 + 1 == ordinal;
            let is_new = list.items.iter().all(|other| name.is_empty() || other.statement.name() != name);
            options.push(((follows, fits(list.class), is_new), depth, (style, ordinal)));
        }
        if let Some(list) = open.last().filter(|list| ordinal == 1 && !list.items.is_empty()) {
            options.push((
                (true, fits(inner_class(list)), style != Style::Roman),
                open.len(),
                (style, ordinal),
            ));
        }
    }
    let best = options.into_iter().max_by_key(|(merit, depth, _)| (*merit, *depth));
    best.map_or((open.len() - 1, open[open.len() - 1].last), |(_, depth, reading)| (depth, reading))
}
