//! The struct for a type or template, with its constants and its constructor.

use std::collections::BTreeMap;

use super::{Imports, aliases, fhir, pack_module, tables};
use crate::model::api::{Count, Field, RustType};
use crate::model::{Model, Role, Row, Shape, TypeId};
use crate::naming;
use crate::text::{code_span, markdown};

/// With more required parts than this, `new` takes them by name.
const MOST_BY_POSITION: usize = 3;

/// A sentence made of the facts about a type.
pub(super) fn summary(model: &Model, id: TypeId) -> String {
    let declared = &model.types[id];
    let title =
        if declared.title.is_empty() { String::new() } else { format!("{}: ", markdown(&declared.title)) };
    let what = match declared.base.map(|base| &model.types[base].name) {
        _ if declared.table != id => {
            format!("{} in {}", code_span(&declared.path), code_span(&model.types[declared.table].name))
        }
        Some(base) if declared.is_template => {
            format!("the template {} of {}", code_span(&declared.name), code_span(base))
        }
        _ if declared.message.is_some() => format!("the message {}", code_span(&declared.name)),
        _ => format!("the type {}", code_span(&declared.name)),
    };
    let claim =
        declared.ids.first().map_or(String::new(), |id| format!(", with the id {}", code_span(&id.0)));
    let doubt = if declared.is_provisional { " The id is provisional." } else { "" };
    let sentence = format!("{title}{what}{claim}.{doubt}");
    match sentence.strip_prefix("the ") {
        Some(rest) => format!("The {rest}"),
        // Such a start could open a Markdown list.
        None if sentence.starts_with(|c: char| !c.is_alphabetic() && c != '`') => format!("For {sentence}"),
        None => sentence,
    }
}

pub(super) fn item(model: &Model, id: TypeId, imports: &mut Imports) -> String {
    let (declared, fields) = (&model.types[id], model.fields(id));
    let name = &declared.rust_name;
    let ids = declared.ids.iter().map(|id| &*id.0);
    let terms =
        [&*declared.name, &declared.schema_name].into_iter().chain(ids).chain(declared.trace.split(','));
    let mut text = format!("/// {}\n{}", summary(model, id), aliases("", name, terms));
    text += &format!("#[derive(Clone, Debug)]\n#[non_exhaustive]\npub struct {name} {{\n");
    for field in &fields {
        text += &format!("    /// {}\n{}", describe(model, field), field_aliases(model, field));
        text += &format!("    pub {}: {},\n", field.name, field_type(model, id, field, imports));
    }
    text += "    /// All else that the element holds.\n    pub rest: rt::Rest,\n}\n\n";
    text += &constructor(model, id, &fields, imports);

    let table = format!("tables::{}", tables::model_name(model, id));
    if model.is_profile(id) {
        text += &fhir::mapping(model, id, &fields);
    } else {
        text += &format!("\nrt::class! {{ {name} = {table} {{\n");
        for field in &fields {
            text += &format!("    {}: {},\n", field.name, naming::field_name(&format!("{:?}", field.count)));
        }
        text += "}}\n";
    }
    if let Some((kind, _)) = &declared.message {
        imports.runtime("ValueSet");
        let kind = format!("crate::{}::{}", pack_module(model, declared.pack), naming::constant_name(kind));
        text += &format!("\nrt::message!({name}, {kind}, {table});\n");
    }
    text
}

fn field_type(model: &Model, owner: TypeId, field: &Field, imports: &mut Imports) -> String {
    let item = imports.rust_type(&field.item);
    let item = if model.is_recursive(owner, field.row) { format!("Box<{item}>") } else { item };
    match field.count {
        Count::Required => item,
        Count::Optional => format!("Option<{item}>"),
        Count::List => format!("Vec<{item}>"),
        Count::NonEmpty => format!("{}<{item}>", imports.runtime("NonEmpty")),
    }
}

pub(super) fn describe(model: &Model, field: &Field) -> String {
    let step = |row: &Row| match row.shape {
        Shape::Attribute => format!("@{}", row.name),
        Shape::Choice => format!("({})", row.name),
        _ => row.name.clone(),
    };
    let path = model.chain(field.row).map(step).collect::<Vec<_>>().join("/");
    let mut facts = vec![code_span(field.paths.first().unwrap_or(&path)), field.card.to_string()];
    let flags = [
        (field.value.is_mandatory, "never null"),
        (field.row.is_should && field.row.checked.min > 0, "should be present"),
        (field.row.when.is_some(), "conditional"),
        (field.has_default, "with a default"),
        (field.row.template.is_some_and(|id| model.types[id].is_provisional), "under a provisional id"),
        (model.chain(field.row).flat_map(Row::descendants).any(|row| row.is_provisional), "provisional"),
    ];
    facts.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()));
    let uses = field.value.rows.iter().find(|row| row.name == "use").and_then(|row| row.binding.as_ref());
    if let Some(crate::model::Codes::Listed(codes)) = uses.map(|binding| &binding.codes) {
        facts.push(format!("with the uses {}", code_span(&codes.join(" "))));
    }
    facts.extend(
        model.chain(field.row).filter(|row| !row.trace.is_empty()).take(1).map(|row| markdown(&row.trace)),
    );
    facts.join(", ") + "."
}

pub(super) fn field_aliases(model: &Model, field: &Field) -> String {
    let rows = || model.chain(field.row);
    let ids = rows()
        .flat_map(Row::descendants)
        .flat_map(|row| row.ids.split(';'))
        .filter_map(|id| id.rsplit(' ').next());
    let names = rows()
        .map(|row| &*row.name)
        .filter(|name| naming::field_name(name) != field.name || name.contains(char::is_uppercase));
    aliases("    ", &field.name, names.chain(ids).chain(rows().flat_map(|row| row.trace.split(','))))
}

fn constants(rows: &[Row], prefix: &[&str], found: &mut BTreeMap<String, (String, String)>) {
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        let mut steps = prefix.to_vec();
        // `code/@codeSystem` is CODE_SYSTEM, and `title/text()` is TITLE.
        steps.pop_if(|last| row.name.starts_with(*last));
        if row.shape != Shape::Text {
            steps.push(row.name.rsplit([':', '}']).next().unwrap_or_default());
        }
        if let Some(value) = row.fixed.as_ref().or(row.default.as_ref()) {
            found.entry(naming::constant_name(&steps.join(" "))).or_insert((row.path.clone(), value.clone()));
        }
        constants(&row.rows, &steps, found);
    }
}

fn constructor(model: &Model, id: TypeId, fields: &[Field], imports: &mut Imports) -> String {
    let name = &model.types[id].rust_name;
    let mut fixed = BTreeMap::new();
    constants(&model.types[id].rows, &[], &mut fixed);
    let mut text = format!("impl {name} {{\n");
    for (constant, (path, value)) in &fixed {
        let path = path.strip_prefix(&model.types[id].path).unwrap_or(path).trim_start_matches('/');
        text += &format!(
            "    /// What is written at {}.\n    pub const {constant}: &str = {value:?};\n",
            code_span(path)
        );
    }
    text += if fixed.is_empty() { "" } else { "\n" };

    let is_required =
        |field: &&Field| matches!(field.count, Count::Required | Count::NonEmpty) && !field.has_default;
    let required: Vec<_> = fields.iter().filter(is_required).collect();
    let by_name = required.len() > MOST_BY_POSITION;
    let parameter =
        |field: &&Field| format!("{}: impl Into<{}>", field.name, field_type(model, id, field, imports));
    let parameters = match by_name {
        true => format!("required: {}", model.required_name(id)),
        false => required.iter().map(parameter).collect::<Vec<_>>().join(", "),
    };
    let summary =
        if required.is_empty() { "A value with nothing set." } else { "A value with its required parts." };
    text += &format!("    /// {summary}\n    pub fn new({parameters}) -> Self {{\n        Self {{\n");
    let is_profile = model.is_profile(id);
    for field in fields.iter().filter(|field| !is_profile || is_required(field)) {
        let value = match field.count {
            Count::Optional => "None".to_owned(),
            Count::List => "Vec::new()".to_owned(),
            _ if !by_name => format!("{}.into()", field.name),
            _ if bare_member(field).is_some() => format!("required.{}.into()", field.name),
            _ => format!("required.{}", field.name),
        };
        text += &format!("            {}: {value},\n", field.name);
    }
    let others = match is_profile {
        true => format!("..rt::fhir::profile::blank(&tables::{})", tables::model_name(model, id)),
        false => "rest: rt::Rest::default(),".to_owned(),
    };
    text += &format!("            {others}\n        }}\n    }}\n}}\n");
    if required.is_empty() {
        text += &format!(
            "\nimpl Default for {name} {{\n    fn default() -> Self {{\n        Self::new()\n    }}\n}}\n"
        );
    } else if by_name {
        text += &format!(
            "\n/// The parts that every [`{name}`] has.\n#[derive(Clone, Debug)]\npub struct {} {{\n",
            model.required_name(id)
        );
        for field in required {
            let item = match bare_member(field) {
                Some(set) => imports.value_set(set),
                None => field_type(model, id, field, imports),
            };
            text += &format!("    /// {}\n    pub {}: {item},\n", describe(model, field), field.name);
        }
        text += "}\n";
    }
    text
}

/// The value set of a code that cannot be null, which is then given as a plain member.
fn bare_member(field: &Field) -> Option<usize> {
    let is_never_null = field.value.is_mandatory || field.value.shape == Shape::Attribute;
    match &field.item {
        RustType::Coded(set, carrier) if field.count == Count::Required => {
            let is_fhir_code = matches!(&**carrier, RustType::Runtime(path) if path.starts_with("fhir::"));
            (is_never_null || is_fhir_code).then_some(*set)
        }
        _ => None,
    }
}
