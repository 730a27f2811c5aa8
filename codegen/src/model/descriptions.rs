//! What a pack's `descriptions` table says of each type and field.

use std::collections::{BTreeMap, BTreeSet};

use super::Builder;
use super::api::{Field, Variant};
use super::ir::{Model, PackId, Row, RustType, SetId, TypeId};

/// What the `Table` column calls the pack itself.
const PACK: &str = "pack";

/// A pack, a table and a row.
type Key = (PackId, (String, String));

fn of_table(pack: PackId, table: String) -> Key {
    (pack, (table, String::new()))
}

impl Model {
    pub fn pack_description(&self, pack: PackId) -> Option<&str> {
        self.described([of_table(pack, PACK.to_owned())])
    }

    pub fn type_description(&self, id: TypeId) -> Option<&str> {
        self.described([self.key(self.types[id].table, &self.types[id].path)])
    }

    /// That of the field's row, or of one inside its wrappers, or else that of its struct.
    pub fn field_description(&self, owner: TypeId, field: &Field) -> Option<&str> {
        let modifier = (self.is_profile(owner) && field.row.neutral_values.is_some())
            .then_some("A modifier: it can change what the rest means, so look at it before you act.");
        self.described(self.field_keys(owner, field))
            .or_else(|| self.item_description(&field.item))
            .or(modifier)
    }

    pub fn choice_description(&self, choice: &Row) -> Option<&str> {
        self.described([self.key(choice.table, &choice.path)])
    }

    /// That of the struct which it holds.
    pub fn variant_description(&self, variant: &Variant) -> Option<&str> {
        self.item_description(&variant.item)
    }

    fn item_description(&self, item: &RustType) -> Option<&str> {
        if let RustType::Struct(id) = item { self.type_description(*id) } else { None }
    }

    pub fn set_description(&self, id: SetId) -> Option<&str> {
        self.described([self.set_key(id)])
    }

    pub fn lookup_description(&self, pack: PackId, name: &str) -> Option<&str> {
        self.described([of_table(pack, format!("lookups/{name}"))])
    }

    fn described(&self, keys: impl IntoIterator<Item = Key>) -> Option<&str> {
        keys.into_iter().find_map(|(pack, key)| self.descriptions[pack].get(&key)).map(String::as_str)
    }

    fn key(&self, table: TypeId, path: &str) -> Key {
        (self.types[table].pack, (self.types[table].name.clone(), path.to_owned()))
    }

    fn set_key(&self, id: SetId) -> Key {
        of_table(self.value_sets[id].pack, format!("value-sets/{}", self.value_sets[id].name))
    }

    fn field_keys(&self, owner: TypeId, field: &Field) -> Vec<Key> {
        let (owner, mut keys) = (&self.types[owner], Vec::new());
        // A field that comes from a base has no row in its owner's table, and is described as if it had.
        if field.row.table != owner.table {
            keys.push(
                self.key(owner.table, format!("{}/{}", owner.path, field.row.path).trim_start_matches('/')),
            );
        }
        keys.extend(self.chain(field.row).map(|row| self.key(row.table, &row.path)));
        keys
    }

    /// Everything that a description can be shown on.
    fn describable(&self) -> BTreeSet<Key> {
        let mut keys: BTreeSet<_> = (0..self.value_sets.len()).map(|id| self.set_key(id)).collect();
        for (id, pack) in self.packs.iter().enumerate() {
            keys.insert(of_table(id, PACK.to_owned()));
            keys.extend(pack.lookups.keys().map(|name| of_table(id, format!("lookups/{name}"))));
        }
        let is_described = |pack: PackId| !self.descriptions[pack].is_empty();
        for (id, declared) in
            self.types.iter().enumerate().filter(|(_, declared)| is_described(declared.pack))
        {
            if declared.has_struct() {
                keys.insert(self.key(declared.table, &declared.path));
            }
            keys.extend(self.fields(id).iter().flat_map(|field| self.field_keys(id, field)));
        }
        keys
    }
}

impl Builder {
    pub(super) fn add_descriptions(&mut self) {
        let mut all = Vec::new();
        for pack in &self.model.packs {
            let mut own = BTreeMap::new();
            for row in &pack.descriptions.rows {
                if row.text.is_empty() {
                    self.report(
                        row.place.fault("the row has no description").suggest("fill in `Description`"),
                    );
                } else if own.insert((row.table.clone(), row.row.clone()), row.text.clone()).is_some() {
                    self.report(
                        row.place.fault("an earlier row describes the same thing").suggest("remove one"),
                    );
                }
            }
            all.push(own);
        }
        self.model.descriptions = all;
        self.refuse_stale_descriptions();
    }

    fn refuse_stale_descriptions(&self) {
        const HELP: &str = "remove it, or bring it up to date";
        let known = self.model.describable();
        for (id, pack) in self.model.packs.iter().enumerate() {
            let own = || known.iter().filter(|key| key.0 == id).map(|(_, (table, row))| (&**table, &**row));
            for given in &pack.descriptions.rows {
                if known.contains(&(id, (given.table.clone(), given.row.clone()))) {
                    continue;
                }
                let (table, row) = (&given.table, &given.row);
                let rows: Vec<_> = own().filter(|key| key.0 == table).map(|key| key.1).collect();
                let stale = |cause: String| given.place.fault(format!("stale description: {cause}"));
                let fault = match rows.is_empty() {
                    true => stale(format!("no type is made from `{table}`")).suggest_closest(
                        table,
                        own().map(|key| key.0),
                        HELP,
                    ),
                    false => stale(format!("`{table}` has no type or field at `{row}`"))
                        .suggest_closest(row, rows, HELP),
                };
                // Any other fault may be what took the field away.
                self.report(fault.echo_if(true));
            }
        }
    }
}
