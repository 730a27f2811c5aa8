//! Guesses what a sender meant by a code or a name that is nearly right. A guess is only ever offered, never acted on.

use super::{Engine, Location};
use crate::document::{Home, Node};
use crate::tables::{CodeList, Member, Model, Row, Shape, Status};
use crate::xml;

/// Among shorter codes, one edit leads to something else altogether, as from `R3` to `R2`.
const SHORTEST_CODE: usize = 4;
const SHORTEST_NAME: usize = 2;

/// The index of the one candidate that a text differs from only in case, or else by one edit if that is not too short.
fn nearest(text: &str, shortest: usize, candidates: &[&str]) -> Option<usize> {
    let is_mistyped = |own: &str| own.len() >= shortest && is_one_edit_apart(own.as_bytes(), text.as_bytes());
    let is_near = |own: &&str| own.eq_ignore_ascii_case(text);
    only(candidates, &is_near).or_else(|| only(candidates, &|own| is_mistyped(own)))?
}

/// Unless no candidate passes a test, the index of the one that does, if no other does too.
fn only(candidates: &[&str], test: &dyn Fn(&&str) -> bool) -> Option<Option<usize>> {
    let first = candidates.iter().position(test)?;
    Some(candidates[first..].iter().all(|other| *other == candidates[first] || !test(other)).then_some(first))
}

/// Whether one letter is added, dropped or changed, or two have changed places.
fn is_one_edit_apart(this: &[u8], that: &[u8]) -> bool {
    if this.len().abs_diff(that.len()) > 1 {
        return false;
    }
    let start = this.iter().zip(that).take_while(|(a, b)| a == b).count();
    let (this, that) = (&this[start..], &that[start..]);
    let end = this.iter().rev().zip(that.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&this[..this.len() - end], &that[..that.len() - end]) {
        ([] | [_], [] | [_]) => true,
        ([a, b], [c, d]) => a == d && b == c,
        _ => false,
    }
}

/// The member that a code outside a set may stand for: by the term beside it or in its place, or by its spelling.
pub(super) fn member(list: &CodeList, code: &str, term: Option<&str>) -> Option<&'static Member> {
    let column = |cell: fn(&Member) -> &'static str| -> Vec<_> {
        list.members
            .iter()
            .map(|member| if member.status == Status::Active { cell(member) } else { "" })
            .collect()
    };
    let terms = column(|member| member.display);
    let with_term = |term: &str| {
        let first = terms.iter().position(|own| !term.is_empty() && own.eq_ignore_ascii_case(term))?;
        (!terms[first + 1..].iter().any(|own| own.eq_ignore_ascii_case(term))).then_some(first)
    };
    let by_code = || nearest(code, SHORTEST_CODE, &column(|member| member.code)).filter(|_| !code.is_empty());
    list.members.get(with_term(code).or_else(|| with_term(term?.trim_ascii())).or_else(by_code)?)
}

/// The name of the one of some types that an `xsi:type` may stand for.
pub(super) fn type_name(
    name: &str,
    types: &[&'static Model],
    declared: &'static Model,
) -> Option<&'static str> {
    let usable: Vec<_> =
        types.iter().filter(|own| !own.is_abstract && own.is_a(declared)).map(|own| own.name).collect();
    Some(usable[nearest(local(name), SHORTEST_CODE, &usable)?])
}

fn local(name: &str) -> &str {
    name.rsplit(['}', ':']).next().unwrap_or(name)
}

/// A row that an unknown name may stand for.
#[derive(Clone, Copy)]
pub(crate) struct Suggestion {
    row: &'static Row,
    /// The row itself, or the choice that it is in.
    member: &'static Row,
}

impl Suggestion {
    pub fn by(name: &str, shape: Shape, model: &Model) -> Option<Self> {
        let (mut all, mut names, mut locals) = (Vec::new(), Vec::new(), Vec::new());
        for member in model.rows {
            for row in member.alternatives() {
                if row.shape == shape && row.max > 0 && !member.is_cut() {
                    all.push(Self { row, member });
                    names.push(row.name);
                    locals.push(local(row.name));
                }
            }
        }
        Some(
            all[nearest(name, SHORTEST_NAME, &names)
                .or_else(|| nearest(local(name), SHORTEST_NAME, &locals))?],
        )
    }

    /// The end of a finding on a name. The namespace is given where that is what differs.
    pub fn question(self, name: &str, home: Option<Home>) -> String {
        let (own, home) = (local(self.row.name), home.filter(|_| self.row.shape == Shape::Element));
        match xml::namespace_of(self.row.name, home) {
            Some(uri) if own == local(name) => format!("; did you mean `{own}` in the namespace {uri}?"),
            None if own == local(name) => format!("; did you mean `{own}` in no namespace?"),
            _ => format!("; did you mean `{own}`?"),
        }
    }
}

impl<'e> Engine<'e> {
    /// Keeps a row from being reported as missing, since a finding under one of some rules says what took its
    /// place. If the policy could drop that finding, nothing else would show the lack.
    pub(crate) fn excuse(&mut self, parent: Node<'e>, meant: Suggestion, rules: &[&str]) {
        if !self.findings.options.allowed_rules().any(|allowed| rules.contains(&allowed)) {
            self.findings.excuse(Location::of_row(parent, meant.row));
            if meant.member.shape == Shape::Choice {
                self.findings.excuse(Location::of_row(parent, meant.member));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_one_near_candidate_is_offered() {
        let candidates = ["R1", "R2", "code", "mode", "status", "status"];
        let nearest =
            |text| super::nearest(text, super::SHORTEST_CODE, &candidates).map(|index| candidates[index]);
        for typo in ["Status", "statu", "statuss", "stotus", "sattus"] {
            assert_eq!(nearest(typo), Some("status"), "{typo}");
        }
        assert_eq!(nearest("r2"), Some("R2"));
        for other in ["R3", "R22", "node", "stats2", "state", ""] {
            assert_eq!(nearest(other), None, "{other}");
        }
    }
}
