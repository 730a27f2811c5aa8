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
                None if result != message => carried.push(self.carried(result, item, row)?),
                pair => sets.push(self.assignment(result, pair.unwrap_or((item, "")), row)?),
            }
        }
        let (name, summary) = (naming::field_name(&row.name), row.summary.clone());
        Ok(Operation { message, name, summary, result, carried, sets })
    }

    /// The type of resource that a field of a message holds.
    fn carried(&self, message: TypeId, name: &str, row: &ConstructorRow) -> Result<String, Fault> {
        let field = self.field(&RustType::Struct(message), name, &|_| true, row)?;
        field.paths.first().filter(|_| self.model.is_bundle_profile(message)).cloned().ok_or_else(|| {
            row.place
                .fault(format!("`{name}` is no entry of a bundle"))
                .suggest("answer with a message that narrows Bundle")
        })
    }

    fn assignment(
        &self,
        message: TypeId,
        (path, value): (&str, &str),
        row: &ConstructorRow,
    ) -> Result<Assignment, Fault> {
        let (outer, last) = path.rsplit_once('.').unwrap_or(("", path));
        let mut owner = RustType::Struct(message);
        for name in outer.split_terminator('.') {
            owner = self.field(&owner, name, &|count| count == Count::Required, row)?.item;
        }
        let field =
            self.field(&owner, last, &|count| matches!(count, Count::Required | Count::Optional), row)?;
        let is_optional = field.count == Count::Optional;
        let value =
            if is_optional && value.is_empty() { None } else { Some(self.assigned(field.item, value, row)?) };
        Ok(Assignment { field: path.to_owned(), is_optional, value })
    }

    fn field(
        &self,
        owner: &RustType,
        name: &str,
        may_be: &dyn Fn(Count) -> bool,
        row: &ConstructorRow,
    ) -> Result<Field<'_>, Fault> {
        let mut fields = if let RustType::Struct(id) = owner { self.model.fields(*id) } else { Vec::new() };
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
