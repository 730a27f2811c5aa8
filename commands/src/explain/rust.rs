//! The names that a Rust program has for fields, variants and functions.

use std::ptr;

use bluelight_runtime::support::view::catalogue::{Catalogue, Enum, Function, Item, Layout, Slot, Variant};
use bluelight_runtime::tables::{Row, Status};

use super::{Explainer, allowed, entry, place, rust};

/// Whether a term is the end of a path, as `value`, `HeartRate::value` and `HeartRate.value` are.
pub(super) fn is_end_of(term: &str, path: &str) -> bool {
    let term = term.replace('.', "::");
    let (mut given, mut own) = (term.trim_start_matches("bluelight::").rsplit("::"), path.rsplit("::"));
    // A type is exported from its pack too, so its own module may be left out.
    !path.is_empty() && given.next() == own.next() && given.all(|step| own.any(|own| own == step))
}

fn type_name(item: &Item) -> String {
    match item {
        Item::Data("String") => "String".to_owned(),
        Item::Data(path) | Item::Choice(path, _) | Item::Chosen(path, _) => rust(path),
        Item::Struct(model) => rust(model.rust),
        Item::Coded(list, carrier) => format!("Coded<{}, {}>", rust(list.rust), type_name(carrier)),
    }
}

impl Explainer {
    pub(super) fn rust_names(&self, catalogue: &'static Catalogue, term: &str) -> Vec<String> {
        let is =
            |parent: &str, name: &str| term.ends_with(name) && is_end_of(term, &format!("{parent}::{name}"));
        let mut entries = Vec::new();
        for layout in catalogue.layouts {
            for (index, slot) in layout.slots.iter().enumerate() {
                entries.extend(is(layout.model.rust, slot.name).then(|| self.field(layout, index)));
                entries.extend(choice(layout, slot, term));
            }
        }
        for Enum { list, variant } in catalogue.enums {
            let members = list.members.iter().filter(|member| !matches!(member.status, Status::Alias(_)));
            let named = members.zip((0..).map_while(variant)).filter(|(_, name)| is(list.rust, name));
            entries.extend(named.map(|(member, _)| self.code(list, member)));
        }
        for Function(path, summary) in catalogue.functions.iter().filter(|own| is_end_of(term, own.0)) {
            let name = path.rsplit("::").next().unwrap_or(path);
            entries.push(entry(
                format!("{name} is a function"),
                &[("summary", (*summary).to_owned()), ("Rust", rust(path))],
            ));
        }
        entries
    }

    fn field(&self, layout @ Layout { model, slots, .. }: &Layout, index: usize) -> String {
        let slot = &slots[index];
        let (path, rows) = match layout.path_of(slot) {
            Some(path) => {
                let path = format!("/{path}");
                let own = self.index.rows.iter().filter(|placed| ptr::eq(placed.model, *model));
                let is_at =
                    |own: &str| own.split('/').filter(|step| !step.starts_with('(')).eq(path.split('/'));
                let rows =
                    own.filter(|placed| is_at(&placed.path)).map(|placed| placed.row).take(1).collect();
                (path, rows)
            }
            None => {
                let own = model.rows.iter().filter(|row| row.is_field()).nth(index);
                let rows: Vec<_> = own.into_iter().flat_map(Row::down_to_value).collect();
                (rows.iter().map(|row| format!("/{}", row.name)).collect(), rows)
            }
        };
        let item = type_name(&slot.item);
        let holds = match (slot.is_list, slot.is_required) {
            (false, true) => item,
            (false, false) => format!("Option<{item}>"),
            (true, false) => format!("Vec<{item}>"),
            (true, true) => format!("NonEmpty<{item}>"),
        };
        let traces: Vec<_> = rows.iter().map(|row| row.trace).filter(|trace| !trace.is_empty()).collect();
        entry(
            format!("{} is a field of {}", slot.name, model.rust.rsplit("::").next().unwrap_or_default()),
            &[
                ("at", place(model, &path)),
                ("rule", rows.iter().flat_map(|row| row.all_ids()).collect::<Vec<_>>().join(", ")),
                ("trace", traces.join(", ")),
                ("allowed", rows.first().map(|row| allowed(row)).unwrap_or_default()),
                ("holds", holds),
                ("Rust", format!("{}::{}", rust(model.rust), slot.name)),
            ],
        )
    }
}

/// The entry for a field's own enum, if the term names that or one of its variants.
fn choice(layout: &Layout, slot: &Slot, term: &str) -> Option<String> {
    let (path, variants): (_, Vec<_>) = match slot.item {
        Item::Choice(path, variants) => {
            let variant = |Variant(name, element, _, item): &Variant| {
                (*name, format!("{name}({}) for {element}", type_name(item)))
            };
            (path, variants.iter().map(variant).collect())
        }
        Item::Chosen(path, names) => (path, names.iter().map(|name| (*name, (*name).to_owned())).collect()),
        _ => return None,
    };
    // Alone, a variant's name is nearly always that of a type too.
    let is_variant = |name| term.contains("::") && is_end_of(term, &format!("{path}::{name}"));
    let shown = variants.into_iter().filter(|(name, _)| is_end_of(term, path) || is_variant(*name));
    let shown: Vec<_> = shown.map(|(_, line)| line).collect();
    let used_at = format!("{}::{}", rust(layout.model.rust), slot.name);
    let heading = format!("{} is a choice", path.rsplit("::").next()?);
    (!shown.is_empty()).then(|| {
        entry(heading, &[("variants", shown.join("\n")), ("used at", used_at), ("Rust", rust(path))])
    })
}
