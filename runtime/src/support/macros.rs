//! The implementations that are the same for every generated type.
//!
//! What few programs call is `#[inline]`, so that it is compiled only where it is used.

/// Binds a struct to its model. Each field has the path of its row, or in a FHIR profile all at which it may lie.
#[doc(hidden)]
#[macro_export]
macro_rules! fields {
    ($name:ident = $family:ident($model:path) $fields:tt) => {
        $crate::fields!(@bind $name, $crate::support::Rows, ($model, &$crate::support::$family::DIALECT) $fields);
    };
    ($name:ident = $model:path { $($fields:tt)* }) => {
        $crate::fields!(@bind $name, $crate::fhir::profile::Paths, ($model, None) { $($fields)* });
    };
    ($name:ident = $model:path, $links:path { $($fields:tt)* }) => {
        $crate::fields!(@bind $name, $crate::fhir::profile::Paths, ($model, Some(&$links)) { $($fields)* });
    };
    (@bind $name:ident, $layout:ty, ($model:path, $with:expr) { $($field:ident: $count:ident [$($path:literal),* $(,)?],)* }) => {
        const _: () = {
            static LAYOUT: $layout = <$layout>::new(
                &$model,
                $with,
                concat!($(stringify!($field), " ", stringify!($count), $(" ", $path,)* "\n",)*),
            );

            #[allow(unused_mut)]
            impl $crate::Part for $name {
                #[inline]
                fn layout() -> ::std::option::Option<&'static dyn $crate::support::Layout> {
                    Some(&LAYOUT)
                }

                fn from_element(element: $crate::Element) -> Self {
                    let mut reader = $crate::support::Reader::new(element, &LAYOUT);
                    Self { $($field: reader.$count(),)* rest: reader.rest() }
                }

                fn to_element(&self) -> $crate::Element {
                    let mut writer = $crate::support::Writer::new(&self.rest, &LAYOUT);
                    $(writer.$count(&self.$field);)*
                    writer.finish()
                }
            }
        };

        $crate::equal_as_written!($name, has_content_of);
    };
}

/// Binds an enum's variants to the names of elements. Namesakes go by their slices in the model that has the choice.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($name:ident $(= $family:ident($model:path))? { $($variant:ident = $element:literal $(in $slice:literal)?,)* }) => {
        impl $crate::Part for $name {
            fn from_element(element: $crate::Element) -> Self {
                let slice = ["" $(, $crate::support::slice_of(&element, &$model, &$crate::support::$family::DIALECT))?];
                let read: fn($crate::Element) -> Self = match (element.name(), slice) {
                    $(($element, [.., concat!("" $(, $slice)?)]) => |element| Self::$variant($crate::Part::from_element(element)),)*
                    _ => Self::Unlisted,
                };
                read(element)
            }

            fn to_element(&self) -> $crate::Element {
                match self {
                    $(Self::$variant(part) => $crate::support::named($element, part),)*
                    Self::Unlisted(element) => element.clone(),
                }
            }
        }

        $crate::equal_as_written!($name, eq);
    };
}

/// Lets a variant's type convert into its enum.
#[doc(hidden)]
#[macro_export]
macro_rules! variant_from {
    ($name:ident::$variant:ident($type:ty)) => {
        impl ::std::convert::From<$type> for $name {
            #[inline]
            fn from(part: $type) -> Self {
                Self::$variant(part.into())
            }
        }
    };
}

/// Lets a truth value convert into a struct that needs nothing else.
#[doc(hidden)]
#[macro_export]
macro_rules! flag {
    ($name:ident from $($type:ty),+) => {$(
        impl ::std::convert::From<$type> for $name {
            #[inline]
            fn from(value: $type) -> Self {
                Self::new(value)
            }
        }
    )+};
    ($name:ident, $yes:path, $no:path) => {
        impl ::std::convert::From<bool> for $name {
            #[inline]
            fn from(value: bool) -> Self {
                Self::new(if value { $yes } else { $no })
            }
        }
    };
}

/// Two values are equal if they are written alike, so one that was built equals itself read back.
#[doc(hidden)]
#[macro_export]
macro_rules! equal_as_written {
    ($name:ident, $compare:ident) => {
        impl ::std::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::Part::to_element(self).$compare(&$crate::Part::to_element(other))
            }
        }

        impl ::std::cmp::Eq for $name {}
    };
}

/// Binds an enum to its code list. The variants are in the list's order.
#[doc(hidden)]
#[macro_export]
macro_rules! value_set {
    ($name:ident = $list:path { $($variant:ident,)* }) => {
        // It prints as the derived one does, which has a call for each variant and so is slow to compile.
        #[allow(deprecated, unreachable_code, unused_variables)]
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let name = match self {
                    $(Self::$variant => stringify!($variant),)*
                    Self::Unlisted(concept) => return f.debug_tuple("Unlisted").field(concept).finish(),
                };
                f.write_str(name)
            }
        }

        /// The display term, or else the code. A code of digits gives way to the name of its variant.
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::display_member(self, f)
            }
        }

        #[allow(deprecated)]
        impl $crate::ValueSet for $name {
            const LIST: &'static $crate::tables::CodeList = &$list;
            const MEMBERS: &'static [Self] = &[$(Self::$variant),*];

            #[inline]
            fn unlisted(concept: $crate::Concept) -> Self {
                Self::Unlisted(concept)
            }

            #[allow(irrefutable_let_patterns)]
            #[inline]
            fn as_unlisted(&self) -> ::std::option::Option<&$crate::Concept> {
                if let Self::Unlisted(concept) = self { Some(concept) } else { None }
            }
        }
    };
}

/// Makes a generated type a message.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($name:ident, $kind:expr, $model:expr) => {
        impl $crate::Message for $name {
            const KIND: $crate::Kind = $kind;

            #[inline]
            fn model() -> &'static $crate::tables::Model {
                &$model
            }
        }

        $crate::serialized!($name);

        impl $name {
            /// Reads a message that has no errors. It may be inside an envelope.
            ///
            /// # Errors
            /// The report, if it has an error.
            #[inline]
            pub fn read(bytes: impl AsRef<[u8]>) -> ::std::result::Result<Self, $crate::Report> {
                Self::read_lenient(bytes)?.into_valid()
            }

            /// Reads any well-formed message of this type, with all its findings.
            ///
            /// # Errors
            /// A report, if the input is no such message or passes a limit.
            #[inline]
            pub fn read_lenient(
                bytes: impl AsRef<[u8]>,
            ) -> ::std::result::Result<$crate::Reading<Self>, $crate::Report> {
                Self::read_with(bytes, &$crate::Options::new())
            }

            /// Reads leniently, under limits and a policy.
            ///
            /// # Errors
            /// A report, if the input is no well-formed message of this type or passes a limit.
            #[inline]
            pub fn read_with(
                bytes: impl AsRef<[u8]>,
                options: &$crate::Options,
            ) -> ::std::result::Result<$crate::Reading<Self>, $crate::Report> {
                <Self as $crate::Message>::read_with(bytes, options)
            }

            /// Checks the message as it would be written.
            #[inline]
            pub fn validate(&self) -> $crate::Report {
                $crate::Message::validate_with(self, &$crate::Options::new())
            }

            /// Validates the message and writes it.
            ///
            /// # Errors
            /// The report, if it has an error.
            #[inline]
            pub fn to_xml(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::Message::to_xml(self)
            }

            /// The same under a policy, so that what was allowed in reading can be passed on.
            ///
            /// # Errors
            /// The report, if it has an error.
            #[inline]
            pub fn to_xml_with(
                &self,
                options: &$crate::Options,
            ) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::Message::to_xml_with(self, options)
            }

            /// Writes the message as it is, faults included.
            ///
            /// # Errors
            /// A report, if the message holds a character that XML cannot carry.
            #[inline]
            pub fn to_xml_unchecked(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::Message::to_xml_unchecked(self)
            }
        }
    };
}
