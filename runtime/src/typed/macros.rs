//! The implementations that are the same for every generated type.

/// Binds a struct to its model. The fields are in the order of the model's rows.
#[doc(hidden)]
#[macro_export]
macro_rules! class {
    ($name:ident = $model:path { $($field:ident: $count:ident,)* }) => {
        impl $crate::Part for $name {
            #[allow(unused_mut)]
            fn from_element(element: $crate::Element) -> Self {
                let mut reader = $crate::tables::Reader::new(element, &$model);
                Self { $($field: reader.$count(),)* rest: reader.rest() }
            }

            #[allow(unused_mut)]
            fn to_element(&self) -> $crate::Element {
                let mut writer = $crate::tables::Writer::new(&self.rest, &$model);
                $(writer.$count(&self.$field);)*
                writer.finish()
            }
        }

        $crate::equal_as_written!($name, has_content_of);
    };
}

/// Binds an enum's variants to the names of elements.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($name:ident { $($variant:ident = $element:literal,)* }) => {
        impl $crate::Part for $name {
            fn from_element(element: $crate::Element) -> Self {
                let read: fn($crate::Element) -> Self = match element.name() {
                    $($element => |element| Self::$variant($crate::Part::from_element(element)),)*
                    _ => Self::Unlisted,
                };
                read(element)
            }

            fn to_element(&self) -> $crate::Element {
                match self {
                    $(Self::$variant(part) => $crate::tables::named($element, part),)*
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
            fn from(part: $type) -> Self {
                Self::$variant(part.into())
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
        #[allow(deprecated)]
        impl $crate::ValueSet for $name {
            const LIST: &'static $crate::tables::CodeList = &$list;
            const MEMBERS: &'static [Self] = &[$(Self::$variant),*];

            fn unlisted(concept: $crate::Concept) -> Self {
                Self::Unlisted(concept)
            }

            #[allow(irrefutable_let_patterns)]
            fn as_unlisted(&self) -> ::std::option::Option<&$crate::Concept> {
                if let Self::Unlisted(concept) = self { Some(concept) } else { None }
            }
        }
    };
}
