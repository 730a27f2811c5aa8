//! What generated code has only with the feature `serde` or `commands`.
//!
//! The runtime's features decide, since a crate that is included in another has none of its own.

/// Keeps its tokens. Without the feature, a module that is declared here is not even read.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! with_view {
    (mod $name:ident) => {
        pub(crate) mod $name;
    };
    ($list:expr) => {
        $list
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! with_view {
    (mod $name:ident) => {};
    ($list:expr) => {
        &[]
    };
}

/// The text of a pack's coverage page, for `explain`.
#[cfg(feature = "commands")]
#[doc(hidden)]
#[macro_export]
macro_rules! coverage {
    ($path:literal) => {
        ::core::include_str!($path)
    };
}

#[cfg(not(feature = "commands"))]
#[doc(hidden)]
#[macro_export]
macro_rules! coverage {
    ($path:literal) => {
        ""
    };
}

/// Lets a message serialize as its view.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! serialized {
    ($name:ident) => {
        /// Its fields by name, as `bluelight show --format json` has them. This is not the wire form.
        impl $crate::support::view::serde::Serialize for $name {
            #[inline]
            fn serialize<S: $crate::support::view::serde::Serializer>(
                &self,
                serializer: S,
            ) -> ::std::result::Result<S::Ok, S::Error> {
                $crate::support::view::serde::Serialize::serialize(
                    &$crate::support::view::of(self),
                    serializer,
                )
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! serialized {
    ($name:ident) => {};
}
