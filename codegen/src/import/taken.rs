//! Gives tables names that differ in Rust and on any file system.

use std::collections::BTreeMap;

use crate::naming;

pub(super) fn can_name_a_file(name: &str) -> bool {
    !name.starts_with('.') && name.chars().all(|c| c.is_alphanumeric() || "._- ".contains(c))
}

/// Each name with what has it.
#[derive(Default)]
pub(super) struct Taken(BTreeMap<String, String>);

impl Taken {
    /// The first of some names that is free, or is this owner's already.
    pub fn claim(&mut self, owner: &str, names: impl IntoIterator<Item = String>) -> String {
        let key = |name: &str| naming::item_name(name).to_lowercase();
        let plain = |name: String| if can_name_a_file(&name) { name } else { naming::type_name(&name) };
        let mut names = names.into_iter().map(plain).chain([naming::type_name(owner)]);
        let is_free = |name: &String| self.0.get(&key(name)).is_none_or(|other| other == owner);
        let name = names.find(is_free).unwrap_or_else(|| owner.to_owned());
        self.0.insert(key(&name), owner.to_owned());
        name
    }
}
