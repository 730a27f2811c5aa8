//! The implementations that generated FHIR types share.

/// The layout of one field, for its accessors on the type that a profile narrows.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_field {
    ($model:path, $count:ident [$($path:literal),* $(,)?]) => {{
        static FIELD: $crate::fhir::profile::Paths =
            $crate::fhir::profile::Paths::new(&$model, None, concat!("value ", stringify!($count) $(, " ", $path)*));
        &FIELD
    }};
}

/// Converts between a profile and the type that it narrows.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_narrows {
    ($name:ident => $base:ty) => {
        impl From<$name> for $base {
            #[inline]
            fn from(profile: $name) -> Self {
                $crate::fhir::profile::widened(&profile)
            }
        }
    };
    ($name:ident <=> $base:ty) => {
        $crate::fhir_narrows!($name => $base);

        /// This checks nothing and loses nothing.
        impl From<$base> for $name {
            #[inline]
            fn from(resource: $base) -> Self {
                $crate::Part::convert(&resource)
            }
        }
    };
}

/// Makes an enum stand for the type of resource that a reference points to.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_chosen {
    ($name:ident: $($variant:ident),*) => {
        impl $crate::Part for $name {
            fn from_element(element: $crate::Element) -> Self {
                match element.name() {
                    $(stringify!($variant) => Self::$variant,)*
                    _ => Self::Unlisted,
                }
            }

            fn to_element(&self) -> $crate::Element {
                match self {
                    $(Self::$variant => $crate::Element::new(stringify!($variant)),)*
                    Self::Unlisted => $crate::fhir::profile::absent(),
                }
            }
        }

        /// The variant's name.
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(&::std::format!("{self:?}"))
            }
        }
    };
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
            #[inline]
            pub fn to_json(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                self.to_json_with(&$crate::Options::new())
            }

            /// The same under a policy, so that what was allowed in reading can be passed on.
            ///
            /// # Errors
            /// The report, if it has an error.
            #[inline]
            pub fn to_json_with(
                &self,
                options: &$crate::Options,
            ) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::fhir::wire::to_json(self, Some(options))
            }

            /// Writes the message as JSON, faults included.
            ///
            /// # Errors
            /// A report, if it holds XML that has no JSON form, such as a resource that is not generated.
            #[inline]
            pub fn to_json_unchecked(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::fhir::wire::to_json(self, None)
            }
        }
    };
}

/// Lets other resources point to a generated one.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_target {
    ($name:ident, $resource:literal, $reference:ty) => {
        impl $name {
            /// A reference to this resource, for another in the same bundle. It gets a UUID as its id if it has
            /// none. An id that is no UUID gives a reference of the form `Type/id`.
            #[inline]
            pub fn make_reference(&mut self) -> $reference {
                $crate::fhir::profile::reference_to(self, $resource)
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
            #[inline]
            pub fn from_code(code: impl AsRef<str>) -> Self {
                $crate::Concept::new(code, "").into()
            }
        }
    };
    ($name:ident, CodeableConcept) => {
        $crate::fhir_concept!(@carrier $name, $crate::fhir::wire::codeable_concept);

        impl $name {
            /// A concept that is given only in words.
            #[inline]
            pub fn from_text(text: impl AsRef<str>) -> Self {
                $crate::support::construct(&[(&["text", "@value"], text.as_ref())])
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
            #[inline]
            fn from(concept: $crate::Concept) -> Self {
                $crate::CodeCarrier::from_concept(&concept)
            }
        }
    };
}

/// Puts a generated data type into words.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_display {
    ($name:ident, $wording:ident) => {
        /// The value on one line, or else why there is none, in brackets.
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::fhir::display::write(
                    &$crate::Part::to_element(self),
                    $crate::fhir::display::$wording,
                    f,
                )
            }
        }
    };
}

/// Converts a type to and from `serde_json::Value`.
#[cfg(feature = "serde_json")]
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_value {
    (@owned $from:ty => $to:ty) => {
        impl ::std::convert::TryFrom<$from> for $to {
            type Error = $crate::Report;

            #[inline]
            fn try_from(value: $from) -> ::std::result::Result<Self, $crate::Report> {
                Self::try_from(&value)
            }
        }
    };
    ($name:ident, $model:expr) => {
        /// Checks only the JSON's shape. Decimals keep their digits only if `serde_json` does.
        impl ::std::convert::TryFrom<&$crate::fhir::wire::Value> for $name {
            type Error = $crate::Report;

            #[inline]
            fn try_from(value: &$crate::fhir::wire::Value) -> ::std::result::Result<Self, $crate::Report> {
                $crate::fhir::wire::from_value(value, &$model).map($crate::Part::from_element)
            }
        }

        impl ::std::convert::TryFrom<&$name> for $crate::fhir::wire::Value {
            type Error = $crate::Report;

            #[inline]
            fn try_from(part: &$name) -> ::std::result::Result<Self, $crate::Report> {
                $crate::fhir::wire::to_value($crate::Part::to_element(part), &$model)
            }
        }

        $crate::fhir_value!(@owned $crate::fhir::wire::Value => $name);
        $crate::fhir_value!(@owned $name => $crate::fhir::wire::Value);
    };
}

/// Does nothing without the feature `serde_json`.
#[cfg(not(feature = "serde_json"))]
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_value {
    ($name:ident, $model:expr) => {};
}
