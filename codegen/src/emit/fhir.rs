//! What this family adds to the generated crate: JSON, and the mapping of a profile's fields.

use super::{Imports, class, table_module, tables};
use crate::model::api::{Count, Field, RustType};
use crate::model::fhir::{Assigned, Link, Operation, Target};
use crate::model::{Model, TypeId};
use crate::naming::{self, UNLISTED};
use crate::text::{code_span, markdown};

/// Items that follow a struct in its module.
pub(super) fn beside_struct(model: &Model, id: TypeId, imports: &mut Imports) -> String {
    let declared = &model.types[id];
    let (name, closed) = (&declared.rust_name, &*model.types[model.closed(id)].name);
    let mut text = String::new();
    if declared.message.is_some() {
        text += &format!("rt::fhir_message!({name});\n");
    }
    if declared.message.is_some() || closed == "Extension" {
        text += &format!("rt::fhir_value!({name}, tables::{});\n", tables::model_name(model, id));
    }
    match closed {
        _ if declared.is_template => text += &profile(model, id, imports),
        "Coding" => text += &format!("rt::fhir_concept!({name}, Coding);\n"),
        "CodeableConcept" => text += &format!("rt::fhir_concept!({name}, CodeableConcept);\n"),
        _ => {}
    }
    text
}

fn count_name(field: &Field) -> String {
    naming::field_name(&format!("{:?}", field.count))
}

/// Where each of a profile's fields lies.
pub(super) fn mapping(model: &Model, id: TypeId, fields: &[Field]) -> String {
    let links = if model.is_bundle_profile(id) { ", LINKS" } else { "" };
    // One field may lie inside another's value, and is then written after it.
    let mut fields: Vec<_> = fields.iter().collect();
    fields.sort_by_key(|field| field.paths.first().map(|path| path.matches('/').count()));
    let line = |field: &&Field| format!("    {}: {} {:?},\n", field.name, count_name(field), field.paths);
    format!(
        "\nrt::fhir_profile! {{ {} = tables::{}{links} {{\n{}}}}}\n",
        model.types[id].rust_name,
        tables::model_name(model, id),
        fields.iter().map(line).collect::<String>()
    )
}

fn profile(model: &Model, id: TypeId, imports: &mut Imports) -> String {
    let (name, closed) = (&model.types[id].rust_name, model.closed(id));
    let base = imports.rust_type(&model.type_of(closed));
    // Any extension would pass for this one, so that way is left to the getters.
    let ways = if model.types[id].ids.is_empty() { "<=>" } else { "=>" };
    let mut text = format!("rt::fhir_narrows!({name} {ways} {base});\n");
    let fields = model.fields(id);
    text.extend(fields.iter().map(|field| chosen(model, field)));
    if model.is_bundle_profile(id) {
        text += &message(model, id, imports);
    }
    if model.has_accessors(id) {
        let is_new = |field: &&Field| model.fields(closed).iter().all(|own| own.name != field.name);
        let methods: Vec<_> =
            fields.iter().filter(is_new).map(|field| accessors(model, id, field, imports)).collect();
        text += &format!("\n/// The items of [`{name}`].\nimpl {base} {{\n{}}}\n", methods.join("\n"));
    }
    text
}

/// The enum for a reference that points to one of the message's own resources.
fn chosen(model: &Model, field: &Field) -> String {
    let (RustType::Choice(_, name), choices @ [_, ..]) = (&field.item, model.choices_of(field)) else {
        return String::new();
    };
    let variants: String =
        choices.iter().map(|choice| format!("    /// The message's {choice}.\n    {choice},\n")).collect();
    format!(
        "\n/// What {} points to.\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n#[non_exhaustive]\npub enum {name} {{\n\
         {variants}    /// Something else, or nothing in the message. The reference stays as it was read.\n    {UNLISTED},\n}}\n\n\
         rt::fhir_chosen!({name}: {});\n",
        code_span(&field.row.path),
        choices.join(", ")
    )
}

fn message(model: &Model, id: TypeId, imports: &mut Imports) -> String {
    let all = model.links(id).unwrap_or_default();
    let link = |Link { from, path, to, .. }: &Link| {
        let to = match to {
            Target::Held(name) => format!("Held({name:?})"),
            Target::Chosen => "Chosen".to_owned(),
            Target::Single(name) => format!("Single({name:?})"),
            Target::Each(names) => format!("Each(&{names:?})"),
            Target::SameAs(index) => format!(
                "SameAs({:?}, {:?})",
                model.types[model.closed(all[*index].from)].name,
                all[*index].path
            ),
        };
        let from =
            format!("crate::{}::tables::{}", table_module(model, *from), tables::model_name(model, *from));
        format!("Link::new(&{from}, {path:?}, Target::{to})")
    };
    let links: String = all.iter().map(|each| format!("        {},\n", link(each))).collect();
    let operations = model.fhir.operations.iter().filter(|operation| operation.message == id);
    let mut methods: Vec<_> = operations.map(|step| operation(step, imports)).collect();
    methods.extend(resolver(model, id, imports));
    format!(
        "\nimpl {} {{\n{}}}\n\nstatic LINKS: [rt::fhir::profile::Link; {}] = {{\n    use rt::fhir::profile::{{Link, Target}};\n    [\n{links}    ]\n}};\n",
        model.types[id].rust_name,
        methods.join("\n"),
        all.len()
    )
}

fn resolver(model: &Model, id: TypeId, imports: &mut Imports) -> Option<String> {
    let reference = imports.rust_type(&model.type_of(model.closed_named(id, "Reference")?));
    let entry = model.fields(model.closed(id)).into_iter().find(|field| field.name == "entry")?.row.model?;
    let resource =
        imports.rust_type(&model.fields(entry).into_iter().find(|field| field.name == "resource")?.item);
    Some(format!(
        "    /// The entry that a reference points to, for the references that no field resolves.\n    \
         pub fn resolve(&self, reference: &{reference}) -> Option<{resource}> {{\n        \
         rt::fhir::profile::resolve(self, reference)\n    }}\n"
    ))
}

fn operation(operation: &Operation, imports: &mut Imports) -> String {
    let (mut parameters, mut body) = (Vec::new(), String::new());
    let mut first_use = std::collections::BTreeMap::new();
    for (field, assigned) in &operation.sets {
        let value = match assigned {
            Assigned::Member(set, variant) => format!("{}::{variant}.into()", imports.value_set(*set)),
            Assigned::Parameter(name, item) => match first_use.entry(name).or_insert(field) {
                first if *first != field => format!("rt::Part::convert(&next.{first})"),
                _ => {
                    parameters.push(format!(", {name}: impl Into<{}>", imports.rust_type(item)));
                    format!("{name}.into()")
                }
            },
        };
        body += &format!("        next.{field} = {value};\n");
    }
    format!(
        "    /// {}.\n    ///\n    /// It is a new message, with ids of its own. Its other resources keep theirs.\n    #[must_use]\n    \
         pub fn {}(&self{}) -> Self {{\n        let mut next = rt::fhir::profile::renewed(self);\n{body}        next\n    }}\n",
        markdown(&operation.summary),
        operation.name,
        parameters.concat()
    )
}

fn accessors(model: &Model, id: TypeId, field: &Field, imports: &mut Imports) -> String {
    let (name, item) = (&field.name, imports.rust_type(&field.item));
    let place = format!(
        "&rt::fhir::profile::Field::new(&tables::{}, &{:?})",
        tables::model_name(model, id),
        field.paths
    );
    let head = format!("    /// {}\n{}", class::describe(model, field), class::field_aliases(model, field));
    let method = |summary: String, signature: String, body: String| {
        format!("{summary}    pub fn {signature} {{\n        rt::fhir::profile::{body}\n    }}\n")
    };
    let (got, taken, given) = match field.count {
        Count::Required | Count::Optional => {
            (format!("Option<{item}>"), format!("impl Into<{item}>"), "&[value.into()], false")
        }
        Count::List | Count::NonEmpty => (format!("Vec<{item}>"), format!("&[{item}]"), "value, true"),
    };
    let first = if got.starts_with("Option") { ".into_iter().next()" } else { "" };
    let about = |verb: &str| format!("    /// {verb} [`{name}`](Self::{name}).\n");
    [
        method(head, format!("{name}(&self) -> {got}"), format!("get(self, {place}){first}")),
        method(
            about("Sets"),
            format!("set_{name}(&mut self, value: {taken})"),
            format!("set(self, {place}, {given});"),
        ),
        method(
            about("Removes"),
            format!("remove_{name}(&mut self)"),
            format!("set::<_, rt::Element>(self, {place}, &[], true);"),
        ),
    ]
    .join("\n")
}
