//! The functions that build a value without its OID or URL.

use super::Imports;
use crate::model::{Constructor, Model, PackId};
use crate::text::markdown;

pub(super) fn file(model: &Model, pack: PackId) -> String {
    let mut imports = Imports::new(model, None, []);
    let mut constructors: Vec<_> =
        model.constructors.iter().filter(|constructor| constructor.pack == pack).collect();
    constructors.sort_by_key(|constructor| &constructor.name);
    let functions: String =
        constructors.iter().map(|constructor| functions(model, constructor, &mut imports)).collect();
    if functions.is_empty() {
        return functions;
    }
    format!(
        "//! Values that are made without typing an OID or a URL.\n\n{}{functions}",
        imports.use_lines("use")
    )
}

fn functions(model: &Model, constructor: &Constructor, imports: &mut Imports) -> String {
    let Constructor { name, sets, parameters, .. } = constructor;
    let item = imports.rust_type(&model.type_of(constructor.model));
    let summary = markdown(constructor.summary.trim_end_matches('.'));
    let summary =
        if summary.starts_with(char::is_alphabetic) { summary } else { format!("The value {summary}") };
    let typed = |(name, is_number): &(String, bool)| {
        format!("{name}: {}", if *is_number { "u32" } else { "impl std::fmt::Display" })
    };
    let set = |(path, value): &(Vec<String>, String)| match value.contains('{') {
        true => format!("(&{path:?}, &format!({value:?}))"),
        false => format!("(&{path:?}, {value:?})"),
    };
    let joined =
        |sets: &[&(Vec<String>, String)]| sets.iter().copied().map(set).collect::<Vec<_>>().join(", ");
    let mut text = format!(
        "\n/// {summary}.\npub fn {name}({}) -> {item} {{\n    rt::tables::construct(&[{}])\n}}\n",
        parameters.iter().map(typed).collect::<Vec<_>>().join(", "),
        joined(&sets.iter().collect::<Vec<_>>())
    );
    let (variable, fixed): (Vec<_>, Vec<_>) = sets.iter().partition(|(_, value)| value.contains('{'));
    if let ([(path, value), ..], [(parameter, _), ..], [_, ..]) =
        (variable.as_slice(), parameters.as_slice(), fixed.as_slice())
        && *value == format!("{{{parameter}}}")
    {
        text += &format!(
            "\n/// The `{parameter}` of the first item that is like those from [`{name}`].\n\
             pub fn find_{name}(items: &[{item}]) -> Option<String> {{\n    rt::tables::find(items, &[{}], &{path:?})\n}}\n",
            joined(&fixed)
        );
    }
    text
}
