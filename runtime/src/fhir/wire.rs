//! The methods and conversions that generated FHIR types have beyond those of other families.

pub use super::concept::{codeable_concept, coding, concepts};
use crate::message::Tree;
use crate::{Message, Report, Syntax};

/// Writes a message as JSON.
pub fn to_json(message: &impl Message, is_checked: bool) -> Result<String, Report> {
    let tree = Tree::of(message);
    if is_checked { tree.write_valid(Syntax::Json) } else { tree.write(Syntax::Json) }
}

/// Gives a message its JSON methods.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_message {
    ($name:ident) => {
        impl $name {
            /// Validates the message and writes it as JSON.
            ///
            /// # Errors
            /// The report, if it has an error.
            pub fn to_json(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::fhir::wire::to_json(self, true)
            }

            /// Writes the message as JSON, faults included.
            ///
            /// # Errors
            /// A report, if it holds XML that has no JSON form, such as a resource that is not generated.
            pub fn to_json_unchecked(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::fhir::wire::to_json(self, false)
            }
        }
    };
}

/// Makes a generated `Coding` or `CodeableConcept` a carrier of codes.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_concept {
    ($name:ident, Coding) => {
        $crate::fhir_concept!(@carrier $name, $crate::fhir::wire::coding);

        impl $name {
            /// A code with nothing else, for a field that supplies the system.
            pub fn from_code(code: impl AsRef<str>) -> Self {
                $crate::Concept::new(code, "").into()
            }
        }
    };
    ($name:ident, CodeableConcept) => {
        $crate::fhir_concept!(@carrier $name, $crate::fhir::wire::codeable_concept);

        impl $name {
            /// A concept that is given only in words.
            pub fn from_text(text: impl AsRef<str>) -> Self {
                $crate::tables::construct(&[(&["text", "@value"], text.as_ref())])
            }
        }
    };
    (@carrier $name:ident, $element:path) => {
        impl $crate::CodeCarrier for $name {
            fn from_concept(concept: &$crate::Concept) -> Self {
                $crate::Part::from_element($element(concept))
            }

            fn concepts(&self) -> ::std::vec::Vec<$crate::Concept> {
                $crate::fhir::wire::concepts(&$crate::Part::to_element(self))
            }
        }

        impl ::std::convert::From<$crate::Concept> for $name {
            fn from(concept: $crate::Concept) -> Self {
                $crate::CodeCarrier::from_concept(&concept)
            }
        }
    };
}

#[cfg(feature = "serde_json")]
mod values {
    pub use serde_json::Value;

    use crate::json::{self, Document};
    use crate::report::Notice;
    use crate::tables::Model;
    use crate::{Element, Options, Report};

    fn refusal(notices: impl IntoIterator<Item = Notice>) -> Report {
        Report { kind: None, findings: notices.into_iter().map(|notice| notice.into_finding().1).collect() }
    }

    /// The JSON value for an element of a type.
    pub fn to_value(element: &Element, model: &'static Model) -> Result<Value, Report> {
        let text = json::write(element, model.closed()).map_err(|notice| refusal([notice]))?;
        serde_json::from_str(&text)
            .map_err(|error| refusal([Notice::error("unwritable", 0, error.to_string())]))
    }

    /// The element for a JSON value, which must have the shape of the type and claim it if it is an extension.
    pub fn from_value(value: &Value, model: &'static Model) -> Result<Element, Report> {
        let (text, options, closed) = (value.to_string(), Options::new(), model.closed());
        let document = Document::parse(&text, &options).map_err(|notice| refusal([notice]))?;
        let is_resource = closed.attribute_count == 0;
        let name = if is_resource { closed.name } else { "extension" };
        let (element, notices) = json::read(document.root(), name, closed, &options);
        let place = crate::engine::Place { element: &element, parent: None };
        let is_meant = match model.ids {
            [] => value.is_object() && (!is_resource || json::resource_type(document.root()) == Some(name)),
            _ => crate::engine::claims(&crate::engine::Scope::new(&element), &place, model),
        };
        if !is_meant {
            return Err(refusal([Notice::error(
                "wrong-kind",
                0,
                format!("expected the JSON of {}", model.name),
            )]));
        }
        if notices.is_empty() { Ok(element) } else { Err(refusal(notices)) }
    }
}

#[cfg(feature = "serde_json")]
pub use values::{Value, from_value, to_value};

/// Converts a type to and from `serde_json::Value`.
#[cfg(feature = "serde_json")]
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_value {
    ($name:ident, $model:expr) => {
        /// Checks only the JSON's shape. Decimals keep their digits only if `serde_json` does.
        impl ::std::convert::TryFrom<&$crate::fhir::wire::Value> for $name {
            type Error = $crate::Report;

            fn try_from(value: &$crate::fhir::wire::Value) -> ::std::result::Result<Self, $crate::Report> {
                $crate::fhir::wire::from_value(value, &$model).map($crate::Part::from_element)
            }
        }

        impl ::std::convert::TryFrom<&$name> for $crate::fhir::wire::Value {
            type Error = $crate::Report;

            fn try_from(part: &$name) -> ::std::result::Result<Self, $crate::Report> {
                $crate::fhir::wire::to_value(&$crate::Part::to_element(part), &$model)
            }
        }
    };
}

/// Does nothing without the feature `serde_json`.
#[cfg(not(feature = "serde_json"))]
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_value {
    ($name:ident, $model:expr) => {};
}
