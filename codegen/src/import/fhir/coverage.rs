//! The coverage of definitions, item by item. It is read off their tables, so it lists nothing that no row says.

use std::collections::BTreeSet;

use super::profile::rule_id;
use crate::fault::Fault;
use crate::model::api::ANY_ROOT;
use crate::model::{Strength, cells};
use crate::spec::codes::PARTIAL;
use crate::spec::coverage::{self, BINDING, ENFORCED, NOT_CHECKABLE, PARTLY, RULE, VALUE};
use crate::spec::omissions::LEFT_OUT;
use crate::spec::{CoverageRow, ModelRow, ModelTable, Pack};

/// Gives each element, slice, fixed value, binding and rule of a definition its own row, in place of one for the whole.
pub(in crate::import) fn itemise(pack: &mut Pack, neighbours: &[Pack]) {
    let rows = std::mem::take(&mut pack.coverage.rows);
    let is_whole = |row: &CoverageRow| {
        let table = pack.model(&row.table).filter(|_| row.row.is_empty() && row.status == ENFORCED);
        table.and_then(url).is_some_and(|url| super::last_segment(url) == row.item)
    };
    let (wholes, mut rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_whole);
    let core = rows.first().map_or("FHIR".to_owned(), |row| row.source.clone());
    let listed: BTreeSet<_> =
        rows.iter().map(|row| (row.table.clone(), row.row.clone(), row.item.clone())).collect();
    let tables = |name: &str| {
        [&*pack].into_iter().chain(neighbours).find_map(|pack| pack.model(name.rsplit("::").next()?))
    };
    for table in &pack.models {
        let whole = wholes.iter().find(|row| row.table == table.name);
        let Some(source) =
            whole.map(|row| &row.source).or(table.property("Constrains").is_empty().then_some(&core))
        else {
            continue;
        };
        let bases = std::iter::successors(Some(table), |own| tables(own.property("Constrains")));
        let closed = bases.take(pack.models.len() + neighbours.len() + 1).last().unwrap_or(table);
        let owner = [closed.property("Constrains"), closed.property("Title"), &closed.name]
            .into_iter()
            .find(|own| !own.is_empty());
        let mut items = Vec::new();
        for row in &table.rows {
            let id = rule_id(owner.unwrap_or_default(), &row.path);
            let is_stated = !row.type_name.is_empty() || !row.card.is_empty() && row.fixed.is_empty();
            items.extend(is_stated.then(|| (id.clone(), &row.path, (ENFORCED, ""))));
            items
                .extend((!row.fixed.is_empty()).then(|| (format!("{id}{VALUE}"), &row.path, (ENFORCED, ""))));
            items.extend(
                binding(row, pack, neighbours).map(|outcome| (format!("{id}{BINDING}"), &row.path, outcome)),
            );
        }
        for rule in pack.imported_rules.rows.iter().filter(|rule| rule.model == table.name) {
            let is_new =
                |id: &&str| !listed.contains(&(table.name.clone(), rule.path.clone(), (*id).to_owned()));
            items.extend(
                coverage::ids(&rule.id)
                    .filter(is_new)
                    .map(|id| (format!("{id}{RULE}"), &rule.path, (ENFORCED, ""))),
            );
        }
        // A profile that asks for nothing is listed all the same.
        let nothing = String::new();
        let is_empty = items.is_empty() && listed.iter().all(|own| own.0 != table.name);
        items.extend(
            whole
                .filter(|_| is_empty)
                .map(|whole| (format!("{} profile", whole.item), &nothing, (ENFORCED, ""))),
        );
        for (item, row, (status, reason)) in items {
            let [source, table, row, status, reason] =
                [source, &table.name, row, status, reason].map(str::to_owned);
            if !listed.contains(&(table.clone(), row.clone(), item.clone())) || status != ENFORCED {
                rows.push(CoverageRow { source, item, table, row, status, reason, ..CoverageRow::default() });
            }
        }
    }
    pack.coverage.rows = rows;
}

fn url(table: &ModelTable) -> Option<&str> {
    ["Id", "Profile"]
        .iter()
        .filter_map(|key| table.property(key).split([';', ' ']).next())
        .find(|url| !url.is_empty())
}

/// The status of a row's binding, and the reason.
fn binding(row: &ModelRow, pack: &Pack, neighbours: &[Pack]) -> Option<(&'static str, &'static str)> {
    let (strength, name) = cells::strength(&row.binding, &row.place).ok()?;
    let set = [pack].into_iter().chain(neighbours).find_map(|pack| pack.value_set(name.rsplit("::").next()?));
    let open: Vec<_> = set
        .iter()
        .flat_map(|set| &set.rows)
        .filter(|code| code.code == "*" && code.status.is_empty())
        .collect();
    Some(match strength {
        Strength::Example => (NOT_CHECKABLE, "its binding only suggests codes"),
        _ if open.iter().any(|code| code.system.is_empty()) => {
            (NOT_CHECKABLE, "its value set does not list its codes")
        }
        Strength::Extensible => {
            (PARTLY, "another system's code is allowed, since only a person can tell whether the set had one")
        }
        _ if !open.is_empty() => (PARTLY, "any code of a system that is not listed is allowed"),
        _ if set.is_some_and(|set| set.property("Status") == PARTIAL) => {
            (PARTLY, "its value set lists codes that may be no members")
        }
        _ => (ENFORCED, ""),
    })
}

/// Refuses an import whose definitions gave nothing that a message could be held to, and says why they did not.
pub(in crate::import) fn check_yield(pack: &Pack, source: &std::path::Path) -> Result<(), Fault> {
    // A profile of a primitive applies only where another table names it.
    let is_of_use = |table: &&ModelTable| {
        table.property("Root") != ANY_ROOT && !table.property("Constrains").starts_with(char::is_lowercase)
    };
    let is_lost =
        |row: &&CoverageRow| row.table.is_empty() && [NOT_CHECKABLE, LEFT_OUT].contains(&&*row.status);
    let lost: Vec<_> = pack.coverage.rows.iter().filter(is_lost).collect();
    let has_lost_structures = lost.iter().any(|row| !row.item.contains("/ValueSet/"));
    let has_tables =
        pack.models.iter().any(|table| table.property("Root") != ANY_ROOT) || !pack.value_sets.is_empty();
    if pack.models.iter().any(|table| is_of_use(&table)) || has_tables && !has_lost_structures {
        return Ok(());
    }
    let why = lost.iter().find(|row| !row.item.contains("/ValueSet/")).or(lost.first());
    let why = why.map_or("it holds no profile, extension, message or value set".to_owned(), |row| {
        let more =
            if lost.len() > 1 { format!(" and {} more are", lost.len() - 1) } else { " is".to_owned() };
        format!("{}{more} left out: {}", row.item, row.reason)
    });
    Err(Fault::in_file(source, format!("gives nothing to check a message with: {why}"))
        .suggest("name profiles of FHIR's resources, and what they build on with `--with`; logical models are not imported"))
}
