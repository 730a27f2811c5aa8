//! The names that a generated module uses, and the `use` lines that bring them in.

use std::collections::{BTreeMap, BTreeSet};

use super::{pack_module, table_module};
use crate::model::api::RustType;
use crate::model::{Model, SetId, TypeId};
use crate::naming;

/// A module re-exports what its fields hold, so that one glob import is enough to build its types.
pub(super) struct Imports<'a> {
    model: &'a Model,
    table: Option<TypeId>,
    local: BTreeSet<String>,
    /// Each imported name, and the module that it is from.
    imported: BTreeMap<String, String>,
}

impl<'a> Imports<'a> {
    pub fn new(model: &'a Model, table: Option<TypeId>, local: impl IntoIterator<Item = String>) -> Self {
        Self { model, table, local: local.into_iter().collect(), imported: BTreeMap::new() }
    }

    /// The item's name, or its whole path if the name is taken.
    pub fn item(&mut self, module: &str, name: &str) -> String {
        let is_free = !self.local.contains(name) && !naming::is_reserved(name);
        if is_free && self.imported.entry(name.to_owned()).or_insert_with(|| module.to_owned()) == module {
            return name.to_owned();
        }
        format!("{module}::{name}")
    }

    /// An item of the runtime, such as `v3::Cd`.
    pub fn runtime(&mut self, path: &str) -> String {
        let path = format!("rt::{path}");
        let (module, name) = path.rsplit_once("::").unwrap_or_default();
        self.item(module, name)
    }

    pub fn value_set(&mut self, id: SetId) -> String {
        let set = &self.model.value_sets[id];
        self.item(&format!("crate::{}::value_sets", pack_module(self.model, set.pack)), &set.rust_name)
    }

    fn generated(&mut self, table: TypeId, name: &str) -> String {
        if self.table == Some(table) {
            name.to_owned()
        } else {
            self.item(&format!("crate::{}", table_module(self.model, table)), name)
        }
    }

    pub fn rust_type(&mut self, item: &RustType) -> String {
        match item {
            RustType::String => "String".to_owned(),
            RustType::Runtime(path) => self.runtime(path),
            RustType::Struct(id) => {
                self.generated(self.model.types[*id].table, &self.model.types[*id].rust_name)
            }
            RustType::Choice(table, name) => self.generated(*table, name),
            RustType::Coded(set, carrier) => {
                let (coded, set) = (self.runtime("Coded"), self.value_set(*set));
                match &**carrier {
                    RustType::Runtime(path) if path == "v3::Cd" => format!("{coded}<{set}>"),
                    carrier => format!("{coded}<{set}, {}>", self.rust_type(carrier)),
                }
            }
        }
    }

    /// One line a name, so that a new one changes no other.
    pub fn lines(&self) -> String {
        self.use_lines("#[doc(no_inline)] pub use")
    }

    pub fn use_lines(&self, keyword: &str) -> String {
        let paths: BTreeSet<_> =
            self.imported.iter().map(|(name, module)| format!("{module}::{name}")).collect();
        let lines: String = paths.iter().map(|path| format!("{keyword} {path};\n")).collect();
        format!("use bluelight_runtime as rt;\n{}{lines}", if lines.is_empty() { "" } else { "\n" })
    }
}
