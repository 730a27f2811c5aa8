//! Gives the templates and value sets of a pack the other spellings of their URLs.

use crate::model::Builder;
use crate::model::ir::PackId;
use crate::spec::{CodeRow, ModelTable, Pack, SpellingRow, ValueSetTable};

impl Builder {
    pub(super) fn spell_out_urls(&mut self, id: PackId) {
        let Pack { spellings, models, value_sets, unread, .. } = &mut self.model.packs[id];
        let (is_echo, mut faults) = (!unread.is_empty(), Vec::new());
        for (index, spelling) in spellings.rows.iter().enumerate() {
            let SpellingRow { url, current, place, .. } = spelling;
            let in_models = models.iter_mut().filter_map(|table| add_id(table, spelling)).count();
            let in_sets: usize = value_sets.iter_mut().map(|set| add_system(set, spelling)).sum();
            let is_fixed = models.iter().flat_map(|table| &table.rows).any(|row| row.fixed == *current);
            if url.is_empty() || spellings.rows[..index].iter().any(|earlier| earlier.url == *url) {
                faults.push(
                    place.fault("a spelling needs a `URL` that no other has").suggest("correct or remove it"),
                );
            } else if in_models + in_sets == 0 && !is_fixed {
                let fault =
                    place.fault(format!("stale spelling: no template or code of this pack has `{current}`"));
                faults.push(fault.echo_if(is_echo).suggest("put the URL that the tables have in `Current`"));
            }
        }
        faults.into_iter().for_each(|fault| self.report(fault));
    }
}

fn add_id(table: &mut ModelTable, spelling: &SpellingRow) -> Option<()> {
    let has_it = |key: &&str| table.property(key).split(';').next() == Some(&spelling.current);
    let key = ["Id", "Profile"].into_iter().find(has_it)?;
    table.set_property(key, format!("{}; {}", table.property(key), spelling.url));
    Some(())
}

/// Gives the number of codes that the set has in the system.
fn add_system(set: &mut ValueSetTable, spelling: &SpellingRow) -> usize {
    let alias = |row: &CodeRow| CodeRow {
        system: spelling.url.clone(),
        name: String::new(),
        status: if row.code == "*" || !row.status.is_empty() {
            row.status.clone()
        } else {
            format!("alias {}", row.code)
        },
        ..row.clone()
    };
    let own = set.rows.iter().filter(|row| row.system == spelling.current);
    let aliases: Vec<_> = own.filter(|row| row.status != "withdrawn").map(alias).collect();
    let count = aliases.len();
    set.rows.extend(aliases);
    count
}
