//! What the methods and conversions of generated FHIR types call.

pub use super::concept::{codeable_concept, coding, concepts};
use crate::message::Tree;
use crate::{Message, Options, Report, Syntax};

/// Writes a message as JSON, after checking it if there is a policy.
pub fn to_json(message: &impl Message, options: Option<&Options>) -> Result<String, Report> {
    let tree = Tree::of(message);
    match options {
        Some(options) => tree.write_valid(Syntax::Json, options),
        None => tree.write(Syntax::Json),
    }
}

#[cfg(feature = "serde_json")]
mod values {
    pub use serde_json::Value;

    use crate::engine::{Place, Scope};
    use crate::fhir::{DIALECT, json};
    use crate::json::Document;
    use crate::message::Vocabulary;
    use crate::report::Notice;
    use crate::tables::Model;
    use crate::{Element, Options, Report};

    fn report(model: &'static Model, notices: Vec<Notice>) -> Report {
        let (closed, vocabulary) = (model.closed(), Vocabulary::new([model.closed()]));
        Report::of(None, notices).redacted(&|name| name == closed.name || vocabulary.has_name(name))
    }

    /// The JSON value for an element of a type.
    pub fn to_value(element: &Element, model: &'static Model) -> Result<Value, Report> {
        let text = json::write(element, model.closed()).map_err(|notice| report(model, vec![notice]))?;
        serde_json::from_str(&text)
            .map_err(|error| Report::of(None, [Notice::error("unwritable", 0, error.to_string())]))
    }

    /// The element for a JSON value, which must have the shape of the type and claim it if it is an extension.
    pub fn from_value(value: &Value, model: &'static Model) -> Result<Element, Report> {
        let (text, options, closed) = (value.to_string(), Options::new(), model.closed());
        let document = Document::parse(&text, &options).map_err(|notice| Report::of(None, [notice]))?;
        let is_resource = closed.attribute_count == 0;
        let name = if is_resource { closed.name } else { "extension" };
        let (element, notices) = json::read(document.root(), name, closed, &options);
        let place = Place { element: &element, parent: None };
        let is_meant = match model.needed_id() {
            None => value.is_object() && (!is_resource || json::resource_type(document.root()) == Some(name)),
            _ => Scope::new(&element, &DIALECT).claims(&place, model),
        };
        if !is_meant {
            return Err(Report::of(
                None,
                [Notice::error("wrong-kind", 0, format!("expected the JSON of {}", model.name))],
            ));
        }
        crate::engine::seal(&element, &DIALECT);
        if notices.is_empty() { Ok(element) } else { Err(report(model, notices)) }
    }
}

#[cfg(feature = "serde_json")]
pub use values::{Value, from_value, to_value};
