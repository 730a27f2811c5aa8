//! The generated API as a list of items, by which each change's effect on it is judged exactly.

use std::collections::BTreeMap;

use super::{Change, Effect};
use crate::fault::Faults;
use crate::model::api::Count;
use crate::model::{self, Model, Role, Row, RustType, Shape};
use crate::naming;
use crate::spec::{self, Pack, is_within};

/// An item's table, its row, and what sort of item it is.
type Key = (String, String, &'static str);

#[derive(PartialEq)]
pub(super) struct Item {
    signature: String,
    /// For a part that `new` needs: the struct that it belongs to.
    required_by: Option<Key>,
}

type Items = BTreeMap<Key, Item>;

#[derive(Default)]
pub(super) struct Surface {
    packs: BTreeMap<String, Items>,
    nothing: Items,
}

impl Surface {
    /// There is none if the packs do not generate.
    pub fn of(packs: &[Pack]) -> Option<Self> {
        let mut packs = packs.to_vec();
        let mut next = 0;
        while let Some(pack) = packs.get(next).cloned() {
            for used in pack
                .uses
                .iter()
                .filter(|used| packs.iter().all(|pack| pack.name != **used))
                .collect::<Vec<_>>()
            {
                // One that is not beside it may be built in.
                packs.extend(spec::load(&pack.folder.join("..").join(used)).unwrap_or_default());
            }
            next += 1;
        }
        let (model, mut surface) = (model::build_packs(packs, Faults::default()).ok()?, Self::default());
        let mut add = |pack: usize, key: Key, signature: String, required_by| {
            surface
                .packs
                .entry(model.packs[pack].name.clone())
                .or_default()
                .insert(key, Item { signature, required_by });
        };
        for (id, declared) in model.types.iter().enumerate().filter(|(_, declared)| declared.has_struct()) {
            let key = |row: &str, sort| (model.types[declared.table].name.clone(), row.to_owned(), sort);
            add(declared.pack, key(&declared.path, "struct"), declared.rust_name.clone(), None);
            for field in model.fields(id) {
                let is_needed =
                    matches!(field.count, Count::Required | Count::NonEmpty) && !field.has_default;
                let is_bare =
                    is_needed && field.value.is_mandatory && matches!(field.item, RustType::Coded(..));
                let item = format!(
                    "{}{}",
                    if model.is_recursive(id, field.row) { "boxed " } else { "" },
                    name(&model, &field.item)
                );
                let signature = format!(
                    "{}: {:?} {item}{}",
                    field.name,
                    field.count,
                    if is_bare { ", never null" } else { "" }
                );
                let path = field.paths.first().unwrap_or(&field.row.path);
                add(
                    declared.pack,
                    key(path, "field"),
                    signature,
                    is_needed.then(|| key(&declared.path, "struct")),
                );
                for variant in
                    if field.value.shape == Shape::Choice { model.variants(field.value) } else { Vec::new() }
                {
                    add(
                        declared.pack,
                        key(&variant.row.path, "variant"),
                        format!("{}({})", variant.name, name(&model, &variant.item)),
                        None,
                    );
                }
            }
            let supplied =
                declared.rows.iter().filter(|row| row.role == Role::Supplied).flat_map(Row::descendants);
            for constant in supplied
                .filter(|row| row.role == Role::Supplied && (row.fixed.is_some() || row.default.is_some()))
            {
                add(declared.pack, key(&constant.path, "constant"), "a constant".to_owned(), None);
            }
        }
        for set in &model.value_sets {
            let table = format!("value-sets/{}", set.name);
            add(set.pack, (table.clone(), String::new(), "enum"), set.rust_name.clone(), None);
            for member in set.members.iter().filter(|member| member.alias_of.is_none()) {
                add(set.pack, (table.clone(), member.code.clone(), "member"), member.variant.clone(), None);
            }
        }
        for constructor in &model.constructors {
            let numbers: Vec<_> = constructor
                .parameters
                .iter()
                .map(|(_, is_number)| if *is_number { "number" } else { "text" })
                .collect();
            let signature =
                format!("({}) {}", numbers.join(", "), name(&model, &model.type_of(constructor.model)));
            add(
                constructor.pack,
                ("constructors".to_owned(), constructor.name.clone(), "function"),
                signature,
                None,
            );
        }
        for (id, pack) in model.packs.iter().enumerate() {
            for (name, sheet) in &pack.lookups {
                let key = |row: &str, sort| (format!("lookups/{name}"), row.to_owned(), sort);
                add(id, key("", "module"), naming::module_name(pack.rust_name(name)), None);
                for (index, column) in
                    sheet.columns.iter().enumerate().filter(|(_, column)| !column.is_empty())
                {
                    let is_optional = sheet.rows.iter().any(|(_, cells)| cells[index].is_empty());
                    let signature = if is_optional { "optional text" } else { "text" };
                    add(id, key(&naming::field_name(column), "field"), signature.to_owned(), None);
                }
            }
        }
        for declared in &model.types {
            if let Some((kind, _)) = &declared.message {
                add(declared.pack, (declared.name.clone(), "Message".to_owned(), "kind"), kind.clone(), None);
            }
        }
        Some(surface)
    }

    pub fn of_pack(&self, name: &str) -> &Items {
        self.packs.get(name).unwrap_or(&self.nothing)
    }
}

fn name(model: &Model, item: &RustType) -> String {
    match item {
        RustType::String => "String".to_owned(),
        RustType::Runtime(name) | RustType::Choice(_, name) => name.clone(),
        RustType::Struct(id) => model.types[*id].rust_name.clone(),
        RustType::Coded(set, carrier) => {
            format!("{} as {}", model.value_sets[*set].rust_name, name(model, carrier))
        }
    }
}

/// Marks the changes that break the API, and adds one for each break that no other change explains.
pub(super) fn judge(changes: &mut Vec<Change>, old: &Items, new: &Items) {
    let keeps_variant = |(table, _, sort): &Key, item: &Item| {
        *sort == "member"
            && new
                .iter()
                .any(|(key, other)| key.0 == *table && key.2 == "member" && other.signature == item.signature)
    };
    let changed = old
        .iter()
        .filter(|(key, item)| new.get(*key) != Some(item) && !keeps_variant(key, item))
        .map(|(key, _)| key);
    let is_newly_needed = |(key, item): &(&Key, &Item)| {
        !old.contains_key(*key) && item.required_by.as_ref().is_some_and(|owner| old.contains_key(owner))
    };
    let broken: Vec<_> = changed.chain(new.iter().filter(is_newly_needed).map(|(key, _)| key)).collect();
    changes.iter_mut().for_each(|change| change.breaks_api = false);
    for key @ (table, row, _) in broken {
        let is_whole = |change: &Change| {
            change.row.is_empty()
                && change.kind.ends_with("removed")
                && !["rule removed", "mapping removed"].contains(&change.kind)
        };
        let on_row = |change: &Change| {
            // The path of a FHIR profile's field leaves out choices.
            let steps = spec::steps(&change.row).into_iter().filter(|step| !step.starts_with('('));
            let is_near = |own: &str| !own.is_empty() && (is_within(row, own) || is_within(own, row));
            is_near(&change.row) || is_near(&steps.collect::<Vec<_>>().join("/"))
        };
        let is_inert = |change: &Change| {
            ["rule", "trace", "status", "code renamed"].iter().any(|kind| change.kind.starts_with(kind))
        };
        let causes = changes.iter_mut().filter(|change| {
            change.table == *table && (is_whole(change) || (on_row(change) && !is_inert(change)))
        });
        // The nearest change is the cause.
        match causes.min_by_key(|change| change.row.len().abs_diff(row.len())) {
            Some(cause) => cause.breaks_api = true,
            None => {
                let [before, after] =
                    [old, new].map(|items| items.get(key).map_or("", |item| &item.signature));
                changes.push(
                    Change::new("Rust API changed", before, after, Effect::Neutral)
                        .at(table, row)
                        .breaking_api(true),
                );
            }
        }
    }
}
