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

    use crate::engine::{Findings, Scope, review, settle};
    use crate::fhir::{DIALECT, json};
    use crate::json::Document;
    use crate::message::Vocabulary;
    use crate::report::Notice;
    use crate::tables::Model;
    use crate::{Element, Options, Report};

    /// A report whose paths have only the names of a type's tables.
    fn redacted(report: Report, model: &'static Model) -> Report {
        let vocabulary = Vocabulary::new([model.closed()]);
        report.redacted(&|name| name == name_of(model) || vocabulary.has_name(name))
    }

    fn name_of(model: &'static Model) -> &'static str {
        if model.closed().attribute_count == 0 { model.closed().name } else { "extension" }
    }

    /// The JSON value for an element of a type, unless a receiver would read something else than was set.
    pub fn to_value(mut element: Element, model: &'static Model) -> Result<Value, Report> {
        element.set_name(name_of(model));
        let mut element = element.into_root();
        settle(&mut element, &DIALECT);
        let options = Options::new();
        let mut findings = Findings::new(&options, options.max_findings);
        let scope = Scope::new(element.node(), &DIALECT);
        review(&scope, model, &mut findings);
        let findings = findings.finish(&scope).into_iter().map(|(_, finding)| finding).collect();
        let write =
            || json::write(element.node(), model.closed()).map_err(|notice| Report::of(None, [notice]));
        let text = Report { findings, ..Report::default() }.or(write).map_err(|own| redacted(own, model))?;
        let refusal = |message: String| Report::of(None, [Notice::error("unwritable", 0, message)]);
        let document = Document::parse(&text, &options, &mut options.max_elements.clone())
            .map_err(|notice| Report::of(None, [notice]))?;
        if !keeps_digits(document.root()) {
            let advice = "turn on its feature `arbitrary_precision`, or use `to_json`";
            return Err(refusal(format!("serde_json would change the digits of a decimal; {advice}")));
        }
        serde_json::from_str(&text).map_err(|error| refusal(error.to_string()))
    }

    /// In FHIR, 1.50 says more than 1.5.
    fn keeps_digits(value: crate::json::Value) -> bool {
        let is_kept =
            |digits: &str| digits.parse::<serde_json::Number>().is_ok_and(|own| own.to_string() == digits);
        (value.kind() != crate::json::Kind::Number || is_kept(value.text()))
            && value.children().all(keeps_digits)
    }

    /// The element for a JSON value, which must have the shape of the type and claim it if it is an extension.
    pub fn from_value(value: &Value, model: &'static Model) -> Result<Element, Report> {
        let (text, options, closed) = (value.to_string(), Options::new(), model.closed());
        let document = Document::parse(&text, &options, &mut options.max_elements.clone())
            .map_err(|notice| Report::of(None, [notice]))?;
        let (is_resource, name) = (closed.attribute_count == 0, name_of(model));
        let (element, notices) =
            json::read(document.root(), name, closed, &options, &mut options.max_elements.clone());
        let is_meant = match model.needed_id() {
            None => value.is_object() && (!is_resource || json::resource_type(document.root()) == Some(name)),
            _ => Scope::new(element.root(), &DIALECT).claims(element.root(), model),
        };
        if !is_meant {
            return Err(Report::of(
                None,
                [Notice::error("wrong-kind", 0, format!("expected the JSON of {}", model.name))],
            ));
        }
        if notices.is_empty() {
            Ok(crate::document::Shared::from(element).into())
        } else {
            Err(redacted(Report::of(None, notices), model))
        }
    }
}

#[cfg(feature = "serde_json")]
pub use values::{Value, from_value, to_value};
