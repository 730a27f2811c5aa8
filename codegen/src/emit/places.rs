//! Where each table lies in the crate, and the name of its static.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::lower::{Lowered, address};
use crate::model::{Model, PackId, SetId, TypeId, pattern_words};
use crate::naming::{self, StaticNames};

/// The static that holds a lowered value.
pub(super) struct Static {
    pub pack: PackId,
    pub name: String,
    /// For a model, its type.
    pub of_type: Option<TypeId>,
}

pub(super) struct Places<'a> {
    pub model: &'a Model,
    pub lowered: &'a Lowered,
    /// Each table with the types that it declares.
    pub declared: BTreeMap<TypeId, Vec<TypeId>>,
    /// The tables whose modules a program may name.
    public: BTreeSet<TypeId>,
    /// By the value's address.
    statics: HashMap<usize, Static>,
}

impl<'a> Places<'a> {
    pub fn new(model: &'a Model, lowered: &'a Lowered) -> Self {
        let mut places = Self {
            model,
            lowered,
            declared: BTreeMap::new(),
            public: BTreeSet::new(),
            statics: HashMap::new(),
        };
        for (id, declared) in model.types.iter().enumerate() {
            places.declared.entry(declared.table).or_default().push(id);
            let own = Static { pack: declared.pack, name: model.static_name(id), of_type: Some(id) };
            places.statics.insert(address(lowered.models[id]), own);
            // A base has a module for the fields that it hands down, as their enums lie there.
            let handed_down = declared.fields().filter(|row| row.model.is_none()).map(|row| row.table);
            places.public.extend(handed_down.chain(declared.has_struct().then_some(declared.table)));
        }
        for (set, list) in model.value_sets.iter().zip(&lowered.lists) {
            let name = format!("{}_CODES", naming::constant_name(&set.rust_name));
            places.statics.insert(address(*list), Static { pack: set.pack, name, of_type: None });
        }
        let simples = model.simples.iter().zip(&lowered.simples).map(|(simple, own)| {
            let names = StaticNames { owner: vec![&simple.name], content: naming::case_of(&simple.name) };
            (address(*own), simple.pack, names)
        });
        places.name_each(simples, "FORM");
        let words: Vec<_> =
            model.patterns.iter().map(|named| pattern_words::of_pattern(&named.pattern)).collect();
        let patterns =
            model.patterns.iter().zip(&lowered.patterns).zip(&words).map(|((named, own), content)| {
                let names = StaticNames { owner: named.owner.iter().map(String::as_str).collect(), content };
                (address(*own), named.pack, names)
            });
        places.name_each(patterns, "PATTERN");
        places
    }

    /// Names each value, given by its address, after what a table calls it.
    fn name_each<'b>(
        &mut self,
        values: impl Iterator<Item = (usize, PackId, StaticNames<'b>)>,
        suffix: &str,
    ) {
        let mut by_pack: BTreeMap<_, (Vec<_>, Vec<_>)> = BTreeMap::new();
        values.for_each(|(address, pack, names)| by_pack.entry(pack).or_default().extend([(address, names)]));
        for (pack, (addresses, names)) in by_pack {
            let names = naming::fresh_statics(&names, suffix, &mut BTreeSet::new());
            let statics = names.into_iter().map(|name| Static { pack, name, of_type: None });
            self.statics.extend(addresses.into_iter().zip(statics));
        }
    }

    /// A list of codes that a row gives in place has no static.
    pub fn static_of<T>(&self, value: &'static T) -> Option<&Static> {
        self.statics.get(&address(value))
    }

    pub fn name_of<T>(&self, value: &'static T) -> &str {
        &self.statics[&address(value)].name
    }

    pub fn is_public(&self, table: TypeId) -> bool {
        self.public.contains(&table)
    }

    /// The folder under `tables` for a table that is only machinery.
    pub fn folder(&self, table: TypeId) -> Option<&'static str> {
        (!self.is_public(table)).then(|| if self.model.is_class(table) { "classes" } else { "data_types" })
    }

    /// The module that is a table's file, from the crate's root.
    pub fn module(&self, table: TypeId) -> String {
        let module = self.model.table_module(table);
        match self.folder(table) {
            Some(folder) => module.replacen("::", &format!("::tables::{folder}::"), 1),
            None => module,
        }
    }

    /// The module that holds a table's statics, from the crate's root.
    pub fn statics_module(&self, table: TypeId) -> String {
        self.module(table) + if self.is_public(table) { "::tables" } else { "" }
    }

    pub fn set_module(&self, id: SetId) -> String {
        let set = &self.model.value_sets[id];
        format!("{}::value_sets::{}", self.model.pack_module(set.pack), naming::module_name(&set.rust_name))
    }
}
