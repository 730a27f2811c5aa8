//! Seeded edits of a draft. They are steered by the words of a test, and only the engine says what they did.

use super::draft::Draft;
use crate::model::{Binding, Codes, Strength};

/// The same edits on every run. A library's numbers may change with its version, and a proof with them.
pub(super) struct Dice(u64);

impl Dice {
    pub fn new() -> Self {
        Self(1)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count.max(1)
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word<'t> {
    Name(&'t str),
    /// What is in quotes, or a number.
    Value(&'t str),
}

pub(super) fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    for (index, piece) in text.split('\'').enumerate() {
        if index % 2 == 1 {
            words.push(Word::Value(piece));
            continue;
        }
        for name in piece.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty()) {
            let is_value =
                name.starts_with(|c: char| c.is_ascii_digit()) || ["true", "false"].contains(&name);
            words.push(if is_value { Word::Value(name) } else { Word::Name(name) });
        }
    }
    words
}

/// Values on both sides of what tests ask of each type.
fn other_values(draft: &Draft) -> &'static [&'static str] {
    match draft.type_name() {
        "boolean" => &["true", "false"],
        "integer" | "integer64" | "positiveInt" | "unsignedInt" => &["-1", "0", "2", "99999"],
        "decimal" => &["-1", "0", "1.5", "99999"],
        "date" => &["1900", "2001-02-03", "2999-01-01"],
        "dateTime" | "instant" => &["2001", "2001-02-03T04:05:06Z", "2999-01-01T00:00:00Z"],
        _ if draft.name == "reference" => {
            &["Binary/1", "Patient/1", "#a", "#", "urn:uuid:0b5e6f7a-1c2d-4e3f-8a9b-0c1d2e3f4a5b"]
        }
        "uri" | "url" | "canonical" => &[
            "https://example.org/b",
            "urn:oid:2.999.1",
            "urn:uuid:0b5e6f7a-1c2d-4e3f-8a9b-0c1d2e3f4a5b",
            "b",
        ],
        _ => &["a", "b c", "9999999999", "1", "Other"],
    }
}

/// What a parent is to do with the child that an edit ended on.
enum Fate {
    Keep,
    Remove,
    Repeat,
}

impl Draft<'_> {
    /// Follows the names from some place in a test down to an element, adding what is not there, and changes that.
    pub fn edit(&mut self, words: &[Word], dice: &mut Dice) {
        self.follow(&words[dice.below(words.len())..], words, true, dice);
    }

    fn follow(&mut self, rest: &[Word], all: &[Word], is_first: bool, dice: &mut Dice) -> Fate {
        /// The words of a notation that may stand between two steps, or before a value.
        const MOST_BETWEEN: usize = 4;
        let parts = self.parts();
        for (index, word) in rest.iter().enumerate().take(if is_first { usize::MAX } else { MOST_BETWEEN }) {
            let (Word::Name(text) | Word::Value(text)) = *word;
            let named = parts
                .iter()
                .filter(|part| text == part.name().trim_start_matches("xhtml:") || text == part.member.name);
            let named: Vec<_> = named.collect();
            match (word, dice.pick(&named)) {
                (Word::Name("and" | "or" | "then" | "implies" | "xor"), _) if !is_first => break,
                (Word::Value(_), _) if self.is_primitive() && dice.below(3) > 0 => {
                    self.take_value(text, dice);
                    return Fate::Keep;
                }
                (Word::Value(_), _)
                    if self.type_name() == "Extension" && text.contains(|c: char| c.is_alphabetic()) =>
                {
                    self.set("url", text)
                }
                (Word::Name("url"), _) if self.type_name() == "Extension" => {}
                (Word::Name(_), Some(part)) if dice.below(8) > 0 => {
                    let present: Vec<_> = (0..self.children.len())
                        .filter(|at| named.iter().any(|own| own.name() == self.children[*at].name))
                        .collect();
                    let at = dice
                        .pick(&present)
                        .copied()
                        .filter(|_| dice.below(5) > 0)
                        .unwrap_or_else(|| self.add(part));
                    match self.children[at].follow(&rest[index + 1..], all, false, dice) {
                        Fate::Keep => {}
                        Fate::Remove => drop(self.children.remove(at)),
                        Fate::Repeat => self.children.insert(at, self.children[at].clone()),
                    }
                    // In `coding[system = 'a' and code = 'b']` the second name is the same element's.
                    let next = rest[index..].iter().position(|word| *word == Word::Name("and"));
                    if let Some(next) = next.filter(|_| !is_first && dice.below(2) == 0) {
                        self.follow(&rest[index + next + 1..], all, false, dice);
                    }
                    return Fate::Keep;
                }
                (Word::Name(_), _) if dice.below(3) > 0 => self.take_table(text, dice),
                _ => {}
            }
        }
        match dice.below(8) {
            0..=1 if !is_first => return Fate::Remove,
            2 if !is_first => return Fate::Repeat,
            3..=4 if !is_first => {}
            _ if self.is_primitive() => self.vary(all, dice),
            // What the words do not name may matter too, as in a test of every child.
            _ => match (dice.below(self.children.len() + 1), dice.pick(&parts)) {
                (at, _) if at < self.children.len() => {
                    match self.children[at].follow(&[], all, false, dice) {
                        Fate::Remove => drop(self.children.remove(at)),
                        Fate::Keep | Fate::Repeat => {}
                    }
                }
                (_, part) => drop(part.map(|part| self.add(part))),
            },
        }
        Fate::Keep
    }

    /// A value in a test may be what is wanted, a bound on it, a bound on its length or a type to refer to.
    fn take_value(&mut self, value: &str, dice: &mut Dice) {
        let value = match (value.parse::<u32>(), dice.below(4)) {
            (Ok(number), 0) => (u64::from(number) + 1).to_string(),
            (Ok(number), 1) => "a".repeat(number.min(1 << 21) as usize + dice.below(2)),
            (_, 0 | 1) if self.name == "reference" => format!("{value}/1"),
            _ => value.to_owned(),
        };
        self.set("value", &value);
    }

    fn vary(&mut self, all: &[Word], dice: &mut Dice) {
        let bound = self.binding().and_then(|binding| self.code_of(binding, dice.below(64)));
        match (dice.below(8), dice.pick(all), bound) {
            (0, ..) => self.attributes.clear(),
            (1..=3, Some(Word::Value(value)), _) => self.take_value(value, dice),
            (1..=5, _, Some(code)) => self.set_code(code, true),
            _ => self.set("value", dice.pick(other_values(self)).unwrap_or(&"")),
        }
    }

    /// Takes a code from the value set of this name, or is built again to follow the template.
    fn take_table(&mut self, name: &str, dice: &mut Dice) {
        let model = self.model;
        if !name.starts_with(char::is_uppercase) {
            return;
        }
        if let Some(set) = model.value_sets.iter().position(|set| set.name == name) {
            let binding = Binding { strength: Strength::Required, codes: Codes::Set(set) };
            if let Some(code) = self.code_of(&binding, dice.below(64)) {
                self.set_code(code, true);
            }
        }
        let named = model.tables.iter().filter_map(|tables| tables.get(name));
        if let Some(id) =
            named.copied().find(|id| model.types[*id].is_template && model.closed(*id) == self.closed)
        {
            self.templates.splice(..0, model.followed(id));
            self.children.clear();
            *self = self.clone().filled();
        }
    }
}
