//! The functions on text. They count characters, from 0.

use super::{Item, Items, boolean, one};
use crate::scalar::{Outcome, Scalar, Undecided};
use crate::tables::Function;

pub(super) fn joined<'v>(values: impl IntoIterator<Item = &'v Scalar>, separator: &str) -> Outcome<Scalar> {
    let texts: Outcome<Vec<_>> = values.into_iter().map(Scalar::text).collect();
    Ok(Scalar::string(texts?.join(separator)))
}

pub(super) fn apply<'e>(
    function: Function,
    text: &str,
    first: Option<Scalar>,
    second: Option<Scalar>,
) -> Outcome<Items<'e>> {
    use Function::*;
    let count = |text: &str| text.chars().count() as i64;
    let index = |found: Option<usize>| one(Scalar::Integer(found.map_or(-1, |at| count(&text[..at]))));
    let piece = |piece: &str| self::Item::Value(Scalar::string(piece));
    let characters = || text.split_inclusive(|_| true).map(piece).collect();
    let part = || first.as_ref().ok_or(Undecided::Type)?.text();
    Ok(match function {
        Length => one(Scalar::Integer(count(text))),
        Upper => one(Scalar::string(text.to_uppercase())),
        Lower => one(Scalar::string(text.to_lowercase())),
        Trim => one(Scalar::string(text.trim_ascii())),
        ToChars => characters(),
        IndexOf => index(text.find(part()?)),
        LastIndexOf => index(text.rfind(part()?)),
        StartsWith => boolean(text.starts_with(part()?)),
        EndsWith => boolean(text.ends_with(part()?)),
        Contains => boolean(text.contains(part()?)),
        Split if part()?.is_empty() => characters(),
        Split => text.split(part()?).map(piece).collect(),
        Replace => {
            one(second.map(|new| Ok(Scalar::string(text.replace(part()?, new.text()?)))).transpose()?)
        }
        Substring => {
            let start = first.as_ref().ok_or(Undecided::Type)?.integer()?;
            let length = second.map_or(Ok(i64::MAX), |length| length.integer())?.max(0);
            let kept = || String::from_iter(text.chars().skip(start as usize).take(length as usize));
            one((0..count(text)).contains(&start).then(|| Scalar::string(kept())))
        }
        _ => return Err(Undecided::Type),
    })
}
