//! Spells out FHIR's shorthands as the rows and rules that every family has.

use bluelight_runtime::tables::NOT_BUNDLED;

use super::bundling;
use crate::fault::Fault;
use crate::model::Builder;
use crate::model::ir::{FhirFacts, Reference};
use crate::spec::{Family, ModelRow, ModelTable, NameRow, Pack, RuleRow, is_within};

/// The property that makes a message's references resolve inside it.
pub(super) const REFERENCES: &str = "x-references";

/// Ends the search in templates that narrow each other, which is reported later.
const LONGEST_CHAIN: usize = 32;

impl Builder {
    pub(in crate::model) fn spell_out_fhir(&mut self) {
        let mut facts = FhirFacts::default();
        for id in (0..self.model.packs.len())
            .filter(|id| self.model.packs[*id].family == Family::Fhir)
            .collect::<Vec<_>>()
        {
            self.spell_out_urls(id);
            let mut pack = self.model.packs[id].clone();
            let visible: Vec<_> = self.model.visible[id].iter().map(|id| &self.model.packs[*id]).collect();
            let mut rules = Vec::new();
            for table in &mut pack.models {
                for row in table
                    .rows
                    .clone()
                    .iter()
                    .filter(|row| row.path.contains('#') && !row.type_name.is_empty())
                {
                    if !(row.fixed.is_empty() && row.default.is_empty()) {
                        self.keep(spell_out_code(table, row, &visible));
                    }
                    if !row.fixed.is_empty() {
                        facts.coded_slices.push((id, table.name.clone(), row.path.clone()));
                    }
                }
                require_choices(table);
                let dotted =
                    [table.property("Constrains"), table.property("Title"), &table.name].map(str::to_owned);
                let dotted = dotted
                    .iter()
                    .find(|name| !name.is_empty() && !name.contains(' '))
                    .cloned()
                    .unwrap_or_default();
                for row in &mut table.rows {
                    let Some(reference) = take_reference(row, &visible) else { continue };
                    if row.rule.is_empty() && !reference.allowed.is_empty() {
                        rules.push(target_rule(
                            &table.name,
                            &format!("{dotted}.{}", without_choices(&row.path)),
                            row,
                            &reference,
                        ));
                    } else if !reference.allowed.is_empty() {
                        rules.push(target_rule(&table.name, &row.rule, row, &reference));
                    }
                    facts.references.insert((id, table.name.clone(), row.path.clone()), reference);
                }
            }
            for message in pack.models.iter().filter(|table| table.property(REFERENCES) == "bundled") {
                let is_reference = |table: &str, path: &str| {
                    facts.references.contains_key(&(id, table.to_owned(), path.to_owned()))
                };
                rules.extend(bundling_rules(&pack, message, &is_reference));
            }
            pack.imported_rules.rows.extend(rules);
            name_containers(&mut pack);
            let is_message = |name: &str| {
                self.model.packs[id].model(name).is_some_and(|table| table.property("Constrains") == "Bundle")
            };
            let operations = pack
                .constructors
                .rows
                .extract_if(.., |row| is_message(row.type_name.split(" to ").next().unwrap_or_default()));
            facts.operation_rows.extend(operations.map(|row| (id, row)));
            self.model.packs[id] = pack;
        }
        self.model.fhir = facts;
    }
}

fn without_choices(path: &str) -> String {
    path.split('/').filter(|step| !step.starts_with('(')).collect::<Vec<_>>().join(".")
}

fn quoted<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| format!("'{text}'")).collect::<Vec<_>>().join(", ")
}

/// `Reference(A, B)` is the type `Reference` and a rule. Its `Default` is the writer's business.
fn take_reference(row: &mut ModelRow, packs: &[&Pack]) -> Option<Reference> {
    let list =
        row.type_name.strip_prefix("Reference").filter(|rest| rest.is_empty() || rest.starts_with('('))?;
    let mut reference = Reference { supplied: std::mem::take(&mut row.default), ..Reference::default() };
    let narrowed = |name: &&str| {
        Some(packs.iter().find_map(|pack| pack.model(name))?.property("Constrains"))
            .filter(|base| !base.is_empty())
    };
    for name in list.trim_matches(['(', ')']).split(',').map(str::trim).filter(|name| !name.is_empty()) {
        let closed = std::iter::successors(Some(name), narrowed).take(LONGEST_CHAIN).last().unwrap_or(name);
        reference.templates.extend((closed != name).then(|| name.to_owned()));
        if reference.allowed.iter().all(|known| known != closed) {
            reference.allowed.push(closed.to_owned());
        }
    }
    "Reference".clone_into(&mut row.type_name);
    Some(reference)
}

fn rule(model: &str, id: &str, path: String, row: &ModelRow) -> RuleRow {
    let severity = if row.conf.contains("SHOULD") { "warning" } else { "error" };
    let (id, model, severity) = (id.to_owned(), model.to_owned(), severity.to_owned());
    RuleRow {
        id,
        model,
        path,
        severity,
        trace: row.trace.clone(),
        place: row.place.clone(),
        ..RuleRow::default()
    }
}

/// The core row and a profile's have one id, so that a wrong target is one finding.
fn target_rule(model: &str, id: &str, row: &ModelRow, reference: &Reference) -> RuleRow {
    RuleRow {
        test: format!("refers-to({})", quoted(&reference.allowed)),
        message: format!("expected a reference to {}", reference.allowed.join(" or ")),
        ..rule(model, id, row.path.clone(), row)
    }
}

/// Each reference that a message's templates require to be of a type must lead to one of its entries.
fn bundling_rules(
    pack: &Pack,
    message: &ModelTable,
    is_reference: &dyn Fn(&str, &str) -> bool,
) -> Vec<RuleRow> {
    let mut rules = Vec::new();
    for (slot, template) in message.rows.iter().filter_map(|slot| Some((slot, pack.model(&slot.type_name)?)))
    {
        for row in template
            .rows
            .iter()
            .filter(|row| is_reference(&template.name, &row.path) && !row.conf.contains("SHOULD"))
        {
            let id = if row.rule.is_empty() { "reference" } else { &row.rule };
            rules.extend(bundling::RULES.map(|(under, test)| RuleRow {
                test: test.to_owned(),
                message: NOT_BUNDLED.to_owned(),
                ..rule(
                    &message.name,
                    id,
                    format!("{}/{}{under}", slot.path, without_choices(&row.path).replace('.', "/")),
                    row,
                )
            }));
        }
    }
    rules
}

/// In a template, a choice counts only the alternatives that it lists, so it is what requires one of them.
fn require_choices(table: &mut ModelTable) {
    for index in
        (0..table.rows.len()).filter(|index| table.rows[*index].path.ends_with(')')).collect::<Vec<_>>()
    {
        let choice = &table.rows[index];
        let is_required = |row: &ModelRow| {
            row.path.rsplit_once('/').is_some_and(|split| split.0 == choice.path) && row.card.starts_with('1')
        };
        if choice.card.is_empty() && table.rows.iter().any(is_required) {
            "1..1".clone_into(&mut table.rows[index].card);
        }
    }
}

/// The enum of resources is called by its wrapper's title.
fn name_containers(pack: &mut Pack) {
    for table in pack.models.iter().filter(|table| !table.property("Wrapper").is_empty()) {
        let Some(choice) = table.rows.first() else { continue };
        if !pack.names.rows.iter().any(|given| given.table == table.name && given.row == choice.path) {
            let (type_name, place) = (table.property("Title").to_owned(), choice.place.clone());
            pack.names.rows.push(NameRow {
                label: String::new(),
                table: table.name.clone(),
                row: choice.path.clone(),
                type_name,
                place,
                name: String::new(),
            });
        }
    }
}

/// `Fixed` or `Default` on a slice of extensions is a code of the extension's first bound concept. The writer
/// supplies it, and a fixed one also selects the slice.
fn spell_out_code(table: &mut ModelTable, slice: &ModelRow, packs: &[&Pack]) -> Result<(), Fault> {
    let template = packs.iter().find_map(|pack| pack.model(&slice.type_name));
    let bound = template
        .and_then(|template| Some((template, template.rows.iter().find(|row| !row.binding.is_empty())?)));
    let Some((template, bound)) = bound else { return Ok(()) };
    let (code, set) =
        (format!("{}{}", slice.fixed, slice.default), bound.binding.rsplit(' ').next().unwrap_or_default());
    let codes = packs.iter().find_map(|pack| pack.value_set(set)).map_or(&[][..], |set| &set.rows);
    let members: Vec<_> = codes.iter().filter(|member| member.code == code).collect();
    let member = members.first().ok_or_else(|| {
        let fault = slice.place.fault(format!("`{code}` is no code of {set}"));
        fault.suggest_closest(&code, codes.iter().map(|member| &*member.code), "correct it with an erratum")
    })?;

    let under = |path: &str| ModelRow {
        path: format!("{}/{path}", slice.path),
        place: slice.place.clone(),
        ..ModelRow::default()
    };
    let leads_there = |row: &&ModelRow| {
        is_within(&bound.path, &row.path)
            || row.path.strip_suffix("/@url").is_some_and(|part| is_within(&bound.path, part))
    };
    let way = template.rows.iter().filter(leads_there);
    let copy = |row: &ModelRow| ModelRow {
        card: row.card.clone(),
        select: row.select.clone(),
        fixed: row.fixed.clone(),
        ..under(&row.path)
    };
    let mut added: Vec<_> = way.clone().map(copy).chain([under(&format!("{}/coding", bound.path))]).collect();
    for (part, value) in [("system", &member.system), ("code", &member.code), ("display", &member.display)] {
        let path = format!("{}/coding/{part}", bound.path);
        added.extend([under(&path), ModelRow { default: value.clone(), ..under(&format!("{path}/@value")) }]);
    }
    let step =
        |row: &ModelRow| match row.path.rsplit('/').next().filter(|step| !step.starts_with(['(', '@']))? {
            step if step.contains('#') => Some(format!("{}[{}]/", step.split('#').next()?, row.select)),
            step => Some(format!("{step}/")),
        };
    let Some(index) = table.rows.iter().position(|row| row.path == slice.path) else { return Ok(()) };
    let row = &mut table.rows[index];
    if !row.fixed.is_empty() {
        let (way, systems) =
            (way.filter_map(step).collect::<String>(), quoted(members.iter().map(|member| &member.system)));
        row.select += &format!(" and {way}coding[code = '{code}' and system in ({systems})]");
    }
    (row.fixed, row.default) = Default::default();
    table.rows.splice(index + 1..index + 1, added);
    Ok(())
}
