//! What this family adds to the generated crate.

use super::Imports;
use crate::model::api::Count;
use crate::model::{Model, TypeId};

/// Items that follow a struct in its module.
pub(super) fn beside_struct(model: &Model, id: TypeId, imports: &mut Imports) -> String {
    let declared = &model.types[id];
    let function = if declared.message.is_some() && declared.ids.len() > 1 {
        respelling(imports)
    } else if is_nullable_section(model, id) {
        null_section(imports)
    } else {
        return String::new();
    };
    format!("impl {} {{\n{function}}}\n", declared.rust_name)
}

fn respelling(imports: &mut Imports) -> String {
    format!(
        "    /// The document with every template id of its guide in one spelling. Call it last: parts that you add
    /// afterwards get the release's.
    #[must_use]
    pub fn with_template_ids(&self, spelling: {}) -> Self {{
        rt::tables::respell(self, spelling)
    }}
",
        imports.runtime("v3::TemplateIds")
    )
}

/// Whether a template of a section needs nothing but its narrative, once it is null.
fn is_nullable_section(model: &Model, id: TypeId) -> bool {
    let fields = model.fields(id);
    let required = fields.iter().filter(|field| matches!(field.count, Count::Required | Count::NonEmpty));
    model.types[id].is_template
        && model.types[model.closed(id)].name == "Section"
        && required.map(|field| &*field.row.name).eq(["text"])
}

fn null_section(imports: &mut Imports) -> String {
    format!(
        "    /// A section that has no information, and so needs no entries.
    pub fn null(flavor: {}) -> Self {{
        let mut section = Self::new({}::from_entries());
        section.rest.set_attribute(\"nullFlavor\", flavor.code());
        section
    }}
",
        imports.runtime("v3::NullFlavor"),
        imports.runtime("v3::Narrative")
    )
}
