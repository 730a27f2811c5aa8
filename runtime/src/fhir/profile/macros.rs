//! The impls that generated profiles share.

/// Makes a struct a [`Part`](crate::Part) whose fields lie at paths.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_profile {
    ($name:ident = $model:path $(, $links:ident)? { $($field:ident: $count:ident $paths:expr,)* }) => {
        #[allow(non_upper_case_globals, unused_mut)]
        const _: () = {
            use $crate::fhir::profile::{Field, Reader, Writer};

            $(static $field: Field = Field::new(&$model, &$paths);)*

            impl $crate::Part for $name {
                fn from_element(the_element: $crate::Element) -> Self {
                    let mut the_reader = Reader::new(the_element, None$(.or(Some(&$links[..])))?);
                    Self { $($field: the_reader.$count(&$field),)* rest: the_reader.rest() }
                }

                fn to_element(&self) -> $crate::Element {
                    let mut the_writer = Writer::new(&self.rest, &$model, None$(.or(Some(&$links[..])))?);
                    $(the_writer.$count(&$field, &self.$field);)*
                    the_writer.finish()
                }
            }
        };

        $crate::equal_as_written!($name, has_content_of);
    };
}

/// Converts between a profile and the type that it narrows.
#[doc(hidden)]
#[macro_export]
macro_rules! fhir_narrows {
    ($name:ident => $base:ty) => {
        impl From<$name> for $base {
            fn from(profile: $name) -> Self {
                $crate::fhir::profile::widened(&profile)
            }
        }
    };
    ($name:ident <=> $base:ty) => {
        $crate::fhir_narrows!($name => $base);

        /// This checks nothing and loses nothing.
        impl From<$base> for $name {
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
    };
}
