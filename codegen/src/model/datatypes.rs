//! What the generator knows of each family's data types.

use super::ir::{Model, Row, Shape, TypeId};
use crate::naming;
use crate::spec::Family;

/// The runtime's struct for each v3 data type. A type that is not here takes that of its nearest base.
const V3: &[(&str, &[&str])] = &[
    ("Ad", &["AD"]),
    ("Any", &["ANY", "SXCM_PQ", "SXCM_INT", "SXCM_CD", "SXCM_REAL", "CR"]),
    ("Bl", &["BL", "BN"]),
    ("Cd", &["CD", "CE", "CV", "CS"]),
    ("Ed", &["ED"]),
    ("En", &["EN", "PN", "ON"]),
    ("Ii", &["II"]),
    ("Int", &["INT"]),
    ("IvlInt", &["IVL_INT"]),
    ("IvlPq", &["IVL_PQ"]),
    ("IvlTs", &["IVL_TS"]),
    ("Narrative", &["StrucDoc.Text"]),
    ("Pq", &["PQ"]),
    ("Real", &["REAL"]),
    ("St", &["ST"]),
    ("Tel", &["TEL", "URL"]),
    ("Timing", &["SXCM_TS"]),
    ("Ts", &["TS"]),
];

/// The path of a data type's struct in the runtime.
pub(super) fn runtime_type(model: &Model, id: TypeId) -> String {
    if model.family(id) == Family::Fhir {
        return match naming::type_name(&model.types[id].name) {
            name if name == "String" => "fhir::FhirString".to_owned(),
            name => format!("fhir::{name}"),
        };
    }
    let known = |id: TypeId| V3.iter().find(|(_, names)| names.contains(&&*model.types[id].schema_name));
    format!("v3::{}", model.lineage(id).find_map(known).map_or("Any", |known| known.0))
}

/// The runtime's struct for an attribute's value, unless it is a plain string.
pub(super) fn attribute_type(model: &Model, row: &Row) -> Option<&'static str> {
    let simple = &model.simples[row.simple?];
    let known = |name: &String| match name.as_str() {
        "bl" | "bn" => Some("v3::Bl"),
        "int" => Some("v3::Int"),
        "real" => Some("v3::Real"),
        "ts" => Some("v3::Ts"),
        _ => None,
    };
    simple.lineage.iter().find_map(known).filter(|_| model.packs[simple.pack].family != Family::Fhir)
}

/// Whether `Coded<V, _>` can wrap the type.
pub(super) fn carries_codes(model: &Model, id: TypeId) -> bool {
    match model.family(id) {
        Family::Fhir => ["code", "Coding", "CodeableConcept"].contains(&&*model.types[id].name),
        _ => model.types[id].runtime_type.as_deref() == Some("v3::Cd"),
    }
}

/// The optional members that every class has, which would only be noise as fields.
pub(super) fn is_infrastructure(family: Family, row: &Row) -> bool {
    row.card.min == 0
        && match (family, row.shape) {
            (Family::Fhir, shape) => shape == Shape::Attribute && row.name == "id",
            (_, Shape::Attribute) => matches!(&*row.name, "nullFlavor" | "updateMode"),
            _ => !row.is_narrowing && matches!(&*row.name, "realmCode" | "typeId"),
        }
}

/// The step that holds the heart of a data value: with it fixed, nothing is left for a user to say.
pub(super) fn principal(model: &Model, id: TypeId) -> Option<&'static str> {
    let has = |step: &&str| {
        let (shape, name, _) = super::cells::step(step);
        model.types[id].member(shape, name).is_some_and(|(row, _)| row.card.max > 0)
    };
    ["text()", "@code", "@root", "@value"].into_iter().find(has)
}

impl Model {
    /// The row that names the unit of a quantity, or of the quantity that a template has as its value.
    pub fn unit_row<'a>(&'a self, row: &'a Row) -> Option<&'a Row> {
        let rows = || row.rows.iter().chain(row.template.iter().flat_map(|id| &self.types[*id].rows));
        let is_quantity = |id: TypeId| self.lineage(id).any(|id| self.types[id].name == "Quantity");
        let name = if row.model.is_some_and(is_quantity) { "code" } else { "unit" };
        let mut values = rows().filter(|inner| inner.name.starts_with("value"));
        rows().find(|inner| inner.name == name).or_else(|| values.find_map(|value| self.unit_row(value)))
    }

    /// Whether a type without a struct is a class of the standard, and no kind of value.
    pub fn is_class(&self, id: TypeId) -> bool {
        let declared = &self.types[id];
        let has = |name: &str| self.types[self.closed(id)].member(Shape::Attribute, name).is_some();
        !declared.is_data_type || has("classCode") || has("typeCode")
    }

    /// The family whose part of the runtime a struct needs. A narrative is CDA's, whichever pack has it.
    pub fn runtime_family(&self, id: TypeId) -> Family {
        let is_narrative = |row: &Row| {
            row.model.is_some_and(|id| self.types[id].runtime_type.as_deref() == Some("v3::Narrative"))
        };
        let declared = &self.types[id];
        if declared.has_struct() && declared.fields().any(is_narrative) {
            Family::Cda
        } else {
            self.family(id)
        }
    }
}
