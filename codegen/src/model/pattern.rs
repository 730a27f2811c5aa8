//! Compiles regular expressions into the small state machines that the runtime walks.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, Look};

use super::pattern_classes::{Alphabet, with_own_classes};

/// ASCII, and the first symbol for other characters.
const SYMBOLS: usize = 129;

/// The layout is that of the runtime's `Pattern`.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub source: String,
    /// What a finding says that it takes. Only that of a simple type has any.
    pub words: String,
    pub classes: [u8; SYMBOLS],
    pub others: Vec<(u32, u8)>,
    pub width: u16,
    pub next: Vec<u16>,
}

/// What is done to the tabs, line ends and spaces in a value before a pattern sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spaces {
    #[default]
    Kept,
    /// Each becomes a space.
    Replaced,
    /// Each run of them becomes a space.
    Collapsed,
}

struct State {
    accepts: bool,
    next: Vec<usize>,
}

impl Pattern {
    /// `source` is what a table writes, and `regex` what is compiled.
    pub fn compile(source: &str, regex: &str) -> Result<Self, String> {
        Self::compile_for(source, regex, Spaces::Kept)
    }

    pub fn compile_for(source: &str, regex: &str, spaces: Spaces) -> Result<Self, String> {
        let last_line = |error: String| error.lines().last().unwrap_or_default().replace("error: ", "");
        let hir = regex_automata::util::syntax::parse(&with_own_classes(regex))
            .map_err(|error| last_line(error.to_string()))?;
        let alphabet = Alphabet::of(&hir).ok_or("the pattern tells too many sorts of character apart")?;
        let states = merged(respaced(explore(alphabet.respell(&hir), alphabet.size)?, spaces));
        let mut columns: Vec<Vec<usize>> = Vec::new();
        let class_of = |symbol: usize| {
            let column: Vec<_> = states.iter().map(|state| state.next[symbol]).collect();
            let known = columns.iter().position(|known| *known == column);
            known.unwrap_or_else(|| {
                columns.push(column);
                columns.len() - 1
            }) as u8
        };
        let all: Vec<_> = (0..alphabet.size).map(class_of).collect();
        let mut others: Vec<_> = alphabet
            .runs
            .iter()
            .map(|(start, symbol)| (u32::from(*start), all[usize::from(*symbol)]))
            .collect();
        others.dedup_by_key(|run| run.1);
        others.remove(0);
        let width = columns.len() + 1;
        let cells = states.iter().enumerate().flat_map(|(index, state)| {
            columns.iter().map(move |column| column[index] * width).chain([usize::from(state.accepts)])
        });
        let next = cells.map(u16::try_from).collect::<Result<_, _>>().map_err(|_| TOO_LARGE.to_owned())?;
        let classes = std::array::from_fn(|symbol| all[symbol]);
        Ok(Self {
            source: source.to_owned(),
            words: String::new(),
            classes,
            others,
            width: width as u16,
            next,
        })
    }

    fn class(&self, code: u32) -> u8 {
        let run = self.others[..self.others.partition_point(|run| run.0 <= code)].last();
        run.map_or(self.classes[code.min(128) as usize], |run| run.1)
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
        let steps: BTreeSet<_> = (0..=128)
            .chain(self.others.iter().chain(&other.others).map(|run| run.0))
            .map(|code| (self.class(code), other.class(code)))
            .collect();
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
        usize::from(self.next[state + usize::from(self.class(c.into()))])
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.next[state + usize::from(self.width) - 1] == 1
    }
}

const TOO_LARGE: &str = "the pattern needs too many states; use smaller repeat counts";

/// The states that the start reaches, after one that rejects everything and one that accepts everything.
fn explore(hir: Hir, symbols: usize) -> Result<Vec<State>, String> {
    let limit = Some(4 << 20);
    let config =
        dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All).accelerate(false);
    let nfa = thompson::Config::new()
        .nfa_size_limit(limit)
        .utf8(false)
        .which_captures(thompson::WhichCaptures::None);
    let nfa = thompson::Compiler::new()
        .configure(nfa)
        .build_from_hir(&Hir::concat(vec![hir, Hir::look(Look::End)]));
    let dfa = dense::Builder::new()
        .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
        .build_from_nfa(&nfa.map_err(|_| TOO_LARGE)?)
        .map_err(|_| TOO_LARGE)?;
    let start =
        dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|error| error.to_string())?;
    let mut states: Vec<_> =
        (0..2).map(|index| State { accepts: index == 1, next: vec![index; symbols] }).collect();
    let (mut queue, mut indexes) = (vec![start], BTreeMap::from([(start, 2)]));
    while let Some(&state) = queue.get(states.len() - 2) {
        let follow = |symbol: usize| {
            let next = dfa.next_state(state, symbol as u8);
            *indexes.entry(next).or_insert_with(|| {
                queue.push(next);
                queue.len() + 1
            })
        };
        let next = (0..symbols).map(follow).collect();
        states.push(State { accepts: dfa.is_match_state(dfa.next_eoi_state(state)), next });
    }
    Ok(states)
}

/// The same machine for a value whose spaces have not been dealt with.
fn respaced(mut states: Vec<State>, spaces: Spaces) -> Vec<State> {
    const BLANKS: [usize; 4] = [0x20, 0x09, 0x0A, 0x0D];
    let (count, mut after_space) = (states.len(), BTreeMap::new());
    for state in states.iter_mut().skip(2).filter(|_| spaces != Spaces::Kept) {
        let (next, copy) = (state.next[BLANKS[0]], count + after_space.len());
        let next = if spaces == Spaces::Collapsed { *after_space.entry(next).or_insert(copy) } else { next };
        BLANKS.into_iter().for_each(|blank| state.next[blank] = next);
    }
    // The copy of a state that a space leads to stays where it is on any more.
    let copies: BTreeMap<_, _> = after_space.into_iter().map(|(state, copy)| (copy, state)).collect();
    for (copy, state) in copies {
        let mut next = states[state].next.clone();
        BLANKS.into_iter().for_each(|blank| next[blank] = copy);
        states.push(State { accepts: states[state].accepts, next });
    }
    states
}

/// Merges the states that behave alike. The first three keep their places.
fn merged(states: Vec<State>) -> Vec<State> {
    let mut symbols: Vec<_> = (0..states[0].next.len()).collect();
    let mut columns = BTreeSet::new();
    symbols
        .retain(|symbol| columns.insert(states.iter().map(|state| state.next[*symbol]).collect::<Vec<_>>()));
    let mut groups: Vec<usize> = states.iter().map(|state| usize::from(state.accepts)).collect();
    loop {
        let mut numbers = BTreeMap::new();
        let regroup = |(index, state): (usize, &State)| {
            let behaviour = (
                index == 2,
                groups[index],
                symbols.iter().map(|symbol| groups[state.next[*symbol]]).collect::<Vec<_>>(),
            );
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
        let patterns = [
            "a|ab",
            "[0-9]{1,3}|x+",
            r"[^\s]*",
            ".{2}",
            r"[\s\S]+",
            "",
            r"([0-9]+)(\.[0-9]+)*",
            r"\p{L}+",
            "[à-é]ж?",
        ];
        let texts =
            ["", "a", "ab", "abc", "123", "1234", "xx", "é", "éé", "a b", "1.2", "1.", "\n", "ê", "éж", "×"];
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
