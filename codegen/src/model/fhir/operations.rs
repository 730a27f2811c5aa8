//! The steps of a message's life cycle, each of which makes the next message from the last.

use crate::fault::Fault;
use crate::model::Builder;
use crate::model::api::Count;
use crate::model::ir::{Assigned, Operation, PackId, RustType, TypeId};
use crate::naming;
use crate::spec::ConstructorRow;

impl Builder {
    pub(super) fn operation(&self, pack: PackId, row: &ConstructorRow) -> Result<Operation, Fault> {
        let message = self.find_type(&row.type_name, pack, &row.place)?;
        let assignment = |text: &str| {
            let (path, value) = text.trim().split_once('=').unwrap_or((text, ""));
            Ok((path.to_owned(), self.assigned(self.field_type(message, path, row)?, value, row)?))
        };
        let sets = row.sets.split(';').map(assignment).collect::<Result<_, Fault>>()?;
        Ok(Operation { message, name: naming::field_name(&row.name), summary: row.summary.clone(), sets })
    }

    fn field_type(&self, message: TypeId, path: &str, row: &ConstructorRow) -> Result<RustType, Fault> {
        path.split('.').try_fold(RustType::Struct(message), |owner, name| {
            let mut fields =
                if let RustType::Struct(id) = owner { self.model.fields(id) } else { Vec::new() };
            fields.retain(|field| field.count == Count::Required);
            fields.iter().find(|field| field.name == name).map(|field| field.item.clone()).ok_or_else(|| {
                let fault = row.place.fault(format!("`{path}` leads to no required field `{name}`"));
                fault.suggest_closest(
                    name,
                    fields.iter().map(|field| &*field.name),
                    "write the fields' Rust names",
                )
            })
        })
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
