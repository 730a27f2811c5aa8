//! An instance in the making. Each element knows the rows that speak of it, so an edit can ask what it may hold.

use bluelight_runtime::Element;

use crate::model::{Binding, Codes, Model, Row, Shape, Strength, TypeId};

/// Ends a cycle of required parts.
const DEEPEST: usize = 24;

/// The children that an element with nothing required is given, the best first.
const TELLING: [&str; 6] = ["text", "display", "value", "code", "start", "title"];

/// What a child is to be: its declared row, and those that narrow it. The last may be a slice.
#[derive(Clone)]
pub(super) struct Part<'a> {
    /// The place of its member in the type. The alternatives of a choice share one.
    pub rank: usize,
    pub member: &'a Row,
    pub rows: Vec<&'a Row>,
}

impl<'a> Part<'a> {
    pub fn name(&self) -> &'a str {
        &self.rows[0].name
    }

    pub fn slice(&self) -> Option<&'a Row> {
        self.rows.iter().copied().rfind(|row| !row.slice.is_empty())
    }

    pub fn is_allowed(&self) -> bool {
        self.member.card.max > 0 && self.rows.iter().all(|row| row.card.max > 0)
    }

    /// How many there must be, whatever its choice asks.
    pub fn least(&self) -> u32 {
        let is_counted = |row: &&&Row| {
            row.slice.is_empty() == self.slice().is_none()
                && (row.is_narrowing || self.member.shape != Shape::Choice)
        };
        self.rows.iter().filter(is_counted).map(|row| row.card.min).max().unwrap_or(0)
    }
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub model: &'a Model,
    pub name: &'a str,
    pub closed: TypeId,
    /// The root has none.
    pub part: Option<Part<'a>>,
    pub templates: Vec<TypeId>,
    pub attributes: Vec<(&'a str, String)>,
    pub children: Vec<Self>,
    depth: usize,
}

/// A value of a primitive type.
fn usual_value(type_name: &str) -> &'static str {
    match type_name {
        "boolean" => "true",
        "integer" | "integer64" | "positiveInt" | "unsignedInt" | "decimal" => "1",
        "date" => "2026-01-02",
        "dateTime" | "instant" => "2026-01-02T03:04:05Z",
        "time" => "03:04:05",
        "uri" | "url" | "canonical" => "https://example.org/a",
        "oid" => "urn:oid:2.999",
        "uuid" => "urn:uuid:0b5e6f7a-1c2d-4e3f-8a9b-0c1d2e3f4a5b",
        "base64Binary" => "SGk=",
        _ => "Example",
    }
}

impl<'a> Draft<'a> {
    /// An element of a type or a template with nothing in it. For an abstract type, the plainest that derives from it stands in.
    pub fn root(model: &'a Model, id: TypeId) -> Self {
        let (declared, is_concrete) =
            (model.closed(id), |id: &TypeId| !model.types[*id].is_abstract && !model.types[*id].is_template);
        let required = |id: &TypeId| model.types[*id].rows.iter().filter(|row| row.card.min > 0).count();
        let closed = Some(declared).filter(is_concrete).or_else(|| {
            let all = model.offspring(declared).into_iter().filter(is_concrete);
            all.min_by_key(|id| (model.types[*id].is_data_type, required(id), model.types[*id].rules.len()))
        });
        let closed = closed.unwrap_or(declared);
        let name = &*model.types[closed].name;
        let named = (closed != declared).then(|| ("xsi:type", name.to_owned()));
        let templates = if model.types[id].is_template { model.followed(id) } else { Vec::new() };
        let name = if name == "Extension" { "extension" } else { name };
        Self {
            model,
            name,
            closed,
            part: None,
            templates,
            attributes: Vec::from_iter(named),
            children: Vec::new(),
            depth: 0,
        }
    }

    pub fn type_name(&self) -> &'a str {
        &self.model.types[self.closed].name
    }

    pub fn is_resource(&self) -> bool {
        self.model.lineage(self.closed).any(|id| self.model.types[id].name == "Resource")
    }

    pub fn is_primitive(&self) -> bool {
        self.model.types[self.closed].member(Shape::Attribute, "value").is_some()
    }

    fn own_rows(&self) -> impl DoubleEndedIterator<Item = &'a Row> {
        self.part.iter().flat_map(|part| part.rows.iter().copied())
    }

    /// The rows that narrow its content.
    pub fn narrowing(&self) -> Vec<&'a Row> {
        let model = self.model;
        let of_templates = self.templates.iter().flat_map(|id| &model.types[*id].rows);
        let cut = model.types[self.closed].rows.iter().filter(|row| row.is_narrowing);
        cut.chain(of_templates).chain(self.own_rows().flat_map(|row| &row.rows)).collect()
    }

    /// Each sort of child that its type has, and each slice of them, in order.
    pub fn parts(&self) -> Vec<Part<'a>> {
        let (narrowing, mut parts) = (self.narrowing(), Vec::new());
        let members =
            self.model.types[self.closed].rows.iter().enumerate().filter(|(_, row)| !row.is_narrowing);
        for (rank, member) in members {
            for declared in
                member.alternatives().iter().filter(|row| row.shape == Shape::Element && row.model.is_some())
            {
                let all = narrowing.iter().flat_map(|row| row.alternatives());
                let own = all.filter(|row| row.shape == Shape::Element && row.name == declared.name);
                let (slices, whole): (Vec<_>, Vec<_>) = own.partition(|row| !row.slice.is_empty());
                let rows = [vec![declared], whole].concat();
                parts.push(Part { rank, member, rows: rows.clone() });
                for (index, slice) in slices.iter().enumerate() {
                    if slices[..index].iter().all(|earlier| earlier.slice != slice.slice) {
                        let alike = slices.iter().copied().filter(|other| other.slice == slice.slice);
                        parts.push(Part { rank, member, rows: rows.iter().copied().chain(alike).collect() });
                    }
                }
            }
        }
        parts
    }

    /// A child with nothing in it, which is not added.
    pub fn blank(&self, part: &Part<'a>) -> Self {
        let model = self.model;
        let closed = part.rows.iter().rev().find_map(|row| row.model).unwrap_or(self.closed);
        let templates =
            part.rows.iter().filter_map(|row| row.template).flat_map(|id| model.followed(id)).collect();
        let (name, depth) = (part.name(), self.depth + 1);
        Self {
            model,
            name,
            closed,
            part: Some(part.clone()),
            templates,
            attributes: Vec::new(),
            children: Vec::new(),
            depth,
        }
    }

    /// Puts a child in its place, and gives its index. It takes that of another alternative of a single choice.
    pub fn insert(&mut self, child: Self) -> usize {
        let rank = |own: &Self| own.part.as_ref().map_or(0, |part| part.rank);
        if child.part.as_ref().is_some_and(|part| part.member.shape == Shape::Choice) {
            self.children.retain(|own| rank(own) != rank(&child) || own.name == child.name);
        }
        let index = self.children.partition_point(|own| rank(own) <= rank(&child));
        self.children.insert(index, child);
        index
    }

    pub fn add(&mut self, part: &Part<'a>) -> usize {
        self.insert(self.blank(part).filled())
    }

    /// The first child of a name, which is added if there is none.
    pub fn child(&mut self, name: &str) -> Option<&mut Self> {
        let known = self.children.iter().position(|own| own.name == name);
        let index =
            known.or_else(|| Some(self.add(self.parts().iter().find(|part| part.name() == name)?)))?;
        Some(&mut self.children[index])
    }

    pub fn set(&mut self, name: &'a str, value: &str) {
        self.attributes.retain(|own| own.0 != name);
        self.attributes.push((name, value.to_owned()));
    }

    /// One of a binding's codes, with its system.
    pub fn code_of<'b>(&self, binding: &'b Binding, turn: usize) -> Option<(&'b str, &'b str)>
    where
        'a: 'b,
    {
        match &binding.codes {
            Codes::Listed(codes) => Some((codes.get(turn % codes.len().max(1))?, "")),
            Codes::Set(set) => {
                let set = &self.model.value_sets[*set];
                let live = || set.members.iter().filter(|own| !own.is_withdrawn && own.alias_of.is_none());
                let listed = live().nth(turn % live().count().max(1)).map(|own| (&*own.code, &*own.system));
                listed.or(set.open_systems.first().map(|system| ("example", &**system)))
            }
        }
    }

    pub fn binding(&self) -> Option<&'a Binding> {
        self.own_rows().filter_map(|row| row.binding.as_ref()).max_by_key(|binding| binding.strength)
    }

    /// Gives a code, a coding, a concept or a quantity this code. `overrides` says whether over one that a row fixes.
    pub fn set_code(&mut self, (code, system): (&str, &str), overrides: bool) {
        let is_fixed = self.narrowing().iter().any(|row| row.name == "value" && row.fixed.is_some());
        if self.is_primitive() {
            if overrides || !is_fixed {
                self.set("value", code);
            }
        } else if let Some(inner) =
            ["coding", "concept"].into_iter().find(|name| self.parts().iter().any(|own| own.name() == *name))
        {
            self.child(inner).into_iter().for_each(|own| own.set_code((code, system), overrides));
        } else {
            for (name, value) in
                [("system", system), ("code", code)].into_iter().filter(|own| !own.1.is_empty())
            {
                self.child(name).into_iter().for_each(|own| own.set_code((value, ""), overrides));
            }
        }
    }

    /// With all that its rows require, and with something if they require nothing.
    pub fn filled(mut self) -> Self {
        let (narrowing, parts) = (self.narrowing(), self.parts());
        self.add_attributes(&narrowing);
        if self.depth == DEEPEST {
            return self;
        }
        for namesakes in parts.chunk_by(|a, b| a.name() == b.name()) {
            // The slices count towards the whole, which is the first.
            for part in namesakes[1..].iter().chain(&namesakes[..1]).filter(|part| part.is_allowed()) {
                let present = self
                    .children
                    .iter()
                    .filter(|own| own.name == part.name() && part.slice().is_none())
                    .count();
                (present..part.least() as usize).for_each(|_| _ = self.add(part));
            }
        }
        for alternatives in
            parts.chunk_by(|a, b| a.rank == b.rank).filter(|own| own[0].member.shape == Shape::Choice)
        {
            let (member, rank) = (alternatives[0].member, alternatives[0].rank);
            let is_required = member.card.min > 0
                || narrowing.iter().any(|row| {
                    row.shape == Shape::Choice
                        && row.name == member.name
                        && row.checked.min > 0
                        && !row.is_should
                });
            if is_required
                && self.children.iter().all(|own| own.part.as_ref().is_some_and(|part| part.rank != rank))
            {
                self.add_best(alternatives);
            }
        }
        if let Some(code) =
            self.binding().filter(|own| own.strength > Strength::Example).and_then(|own| self.code_of(own, 0))
        {
            self.set_code(code, false);
        }
        if self.children.is_empty() && !self.model.types[self.closed].is_data_type && !self.is_resource() {
            let is_closed_off = |part: &Part| {
                narrowing.iter().any(|row| {
                    row.shape == Shape::Choice && row.name == part.member.name && row.checked.max == 0
                })
            };
            self.add_best(&parts.into_iter().filter(|part| !is_closed_off(part)).collect::<Vec<_>>());
        }
        self
    }

    fn add_attributes(&mut self, narrowing: &[&'a Row]) {
        let model = self.model;
        for declared in model.types[self.closed].rows.iter().filter(|row| row.shape == Shape::Attribute) {
            let rows = || {
                narrowing
                    .iter()
                    .copied()
                    .chain([declared])
                    .filter(|row| row.shape == Shape::Attribute && row.name == declared.name)
            };
            let id = self
                .templates
                .iter()
                .find_map(|id| model.types[*id].ids.first())
                .filter(|_| declared.name == "url");
            let bound = rows().find_map(|row| self.code_of(row.binding.as_ref()?, 0)).map(|code| code.0);
            let given = rows().find_map(|row| row.fixed.as_deref()).or(id.map(|id| &*id.0));
            let given = given.or(rows().find_map(|row| row.default.as_deref())).or(bound);
            let usual = usual_value(if declared.name == "url" { "url" } else { self.type_name() });
            if declared.name == "value" || rows().any(|row| row.card.min > 0) {
                self.set(&declared.name, given.unwrap_or(usual));
            }
        }
    }

    /// Adds the part that a table mentions, or else the plainest.
    fn add_best(&mut self, parts: &[Part<'a>]) {
        let merit = |part: &&Part| {
            let is_plumbing = part.name().ends_with("xtension") && part.slice().is_none();
            let is_plain = part.rows[0].model.is_some_and(|id| self.model.types[id].is_data_type);
            let telling = TELLING.iter().position(|name| *name == part.name()).unwrap_or(TELLING.len());
            (is_plumbing, part.rows.len() == 1, part.slice().is_some(), !is_plain, telling)
        };
        if let Some(part) = parts.iter().filter(|part| part.is_allowed()).min_by_key(merit) {
            self.add(part);
        }
    }

    pub fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |draft, index| &mut draft.children[*index])
    }

    /// The deepest element on a finding's path.
    pub fn find(&self, path: &str) -> Vec<usize> {
        let mut draft = self;
        let step = |step: &str| {
            let (name, number) = crate::spec::split_position(step);
            let mut named = draft
                .children
                .iter()
                .enumerate()
                .filter(|(_, own)| own.name.rsplit(':').next() == name.rsplit(':').next());
            let (index, child) =
                named.nth(number.map_or(Some(0), |own| own.parse::<usize>().ok()?.checked_sub(1))?)?;
            draft = child;
            Some(index)
        };
        path.split('/').skip(2).map_while(step).collect()
    }

    pub fn element(&self) -> Element {
        let mut element = Element::new(self.name);
        self.attributes.iter().for_each(|(name, value)| element.set_attribute(name, value));
        self.children.iter().for_each(|child| element.push(child.element()));
        if self.type_name() == "xhtml" { element.with_text("Example") } else { element }
    }
}
