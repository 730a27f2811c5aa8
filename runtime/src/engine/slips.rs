//! Guesses what a sender meant by a code or a name that is nearly right. A guess is only ever offered, never acted on.

use super::{Engine, Spot};
use crate::element::Home;
use crate::tables::{CodeList, Member, Model, Row, Shape, Status};
use crate::{Element, xml};

/// Among shorter codes, one edit leads to something else altogether, as from `R3` to `R2`.
const SHORTEST_CODE: usize = 4;
const SHORTEST_NAME: usize = 2;

/// The one candidate that a text differs from only in case, or else by one edit if that is not too short.
fn nearest<'c, T>(
    text: &str,
    shortest: usize,
    candidates: impl Iterator<Item = (&'c str, T)> + Clone,
) -> Option<T> {
    let only = |is_near: &dyn Fn(&str) -> bool| {
        let mut near = candidates.clone().filter(|candidate| is_near(candidate.0));
        near.next().map(|first| near.next().is_none().then_some(first.1))
    };
    let is_mistyped = |own: &str| own.len() >= shortest && is_one_edit_apart(own.as_bytes(), text.as_bytes());
    only(&|own| own.eq_ignore_ascii_case(text)).or_else(|| only(&is_mistyped))?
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
    let active = || list.members.iter().filter(|member| member.status == Status::Active);
    let with_term = |term: &str| {
        let mut named =
            active().filter(|member| !term.is_empty() && member.display.eq_ignore_ascii_case(term));
        named.next().filter(|_| named.next().is_none())
    };
    let by_code = || nearest(code, SHORTEST_CODE, active().map(|member| (member.code, member)));
    with_term(code).or_else(|| with_term(term?.trim_ascii())).or_else(by_code)
}

/// The one of some types that an `xsi:type` may stand for.
pub(super) fn model(
    name: &str,
    types: &[&'static Model],
    declared: &'static Model,
) -> Option<&'static Model> {
    let usable = types.iter().copied().filter(|own| !own.is_abstract && own.is_a(declared));
    nearest(local(name), SHORTEST_CODE, usable.map(|own| (own.name, own)))
}

fn local(name: &str) -> &str {
    name.rsplit(['}', ':']).next().unwrap_or(name)
}

/// A row that an unknown name may stand for.
#[derive(Clone, Copy)]
pub(crate) struct Meant {
    row: &'static Row,
    /// The row itself, or the choice that it is in.
    member: &'static Row,
}

impl Meant {
    pub fn by(name: &str, shape: Shape, model: &Model) -> Option<Self> {
        let members = model.rows.iter().filter(|member| !member.is_cut);
        let all =
            members.flat_map(|member| member.alternatives().iter().map(move |row| Self { row, member }));
        let mut all: Vec<_> = all.filter(|own| own.row.shape == shape && own.row.max > 0).collect();
        all.dedup_by_key(|own| own.row.name);
        let in_any_namespace =
            || nearest(local(name), SHORTEST_NAME, all.iter().map(|own| (local(own.row.name), *own)));
        nearest(name, SHORTEST_NAME, all.iter().map(|own| (own.row.name, *own))).or_else(in_any_namespace)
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
    pub(crate) fn excuse(&mut self, parent: &'e Element, meant: Meant, rules: &[&str]) {
        if !self.findings.options.allowed_rules().any(|allowed| rules.contains(&allowed)) {
            self.findings.excuse(Spot::of_row(parent, meant.row));
            if meant.member.shape == Shape::Choice {
                self.findings.excuse(Spot::of_row(parent, meant.member));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_one_near_candidate_is_offered() {
        let nearest = |text| {
            super::nearest(
                text,
                super::SHORTEST_CODE,
                ["R1", "R2", "code", "mode", "status"].map(|own| (own, own)).into_iter(),
            )
        };
        for slip in ["Status", "statu", "statuss", "stotus", "sattus"] {
            assert_eq!(nearest(slip), Some("status"), "{slip}");
        }
        assert_eq!(nearest("r2"), Some("R2"));
        for other in ["R3", "R22", "node", "stats2", "state", ""] {
            assert_eq!(nearest(other), None, "{other}");
        }
    }
}
