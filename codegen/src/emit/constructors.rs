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
    let text = format!(
        "\n/// {summary}.\npub fn {name}({}) -> {item} {{\n    rt::tables::construct(&[{}])\n}}\n",
        parameters.iter().map(typed).collect::<Vec<_>>().join(", "),
        pairs(sets)
    );
    text + &finder(constructor, &item).unwrap_or_default()
}

fn pairs<'a>(sets: impl IntoIterator<Item = &'a (Vec<String>, String)>) -> String {
    let pair = |(path, value): &(Vec<String>, String)| match value.contains('{') {
        true => format!("(&{path:?}, &format!({value:?}))"),
        false => format!("(&{path:?}, {value:?})"),
    };
    sets.into_iter().map(pair).collect::<Vec<_>>().join(", ")
}

/// The function that reads the first value with a parameter back, if that is one text or only numbers.
fn finder(Constructor { name, sets, parameters, .. }: &Constructor, item: &str) -> Option<String> {
    let (variable, mut fixed): (Vec<_>, Vec<_>) = sets.iter().partition(|(_, value)| value.contains('{'));
    let (path, value) = variable.first()?;
    let (mut form, mut found) = (value.clone(), Vec::new());
    for piece in value.split('{').skip(1) {
        let own = piece.split('}').next()?;
        found.push(parameters.iter().find(|(parameter, _)| parameter == own)?);
        form = form.replacen(&format!("{{{own}}}"), "{}", 1);
    }
    if form != "{}" {
        // The words around the numbers say what they are, whatever use a sender gives them.
        fixed.retain(|(path, _)| *path != ["@use"]);
    } else if fixed.is_empty() {
        return None;
    }
    let arguments = format!("items, &[{}], &{path:?}", pairs(fixed));
    let numbers = format!("rt::find::numbers({arguments}, {form:?})");
    let (result, body) = match found.as_slice() {
        [(_, false)] if form == "{}" => ("String".to_owned(), format!("rt::find::text({arguments})")),
        [(_, true)] => ("rt::Decimal".to_owned(), numbers + ".map(|[number]| number)"),
        all if all.iter().all(|(_, is_number)| *is_number) => {
            (format!("[rt::Decimal; {}]", all.len()), numbers)
        }
        _ => return None,
    };
    let names: Vec<_> = found.iter().map(|(parameter, _)| format!("`{parameter}`")).collect();
    Some(format!(
        "\n/// The {} of the first item that is like those from [`{name}`].\n\
         pub fn find_{name}<'a>(items: impl IntoIterator<Item = &'a {item}>) -> Option<{result}> {{\n    {body}\n}}\n",
        names.join(" and ")
    ))
}
