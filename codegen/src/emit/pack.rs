//! The files that a pack has once: its module, its kinds of message, its simple types and its patterns.

use std::collections::{BTreeMap, BTreeSet};

use super::tables::{Tables, list, model_name, pattern_name, simple_name};
use super::{Files, constructors, coverage, lookup, pack_module, table_module, value_set};
use crate::model::{Built, Model, PackId, Pattern, Simple, TypeId};
use crate::naming;
use crate::spec::Family;
use crate::text::{code_span, markdown};

/// The models of a pack's own tables.
fn tables_of(model: &Model, pack: PackId) -> impl Iterator<Item = TypeId> {
    model.tables[pack].values().copied()
}

/// Each kind of message with its roots.
pub(super) fn kinds(model: &Model, pack: PackId) -> BTreeMap<&str, Vec<(&str, TypeId)>> {
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for id in tables_of(model, pack) {
        if let Some((kind, root)) = &model.types[id].message {
            kinds.entry(&**kind).or_default().push((&**root, id));
        }
    }
    kinds
}

pub(super) fn add_files(files: &mut Files, built: &Built, pack: PackId) {
    let (model, spec) = (&built.model, &built.model.packs[pack]);
    let folder = format!("src/{}", pack_module(model, pack));
    let mut modules = vec![("value_sets".to_owned(), value_sets(model, pack))];
    modules.push(("constructors".to_owned(), constructors::file(model, pack)));
    modules.push(("lookups".to_owned(), lookup::file(model, pack)));
    modules.retain(|(_, text)| !text.is_empty());
    for (name, text) in &modules {
        files.add(
            &format!("{folder}/{name}{}.rs", if name == "value_sets" { "/mod" } else { "" }),
            &spec.name,
            text,
        );
    }
    files.add(
        &format!("{folder}/mod.rs"),
        &spec.name,
        &module(model, pack, modules.iter().map(|module| &*module.0)),
    );
    files.add(&format!("{folder}/tables.rs"), &spec.name, &shared_tables(built, pack));
    let own_patterns = built.patterns.get(&pack).into_iter().flatten();
    let patterns: BTreeMap<_, _> = own_patterns.map(|pattern| (pattern_name(pattern), pattern)).collect();
    if !patterns.is_empty() {
        let statics: Vec<_> = patterns.iter().map(|(name, pattern)| pattern_static(name, pattern)).collect();
        let text = format!(
            "//! Patterns, compiled.\n\nuse bluelight_runtime::tables::Pattern;\n\n{}",
            statics.join("\n")
        );
        files.add(&format!("{folder}/tables/patterns.rs"), &spec.name, &text);
    }
    files.add(&format!("coverage/{}.md", pack_module(model, pack)), &spec.name, &coverage::page(spec));
}

fn module<'a>(model: &Model, pack: PackId, others: impl Iterator<Item = &'a str>) -> String {
    let spec = &model.packs[pack];
    let title = if spec.title.is_empty() { String::new() } else { format!(": {}", markdown(&spec.title)) };
    let (mut modules, mut exports) =
        (BTreeMap::from([("tables".to_owned(), "pub(crate) ")]), BTreeSet::new());
    for name in others {
        modules.insert(name.to_owned(), "pub ");
        if name == "constructors" {
            exports.insert("constructors::*".to_owned());
        }
    }
    let own = || model.types.iter().filter(|declared| declared.pack == pack);
    let choices: BTreeSet<_> = own()
        .flat_map(|declared| declared.fields())
        .filter(|row| row.model.is_none())
        .map(|row| row.table)
        .collect();
    let with_structs: BTreeSet<_> =
        own().filter(|declared| declared.has_struct()).map(|declared| declared.table).collect();
    for id in tables_of(model, pack) {
        let (declared, name) = (&model.types[id], naming::module_name(&model.types[id].rust_name));
        if declared.has_struct() {
            exports.insert(format!("{name}::{}", declared.rust_name));
        }
        modules.insert(
            name,
            if with_structs.contains(&id) || choices.contains(&id) { "pub " } else { "pub(crate) " },
        );
    }
    let mut text = format!("//! The pack {}{title}.\n\n", code_span(&spec.name));
    text.extend(modules.iter().map(|(name, visibility)| format!("{visibility}mod {name};\n")));
    text += "\n";
    text.extend(exports.iter().map(|path| format!("#[doc(no_inline)] pub use {path};\n")));
    for kind in kinds(model, pack).keys() {
        let name = naming::constant_name(kind);
        text += &format!("\n/// The kind of message `{kind}`.\n");
        text += &format!(
            "pub const {name}: bluelight_runtime::Kind = bluelight_runtime::Kind::new(&tables::{name}_KIND);\n"
        );
    }
    text
}

fn value_sets(model: &Model, pack: PackId) -> String {
    let sets = model.value_sets.iter().filter(|set| set.pack == pack);
    let modules: BTreeMap<_, _> =
        sets.map(|set| (naming::module_name(&set.rust_name), &set.rust_name)).collect();
    if modules.is_empty() {
        return String::new();
    }
    let declarations: String = modules.keys().map(|module| format!("pub(crate) mod {module};\n")).collect();
    let exports: String =
        modules.iter().map(|(module, name)| format!("pub use {module}::{name};\n")).collect();
    format!("//! The value sets of this pack.\n\n{declarations}\n{exports}")
}

/// Everything that a table of this pack, or of one that uses it, refers to by a short name.
fn shared_tables(built: &Built, pack: PackId) -> String {
    let (model, tables) = (&built.model, Tables::new(&built.model, pack, None));
    let mut paths = BTreeSet::new();
    for id in tables_of(model, pack) {
        paths.insert(format!(
            "super::{}::tables::{}",
            naming::module_name(&model.types[id].rust_name),
            model_name(model, id)
        ));
    }
    for set in model.value_sets.iter().filter(|set| set.pack == pack) {
        paths.insert(format!(
            "super::value_sets::{}::{}",
            naming::module_name(&set.rust_name),
            value_set::list_name(set)
        ));
    }
    // Inherited rows bring the patterns of the packs that this one uses.
    for used in model.visible_packs(pack).iter().filter(|used| built.patterns.contains_key(used)) {
        let own = built.patterns[used].iter().map(|pattern| pattern_name(pattern));
        let is_shadowed = |name: &String| paths.iter().any(|path| path.ends_with(name));
        let names: Vec<_> = own.filter(|name| !is_shadowed(name)).collect();
        paths.extend(
            names
                .iter()
                .map(|name| format!("crate::{}::tables::patterns::{name}", pack_module(model, *used))),
        );
    }
    let mut simples: Vec<_> = model.simples.iter().filter(|simple| simple.pack == pack).collect();
    simples.sort_by_key(|simple| &simple.name);
    let simples: String = simples.into_iter().map(|simple| simple_static(&tables, simple)).collect();
    let kinds = kind_statics(&tables, pack);
    let patterns = if built.patterns.contains_key(&pack) { "pub(crate) mod patterns;\n\n" } else { "" };
    let exports: String = paths.iter().map(|path| format!("pub(crate) use {path};\n")).collect();
    format!(
        "//! The tables that the pack's models share.\n#![allow(dead_code, unused_imports)]\n\n{patterns}{}\n{exports}\n{simples}{kinds}",
        tables.use_lines("")
    )
}

fn simple_static(tables: &Tables, simple: &Simple) -> String {
    let patterns: Vec<_> = simple.patterns.iter().map(|pattern| tables.pattern_ref(pattern)).collect();
    let checks: Vec<_> = simple.checks.iter().map(|check| format!("Check::{check}")).collect();
    let binding = simple.binding.as_ref().map(|binding| tables.binding(binding));
    let binding = binding.map_or("None".to_owned(), |(strength, list)| {
        format!("Some(Binding {{ strength: {strength}, list: {list} }})")
    });
    format!(
        "pub(crate) static {}: Simple = Simple {{ name: {:?}, form: Form::{}, patterns: &[{}], binding: {binding}, checks: &[{}] }};\n",
        simple_name(simple),
        simple.name,
        simple.form,
        patterns.join(", "),
        checks.join(", ")
    )
}

fn kind_statics(tables: &Tables, pack: PackId) -> String {
    let (model, family) = (tables.model, tables.model.packs[pack].family);
    let (mut types, mut templates) = (BTreeMap::new(), BTreeSet::new());
    for id in model.visible_packs(pack).into_iter().flat_map(|pack| tables_of(model, pack)) {
        let declared = &model.types[id];
        if !declared.is_template {
            types.entry(&declared.schema_name).or_insert(id);
        }
        for (root, _) in &declared.ids {
            let key = if family == Family::Fhir { root.rsplit('/').next().unwrap_or(root) } else { root };
            templates.insert((key, tables.model_ref(id)));
        }
    }
    let mut text = format!(
        "\nstatic ALL_TYPES: &[&Model] = {};\n",
        list(types.values().map(|id| tables.model_ref(*id)), 1)
    );
    let templates = list(templates.iter().map(|(key, template)| format!("({key:?}, {template})")), 1);
    text += &format!("\nstatic ALL_TEMPLATES: &[(&str, &Model)] = {templates};\n");
    for (kind, roots) in kinds(model, pack) {
        let root = |(name, id): &(&str, TypeId)| {
            let rust = format!("crate::{}::{}", table_module(model, *id), model.types[*id].rust_name);
            format!("Root {{ name: {name:?}, model: {}, rewrite: rewrite::<{rust}> }}", tables.model_ref(*id))
        };
        text += &format!(
            "\npub(crate) static {}_KIND: KindTables = KindTables {{\n    name: {kind:?},\n    family: Family::{family:?},\n    \
             roots: {},\n    types: ALL_TYPES,\n    templates: ALL_TEMPLATES,\n}};\n",
            naming::constant_name(kind),
            list(roots.iter().map(root), 2)
        );
    }
    text
}

fn pattern_static(name: &str, pattern: &Pattern) -> String {
    let classes: String = pattern.classes.iter().map(|class| format!("\\x{class:02x}")).collect();
    format!(
        "pub(crate) static {name}: Pattern = Pattern {{\n    source: {:?},\n    classes: b\"{classes}\",\n    width: {},\n    next: &{:?},\n}};\n",
        pattern.source, pattern.width, pattern.next
    )
}
