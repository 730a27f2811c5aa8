//! What the `find_` twins of generated constructors call.
//!
//! A path is child names, then `@attribute` or nothing for text.

use std::borrow::Cow;

use crate::{Decimal, Element, Part};

/// Paths, each with the value that it must have.
type Fixed<'a> = &'a [(&'a [&'a str], &'a str)];

/// The value at `path` in the first item that has all the `fixed` values.
pub fn text<'a, T: Part + 'a>(
    items: impl IntoIterator<Item = &'a T>,
    fixed: Fixed,
    path: &[&str],
) -> Option<String> {
    first(items, fixed, path, &|value| Some(value.to_owned()))
}

/// The numbers in the first such value that has a form, in which each `{}` stands for one.
pub fn numbers<'a, T: Part + 'a, const N: usize>(
    items: impl IntoIterator<Item = &'a T>,
    fixed: Fixed,
    path: &[&str],
    form: &str,
) -> Option<[Decimal; N]> {
    first(items, fixed, path, &|value| scan(value, form)?.try_into().ok())
}

fn first<'a, T: Part + 'a, R>(
    items: impl IntoIterator<Item = &'a T>,
    fixed: Fixed,
    path: &[&str],
    read: &dyn Fn(&str) -> Option<R>,
) -> Option<R> {
    let mut items = items.into_iter().map(T::to_element);
    items.find_map(|item| values(&item, fixed, path).iter().find_map(|value| read(value.trim_ascii())))
}

/// The values at a path. Each fixed value is looked for in the same element for as long as its path is the
/// same, so the system of one identifier never vouches for the value of another.
#[inline]
fn values<'e>(element: &'e Element, fixed: Fixed, path: &[&str]) -> Vec<Cow<'e, str>> {
    let (below, here): (Vec<_>, Vec<_>) =
        fixed.iter().partition(|(own, _)| own.len() > 1 && path.len() > 1 && own[0] == path[0]);
    let holds = |(path, wanted): &(&[&str], &str)| {
        values(element, &[], path).iter().any(|value| value.trim_ascii() == *wanted)
    };
    if !is_plain(element, fixed) || !here.iter().all(holds) {
        return Vec::new();
    }
    let own = match path {
        [] => Some(element.text()),
        [step, ..] if step.starts_with('@') => element.attribute(&step[1..]).map(Cow::Borrowed),
        [step, rest @ ..] => {
            let below: Vec<_> = below.iter().map(|(path, value)| (&path[1..], *value)).collect();
            return element.children_named(step).flat_map(|child| values(child, &below, rest)).collect();
        }
    };
    own.into_iter().filter(|value| !value.trim_ascii().is_empty()).collect()
}

/// Whether an element means just what its values say. A null does not, and nor does a FHIR value that is out of
/// use or only a bound, unless that is what is asked for.
#[inline]
fn is_plain(element: &Element, fixed: Fixed) -> bool {
    let unasked = |name: &str| {
        let is_asked = fixed.iter().any(|(path, _)| path.first() == Some(&name));
        element.child(name).filter(|_| !is_asked)?.attribute("value")
    };
    !element.is_null() && unasked("comparator").is_none() && unasked("use") != Some("old")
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
