//! The common ground of data types.

/// Declares a data type: an element with accessors, so that reading one is a move and nothing is lost.
macro_rules! value_type {
    ($(#[$attribute:meta])* $name:ident $(, text = $text:literal)?) => {
        $(#[$attribute])*
        #[derive(Clone)]
        pub struct $name(pub(crate) $crate::Element);

        impl $name {
            /// The value as an element, for what has no accessor.
            pub fn element(&self) -> &$crate::Element {
                &self.0
            }

            /// The value as an element, to set what has no method.
            pub fn element_mut(&mut self) -> &mut $crate::Element {
                &mut self.0
            }
        }

        impl $crate::Part for $name {
            $(const TEXT: &str = $text;)?

            #[inline]
            fn from_element(element: $crate::Element) -> Self {
                Self(element)
            }

            #[inline]
            fn to_element(&self) -> $crate::Element {
                self.0.clone()
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.0.has_content_of(&other.0)
            }
        }

        impl Eq for $name {}

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({:?})", stringify!($name), self.0)
            }
        }
    };
}

pub(crate) use value_type;
