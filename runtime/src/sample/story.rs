//! Gives a built instance the values that its table has for examples.

use super::{passes, under};
use crate::Element;
use crate::engine::Dialect;
use crate::tables::{Model, Row};
use crate::typed::supply::order;

/// `turn` counts the instances of the model before this one. An empty value removes what is at its path.
#[inline]
pub(crate) fn tell(element: &mut Element, model: &'static Model, turn: usize, dialect: &'static Dialect) {
    for (index, (path, _)) in model.examples.iter().enumerate() {
        let values: Vec<_> = model.examples.iter().filter(|own| own.0 == *path).map(|own| own.1).collect();
        if model.examples[..index].iter().all(|earlier| earlier.0 != *path) {
            let steps: Vec<_> = path.split('/').collect();
            let setting = Setting { value: values[turn % values.len()], dialect };
            setting.apply(element, model.closed(), model.rows.iter().collect(), &steps);
        }
    }
}

struct Setting {
    value: &'static str,
    dialect: &'static Dialect,
}

impl Setting {
    /// An element on the way is made if it is missing, unless it is a slice, which only its rows can make.
    #[inline]
    fn apply(&self, element: &mut Element, model: &'static Model, rows: Vec<&'static Row>, steps: &[&str]) {
        let (step, rest) = match steps {
            [] | ["text()"] => {
                element.0.nodes.clear();
                return element.push_text(self.value);
            }
            [last] if last.starts_with('@') => return element.set_attribute(&last[1..], self.value),
            [step, rest @ ..] => (*step, rest),
        };
        let (name, slice) = step.split_once('#').unwrap_or((step, ""));
        let rows: Vec<_> = rows.iter().filter_map(|row| row.naming(name)).collect();
        let rows = rows.into_iter().filter(|row| row.slice.is_empty() || row.slice == slice);
        let select = rows.clone().find_map(|row| row.select);
        let is_meant = |child: &Element| {
            child.name() == name && select.is_none_or(|select| passes(child, select, self.dialect))
        };
        if rest.is_empty() && self.value.is_empty() {
            return element.retain_children(|child| !is_meant(child));
        } else if slice.is_empty() && !element.children().any(is_meant) {
            element.push(Element::new(name));
            element.0.unordered = true;
            order(element, model);
        }
        let inner = model.member(name, 0).and_then(|(_, row)| row.model()).unwrap_or(model);
        let below = under(&rows.collect::<Vec<_>>());
        for child in element.children_mut().filter(|child| is_meant(child)) {
            self.apply(child, inner, below.clone(), rest);
        }
    }
}
