//! The enum for a choice of elements.

use super::{Imports, aliases};
use crate::model::api::RustType;
use crate::model::{Model, Row};
use crate::naming::UNLISTED;
use crate::text::code_span;

pub(super) fn item(model: &Model, choice: &Row, imports: &mut Imports) -> String {
    let (name, variants) = (&choice.given_type_name, model.variants(choice));
    let (mut body, mut names, mut conversions) = (String::new(), String::new(), String::new());
    for variant in &variants {
        let item = imports.rust_type(&variant.item);
        let is_struct = |item: &RustType| matches!(item, RustType::Struct(_));
        let is_boxed = is_struct(&variant.item)
            || matches!(&variant.item, RustType::Coded(_, carrier) if is_struct(carrier));
        let held = if is_boxed { format!("Box<{item}>") } else { item.clone() };
        let element = &variant.row.name;
        body += &format!("    /// {}.\n{}", code_span(element), aliases("    ", &variant.name, [&**element]));
        body += &format!("    {}({held}),\n", variant.name);
        names += &format!("    {} = {element:?},\n", variant.name);
        if variants.iter().filter(|other| other.item == variant.item).count() == 1 {
            conversions += &format!("rt::variant_from!({name}::{}({item}));\n", variant.name);
        }
    }
    format!(
        "/// The choice {}.\n#[derive(Clone, Debug)]\n#[non_exhaustive]\npub enum {name} {{\n{body}    \
         /// Another element, or the placeholder for an absent one.\n    {UNLISTED}(rt::Element),\n}}\n\n\
         rt::choice! {{ {name} {{\n{names}}}}}\n\n{conversions}",
        code_span(&choice.path)
    )
}
