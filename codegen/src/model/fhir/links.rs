//! The references in a message that its typed form follows and supplies.

use super::fields::{Located, Slot};
use crate::fault::Fault;
use crate::model::ir::{Model, TypeId};

/// As the runtime's.
pub(crate) struct Link {
    pub from: TypeId,
    pub path: String,
    pub to: Target,
    /// The slice of entries that it starts from, where another has the same type.
    pub slice: String,
    name: String,
}

pub(crate) enum Target {
    Held(String),
    Chosen(Vec<String>),
    Single(String),
    Each(Vec<String>),
    SameAs(usize),
}

impl Model {
    pub fn links(&self, message: TypeId) -> Result<Vec<Link>, Fault> {
        let (slots, mut links) = (self.slots(message), Vec::new());
        for slot in &slots {
            let slice = || slot.key.split_once('#').map_or("", |split| split.1).to_owned();
            let located = slot.template.map(|template| self.located(template)).unwrap_or_default();
            for (at, from) in located.iter().zip(slot.template.into_iter().cycle()) {
                if let Some(to) = self.target(from, at, &slots, &links)? {
                    links.push(Link {
                        from,
                        path: at.path.clone(),
                        to,
                        slice: slice(),
                        name: at.row.given_name.clone(),
                    });
                }
            }
            let rows = self.types[slot.resource].rows.iter().filter(|row| self.is_about_patient(row));
            for row in rows.filter(|row| located.iter().all(|at| at.path != row.name)) {
                let to = Target::Single("Patient".to_owned());
                links.push(Link {
                    from: slot.resource,
                    path: row.name.clone(),
                    to,
                    slice: slice(),
                    name: String::new(),
                });
            }
        }
        Ok(links)
    }

    /// The types of resource that the fields of a message's resources hold.
    pub(super) fn held(&self, message: TypeId) -> Vec<String> {
        let links = self.links(message).unwrap_or_default().into_iter();
        links.filter_map(|link| if let Target::Held(name) = link.to { Some(name) } else { None }).collect()
    }

    fn target(
        &self,
        from: TypeId,
        at: &Located,
        slots: &[Slot],
        earlier: &[Link],
    ) -> Result<Option<Target>, Fault> {
        let Some(reference) = self.reference(at.row) else { return Ok(None) };
        if let Some(name) = reference.supplied.strip_prefix('=') {
            let unknown = || {
                let fault =
                    at.row.place.fault(format!("no earlier reference of the message is named `{name}`"));
                fault.suggest_closest(
                    name,
                    earlier.iter().map(|link| &*link.name),
                    "write the `Name` of a reference",
                )
            };
            return earlier
                .iter()
                .position(|link| link.name == name)
                .map(|index| Some(Target::SameAs(index)))
                .ok_or_else(unknown);
        }
        // A type alone means the first of its slots.
        let key = |name: &str| {
            let slot = slots.iter().find(|slot| slot.key == name || self.types[slot.resource].name == name);
            slot.map(|slot| slot.key.clone()).ok_or_else(|| {
                let fault = at.row.place.fault(format!("the message has no {name} to point to"));
                fault.suggest_closest(
                    name,
                    slots.iter().map(|slot| &*slot.key),
                    "name a type of resource that it holds",
                )
            })
        };
        let names = reference.supplied.split(',').map(str::trim).filter(|name| !name.is_empty());
        let keys = names.map(key).collect::<Result<Vec<_>, _>>()?;
        Ok(match (&keys[..], &reference.allowed[..]) {
            ([], _) if at.row.given_name.is_empty() || at.row.is_hidden || !self.holds_references(from) => {
                None
            }
            ([], [only]) => Some(Target::Held(only.clone())),
            ([], allowed) if self.is_chosen(from, at.row) => {
                Some(Target::Chosen(allowed.iter().map(|name| key(name)).collect::<Result<_, _>>()?))
            }
            ([], _) => None,
            ([only], _) if !at.row.given_name.is_empty() => Some(Target::Single(only.clone())),
            _ => Some(Target::Each(keys)),
        })
    }

    /// Whether a template's fields hold what its references point to.
    pub(super) fn holds_references(&self, id: TypeId) -> bool {
        self.types[id].has_struct() && self.property(id, super::shorthand::REFERENCES) != "plain"
    }
}
