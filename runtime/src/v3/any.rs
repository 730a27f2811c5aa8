//! A value whose type the message chooses.

use super::data_type;
use crate::Part;

/// A v3 data type that an [`Any`] can hold.
pub trait DataType: Part {
    /// The names in `xsi:type` that it can read. It writes the first.
    const NAMES: &[&str];
}

data_type! {
    /// A value whose type is named by `xsi:type`, or one of a type that has no struct of its own.
    Any
}

impl Any {
    /// A value with its `xsi:type`.
    pub fn new<T: DataType>(value: &T) -> Self {
        let element = value.to_element();
        let is_named = element.attribute("xsi:type").is_some();
        Self(if is_named { element } else { element.with_attribute("xsi:type", T::NAMES[0]) })
    }

    /// The name in `xsi:type`.
    #[inline]
    pub fn type_name(&self) -> Option<&str> {
        self.0.attribute("xsi:type")
    }

    /// The value as a data type, if its `xsi:type` is one that the type can read.
    pub fn get<T: DataType>(&self) -> Option<T> {
        T::NAMES.contains(&self.type_name()?).then(|| self.convert())
    }
}
