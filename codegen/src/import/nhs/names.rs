//! The names of tables and kinds. Those that would collide are told apart by their owners.

use heck::ToKebabCase;

use super::dms::Dms;
use super::wire;
use crate::naming;

pub(super) fn kind(table: &str) -> String {
    naming::type_name(table).to_kebab_case()
}

impl Dms {
    /// A template's table is named for its title, and for its version too where titles are shared.
    pub fn template_name(&self, id: &str) -> String {
        let title = |id: &str| naming::type_name(self.title(id).trim_end_matches("Template"));
        if self.title(id).is_empty() {
            return naming::type_name(id);
        }
        let name = title(id);
        let twins: Vec<_> = self.ids().filter(|other| *other != id && title(other) == name).collect();
        let version = id.get(id.len().saturating_sub(4)..).unwrap_or(id);
        match twins.iter().any(|other| other.ends_with(version)) {
            _ if twins.is_empty() => name,
            true => name + &naming::type_name(id),
            false => name + &naming::type_name(version),
        }
    }

    /// A message is named for its root, or for its title if any other in the DMS has that root. So its name does not
    /// depend on which others are imported with it.
    pub fn message_name(&self, id: &str, root: &str) -> String {
        let has_root = |other: &str| self.root(other).is_some_and(|own| own.eq_ignore_ascii_case(root));
        let is_shared = root == wire::ROOT || self.ids().any(|other| other != id && has_root(other));
        match self.title(id) {
            _ if !is_shared => root.to_owned(),
            "" => naming::type_name(root) + &naming::type_name(id),
            title
                if root == wire::ROOT
                    && self.ids().all(|other| other == id || self.title(other) != title) =>
            {
                naming::type_name(title)
            }
            _ => self.template_name(id),
        }
    }
}
