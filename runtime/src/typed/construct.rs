//! What generated constructors and their `find_` twins call.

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
            element.push(Element::new(step));
        }
        if let Some(child) = element.children_mut().find(|child| child.name() == *step) {
            set(child, rest, value);
        }
    }
    let mut element = Element::unnamed();
    sets.iter().for_each(|(path, value)| set(&mut element, path, value));
    T::from_element(element)
}

/// The value at `path` in the first item that is not null and has all the `fixed` values.
pub fn find<T: Part>(items: &[T], fixed: &[(&[&str], &str)], path: &[&str]) -> Option<String> {
    fn get(element: &Element, path: &[&str]) -> Option<String> {
        let Some((step, rest)) = path.split_first() else { return Some(element.text().into_owned()) };
        match step.strip_prefix('@') {
            Some(attribute) => element.attribute(attribute).map(str::to_owned),
            None => get(element.child(step)?, rest),
        }
    }
    let is_meant = |item: &Element| {
        !item.is_null() && fixed.iter().all(|(path, value)| get(item, path).as_deref() == Some(value))
    };
    items.iter().map(T::to_element).filter(is_meant).find_map(|item| get(&item, path))
}
