//! What the `find_` twins of generated constructors call.
//!
//! A path is child names, then `@attribute` or nothing for text.

use std::borrow::Cow;

use crate::document::Node;
use crate::engine::{Claim, Dialect, Scope};
use crate::tables::{Model, Step};
use crate::{Decimal, Part};

/// Paths, each with the value that it must have.
type Fixed<'a> = &'a [(&'a [&'a str], &'a str)];

/// What a finder looks for.
pub struct Search<'a> {
    /// The type of the items.
    pub model: &'static Model,
    /// An item must have all these values.
    pub fixed: Fixed<'a>,
    /// Where the value is.
    pub path: &'a [&'a str],
    /// Only one value can be right, so two that differ give none.
    pub is_unique: bool,
}

/// The value in the first item that fits.
pub fn text<'a, T: Part + 'a>(items: impl IntoIterator<Item = &'a T>, search: &Search) -> Option<String> {
    first(items, search, &|value| Some(value.to_owned()))
}

/// The numbers in the first such value that has a form, in which each `{}` stands for one.
pub fn numbers<'a, T: Part + 'a, const N: usize>(
    items: impl IntoIterator<Item = &'a T>,
    search: &Search,
    form: &str,
) -> Option<[Decimal; N]> {
    first(items, search, &|value| scan(value, form)?.try_into().ok())
}

fn first<'a, T: Part + 'a, R: PartialEq>(
    items: impl IntoIterator<Item = &'a T>,
    search: &Search,
    read: &dyn Fn(&str) -> Option<R>,
) -> Option<R> {
    let mut found = items.into_iter().map(T::to_element).flat_map(|item| {
        let item = item.into_snapshot();
        let values = values(item.node(), Some(search.model), search.fixed, search.path);
        values.iter().filter_map(|value| read(value.trim_ascii())).collect::<Vec<_>>()
    });
    let first = found.next()?;
    (!search.is_unique || found.all(|other| other == first)).then_some(first)
}

/// The values at a path. Each fixed value is looked for in the same element for as long as its path is the
/// same, so the system of one identifier never vouches for the value of another.
#[inline]
fn values<'e>(
    element: Node<'e>,
    model: Option<&'static Model>,
    fixed: Fixed,
    path: &[&str],
) -> Vec<Cow<'e, str>> {
    let (below, here): (Vec<_>, Vec<_>) =
        fixed.iter().partition(|(own, _)| own.len() > 1 && path.len() > 1 && own[0] == path[0]);
    let holds = |(path, wanted): &(&[&str], &str)| {
        values(element, None, &[], path).iter().any(|value| value.trim_ascii() == *wanted)
    };
    if !is_plain(element, model, fixed) || !here.iter().all(holds) {
        return Vec::new();
    }
    let own = match path {
        [] => Some(element.text()),
        [step, ..] if step.starts_with('@') => element.attribute(&step[1..]).map(Cow::Borrowed),
        [step, rest @ ..] => {
            let below: Vec<_> = below.iter().map(|(path, value)| (&path[1..], *value)).collect();
            let model = model.and_then(|model| model.closed().member(step, 0)?.1.model());
            return element
                .children_named(step)
                .flat_map(|child| values(child, model, &below, rest))
                .collect();
        }
    };
    own.into_iter().filter(|value| !value.trim_ascii().is_empty()).collect()
}

/// Whether an element means just what its values say. A null does not, and nor does one with a modifier, such as a
/// value that is out of use or only a bound, unless that is what is asked for.
#[inline]
fn is_plain(element: Node, model: Option<&'static Model>, fixed: Fixed) -> bool {
    static DIALECT: Dialect = Dialect::plain(None, Claim::Children(""));
    let is_asked = |name: &str| fixed.iter().any(|(path, _)| path.first() == Some(&name));
    let mut modifiers = model.iter().flat_map(|model| model.closed().modifiers);
    let scope = Scope::new(element, &DIALECT);
    !element.is_null()
        && modifiers.all(|path| {
            matches!(path, [Step::Child(name), ..] if is_asked(name))
                || scope.modifier(element, &[path]).is_none()
        })
}

/// Spaces may stand around each word and number.
#[inline]
fn scan(text: &str, form: &str) -> Option<Vec<Decimal>> {
    #[inline]
    fn skip<'t>(text: &'t str, words: &str) -> Option<&'t str> {
        let mut letters = words.chars().filter(|letter| !letter.is_ascii_whitespace());
        letters.try_fold(text, |text, letter| text.trim_ascii_start().strip_prefix(letter))
    }
    let mut words = form.split("{}");
    let mut rest = skip(text, words.next()?)?;
    let mut numbers = Vec::new();
    for after in words {
        rest = rest.trim_ascii_start();
        let is_digit = |letter: char| letter.is_ascii_digit() || (letter == '.' && !after.starts_with('.'));
        let (digits, following) = rest.split_at(rest.find(|letter| !is_digit(letter)).unwrap_or(rest.len()));
        numbers.push(digits.parse().ok()?);
        rest = skip(following, after)?;
    }
    rest.trim_ascii().is_empty().then_some(numbers)
}
