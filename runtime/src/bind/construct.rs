//! What generated constructors call.

use super::Part;
use crate::Element;

/// Builds a value from `(path, value)` pairs. A path is child names, then `@attribute` or nothing for text.
pub fn construct<T: Part>(sets: &[(&[&str], &str)]) -> T {
    fn set(element: &mut Element, path: &[&str], value: &str) {
        let Some((step, rest)) = path.split_first() else { return element.push_text(value) };
        if let Some(attribute) = step.strip_prefix('@') {
            return element.set_attribute(attribute, value);
        }
        if element.child(step).is_none() {
            element.add(Element::new(step));
        }
        if let Some(child) = element.children_mut().find(|child| child.name() == *step) {
            set(child, rest, value);
        }
    }
    let mut element = Element::unnamed();
    sets.iter().for_each(|(path, value)| set(&mut element, path, value));
    T::from_element(element)
}
