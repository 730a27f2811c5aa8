//! Finds the element that a statement means, also where the guide gives a model's name for it.

use heck::ToSnakeCase;

use super::base::{self, Child};
use super::guide::{Guide, Item, Template};
use super::statement::{Meaning, Reference};

/// The class that a template constrains. Where the guide leaves it out, its statements tell.
pub(super) fn class_of(template: &Template) -> &'static str {
    let known = |class: &&str| {
        template.items.iter().filter(|item| base::child(class, item.statement.name()).is_some()).count()
    };
    base::class(&template.class).or_else(|| base::classes().max_by_key(known)).unwrap_or_default()
}

/// The template that a statement demands of the element that it names or stands under.
pub(super) fn demanded(item: &Item) -> Option<&Reference> {
    match &item.statement.meaning {
        Meaning::ConformsTo(reference) => Some(reference),
        Meaning::Contains(constraint) => constraint.template.as_ref(),
        Meaning::Prose => None,
    }
}

/// The child of `class` that holds an instance of a template.
pub(super) fn holder(guide: &Guide, class: &str, reference: &Reference) -> Option<Child> {
    let held = class_of(guide.template(reference)?);
    base::children(class).iter().find(|child| child.class == held).copied()
}

/// The children that lead from `class` to the element that a statement means.
pub(super) fn place(guide: &Guide, class: &str, item: &Item) -> Option<Vec<Child>> {
    let name = item.statement.name();
    let mut steps: Vec<Child> = Vec::new();
    for step in name.split('/') {
        match base::child(steps.last().map_or(class, |last| last.class), step) {
            Some(child) => steps.push(child),
            None => return guess(guide, class, item).map(|child| vec![child]),
        }
    }
    Some(steps)
}

/// The one child that can hold all that the statement holds, and whose name is closest.
fn guess(guide: &Guide, class: &str, item: &Item) -> Option<Child> {
    if let Some(reference) = demanded(item) {
        return holder(guide, class, reference);
    }
    let holds = |child: &&Child| {
        let fits = |inner: &Item| match &inner.statement.meaning {
            Meaning::ConformsTo(reference) => {
                holder(guide, child.class, reference).is_some() || is_in_body(guide, child.class, inner)
            }
            Meaning::Contains(_) => place(guide, child.class, inner).is_some(),
            Meaning::Prose => true,
        };
        !child.class.is_empty() && !item.children.is_empty() && item.children.iter().all(fits)
    };
    let own = item.statement.name().to_snake_case().replace("human", "person");
    let shared = |child: &Child| {
        let words = format!("{}_{}", child.name, child.class).to_snake_case();
        words.split('_').filter(|word| own.split('_').any(|own| own == *word)).count()
    };
    let mut candidates: Vec<_> = base::children(class).iter().filter(holds).collect();
    candidates.sort_by_key(|child| std::cmp::Reverse(shared(child)));
    match candidates[..] {
        [best, next, ..] if shared(best) == shared(next) => None,
        [best, ..] => Some(*best),
        [] => None,
    }
}

/// Whether a statement puts a section straight into a document's `component`, which in CDA holds
/// it two steps further down.
pub(super) fn is_in_body(guide: &Guide, class: &str, inner: &Item) -> bool {
    let held = demanded(inner).and_then(|reference| guide.template(reference));
    base::child(class, "structuredBody").is_some() && held.is_some_and(|held| class_of(held) == "Section")
}
