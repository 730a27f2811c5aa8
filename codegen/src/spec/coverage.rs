//! What became of each item of a source. An importer says where it put an item, and the tables say whether it is there.

use std::collections::{BTreeMap, BTreeSet};

use super::{CoverageRow, ErratumRow, Family, Pack, is_within};

pub(crate) const ENFORCED: &str = "enforced";
pub(crate) const CORRECTED: &str = "corrected";
pub(crate) const PARTLY: &str = "partly enforced";
pub(crate) const NOT_CHECKABLE: &str = "not checkable";

/// How the items for the parts of a FHIR element end.
pub(crate) const BINDING: &str = " binding";
pub(crate) const VALUE: &str = " value";
pub(crate) const RULE: &str = " rule";

/// The reason of an invariant that needs no rule.
const BUILT_IN: &str = "by the runtime";

/// The ids in a `Rule` or `Id` cell.
pub(crate) fn ids(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(';').filter_map(|id| id.split_whitespace().next_back())
}

impl CoverageRow {
    /// Whether its importer made a row or a rule of it. An importer leaves `Status` empty unless it has more to say.
    pub fn is_claimed(&self) -> bool {
        ["", ENFORCED, CORRECTED, PARTLY].contains(&&*self.status)
    }
}

/// What the tables of a pack hold, with its errata applied.
pub(crate) struct Ledger<'a> {
    /// By table: each id, with the message of its rule if that is hand-written.
    ids: BTreeMap<(&'a str, &'a str), Option<&'a str>>,
    /// By table. The empty row is the table itself.
    rows: BTreeSet<(&'a str, &'a str)>,
    /// The rows that name a template, and so hold what that says of the parts under them.
    followed: Vec<(&'a str, &'a str)>,
    errata: BTreeMap<&'a str, Vec<&'a ErratumRow>>,
    /// What a FHIR item needs beyond its row: by table and row, the endings of its cells' items and the ids of its rules.
    /// A table from a definition also has an empty part, which tells it from a page's.
    parts: BTreeSet<(&'a str, &'a str, &'a str)>,
}

fn parts(pack: &Pack) -> BTreeSet<(&str, &str, &str)> {
    let rules = pack
        .imported_rules
        .rows
        .iter()
        .flat_map(|rule| ids(&rule.id).map(|id| (&*rule.model, &*rule.path, id)));
    let mut parts: BTreeSet<_> = rules.collect();
    for model in &pack.models {
        let [base, id, url] = ["Constrains", "Id", "Profile"].map(|key| model.property(key));
        parts.extend((base.is_empty() || !id.is_empty() || !url.is_empty()).then_some((
            &*model.name,
            "",
            "",
        )));
        for row in &model.rows {
            let cells =
                [(BINDING, &row.binding), (VALUE, &row.fixed)].into_iter().filter(|cell| !cell.1.is_empty());
            let own =
                cells.map(|cell| cell.0).chain(ids(&row.rule)).chain(row.trace.split(',').map(str::trim));
            parts.extend(own.filter(|part| !part.is_empty()).map(|part| (&*model.name, &*row.path, part)));
        }
    }
    parts
}

impl<'a> Ledger<'a> {
    pub fn of(pack: &'a Pack) -> Self {
        let (mut ids, mut rows, mut errata) =
            (BTreeMap::new(), BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
        for rule in pack.rules.rows.iter().rev() {
            ids.extend(self::ids(&rule.id).map(|id| ((&*rule.model, id), Some(&*rule.message))));
        }
        for rule in &pack.imported_rules.rows {
            ids.extend(self::ids(&rule.id).map(|id| ((&*rule.model, id), None)));
            rows.insert((&*rule.model, &*rule.path));
        }
        let templates = pack.models.iter().filter(|model| !model.property("Constrains").is_empty());
        let (templates, mut followed) =
            (templates.map(|model| &model.name).collect::<BTreeSet<_>>(), Vec::new());
        for model in &pack.models {
            let name = &*model.name;
            followed.extend(
                model
                    .rows
                    .iter()
                    .filter(|row| templates.contains(&row.type_name))
                    .map(|row| (name, &*row.path)),
            );
            rows.extend(model.rows.iter().map(|row| &*row.path).chain([""]).map(|path| (name, path)));
            ids.extend(model.rows.iter().flat_map(|row| self::ids(&row.rule)).map(|id| ((name, id), None)));
        }
        for set in &pack.value_sets {
            rows.extend(set.rows.iter().map(|row| &*row.code).chain([""]).map(|code| (&*set.name, code)));
        }
        pack.errata.rows.iter().for_each(|erratum| errata.entry(&*erratum.table).or_default().push(erratum));
        Self {
            ids,
            rows,
            followed,
            errata,
            parts: if pack.family == Family::Fhir { parts(pack) } else { BTreeSet::new() },
        }
    }

    /// An item's status and reason.
    pub fn outcome<'i>(&self, item: &'i CoverageRow) -> (&'i str, &'i str)
    where
        'a: 'i,
    {
        let table = item.table.trim_start_matches("value-sets/");
        let errata = || self.errata.get(&*item.table).into_iter().flatten();
        let removal =
            errata().find(|erratum| erratum.column == "(remove)" && is_within(&item.row, &erratum.row));
        let removal = removal.or_else(|| {
            let mut of_rules = self.errata.get("imported-rules").into_iter().flatten();
            of_rules.find(|erratum| {
                erratum.column == "(remove)" && erratum.row == item.item.trim_end_matches(RULE)
            })
        });
        let naming =
            errata().find(|erratum| erratum.now.split([' ', ';', '=']).any(|word| word == item.item));
        let on_row = errata().find(|erratum| !item.row.is_empty() && erratum.row == item.row);
        let carrier = self.ids.get(&(table, &*item.item));
        // A statement's number must stand on a row or a rule. Anything else is known by its place.
        let moved = errata().find(|erratum| erratum.column == "Path" && is_within(&item.row, &erratum.row));
        let row = moved.map_or(item.row.clone(), |moved| item.row.replacen(&moved.row, &moved.now, 1));
        let is_placed = || {
            self.rows.contains(&(table, &row))
                || self.followed.iter().any(|own| own.0 == table && is_within(&row, own.1))
        };
        // A page's items have spaces, and a definition's have one before an ending.
        let (id, ending) = item.item.split_at(item.item.find(' ').unwrap_or(0));
        let cell = [BINDING, VALUE].contains(&ending).then_some(ending).or((ending == RULE).then_some(id));
        let is_key = !item.item.contains([' ', '.', '/'])
            && item.item != item.table
            && !item.reason.starts_with(BUILT_IN);
        let part = cell.or(is_key.then_some(&*item.item));
        let is_held = match part.filter(|_| self.parts.contains(&(&*item.table, "", ""))) {
            // A hand-written rule may stand anywhere in its table.
            Some(part) => self.parts.contains(&(table, &row, part)) || carrier.is_some_and(Option::is_some),
            None => carrier.is_some() || !item.item.starts_with("CONF") && is_placed(),
        };
        let status = if item.status.is_empty() { ENFORCED } else { &item.status };
        match (status, naming.or(on_row), carrier) {
            _ if item.is_claimed() && !is_held => match removal {
                Some(erratum) => ("removed", &erratum.reason),
                None => (NOT_CHECKABLE, "no row or rule carries it"),
            },
            (NOT_CHECKABLE | PARTLY | "withdrawn", _, Some(Some(message))) => (ENFORCED, message),
            (ENFORCED, Some(erratum), _) => (CORRECTED, &erratum.reason),
            (NOT_CHECKABLE | super::omissions::LEFT_OUT | "withdrawn", Some(erratum), Some(_)) => {
                (CORRECTED, &erratum.reason)
            }
            _ => (status, &item.reason),
        }
    }
}
