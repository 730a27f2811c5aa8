//! Works out which modifiers a struct cannot show. A value that has one of those stays out of its field.

use crate::model::Builder;
use crate::model::ir::{Model, Row, Shape, Step, Test, TypeId};
use crate::spec::Family;

type Paths = Vec<Vec<Step>>;

impl Builder {
    pub(in crate::model) fn add_modifiers(&mut self) {
        for id in (0..self.model.types.len())
            .filter(|id| self.model.family(*id) == Family::Fhir)
            .collect::<Vec<_>>()
        {
            let (model, declared) = (&self.model, &self.model.types[id]);
            let mut rows = declared.rows.clone();
            let modifiers = if !declared.is_template {
                let own = |row: &Row| Some(model.path_to(row, row.neutral_values.clone()?));
                elements(&declared.rows).filter_map(own).collect()
            } else if declared.has_struct() && !declared.is_data_type {
                model.guard(&mut rows);
                let fields = model.fields(id);
                let is_shown = |path: &Vec<Step>| {
                    let is_added = |name: &String| {
                        elements(&rows).all(|row| row.name != *name || !leads_to_field(row))
                            && fields.iter().any(|field| field.paths == [name.clone()])
                    };
                    matches!(&path[0], Step::Child(name) if is_added(name))
                };
                let mut paths = model.unshown(model.closed(id), &Vec::from_iter(&rows), &mut Vec::new());
                paths.retain(|path| declared.is_partial && !is_shown(path));
                paths
            } else {
                continue;
            };
            (self.model.types[id].rows, self.model.types[id].modifiers) = (rows, modifiers);
        }
    }
}

fn elements<'a>(rows: impl IntoIterator<Item = &'a Row>) -> impl Iterator<Item = &'a Row> {
    rows.into_iter().flat_map(Row::alternatives).filter(|row| row.shape == Shape::Element)
}

fn leads_to_field(row: &Row) -> bool {
    row.descendants().any(|own| !own.field_name.is_empty())
}

/// The values that a template gives a primitive, or the code of a concept.
fn given_values(row: &Row) -> impl Iterator<Item = String> {
    let is_value = |own: &&Row| {
        own.path
            .strip_prefix(&row.path)
            .is_some_and(|rest| rest == "/@value" || rest.ends_with("/code/@value"))
    };
    row.descendants().filter(is_value).filter_map(|own| own.fixed.clone().or(own.default.clone()))
}

impl Model {
    /// Gives its modifiers to each of a profile's rows that lies on the way to a field.
    fn guard(&self, rows: &mut [Row]) {
        let all = rows.to_vec();
        for row in rows {
            if let Some(closed) = row.model.filter(|_| row.rows.iter().any(leads_to_field)) {
                let narrows =
                    |own: &&Row| own.name == row.name && (own.slice.is_empty() || own.slice == row.slice);
                let inner: Vec<_> = elements(&all).filter(narrows).flat_map(|own| &own.rows).collect();
                row.modifiers = self.unshown(closed, &inner, &mut Vec::new());
            }
            self.guard(&mut row.rows);
        }
    }

    /// The paths to the modifiers in an element of a type that no field among some rows shows.
    ///
    /// A modifier changes the element that holds it. A part of a resource that no field reads changes the resource in
    /// turn, as a provision does a consent. A data value that no field reads changes nothing.
    fn unshown(&self, closed: TypeId, rows: &[&Row], around: &mut Vec<TypeId>) -> Paths {
        let mut paths = Vec::new();
        around.push(closed);
        for member in elements(&self.types[closed].rows) {
            let own: Vec<_> = elements(rows.iter().copied()).filter(|row| row.name == member.name).collect();
            let read: Vec<_> = own.iter().filter(|row| leads_to_field(row)).collect();
            // A profile's own mark holds even for a field, which then shows only the neutral values.
            let marked = own.iter().find_map(|row| row.neutral_values.clone());
            let is_shown = read.iter().any(|row| row.slice.is_empty());
            if let Some(mut neutral) = marked.or(member.neutral_values.clone().filter(|_| !is_shown)) {
                neutral.extend(own.iter().flat_map(|row| given_values(row)));
                let slices = read.iter().filter_map(|row| Some(row.select.as_ref()?.test.clone()));
                let others = slices.map(|test| Step::Filter(Test::Not(Box::new(test))));
                paths.push(self.path_to(member, neutral).into_iter().chain(others).collect());
            } else if let Some(model) =
                member.model.filter(|model| read.is_empty() && !around.contains(model))
            {
                let inner: Vec<_> = own.iter().flat_map(|row| &row.rows).collect();
                let is_marked =
                    inner.iter().flat_map(|row| row.descendants()).any(|row| row.neutral_values.is_some());
                if is_marked || self.is_backbone(model) {
                    paths.extend(self.under(member, model, &self.unshown(model, &inner, around)));
                }
            }
        }
        around.pop();
        paths
    }

    /// Some paths as seen from a member's parent. A type that holds itself has them at any depth.
    fn under(&self, member: &Row, model: TypeId, paths: &Paths) -> Paths {
        let nested = elements(&self.types[model].rows).filter(|row| row.model == Some(model));
        let start = Step::Child(member.name.clone());
        let deeper = nested.map(|row| vec![start.clone(), Step::Descendant(row.name.clone())]);
        let starts = [vec![start.clone()]].into_iter().chain(deeper);
        starts.flat_map(|start| paths.iter().map(move |path| [&start[..], path].concat())).collect()
    }

    /// The path to a modifier that has none of the neutral values.
    fn path_to(&self, member: &Row, mut neutral: Vec<String>) -> Vec<Step> {
        neutral.sort();
        neutral.dedup();
        let type_name = member.model.map_or("", |id| &self.types[id].name);
        let code = match type_name {
            "CodeableConcept" => &["coding", "code"][..],
            "Coding" => &["code"],
            _ => &[],
        };
        let code: Vec<_> = code.iter().map(|step| Step::Child((*step).to_owned())).collect();
        let changes = if neutral.is_empty() {
            None
        } else if code.is_empty() {
            Some(Test::NotIn(code, neutral))
        } else {
            // Another coding may translate a neutral one, but may not be another member of its set.
            let members = member.codes.iter().flat_map(|set| &self.value_sets[*set].members);
            let others: Vec<_> =
                members.map(|own| own.code.clone()).filter(|own| !neutral.contains(own)).collect();
            let lacks_neutral = Test::Not(Box::new(Test::In(code.clone(), neutral)));
            Some(if others.is_empty() {
                lacks_neutral
            } else {
                Test::Any(vec![lacks_neutral, Test::In(code, others)])
            })
        };
        [Step::Child(member.name.clone())].into_iter().chain(changes.map(Step::Filter)).collect()
    }

    /// Whether a type is a part of a resource. A few data types, such as Timing, have the same base.
    fn is_backbone(&self, id: TypeId) -> bool {
        self.types[id].title.contains('.')
            && self.lineage(id).any(|own| self.types[own].name == "BackboneElement")
    }

    /// The members of its base that a profile shows as fields because they are modifiers, or hold one.
    ///
    /// A message keeps a changed resource out of its field. But a struct that stands alone has no such way, and a call
    /// may well be about a patient who has died.
    pub(super) fn shown_modifiers(&self, id: TypeId) -> Vec<&Row> {
        let closed = self.closed(id);
        let is_own = |row: &Row| {
            self.types[closed].base.is_none_or(|base| self.types[base].member(row.shape, &row.name).is_none())
        };
        let holds_modifier = |row: &Row| {
            row.model.filter(|model| self.is_backbone(*model)).is_some_and(|model| {
                let paths = self.unshown(model, &[], &mut vec![closed]);
                paths.iter().any(|path| path.last() != Some(&Step::Child("modifierExtension".to_owned())))
            })
        };
        let is_shown = |row: &&Row| match self.types[id].is_partial {
            _ if self.is_bundle_profile(id) => false,
            true => self.types[closed].name == "Patient" && row.neutral_values.is_some() && is_own(row),
            false => row.neutral_values.is_some() || holds_modifier(row),
        };
        elements(&self.types[closed].rows).filter(is_shown).collect()
    }
}
