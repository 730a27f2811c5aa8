//! Resolves simple types, each with all that its bases demand.

use super::ir::{Form, PackId, Simple};
use super::pattern::Spaces;
use super::test::named_check;
use super::{Builder, pattern_words};
use crate::spec::SimpleTypeRow;

const FORMS: [(&str, (Form, Spaces)); 5] = [
    ("string", (Form::String, Spaces::Kept)),
    ("normalized", (Form::String, Spaces::Replaced)),
    ("token", (Form::Token, Spaces::Kept)),
    ("collapsed", (Form::Token, Spaces::Collapsed)),
    ("list", (Form::List, Spaces::Kept)),
];

impl Builder {
    pub(super) fn add_simple_types(&mut self) {
        let packs = self.model.packs.iter().enumerate();
        let rows: Vec<_> = packs
            .flat_map(|(id, pack)| pack.simple_types.rows.iter().map(move |row| (id, row.clone())))
            .collect();
        for (id, (pack, row)) in rows.iter().enumerate() {
            if self.names.simples[*pack].insert(row.name.clone(), id).is_some() {
                self.report(
                    row.place.fault(format!("an earlier row is also `{}`", row.name)).suggest("remove one"),
                );
            }
        }
        self.model.simples = (0..rows.len()).map(|id| self.simple(&rows, id)).collect();
    }

    fn simple(&self, rows: &[(PackId, SimpleTypeRow)], id: usize) -> Simple {
        let (own_pack, own) = &rows[id];
        let mut simple = Simple { pack: *own_pack, name: own.name.clone(), ..Simple::default() };
        let (mut seen, mut next, mut form) = (Vec::new(), Some(id), None);
        while let Some(id) = next {
            let (pack, row) = (rows[id].0, &rows[id].1);
            if seen.contains(&id) {
                self.report(
                    own.place.fault(format!("`{}` is its own base", row.name)).suggest("clear one `Base`"),
                );
                break;
            }
            seen.push(id);
            simple.lineage.push(row.name.clone());
            if form.is_none() && !row.form.is_empty() {
                let known = FORMS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&row.form));
                let unknown = || {
                    row.place
                        .fault(format!("unknown form `{}`", row.form))
                        .suggest("write string, normalized, token, collapsed or list")
                };
                form = self.keep(known.map(|known| known.1).ok_or_else(unknown));
            }
            if !row.check.is_empty() {
                simple.checks.extend(self.keep(named_check(&row.check, &row.place)));
            }
            simple.binding =
                simple.binding.or(self.keep(self.binding(&row.binding, pack, &row.place)).flatten());
            next = (!row.base.is_empty())
                .then(|| self.keep(self.find_simple(&row.base, pack, &row.place)))
                .flatten();
        }
        let (form, spaces) = form.unwrap_or_default();
        simple.form = form;
        for row in seen.iter().map(|id| &rows[*id].1).filter(|row| !row.pattern.is_empty()) {
            let pattern =
                self.pattern_for(&row.pattern, (&row.pattern, spaces), &[&row.name], *own_pack, &row.place);
            if let Some(id) = self.keep(pattern) {
                let pattern = &mut self.patterns.borrow_mut()[id].pattern;
                let words = pattern_words::of_type(pattern, &row.check);
                // Types share a pattern, and its words must be true of them all.
                let is_agreed = pattern.words.is_empty() || pattern.words == words;
                pattern.words = if is_agreed { words } else { pattern_words::of_pattern(pattern) };
                simple.patterns.push(id);
            }
        }
        simple.patterns.dedup();
        simple
    }
}
