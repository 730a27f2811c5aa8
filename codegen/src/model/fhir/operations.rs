//! The steps of a message's life cycle, each of which makes the next message from the last.

use crate::fault::Fault;
use crate::model::Builder;
use crate::model::api::{Count, Field};
use crate::model::ir::{Assigned, Assignment, Operation, PackId, RustType, TypeId};
use crate::naming;
use crate::spec::ConstructorRow;

impl Builder {
    pub(super) fn operation(&self, pack: PackId, row: &ConstructorRow) -> Result<Operation, Fault> {
        let (from, to) = row.type_name.split_once(" to ").unwrap_or((&row.type_name, &row.type_name));
        let (message, result) =
            (self.find_type(from, pack, &row.place)?, self.find_type(to, pack, &row.place)?);
        let (mut carried, mut sets) = (Vec::new(), Vec::new());
        for item in row.sets.split(';').map(str::trim) {
            match item.split_once('=') {
                None if result != message => carried.push(self.carried([message, result], item, row)?),
                pair => sets.push(self.assignment([message, result], pair.unwrap_or((item, "")), row)?),
            }
        }
        let (name, summary) = (naming::field_name(&row.name), row.summary.clone());
        Ok(Operation { message, name, summary, result, carried, sets })
    }

    /// The slot of a field that both messages have. A part of it goes to the answer's field of its name.
    fn carried(
        &self,
        messages: [TypeId; 2],
        name: &str,
        row: &ConstructorRow,
    ) -> Result<(String, Vec<(String, String)>), Fault> {
        let [from, to] = messages.map(|id| self.field(&RustType::Struct(id), name, &|_| true, row));
        let (from, to) = (from?, to?);
        let refusal = |name: &str| {
            row.place
                .fault(format!("`{name}` cannot be taken over"))
                .suggest("name entries that both messages have alike")
        };
        let type_of =
            |field: &Field| field.paths.first().and_then(|slot| slot.split('#').next()).map(str::to_owned);
        let resource =
            from.paths.first().filter(|_| type_of(&from) == type_of(&to)).ok_or_else(|| refusal(name))?;
        let mut renamed = Vec::new();
        let new_parts = self.fields_of(&to.item);
        for old in self.fields_of(&from.item) {
            let Some(new) = new_parts.iter().find(|new| new.name == old.name && new.paths != old.paths)
            else {
                continue;
            };
            match (only_child(&old.paths), only_child(&new.paths)) {
                (Some(old), Some(new)) if old.1 == new.1 => {
                    renamed.push((old.0.to_owned(), new.0.to_owned()))
                }
                _ => return Err(refusal(&format!("{name}.{}", old.name))),
            }
        }
        Ok((resource.clone(), renamed))
    }

    fn fields_of(&self, owner: &RustType) -> Vec<Field<'_>> {
        if let RustType::Struct(id) = owner { self.model.fields(*id) } else { Vec::new() }
    }

    fn assignment(
        &self,
        [from, message]: [TypeId; 2],
        (path, value): (&str, &str),
        row: &ConstructorRow,
    ) -> Result<Assignment, Fault> {
        let field = self.single_field(message, path, row)?;
        let is_optional = field.count == Count::Optional;
        let value = match (value.strip_prefix("self."), &field.item) {
            (None, _) if is_optional && value.is_empty() => None,
            (None, RustType::Struct(id)) if value == "new" && self.model.is_profile(*id) => {
                Some(Assigned::Blank(*id))
            }
            (None, _) => Some(self.assigned(field.item, value, row)?),
            (Some(source), item) => {
                let own = self.single_field(from, source, row)?;
                if own.item != *item || (own.count == Count::Optional && !is_optional) {
                    let fault = row.place.fault(format!("`{source}` does not fit into `{path}`"));
                    return Err(fault.suggest("name a field of the same type"));
                }
                Some(Assigned::Copied(source.to_owned(), own.count == Count::Optional))
            }
        };
        Ok(Assignment { field: path.to_owned(), is_optional, value })
    }

    /// The field at a dotted path, which is no list.
    fn single_field(&self, message: TypeId, path: &str, row: &ConstructorRow) -> Result<Field<'_>, Fault> {
        let (outer, last) = path.rsplit_once('.').unwrap_or(("", path));
        let mut owner = RustType::Struct(message);
        for name in outer.split_terminator('.') {
            owner = self.field(&owner, name, &|count| count == Count::Required, row)?.item;
        }
        self.field(&owner, last, &|count| matches!(count, Count::Required | Count::Optional), row)
    }

    fn field(
        &self,
        owner: &RustType,
        name: &str,
        may_be: &dyn Fn(Count) -> bool,
        row: &ConstructorRow,
    ) -> Result<Field<'_>, Fault> {
        let mut fields = self.fields_of(owner);
        fields.retain(|field| may_be(field.count));
        match fields.iter().position(|field| field.name == name) {
            Some(index) => Ok(fields.swap_remove(index)),
            None => {
                let fault = row.place.fault(format!("no field `{name}` can be set here"));
                Err(fault.suggest_closest(
                    name,
                    fields.iter().map(|field| &*field.name),
                    "write the fields' Rust names",
                ))
            }
        }
    }

    fn assigned(&self, item: RustType, value: &str, row: &ConstructorRow) -> Result<Assigned, Fault> {
        if let Some(name) = value.strip_prefix('{').and_then(|value| value.strip_suffix('}')) {
            return Ok(Assigned::Parameter(naming::field_name(name), item));
        }
        let member = match item {
            RustType::Coded(set, _) => {
                let mut members =
                    self.model.value_sets[set].members.iter().filter(|member| member.alias_of.is_none());
                members
                    .find(|member| member.code == value)
                    .map(|member| Assigned::Member(set, member.variant.clone()))
            }
            _ => None,
        };
        member.ok_or_else(|| {
            row.place.fault(format!("`{value}` is no code of that field")).suggest("write a code or `{name}`")
        })
    }
}

/// The child in which a field with one place lies, if that is no slice, and the path below it.
fn only_child(paths: &[String]) -> Option<(&str, &str)> {
    let [path] = paths else { return None };
    Some(path.split_once('/').unwrap_or((path, ""))).filter(|(child, _)| !child.contains('#'))
}
