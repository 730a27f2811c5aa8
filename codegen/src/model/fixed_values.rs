//! Checks that fixed and default values are ones that a message may hold.

use super::ir::{Codes, Form, Row, Shape, Strength};
use super::{Builder, cells};
use crate::fault::Fault;

impl Builder {
    /// A fixed or default value must be one that the row, and the row that it narrows, allow.
    pub(super) fn check_value(&self, row: &Row, declared: Option<&Row>) {
        if let Some(value) = row.fixed.as_ref().or(row.default.as_ref()) {
            self.keep(
                [Some(row), declared]
                    .into_iter()
                    .flatten()
                    .try_for_each(|judge| self.allows(judge, value, row)),
            );
        }
        let principal = row
            .rows
            .iter()
            .find(|inner| inner.shape == Shape::Attribute && ["code", "value"].contains(&&*inner.name));
        if let Some((inner, value)) =
            principal.and_then(|inner| Some((inner, inner.fixed.as_ref().or(inner.default.as_ref())?)))
        {
            for outer in [Some(row), declared].into_iter().flatten() {
                self.keep(self.binding_allows(outer.binding.as_ref(), value, inner));
            }
        }
    }

    fn allows(&self, judge: &Row, value: &str, row: &Row) -> Result<(), Fault> {
        let settle = "correct it with an erratum";
        if let Some(fixed) = judge.fixed.as_ref().filter(|fixed| *fixed != value) {
            return Err(row
                .place
                .fault(format!("the value `{value}` contradicts the fixed value `{fixed}`"))
                .suggest(settle));
        }
        let simple = judge.simple.map(|id| &self.model.simples[id]);
        let tokens: Vec<_> = if simple.is_some_and(|simple| simple.form == Form::List) {
            value.split(' ').collect()
        } else {
            vec![value]
        };
        for token in tokens {
            if let Some(simple) = simple.filter(|simple| {
                simple.patterns.iter().any(|id| !self.patterns.borrow()[*id].pattern.matches(token))
            }) {
                let fault =
                    |cause| row.place.fault(format!("the value `{value}` is no {}{cause}", simple.name));
                return Err(match value {
                    "TRUE" | "FALSE" => fault(": it is in capitals, as a spreadsheet writes it")
                        .suggest("put it in small letters, with an erratum if the table is imported"),
                    _ => fault("").suggest(settle),
                });
            }
            self.binding_allows(judge.binding.as_ref(), token, row)?;
            self.binding_allows(simple.and_then(|simple| simple.binding.as_ref()), token, row)?;
        }
        Ok(())
    }

    fn binding_allows(&self, binding: Option<&super::Binding>, value: &str, row: &Row) -> Result<(), Fault> {
        let Some(binding) = binding else { return Ok(()) };
        let (name, codes): (_, Vec<_>) = match &binding.codes {
            Codes::Set(set) if self.model.value_sets[*set].members.is_empty() => return Ok(()),
            Codes::Set(set) if !self.model.value_sets[*set].open_systems.is_empty() => return Ok(()),
            Codes::Set(set) => {
                let set = &self.model.value_sets[*set];
                (&*set.name, set.members.iter().map(|member| (&*member.code, &member.place)).collect())
            }
            Codes::Listed(codes) => ("its binding", codes.iter().map(|code| (&**code, &row.place)).collect()),
        };
        if codes.iter().any(|(code, _)| *code == value) {
            return Ok(());
        }
        let is_stripped = |short: &str, long: &str| {
            long.starts_with('0') && long.parse::<u64>().is_ok_and(|number| number.to_string() == short)
        };
        let damage = codes.iter().find_map(|(code, place)| {
            match (is_stripped(code, value), is_stripped(value, code)) {
                (true, _) => Some((*place, *code, value)),
                (_, true) => Some((&row.place, value, *code)),
                _ => None,
            }
        });
        match damage {
            Some((place, short, long)) => {
                let cause = format!(
                    "`{short}` should be `{long}`, as `{}` needs: a spreadsheet drops leading zeros",
                    row.path
                );
                Err(place.fault(cause).suggest(cells::AS_TEXT))
            }
            None if binding.strength < Strength::Required => Ok(()),
            None => {
                let fault = row.place.fault(format!("the value `{value}` is not in {name}"));
                Err(fault.suggest_closest(
                    value,
                    codes.iter().map(|code| code.0),
                    "correct one of them with an erratum",
                ))
            }
        }
    }
}
