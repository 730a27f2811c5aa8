//! Leaves out of a pack the tables that another already has.

use std::collections::BTreeSet;

use crate::spec::{Pack, Record, Table};

fn cells<R: Record>(table: &Table<R>) -> Vec<Vec<&String>> {
    table.rows.iter().map(R::cells).collect()
}

/// Makes a pack use another. It keeps each table that differs from the other's, or leads to one that does.
pub(super) fn use_pack(pack: &mut Pack, other: &Pack) {
    let mut own = BTreeSet::new();
    let mut uses: Vec<(&str, Vec<&str>)> = Vec::new();
    for model in &pack.models {
        let is_same = |theirs: &&Table<_>| {
            cells(theirs) == cells(model)
                && model.properties.iter().all(|own| theirs.property(&own.key) == own.value)
        };
        own.extend(other.model(&model.name).filter(is_same).is_none().then_some(&*model.name));
        uses.push((&model.name, model.names_used().collect()));
    }
    for simple in &pack.simple_types.rows {
        let is_same =
            other.simple_types.row(&simple.name).is_some_and(|theirs| theirs.cells() == simple.cells());
        own.extend((!is_same).then_some(&*simple.name));
        uses.push((&simple.name, vec![&simple.base]));
    }
    while let Some((name, _)) =
        uses.iter().find(|(name, used)| !own.contains(name) && used.iter().any(|used| own.contains(used)))
    {
        own.insert(name);
    }
    let own: BTreeSet<_> = own.into_iter().map(str::to_owned).collect();
    pack.models.retain(|model| own.contains(&model.name));
    pack.simple_types.rows.retain(|simple| own.contains(&simple.name));
    pack.value_sets.retain(|set| {
        let has = |theirs: &Table<_>| set.rows.iter().all(|row| theirs.row(&row.code).is_some());
        !other.value_set(&set.name).is_some_and(has)
    });
    pack.uses.push(other.name.clone());
}
