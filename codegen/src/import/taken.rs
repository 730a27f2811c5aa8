//! Gives tables names that differ in Rust and on any file system.

use std::collections::BTreeMap;

use crate::naming;

/// Half of the bytes that a file system allows a name. That leaves room for the underscores of a module's.
const SHORT: usize = 120;

pub(super) fn can_name_a_file(name: &str) -> bool {
    name.len() <= 2 * SHORT
        && !name.starts_with('.')
        && name.chars().all(|c| c.is_alphanumeric() || "._- ".contains(c))
}

fn plain(name: String) -> String {
    if can_name_a_file(&name) { name } else { naming::type_name(&name).chars().take(SHORT).collect() }
}

/// Names with the same key would collide.
pub(super) fn key(name: &str) -> String {
    naming::item_name(name).to_lowercase()
}

/// Each name with what has it.
#[derive(Default)]
pub(super) struct Taken(BTreeMap<String, String>);

impl Taken {
    /// The first of some names that is free, or is this owner's already.
    pub fn claim(&mut self, owner: &str, names: impl IntoIterator<Item = String>) -> String {
        let mut names = names.into_iter().chain([naming::type_name(owner)]).map(plain);
        let is_free = |name: &String| self.0.get(&key(name)).is_none_or(|other| other == owner);
        let name = names.find(is_free).unwrap_or_else(|| owner.to_owned());
        self.0.insert(key(&name), owner.to_owned());
        name
    }
}
