//! What "such that it" selects among siblings.
//!
//! A sibling is selected by the least that identifies it: its template, its fixed attributes, or the
//! kind of thing that it holds. The other statements under it then give findings of their own.

use heck::{ToLowerCamelCase, ToSnakeCase};

use super::Builder;
use crate::import::cda::base::Child;
use crate::import::cda::guide::{Item, Template};
use crate::import::cda::placing;
use crate::import::cda::statement::{Constraint, Meaning};

pub(super) struct Slice {
    pub name: String,
    pub test: String,
}

impl Builder<'_> {
    /// Nothing, if the statement is about every child of that name.
    pub(super) fn slice(&self, child: Child, item: &Item, constraint: &Constraint) -> Option<Slice> {
        if !child.repeats {
            return None;
        }
        let by_template = item.children.iter().find_map(|inner| self.by_template(child, inner));
        let selects = constraint.selects;
        let slice = by_template.or_else(|| selects.then(|| self.by_content(child.class, item)).flatten())?;
        Some(Slice { name: slice.name.to_lower_camel_case(), ..slice })
    }

    fn by_template(&self, child: Child, inner: &Item) -> Option<Slice> {
        let reference = placing::demanded(inner)?;
        let Some(template) = self.guide.template(reference) else {
            let test = format!("*/templateId/@root = '{}'", reference.oid);
            return (!reference.oid.is_empty()).then(|| Slice { name: reference.title.clone(), test });
        };
        let claim = match template.code().filter(|_| template.root.is_empty()) {
            Some(code) => format!("code/@code = '{code}'"),
            None => format!("is({})", template.name),
        };
        let test = match placing::holder(self.guide, child.class, reference) {
            Some(holder) => format!("{}[{claim}]", holder.name),
            None => claim,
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
        let name = template.name.to_snake_case();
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
            let is_required =
                |constraint: &Constraint| constraint.min > 0 && ["", "SHALL"].contains(&&*constraint.verb);
            constraints.filter(move |(_, constraint)| is_required(constraint))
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
