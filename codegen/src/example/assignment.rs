//! Puts one row of example values into an element.

use std::mem;

use bluelight_runtime::tables::{Family, Shape};
use bluelight_runtime::{Element, Kind};

use super::applicable_rows::ApplicableRows;
use super::edit;
use crate::spec;

/// Takes an element's name and a row's value, and gives another value to write, such as the URL of a resource.
pub(super) type Resolver<'a> = &'a dyn Fn(&str, &str) -> Option<String>;

pub(super) struct Assignment<'a> {
    kind: Kind,
    resolve: Resolver<'a>,
    /// Whether a missing element is added. The parts of a data value always are.
    adds: bool,
    /// The name of each element that got a value, and that value.
    written: Vec<(String, String)>,
    has_removed: bool,
    /// Some part had no place, or a code is in no value set.
    has_failed: bool,
}

impl<'a> Assignment<'a> {
    pub fn new(kind: Kind, resolve: Resolver<'a>, adds: bool) -> Self {
        Self { kind, resolve, adds, written: Vec::new(), has_removed: false, has_failed: false }
    }

    /// What was written, or `None` if the row failed or changed nothing.
    pub fn outcome(self) -> Option<Vec<(String, String)>> {
        (!self.has_failed && (self.has_removed || !self.written.is_empty())).then_some(self.written)
    }

    /// `sets` replaces the content at the path. With neither that nor a value, what is at the path is removed.
    pub fn apply(
        &mut self,
        element: &mut Element,
        rows: &ApplicableRows,
        path: &str,
        sets: &[(String, String)],
        value: &str,
    ) {
        let step = spec::steps(path).first().copied().unwrap_or_default();
        let rest = path.get(step.len() + 1..).unwrap_or_default();
        let removes = sets.is_empty() && value.is_empty();
        match (step, step.strip_prefix('@')) {
            ("", _) if !sets.is_empty() => self.replace(element, rows, sets),
            ("", _) => self.value(element, rows, value),
            ("text()", _) => self.text(element, value),
            (_, Some(name)) if removes => {
                self.has_removed |= element.attribute(name).is_some();
                element.remove_attribute(name);
            }
            (_, Some(name)) => self.attribute(element, name, value),
            _ if removes && rest.is_empty() => {
                for (index, _) in self.children_at(element, rows, step, false).into_iter().rev() {
                    self.has_removed |= edit::remove_child(element, index).is_some();
                }
            }
            _ => {
                let adds = !removes && (self.adds || rows.model.is_data_type);
                for (index, inner) in self.children_at(element, rows, step, adds) {
                    if let Some(child) = element.children_mut().nth(index) {
                        self.apply(child, &inner, rest, sets, value);
                    }
                }
            }
        }
    }

    /// The children that a step names, by index. A missing slice is never added, since only its rows can build it.
    fn children_at(
        &self,
        parent: &mut Element,
        rows: &ApplicableRows,
        step: &str,
        adds: bool,
    ) -> Vec<(usize, ApplicableRows)> {
        let (step, position) = spec::split_position(step);
        let position = position.and_then(|number| number.parse().ok());
        let (name, slice) = step.rsplit_once('#').filter(|own| !own.1.contains('}')).unwrap_or((step, ""));
        let find = |parent: &Element| -> Vec<_> {
            let named = parent.children().enumerate().filter(|(_, child)| child.name() == name);
            let known = named.filter_map(|(index, child)| Some((index, rows.of_child(child, self.kind)?)));
            known.filter(|(_, inner)| slice.is_empty() || inner.is_in_slice(slice)).collect()
        };
        let mut found = find(parent);
        if adds && slice.is_empty() && found.len() + 1 == position.unwrap_or(1) {
            let mut child = Element::new(name);
            if let Some(model) = rows.of_child(&child, self.kind).and_then(|inner| inner.demanded_type()) {
                child.set_attribute("xsi:type", model.name);
            }
            edit::insert_in_order(parent, rows.model, child);
            found = find(parent);
        }
        match position {
            Some(position) => found.into_iter().skip(position - 1).take(1).collect(),
            None => found,
        }
    }

    fn replace(&mut self, element: &mut Element, rows: &ApplicableRows, sets: &[(String, String)]) {
        edit::clear(element, |name| rows.fixes_attribute(name));
        let adds = mem::replace(&mut self.adds, true);
        for (path, value) in sets {
            let count = self.written.len();
            self.apply(element, rows, path, &[], value);
            self.has_failed |= self.written.len() == count;
        }
        self.adds = adds;
    }

    /// The element's type says whether a value is its text, its attribute `value` or a code.
    fn value(&mut self, element: &mut Element, rows: &ApplicableRows, value: &str) {
        if rows.model.rows.iter().any(|row| row.shape == Shape::Text) {
            return self.text(element, value);
        }
        element.retain_children(|_| false);
        if !rows.allows_attribute("value") {
            return self.code(element, rows, value);
        }
        match value.split_once(' ').filter(|_| rows.allows_attribute("unit")) {
            Some((number, unit)) => {
                self.attribute(element, "value", number);
                self.attribute(element, "unit", unit);
            }
            None => self.attribute(element, "value", value),
        }
    }

    /// The value is the code of a member of the element's value set, or any code as `SYSTEM CODE TERM`.
    fn code(&mut self, element: &mut Element, rows: &ApplicableRows, value: &str) {
        let parts = match value.splitn(3, ' ').collect::<Vec<_>>()[..] {
            [system, code, display] => Some([code, system, display]),
            [system, code] => Some([code, system, ""]),
            _ => rows.member(value).map(|member| [member.code, member.system, member.display]),
        };
        let Some(parts) = parts else { return self.has_failed = true };
        let paths = match self.kind.tables().family {
            Family::V3 | Family::Cda => ["@code", "@codeSystem", "@displayName"],
            Family::Fhir if rows.model.member("coding", 0).is_some() => {
                ["coding/code", "coding/system", "coding/display"]
            }
            Family::Fhir => ["code", "system", "display"],
        };
        let adds = mem::replace(&mut self.adds, true);
        for (path, part) in paths.into_iter().zip(parts) {
            match path.strip_prefix('@') {
                Some(name) if part.is_empty() => element.remove_attribute(name),
                Some(name) if !rows.allows_attribute(name) => {}
                _ => self.apply(element, rows, path, &[], part),
            }
        }
        self.adds = adds;
    }

    fn attribute(&mut self, element: &mut Element, name: &str, value: &str) {
        let value = (self.resolve)(element.name(), value).unwrap_or_else(|| value.to_owned());
        element.set_attribute(name, &value);
        self.written.push((element.name().to_owned(), value));
    }

    fn text(&mut self, element: &mut Element, value: &str) {
        edit::clear(element, |_| true);
        element.push_text(value);
        self.written.push((element.name().to_owned(), value.to_owned()));
    }
}
