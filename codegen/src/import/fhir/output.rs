//! The pack that a FHIR importer fills.

pub(super) use crate::spec::coverage::{ENFORCED, NOT_CHECKABLE};
use crate::spec::{CoverageRow, Family, ModelRow, ModelTable, Pack, Record, RuleRow};

/// The source of what a page leaves to the definitions beside it.
pub(super) const DEFINITIONS: &str = "Definitions";
pub(super) const DISAGREEMENT: &str = "disagreement";
pub(super) const PROVISIONAL: &str = "provisional";

pub(super) struct Output {
    pub pack: Pack,
    /// What the next rows of coverage come from.
    pub source: String,
}

impl Output {
    pub fn new(source: impl Into<String>) -> Self {
        Self { pack: Pack { family: Family::Fhir, ..Pack::default() }, source: source.into() }
    }

    /// How many rules and rows of coverage there are so far.
    pub fn marks(&self) -> (usize, usize) {
        (self.pack.imported_rules.rows.len(), self.pack.coverage.rows.len())
    }

    pub fn cover(&mut self, item: &str, (table, row): (&str, &str), status: &str, reason: &str) {
        self.pack.coverage.rows.push(CoverageRow {
            source: self.source.clone(),
            item: item.to_owned(),
            table: table.to_owned(),
            row: row.to_owned(),
            status: status.to_owned(),
            reason: reason.to_owned(),
            ..CoverageRow::default()
        });
    }

    pub fn rule(&mut self, id: &str, (model, path): (&str, &str), severity: &str, test: &str, message: &str) {
        self.pack.imported_rules.rows.push(RuleRow {
            id: id.to_owned(),
            model: model.to_owned(),
            path: path.to_owned(),
            severity: severity.to_owned(),
            test: test.to_owned(),
            message: message.to_owned(),
            ..RuleRow::default()
        });
    }
}

pub(super) fn model(name: &str, properties: &[(&str, &str)]) -> ModelTable {
    let mut table = ModelTable::new(name);
    properties.iter().for_each(|(key, value)| table.set_property(key, *value));
    table
}

pub(super) fn join(parent: &str, step: &str) -> String {
    if parent.is_empty() { step.to_owned() } else { format!("{parent}/{step}") }
}

/// The row at a path. It is added under its parent, with any parent that is missing, if it is new.
pub(super) fn row<'a>(table: &'a mut ModelTable, path: &str) -> &'a mut ModelRow {
    let index = table.rows.iter().position(|row| row.path == path).unwrap_or_else(|| {
        let index = path.rsplit_once('/').and_then(|(parent, _)| {
            row(table, parent);
            table.rows.iter().rposition(|row| crate::spec::is_within(&row.path, parent))
        });
        let index = index.map_or(table.rows.len(), |last| last + 1);
        table.rows.insert(index, ModelRow { path: path.to_owned(), ..ModelRow::default() });
        index
    });
    &mut table.rows[index]
}

/// Requires the primitive at a path to have one value.
pub(super) fn fix(table: &mut ModelTable, path: &str, value: &str) {
    let attribute = row(table, &join(path, "@value"));
    attribute.card = "1..1".to_owned();
    attribute.fixed = value.to_owned();
}

/// A row's path as a rule writes it: without choices, and with each slice's test.
pub(super) fn rule_path(table: &ModelTable, path: &str) -> String {
    let mut so_far = String::new();
    let steps = path.split('/').filter_map(|step| {
        so_far = join(&so_far, step);
        match (step.split_once('#'), table.row(&so_far)) {
            (Some((name, _)), Some(slice)) => Some(format!("{name}[{}]", slice.select)),
            _ => (!step.starts_with('(')).then(|| step.to_owned()),
        }
    });
    steps.collect::<Vec<_>>().join("/")
}

/// Adds a template, or gives the name of an earlier page's if the two say the same.
pub(super) fn keep_once(table: ModelTable, (rules, coverage): (usize, usize), out: &mut Output) -> String {
    let pack = &mut out.pack;
    let rules_of = |name: &str| {
        let rules = pack.imported_rules.rows.iter().filter(|rule| rule.model == name);
        rules.map(|rule| (rule.path.clone(), rule.test.clone())).collect::<Vec<_>>()
    };
    let is_same = |other: &&ModelTable| {
        ["Constrains", "Struct"].iter().all(|key| other.property(key) == table.property(key))
            && other.rows.iter().map(Record::cells).eq(table.rows.iter().map(Record::cells))
            && rules_of(&other.name) == rules_of(&table.name)
    };
    let Some(earlier) = pack.models.iter().find(is_same).map(|earlier| earlier.name.clone()) else {
        pack.models.push(table.clone());
        return table.name;
    };
    pack.imported_rules.rows.extract_if(rules.., |rule| rule.model == table.name).for_each(drop);
    let own = pack.coverage.rows.iter_mut().skip(coverage).filter(|row| row.table == table.name);
    own.for_each(|row| row.table.clone_from(&earlier));
    earlier
}

/// The row of the resource in a slice of entries.
pub(super) fn resource_path(slice: &str, resource: &str) -> String {
    join(slice, &format!("resource/(resource)/{resource}"))
}
