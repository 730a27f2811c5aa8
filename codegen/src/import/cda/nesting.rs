//! Finds the nesting of a list of statements.
//!
//! A word processor's levels say it, and so do the indents of a list without markers. Otherwise a marker says which open lists an entry could continue, and the base model picks among them.

use super::base;
use super::guide::Item;

/// Lists are nested no deeper, since all that follows walks them by recursion.
const DEEPEST: usize = 24;

const ROMAN: [&str; 15] =
    ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv"];

pub(super) struct Entry {
    pub marker: Marker,
    pub place: Place,
    pub item: Item,
}

/// Where a line stands on its page.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub indent: usize,
    /// A word processor's list, and the level in it.
    pub level: Option<(String, usize)>,
}

/// The marker of a list's entry, in one of Word's formats.
pub(super) fn marker(format: &str, ordinal: usize) -> String {
    let index = ordinal.wrapping_sub(1);
    let spelled = match format {
        "lowerLetter" | "upperLetter" => ('a'..='z').nth(index).map(String::from),
        "lowerRoman" | "upperRoman" => ROMAN.get(index).map(|numeral| (*numeral).to_owned()),
        _ => None,
    };
    spelled.unwrap_or_else(|| ordinal.to_string())
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Number,
    Letter,
    Roman,
}

/// Each way to read a marker: `i` is the ninth letter or the first numeral.
#[derive(Clone, Debug, Default)]
pub(super) struct Marker(Vec<(Style, usize)>);

impl Marker {
    pub fn new(text: &str) -> Self {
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

pub(super) fn nest(class: &str, entries: Vec<Entry>) -> Vec<Item> {
    let class = base::class(class).unwrap_or_default();
    let mut open = vec![List { last: (Style::Number, 0), class, items: Vec::new() }];
    let stated = stated_depths(&entries);
    for (index, Entry { marker, item, .. }) in entries.into_iter().enumerate() {
        let (depth, reading) = match &stated {
            Some(depths) => (depths[index], open[0].last),
            None if marker.0.is_empty() => {
                let depth = unmarked(&open, &item);
                (depth, open.get(depth).map_or((Style::Letter, 0), |list| list.last))
            }
            None => choose(&open, &marker, &item),
        };
        let can_open = open.len() < DEEPEST && open.last().is_some_and(|list| !list.items.is_empty());
        let depth = depth.min(open.len() - usize::from(!can_open));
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

/// The depth of each entry, if they are all in one of a word processor's lists, or have indents and no markers.
fn stated_depths(entries: &[Entry]) -> Option<Vec<usize>> {
    let list = entries.first()?.place.level.as_ref().map(|level| &level.0);
    let levels =
        entries.iter().map(|entry| entry.place.level.as_ref().filter(|level| Some(&level.0) == list));
    if let Some(levels) = levels.map(|level| Some(level?.1)).collect() {
        return Some(levels);
    }
    let mut around: Vec<usize> = Vec::new();
    let depth = |entry: &Entry| {
        around.retain(|indent| *indent < entry.place.indent);
        around.push(entry.place.indent);
        entry.marker.0.is_empty().then(|| around.len() - 1)
    };
    entries
        .iter()
        .map(depth)
        .collect::<Option<Vec<_>>>()
        .filter(|depths| depths.iter().any(|depth| *depth > 0))
}

/// An entry without a marker goes under the element that it names, or into the deepest "such that" which can hold it.
fn unmarked(open: &[List], item: &Item) -> usize {
    let (statement, parent) =
        (&item.statement, |depth: usize| open[depth - 1].items.last().map(|parent| &parent.statement));
    let is_subject = |depth: &usize| {
        parent(*depth).is_some_and(|parent| {
            !parent.name().is_empty() && statement.subject.path.starts_with(parent.name())
        })
    };
    let fits = |depth: &usize| {
        let siblings = open.get(*depth).map_or(&[][..], |list| &list.items);
        let is_selected =
            parent(*depth).and_then(|parent| parent.constraint()).is_some_and(|parent| parent.selects);
        let name = statement.name().split('/').next().unwrap_or_default();
        let is_template = matches!(statement.meaning, super::statement::Meaning::ConformsTo(_));
        is_selected
            && (siblings.is_empty()
                || is_template
                || base::child(inner_class(&open[*depth - 1]), name).is_some())
    };
    let depths = || (1..=open.len()).rev();
    depths().find(is_subject).or_else(|| depths().find(fits)).unwrap_or(0)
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
    name.split('/')
        .fold(list.class, |class, step| base::child(class, step).map_or("", |child| child.type_name))
}

/// The depth of the list that an entry belongs to, which is one past the end for a new list.
fn choose(open: &[List], marker: &Marker, item: &Item) -> (usize, (Style, usize)) {
    let name = item.statement.name().split('/').next().unwrap_or_default();
    let has_subject = !item.statement.subject.path.is_empty();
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
