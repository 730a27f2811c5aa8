//! Where each table lies in the crate, and the name of its static.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::lower::{Lowered, address};
use crate::model::{Model, PackId, SetId, TypeId};
use crate::naming;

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
        let simples = model.simples.iter().zip(&lowered.simples);
        places.name_each(simples.map(|(simple, own)| (address(*own), simple.pack, &*simple.name)), "FORM");
        let patterns = model.patterns.iter().zip(&lowered.patterns);
        places.name_each(patterns.map(|(named, own)| (address(*own), named.pack, &*named.owner)), "PATTERN");
        places
    }

    /// Names each value, given by its address, after what a table calls it.
    fn name_each<'b>(&mut self, values: impl Iterator<Item = (usize, PackId, &'b str)>, suffix: &str) {
        let mut values: Vec<_> = values.collect();
        values.sort_by_key(|(_, pack, given)| (*pack, *given));
        let mut taken: BTreeMap<PackId, BTreeSet<String>> = BTreeMap::new();
        for (address, pack, given) in values {
            let name = naming::fresh_static(&[given], suffix, taken.entry(pack).or_default());
            self.statics.insert(address, Static { pack, name, of_type: None });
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
