//! The elements of a profile as a tree, with all that it and the profiles under it say of each.

use crate::import::fhir::library::Node;

/// The passes recurse along a path, and a table's has at most 40 steps.
const DEEPEST: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Part<'a> {
    pub name: String,
    pub slice: String,
    /// Its definitions, that of the narrowest profile last.
    pub said: Vec<&'a Node>,
    pub parts: Vec<Part<'a>>,
    pub slices: Vec<Part<'a>>,
}

/// A name and perhaps a slice.
type Step = (String, String);

fn steps_of(id: &str) -> Vec<Step> {
    let step =
        |step: &str| step.split_once(':').map_or((step.into(), String::new()), |(a, b)| (a.into(), b.into()));
    id.split('.').map(step).collect()
}

impl<'a> Part<'a> {
    /// Lays a differential or a snapshot over the tree, and gives the paths that it could not place.
    pub fn add(&mut self, list: &'a Node) -> Vec<&'a str> {
        let (mut before, mut lost) = (Vec::new(), Vec::new());
        for element in list.all("element") {
            before = place_of(element, &before);
            if before.len() > DEEPEST {
                lost.push(element.text("path"));
                continue;
            }
            before.iter().skip(1).fold(&mut *self, |part, step| part.enter(step)).said.push(element);
        }
        lost
    }

    fn enter(&mut self, (name, slice): &Step) -> &mut Self {
        fn member<'p, 'a>(list: &'p mut Vec<Part<'a>>, name: &str, slice: &str) -> &'p mut Part<'a> {
            let index =
                list.iter().position(|own| own.name == name && own.slice == slice).unwrap_or(list.len());
            if index == list.len() {
                list.push(Part { name: name.to_owned(), slice: slice.to_owned(), ..Part::default() });
            }
            &mut list[index]
        }
        let whole = member(&mut self.parts, name, "");
        if slice.is_empty() { whole } else { member(&mut whole.slices, name, slice) }
    }

    /// The part with an element's id.
    pub fn with_id(mut self, id: &str) -> Self {
        std::mem::take(steps_of(id).iter().skip(1).fold(&mut self, |part, step| part.enter(step)))
    }

    /// What the narrowest profile that speaks of a key says.
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.said.iter().rev().find_map(|element| element.at(key))
    }

    pub fn text(&self, key: &str) -> &'a str {
        self.get(key).map_or("", |node| &node.value)
    }

    /// The same for a key such as `fixed[x]`.
    pub fn choice(&self, prefix: &str) -> Option<&'a Node> {
        self.said.iter().rev().find_map(|element| element.choice(prefix))
    }

    /// The value that it must have or match, and whether it must be just that.
    pub fn value(&self) -> Option<(&'a Node, bool)> {
        let fixed = self.choice("fixed").map(|value| (value, true));
        fixed.or_else(|| Some((self.choice("pattern")?, false)))
    }

    /// The definition that gives its types.
    pub fn typed(&self) -> Option<&'a Node> {
        self.said.iter().rev().copied().find(|element| element.at("type").is_some())
    }

    pub fn types(&self) -> impl Iterator<Item = &'a Node> + use<'a> {
        self.typed().into_iter().flat_map(|element| element.all("type"))
    }

    pub fn min(&self) -> u32 {
        self.text("min").parse().unwrap_or(0)
    }

    /// Takes over what is said of the same element under another name.
    pub fn absorb(&mut self, other: &Self) {
        self.said.extend(&other.said);
        for part in &other.parts {
            self.enter(&(part.name.clone(), String::new())).absorb(part);
        }
        for slice in &other.slices {
            match self.slices.iter_mut().find(|own| own.slice == slice.slice) {
                Some(own) => own.absorb(slice),
                None => self.slices.push(slice.clone()),
            }
        }
    }
}

/// An element without a sound id lies in the slices that the one before it does.
fn place_of(element: &Node, before: &[Step]) -> Vec<Step> {
    let (names, by_id) = (element.text("path").split('.').collect::<Vec<_>>(), steps_of(element.text("id")));
    let is_alike = |(step, name): (&Step, &&str)| {
        name.starts_with(step.0.trim_end_matches("[x]")) || step.0.starts_with(name.trim_end_matches("[x]"))
    };
    let mut steps: Vec<_> = names.iter().map(|name| ((*name).to_owned(), String::new())).collect();
    if by_id.len() == names.len() && by_id.iter().zip(&names).skip(1).all(is_alike) && !by_id[0].0.is_empty()
    {
        steps = by_id;
    } else {
        let shared =
            before.iter().zip(&names[..names.len() - 1]).take_while(|(step, name)| step.0 == **name).count();
        steps[..shared].clone_from_slice(&before[..shared]);
    }
    if let Some((last, slice)) = steps.last_mut().zip(element.at("sliceName")) {
        last.1.clone_from(&slice.value);
    }
    steps
}
