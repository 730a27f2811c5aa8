//! Puts one row of example values into an element.

use super::outlook::Outlook;
use crate::message::CodePaths;
use crate::tables::{Shape, Step};
use crate::typed::supply::order;
use crate::{Element, Kind};

/// Gives the value to write in an element of some name, where a table spells that in its own way.
pub(crate) type Respell<'a> = &'a dyn Fn(&str, &str) -> Option<String>;

/// `id[2]` as `id` and `2`.
#[inline]
pub(crate) fn split_position(step: &str) -> (&str, Option<&str>) {
    let parts = step.strip_suffix(']').and_then(|step| step.rsplit_once('['));
    parts.map_or((step, None), |(name, number)| (name, Some(number)))
}

pub(super) struct Setting<'a> {
    pub kind: Kind,
    pub respell: Respell<'a>,
    /// Whether a missing element is made. The parts of a data value always are.
    pub adds: bool,
    /// The name of each element that got a value, and that value.
    pub written: Vec<(String, String)>,
    pub has_removed: bool,
    /// Some part had no place, or a code is in no value set.
    pub has_failed: bool,
}

impl Setting<'_> {
    /// `sets` replaces what is at the path. With neither that nor a value, it is removed.
    #[inline]
    pub fn apply(&mut self, element: &mut Element, outlook: &Outlook, path: &str, sets: &str, value: &str) {
        let (step, rest) = first_step(path);
        let removes = sets.is_empty() && value.is_empty();
        match (step, step.strip_prefix('@')) {
            ("", _) if !sets.is_empty() => self.replace(element, outlook, sets),
            ("", _) => self.value(element, outlook, value),
            ("text()", _) => self.text(element, value),
            (_, Some(name)) if removes => {
                self.has_removed |= element.attribute(name).is_some();
                element.remove_attribute(name);
            }
            (_, Some(name)) => self.attribute(element, name, value),
            _ if removes && rest.is_empty() => {
                let (meant, mut index) = (self.meant(element, outlook, step, false), 0);
                self.has_removed |= !meant.is_empty();
                element.retain_children(|_| {
                    index += 1;
                    meant.iter().all(|own| own.0 != index - 1)
                });
            }
            _ => {
                let adds = !removes && (self.adds || outlook.model.is_data_type);
                for (index, inner) in self.meant(element, outlook, step, adds) {
                    if let Some(child) = element.children_mut().nth(index) {
                        self.apply(child, &inner, rest, sets, value);
                    }
                }
            }
        }
    }

    /// The children that a step names, by index. A missing slice is never added, since only its rows can make it.
    #[inline]
    fn meant(
        &self,
        parent: &mut Element,
        outlook: &Outlook,
        step: &str,
        adds: bool,
    ) -> Vec<(usize, Outlook)> {
        let (step, position) = split_position(step);
        let position = position.and_then(|number| number.parse().ok());
        let (name, slice) = step.rsplit_once('#').filter(|own| !own.1.contains('}')).unwrap_or((step, ""));
        let find = |parent: &Element| -> Vec<_> {
            let named = parent.children().enumerate().filter(|(_, child)| child.name() == name);
            let known = named.filter_map(|(index, child)| Some((index, outlook.child(child, self.kind)?)));
            known.filter(|(_, inner)| slice.is_empty() || inner.is_in_slice(slice)).collect()
        };
        let mut found = find(parent);
        if adds && slice.is_empty() && found.len() + 1 == position.unwrap_or(1) {
            let mut child = Element::new(name);
            if let Some(model) = outlook.child(&child, self.kind).and_then(|inner| inner.demanded_type()) {
                child.set_attribute("xsi:type", model.name);
            }
            parent.push(child);
            parent.0.unordered = true;
            order(parent, outlook.model);
            found = find(parent);
        }
        match position {
            Some(position) => found.into_iter().skip(position - 1).take(1).collect(),
            None => found,
        }
    }

    #[inline]
    fn replace(&mut self, element: &mut Element, outlook: &Outlook, sets: &str) {
        let mut bare = Element::new(element.name());
        bare.0.home = element.0.home;
        for (name, value) in element.attributes().filter(|(name, _)| outlook.settles(name)) {
            bare.set_attribute(name, value);
        }
        *element = bare;
        let added = std::mem::replace(&mut self.adds, true);
        for (path, value) in sets.split(';').filter_map(|set| set.split_once('=')) {
            let count = self.written.len();
            self.apply(element, outlook, path.trim(), "", value.trim());
            self.has_failed |= self.written.len() == count;
        }
        self.adds = added;
    }

    /// The element's type says whether a value is its text, its `value` or a code.
    #[inline]
    fn value(&mut self, element: &mut Element, outlook: &Outlook, value: &str) {
        if outlook.model.rows.iter().any(|row| row.shape == Shape::Text) {
            return self.text(element, value);
        }
        element.retain_children(|_| false);
        if !outlook.allows_attribute("value") {
            return self.code(element, outlook, value);
        }
        match value.split_once(' ').filter(|_| outlook.allows_attribute("unit")) {
            Some((number, unit)) => {
                self.attribute(element, "value", number);
                self.attribute(element, "unit", unit);
            }
            None => self.attribute(element, "value", value),
        }
    }

    /// A member's code alone, or any code as `SYSTEM CODE TERM`.
    #[inline]
    fn code(&mut self, element: &mut Element, outlook: &Outlook, value: &str) {
        let parts = match value.splitn(3, ' ').collect::<Vec<_>>()[..] {
            [system, code, display] => Some([code, system, display]),
            [system, code] => Some([code, system, ""]),
            _ => outlook.member(value).map(|member| [member.code, member.system, member.display]),
        };
        match parts {
            Some(parts) => self.code_parts(element, outlook, parts),
            None => self.has_failed = true,
        }
    }

    #[inline]
    fn code_parts(&mut self, element: &mut Element, outlook: &Outlook, parts: [&str; 3]) {
        match (self.kind.conventions.code_paths)(outlook.model) {
            CodePaths::Inside([Step::FirstChild(name)]) => {
                for (index, inner) in self.meant(element, outlook, name, true) {
                    if let Some(child) = element.children_mut().nth(index) {
                        self.code_parts(child, &inner, parts);
                    }
                }
            }
            CodePaths::Parts(paths) => {
                let added = std::mem::replace(&mut self.adds, true);
                for (path, part) in paths.into_iter().zip(parts) {
                    match path {
                        [Step::Attribute(name)] if part.is_empty() => element.remove_attribute(name),
                        [Step::Attribute(name)] if outlook.allows_attribute(name) => {
                            self.attribute(element, name, part);
                        }
                        [Step::Child(name)] => self.apply(element, outlook, name, "", part),
                        _ => {}
                    }
                }
                self.adds = added;
            }
            _ => self.has_failed = true,
        }
    }

    #[inline]
    fn attribute(&mut self, element: &mut Element, name: &str, value: &str) {
        let value = (self.respell)(element.name(), value).unwrap_or_else(|| value.to_owned());
        element.set_attribute(name, &value);
        self.written.push((element.name().to_owned(), value));
    }

    #[inline]
    fn text(&mut self, element: &mut Element, value: &str) {
        element.0.nodes.clear();
        element.push_text(value);
        self.written.push((element.name().to_owned(), value.to_owned()));
    }
}

/// A `/` inside `{uri}` does not end a step.
#[inline]
fn first_step(path: &str) -> (&str, &str) {
    let name = if path.starts_with('{') || path.starts_with("@{") { path.find('}').unwrap_or(0) } else { 0 };
    path[name..].find('/').map_or((path, ""), |end| (&path[..name + end], &path[name + end + 1..]))
}
