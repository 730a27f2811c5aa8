//! What tells the elements of one name apart: "such that it", a template, or a sibling statement.
//!
//! A sibling is selected by the least that identifies it: its template, its fixed attributes, or the
//! kind of thing that it holds. The other statements under it then give findings of their own.

use heck::{ToLowerCamelCase, ToSnakeCase};

use super::Builder;
use super::marks::{self, Slice};
use crate::import::cda::base::{self, Child};
use crate::import::cda::guide::{Item, Template};
use crate::import::cda::placing;
use crate::import::cda::statement::Meaning;
use crate::import::taken::Taken;
use crate::naming;

impl Slice {
    fn within(self, wider: Option<&String>) -> Self {
        Self { test: wider.map_or(self.test.clone(), |wider| format!("{wider} and {}", self.test)), ..self }
    }
}

impl Builder<'_> {
    /// The slice of each statement in a list. One that is about every child of its name has none.
    pub(super) fn slices(&self, class: &str, items: &[Item]) -> Vec<Option<Slice>> {
        let child = |item: &Item| {
            let is_plain = item.statement.subject.target.is_empty()
                && item.statement.constraint().is_some_and(|own| own.bounds.is_some());
            let last = *placing::place(self.guide, class, item).filter(|_| is_plain)?.last()?;
            if placing::leads_into_body(self.guide, last.class, item) {
                base::child("StructuredBody", "component")
            } else {
                Some(last).filter(|last| last.repeats)
            }
        };
        let children: Vec<_> = items.iter().map(child).collect();
        let mut slices: Vec<_> =
            items.iter().zip(&children).map(|(item, child)| self.slice((*child)?, item)).collect();
        let (first, all) = (slices.clone(), || 0..items.len());
        let test = |index: usize| first[index].as_ref().map(|slice| &slice.test);
        // A statement must be told from those of its name that select the same, or from all if it selects nothing.
        let rivals = |index: usize| -> Vec<_> {
            let name = |index: usize| children[index].map(|child| child.name);
            all()
                .filter(|other| {
                    name(*other) == name(index) && (test(index).is_none() || test(*other) == test(index))
                })
                .collect()
        };
        let mut unmarked = Vec::new();
        for (index, child) in all()
            .filter_map(|index| Some((index, children[index]?)))
            .filter(|(index, _)| rivals(*index).len() > 1)
        {
            let rivals = rivals(index);
            let marks: Vec<_> = rivals
                .iter()
                .map(|rival| marks::of(self.guide, child.type_name, &items[*rival], 0))
                .collect();
            let at = rivals.partition_point(|rival| *rival < index);
            match marks::own(&marks, at) {
                Some(finer) => slices[index] = Some(finer.within(test(index))),
                None => unmarked.extend((!marks[at].is_empty()).then_some(index)),
            }
        }
        // One that fixes values, and none of its own, takes what the others leave.
        let marked = slices.clone();
        for index in unmarked {
            let taken = rivals(index).into_iter().filter_map(|rival| Some(&marked[rival].as_ref()?.test));
            let taken: Vec<_> = taken.filter(|own| Some(*own) != test(index)).map(String::as_str).collect();
            if !taken.is_empty() {
                slices[index] = Some(
                    Slice { name: "other".to_owned(), test: format!("not({})", taken.join(" or ")) }
                        .within(test(index)),
                );
            }
        }
        // Slices that differ need names that do.
        let mut taken = Taken::default();
        for (slice, child) in
            slices.iter_mut().zip(children).filter_map(|(slice, child)| slice.as_mut().zip(child))
        {
            let names = [
                slice.name.clone(),
                format!("{} {}", slice.name, child.name),
                format!("{} {}", slice.name, slice.test),
            ];
            slice.name = naming::field_name(&taken.claim(&format!("{} {}", child.name, slice.test), names))
                .to_lower_camel_case();
        }
        slices
    }

    fn slice(&self, child: Child, item: &Item) -> Option<Slice> {
        let by_template =
            [item].into_iter().chain(&item.children).find_map(|inner| self.by_template(child, inner));
        let selects = item.statement.constraint()?.selects;
        by_template.or_else(|| selects.then(|| self.by_content(child.type_name, item)).flatten())
    }

    fn by_template(&self, child: Child, inner: &Item) -> Option<Slice> {
        let reference = placing::demanded(inner)?;
        let Some(template) = self.guide.template(reference) else {
            let test = format!("*/templateId/@root = '{}'", reference.oid);
            return (!reference.oid.is_empty()).then(|| Slice { name: reference.title.clone(), test });
        };
        let claim = match template.root.is_empty() {
            true => format!("code/@code = '{}'", template.code()?),
            false => format!("is({})", template.name),
        };
        let test = match placing::holder(self.guide, child.class, reference) {
            Some(holder) if placing::class_of(template) != child.class => format!("{}[{claim}]", holder.name),
            _ => claim,
        };
        let siblings = self
            .template
            .all_items()
            .filter_map(placing::demanded)
            .filter_map(|held| self.guide.template(held));
        let short = self.short_name(template);
        let is_clear =
            siblings.filter(|other| other.name != template.name).all(|other| self.short_name(other) != short);
        Some(Slice { name: if is_clear { short } else { template.name.clone() }, test })
    }

    /// A template's name without its class, and without a first word that all of that class have.
    fn short_name(&self, template: &Template) -> String {
        let name = template.name.rsplit("::").next().unwrap_or_default().to_snake_case();
        let first = name.split('_').next().unwrap_or_default();
        let mut peers = self.guide.templates.iter().filter(|other| other.class == template.class);
        let is_shared =
            peers.clone().count() > 2 && peers.all(|other| other.name.to_lowercase().starts_with(first));
        let name = name.strip_suffix(&format!("_{}", template.class.to_snake_case())).unwrap_or(&name);
        name.strip_prefix(&format!("{first}_")).filter(|_| is_shared).unwrap_or(name).to_owned()
    }

    fn by_content(&self, class: &str, item: &Item) -> Option<Slice> {
        let required = || {
            let constraints = item.children.iter().filter_map(|inner| match &inner.statement.meaning {
                Meaning::Contains(constraint) => Some((inner, constraint)),
                _ => None,
            });
            constraints
                .filter(|(inner, constraint)| constraint.is_required() && inner.statement.condition.is_none())
        };
        let child =
            |inner: &Item| placing::place(self.guide, class, inner).and_then(|steps| steps.first().copied());
        let fixed: Vec<_> = required()
            .filter(|(inner, constraint)| {
                constraint.name.starts_with('@') && !child(inner).is_some_and(|child| child.is_fixed)
            })
            .filter_map(|(_, constraint)| {
                Some((&constraint.name, &constraint.fixed.as_ref().or(constraint.code.as_ref())?.value))
            })
            .collect();
        if let Some((_, first)) = fixed.first() {
            let tests: Vec<_> = fixed.iter().map(|(name, value)| format!("{name} = '{value}'")).collect();
            return Some(Slice { name: (*first).clone(), test: tests.join(" and ") });
        }
        // Only a relationship or participation is told from its siblings by what it holds.
        let mut held = required()
            .filter_map(|(inner, _)| Some((inner, child(inner)?)))
            .filter(|(_, child)| !child.class.is_empty());
        held.find_map(|(inner, child)| {
            let is_choice = !child.is_required
                && ["EntryRelationship", "Entry", "Component4", "Informant12", "ParticipantRole"]
                    .contains(&class);
            match self.by_content(child.class, inner) {
                Some(slice) if is_choice => Some(Slice {
                    name: child.name.to_owned(),
                    test: format!("{}[{}]", child.name, slice.test),
                }),
                Some(slice) if child.is_required => {
                    Some(Slice { test: format!("{}[{}]", child.name, slice.test), ..slice })
                }
                _ => is_choice.then(|| Slice { name: child.name.to_owned(), test: child.name.to_owned() }),
            }
        })
    }
}
