//! Finds the element that a statement means, also where the guide gives a model's name for it.

use heck::ToSnakeCase;

use super::base::{self, Child};
use super::guide::{Guide, Item, Template};
use super::statement::{Constraint, Meaning, Reference, Subject};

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
        _ => None,
    }
}

/// The child of `class` that holds an instance of a template.
pub(super) fn holder(guide: &Guide, class: &str, reference: &Reference) -> Option<Child> {
    let held = class_of(guide.template(reference)?);
    base::children(class).iter().find(|child| child.class == held).copied()
}

/// The children that lead from `class` to the element that a statement means.
pub(super) fn place(guide: &Guide, class: &str, item: &Item) -> Option<Vec<Child>> {
    place_by(MOST_GUESSES, guide, class, item)
}

/// A guess tries each child, and so does each guess under it.
const MOST_GUESSES: usize = 5;

fn place_by(guesses: usize, guide: &Guide, class: &str, item: &Item) -> Option<Vec<Child>> {
    let guessed = || guess(guesses.checked_sub(1)?, guide, class, item).map(|child| vec![child]);
    base::descend(class, item.statement.name()).or_else(guessed)
}

/// The one child that can hold all that the statement holds, and whose name is closest.
fn guess(guesses: usize, guide: &Guide, class: &str, item: &Item) -> Option<Child> {
    if let Some(reference) = demanded(item) {
        return holder(guide, class, reference);
    }
    let holds = |child: &&Child| {
        let fits = |inner: &Item| match &inner.statement.meaning {
            Meaning::ConformsTo(reference) => {
                holder(guide, child.class, reference).is_some() || is_in_body(guide, child.class, inner)
            }
            Meaning::Contains(_) => place_by(guesses, guide, child.class, inner).is_some(),
            _ => true,
        };
        !child.class.is_empty() && !item.children.is_empty() && item.children.iter().all(fits)
    };
    let own = item.statement.name().to_snake_case().replace("human", "person");
    let shared = |child: &Child| {
        let words = format!("{}_{}", child.name, child.class).to_snake_case();
        let exact =
            item.children.iter().filter(|inner| base::child(child.class, inner.statement.name()).is_some());
        (words.split('_').filter(|word| own.split('_').any(|own| own == *word)).count(), exact.count())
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
fn is_in_body(guide: &Guide, class: &str, inner: &Item) -> bool {
    let held = demanded(inner).and_then(|reference| guide.template(reference));
    base::child(class, "structuredBody").is_some() && held.is_some_and(|held| class_of(held) == "Section")
}

/// Whether a statement, or one straight under it, [is in the body](is_in_body).
pub(super) fn leads_into_body(guide: &Guide, class: &str, item: &Item) -> bool {
    [item].into_iter().chain(&item.children).any(|inner| is_in_body(guide, class, inner))
}

/// A modelling tool may put the statements about a relationship's target straight under the relationship.
pub(super) fn restore_targets(guide: &mut Guide) {
    fn restore(class: &str, items: &mut [Item]) {
        for item in items {
            let Some(own) = base::child(class, item.statement.name()).filter(|own| !own.class.is_empty())
            else {
                continue;
            };
            let is_stray = |inner: &Item| {
                !inner.statement.name().is_empty() && base::child(own.class, inner.statement.name()).is_none()
            };
            let fits = |target: &&Child| {
                let usual = base::usual_values(target.class).iter().find(|usual| usual.0 == "@classCode");
                let mut strays = item
                    .children
                    .iter()
                    .filter(|inner| is_stray(inner))
                    .filter_map(|inner| inner.statement.constraint());
                let is_its_code = |own: &Constraint| {
                    own.name == "@classCode"
                        && own.fixed.as_ref().map(|fixed| &*fixed.value) == usual.map(|usual| usual.1)
                };
                target.is_alternative
                    && strays.clone().any(is_its_code)
                    && strays.all(|own| base::child(target.class, &own.name).is_some())
            };
            if let Some(target) = base::children(own.class).iter().find(fits) {
                let is_moved = |inner: &Item| {
                    is_stray(inner)
                        || base::child(own.class, inner.statement.name())
                            .is_some_and(|child| !child.name.starts_with('@'))
                };
                let (mut moved, kept): (Vec<_>, Vec<_>) =
                    std::mem::take(&mut item.children).into_iter().partition(is_moved);
                moved.iter_mut().for_each(|inner| inner.statement.subject = Subject::default());
                item.children = kept;
                item.children
                    .push(Item { children: moved, ..Item::new(&format!("Contains [1..1] {}", target.name)) });
            }
            restore(own.class, &mut item.children);
        }
    }
    for template in &mut guide.templates {
        restore(class_of(template), &mut template.items);
    }
}
