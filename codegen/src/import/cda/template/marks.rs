//! Tells sibling statements apart by the values that they fix.

use crate::import::cda::guide::{Guide, Item};
use crate::import::cda::placing;
use crate::import::cda::statement::Meaning;

/// Templates without an id are looked into this far, since they may hold each other.
const DEEPEST: usize = 6;

/// The name and the test of a slice.
#[derive(Clone)]
pub(super) struct Slice {
    pub name: String,
    pub test: String,
}

/// Something that every element of a statement has.
#[derive(Clone)]
pub(super) struct Mark {
    /// The children on the way to it.
    way: Vec<&'static str>,
    /// What has the value: an attribute, `is` for a template, or nothing for one of a choice of children.
    holder: String,
    value: String,
    name: String,
}

impl Mark {
    fn test(&self) -> String {
        let own = match &*self.holder {
            "" => self.value.clone(),
            "is" => format!("is({})", self.value),
            holder => format!("{holder} = '{}'", self.value),
        };
        self.way.iter().rev().fold(own, |test, step| format!("{step}[{test}]"))
    }

    fn has_place_of(&self, other: &Self) -> bool {
        (&self.way, &self.holder) == (&other.way, &other.holder)
    }

    /// A structural code such as a `typeCode` is shared by elements of many sorts.
    fn is_telling(&self) -> bool {
        self.holder == "is" || self.holder.ends_with("@code") || self.holder.ends_with("@root")
    }
}

/// The marks of the element that a statement is about, whose type is given.
pub(super) fn of(guide: &Guide, type_name: &str, item: &Item, depth: usize) -> Vec<Mark> {
    let mark = |holder: &str, value: &str, name: &str| {
        let name =
            if name.is_empty() { value } else { name }.split(' ').take(6).collect::<Vec<_>>().join(" ");
        Mark { way: Vec::new(), holder: holder.to_owned(), value: value.to_owned(), name }
    };
    let inside = |step: &'static str, mut marks: Vec<Mark>| {
        marks.iter_mut().for_each(|mark| mark.way.insert(0, step));
        marks
    };
    let mut marks = Vec::new();
    if let Some((own, code)) = item.statement.constraint().and_then(|own| Some((own, own.code.as_ref()?))) {
        marks.push(mark("@code", &code.value, &own.display));
    }
    let mut parts: Vec<_> = item.children.iter().collect();
    for reference in [item]
        .into_iter()
        .chain(&item.children)
        .filter(|own| std::ptr::eq(*own, item) || matches!(own.statement.meaning, Meaning::ConformsTo(_)))
        .filter_map(placing::demanded)
    {
        let Some(held) = guide.template(reference).filter(|_| depth < DEEPEST) else { continue };
        let class = placing::class_of(held);
        let own = match held.root.is_empty() {
            true if class == type_name => {
                parts.extend(&held.items);
                continue;
            }
            true => of(guide, class, &Item { children: held.items.clone(), ..Item::new("") }, depth + 1),
            false => vec![mark("is", &held.name, "")],
        };
        let own = own.into_iter().map(|own| Mark { name: held.title.clone(), ..own }).collect();
        match placing::holder(guide, type_name, reference).filter(|_| class != type_name) {
            Some(holder) => {
                marks.extend(inside(holder.name, own).into_iter().chain([mark("", holder.name, &held.title)]))
            }
            None => marks.extend(own),
        }
    }
    for inner in parts.into_iter().filter(|inner| inner.statement.condition.is_none()) {
        let Some(constraint) = inner.statement.constraint().filter(|own| own.is_required()) else { continue };
        let Some(&[child]) = placing::place(guide, type_name, inner).as_deref() else { continue };
        match constraint.fixed.as_ref().or(constraint.code.as_ref()) {
            Some(fixed) if child.name.starts_with('@') => {
                marks.extend(
                    (!child.is_fixed && !fixed.value.is_empty() && !fixed.value.contains('\''))
                        .then(|| mark(child.name, &fixed.value, &constraint.display)),
                );
            }
            _ => {
                let own = if child.type_name == "ANY" { &constraint.data_type } else { child.type_name };
                let mut own = of(guide, own, inner, depth + 1);
                // A data value's marks are written as paths, as people write them.
                own.iter_mut()
                    .filter(|_| child.class.is_empty())
                    .for_each(|mark| mark.holder = format!("{}/{}", child.name, mark.holder));
                own.retain(|mark| !child.class.is_empty() || mark.way.is_empty());
                marks.extend(if child.class.is_empty() { own } else { inside(child.name, own) });
                marks.extend(child.is_alternative.then(|| mark("", child.name, "")));
            }
        }
    }
    marks
}

/// The slice for one of some siblings, if it has a mark that the others lack.
pub(super) fn own(siblings: &[Vec<Mark>], index: usize) -> Option<Slice> {
    let others = || siblings.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, marks)| marks);
    let unique =
        || siblings[index].iter().filter(|mark| others().flatten().all(|other| other.test() != mark.test()));
    let excludes = |mark: &&Mark| others().all(|marks| marks.iter().any(|other| other.has_place_of(mark)));
    let mark = unique()
        .filter(|mark| mark.is_telling())
        .min_by_key(|mark| !excludes(mark))
        .or_else(|| unique().find(excludes))?;
    Some(Slice { name: mark.name.clone(), test: mark.test() })
}
