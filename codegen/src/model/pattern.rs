//! Compiles regular expressions into the small state machines that the runtime walks.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

/// ASCII, and one more that stands for all other characters.
const SYMBOLS: usize = 129;

/// The layout is that of the runtime's `Pattern`.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub source: String,
    /// What a finding says that it takes. Only that of a simple type has any.
    pub words: String,
    pub classes: [u8; SYMBOLS],
    pub width: u16,
    pub next: Vec<u16>,
}

struct State {
    accepts: bool,
    next: Vec<usize>,
}

impl Pattern {
    /// `source` is what a table writes, and `regex` what is compiled.
    pub fn compile(source: &str, regex: &str) -> Result<Self, String> {
        if !regex.is_ascii() || regex.contains("\\p{") {
            return Err("a pattern can name only ASCII characters".to_owned());
        }
        let states = merged(explore(regex)?);
        let mut columns: Vec<Vec<usize>> = Vec::new();
        let mut class_of = |symbol: usize| {
            let column: Vec<_> = states.iter().map(|state| state.next[symbol]).collect();
            let known = columns.iter().position(|known| *known == column);
            known.unwrap_or_else(|| {
                columns.push(column);
                columns.len() - 1
            }) as u8
        };
        let classes = std::array::from_fn(&mut class_of);
        let width = columns.len() + 1;
        let cells = states.iter().enumerate().flat_map(|(index, state)| {
            columns.iter().map(move |column| column[index] * width).chain([usize::from(state.accepts)])
        });
        let next = cells.map(u16::try_from).collect::<Result<_, _>>().map_err(|_| TOO_LARGE.to_owned())?;
        Ok(Self { source: source.to_owned(), words: String::new(), classes, width: width as u16, next })
    }

    /// Whether it matches every run of visible ASCII characters.
    pub fn takes_any_word(&self) -> bool {
        let (width, mut reached) = (usize::from(self.width), BTreeSet::new());
        let mut waiting = vec![2 * width];
        while let Some(state) = waiting.pop() {
            let next =
                (b'!'..=b'~').map(|byte| self.next[state + usize::from(self.classes[usize::from(byte)])]);
            waiting.extend(next.map(usize::from).filter(|next| reached.insert(*next)));
        }
        reached.iter().all(|state| self.next[state + width - 1] == 1)
    }

    /// Whether it matches every text that another does.
    pub fn takes_all_of(&self, other: &Self) -> bool {
        let start = [self, other].map(|own| 2 * usize::from(own.width));
        let (mut waiting, mut reached) = (vec![start], BTreeSet::from([start]));
        let steps: BTreeSet<_> = self.classes.into_iter().zip(other.classes).collect();
        let cell = |own: &Self, state: usize, column: u16| usize::from(own.next[state + usize::from(column)]);
        while let Some([ours, theirs]) = waiting.pop() {
            if cell(other, theirs, other.width - 1) == 1 && cell(self, ours, self.width - 1) == 0 {
                return false;
            }
            let next =
                steps.iter().map(|(a, b)| [cell(self, ours, (*a).into()), cell(other, theirs, (*b).into())]);
            waiting.extend(next.filter(|next| reached.insert(*next)));
        }
        true
    }

    /// One of the shortest texts of visible characters and spaces that it matches, unless that is empty.
    pub fn example(&self) -> Option<String> {
        let width = usize::from(self.width);
        let (mut waiting, mut reached) = (VecDeque::from([(2 * width, String::new())]), BTreeSet::new());
        while let Some((state, text)) = waiting.pop_front() {
            if self.next[state + width - 1] == 1 && !text.is_empty() {
                return Some(text);
            }
            for c in ('1'..='9').chain('A'..='Z').chain('a'..='z').chain('!'..='~').chain([' ']) {
                let next = usize::from(self.next[state + usize::from(self.classes[c as usize])]);
                if reached.insert(next) {
                    waiting.push_back((next, format!("{text}{c}")));
                }
            }
        }
        None
    }

    pub fn matches(&self, text: &str) -> bool {
        self.accepts(text.chars().fold(self.start(), |state, c| self.step(state, c)))
    }

    pub fn start(&self) -> usize {
        2 * usize::from(self.width)
    }

    /// The state 0 rejects whatever follows.
    pub fn step(&self, state: usize, c: char) -> usize {
        usize::from(self.next[state + usize::from(self.classes[(c as usize).min(128)])])
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.next[state + usize::from(self.width) - 1] == 1
    }
}

const TOO_LARGE: &str = "the pattern needs too many states; use smaller repeat counts";

pub(super) fn with_ascii_classes(regex: &str) -> String {
    let mut translated = String::new();
    let mut chars = regex.chars();
    while let Some(c) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some('s')) => translated += r"[ \t\r\n]",
            (_, Some('S')) => translated += r"[^ \t\r\n]",
            (_, Some('d')) => translated += "[0-9]",
            (_, Some('D')) => translated += "[^0-9]",
            (_, Some('w')) => translated += "[0-9A-Za-z_]",
            (_, Some('W')) => translated += "[^0-9A-Za-z_]",
            (c, escaped) => translated.extend([Some(c), escaped].into_iter().flatten()),
        }
    }
    translated
}

/// The states that the start reaches, after one that rejects everything and one that accepts everything.
fn explore(regex: &str) -> Result<Vec<State>, String> {
    let regex = with_ascii_classes(regex);
    let last_line = |error: String| error.lines().last().unwrap_or_default().replace("error: ", "");
    regex_automata::util::syntax::parse(&regex).map_err(|error| last_line(error.to_string()))?;
    let limit = Some(4 << 20);
    let config =
        dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All).accelerate(false);
    let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(limit);
    let built = dense::Builder::new()
        .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
        .thompson(nfa)
        .build(&format!("(?:{regex})$"));
    let dfa = built.map_err(|_| TOO_LARGE.to_owned())?;
    let start =
        dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|error| error.to_string())?;
    let mut states: Vec<_> =
        (0..2).map(|index| State { accepts: index == 1, next: vec![index; SYMBOLS] }).collect();
    let (mut queue, mut indexes) = (vec![start], BTreeMap::from([(start, 2)]));
    while let Some(&state) = queue.get(states.len() - 2) {
        let follow = |symbol: usize| {
            let bytes = if symbol < 128 { vec![symbol as u8] } else { "é".into() };
            let next = bytes.into_iter().fold(state, |state, byte| dfa.next_state(state, byte));
            *indexes.entry(next).or_insert_with(|| {
                queue.push(next);
                queue.len() + 1
            })
        };
        let next = (0..SYMBOLS).map(follow).collect();
        states.push(State { accepts: dfa.is_match_state(dfa.next_eoi_state(state)), next });
    }
    Ok(states)
}

/// Merges the states that behave alike. The first three keep their places.
fn merged(states: Vec<State>) -> Vec<State> {
    let mut groups: Vec<usize> = states.iter().map(|state| usize::from(state.accepts)).collect();
    loop {
        let mut numbers = BTreeMap::new();
        let regroup = |(index, state): (usize, &State)| {
            let behaviour =
                (index == 2, groups[index], state.next.iter().map(|next| groups[*next]).collect::<Vec<_>>());
            let count = numbers.len();
            *numbers.entry(behaviour).or_insert(count)
        };
        let finer: Vec<_> = states.iter().enumerate().map(regroup).collect();
        if finer == groups {
            break;
        }
        groups = finer;
    }
    let mut kept: Vec<State> = Vec::new();
    for (state, group) in states.iter().zip(&groups) {
        if *group == kept.len() {
            kept.push(State {
                accepts: state.accepts,
                next: state.next.iter().map(|next| groups[*next]).collect(),
            });
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn agrees_with_the_regex_crate() {
        let patterns = ["a|ab", "[0-9]{1,3}|x+", r"[^\s]*", ".{2}", r"[\s\S]+", "", r"([0-9]+)(\.[0-9]+)*"];
        let texts = ["", "a", "ab", "abc", "123", "1234", "xx", "é", "éé", "a b", "1.2", "1.", "\n"];
        for source in patterns {
            let (ours, theirs) =
                (Pattern::compile(source, source), regex::Regex::new(&format!("^(?:{source})$")));
            let (ours, theirs) = (ours.unwrap(), theirs.unwrap());
            for text in texts {
                assert_eq!(ours.matches(text), theirs.is_match(text), "{source} on {text:?}");
            }
            assert_eq!(ours.takes_any_word(), [r"[^\s]*", r"[\s\S]+"].contains(&source), "{source}");
        }
    }
}
